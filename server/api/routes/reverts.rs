//! Undoing a change, or an import.

use serde::Deserialize;
use serde_json::json;
use utoipa::ToSchema;

use crate::api::http::{Body, Call, MessageParameter, PathId, Query, Reply, Route, Written};
use crate::service::problem::Result;
use crate::service::undoing::{Revert, Reverted};

const DETAILS: &str = "As a new change; history keeps both. 409 lists the `later_changes` that rest on it. \
    A release is not undone.";

pub fn routes() -> Vec<Route> {
    let routes = [
        Route::post("/changes/{id}/revert", "revert_change", revert_change).about("history", "Undo a change"),
        Route::post("/imports/{id}/revert", "revert_import", revert_import).about("exchange", "Undo an import"),
    ];
    let describe = |route: Route| {
        route
            .details(DETAILS)
            .idempotent()
            .body_example(json!({"message": "The wrong file"}))
            .answers(200, "What was undone, or would be.")
    };
    routes.map(describe).into()
}

#[derive(Deserialize, ToSchema)]
struct RevertParameters {
    message: MessageParameter,
    /// As in the body.
    dry_run: bool,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Revert)]
struct RevertBody {
    /// Report what would happen, and store nothing.
    #[serde(default)]
    dry_run: bool,
    /// Why; kept with the change.
    message: Option<String>,
}

async fn revert_change(
    call: Call,
    PathId(number): PathId,
    query: Query<RevertParameters>,
    body: Body<RevertBody>,
) -> Result<Written<Reverted>> {
    carry_out(&call, Revert(number), query, body).await
}

async fn revert_import(
    call: Call,
    PathId(id): PathId,
    query: Query<RevertParameters>,
    body: Body<RevertBody>,
) -> Result<Written<Reverted>> {
    carry_out(&call, Revert::of_import(&call.app.store, id).await?, query, body).await
}

async fn carry_out(
    call: &Call,
    revert: Revert,
    Query(parameters): Query<RevertParameters>,
    Body(body): Body<RevertBody>,
) -> Result<Written<Reverted>> {
    let writer = call.writer(parameters.message)?.with_message(body.message)?;
    match body.dry_run || parameters.dry_run {
        true => Ok(Written::Previewed(Reply::ok(revert.preview(&writer).await?))),
        false => writer.run(&revert, Reply::ok).await,
    }
}
