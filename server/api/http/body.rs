//! A request's body, within the limits of size and time.

use axum::body::Bytes;
use axum::http::header;
use futures_util::{Stream, StreamExt};
use serde::de::DeserializeOwned;
use serde_json::Value;
use utoipa::ToSchema;

use super::call::Call;
use super::description::{Content, Description, JSON};
use super::handler::Input;
use super::settings::client_patience;
use crate::service::problem::{Problem, Result, Status};
use crate::service::records::into_object;

/// A JSON object as a `T`, with errors that name the field. An empty body is `{}`.
pub struct Body<T>(pub T);

impl<T: DeserializeOwned + ToSchema + Send> Input for Body<T> {
    fn describe(description: &mut Description) {
        description.request = vec![Content::new(JSON, description.schemas.of::<T>())];
    }

    async fn take(call: &mut Call) -> Result<Self> {
        let body = read_json(call).await?;
        call.note_content(|| {
            let mut sorted = body.clone();
            sorted.sort_all_objects();
            sorted.to_string()
        });
        Ok(Self(serde_path_to_error::deserialize(Value::Object(into_object(body)?))?))
    }
}

async fn read_json(call: &mut Call) -> Result<Value> {
    let limit = call.app.limits.max_json;
    refuse_if_longer_than(call, limit)?;
    let (mut bytes, mut chunks) = (Vec::new(), call.take_body().into_data_stream());
    while let Some(chunk) = next_chunk(&mut chunks).await? {
        bytes.extend_from_slice(&chunk);
        if bytes.len() as u64 > limit {
            return Err(body_too_large(limit));
        }
    }
    if bytes.is_empty() {
        return Ok(Value::Object(Default::default()));
    }
    if let Some(other) = call.media_type().filter(|media_type| media_type != JSON && !media_type.ends_with("+json")) {
        let detail = format!("The body must be sent as Content-Type: {JSON}, not {other}.");
        return Err(Problem::new(Status::UnsupportedMediaType, "unsupported_media_type", detail));
    }
    serde_json::from_slice(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes))
        .map_err(|error| Problem::bad_request("malformed_json", format!("The body is not JSON: {error}.")))
}

pub fn refuse_if_longer_than(call: &Call, limit: u64) -> Result<()> {
    let length = call.header(header::CONTENT_LENGTH).and_then(|length| length.parse::<u64>().ok());
    length.filter(|length| *length > limit).map_or(Ok(()), |_| Err(body_too_large(limit)))
}

pub async fn next_chunk<E: std::fmt::Display>(
    chunks: &mut (impl Stream<Item = Result<Bytes, E>> + Unpin),
) -> Result<Option<Bytes>> {
    patiently(chunks.next()).await?.transpose().map_err(body_cut_short)
}

/// Waits for more of the body, but not for ever.
pub async fn patiently<T>(reading: impl Future<Output = T>) -> Result<T> {
    tokio::time::timeout(client_patience(), reading).await.map_err(|_| {
        let detail = format!("Nothing of the body came for {} seconds.", client_patience().as_secs());
        Problem::new(Status::RequestTimeout, "body_timeout", detail)
    })
}

pub fn body_too_large(limit: u64) -> Problem {
    Problem::too_large(format!("The body is larger than the limit of {limit} bytes."))
}

pub fn body_cut_short(error: impl std::fmt::Display) -> Problem {
    Problem::bad_request("malformed_body", format!("The body could not be read: {error}."))
}
