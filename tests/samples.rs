//! Public files from many CAD systems, against the totals of a separate reader.

use crate::reimports::created_nothing;
use crate::support::*;

/// A root's depth, occurrences and leaves. `leaf` names a leaf.
type Totals = (u64, u64, Vec<(String, String)>);

fn stored_totals(server: &Server, root: &Value, leaf: impl Fn(&Value) -> String) -> Totals {
    let bom = server.get(&format!("/bom?shape=flat&definition={}", root["definition_id"])).ok();
    let mut leaves: Vec<_> = list(&bom["lines"])
        .iter()
        .filter(|line| line["leaf"] == true)
        .map(|line| (leaf(line), amount(&line["quantity"])))
        .collect();
    leaves.sort();
    (bom["summary"]["depth"].as_u64().unwrap(), bom["summary"]["occurrences"].as_u64().unwrap(), leaves)
}

fn assemblies(server: &Server, report: &Value, leaf: impl Fn(&Value) -> String + Copy) -> Vec<Totals> {
    let mut all: Vec<_> = list(&report["roots"])
        .iter()
        .map(|root| stored_totals(server, root, leaf))
        .take_while(|totals| totals.0 > 0)
        .collect();
    assert!(all.is_sorted_by(|first, second| first.1 >= second.1), "roots come largest first");
    all.sort();
    all
}

/// The id and the name as the file has them, without the number that a repeat is given.
fn as_in_file(line: &Value) -> String {
    let number = text(&line["number"]);
    let repeated = number
        .strip_suffix(')')
        .and_then(|rest| rest.rsplit_once(" ("))
        .filter(|(_, ordinal)| ordinal.parse::<u32>().is_ok());
    format!("{} {}", repeated.map_or(number, |(id, _)| id), text(&line["name"]))
}

fn expected_totals(assembly: &Value) -> Totals {
    let leaf = |leaf: &Value| (format!("{} {}", text(&leaf[0]).trim(), text(&leaf[1])), leaf[2].to_string());
    let mut leaves: Vec<_> = list(&assembly["leaves"]).iter().map(leaf).collect();
    leaves.sort();
    (assembly["depth"].as_u64().unwrap(), assembly["occurrences"].as_u64().unwrap(), leaves)
}

fn each_sample(check: impl Fn(&Server, &str, &Value, Vec<u8>)) {
    let Some(expected) = sample("step/expected.json") else { return };
    let (server, expected) = (start(), serde_json::from_slice::<Value>(&expected).unwrap());
    assert!(expected.as_object().unwrap().len() > 30);
    for (name, expected) in expected.as_object().unwrap() {
        check(&server, name, expected, sample(&format!("step/{name}")).unwrap());
    }
}

#[test]
fn every_sample_gives_its_totals_or_its_refusal() {
    each_sample(|server, name, expected, bytes| {
        let query = format!("namespace={name}&filename={name}");
        let reply = server.import(&query, &bytes);
        if expected.get("refused").is_some() {
            let violation = reply.breaks(expected["rule"].as_str().unwrap_or("tenon.part21_syntax"));
            assert!(
                violation["line"].is_u64() && server.items(&format!("/products?namespace={name}")).is_empty(),
                "{name}"
            );
            return;
        }
        let report = reply.expect(201);
        let read = [&report["encoding"], &report["read"]["instances"], &report["read"]["products"]];
        assert_eq!(read, [&expected["encoding"], &expected["instances"], &expected["products"]], "{name}");
        let mut totals: Vec<_> = list(&expected["assemblies"]).iter().map(expected_totals).collect();
        totals.sort();
        assert_eq!(assemblies(server, &report, as_in_file), totals, "{name}");
        let again = server.import(&query, &bytes).expect(201);
        assert!(
            created_nothing(&again)
                && again["roots"] == report["roots"]
                && !warnings(&again).contains_key("not_applied"),
            "{name}: {again}"
        );
    });
}

#[test]
fn every_sample_survives_export_in_every_schema() {
    each_sample(|server, name, expected, bytes| {
        if expected.get("refused").is_some() {
            return;
        }
        let identity =
            |line: &Value| format!("{} {} {} {}", line["number"], line["name"], line["revision"], line["view"]);
        let report = server.import(&format!("namespace={name}"), bytes).expect(201);
        let totals = assemblies(server, &report, identity);
        for schema in ["ap242", "ap214", "ap203"] {
            let exported = server.export(&format!("namespace={name}&schema={schema}&geometry=false"));
            assert_lints(&exported, &format!("{name} as {schema}"));
            let copy = server.import(&format!("namespace={name}-{schema}&strict=true"), exported).expect(201);
            assert_eq!(assemblies(server, &copy, identity), totals, "{name} as {schema}");
        }
        let copy = server
            .import(
                &format!("namespace={name}-root"),
                server.export(&format!("definition={}", report["roots"][0]["definition_id"])),
            )
            .expect(201);
        assert_eq!(
            stored_totals(server, &copy["roots"][0], identity),
            stored_totals(server, &report["roots"][0], identity),
            "{name}"
        );
    });
}

#[test]
fn the_widget_gives_its_known_answers_also_after_export() {
    let Some(widget) = sample("examples/widget.stp") else { return };
    let server = start();
    assert_eq!(server.import("namespace=first", widget).expect(201)["not_interpreted"], json!({}));
    for schema in ["ap242", "full"] {
        server
            .import(
                &format!("namespace={schema}"),
                server.export(&format!("product=WIDGET&namespace=first&schema={schema}&strict=true")),
            )
            .expect(201);
    }
    assert_lints(&server.export("namespace=first"), "widget");
    for namespace in ["first", "ap242", "full"] {
        let widget = format!("product=WIDGET&namespace={namespace}");
        assert_eq!(server.leaves(&widget), "BOLT 6, BRACKET 2, NUT 8, PLATE 1, ROD 1");
        assert_eq!(
            server.leaves(&format!("{widget}&promissory=true")),
            "BOLT 6, BRACKET 2, FW 1, LABEL 1, NUT 8, PLATE 1, ROD 1"
        );
        assert_eq!(server.leaves(&format!("{widget}&stock=true&build=8")), "BAR 4, BOLT 48, NUT 64, SHEET 4");
        let mut stock = server.lines(&format!("/bom?{widget}&shape=flat&stock=true"));
        stock.retain(|line| line.get("whole_pieces").is_some());
        assert_eq!(
            (summarise(&stock), column(&stock.into(), "whole_pieces")),
            ("BAR 0.5, SHEET 0.5".to_owned(), json!(["2", "1"]))
        );
        assert_eq!(server.items(&format!("/products?namespace={namespace}&kind=software"))[0]["number"], "FW");

        let lines = server.lines(&format!("/bom?{widget}"));
        let line = |number| lines.iter().find(|line| line["number"] == number).unwrap();
        let standby = &line("NUT")["substitutes"][0];
        assert_eq!([&standby["number"], &line("BOLT")["alternates"][0]["number"]], ["LOCKNUT", "BOLT-SQ"]);
        assert_eq!(
            server.leaves(&format!("{widget}&swap={}", standby["id"])),
            "BOLT 6, BRACKET 2, LOCKNUT 6, NUT 2, PLATE 1, ROD 1"
        );
        assert_eq!(
            summarise(&server.lines(&format!("/where-used?product=NUT&namespace={namespace}"))),
            "LBA 3, NBA 1, RA 2, WIDGET 8"
        );

        let mut named = server.lines(&format!("/bom?{widget}&shape=occurrences"));
        named.retain(|line| !line["shuo"].is_null());
        assert_eq!(named[1]["shuo"]["reference_designator"], "earth bolt");
        assert_eq!(column(&named.into(), "label"), json!(["LBA[right]/NBA[3]", "LBA[right]/NBA[3]/BOLT"]));
    }
}

#[test]
fn raw_materials_and_properties_come_from_real_files() {
    let Some(dm1) = sample("step/dm1-id-214.stp") else { return };
    let server = start();
    assert_eq!(list(&server.import("", dm1).expect(201)["roots"]).len(), 4);
    assert_eq!(server.leaves("product=dm1&stock=true"), "AMS 4928 1, AMS 5613 3, AMS 5662 3");

    // The file states the volume of each assembly too, so the sum of its leaves can be checked against it.
    server.import("namespace=as1", sample("step/as1-oc-214.stp").unwrap()).expect(201);
    let volume = |own| {
        server.get(&format!("/rollup?product=as1&namespace=as1&property=volume&unit=l&own={own}")).ok()["total"].clone()
    };
    let [stated, summed] =
        [volume("replace"), volume("ignore")].map(|total| text(&total["value"]).parse::<f64>().unwrap());
    assert!((stated - summed).abs() < 1e-4 && (0.7..0.8).contains(&summed), "{stated} {summed}");
}
