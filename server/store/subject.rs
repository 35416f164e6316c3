//! Finds the definition that a question is about.

use super::{Error, Reader, Result};
use crate::model::{DEFAULT_VIEW, Id, Kind, Records, State};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Subject {
    Definition(Id),
    Product { number: String, namespace: String, revision: Option<String>, view: Option<String> },
}

/// The newest released version of a product, else its newest.
pub(super) fn default_version(records: &Records, product_id: Id) -> Option<Id> {
    let versions = records.versions.iter().filter(|(_, version)| version.product_id == product_id);
    versions.max_by_key(|(id, version)| (version.state == State::Released, *id)).map(|(id, _)| id)
}

fn listing<'n>(names: impl Iterator<Item = &'n String>) -> String {
    let names: Vec<&str> = names.take(20).map(String::as_str).collect();
    if names.is_empty() { "none".to_owned() } else { names.join(", ") }
}

impl Reader {
    pub async fn find_subject(&mut self, subject: &Subject) -> Result<Id> {
        let (number, namespace, revision, view) = match subject {
            Subject::Definition(id) => return self.get(Kind::Definition, *id).await.map(|stored| stored.id),
            Subject::Product { number, namespace, revision, view } => (number, namespace, revision, view),
        };
        let mut records = Records::default();
        self.load_numbered(Kind::Product, &[number], None, &mut records).await?;
        let Some((product_id, _)) = records.products.iter().find(|(_, product)| product.namespace == *namespace) else {
            let elsewhere = listing(records.products.iter().map(|(_, product)| &product.namespace));
            let hint =
                if records.products.is_empty() { String::new() } else { format!(" There is one in: {elsewhere}.") };
            return Err(Error::NotFound(format!("There is no product {number} in the namespace {namespace}.{hint}")));
        };

        self.load_by(Kind::Version, "product_id", &[product_id], &mut records).await?;
        let version_id = match revision.as_deref() {
            None => default_version(&records, product_id),
            Some(wanted) => records
                .versions
                .iter()
                .rfind(|(_, version)| wanted == "*" || version.revision == wanted)
                .map(|(id, _)| id),
        };
        let version_id = version_id.ok_or_else(|| {
            let revisions = listing(records.versions.iter().map(|(_, version)| &version.revision));
            let wanted = revision.as_deref().map(|revision| format!(" {revision}")).unwrap_or_default();
            Error::NotFound(format!("{number} has no revision{wanted}. Its revisions: {revisions}."))
        })?;

        let definitions = self.load_by(Kind::Definition, "version_id", &[version_id], &mut records).await?;
        let wanted = view.as_deref().unwrap_or(DEFAULT_VIEW);
        let named = records.definitions.iter().find(|(_, definition)| definition.view == wanted).map(|(id, _)| id);
        let version = records.describe(Kind::Version, version_id);
        let views = listing(records.definitions.iter().map(|(_, definition)| &definition.view));
        match (named, definitions.as_slice(), view) {
            (Some(id), ..) | (None, &[id], None) => Ok(id),
            (None, [_, _, ..], None) => {
                Err(Error::Ambiguous(format!("{version} has several views; choose one with `view`: {views}.")))
            }
            _ => Err(Error::NotFound(format!("{version} has no view {wanted}. Its views: {views}."))),
        }
    }
}
