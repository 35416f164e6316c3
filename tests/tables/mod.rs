//! Bills of materials as CSV and XLSX.

mod columns;
mod formats;
mod layouts;
mod own;
mod rows;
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

/// Each table, imported with no options, has the flat BOM beside it.
#[track_caller]
fn assert_read(tables: &[(&str, &str)]) {
    let server = start();
    for (at, (table, flat)) in tables.iter().enumerate() {
        let subject = format!("product=T{at}&namespace=T{at}");
        let reply = server.import(&subject, table);
        assert_eq!(reply.status, 201, "{table}\n{}", reply.text());
        assert_eq!(server.flat(&subject), *flat, "{table}");
    }
}

/// The parameters that a message proposes, as the rest of a query.
fn hints(message: &Value) -> String {
    let quoted = text(message).split('`').skip(1).step_by(2);
    quoted.filter_map(|hint| hint.split_once('=')).map(|(name, value)| format!("&{name}={}", encoded(value))).collect()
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
