//! One table of cases takes every rule through the API and through a file.

mod configuration;
mod modules;
mod structure;

use crate::support::records::Set;
use crate::support::*;

pub struct Case {
    rule: &'static str,
    /// Valid records that come close to breaking the rule.
    accepted: Set,
    /// Each breaks the rule when it is added to those.
    refused: Vec<Set>,
    /// Each breaks the rule as a change to the named one of those.
    changes: Vec<(&'static str, Value)>,
    /// Records that the rule keeps from being deleted.
    needed: Vec<&'static str>,
}

impl Case {
    fn new(rule: &'static str, accepted: Set) -> Self {
        Self { rule, accepted, refused: Vec::new(), changes: Vec::new(), needed: Vec::new() }
    }

    fn refuses(mut self, more: impl FnOnce(Set) -> Set) -> Self {
        self.refused.push(more(Set::default()));
        self
    }

    fn refuses_change(mut self, name: &'static str, change: Value) -> Self {
        self.changes.push((name, change));
        self
    }

    fn needs(mut self, name: &'static str) -> Self {
        self.needed.push(name);
        self
    }
}

fn cases() -> Vec<Case> {
    [structure::cases(), configuration::cases(), modules::cases()].into_iter().flatten().collect()
}

#[test]
fn every_rule_holds_through_the_api() {
    let server = start();
    for (case, position) in cases().into_iter().zip(0..) {
        let (rule, namespace) = (case.rule, position.to_string());
        let ids = case.accepted.in_namespace(&namespace).store(&server);
        let before = server.post("/batch", json!({"operations": []})).change();
        let status = if rule.ends_with("UR1") || rule.ends_with("unique") { 409 } else { 422 };
        for more in case.refused {
            let reply = more.in_namespace(&namespace).send(&server, &ids);
            assert_eq!((list(&reply.breaks(rule)["records"]).is_empty(), reply.status), (false, status), "{rule}");
        }
        for (name, change) in case.changes {
            server.patch(&ids.path(name), ids.resolve(&change)).breaks(rule);
        }
        for name in case.needed {
            server.delete(&ids.path(name)).breaks(rule);
        }
        assert_eq!(server.post("/batch", json!({"operations": []})).change(), before, "{rule}");
    }
}

#[test]
fn every_rule_holds_through_a_file() {
    let server = start();
    for (Case { rule, accepted, refused, changes, .. }, position) in cases().into_iter().zip(0..) {
        server.import(&format!("strict=true&namespace={position}"), accepted.to_step()).expect(201);
        let added = refused.iter().map(|more| accepted.clone().and(more));
        for broken in added.chain(changes.into_iter().map(|(name, change)| accepted.clone().changed(name, change))) {
            let violation = server.import("strict=true", broken.to_step()).breaks(rule);
            assert!(violation["line"].is_u64() && violation["instance"].is_u64(), "{violation}");
            // What is left once the faults are skipped must satisfy the database.
            server.import("strict=true&on_invalid=skip&dry_run=true", broken.to_step()).ok();
        }
    }
    assert!(server.items("/products?namespace=default").is_empty());
}

#[test]
fn the_table_has_a_case_for_every_rule() {
    let server = start();
    let tested_elsewhere = [
        "tenon.part21_syntax",
        "tenon.value",
        "tenon.entity_form",
        "tenon.released_frozen",
        "tenon.release_complete",
        "tenon.obsolete_unused",
        "tenon.replacement_unit",
        "tenon.allowance",
        "tenon.attachment_unique",
        "tenon.baseline_unique",
        "tenon.order_unique",
        "tenon.order_sound",
        "software_version_constraint.WR1",
        "software_definition_constraint.WR1",
        "tenon.package_unique",
        "configuration_design.WR1",
        "configuration_design.WR2",
        "configuration_effectivity.WR1",
    ];
    let cases = cases();
    for rule in server.items("/rules") {
        let id = text(&rule["id"]);
        assert!(
            tested_elsewhere.contains(&id)
                || cases.iter().any(|case| case.rule == id && case.refused.len() + case.changes.len() > 0),
            "{id}"
        );
        assert!(!text(&rule["source"]).is_empty() && text(&rule["text"]).ends_with('.'));
    }
    let constraints = server.database().sql("SELECT conname::text FROM pg_constraint WHERE conname LIKE '%.%'");
    let ids = column(&server.items("/rules").into(), "id");
    assert!(
        constraints.len() > 10 && constraints.iter().all(|name| list(&ids).contains(&json!(name))),
        "{constraints:?}"
    );
}
