//! What an engineer would get by hand: every path is followed to its end, and nothing is remembered between them.

use std::collections::{BTreeMap, BTreeSet};

use num_rational::BigRational;

use super::world::{Dimension, ENGINE, Limit, Purpose, Question, TRUCK, Usage, World, in_base_unit};

/// None if it is not known.
pub type Amount = Option<(BigRational, Dimension)>;

pub fn whole(count: usize) -> BigRational {
    BigRational::from_integer(count.into())
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Truth {
    No,
    Undecided,
    Yes,
}

fn truth(holds: Option<bool>) -> Truth {
    holds.map_or(Truth::Undecided, |holds| if holds { Truth::Yes } else { Truth::No })
}

#[derive(Clone)]
pub struct Step<'w> {
    usage: &'w Usage,
    undecided: bool,
    /// `substitute` or `second_choice`, for a usage that does not count.
    mark: Option<&'static str>,
    is_in_engine: bool,
}

#[derive(Clone)]
pub struct Path {
    pub end: usize,
    pub amount: Amount,
    pub level: usize,
    pub undecided: bool,
    pub marks: BTreeSet<&'static str>,
    is_in_engine: bool,
}

/// A sum by dimension. None once a term is unknown.
#[derive(Debug, Clone, PartialEq)]
pub struct Sum {
    pub known: Option<BTreeMap<Dimension, BigRational>>,
    pub undecided: bool,
}

pub fn sums<K: Ord>(terms: impl IntoIterator<Item = (K, Amount, bool)>) -> BTreeMap<K, Sum> {
    let mut sums = BTreeMap::new();
    for (key, amount, undecided) in terms {
        let sum = sums.entry(key).or_insert(Sum { known: Some(BTreeMap::new()), undecided });
        sum.undecided |= undecided;
        match (&mut sum.known, amount) {
            (Some(known), Some((value, dimension))) => *known.entry(dimension).or_default() += value,
            _ => sum.known = None,
        }
    }
    sums
}

pub struct Model<'w> {
    pub world: &'w World,
    pub asked: Question,
}

impl<'w> Model<'w> {
    fn product(&self, definition: usize) -> usize {
        self.world.definitions[definition].product
    }

    fn taken(&self, definition: usize) -> usize {
        if self.asked.filters.takes_newest { self.world.newest(self.product(definition)) } else { definition }
    }

    fn dimension(&self, definition: usize) -> Dimension {
        in_base_unit("1", self.world.units[self.product(definition)]).1
    }

    /// A bare number counts the product's own unit.
    fn measured_in(&self, amount: &Amount, wanted: Dimension, definition: usize) -> Option<BigRational> {
        let spelt_out = |dimension| if dimension == Dimension::Count { self.dimension(definition) } else { dimension };
        amount.clone().filter(|(_, dimension)| spelt_out(*dimension) == spelt_out(wanted)).map(|(value, _)| value)
    }

    fn applies(&self, usage: &Usage, is_in_engine: bool) -> Truth {
        let filters = &self.asked.filters;
        let matches = |limit: &Limit| {
            let is_engines = limit.item.map_or(is_in_engine && filters.items.contains(&ENGINE), |item| item == ENGINE);
            let serial = if is_engines { filters.engine_serial } else { filters.truck_serial };
            let value = if limit.is_of_dates { filters.date } else { serial };
            let is_named = limit.item.is_none_or(|item| filters.items.contains(&item));
            truth(value.map(|value| (limit.range.0..=limit.range.1).contains(&value)))
                .min(truth(is_named.then_some(true)))
        };
        let group = |has_item| usage.limits.iter().filter(|limit| limit.item.is_some() == has_item).map(matches).max();
        let condition = usage.condition.map(|(feature, is_on)| truth(filters.features.map(|on| on[feature] == is_on)));
        [group(true), group(false), condition].into_iter().flatten().min().unwrap_or(Truth::Yes)
    }

    /// Also those that stand by, with their mark.
    fn steps(&self, definition: usize, mut is_in_engine: bool) -> Vec<Step<'w>> {
        let (mut steps, mut stock, mut owner) = (Vec::new(), Vec::new(), Some(definition));
        while let Some(parent) = owner {
            is_in_engine |= self.product(parent) == ENGINE;
            let step = |usage: &'w Usage| {
                let verdict = self.applies(usage, is_in_engine);
                (verdict != Truth::No).then_some(Step {
                    usage,
                    undecided: verdict == Truth::Undecided,
                    mark: None,
                    is_in_engine,
                })
            };
            for (at, usage) in self.world.usages.iter().enumerate().filter(|(_, usage)| usage.parent == parent) {
                let next =
                    self.world.usages.get(at + 1).filter(|next| matches!(next.purpose, Purpose::Substitute { .. }));
                match (usage.purpose, step(usage), next.and_then(step)) {
                    (Purpose::Stock(ranking), Some(option), _) => stock.push((ranking, option)),
                    (Purpose::Plain, Some(base), other) => {
                        steps.extend(other.map(|it| Step {
                            undecided: it.undecided || base.undecided,
                            mark: Some("substitute"),
                            ..it
                        }));
                        steps.push(base);
                    }
                    (Purpose::Plain, None, Some(other))
                        if other.usage.purpose == (Purpose::Substitute { is_mutual: true }) =>
                    {
                        steps.push(other);
                    }
                    _ => {}
                }
            }
            owner =
                self.world.definitions[parent].holder.filter(|_| self.asked.follow).map(|holder| self.taken(holder));
        }
        stock.sort_by_key(|(ranking, _)| *ranking);
        let chosen = stock.iter().position(|(_, option)| !option.undecided).map_or(stock.len(), |sure| sure + 1);
        for (at, (_, option)) in stock.iter().enumerate().filter(|_| self.asked.stock) {
            let is_same_stock =
                |(_, other): &(usize, Step<'_>)| self.taken(other.usage.child) == self.taken(option.usage.child);
            if at < chosen {
                steps.push(Step { undecided: option.undecided || at > 0, ..option.clone() });
            } else if !stock[..at].iter().any(is_same_stock) {
                steps.push(Step { mark: Some("second_choice"), ..option.clone() });
            }
        }
        steps
    }

    fn counted(&self, path: &Path) -> impl Iterator<Item = Step<'w>> + use<'w> {
        self.steps(path.end, path.is_in_engine).into_iter().filter(|step| step.mark.is_none())
    }

    fn longer(&self, path: &Path, step: &Step<'_>) -> Path {
        let (end, is_stock) = (self.taken(step.usage.child), matches!(step.usage.purpose, Purpose::Stock(_)));
        let (value, unit) = step.usage.quantity.split_once(' ').unwrap_or((step.usage.quantity, "ea"));
        let amount = (value != "as").then(|| in_base_unit(value, unit)).and_then(|(value, dimension)| match is_stock {
            true => Some((self.measured_in(&path.amount, dimension, path.end)? / value, self.dimension(end))),
            false => Some((self.measured_in(&path.amount, Dimension::Count, path.end)? * value, dimension)),
        });
        let marks = path.marks.iter().copied().chain(step.mark).chain(is_stock.then_some("stock")).collect();
        Path {
            end,
            amount,
            level: path.level + 1,
            undecided: path.undecided || step.undecided,
            marks,
            is_in_engine: step.is_in_engine,
        }
    }

    fn start(&self, end: usize, build: usize) -> Path {
        let amount = Some((whole(build), self.dimension(end)));
        Path { end, amount, level: 0, undecided: false, marks: BTreeSet::new(), is_in_engine: false }
    }

    /// The root's own first. It goes on from those for which `is_open` holds.
    fn paths_while(&self, is_open: impl Fn(&Path) -> bool) -> Vec<Path> {
        let (mut paths, mut next) = (vec![self.start(self.asked.filters.root, self.asked.build)], 0);
        while let Some(path) = paths.get(next).cloned() {
            paths.extend(self.counted(&path).filter(|_| is_open(&path)).map(|step| self.longer(&path, &step)));
            next += 1;
        }
        paths
    }

    pub fn paths(&self) -> Vec<Path> {
        self.paths_while(|path| self.asked.depth != Some(path.level)).split_off(1)
    }

    /// In kilograms, and whether it is undecided.
    pub fn mass(&self, own: &str) -> (Option<BigRational>, bool) {
        let stated = |path: &Path| self.world.definitions[path.end].mass;
        let paths = self.paths_while(|path| own != "replace" || stated(path).is_none());
        let of_path = |path: &Path| {
            let is_part = self.counted(path).next().is_none() && !self.is_assembly(path.end);
            match stated(path).filter(|_| is_part || own != "ignore") {
                Some(grams) => {
                    Some(self.measured_in(&path.amount, Dimension::Count, path.end)? * whole(grams) / whole(1000))
                }
                None => (!is_part).then(|| whole(0)),
            }
        };
        (paths.iter().map(of_path).sum(), paths.iter().any(|path| path.undecided))
    }

    fn is_assembly(&self, definition: usize) -> bool {
        let holder = self.world.definitions[definition].holder.filter(|_| self.asked.follow);
        self.world.usages.iter().any(|usage| usage.parent == definition && usage.purpose == Purpose::Plain)
            || holder.is_some_and(|holder| self.is_assembly(self.taken(holder)))
    }

    /// By stock, at full depth, where every total is known. Each part is made once all that needs it is known.
    pub fn whole_pieces(&self) -> BTreeMap<usize, BigRational> {
        let mut wanted = vec![self.start(self.asked.filters.root, self.asked.build)];
        let (mut cuts, mut pieces) = (BTreeMap::<(usize, usize), BigRational>::new(), BTreeMap::new());
        for definition in 0..self.world.definitions.len() {
            let mut demands: Vec<Path> = wanted.iter().filter(|path| path.end == definition).cloned().collect();
            let own_cuts: Vec<_> =
                cuts.iter().filter(|((stock, _), _)| *stock == definition).map(|(_, cut)| cut).collect();
            if !own_cuts.is_empty() {
                let amounts = demands.iter().filter_map(|path| path.amount.clone());
                let exact: BigRational =
                    amounts.filter(|amount| amount.1 == self.dimension(definition)).map(|amount| amount.0).sum();
                let taken = (own_cuts.iter().map(|cut| cut.ceil() - *cut).sum::<BigRational>() + &exact).ceil();
                if self.dimension(definition) == Dimension::Count {
                    demands.push(Path { amount: Some((&taken - exact, Dimension::Count)), ..demands[0].clone() });
                }
                pieces.insert(definition, taken);
            }
            for (demand, step) in demands.iter().flat_map(|demand| self.counted(demand).map(move |step| (demand, step)))
            {
                let path = self.longer(demand, &step);
                if let (Purpose::Stock(_), Some((value, _))) = (step.usage.purpose, &path.amount) {
                    *cuts.entry((path.end, self.product(step.usage.parent))).or_default() += value;
                }
                wanted.push(path);
            }
        }
        pieces
    }

    /// Every way from one of `assembly` to a product: also by what stands by, and by one alternate.
    pub fn ways_to(&self, product: usize, assembly: usize) -> Vec<Path> {
        let (mut open, mut found) = (vec![self.start(assembly, 1)], Vec::new());
        while let Some(path) = open.pop() {
            for step in self.steps(path.end, path.is_in_engine) {
                let longer = self.longer(&path, &step);
                let may_swap = step.mark != Some("substitute") && !path.marks.contains("alternate");
                let swapped =
                    self.world.alternates[self.product(longer.end)].filter(|_| may_swap).map(|alternate| Path {
                        end: self.world.newest(alternate),
                        marks: &longer.marks | &["alternate"].into(),
                        ..longer.clone()
                    });
                for path in swapped.into_iter().chain([longer]) {
                    found.extend((self.product(path.end) == product).then(|| path.clone()));
                    open.push(path);
                }
            }
        }
        found
    }

    /// Whether an assembly's line in `/where-used` means the same as its own bill of materials. A serial does not
    /// tell by itself whose it is.
    pub fn is_comparable(&self, assembly: usize, is_alternate: bool) -> bool {
        let filters = &self.asked.filters;
        filters.truck_serial.or(filters.engine_serial).is_none()
            || (self.product(assembly) == TRUCK && filters.items.contains(&TRUCK) && !is_alternate)
    }
}
