//! In which namespaces something was written between two changes.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use foldhash::HashMap;
use sqlx::Row;

use super::columns::layout;
use super::{Reader, Result, Stamp, Store, sql};
use crate::model::{Id, Kind};

/// Past so many changes, answering afresh is no slower than looking through them.
const MAX_CHANGES: i64 = 10_000;
const MAX_REMEMBERED: usize = 1000;

/// Names in a question's filters may mean these in any namespace.
const VARIANTS: [Kind; 5] =
    [Kind::Feature, Kind::Concept, Kind::FeatureAssociation, Kind::ConfigurationItem, Kind::ConfigurationDesign];

#[derive(Clone, Default)]
pub struct Touched {
    pub namespaces: BTreeSet<String>,
    /// Whether a feature, a concept or a configuration is among it.
    pub has_variants: bool,
}

/// A dashboard asks again and again about the time since its answer, and only the newest of that is looked up.
#[derive(Default)]
pub struct TouchLog(Mutex<HashMap<(Stamp, bool), (Stamp, Touched)>>);

impl TouchLog {
    /// It may name too many. A usage is of its parent's namespace, and `with_children` of its child's too.
    pub async fn between(&self, store: &Store, from: Stamp, to: Stamp, with_children: bool) -> Result<Option<Touched>> {
        let remembered = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let (mut known, mut touched) =
            remembered().get(&(from, with_children)).cloned().unwrap_or((from, Touched::default()));
        if known == to {
            return Ok(Some(touched));
        }
        let mut reader = store.read().await?;
        if known.change > to.change || reader.stamp_of(known.change).await? != known {
            (known, touched) = (from, Touched::default());
        }
        if to.change - known.change > MAX_CHANGES {
            return Ok(None);
        }
        reader.add_touched(known, to, with_children, &mut touched).await?;
        let mut remembered = remembered();
        if remembered.len() == MAX_REMEMBERED {
            remembered.clear();
        }
        remembered.insert((from, with_children), (to, touched.clone()));
        Ok(Some(touched))
    }
}

impl Reader {
    /// Follows the references of each state of each written record, down to those that have a namespace.
    async fn add_touched(&mut self, from: Stamp, to: Stamp, with_children: bool, touched: &mut Touched) -> Result<()> {
        let span = self.changes_between(from.change, to.change).await?;
        touched.has_variants |= VARIANTS.iter().any(|kind| span.kinds.contains(kind));
        let mut referred: HashMap<Kind, Vec<Id>> = HashMap::default();
        for &kind in Kind::ALL.iter().rev() {
            let ids = referred.remove(&kind).unwrap_or_default();
            let is_followed = |field| kind != Kind::Usage || field == "parent_id" || with_children;
            let references = layout(kind).references.iter();
            let references: Vec<_> =
                references.filter(|each| !each.is_mirrored && each.target < kind && is_followed(each.field)).collect();
            let has_namespace = matches!(kind, Kind::Product | Kind::Concept | Kind::Feature);
            if (ids.is_empty() && !span.kinds.contains(&kind)) || (references.is_empty() && !has_namespace) {
                continue;
            }
            let fields: Vec<_> =
                if has_namespace { vec!["namespace"] } else { references.iter().map(|each| each.field).collect() };
            let lists: Vec<_> =
                fields.iter().map(|field| format!("array_remove(array_agg(DISTINCT {field}), NULL)")).collect();
            let (table, fields) = (kind.table(), fields.join(", "));
            let query = sql(format!(
                "SELECT {} FROM (
                    SELECT {fields} FROM {table} WHERE txn = ANY($1) OR id = ANY($2)
                    UNION ALL SELECT {fields} FROM history.{table} WHERE txn = ANY($1) OR ended_txn = ANY($1)) states",
                lists.join(", ")
            ));
            let row = query.bind(&span.txns).bind(ids).fetch_one(self.connection()).await?;
            if has_namespace {
                touched.namespaces.extend(row.get::<Option<Vec<String>>, _>(0).unwrap_or_default());
                continue;
            }
            for (column, reference) in references.iter().enumerate() {
                referred
                    .entry(reference.target)
                    .or_default()
                    .extend(row.get::<Option<Vec<Id>>, _>(column).unwrap_or_default());
            }
        }
        Ok(())
    }
}
