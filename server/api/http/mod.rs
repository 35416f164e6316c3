//! What every route shares: reading a request, access, paging, writing, streaming, and the OpenAPI document.
//! Nothing here knows a route.

mod access;
mod answer;
mod app;
mod body;
mod call;
pub mod cells;
mod description;
mod handler;
mod metrics;
mod observe;
mod openapi;
mod output;
mod paging;
mod past;
mod problem;
mod query;
mod question;
mod route;
mod router;
mod schemas;
mod settings;
mod stream;
mod upload;
mod values;
mod writing;

pub use self::answer::{Answer, Created, File, Json, NoContent, Tagged};
pub use self::app::App;
pub use self::body::Body;
pub use self::call::{CHANGE_HEADER, Call};
pub use self::description::{Content, JSON};
pub use self::handler::{PathId, Query};
pub use self::openapi::document;
pub use self::output::{Format, Lines, Output, OutputParameters, Row};
pub use self::paging::{Page, PageParameters};
pub use self::past::PastParameters;
pub use self::query::{Parameter, integer_in};
pub use self::question::{BuildParameters, CountingParameters, FilterParameters, QuestionParameters};
pub use self::route::Route;
pub use self::router::router;
pub use self::schemas::{SchemaRef, Schemas};
pub use self::settings::{AccessSettings, Limits};
pub use self::stream::{Sink, stream};
pub use self::upload::receive_files;
pub use self::values::{CommaList, Identifier};
pub use self::writing::{MessageParameter, Reply, Written};
