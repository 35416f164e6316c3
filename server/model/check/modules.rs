//! The rules of assembly features and altered packages.

use foldhash::HashSet;

use super::Findings;
use crate::model::rules::{
    ALTERATION_SOURCE, FEATURE_MATED, MATE_DIFFERENT_DEFINITIONS, MATE_REPRESENTATIONS, PACKAGE_ONE_STATUS,
    PACKAGE_ORIGINAL, PACKAGE_UNNAMED, TERMINAL_ALTERED, TERMINAL_LENGTH, TERMINAL_ON_ALTERED_PACKAGE,
    TERMINAL_ORIGINAL, TERMINAL_SPECIFICATION,
};
use crate::model::{AssemblyFeature, Breach, Digraph, Kind, Records};

pub fn check(records: &Records, found: &mut Findings) {
    mates(records, found);
    packages(records, found);
    terminals(records, found);
}

fn mates(records: &Records, found: &mut Findings) {
    let mut mated = HashSet::default();
    for (id, mate) in records.assembly_feature_relationships.iter() {
        mated.extend([mate.relating_id, mate.related_id]);
        let [Some(relating), Some(related)] =
            [mate.relating_id, mate.related_id].map(|id| records.assembly_features.get(id))
        else {
            continue;
        };
        found.require(relating.definition_id != related.definition_id, &MATE_DIFFERENT_DEFINITIONS, Kind::Mate, id);
        let has = |feature: &AssemblyFeature, name: &str| feature.representations.iter().any(|each| each.name == name);
        let fits =
            mate.representation.as_ref().is_none_or(|link| has(relating, &link.rep_1) && has(related, &link.rep_2));
        found.require(fits, &MATE_REPRESENTATIONS, Kind::Mate, id);
    }
    for (id, _) in records.assembly_features.iter() {
        found.require(mated.contains(&id), &FEATURE_MATED, Kind::AssemblyFeature, id);
    }
}

fn packages(records: &Records, found: &mut Findings) {
    let packages = &records.packages;
    for (id, package) in packages.iter() {
        let statuses =
            usize::from(package.geometric_status.is_some()) + usize::from(package.external_geometric_status.is_some());
        let mut require = |holds, rule| found.require(holds, rule, Kind::Package, id);
        if package.original_id.is_some() {
            require(statuses == 1, &PACKAGE_ONE_STATUS);
            require(
                records.definitions.get(package.definition_id).is_none_or(|definition| definition.name.is_empty()),
                &PACKAGE_UNNAMED,
            );
        } else {
            require(statuses == 0 && package.terminal_separation.is_none(), &PACKAGE_ORIGINAL);
        }
    }
    let edges: Vec<_> =
        (0..packages.len()).filter_map(|at| Some((at, packages.position(packages.at(at).1.original_id?)?))).collect();
    for (edge, _) in Digraph::new(packages.len(), edges.iter().copied()).walk().cycles {
        found.0.push(Breach::new(&ALTERATION_SOURCE, Kind::Package, packages.at(edges[edge].0).0));
    }
}

fn terminals(records: &Records, found: &mut Findings) {
    for (id, terminal) in records.terminals.iter() {
        let mut require = |holds, rule| found.require(holds, rule, Kind::Terminal, id);
        require(terminal.trimmed_length.as_ref().is_none_or(|trimmed| trimmed.value.is_some()), &TERMINAL_LENGTH);
        require(
            terminal.surface_preparation.as_ref().is_none_or(|specification| !specification.trim().is_empty()),
            &TERMINAL_SPECIFICATION,
        );
        let Some(original_id) = terminal.original_id else {
            require(terminal.alterations().is_empty(), &TERMINAL_ORIGINAL);
            continue;
        };
        require(!terminal.alterations().is_empty(), &TERMINAL_ALTERED);
        let source = records.packages.get(terminal.package_id).and_then(|package| package.original_id);
        require(source.is_some(), &TERMINAL_ON_ALTERED_PACKAGE);
        require(
            source.is_none() || source == records.terminals.get(original_id).map(|original| original.package_id),
            &ALTERATION_SOURCE,
        );
    }
}
