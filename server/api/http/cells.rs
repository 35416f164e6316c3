//! The cells that the tables of several answers share.

use serde::Serialize;

use crate::exchange::table::Cell;
use crate::structure::Amount;

/// For a column of quantities and one of their units. What is unknown is a word: an empty cell would add up as 0.
pub fn amount_cells(amount: &Amount) -> [Cell<'_>; 2] {
    match amount {
        Amount::Known(measure) => [Cell::Number(measure.value.to_string()), measure.unit.symbol().into()],
        Amount::Unknown(unknown) => [unknown.text.as_deref().unwrap_or("unknown").into(), Cell::Empty],
    }
}

/// For the column `note`: why an amount is unknown.
pub fn note_cell(amount: &Amount) -> Cell<'_> {
    match amount {
        Amount::Known(measure) => {
            measure.value.fraction().map_or(Cell::Empty, |fraction| format!("exactly {fraction}").into())
        }
        Amount::Unknown(unknown) => match &unknown.at_least {
            Some(known) => format!("at least {known}; {}", unknown.reason).into(),
            None => unknown.reason.as_str().into(),
        },
    }
}

/// An enumeration, by its name in JSON.
pub fn name_cell(choice: &impl Serialize) -> Cell<'static> {
    serde_json::to_value(choice).ok().and_then(|name| name.as_str().map(str::to_owned)).into()
}

pub fn list_cell<T: ToString>(items: impl IntoIterator<Item = T>) -> Cell<'static> {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ").into()
}

/// `row![a, ..b, c]`: the cells of a row, where `..` spreads several.
macro_rules! row {
    (@add $cells:ident) => {};
    (@add $cells:ident ..$several:expr $(, $($rest:tt)*)?) => { $cells.extend($several); row!(@add $cells $($($rest)*)?); };
    (@add $cells:ident $one:expr $(, $($rest:tt)*)?) => { $cells.push(Cell::from($one)); row!(@add $cells $($($rest)*)?); };
    ($($all:tt)*) => {{
        let mut cells = Vec::with_capacity(Self::COLUMNS.len());
        row!(@add cells $($all)*);
        cells
    }};
}
pub(crate) use row;
