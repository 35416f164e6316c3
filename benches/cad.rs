//! A CAD file of over 60 MB, made from a public sample, beside OpenCASCADE's parser.

use std::io::Write;

use crate::support::*;
use crate::table::Table;
use crate::{median, timed};

const SIZE: usize = 60_000_000;

/// The instances of a sample again and again, each time under other numbers.
fn enlarged(sample: &str) -> String {
    let (head, rest) = sample.split_once("DATA;").unwrap();
    let (data, tail) = rest.rsplit_once("ENDSEC;").unwrap();
    let mut file = format!("{head}DATA;");
    let (first, references) = data.split_once('#').unwrap();
    let mut offset = 0;
    while file.len() < SIZE {
        let mut highest = offset;
        file += first;
        for piece in references.split('#') {
            let (digits, rest) = piece.split_at(piece.bytes().take_while(u8::is_ascii_digit).count());
            let number = offset + digits.parse::<u64>().unwrap_or(0);
            highest = highest.max(number);
            file += &format!("#{number}{rest}");
        }
        offset = highest;
    }
    file + "ENDSEC;" + tail
}

pub fn run() {
    let Some((folder, sample)) = samples().zip(sample("step/onshape-im19.stp")) else { return };
    let (text, mut file) = (enlarged(&String::from_utf8_lossy(&sample)), tempfile::NamedTempFile::new().unwrap());
    file.write_all(text.as_bytes()).unwrap();
    let mut parser = std::process::Command::new("python3");
    let output = parser.arg(folder.join("tools/cad-measure")).arg("--parse").arg(file.path()).output().unwrap();
    let Some(Ok(seen)) = String::from_utf8_lossy(&output.stdout).lines().last().map(serde_json::from_str::<Value>)
    else {
        return println!("\nThe CAD file was skipped: OpenCASCADE is not installed.");
    };
    let parse = std::time::Duration::from_secs_f64(seen["seconds"].as_f64().unwrap());
    let mut table = Table::new(&format!("a CAD file of {} MB", text.len() / 1_000_000));
    let check = median(5, || assert!(command().arg("check").arg(file.path()).output().unwrap().status.success()));
    table.faster("`tenon check`; OpenCASCADE's parser", check, parse, 25.0);
    let server = start();
    table.faster(
        "upload to commit; OpenCASCADE's parser",
        timed(|| server.import("", &text).expect(201)).0,
        parse,
        4.0,
    );
}
