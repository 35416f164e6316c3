//! Exports.

mod shapes;

use axum::http::{HeaderName, Method};

use super::query::Parameter;
use super::questions::{counting_parameters, cyclonedx, filters, subject, subject_parameters};
use super::route::{Answer, Call, Route};
use super::stream::stream;
use super::transaction::CHANGE_HEADER;
use super::{API, Problem, past};
use crate::exchange::step::{self, Job, Library, Schema};
use crate::model::{Id, Kind, MAX_LISTED, Records};
use crate::part21::{File, SyntaxError};
use crate::store::{Reader, blocking};
use crate::structure::{Counter, Counting, Filters, Graph, Selection};
use crate::variants::Truth;

const STEP: &str = "model/step";

pub fn route() -> Route {
    Route::new(Method::GET, format!("{API}/export"), "get_export", export)
        .question()
        .about("exchange", "Export a structure, or a whole namespace")
        .details("What the schema has no place for is counted in `Tenon-Omitted` and listed in comments in the file.")
        .takes(subject_parameters())
        .takes(filters::parameters(""))
        .takes(past::parameters(""))
        .takes([
            Parameter::one_of(
                "schema",
                &["ap242", "ap214", "ap203", "ap210", "full"],
                "`ap242` unless stated. `full` holds every record.",
            ),
            Parameter::one_of(
                "format",
                &["step", "cyclonedx"],
                "`step` unless stated. `cyclonedx` counts as /bom does, and takes its parameters for that.",
            ),
            Parameter::flag("strict", "Refuse if anything would be omitted."),
            Parameter::flag("geometry", "False leaves shapes and placements out."),
        ])
        .takes(counting_parameters())
        .answers_with(200, "", cyclonedx::MEDIA_TYPE, serde_json::json!({"type": "object"}), None)
        .answers_file("The file.", STEP)
}

pub fn time_stamp() -> String {
    format!("{:.0}", jiff::Timestamp::now())
}

async fn export(call: Call) -> Answer {
    let is_cyclonedx = call.query.text("format") == Some("cyclonedx");
    let foreign = if is_cyclonedx {
        vec!["schema".into()]
    } else {
        counting_parameters().into_iter().map(|each| each.name).collect()
    };
    if let Some(name) = foreign.iter().find(|name| call.query.has(name)) {
        return Err(Problem::parameter(name, "does not go with this `format`"));
    }
    if is_cyclonedx {
        return cyclonedx::export(call).await;
    }
    let (schema, is_strict): (Schema, _) = (call.query.choice("schema")?, call.query.flag("strict")?);
    let with_geometry = call.query.optional_flag("geometry")?.unwrap_or(true);
    let (subject, namespace) = (subject(&call.query)?, call.query.identifier("namespace")?);
    if subject.is_none() && namespace.is_none() {
        return Err(Problem::bad_request(
            "missing_parameter",
            "Name what to export: `product=NUMBER`, `definition=ID`, or `namespace` alone.",
        ));
    }
    let filters = filters::parse(&call.query, "")?;
    let moment = past::moment(&call.query, "")?;
    let mut reader = call.app.store.read_replica(call.required_change(moment.as_ref())?).await?;
    let change = reader.go_to(moment.as_ref()).await?;
    let root = match &subject {
        Some(subject) => Some(reader.find_subject(subject).await?),
        None => None,
    };
    let mut records = reader.gather_export(root, namespace.as_deref(), &[]).await?;
    if filters != Filters::default() {
        records = resolve(&mut reader, records, filters, root, namespace.clone()).await?;
    }
    if !with_geometry {
        shapes::leave_out(&mut records);
    }
    let (mut records, shapes) = shapes::fetch(&mut reader, records, root).await?;
    drop(reader);
    let namespace = root
        .and_then(|id| records.product_of(id))
        .map(|product| product.namespace.clone())
        .or(namespace)
        .unwrap_or_default();
    let name = root.map_or_else(|| namespace.clone(), |id| records.part_number(id));
    if Kind::ALL.iter().all(|kind| records.table(*kind).count() == 0) {
        return Err(crate::store::Error::NotFound(format!("There is nothing in the namespace {name}.")).into());
    }
    stream(move |sink| {
        let mut omissions = step::fit(&mut records, schema, &namespace);
        shapes.withheld.into_iter().for_each(|what| omissions.add(what));
        let files = shapes
            .files
            .iter()
            .map(|(key, blob)| Ok((key.clone(), File::index(blob, None)?)))
            .collect::<Result<Vec<_>, SyntaxError>>();
        let files = files.map_err(Problem::internal)?;
        let library = Library::new(&files, &records, schema, &mut omissions).map_err(|error| {
            Problem::invalid(
                "malformed_geometry",
                format!("A source file is malformed at {error}. Use geometry=false."),
            )
        })?;
        if is_strict && omissions.count() > 0 {
            let listed: Vec<_> = omissions.iter().take(MAX_LISTED).map(String::as_str).collect();
            let detail =
                format!("As {}, {} things would be omitted: {}.", schema.name(), omissions.count(), listed.join("; "));
            return Err(Problem::invalid("not_representable", detail));
        }
        let name = format!("{name}.stp");
        sink.set_file(STEP, &name);
        sink.set_header(HeaderName::from_static("tenon-omitted"), omissions.count().to_string());
        sink.set_header(CHANGE_HEADER, change.to_string());
        let (standing_by, time_stamp) = (&shapes.standing_by, &time_stamp());
        Ok(step::write(
            Job {
                records: &records,
                omissions: &omissions,
                library: &library,
                standing_by,
                schema,
                name: &name,
                time_stamp,
            },
            sink,
        )?)
    })
    .await
}

/// The export under `filters`: what does not apply is gone with all below it, and what does has no limits left.
async fn resolve(
    reader: &mut Reader,
    mut whole: Records,
    filters: Filters,
    root: Option<Id>,
    namespace: Option<String>,
) -> Result<Records, Problem> {
    // The designs that the export moved must not hide the stored ones.
    (whole.effectivities, whole.configuration_designs) = Default::default();
    reader.load_by(Kind::Effectivity, "usage_id", &whole.table(Kind::Usage).ids(), &mut whole).await?;
    reader.load_variants(&mut whole).await?;
    let scope = namespace.clone();
    let (left_out, decided) = blocking(move || {
        let graph = Graph::new(whole.clone());
        let subject = root.and_then(|id| graph.find(id)).map(|ix| graph.node(ix));
        let counter = Counter::new(
            &graph,
            Counting { promissory: true, ..Counting::default() },
            Selection::new(&graph, &filters, subject, scope.as_deref())?,
        )?;
        let verdicts: Vec<_> = graph
            .nodes()
            .flat_map(|(_, node)| &node.edges)
            .map(|edge| (edge.id, counter.selection.judge(edge)))
            .collect();
        let with = |verdict| verdicts.iter().filter(move |(_, other)| *other == verdict).map(|(id, _)| *id);
        let with_their_bases =
            counter.left_out(graph.nodes().map(|(ix, _)| ix), |_| true).into_iter().map(|each| each.usage_id);
        let left_out: foldhash::HashSet<_> =
            with(Truth::False).chain(with_their_bases).map(|id| (Kind::Usage, id)).collect();
        counter.selection.conclude()?;
        let usages = whole.dependants(&left_out).into_iter().chain(left_out).filter(|(kind, _)| *kind == Kind::Usage);
        Ok::<_, Problem>((
            usages.map(|(_, id)| id).collect::<Vec<_>>(),
            with(Truth::True).collect::<foldhash::HashSet<_>>(),
        ))
    })
    .await?;
    let mut records = reader.gather_export(root, namespace.as_deref(), &left_out).await?;
    records.usages.iter_mut().filter(|(id, _)| decided.contains(id)).for_each(|(_, usage)| usage.condition = None);
    let settled = records
        .effectivities
        .iter()
        .filter(|(_, each)| decided.contains(&each.usage_id))
        .map(|(id, _)| (Kind::Effectivity, id))
        .collect();
    records.remove_with_dependants(settled);
    Ok(records)
}
