//! Random structures that have a little of everything, and random questions about them.
//!
//! Products 0 to 2 are the truck's, 3 to 5 its engine's, and the rest are shared. A child has a higher number than its parent.

use num_rational::BigRational;

use crate::support::records::{Set, quantity};
use crate::support::*;

pub const PRODUCTS: usize = 10;
pub const TRUCK: usize = 0;
pub const ENGINE: usize = 3;
const SHARED: usize = 6;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Dimension {
    Count,
    Length,
    Mass,
}

/// In pieces, metres or kilograms.
pub fn in_base_unit(value: &str, unit: &str) -> (BigRational, Dimension) {
    let (whole, decimals) = value.split_once('.').unwrap_or((value, ""));
    let written = if value.contains('/') {
        value.to_owned()
    } else {
        format!("{whole}{decimals}/1{}", "0".repeat(decimals.len()))
    };
    let (per_base, dimension) = match unit {
        "ea" => (1, Dimension::Count),
        "m" => (1, Dimension::Length),
        "mm" => (1000, Dimension::Length),
        "kg" => (1, Dimension::Mass),
        "g" => (1000, Dimension::Mass),
        other => panic!("no unit {other}"),
    };
    (written.parse::<BigRational>().unwrap() / BigRational::from_integer(per_base.into()), dimension)
}

#[derive(Debug)]
pub struct Definition {
    pub product: usize,
    pub revision: &'static str,
    /// In grams.
    pub mass: Option<usize>,
    /// The definition of which it is an occurrence.
    pub holder: Option<usize>,
}

#[derive(Debug, Clone, Copy)]
pub struct Limit {
    /// The product whose item it names.
    pub item: Option<usize>,
    pub is_of_dates: bool,
    pub range: (usize, usize),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Purpose {
    Plain,
    /// With its ranking.
    Stock(usize),
    /// It stands by for the usage before it. If that stands by for it too, it is mutual.
    Substitute {
        is_mutual: bool,
    },
}

#[derive(Debug)]
pub struct Usage {
    pub parent: usize,
    pub child: usize,
    pub purpose: Purpose,
    pub quantity: &'static str,
    pub limits: Vec<Limit>,
    /// A feature, and whether it must be on.
    pub condition: Option<(usize, bool)>,
}

#[derive(Debug)]
pub struct World {
    pub units: Vec<&'static str>,
    pub definitions: Vec<Definition>,
    pub usages: Vec<Usage>,
    /// By product.
    pub alternates: Vec<Option<usize>>,
}

fn pick<T: Copy>(random: &mut Random, choices: &[T]) -> T {
    choices[random.below(choices.len())]
}

fn one_in(random: &mut Random, count: usize) -> bool {
    random.below(count) == 0
}

pub fn shuffle<T>(random: &mut Random, items: &mut [T]) {
    (1..items.len()).for_each(|last| items.swap(last, random.below(last + 1)));
}

impl World {
    pub fn random(random: &mut Random) -> Self {
        let units = (0..PRODUCTS).map(|_| pick(random, &["ea", "ea", "ea", "ea", "m", "kg"])).collect();
        let mut world = Self { units, definitions: Vec::new(), usages: Vec::new(), alternates: Vec::new() };
        for product in 0..PRODUCTS {
            for revision in ["A", "B"].into_iter().take(if product == TRUCK || one_in(random, 4) { 2 } else { 1 }) {
                let mass = (product >= SHARED || one_in(random, 3)).then(|| 100 + random.below(900));
                world.definitions.push(Definition {
                    product,
                    revision,
                    mass: mass.filter(|_| !one_in(random, 30)),
                    holder: None,
                });
            }
            world.alternates.push(Some(random.below(PRODUCTS)).filter(|other| *other != product && one_in(random, 4)));
        }
        for parent in 0..world.definitions.len() {
            if world.definitions[parent].product + 1 < PRODUCTS {
                world.fill(random, parent);
            }
        }
        world
    }

    fn any_below(&self, random: &mut Random, parent: usize) -> usize {
        let own = self.definitions[parent].product;
        let may_use = |product: usize| product > own && (own >= ENGINE || !(ENGINE + 1..SHARED).contains(&product));
        let below: Vec<usize> =
            (0..self.definitions.len()).filter(|at| may_use(self.definitions[*at].product)).collect();
        pick(random, &below[..below.len().min(5)])
    }

    fn fill(&mut self, random: &mut Random, parent: usize) {
        let is_part = self.definitions[parent].product >= SHARED;
        for _ in 0..if is_part { random.below(3) / 2 } else { 1 + random.below(3) } {
            self.add_usage(random, parent, Purpose::Plain);
            if one_in(random, 4) {
                let is_mutual = one_in(random, 2);
                self.add_usage(random, parent, Purpose::Substitute { is_mutual });
            }
        }
        // An occurrence has its holder's stock, so that at most one option is ever left over.
        self.definitions[parent].holder = one_in(random, 6).then(|| self.any_below(random, parent));
        let options = pick(random, if is_part { &[0, 1, 1, 2] } else { &[0, 0, 0, 1] });
        for ranking in 1..=if self.definitions[parent].holder.is_some() { 0 } else { options } {
            self.add_usage(random, parent, Purpose::Stock(ranking));
        }
    }

    fn add_usage(&mut self, random: &mut Random, parent: usize, purpose: Purpose) {
        let (child, own) = (self.any_below(random, parent), self.definitions[parent].product);
        let measured = if matches!(purpose, Purpose::Stock(_)) { parent } else { child };
        let quantity = match (random.below(25), self.units[self.definitions[measured].product]) {
            (0, _) => pick(random, &["as required", "2 kg"]),
            (1 | 2, _) => "6 m",
            (3..=18, "m") => pick(random, &["1.5 m", "250 mm"]),
            (3..=18, "kg") => pick(random, &["2 kg", "400 g"]),
            _ => pick(random, &["1", "2", "3", "4"]),
        };
        let limit = |random: &mut Random| {
            let is_below = |design: usize| own > design || (own == design && self.definitions[parent].revision == "A");
            let item = pick(random, &[None, None, Some(TRUCK), Some(ENGINE)]).filter(|design| is_below(*design));
            let start = 1 + random.below(5);
            // A serial with no configuration would mean several things in a shared part.
            Limit {
                item,
                is_of_dates: (item.is_none() && own >= SHARED) || one_in(random, 4),
                range: (start, start + random.below(6)),
            }
        };
        let limits = (0..pick(random, &[0, 0, 0, 0, 1, 1, 2])).map(|_| limit(random)).collect();
        let condition = one_in(random, 7).then(|| (random.below(2), one_in(random, 2)));
        self.usages.push(Usage { parent, child, purpose, quantity, limits, condition });
    }

    pub fn newest(&self, product: usize) -> usize {
        self.definitions.iter().rposition(|definition| definition.product == product).unwrap()
    }

    /// Such as `P3 A`.
    pub fn name(&self, definition: usize) -> String {
        format!("P{} {}", self.definitions[definition].product, self.definitions[definition].revision)
    }

    /// In a random order, but that of two mutual substitutes the first stays the older.
    pub fn records(&self, random: &mut Random) -> Set {
        let mut in_any_order = |count: usize| {
            let mut order: Vec<usize> = (0..count).collect();
            shuffle(random, &mut order);
            order
        };
        let mut set = Set::default().concept("C0", "F0 F1", &[]).concept("C3", "", &[]);
        for product in in_any_order(PRODUCTS) {
            set = set.add(
                &format!("P{product}"),
                "products",
                json!({"number": format!("P{product}"), "unit": self.units[product]}),
            );
        }
        for at in in_any_order(self.definitions.len()) {
            let Definition { product, revision, mass, .. } = &self.definitions[at];
            let properties = mass.map_or(json!({}), |grams| json!({"mass": quantity(&format!("{grams} g"))}));
            set = set.add(
                &format!("v{at}"),
                "versions",
                json!({"product_id": format!("$P{product}"), "revision": revision}),
            );
            set = set.add(
                &format!("d{at}"),
                "definitions",
                json!({"version_id": format!("$v{at}"), "properties": properties}),
            );
        }
        set = [TRUCK, ENGINE].into_iter().fold(set, |set, product| self.with_design(set, product));
        let is_substitute =
            |at: usize| self.usages.get(at).is_some_and(|usage| matches!(usage.purpose, Purpose::Substitute { .. }));
        for at in in_any_order(self.usages.len()).into_iter().filter(|at| !is_substitute(*at)) {
            set = self.with_usage(set, at);
            set = if is_substitute(at + 1) { self.with_usage(set, at + 1) } else { set };
        }
        for (at, holder) in
            in_any_order(self.definitions.len()).into_iter().filter_map(|at| Some((at, self.definitions[at].holder?)))
        {
            let link = json!({"relating_id": format!("$d{holder}"), "related_id": format!("$d{at}"), "name": "definition usage"});
            set = set.add(&format!("o{at}"), "definition-relationships", link);
        }
        for (base, other) in in_any_order(PRODUCTS).into_iter().filter_map(|base| Some((base, self.alternates[base]?)))
        {
            let link = json!({"base_id": format!("$P{base}"), "alternate_id": format!("$P{other}"), "basis": "fit"});
            set = set.add(&format!("a{base}"), "alternates", link);
        }
        set
    }

    /// With `general` usages, so that every later part lies below it and may have its effectivities.
    fn with_design(&self, set: Set, product: usize) -> Set {
        let designed = self.definitions.iter().position(|definition| definition.product == product).unwrap();
        let design = json!({"configuration_item_id": format!("$I{product}"), "definition_id": format!("$d{designed}")});
        let set = set.item(&format!("I{product}"), &format!("C{product}"), "").add(
            &format!("D{product}"),
            "configuration-designs",
            design,
        );
        (self.newest(product) + 1..self.definitions.len()).fold(set, |set, at| {
            set.usage(&format!("g{product}.{at}"), &format!("d{designed}>d{at}"), json!({"kind": "general"}))
        })
    }

    fn with_usage(&self, set: Set, at: usize) -> Set {
        let (Usage { parent, child, purpose, limits, condition, .. }, name) = (&self.usages[at], format!("u{at}"));
        let condition = condition.map(|(feature, is_on)| format!("{}F{feature}", if is_on { "" } else { "NOT " }));
        let mut body = json!({"quantity": quantity(self.usages[at].quantity), "condition": condition});
        if let Purpose::Stock(ranking) = purpose {
            (body["kind"], body["ranking"]) = ("make_from".into(), (*ranking).into());
        }
        let mut set = set.usage(&name, &format!("d{parent}>d{child}"), body);
        for (position, Limit { item, is_of_dates, range: (start, end) }) in limits.iter().enumerate() {
            let range = match is_of_dates {
                true => json!({"dates": {"start": format!("2025-01-{start:02}"), "end": format!("2025-01-{end:02}")}}),
                false => json!({"serials": {"start": start.to_string(), "end": end.to_string()}}),
            };
            set = set.effectivity(
                &format!("e{at}.{position}"),
                &name,
                item.map(|item| format!("D{item}")).as_deref(),
                range,
            );
        }
        if let Purpose::Substitute { is_mutual } = purpose {
            let base = format!("u{}", at - 1);
            set = set.substitute(&format!("s{at}"), &base, &name, None);
            set = if *is_mutual { set.substitute(&format!("m{at}"), &name, &base, None) } else { set };
        }
        set
    }
}

/// What one side of a comparison can have for itself.
#[derive(Debug, Clone)]
pub struct Filters {
    /// A definition of the truck.
    pub root: usize,
    /// The products whose items are named.
    pub items: &'static [usize],
    pub truck_serial: Option<usize>,
    pub engine_serial: Option<usize>,
    pub date: Option<usize>,
    pub features: Option<[bool; 2]>,
    pub takes_newest: bool,
}

#[derive(Debug, Clone)]
pub struct Question {
    pub filters: Filters,
    pub stock: bool,
    pub follow: bool,
    pub build: usize,
    pub depth: Option<usize>,
}

impl Filters {
    pub fn random(random: &mut Random) -> Self {
        let items = pick(random, &[&[][..], &[TRUCK], &[TRUCK, ENGINE], &[TRUCK, ENGINE], &[ENGINE]]);
        let [truck_serial, engine_serial, date] =
            [(); 3].map(|()| Some(1 + random.below(8)).filter(|_| !one_in(random, 4)));
        Self {
            root: random.below(2),
            items,
            truck_serial: truck_serial.filter(|_| items != [ENGINE]),
            engine_serial: engine_serial.filter(|_| items.contains(&ENGINE)),
            date,
            features: (!one_in(random, 3)).then(|| [one_in(random, 2), one_in(random, 2)]),
            takes_newest: one_in(random, 3),
        }
    }

    /// Each as `name=value`. The truck's serial is plain where `may_be_plain` and nothing else can be meant, or where it must be.
    pub fn parameters(&self, may_be_plain: bool) -> Vec<String> {
        let of_truck =
            if (may_be_plain && self.engine_serial.is_some()) || self.items.is_empty() { "" } else { "[I0]" };
        let chosen =
            |on: [bool; 2]| (0..2).filter(|at| on[*at]).map(|at| format!("F{at}")).collect::<Vec<_>>().join(",");
        let optional = [
            self.truck_serial.map(|serial| format!("serial{of_truck}={serial}")),
            self.engine_serial.map(|serial| format!("serial[I{ENGINE}]={serial}")),
            self.date.map(|day| format!("date=2025-01-{day:02}")),
            self.features.map(|on| format!("features={}", chosen(on))),
            self.takes_newest.then(|| "children=newest".to_owned()),
        ];
        self.items.iter().map(|item| format!("configuration=I{item}")).chain(optional.into_iter().flatten()).collect()
    }
}

impl Question {
    pub fn random(random: &mut Random) -> Self {
        Self {
            filters: Filters::random(random),
            stock: !one_in(random, 3),
            follow: one_in(random, 2),
            build: 1 + random.below(5),
            depth: one_in(random, 2).then(|| 1 + random.below(4)),
        }
    }
}
