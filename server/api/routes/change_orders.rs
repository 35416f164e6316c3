//! The impact of a change order, and its steps. As a record it has the routes of every collection.

use serde::Deserialize;
use serde_json::json;
use utoipa::ToSchema;

use crate::api::http::{Body, Call, Json, MessageParameter, PathId, Query, Reply, Route, Written};
use crate::service::change_orders::{AppliedOrder, Apply, Approve, Cancel, OrderImpact, Reject, ShownOrder, assess};
use crate::service::problem::Result;
use crate::store::Role;

const TAG: &str = "change-orders";
const NOT_THE_AUTHOR: &str = "On a server with tokens, not by the order's author.";

pub fn routes() -> Vec<Route> {
    vec![
        Route::get("/change-orders/{id}/impact", "get_change_order_impact", get_impact)
            .about(TAG, "What a change order would do")
            .answers(200, "Nothing is stored. For an order that was applied, what was approved."),
        Route::post("/change-orders/{id}/approve", "approve_change_order", approve)
            .about(TAG, "Approve a change order's present impact")
            .details(NOT_THE_AUTHOR)
            .needs(Role::Releaser)
            .idempotent()
            .body_example(json!({"message": "Checked against the drawing"}))
            .answers(200, "The order."),
        Route::post("/change-orders/{id}/reject", "reject_change_order", reject)
            .about(TAG, "Reject a change order")
            .details(NOT_THE_AUTHOR)
            .needs(Role::Releaser)
            .idempotent()
            .body_example(json!({"message": "The screw is too long"}))
            .answers(200, "The order."),
        Route::post("/change-orders/{id}/apply", "apply_change_order", apply)
            .about(TAG, "Carry out an approved change order")
            .details("One transaction. 409 unless an approval holds for its present impact.")
            .idempotent()
            .body_example(json!({}))
            .answers(200, "The order, and the ids of all versions that were released."),
        Route::post("/change-orders/{id}/cancel", "cancel_change_order", cancel)
            .about(TAG, "Cancel a change order")
            .idempotent()
            .body_example(json!({}))
            .answers(200, "The order."),
    ]
}

async fn get_impact(call: Call, PathId(id): PathId) -> Result<Json<OrderImpact>> {
    Ok(Json(assess(&call.app.graphs, id, &call.caller, call.newest).await?.impact))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Approval {
    /// That of the impact which was read. If the impact has changed since, the answer is 409.
    digest: Option<String>,
    /// Why; kept with the change.
    message: Option<String>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct OrderStep {
    /// Why; kept with the change.
    message: Option<String>,
}

fn reply(shown: ShownOrder) -> Reply<ShownOrder> {
    Reply::ok(shown).with_etag(|body| body.order.etag())
}

async fn approve(
    call: Call,
    PathId(id): PathId,
    Query(message): Query<MessageParameter>,
    Body(body): Body<Approval>,
) -> Result<Written<ShownOrder>> {
    let writer = call.writer(message)?.with_message(body.message)?;
    let assessment = assess(&call.app.graphs, id, &call.caller, call.newest).await?;
    writer.run(&Approve { id, assessment, seen_digest: body.digest }, reply).await
}

async fn reject(
    call: Call,
    PathId(id): PathId,
    Query(message): Query<MessageParameter>,
    Body(body): Body<OrderStep>,
) -> Result<Written<ShownOrder>> {
    call.writer(message)?.with_message(body.message)?.run(&Reject(id), reply).await
}

async fn cancel(
    call: Call,
    PathId(id): PathId,
    Query(message): Query<MessageParameter>,
    Body(body): Body<OrderStep>,
) -> Result<Written<ShownOrder>> {
    call.writer(message)?.with_message(body.message)?.run(&Cancel(id), reply).await
}

async fn apply(
    call: Call,
    PathId(id): PathId,
    Query(message): Query<MessageParameter>,
    Body(body): Body<OrderStep>,
) -> Result<Written<AppliedOrder>> {
    let reply = |applied: AppliedOrder| Reply::ok(applied).with_etag(|body| body.order.etag());
    call.writer(message)?.with_message(body.message)?.run(&Apply(id), reply).await
}
