//! Amounts that may be unknown, and their sums.

use std::sync::Arc;

use serde::Serialize;
use smallvec::SmallVec;
use utoipa::ToSchema;

use crate::model::{Measure, Number, Overflow, Quantity, Unit};

#[derive(Debug, Clone, PartialEq, Serialize, ToSchema)]
#[serde(untagged)]
pub enum Amount {
    Known(Measure),
    Unknown(#[schema(inline)] Arc<Unknown>),
}

/// An amount that is not known. It has no `value`, so that nobody can take it for a number.
#[derive(Debug, Clone, Default, PartialEq, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(examples(json!({"text": "as required", "unknown": "GLUE is used \"as required\" in FRAME"})))]
pub struct Unknown {
    /// A descriptive quantity.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
    /// Why there is no total.
    #[serde(rename = "unknown", skip_serializing_if = "String::is_empty")]
    #[schema(required = false)]
    pub reason: String,
    /// The part of a sum that is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at_least: Option<Measure>,
    /// What it would be measured in.
    #[serde(skip)]
    pub unit: Option<Unit>,
}

impl Amount {
    /// No quantity means one each.
    pub fn of(quantity: Option<&Quantity>) -> Self {
        match quantity {
            None => Self::Known(Measure::ONE_EACH),
            Some(Quantity::Measured(measure)) => Self::Known(measure.clone()),
            Some(Quantity::Described { text }) => {
                Self::Unknown(Arc::new(Unknown { text: Some(text.clone()), ..Unknown::default() }))
            }
        }
    }

    pub fn of_pieces(count: i64) -> Self {
        Self::Known(Measure::each(Number::whole(count)))
    }

    pub fn unknown(reason: String) -> Self {
        Self::Unknown(Arc::new(Unknown { reason, ..Unknown::default() }))
    }

    pub fn known(&self) -> Option<&Measure> {
        match self {
            Self::Known(measure) => Some(measure),
            Self::Unknown(_) => None,
        }
    }

    /// If it is a whole number of pieces.
    pub fn pieces(&self) -> Option<i64> {
        self.known().filter(|measure| measure.unit == Unit::EACH)?.value.as_whole()
    }

    pub fn times(&self, factor: &Number) -> Result<Self, Overflow> {
        match self {
            Self::Known(measure) => measure.times(factor).map(Self::Known),
            Self::Unknown(_) => Ok(self.clone()),
        }
    }

    /// This amount, taken an unknown number of times.
    pub fn times_unknown(&self, reason: &str) -> Self {
        let (text, unit) = match self {
            Self::Known(measure) => (None, Some(measure.unit.clone())),
            Self::Unknown(unknown) => (unknown.text.clone(), unknown.unit.clone()),
        };
        Self::Unknown(Arc::new(Unknown { text, unit, reason: reason.to_owned(), at_least: None }))
    }

    /// The sum, if the two are of one dimension or are the same words.
    pub fn plus(&self, other: &Self) -> Result<Option<Self>, Overflow> {
        match (self, other) {
            (Self::Known(first), Self::Known(second)) => Ok(first.plus(second)?.map(Self::Known)),
            _ => Ok((self == other).then(|| self.clone())),
        }
    }
}

/// Each further term is held against all before it. [`Overflow`] names this figure.
const MAX_UNLIKE_TERMS: usize = 200;

/// A sum, kept apart by dimension and by whether it is known.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Total {
    parts: SmallVec<[Amount; 1]>,
    /// Whether any of it rests on an undecided usage.
    pub undecided: bool,
}

fn same_dimension(first: Option<&Unit>, second: Option<&Unit>) -> bool {
    match (first, second) {
        (Some(first), Some(second)) => first.converts_to(second),
        _ => first == second,
    }
}

impl Total {
    pub fn of(amount: Amount) -> Self {
        Self { parts: [amount].into(), undecided: false }
    }

    pub fn add(&mut self, amount: Amount) -> Result<(), Overflow> {
        if let ([Amount::Known(sum)], Amount::Known(more)) = (&mut self.parts[..], &amount)
            && sum.unit == more.unit
        {
            sum.value = sum.value.plus(&more.value)?;
            return Ok(());
        }
        for part in &mut self.parts {
            match (&mut *part, &amount) {
                (Amount::Known(sum), Amount::Known(more)) => {
                    if let Some(new_sum) = sum.plus(more)? {
                        *sum = new_sum;
                        return Ok(());
                    }
                }
                (Amount::Unknown(first), Amount::Unknown(second))
                    if same_dimension(first.unit.as_ref(), second.unit.as_ref()) =>
                {
                    return Ok(());
                }
                _ => {}
            }
        }
        if self.parts.len() == MAX_UNLIKE_TERMS {
            return Err(Overflow);
        }
        self.parts.push(amount);
        Ok(())
    }

    /// Adds an amount of which not even the dimension is known. Only the first such one needs its reason.
    pub fn add_unknown(&mut self, reason: impl FnOnce() -> String) -> Result<(), Overflow> {
        let has_one = self.parts.iter().any(|part| matches!(part, Amount::Unknown(unknown) if unknown.unit.is_none()));
        if has_one { Ok(()) } else { self.add(Amount::unknown(reason())) }
    }

    pub fn add_all(&mut self, other: &Self) -> Result<(), Overflow> {
        self.undecided |= other.undecided;
        other.parts.iter().try_for_each(|part| self.add(part.clone()))
    }

    pub fn times(&self, factor: &Number) -> Result<Self, Overflow> {
        let parts = self.parts.iter().map(|part| part.times(factor)).collect::<Result<_, _>>()?;
        Ok(Self { parts, undecided: self.undecided })
    }

    /// Makes it the larger of the two, in each dimension.
    pub fn raise_to(&mut self, other: &Self) -> Result<(), Overflow> {
        self.undecided |= other.undecided;
        for part in &other.parts {
            let own = part.known().and_then(|more| {
                Some((more, self.parts.iter().filter_map(Amount::known).find(|own| own.unit.converts_to(&more.unit))?))
            });
            match own {
                None => self.add(part.clone())?,
                Some((more, own)) => {
                    let excess =
                        more.plus(&own.times(&Number::whole(-1))?)?.filter(|excess| excess.value.is_positive());
                    excess.map_or(Ok(()), |excess| self.add(Amount::Known(excess)))?;
                }
            }
        }
        Ok(())
    }

    /// If it is a whole number of pieces.
    pub fn pieces(&self) -> Option<i64> {
        if let [only] = &self.parts[..] { only.pieces() } else { None }
    }

    /// The terms of the sum, for further arithmetic.
    pub fn parts(&self) -> &[Amount] {
        &self.parts
    }

    /// How many [`Self::amounts`] it has.
    #[inline]
    pub fn amount_count(&self) -> usize {
        if self.parts.len() < 2 { self.parts.len() } else { self.amounts().len() }
    }

    /// One of [`Self::amounts`].
    #[inline]
    pub fn amount(&self, position: usize) -> Amount {
        if let [only] = &self.parts[..] { only.clone() } else { self.amounts().swap_remove(position) }
    }

    /// The sum as it is shown, one amount a dimension. A known part beside an unknown one is only a lower bound.
    pub fn amounts(&self) -> SmallVec<[Amount; 1]> {
        if let [only] = &self.parts[..] {
            return [only.clone()].into();
        }
        let unknowns: SmallVec<[&Unknown; 1]> = self
            .parts
            .iter()
            .filter_map(|part| if let Amount::Unknown(unknown) = part { Some(&**unknown) } else { None })
            .collect();
        let affects =
            |unknown: &Unknown, known: &Measure| unknown.unit.as_ref().is_none_or(|unit| unit.converts_to(&known.unit));
        let shown = |part: &Amount| match part {
            Amount::Known(known) => Some(match unknowns.iter().find(|unknown| affects(unknown, known)) {
                Some(&unknown) => {
                    Amount::Unknown(Arc::new(Unknown { at_least: Some(known.clone()), ..unknown.clone() }))
                }
                None => part.clone(),
            }),
            Amount::Unknown(unknown) => {
                let is_shown_already = self.parts.iter().filter_map(Amount::known).any(|known| affects(unknown, known));
                (!is_shown_already).then(|| part.clone())
            }
        };
        self.parts.iter().filter_map(shown).collect()
    }
}
