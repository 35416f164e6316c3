//! How the flat totals of two structures differ.

use foldhash::HashMap;
use smallvec::SmallVec;

use super::Comparison;
use super::item::{Product, is_same_amount};
use crate::model::{Measure, Number, Overflow};
use crate::structure::{Amount, Node, Total};

/// A product whose total differs, in one dimension.
pub struct NetChange<'g> {
    pub node: &'g Node,
    pub amounts: [Amount; 2],
    pub change: Amount,
    pub undecided: bool,
}

impl<'g> Comparison<'_, 'g> {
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
