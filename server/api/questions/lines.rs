//! The pieces that the lines of several answers share.

use serde::Serialize;
use utoipa::ToSchema;

use crate::exchange::table::Cell;
use crate::model::{Id, ProductKind};
use crate::structure::{Amount, Node};

/// Which definition a line is about.
#[derive(Serialize, ToSchema)]
pub struct Part<'g> {
    definition_id: Id,
    pub number: &'g str,
    name: &'g str,
    revision: &'g str,
    view: &'g str,
    namespace: &'g str,
    #[schema(inline)]
    kind: ProductKind,
}

impl<'g> From<&'g Node> for Part<'g> {
    fn from(node: &'g Node) -> Self {
        let Node { id, number, name, revision, view, namespace, kind, .. } = node;
        Self { definition_id: *id, number, name, revision, view, namespace, kind: *kind }
    }
}

impl Part<'_> {
    /// Its JSON, without the closing brace.
    pub fn begin_json(&self, out: &mut impl std::io::Write) -> std::io::Result<()> {
        let Self { definition_id, number, name, revision, view, namespace, kind } = self;
        out.write_all(br#"{"definition_id":"#)?;
        out.write_all(itoa::Buffer::new().format(*definition_id).as_bytes())?;
        let mut field = |key: &str, text: &str| {
            out.write_all(key.as_bytes())?;
            serde_json::to_writer(&mut *out, text).map_err(std::io::Error::from)
        };
        field(r#","number":"#, number)?;
        field(r#","name":"#, name)?;
        field(r#","revision":"#, revision)?;
        field(r#","view":"#, view)?;
        field(r#","namespace":"#, namespace)?;
        field(r#","kind":"#, kind.name())
    }

    /// For the columns `number`, `name` and `revision`.
    pub fn cells(&self) -> [Cell<'_>; 3] {
        [self.number.into(), self.name.into(), self.revision.into()]
    }

    /// For the columns `kind`, `view`, `namespace` and `definition_id`.
    pub fn further_cells(&self) -> [Cell<'_>; 4] {
        [self.kind.name().into(), self.view.into(), self.namespace.into(), self.definition_id.into()]
    }
}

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
pub(super) use row;
