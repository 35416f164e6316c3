use serde_json::json;

use super::*;
use crate::model::{Condition, Number, Operator, Term};

fn assert_survives(kind: Kind, record: &mut dyn Record) {
    let (mut rows, mut copy) = (Rows::new(kind), kind.blank());
    rows.push(7, record);
    rows.row(7).unwrap().fill(&mut *copy);
    assert_eq!(copy.values(), record.values());
}

#[test]
fn a_blank_record_of_every_kind_comes_back_as_it_was() {
    Kind::ALL.iter().for_each(|kind| assert_survives(*kind, &mut *kind.blank()));
}

#[test]
fn every_form_of_value_comes_back_as_it_was() {
    let long = "1234567890123456789012345678.000000000000000000000000000000000001";
    let properties =
        json!({"é": "a\"b", "mass": {"value": "-2.5", "unit": "kg"}, "glue": {"text": "some"}, "n": {"value": long}});
    for (kind, fields) in [
        (
            Kind::Product,
            json!({"number": "µ1", "description": "", "kind": "software", "categories": ["a", ""], "unit": "reel",
                "equals": [{"value": "200", "unit": "m"}]}),
        ),
        (
            Kind::Version,
            json!({"product_id": i64::MAX, "revision": "B", "make_or_buy": "bought",
                "in_force_from": {"date": "2025-06-30", "serial": "SN9"}}),
        ),
        (Kind::Definition, json!({"version_id": 3, "properties": properties})),
        (
            Kind::Usage,
            json!({"kind": "higher", "parent_id": 1, "child_id": 300, "number": "u", "ranking": -4, "next_usage_id": 9,
                "quantity": {"text": "as required"}, "scrap": "0.02", "setup_quantity": {"value": "3", "unit": "EUR"},
                "placement": {"location": [0.1, -1e9, 3], "axis": [1, 2, 3]}}),
        ),
        (Kind::MakeFromGroup, json!({"member_ids": [4, 5, 1000]})),
    ] {
        assert_survives(kind, &mut *kind.parse(fields).unwrap());
    }
    let condition = Condition::boxed(vec![Term::Feature(8), Term::Feature(200), Term::Operator(Operator::And)]);
    let scrap = Number::ONE.over(&Number::whole(3)).ok();
    assert_survives(Kind::Usage, &mut Usage { condition: Some(condition), scrap, ..Usage::default() });
}

#[test]
fn content_is_equal_whatever_the_ends_and_differs_with_any_value() {
    let mut usages = PackedTable::<Usage>::new(Kind::Usage);
    let usage = |child_id, name: &str| Usage { parent_id: 1, child_id, name: name.to_owned(), ..Usage::default() };
    for (id, mut usage) in [(3, usage(2, "left")), (1, usage(500, "left")), (2, usage(2, "right"))] {
        usages.push(id, &mut usage);
    }
    usages.sort();
    let content = |id| usages.row(id).unwrap().content;
    assert_eq!([content(1) == content(3), content(2) == content(3)], [true, false]);
    usages.change_with(&["name"], |id, usage| usage.child_id += id);
    assert_eq!(usages.outlines().map(|usage| usage.child_id).collect::<Vec<_>>(), [501, 4, 5]);
}
