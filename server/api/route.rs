//! A route with its handler and its documentation, declared together.

use std::sync::Arc;
use std::time::Duration;

use axum::extract::Request;
use axum::http::{HeaderValue, Method, StatusCode, header};
use axum::response::{IntoResponse, Response};
use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use serde_json::{Value, json};

use super::call::MIN_CHANGE_HEADER;
pub use super::call::{Call, into_object, parse_body};
use super::collections::etag_matches;
use super::query::{Parameter, Query};
use super::transaction::CHANGE_HEADER;
use super::{API, App, Problem, access};
use crate::model::Id;
use crate::store::{Role, Stamp};

pub const JSON: &str = "application/json";

pub type Answer = Result<Response, Problem>;
type Handler = Arc<dyn Fn(Call) -> BoxFuture<'static, Answer> + Send + Sync>;

pub struct Route {
    pub method: Method,
    pub path: String,
    pub parameters: Vec<Parameter>,
    /// Its OpenAPI operation, but for the parameters.
    pub operation: Value,
    /// None outside the API.
    pub role: Option<Role>,
    is_question: bool,
    handler: Handler,
}

impl Route {
    /// `name` is the operation's id, from which generated clients name their methods.
    pub fn new<F>(
        method: Method,
        path: impl Into<String>,
        name: impl Into<String>,
        handler: impl Fn(Call) -> F + Send + Sync + 'static,
    ) -> Self
    where
        F: Future<Output = Answer> + Send + 'static,
    {
        let operation = json!({"operationId": name.into(), "responses": {}});
        let path: String = path.into();
        Self {
            role: path.starts_with(API).then_some(if method == Method::GET { Role::Viewer } else { Role::Editor }),
            is_question: false,
            method,
            path,
            parameters: Vec::new(),
            operation,
            handler: Arc::new(move |call| handler(call).boxed()),
        }
    }

    pub fn about(mut self, tag: &str, summary: impl Into<String>) -> Self {
        self.operation["tags"] = json!([tag]);
        self.operation["summary"] = summary.into().into();
        self
    }

    pub fn details(mut self, description: &str) -> Self {
        self.operation["description"] = description.into();
        self
    }

    pub fn takes(mut self, parameters: impl IntoIterator<Item = Parameter>) -> Self {
        self.parameters.extend(parameters);
        self
    }

    pub fn header(mut self, name: &str, description: &str) -> Self {
        let mut headers = self.operation["parameters"].as_array().cloned().unwrap_or_default();
        headers.push(json!({"name": name, "in": "header", "description": description, "schema": {"type": "string"}}));
        self.operation["parameters"] = headers.into();
        self
    }

    pub fn body(mut self, media_type: &str, schema: Value, example: Option<Value>) -> Self {
        self.operation["requestBody"]["required"] = true.into();
        self.operation["requestBody"]["content"][media_type] = content(schema, example);
        self
    }

    pub fn answers(mut self, status: u16, description: &str) -> Self {
        self.operation["responses"][status.to_string()]["description"] = description.into();
        self
    }

    pub fn answers_with(
        mut self,
        status: u16,
        description: &str,
        media_type: &str,
        schema: Value,
        example: Option<Value>,
    ) -> Self {
        self.operation["responses"][status.to_string()]["content"][media_type] = content(schema, example);
        self.answers(status, description)
    }

    pub fn answers_file(self, description: &str, media_type: &str) -> Self {
        self.answers_with(200, description, media_type, json!({"type": "string"}), None)
    }

    /// In place of viewer for a GET, and editor for all else.
    pub fn needs(self, role: Role) -> Self {
        Self { role: Some(role), ..self }
    }

    /// For an answer that follows from its URL and the state of the database alone.
    pub fn question(self) -> Self {
        Self { is_question: true, ..self }
            .header("If-None-Match", "The ETag of an earlier answer.")
            .header(
                MIN_CHANGE_HEADER,
                "The `Tenon-Change` of a write that the answer must include, even from a replica.",
            )
            .answers(304, "Nothing was written since.")
    }

    pub async fn handle(&self, app: App, request: Request) -> Answer {
        let seconds = app.limits.query_timeout;
        if self.role != Some(Role::Viewer) {
            return self.answer(app, request).await;
        }
        tokio::time::timeout(Duration::from_secs(seconds.into()), self.answer(app, request)).await.map_err(|_| {
            let detail =
                format!("The answer took longer than the limit of {seconds} seconds. Ask for less, or try again.");
            Problem::new(StatusCode::SERVICE_UNAVAILABLE, "query_timeout", detail)
        })?
    }

    async fn answer(&self, app: App, request: Request) -> Answer {
        let call = self.accept(app, request).await?;
        if !self.is_question {
            return (self.handler)(call).await;
        }
        let (Stamp { change, micros }, has_replica) = (call.newest, call.app.store.has_replica());
        let digest =
            xxhash_rust::xxh3::xxh3_64(format!("{micros} {} {}", env!("CARGO_PKG_VERSION"), call.target).as_bytes());
        let etag = format!("W/\"{change}-{digest:x}\"");
        let is_unchanged =
            call.header(header::IF_NONE_MATCH).is_some_and(|tags| tags != "*" && etag_matches(&tags, &etag));
        let mut response =
            if is_unchanged { StatusCode::NOT_MODIFIED.into_response() } else { (self.handler)(call).await? };
        // An answer from a replica that is behind must not be kept as the newest.
        let answered = response.headers().get(CHANGE_HEADER).and_then(|value| value.to_str().ok()?.parse().ok());
        if is_unchanged || !has_replica || answered >= Some(change) {
            response.headers_mut().extend(HeaderValue::try_from(etag).ok().map(|etag| (header::ETAG, etag)));
        }
        response.headers_mut().insert(header::CACHE_CONTROL, HeaderValue::from_static("private, no-cache"));
        Ok(response)
    }

    async fn accept(&self, app: App, request: Request) -> Result<Call, Problem> {
        let (parts, body) = request.into_parts();
        let (mut caller, mut newest) = (access::anonymous(), Stamp::default());
        if let Some(needed) = self.role {
            (caller, newest) = app.access.admit(&app.store, &parts.headers).await?;
            tracing::Span::current().record("caller", &caller.name);
            access::require(caller.role, needed)?;
        }
        let mut segments = self.path.rsplit('/').zip(parts.uri.path().rsplit('/'));
        let id = segments.find(|(pattern, _)| *pattern == "{id}").map(|(_, text)| parse_id(text)).transpose()?;
        Ok(Call {
            app,
            id: id.unwrap_or_default(),
            query: Query::parse(parts.uri.query().unwrap_or_default(), &self.parameters)?,
            target: format!("{} {}", parts.method, parts.uri.path_and_query().map_or("", |target| target.as_str())),
            headers: parts.headers,
            body: body.into(),
            caller,
            newest,
        })
    }
}

fn content(schema: Value, example: Option<Value>) -> Value {
    match example {
        Some(example) => json!({"schema": schema, "example": example}),
        None => json!({"schema": schema}),
    }
}

pub fn parse_id(text: &str) -> Result<Id, Problem> {
    let id = text.parse().ok().filter(|id| *id >= 0);
    id.ok_or_else(|| {
        Problem::new(StatusCode::NOT_FOUND, "not_found", format!("'{text}' is no id: an id is an integer."))
    })
}
