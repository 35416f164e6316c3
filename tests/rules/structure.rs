//! Identification and product structure.

use super::Case;
use crate::support::records::{Set, quantity};
use crate::support::*;

fn higher(upper: &str, next: &str) -> Value {
    json!({"kind": "higher", "upper_usage_id": format!("${upper}"), "next_usage_id": format!("${next}")})
}

fn view(of: &str, view: &str) -> Value {
    json!({"version_id": format!("${of}.version"), "view": view})
}

pub fn cases() -> Vec<Case> {
    [identification(), usages(), higher_usages(), replacements(), groups(), occurrences()]
        .into_iter()
        .flatten()
        .collect()
}

fn identification() -> Vec<Case> {
    let version = |of: &str, revision| json!({"product_id": format!("${of}.product"), "revision": revision});
    vec![
        Case::new("product.UR1", Set::of_parts("A a")).refuses(|set| set.add("x", "products", json!({"number": "A"}))),
        Case::new("product_definition_formation.UR1", Set::of_parts("A B").add("A2", "versions", version("A", "B")))
            .refuses(|set| set.add("x", "versions", version("A", "A")))
            .refuses_change("B.version", json!({"product_id": "$A.product"})),
        Case::new("tenon.view_unique", Set::of_parts("A").add("A2", "definitions", view("A", "test")))
            .refuses(|set| set.add("x", "definitions", view("A", "design")))
            .refuses_change("A", json!({"view": "test"})),
        Case::new("tenon.reference", Set::of_parts("A"))
            .refuses(|set| set.add("x", "versions", json!({"product_id": 999_999, "revision": "A"})))
            .refuses(|set| set.add("x", "make-from-groups", json!({"member_ids": [999_998, 999_999]})))
            .needs("A.version"),
    ]
}

fn usages() -> Vec<Case> {
    let chain = || Set::of_parts("A B C D").tree("A>B, B>C, A>C, D>A");
    let closing = |more: Value| move |set: Set| set.usage("x", "C>A", more);
    vec![
        Case::new(
            "product_definition_usage.UR1",
            Set::of_parts("A B C").usage("1", "A>B", json!({})).usage("2", "A>C", json!({"number": "1"})),
        )
        .refuses(|set| set.usage("x", "A>B", json!({"number": "1", "kind": "general"})))
        .refuses_change("2", json!({"child_id": "$B"})),
        Case::new("product_definition_usage.WR1", chain())
            .refuses(|set| set.tree("A>A"))
            .refuses(closing(json!({})))
            .refuses(closing(json!({"kind": "general"})))
            .refuses(closing(json!({"kind": "promissory"})))
            .refuses(|set| set.made_from("x", "C>D", "1", 1))
            .refuses_change("B>C", json!({"child_id": "$D"})),
        Case::new(
            "quantified_assembly_component_usage.WR1",
            Set::of_parts("A B").tree("A>B 0.000001, A>B as required"),
        )
        .refuses(|set| set.usage("x", "A>B", json!({"quantity": quantity("0")})))
        .refuses(|set| set.usage("x", "A>B", json!({"kind": "component", "quantity": quantity("-1 kg")})))
        .refuses_change("A>B", json!({"quantity": quantity("-2")})),
        Case::new("make_from_usage_option.WR1", Set::of_parts("A B").made_from("m", "A>B", "0.5", 0))
            .refuses(|set| set.made_from("x", "A>B", "0", 1))
            .refuses_change("m", json!({"quantity": quantity("-2")})),
    ]
}

fn higher_usages() -> Vec<Case> {
    let tree = || Set::of_parts("A B C D X").tree("A>B, B>C, C>D, B>X").usage("h", "A>C", higher("A>B", "B>C"));
    let deep = || tree().usage("hh", "A>D", higher("h", "C>D"));
    let link = |name: &str| json!({"name": name, "relating_id": "$C", "related_id": "$X"});
    let linked = || {
        tree().usage("hx", "A>X", higher("A>B", "B>X")).add("link", "definition-relationships", link("one")).usage(
            "over",
            "A>D",
            higher("hx", "C>D"),
        )
    };
    let promised = |ends: &'static str| move |set: Set| set.usage("p", ends, json!({"kind": "promissory"}));
    vec![
        Case::new("specified_higher_usage_occurrence.UR1", deep())
            .refuses(|set| set.usage("x", "A>C", higher("A>B", "B>C"))),
        // A new record cannot name itself through the API, so this one is refused only as a change.
        Case::new("specified_higher_usage_occurrence.WR1", deep())
            .refuses_change("h", json!({"upper_usage_id": "$h"}))
            .refuses_change("h", json!({"upper_usage_id": "$hh"})),
        Case::new("specified_higher_usage_occurrence.WR2", tree())
            .refuses(|set| set.usage("x", "B>D", higher("h", "C>D")))
            .refuses_change("A>B", json!({"parent_id": "$D"})),
        Case::new("specified_higher_usage_occurrence.WR3", tree())
            .refuses(|set| set.usage("x", "A>D", higher("A>B", "B>X")))
            .refuses_change("B>C", json!({"child_id": "$D"})),
        Case::new("specified_higher_usage_occurrence.WR4", linked())
            .refuses(|set| set.usage("x", "A>D", higher("A>B", "C>D")))
            .refuses(|set| set.add("x", "definition-relationships", link("two")))
            .refuses_change("link", json!({"relating_id": "$B"}))
            .refuses_change("link", json!({"related_id": "$B"}))
            .refuses_change("B>C", json!({"parent_id": "$X"}))
            .needs("link"),
        Case::new("specified_higher_usage_occurrence.WR5", deep())
            .refuses(|set| promised("A>B")(set).usage("x", "A>C", higher("p", "B>C")))
            .refuses_change("A>B", json!({"kind": "component"}))
            .needs("A>B")
            .needs("h"),
        Case::new("specified_higher_usage_occurrence.next_usage", tree())
            .refuses(|set| promised("B>C")(set).usage("x", "A>C", higher("A>B", "p")))
            .refuses_change("B>C", json!({"kind": "promissory"}))
            .needs("B>C"),
    ]
}

fn replacements() -> Vec<Case> {
    let alternate = |base: &str, other: &str, basis: Option<&str>| json!({"base_id": format!("${base}.product"), "alternate_id": format!("${other}.product"), "basis": basis});
    let adding = |body: Value| move |set: Set| set.add("x", "alternates", body);
    let alternates = || {
        let set = Set::of_parts("A B C").part("S", json!({"kind": "software"}));
        set.add("ab", "alternates", alternate("A", "B", Some("fits"))).add(
            "ba",
            "alternates",
            alternate("B", "A", Some("fits")),
        )
    };
    let substitutes = || {
        Set::of_parts("A B C D")
            .tree("A>B, A>C, D>C")
            .substitute("s", "A>B", "A>C", Some(1))
            .substitute("back", "A>C", "A>B", None)
    };
    vec![
        Case::new("alternate_product_relationship.UR1", alternates()).refuses(adding(alternate(
            "A",
            "B",
            Some("again"),
        ))),
        Case::new("alternate_product_relationship.WR1", alternates())
            .refuses(adding(alternate("C", "C", Some("fits"))))
            .refuses_change("ab", json!({"alternate_id": "$A.product"})),
        Case::new("alternate_product_relationship.WR2", alternates())
            .refuses(adding(alternate("A", "C", None)))
            .refuses_change("ab", json!({"basis": " "})),
        Case::new("tenon.alternate_same_kind", alternates())
            .refuses(adding(alternate("A", "S", Some("fits"))))
            .refuses_change("B.product", json!({"kind": "software"})),
        Case::new("assembly_component_usage_substitute.UR1", substitutes())
            .refuses(|set| set.substitute("x", "A>B", "A>C", None)),
        Case::new("assembly_component_usage_substitute.WR1", substitutes())
            .refuses(|set| set.substitute("x", "A>B", "D>C", None))
            .refuses(|set| set.made_from("m", "A>D", "1", 1).substitute("x", "A>B", "m", None))
            .refuses_change("A>B", json!({"parent_id": "$D"}))
            .refuses_change("A>C", json!({"kind": "general"}))
            .needs("A>B"),
        Case::new("assembly_component_usage_substitute.WR2", substitutes())
            .refuses(|set| set.substitute("x", "A>B", "A>B", None))
            .refuses_change("s", json!({"substitute_id": "$A>B"})),
    ]
}

fn groups() -> Vec<Case> {
    let group = |members: Value| move |set: Set| set.add("x", "make-from-groups", json!({"member_ids": members}));
    let bar = || {
        let set = Set::of_parts("X Y BAR ROD")
            .made_from("mx", "X>BAR", "1", 1)
            .made_from("my", "Y>BAR", "2", 1)
            .made_from("rod", "Y>ROD", "1", 2);
        set.tree("X>BAR").add("g", "make-from-groups", json!({"member_ids": ["$mx", "$my"]}))
    };
    vec![
        Case::new("make_from_usage_option_group.members", bar())
            .refuses(group(json!(["$mx"])))
            .refuses(group(json!(["$mx", "$mx"])))
            .refuses(group(json!(["$mx", "$X>BAR"])))
            .refuses_change("g", json!({"member_ids": ["$my"]}))
            .refuses_change("mx", json!({"kind": "next", "ranking": null}))
            .needs("my"),
        Case::new("make_from_usage_option_group.WR1", bar())
            .refuses(group(json!(["$mx", "$rod"])))
            .refuses_change("mx", json!({"child_id": "$ROD"})),
    ]
}

fn occurrences() -> Vec<Case> {
    let occurrence = |definition: &str, usage: &str| json!({"occurrence_id": format!("${definition}"), "usage_id": format!("${usage}")});
    let adding = |body: Value| move |set: Set| set.add("x", "occurrence-relationships", body);
    let set = || {
        let set = Set::of_parts("A B C").add("B.here", "definitions", view("B", "here")).add(
            "B.there",
            "definitions",
            view("B", "there"),
        );
        set.tree("A>B.there").add("o", "occurrence-relationships", occurrence("B.here", "A>B.there"))
    };
    vec![
        Case::new("product_definition_occurrence_relationship.WR1", set())
            .refuses(adding(occurrence("A", "A>B.there")))
            .refuses_change("A>B.there", json!({"parent_id": "$B.here"})),
        Case::new("product_definition_occurrence_relationship.WR2", set())
            .refuses(adding(occurrence("B.there", "A>B.there")))
            .refuses_change("A>B.there", json!({"child_id": "$B.here"})),
        Case::new("product_definition_occurrence_relationship.WR3", set())
            .refuses(adding(occurrence("C", "A>B.there")))
            .refuses_change("A>B.there", json!({"child_id": "$C"}))
            .refuses_change("B.here", json!({"version_id": "$C.version"}))
            .refuses_change("B.there", json!({"version_id": "$C.version"})),
        Case::new("product_definition_occurrence_relationship.occurrence_usage", set())
            .refuses(|set| {
                set.made_from("m", "A>B", "1", 1).add("x", "occurrence-relationships", occurrence("B.here", "m"))
            })
            .refuses_change("A>B.there", json!({"kind": "general"}))
            .needs("A>B.there"),
    ]
}
