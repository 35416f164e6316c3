//! Pages of things that have ascending ids.

use axum::response::{IntoResponse, Response};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa::openapi::Array;

use super::answer::Answer;
use super::description::{Content, JSON};
use super::schemas::{SchemaRef, Schemas};
use super::values::NO_CURSOR;
use crate::model::Id;
use crate::service::problem::Result;

const DEFAULT_LIMIT: i64 = 100;

#[derive(Deserialize, ToSchema)]
pub struct PageParameters {
    /// Items in a page: 100 unless stated, at most 10,000.
    #[schema(minimum = 1, maximum = 10_000)]
    limit: Option<i64>,
    /// The `next` of the page before.
    cursor: Option<Cursor>,
}

/// The id of the last item of the page before.
#[derive(Deserialize, ToSchema)]
#[serde(try_from = "String")]
#[schema(value_type = String)]
struct Cursor(Id);

impl TryFrom<String> for Cursor {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.trim().parse().ok().filter(|id| *id >= 0).map(Self).ok_or(NO_CURSOR)
    }
}

impl PageParameters {
    /// All items have an id above this.
    pub fn after(&self) -> Id {
        self.cursor.as_ref().map_or(0, |Cursor(id)| *id)
    }

    /// How many items to fetch: one more than are shown, which tells whether a page follows.
    pub fn fetched(&self) -> i64 {
        self.limit.unwrap_or(DEFAULT_LIMIT) + 1
    }

    pub fn page<T>(&self, mut items: Vec<T>, id_of: impl Fn(&T) -> Id) -> Page<T> {
        let has_more = items.len() as i64 >= self.fetched();
        items.truncate(self.fetched() as usize - 1);
        let next = items.last().filter(|_| has_more).map(|last| id_of(last).to_string());
        Page { items, next }
    }
}

#[derive(Serialize, ToSchema)]
pub struct Page<T> {
    #[schema(value_type = Vec<Object>)]
    pub items: Vec<T>,
    /// The `cursor` of the next page; null on the last.
    #[schema(required)]
    pub next: Option<String>,
}

impl Page<String> {
    /// Of a page whose items have the schema `item`.
    pub fn content(item: SchemaRef, schemas: &mut Schemas) -> Content {
        let mut page = schemas.object::<Self>();
        page.properties["items"] = Array::new(item).into();
        Content::new(JSON, page)
    }
}

impl<T: Serialize + ToSchema> Answer for Page<T> {
    fn contents(schemas: &mut Schemas) -> Vec<Content> {
        vec![Page::content(schemas.of::<T>(), schemas)]
    }

    fn respond(self) -> Result<Response> {
        Ok(axum::Json(self).into_response())
    }
}
