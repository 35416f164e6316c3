//! Putting one definition in place of another.

use serde::Deserialize;
use serde_json::json;
use utoipa::ToSchema;

use crate::api::http::{Body, Call, MessageParameter, Query, Reply, Route, Written};
use crate::model::Id;
use crate::service::problem::Result;
use crate::service::replacing::{Replace, Replaced};

pub fn routes() -> Vec<Route> {
    vec![
        Route::post("/replacements", "replace_definition", replace)
            .about("history", "Put one definition in place of another")
            .idempotent()
            .body_example(json!({"from_id": 4, "to_id": 9, "dry_run": true}))
            .answers(200, "What was changed, or would be."),
    ]
}

#[derive(Deserialize, ToSchema)]
struct ReplaceParameters {
    message: MessageParameter,
    /// As in the body.
    dry_run: bool,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Replace)]
struct ReplaceBody {
    /// The definition that goes.
    #[serde(alias = "old_id")]
    from_id: Id,
    /// The definition that takes its place.
    #[serde(alias = "new_id")]
    to_id: Id,
    /// Only in this definition and below it.
    root_id: Option<Id>,
    /// Leave released and obsolete assemblies as they are, in place of refusing.
    #[serde(default)]
    skip_released: bool,
    #[serde(default)]
    dry_run: bool,
    /// Why; kept with the change.
    message: Option<String>,
}

async fn replace(
    call: Call,
    Query(parameters): Query<ReplaceParameters>,
    Body(body): Body<ReplaceBody>,
) -> Result<Written<Replaced>> {
    let ReplaceBody { from_id, to_id, root_id, skip_released, dry_run, message } = body;
    let replace = Replace { from_id, to_id, root_id, skip_released };
    let writer = call.writer(parameters.message)?.with_message(message)?;
    match dry_run || parameters.dry_run {
        true => Ok(Written::Previewed(Reply::ok(replace.preview(&writer).await?))),
        false => writer.run(&replace, Reply::ok).await,
    }
}
