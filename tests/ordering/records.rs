//! Offers and allowances beside the other features.

use super::{offer, ordered};
use crate::support::records::{Set, quantity};
use crate::support::*;

fn board() -> Set {
    let allowances = json!({"quantity": 4, "find_number": "10", "scrap": "0.25", "setup_quantity": 3});
    let set = Set::of_parts("TOP RES").usage("u", "TOP>RES", allowances);
    let set = set.part("WIRE", json!({"unit": "kg", "equals": [quantity("200 m")]})).tree("TOP>WIRE 50 m");
    offer(set, "RES", &[(1, "0.5")], json!({}))
}

const ORDER: &str = "RES 8, WIRE 0.25 kg; 4 EUR";

#[test]
fn an_allowance_or_an_offer_that_makes_no_sense_is_refused() {
    let server = start();
    let ids = board().store(&server);
    for faulty in [json!({"scrap": "1"}), json!({"scrap": "-0.1"}), json!({"setup_quantity": -1})] {
        server.patch(&ids.path("u"), faulty).breaks("tenon.allowance");
    }
    let prices = |all: &[(i64, &str)]| json!({"prices": Value::from_iter(all.iter().map(|(from, price)| json!({"from": from, "price": quantity(price)})))});
    let faults = [
        json!({"multiple": 0}),
        json!({"url": "javascript:alert(1)"}),
        prices(&[(1, "2 kg")]),
        prices(&[(1, "-2 EUR")]),
        prices(&[(1, "2 EUR"), (1, "3 EUR")]),
        prices(&[(1, "2 EUR"), (5, "3 USD")]),
    ];
    for faulty in faults {
        server.patch(&ids.path("RES.offer"), faulty).expect(422);
    }
    assert_eq!(ordered(&server, "product=TOP"), ORDER);
}

#[test]
fn allowances_are_frozen_revised_copied_and_compared_and_offers_stay_open() {
    let server = start();
    let ids = board().store(&server);
    let released = ids.act(&server, "TOP", "release", json!({"cascade": true})).change();
    server.patch(&ids.path("u"), json!({"scrap": "0.5"})).breaks("tenon.released_frozen");
    ids.act(&server, "TOP", "revise", json!({"revision": "B"})).expect(201);
    ids.act(&server, "TOP", "copy", json!({"number": "TWIN"})).expect(201);
    ids.act(&server, "TOP", "copy", json!({"number": "TWIN"})).breaks("product.UR1");
    assert_eq!([ordered(&server, "product=TOP&revision=B"), ordered(&server, "product=TWIN")], [ORDER; 2]);

    let usage = &server.lines("/bom?product=TOP&revision=B")[0]["usage_ids"][0];
    server.patch(&format!("/usages/{usage}"), json!({"scrap": null, "find_number": "20"})).ok();
    let kinds = |query: &str| column(&server.get(&format!("/diff?product=TOP&{query}")).ok()["changes"], "kind");
    assert_eq!(kinds("from_revision=A&to_revision=B"), json!(["find_number", "allowance"]));
    server.patch(&ids.path("RES.offer"), json!({"minimum": 10})).ok();
    assert_eq!(kinds(&format!("from_as_of={released}")), json!(["offer"]));
    assert_eq!(server.items(&format!("{}/history", ids.path("RES.offer"))).len(), 2);
}

#[test]
fn allowances_and_conversions_travel_in_step_and_outlive_a_file_that_is_silent_on_them() {
    let server = start();
    board().store(&server);
    for schema in ["ap242", "ap214", "ap210", "full"] {
        let exported = server.export(&format!("product=TOP&schema={schema}"));
        server.import(&format!("namespace={schema}&strict=true"), &exported).expect(201);
        let subject = format!("product=TOP&namespace={schema}");
        assert_eq!(ordered(&server, &subject), "RES 8, WIRE 0.25 kg; ", "{schema}");
        assert_eq!(server.lines(&format!("/bom?{subject}&columns=find_number"))[0]["columns"]["find_number"], "10");
    }
    for schema in ["ap242", "ap203"] {
        assert_eq!(
            server.import("", server.export(&format!("product=TOP&schema={schema}"))).expect(201)["created"]["usages"],
            0
        );
    }
    server.import("product=TOP", "Part Number,Qty,Unit\nRES,8,\nWIRE,50,m\n").expect(201);
    assert_eq!(ordered(&server, "product=TOP"), "RES 13, WIRE 0.25 kg; 6.5 EUR");
    server
        .import("product=TOP&on_conflict=replace", "Part Number,Qty,Unit,Scrap\nRES,8,,50%\nWIRE,50,m,\n")
        .expect(201);
    assert_eq!(ordered(&server, "product=TOP"), "RES 15, WIRE 0.25 kg; 7.5 EUR");
}
