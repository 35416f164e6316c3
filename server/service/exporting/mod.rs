//! Exporting a structure, or a whole namespace, as Part 21.

mod resolving;
mod shapes;

use std::io::Write;

use self::shapes::Shapes;
use super::asking::{Freshness, Question};
use super::problem::{Problem, Result};
use crate::exchange::step::{self, Job, Library, Schema};
use crate::model::{Kind, MAX_LISTED, PackedRecords, RecordSet};
use crate::part21::{File, SyntaxError};
use crate::store::{Change, Store};
use crate::structure::{Children, Filters, Warning};

/// All that an export holds, read from the database and not yet written.
pub struct Export {
    /// Of the file.
    pub name: String,
    /// The state of the database that it is of.
    pub change: Change,
    /// About the choice of the subject's version, and about the filters.
    pub warnings: Vec<Warning>,
    namespace: String,
    records: PackedRecords,
    shapes: Shapes,
}

pub fn time_stamp() -> String {
    format!("{:.0}", jiff::Timestamp::now())
}

impl Export {
    pub async fn gather(store: &Store, question: Question, freshness: Freshness, with_geometry: bool) -> Result<Self> {
        let Question { subject, namespace, filters, moment, children, .. } = question;
        if children != Children::Stored {
            return Err(Problem::parameter("children", "does not go with this `format`"));
        }
        if subject.is_none() && namespace.is_none() {
            let detail = "Name what to export: `product=NUMBER`, `definition=ID`, or `namespace` alone.";
            return Err(Problem::missing_parameter(detail));
        }
        let mut reader = store.read_replica(freshness.required_change(moment.as_ref())).await?;
        let change = reader.go_to(moment.as_ref()).await?;
        let (root, mut warnings) = match &subject {
            Some(subject) => {
                let found = reader.find_subject(subject, &filters).await?;
                (Some(found.definition_id), found.warnings)
            }
            None => (None, Vec::new()),
        };
        let mut records = reader.gather_export(root, namespace.as_deref(), &[]).await?;
        if filters != Filters::default() {
            let (resolved, of_filters) =
                resolving::resolve(&mut reader, records, filters, root, namespace.clone()).await?;
            records = resolved;
            warnings.extend(of_filters);
        }
        if !with_geometry {
            shapes::leave_out(&mut records);
        }
        let (records, shapes) = shapes::fetch(&mut reader, records, root).await?;
        let product = root.and_then(|id| records.product_of(id));
        let namespace = product.as_ref().map(|product| product.namespace.clone()).or(namespace).unwrap_or_default();
        if Kind::ALL.iter().all(|kind| records.count(*kind) == 0) {
            return Err(Problem::not_found(format!("There is nothing in the namespace {namespace}.")));
        }
        let name = format!("{}.stp", product.as_ref().map_or(&namespace, |product| &product.number));
        Ok(Self { name, change, warnings, namespace, records, shapes })
    }

    /// `open` is told how many things the schema has no place for, and gives what the file is written to.
    pub fn write<W: Write>(self, schema: Schema, is_strict: bool, open: impl FnOnce(usize) -> W) -> Result<()> {
        let Self { name, namespace, mut records, shapes, .. } = self;
        let mut omissions = step::fit(&mut records, schema, &namespace);
        shapes.withheld.into_iter().for_each(|what| omissions.add(what));
        let files = shapes.files.iter().map(|(key, blob)| Ok((key.clone(), File::index(blob, None)?)));
        let files = files.collect::<Result<Vec<_>, SyntaxError>>().map_err(Problem::internal)?;
        let library = Library::new(&files, &records, schema, &mut omissions).map_err(|error| {
            let detail = format!("A source file is malformed at {error}. Use geometry=false.");
            Problem::invalid("malformed_geometry", detail)
        })?;
        if is_strict && omissions.count() > 0 {
            let listed: Vec<_> = omissions.iter().take(MAX_LISTED).map(String::as_str).collect();
            let detail =
                format!("As {}, {} things would be omitted: {}.", schema.name(), omissions.count(), listed.join("; "));
            return Err(Problem::invalid("not_representable", detail));
        }
        let job = Job {
            records: &records,
            omissions: &omissions,
            library: &library,
            standing_by: &shapes.standing_by,
            schema,
            name: &name,
            time_stamp: &time_stamp(),
        };
        Ok(step::write(job, &mut open(omissions.count()))?)
    }
}
