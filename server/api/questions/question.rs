//! From a request to the state of the database that it is about, and to a graph of that state.

use std::sync::Arc;
use std::time::Duration;

use super::output::{Format, Output, Page};
use super::{Asked, Setting, filters, no_subject, positive_number, subject};
use crate::api::query::integer_in;
use crate::api::route::{Answer, Call};
use crate::api::stream::stream;
use crate::api::transaction::CHANGE_HEADER;
use crate::api::{Problem, past};
use crate::model::{Id, Number};
use crate::store::{Change, Held, Moment, Reach, Reader, Store, Subject, blocking};
use crate::structure::{Counting, Filters, Graph};

/// How long a question about one level waits for the whole graph to load, before it asks the database.
const SHALLOW_WAIT: Duration = Duration::from_millis(100);

/// A question whose parameters are read and whose subject is found, on one state of the database.
pub struct Question {
    store: Store,
    held: Option<Arc<Held>>,
    /// Opened only if the graph in memory is not enough.
    reader: Option<Reader>,
    /// The change that it is about.
    change: Change,
    /// The change that was the newest when its first page was asked for.
    pub present: Change,
    pub(super) setting: Setting,
    format: Format,
    page: Page,
}

impl Question {
    pub async fn of(call: &Call) -> Result<Self, Problem> {
        let format = call.query.choice("format")?;
        Ok(Self { format, ..Self::of_file(call).await? })
    }

    /// For an answer that has a format of its own.
    pub async fn of_file(call: &Call) -> Result<Self, Problem> {
        let page = Page::of(&call.query)?;
        let question = Self::of_side(call, "", subject(&call.query)?, page.change).await?;
        Ok(Self { page, ..question })
    }

    /// `prefix` is that of its own filters. A later page has the `present` of the first, whatever was written since.
    pub async fn of_side(
        call: &Call,
        prefix: &str,
        subject: Option<Subject>,
        present: Option<Change>,
    ) -> Result<Self, Problem> {
        let (setting, moment) = (setting(call, prefix)?, past::moment(&call.query, prefix)?);
        let required = call.required_change(moment.as_ref())?.max(present.unwrap_or(0));
        let current = call.app.graphs.current(call.newest, required);
        let held = match call.query.text("depth") {
            Some("1") => tokio::time::timeout(SHALLOW_WAIT, current).await.unwrap_or(Ok(None))?,
            _ => current.await?,
        };
        let held_change = held.as_ref().map(|held| held.stamp.change);
        let (present, store) = (present.or(held_change), call.app.store.clone());
        let (mut reader, mut change) = (None, present.unwrap_or(0));
        let mut first_present = change;
        if moment.is_some() || held.is_none() || present != held_change {
            let reader = reader.insert(store.read_replica(required.max(held_change.unwrap_or(0))).await?);
            first_present = reader.go_to(present.map(Moment::Change).as_ref()).await?;
            change = if moment.is_some() { reader.go_to(moment.as_ref()).await? } else { first_present };
        }
        let (format, page) = (Format::Json, Page::default());
        let mut question = Self { store, held, reader, change, present: first_present, setting, format, page };
        if let Some(subject) = subject {
            question.setting.subject = Some(question.find(subject).await?);
        }
        Ok(question)
    }

    async fn find(&mut self, subject: Subject) -> Result<Id, Problem> {
        let held = self.held.clone().filter(|held| held.stamp.change == self.change);
        if let Some(id) = held.as_ref().and_then(|held| held.find(&subject)) {
            return Ok(id);
        }
        let id = self.reader().await?.find_subject(&subject).await?;
        if let Some(held) = held {
            held.remember(subject, id);
        }
        Ok(id)
    }

    pub async fn reader(&mut self) -> Result<&mut Reader, Problem> {
        let reader = match self.reader.take() {
            Some(reader) => reader,
            None => {
                let mut reader = self.store.read_replica(self.change).await?;
                reader.go_to(Some(&Moment::Change(self.change))).await?;
                reader
            }
        };
        Ok(self.reader.insert(reader))
    }

    pub fn root(&self) -> Result<Id, Problem> {
        self.setting.subject.ok_or_else(no_subject)
    }

    /// A graph that has at least all within `reach`.
    pub async fn graph(&mut self, reach: &Reach) -> Result<Arc<Graph>, Problem> {
        let (change, is_filtered) = (self.change, self.setting.filters != Filters::default());
        if let Some(held) = self.held.take() {
            if held.stamp.change == change {
                return Ok(held.graph.clone());
            }
            if let Some(graph) = held.moved_to(change, self.reader().await?).await? {
                return Ok(graph);
            }
        }
        let records = self.reader().await?.gather(reach, is_filtered).await?;
        Ok(Arc::new(blocking(|| Graph::new(records)).await))
    }

    /// Streams what `answer` writes, from a graph that has all within `reach`.
    pub(super) async fn answer(
        mut self,
        reach: Reach,
        answer: impl FnOnce(&Asked<'_>, Output<'_>) -> Result<(), Problem> + Send + 'static,
    ) -> Answer {
        let graph = self.graph(&reach).await?;
        let Self { reader, change, present, setting, format, page, .. } = self;
        drop(reader);
        stream(move |sink| {
            sink.set_header(CHANGE_HEADER, change.to_string());
            answer(&Asked::new(&graph, &setting)?, Output { sink, format, page, change: present })
        })
        .await
    }
}

fn setting(Call { query, .. }: &Call, prefix: &str) -> Result<Setting, Problem> {
    Ok(Setting {
        subject: None,
        namespace: query.identifier("namespace")?,
        filters: filters::parse(query, prefix)?,
        counting: Counting {
            promissory: query.flag("promissory")?,
            stock: query.flag("stock")?,
            follow: query.flag("follow")?,
            swaps: query.list("swap").map(|id| integer_in("swap", id, &(0..=Id::MAX))).collect::<Result<_, _>>()?,
        },
        build: query.text("build").map_or(Ok(Number::ONE), |text| positive_number("build", text))?,
        explain: query.flag("explain")?,
    })
}
