//! One request, as a handler sees it.

use std::sync::{Arc, Mutex};

use axum::body::Body;
use axum::http::{HeaderMap, HeaderName, header};

use super::app::App;
use super::query::{Given, integer_in};
use crate::model::Id;
use crate::service::asking::Freshness;
use crate::service::problem::{Problem, Result};
use crate::store::{Caller, Moment, Reader, Stamp};

pub const API: &str = "/api/v1";
pub const CHANGE_HEADER: HeaderName = HeaderName::from_static("tenon-change");
pub const MIN_CHANGE_HEADER: &str = "Tenon-Min-Change";
pub const KEY_HEADER: &str = "Idempotency-Key";

/// A request whose caller, path and query parameters have been accepted.
pub struct Call {
    pub app: Arc<App>,
    pub caller: Caller,
    /// On the primary, as the request began.
    pub newest: Stamp,
    /// The route's method, which for a HEAD is GET; the path and the query as sent.
    pub(super) target: String,
    pub(super) path_ids: Vec<Id>,
    pub(super) query: Given,
    pub(super) headers: HeaderMap,
    /// Behind a lock only so that a call can be borrowed across an await.
    pub(super) body: Mutex<Body>,
    /// With an idempotency key: what tells its body apart from that of another request with the same target.
    pub(super) content: String,
}

impl Call {
    pub fn header(&self, name: impl header::AsHeaderName) -> Option<String> {
        let values: Vec<_> =
            self.headers.get_all(name).iter().map(|value| String::from_utf8_lossy(value.as_bytes())).collect();
        (!values.is_empty()).then(|| values.join(", "))
    }

    /// For an answer that stays open, while its token may expire or be revoked.
    pub async fn is_still_admitted(&self) -> bool {
        self.app.access.identify(&self.app.store, &self.headers).await.is_ok()
    }

    pub fn freshness(&self) -> Result<Freshness> {
        let stated = |text: String| integer_in(MIN_CHANGE_HEADER, &text, &(0..=self.newest.change));
        let min_change = self.header(MIN_CHANGE_HEADER).map(stated).transpose()?;
        Ok(Freshness { newest: self.newest, min_change, present: None })
    }

    /// The primary as it was at `moment`, or as it is.
    pub async fn read_at(&self, moment: Option<Moment>) -> Result<Reader> {
        let mut reader = self.app.store.read().await?;
        reader.go_to(moment.as_ref()).await?;
        Ok(reader)
    }

    pub(super) fn path_id(&self, position: usize) -> Result<Id> {
        self.path_ids
            .get(position)
            .copied()
            .ok_or_else(|| Problem::internal("a handler takes an id that its path does not have"))
    }

    pub(super) fn take_body(&mut self) -> Body {
        std::mem::take(&mut self.body).into_inner().unwrap_or_default()
    }

    /// In lower case, without parameters.
    pub(super) fn media_type(&self) -> Option<String> {
        Some(self.header(header::CONTENT_TYPE)?.split(';').next()?.trim().to_ascii_lowercase())
    }

    pub(super) fn note_content(&mut self, content: impl FnOnce() -> String) {
        if self.headers.contains_key(KEY_HEADER) {
            self.content = content();
        }
    }
}
