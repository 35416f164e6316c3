//! A product can be created together with its first version and definition.

use super::fields::{Fields, parse};
use super::reading::FirstVersion;
use crate::model::{Definition, Kind};
use crate::service::problem::Result;
use crate::store::{Stored, Write};

pub async fn create(write: &mut Write, mut fields: Fields) -> Result<(Stored, Option<FirstVersion>)> {
    let revision = fields.shift_remove("revision").filter(|revision| !revision.is_null());
    let product = write.insert(Kind::Product, parse(Kind::Product, fields)?).await?;
    let Some(revision) = revision else { return Ok((product, None)) };
    let version = Fields::from_iter([("product_id".to_owned(), product.id.into()), ("revision".to_owned(), revision)]);
    let version = write.insert(Kind::Version, parse(Kind::Version, version)?).await?;
    let definition = write.insert(Kind::Definition, Box::new(Definition::design_of(version.id))).await?;
    Ok((product, Some(FirstVersion { version_id: version.id, definition_id: definition.id })))
}
