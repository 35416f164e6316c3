//! The routes as one service, with the layers around them.

use std::sync::Arc;

use axum::Router;
use axum::extract::Request;
use axum::routing::{MethodFilter, MethodRouter, on};
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::compression::predicate::{DefaultPredicate, NotForContentType, Predicate, SizeAbove};
use tower_http::compression::{CompressionLayer, CompressionLevel};
use utoipa_swagger_ui::{Config, SwaggerUi};

use super::app::App;
use super::route::Route;
use super::{measuring, observe, openapi, problem};

/// `fallback` gets the paths that no route has.
pub fn router(app: Arc<App>, routes: Vec<Route>, fallback: MethodRouter) -> Router {
    // The default validator is a service on the internet.
    let docs = SwaggerUi::new("/docs")
        .external_url_unchecked("/openapi.json", openapi::document(&routes))
        .config(Config::default().validator_url("none"));
    let mut router = Router::new().merge(docs);
    for route in routes.into_iter().map(Arc::new) {
        let method = MethodFilter::try_from(route.method.clone()).expect("routes use the usual methods");
        let (path, app) = (route.path.clone(), app.clone());
        router = router.route(&path, on(method, async move |request: Request| route.handle(app, request).await));
    }
    router = router
        .fallback_service(fallback)
        .layer(CatchPanicLayer::new())
        .layer(axum::middleware::map_response(problem::ensure_problem));
    if let Some(cors) = app.access.cors() {
        router = router.layer(cors);
    }
    let worth_compressing = DefaultPredicate::new()
        .and(SizeAbove::new(1024))
        .and(NotForContentType::const_new("application/vnd.openxmlformats"));
    router
        .layer(CompressionLayer::new().quality(CompressionLevel::Fastest).compress_when(worth_compressing))
        .layer(axum::middleware::from_fn(measuring::state_length))
        .layer(axum::middleware::from_fn_with_state(app, observe::observe))
}
