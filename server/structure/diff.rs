//! The difference between two structures. Each pair of definitions is compared once, however many paths lead to it.

use std::collections::VecDeque;
use std::hash::Hash;

use foldhash::{HashMap, HashSet};
use serde::Serialize;
use smallvec::SmallVec;
use utoipa::ToSchema;

use super::explosion::Slot;
use super::{Amount, Edge, Explosion, Node, Role, Total};
use crate::model::{Id, Measure, Number, Overflow};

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
}

/// One usage on one side.
#[derive(Clone)]
pub struct Item<'g> {
    pub edge: &'g Edge,
    pub child: &'g Node,
    pub undecided: bool,
    role: Role,
    slot: Slot,
    product: Product<'g>,
}

pub struct Change<'g> {
    pub kind: ChangeKind,
    /// The fewest levels from the root to the child.
    pub level: u32,
    pub parents: [&'g Node; 2],
    /// Several only for a revision, which is one change for all usages of that child in the parent.
    pub sides: [Vec<Item<'g>>; 2],
}

/// A product whose total differs, in one dimension.
pub struct NetChange<'g> {
    pub node: &'g Node,
    pub amounts: [Amount; 2],
    pub change: Amount,
    pub undecided: bool,
}

/// What makes children on two sides the same product.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Product<'g> {
    /// So that a renamed product is still itself.
    Id(Id),
    /// Between roots of different namespaces, such as a structure and a supplier's copy of it.
    Number(&'g str),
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
        let explosion = self.sides[side];
        let mut items = Vec::new();
        for line in &explosion.members[parent].lines {
            let slot = explosion.slot_of(line);
            let child = explosion.members[slot].node;
            items.extend(line.usages.iter().map(|used| Item {
                edge: used.edge,
                child,
                undecided: used.undecided,
                role: used.role,
                slot,
                product: self.product(child),
            }));
        }
        items
    }

    /// Nearest the root first. What lies below an added, removed or replaced child is only in the totals.
    pub fn changes(&self) -> Result<Vec<Change<'g>>, Overflow> {
        let (mut changes, mut queue, mut seen) = (Vec::new(), VecDeque::from([([0, 0], 1)]), HashSet::default());
        while let Some((slots, level)) = queue.pop_front() {
            let parents = [0, 1].map(|side| self.sides[side].members[slots[side]].node);
            let Matched { pairs, regrouped, left: [removed, added] } =
                Matched::of([0, 1].map(|side| self.items(side, slots[side])))?;
            let mut revisions: HashMap<[Slot; 2], usize> = HashMap::default();
            let change = |kind, from: Option<&Item<'g>>, to: Option<&Item<'g>>| Change {
                kind,
                level,
                parents,
                sides: [from, to].map(|item| item.into_iter().cloned().collect()),
            };
            for ([from, to], is_regrouped) in
                pairs.iter().map(|pair| (pair, false)).chain(regrouped.iter().map(|pair| (pair, true)))
            {
                if from.product != to.product {
                    changes.push(change(ChangeKind::Replaced, Some(from), Some(to)));
                    continue;
                }
                let children = [from.slot, to.slot];
                if !(self.sides[0].members[from.slot].is_leaf && self.sides[1].members[to.slot].is_leaf)
                    && seen.insert(children)
                {
                    queue.push_back((children, level + 1));
                }
                if (&from.child.revision, &from.child.view) != (&to.child.revision, &to.child.view) {
                    let position = *revisions.entry(children).or_insert_with(|| {
                        changes.push(change(ChangeKind::Revised, None, None));
                        changes.len() - 1
                    });
                    changes[position].sides.iter_mut().zip([from, to]).for_each(|(side, item)| side.push(item.clone()));
                }
                if !is_regrouped && !is_same_amount(&from.quantity(), &to.quantity())? {
                    changes.push(change(ChangeKind::Requantified, Some(from), Some(to)));
                }
                if from.edge.designator() != to.edge.designator() {
                    changes.push(change(ChangeKind::Moved, Some(from), Some(to)));
                }
            }
            changes.extend(removed.iter().map(|item| change(ChangeKind::Removed, Some(item), None)));
            changes.extend(added.iter().map(|item| change(ChangeKind::Added, None, Some(item))));
        }
        Ok(changes)
    }

    /// By product, over all its revisions.
    pub fn net_changes(&self) -> Result<Vec<NetChange<'g>>, Overflow> {
        let mut positions: HashMap<Product<'g>, usize> = HashMap::default();
        let mut products: Vec<(&Node, [Total; 2])> = Vec::new();
        for (side, explosion) in self.sides.into_iter().enumerate() {
            for (member, total) in explosion.members.iter().zip(explosion.totals()?.needed).skip(1) {
                let position = *positions.entry(self.product(member.node)).or_insert(products.len());
                products.resize_with(products.len().max(position + 1), || (member.node, Default::default()));
                let (node, sums) = &mut products[position];
                (*node, sums[side].undecided) = (member.node, sums[side].undecided || total.undecided);
                total.parts().iter().try_for_each(|part| sums[side].add(part.clone()))?;
            }
        }
        let mut changes = Vec::new();
        for (node, [from, to]) in products {
            let (undecided, mut to_amounts) = (from.undecided || to.undecided, to.amounts());
            let mut pairs: SmallVec<[[Option<Amount>; 2]; 1]> = SmallVec::new();
            for amount in from.amounts() {
                let is_counterpart =
                    |other: &Amount| amount.known().zip(other.known()).is_none_or(|(a, b)| a.unit.converts_to(&b.unit));
                pairs.push([
                    Some(amount.clone()),
                    to_amounts.iter().position(is_counterpart).map(|position| to_amounts.remove(position)),
                ]);
            }
            for pair in pairs.into_iter().chain(to_amounts.into_iter().map(|amount| [None, Some(amount)])) {
                let unit = pair
                    .iter()
                    .flatten()
                    .find_map(Amount::known)
                    .map_or(node.unit.clone(), |measure| measure.unit.clone());
                let amounts = pair
                    .map(|amount| amount.unwrap_or(Amount::Known(Measure { value: Number::ZERO, unit: unit.clone() })));
                if !is_same_amount(&amounts[0], &amounts[1])? {
                    let change = amounts[1]
                        .plus(&amounts[0].times(&Number::whole(-1))?)?
                        .filter(|change| change.known().is_some());
                    changes.push(NetChange {
                        node,
                        change: change.unwrap_or_else(|| Amount::unknown("a total is not known".to_owned())),
                        amounts,
                        undecided,
                    });
                }
            }
        }
        Ok(changes)
    }
}

impl Item<'_> {
    pub fn quantity(&self) -> Amount {
        Amount::of(self.edge.quantity())
    }
}

fn is_same_amount(first: &Amount, second: &Amount) -> Result<bool, Overflow> {
    Ok(match first.known().zip(second.known()) {
        Some((first, second)) => first.unit.convert(&first.value, &second.unit)?.as_ref() == Some(&second.value),
        None => first == second,
    })
}

/// The usages of two parents, paired.
struct Matched<'g> {
    pairs: Vec<[Item<'g>; 2]>,
    /// The first of each side, where usages were split or joined and add up to the same.
    regrouped: Vec<[Item<'g>; 2]>,
    left: [Vec<Item<'g>>; 2],
}

impl<'g> Matched<'g> {
    /// From the surest evidence to the weakest.
    fn of(left: [Vec<Item<'g>>; 2]) -> Result<Self, Overflow> {
        let mut matched = Self { pairs: Vec::new(), regrouped: Vec::new(), left };
        let place = |item: &Item<'g>| (item.product, item.edge.designator());
        matched.pair_by(|item| Some((place(item), item.edge.id, item.edge.quantity())));
        matched.pair_by(|item| Some((place(item), item.child.id, item.edge.quantity())));
        matched.regroup()?;
        matched.pair_by(|item| Some((place(item), item.edge.id)));
        matched.pair_by(|item| Some((place(item), &item.child.view, item.edge.quantity())));
        matched.pair_by(|item| Some((place(item), &item.child.view)));
        matched.pair_by(|item| Some(place(item)));
        matched.pair_by(|item| item.edge.designator());
        matched.pair_by(|item| Some((item.product, item.edge.quantity())));
        matched.pair_by(|item| Some(item.product));
        matched.pairs.sort_by_key(|[_, to]| to.edge.id);
        Ok(matched)
    }

    fn pair_by<K: Hash + Eq>(&mut self, key: impl Fn(&Item<'g>) -> Option<K>) {
        if self.left.iter().any(Vec::is_empty) {
            return;
        }
        let mut waiting: HashMap<(Role, K), SmallVec<[usize; 1]>> = HashMap::default();
        for (position, item) in self.left[0].iter().enumerate().rev() {
            key(item).into_iter().for_each(|key| waiting.entry((item.role, key)).or_default().push(position));
        }
        let mut from: Vec<Option<Item<'g>>> = self.left[0].drain(..).map(Some).collect();
        self.left[1].retain(|to| {
            let partner = key(to).and_then(|key| from[waiting.get_mut(&(to.role, key))?.pop()?].take());
            partner.map(|from| self.pairs.push([from, to.clone()])).is_none()
        });
        self.left[0].extend(from.into_iter().flatten());
    }

    /// Two usages of one each are no change from one usage of two.
    fn regroup(&mut self) -> Result<(), Overflow> {
        let key = |item: &Item<'g>| {
            (item.role == Role::Component && item.edge.designator().is_none())
                .then_some((item.product, &item.child.revision))
        };
        let mut groups: HashMap<_, [Vec<Item<'g>>; 2]> = HashMap::default();
        for (side, item) in (0..2).flat_map(|side| self.left[side].iter().map(move |item| (side, item))) {
            key(item).into_iter().for_each(|key| groups.entry(key).or_default()[side].push(item.clone()));
        }
        let mut settled = HashSet::default();
        for (key, [from, to]) in
            groups.into_iter().filter(|(_, [from, to])| from.len() != to.len() && !from.is_empty() && !to.is_empty())
        {
            if let (Some(before), Some(after)) = (sum(&from)?, sum(&to)?)
                && is_same_amount(&before, &after)?
            {
                self.regrouped.push([from[0].clone(), to[0].clone()]);
                settled.insert(key);
            }
        }
        self.regrouped.sort_by_key(|[_, to]| to.edge.id);
        self.left.iter_mut().for_each(|side| side.retain(|item| key(item).is_none_or(|key| !settled.contains(&key))));
        Ok(())
    }
}

/// None if there are none, or they are of several dimensions.
pub fn sum(items: &[Item<'_>]) -> Result<Option<Amount>, Overflow> {
    let Some((first, rest)) = items.split_first() else { return Ok(None) };
    rest.iter().try_fold(Some(first.quantity()), |sum, item| sum.map_or(Ok(None), |sum| sum.plus(&item.quantity())))
}
