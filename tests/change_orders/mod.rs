//! Change orders.

mod carrying;
mod properties;
mod steps;

use crate::revisions::release;
use crate::support::records::{Ids, Set, merged};
use crate::support::*;

const UNSOUND: &str = "tenon.order_sound";

/// A released robot, whose OLD screws are three levels down. NEW is a draft that nothing uses.
fn robot(client: &Client) -> Ids {
    let set = Set::of_parts("TOP ARM JOINT BASE OLD NEW").tree("TOP>ARM 2, TOP>BASE, ARM>JOINT 3, JOINT>OLD 4");
    let ids = set.store(client);
    release(client, &ids, "TOP");
    ids
}

/// An order that replaces one part by another.
fn replacing(client: &Client, ids: &Ids, [from, to]: [&str; 2], more: Value) -> i64 {
    let body = json!({"replacements": [{"from_id": ids.of(from), "to_id": ids.of(to)}]});
    client.create("/change-orders", merged(body, ids.resolve(&more)))
}

fn step(client: &Client, order: i64, step: &str) -> Reply {
    client.post(&format!("/change-orders/{order}/{step}"), json!({}))
}

fn impact(client: &Client, order: i64) -> Value {
    client.get(&format!("/change-orders/{order}/impact")).ok()
}

/// Approves and applies it.
#[track_caller]
pub fn carry_out(client: &Client, order: i64) -> Value {
    step(client, order, "approve").ok();
    step(client, order, "apply").ok()
}

/// `ARM A>B, TOP A>B`
fn successions(lines: &Value) -> String {
    let spell = |line: &Value| {
        let from = line["from_revision"].as_str().unwrap_or_default();
        format!("{} {from}>{}", text(&line["number"]), text(&line["to_revision"]))
    };
    let mut lines: Vec<_> = list(lines).iter().map(spell).collect();
    lines.sort();
    lines.join(", ")
}
