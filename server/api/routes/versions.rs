//! The steps in the life of a version: release, obsolete, revise, copy.

use serde::Deserialize;
use serde_json::json;
use utoipa::ToSchema;

use crate::api::http::{Body, Call, MessageParameter, PathId, Query, Reply, Route, Written};
use crate::model::CutIn;
use crate::service::problem::Result;
use crate::service::releasing::{
    CopiedVersion, CopyAs, CopyVersion, MakeObsolete, ObsoleteVersion, Release, ReleasedVersion, Revise, RevisedVersion,
};
use crate::store::Role;

pub fn routes() -> Vec<Route> {
    vec![
        Route::post("/versions/{id}/release", "release_version", release)
            .about("history", "Release a version, which freezes it")
            .needs(Role::Releaser)
            .idempotent()
            .body_example(json!({"cascade": true, "message": "Design review passed"}))
            .answers(200, "The version, and the ids of all that were released."),
        Route::post("/versions/{id}/obsolete", "obsolete_version", make_obsolete)
            .about("history", "Bar a version from new use")
            .needs(Role::Releaser)
            .idempotent()
            .body_example(json!({}))
            .answers(200, "The version."),
        Route::post("/versions/{id}/revise", "revise_version", revise)
            .about("history", "Copy a version as a new draft")
            .idempotent()
            .body_example(json!({"revision": "B"}))
            .answers(201, "The new version, with the id of its `design` definition."),
        Route::post("/versions/{id}/copy", "copy_version", copy)
            .about("history", "Copy a version as a new product")
            .idempotent()
            .body_example(json!({"number": "WHEEL-28"}))
            .answers(201, "The new product, with the ids of its version and its `design` definition."),
    ]
}

#[derive(Deserialize, ToSchema)]
struct ReleaseParameters {
    message: MessageParameter,
    /// As in the body.
    cascade: bool,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Release)]
struct ReleaseBody {
    /// Release with it all drafts that it uses, at any level.
    #[serde(default)]
    cascade: bool,
    /// From when on this version is built.
    in_force_from: Option<CutIn>,
    /// Why; kept with the change.
    message: Option<String>,
}

async fn release(
    call: Call,
    PathId(version_id): PathId,
    Query(parameters): Query<ReleaseParameters>,
    Body(body): Body<ReleaseBody>,
) -> Result<Written<ReleasedVersion>> {
    let release =
        Release { version_id, cascade: body.cascade || parameters.cascade, in_force_from: body.in_force_from };
    let writer = call.writer(parameters.message)?.with_message(body.message)?;
    writer.run(&release, |released| Reply::ok(released).with_etag(|body| body.version.etag())).await
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Obsolete)]
struct ObsoleteBody {
    /// Why; kept with the change.
    message: Option<String>,
}

async fn make_obsolete(
    call: Call,
    PathId(version_id): PathId,
    Query(message): Query<MessageParameter>,
    Body(body): Body<ObsoleteBody>,
) -> Result<Written<ObsoleteVersion>> {
    let writer = call.writer(message)?.with_message(body.message)?;
    writer.run(&MakeObsolete { version_id }, |obsolete| Reply::ok(obsolete).with_etag(|body| body.version.etag())).await
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = Revise)]
struct ReviseBody {
    /// Of the new version.
    revision: String,
    /// Why; kept with the change.
    message: Option<String>,
}

async fn revise(
    call: Call,
    PathId(version_id): PathId,
    Query(message): Query<MessageParameter>,
    Body(body): Body<ReviseBody>,
) -> Result<Written<RevisedVersion>> {
    let reply = |revised: RevisedVersion| {
        Reply::created(&format!("/versions/{}", revised.version.id), revised).with_etag(|body| body.version.etag())
    };
    call.writer(message)?.with_message(body.message)?.run(&Revise { version_id, revision: body.revision }, reply).await
}

async fn copy(
    call: Call,
    PathId(version_id): PathId,
    Query(message): Query<MessageParameter>,
    Body(body): Body<CopyAs>,
) -> Result<Written<CopiedVersion>> {
    let reply = |copied: CopiedVersion| {
        Reply::created(&format!("/products/{}", copied.product.id), copied).with_etag(|body| body.product.etag())
    };
    call.writer(message)?.with_message(body.message.clone())?.run(&CopyVersion(version_id, body), reply).await
}
