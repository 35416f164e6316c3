//! A file for each resource: its parameters, its answers and its handlers.

mod audit;
mod batch;
mod bom;
mod change_orders;
mod changes;
mod concepts;
mod diff;
mod export;
mod files;
mod imports;
mod make_from_groups;
mod mates;
mod order;
mod packages;
mod properties;
mod records;
mod replacements;
mod reverts;
mod rollup;
mod status;
mod tokens;
mod versions;
pub mod web_page;
mod where_used;

use super::http::Route;

/// In the order of the OpenAPI document.
pub fn all() -> Vec<Route> {
    let resources = [
        bom::routes,
        where_used::routes,
        rollup::routes,
        order::routes,
        properties::routes,
        audit::routes,
        make_from_groups::routes,
        mates::routes,
        diff::routes,
        imports::routes,
        export::routes,
        packages::routes,
        concepts::routes,
        versions::routes,
        files::routes,
        replacements::routes,
        reverts::routes,
        changes::routes,
        records::routes,
        change_orders::routes,
        batch::routes,
        tokens::routes,
        status::routes,
    ];
    resources.into_iter().flat_map(|routes| routes()).collect()
}
