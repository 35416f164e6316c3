//! `as_of` and `baseline`: which state of the database a request is about.

use super::Problem;
use super::query::{Parameter, Query, Shape};
use crate::model::Day;
use crate::store::Moment;

/// `prefix` tells the two sides of a comparison apart.
pub fn parameters(prefix: &str) -> [Parameter; 2] {
    [
        Parameter::new(
            format!("{prefix}as_of"),
            Shape::Text,
            "As it was after this change number, at this time (2026-03-01T12:00:00Z), or at the end of this day in UTC.",
        ),
        Parameter::new(format!("{prefix}baseline"), Shape::Text, "As it was at the baseline of this name."),
    ]
}

/// One with `prefix` stands in place of the plain one.
pub fn moment(query: &Query, prefix: &str) -> Result<Option<Moment>, Problem> {
    let (as_of, baseline) = (format!("{prefix}as_of"), format!("{prefix}baseline"));
    let parse = |text: String| {
        // A plus that was not encoded arrives as a space.
        let text = text
            .rsplit_once(' ')
            .filter(|(before, _)| before.contains(':'))
            .map_or(text.clone(), |(time, offset)| format!("{time}+{offset}"));
        let time = Day::try_from(text.clone()).map_or(text.clone(), |day| format!("{day}T23:59:59.999999Z"));
        let moment = text
            .parse::<u64>()
            .ok()
            .and_then(|change| change.try_into().ok())
            .map(Moment::Change)
            .or_else(|| time.parse().ok().map(Moment::Time));
        moment.ok_or_else(|| {
            Problem::parameter(
                &as_of,
                format!("must be a change number, or a time with its zone such as 2026-03-01T12:00:00Z, not '{text}'"),
            )
        })
    };
    match (query.identifier(&as_of)?, query.identifier(&baseline)?) {
        (Some(_), Some(_)) => Err(Problem::parameter(&as_of, format!("and `{baseline}` cannot both be given"))),
        (Some(text), None) => parse(text).map(Some),
        (None, Some(name)) => Ok(Some(Moment::Baseline(name))),
        (None, None) if prefix.is_empty() => Ok(None),
        (None, None) => moment(query, ""),
    }
}
