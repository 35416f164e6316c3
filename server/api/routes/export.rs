//! Exports: Part 21, or a flat bill of materials as CycloneDX.

use axum::http::{HeaderName, header};
use axum::response::Response;
use serde::Deserialize;
use utoipa::openapi::Object;
use utoipa::{PartialSchema, ToSchema};

use crate::api::http::{
    CHANGE_HEADER, Call, Content, CountingParameters, File, OCTETS, OutputParameters, Query, QuestionParameters,
    RawFile, Route, stream,
};
use crate::exchange::cyclonedx;
use crate::exchange::step::Schema;
use crate::service::asking::Question;
use crate::service::exporting::{Export, time_stamp};
use crate::service::problem::{Problem, Result};
use crate::store::Reach;

const STEP: &str = "model/step";
const CYCLONEDX: &str = "application/vnd.cyclonedx+json";
const DETAILS: &str =
    "What the schema has no place for is counted in `Tenon-Omitted` and listed in comments in the file.";

pub fn routes() -> Vec<Route> {
    vec![
        Route::get("/export", "get_export", export)
            .question()
            .about("exchange", "Export a structure, or a whole namespace")
            .details(DETAILS)
            .answers(200, "The file. It is plain bytes for a client that accepts only those.")
            .answers_as([
                Content::new(OCTETS, RawFile::schema()),
                Content::new(CYCLONEDX, Object::new()),
                Content::file(STEP),
            ]),
    ]
}

#[derive(Deserialize, ToSchema)]
struct ExportParameters {
    question: QuestionParameters,
    /// `ap242` unless stated. `full` holds every record.
    schema: Option<Schema>,
    /// `step` unless stated. `cyclonedx` counts as /bom does, and takes its parameters for that.
    format: Option<ExportFormat>,
    /// Refuse if anything would be omitted.
    strict: bool,
    /// False leaves shapes and placements out.
    geometry: Option<bool>,
    counting: CountingParameters,
}

#[derive(PartialEq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum ExportFormat {
    Step,
    Cyclonedx,
}

async fn export(call: Call, Query(parameters): Query<ExportParameters>) -> Result<File> {
    let ExportParameters { question, schema, format, strict, geometry, counting } = parameters;
    let is_cyclonedx = format == Some(ExportFormat::Cyclonedx);
    if let Some(name) = if is_cyclonedx { schema.map(|_| "schema") } else { counting.first_given() } {
        return Err(Problem::parameter(name, "does not go with this `format`"));
    }
    if is_cyclonedx {
        return export_cyclonedx(&call, counting.applied_to(question.question()?)?).await.map(File);
    }
    let media_type = media_type(&call, STEP);
    // An export holds a connection while it gathers, and its records until the last is sent.
    let turn = call.app.export_turns.clone().acquire_owned().await.map_err(Problem::internal)?;
    let export =
        Export::gather(&call.app.store, question.question()?, call.freshness()?, geometry.unwrap_or(true)).await?;
    let response = stream(move |sink| {
        let _turn = turn;
        sink.set_file(media_type, &export.name);
        sink.set_header(CHANGE_HEADER, export.change.to_string());
        sink.set_warnings(&export.warnings);
        export.write(schema.unwrap_or_default(), strict, |omitted| {
            sink.set_header(HeaderName::from_static("tenon-omitted"), omitted.to_string());
            sink
        })
    });
    response.await.map(File)
}

fn media_type(call: &Call, own: &'static str) -> &'static str {
    if call.header(header::ACCEPT).as_deref() == Some(OCTETS) { OCTETS } else { own }
}

async fn export_cyclonedx(call: &Call, question: Question) -> Result<Response> {
    let question = call.open(question, &OutputParameters::default()).await?;
    let (change, reach) = (question.change, Reach::Below(question.root()?, None));
    let (loaded, media_type) = (question.load(&reach).await?, media_type(call, CYCLONEDX));
    stream(move |sink| {
        let filtered = loaded.filtered()?;
        let explosion = filtered.explode(None)?;
        let totals = explosion.totals()?;
        sink.set_warnings(&filtered.conclude(explosion.warnings(&totals.needed))?);
        sink.set_file(media_type, &format!("{}.cdx.json", explosion.members[0].node.number));
        sink.set_header(CHANGE_HEADER, change.to_string());
        Ok(cyclonedx::write(&explosion, &totals.needed, &time_stamp(), sink)?)
    })
    .await
}
