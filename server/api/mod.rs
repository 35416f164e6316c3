//! HTTP. `http` has what every route shares, and `routes` has the routes.

mod http;
mod routes;

pub use self::http::{AccessSettings, App, Limits, listen};

pub fn openapi_document() -> serde_json::Value {
    http::document(&routes::all())
}

pub fn router(app: std::sync::Arc<App>) -> axum::Router {
    http::router(app, routes::all(), axum::routing::any(routes::web_page::serve))
}
