//! Conditions are text in the API and trees of feature ids in the store.

use crate::model::{Condition, Feature, Field, Id, Kind, Record, Records, Term, Usage};
use crate::service::problem::{Problem, Result};
use crate::store::Reader;
use crate::structure::feature_named;
use crate::variants::{self, ParseError};

fn with_condition<T>(
    record: &mut dyn Record,
    mut work: impl FnMut(&mut Option<Box<Condition>>) -> Option<T>,
) -> Option<T> {
    let mut outcome = None;
    record.fields(&mut |_, field| {
        if let Field::Condition(condition) = field {
            outcome = work(condition);
        }
    });
    outcome
}

fn condition_of(record: &mut dyn Record) -> Option<Box<Condition>> {
    with_condition(record, |condition| condition.clone())
}

/// Fills in the text of each record's condition.
pub async fn spell(reader: &mut Reader, mut records: Vec<&mut dyn Record>) -> Result<()> {
    let ids: Vec<Id> = records
        .iter_mut()
        .filter_map(|record| condition_of(*record))
        .flat_map(|condition| condition.features().collect::<Vec<_>>())
        .collect();
    let mut known = Records::default();
    reader.load_by(Kind::Feature, "id", &ids, &mut known).await?;
    for record in records {
        with_condition(record, |condition| {
            condition.as_mut().map(|each| each.text = variants::spell(each, |id| known.feature_number(id)))
        });
    }
    Ok(())
}

/// Works out the tree of a record's condition from its text. Names are looked up in the record's namespace first.
/// A text that is still that of `old` keeps its tree.
pub async fn resolve(reader: &mut Reader, id: Id, record: &mut dyn Record, old: Option<&mut dyn Record>) -> Result<()> {
    let Some(text) = condition_of(record).map(|condition| condition.text) else { return Ok(()) };
    let mut resolved = old.and_then(condition_of).filter(|old| old.text == text);
    if resolved.is_none() && !text.trim().is_empty() {
        let mut parsed = variants::parse(&text)?;
        let mut known = Records::default();
        let parents = Vec::from_iter(record.downcast::<Usage>().map(|usage| usage.parent_id));
        reader.load_by(Kind::Definition, "id", &parents, &mut known).await?;
        reader.load_references(&mut known).await?;
        reader
            .load_numbered(
                Kind::Feature,
                &parsed.names.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>(),
                None,
                &mut known,
            )
            .await?;
        let mut namespace =
            parents.first().and_then(|id| known.product_of(*id)).map(|product| product.namespace.clone());
        if let Some(feature) = record.downcast::<Feature>() {
            // So that a feature that names itself meets the rule against that, and not "no such feature".
            known.features.insert(
                id,
                Feature {
                    number: feature.number.trim().to_owned(),
                    namespace: feature.namespace.trim().to_owned(),
                    ..Feature::default()
                },
            );
            namespace = Some(feature.namespace.trim().to_owned());
        }
        let namespace = namespace.unwrap_or_default();
        let find = feature_named(&known, &namespace);
        for term in &mut parsed.terms {
            if let Term::Feature(id) = term {
                let (name, column) = &parsed.names[*id as usize];
                *id = find(name).map_err(|refusal| ParseError { column: *column, message: refusal.to_string() })?;
            }
        }
        resolved = Some(Condition::boxed(parsed.terms));
    }
    with_condition(record, |condition| std::mem::replace(condition, resolved.take()));
    Ok(())
}

impl From<ParseError> for Problem {
    fn from(ParseError { column, message }: ParseError) -> Self {
        Self::invalid(
            "invalid_condition",
            format!("In `condition`, at column {column}: {}.", message.trim_end_matches('.')),
        )
        .with(|document| (document.field, document.place.column) = (Some("condition".to_owned()), Some(column as u64)))
    }
}
