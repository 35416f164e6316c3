//! What is known of a route, from the types of its handler and the words of its author.

use serde_json::Value;
use utoipa::openapi::{Object, Type};

use super::query::Parameter;
use super::schemas::{SchemaRef, Schemas};

pub const JSON: &str = "application/json";

#[derive(Default)]
pub struct Description {
    pub tag: String,
    pub summary: String,
    pub details: Option<&'static str>,
    pub path_ids: &'static [&'static str],
    pub parameters: Vec<Parameter>,
    /// Names, and what each does.
    pub headers: Vec<(&'static str, &'static str)>,
    /// The forms that a body can have.
    pub request: Vec<Content>,
    /// The forms that an answer with a body can have.
    pub answer: Vec<Content>,
    /// Statuses, and what each means.
    pub statuses: Vec<(u16, &'static str)>,
    pub schemas: Schemas,
}

/// One form of a body.
#[derive(Clone)]
pub struct Content {
    pub media_type: &'static str,
    pub schema: SchemaRef,
    pub example: Option<Value>,
}

impl Content {
    pub fn new(media_type: &'static str, schema: impl Into<SchemaRef>) -> Self {
        Self { media_type, schema: schema.into(), example: None }
    }

    pub fn file(media_type: &'static str) -> Self {
        Self::new(media_type, Object::with_type(Type::String))
    }
}
