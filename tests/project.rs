//! The project's own files against the product.

use std::path::Path;

use crate::support::*;

pub fn read(path: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

#[test]
fn the_checked_in_openapi_document_is_the_served_one() {
    let served = start().get("//openapi.json").ok();
    let checked_in: Value = serde_json::from_str(&read("openapi/openapi.json")).unwrap();
    assert!(served == checked_in, "run ./dev openapi");
    for reference in served.to_string().split("\"$ref\":\"#").skip(1) {
        let pointer = reference.split('"').next().unwrap();
        assert!(served.pointer(pointer).is_some(), "{pointer} is not defined");
    }
}

#[test]
fn the_manual_lists_every_rule_and_collection() {
    let (server, page) = (start(), read("docs/conformance.md"));
    let rules = server.items("/rules");
    for rule in &rules {
        assert!(page.contains(&format!("| `{}` | {} |", text(&rule["id"]), text(&rule["text"]))), "{rule}");
    }
    assert_eq!(
        page.split("## Rules").nth(1).unwrap().lines().filter(|line| line.starts_with("| `")).count(),
        rules.len()
    );
    for (path, item) in server.get("//openapi.json").ok()["paths"].as_object().unwrap() {
        if let Some(collection) = path.strip_suffix("/{id}").filter(|_| item.get("patch").is_some()) {
            assert!(page.contains(&format!("`{}`", &collection["/api/v1".len()..])), "{collection}");
        }
    }
}

#[test]
fn the_manual_says_truly_which_schema_gets_which_entity() {
    let server = start();
    crate::round_trips::one_of_everything().store(&server);
    let page = read("docs/conformance.md");
    let rows = page.split("## Rules").next().unwrap().lines().filter(|line| line.starts_with("| `"));
    let rows: Vec<Vec<&str>> = rows.map(|row| row.split('|').map(str::trim).collect()).collect();
    assert!(rows.len() > 10);
    for (schema, position) in ["ap242", "ap214", "ap203", "ap210", "full"].into_iter().zip(3..) {
        let exported = server.export(&format!("namespace=default&schema={schema}"));
        if schema != "full" {
            assert_lints(&exported, schema);
        }
        let exported = String::from_utf8(exported).unwrap();
        for row in &rows {
            let entity = row[1].trim_matches('`').to_ascii_uppercase();
            let is_written = ["=", "(", ")"].iter().any(|before| exported.contains(&format!("{before}{entity}(")));
            assert_eq!(is_written, row[position] == "yes", "{entity} in {schema}");
        }
    }
}
