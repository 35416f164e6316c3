//! Geometry and placements, and assemblies in several files.

use std::io::Write;

use crate::support::*;

/// Solids, volume and centre as OpenCASCADE sees them, if it is installed.
fn measured(bytes: &[u8]) -> Option<Vec<f64>> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let output = std::process::Command::new("python3")
        .arg(samples()?.join("tools/cad-measure"))
        .arg(file.path())
        .output()
        .unwrap();
    if String::from_utf8_lossy(&output.stderr).contains("ModuleNotFoundError") {
        std::io::stderr().write_all(b"a measurement was skipped: OpenCASCADE is not installed\n").unwrap();
        return None;
    }
    let seen: Value = serde_json::from_str(String::from_utf8_lossy(&output.stdout).lines().last().unwrap()).unwrap();
    Some(
        [&seen["solids"], &seen["volume"]]
            .into_iter()
            .chain(list(&seen["centre"]))
            .map(|number| number.as_f64().unwrap())
            .collect(),
    )
}

#[test]
fn an_export_opens_in_cad_as_its_source_does_and_follows_edits() {
    let Some(source) = sample("step/as1-oc-214.stp") else { return };
    let server = start();
    server.import("", &source).expect(201);
    let exported = server.export("product=as1");
    assert_lints(&exported, "as1");
    assert!(String::from_utf8_lossy(&exported).contains("COLOUR"));
    assert!(!String::from_utf8_lossy(&server.export("product=as1&geometry=false")).contains("CARTESIAN_POINT"));
    assert_eq!(server.import("", &exported).expect(201)["created"]["versions"], 0);
    let Some((before, after)) = measured(&source).zip(measured(&exported)) else { return };
    assert!(before.iter().zip(&after).all(|(first, second)| (first - second).abs() < 1e-4), "{before:?} {after:?}");

    let lines = server.lines("/bom?product=nut-bolt-assembly");
    let bolt = &lines.iter().find(|line| line["number"] == "bolt").unwrap()["usage_ids"][0];
    server.delete(&format!("/usages/{bolt}")).expect(204);
    assert_eq!((after[0], measured(&server.export("product=as1")).unwrap()[0]), (18.0, 12.0));
}

#[test]
fn placements_compose_down_to_each_occurrence_and_survive_an_export() {
    let server = start();
    let [top, arm, pin] = ["TOP", "ARM", "PIN"].map(|number| server.part(number));
    let turned = json!({"location": [1, 0, 0], "unit": "in", "ref_direction": [0, 1, 0]});
    server.create("/usages", json!({"parent_id": top, "child_id": arm, "placement": turned}));
    server.create("/usages", json!({"parent_id": arm, "child_id": pin, "placement": {"location": [10, 0, 2]}}));
    server.post("/usages", json!({"parent_id": arm, "child_id": pin, "placement": {"axis": [0, 0, 0]}})).expect(422);
    server.import("namespace=copy", server.export("product=TOP")).expect(201);
    for namespace in ["default", "copy"] {
        let lines = server.lines(&format!("/bom?product=TOP&namespace={namespace}&shape=occurrences"));
        let location: Vec<_> =
            list(&lines[1]["placement"]["location"]).iter().map(|each| each.as_f64().unwrap()).collect();
        assert_eq!(location, [25.4, 10.0, 2.0], "{namespace}");
    }
}

#[test]
fn thirteen_files_are_one_assembly_in_a_zip_or_in_any_order() {
    let Some(folder) = samples().map(|folder| folder.join("step")) else { return };
    let names = std::fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let is_part = |name: &String| {
        name == "s1-c5-214.stp" || name.starts_with(|first: char| first.is_ascii_uppercase()) && name.ends_with(".stp")
    };
    let mut files: Vec<_> =
        names.filter(is_part).map(|name| (std::fs::read(folder.join(&name)).unwrap(), name)).collect();
    files.sort();
    assert_eq!(files.len(), 13);
    let server = start();
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (bytes, name) in &files {
        archive.start_file(format!("model/{name}"), zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    let report = server.import("namespace=zip", archive.finish().unwrap().into_inner()).expect(201);
    let root = encoded(text(&report["roots"][0]["number"]));
    let counts = |namespace: &str| {
        let lines = server.lines(&format!("/bom?product={root}&namespace={namespace}&shape=occurrences"));
        (lines.len(), lines.iter().filter(|line| line["leaf"] == true).count())
    };
    assert_eq!(counts("zip"), (16, 11));
    let mut random = Random(7);
    for round in 0..4 {
        (1..files.len()).for_each(|last| files.swap(last, random.below(last + 1)));
        for (bytes, name) in &files {
            server.import(&format!("namespace=n{round}&filename={name}"), bytes).expect(201);
        }
        assert_eq!(counts(&format!("n{round}")), (16, 11), "round {round}");
    }
}
