//! The public tables against their known answers.

use super::*;

#[test]
fn every_sample_has_its_quantities_with_no_mapping_given() {
    let Some(expected) = sample("tables/expected.json") else { return };
    let (server, expected) = (start(), serde_json::from_slice::<Value>(&expected).unwrap());
    for (name, known) in expected.as_object().unwrap() {
        let file = sample(&format!("tables/{name}")).unwrap();
        let query = format!("filename={name}&namespace={name}");
        let report = server.import(&query, &file).expect(201);
        assert_eq!(report["table"]["rows"], known["rows"], "{name}");
        let subject = format!("product={}&namespace={name}", name.split('.').next().unwrap());
        let lines = server.lines(&format!("/bom?shape=flat&{subject}"));
        if let Some(totals) = known["totals"].as_object() {
            assert_eq!((lines.len(), totals.len()), (199, 199));
            lines
                .iter()
                .for_each(|line| assert_eq!(line["quantity"]["value"], totals[text(&line["number"])], "{line}"));
        } else {
            let sum: u64 = lines.iter().map(|line| amount(&line["quantity"]).parse::<u64>().unwrap()).sum();
            assert_eq!(sum.to_string(), known["quantity_sum"], "{name}");
        }
        assert_eq!(server.import(&query, &file).expect(201)["created"]["usages"], 0, "{name} again");
        for format in ["csv", "xlsx"] {
            let answer = server.get(&format!("/bom?{subject}&format={format}"));
            let (_, flat) = imported(&server, &format!("{name}-{format}"), "", answer.bytes);
            assert_eq!(flat, summarise(&lines), "{name} through {format}");
        }
    }
}

#[test]
fn every_small_table_is_right_or_says_why_it_may_not_be() {
    let Some(expected) = sample("tables/small/expected.json") else { return };
    let (server, expected) = (start(), serde_json::from_slice::<Value>(&expected).unwrap());
    for (name, known) in expected.as_object().unwrap() {
        let file = sample(&format!("tables/small/{name}")).unwrap();
        let reply = server.import(&format!("filename={name}&namespace={name}"), file);
        let report = reply.expect(if known["refused"] == true { 422 } else { 201 });
        if reply.status == 422 || known["or_warning"].as_str().is_some_and(|code| warnings(&report).contains_key(code))
        {
            continue;
        }
        let mut leaves = server.lines(&format!("/bom?shape=flat&definition={}", report["roots"][0]["definition_id"]));
        leaves.retain(|line| line["leaf"] == true);
        let figure = |line: &Value| text(&line["quantity"]["value"]).parse::<u64>().unwrap();
        if known["leaves"].is_object() {
            let found: Value = leaves.iter().map(|line| (text(&line["number"]), figure(line))).collect();
            assert_eq!(found, known["leaves"], "{name}");
        } else {
            let mut found: Vec<u64> = leaves.iter().map(figure).collect();
            found.sort_unstable();
            assert_eq!(json!(found), known["quantities"], "{name}");
        }
    }
}
