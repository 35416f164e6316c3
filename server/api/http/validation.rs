//! The ETag of a question, and whether the answer that a client has still holds.

use axum::http::header;

use super::call::Call;
use crate::service::asking::LoadedQuestion;
use crate::service::etag;
use crate::service::problem::Result;
use crate::store::Stamp;

impl Call {
    /// Of the answer that this request gets when `newest` is the newest change.
    pub(super) fn etag_at(&self, Stamp { change, micros }: Stamp) -> String {
        let digest =
            xxhash_rust::xxh3::xxh3_64(format!("{micros} {} {}", env!("CARGO_PKG_VERSION"), self.target).as_bytes());
        format!("W/\"{change}-{digest:x}\"")
    }

    pub(super) fn has_answer_tagged(&self, etag: &str) -> bool {
        self.header(header::IF_NONE_MATCH).is_some_and(|tags| tags != "*" && etag::matches(&tags, etag))
    }

    /// The tag of the client's answer, if all that was written since lies in namespaces that do not bear on it.
    pub(super) async fn untouched_tag(&self, question: &LoadedQuestion) -> Result<Option<String>> {
        let change_in = |tags: String| tags.split('"').nth(1)?.split('-').next()?.parse().ok();
        let Some(change) = self.header(header::IF_NONE_MATCH).and_then(change_in) else { return Ok(None) };
        let Some(bearing) = question.bearing() else { return Ok(None) };
        let (store, log) = (&self.app.store, &self.app.touch_log);
        let then = store.stamp(Some(change)).await?;
        let etag = self.etag_at(then);
        if !self.has_answer_tagged(&etag) {
            return Ok(None);
        }
        let touched = log.between(store, then, self.newest, bearing.is_upward).await?;
        Ok(touched.is_some_and(|touched| !bearing.is_met_by(&touched)).then_some(etag))
    }
}
