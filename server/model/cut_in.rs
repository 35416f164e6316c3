//! From when on a version is built.

use std::fmt;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Day, Field, Visit};

/// The first day, the first serial number, or both. The serial is that of the version's own product.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct CutIn {
    #[schema(inline)]
    pub date: Option<Day>,
    pub serial: Option<String>,
}

impl CutIn {
    /// It is an object in JSON and two columns in SQL. One with neither part is none.
    pub(super) fn fields(cut_in: &mut Option<Self>, visit: &mut Visit<'_>) {
        let mut parts = cut_in.take().unwrap_or_default();
        visit("in_force_from_date", Field::Day(&mut parts.date));
        visit("in_force_from_serial", Field::OptionalIdentifier(&mut parts.serial));
        *cut_in = Some(parts).filter(|parts| *parts != Self::default());
    }
}

impl fmt::Display for CutIn {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let serial = self.serial.as_ref().map(|serial| format!("serial {serial}"));
        let parts: Vec<String> = serial.into_iter().chain(self.date.map(String::from)).collect();
        out.write_str(&parts.join(" and "))
    }
}
