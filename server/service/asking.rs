//! From a question to the state of the database that it is about, and to a graph of that state.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use super::part::ChosenPart;
use super::problem::{Problem, Result};
use crate::model::{Id, Number};
use crate::store::{
    CachedGraph, Change, Extras, Found, GraphCache, Moment, Reach, Reader, Stamp, Store, Subject, Touched, off_executor,
};
use crate::structure::{
    Children, Counting, Explosion, Extent, Filters, Graph, NodeIx, Selection, UsageFilter, Warning, Warnings,
};

/// How long a question about one level waits for the whole graph to load, before it asks the database.
const SHALLOW_WAIT: Duration = Duration::from_millis(100);

/// What every question about a structure says.
#[derive(Clone)]
pub struct Question {
    pub subject: Option<Subject>,
    /// Where names are looked up when there is no subject.
    pub namespace: Option<String>,
    pub filters: Filters,
    pub moment: Option<Moment>,
    pub children: Children,
    pub counting: Counting,
    /// How many of the subject are made.
    pub build: Number,
    /// Whether it is about the subject's own children alone.
    pub is_shallow: bool,
    /// Whether it must know which versions are current.
    pub compares_versions: bool,
    /// Whether it looks at features and configurations even with no filter.
    pub reads_conditions: bool,
    /// Whether it is about the subject's product, so that its filters choose no revision.
    pub covers_all_revisions: bool,
}

impl Default for Question {
    fn default() -> Self {
        Self {
            subject: None,
            namespace: None,
            filters: Filters::default(),
            moment: None,
            children: Children::Stored,
            counting: Counting::default(),
            build: Number::ONE,
            is_shallow: false,
            compares_versions: false,
            reads_conditions: false,
            covers_all_revisions: false,
        }
    }
}

/// How new a state of the database must be, to answer a caller.
#[derive(Clone, Copy)]
pub struct Freshness {
    /// On the primary, as the request began.
    pub newest: Stamp,
    /// A write of the caller's own that the answer must include.
    pub min_change: Option<Change>,
    /// For a later page: the present of the first, whatever was written since.
    pub present: Option<Change>,
}

impl Freshness {
    /// The change that a replica must have.
    pub fn required_change(&self, moment: Option<&Moment>) -> Change {
        let asked_about = moment.map(|moment| match moment {
            Moment::Change(change) => self.newest.change.min(*change),
            Moment::Time(_) | Moment::Baseline(_) => self.newest.change,
        });
        asked_about.max(self.min_change).max(self.present).unwrap_or(0)
    }
}

/// A question whose subject is found, on one state of the database.
pub struct OpenQuestion {
    pub question: Question,
    pub subject: Option<Found>,
    store: Store,
    cached: Option<Arc<CachedGraph>>,
    /// Opened only if the graph in memory is not enough.
    reader: Option<Reader>,
    /// The change that it is about.
    pub change: Change,
    /// The change that was the newest when its first page was asked for.
    pub present: Change,
}

impl OpenQuestion {
    pub async fn new(graphs: &Arc<GraphCache>, question: Question, freshness: Freshness) -> Result<Self> {
        let (store, moment) = (graphs.store().clone(), question.moment.as_ref());
        let required = freshness.required_change(moment);
        let current = graphs.current(freshness.newest, required);
        let cached = match question.is_shallow {
            true => tokio::time::timeout(SHALLOW_WAIT, current).await.unwrap_or(Ok(None))?,
            false => current.await?,
        };
        let cached_change = cached.as_ref().map(|cached| cached.stamp.change);
        let (reader, change, present) = match (freshness.present.or(cached_change), moment) {
            (Some(present), None) if Some(present) == cached_change => (None, present, present),
            (present, _) => {
                let mut reader = store.read_replica(required.max(cached_change.unwrap_or(0))).await?;
                let present = reader.go_to(present.map(Moment::Change).as_ref()).await?;
                let change = if moment.is_some() { reader.go_to(moment).await? } else { present };
                (Some(reader), change, present)
            }
        };
        let mut open = Self { question, subject: None, store, cached, reader, change, present };
        if let Some(subject) = open.question.subject.clone() {
            let filters =
                if open.question.covers_all_revisions { Filters::default() } else { open.question.filters.clone() };
            open.subject = Some(open.find(subject, filters).await?);
        }
        Ok(open)
    }

    pub async fn find(&mut self, subject: Subject, filters: Filters) -> Result<Found> {
        let cached = self.cached.clone().filter(|cached| cached.stamp.change == self.change);
        if let Some(found) = cached.as_ref().and_then(|cached| cached.find(&subject, &filters)) {
            return Ok(found);
        }
        let found = self.reader().await?.find_subject(&subject, &filters).await?;
        if let Some(cached) = cached {
            cached.remember(subject, filters, found.clone());
        }
        Ok(found)
    }

    pub fn subject_id(&self) -> Option<Id> {
        self.subject.as_ref().map(|found| found.definition_id)
    }

    pub async fn reader(&mut self) -> Result<&mut Reader> {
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

    pub fn root(&self) -> Result<Id> {
        self.subject_id().ok_or_else(no_subject)
    }

    /// All below its subject.
    pub fn reach_below(&self) -> Result<Reach> {
        Ok(Reach::Below(self.root()?, None))
    }

    /// Gets a graph that has at least all within `reach`, and lets go of the database.
    pub async fn load(mut self, reach: &Reach) -> Result<LoadedQuestion> {
        let mut graph = self.graph(reach).await?;
        let Self { question, subject, reader, .. } = self;
        drop(reader);
        if question.children != Children::Stored {
            let (children, reach) = (question.children, reach.clone());
            graph =
                Arc::new(off_executor(move || graph.with_children(children, reach.starts(), reach.is_upward())).await?);
        }
        Ok(LoadedQuestion { question, subject, graph, reach: reach.clone() })
    }

    async fn graph(&mut self, reach: &Reach) -> Result<Arc<Graph>> {
        let change = self.change;
        if let Some(cached) = self.cached.take() {
            if cached.stamp.change == change {
                return Ok(cached.graph.clone());
            }
            if let Some(graph) = cached.moved_to(change, self.reader().await?).await? {
                return Ok(graph);
            }
        }
        let extras = Extras {
            variants: self.question.filters != Filters::default(),
            versions: self.question.compares_versions,
            their_structures: self.question.children != Children::Stored,
        };
        gather_graph(self.reader().await?, reach, extras).await
    }
}

async fn gather_graph(reader: &mut Reader, reach: &Reach, extras: Extras) -> Result<Arc<Graph>> {
    let records = reader.gather(reach, extras).await?;
    Ok(Arc::new(off_executor(|| Graph::new(records)).await))
}

fn no_subject() -> Problem {
    Problem::missing_parameter("Name the subject: `product=NUMBER` or `definition=ID`.")
}

/// A question with the graph that answers it. The rest is computing, which belongs off the executor.
pub struct LoadedQuestion {
    question: Question,
    subject: Option<Found>,
    graph: Arc<Graph>,
    reach: Reach,
}

/// Which writes can change an answer.
pub struct Bearing<'g> {
    namespaces: BTreeSet<&'g str>,
    has_filters: bool,
    pub is_upward: bool,
}

impl Bearing<'_> {
    pub fn is_met_by(&self, touched: &Touched) -> bool {
        (self.has_filters && touched.has_variants)
            || self.namespaces.iter().any(|each| touched.namespaces.contains(*each))
    }
}

impl LoadedQuestion {
    /// None if any write may.
    pub fn bearing(&self) -> Option<Bearing<'_>> {
        let Self { question, graph, reach, .. } = self;
        let own = match reach {
            _ if question.moment.is_some() => return None,
            Reach::Namespace(namespace) => [namespace.as_deref()?].into(),
            _ => {
                reach.starts().iter().map(|id| Some(&*graph.node(graph.find(*id)?).namespace)).collect::<Option<_>>()?
            }
        };
        let (is_upward, has_filters) =
            (reach.is_upward(), question.filters != Filters::default() || question.reads_conditions);
        Some(Bearing { namespaces: graph.namespaces_around(own, is_upward), has_filters, is_upward })
    }

    /// All below a definition, unfiltered, as `reader` sees it. That may be a transaction that is not committed.
    pub async fn below(reader: &mut Reader, definition_id: Id) -> Result<Self> {
        let reach = Reach::Below(definition_id, None);
        let graph = gather_graph(reader, &reach, Extras::default()).await?;
        Ok(Self { question: Question::default(), subject: Some(Found::exactly(definition_id)), graph, reach })
    }

    pub fn filtered(&self) -> Result<FilteredGraph<'_>> {
        self.filtered_as(self.subject.as_ref(), &self.question.filters)
    }

    /// For a question about several subjects, or several serials.
    pub fn filtered_as<'g>(&'g self, found: Option<&'g Found>, filters: &Filters) -> Result<FilteredGraph<'g>> {
        let (graph, Question { namespace, counting, build, .. }) = (&*self.graph, &self.question);
        let subject = found.and_then(|found| graph.find(found.definition_id));
        let selection = Selection::new(graph, filters, subject.map(|ix| graph.node(ix)), namespace.as_deref())?;
        let selection = if self.reach.is_upward() { selection.looking_up() } else { selection };
        Ok(FilteredGraph {
            graph,
            usage_filter: UsageFilter::new(graph, counting.clone(), selection)?,
            subject,
            build,
            found,
        })
    }
}

/// A graph under a question's filters.
pub struct FilteredGraph<'g> {
    pub graph: &'g Graph,
    pub usage_filter: UsageFilter<'g>,
    pub subject: Option<NodeIx>,
    pub build: &'g Number,
    found: Option<&'g Found>,
}

impl<'g> FilteredGraph<'g> {
    pub fn root(&self) -> Result<NodeIx> {
        self.subject.ok_or_else(no_subject)
    }

    /// The subject, as an answer names it.
    pub fn chosen(&self) -> Result<ChosenPart<'g>> {
        let chosen_by = self.found.ok_or_else(no_subject)?.chosen_by;
        Ok(ChosenPart { part: self.graph.node(self.root()?).into(), chosen_by })
    }

    pub fn subject_warnings(&self) -> &'g [Warning] {
        self.found.map_or(&[], |found| &found.warnings)
    }

    /// Once all usages are judged: fails if a condition could not be, and else gives all that a user should know.
    pub fn conclude(&self, of_lines: Warnings) -> Result<Vec<Warning>> {
        let of_filters =
            self.usage_filter.selection.conclude()?.into_iter().filter(|own| !self.subject_warnings().contains(own));
        Ok(self.subject_warnings().iter().cloned().chain(of_filters).chain(of_lines.listed).collect())
    }

    pub fn explode(&self, depth: Option<u32>) -> Result<Explosion<'_, 'g>> {
        Ok(Explosion::new(&self.usage_filter, self.root()?, self.build, Extent::levels(depth))?)
    }
}
