//! Which usage of one parent is which of the other.

use std::hash::Hash;

use foldhash::{HashMap, HashSet};
use smallvec::SmallVec;

use super::item::{Item, is_same_amount, sum};
use crate::model::Overflow;
use crate::structure::Role;

pub struct Pairing<'g> {
    pub pairs: Vec<[Item<'g>; 2]>,
    /// The first of each side, where usages were split or joined and add up to the same.
    pub regrouped: Vec<[Item<'g>; 2]>,
    /// All usages of a product that have no position, where a CAD system has more or fewer instances of it.
    pub recounted: Vec<[Vec<Item<'g>>; 2]>,
    pub left: [Vec<Item<'g>>; 2],
}

impl<'g> Pairing<'g> {
    /// From the surest evidence to the weakest.
    pub fn of(left: [Vec<Item<'g>>; 2]) -> Result<Self, Overflow> {
        let mut pairing = Self { pairs: Vec::new(), regrouped: Vec::new(), recounted: Vec::new(), left };
        let place = |item: &Item<'g>| (item.product, item.position);
        let alike = |item: &Item<'g>| (place(item), &item.child.view, item.edge.quantity(), item.terms.clone());
        pairing.pair_by(|item| Some((place(item), item.edge.id, item.edge.quantity())));
        pairing.pair_by(|item| Some((alike(item), item.child.id, item.placement().coarse())));
        pairing.pair_by(|item| Some((alike(item), item.placement().coarse())));
        pairing.pair_near();
        pairing.pair_by(|item| Some((alike(item), item.edge.designator()?)));
        pairing.pair_by(|item| Some((alike(item), item.child.id)));
        pairing.pair_by(|item| Some((place(item), item.child.id, item.edge.quantity())));
        pairing.regroup()?;
        pairing.pair_by(|item| Some((place(item), item.edge.id)));
        pairing.pair_by(|item| Some((place(item), &item.child.view, item.edge.quantity())));
        pairing.pair_by(|item| Some((place(item), &item.child.view)));
        pairing.pair_by(|item| Some(place(item)));
        pairing.pair_by(|item| item.position);
        pairing.pair_by(|item| Some((item.product, item.edge.quantity())));
        pairing.pair_by(|item| Some(item.product));
        pairing.pairs.sort_by_key(|[_, to]| to.edge.id);
        pairing.recount();
        Ok(pairing)
    }

    /// Noise in a file's numbers may put one placement on either side of a rounding, so two grids are tried.
    fn pair_near(&mut self) {
        for offset in [0.0, 0.5] {
            self.pair_by(|item| {
                let placement = item.edge.placement()?;
                let cells = [placement.location, placement.axis, placement.ref_direction]
                    .map(|vector| vector.map(|each| (each * 100.0 + 0.25 + offset).floor() as i64));
                Some((item.product, item.position, item.edge.quantity(), cells))
            });
        }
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
            (item.role == Role::Component && item.position.is_none()).then_some((
                item.product,
                &item.child.revision,
                item.terms.clone(),
            ))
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

    /// Four labelled instances that become two are one change of quantity, and not two removals.
    fn recount(&mut self) {
        let key =
            |item: &Item<'g>| (item.position.is_none() && item.terms.is_none()).then_some((item.role, item.product));
        let labelled: HashSet<_> =
            self.left.iter().flatten().filter(|item| item.has_instance_label()).filter_map(key).collect();
        let mut groups: HashMap<_, [Vec<Item<'g>>; 2]> = HashMap::default();
        for pair in self.pairs.iter().filter(|[from, to]| key(from) == key(to)) {
            if let Some(key) = key(&pair[0]).filter(|key| labelled.contains(key)) {
                groups.entry(key).or_default().iter_mut().zip(pair).for_each(|(side, item)| side.push(item.clone()));
            }
        }
        for (side, left) in self.left.iter_mut().enumerate() {
            left.retain(|item| {
                key(item).and_then(|key| groups.get_mut(&key)).map(|group| group[side].push(item.clone())).is_none()
            });
        }
        self.recounted = groups.into_values().collect();
        self.recounted.sort_by_key(|[_, to]| to[0].edge.id);
    }
}
