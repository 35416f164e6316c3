//! Conditions as text, and the solver behind /check and /variants.

use std::cell::Cell;
use std::collections::BTreeSet;

use proptest::prelude::*;

use crate::support::records::Set;
use crate::support::*;

#[test]
fn the_three_rules_of_annex_e_give_their_variants() {
    let server = start();
    for (rule, count) in [
        ("((AC AND EW) AND SB) OR NOT (AC AND EW)", "7"),
        ("(AC AND EW) IMPLIES SB", "7"),
        ("NOT ((AC AND EW) XOR SB)", "4"),
    ] {
        let ids = Set::default().concept("CAR", "AC EW SB", &[("R", rule)]).in_namespace(rule).store(&server);
        assert_eq!(server.get(&format!("{}/variants", ids.path("CAR"))).ok()["count"], count);
    }
}

#[test]
fn a_condition_is_a_tree_of_features_and_not_its_text() {
    let server = start();
    let ids = Set::default().concept("CAR", "AC SB", &[("R", "not AC or SB")]).store(&server);
    server.patch(&ids.path("SB"), json!({"number": "big battery"})).ok();
    assert_eq!(server.patch(&ids.path("R"), json!({"name": "Power"})).ok()["condition"], "NOT AC OR \"big battery\"");
    server.delete(&ids.path("CAR:AC")).expect(204);
    server.delete(&ids.path("AC")).problem(409, "in_use", "feature R");
    assert_eq!(
        server.patch(&ids.path("R"), json!({"condition": "AC AND (SB"})).problem(422, "invalid_condition", "')'")["column"],
        11
    );
    assert_eq!(
        server.patch(&ids.path("R"), json!({"condition": "AC AND SB"})).problem(
            422,
            "invalid_condition",
            "no feature 'SB'"
        )["column"],
        8
    );
    assert_eq!(server.patch(&ids.path("R"), json!({"condition": null})).ok()["condition"], Value::Null);
    server.delete(&ids.path("AC")).expect(204);
}

#[test]
fn a_named_condition_is_no_rule_and_an_unknown_operator_is_kept_but_not_evaluated() {
    let server = start();
    let set = Set::of_parts("TOP X").concept("CAR", "A B", &[("ODD", "A [nand] B")]).usage(
        "u",
        "TOP>X",
        json!({"condition": "ODD"}),
    );
    let ids = set.changed("CAR:ODD", json!({"name": "Part Usage"})).store(&server);
    assert_eq!(server.get(&format!("{}/variants", ids.path("CAR"))).ok()["count"], "4");
    assert_eq!(server.get("/bom?product=TOP").ok()["summary"]["undecided"], true);
    server.get("/bom?product=TOP&features=A").problem(422, "unknown_operator", "nand");
    server.patch(&ids.path("CAR:ODD"), json!({"name": "validity"})).ok();
    server.post(&format!("{}/check", ids.path("CAR")), json!({})).problem(422, "unknown_operator", "nand");
    server.import("namespace=copy", server.export("namespace=default")).expect(201);
    assert_eq!(server.items("/features?namespace=copy&number=ODD")[0]["condition"], "A [nand] B");
}

#[test]
fn counts_are_exact_beyond_any_integer_type() {
    let server = start();
    let options: String = (0..200).map(|n| format!("F{n} ")).collect();
    let ids = Set::default().concept("C", &options, &[("DEAD", "NOT F7"), ("ONE", "ONEOF(F0, F1, F2)")]).store(&server);
    let page = server.get(&format!("{}/variants?limit=2", ids.path("C"))).ok();
    assert_eq!(
        (text(&page["count"]), &page["dead_features"]),
        (&*(num_bigint::BigUint::from(3u8) << 196u8).to_string(), &json!(["F7"]))
    );
    server.post(&format!("{}/check", ids.path("C")), json!({"selected": ["F200"]})).problem(
        422,
        "unknown_name",
        "F200",
    );
}

#[test]
fn a_model_that_is_too_hard_is_refused_and_holds_nothing_up() {
    // No two pigeons in one hole, with one hole too few: a solver needs exponential time to see it.
    let (server, holes) = (start(), 13);
    let seats = |seat: &dyn Fn(usize) -> String, count| (0..count).map(seat).collect::<Vec<_>>().join(", ");
    let mut set = Set::default().concept(
        "C",
        &(0..holes * (holes + 1)).map(|n| format!("P{}H{} ", n / holes, n % holes)).collect::<String>(),
        &[],
    );
    for n in 0..=holes {
        set =
            set.rule("C", &format!("pigeon {n}"), &format!("ONEOF({})", seats(&|hole| format!("P{n}H{hole}"), holes)));
        set = set.rule(
            "C",
            &format!("hole {n}"),
            &format!("ONEOF({})", seats(&|pigeon| format!("P{pigeon}H{}", n % holes), holes + 1)),
        );
    }
    let check = format!("{}/check", set.store(&server).path("C"));
    std::thread::scope(|scope| {
        let hard: Vec<_> = (0..3).map(|_| scope.spawn(|| server.post(&check, json!({})))).collect();
        server.part("MEANWHILE");
        assert!(!hard.iter().any(|request| request.is_finished()));
        hard.into_iter().for_each(|request| _ = request.join().unwrap().problem(422, "too_hard", "2 seconds"));
    });
}

pub const FEATURES: usize = 5;

#[derive(Debug, Clone)]
pub enum Formula {
    Feature(usize),
    Not(Box<Formula>),
    Binary(Box<Formula>, &'static str, Box<Formula>),
}

impl Formula {
    pub fn any() -> impl Strategy<Value = Self> + Clone {
        (0..FEATURES).prop_map(Self::Feature).prop_recursive(3, 6, 2, |inner| {
            let operator = prop::sample::select(vec!["AND", "OR", "OR", "XOR", "IMPLIES", "IMPLIES", "ONEOF"]);
            let binary = (inner.clone(), operator, inner.clone())
                .prop_map(|(a, operator, b)| Self::Binary(a.into(), operator, b.into()));
            prop_oneof![1 => inner.prop_map(|a| Self::Not(a.into())), 4 => binary]
        })
    }

    pub fn text(&self) -> String {
        match self {
            Self::Feature(n) => format!("F{n}"),
            Self::Not(a) => format!("NOT {}", a.text()),
            Self::Binary(a, operator, b) => format!("({} {operator} {})", a.text(), b.text()),
        }
    }

    /// Bit n of `on` is feature n.
    pub fn holds(&self, on: u32) -> bool {
        match self {
            Self::Feature(n) => on >> n & 1 == 1,
            Self::Not(a) => !a.holds(on),
            Self::Binary(a, "AND", b) => a.holds(on) && b.holds(on),
            Self::Binary(a, "OR", b) => a.holds(on) || b.holds(on),
            Self::Binary(a, "XOR", b) => a.holds(on) != b.holds(on),
            Self::Binary(a, "IMPLIES", b) => !a.holds(on) || b.holds(on),
            Self::Binary(..) => self.alternatives_that_hold(on) == 1,
        }
    }

    fn alternatives_that_hold(&self, on: u32) -> u32 {
        match self {
            Self::Binary(a, "ONEOF", b) => a.alternatives_that_hold(on) + b.alternatives_that_hold(on),
            other => other.holds(on).into(),
        }
    }
}

pub fn names(features: u32) -> Vec<String> {
    (0..FEATURES).filter(|n| features >> n & 1 == 1).map(|n| format!("F{n}")).collect()
}

#[test]
fn the_solver_agrees_with_truth_tables() {
    const ALL: u32 = (1 << FEATURES) - 1;
    let (server, round, conflicts) = (start(), Cell::new(0), Cell::new(0));
    let choices = prop::collection::vec((0..=ALL, 0..=ALL, 0..=ALL, any::<bool>()), 4);
    let outcome = seeded(50).run(&(prop::collection::vec(Formula::any(), 0..5), choices), |(rules, choices)| {
        let set =
            rules.iter().zip(0..).fold(Set::default().concept("C", &names(ALL).join(" "), &[]), |set, (rule, n)| {
                set.rule("C", &format!("R{n}"), &rule.text())
            });
        let concept = set.in_namespace(&round.replace(round.get() + 1).to_string()).store(&server).path("C");
        // A constraint is its name and the set of variants that satisfy it, one bit each.
        let table =
            |holds: &dyn Fn(u32) -> bool| (0..=ALL).filter(|on| holds(*on)).fold(0u32, |table, on| table | 1 << on);
        let variants = |table: u32| (0..=ALL).filter(move |on| table >> on & 1 == 1);
        let rules: Vec<_> =
            rules.iter().zip(0..).map(|(rule, n)| (format!("rule R{n}"), table(&|on| rule.holds(on)))).collect();
        let all_of = |constraints: &mut dyn Iterator<Item = &(String, u32)>| {
            constraints.fold(u32::MAX, |all, (_, table)| all & table)
        };

        let valid = all_of(&mut rules.iter());
        let page = server.get(&format!("{concept}/variants")).ok();
        prop_assert_eq!(
            (text(&page["count"]), &page["dead_features"]),
            (&*valid.count_ones().to_string(), &json!(names(!variants(valid).fold(0, |any, on| any | on))))
        );
        let listed = server.paged(&format!("{concept}/variants?"), "variants", 7);
        prop_assert_eq!(listed.len() as u32, valid.count_ones());
        prop_assert_eq!(
            listed.iter().map(Value::to_string).collect::<BTreeSet<_>>(),
            variants(valid).map(|on| json!(names(on)).to_string()).collect::<BTreeSet<_>>()
        );

        for (chosen, also_chosen, wanted, complete) in choices {
            let (selected, stated) = (chosen & also_chosen & wanted, chosen & also_chosen & !wanted);
            let excluded = if complete { ALL & !selected } else { stated };
            let choice =
                |kind: &str, n: usize, is_on: bool| (format!("{kind} F{n}"), table(&|on| (on >> n & 1 == 1) == is_on));
            let mut constraints = rules.clone();
            constraints.extend((0..FEATURES).filter(|n| selected >> n & 1 == 1).map(|n| choice("selected", n, true)));
            constraints.extend((0..FEATURES).filter(|n| excluded >> n & 1 == 1).map(|n| choice("excluded", n, false)));
            let possible = all_of(&mut constraints.iter());
            let verdict = server
                .post(
                    &format!("{concept}/check"),
                    json!({"selected": names(selected), "excluded": names(stated), "complete": complete}),
                )
                .ok();
            prop_assert_eq!(&verdict["valid"], possible != 0);
            if possible != 0 {
                let open = !(selected | excluded);
                prop_assert_eq!(
                    &verdict["required"],
                    &json!(names(open & variants(possible).fold(ALL, |all, on| all & on)))
                );
                prop_assert_eq!(
                    &verdict["forbidden"],
                    &json!(names(open & !variants(possible).fold(0, |any, on| any | on)))
                );
                continue;
            }
            let blamed: Vec<_> = list(&verdict["conflict"])
                .iter()
                .map(|item| format!("{} {}", text(&item["kind"]), text(&item["number"])))
                .collect();
            prop_assert_eq!(all_of(&mut constraints.iter().filter(|(name, _)| blamed.contains(name))), 0);
            let is_conflict = |subset: &u32| {
                all_of(&mut constraints.iter().enumerate().filter(|(n, _)| subset >> n & 1 == 1).map(|(_, each)| each))
                    == 0
            };
            prop_assert_eq!(
                (0..1u32 << constraints.len()).filter(is_conflict).map(u32::count_ones).min(),
                Some(blamed.len() as u32)
            );
            conflicts.set(conflicts.get() + 1);
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(conflicts.get() > 40);
}

#[test]
fn a_check_sees_a_rule_that_another_server_has_just_added() {
    let server = start();
    let ids = records::Set::default().concept("BIKE", "BELL LAMP", &[]).store(&server);
    let check = || server.post(&format!("{}/check", ids.path("BIKE")), json!({"selected": ["BELL"]})).ok();
    assert_eq!([&check()["required"], &check()["required"]], [&json!([]); 2]);
    records::Set::default().rule("BIKE", "LIT", "BELL IMPLIES LAMP").send(&server.twin(), &ids).ok();
    assert_eq!(check()["required"], json!(["LAMP"]));
}
