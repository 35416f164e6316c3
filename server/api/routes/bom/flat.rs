//! Which lines a flat bill of materials has, and in which order.

use std::cmp::Ordering;

use serde::Deserialize;
use utoipa::ToSchema;

use crate::api::http::{Column, CommaList, Datum};
use crate::model::{Measure, Words, natural_key};
use crate::structure::{Edge, Explosion, Node, Total};

const MAX_SORT_KEYS: usize = 8;

#[derive(Deserialize, ToSchema)]
pub struct FlatParameters {
    /// For `flat`: only the lines that have all these words, where `/products` looks for them.
    q: Option<String>,
    /// For `flat`: only the leaves, or only the assemblies.
    leaf: Option<bool>,
    /// For `flat`: `number`, `name`, `revision`, `state`, `quantity` or any of `columns`, comma-separated. A `-` before
    /// one reverses it.
    #[schema(value_type = Option<CommaList>)]
    sort: Option<Sorting>,
}

#[derive(Deserialize)]
#[serde(try_from = "CommaList")]
struct Sorting(Vec<(Key, bool)>);

enum Key {
    Text(fn(&Node) -> &str),
    Quantity,
    Column(Column),
}

impl TryFrom<CommaList> for Sorting {
    type Error = String;

    fn try_from(CommaList(names): CommaList) -> Result<Self, String> {
        let key = |name: &String| {
            let key = match name.strip_prefix('-').unwrap_or(name) {
                "number" => Key::Text(|node| &node.number),
                "name" => Key::Text(|node| &node.name),
                "revision" => Key::Text(|node| &node.revision),
                "state" => Key::Text(|node| node.state.name()),
                "quantity" => Key::Quantity,
                other => Key::Column(
                    Column::named(other)
                        .map_err(|fault| format!("{fault}, nor number, name, revision, state or quantity"))?,
                ),
            };
            Ok((key, name.starts_with('-')))
        };
        match names.len() {
            0..=MAX_SORT_KEYS => names.iter().map(key).collect::<Result<_, _>>().map(Self),
            _ => Err(format!("takes at most {MAX_SORT_KEYS}")),
        }
    }
}

/// Amounts of one dimension stand together by size, and texts in natural order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Amount(String, crate::model::Number),
    Text(Vec<u8>),
}

fn rank_of(measure: &Measure) -> Rank {
    let unit = measure.unit.base();
    let value = measure.unit.convert(&measure.value, &unit).ok().flatten().unwrap_or_else(|| measure.value.clone());
    Rank::Amount(unit.symbol().to_owned(), value)
}

impl Key {
    fn rank(&self, node: &Node, total: &Total, usages: &[&Edge]) -> Option<Rank> {
        match self {
            Self::Text(text) => Some(Rank::Text(natural_key(text(node)))),
            Self::Quantity => total.amounts().first()?.known().map(rank_of),
            Self::Column(column) => Some(match column.read(node, usages)? {
                Datum::Id(id) => Rank::Text(natural_key(&id.to_string())),
                Datum::Measure(measure) => rank_of(measure),
                Datum::Text(text) => match text.parse() {
                    Ok(number) => Rank::Amount(String::new(), number),
                    Err(_) => Rank::Text(natural_key(&text)),
                },
            }),
        }
    }
}

/// By slot, the usages of each definition. Empty unless `is_wanted`.
pub struct UsagesBySlot<'g>(Vec<Vec<&'g Edge>>);

impl<'g> UsagesBySlot<'g> {
    pub fn new(explosion: &Explosion<'_, 'g>, is_wanted: bool) -> Self {
        let mut all = vec![Vec::new(); if is_wanted { explosion.members.len() } else { 0 }];
        for line in explosion.lines().take_while(|_| is_wanted) {
            all[explosion.slot_of(line)].extend(line.usages().iter().map(|used| used.edge));
        }
        Self(all)
    }

    pub fn of(&self, slot: usize) -> &[&'g Edge] {
        self.0.get(slot).map_or(&[], Vec::as_slice)
    }
}

impl FlatParameters {
    pub fn first_given(&self) -> Option<&'static str> {
        [("q", self.q.is_some()), ("leaf", self.leaf.is_some()), ("sort", self.sort.is_some())]
            .into_iter()
            .find_map(|(name, is_given)| is_given.then_some(name))
    }

    pub fn sorts_by_usages(&self) -> bool {
        self.sort
            .iter()
            .flat_map(|Sorting(keys)| keys)
            .any(|(key, _)| matches!(key, Key::Column(column) if column.is_of_usages()))
    }

    /// A line with no value comes last either way.
    pub fn arrange(
        &self,
        slots: &mut Vec<usize>,
        explosion: &Explosion<'_, '_>,
        totals: &[Total],
        usages: &UsagesBySlot<'_>,
    ) {
        let (members, words) = (&explosion.members, self.q.as_deref().map(Words::new));
        slots.retain(|slot| {
            self.leaf.is_none_or(|leaf| members[*slot].is_leaf == leaf)
                && words.as_ref().is_none_or(|words| words.are_in(&members[*slot].node.searchable()))
        });
        for (key, is_reversed) in self.sort.iter().flat_map(|Sorting(keys)| keys).rev() {
            let mut ranked: Vec<_> = slots
                .iter()
                .map(|slot| (key.rank(members[*slot].node, &totals[*slot], usages.of(*slot)), *slot))
                .collect();
            ranked.sort_by(|(first, _), (second, _)| {
                let order = if *is_reversed { Ordering::reverse(first.cmp(second)) } else { first.cmp(second) };
                first.is_none().cmp(&second.is_none()).then(order)
            });
            *slots = ranked.into_iter().map(|(_, slot)| slot).collect();
        }
    }
}
