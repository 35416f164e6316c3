//! The files of a version. Their records are also the collection `/attachments`.

use std::io::Write as _;

use axum::http::{Method, header};
use serde::Deserialize;
use utoipa::openapi::Ref;
use utoipa::{PartialSchema, ToSchema};

use crate::api::http::{
    Call, Content, File, FileForm, Identifier, JSON, MessageParameter, OCTETS, Page, PageParameters, PastParameters,
    PathId, PathIds, Query, RawFile, Reply, Route, Schemas, Written, receive_file, stream,
};
use crate::model::{Attachment, Kind};
use crate::service::attaching::{self, Attach, Detach};
use crate::service::problem::Result;
use crate::service::records::{self, ShownRecord};
use crate::store::{self, Listing};

/// Should a browser show a file after all, nothing in it runs or loads.
const INERT: &str = "default-src 'none'; sandbox";

pub fn routes() -> Vec<Route> {
    let (record, mut schemas) = (Ref::from_schema_name(Attachment::name()), Schemas::default());
    let page = Page::content(record.clone().into(), &mut schemas);
    vec![
        Route::post("/versions/{id}/files", "upload_file", upload)
            .about("attachments", "Attach a file to a draft")
            .idempotent()
            .takes_as([
                Content::new(OCTETS, RawFile::schema()),
                Content::new("multipart/form-data", FileForm::schema()),
            ])
            .answers(201, "Attached. `Location` downloads it.")
            .answers_as([Content::new(JSON, record)])
            .with_schemas(Schemas::default()),
        Route::get("/versions/{id}/files", "list_files", list)
            .about("attachments", "List a version's files, oldest first")
            .answers(200, "One page.")
            .answers_as([page])
            .with_schemas(schemas),
        Route::get("/versions/{id}/files/{file_id}", "download_file", download)
            .about("attachments", "Download a file")
            .answers(200, "Byte for byte what was sent, and never to be shown in a browser.")
            .answers_as([Content::file(OCTETS)]),
        Route::new(Method::DELETE, "/versions/{id}/files/{file_id}", "delete_file", delete)
            .about("attachments", "Take a file off a draft")
            .answers(204, "Deleted.")
            .with_schemas(Schemas::default()),
    ]
}

#[derive(Deserialize, ToSchema)]
struct UploadParameters {
    /// The name of a file that is sent as the body.
    filename: Option<Identifier>,
    /// What the file is.
    description: Option<String>,
    message: MessageParameter,
}

async fn upload(
    mut call: Call,
    PathId(version_id): PathId,
    Query(parameters): Query<UploadParameters>,
) -> Result<Written<ShownRecord>> {
    let limit = call.app.limits.max_attachment;
    let file = receive_file(&mut call, parameters.filename.map(String::from), limit).await?;
    let created = |record: ShownRecord| {
        Reply::created(&format!("/versions/{version_id}/files/{}", record.id), record).with_etag(ShownRecord::etag)
    };
    call.writer(parameters.message)?
        .run(&Attach { version_id, file, description: parameters.description }, created)
        .await
}

#[derive(Deserialize, ToSchema)]
struct ListParameters {
    paging: PageParameters,
    past: PastParameters,
}

async fn list(
    call: Call,
    PathId(id): PathId,
    Query(ListParameters { paging, past }): Query<ListParameters>,
) -> Result<Page<ShownRecord>> {
    let mut reader = call.read_at(past.moment()?).await?;
    reader.get(Kind::Version, id).await?;
    let of_version = store::filters(Kind::Attachment).into_iter().filter(|filter| filter.takes_id);
    let filters = of_version.map(|filter| (filter, id.to_string())).collect();
    let listing = Listing {
        filters,
        search: None,
        only_tops: false,
        among: None,
        after: paging.after(),
        limit: paging.fetched(),
    };
    Ok(paging.page(records::list(&mut reader, &call.app.search, Kind::Attachment, listing).await?, |record| record.id))
}

async fn download(
    call: Call,
    PathIds(version_id, file_id): PathIds,
    Query(past): Query<PastParameters>,
) -> Result<File> {
    let content = attaching::content(&mut call.read_at(past.moment()?).await?, version_id, file_id).await?;
    let response = stream(move |sink| {
        sink.set_file(OCTETS, content.name.as_deref().unwrap_or_default());
        sink.set_header(header::CONTENT_SECURITY_POLICY, INERT);
        Ok(sink.write_all(&content)?)
    });
    response.await.map(File)
}

async fn delete(
    call: Call,
    PathIds(version_id, file_id): PathIds,
    Query(message): Query<MessageParameter>,
) -> Result<Written<ShownRecord>> {
    call.writer(message)?.run(&Detach { version_id, file_id }, |()| Reply::no_content()).await
}
