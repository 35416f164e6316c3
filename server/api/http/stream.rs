//! Answers that are written while they are sent.

use std::collections::BTreeSet;
use std::io::{self, Write};

use axum::body::{Body, Bytes};
use axum::http::{HeaderMap, HeaderName, HeaderValue, header};
use axum::response::{IntoResponse, Response};
use futures_util::StreamExt;
use tokio::sync::{Semaphore, SemaphorePermit, mpsc, oneshot};

use super::settings::client_patience;
use crate::budget;
use crate::service::problem::{Problem, Result};
use crate::structure::Warning;

const CHUNK_BYTES: usize = 256 << 10;
const CHUNKS_AHEAD: usize = 4;

/// An answer of several chunks has a thread for as long as its client takes. This leaves most threads to the others.
static LONG_ANSWERS: Semaphore = Semaphore::const_new(128);

/// Until its first chunk is full nothing is sent: headers can be set, and an error is still a problem document.
pub struct Sink {
    headers: HeaderMap,
    buffer: Vec<u8>,
    unstarted: Option<Unstarted>,
    /// `None` marks the proper end.
    chunks: Option<mpsc::Sender<Option<Bytes>>>,
    turn: Option<SemaphorePermit<'static>>,
}

/// Where the response goes, and the other end of the channel that will be its body.
type Unstarted = (oneshot::Sender<Result<Response>>, mpsc::Receiver<Option<Bytes>>);

/// Runs `work` off the executor, and answers with what it writes.
pub async fn stream(work: impl FnOnce(&mut Sink) -> Result<()> + Send + 'static) -> Result<Response> {
    let (mut sink, answered) = Sink::new();
    tokio::task::spawn_blocking(budget::inherited(move || {
        let outcome = budget::catching(|| work(&mut sink)).unwrap_or_else(|stop| Err(stop.into()));
        sink.conclude(outcome);
    }));
    answered.await.map_err(|_| Problem::internal("the writer of an answer panicked"))?
}

impl Sink {
    /// The other end gets the response once it begins.
    pub(super) fn new() -> (Self, oneshot::Receiver<Result<Response>>) {
        let ((answer, answered), (chunks, receiver)) = (oneshot::channel(), mpsc::channel(CHUNKS_AHEAD));
        let (headers, buffer) = (HeaderMap::new(), Vec::new());
        (Self { headers, buffer, unstarted: Some((answer, receiver)), chunks: Some(chunks), turn: None }, answered)
    }

    /// Ends the response, unless that was done before.
    pub(super) fn conclude(&mut self, outcome: Result<()>) {
        let rest = std::mem::take(&mut self.buffer);
        budget::hand_over(rest.capacity());
        match self.unstarted.take() {
            Some((answer, _)) => {
                _ = answer.send(outcome.map(|()| (std::mem::take(&mut self.headers), rest).into_response()))
            }
            None => _ = outcome.is_ok() && self.send(Some(rest.into())).is_ok() && self.send(None).is_ok(),
        }
        (self.chunks, self.turn) = (None, None);
    }

    pub(super) fn headers(&mut self) -> &mut HeaderMap {
        &mut self.headers
    }

    /// What is not sent yet. Whoever adds to it calls [`Self::send_if_full`] now and then.
    #[inline(always)]
    pub(super) fn buffer(&mut self) -> &mut Vec<u8> {
        &mut self.buffer
    }

    #[inline]
    pub(super) fn send_if_full(&mut self) -> io::Result<()> {
        if self.buffer.len() >= CHUNK_BYTES { self.send_chunk() } else { Ok(()) }
    }

    pub fn set_header(&mut self, name: HeaderName, value: impl AsRef<str>) {
        self.headers.extend(HeaderValue::try_from(value.as_ref()).ok().map(|value| (name, value)));
    }

    /// For a table or a file, which has no place for them. Only the codes, since a message holds the user's text.
    pub fn set_warnings<'w>(&mut self, warnings: impl IntoIterator<Item = &'w Warning>) {
        let codes: BTreeSet<&str> = warnings.into_iter().map(|warning| warning.code).collect();
        if !codes.is_empty() {
            self.set_header(HeaderName::from_static("tenon-warnings"), Vec::from_iter(codes).join(", "));
        }
    }

    /// Names the download. Only the encoded form of the name holds the user's own characters.
    pub fn set_file(&mut self, media_type: &str, name: &str) {
        let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b".-_".contains(&byte);
        let plain: String =
            name.chars().map(|each| if each.is_ascii() && is_plain(each as u8) { each } else { '_' }).collect();
        let encode = |byte| if is_plain(byte) { char::from(byte).to_string() } else { format!("%{byte:02X}") };
        let encoded: String =
            name.replace(|each: char| each.is_control() || "/\\".contains(each), "_").bytes().map(encode).collect();
        self.set_header(header::CONTENT_TYPE, media_type);
        self.set_header(
            header::CONTENT_DISPOSITION,
            format!("attachment; filename=\"{plain}\"; filename*=UTF-8''{encoded}"),
        );
    }

    fn send_chunk(&mut self) -> io::Result<()> {
        if self.turn.is_none() {
            let busy = |_| {
                io::Error::new(io::ErrorKind::ResourceBusy, "Too many long answers are being sent. Try again shortly.")
            };
            self.turn = Some(LONG_ANSWERS.try_acquire().map_err(busy)?);
        }
        if let Some((answer, mut receiver)) = self.unstarted.take() {
            budget::spare();
            // Without the end mark the body fails, so that half an answer never looks like a whole one.
            let chunks = futures_util::stream::poll_fn(move |context| {
                receiver
                    .poll_recv(context)
                    .map(|chunk| chunk.ok_or_else(|| io::Error::other("the answer broke off")).transpose())
            });
            _ = answer.send(Ok((std::mem::take(&mut self.headers), Body::from_stream(chunks.fuse())).into_response()));
        }
        let chunk = std::mem::replace(&mut self.buffer, Vec::with_capacity(CHUNK_BYTES + CHUNK_BYTES / 8));
        budget::hand_over(chunk.capacity());
        self.send(Some(chunk.into()))
    }

    fn send(&self, chunk: Option<Bytes>) -> io::Result<()> {
        let chunks = self.chunks.as_ref().ok_or(io::ErrorKind::BrokenPipe)?;
        let sent = tokio::runtime::Handle::current().block_on(chunks.send_timeout(chunk, client_patience()));
        sent.map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}

impl Write for Sink {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let bytes = &bytes[..bytes.len().min(CHUNK_BYTES)];
        self.buffer.extend_from_slice(bytes);
        self.send_if_full().map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, mut bytes: &[u8]) -> io::Result<()> {
        while self.buffer.len() + bytes.len() >= CHUNK_BYTES {
            bytes = &bytes[self.write(bytes)?..];
        }
        self.buffer.extend_from_slice(bytes);
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
