//! The total of a property over a structure. A missing value is never a zero.

use serde::Deserialize;

use super::explosion::Slot;
use super::line::Line;
use super::per_unit::{Factor, PerUnit};
use super::{Amount, Explosion, Extent, Fetch, Node, NodeIx, Refusal, Total, UsageFilter, Warnings, fetch_ahead};
use crate::model::{Measure, Number, Overflow, Property, Quantity, Unit};

/// How an assembly's own value combines with its children's.
#[derive(Debug, Clone, Copy, Default, PartialEq, Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum OwnValue {
    /// It stands for the whole assembly, as a weighed mass or a purchase price does.
    #[default]
    Replace,
    /// It comes on top of the children's, as labour does.
    Add,
    /// Only the values of leaves count.
    Ignore,
}

pub struct Rollup<'c, 'g> {
    pub explosion: Explosion<'c, 'g>,
    pub total: Total,
    /// The root's own value, for all that is built.
    pub own: Option<Amount>,
    /// For each line of the root: how much of the child, and its share.
    pub shares: Vec<(Amount, Total)>,
    /// The leaves that lack the property, with how much of each is needed.
    pub missing: Vec<(Slot, Total)>,
    pub warnings: Warnings,
}

fn stated<'n>(node: &'n Node, name: &str) -> Option<&'n Measure> {
    match node.property(name)? {
        Property::Quantity(Quantity::Measured(measure)) => Some(measure),
        _ => None,
    }
}

/// The value of `demand` of a part. A rate such as `EUR/kg` is per its own unit, all else per one of the product.
fn value_of(value: &Measure, demand: &Amount, node: &Node) -> Result<Amount, Overflow> {
    let (Some((unit, per)), Amount::Known(measure)) = (value.unit.as_rate(), demand) else {
        let unit = value.unit.as_rate().map_or_else(|| value.unit.clone(), |(unit, _)| unit);
        return Factor::of(demand, node)?.times(&Amount::Known(Measure { value: value.value.clone(), unit }));
    };
    let per_unit = Amount::Known(Measure { value: value.value.clone(), unit });
    match node.convert(measure, &per)? {
        Some(factor) => per_unit.times(&factor),
        None => {
            Ok(per_unit
                .times_unknown(&format!("{} is used in {}, but its value is per {per}", node.number, measure.unit)))
        }
    }
}

fn of_one_piece(value: &Measure, node: &Node) -> Option<Measure> {
    if node.unit == Unit::EACH && value.unit.dimension().is_some() {
        return Some(value.clone());
    }
    value_of(value, &Amount::of_pieces(1), node).ok()?.known().cloned()
}

pub fn rollup<'c, 'g>(
    usage_filter: &'c UsageFilter<'g>,
    root: NodeIx,
    build: &Number,
    property: &str,
    own_value: OwnValue,
) -> Result<Rollup<'c, 'g>, Refusal> {
    if !usage_filter.counting.swaps.is_empty() {
        Explosion::new(usage_filter, root, build, Extent::default())?;
    }
    let replaces = |node: &Node| own_value == OwnValue::Replace && stated(node, property).is_some();
    let explosion = Explosion::stopping_at(usage_filter, root, build, Extent::default(), replaces)?;
    let members = &explosion.members;
    let is_part = |slot: Slot| members[slot].is_leaf && !explosion.is_emptied(slot);
    let own_of =
        |slot: Slot| stated(members[slot].node, property).filter(|_| own_value != OwnValue::Ignore || is_part(slot));
    // What most lines come to, without a trip to the graph for each.
    let (mut lacking, mut piece_values) = (Vec::with_capacity(members.len()), Vec::with_capacity(members.len()));
    for (slot, member) in members.iter().enumerate() {
        fetch_ahead(Fetch::Properties, members, slot, |next| Some(next.node));
        let value = own_of(slot);
        lacking.push(value.is_none() && is_part(slot));
        piece_values.push(value.filter(|_| !member.has_lines()).and_then(|value| of_one_piece(value, member.node)));
    }
    let lacks = |slot: Slot| lacking[slot];

    // What `demand` of a definition is worth, given the worth of the children of one of each.
    let worth = |slot: Slot, demand: &Amount, children: &PerUnit<Total>, sum: &mut Total| {
        if lacks(slot) {
            return sum.add_unknown(|| format!("{} has no numeric `{property}`", members[slot].node.number));
        }
        let node = members[slot].node;
        own_of(slot).into_iter().try_for_each(|value| sum.add(value_of(value, demand, node)?))?;
        if !members[slot].has_lines() || replaces(node) {
            return Ok(());
        }
        let (of_one, factor) = children.for_demand(slot, node, demand)?;
        sum.undecided |= of_one.undecided;
        of_one.parts().iter().try_for_each(|part| sum.add(factor.times(part)?))
    };
    let add_line = |parent: &Node, demand: &Amount, line: &Line<'_>, children: &PerUnit<Total>, sum: &mut Total| {
        let needed = line.needed_for(demand, parent, usage_filter.graph)?;
        sum.undecided |= line.undecided();
        worth(explosion.slot_of(line), &needed, children, sum).map(|()| needed)
    };
    let mut children = PerUnit::new(members.len());
    for (line, hop) in explosion.top_down.iter().flat_map(|slot| explosion.steps_from(*slot)) {
        if hop.pieces().is_none() && members[hop.child()].has_lines() {
            children.expect(hop.child(), line, || members[hop.child()].node);
        }
    }
    let bottom_up: Vec<Slot> = explosion.top_down.iter().rev().copied().collect();
    for (position, &slot) in bottom_up.iter().enumerate() {
        fetch_ahead(Fetch::Fields, &bottom_up, position, |next| Some(members[*next].node));
        let node = members[slot].node;
        children.work_out(slot, node, |children, one| {
            let (mut sum, is_one_of_it) = (Total::default(), one.known().is_some_and(|one| one.unit == node.unit));
            // In a loop of its own, for the reason that `fetching` gives.
            let valued = explosion
                .steps_from(slot)
                .filter(|(_, hop)| !lacks(hop.child()) && piece_values[hop.child()].is_some());
            std::hint::black_box(valued.count());
            for (line, hop) in explosion.steps_from(slot) {
                let child = hop.child();
                sum.undecided |= hop.pieces().is_none() && line.undecided();
                let value = if lacks(child) { None } else { piece_values[child].as_ref() };
                match (hop.pieces().or_else(|| line.pieces()).filter(|_| is_one_of_it), value) {
                    (Some(pieces), Some(value)) => sum.add(Amount::Known(value.times(&Number::whole(pieces))?))?,
                    (Some(pieces), None) => worth(child, &Amount::of_pieces(pieces), children, &mut sum)?,
                    (None, _) => _ = add_line(node, one, line, children, &mut sum)?,
                }
            }
            Ok(sum)
        })?;
    }

    let mut shares = Vec::new();
    for line in explosion.lines_of(0) {
        let mut share = Total::default();
        shares.push((add_line(members[0].node, &explosion.demand, line, &children, &mut share)?, share));
    }
    let mut total = Total::default();
    worth(0, &explosion.demand, &children, &mut total)?;
    let own = own_of(0).map(|value| value_of(value, &explosion.demand, members[0].node)).transpose()?;

    let needed = explosion.totals()?.needed;
    let mut warnings = explosion.warnings(&needed);
    for node in (0..members.len())
        .filter(|slot| !is_part(*slot) && replaces(members[*slot].node))
        .map(|slot| members[slot].node)
    {
        warnings.push("own_value", || {
            format!("{} states its own `{property}`, which stands in place of its children's.", node.number)
        });
    }
    let mut missing = Vec::with_capacity(lacking.iter().filter(|lacks| **lacks).count());
    missing.extend(needed.into_iter().enumerate().filter(|(slot, _)| lacks(*slot)));
    Ok(Rollup { explosion, total, own, shares, missing, warnings })
}

/// A sum as one amount, in `unit` if one is asked for. Several dimensions, two currencies say, have no one total.
pub fn as_one_amount(total: &Total, unit: Option<&Unit>) -> Result<Amount, Overflow> {
    let converted = |measure: &Measure| -> Result<Option<Measure>, Overflow> {
        let unit = unit.unwrap_or(&measure.unit);
        Ok(measure.unit.convert(&measure.value, unit)?.map(|value| Measure { value, unit: unit.clone() }))
    };
    let known: Vec<_> = total.parts().iter().filter_map(Amount::known).collect();
    let mut single = Total::default();
    match (known.as_slice(), known.first().map(|measure| converted(measure)).transpose()?) {
        // Nothing counts: all below is filtered out.
        ([], _) if total.parts().is_empty() => {
            return Ok(Amount::Known(Measure { value: Number::ZERO, unit: unit.cloned().unwrap_or_default() }));
        }
        ([], _) => {}
        ([_], Some(Some(measure))) => single.add(Amount::Known(measure))?,
        _ => {
            let terms: Vec<_> = known.iter().map(ToString::to_string).collect();
            let target = unit.map_or_else(|| "one unit".to_owned(), ToString::to_string);
            return Ok(Amount::unknown(format!("{} cannot be given in {target}", terms.join(" + "))));
        }
    }
    if let Some(Amount::Unknown(unknown)) = total.parts().iter().find(|part| part.known().is_none()) {
        single.add(Amount::unknown(unknown.reason.clone()))?;
    }
    Ok(single.amounts().swap_remove(0))
}
