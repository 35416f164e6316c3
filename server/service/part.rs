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
    /// For the columns `number`, `name` and `revision`.
    pub fn cells(&self) -> [Cell<'_>; 3] {
        [self.number.into(), self.name.into(), self.revision.into()]
    }

    /// For the columns `kind`, `view`, `namespace` and `definition_id`.
    pub fn further_cells(&self) -> [Cell<'_>; 4] {
        [self.kind.name().into(), self.view.into(), self.namespace.into(), self.definition_id.into()]
    }
}
