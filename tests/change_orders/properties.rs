//! Random orders on random shared structures.

use std::collections::BTreeMap;

use super::{carry_out, impact};
use crate::revisions::{Draft, release};
use crate::support::records::Set;
use crate::support::*;

const PARTS: usize = 9;
const TOPS: [&str; 2] = ["P0", "P1"];

type Totals = BTreeMap<String, i64>;

/// Two tops over the same parts. Each other part has a parent.
fn shared_structure(random: &mut Random) -> Set {
    let set = (0..PARTS).fold(Set::default(), |set, part| set.part(&format!("P{part}"), json!({})));
    let children = (2..PARTS).chain(3..PARTS).chain(5..PARTS);
    let usages: Vec<_> =
        children.map(|child| format!("P{}>P{child} {}", random.below(child), 1 + random.below(3))).collect();
    set.tree("P0>P2, P1>P3").tree(&usages.join(", "))
}

struct Plant<'s> {
    server: &'s Server,
    namespace: String,
}

impl Plant<'_> {
    fn bom(&self, top: &str, filters: &str) -> Value {
        self.server.get(&format!("/bom?shape=flat&namespace={}&product={top}&{filters}", self.namespace)).ok()
    }

    /// Over all revisions of each part.
    fn totals(&self, top: &str, filters: &str) -> Totals {
        let mut totals = Totals::new();
        for line in list(&self.bom(top, filters)["lines"]) {
            *totals.entry(text(&line["number"]).to_owned()).or_default() += whole(&line["quantity"]);
        }
        totals
    }

    /// Replaces a part below `top` by a new one, or revises it to hold a new one.
    fn random_change(&self, top: &str, step: usize, random: &mut Random) -> Value {
        let lines = self.bom(top, "")["lines"].take();
        let line = &lines[random.below(list(&lines).len())];
        let new = json!({"number": format!("N{step}"), "revision": "A", "namespace": self.namespace});
        let new = self.server.post("/products", new).expect(201);
        if random.below(2) == 0 {
            return json!({"replacements": [{"from_id": line["definition_id"], "to_id": new["definition_id"]}]});
        }
        let current = &self.bom(text(&line["number"]), "")["root"];
        let version = &self.server.get(&format!("/definitions/{}", current["definition_id"])).ok()["version_id"];
        let draft = Draft::of(self.server, version.as_i64().unwrap(), &format!("{}A", (b'A' + step as u8) as char));
        self.server.uses(draft.definition, new["definition_id"].as_i64().unwrap(), "2");
        json!({"version_ids": [draft.version]})
    }
}

fn whole(quantity: &Value) -> i64 {
    text(&quantity["value"]).parse().unwrap()
}

/// What the impact says that a top will have.
fn promised(mut totals: Totals, impact: &Value, top: &str) -> Totals {
    for change in
        list(&impact["tops"]).iter().filter(|each| each["number"] == top).flat_map(|each| list(&each["totals"]))
    {
        *totals.entry(text(&change["number"]).to_owned()).or_default() += whole(&change["change"]);
    }
    totals.retain(|_, total| *total != 0);
    totals
}

#[test]
fn earlier_units_keep_their_bom_and_later_ones_get_what_the_impact_promised() {
    let (server, mut revised) = (start(), 0);
    for seed in 0..10 {
        let (random, plant) = (&mut Random(seed), Plant { server: &server, namespace: format!("n{seed}") });
        let ids = shared_structure(random).in_namespace(&plant.namespace).store(&server);
        TOPS.iter().for_each(|top| release(&server, &ids, top));
        let (field, by_serial) = if seed % 2 == 0 { ("serial", true) } else { ("date", false) };
        let point =
            |position: usize| if by_serial { (position * 7).to_string() } else { format!("{}-06-01", 2000 + position) };
        let mut built = Vec::new();
        for step in 0..5 {
            for filters in [2 * step, 2 * step + 1].map(|position| format!("{field}={}", point(position))) {
                built.extend(TOPS.map(|top| (top, filters.clone(), plant.bom(top, &filters))));
            }
            let (top, cut_in) = (TOPS[random.below(2)], point(2 * step + 2));
            let mut order = plant.random_change(top, step, random);
            order["in_force_from"] = json!({field: cut_in});
            if by_serial || random.below(2) == 0 {
                order["root_ids"] = json!([plant.bom(top, "")["root"]["definition_id"]]);
            }
            let order = server.create("/change-orders", order);
            let (before, planned) = (TOPS.map(|top| plant.totals(top, "")), impact(&server, order));
            carry_out(&server, order);
            revised += list(&planned["assemblies"]).len();

            for (top, before) in TOPS.into_iter().zip(before) {
                let expected = promised(before, &planned, top);
                for filters in [String::new(), format!("{field}={cut_in}"), format!("{field}={}", point(99))] {
                    assert_eq!(plant.totals(top, &filters), expected, "seed {seed}, step {step}: {top} {filters}");
                }
            }
            assert!(plant.totals(top, "").contains_key(&format!("N{step}")), "seed {seed}, step {step}");
            for (top, filters, then) in &built {
                let now = plant.bom(top, filters);
                assert_eq!(now["lines"], then["lines"], "seed {seed}, step {step}: {top} {filters}");
                assert_eq!(now["summary"]["warnings"], json!([]));
            }
        }
    }
    assert!(revised > 100, "only {revised} assemblies were revised");
}
