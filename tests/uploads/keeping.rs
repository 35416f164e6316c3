//! What a file cannot state is kept.

use super::{definition, release, revised, table, upload, usage};
use crate::reimports::created_nothing;
use crate::round_trips::one_of_everything;
use crate::support::records::Set;
use crate::support::*;

/// OLD gives way to NEW at serial 10, GPS is an option, and two others stand by for NUT. SPARE is in no file.
fn enriched(server: &Server, revision: &str) {
    upload(server, "", table(revision, "OLD 2, NEW 2, NUT 1, LOCKNUT 1, GPS 1"));
    Set::default().concept("C", "NAV", &[]).store(server);
    let id = |child| usage(server, "TOP", child)["id"].take();
    server.create("/effectivities", json!({"usage_id": id("OLD"), "serials": {"end": "9"}}));
    server.create("/effectivities", json!({"usage_id": id("NEW"), "serials": {"start": "10"}}));
    server.patch(&format!("/usages/{}", id("GPS")), json!({"condition": "NAV", "description": "Under the seat"})).ok();
    let spare = server.uses(definition(server, "TOP"), server.part("SPARE"), "1");
    server.create("/substitutes", json!({"base_id": id("NUT"), "substitute_id": id("LOCKNUT"), "ranking": 2}));
    server.create("/substitutes", json!({"base_id": id("NUT"), "substitute_id": spare, "ranking": 1}));
    let stock = json!({"kind": "make_from", "parent_id": definition(server, "TOP"), "child_id": server.part("BAR"), "ranking": 1, "quantity": 4});
    server.create("/usages", stock);
}

#[test]
fn effectivities_conditions_and_substitutes_go_on_however_a_version_is_made() {
    for (first, second, query) in
        [("A", "B", ""), ("A", "A", ""), ("A", "", ""), ("", "", ""), ("", "A", ""), ("A", "A", "on_conflict=replace")]
    {
        let server = start();
        enriched(&server, first);
        for same in ["OLD 2, NEW 2, NUT 1, LOCKNUT 1, GPS 1", "OLD 2, NEW 2, NUT 1, GPS 1"] {
            assert!(created_nothing(&upload(&server, query, table(first, same))), "{same}");
        }
        let report = upload(&server, query, table(second, "GPS 2, NEW 3, OLD 3, NUT 5, LOCKNUT 5, PIN 1"));
        assert_eq!(warnings(&report).get("substitute_dropped"), None);
        let flat = |filters| server.flat(&format!("product=TOP&stock=true&{filters}"));
        let expected = ["BAR 0.25, NUT 5, OLD 3, PIN 1", "BAR 0.25, GPS 2, NEW 3, NUT 5, PIN 1"];
        assert_eq!([flat("serial=5&features="), flat("serial=10&features=NAV")], expected, "{first} {second} {query}");
        let nut = server.lines("/bom?product=TOP").into_iter().find(|line| line["number"] == "NUT").unwrap();
        assert_eq!(summarise(list(&nut["substitutes"])), "LOCKNUT 5, SPARE 5");
        assert_eq!(column(&nut["substitutes"], "number"), json!(["SPARE", "LOCKNUT"]));
        assert_eq!(usage(&server, "TOP", "GPS")["description"], "Under the seat");
    }
}

#[test]
fn a_substitute_goes_with_its_base_or_when_a_file_that_lists_substitutes_has_none() {
    let server = start();
    enriched(&server, "A");
    let report = upload(&server, "", table("B", "GPS 1, LOCKNUT 1"));
    assert_eq!(
        (server.flat("product=TOP&features="), warnings(&report)["substitute_dropped"]),
        ("LOCKNUT 1".to_owned(), 2)
    );

    let sheet = |standby: &str| format!("Part Number,Qty,Substitutes\nNUT,1,{standby}\n");
    upload(&server, "product=KIT", sheet("SPARE"));
    assert_eq!(revised(&upload(&server, "product=KIT", sheet(""))), ["KIT"]);
    assert_eq!(server.lines("/bom?product=KIT")[0]["substitutes"], json!([]));
}

#[test]
fn what_cannot_be_taken_over_is_refused_or_pointed_out() {
    let server = start();
    enriched(&server, "A");
    for query in ["dry_run=true", "dry_run=true&on_conflict=replace"] {
        for (children, code) in [
            ("OLD 2, NEWER 2, NUT 1, GPS 1", "effectivity_dropped"),
            ("OLD 2, NEW 2, NEW 1, NUT 1, GPS 1", "usage_is_unlimited"),
            ("OLD 2, NEW 2, NUT 1, GPS 1, SPARE 5", "still_a_substitute"),
        ] {
            assert_eq!(
                warnings(&server.import(query, table("A", children)).ok()).get(code),
                Some(&1),
                "{code} {query}"
            );
        }
    }
    let sheet = |first: u32, second: u32| format!("Part Number,Qty\nX,{first}\nX,{second}\n");
    upload(&server, "product=KIT", sheet(4, 6));
    server.create("/effectivities", json!({"usage_id": usage(&server, "KIT", "X")["id"], "serials": {"end": "9"}}));
    server.import("product=KIT", sheet(7, 5)).problem(422, "effectivity_not_carried", "up to 9");

    upload(&server, "product=PCB", "Part Number,Qty,Designator,Substitute 1\nA,1,J1,B\n");
    upload(&server, "product=PCB", "Part Number,Qty,Designator\nA,1,J1\nB,1,J7\n");
    assert_eq!(server.flat("product=PCB"), "A 1, B 1");
}

#[test]
fn an_older_version_is_not_used_again_once_limits_have_been_set() {
    let server = start();
    let sheet =
        |subs: u32, more: &str| format!("Level,Part Number,Qty\n0,TOP,1\n1,SUB,{subs}\n2,OLD,1\n2,NEW,1\n{more}");
    upload(&server, "", sheet(1, ""));
    upload(&server, "", sheet(1, "2,Z,1\n"));
    server
        .create("/effectivities", json!({"usage_id": usage(&server, "SUB", "NEW")["id"], "serials": {"start": "10"}}));
    upload(&server, "", sheet(2, ""));
    assert_eq!(server.leaves("product=TOP&serial=5"), "OLD 2");
}

#[test]
fn a_sheet_can_empty_an_assembly_and_says_nothing_against_instances() {
    let server = start();
    let sheet = |nuts: u32| format!("Level,Part Number,Qty\n0,TOP,1\n1,SUB,1\n2,NUT,{nuts}\n");
    let at = |x: u32| json!({"placement": {"location": [x, 0, 0]}});
    Set::of_parts("TOP SUB NUT")
        .tree("TOP>SUB")
        .usage("a", "SUB>NUT", at(1))
        .usage("b", "SUB>NUT", at(2))
        .store(&server);
    assert_eq!(server.import("on_conflict=replace", sheet(2)).change(), 1);
    assert_eq!(warnings(&upload(&server, "", sheet(3)))["placement_dropped"], 2);
    upload(&server, "", sheet(0));
    assert_eq!(server.flat("product=TOP"), "SUB 1");
}

#[test]
fn a_higher_usage_follows_its_path_into_new_versions() {
    for query in ["", "on_conflict=replace"] {
        let server = start();
        let plain = |bolts: u32| Set::of_parts("TOP SUB BOLT").tree(&format!("TOP>SUB, SUB>BOLT {bolts}"));
        plain(1).add("higher", "usages", json!({"number": "named", "path": ["$TOP>SUB", "$SUB>BOLT"]})).store(&server);
        assert!(created_nothing(&upload(&server, query, plain(1).to_step())));
        upload(&server, query, plain(2).to_step());
        let bolt = server.lines("/bom?product=TOP&shape=occurrences").remove(1);
        assert_eq!((amount(&bolt["quantity"]), &bolt["shuo"]["number"]), ("2".to_owned(), &json!("named")), "{query}");
    }
}

#[test]
fn replace_leaves_an_unchanged_usage_as_it_is() {
    let server = start();
    upload(&server, "", table("A", "FRAME 1, BOLT 4"));
    let edits =
        json!({"description": "torque to 12 Nm", "placement": {"location": [5, 0, 0]}, "reference_designator": "F1"});
    let edited = server.patch(&format!("/usages/{}", usage(&server, "TOP", "FRAME")["id"]), edits).ok();
    upload(&server, "on_conflict=replace", table("A", "FRAME 2, FRAME 1, BOLT 6"));
    assert_eq!((usage(&server, "TOP", "FRAME"), server.flat("product=TOP")), (edited, "BOLT 6, FRAME 3".to_owned()));
}

#[test]
fn replace_applies_names_and_properties_to_drafts_and_the_report_lists_what_is_not_applied() {
    let server = start();
    let sheet = |name: &str, cost: u32| {
        let rows = (0..30).map(|part| format!("1,X{part},{name},A,1,{cost}\n"));
        format!("Level,Part Number,Name,Rev,Qty,Cost (EUR)\n0,TOP,,A,1,\n{}", rows.collect::<String>())
    };
    let cost = || amount(&server.get("/rollup?product=TOP&property=cost").ok()["total"]);
    upload(&server, "", sheet("Bolr", 2));
    for policy in ["revise", "keep", "reject"] {
        let report = upload(&server, &format!("on_conflict={policy}"), sheet("Bolt", 4));
        assert_eq!(
            (list(&report["not_applied"]).len(), warnings(&report)["not_applied"], cost()),
            (60, 60, "60 EUR".to_owned())
        );
        let first = &report["not_applied"][0];
        assert_eq!(
            [&first["subject"], &first["field"], &first["file"], &first["stored"]],
            ["product X0", "name", "Bolt", "Bolr"]
        );
    }
    release(&server, "X0");
    let report = upload(&server, "on_conflict=replace", sheet("Bolt", 4));
    assert_eq!(
        (column(&report["not_applied"], "field"), cost()),
        (json!(["name", "properties.cost"]), "118 EUR".to_owned())
    );
    assert_eq!(server.get("/bom?product=X1").ok()["root"]["name"], "Bolt");
}

#[test]
fn an_export_in_any_schema_changes_nothing_when_it_comes_back() {
    let server = start();
    one_of_everything().store(&server);
    let mut files = Vec::new();
    for schema in ["ap242", "ap214", "ap203", "ap210", "full"] {
        files.extend(["product=TOP", "product=SUB", "namespace=default"].map(|subject| {
            let query = format!("{subject}&schema={schema}");
            (server.export(&query), query)
        }));
    }
    for ((file, query), policy) in files.iter().flat_map(|file| [(file, "revise"), (file, "replace")]) {
        let reply = server.import(&format!("on_conflict={policy}"), file);
        assert_eq!(reply.change(), 1, "{query} under {policy}: {}", reply.text());
    }
}

#[test]
fn an_import_undoes_no_write_that_was_acknowledged_while_it_ran() {
    let server = start();
    let sheet = |bolts: u32, cost: u32| {
        format!("Level,Part Number,Rev,Qty,Cost (EUR)\n0,TOP,A,1,{cost}\n1,BOLT,A,{bolts},\n1,NUT,A,1,\n")
    };
    upload(&server, "", sheet(1, 1));
    let top = format!("/definitions/{}", definition(&server, "TOP"));
    let during = |file: String, write: &dyn Fn() -> Reply| {
        // An import looks there once it has begun, and before it reads any record.
        let lock = server.database().lock("import_files");
        std::thread::scope(|scope| {
            let client = Client::clone(&server);
            let import = scope.spawn(move || client.import("on_conflict=replace", file));
            lock.await_waiter();
            assert!(write().status < 300);
            drop(lock);
            import.join().unwrap()
        })
    };
    during(sheet(2, 2), &|| server.patch(&top, json!({"properties": {"finish": "raw"}}))).expect(201);
    assert_eq!(server.get(&top).ok()["properties"], json!({"cost": {"value": "2", "unit": "EUR"}, "finish": "raw"}));

    let [bolt, nut] = ["BOLT", "NUT"].map(|child| format!("/usages/{}", usage(&server, "TOP", child)["id"]));
    let writes: [&dyn Fn() -> Reply; 3] = [
        &|| server.patch(&top, json!({"properties": {"cost": {"value": "7", "unit": "EUR"}}})),
        &|| server.patch(&bolt, json!({"quantity": 9})),
        &|| server.delete(&nut),
    ];
    for write in writes {
        during(sheet(3, 3), write).problem(409, "concurrent_write", "while this import ran");
    }
    assert_eq!(server.flat("product=TOP"), "BOLT 9");
}
