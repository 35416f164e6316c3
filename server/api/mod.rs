//! HTTP: the routes, their problem documents and their OpenAPI document.

mod changes;
mod collections;
mod configurator;
mod demo;
mod export;
mod imports;
mod lifecycle;
mod lineage;
mod openapi;
mod page;
mod past;
mod problem;
mod query;
mod questions;
mod route;
mod service;
mod stream;
mod transaction;
mod upload;

use std::sync::Arc;

use axum::Router;
use axum::extract::Request;
use axum::routing::{MethodFilter, on};
use serde_json::Value;
use tokio::sync::watch;
use tower_http::catch_panic::CatchPanicLayer;
use utoipa_swagger_ui::{Config, SwaggerUi};

pub use self::demo::load_demo;
pub use self::imports::shown as shown_import;
use self::openapi::Schemas;
pub use self::problem::Problem;
use self::route::Route;
use crate::store::{Change, Store};

const API: &str = "/api/v1";

/// What every request can reach.
#[derive(Clone)]
pub struct App {
    store: Store,
    newest_change: watch::Sender<Change>,
    /// Turns true when the server begins to stop, which ends the streams that would never end.
    stopping: watch::Receiver<bool>,
}

impl App {
    pub fn new(store: Store, stopping: watch::Receiver<bool>) -> Self {
        Self { newest_change: changes::watch_newest(store.clone()), store, stopping }
    }
}

fn routes_with_document() -> (Vec<Route>, Value) {
    let mut schemas = Schemas::default();
    let mut routes = questions::routes(&mut schemas);
    routes.extend(imports::routes(&mut schemas));
    routes.extend([export::route(), lineage::route(&mut schemas)]);
    routes.extend(configurator::routes(&mut schemas));
    routes.extend(lifecycle::routes(&mut schemas));
    routes.push(changes::route(&mut schemas));
    routes.extend(collections::routes(&mut schemas));
    routes.extend(service::routes(&mut schemas));
    let document = openapi::document(&routes, schemas);
    (routes, document)
}

pub fn openapi_document() -> Value {
    routes_with_document().1
}

pub fn router(app: App) -> Router {
    let (routes, document) = routes_with_document();
    // The default validator is a service on the internet.
    let docs = SwaggerUi::new("/docs")
        .external_url_unchecked("/openapi.json", document)
        .config(Config::default().validator_url("none"));
    let mut router = Router::new().merge(docs);
    for route in routes.into_iter().map(Arc::new) {
        let method = MethodFilter::try_from(route.method.clone()).expect("routes use the usual methods");
        let (path, app) = (route.path.clone(), app.clone());
        router = router.route(&path, on(method, async move |request: Request| route.handle(app, request).await));
    }
    router
        .fallback(page::serve)
        .layer(CatchPanicLayer::new())
        .layer(axum::middleware::map_response(problem::ensure_problem))
}
