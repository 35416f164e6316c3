//! The configurator's questions about a concept.

use serde::Deserialize;
use serde_json::json;
use utoipa::ToSchema;

use crate::api::http::{Body, Call, Json, PastParameters, PathId, Query, Route};
use crate::service::configuring::{ChoiceVerdict, FeatureChoice, VariantPage};
use crate::service::problem::Result;
use crate::store::Role;

const DEFAULT_LIMIT: usize = 100;

pub fn routes() -> Vec<Route> {
    let verdict =
        json!({"valid": true, "conflict": [], "conflict_is_smallest": true, "required": ["SB"], "forbidden": []});
    vec![
        Route::post("/concepts/{id}/check", "check_concept", check)
            .about("configurator", "Check a choice of features")
            .needs(Role::Viewer)
            .body_example(json!({"selected": ["AC", "EW"]}))
            .answers(200, "The verdict. Nothing is written.")
            .answer_example(verdict),
        Route::get("/concepts/{id}/variants", "list_variants", list_variants)
            .about("configurator", "Count and list the valid variants")
            .answers(200, "One page."),
    ]
}

async fn check(
    call: Call,
    PathId(id): PathId,
    Query(past): Query<PastParameters>,
    Body(choice): Body<FeatureChoice>,
) -> Result<Json<ChoiceVerdict>> {
    call.app.configurator.check(id, choice, past.moment()?, call.newest).await.map(Json)
}

#[derive(Deserialize, ToSchema)]
struct VariantParameters {
    past: PastParameters,
    /// Variants in a page: 100 unless stated, from 0 to 1,000.
    #[schema(maximum = 1000)]
    limit: Option<usize>,
    /// The `next` of the page before.
    cursor: Option<String>,
}

async fn list_variants(
    call: Call,
    PathId(id): PathId,
    Query(VariantParameters { past, limit, cursor }): Query<VariantParameters>,
) -> Result<Json<VariantPage>> {
    let limit = limit.unwrap_or(DEFAULT_LIMIT);
    call.app.configurator.variants(id, past.moment()?, limit, cursor.as_deref()).await.map(Json)
}
