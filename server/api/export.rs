//! Exports.

use axum::http::{HeaderName, Method};

use super::query::Parameter;
use super::questions::{subject, subject_parameters};
use super::route::{Answer, Call, Route};
use super::stream::stream;
use super::transaction::CHANGE_HEADER;
use super::{API, Problem};
use crate::exchange::step::{self, Schema};
use crate::model::{Kind, MAX_LISTED};

const STEP: &str = "model/step";

pub fn route() -> Route {
    Route::new(Method::GET, format!("{API}/export"), "get_export", export)
        .about("exchange", "Export a structure, or a whole namespace")
        .details("What the schema has no place for is counted in `Tenon-Omitted` and listed in comments in the file.")
        .takes(subject_parameters())
        .takes([
            Parameter::one_of(
                "schema",
                &["ap242", "ap214", "ap203", "ap210", "full"],
                "`ap242` unless stated. `full` holds every record.",
            ),
            Parameter::flag("strict", "Refuse if anything would be omitted."),
            Parameter::flag("geometry", "False leaves shapes out."),
        ])
        .answers_file("A Part 21 file.", STEP)
}

async fn export(call: Call) -> Answer {
    let (schema, is_strict): (Schema, _) = (call.query.choice("schema")?, call.query.flag("strict")?);
    call.query.optional_flag("geometry")?;
    let (subject, namespace) = (subject(&call.query)?, call.query.identifier("namespace")?);
    if subject.is_none() && namespace.is_none() {
        return Err(Problem::bad_request(
            "missing_parameter",
            "Name what to export: `product=NUMBER`, `definition=ID`, or `namespace` alone.",
        ));
    }
    let mut reader = call.app.store.read().await?;
    let change = reader.go_to(None).await?;
    let root = match &subject {
        Some(subject) => Some(reader.find_subject(subject).await?),
        None => None,
    };
    let mut records = reader.gather_export(root, namespace.as_deref()).await?;
    drop(reader);
    let name = root.map_or_else(|| namespace.unwrap_or_default(), |id| records.part_number(id));
    if Kind::ALL.iter().all(|kind| records.table(*kind).count() == 0) {
        return Err(crate::store::Error::NotFound(format!("There is nothing in the namespace {name}.")).into());
    }
    stream(move |sink| {
        let omissions = step::fit(&mut records, schema);
        if is_strict && omissions.count() > 0 {
            let listed: Vec<_> = omissions.iter().take(MAX_LISTED).map(String::as_str).collect();
            let detail = format!(
                "{} has no place for {} things: {}. schema=full holds all.",
                schema.name(),
                omissions.count(),
                listed.join("; ")
            );
            return Err(Problem::invalid("not_representable", detail));
        }
        let name = format!("{name}.stp");
        sink.set_file(STEP, &name);
        sink.set_header(HeaderName::from_static("tenon-omitted"), omissions.count().to_string());
        sink.set_header(CHANGE_HEADER, change.to_string());
        Ok(step::write(&records, &omissions, schema, &name, &format!("{:.0}", jiff::Timestamp::now()), sink)?)
    })
    .await
}
