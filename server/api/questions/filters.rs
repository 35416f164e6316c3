//! The filters that resolve a structure, from a query.

use crate::api::Problem;
use crate::api::query::{Parameter, Query, Shape};
use crate::model::Day;
use crate::structure::Filters;

/// `prefix` tells the two sides of a comparison apart.
pub fn parameters(prefix: &str) -> Vec<Parameter> {
    let all = [
        (
            "configuration",
            Shape::Repeated,
            "A configuration item's number; repeat it for nested ones. A configurable item brings its features.",
        ),
        ("date", Shape::Text, "The day on which it is built, such as 2025-06-30."),
        (
            "serial",
            Shape::Keyed,
            "The serial number of the first configuration's product. `serial[ITEM]` gives another's.",
        ),
        ("lot", Shape::Keyed, "The lot, in the same way."),
        ("features", Shape::List, "The chosen features, comma-separated. All others are off."),
    ];
    all.into_iter()
        .map(|(name, shape, description)| Parameter::new(format!("{prefix}{name}"), shape, description))
        .collect()
}

/// A filter with `prefix` stands in place of the plain one.
pub fn parse(query: &Query, prefix: &str) -> Result<Filters, Problem> {
    let name = |plain: &str| {
        Some(format!("{prefix}{plain}")).filter(|name| query.has(name)).unwrap_or_else(|| plain.to_owned())
    };
    let values = |name: String| {
        let mut values = Vec::from_iter(query.identifier(&name)?.map(|value| (None, value)));
        for (key, _) in query.keyed(&name) {
            values
                .extend(query.identifier(&format!("{name}[{key}]"))?.map(|value| (Some(key.trim().to_owned()), value)));
        }
        Ok::<_, Problem>(values)
    };
    let (date, features) = (name("date"), name("features"));
    Ok(Filters {
        configurations: query.all(&name("configuration")).map(|number| number.trim().to_owned()).collect(),
        date: query
            .text(&date)
            .map(|day| {
                Day::try_from(day.trim().to_owned())
                    .map_err(|fault| Problem::parameter(&date, format!("is wrong: {fault}")))
            })
            .transpose()?,
        serials: values(name("serial"))?,
        lots: values(name("lot"))?,
        features: query.has(&features).then(|| query.list(&features).map(str::to_owned).collect()),
    })
}
