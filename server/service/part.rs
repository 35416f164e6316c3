//! Which definition a line of an answer is about.

use serde::Serialize;
use utoipa::ToSchema;

use crate::exchange::table::Cell;
use crate::model::{Id, ProductKind};
use crate::structure::{ChosenBy, Node};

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

/// The definition that a question is about.
#[derive(Serialize, ToSchema)]
pub struct ChosenPart<'g> {
    #[serde(flatten)]
    pub part: Part<'g>,
    /// What decided its version.
    #[schema(inline)]
    pub chosen_by: ChosenBy,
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
