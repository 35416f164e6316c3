//! What a handler can return.

use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::ToSchema;

use super::description::{Content, JSON};
use super::schemas::Schemas;
use crate::service::etag;
use crate::service::problem::Result;

pub trait Answer {
    /// The forms that its body can have.
    fn contents(schemas: &mut Schemas) -> Vec<Content>;

    fn respond(self) -> Result<Response>;
}

pub struct Json<T>(pub T);

impl<T: Serialize + ToSchema> Answer for Json<T> {
    fn contents(schemas: &mut Schemas) -> Vec<Content> {
        vec![Content::new(JSON, schemas.of::<T>())]
    }

    fn respond(self) -> Result<Response> {
        Ok(axum::Json(self.0).into_response())
    }
}

pub struct Created<T>(pub T);

impl<T: Serialize + ToSchema> Answer for Created<T> {
    fn contents(schemas: &mut Schemas) -> Vec<Content> {
        Json::<T>::contents(schemas)
    }

    fn respond(self) -> Result<Response> {
        Ok((StatusCode::CREATED, axum::Json(self.0)).into_response())
    }
}

pub struct NoContent;

impl Answer for NoContent {
    fn contents(_: &mut Schemas) -> Vec<Content> {
        Vec::new()
    }

    fn respond(self) -> Result<Response> {
        Ok(StatusCode::NO_CONTENT.into_response())
    }
}

/// JSON with its ETag, or a 304 for a client that has it already.
pub struct Tagged<T> {
    pub body: T,
    pub etag: String,
    pub if_none_match: Option<String>,
}

impl<T: Serialize + ToSchema> Answer for Tagged<T> {
    fn contents(schemas: &mut Schemas) -> Vec<Content> {
        Json::<T>::contents(schemas)
    }

    fn respond(self) -> Result<Response> {
        let is_known = self.if_none_match.is_some_and(|tags| etag::matches(&tags, &self.etag));
        let headers = [(header::ETAG, self.etag)];
        Ok(match is_known {
            true => (StatusCode::NOT_MODIFIED, headers).into_response(),
            false => (headers, axum::Json(self.body)).into_response(),
        })
    }
}

/// Bytes in a format that is not ours. The route names it with `answers_as`.
pub struct File(pub Response);

impl Answer for File {
    fn contents(_: &mut Schemas) -> Vec<Content> {
        Vec::new()
    }

    fn respond(self) -> Result<Response> {
        Ok(self.0)
    }
}
