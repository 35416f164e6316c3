//! Finds the definition that a question is about.

use super::{Error, Reader, Result};
use crate::model::{DEFAULT_VIEW, Id, Kind, Records};
use crate::structure::{Choice, ChosenBy, Filters, NoVersion, Warning, choose_version};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Subject {
    Definition(Id),
    Product { number: String, namespace: String, revision: Option<String>, view: Option<String> },
}

/// What a subject turned out to mean.
#[derive(Debug, Clone)]
pub struct Found {
    pub definition_id: Id,
    pub chosen_by: ChosenBy,
    /// About the choice of its version.
    pub warnings: Vec<Warning>,
}

impl Found {
    /// For a definition that is named by its id.
    pub fn exactly(definition_id: Id) -> Self {
        Self { definition_id, chosen_by: ChosenBy::Revision, warnings: Vec::new() }
    }
}

fn listing<'n>(names: impl Iterator<Item = &'n String>) -> String {
    let names: Vec<&str> = names.take(20).map(String::as_str).collect();
    if names.is_empty() { "none".to_owned() } else { names.join(", ") }
}

impl Reader {
    pub async fn find_subject(&mut self, subject: &Subject, filters: &Filters) -> Result<Found> {
        let (number, namespace, revision, view) = match subject {
            Subject::Definition(id) => return self.get(Kind::Definition, *id).await.map(|_| Found::exactly(*id)),
            Subject::Product { number, namespace, revision, view } => (number, namespace, revision, view),
        };
        let mut records = Records::default();
        let product_id = self.find_product(number, namespace, &mut records).await?;
        self.load_by(Kind::Version, "product_id", &[product_id], &mut records).await?;
        let revisions = listing(records.versions.iter().map(|(_, version)| &version.revision));
        if revision.is_none() && !filters.configurations.is_empty() {
            let numbers: Vec<&str> = filters.configurations.iter().map(String::as_str).collect();
            let items = self.load_numbered(Kind::ConfigurationItem, &numbers, None, &mut records).await?;
            self.load_by(Kind::ConfigurationDesign, "configuration_item_id", &items, &mut records).await?;
            self.load_references(&mut records).await?;
        }
        let choice = choose_version(&records, product_id, revision.as_deref(), filters);
        let Choice { version_id, chosen_by, warnings } = choice.map_err(|why| {
            Error::NotFound(match (why, revision) {
                (NoVersion::InForce(first), _) => {
                    format!("{number} has no revision in force by then. The first that fits is from {first}.")
                }
                (_, Some(wanted)) => format!("{number} has no revision {wanted}. Its revisions: {revisions}."),
                (_, None) => format!("{number} has no revision. Its revisions: {revisions}."),
            })
        })?;
        let version = records.describe(Kind::Version, version_id);
        Ok(Found { definition_id: self.find_view(version_id, &version, view.as_deref()).await?, chosen_by, warnings })
    }

    async fn find_product(&mut self, number: &str, namespace: &str, records: &mut Records) -> Result<Id> {
        self.load_numbered(Kind::Product, &[number], None, records).await?;
        let found = records.products.iter().find(|(_, product)| product.namespace == namespace);
        found.map(|(id, _)| id).ok_or_else(|| {
            let elsewhere = listing(records.products.iter().map(|(_, product)| &product.namespace));
            let hint =
                if records.products.is_empty() { String::new() } else { format!(" There is one in: {elsewhere}.") };
            Error::NotFound(format!("There is no product {number} in the namespace {namespace}.{hint}"))
        })
    }

    /// `version` is its description.
    async fn find_view(&mut self, version_id: Id, version: &str, view: Option<&str>) -> Result<Id> {
        let mut records = Records::default();
        let definitions = self.load_by(Kind::Definition, "version_id", &[version_id], &mut records).await?;
        let wanted = view.unwrap_or(DEFAULT_VIEW);
        let named = records.definitions.iter().find(|(_, definition)| definition.view == wanted).map(|(id, _)| id);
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
