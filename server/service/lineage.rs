//! Where an altered package comes from, and what was made from a package.

use serde::Serialize;
use utoipa::ToSchema;

use super::problem::Result;
use crate::model::{GeometricStatus, Id, Kind, Quantity, Records, Terminal};
use crate::store::Reader;

#[derive(Serialize, ToSchema)]
pub struct Lineage {
    /// The package itself, then its original, and so on back to one that is not altered.
    chain: Vec<PackageStep>,
    /// All that was made from it, directly or not, nearest first.
    derived: Vec<PackageStep>,
}

#[derive(Serialize, ToSchema)]
struct PackageStep {
    package_id: Id,
    definition_id: Id,
    number: String,
    original_id: Option<Id>,
    #[schema(inline)]
    geometric_status: Option<GeometricStatus>,
    external_geometric_status: Option<String>,
    terminal_separation: Option<Quantity>,
    terminals: Vec<TerminalStep>,
}

#[derive(Serialize, ToSchema)]
struct TerminalStep {
    terminal_id: Id,
    name: String,
    original_id: Option<Id>,
    original_name: Option<String>,
    /// What was done to the original, such as `trimmed to 3 mm ± 0.1 mm`.
    changes: Vec<String>,
}

pub async fn trace(reader: &mut Reader, package_id: Id) -> Result<Lineage> {
    let mut records = Records::default();
    records.table_mut(Kind::Package).put(package_id, reader.get(Kind::Package, package_id).await?.record);
    let (mut derived, mut newest) = (Vec::new(), vec![package_id]);
    while !newest.is_empty() {
        newest = reader.load_by(Kind::Package, "original_id", &newest, &mut records).await?;
        newest.sort_unstable();
        derived.extend(&newest);
    }
    reader.load_references(&mut records).await?;
    reader.load_by(Kind::Terminal, "package_id", &records.table(Kind::Package).ids(), &mut records).await?;

    let step = |id| package_step(&records, id);
    let chain = std::iter::successors(step(package_id), |later| step(later.original_id?)).collect();
    Ok(Lineage { chain, derived: derived.into_iter().filter_map(step).collect() })
}

fn package_step(records: &Records, package_id: Id) -> Option<PackageStep> {
    let package = records.packages.get(package_id)?;
    let terminals = records.terminals.iter().filter(|(_, terminal)| terminal.package_id == package_id);
    Some(PackageStep {
        package_id,
        definition_id: package.definition_id,
        number: records.part_number(package.definition_id),
        original_id: package.original_id,
        geometric_status: package.geometric_status,
        external_geometric_status: package.external_geometric_status.clone(),
        terminal_separation: package.terminal_separation.clone(),
        terminals: terminals.map(|(id, terminal)| terminal_step(records, id, terminal)).collect(),
    })
}

fn terminal_step(records: &Records, terminal_id: Id, terminal: &Terminal) -> TerminalStep {
    let original = terminal.original_id.and_then(|id| records.terminals.get(id));
    TerminalStep {
        terminal_id,
        name: terminal.name.clone(),
        original_id: terminal.original_id,
        original_name: original.map(|original| original.name.clone()),
        changes: terminal.alterations(),
    }
}
