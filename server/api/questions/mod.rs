//! Questions about a structure: what they share, from the subject and the filters to the graph.

mod audit;
mod bom;
mod cutting;
pub mod cyclonedx;
pub mod filters;
mod lines;
mod mates;
mod output;
mod rollup;
mod where_used;

use axum::http::Method;

use self::output::{Format, Output};
use super::openapi::Schemas;
use super::query::{Parameter, Query, Shape, integer_in};
use super::route::{Answer, Call, Route};
use super::stream::stream;
use super::transaction::CHANGE_HEADER;
use super::{API, Problem};
use crate::model::{DEFAULT_NAMESPACE, Id, Number};
use crate::store::{Change, Reach, Reader, Subject};
use crate::structure::{Counter, Counting, Filters, Graph, NodeIx, Selection};

pub fn routes(schemas: &mut Schemas) -> Vec<Route> {
    vec![
        bom::route(schemas),
        where_used::route(schemas),
        rollup::route(schemas),
        audit::route(schemas),
        cutting::route(schemas),
        mates::route(schemas),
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
        .takes(output::parameters())
        .answers_file("The answer.", "text/csv")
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

/// A question whose parameters are read and whose subject is found, on one state of the database.
struct Question {
    reader: Reader,
    change: Change,
    subject: Option<Id>,
    namespace: Option<String>,
    filters: Filters,
    explain: bool,
    counting: Counting,
    build: Number,
    format: Format,
    page: output::Page,
}

/// What a question is answered from.
struct Asked<'g> {
    counter: Counter<'g>,
    subject: Option<NodeIx>,
    explain: bool,
    build: Number,
}

impl Asked<'_> {
    fn root(&self) -> Result<NodeIx, Problem> {
        self.subject.ok_or_else(no_subject)
    }
}

impl Question {
    async fn of(call: &Call) -> Result<Self, Problem> {
        Self::in_format(call, call.query.choice("format")?).await
    }

    async fn in_format(call: &Call, format: Format) -> Result<Self, Problem> {
        let query = &call.query;
        let swaps = query.list("swap").map(|id| integer_in("swap", id, &(0..=Id::MAX))).collect::<Result<_, _>>()?;
        let counting = Counting {
            promissory: query.flag("promissory")?,
            stock: query.flag("stock")?,
            follow: query.flag("follow")?,
            swaps,
        };
        let build = query.text("build").map_or(Ok(Number::ONE), |text| positive_number("build", text))?;
        let (page, subject) = (output::Page::of(query)?, subject(query)?);

        let (namespace, filters, explain) =
            (query.identifier("namespace")?, filters::parse(query, "")?, query.flag("explain")?);

        let mut reader = call.app.store.read().await?;
        // A later page is of the same state as the first, whatever was written since.
        let change = reader.go_to(page.change).await?;
        let subject = match subject {
            Some(subject) => Some(reader.find_subject(&subject).await?),
            None => None,
        };
        Ok(Self { reader, change, subject, namespace, filters, explain, counting, build, format, page })
    }

    fn root(&self) -> Result<Id, Problem> {
        self.subject.ok_or_else(no_subject)
    }

    /// Gathers the graph within `reach`, and streams what `answer` writes.
    async fn answer(
        mut self,
        reach: Reach,
        answer: impl FnOnce(&Asked<'_>, Output<'_>) -> Result<(), Problem> + Send + 'static,
    ) -> Answer {
        let records = self.reader.gather(&reach, self.filters != Filters::default()).await?;
        let Self { reader, change, subject, namespace, filters, explain, counting, build, format, page } = self;
        drop(reader);
        stream(move |sink| {
            let graph = Graph::new(records);
            let subject = subject.and_then(|id| graph.find(id));
            let selection = Selection::new(&graph, &filters, subject.map(|ix| graph.node(ix)), namespace.as_deref())?;
            let asked = Asked { counter: Counter::new(&graph, counting, selection)?, subject, explain, build };
            sink.set_header(CHANGE_HEADER, change.to_string());
            answer(&asked, Output { sink, format, page, change })
        })
        .await
    }
}
