//! The server itself: its health, its metrics and its rules.

use axum::http::header;
use axum::response::IntoResponse;
use serde::Serialize;
use utoipa::ToSchema;

use crate::api::http::{Call, Content, File, Json, Page, Route};
use crate::model::rules::{self, Rule};
use crate::service::problem::{Problem, Result};

const OPEN_METRICS: &str = "application/openmetrics-text";

pub fn routes() -> Vec<Route> {
    vec![
        Route::public("/metrics", "get_metrics", get_metrics)
            .about("service", "This server's metrics, for Prometheus")
            .answers(200, "They hold no product data.")
            .answers_as([Content::file(OPEN_METRICS)]),
        Route::get("/rules", "list_rules", list_rules)
            .about("service", "Every rule that a write can break")
            .answers(200, "All rules, on one page."),
        Route::public("/healthz", "get_health", get_health)
            .about("service", "Whether the server is alive")
            .answers(200, "It is."),
        Route::public("/readyz", "get_readiness", get_readiness)
            .about("service", "Whether the database answers, is migrated and takes writes")
            .answers(200, "It does."),
    ]
}

#[derive(Serialize, ToSchema)]
struct Health {
    #[schema(inline)]
    status: Healthy,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum Healthy {
    Ok,
}

async fn get_health(_: Call) -> Result<Json<Health>> {
    Ok(Json(Health { status: Healthy::Ok }))
}

async fn get_readiness(call: Call) -> Result<Json<Health>> {
    call.app.store.check_readiness().await?;
    get_health(call).await
}

async fn list_rules(_: Call) -> Result<Page<Rule>> {
    Ok(Page { items: rules::ALL.iter().copied().cloned().collect(), next: None })
}

async fn get_metrics(Call { app, .. }: Call) -> Result<File> {
    let (usages, bytes, change) = app.graphs.last().map_or((0, 0, 0), |cached| {
        (cached.graph.usage_count(), cached.graph.estimated_bytes(), cached.stamp.change as usize)
    });
    let text = app.metrics.to_text(&[
        ("database_connections", "Open connections to the primary", app.store.open_connections() as usize),
        ("imports_running", "Imports that this server runs now", app.import_turns.taken()),
        ("request_bytes", "The memory that all requests hold", crate::budget::held_by_all()),
        ("kept_answers", "Answers that wait for the request for their next page", app.kept_answers.len()),
        ("graph_usages", "Usages in the graph in memory", usages),
        ("graph_bytes", "The estimated size of that graph", bytes),
        ("graph_change", "The change that it is of", change),
    ]);
    let headers = [(header::CONTENT_TYPE, format!("{OPEN_METRICS}; version=1.0.0; charset=utf-8"))];
    Ok(File((headers, text.map_err(Problem::internal)?).into_response()))
}
