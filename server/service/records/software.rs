//! A version or a definition is of its product's kind (module 1746). It is shown, and a write may repeat it.

use serde_json::Value;

use super::fields::Fields;
use crate::model::{Breach, Id, Kind, ProductKind, Records, rules};
use crate::service::problem::Result;
use crate::store::{self, Reader};

pub fn has_derived_kind(kind: Kind) -> bool {
    matches!(kind, Kind::Version | Kind::Definition)
}

/// Takes the `kind` that a write states out of its fields.
pub fn take_stated(kind: Kind, fields: &mut Fields) -> Option<Value> {
    has_derived_kind(kind).then(|| fields.shift_remove("kind")).flatten().filter(|stated| !stated.is_null())
}

/// The records, with their products.
pub async fn with_products(reader: &mut Reader, kind: Kind, ids: &[Id]) -> Result<Records> {
    let mut records = Records::default();
    if has_derived_kind(kind) {
        reader.load_by(kind, "id", ids, &mut records).await?;
        reader.load_references(&mut records).await?;
    }
    Ok(records)
}

pub fn kind_of(records: &Records, kind: Kind, id: Id) -> Option<ProductKind> {
    let product = match kind {
        Kind::Version => records.products.get(records.versions.get(id)?.product_id),
        _ => records.product_of(id),
    };
    product.map(|product| product.kind)
}

pub async fn check_stated(reader: &mut Reader, kind: Kind, id: Id, stated: Option<Value>) -> Result<()> {
    let Some(stated) = stated else { return Ok(()) };
    let records = with_products(reader, kind, &[id]).await?;
    let derived = kind_of(&records, kind, id).unwrap_or_default().name();
    if stated == derived {
        return Ok(());
    }
    let rule = if kind == Kind::Version { &rules::SOFTWARE_VERSION } else { &rules::SOFTWARE_DEFINITION };
    let mut violation = Breach::new(rule, kind, id)
        .because(format!("its product is of kind \"{derived}\", so it cannot be of kind {stated}"))
        .explain(&records);
    violation.records.push(records.link(kind, id));
    Err(store::Error::Rules(vec![violation]).into())
}
