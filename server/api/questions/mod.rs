//! Questions about a structure: what they share, from the subject and the filters to the graph.

mod audit;
mod bom;
mod cutting;
pub mod cyclonedx;
pub mod diff;
pub mod filters;
mod lines;
mod mates;
mod output;
mod rollup;
mod where_used;

use std::sync::Arc;

use axum::http::Method;

use self::output::{Format, Output, Page};
use super::openapi::Schemas;
use super::query::{Parameter, Query, Shape, integer_in};
use super::route::{Answer, Call, Route};
use super::stream::stream;
use super::transaction::CHANGE_HEADER;
use super::{API, Problem, past};
use crate::model::{DEFAULT_NAMESPACE, Id, Number};
use crate::store::{Change, Moment, Reach, Reader, Subject, blocking};
use crate::structure::{Counter, Counting, Filters, Graph, NodeIx, Selection};

pub fn routes(schemas: &mut Schemas) -> Vec<Route> {
    vec![
        bom::route(schemas),
        where_used::route(schemas),
        rollup::route(schemas),
        audit::route(schemas),
        cutting::route(schemas),
        mates::route(schemas),
        diff::route(schemas),
    ]
}

pub fn subject_parameters() -> Vec<Parameter> {
    vec![
        Parameter::integer("definition", "The subject, by the id of its definition."),
        Parameter::text("product", "The subject, by its part number."),
        Parameter::text("namespace", "Of `product`; `default` unless stated."),
        Parameter::text(
            "revision",
            "Of `product`: the newest released one unless stated, else the newest. `*` is the newest of any state.",
        ),
        Parameter::text("view", "Of `product`: `design` unless stated, else its only one."),
    ]
}

pub fn counting_parameters() -> Vec<Parameter> {
    vec![
        Parameter::text("build", "How many of the subject to make; 1 unless stated."),
        Parameter::flag("stock", "Go on down to the stock from which parts are made."),
        promissory_parameter(),
        follow_parameter(),
        Parameter::new("swap", Shape::List, "Ids of substitute records to count in place of their bases."),
    ]
}

fn promissory_parameter() -> Parameter {
    Parameter::flag("promissory", "Count promised children that are not yet really used below their parent.")
}

fn explain_parameter() -> Parameter {
    Parameter::flag("explain", "List in `left_out` each usage that the filters take out, and why.")
}

fn follow_parameter() -> Parameter {
    Parameter::flag("follow", "Give an occurrence the children of the definition of which it is an occurrence.")
}

/// A question's route, with the parameters and the formats that all have.
fn question<F>(path: &str, name: &str, summary: &str, handler: fn(Call) -> F) -> Route
where
    F: Future<Output = Answer> + Send + 'static,
{
    let route = Route::new(Method::GET, format!("{API}{path}"), name, handler).about("questions", summary);
    route
        .takes(subject_parameters())
        .takes(filters::parameters(""))
        .takes(past::parameters(""))
        .takes(output::parameters())
        .answers_tables()
}

pub fn subject(query: &Query) -> Result<Option<Subject>, Problem> {
    let (namespace, revision, view) =
        (query.identifier("namespace")?, query.identifier("revision")?, query.identifier("view")?);
    let stray = |names: &[&str]| {
        names
            .iter()
            .find(|name| query.text(name).is_some())
            .map(|name| Problem::parameter(name, "goes only with `product`"))
    };
    match (query.integer("definition", 0..=Id::MAX)?, query.identifier("product")?) {
        (Some(_), Some(_)) => Err(Problem::parameter("definition", "and `product` cannot both be given")),
        (Some(id), None) => stray(&["namespace", "revision", "view"]).map_or(Ok(Some(Subject::Definition(id))), Err),
        (None, None) => stray(&["revision", "view"]).map_or(Ok(None), Err),
        (None, Some(number)) => Ok(Some(Subject::Product {
            number,
            namespace: namespace.unwrap_or(DEFAULT_NAMESPACE.to_owned()),
            revision,
            view,
        })),
    }
}

fn no_subject() -> Problem {
    Problem::bad_request("missing_parameter", "Name the subject: `product=NUMBER` or `definition=ID`.")
}

fn positive_number(name: &str, text: &str) -> Result<Number, Problem> {
    let number: Number = text.parse().map_err(|fault| Problem::parameter(name, format!("is wrong: {fault}")))?;
    if number.is_positive() { Ok(number) } else { Err(Problem::parameter(name, "must be above zero")) }
}

/// What is asked, of whichever graph.
struct Setting {
    subject: Option<Id>,
    namespace: Option<String>,
    filters: Filters,
    counting: Counting,
    build: Number,
    explain: bool,
}

impl Setting {
    fn plain(subject: Id) -> Self {
        Self {
            subject: Some(subject),
            namespace: None,
            filters: Filters::default(),
            counting: Counting::default(),
            build: Number::ONE,
            explain: false,
        }
    }
}

/// A setting on a graph.
struct Asked<'g> {
    counter: Counter<'g>,
    subject: Option<NodeIx>,
    explain: bool,
    build: Number,
}

impl<'g> Asked<'g> {
    fn new(graph: &'g Graph, setting: &Setting) -> Result<Self, Problem> {
        let subject = setting.subject.and_then(|id| graph.find(id));
        let selection =
            Selection::new(graph, &setting.filters, subject.map(|ix| graph.node(ix)), setting.namespace.as_deref())?;
        Ok(Self {
            counter: Counter::new(graph, setting.counting.clone(), selection)?,
            subject,
            explain: setting.explain,
            build: setting.build.clone(),
        })
    }

    fn root(&self) -> Result<NodeIx, Problem> {
        self.subject.ok_or_else(no_subject)
    }
}

/// A question whose parameters are read and whose subject is found, on one state of the database.
struct Question {
    reader: Reader,
    /// The change that it is about.
    change: Change,
    /// The change that was the newest when its first page was asked for.
    present: Change,
    setting: Setting,
    format: Format,
    page: Page,
}

impl Question {
    async fn of(call: &Call) -> Result<Self, Problem> {
        let format = call.query.choice("format")?;
        Ok(Self { format, ..Self::of_file(call).await? })
    }

    /// For an answer that has a format of its own.
    async fn of_file(call: &Call) -> Result<Self, Problem> {
        let page = Page::of(&call.query)?;
        let question = Self::of_side(call, "", subject(&call.query)?, page.change).await?;
        Ok(Self { page, ..question })
    }

    /// `prefix` is that of its own filters. A later page has the `present` of the first, whatever was written since.
    async fn of_side(
        call: &Call,
        prefix: &str,
        subject: Option<Subject>,
        present: Option<Change>,
    ) -> Result<Self, Problem> {
        let query = &call.query;
        let swaps = query.list("swap").map(|id| integer_in("swap", id, &(0..=Id::MAX))).collect::<Result<_, _>>()?;
        let mut setting = Setting {
            subject: None,
            namespace: query.identifier("namespace")?,
            filters: filters::parse(query, prefix)?,
            counting: Counting {
                promissory: query.flag("promissory")?,
                stock: query.flag("stock")?,
                follow: query.flag("follow")?,
                swaps,
            },
            build: query.text("build").map_or(Ok(Number::ONE), |text| positive_number("build", text))?,
            explain: query.flag("explain")?,
        };
        let (moment, mut reader) = (past::moment(query, prefix)?, call.app.store.read().await?);
        let present = reader.go_to(present.map(Moment::Change).as_ref()).await?;
        let change = if moment.is_some() { reader.go_to(moment.as_ref()).await? } else { present };
        if let Some(subject) = subject {
            setting.subject = Some(reader.find_subject(&subject).await?);
        }
        Ok(Self { reader, change, present, setting, format: Format::Json, page: Page::default() })
    }

    fn root(&self) -> Result<Id, Problem> {
        self.setting.subject.ok_or_else(no_subject)
    }

    async fn graph(&mut self, reach: &Reach) -> Result<Arc<Graph>, Problem> {
        let records = self.reader.gather(reach, self.setting.filters != Filters::default()).await?;
        Ok(Arc::new(blocking(|| Graph::new(records)).await))
    }

    /// Streams what `answer` writes, from a graph that has all within `reach`.
    async fn answer(
        mut self,
        reach: Reach,
        answer: impl FnOnce(&Asked<'_>, Output<'_>) -> Result<(), Problem> + Send + 'static,
    ) -> Answer {
        let graph = self.graph(&reach).await?;
        let Self { reader, change, present, setting, format, page } = self;
        drop(reader);
        stream(move |sink| {
            sink.set_header(CHANGE_HEADER, change.to_string());
            answer(&Asked::new(&graph, &setting)?, Output { sink, format, page, change: present })
        })
        .await
    }
}
