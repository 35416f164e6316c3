//! What tells apart two parts of one value and footprint.

use std::collections::BTreeSet;

use super::columns::split_unit;
use super::fields::Field;
use super::header::meaning;
use super::words;
use crate::model::Properties;

/// The keys of such columns, besides those of a manufacturer's or a supplier's number.
pub const RATINGS: [&str; 6] = ["voltage", "tolerance", "power", "dielectric", "material", "length"];

/// Each with its value, however the table spelt them.
pub fn traits_of(properties: &Properties) -> BTreeSet<(&'static str, String)> {
    let as_trait = |(name, value): (&String, _)| {
        let key = words::key(split_unit(name).0);
        let number = meaning(name).filter(|(field, _)| matches!(field, Field::Mpn | Field::SupplierNumber));
        let kind = RATINGS.into_iter().find(|rating| key.contains(rating)).or(number.map(|(field, _)| field.name()))?;
        Some((kind, format!("{value}").split_whitespace().collect::<String>().to_lowercase()))
    };
    properties.iter().filter_map(as_trait).collect()
}
