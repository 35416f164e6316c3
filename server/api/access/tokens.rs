//! The routes by which an admin manages tokens, and by which anyone learns who they are.

use axum::http::{Method, StatusCode};
use axum::response::IntoResponse;
use serde::Deserialize;
use serde_json::json;
use utoipa::ToSchema;

use crate::api::API;
use crate::api::collections::{Page, page_parameters};
use crate::api::openapi::{Schemas, page_of};
use crate::api::route::{Answer, Call, JSON, Route, parse_body};
use crate::store::{Caller, Role, Token};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct NewToken {
    /// Recorded as the author of its changes.
    name: String,
    role: Role,
    /// Never, unless stated.
    #[schema(value_type = Option<String>, format = DateTime)]
    expires_at: Option<jiff::Timestamp>,
}

pub fn routes(schemas: &mut Schemas) -> Vec<Route> {
    let path = format!("{API}/tokens");
    vec![
        Route::new(Method::GET, format!("{API}/me"), "get_caller", async |call: Call| {
            Ok(axum::Json(call.caller).into_response())
        })
        .about("access", "The caller's name and role")
        .answers_with(200, "On an open server, `anonymous` and `admin`.", JSON, schemas.of::<Caller>(), None),
        Route::new(Method::POST, &path, "create_token", create)
            .about("access", "Create a token")
            .details("From the first token on, every request below /api needs one.")
            .needs(Role::Admin)
            .body(JSON, schemas.of::<NewToken>(), Some(json!({"name": "dashboard", "role": "viewer"})))
            .answers_with(201, "With its secret, which is never shown again.", JSON, schemas.of::<Token>(), None),
        Route::new(Method::GET, &path, "list_tokens", list)
            .about("access", "List tokens")
            .needs(Role::Admin)
            .takes(page_parameters())
            .answers_with(200, "One page.", JSON, page_of(schemas.of::<Token>()), None),
        Route::new(Method::DELETE, format!("{path}/{{id}}"), "revoke_token", revoke)
            .about("access", "Revoke a token")
            .needs(Role::Admin)
            .answers(204, "It works no more, on any server."),
    ]
}

async fn create(mut call: Call) -> Answer {
    let NewToken { name, role, expires_at } = parse_body(call.json().await?)?;
    Ok((StatusCode::CREATED, axum::Json(call.app.store.create_token(&name, role, expires_at).await?)).into_response())
}

async fn list(call: Call) -> Answer {
    let page = Page::of(&call.query)?;
    page.answer(
        call.app.store.tokens(page.after, page.limit + 1).await?.iter().map(|token| json!(token)).collect(),
        "id",
    )
}

async fn revoke(call: Call) -> Answer {
    call.app.store.revoke_token(call.id).await?;
    Ok(StatusCode::NO_CONTENT.into_response())
}
