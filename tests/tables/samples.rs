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
