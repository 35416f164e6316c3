//! A feature cannot exist without a relationship, so one POST can create a relationship with both its features.

use super::fields::{Fields, into_object, parse};
use crate::model::{AssemblyFeature, FieldError, Kind, Mate};
use crate::service::problem::Result;
use crate::store::{Stored, Write};

pub async fn create(write: &mut Write, mut fields: Fields) -> Result<Stored> {
    for (end, reference) in [("relating", "relating_id"), ("related", "related_id")] {
        let Some(feature) = fields.shift_remove(end).filter(|feature| !feature.is_null()) else { continue };
        let feature = write.insert(Kind::AssemblyFeature, parse(Kind::AssemblyFeature, into_object(feature)?)?).await?;
        if fields.insert(reference.to_owned(), feature.id.into()).is_some() {
            return Err(FieldError::new(end, format!("and `{reference}` cannot both be given")).into());
        }
    }
    let mut record = parse(Kind::Mate, fields)?;
    if let Some(Mate { relating_id, related_id, representation: Some(link), .. }) = record.downcast() {
        for (name, id, field) in
            [(&mut link.rep_1, *relating_id, "relating_id"), (&mut link.rep_2, *related_id, "related_id")]
        {
            let mut feature = write.get_referenced(Kind::AssemblyFeature, id, field).await?;
            if let Some([only]) = feature
                .record
                .downcast()
                .map(|feature: &mut AssemblyFeature| feature.representations.as_slice())
                .filter(|_| name.is_empty())
            {
                name.clone_from(&only.name);
            }
        }
    }
    Ok(write.insert(Kind::Mate, record).await?)
}
