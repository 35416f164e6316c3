//! Public assemblies in successive exports. The changed parts are those whose volume OpenCASCADE finds changed.

use std::process::Command;

use super::{revised, upload};
use crate::reimports::created_nothing;
use crate::support::*;

/// The parts that `/diff` calls reshaped, after it has found nothing moved.
fn reshaped(client: &Client, [from, to]: [&Value; 2]) -> Vec<String> {
    let [from, to] = [from, to].map(|report| &report["roots"][0]["definition_id"]);
    let changes = client.get(&format!("/diff?from={from}&to={to}")).ok()["changes"].take();
    assert!(list(&changes).iter().all(|change| change["kind"] != "moved"));
    let reshaped = list(&changes).iter().filter(|change| change["kind"] == "reshaped");
    let mut numbers: Vec<_> = reshaped.map(|change| text(&change["number"]).to_owned()).collect();
    numbers.sort();
    numbers
}

#[test]
fn the_next_exports_of_an_arm_revise_just_the_parts_that_changed() {
    let Some(files) =
        (1..=3).map(|export| sample(&format!("pairs/fusion-arm-{export}.stp"))).collect::<Option<Vec<_>>>()
    else {
        return;
    };
    let server = start();
    let reports: Vec<_> = files.iter().map(|file| upload(&server, "root_number=ARM", file)).collect();
    // The second export renamed its sub-assemblies, and the second connector with them.
    assert_eq!(revised(&reports[1]), ["ARM", "DC15_A01_HORN_DUMMY", "connector", "moving side", "static side"]);
    let changed = ["connector", "connector (1)", "moving side", "static side"];
    let above = ["ARM", "XL330_to_XL330_straight v5", "XL430 to XL330 new connector v6", "gripper v9"];
    let mut all = [changed, above].concat();
    all.sort_unstable();
    assert_eq!(revised(&reports[2]), all);
    assert_eq!(reshaped(&server, [&reports[1], &reports[2]]), changed);
    assert!(files.iter().all(|file| created_nothing(&upload(&server, "root_number=ARM", file))));
}

#[test]
fn the_next_export_of_a_microscope_has_one_part_reshaped() {
    let Some((first, second)) = sample("pairs/fusion-microscope-1.stp").zip(sample("pairs/fusion-microscope-2.stp"))
    else {
        return;
    };
    let server = start();
    let [first, second] = [first, second].map(|file| upload(&server, "", file));
    assert_eq!(revised(&second), ["Assembly", "Mykroscope Final"]);
    assert_eq!(reshaped(&server, [&first, &second]), ["Mykroscope Final"]);
}

#[test]
fn noise_in_every_point_is_no_change_and_a_hundredth_in_one_is() {
    let Some(file) = sample("step/as1-oc-214.stp").map(|bytes| String::from_utf8(bytes).unwrap()) else { return };
    let shift = |word: &str| {
        let digits = word.trim_end_matches([',', ')']);
        digits
            .trim()
            .parse::<f64>()
            .map_or(word.to_owned(), |value| format!("{:.15E}{}", value + 1e-12, &word[digits.len()..]))
    };
    let noisy = file.split_inclusive(';').map(|instance| match instance.contains("CARTESIAN_POINT") {
        true => instance.split_inclusive(['(', ',', ')']).map(shift).collect(),
        false => instance.to_owned(),
    });
    let (server, noisy) = (start(), noisy.collect::<String>());
    upload(&server, "", &file);
    assert!(noisy.len() > file.len() && created_nothing(&upload(&server, "", noisy)));
    let moved = file.replacen("(20.,0.E+000,3.)", "(20.01,0.E+000,3.)", 1);
    assert_eq!(
        revised(&upload(&server, "", moved)),
        ["as1", "l-bracket-assembly", "nut", "nut-bolt-assembly", "rod-assembly"]
    );
}

#[test]
fn what_opencascade_writes_in_millimetres_and_in_inches_is_one() {
    let Some(samples) = samples() else { return };
    if !Command::new("python3").args(["-c", "import OCP"]).output().is_ok_and(|output| output.status.success()) {
        return std::io::Write::write_all(
            &mut std::io::stderr(),
            b"a comparison was skipped: OpenCASCADE is not installed\n",
        )
        .unwrap();
    }
    let (server, folder) = (start(), tempfile::tempdir().unwrap());
    let [millimetres, inches] = ["MM", "INCH"].map(|unit| {
        let (script, target) =
            (concat!(env!("CARGO_MANIFEST_DIR"), "/tests/uploads/rewrite.py"), folder.path().join(unit));
        Command::new("python3")
            .arg(script)
            .arg(samples.join("step/as1-oc-214.stp"))
            .arg(unit)
            .arg(&target)
            .output()
            .unwrap();
        std::fs::read_to_string(target).unwrap()
    });
    upload(&server, "", millimetres);
    assert!(inches.contains("'INCH'") && created_nothing(&upload(&server, "", inches)));
}
