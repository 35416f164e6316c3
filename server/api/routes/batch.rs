//! Many operations in one transaction.

use serde_json::json;

use crate::api::http::{Body, Call, MessageParameter, Query, Reply, Route, Written};
use crate::service::problem::{Problem, Result};
use crate::service::records::{Batch, BatchResults};

pub fn routes() -> Vec<Route> {
    let usage =
        json!({"parent_id": "$hub.definition_id", "child_id": "$bearing.definition_id", "quantity": {"value": 2}});
    let example = json!({"operations": [
        {"method": "POST", "path": "/products", "body": {"number": "HUB", "revision": "A"}, "ref": "hub"},
        {"method": "POST", "path": "/products", "body": {"number": "BEARING", "revision": "A"}, "ref": "bearing"},
        {"method": "POST", "path": "/usages", "body": usage},
    ]});
    vec![
        Route::post("/batch", "run_batch", run)
            .about("batch", "Run operations in one transaction")
            .details("All take effect or none. Rules that span records are judged at the end.")
            .idempotent()
            .body_example(example)
            .answers(200, "The record of each operation; null for a deletion."),
    ]
}

async fn run(
    call: Call,
    Query(message): Query<MessageParameter>,
    Body(batch): Body<Batch>,
) -> Result<Written<BatchResults>> {
    let most = call.app.limits.max_batch;
    if batch.operations.len() > most {
        return Err(Problem::too_large(format!("A batch has at most {most} operations.")));
    }
    call.writer(message)?.with_message(batch.message.clone())?.run(&batch, Reply::ok).await
}
