//! `as_of` and `baseline`: which state of the database a request is about.

use serde::Deserialize;
use utoipa::ToSchema;

use super::values::Identifier;
use crate::model::Day;
use crate::service::problem::{Problem, Result};
use crate::store::Moment;

#[derive(Clone, Deserialize, ToSchema)]
pub struct PastParameters {
    /// As it was after this change number, at this time (2026-03-01T12:00:00Z), or at the end of this day in UTC.
    as_of: Option<AsOf>,
    /// As it was at the baseline of this name.
    baseline: Option<Identifier>,
}

impl PastParameters {
    pub fn moment(self) -> Result<Option<Moment>> {
        self.moment_behind("")
    }

    /// `prefix` is the one that the two parameters have.
    pub fn moment_behind(self, prefix: &str) -> Result<Option<Moment>> {
        match (self.as_of, self.baseline) {
            (Some(_), Some(_)) => Err(Problem::parameter(
                &format!("{prefix}as_of"),
                format!("and `{prefix}baseline` cannot both be given"),
            )),
            (Some(AsOf(moment)), None) => Ok(Some(moment)),
            (None, baseline) => Ok(baseline.map(|name| Moment::Baseline(name.into()))),
        }
    }
}

#[derive(Clone, Deserialize, ToSchema)]
#[serde(try_from = "Identifier")]
#[schema(value_type = String)]
struct AsOf(Moment);

impl TryFrom<Identifier> for AsOf {
    type Error = String;

    fn try_from(text: Identifier) -> Result<Self, String> {
        let text = String::from(text);
        // A plus that was not encoded arrives as a space.
        let text = match text.rsplit_once(' ').filter(|(before, _)| before.contains(':')) {
            Some((time, offset)) => format!("{time}+{offset}"),
            None => text,
        };
        let change = text.parse::<u64>().ok().and_then(|change| change.try_into().ok());
        let time = Day::try_from(text.clone()).map_or(text.clone(), |day| format!("{day}T23:59:59.999999Z"));
        let moment = change.map(Moment::Change).or_else(|| time.parse().ok().map(Moment::Time));
        moment.map(Self).ok_or_else(|| {
            format!("must be a change number, or a time with its zone such as 2026-03-01T12:00:00Z, not '{text}'")
        })
    }
}
