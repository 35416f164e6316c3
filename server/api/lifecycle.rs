//! Release, obsolete, revise and replace.

use std::collections::BTreeMap;

use axum::http::Method;
use axum::response::IntoResponse;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use utoipa::ToSchema;

use super::collections::reply_with;
use super::openapi::Schemas;
use super::query::Parameter;
use super::route::{Answer, Call, JSON, Route, into_object, parse_body};
use super::transaction::{Begun, Reply, Writer};
use super::{API, Problem};
use crate::model::{FieldError, Id, Kind, Records, State, Violation};
use crate::store::{self, Replacement, Write};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Release {
    /// Release with it all drafts that it uses, at any level.
    #[serde(default)]
    cascade: bool,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Obsolete {}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Revise {
    /// Of the new version.
    revision: String,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Replace {
    /// The definition that goes.
    #[serde(alias = "old_id")]
    from_id: Id,
    /// The definition that takes its place.
    #[serde(alias = "new_id")]
    to_id: Id,
    /// Only in this definition and below it.
    root_id: Option<Id>,
    /// Leave released and obsolete assemblies as they are, in place of refusing.
    #[serde(default)]
    skip_released: bool,
    #[serde(default)]
    dry_run: bool,
}

#[derive(Serialize, ToSchema)]
struct Assembly {
    definition_id: Id,
    number: String,
    revision: String,
    #[schema(inline)]
    state: State,
    /// Its usages of the old definition.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    usage_ids: Vec<Id>,
}

#[derive(Serialize, ToSchema)]
struct Replaced {
    dry_run: bool,
    /// Those that change.
    assemblies: Vec<Assembly>,
    /// The top-level products above those.
    tops: Vec<Assembly>,
    /// Released and obsolete assemblies that use the old definition. They stand in the way unless `skip_released`.
    released: Vec<Assembly>,
    /// In a dry run: the other rules that the replacement would break.
    violations: Vec<Violation>,
}

pub fn routes(schemas: &mut Schemas) -> Vec<Route> {
    let version = json!({"$ref": "#/components/schemas/Version"});
    let with =
        |field: &str, schema: Value| json!({"allOf": [version, {"type": "object", "properties": {field: schema}}]});
    let action = |name: &str, summary: &str, handler: fn(Call) -> futures_util::future::BoxFuture<'static, Answer>| {
        Route::new(Method::POST, format!("{API}/versions/{{id}}/{name}"), format!("{name}_version"), handler)
            .about("history", summary)
            .idempotent()
    };
    vec![
        action("release", "Release a version, which freezes it", |call| Box::pin(release(call)))
            .needs(store::Role::Releaser)
            .takes([Parameter::flag("cascade", "As in the body.")])
            .body(
                JSON,
                schemas.with_message::<Release>(),
                Some(json!({"cascade": true, "message": "Design review passed"})),
            )
            .answers_with(
                200,
                "The version, and the ids of all that were released.",
                JSON,
                with("released", json!({"type": "array", "items": {"type": "integer"}})),
                None,
            ),
        action("obsolete", "Bar a version from new use", |call| Box::pin(obsolete(call)))
            .needs(store::Role::Releaser)
            .body(JSON, schemas.with_message::<Obsolete>(), Some(json!({})))
            .answers_with(200, "The version.", JSON, version.clone(), None),
        action("revise", "Copy a version as a new draft", |call| Box::pin(revise(call)))
            .body(JSON, schemas.with_message::<Revise>(), Some(json!({"revision": "B"})))
            .answers_with(
                201,
                "The new version, with the id of its `design` definition.",
                JSON,
                with("definition_id", json!({"type": ["integer", "null"]})),
                None,
            ),
        Route::new(Method::POST, format!("{API}/replacements"), "replace_definition", replace)
            .about("history", "Put one definition in place of another")
            .idempotent()
            .takes([Parameter::flag("dry_run", "As in the body.")])
            .body(JSON, schemas.with_message::<Replace>(), Some(json!({"from_id": 4, "to_id": 9, "dry_run": true})))
            .answers_with(200, "What was changed, or would be.", JSON, schemas.of::<Replaced>(), None),
    ]
}

/// The writer, with the body's `message`, and the rest of the body.
async fn accept<T: serde::de::DeserializeOwned>(call: &mut Call) -> Result<(Writer, T), Problem> {
    let body = call.json().await?;
    let mut writer = Writer::of_json(call, &body)?;
    let mut fields = into_object(body)?;
    writer.take_message(&mut fields)?;
    Ok((writer, parse_body(fields.into())?))
}

async fn version_reply(write: &mut Write, id: Id) -> Result<Reply, Problem> {
    let version = write.get(Kind::Version, id).await?;
    reply_with(write, Kind::Version, version).await
}

async fn release(mut call: Call) -> Answer {
    let (writer, Release { cascade }) = accept(&mut call).await?;
    let input = (call.id, cascade || call.query.flag("cascade")?);
    writer
        .run(&input, |write, &(id, cascade)| {
            Box::pin(async move {
                let released = write.release(id, cascade).await?;
                let mut reply = version_reply(write, id).await?;
                reply.body["released"] = released.into();
                Ok(reply)
            })
        })
        .await
}

async fn obsolete(mut call: Call) -> Answer {
    let (writer, Obsolete {}) = accept(&mut call).await?;
    writer
        .run(&call.id, |write, &id| {
            Box::pin(async move {
                write.set_state(&[id], State::Obsolete).await?;
                version_reply(write, id).await
            })
        })
        .await
}

async fn revise(mut call: Call) -> Answer {
    let (writer, Revise { revision }) = accept(&mut call).await?;
    writer
        .run(&(call.id, revision), |write, (id, revision)| {
            Box::pin(async move {
                write.get(Kind::Version, *id).await?;
                let (new_id, mut records) = (write.revise(*id, revision.clone()).await?, Records::default());
                write.load_by(Kind::Definition, "version_id", &[new_id], &mut records).await?;
                let design = records
                    .definitions
                    .iter()
                    .min_by_key(|(_, definition)| definition.view != crate::model::DEFAULT_VIEW);
                let mut reply = version_reply(write, new_id).await?;
                reply.body["definition_id"] = design.map(|(id, _)| id).into();
                Ok(Reply { status: 201, location: Some(format!("{API}/versions/{new_id}")), ..reply })
            })
        })
        .await
}

async fn replace(mut call: Call) -> Answer {
    let (writer, mut request): (_, Replace) = accept(&mut call).await?;
    request.dry_run |= call.query.flag("dry_run")?;
    if request.from_id == request.to_id {
        return Err(FieldError::new("to_id", "must differ from `from_id`").into());
    }
    if !request.dry_run {
        return writer
            .run(&request, |write, request| Box::pin(async { Ok(Reply::ok(json!(apply(write, request).await?))) }))
            .await;
    }
    let Begun::Fresh(mut write) = writer.without_key().begin().await? else { unreachable!("only a key is replayed") };
    let mut outcome = apply(&mut write, &request).await?;
    match write.check().await {
        Err(store::Error::Rules(violations)) => outcome.violations = violations,
        other => other?,
    }
    Ok(axum::Json(outcome).into_response())
}

async fn apply(write: &mut Write, request: &Replace) -> Result<Replaced, Problem> {
    for (field, id) in
        [("from_id", Some(request.from_id)), ("to_id", Some(request.to_id)), ("root_id", request.root_id)]
    {
        if let Some(id) = id {
            write.get_referenced(Kind::Definition, id, field).await?;
        }
    }
    let Replacement { records, usages, frozen, tops } =
        write.plan_replacement(request.from_id, request.root_id).await?;
    // The commit refuses a frozen one, and names it.
    let changed: Vec<Id> = usages
        .iter()
        .copied()
        .filter(|id| !(frozen.contains(id) && (request.skip_released || request.dry_run)))
        .collect();
    write.replace_child(&changed, request.from_id, request.to_id).await?;

    let assembly = |(definition_id, usage_ids): (Id, Vec<Id>)| {
        let version = records.versions.get(records.definitions.get(definition_id)?.version_id)?;
        Some(Assembly {
            definition_id,
            number: records.part_number(definition_id),
            revision: version.revision.clone(),
            state: version.state,
            usage_ids,
        })
    };
    let mut by_parent: BTreeMap<Id, Vec<Id>> = BTreeMap::new();
    usages
        .iter()
        .filter_map(|id| Some((*id, records.usages.get(*id)?.parent_id)))
        .for_each(|(id, parent)| by_parent.entry(parent).or_default().push(id));
    let (assemblies, released) =
        by_parent.into_iter().filter_map(assembly).partition(|each| each.state == State::Draft);
    let tops = tops.into_iter().filter_map(|id| assembly((id, Vec::new()))).collect();
    Ok(Replaced { dry_run: request.dry_run, assemblies, tops, released, violations: Vec::new() })
}
