//! Where an altered package comes from, and what was made from a package.

use axum::http::Method;
use axum::response::IntoResponse;
use serde::Serialize;
use utoipa::ToSchema;

use super::openapi::Schemas;
use super::route::{Answer, Call, JSON, Route};
use super::{API, past};
use crate::model::{GeometricStatus, Id, Kind, Quantity, Records};

#[derive(Serialize, ToSchema)]
struct Lineage<'r> {
    /// The package itself, then its original, and so on back to one that is not altered.
    chain: Vec<PackageStep<'r>>,
    /// All that was made from it, directly or not, nearest first.
    derived: Vec<PackageStep<'r>>,
}

#[derive(Serialize, ToSchema)]
struct PackageStep<'r> {
    package_id: Id,
    definition_id: Id,
    number: String,
    original_id: Option<Id>,
    #[schema(inline)]
    geometric_status: Option<GeometricStatus>,
    external_geometric_status: Option<&'r str>,
    terminal_separation: Option<&'r Quantity>,
    terminals: Vec<TerminalStep<'r>>,
}

#[derive(Serialize, ToSchema)]
struct TerminalStep<'r> {
    terminal_id: Id,
    name: &'r str,
    original_id: Option<Id>,
    original_name: Option<&'r str>,
    /// What was done to the original, such as `trimmed to 3 mm ± 0.1 mm`.
    changes: Vec<String>,
}

pub fn route(schemas: &mut Schemas) -> Route {
    Route::new(Method::GET, format!("{API}/packages/{{id}}/lineage"), "get_package_lineage", lineage)
        .about("questions", "A package's way back to its original, and all that was made from it")
        .takes(past::parameters(""))
        .answers_with(200, "The answer.", JSON, schemas.of::<Lineage<'_>>(), None)
}

async fn lineage(call: Call) -> Answer {
    let (mut reader, mut records) = (call.app.store.read().await?, Records::default());
    reader.go_to(past::moment(&call.query, "")?.as_ref()).await?;
    records.table_mut(Kind::Package).put(call.id, reader.get(Kind::Package, call.id).await?.record);
    let (mut derived, mut newest) = (Vec::new(), vec![call.id]);
    while !newest.is_empty() {
        newest = reader.load_by(Kind::Package, "original_id", &newest, &mut records).await?;
        newest.sort_unstable();
        derived.extend(&newest);
    }
    reader.load_references(&mut records).await?;
    reader.load_by(Kind::Terminal, "package_id", &records.table(Kind::Package).ids(), &mut records).await?;

    let step = |package_id: Id| {
        let package = records.packages.get(package_id)?;
        let terminals = records.terminals.iter().filter(|(_, terminal)| terminal.package_id == package_id).map(
            |(terminal_id, terminal)| TerminalStep {
                terminal_id,
                name: &terminal.name,
                original_id: terminal.original_id,
                original_name: terminal
                    .original_id
                    .and_then(|id| records.terminals.get(id))
                    .map(|original| original.name.as_str()),
                changes: terminal.alterations(),
            },
        );
        Some(PackageStep {
            package_id,
            definition_id: package.definition_id,
            number: records.part_number(package.definition_id),
            original_id: package.original_id,
            geometric_status: package.geometric_status,
            external_geometric_status: package.external_geometric_status.as_deref(),
            terminal_separation: package.terminal_separation.as_ref(),
            terminals: terminals.collect(),
        })
    };
    let chain = std::iter::successors(step(call.id), |later| step(later.original_id?)).collect();
    Ok(axum::Json(Lineage { chain, derived: derived.into_iter().filter_map(step).collect() }).into_response())
}
