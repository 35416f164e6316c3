//! HTTP: the routes, their problem documents and their OpenAPI document.

mod access;
mod call;
mod changes;
mod collections;
mod configurator;
mod demo;
mod export;
mod imports;
mod lifecycle;
mod lineage;
mod observe;
mod openapi;
mod page;
mod past;
mod problem;
mod query;
mod questions;
mod route;
mod service;
mod settings;
mod stream;
mod transaction;
mod upload;

use std::sync::Arc;

use axum::Router;
use axum::extract::Request;
use axum::routing::{MethodFilter, on};
use serde_json::Value;
use tokio::sync::{Semaphore, watch};
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::compression::predicate::{DefaultPredicate, NotForContentType, Predicate, SizeAbove};
use tower_http::compression::{CompressionLayer, CompressionLevel};
use utoipa_swagger_ui::{Config, SwaggerUi};

pub use self::demo::load_demo;
pub use self::imports::shown as shown_import;
use self::openapi::Schemas;
pub use self::problem::Problem;
use self::route::Route;
pub use self::settings::{AccessSettings, Limits};
use crate::store::{Change, Holder, Store};

const API: &str = "/api/v1";

/// What every request can reach.
pub type App = Arc<Service>;

pub struct Service {
    store: Store,
    graphs: Arc<Holder>,
    concepts: configurator::RecentConcepts,
    access: access::Access,
    limits: Limits,
    import_turns: Arc<Semaphore>,
    metrics: observe::Metrics,
    newest_change: watch::Sender<Change>,
    /// Turns true when the server begins to stop, which ends the streams that would never end.
    stopping: watch::Receiver<bool>,
}

impl Service {
    pub fn new(store: Store, access: &AccessSettings, limits: Limits, stopping: watch::Receiver<bool>) -> Self {
        Self {
            graphs: Arc::new(Holder::new(store.clone(), limits.graph_memory as usize)),
            access: access::Access::new(access, limits.max_rate),
            import_turns: Arc::new(Semaphore::new(limits.max_imports as usize)),
            metrics: observe::Metrics::default(),
            concepts: Default::default(),
            newest_change: changes::watch_newest(store.clone()),
            store,
            limits,
            stopping,
        }
    }

    /// Those in the background too.
    pub async fn imports_ended(&self) {
        _ = self.import_turns.acquire_many(self.limits.max_imports).await;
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
    routes.extend(access::tokens::routes(&mut schemas));
    routes.push(observe::route());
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
    router = router
        .fallback(page::serve)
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
        .layer(axum::middleware::from_fn_with_state(app, observe::observe))
}
