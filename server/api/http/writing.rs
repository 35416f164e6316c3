//! The HTTP side of a write: who writes and why, the idempotency key, and the answer with its change number.

use axum::http::{HeaderMap, HeaderName, HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use super::answer::{Answer, Json};
use super::call::{API, CHANGE_HEADER, Call, KEY_HEADER};
use super::description::Content;
use super::schemas::Schemas;
use crate::model::{MAX_IDENTIFIER_LENGTH, check_text};
use crate::service::problem::{Problem, Result};
use crate::service::writing::{IdempotencyKey, Receipt, Writer};
use crate::store::{Change, SourceFile};

#[derive(Deserialize, ToSchema)]
pub struct MessageParameter {
    /// Why; kept with the change. The header `Tenon-Message` does the same.
    message: Option<String>,
}

impl Call {
    /// The body must have been read.
    pub fn writer(&self, MessageParameter { message }: MessageParameter) -> Result<Writer> {
        let key = self.header(KEY_HEADER).filter(|_| self.target.starts_with("POST"));
        let key = key.map(|key| self.idempotency_key(key)).transpose()?;
        let message = message.or_else(|| self.header("tenon-message"));
        Writer::new(self.app.store.clone(), self.caller.clone(), key).with_message(message)
    }

    fn idempotency_key(&self, key: String) -> Result<IdempotencyKey> {
        let checked = if key.is_empty() { Err("is blank".to_owned()) } else { check_text(&key, MAX_IDENTIFIER_LENGTH) };
        checked.map_err(|fault| Problem::bad_request("invalid_header", format!("The {KEY_HEADER} {fault}.")))?;
        let digest = SourceFile::digest_of(format!("{}\n{}", self.target, self.content).as_bytes());
        Ok(IdempotencyKey { key, digest })
    }
}

/// The answer to a write. It is stored in this form for a repeat of the request, which a later release may get.
#[derive(Serialize, Deserialize)]
pub struct Reply<T> {
    status: u16,
    location: Option<String>,
    etag: Option<String>,
    body: Option<T>,
}

impl<T: Serialize> Reply<T> {
    pub fn ok(body: T) -> Self {
        Self { status: StatusCode::OK.as_u16(), location: None, etag: None, body: Some(body) }
    }

    /// `path` is that of what was created, within the API.
    pub fn created(path: &str, body: T) -> Self {
        Self { status: StatusCode::CREATED.as_u16(), location: Some(format!("{API}{path}")), ..Self::ok(body) }
    }

    /// For work that goes on in the background, as the client preferred.
    pub fn accepted(path: &str, body: T) -> Self {
        Self { status: StatusCode::ACCEPTED.as_u16(), ..Self::created(path, body) }
    }

    pub fn no_content() -> Self {
        Self { status: StatusCode::NO_CONTENT.as_u16(), location: None, etag: None, body: None }
    }

    pub fn with_etag(self, etag_of: impl FnOnce(&T) -> String) -> Self {
        Self { etag: self.body.as_ref().map(etag_of), ..self }
    }

    fn into_response(self, change: Option<Change>, more: Option<(&'static str, &str)>) -> Response {
        let mut headers = HeaderMap::new();
        let change = change.map(|change| change.to_string());
        let more = more.map(|(name, value)| (HeaderName::from_static(name), Some(value.to_owned())));
        let own = [(header::LOCATION, self.location), (header::ETAG, self.etag), (CHANGE_HEADER, change)];
        for (name, value) in own.into_iter().chain(more) {
            headers.extend(value.and_then(|value| HeaderValue::try_from(value).ok()).map(|value| (name, value)));
        }
        let status = StatusCode::from_u16(self.status).unwrap_or(StatusCode::OK);
        match self.body {
            Some(body) => (status, headers, axum::Json(body)).into_response(),
            None => (status, headers).into_response(),
        }
    }
}

/// What the handler of a write returns.
pub type Written<T> = Receipt<Reply<T>>;

impl<T: Serialize + ToSchema> Answer for Written<T> {
    fn contents(schemas: &mut Schemas) -> Vec<Content> {
        Json::<T>::contents(schemas)
    }

    fn respond(self) -> Result<Response> {
        Ok(match self {
            Self::Committed { answer, change } => {
                let is_in_background = answer.status == StatusCode::ACCEPTED;
                answer.into_response(Some(change), is_in_background.then_some(("preference-applied", "respond-async")))
            }
            Self::Repeated { answer, change } => {
                let answer: Reply<Value> = serde_json::from_str(&answer).map_err(Problem::internal)?;
                answer.into_response(Some(change), Some(("idempotent-replayed", "true")))
            }
            Self::Previewed(answer) => answer.into_response(None, None),
        })
    }
}
