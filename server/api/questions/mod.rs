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
mod question;
mod rollup;
mod where_used;

use axum::http::Method;

use self::question::Question;
use super::openapi::Schemas;
use super::query::{Parameter, Query, Shape};
use super::route::{Answer, Call, Route};
use super::{API, Problem, past};
use crate::model::{DEFAULT_NAMESPACE, Id, Number};
use crate::store::Subject;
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
    let route = Route::new(Method::GET, format!("{API}{path}"), name, handler).about("questions", summary).question();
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
