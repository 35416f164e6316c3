//! The service itself: its health and its rules.

use axum::http::Method;
use axum::response::IntoResponse;
use serde_json::json;

use super::API;
use super::openapi::{Schemas, page_of};
use super::route::{Answer, Call, JSON, Route};
use crate::model::rules::{self, Rule};

pub fn routes(schemas: &mut Schemas) -> Vec<Route> {
    let status = || json!({"type": "object", "required": ["status"], "properties": {"status": {"const": "ok"}}});
    vec![
        Route::new(Method::GET, format!("{API}/rules"), "list_rules", list_rules)
            .about("service", "Every rule that a write can break")
            .answers_with(200, "All rules, on one page.", JSON, page_of(schemas.of::<Rule>()), None),
        Route::new(Method::GET, "/healthz", "get_health", async |_| ok())
            .about("service", "Whether the server is alive")
            .answers_with(200, "It is.", JSON, status(), None),
        Route::new(Method::GET, "/readyz", "get_readiness", ready)
            .about("service", "Whether the database answers")
            .answers_with(200, "It does.", JSON, status(), None),
    ]
}

fn ok() -> Answer {
    Ok(axum::Json(json!({"status": "ok"})).into_response())
}

async fn ready(call: Call) -> Answer {
    call.app.store.ping().await?;
    ok()
}

async fn list_rules(_: Call) -> Answer {
    Ok(axum::Json(json!({"items": rules::ALL, "next": null})).into_response())
}
