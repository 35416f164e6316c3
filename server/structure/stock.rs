//! How many whole pieces of stock to take.

use foldhash::HashMap;

use super::explosion::Slot;
use super::totals::Totals;
use super::{Amount, Explosion, Role, Total};
use crate::model::{Id, Measure, Number, Overflow};

impl Explosion<'_, '_> {
    /// For each stock. Every product made from it rounds up on its own, over all its revisions and occurrences, and
    /// so does any use of it as a component. What is made in turn is made in whole pieces, and needs stock for those.
    pub fn whole_pieces(&self, totals: &Totals) -> Result<HashMap<Slot, Number>, Overflow> {
        let mut pieces = HashMap::default();
        // By stock, what each product takes of it; and by slot, what rounding adds to the exact total.
        let mut cuts: HashMap<Slot, HashMap<Id, Total>> = HashMap::default();
        let mut surplus: HashMap<Slot, Total> = HashMap::default();
        for slot in self.all_top_down().take_while(|_| self.usage_filter.counting.stock) {
            let (member, mut more) = (&self.members[slot], surplus.remove(&slot).unwrap_or_default());
            if let Some(cuts) = cuts.remove(&slot) {
                let mut needed = totals.needed[slot].clone();
                needed.add_all(&more)?;
                let mut made = rounded(&needed, cuts.values(), &member.node.one())?;
                pieces.extend(made.clone().map(|(_, whole)| (slot, whole)));
                // What lies at the cut that `depth` makes needs nothing below it.
                if totals.opened(slot).parts() != totals.needed[slot].parts() {
                    let mut opened = totals.opened(slot).clone();
                    opened.add_all(&more)?;
                    made = rounded(&opened, [].into_iter(), &member.node.one())?;
                }
                if let Some((exact, whole)) = made.filter(|_| member.node.unit.counts_pieces()) {
                    more.add(Amount::Known(member.node.one().times(&whole.minus(&exact)?)?))?;
                }
            }
            for (line, hop) in self.steps_from(slot) {
                let child = hop.child();
                if !more.parts().is_empty() {
                    self.add_share(slot, &more, line, surplus.entry(child).or_default())?;
                }
                if line.role() == Role::Stock {
                    let made = self.usage_filter.graph.node(line.usages()[0].owner).product_id;
                    let cut = cuts.entry(child).or_default().entry(made).or_default();
                    [totals.opened(slot), &more]
                        .into_iter()
                        .try_for_each(|demand| self.add_share(slot, demand, line, cut))?;
                }
            }
        }
        Ok(pieces)
    }
}

/// How many of `piece` are `needed`, exactly and in whole ones, if that is known. `cuts` are among what is needed.
pub(super) fn rounded<'t>(
    needed: &Total,
    cuts: impl Iterator<Item = &'t Total>,
    piece: &Measure,
) -> Result<Option<(Number, Number)>, Overflow> {
    let amounts = needed.amounts();
    let total = amounts.iter().filter_map(Amount::known).find(|total| total.unit.converts_to(&piece.unit));
    let Some(exact) = total.map(|total| total.unit.convert(&total.value, &piece.unit)).transpose()?.flatten() else {
        return Ok(None);
    };
    let mut whole = exact.clone();
    for Measure { value, .. } in cuts.flat_map(Total::parts).filter_map(Amount::known) {
        whole = whole.plus(&value.ceiling()?.minus(value)?)?;
    }
    Ok(Some((exact, whole.ceiling()?)))
}
