//! Bills of materials as CSV and XLSX.

mod layouts;
mod own;
mod samples;
mod spellings;

use crate::support::*;

/// Imports a table as `product`, in a namespace of that name, and gives the report and the flat BOM.
#[track_caller]
fn imported(server: &Server, product: &str, more: &str, file: impl AsRef<[u8]>) -> (Value, String) {
    let subject = format!("product={product}&namespace={product}");
    let report = server.import(&format!("{subject}{more}"), file).expect(201);
    (report, server.flat(&subject))
}

/// Asserts a refusal that names its cause, and gives its row and column.
#[track_caller]
fn refused(server: &Server, file: &str, words: &str) -> Value {
    let violation = server.import("product=X", file).breaks("tenon.value");
    assert!(text(&violation["message"]).contains(words), "{violation}");
    json!([violation["line"], violation["column"]])
}

fn skipped_rows(report: &Value) -> Value {
    column(&report["table"]["skipped_rows"], "row")
}
