//! /check on 1,000 features and 2,000 rules.

use crate::median;
use crate::support::records::Set;
use crate::support::*;

const FEATURES: usize = 1000;
const RULES: usize = 2000;
const FAMILY: usize = 5;

pub fn run() {
    let (server, mut random) = (start(), Random(44));
    // Half of the features are in families of which one is chosen. The first of each family, alone, is a
    // valid variant; a rule that it would break is not taken.
    let is_standard = |feature: usize| feature < FEATURES / 2 && feature.is_multiple_of(FAMILY);
    let family = |first: usize| {
        format!("ONEOF({})", (first..first + FAMILY).map(|n| format!("F{n}")).collect::<Vec<_>>().join(", "))
    };
    let mut rules: Vec<String> = (0..FEATURES / 2).step_by(FAMILY).map(family).collect();
    while rules.len() < RULES {
        let [a, b, c] = [(); 3].map(|()| random.below(FEATURES));
        let [has_a, has_b, has_c] = [a, b, c].map(is_standard);
        let (rule, holds) = match random.below(4) {
            0 => (format!("F{a} IMPLIES F{b}"), !has_a || has_b),
            1 => (format!("NOT (F{a} AND F{b})"), !(has_a && has_b)),
            2 => (format!("(F{a} AND F{b}) IMPLIES F{c}"), !(has_a && has_b) || has_c),
            _ => (format!("F{a} IMPLIES (F{b} OR F{c})"), !has_a || has_b || has_c),
        };
        rules.extend(holds.then_some(rule));
    }
    let options: String = (0..FEATURES).map(|n| format!("F{n} ")).collect();
    let set = rules.iter().zip(0..).fold(Set::default().concept("LARGE", &options, &[]), |set, (rule, n)| {
        set.rule("LARGE", &format!("R{n}"), rule)
    });
    let ids = set.concept("SMALL", "A B", &[("AB", "A IMPLIES B")]).store(&server);

    let check =
        |concept: &str, choice: &Value| server.post(&format!("{}/check", ids.path(concept)), choice.clone()).ok();
    let baseline = median(21, || check("SMALL", &json!({"selected": ["A"]})));
    println!(
        "\n| /check on {FEATURES} features and {RULES} rules | valid | forced | time | on 2 features | target |\n|---|---|---|---|---|---|"
    );
    for (name, choice) in [
        ("nothing chosen", json!({})),
        ("ten chosen", json!({"selected": (0..10).map(|n| format!("F{}", n * FAMILY)).collect::<Vec<_>>()})),
        ("an impossible choice", json!({"selected": (700..800).map(|n| format!("F{n}")).collect::<Vec<_>>()})),
    ] {
        let verdict = check("LARGE", &choice);
        let forced = list(&verdict["required"]).len() + list(&verdict["forbidden"]).len();
        println!(
            "| {name} | {} | {forced} | {:.1?} | {baseline:.1?} | under 50 ms |",
            verdict["valid"],
            median(21, || check("LARGE", &choice))
        );
    }
}
