//! Every question against the model, and against the others.

use std::collections::{BTreeMap, BTreeSet};

use super::model::{Amount, Model, Sum, sums};
use super::world::{Filters, PRODUCTS, Question, World, in_base_unit, shuffle};
use crate::support::*;

const WORLDS: u64 = 16;
const QUESTIONS: usize = 3;
const MARKS: [&str; 4] = ["alternate", "second_choice", "stock", "substitute"];

fn exact(quantity: &Value) -> Amount {
    let value = quantity["fraction"].as_str().or(quantity["value"].as_str())?;
    Some(in_base_unit(value, text(&quantity["unit"])))
}

fn name(line: &Value) -> String {
    format!("{} {}", text(&line["number"]), text(&line["revision"]))
}

fn marks(line: &Value) -> BTreeSet<&'static str> {
    MARKS.into_iter().filter(|mark| line[mark] == true).collect()
}

fn totals(lines: &Value, field: &str) -> BTreeMap<String, Sum> {
    sums(list(lines).iter().map(|line| (name(line), exact(&line[field]), line["undecided"] == true)))
}

fn codes(warnings: &Value) -> BTreeSet<String> {
    list(warnings).iter().map(|warning| text(&warning["code"]).to_owned()).filter(|code| code != "own_value").collect()
}

/// One copy of a world on one server, and one question about it.
struct Trial<'t> {
    client: &'t Client,
    namespace: String,
    model: Model<'t>,
    random: Random,
}

impl Trial<'_> {
    /// With the parameters in a random order. Gives the path too, for a failure to show.
    fn ask(&mut self, route: &str, parameters: impl IntoIterator<Item = String>, more: &str) -> (Value, String) {
        let mut all: Vec<String> = parameters.into_iter().chain(more.split('&').map(str::to_owned)).collect();
        all.extend([format!("namespace={}", self.namespace), format!("follow={}", self.model.asked.follow)]);
        shuffle(&mut self.random, &mut all);
        let path = format!("/{route}?{}", all.join("&"));
        (self.client.get(&path).ok(), path)
    }

    fn side(&mut self, filters: &Filters) -> Vec<String> {
        let revision = self.model.world.definitions[filters.root].revision;
        [filters.parameters(self.random.below(2) == 0), vec![format!("revision={revision}")]].concat()
    }

    fn ask_below(&mut self, route: &str, more: &str) -> (Value, String) {
        let Question { filters, stock, build, .. } = self.model.asked.clone();
        let side = self.side(&filters);
        self.ask(route, side, &format!("product=P0&stock={stock}&build={build}&{more}"))
    }

    /// Gives the flat one.
    fn check_bom(&mut self) -> Value {
        let (world, paths) = (self.model.world, self.model.paths());
        let expected = sums(paths.iter().map(|path| (world.name(path.end), path.amount.clone(), path.undecided)));
        let depth = self.model.asked.depth.map(|depth| format!("&depth={depth}")).unwrap_or_default();
        let [_, occurrences, flat] =
            [("indented", "total_quantity"), ("occurrences", "total_quantity"), ("flat", "quantity")].map(
                |(shape, field)| {
                    let (bom, path) = self.ask_below("bom", &format!("shape={shape}{depth}"));
                    assert_eq!(totals(&bom["lines"], field), expected, "{path}");
                    bom
                },
            );
        assert_eq!(
            [list(&occurrences["lines"]).len().into(), flat["summary"]["occurrences"].clone()],
            [paths.len(); 2]
        );
        if self.model.asked.depth.is_none() && expected.values().all(|sum| sum.known.is_some()) {
            let pieces = |line: &Value| Some((name(line), in_base_unit(line["whole_pieces"].as_str()?, "ea").0));
            let by_hand: BTreeMap<_, _> =
                self.model.whole_pieces().into_iter().map(|(at, count)| (world.name(at), count)).collect();
            assert_eq!(list(&flat["lines"]).iter().filter_map(pieces).collect::<BTreeMap<_, _>>(), by_hand, "{flat}");
        }
        flat
    }

    fn check_rollup(&mut self, bom: &Value) {
        for own in ["replace", "add", "ignore"] {
            let (rollup, path) = self.ask_below("rollup", &format!("property=mass&unit=kg&own={own}"));
            let (mass, undecided) = self.model.mass(own);
            assert_eq!(exact(&rollup["total"]).map(|(value, _)| value), mass, "{path}");
            if own != "replace" {
                assert_eq!(rollup["undecided"], undecided, "{path}");
                assert_eq!(codes(&rollup["warnings"]), codes(&bom["summary"]["warnings"]), "{path}");
            }
        }
    }

    fn check_where_used(&mut self, product: usize, bom: &Value) {
        let (world, filters) = (self.model.world, self.model.asked.filters.clone());
        let (answer, path) = self.ask("where-used", filters.parameters(false), &format!("product=P{product}"));
        let model = Model { world, asked: Question { stock: true, ..self.model.asked.clone() } };
        for assembly in 0..world.definitions.len() {
            let is_wanted = |marks: &BTreeSet<&str>| model.is_comparable(assembly, marks.contains("alternate"));
            let ways = model.ways_to(product, assembly).into_iter().filter(|way| is_wanted(&way.marks));
            let lines = || {
                list(&answer["lines"])
                    .iter()
                    .filter(|line| name(line) == world.name(assembly) && is_wanted(&marks(line)))
            };
            let found = sums(lines().map(|line| (marks(line), exact(&line["quantity"]), line["undecided"] == true)));
            assert_eq!(
                found,
                sums(ways.map(|way| (way.marks, way.amount, way.undecided))),
                "{} in {path}",
                world.name(assembly)
            );

            if assembly == filters.root && model.is_comparable(assembly, false) {
                let is_counted =
                    |line: &&Value| marks(line).iter().all(|mark| *mark == "stock" && self.model.asked.stock);
                let build = super::model::whole(self.model.asked.build);
                let for_all =
                    |line: &Value| exact(&line["quantity"]).map(|(value, dimension)| (value * &build, dimension));
                let in_bom = list(&bom["lines"]).iter().filter(|line| line["number"] == format!("P{product}"));
                assert_eq!(
                    sums(lines().filter(is_counted).map(|line| ((), for_all(line), line["undecided"] == true))),
                    sums(in_bom.map(|line| ((), exact(&line["quantity"]), line["undecided"] == true))),
                    "{path}"
                );
            }
        }
    }

    fn check_diff(&mut self, other: &Filters, bom: &Value) {
        let Question { filters, stock, build, .. } = self.model.asked.clone();
        let sides = [("from", &filters), ("to", other)].map(|(prefix, filters)| {
            self.side(filters).into_iter().map(|parameter| format!("{prefix}_{parameter}")).collect::<Vec<_>>()
        });
        let (diff, path) = self.ask("diff", sides.concat(), &format!("product=P0&stock={stock}&build={build}"));
        assert!(codes(&diff["summary"]["warnings"]).is_superset(&codes(&bom["summary"]["warnings"])), "{path}");
        let world = self.model.world;
        let [from, to] = [filters, other.clone()].map(|filters| {
            let paths = Model { world, asked: Question { filters, ..self.model.asked.clone() } }.paths();
            sums(paths.into_iter().map(|path| (world.definitions[path.end].product, path.amount, false)))
        });
        for product in 0..PRODUCTS {
            let [from, to] =
                [&from, &to].map(|side| side.get(&product).map_or(Some(BTreeMap::new()), |sum| sum.known.clone()));
            let Some((from, mut change)) = from.zip(to) else { continue };
            from.into_iter().for_each(|(dimension, value)| *change.entry(dimension).or_default() -= value);
            change.retain(|_, value| *value != super::model::whole(0));
            let lines = list(&diff["totals"]).iter().filter(|line| line["number"] == format!("P{product}"));
            let found: BTreeMap<_, _> = lines
                .map(|line| exact(&line["change"]).unwrap())
                .map(|(value, dimension)| (dimension, value))
                .collect();
            assert_eq!(found, change, "P{product} in {path}");
        }
    }
}

/// Each world is stored twice, in different orders. Its first question is answered from the database too.
#[test]
fn all_questions_agree_with_the_model_in_any_order_of_parameters_and_of_creation() {
    let database = Database::create();
    let servers = [database.serve(&[]), database.serve(&["--graph-memory", "0"])];
    for seed in 0..WORLDS {
        let mut random = Random(seed);
        let world = World::random(&mut random);
        for copy in 0..2 {
            world.records(&mut random).in_namespace(&format!("{seed}-{copy}")).store(&servers[0]);
        }
        for question in 0..QUESTIONS {
            let (asked, other) = (Question::random(&mut random), Filters::random(&mut random));
            let products = [(); 2].map(|()| 3 + random.below(PRODUCTS - 3));
            let [first, second] = [0, 1].map(|copy| {
                let (namespace, random) = (format!("{seed}-{copy}"), Random(random.below(1 << 30) as u64));
                let mut trial = Trial {
                    client: &servers[if question == 0 { copy } else { 0 }],
                    namespace,
                    model: Model { world: &world, asked: asked.clone() },
                    random,
                };
                let cut = trial.model.asked.depth.is_some().then(|| trial.check_bom());
                trial.model.asked.depth = None;
                let bom = trial.check_bom();
                trial.check_rollup(&bom);
                products.into_iter().for_each(|product| trial.check_where_used(product, &bom));
                trial.check_diff(&other, &bom);
                let pieces = |line: &Value| Some((name(line), line["whole_pieces"].as_str()?.to_owned()));
                let flat = cut.unwrap_or(bom);
                (
                    codes(&flat["summary"]["warnings"]),
                    list(&flat["lines"]).iter().filter_map(pieces).collect::<BTreeSet<_>>(),
                )
            });
            assert_eq!(first, second, "world {seed}, {asked:?}");
        }
    }
}
