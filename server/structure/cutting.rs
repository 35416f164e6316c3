//! How many pieces of stock cover a demand when each is cut as a make-from group says.

use super::{Node, Refusal};
use crate::model::{Measure, Number, Quantity};

pub struct Cut<'g> {
    pub product: &'g Node,
    pub per_piece: Measure,
    pub demand: Measure,
    pub made: Measure,
    pub left_over: Measure,
}

pub struct Cutting<'g> {
    pub pieces: Number,
    pub cuts: Vec<Cut<'g>>,
}

/// `members` are the products made, each with its yield; `demand_for` gives the amounts wanted of one.
pub fn plan_cutting<'g>(
    members: impl Iterator<Item = (&'g Node, Option<&'g Quantity>)>,
    demand_for: impl Fn(&Node) -> Result<Vec<Measure>, Refusal>,
) -> Result<Cutting<'g>, Refusal> {
    let in_unit_of = |measure: &Measure, target: &Measure, product: &Node| {
        product.convert(measure, &target.unit)?.ok_or_else(|| Refusal::Invalid {
            code: "unit_mismatch",
            message: format!("{measure} of {} cannot be compared with its yield of {target}.", product.number),
        })
    };
    // Two members may make the same product.
    let mut yields: Vec<(&Node, Measure)> = Vec::new();
    for (product, quantity) in members {
        let yielded = quantity.and_then(Quantity::measure).ok_or_else(|| Refusal::Invalid {
            code: "unknown_yield",
            message: format!("The yield of {} is not a number.", product.number),
        })?;
        match yields.iter_mut().find(|(other, _)| other.id == product.id) {
            Some((_, sum)) => sum.value = sum.value.plus(&in_unit_of(yielded, sum, product)?)?,
            None => yields.push((product, yielded.clone())),
        }
    }

    let mut pieces = Number::ZERO;
    let mut demands = Vec::new();
    for (product, per_piece) in &yields {
        let mut demand = Number::ZERO;
        for part in demand_for(product)? {
            demand = demand.plus(&in_unit_of(&part, per_piece, product)?)?;
        }
        pieces = pieces.max(demand.over(&per_piece.value)?.ceiling()?);
        demands.push(demand);
    }
    let mut cuts = Vec::new();
    for ((product, per_piece), demand) in yields.into_iter().zip(demands) {
        let made = per_piece.times(&pieces)?;
        let measure = |value| Measure { value, unit: per_piece.unit.clone() };
        let (left_over, demand) = (measure(made.value.minus(&demand)?), measure(demand));
        cuts.push(Cut { product, per_piece, demand, made, left_over });
    }
    Ok(Cutting { pieces, cuts })
}
