//! A product can be created together with its first version and definition.

use serde_json::json;

use super::operation::{Fields, parse};
use crate::api::Problem;
use crate::model::{Definition, Kind};
use crate::store::{Stored, Write};

/// Gives the product, and the ids of what was made with it.
pub async fn create(write: &mut Write, mut fields: Fields) -> Result<(Stored, Fields), Problem> {
    let revision = fields.shift_remove("revision").filter(|revision| !revision.is_null());
    let product = write.insert(Kind::Product, parse(Kind::Product, fields)?).await?;
    let Some(revision) = revision else { return Ok((product, Fields::new())) };
    let version = Kind::Version.parse(json!({"product_id": product.id, "revision": revision}))?;
    let version = write.insert(Kind::Version, version).await?;
    let definition = write.insert(Kind::Definition, Box::new(Definition::design_of(version.id))).await?;
    let ids = [("version_id", version.id), ("definition_id", definition.id)];
    Ok((product, ids.into_iter().map(|(name, id)| (name.to_owned(), id.into())).collect()))
}
