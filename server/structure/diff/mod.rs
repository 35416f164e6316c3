//! The difference between two structures. Each pair of definitions is compared once, however many paths lead to it.

mod item;
mod own;
mod pairing;
mod totals;

use std::collections::VecDeque;

use foldhash::{HashMap, HashSet};
use serde::Serialize;
use utoipa::ToSchema;

pub use self::item::{Item, sum};
use self::item::{Product, Terms, is_same_amount};
use self::own::{from_to, own_changes};
use self::pairing::Pairing;
pub use self::totals::NetChange;
use super::explosion::Slot;
use super::{Explosion, Node};
use crate::model::Overflow;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum ChangeKind {
    Added,
    Removed,
    Requantified,
    /// The child is another version, or another view, of the same product.
    Revised,
    /// The usage has another designator.
    Moved,
    /// Another product stands at the same designator.
    Replaced,
    /// The child has another shape.
    Reshaped,
    /// The usage has another placement.
    Repositioned,
    /// The child has other properties.
    Property,
    /// Something else may stand in for the usage.
    Substitute,
    /// The usage has other effectivities.
    Effectivity,
    /// The usage has another condition.
    Condition,
    /// The usage has another find number.
    FindNumber,
    /// The usage has other scrap or another set-up quantity.
    Allowance,
    /// The child is now made, or bought.
    MakeOrBuy,
    /// The child has other offers, as it may at another time.
    Offer,
    /// The child has other files.
    File,
}

pub struct Change<'g> {
    pub kind: ChangeKind,
    /// The fewest levels from the root to the child. 0 is the root's own shape or properties.
    pub level: u32,
    pub parents: [&'g Node; 2],
    /// Several for a revision or a count of instances, which is one change for all usages of that child in the parent.
    /// None at level 0.
    pub sides: [Vec<Item<'g>>; 2],
    /// What it was and what it is, where the sides do not show that.
    pub detail: Option<String>,
}

pub struct Comparison<'e, 'g> {
    pub sides: [&'e Explosion<'e, 'g>; 2],
}

impl<'g> Comparison<'_, 'g> {
    fn product(&self, node: &'g Node) -> Product<'g> {
        let [from, to] = self.sides.map(|side| side.members[0].node);
        let is_across = from.namespace != to.namespace && from.product_id != to.product_id;
        if is_across && [&from.namespace, &to.namespace].contains(&&node.namespace) {
            Product::Number(&node.number)
        } else {
            Product::Id(node.product_id)
        }
    }

    fn items(&self, side: usize, parent: Slot) -> Vec<Item<'g>> {
        let (explosion, mut items) = (self.sides[side], Vec::new());
        for line in explosion.lines_of(parent) {
            let slot = explosion.slot_of(line);
            let product = self.product(explosion.members[slot].node);
            items.extend(line.usages().iter().map(|used| Item::new(explosion.usage_filter, used, slot, product)));
        }
        items
    }

    /// Nearest the root first. What lies below an added, removed or replaced child is only in the totals.
    pub fn changes(&self) -> Result<Vec<Change<'g>>, Overflow> {
        let parents = self.sides.map(|side| side.members[0].node);
        let mut walk = Walk {
            changes: Vec::new(),
            level: 0,
            parents,
            revisions: HashMap::default(),
            described: HashSet::default(),
        };
        own_changes(parents).for_each(|(kind, detail)| walk.push(kind, [&[], &[]], Some(detail)));
        let (mut queue, mut seen) = (VecDeque::from([([0, 0], 1)]), HashSet::default());
        while let Some((slots, level)) = queue.pop_front() {
            (walk.level, walk.parents) = (level, [0, 1].map(|side| self.sides[side].members[slots[side]].node));
            let pairing = Pairing::of([0, 1].map(|side| self.items(side, slots[side])))?;
            walk.compare_usages(&pairing)?;
            for [from, to] in
                pairing.pairs.iter().chain(&pairing.regrouped).filter(|[from, to]| from.product == to.product)
            {
                let are_leaves = self.sides[0].members[from.slot].is_leaf && self.sides[1].members[to.slot].is_leaf;
                if !are_leaves && seen.insert([from.slot, to.slot]) {
                    queue.push_back(([from.slot, to.slot], level + 1));
                }
            }
        }
        Ok(walk.changes)
    }
}

/// The changes so far, and the pair of parents that is being compared.
struct Walk<'g> {
    changes: Vec<Change<'g>>,
    level: u32,
    parents: [&'g Node; 2],
    /// From a pair of children of these parents to the place of its `revised` in `changes`.
    revisions: HashMap<[Slot; 2], usize>,
    /// The pairs of definitions whose own changes are listed.
    described: HashSet<[Slot; 2]>,
}

impl<'g> Walk<'g> {
    fn push(&mut self, kind: ChangeKind, sides: [&[Item<'g>]; 2], detail: Option<String>) {
        self.changes.push(Change {
            kind,
            level: self.level,
            parents: self.parents,
            sides: sides.map(<[_]>::to_vec),
            detail,
        });
    }

    fn push_pair(&mut self, kind: ChangeKind, pair: &[Item<'g>; 2], detail: Option<String>) {
        self.push(kind, [&pair[..1], &pair[1..]], detail);
    }

    fn compare_usages(
        &mut self,
        Pairing { pairs, regrouped, recounted, left: [removed, added] }: &Pairing<'g>,
    ) -> Result<(), Overflow> {
        self.revisions.clear();
        for pair in pairs {
            if pair[0].product == pair[1].product {
                self.compare_children(pair);
                self.compare_places(pair)?;
            } else {
                self.push_pair(ChangeKind::Replaced, pair, None);
            }
            self.compare_terms(pair);
            self.compare_notes(pair);
        }
        regrouped.iter().for_each(|pair| self.compare_children(pair));
        recounted.iter().for_each(|[from, to]| self.push(ChangeKind::Requantified, [from, to], None));
        removed.chunks(1).for_each(|item| self.push(ChangeKind::Removed, [item, &[]], None));
        added.chunks(1).for_each(|item| self.push(ChangeKind::Added, [&[], item], None));
        Ok(())
    }

    fn compare_children(&mut self, pair @ [from, to]: &[Item<'g>; 2]) {
        let slots = [from.slot, to.slot];
        if let Some(place) = self.revisions.get(&slots) {
            self.changes[*place].sides.iter_mut().zip(pair).for_each(|(side, item)| side.push(item.clone()));
        } else if (&from.child.revision, &from.child.view) != (&to.child.revision, &to.child.view) {
            self.revisions.insert(slots, self.changes.len());
            self.push_pair(ChangeKind::Revised, pair, None);
        }
        let mut own = own_changes([from.child, to.child]).peekable();
        if own.peek().is_some() && self.described.insert(slots) {
            own.for_each(|(kind, detail)| self.push_pair(kind, pair, Some(detail)));
        }
    }

    fn compare_places(&mut self, pair @ [from, to]: &[Item<'g>; 2]) -> Result<(), Overflow> {
        if !is_same_amount(&from.quantity(), &to.quantity())? {
            self.push_pair(ChangeKind::Requantified, pair, None);
        } else if let Some(detail) = other_meaning_of_one(from, to) {
            self.push_pair(ChangeKind::Requantified, pair, Some(detail));
        }
        if from.position != to.position {
            self.push_pair(ChangeKind::Moved, pair, None);
        }
        if !from.placement().is_near(to.placement()) {
            let place = |item: &Item<'_>| {
                let millimetres = item.placement().location.map(|each| (each * 1000.0).round() / 1000.0 + 0.0);
                item.edge.placement().map_or("not placed".to_owned(), |_| format!("at {millimetres:?} mm"))
            };
            let detail = if place(from) == place(to) {
                "turned".to_owned()
            } else {
                format!("{} → {}", place(from), place(to))
            };
            self.push_pair(ChangeKind::Repositioned, pair, Some(detail));
        }
        Ok(())
    }

    fn compare_notes(&mut self, pair: &[Item<'g>; 2]) {
        let [from, to] = pair.each_ref().map(|item| item.edge);
        if from.find_number() != to.find_number() {
            self.push_pair(ChangeKind::FindNumber, pair, Some(from_to(from.find_number(), to.find_number())));
        }
        if from.allowance() != to.allowance() {
            let [from, to] = [from, to].map(|edge| edge.allowance().cloned().unwrap_or_default());
            let scrap = (from.scrap != to.scrap).then(|| format!("scrap: {}", from_to(from.scrap, to.scrap)));
            let setup = (from.setup != to.setup).then(|| format!("set-up: {}", from_to(from.setup, to.setup)));
            scrap.into_iter().chain(setup).for_each(|detail| self.push_pair(ChangeKind::Allowance, pair, Some(detail)));
        }
    }

    fn compare_terms(&mut self, pair: &[Item<'g>; 2]) {
        if pair[0].terms == pair[1].terms {
            return;
        }
        let none = Terms::default();
        let [from, to] = pair.each_ref().map(|item| item.terms.as_deref().unwrap_or(&none));
        for (kind, sides, absent) in [
            (ChangeKind::Effectivity, [&from.effectivities, &to.effectivities], "always"),
            (ChangeKind::Condition, [&from.condition, &to.condition], "none"),
            (ChangeKind::Substitute, [&from.substitutes, &to.substitutes], "none"),
        ] {
            if sides[0] != sides[1] {
                let [from, to] = sides.map(|words| if words.is_empty() { absent.to_owned() } else { words.join("; ") });
                self.push_pair(kind, pair, Some(format!("{from} → {to}")));
            }
        }
    }
}

/// A bare number counts the product's unit, so it means another amount once that unit has changed.
fn other_meaning_of_one(from: &Item<'_>, to: &Item<'_>) -> Option<String> {
    let is_bare = || to.quantity().known().is_some_and(|measure| measure.unit == crate::model::Unit::EACH);
    (from.child.unit != to.child.unit && is_bare())
        .then(|| format!("one of it: {} → {}", from.child.one(), to.child.one()))
}
