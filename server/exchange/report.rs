//! What an import tells its user.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::Value;
use utoipa::ToSchema;

use crate::model::{Id, Kind, Records, Violation};

/// How many further messages a warning keeps.
const MAX_OTHERS: usize = 20;
/// How many differences that were not applied a report lists.
const MAX_NOT_APPLIED: usize = 10_000;

/// Counts by collection. Products, versions, definitions and usages are always there.
#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct Counts(BTreeMap<String, u64>);

impl Default for Counts {
    fn default() -> Self {
        Self::of(&Records::default())
    }
}

impl Counts {
    pub fn of(records: &Records) -> Self {
        let counts = Kind::ALL.iter().map(|kind| (*kind, records.table(*kind).count() as u64));
        Self(
            counts
                .filter(|(kind, count)| *count > 0 || kind.is_core())
                .map(|(kind, count)| (kind.table().to_owned(), count))
                .collect(),
        )
    }

    pub fn set(&mut self, name: &str, count: u64) {
        self.0.insert(name.to_owned(), count);
    }

    pub fn add(&mut self, other: &Self) {
        add_counts(&mut self.0, &other.0);
    }
}

fn add_counts(sum: &mut BTreeMap<String, u64>, more: &BTreeMap<String, u64>) {
    for (name, count) in more {
        *sum.entry(name.clone()).or_default() += count;
    }
}

/// All warnings of one code in one file.
#[derive(Debug, Clone, Serialize, ToSchema)]
#[schema(as = ImportWarning)]
pub struct Warning {
    pub code: &'static str,
    pub count: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// Where the first one is.
    pub line: Option<u64>,
    pub message: String,
    /// Up to 20 further messages that differ from the first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    pub others: Vec<String>,
}

/// Something that a file states otherwise than a stored record, which stays as it is.
#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct NotApplied {
    collection: &'static str,
    id: Id,
    /// The record, in part numbers.
    subject: String,
    /// A field, `properties.NAME`, or under `keep` also `usage` or `shape`.
    field: String,
    file: Value,
    stored: Value,
}

impl NotApplied {
    pub(super) fn new(records: &Records, kind: Kind, id: Id, field: &str, file: Value, stored: Value) -> Self {
        Self {
            collection: kind.collection(),
            id,
            subject: records.describe(kind, id),
            field: field.to_owned(),
            file,
            stored,
        }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Warnings {
    by_code: Vec<Warning>,
    not_applied: Vec<NotApplied>,
}

impl Warnings {
    pub(super) fn not_applied(&mut self, difference: NotApplied) {
        let NotApplied { subject, field, file, stored, .. } = &difference;
        // Ids and trees would mean nothing to a reader.
        let is_readable = !field.ends_with("_id") && !field.ends_with("_ids") && field != "condition";
        self.add("not_applied", None, || match is_readable {
            true => format!("{subject}: `{field}` is {file} in the file, and stays {stored}."),
            false => format!("{subject}: `{field}` differs in the file, and stays as it is stored."),
        });
        self.list_not_applied(difference);
    }

    /// For one that another warning tells of.
    pub(super) fn list_not_applied(&mut self, difference: NotApplied) {
        self.not_applied.extend((self.not_applied.len() < MAX_NOT_APPLIED).then_some(difference));
    }

    pub fn add(&mut self, code: &'static str, line: Option<u64>, message: impl FnOnce() -> String) {
        // A file's text may be anything, and the report is stored.
        let message = || message().replace('\0', "\u{fffd}");
        let Some(warning) = self.by_code.iter_mut().find(|warning| warning.code == code) else {
            return self.by_code.push(Warning {
                code,
                count: 1,
                file: None,
                line,
                message: message(),
                others: Vec::new(),
            });
        };
        warning.count += 1;
        if warning.others.len() < MAX_OTHERS {
            let message = message();
            if message != warning.message && !warning.others.contains(&message) {
                warning.others.push(message);
            }
        }
    }
}

#[derive(Debug, Clone, Serialize, ToSchema)]
#[schema(as = ImportRoot)]
pub struct Root {
    /// Null where nothing is stored: in `tenon check`, and for a new definition in a dry run.
    pub definition_id: Option<Id>,
    pub number: String,
    pub name: String,
    pub revision: String,
    pub view: String,
    /// For a new product: the number of a stored top that shares most of its parts, and so may be its `root_number`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub similar_to: Option<String>,
    /// The stored definition from which it differs, if it does or anything below it was replaced.
    #[serde(skip)]
    pub predecessor: Option<Id>,
    #[serde(skip)]
    pub is_new: bool,
}

/// A version that the import added because the file differs from the stored one.
#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct AddedVersion {
    pub number: String,
    pub revision: String,
    /// The revision from which it differs.
    pub differs_from: String,
    pub changes: Vec<String>,
}

#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct FileSummary {
    pub name: Option<String>,
    pub schema: String,
    pub encoding: String,
    /// For a later table of the upload.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub table: Option<super::table::Report>,
}

#[derive(Debug, Clone, Default, Serialize, ToSchema)]
#[schema(as = ImportReport)]
pub struct Report {
    /// Of the first file.
    pub schema: String,
    /// Of the first file.
    pub encoding: String,
    pub files: Vec<FileSummary>,
    /// Of the first file that is a table.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub table: Option<super::table::Report>,
    pub read: Counts,
    pub created: Counts,
    /// How many stored offers got other prices or terms.
    #[serde(skip_serializing_if = "is_zero")]
    #[schema(required = false)]
    pub updated_offers: usize,
    /// Of a price list: the numbers that name no stored product.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    pub unknown_numbers: Vec<String>,
    /// Largest first.
    pub roots: Vec<Root>,
    pub added_versions: Vec<AddedVersion>,
    pub warnings: Vec<Warning>,
    /// Each difference from stored records that stay as they are, up to 10,000.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    pub not_applied: Vec<NotApplied>,
    /// With `on_invalid=skip`: all that was left out.
    pub skipped: Vec<Violation>,
    /// The instances that gave no record, by entity; geometry is among them.
    pub not_interpreted: BTreeMap<String, u64>,
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}

impl Report {
    pub fn add_warnings(&mut self, file: Option<String>, warnings: Warnings) {
        self.not_applied.extend(warnings.not_applied.into_iter().take(MAX_NOT_APPLIED - self.not_applied.len()));
        self.warnings.extend(warnings.by_code.into_iter().map(|warning| Warning { file: file.clone(), ..warning }));
    }

    /// Adds what is about to be done.
    pub fn add_plan(&mut self, plan: &mut super::Plan) {
        self.created.add(&Counts::of(&plan.additions.records));
        self.added_versions.append(&mut plan.added_versions);
        self.updated_offers += plan.amendments.iter().filter(|each| each.kind == Kind::Offer).count();
    }

    /// Adds what is known of a file once it is read.
    pub fn add_file(&mut self, name: Option<&str>, upload: &mut super::Upload) {
        let name = name.map(str::to_owned);
        if self.files.is_empty() {
            (self.schema, self.encoding) = (upload.schema.clone(), upload.encoding.clone());
        }
        if self.table.is_none() {
            self.table = upload.table.take();
        }
        self.files.push(FileSummary {
            name: name.clone(),
            schema: upload.schema.clone(),
            encoding: upload.encoding.clone(),
            table: upload.table.take(),
        });
        self.read.add(&upload.read);
        add_counts(&mut self.not_interpreted, &upload.not_interpreted);
        self.add_warnings(name.clone(), std::mem::take(&mut upload.warnings));
        for mut violation in upload.skipped.drain(..) {
            violation.place.file.clone_from(&name);
            self.skipped.push(violation);
        }
    }
}
