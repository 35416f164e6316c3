//! A change order in the released plant, beside revising the same assemblies one request at a time.

use std::time::Duration;

use crate::support::*;
use crate::table::Table;
use crate::timed;

const ASSEMBLIES: usize = 1_000;

/// The rarest of some common parts that has enough assemblies above it, with those.
fn part_to_replace(server: &Server) -> Value {
    let users = |part: usize| server.get(&format!("/where-used?product=P{part}")).ok();
    let answers = (0..200).rev().map(users);
    answers.into_iter().find(|answer| list(&answer["lines"]).len() >= ASSEMBLIES).expect("the plant is large enough")
}

pub fn measure(server: &Server, table: &mut Table) {
    let used = part_to_replace(server);
    let replacement = json!({"from_id": used["root"]["definition_id"], "to_id": server.part("NEW")});
    let order = json!({"replacements": [replacement], "in_force_from": {"serial": "100"}});
    let path = format!("/change-orders/{}", server.create("/change-orders", order));
    let (planning, impact) = timed(|| server.get(&format!("{path}/impact")).ok());
    let approving = timed(|| server.post(&format!("{path}/approve"), json!({})).ok()).0;
    let applying = timed(|| server.post(&format!("{path}/apply"), json!({})).ok()).0;

    let top = |lines: &[Value]| lines.iter().find(|line| line["top"] == true).unwrap()["quantity"].clone();
    assert_eq!(top(&server.lines("/where-used?product=NEW")), top(list(&used["lines"])), "a usage was missed");
    let revise = |line: &Value| {
        let version = &server.get(&format!("/definitions/{}", line["definition_id"])).ok()["version_id"];
        timed(|| server.post(&format!("/versions/{version}/revise"), json!({"revision": "Z"})).expect(201)).0
    };
    let by_hand: Duration = list(&used["lines"]).iter().map(revise).sum();
    let revised = list(&impact["assemblies"]).len();
    table.faster(
        &format!("applying an order that revises {revised} assemblies; `/revise` of each"),
        applying,
        by_hand,
        1.0,
    );
    table.time("its impact", planning, None);
    table.time("its approval", approving, None);
}
