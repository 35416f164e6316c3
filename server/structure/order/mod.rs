//! What to buy for some builds. Each is an explosion that stops at what is bought; they are added up exactly, and
//! rounded only at the end.

mod purchase;
mod set_ups;

use foldhash::HashMap;

pub use self::purchase::Purchase;
use self::set_ups::SetUps;
use super::explosion::Slot;
use super::line::{Line, Used};
use super::stock::rounded;
use super::{Amount, Explosion, Extent, Node, NodeIx, Refusal, Role, Total, UsageFilter, Warnings};
use crate::model::{Id, MakeOrBuy, Number, Offer, Overflow};

/// Why so much of something is needed.
#[derive(Default, Clone)]
struct Working {
    /// As in a bill of materials.
    needed: Total,
    scrap: Total,
    /// With the scrap on it.
    setup: Total,
    /// For the whole pieces of a stock above it.
    surplus: Total,
}

impl Working {
    fn terms(&self) -> [&Total; 4] {
        [&self.needed, &self.scrap, &self.setup, &self.surplus]
    }

    fn terms_mut(&mut self) -> [&mut Total; 4] {
        [&mut self.needed, &mut self.scrap, &mut self.setup, &mut self.surplus]
    }

    fn add(&mut self, other: &Self) -> Result<(), Overflow> {
        self.terms_mut().into_iter().zip(other.terms()).try_for_each(|(sum, more)| sum.add_all(more))
    }

    fn gross(&self) -> Result<Total, Overflow> {
        let mut gross = Total::default();
        self.terms().into_iter().try_for_each(|term| gross.add_all(term))?;
        Ok(gross)
    }
}

/// A product to buy, over all its revisions.
struct Bought<'g> {
    nodes: Vec<&'g Node>,
    working: Working,
}

/// Stock that is made in turn.
struct Blank<'c, 'g> {
    ix: NodeIx,
    /// That of the last build that needs it.
    usage_filter: &'c UsageFilter<'g>,
    working: Working,
}

#[derive(Default)]
pub struct Basket<'c, 'g> {
    bought: Vec<Bought<'g>>,
    /// By product.
    positions: HashMap<Id, usize>,
    /// By the id of its definition.
    blanks: std::collections::BTreeMap<Id, Blank<'c, 'g>>,
    /// By the definition of a stock: what each product takes of it.
    cuts: HashMap<Id, HashMap<Id, Total>>,
    set_ups: SetUps,
    swapped_in: Vec<Used<'g>>,
    pub warnings: Warnings,
}

fn is_bought(node: &Node) -> bool {
    node.make_or_buy == MakeOrBuy::Bought
}

impl<'c, 'g> Basket<'c, 'g> {
    /// Of one of `root`.
    pub fn explode(usage_filter: &'c UsageFilter<'g>, root: NodeIx) -> Result<Explosion<'c, 'g>, Refusal> {
        let extent = Extent::levels(is_bought(usage_filter.graph.node(root)).then_some(0));
        Explosion::stopping_at(usage_filter, root, &Number::ONE, extent, is_bought)
    }

    /// Adds `count` of the root of an explosion from [`Self::explode`].
    pub fn add(&mut self, explosion: &Explosion<'c, 'g>, count: &Number) -> Result<(), Overflow> {
        let needed = Total::of(explosion.demand.times(count)?);
        let workings = self.spread(explosion, Working { needed, ..Working::default() })?;
        for (slot, (member, working)) in explosion.members.iter().zip(workings).enumerate() {
            // What is inside a bought part is the supplier's matter.
            if is_bought(member.node) {
                self.warnings.of_unknown(&working.needed);
            } else {
                explosion.warn_of_member(slot, &working.needed, &mut self.warnings);
                let (node, is_priced) = (member.node, |(_, offer): &(Id, Offer)| !offer.prices.is_empty());
                if slot > 0
                    && !member.is_leaf
                    && node.make_or_buy == MakeOrBuy::NotKnown
                    && node.offers().iter().any(is_priced)
                {
                    self.warnings.push("maybe_bought", || {
                        format!("{} has a price, but is not marked as bought, so its parts are ordered.", node.number)
                    });
                }
            }
            self.keep(explosion, slot, working)?;
        }
        if !explosion.usage_filter.counting.swaps.is_empty() {
            self.swapped_in.extend(explosion.lines().flat_map(|line| &line.usages).filter(|used| used.is_swapped_in));
        }
        Ok(())
    }

    /// By slot.
    fn spread(&mut self, explosion: &Explosion<'c, 'g>, of_root: Working) -> Result<Vec<Working>, Overflow> {
        let (graph, mut workings) = (explosion.usage_filter.graph, vec![Working::default(); explosion.members.len()]);
        workings[0] = of_root;
        for &slot in explosion.top_down.iter().filter(|slot| !explosion.members[**slot].lines.is_empty()) {
            let of_parent = std::mem::take(&mut workings[slot]);
            for line in &explosion.members[slot].lines {
                let sum = &mut workings[explosion.slot_of(line)];
                if line.role() != Role::Stock && line.usages.iter().all(|used| used.edge.allowance().is_none()) {
                    carry(explosion, slot, &of_parent, line, sum)?;
                    continue;
                }
                for used in &line.usages {
                    let share = self.share_of(explosion, slot, &of_parent, &Line::new(*used, graph)?)?;
                    if used.role == Role::Stock {
                        let (stock, made) = (graph.node(line.child()).id, graph.node(used.owner).product_id);
                        self.cuts.entry(stock).or_default().entry(made).or_default().add_all(&share.gross()?)?;
                    }
                    sum.add(&share)?;
                }
            }
            workings[slot] = of_parent;
        }
        Ok(workings)
    }

    /// What the one usage of `line` needs, with its scrap and its set-up.
    fn share_of(
        &mut self,
        explosion: &Explosion<'c, 'g>,
        parent: Slot,
        of_parent: &Working,
        line: &Line<'g>,
    ) -> Result<Working, Overflow> {
        let (mut share, edge) = (Working::default(), line.usages[0].edge);
        carry(explosion, parent, of_parent, line, &mut share)?;
        let Some(allowance) = edge.allowance() else { return Ok(share) };
        if let Some(scrap) = &allowance.scrap {
            let [of_needed, of_scrap, of_setup, of_surplus] = share.terms().map(|term| term.times(scrap));
            [of_needed?, of_scrap?].iter().try_for_each(|lost| share.scrap.add_all(lost))?;
            share.setup.add_all(&of_setup?)?;
            share.surplus.add_all(&of_surplus?)?;
        }
        let graph = explosion.usage_filter.graph;
        if let Some(setup) = allowance.setup.as_ref().filter(|setup| self.set_ups.is_new(&line.usages[0], setup, graph))
        {
            share.setup.add(Amount::Known(setup.clone()))?;
        }
        Ok(share)
    }

    fn keep(&mut self, explosion: &Explosion<'c, 'g>, slot: Slot, working: Working) -> Result<(), Overflow> {
        let (member, node) = (&explosion.members[slot], explosion.members[slot].node);
        if is_bought(node) || (member.is_leaf && !explosion.is_emptied(slot)) {
            let Some(&position) = self.positions.get(&node.product_id) else {
                self.positions.insert(node.product_id, self.bought.len());
                self.bought.push(Bought { nodes: vec![node], working });
                return Ok(());
            };
            let bought = &mut self.bought[position];
            bought.nodes.extend(bought.nodes.iter().all(|known| known.id != node.id).then_some(node));
            return bought.working.add(&working);
        }
        if self.cuts.contains_key(&node.id) && node.unit.counts_pieces() {
            let blank = Blank { ix: member.ix, usage_filter: explosion.usage_filter, working: Working::default() };
            let blank = self.blanks.entry(node.id).or_insert(blank);
            blank.usage_filter = explosion.usage_filter;
            blank.working.add(&working)?;
        }
        Ok(())
    }

    /// Each blank is made in whole pieces. What that adds may fill up those of a blank below, so it goes round until
    /// nothing changes, which takes as many rounds as blanks lie in one another.
    fn round_blanks(&mut self) -> Result<(), Refusal> {
        let (mut added, mut is_settled) = (HashMap::<Id, Number>::default(), false);
        while !std::mem::replace(&mut is_settled, true) {
            for id in self.blanks.keys().copied().collect::<Vec<_>>() {
                let Blank { ix, usage_filter, working } = &self.blanks[&id];
                let (ix, usage_filter) = (*ix, *usage_filter);
                let one = usage_filter.graph.node(ix).one();
                let Some((exact, whole)) = rounded(&working.gross()?, self.cuts[&id].values(), &one)? else { continue };
                let extra = whole.minus(&exact)?;
                let more = extra.minus(&added.insert(id, extra.clone()).unwrap_or_default())?;
                if more != Number::ZERO {
                    is_settled = false;
                    let explosion = Self::explode(usage_filter, ix)?;
                    let surplus = Total::of(Amount::Known(one.times(&more)?));
                    let workings = self.spread(&explosion, Working { surplus, ..Working::default() })?;
                    workings
                        .into_iter()
                        .enumerate()
                        .skip(1)
                        .try_for_each(|(slot, working)| self.keep(&explosion, slot, working))?;
                }
            }
        }
        Ok(())
    }

    /// A line for each product, in the order in which they were met. `usage_filter` is that of any of the builds.
    pub fn purchases(&mut self, usage_filter: &UsageFilter<'g>) -> Result<Vec<Purchase<'g>>, Refusal> {
        usage_filter.check_swaps(self.swapped_in.iter().copied())?;
        self.round_blanks()?;
        let purchase = |bought: Bought<'g>| {
            let mut cuts: HashMap<Id, Total> = HashMap::default();
            for (made, cut) in bought.nodes.iter().filter_map(|node| self.cuts.get(&node.id)).flatten() {
                cuts.entry(*made).or_default().add_all(cut)?;
            }
            Purchase::of(bought, cuts.values())
        };
        Ok(std::mem::take(&mut self.bought).into_iter().map(purchase).collect::<Result<_, _>>()?)
    }
}

fn carry(
    explosion: &Explosion<'_, '_>,
    parent: Slot,
    of_parent: &Working,
    line: &Line<'_>,
    sum: &mut Working,
) -> Result<(), Overflow> {
    let mut terms = of_parent.terms().into_iter().zip(sum.terms_mut()).filter(|(demand, _)| !demand.parts().is_empty());
    terms.try_for_each(|(demand, sum)| explosion.add_share(parent, demand, line, sum))
}
