//! Takes the files of a request onto disk, never into memory.

use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, FromRequest, Multipart, Request};
use futures_util::Stream;
use tokio::io::AsyncWriteExt;
use utoipa::ToSchema;

use super::body::{body_cut_short, body_too_large, next_chunk, patiently, refuse_if_longer_than};
use super::call::Call;
use crate::exchange::Blob;
use crate::service::problem::{Problem, Result};
use crate::store::{SourceFile, off_executor};

pub const OCTETS: &str = "application/octet-stream";

#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
pub struct RawFile(());

#[derive(ToSchema)]
pub struct FileForm {
    #[schema(inline, required = false)]
    #[expect(dead_code, reason = "the files are streamed to disk; this only describes them")]
    file: Vec<RawFile>,
}

/// The raw body as one file, or each file of a multipart body. `name` is for a file that has none of its own.
pub async fn receive_files(call: &mut Call, name: Option<String>) -> Result<Vec<SourceFile>> {
    let (limit, max_files) = (call.app.limits.max_upload, call.app.limits.max_files);
    receive_noted(call, name, limit, max_files).await
}

/// The same where just one is wanted, of at most `limit` bytes.
pub async fn receive_file(call: &mut Call, name: Option<String>, limit: u64) -> Result<SourceFile> {
    let mut files = receive_noted(call, name, limit, 1).await?;
    files.pop().ok_or_else(|| Problem::invalid("invalid_body", "The form has no file."))
}

async fn receive_noted(call: &mut Call, name: Option<String>, limit: u64, max_files: usize) -> Result<Vec<SourceFile>> {
    let files = receive(call, name, limit, max_files).await?;
    call.note_content(|| files.iter().map(|file| format!("{:?} {}\n", file.blob.name, file.digest)).collect());
    Ok(files)
}

async fn receive(call: &mut Call, name: Option<String>, limit: u64, max_files: usize) -> Result<Vec<SourceFile>> {
    refuse_if_longer_than(call, limit)?;
    let (body, mut received) = (call.take_body(), 0);
    if call.media_type().as_deref() != Some("multipart/form-data") {
        return Ok(vec![spool(name, body.into_data_stream(), &mut received, limit).await?]);
    }

    let mut request = Request::new(body);
    *request.headers_mut() = call.headers.clone();
    DefaultBodyLimit::max(limit as usize + (1 << 20)).apply(&mut request);
    let mut parts = Multipart::from_request(request, &()).await.map_err(body_cut_short)?;
    let mut files = Vec::new();
    while let Some(part) = patiently(parts.next_field()).await?.map_err(body_cut_short)? {
        let own_name = part.file_name().map(|name| name.replace(char::is_control, ""));
        // An option that was sent as a form field would otherwise be passed over, or read as a file.
        if let Some(field) = part.name().filter(|field| own_name.is_none() && !field.starts_with("file")) {
            return Err(Problem::bad_request(
                "unknown_field",
                format!("The part `{field}` is not a file. Options go in the query string."),
            ));
        }
        if files.len() == max_files {
            return Err(Problem::too_large(format!("The upload holds more than {max_files} files.")));
        }
        files.push(spool(own_name.filter(|name| !name.is_empty()).or(name.clone()), part, &mut received, limit).await?);
    }
    Ok(files)
}

async fn spool<E: std::fmt::Display>(
    name: Option<String>,
    chunks: impl Stream<Item = Result<Bytes, E>>,
    received: &mut u64,
    limit: u64,
) -> Result<SourceFile> {
    let mut file = tokio::io::BufWriter::with_capacity(1 << 20, tokio::fs::File::from_std(tempfile::tempfile()?));
    let mut chunks = std::pin::pin!(chunks);
    while let Some(chunk) = next_chunk(&mut chunks).await? {
        *received += chunk.len() as u64;
        if *received > limit {
            return Err(body_too_large(limit));
        }
        file.write_all(&chunk).await?;
    }
    file.flush().await?;
    let blob = Blob::map(name, &file.into_inner().into_std().await)?;
    Ok(off_executor(|| SourceFile::new(blob)).await)
}
