//! A product can be created together with its first version and definition, and its unit bears on its prices.

use super::fields::{Fields, parse};
use super::reading::FirstVersion;
use crate::model::{Definition, FieldError, Id, Kind, Number, Offer, Product, Record, Records};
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

/// Prices and `equals` are for one of a product's unit. Where that turns from `m` to `mm`, they keep their meaning.
pub async fn follow_unit(write: &mut Write, id: Id, old: &mut dyn Record, new: &mut dyn Record) -> Result<()> {
    let Some((old, new)) = old.downcast::<Product>().zip(new.downcast::<Product>()) else { return Ok(()) };
    let Some(factor) = new.unit.convert(&Number::ONE, &old.unit)?.filter(|factor| *factor != Number::ONE) else {
        return Ok(());
    };
    let (mut records, mut is_exact) = (Records::default(), true);
    if new.equals == old.equals {
        new.equals = old.equals.iter().map(|each| each.times(&factor)).collect::<Result<_, _>>()?;
        is_exact = new.equals.iter().all(|each| each.value.is_storable());
    }
    for offer_id in write.load_by(Kind::Offer, "product_id", &[id], &mut records).await? {
        let mut stored = write.get_for_update(Kind::Offer, offer_id).await?;
        let Some(offer) = stored.record.downcast::<Offer>() else { continue };
        is_exact &= offer.rescale(&factor)?;
        if is_exact && *offer != records.offers[offer_id] {
            write.update(Kind::Offer, offer_id, stored.record).await?;
        }
    }
    let fault = || format!("cannot be {}: the product's prices or `equals` have no exact figure in that", new.unit);
    if is_exact { Ok(()) } else { Err(FieldError::new("unit", fault()).into()) }
}
