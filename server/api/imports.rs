//! Imports: upload, report, progress, and the source back.

use std::io::Write as _;

use axum::http::{HeaderValue, Method, StatusCode};
use axum::response::IntoResponse;
use serde_json::{Value, json};

use super::collections::{Page, page_parameters};
use super::openapi::{Schemas, page_of};
use super::query::{Parameter, Query, Shape};
use super::questions::diff;
use super::route::{Answer, Call, JSON, Route};
use super::stream::stream;
use super::transaction::{Begun, Reply, Writer, retrying};
use super::{API, Problem, upload};
use crate::exchange::{ReadOptions, Report, table};
use crate::model::{Id, Kind, default_namespace};
use crate::part21::Encoding;
use crate::store::{ImportOptions, ImportState, Prepared, Progress, SourceFile, Stage, Watch, Write};

/// How many roots a dry run compares with what is stored.
const MAX_DIFFS: usize = 20;
const OCTETS: &str = "application/octet-stream";

pub fn routes(schemas: &mut Schemas) -> Vec<Route> {
    let mut import = schemas.inline::<Report>();
    import["required"] = json!(["id", "status"]);
    import["description"] = "An import. Once it is done it has the fields of the report.".into();
    import["properties"]["id"] =
        json!({"type": ["integer", "null"], "description": "Null for a dry run that is not in the background."});
    import["properties"]["status"] = json!({"type": "string", "enum": ["running", "done", "failed", "interrupted"]});
    import["properties"]["dry_run"] = json!({"type": "boolean"});
    import["properties"]["diff"] = json!({"type": "array", "items": {"$ref": "#/components/schemas/Diff"}, "description": "In a dry run: for each root that differs from a stored one."});
    import["properties"]["progress"] = schemas.of::<Stage>();
    import["properties"]["problem"] = schemas.of::<super::problem::Document>();
    let import = schemas.add("Import", import);
    let example = json!({
        "id": 1, "status": "done", "schema": "AUTOMOTIVE_DESIGN", "encoding": "ascii",
        "read": {"instances": 812, "products": 3, "versions": 3, "definitions": 3, "usages": 4},
        "created": {"products": 3, "versions": 3, "definitions": 3, "usages": 4},
        "roots": [{"definition_id": 1, "number": "HUB", "name": "Hub", "revision": "1", "view": "design"}],
        "warnings": [{"code": "blank_revision", "count": 3, "line": 12, "message": "A version has no revision; it is '1'."}],
        "not_interpreted": {"APPROVAL": 3},
    });
    let binary = json!({"type": "string", "format": "binary"});
    let form = json!({"type": "object", "properties": {"file": {"type": "array", "items": binary}}});
    let on_conflict = "When a definition differs from the stored one: add a version (the default), refuse, rewrite a draft, or use the stored one.";
    vec![
        Route::new(Method::POST, format!("{API}/imports"), "create_import", create)
            .about("exchange", "Import files")
            .details("One file as the body, or several as multipart or zip; gzip too. The content tells the format. An import is one transaction.")
            .takes([
                Parameter::text("namespace", "Where the products go; `default` unless stated."),
                Parameter::text("filename", "The name of a file that is sent as the body."),
                Parameter::text("encoding", "Of the file's text, such as `cp1251`, when detection gets it wrong."),
                Parameter::flag("dry_run", "Report what would happen, and store nothing."),
                Parameter::flag("strict", "Refuse a file in which a broken rule would have to be repaired."),
                Parameter::one_of("on_invalid", &["reject", "skip"], "When a record breaks a rule: refuse the file (the default), or leave the record out."),
                Parameter::one_of("on_conflict", &["revise", "reject", "replace", "keep"], on_conflict),
            ])
            .takes(table::PARAMETERS.iter().map(|&(name, is_keyed, about)| Parameter::new(name, if is_keyed { Shape::Keyed } else { Shape::Text }, about))).idempotent()
            .header("Prefer", "`respond-async` runs the import in the background.")
            .body(OCTETS, binary, None)
            .body("multipart/form-data", form, None)
            .answers_with(201, "Imported.", JSON, import.clone(), Some(example))
            .answers_with(200, "The report of a dry run.", JSON, import.clone(), None)
            .answers_with(202, "Running in the background; `Location` shows its progress.", JSON, import.clone(), None),
        Route::new(Method::GET, format!("{API}/imports"), "list_imports", list)
            .about("exchange", "List imports, oldest first")
            .takes(page_parameters())
            .answers_with(200, "One page.", JSON, page_of(import.clone()), None),
        Route::new(Method::GET, format!("{API}/imports/{{id}}"), "get_import", get)
            .about("exchange", "An import's progress, report or problem")
            .answers_with(200, "The import.", JSON, import, None),
        Route::new(Method::GET, format!("{API}/imports/{{id}}/source"), "get_import_source", source)
            .about("exchange", "The uploaded bytes")
            .takes([Parameter::text("file", "One file of a multipart upload, by name. Without it several come as a zip.")])
            .answers_file("Byte for byte what was sent.", OCTETS),
    ]
}

fn options(query: &Query, limits: &super::Limits) -> Result<ImportOptions, Problem> {
    let unknown = |label| {
        Problem::parameter(
            "encoding",
            format!("names no known encoding: '{label}'. Try utf-8, cp1252, cp1251, cp932 or gbk"),
        )
    };
    let given = |&(name, ..): &(&'static str, bool, &str)| {
        let keyed = query.keyed(name).map(|(key, value)| (Some(key.to_owned()), value));
        query
            .all(name)
            .map(|value| (None, value))
            .chain(keyed)
            .map(move |(key, value)| (name.to_owned(), key, value.to_owned()))
    };
    let read = ReadOptions {
        namespace: query.identifier("namespace")?.unwrap_or_else(default_namespace),
        encoding: query
            .text("encoding")
            .map(|label| Encoding::from_label(label).ok_or_else(|| unknown(label)))
            .transpose()?,
        strict: query.flag("strict")?,
        skip_invalid: query.text("on_invalid") == Some("skip"),
        with_geometry: true,
        table: table::PARAMETERS.iter().flat_map(given).collect(),
        limits: limits.unpacking(),
    };
    Ok(ImportOptions { read, on_conflict: query.choice("on_conflict")?, dry_run: query.flag("dry_run")? })
}

struct Job {
    writer: Writer,
    files: Vec<SourceFile>,
    options: ImportOptions,
    progress: Progress,
}

/// How a try at an import ended.
enum Outcome {
    Answered(axum::response::Response),
    DryRun(Value),
}

async fn create(mut call: Call) -> Answer {
    let options = options(&call.query, &call.app.limits)?;
    let (turns, most) = (call.app.import_turns.clone(), call.app.limits.max_imports);
    let take_turn = || {
        turns.clone().try_acquire_owned().map_err(|_| {
            let detail = format!("This server runs {most} imports at once. Try again when one has ended.");
            Problem::new(StatusCode::TOO_MANY_REQUESTS, "too_many_imports", detail)
        })
    };
    // Refused before the upload if there is no turn now, but a slow upload keeps nobody else from theirs.
    drop(take_turn()?);
    let files = upload::receive(&mut call).await?;
    let writer =
        Writer::of(&call, || files.iter().map(|file| format!("{:?} {}\n", file.blob.name, file.digest)).collect())?;
    let job = Job { writer, files, options, progress: Progress::new(take_turn()?) };
    job.progress.start("waiting", 0);
    if call.header("prefer").is_some_and(|prefer| prefer.to_ascii_lowercase().contains("respond-async")) {
        return start_in_background(job).await;
    }
    match retrying(|| job.attempt(None)).await? {
        Outcome::Answered(response) => Ok(response),
        Outcome::DryRun(report) => Ok(axum::Json(shown(None, "done", report)).into_response()),
    }
}

impl Job {
    async fn attempt(&self, id: Option<Id>) -> Result<Outcome, Problem> {
        let Self { writer, files, options, progress } = self;
        let prepared = Prepared::read(files, options, progress).await?;
        let mut write = match writer.begin().await? {
            Begun::Fresh(write) => write,
            Begun::Replay(response) => return Ok(Outcome::Answered(response)),
        };
        let report = write.import(prepared, options, progress).await?;
        if options.dry_run {
            return self.dry_run(report, &mut write).await.map(Outcome::DryRun);
        }
        let mut report = json!(report);
        report["dry_run"] = false.into();
        progress.start("committing", 0);
        let id = match id {
            Some(id) => id,
            None => write.open_import(&options.read.namespace, progress).await?,
        };
        write.close_import(id, &report, files).await?;
        let reply =
            Reply { status: 201, location: Some(location(id)), etag: None, body: shown(Some(id), "done", report) };
        writer.commit(*write, reply).await.map(Outcome::Answered)
    }

    async fn dry_run(&self, mut report: Report, write: &mut Write) -> Result<Value, Problem> {
        write.check().await?;
        let mut diffs = Vec::new();
        for (stored, imported) in
            report.roots.iter().filter_map(|root| root.predecessor.zip(root.definition_id)).take(MAX_DIFFS)
        {
            let mut committed = self.writer.app.store.read().await?;
            // In a dry run of several files, what one differs from may itself be uncommitted.
            if committed.get(Kind::Definition, stored).await.is_ok() {
                diffs.push(diff::preview([(&mut committed, stored), (write, imported)]).await?);
            }
        }
        report.roots.iter_mut().filter(|root| root.is_new).for_each(|root| root.definition_id = None);
        let mut report = json!(report);
        (report["dry_run"], report["diff"]) = (true.into(), diffs.into());
        Ok(report)
    }

    async fn run_watched(self, id: Id, mut watch: Watch) {
        let ended = match watch.follow(&self.progress, retrying(|| self.attempt(Some(id)))).await {
            Ok(Outcome::Answered(_)) => Ok(()),
            Ok(Outcome::DryRun(report)) => watch.end("done", &report).await,
            Err(problem) => watch.end("failed", &json!({"problem": problem.0})).await,
        };
        if let Err(error) = ended {
            tracing::warn!(%error, id, "the end of an import could not be recorded, so it will show as interrupted");
        }
    }
}

async fn start_in_background(job: Job) -> Answer {
    let mut write = match job.writer.begin().await? {
        Begun::Fresh(write) => write,
        Begun::Replay(response) => return Ok(response),
    };
    let id = write.open_import(&job.options.read.namespace, &job.progress).await?;
    let watch = job.writer.app.store.watch_import(id).await?;
    let reply = Reply {
        status: 202,
        location: Some(location(id)),
        etag: None,
        body: shown(Some(id), "running", job.progress.to_json()),
    };
    let mut response = job.writer.commit(*write, reply).await?;
    response.headers_mut().insert("preference-applied", HeaderValue::from_static("respond-async"));
    tokio::spawn(tracing::Instrument::in_current_span(
        Job { writer: job.writer.without_key(), ..job }.run_watched(id, watch),
    ));
    Ok(response)
}

fn location(id: Id) -> String {
    format!("{API}/imports/{id}")
}

pub fn shown(id: Option<Id>, status: &str, outcome: Value) -> Value {
    let mut import = json!({"id": id, "status": status});
    if let Value::Object(fields) = outcome {
        fields.into_iter().for_each(|(name, value)| import[name] = value);
    }
    import
}

fn shown_state(state: ImportState) -> Value {
    let mut import = shown(Some(state.id), &state.status, serde_json::from_str(&state.outcome).unwrap_or_default());
    (import["namespace"], import["started_at"], import["change"]) =
        (state.namespace.into(), state.started_at.into(), state.change.into());
    if state.status == "interrupted" {
        let detail = "The server or the database stopped during this import. Nothing of it was stored; send it again.";
        import["problem"] = json!(Problem::new(StatusCode::SERVICE_UNAVAILABLE, "import_interrupted", detail).0);
    }
    import
}

async fn get(call: Call) -> Answer {
    Ok(axum::Json(shown_state(call.app.store.import_state(call.id).await?)).into_response())
}

async fn list(call: Call) -> Answer {
    let page = Page::of(&call.query)?;
    page.answer(
        call.app.store.import_states(page.after, page.limit + 1).await?.into_iter().map(shown_state).collect(),
        "id",
    )
}

async fn source(call: Call) -> Answer {
    let mut reader = call.app.store.read().await?;
    let wanted = call.query.text("file");
    let mut files = Vec::new();
    for (name, digest) in reader.import_files(call.id).await? {
        if wanted.is_none() || wanted == name.as_deref() {
            files.push(reader.source(name, &digest).await?);
        }
    }
    drop(reader);
    let stand_in = format!("import-{}", call.id);
    stream(move |sink| match files.as_slice() {
        [] => Err(Problem::new(
            StatusCode::NOT_FOUND,
            "not_found",
            "There is no such source. Only an import that is done keeps its files.",
        )),
        [file] => {
            sink.set_file(OCTETS, file.name.as_deref().unwrap_or(&stand_in));
            Ok(sink.write_all(file)?)
        }
        several => {
            sink.set_file(OCTETS, &format!("{stand_in}.zip"));
            Ok(crate::exchange::pack(several, sink)?)
        }
    })
    .await
}
