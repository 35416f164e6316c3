//! What to buy for some builds. Each is an explosion that stops at what is bought; they are added up exactly, and
//! rounded only at the end.

mod purchase;
mod set_ups;

use foldhash::HashMap;
use smallvec::{SmallVec, smallvec};

pub use self::purchase::Purchase;
use self::set_ups::SetUps;
use super::explosion::Slot;
use super::line::{Line, Used};
use super::stock::rounded;
use super::{Amount, Explosion, Extent, Fetch, Node, NodeIx, Refusal, Role, Total, UsageFilter, Warnings, fetch_ahead};
use crate::model::{Id, MakeOrBuy, Number, Offer, Overflow};

/// Why so much of something is needed.
#[derive(Default, Clone)]
struct Working {
    /// As in a bill of materials.
    needed: Total,
    /// None for most.
    extras: Option<Box<Extras>>,
}

/// What an order needs beyond that.
#[derive(Default, Clone)]
struct Extras {
    scrap: Total,
    /// With the scrap on it.
    setup: Total,
    /// For the whole pieces of a stock above it.
    surplus: Total,
}

impl Extras {
    fn terms(&self) -> [&Total; 3] {
        [&self.scrap, &self.setup, &self.surplus]
    }

    fn terms_mut(&mut self) -> [&mut Total; 3] {
        [&mut self.scrap, &mut self.setup, &mut self.surplus]
    }

    fn add(&mut self, other: &Self) -> Result<(), Overflow> {
        self.terms_mut().into_iter().zip(other.terms()).try_for_each(|(sum, more)| sum.add_all(more))
    }
}

impl Working {
    fn add(&mut self, other: &Self) -> Result<(), Overflow> {
        self.needed.add_all(&other.needed)?;
        other.extras.iter().try_for_each(|more| self.extras.get_or_insert_default().add(more))
    }

    fn gross(&self) -> Result<Total, Overflow> {
        let mut gross = self.needed.clone();
        self.extras.iter().flat_map(|extras| extras.terms()).try_for_each(|term| gross.add_all(term))?;
        Ok(gross)
    }
}

/// A product to buy, over all its revisions.
struct Bought<'g> {
    nodes: SmallVec<[&'g Node; 1]>,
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
        let workings = self.spread(explosion, Working { needed, extras: None })?;
        self.positions.reserve(explosion.members.len().saturating_sub(self.positions.len()));
        self.bought.reserve(explosion.members.len().saturating_sub(self.bought.len()));
        for (slot, (member, working)) in explosion.members.iter().zip(workings).enumerate() {
            fetch_ahead(Fetch::Fields, &explosion.members, slot, |next| Some(next.node));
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
            self.swapped_in.extend(explosion.lines().flat_map(Line::usages).filter(|used| used.is_swapped_in));
        }
        Ok(())
    }

    /// By slot.
    fn spread(
        &mut self,
        explosion: &Explosion<'c, 'g>,
        of_root: Working,
    ) -> Result<impl Iterator<Item = Working> + use<>, Overflow> {
        let (graph, needed) = (explosion.usage_filter.graph, explosion.needed_for(of_root.needed)?);
        let mut extras = vec![None; needed.len()];
        extras[0] = of_root.extras;
        for &slot in &explosion.top_down {
            let of_parent = Working { needed: needed[slot].clone(), extras: extras[slot].take() };
            for (line, hop) in explosion.steps_from(slot) {
                let child = hop.child();
                let has_no_allowance = || line.usages().iter().all(|used| used.edge.allowance().is_none());
                if hop.pieces().is_some()
                    || line.pieces().is_some()
                    || (line.role() != Role::Stock && has_no_allowance())
                {
                    if let Some(of_parent) = &of_parent.extras {
                        carry(explosion, slot, of_parent, line, extras[child].get_or_insert_default())?;
                    }
                    continue;
                }
                for used in line.usages() {
                    let share = self.share_of(explosion, slot, &of_parent, &Line::new(*used, graph)?)?;
                    if used.role == Role::Stock {
                        let (stock, made) = (graph.node(line.child()).id, graph.node(used.owner).product_id);
                        self.cuts.entry(stock).or_default().entry(made).or_default().add_all(&share.gross()?)?;
                    }
                    share.extras.iter().try_for_each(|more| extras[child].get_or_insert_default().add(more))?;
                }
            }
            extras[slot] = of_parent.extras;
        }
        Ok(needed.into_iter().zip(extras).map(|(needed, extras)| Working { needed, extras }))
    }

    /// What the one usage of `line` needs, with its scrap and its set-up.
    fn share_of(
        &mut self,
        explosion: &Explosion<'c, 'g>,
        parent: Slot,
        of_parent: &Working,
        line: &Line<'g>,
    ) -> Result<Working, Overflow> {
        let (mut needed, mut share, used) = (Total::default(), Box::<Extras>::default(), &line.usages()[0]);
        explosion.add_share(parent, &of_parent.needed, line, &mut needed)?;
        of_parent.extras.iter().try_for_each(|extras| carry(explosion, parent, extras, line, &mut share))?;
        let (graph, allowance) = (explosion.usage_filter.graph, used.edge.allowance());
        if let Some(scrap) = allowance.and_then(|allowance| allowance.scrap.as_ref()) {
            let [of_scrap, of_setup, of_surplus] = share.terms().map(|term| term.times(scrap));
            [needed.times(scrap)?, of_scrap?].iter().try_for_each(|lost| share.scrap.add_all(lost))?;
            share.setup.add_all(&of_setup?)?;
            share.surplus.add_all(&of_surplus?)?;
        }
        let setup = allowance.and_then(|allowance| allowance.setup.as_ref());
        if let Some(setup) = setup.filter(|setup| self.set_ups.is_new(used, setup, graph)) {
            share.setup.add(Amount::Known(setup.clone()))?;
        }
        Ok(Working { needed, extras: Some(share) })
    }

    fn keep(&mut self, explosion: &Explosion<'c, 'g>, slot: Slot, working: Working) -> Result<(), Overflow> {
        let (member, node) = (&explosion.members[slot], explosion.members[slot].node);
        if is_bought(node) || (member.is_leaf && !explosion.is_emptied(slot)) {
            let position = *self.positions.entry(node.product_id).or_insert(self.bought.len());
            let Some(bought) = self.bought.get_mut(position) else {
                self.bought.push(Bought { nodes: smallvec![node], working });
                return Ok(());
            };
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
                    let extras = Some(Box::new(Extras { surplus, ..Extras::default() }));
                    self.spread(&explosion, Working { extras, ..Working::default() })?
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
        let mut purchases = Vec::with_capacity(self.bought.len());
        let nodes: Vec<_> = self.bought.iter().map(|bought| bought.nodes[0]).collect();
        for bought in std::mem::take(&mut self.bought) {
            fetch_ahead(Fetch::Offers, &nodes, purchases.len(), |next| Some(next));
            let mut cuts: HashMap<Id, Total> = HashMap::default();
            for (made, cut) in bought.nodes.iter().filter_map(|node| self.cuts.get(&node.id)).flatten() {
                cuts.entry(*made).or_default().add_all(cut)?;
            }
            purchases.push(Purchase::of(bought, cuts.values())?);
        }
        Ok(purchases)
    }
}

fn carry(
    explosion: &Explosion<'_, '_>,
    parent: Slot,
    of_parent: &Extras,
    line: &Line<'_>,
    sum: &mut Extras,
) -> Result<(), Overflow> {
    let mut terms = of_parent.terms().into_iter().zip(sum.terms_mut()).filter(|(demand, _)| !demand.parts().is_empty());
    terms.try_for_each(|(demand, sum)| explosion.add_share(parent, demand, line, sum))
}
