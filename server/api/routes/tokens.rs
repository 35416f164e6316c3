//! The routes by which an admin manages tokens, and by which anyone learns who they are.

use axum::http::Method;
use serde::Deserialize;
use serde_json::json;
use utoipa::ToSchema;

use crate::api::http::{Body, Call, Created, Json, NoContent, Page, PageParameters, PathId, Query, Route};
use crate::service::problem::Result;
use crate::store::{Caller, Role, Token};

pub fn routes() -> Vec<Route> {
    vec![
        Route::get("/me", "get_caller", get_caller)
            .about("access", "The caller's name and role")
            .answers(200, "On an open server, `anonymous` and `admin`."),
        Route::post("/tokens", "create_token", create)
            .about("access", "Create a token")
            .details("From the first token on, every request below /api needs one.")
            .needs(Role::Admin)
            .body_example(json!({"name": "dashboard", "role": "viewer"}))
            .answers(201, "With its secret, which is never shown again."),
        Route::get("/tokens", "list_tokens", list)
            .about("access", "List tokens")
            .needs(Role::Admin)
            .answers(200, "One page."),
        Route::new(Method::DELETE, "/tokens/{id}", "revoke_token", revoke)
            .about("access", "Revoke a token")
            .needs(Role::Admin)
            .answers(204, "It works no more, on any server."),
    ]
}

async fn get_caller(call: Call) -> Result<Json<Caller>> {
    Ok(Json(call.caller))
}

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

async fn create(call: Call, Body(NewToken { name, role, expires_at }): Body<NewToken>) -> Result<Created<Token>> {
    Ok(Created(call.app.store.create_token(&name, role, expires_at).await?))
}

async fn list(call: Call, Query(paging): Query<PageParameters>) -> Result<Page<Token>> {
    Ok(paging.page(call.app.store.tokens(paging.after(), paging.fetched()).await?, |token| token.id))
}

async fn revoke(call: Call, PathId(id): PathId) -> Result<NoContent> {
    call.app.store.revoke_token(id).await?;
    Ok(NoContent)
}
