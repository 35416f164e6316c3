//! A route: its handler, who may call it, and its documentation, declared together.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use axum::extract::Request;
use axum::http::{HeaderValue, Method, StatusCode, header};
use axum::response::{IntoResponse, Response};
use futures_util::future::BoxFuture;
use serde_json::Value;

use super::access;
use super::app::App;
use super::call::{API, CHANGE_HEADER, Call, KEY_HEADER, MIN_CHANGE_HEADER};
use super::description::{Content, Description};
use super::handler::Handler;
use super::query::{Given, Parameter};
use super::schemas::Schemas;
use crate::budget;
use crate::service::problem::{Problem, Result, Status, require_role};
use crate::service::records::parse_id;
use crate::store::{Role, Stamp};

type BoxedHandler = Box<dyn Fn(Call) -> BoxFuture<'static, Result<Response>> + Send + Sync>;

pub struct Route {
    pub(super) method: Method,
    pub(super) path: String,
    /// The operation's id, from which generated clients name their methods.
    pub(super) name: String,
    /// None outside the API.
    pub(super) role: Option<Role>,
    pub(super) description: Description,
    accepted: OnceLock<Arc<[Parameter]>>,
    is_question: bool,
    handler: BoxedHandler,
}

impl Route {
    /// `path` is within the API.
    pub fn new<H: Handler<I>, I>(method: Method, path: &str, name: impl Into<String>, handler: H) -> Self {
        Self {
            role: Some(if method == Method::GET { Role::Viewer } else { Role::Editor }),
            method,
            path: format!("{API}{path}"),
            name: name.into(),
            description: H::describe(),
            accepted: OnceLock::new(),
            is_question: false,
            handler: Box::new(move |call| handler.handle(call)),
        }
    }

    pub fn get<I>(path: &str, name: impl Into<String>, handler: impl Handler<I>) -> Self {
        Self::new(Method::GET, path, name, handler)
    }

    pub fn post<I>(path: &str, name: impl Into<String>, handler: impl Handler<I>) -> Self {
        Self::new(Method::POST, path, name, handler)
    }

    /// Outside the API, and open to everyone.
    pub fn public<I>(path: &str, name: &str, handler: impl Handler<I>) -> Self {
        Self { path: path.to_owned(), role: None, ..Self::get(path, name, handler) }
    }

    /// In place of viewer for a GET, and editor for all else.
    pub fn needs(self, role: Role) -> Self {
        Self { role: Some(role), ..self }
    }

    pub fn about(mut self, tag: &str, summary: impl Into<String>) -> Self {
        (self.description.tag, self.description.summary) = (tag.to_owned(), summary.into());
        self
    }

    pub fn details(mut self, details: &'static str) -> Self {
        self.description.details = Some(details);
        self
    }

    pub fn header(mut self, name: &'static str, description: &'static str) -> Self {
        self.description.headers.push((name, description));
        self
    }

    pub fn answers(mut self, status: u16, description: &'static str) -> Self {
        self.description.statuses.push((status, description));
        self
    }

    pub fn body_example(mut self, example: Value) -> Self {
        self.description.request.iter_mut().for_each(|content| content.example = Some(example.clone()));
        self
    }

    /// Of the first form that the answer has.
    pub fn answer_example(mut self, example: Value) -> Self {
        self.description.answer[0].example = Some(example);
        self
    }

    /// Where the handler's types do not tell: for a file, or for a handler that serves many collections.
    pub fn takes_as(mut self, contents: impl IntoIterator<Item = Content>) -> Self {
        self.description.request = contents.into_iter().collect();
        self
    }

    /// The same for the answer.
    pub fn answers_as(mut self, contents: impl IntoIterator<Item = Content>) -> Self {
        self.description.answer = contents.into_iter().collect();
        self
    }

    /// Those that `takes_as` and `answers_as` refer to, in place of those of the handler's types.
    pub fn with_schemas(mut self, schemas: Schemas) -> Self {
        self.description.schemas = schemas;
        self
    }

    pub fn also_takes(mut self, parameters: Vec<Parameter>) -> Self {
        self.description.parameters.splice(0..0, parameters);
        self
    }

    pub fn idempotent(self) -> Self {
        self.header(
            KEY_HEADER,
            "A repeat with the same key within 7 days gets the first answer again and writes nothing.",
        )
    }

    /// For an answer that follows from its URL and the state of the database alone.
    pub fn question(self) -> Self {
        let min_change = "The `Tenon-Change` of a write that the answer must include, even from a replica.";
        Self { is_question: true, ..self }
            .header("If-None-Match", "The ETag of an earlier answer.")
            .header(MIN_CHANGE_HEADER, min_change)
            .answers(304, "Nothing that bears on it was written since.")
    }

    pub(super) async fn handle(&self, app: Arc<App>, request: Request) -> Result<Response> {
        let seconds = app.limits.query_timeout;
        if self.role != Some(Role::Viewer) {
            return self.answer(app, request).await;
        }
        tokio::time::timeout(Duration::from_secs(seconds.into()), self.answer(app, request)).await.map_err(|_| {
            let detail =
                format!("The answer took longer than the limit of {seconds} seconds. Ask for less, or try again.");
            Problem::new(Status::ServiceUnavailable, "query_timeout", detail)
        })?
    }

    async fn answer(&self, app: Arc<App>, request: Request) -> Result<Response> {
        let answer = async {
            let call = self.accept(app, request).await?;
            if self.is_question { self.answer_question(call).await } else { (self.handler)(call).await }
        };
        budget::metered(answer).await?
    }

    async fn answer_question(&self, call: Call) -> Result<Response> {
        let (change, has_replica, etag) = (call.newest.change, call.app.store.has_replica(), call.etag_at(call.newest));
        let is_unchanged = call.has_answer_tagged(&etag);
        let mut response =
            if is_unchanged { StatusCode::NOT_MODIFIED.into_response() } else { (self.handler)(call).await? };
        // An answer from a replica that is behind must not be kept as the newest.
        let answered = response.headers().get(CHANGE_HEADER).and_then(|value| value.to_str().ok()?.parse().ok());
        if !response.headers().contains_key(header::ETAG) && (is_unchanged || !has_replica || answered >= Some(change))
        {
            response.headers_mut().extend(HeaderValue::try_from(etag).ok().map(|etag| (header::ETAG, etag)));
        }
        response.headers_mut().insert(header::CACHE_CONTROL, HeaderValue::from_static("private, no-cache"));
        Ok(response)
    }

    async fn accept(&self, app: Arc<App>, request: Request) -> Result<Call> {
        let (parts, body) = request.into_parts();
        let (mut caller, mut newest) = (access::anonymous(), Stamp::default());
        if let Some(needed) = self.role {
            (caller, newest) = app.access.admit(&app.store, &parts.headers, parts.version).await?;
            tracing::Span::current().record("caller", &caller.name);
            require_role(caller.role, needed)?;
        }
        let segments = self.path.split('/').zip(parts.uri.path().split('/'));
        let path_ids = segments
            .filter(|(pattern, _)| pattern.ends_with("id}"))
            .map(|(_, text)| parse_id(text))
            .collect::<Result<_>>()?;
        let accepted = self.accepted.get_or_init(|| self.description.parameters.as_slice().into());
        Ok(Call {
            app,
            caller,
            newest,
            target: format!("{} {}", self.method, parts.uri.path_and_query().map_or("", |target| target.as_str())),
            path_ids,
            query: Given::parse(parts.uri.query().unwrap_or_default(), accepted.clone())?,
            headers: parts.headers,
            body: body.into(),
            content: String::new(),
        })
    }
}
