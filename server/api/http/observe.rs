//! A line in the log and a count in the metrics for each request.

use std::sync::Arc;
use std::time::Instant;

use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderName, HeaderValue, Method, header};
use axum::middleware::Next;
use axum::response::Response;
use tracing::Instrument;

use super::app::App;
use super::call::API;

const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");

/// Neither headers nor the query are logged, as either may hold a secret.
pub async fn observe(State(app): State<Arc<App>>, request: Request, next: Next) -> Response {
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
    app.metrics.count(route, method, status, time);
    response.headers_mut().extend(HeaderValue::try_from(id).ok().map(|id| (REQUEST_ID, id)));
    response.headers_mut().insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    response
}
