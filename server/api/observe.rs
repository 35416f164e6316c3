//! A line in the log and a count in the metrics for each request.

use std::time::Instant;

use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderName, HeaderValue, Method, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;
use tracing::Instrument;

use super::route::{Answer, Call, Route};
use super::{API, App, Problem};

const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
const OPEN_METRICS: &str = "application/openmetrics-text";

type Labels = Vec<(&'static str, String)>;

pub struct Metrics {
    requests: Family<Labels, Counter>,
    seconds: Family<Labels, Histogram, fn() -> Histogram>,
}

impl Default for Metrics {
    fn default() -> Self {
        let histogram: fn() -> Histogram = || Histogram::new(exponential_buckets(0.001, 4.0, 10));
        Self { requests: Family::default(), seconds: Family::new_with_constructor(histogram) }
    }
}

/// Neither headers nor the query are logged, as either may hold a secret.
pub async fn observe(State(app): State<App>, request: Request, next: Next) -> Response {
    let is_plain =
        |id: &&str| id.len() <= 64 && id.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte));
    let given = request.headers().get(REQUEST_ID).and_then(|id| id.to_str().ok()).filter(is_plain);
    let id = given.map_or_else(|| format!("{:016x}", getrandom::u64().unwrap_or_default()), str::to_owned);
    // Labels come from a fixed set, whatever a client sends.
    let route = request.extensions().get::<MatchedPath>().map_or("other", MatchedPath::as_str).to_owned();
    let known = [Method::GET, Method::POST, Method::PATCH, Method::DELETE];
    let method = if known.contains(request.method()) { request.method().to_string() } else { "other".to_owned() };
    let span =
        tracing::info_span!("request", %id, %method, path = request.uri().path(), caller = tracing::field::Empty);

    let started = Instant::now();
    let mut response = next.run(request).instrument(span.clone()).await;
    let (status, time) = (response.status().as_u16(), started.elapsed());
    if route.starts_with(API) {
        span.in_scope(|| tracing::info!(status, ms = time.as_millis() as u64, "answered"));
    }
    let mut labels = vec![("route", route), ("method", method)];
    app.metrics.seconds.get_or_create(&labels).observe(time.as_secs_f64());
    labels.push(("status", status.to_string()));
    app.metrics.requests.get_or_create(&labels).inc();
    response.headers_mut().extend(HeaderValue::try_from(id).ok().map(|id| (REQUEST_ID, id)));
    response.headers_mut().insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    response
}

pub fn route() -> Route {
    Route::new(Method::GET, "/metrics", "get_metrics", metrics)
        .about("service", "This server's metrics, for Prometheus")
        .answers_file("They hold no product data.", OPEN_METRICS)
}

async fn metrics(call: Call) -> Answer {
    let app = call.app;
    let mut registry = Registry::with_prefix("tenon");
    registry.register("requests", "Requests that were answered", app.metrics.requests.clone());
    registry.register("request_seconds", "The time until an answer began", app.metrics.seconds.clone());
    let held = app.graphs.last();
    let running = app.limits.max_imports as usize - app.import_turns.available_permits();
    for (name, help, value) in [
        ("database_connections", "Open connections to the primary", app.store.open_connections() as usize),
        ("imports_running", "Imports that this server runs now", running),
        ("graph_usages", "Usages in the graph in memory", held.as_ref().map_or(0, |held| held.graph.usage_count())),
        (
            "graph_bytes",
            "The estimated size of that graph",
            held.as_ref().map_or(0, |held| held.graph.estimated_bytes()),
        ),
        ("graph_change", "The change that it is of", held.as_ref().map_or(0, |held| held.stamp.change as usize)),
    ] {
        let gauge: Gauge = Gauge::default();
        gauge.set(value as i64);
        registry.register(name, help, gauge);
    }
    let mut text = String::new();
    prometheus_client::encoding::text::encode(&mut text, &registry).map_err(Problem::internal)?;
    Ok(([(header::CONTENT_TYPE, format!("{OPEN_METRICS}; version=1.0.0; charset=utf-8"))], text).into_response())
}
