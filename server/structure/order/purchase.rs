//! From what is needed of one product to what is ordered, and what that costs.

use std::sync::LazyLock;

use smallvec::SmallVec;

use super::Bought;
use crate::model::{Id, Measure, Number, Offer, Overflow, PriceBreak};
use crate::structure::per_unit::Factor;
use crate::structure::{Amount, Node, Total};

/// Every amount is in the product's unit. `order` is the sum of the four before it.
pub struct Purchase<'g> {
    /// The definitions of the product that are needed. At least one.
    pub nodes: SmallVec<[&'g Node; 1]>,
    pub needed: Amount,
    pub scrap: Amount,
    pub setup: Amount,
    pub rounding: Amount,
    pub order: Amount,
    pub offer: Option<&'g (Id, Offer)>,
    pub price_break: Option<&'g PriceBreak>,
    pub cost: Amount,
    pub undecided: bool,
}

static NO_OFFER: LazyLock<Amount> = LazyLock::new(|| Amount::unknown("it has no offer".to_owned()));

fn in_own_unit(total: &Total, node: &Node) -> Result<Amount, Overflow> {
    if let [only @ Amount::Known(Measure { unit, .. })] = total.parts()
        && *unit == node.unit
    {
        return Ok(only.clone());
    }
    let (one, mut sum) = (Amount::Known(node.one()), Total::default());
    total.parts().iter().try_for_each(|part| sum.add(Factor::of(part, node)?.times(&one)?))?;
    sum.amounts().pop().map_or_else(|| one.times(&Number::ZERO), Ok)
}

/// The least that can be bought to cover `gross`, of which `cuts` are what each product takes as its stock.
fn to_order<'t>(
    gross: &Number,
    cuts: impl Iterator<Item = &'t Total>,
    node: &Node,
    offer: Option<&Offer>,
) -> Result<Number, Overflow> {
    let whole = |amount: Number| if node.unit.counts_pieces() { amount.ceiling() } else { Ok(amount) };
    let mut amount = gross.clone();
    for cut in cuts {
        if let Amount::Known(Measure { value, .. }) = in_own_unit(cut, node)? {
            amount = amount.plus(&whole(value.clone())?.minus(&value)?)?;
        }
    }
    amount = whole(amount)?.max(offer.and_then(|offer| offer.minimum.clone()).unwrap_or_default());
    if let Some(multiple) = offer.and_then(|offer| offer.multiple.as_ref()) {
        amount = amount.over(multiple)?.ceiling()?.times(multiple)?;
    }
    whole(amount)
}

impl<'g> Purchase<'g> {
    pub(super) fn of<'t>(
        Bought { nodes, working }: Bought<'g>,
        cuts: impl Iterator<Item = &'t Total>,
    ) -> Result<Self, Overflow> {
        let (node, offer) = (nodes[0], nodes[0].offers().first());
        let in_unit = |value| Amount::Known(Measure { value, unit: node.unit.clone() });
        let needed = in_own_unit(&working.needed, node)?;
        let (scrap, setup, gross, undecided) = match &working.extras {
            None => (in_unit(Number::ZERO), in_unit(Number::ZERO), needed.clone(), working.needed.undecided),
            Some(extras) => {
                let all = working.gross()?;
                (
                    in_own_unit(&extras.scrap, node)?,
                    in_own_unit(&extras.setup, node)?,
                    in_own_unit(&all, node)?,
                    all.undecided,
                )
            }
        };
        let (mut order, mut rounding, mut price_break) = (gross.clone(), None, None);
        let cost = match &gross {
            Amount::Unknown(unknown) => Amount::unknown(unknown.reason.clone()),
            Amount::Known(gross) => {
                let amount = to_order(&gross.value, cuts, node, offer.map(|(_, offer)| offer))?;
                let mut terms = [&needed, &scrap, &setup].into_iter().filter_map(Amount::known);
                let beyond = terms.try_fold(amount.clone(), |rest, term| rest.minus(&term.value))?;
                (order, rounding) = (in_unit(amount.clone()), Some(in_unit(beyond)));
                price_break = offer.and_then(|(_, offer)| offer.break_for(&amount));
                match (price_break, offer.map(|(_, offer)| offer.prices.first())) {
                    (Some(reached), _) => Amount::Known(reached.price.times(&amount)?),
                    (None, Some(Some(first))) => {
                        Amount::unknown(format!("its offer has no price below {} {}", first.from, node.unit))
                    }
                    (None, Some(None)) => Amount::unknown("its offer has no price".to_owned()),
                    (None, None) => NO_OFFER.clone(),
                }
            }
        };
        let rounding = rounding.unwrap_or_else(|| cost.clone());
        Ok(Self { nodes, needed, scrap, setup, rounding, order, offer, price_break, cost, undecided })
    }
}
