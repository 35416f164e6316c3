//! A route with its handler and its documentation, declared together.

use std::sync::{Arc, Mutex};

use axum::body::Body;
use axum::extract::Request;
use axum::http::{HeaderMap, Method, StatusCode, header};
use axum::response::{IntoResponse, Response};
use futures_util::future::BoxFuture;
use futures_util::{FutureExt, StreamExt};
use serde_json::{Value, json};

use super::query::{Parameter, Query};
use super::{App, Problem};
use crate::model::Id;

pub const JSON: &str = "application/json";
const MAX_JSON_BYTES: usize = 16 << 20;

pub type Answer = Result<Response, Problem>;
type Handler = Arc<dyn Fn(Call) -> BoxFuture<'static, Answer> + Send + Sync>;

/// A request whose path and query parameters have been accepted.
pub struct Call {
    pub app: App,
    /// The `{id}` of the path, if it has one.
    pub id: Id,
    pub query: Query,
    /// The method, path and query, as sent.
    pub target: String,
    pub headers: HeaderMap,
    /// Behind a lock only so that a call can be borrowed across an await.
    body: Mutex<Body>,
    pub author: String,
}

pub struct Route {
    pub method: Method,
    pub path: String,
    pub parameters: Vec<Parameter>,
    /// Its OpenAPI operation, but for the parameters.
    pub operation: Value,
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
        Self {
            method,
            path: path.into(),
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

    pub async fn handle(&self, app: App, request: Request) -> Response {
        let (parts, body) = request.into_parts();
        let call = || -> Result<Call, Problem> {
            let segments = self.path.rsplit('/').zip(parts.uri.path().rsplit('/'));
            let id = segments
                .filter(|(pattern, _)| *pattern == "{id}")
                .map(|(_, text)| parse_id(text))
                .next()
                .transpose()?;
            let query = Query::parse(parts.uri.query().unwrap_or_default(), &self.parameters)?;
            let target =
                format!("{} {}", parts.method, parts.uri.path_and_query().map_or("", |target| target.as_str()));
            Ok(Call {
                app,
                id: id.unwrap_or_default(),
                query,
                target,
                headers: parts.headers,
                body: body.into(),
                author: "anonymous".to_owned(),
            })
        };
        match call() {
            Ok(call) => (self.handler)(call).await.into_response(),
            Err(problem) => problem.into_response(),
        }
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

impl Call {
    pub fn take_body(&mut self) -> Body {
        std::mem::take(&mut self.body).into_inner().unwrap_or_default()
    }

    pub fn header(&self, name: impl header::AsHeaderName) -> Option<String> {
        let values: Vec<_> =
            self.headers.get_all(name).iter().map(|value| String::from_utf8_lossy(value.as_bytes())).collect();
        (!values.is_empty()).then(|| values.join(", "))
    }

    /// In lower case, without parameters.
    pub fn media_type(&self) -> Option<String> {
        Some(self.header(header::CONTENT_TYPE)?.split(';').next()?.trim().to_ascii_lowercase())
    }

    pub fn refuse_if_longer_than(&self, limit: u64) -> Result<(), Problem> {
        let length = self.header(header::CONTENT_LENGTH).and_then(|length| length.parse::<u64>().ok());
        length.filter(|length| *length > limit).map_or(Ok(()), |_| Err(body_too_large(limit)))
    }

    /// The body. An empty one is `{}`.
    pub async fn json(&mut self) -> Result<Value, Problem> {
        self.refuse_if_longer_than(MAX_JSON_BYTES as u64)?;
        let (mut bytes, mut chunks) = (Vec::new(), self.take_body().into_data_stream());
        while let Some(chunk) = chunks.next().await {
            bytes.extend_from_slice(&chunk.map_err(body_cut_short)?);
            if bytes.len() > MAX_JSON_BYTES {
                return Err(body_too_large(MAX_JSON_BYTES as u64));
            }
        }
        if bytes.is_empty() {
            return Ok(json!({}));
        }
        if let Some(other) = self.media_type().filter(|media_type| media_type != JSON && !media_type.ends_with("+json"))
        {
            let detail = format!("The body must be sent as Content-Type: {JSON}, not {other}.");
            return Err(Problem::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, "unsupported_media_type", detail));
        }
        serde_json::from_slice(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes))
            .map_err(|error| Problem::bad_request("malformed_json", format!("The body is not JSON: {error}.")))
    }
}

pub fn body_too_large(limit: u64) -> Problem {
    Problem::too_large(format!("The body is larger than the limit of {limit} bytes."))
}

pub fn body_cut_short(error: impl std::fmt::Display) -> Problem {
    Problem::bad_request("malformed_body", format!("The body could not be read: {error}."))
}

/// A JSON object as a typed value, with errors that name the field.
pub fn parse_body<T: serde::de::DeserializeOwned>(body: Value) -> Result<T, Problem> {
    Ok(serde_path_to_error::deserialize(Value::Object(into_object(body)?))?)
}

pub fn into_object(body: Value) -> Result<serde_json::Map<String, Value>, Problem> {
    match body {
        Value::Object(fields) => Ok(fields),
        _ => Err(Problem::invalid("invalid_body", "The body must be a JSON object.")),
    }
}
