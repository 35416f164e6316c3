//! Imports: upload, report, progress, and the source back.

use std::io::Write as _;

use serde::Deserialize;
use serde_json::json;
use utoipa::{PartialSchema, ToSchema};

use crate::api::http::{
    Call, Content, File, FileForm, Identifier, Json, Limits, MessageParameter, OCTETS, Page, PageParameters, PathId,
    Query, RawFile, Reply, Route, Written, receive_files, stream,
};
use crate::exchange::{self, OnConflict, ReadOptions, table};
use crate::model::default_namespace;
use crate::part21::Encoding;
use crate::service::importing::{self, Import, ImportJob};
use crate::service::problem::Result;
use crate::store::{Change, ImportOptions, ImportStatus};

const DETAILS: &str = "One file as the body, or several as multipart or zip; gzip too. The content tells the format. \
    An import is one transaction.";

pub fn routes() -> Vec<Route> {
    let example = json!({
        "id": 1, "status": "done", "schema": "AUTOMOTIVE_DESIGN", "encoding": "ascii",
        "files": [{"name": "hub.stp", "schema": "AUTOMOTIVE_DESIGN", "encoding": "ascii"}],
        "read": {"instances": 812, "products": 3, "versions": 3, "definitions": 3, "usages": 4},
        "created": {"products": 3, "versions": 3, "definitions": 3, "usages": 4},
        "roots": [{"definition_id": 1, "number": "HUB", "name": "Hub", "revision": "1", "view": "design"}],
        "added_versions": [],
        "warnings": [{"code": "blank_revision", "count": 3, "line": 12, "message": "A version has no revision."}],
        "skipped": [], "not_interpreted": {"APPROVAL": 3}, "dry_run": false,
    });
    vec![
        Route::post("/imports", "create_import", create)
            .about("exchange", "Import files")
            .details(DETAILS)
            .idempotent()
            .header("Prefer", "`respond-async` runs the import in the background.")
            .takes_as([
                Content::new(OCTETS, RawFile::schema()),
                Content::new("multipart/form-data", FileForm::schema()),
            ])
            .answers(201, "Imported.")
            .answers(200, "The report of a dry run.")
            .answers(202, "Running in the background; `Location` shows its progress.")
            .answer_example(example),
        Route::get("/imports", "list_imports", list)
            .about("exchange", "List imports, oldest first")
            .answers(200, "One page."),
        Route::get("/imports/{id}", "get_import", get)
            .about("exchange", "An import's progress, report or problem")
            .answers(200, "The import."),
        Route::get("/imports/{id}/source", "get_import_source", get_source)
            .about("exchange", "The uploaded bytes")
            .answers(200, "Byte for byte what was sent.")
            .answers_as([Content::file(OCTETS)]),
    ]
}

#[derive(Deserialize, ToSchema)]
struct ImportParameters {
    /// Where the products go; `default` unless stated.
    namespace: Option<Identifier>,
    /// The number of the upload's largest root, in place of the one that the file gives it.
    root_number: Option<Identifier>,
    /// The name of a file that is sent as the body.
    filename: Option<Identifier>,
    /// Of the file's text, such as `cp1251`, when detection gets it wrong.
    encoding: Option<EncodingLabel>,
    /// Report what would happen, and store nothing.
    dry_run: bool,
    /// Refuse a file in which a broken rule would have to be repaired.
    strict: bool,
    /// When a record breaks a rule: refuse the file (the default), or leave the record out.
    on_invalid: Option<OnInvalid>,
    /// When a definition differs from the stored one: add a version (the default), refuse, rewrite a draft, or use
    /// the stored one.
    on_conflict: Option<OnConflict>,
    /// What the upload is: a structure (the default), or a price list for stored products.
    target: Option<Target>,
    table: table::Options,
    message: MessageParameter,
}

#[derive(PartialEq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = ImportTarget)]
enum Target {
    Structure,
    Offers,
}

#[derive(PartialEq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum OnInvalid {
    Reject,
    Skip,
}

#[derive(Deserialize, ToSchema)]
#[serde(try_from = "String")]
#[schema(value_type = String)]
struct EncodingLabel(Encoding);

impl TryFrom<String> for EncodingLabel {
    type Error = String;

    fn try_from(label: String) -> Result<Self, String> {
        let unknown = || format!("names no known encoding: '{label}'. Try utf-8, cp1252, cp1251, cp932 or gbk");
        Encoding::from_label(&label).map(Self).ok_or_else(unknown)
    }
}

impl ImportParameters {
    fn options(&self, limits: &Limits, started: Change) -> ImportOptions {
        let read = ReadOptions {
            namespace: self.namespace.clone().map_or_else(default_namespace, String::from),
            encoding: self.encoding.as_ref().map(|EncodingLabel(encoding)| *encoding),
            strict: self.strict,
            skip_invalid: self.on_invalid == Some(OnInvalid::Skip),
            with_geometry: true,
            root_number: self.root_number.clone().map(String::from),
            is_price_list: self.target == Some(Target::Offers),
            table: self.table.clone(),
            limits: limits.unpacking(),
        };
        ImportOptions { read, on_conflict: self.on_conflict.unwrap_or_default(), dry_run: self.dry_run, started }
    }
}

async fn create(mut call: Call, Query(parameters): Query<ImportParameters>) -> Result<Written<Import>> {
    let options = parameters.options(&call.app.limits, call.newest.change);
    // Refused before the upload if there is no turn now, but a slow upload keeps nobody else from theirs.
    drop(call.app.import_turns.take()?);
    let files = receive_files(&mut call, parameters.filename.map(String::from)).await?;
    let writer = call.writer(parameters.message)?;
    let job = ImportJob { writer, files, options, progress: call.app.import_turns.take()? };
    match call.header("prefer").is_some_and(|prefer| prefer.to_ascii_lowercase().contains("respond-async")) {
        true => job.start(reply).await,
        false => job.run(reply).await,
    }
}

fn reply(import: Import) -> Reply<Import> {
    match (import.id.map(|id| format!("/imports/{id}")), import.status) {
        (Some(path), ImportStatus::Running) => Reply::accepted(&path, import),
        (Some(path), _) => Reply::created(&path, import),
        (None, _) => Reply::ok(import),
    }
}

async fn get(call: Call, PathId(id): PathId) -> Result<Json<Import>> {
    Ok(Json(call.app.store.import_state(id).await?.into()))
}

async fn list(call: Call, Query(paging): Query<PageParameters>) -> Result<Page<Import>> {
    let states = call.app.store.import_states(paging.after(), paging.fetched()).await?;
    let Page { items, next } = paging.page(states, |state| state.id);
    Ok(Page { items: items.into_iter().map(Import::from).collect(), next })
}

#[derive(Deserialize, ToSchema)]
struct SourceParameters {
    /// One file of a multipart upload, by name. Without it several come as a zip.
    file: Option<String>,
}

async fn get_source(call: Call, PathId(id): PathId, Query(wanted): Query<SourceParameters>) -> Result<File> {
    let files = importing::sources(&call.app.store, id, wanted.file.as_deref()).await?;
    let stand_in = format!("import-{id}");
    let response = stream(move |sink| match files.as_slice() {
        [file] => {
            sink.set_file(OCTETS, file.name.as_deref().unwrap_or(&stand_in));
            Ok(sink.write_all(file)?)
        }
        several => {
            sink.set_file(OCTETS, &format!("{stand_in}.zip"));
            Ok(exchange::pack(several, sink)?)
        }
    });
    response.await.map(File)
}
