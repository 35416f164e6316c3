//! In HTTP/1.0 an answer with no length ends when its connection does, so half of one would look whole.

use axum::body::{Body, Bytes, HttpBody};
use axum::extract::Request;
use axum::http::{Method, Version, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use futures_util::TryStreamExt;
use tokio::io::{AsyncReadExt, AsyncSeekExt, AsyncWriteExt};

use crate::service::problem::Result;

const CHUNK_BYTES: usize = 256 << 10;

/// For such a client, which nginx is by default, a streamed answer goes to disk first and is sent with its length.
pub async fn state_length(request: Request, next: Next) -> Response {
    let has_no_chunks = request.version() == Version::HTTP_10 && request.method() != Method::HEAD;
    let response = next.run(request).await;
    let is_endless = response.headers().get(header::CONTENT_TYPE).is_some_and(|kind| kind == "text/event-stream");
    let has_length =
        response.headers().contains_key(header::CONTENT_LENGTH) || response.body().size_hint().exact().is_some();
    if has_no_chunks && !is_endless && !has_length { spooled(response).await.into_response() } else { response }
}

async fn spooled(response: Response) -> Result<Response> {
    let (mut head, body) = response.into_parts();
    let (mut file, mut chunks) = (tokio::fs::File::from_std(tempfile::tempfile()?), body.into_data_stream());
    while let Some(chunk) = chunks.try_next().await.map_err(std::io::Error::other)? {
        file.write_all(&chunk).await?;
    }
    file.flush().await?;
    head.headers.insert(header::CONTENT_LENGTH, file.stream_position().await?.into());
    file.rewind().await?;
    let chunks = futures_util::stream::try_unfold(file, async |mut file| {
        let mut chunk = Vec::with_capacity(CHUNK_BYTES);
        Ok::<_, std::io::Error>((file.read_buf(&mut chunk).await? > 0).then(|| (Bytes::from(chunk), file)))
    });
    Ok(Response::from_parts(head, Body::from_stream(chunks)))
}
