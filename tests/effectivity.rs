//! Resolving a structure by configuration, date, serial, lot and features.

use std::cell::Cell;
use std::collections::BTreeMap;

use proptest::prelude::*;

use crate::configurator::{FEATURES, Formula, names};
use crate::reimports::created_nothing;
use crate::support::records::Set;
use crate::support::*;

pub const CAR_ANSWERS: [(&str, &str); 3] = [
    ("serial=SN9&date=2025-06-30&lot=L7", "ENGINE-A 1, PAINT 2.5 kg, SEAT-OLD 2, WHEEL 4"),
    ("serial=SN10&date=2025-07-01&lot=L8", "PUMP 2, SEAT-NEW 2, WHEEL 4"),
    ("serial=SN2&date=2024-01-31&lot=L8", "ENGINE-A 1, WHEEL 4"),
];

#[test]
fn the_car_gives_its_known_answers_also_after_export() {
    let Some(car) = sample("examples/car.stp") else { return };
    let server = start();
    assert_eq!(server.import("namespace=first", &car).expect(201)["not_interpreted"], json!({}));
    assert!(created_nothing(&server.import("namespace=first", &car).expect(201)));
    for schema in ["ap242", "ap214", "ap203", "ap210", "full"] {
        let exported = server.export(&format!("product=CAR&namespace=first&schema={schema}"));
        if schema != "full" {
            assert_lints(&exported, schema);
        }
        assert_eq!(server.import(&format!("namespace={schema}"), exported).expect(201)["warnings"], json!([]));
    }
    for namespace in ["first", "ap242", "ap214", "ap203", "ap210", "full"] {
        for (filters, leaves) in CAR_ANSWERS {
            let query = format!("product=CAR&namespace={namespace}&configuration=SALOON-D&{filters}");
            assert_eq!(
                (server.leaves(&query).as_str(), &server.get(&format!("/bom?{query}")).ok()["summary"]["undecided"]),
                (leaves, &json!(false)),
                "{query}"
            );
        }
        let concept = format!("/concepts/{}", server.items(&format!("/concepts?namespace={namespace}"))[0]["id"]);
        if namespace != "ap203" {
            assert_eq!(server.get(&format!("{concept}/variants")).ok()["count"], "14");
            assert_eq!(
                server.post(&format!("{concept}/check"), json!({"selected": ["AC", "EW"]})).ok()["required"],
                json!(["SB"])
            );
        }
    }
}

/// A truck with two configurations, whose engine has its own.
pub fn truck() -> Set {
    let design = |item: &str, of: &str| json!({"configuration_item_id": format!("${item}"), "version_id": format!("${of}.version")});
    Set::of_parts("TRUCK ENGINE OLD NEW SPARE CRANE HOOK")
        .concept("T", "LIFT LONG", &[("STABLE", "LIFT IMPLIES LONG")])
        .concept("E", "", &[])
        .item("T-LIFT", "T", "LIFT LONG")
        .item("T-PLAIN", "T", "")
        .item("E1", "E", "")
        .tree("TRUCK>ENGINE, ENGINE>OLD, ENGINE>NEW, ENGINE>SPARE, TRUCK>CRANE, CRANE>HOOK 2")
        .changed("TRUCK>CRANE", json!({"condition": "LIFT AND LONG"}))
        .substitute("spare", "ENGINE>OLD", "ENGINE>SPARE", None)
        .add("truck", "configuration-designs", design("T-LIFT", "TRUCK"))
        .add("engine", "configuration-designs", design("E1", "ENGINE"))
        .effectivity("old", "ENGINE>OLD", Some("engine"), json!({"serials": {"end": "99"}}))
        .effectivity("new", "ENGINE>NEW", Some("engine"), json!({"serials": {"start": "100"}}))
        .effectivity("hook", "CRANE>HOOK", Some("truck"), json!({"dates": {"end": "2030-01-01"}}))
}

/// Leaves, with `?` after those that are undecided.
fn resolved(server: &Server, query: &str) -> String {
    let lines = server.lines(&format!("/bom?shape=flat&{query}"));
    let leaves = lines.iter().filter(|line| line["leaf"] == true);
    let mut leaves: Vec<_> = leaves
        .map(|line| format!("{}{}", text(&line["number"]), if line["undecided"] == true { "?" } else { "" }))
        .collect();
    leaves.sort();
    leaves.join(" ")
}

#[test]
fn a_serial_belongs_to_its_own_configuration() {
    let server = start();
    truck().store(&server);
    for (filters, leaves) in [
        ("", "HOOK? NEW? OLD?"),
        ("configuration=T-LIFT&serial=5&date=2030-01-01", "HOOK NEW? OLD?"),
        ("serial=5&features=", "NEW? OLD?"),
        ("configuration=T-PLAIN&configuration=E1&serial=5&serial[E1]=100&features=LIFT,LONG", "CRANE NEW"),
        ("configuration=E1&configuration=T-LIFT&serial=099", "HOOK? OLD"),
    ] {
        assert_eq!(resolved(&server, &format!("product=TRUCK&{filters}")), leaves, "{filters}");
    }
    assert_eq!(resolved(&server, "product=ENGINE&serial=5"), "OLD?");
    assert_eq!(
        server.get("/bom?product=ENGINE&configuration=E1&serial=SN5").ok()["summary"]["warnings"][0]["code"],
        "serial_pattern"
    );
    for (filters, code, words) in [
        ("configuration=T-LIFT&configuration=T-PLAIN", "invalid_filter", "one for each concept"),
        ("serial[E1]=5", "invalid_filter", "not named"),
        ("configuration=T-LONG", "unknown_name", "T-LONG"),
        ("features=LIFTT", "unknown_name", "LIFTT"),
        ("features=STABLE", "invalid_filter", "conditional"),
    ] {
        server.get(&format!("/bom?product=TRUCK&{filters}")).problem(422, code, words);
    }
    server.get("/bom?product=TRUCK&date=2025-02-30").problem(400, "invalid_parameter", "not a day");
    let refused = server.get("/bom?product=TRUCK&features=LIFT").problem(422, "invalid_features", "rule STABLE");
    assert_eq!(column(&refused["conflict"], "number"), json!(["LIFT", "LONG", "STABLE"]));
}

#[test]
fn every_question_and_the_export_take_the_filters() {
    let server = start();
    truck().changed("NEW", json!({"properties": {"mass": {"value": "3", "unit": "kg"}}})).store(&server);
    let filters = "configuration=E1&serial=100&features=LONG";
    let left_out = server.get(&format!("/bom?product=TRUCK&{filters}&explain=true")).ok()["left_out"].take();
    assert_eq!(column(&left_out, "number"), json!(["CRANE", "OLD", "SPARE"]));
    let reasons = [
        "its condition does not hold: LIFT AND LONG",
        "it is effective only for E1, serials up to 99",
        "it is a substitute for OLD, which is left out",
    ];
    assert_eq!(column(&left_out, "reason"), json!(reasons));

    assert_eq!(amount(&server.get(&format!("/rollup?product=TRUCK&property=mass&{filters}")).ok()["total"]), "3 kg");
    assert_eq!(column(&server.lines("/where-used?product=SPARE").into(), "undecided"), json!([true, true]));
    let unused = server.get(&format!("/where-used?product=SPARE&{filters}&explain=true")).ok();
    assert_eq!((&unused["lines"], column(&unused["left_out"], "number")), (&json!([]), json!(["SPARE"])));

    let report = server.import("namespace=resolved", server.export(&format!("product=TRUCK&{filters}"))).expect(201);
    assert_eq!(
        (&report["created"]["products"], resolved(&server, "product=TRUCK&namespace=resolved")),
        (&json!(3), "NEW".to_owned())
    );
}

#[test]
fn a_sub_assembly_takes_its_effectivities_along_and_conditions_survive() {
    let server = start();
    truck().store(&server);
    for schema in ["ap242", "ap214"] {
        let exported = server.export(&format!("product=TRUCK&schema={schema}&strict=true"));
        assert_lints(&exported, schema);
        let report = server.import(&format!("namespace={schema}"), &exported).expect(201);
        assert_eq!((&report["created"]["definitions"], &report["not_interpreted"]), (&json!(7), &json!({})));
        assert_eq!(
            resolved(&server, &format!("product=TRUCK&namespace={schema}&configuration=T-LIFT&date=1999-01-01")),
            "HOOK NEW? OLD?"
        );
        assert_eq!(resolved(&server, &format!("product=TRUCK&namespace={schema}&features=LONG")), "NEW? OLD?");
        assert!(created_nothing(&server.import("", exported).expect(201)));
    }
    let report = server.import("namespace=crane", server.export("product=CRANE&strict=true")).expect(201);
    assert_eq!(column(&report["roots"], "number"), json!(["CRANE"]));
    assert_eq!(resolved(&server, "product=CRANE&namespace=crane&configuration=T-LIFT&date=2030-01-02"), "");
}

#[test]
fn dates_are_read_in_their_schemas_order() {
    let server = start();
    let file = |schema: &str, dates: &str| {
        let more = format!(
            "#90=CALENDAR_DATE(2024,1,2);#91=DATE_AND_TIME(#90,#92);#92=LOCAL_TIME(13,$,$,$);#93=ORDINAL_DATE(2024,366);#96=CALENDAR_DATE(2024,2,30);
             #94=DATED_EFFECTIVITY('E',{dates});#95=APPLIED_EFFECTIVITY_ASSIGNMENT(#94,(#16,#17));\nENDSEC;\nEND"
        );
        Set::of_parts("A B")
            .tree("A>B, A>B")
            .to_step()
            .replace("AUTOMOTIVE_DESIGN", schema)
            .replace("ENDSEC;\nEND", &more)
    };
    for (schema, dates) in [("CONFIG_CONTROL_DESIGN", "#91,#93"), ("PDM_SCHEMA", "#93,#91")] {
        assert_eq!(
            warnings(&server.import(&format!("namespace={schema}"), file(schema, dates)).expect(201)),
            [("time_dropped", 1)].into()
        );
    }
    assert_eq!(
        column(&server.items("/effectivities").into(), "dates"),
        json!(vec![json!({"start": "2024-02-01", "end": "2024-12-31"}); 4])
    );
    server.import("namespace=second", file("OTHER','CONFIG_CONTROL_DESIGN", "#91,#93")).expect(201);
    let related = file("PDM_SCHEMA", "$,$")
        .replace("#95=", "#97=EFFECTIVITY('F');#98=EFFECTIVITY_RELATIONSHIP('constraint',$,#97,#94);#95=");
    assert_eq!(server.import("", related).breaks("tenon.value")["instance"], 98);
    server.import("", file("PDM_SCHEMA", "#91,#93")).breaks("tenon.effectivity_range");
    assert!(
        text(&server.import("", file("PDM_SCHEMA", "$,#96")).breaks("tenon.value")["message"])
            .contains("year, day, month")
    );
}

#[test]
fn the_audit_finds_gaps_overlaps_and_conditions_that_never_hold() {
    let server = start();
    let at =
        |designator: &str, condition: Option<&str>| json!({"reference_designator": designator, "condition": condition});
    let mut set = Set::of_parts("TOP A").concept("C", "X Y", &[("R", "X XOR Y")]);
    for (name, range) in [
        ("meets 1", json!({"serials": {"end": "SN9"}})),
        ("meets 2", json!({"serials": {"start": "SN10"}})),
        ("gap 1", json!({"dates": {"end": "2024-02-28"}})),
        ("gap 2", json!({"dates": {"start": "2024-03-01"}})),
        ("overlap 1", json!({"serials": {"end": "SN10"}})),
        ("overlap 2", json!({"serials": {"start": "SN10"}})),
    ] {
        set = set.usage(name, "TOP>A", at(name.split(' ').next().unwrap(), None)).effectivity(
            &format!("e {name}"),
            name,
            None,
            range,
        );
    }
    let set = set.usage("x", "TOP>A", at("either", Some("X"))).usage("y", "TOP>A", at("either", Some("Y"))).usage(
        "never",
        "TOP>A",
        at("never", Some("X AND Y")),
    );
    let ids = set.store(&server);
    let findings = server.get("/audit?product=TOP").ok()["findings"].take();
    assert_eq!(
        column(&findings, "code"),
        json!(["effectivity_gap", "effectivity_overlap", "impossible_condition", "draft_in_use"])
    );
    assert_eq!(findings[0]["message"], "TOP has no usage at gap between 2024-02-28 and 2024-03-01.");
    assert_eq!(
        [&findings[1]["usage_ids"], &findings[2]["usage_ids"]],
        [&json!([ids.of("overlap 1"), ids.of("overlap 2")]), &json!([ids.of("never")])]
    );
}

/// Items 0 and 1 are of one concept, item 2 of another.
#[derive(Debug, Clone)]
struct Limit {
    item: Option<usize>,
    /// 0 none, 1 dates, 2 serials, 3 a lot.
    kind: usize,
    start: Option<u32>,
    end: Option<u32>,
}

#[derive(Debug, Clone)]
struct Asked {
    /// The item of each concept, with its serial and lot.
    items: Vec<(usize, Option<u32>, Option<u32>)>,
    date: Option<u32>,
    features: Option<u32>,
}

/// False 0, undecided 1, true 2.
fn verdict(limits: &[Limit], condition: &Option<Formula>, asked: &Asked) -> u8 {
    let three = |holds: Option<bool>| holds.map_or(1, |holds| 2 * u8::from(holds));
    let matches = |limit: &Limit, unit: Option<&(usize, Option<u32>, Option<u32>)>| {
        let named = limit.item.map_or(unit, |item| asked.items.iter().find(|named| named.0 / 2 == item / 2));
        let within = |value: Option<u32>| {
            value
                .map(|value| limit.start.is_none_or(|start| start <= value) && limit.end.is_none_or(|end| value <= end))
        };
        let range = match limit.kind {
            1 if limit.start.or(limit.end).is_some() => within(asked.date),
            2 if limit.start.or(limit.end).is_some() => within(named.and_then(|named| named.1)),
            3 => named.and_then(|named| named.2).map(|lot| lot == limit.start.unwrap_or(9)),
            _ => Some(true),
        };
        three(range).min(limit.item.map_or(2, |item| three(named.map(|named| named.0 == item))))
    };
    let group = |configured, unit: Option<&_>| {
        limits
            .iter()
            .filter(|limit| limit.item.is_some() == configured)
            .map(|limit| matches(limit, unit))
            .max()
            .unwrap_or(2)
    };
    // All items are designed as the root, so each may give its serial and lot.
    let (serial, lot) = (asked.items.iter().find_map(|item| item.1), asked.items.iter().find_map(|item| item.2));
    let general = asked.items.iter().map(|item| group(false, Some(&(item.0, item.1.or(serial), item.2.or(lot)))));
    group(true, None)
        .min(general.reduce(|first, second| if first == second { first } else { 1 }).unwrap_or(group(false, None)))
        .min(condition.as_ref().map_or(2, |condition| three(asked.features.map(|on| condition.holds(on)))))
}

#[test]
fn the_filters_agree_with_a_plain_evaluation_of_each_path() {
    let (server, round) = (start(), Cell::new(0));
    let value = || prop::option::weighted(0.7, 8..12u32);
    let limit =
        (prop::option::of(0..3usize), 0..4usize, value(), value()).prop_map(|(item, kind, a, b)| match a.zip(b) {
            Some((a, b)) => Limit { item, kind, start: Some(a.min(b)), end: Some(a.max(b)) },
            None => Limit { item, kind, start: a, end: b },
        });
    let edge = (
        0..5usize,
        1..3usize,
        1..4u64,
        prop::collection::vec(limit, 0..3),
        prop::option::weighted(0.3, Formula::any()),
    );
    let items = prop::sample::select(vec![vec![0], vec![1], vec![2], vec![0, 2], vec![2, 1], vec![]]);
    let asked = (items, [value(), value(), value(), value(), value()], prop::option::of(0..1u32 << FEATURES)).prop_map(
        |(items, values, features)| Asked {
            items: items.into_iter().zip(values.chunks(2)).map(|(item, values)| (item, values[0], values[1])).collect(),
            date: values[4],
            features,
        },
    );
    let outcome =
        seeded(25).run(&(prop::collection::vec(edge, 4..14), prop::collection::vec(asked, 8)), |(edges, questions)| {
            let namespace = round.replace(round.get() + 1).to_string();
            let mut set = Set::of_parts("N0 N1 N2 N3 N4 N5 N6").concept("C0", &names(u32::MAX).join(" "), &[]).concept(
                "C1",
                "",
                &[],
            );
            for item in 0..3 {
                let design = json!({"configuration_item_id": format!("$I{item}"), "definition_id": "$N0"});
                set = set.item(&format!("I{item}"), &format!("C{}", item / 2), "").add(
                    &format!("D{item}"),
                    "configuration-designs",
                    design,
                );
            }
            // So that every parent lies below the design, whatever else there is.
            set = (1..6).fold(set, |set, node| {
                set.usage(&format!("g{node}"), &format!("N0>N{node}"), json!({"kind": "general"}))
            });
            for (n, (parent, step, quantity, limits, condition)) in edges.iter().enumerate() {
                set = set.usage(
                    &format!("u{n}"),
                    &format!("N{parent}>N{}", parent + step),
                    json!({"quantity": quantity, "condition": condition.as_ref().map(Formula::text)}),
                );
                for (m, Limit { item, kind, start, end }) in limits.iter().enumerate() {
                    let span = |spell: fn(u32) -> String| json!({"start": start.map(spell), "end": end.map(spell)});
                    let ranges = [
                        json!({}),
                        json!({"dates": span(|day| format!("2025-01-{day:02}"))}),
                        json!({"serials": span(|n| format!("SN{n}"))}),
                        json!({"lot": {"number": format!("L{}", start.unwrap_or(9))}}),
                    ];
                    set = set.effectivity(
                        &format!("e{n}.{m}"),
                        &format!("u{n}"),
                        item.map(|item| format!("D{item}")).as_deref(),
                        ranges[*kind].clone(),
                    );
                }
            }
            set.in_namespace(&namespace).store(&server);
            let schema = ["full", "ap242", "ap214"][round.get() % 3];
            server
                .import(
                    &format!("namespace={namespace}-copy"),
                    server.export(&format!("namespace={namespace}&schema={schema}&strict=true")),
                )
                .expect(201);

            for asked in questions {
                let mut query = String::new();
                for (item, serial, lot) in &asked.items {
                    query += &format!("&configuration=I{item}");
                    query.extend(
                        serial
                            .map(|n| format!("&serial[I{item}]=SN{n}"))
                            .into_iter()
                            .chain(lot.map(|n| format!("&lot[I{item}]=L{n}"))),
                    );
                }
                query.extend(
                    asked
                        .date
                        .map(|day| format!("&date=2025-01-{day:02}"))
                        .into_iter()
                        .chain(asked.features.map(|on| format!("&features={}", names(on).join(",")))),
                );
                let (mut expected, mut paths) = (BTreeMap::<String, (u64, bool)>::new(), vec![(0, 1, 2)]);
                while let Some((node, total, so_far)) = paths.pop() {
                    for (_, step, quantity, limits, condition) in edges.iter().filter(|edge| edge.0 == node) {
                        if let truth @ 1.. = verdict(limits, condition, &asked).min(so_far) {
                            let line = expected.entry(format!("N{}", node + step)).or_default();
                            *line = (line.0 + total * quantity, line.1 || truth == 1);
                            paths.push((node + step, total * quantity, truth));
                        }
                    }
                }
                for namespace in [namespace.clone(), format!("{namespace}-copy")] {
                    let bom = server.get(&format!("/bom?shape=flat&product=N0&namespace={namespace}{query}")).ok();
                    let line = |line: &Value| {
                        (
                            text(&line["number"]).to_owned(),
                            (amount(&line["quantity"]).parse().unwrap(), line["undecided"] == true),
                        )
                    };
                    prop_assert_eq!(
                        &list(&bom["lines"]).iter().map(line).collect::<BTreeMap<_, _>>(),
                        &expected,
                        "{}",
                        query
                    );
                    prop_assert_eq!(&bom["summary"]["undecided"], expected.values().any(|line| line.1));
                }
            }
            Ok(())
        });
    outcome.unwrap();
}
