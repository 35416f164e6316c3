//! One request, as a handler sees it.

use std::sync::Mutex;
use std::time::Duration;

use axum::body::{Body, Bytes};
use axum::http::{HeaderMap, StatusCode, header};
use futures_util::{Stream, StreamExt};
use serde_json::{Value, json};

use super::query::{Query, integer_in};
use super::route::JSON;
use super::{App, Problem};
use crate::model::Id;
use crate::store::{Caller, Change, Moment, Stamp};

pub const MIN_CHANGE_HEADER: &str = "Tenon-Min-Change";
/// How long a client may send nothing of its body, or take nothing of an answer.
pub const CLIENT_PATIENCE: Duration = Duration::from_secs(120);

/// A request whose caller, path and query parameters have been accepted.
pub struct Call {
    pub app: App,
    /// The `{id}` of the path, if it has one.
    pub id: Id,
    pub query: Query,
    /// The method, path and query, as sent.
    pub target: String,
    pub headers: HeaderMap,
    /// Behind a lock only so that a call can be borrowed across an await.
    pub(super) body: Mutex<Body>,
    pub caller: Caller,
    /// On the primary, as the request began.
    pub newest: Stamp,
}

impl Call {
    /// The change that a replica must have to answer this.
    pub fn required_change(&self, moment: Option<&Moment>) -> Result<Change, Problem> {
        let stated =
            self.header(MIN_CHANGE_HEADER).map(|text| integer_in(MIN_CHANGE_HEADER, &text, &(0..=self.newest.change)));
        Ok(stated.transpose()?.unwrap_or(0).max(match moment {
            None => 0,
            Some(Moment::Change(change)) => self.newest.change.min(*change),
            Some(Moment::Time(_) | Moment::Baseline(_)) => self.newest.change,
        }))
    }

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
        let limit = self.app.limits.max_json;
        self.refuse_if_longer_than(limit)?;
        let (mut bytes, mut chunks) = (Vec::new(), self.take_body().into_data_stream());
        while let Some(chunk) = next_chunk(&mut chunks).await? {
            bytes.extend_from_slice(&chunk);
            if bytes.len() as u64 > limit {
                return Err(body_too_large(limit));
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

pub async fn next_chunk<E: std::fmt::Display>(
    chunks: &mut (impl Stream<Item = Result<Bytes, E>> + Unpin),
) -> Result<Option<Bytes>, Problem> {
    let chunk = tokio::time::timeout(CLIENT_PATIENCE, chunks.next()).await.map_err(|_| {
        let detail = format!("Nothing of the body came for {} seconds.", CLIENT_PATIENCE.as_secs());
        Problem::new(StatusCode::REQUEST_TIMEOUT, "body_timeout", detail)
    })?;
    chunk.transpose().map_err(body_cut_short)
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
