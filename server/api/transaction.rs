//! What every write has in common: one transaction, an idempotency key, another try after a deadlock.

use axum::http::{HeaderMap, HeaderName, HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use futures_util::future::BoxFuture;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::query::Parameter;
use super::route::{Answer, Call, Route};
use super::{App, Problem};
use crate::model::{FieldError, MAX_IDENTIFIER_LENGTH, check_text};
use crate::store::{Caller, Change, Claim, SourceFile, Write};

pub const CHANGE_HEADER: HeaderName = HeaderName::from_static("tenon-change");
const KEY_HEADER: &str = "Idempotency-Key";
const MAX_MESSAGE_LENGTH: usize = 1200;
const MAX_TRIES: usize = 5;

/// The answer to a write, in a form that can be kept and given again.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Reply {
    pub status: u16,
    pub location: Option<String>,
    pub etag: Option<String>,
    pub body: Value,
}

impl Reply {
    pub fn ok(body: Value) -> Self {
        Self { status: 200, body, ..Self::default() }
    }

    pub fn into_response(self, change: Option<Change>) -> Response {
        let mut headers = HeaderMap::new();
        for (name, value) in [
            (header::LOCATION, self.location),
            (header::ETAG, self.etag),
            (CHANGE_HEADER, change.map(|change| change.to_string())),
        ] {
            headers.extend(value.and_then(|value| HeaderValue::try_from(value).ok()).map(|value| (name, value)));
        }
        match StatusCode::from_u16(self.status).unwrap_or(StatusCode::OK) {
            StatusCode::NO_CONTENT => (StatusCode::NO_CONTENT, headers).into_response(),
            status => (status, headers, axum::Json(self.body)).into_response(),
        }
    }
}

impl Route {
    pub fn with_message(self) -> Self {
        self.takes([Parameter::text("message", "Why; kept with the change. The header `Tenon-Message` does the same.")])
    }

    pub fn idempotent(self) -> Self {
        self.with_message().header(
            KEY_HEADER,
            "A repeat with the same key within 7 days gets the first answer again and writes nothing.",
        )
    }
}

/// Who writes, and under which key.
#[derive(Clone)]
pub struct Writer {
    pub app: App,
    author: Caller,
    message: Option<String>,
    /// The idempotency key, and a digest of the request that it belongs to.
    key: Option<(String, String)>,
}

/// A transaction that may go ahead, or the answer that an earlier one gave.
pub enum Begun {
    Fresh(Box<Write>),
    Replay(Response),
}

impl Writer {
    /// `content` tells the request apart from another with the same target.
    pub fn of(call: &Call, content: impl FnOnce() -> String) -> Result<Self, Problem> {
        let key = call.header(KEY_HEADER).filter(|_| call.target.starts_with("POST"));
        if let Some(key) = &key {
            let fault =
                check_text(key, MAX_IDENTIFIER_LENGTH).err().or_else(|| key.is_empty().then(|| "is blank".to_owned()));
            fault.map_or(Ok(()), |fault| {
                Err(Problem::bad_request("invalid_header", format!("The {KEY_HEADER} {fault}.")))
            })?;
        }
        let key = key.map(|key| (key, SourceFile::digest_of(format!("{}\n{}", call.target, content()).as_bytes())));
        let mut writer = Self { app: call.app.clone(), author: call.caller.clone(), message: None, key };
        writer.set_message(call.query.text("message").map(str::to_owned).or_else(|| call.header("tenon-message")))?;
        Ok(writer)
    }

    fn set_message(&mut self, message: Option<String>) -> Result<(), Problem> {
        message
            .iter()
            .try_for_each(|message| check_text(message, MAX_MESSAGE_LENGTH))
            .map_err(|fault| FieldError::new("message", fault))?;
        self.message = message.or(self.message.take());
        Ok(())
    }

    /// For a body that is no record, and so has room for the message.
    pub fn take_message(&mut self, body: &mut serde_json::Map<String, Value>) -> Result<(), Problem> {
        let message = serde_json::from_value(body.shift_remove("message").unwrap_or_default());
        self.set_message(message.map_err(|_| FieldError::new("message", "must be a string"))?)
    }

    pub fn of_json(call: &Call, body: &Value) -> Result<Self, Problem> {
        Self::of(call, || {
            let mut body = body.clone();
            body.sort_all_objects();
            body.to_string()
        })
    }

    pub fn without_key(self) -> Self {
        Self { key: None, ..self }
    }

    pub async fn begin(&self) -> Result<Begun, Problem> {
        let mut write = Box::new(self.app.store.write(&self.author).await?);
        write.message.clone_from(&self.message);
        let Some((key, digest)) = &self.key else { return Ok(Begun::Fresh(write)) };
        match write.claim(key, digest).await? {
            Claim::Granted => Ok(Begun::Fresh(write)),
            Claim::Answered(answer, change) => {
                let mut response =
                    serde_json::from_str::<Reply>(&answer).map_err(Problem::internal)?.into_response(Some(change));
                response.headers_mut().insert("idempotent-replayed", HeaderValue::from_static("true"));
                Ok(Begun::Replay(response))
            }
            Claim::UsedForAnotherRequest => Err(Problem::invalid(
                "idempotency_key_reused",
                format!("The {KEY_HEADER} '{key}' was used for a different request."),
            )),
        }
    }

    pub async fn commit(&self, mut write: Write, reply: Reply) -> Answer {
        if let Some((key, _)) = &self.key {
            write.remember(key, &serde_json::to_string(&reply).map_err(Problem::internal)?).await?;
        }
        Ok(reply.into_response(Some(write.commit().await?)))
    }

    /// Runs `work` in a transaction and commits it.
    pub async fn run<T: Sync>(
        &self,
        input: &T,
        work: for<'w> fn(&'w mut Write, &'w T) -> BoxFuture<'w, Result<Reply, Problem>>,
    ) -> Answer {
        retrying(|| async {
            match self.begin().await? {
                Begun::Replay(response) => Ok(response),
                Begun::Fresh(mut write) => {
                    let reply = work(&mut write, input).await?;
                    self.commit(*write, reply).await
                }
            }
        })
        .await
    }
}

pub async fn retrying<T, F: Future<Output = Result<T, Problem>>>(attempt: impl Fn() -> F) -> Result<T, Problem> {
    for _ in 1..MAX_TRIES {
        match attempt().await {
            Err(problem) if problem.0.is_transient => {}
            settled => return settled,
        }
    }
    attempt().await
}
