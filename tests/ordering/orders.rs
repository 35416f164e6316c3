//! `/order`, against figures worked out on paper.

use super::{offer, ordered};
use crate::support::records::{Set, quantity};
use crate::support::*;

fn working(line: &Value) -> [String; 6] {
    ["needed", "scrap", "setup", "rounding", "order", "cost"].map(|field| amount(&line[field]))
}

#[test]
fn a_bought_assembly_is_ordered_and_not_its_parts() {
    let server = start();
    let set = Set::of_parts("TOP PSU CAP").tree("TOP>PSU 2, PSU>CAP 4, TOP>CAP");
    set.changed("PSU.version", json!({"make_or_buy": "bought"})).store(&server);
    assert_eq!(ordered(&server, "product=TOP"), "CAP 1, PSU 2; ");
    assert_eq!(ordered(&server, "product=PSU&build=3"), "PSU 3; ");
    assert_eq!(server.flat("product=TOP"), "CAP 9, PSU 2");
}

#[test]
fn scrap_set_up_packs_and_breaks_show_their_working() {
    let server = start();
    let allowances = json!({"quantity": quantity("4"), "scrap": "0.02", "setup_quantity": 10});
    let set = Set::of_parts("TOP RES").usage("u", "TOP>RES", allowances);
    let ids = offer(set, "RES", &[(1, "0.10"), (250, "0.04"), (1000, "0.01")], json!({"multiple": 100})).store(&server);
    let line = &server.lines("/order?product=TOP&build=50")[0];
    assert_eq!(working(line), ["200", "4", "10", "86", "300", "12 EUR"]);
    assert_eq!((&line["price_break"], amount(&line["unit_price"])), (&json!("250"), "0.04 EUR".to_owned()));
    assert_eq!(server.flat("product=TOP&build=50"), "RES 200");

    let before = server.patch(&ids.path("RES.offer"), json!({"minimum": 950})).change() - 1;
    assert_eq!(ordered(&server, "product=TOP&build=50"), "RES 1000; 10 EUR");
    assert_eq!(ordered(&server, &format!("product=TOP&build=50&as_of={before}")), "RES 300; 12 EUR");
    let table = server.get("/order?product=TOP&build=50&format=csv").text();
    assert!(table.contains("RES,,1000,ea,Acme,,,,0.01,10,EUR,200,4,10,786,950,100,1000,"), "{table}");
}

#[test]
fn scrap_carries_down_and_a_part_in_two_revisions_is_rounded_once() {
    let server = start();
    let set = Set::of_parts("TOP SUB PIN").usage("s", "TOP>SUB", json!({"scrap": "0.1"})).tree("SUB>PIN 3");
    let set = set.add("B", "versions", json!({"product_id": "$PIN.product", "revision": "B"}));
    let set =
        set.add("PIN-B", "definitions", json!({"version_id": "$B"})).usage("p", "TOP>PIN-B", json!({"scrap": "0.5"}));
    offer(set, "PIN", &[(0, "2")], json!({})).store(&server);
    let lines = server.lines("/order?product=TOP");
    assert_eq!((lines.len(), &lines[0]["revisions"]), (1, &json!(["A", "B"])));
    assert_eq!(working(&lines[0]), ["4", "0.8", "0", "0.2", "5", "10 EUR"]);
}

#[test]
fn a_missing_price_is_no_zero_and_currencies_and_doubt_stay_apart() {
    let server = start();
    let set = Set::of_parts("TOP A B C D GLUE").tree("TOP>A, TOP>B, TOP>C, TOP>D, TOP>GLUE as required");
    let set = set.effectivity("e", "TOP>B", None, json!({"serials": {"start": "10"}}));
    let set = offer(set, "A", &[(1, "3")], json!({}));
    let set = offer(set, "B", &[], json!({"prices": [{"price": quantity("4 USD")}]}));
    offer(offer(set, "C", &[(100, "1")], json!({})), "GLUE", &[(0, "1")], json!({})).store(&server);
    let answer = server.get("/order?product=TOP").ok();
    let totals =
        json!([{"value": "3", "unit": "EUR", "undecided": false}, {"value": "4", "unit": "USD", "undecided": true}]);
    assert_eq!((&answer["totals"], &answer["complete"]), (&totals, &json!(false)));
    assert_eq!(column(&answer["missing"], "number"), json!(["C", "D", "GLUE"]));
    let table = server.get("/order?product=TOP&format=csv");
    assert!(table.text().contains("D,,1,ea,,,,,,unknown,") && table.header("tenon-warnings").contains("missing_price"));
    assert_eq!(ordered(&server, "product=TOP&serial=5"), "A 1, C 1, D 1, GLUE ?; 3 EUR");
}

#[test]
fn a_range_of_serials_crosses_effectivities_and_revisions() {
    let server = start();
    let set = Set::of_parts("TOP OLD NEW").tree("TOP>OLD 8, TOP>NEW 8");
    let set = set.effectivity("o", "TOP>OLD", None, json!({"serials": {"end": "99"}}));
    let ids = set.effectivity("n", "TOP>NEW", None, json!({"serials": {"start": "100"}})).store(&server);
    assert_eq!(ordered(&server, "product=TOP&serial=90&last_serial=109"), "NEW 80, OLD 80; ");

    ids.act(&server, "TOP", "release", json!({"cascade": true})).ok();
    let revised = ids.act(&server, "TOP", "revise", json!({"revision": "B"})).expect(201);
    let top = server.items(&format!("/definitions?version_id={}", revised["id"]))[0]["id"].as_i64().unwrap();
    server.uses(top, server.part("LABEL"), "1");
    let cut_in = json!({"cascade": true, "in_force_from": {"serial": "105"}});
    server.post(&format!("/versions/{}/release", revised["id"]), cut_in).ok();
    assert_eq!(ordered(&server, "product=TOP&serial=90&last_serial=109"), "LABEL 5, NEW 80, OLD 80; ");
    let builds = &server.get("/order?product=TOP&serial=1&last_serial=1000000000000").ok()["builds"];
    assert_eq!(
        (column(builds, "serial"), column(builds, "revision")),
        (json!(["1", "100", "105"]), json!(["A", "A", "B"]))
    );

    for faulty in
        ["last_serial=5", "serial=9&last_serial=5", "serial=A1&last_serial=B5", "serial=1&last_serial=5&build=2"]
    {
        assert!(
            text(&server.get(&format!("/order?product=TOP&{faulty}")).expect(400)["detail"]).contains("last_serial")
        );
    }
}

#[test]
fn a_part_is_bought_by_mass_and_used_by_length() {
    let server = start();
    let set = Set::of_parts("TOP").part("WIRE", json!({"unit": "kg"})).tree("TOP>WIRE 50 m");
    let ids = offer(set, "WIRE", &[(0, "40")], json!({})).store(&server);
    assert_eq!(ordered(&server, "product=TOP"), "WIRE ?; ");
    let equals = |all: &[&str]| {
        server.patch(
            &ids.path("WIRE.product"),
            json!({"equals": Value::from_iter(all.iter().map(|each| quantity(each)))}),
        )
    };
    equals(&["200 m"]).ok();
    assert_eq!(ordered(&server, "product=TOP"), "WIRE 0.25 kg; 10 EUR");
    assert_eq!(server.flat("product=TOP"), "WIRE 50 m");

    ids.act(&server, "TOP", "release", json!({"cascade": true})).ok();
    equals(&["200 m", "1 l"]).ok();
    equals(&["100 m", "1 l"]).breaks("tenon.released_frozen");
    equals(&["200 m"]).breaks("tenon.released_frozen");
    equals(&["200 m", "1 l", "7 ft"]).expect(422);
}

#[test]
fn several_products_share_one_order_which_goes_on_to_stock() {
    let server = start();
    let set = Set::of_parts("CART CRATE LEG BAR").tree("CART>LEG 2, CRATE>LEG").made_from("cut", "LEG>BAR", "4", 1);
    offer(set, "BAR", &[(0, "7")], json!({})).store(&server);
    assert_eq!(ordered(&server, "demand[CART]=3&demand[CRATE]=2"), "BAR 2; 14 EUR");
    assert_eq!(ordered(&server, "demand[CART]=3&demand[CRATE]=3"), "BAR 3; 21 EUR");
    server.get("/order?demand[NOTHING]=1").problem(404, "not_found", "NOTHING");
    server.get("/order?demand[CART]=1&product=CART").expect(400);
}

#[test]
fn the_preferred_offer_is_the_best_ranked_then_a_priced_one_then_the_oldest() {
    let server = start();
    let ids = offer(Set::of_parts("TOP X").tree("TOP>X"), "X", &[], json!({})).store(&server);
    let add = |price: &str, ranking: Option<i64>| {
        let prices = json!([{"price": quantity(price)}]);
        server.create("/offers", json!({"product_id": ids.of("X.product"), "prices": prices, "ranking": ranking}));
        ordered(&server, "product=TOP")
    };
    assert_eq!(
        [add("5 EUR", None), add("4 EUR", None), add("6 EUR", Some(1))],
        ["X 1; 5 EUR", "X 1; 5 EUR", "X 1; 6 EUR"]
    );
}

#[test]
fn a_set_up_counts_once_across_a_cut_in() {
    let server = start();
    let ids = Set::of_parts("TOP A").usage("u", "TOP>A", json!({"quantity": 2, "setup_quantity": 10})).store(&server);
    ids.act(&server, "TOP", "release", json!({"cascade": true})).ok();
    let revised = ids.act(&server, "TOP", "revise", json!({"revision": "B"})).expect(201);
    server.post(&format!("/versions/{}/release", revised["id"]), json!({"in_force_from": {"serial": "100"}})).ok();
    assert_eq!(ordered(&server, "product=TOP&serial=95&last_serial=104"), "A 30; ");
}

#[test]
fn prices_keep_their_meaning_when_the_unit_changes() {
    let server = start();
    let set =
        Set::of_parts("TOP").part("W", json!({"unit": "m", "equals": [quantity("5 g")]})).tree("TOP>W 3 m, TOP>W 5 g");
    let ids = offer(set, "W", &[(1, "2")], json!({"minimum": 2})).store(&server);
    assert_eq!(ordered(&server, "product=TOP"), "W 4 m; 8 EUR");
    server.patch(&ids.path("W.product"), json!({"unit": "mm"})).ok();
    assert_eq!(ordered(&server, "product=TOP"), "W 4000 mm; 8 EUR");
    server.patch(&ids.path("W.product"), json!({"unit": "in"})).problem(422, "invalid_field", "exact");
}
