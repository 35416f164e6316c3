//! The next export of something that is stored, and taking an upload back.

mod identity;
mod keeping;
mod likeness;
mod pairs;
mod undoing;

use crate::support::*;

/// TOP in a revision, with `NUT 2, BOLT 4` below it.
fn table(revision: &str, children: &str) -> String {
    let row = |child: &str| format!("1,{}\n", child.replace(' ', ",A,"));
    format!(
        "Level,Part Number,Revision,Quantity\n0,TOP,{revision},1\n{}",
        children.split(", ").map(row).collect::<String>()
    )
}

#[track_caller]
fn upload(client: &Client, query: &str, file: impl AsRef<[u8]>) -> Value {
    client.import(query, file).expect(201)
}

/// The numbers of the products that got another version, in the order of the alphabet.
fn revised(report: &Value) -> Vec<&str> {
    let mut numbers: Vec<_> = list(&report["added_versions"]).iter().map(|each| text(&each["number"])).collect();
    numbers.sort_unstable();
    numbers
}

fn definition(client: &Client, subject: &str) -> i64 {
    client.get(&format!("/bom?depth=1&product={subject}")).ok()["root"]["definition_id"].as_i64().unwrap()
}

fn version(client: &Client, subject: &str) -> i64 {
    client.get(&format!("/definitions/{}", definition(client, subject))).ok()["version_id"].as_i64().unwrap()
}

fn usage(client: &Client, parent: &str, child: &str) -> Value {
    let [parent, child] = [parent, child].map(|subject| definition(client, subject));
    client.items(&format!("/usages?parent_id={parent}&child_id={child}")).remove(0)
}

fn release(client: &Client, subject: &str) {
    client.post(&format!("/versions/{}/release", version(client, subject)), json!({"cascade": true})).ok();
}
