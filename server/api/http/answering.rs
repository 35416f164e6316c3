//! The way from a question to its streamed answer.

use axum::http::{StatusCode, header};
use axum::response::IntoResponse;

use super::call::{CHANGE_HEADER, Call};
use super::kept_answers::Asked;
use super::output::{Lines, Output, OutputParameters, Pages};
use super::stream::{Sink, stream};
use crate::service::asking::{FilteredGraph, Freshness, LoadedQuestion, OpenQuestion, Question};
use crate::service::problem::Result;
use crate::store::{Change, Reach};

impl Call {
    /// A later page is about the same state of the database as the first.
    pub async fn open(&self, question: Question, output: &OutputParameters) -> Result<OpenQuestion> {
        let freshness = Freshness { present: output.first_page_change(), ..self.freshness()? };
        OpenQuestion::new(&self.app.graphs, question, freshness).await
    }

    /// Streams what `write` makes of a graph that has all within the question's `reach`.
    pub async fn answer<T>(
        &self,
        question: Question,
        reach: impl FnOnce(&OpenQuestion) -> Result<Reach>,
        output: OutputParameters,
        write: impl FnOnce(&FilteredGraph<'_>, Output<'_>) -> Result<()> + Send + 'static,
    ) -> Result<Lines<T>> {
        if let Some(page) = self.further_page(&output).await? {
            return Ok(page);
        }
        let open = self.open(question, &output).await?;
        let (changes, reach) = ([open.change, open.present], reach(&open)?);
        let loaded = open.load(&reach).await?;
        if let Some(unchanged) = self.unchanged(&loaded, &output).await? {
            return Ok(unchanged);
        }
        self.stream_lines(changes, output, move |output| write(&loaded.filtered()?, output)).await
    }

    /// The page that the request is for, if its answer is still worked out.
    pub async fn further_page<T>(&self, output: &OutputParameters) -> Result<Option<Lines<T>>> {
        self.freshness()?;
        let kept = output.first_page_change().and_then(|present| self.app.kept_answers.take(&self.asked(present)));
        let Some(kept) = kept else { return Ok(None) };
        if kept.newest != self.newest && self.app.store.stamp(Some(kept.newest.change)).await? != kept.newest {
            return Ok(None);
        }
        // If its time has just run out, the sink is dropped unused.
        let (sink, answered) = Sink::new();
        drop(kept.pages.send((sink, output.window())));
        drop(kept);
        Ok(answered.await.ok().transpose()?.map(Lines::new))
    }

    /// A 304, if the client has an answer and nothing that bears on it was written since.
    pub async fn unchanged<T>(&self, question: &LoadedQuestion, output: &OutputParameters) -> Result<Option<Lines<T>>> {
        let etag = if output.first_page_change().is_none() { self.untouched_tag(question).await? } else { None };
        Ok(etag.map(|etag| Lines::new((StatusCode::NOT_MODIFIED, [(header::ETAG, etag)]).into_response())))
    }

    /// `change` is what the answer is about, and `present` was the newest when its first page was asked for.
    pub async fn stream_lines<T>(
        &self,
        [change, present]: [Change; 2],
        output: OutputParameters,
        write: impl FnOnce(Output<'_>) -> Result<()> + Send + 'static,
    ) -> Result<Lines<T>> {
        let pages = Pages { kept: self.app.kept_answers.clone(), asked: self.asked(present), newest: self.newest };
        let response = stream(move |sink| {
            sink.set_header(CHANGE_HEADER, change.to_string());
            write(output.output(sink, pages))
        });
        response.await.map(Lines::new)
    }

    fn asked(&self, present: Change) -> Asked {
        let is_common = |piece: &&str| !piece.starts_with("cursor=") && !piece.starts_with("limit=");
        let (path, query) = self.target.split_once('?').unwrap_or((&self.target, ""));
        let common: Vec<_> = [path].into_iter().chain(query.split('&').filter(is_common)).collect();
        Asked { target: common.join("&").into(), present }
    }
}
