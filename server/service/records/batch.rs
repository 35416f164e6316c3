//! Many operations in one transaction.

use std::collections::BTreeMap;

use foldhash::HashMap;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;

use super::fields::{into_object, parse_id};
use super::operation::{Action, Operation};
use super::reading::ShownRecord;
use crate::model::{FieldError, Id, Kind};
use crate::service::problem::{Problem, Result};
use crate::service::writing::UseCase;
use crate::store::Write;

/// They are all held until the commit.
const MAX_RESULT_BYTES: usize = 64 << 20;

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Batch {
    pub operations: Vec<Step>,
    /// Why; kept with the change.
    pub message: Option<String>,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = BatchOperation)]
pub struct Step {
    /// POST on a collection; GET, PATCH or DELETE on a record.
    method: String,
    /// Such as `/usages` or `/usages/$a`.
    path: String,
    #[serde(default)]
    #[schema(value_type = Option<Object>)]
    body: Value,
    /// A name for the result. Later, `"$a"` in place of an id is its id, and `"$a.definition_id"` that field.
    #[serde(rename = "ref")]
    name: Option<String>,
    if_match: Option<String>,
}

#[derive(Serialize, ToSchema)]
pub struct BatchResults {
    /// The record of each operation; null for a deletion.
    #[schema(value_type = Vec<Option<Object>>)]
    results: Vec<Option<ShownRecord>>,
}

impl UseCase for Batch {
    type Outcome = BatchResults;

    async fn run(&self, write: &mut Write) -> Result<BatchResults> {
        // In one order for all batches, so that those with the same records wait for each other and do not deadlock.
        for (kind, ids) in self.stored_targets() {
            write.reserve(kind, &ids).await?;
        }
        let (mut earlier, mut bytes) = (EarlierResults::default(), 0);
        for (position, step) in self.operations.iter().enumerate() {
            let record = step.run(write, &mut earlier).await.map_err(|problem| {
                problem.with(|document| {
                    document.operation = Some(position);
                    document.detail = format!("Operation {position}: {}", document.detail);
                })
            })?;
            bytes += serde_json::to_vec(&record).map_err(Problem::internal)?.len();
            if bytes > MAX_RESULT_BYTES {
                let most = MAX_RESULT_BYTES >> 20;
                return Err(Problem::too_large(format!(
                    "The results up to operation {position} are over {most} MiB. Send the batch in parts."
                )));
            }
            earlier.records.push(record);
        }
        Ok(BatchResults { results: earlier.records })
    }
}

impl Batch {
    /// The records that it patches or deletes, and names by their ids.
    fn stored_targets(&self) -> BTreeMap<Kind, Vec<Id>> {
        let mut targets: BTreeMap<Kind, Vec<Id>> = BTreeMap::new();
        for step in self.operations.iter().filter(|step| !step.method.eq_ignore_ascii_case("GET")) {
            if let Ok(Target { kind, id: Some(id), .. }) = step.target() {
                targets.entry(kind).or_default().extend(parse_id(id).ok());
            }
        }
        targets
    }
}

/// What the path of a step names.
struct Target<'p> {
    kind: Kind,
    id: Option<&'p str>,
    cascades: bool,
}

#[derive(Default)]
struct EarlierResults<'b> {
    records: Vec<Option<ShownRecord>>,
    named: HashMap<&'b str, usize>,
}

impl EarlierResults<'_> {
    /// The id that `a` or `a.field` stands for.
    fn id(&self, reference: &str) -> Result<Id> {
        let record = |name| self.records.get(*self.named.get(name)?)?.as_ref();
        let field = |(name, field)| serde_json::to_value(record(name)?).ok()?.get::<&str>(field)?.as_i64();
        let id = record(reference).map(|record| record.id).or_else(|| reference.rsplit_once('.').and_then(field));
        id.ok_or_else(|| Problem::invalid("unknown_ref", format!("`${reference}` is no id of an earlier operation.")))
    }

    fn substitute(&self, value: &mut Value) -> Result<()> {
        match value {
            Value::String(text) if text.starts_with('$') => *value = self.id(&text[1..])?.into(),
            Value::Array(items) => items.iter_mut().try_for_each(|item| self.substitute(item))?,
            _ => {}
        }
        Ok(())
    }

    /// Only where an id is expected: a name may begin with a dollar sign too.
    fn substitute_ids(&self, body: &mut Value) -> Result<()> {
        body.as_array_mut().into_iter().flatten().try_for_each(|item| self.substitute_ids(item))?;
        for (name, value) in body.as_object_mut().into_iter().flatten().filter(|(name, _)| *name != "properties") {
            match name.ends_with("_id") || name.ends_with("_ids") || name == "path" {
                true => self.substitute(value)?,
                false => self.substitute_ids(value)?,
            }
        }
        Ok(())
    }
}

impl Step {
    async fn run<'b>(&'b self, write: &mut Write, earlier: &mut EarlierResults<'b>) -> Result<Option<ShownRecord>> {
        let operation = self.resolve(earlier)?;
        if let Some(name) = self.name.as_deref()
            && earlier.named.insert(name, earlier.records.len()).is_some()
        {
            return Err(FieldError::new("ref", format!("'{name}' is used twice")).into());
        }
        operation.run(write).await
    }

    fn target(&self) -> Result<Target<'_>> {
        let path = self.path.strip_prefix("/api/v1").unwrap_or(&self.path).trim_matches('/');
        let (path, cascades) = path.strip_suffix("?cascade=true").map_or((path, false), |path| (path, true));
        let (collection, id) = path.split_once('/').map_or((path, None), |(collection, id)| (collection, Some(id)));
        let kind = Kind::ALL.iter().copied().find(|kind| kind.collection() == collection);
        let kind = kind.ok_or_else(|| FieldError::new("path", format!("'{}' is in no collection", self.path)))?;
        if id.is_some_and(|id| id.contains('/')) {
            return Err(FieldError::new(
                "path",
                format!("'{}' is an action, and a batch holds only records", self.path),
            )
            .into());
        }
        Ok(Target { kind, id, cascades })
    }

    fn resolve(&self, earlier: &EarlierResults<'_>) -> Result<Operation> {
        let Target { kind, id, cascades } = self.target()?;
        let id = id.map(|id| id.strip_prefix('$').map_or_else(|| parse_id(id), |name| earlier.id(name))).transpose()?;
        let fields = || {
            let mut body = self.body.clone();
            earlier.substitute_ids(&mut body)?;
            into_object(body)
        };
        let if_match = self.if_match.clone();
        let action = match (self.method.to_ascii_uppercase().as_str(), id) {
            ("DELETE", Some(id)) if cascades && kind == Kind::Product => Action::Discard { id, if_match },
            _ if cascades => {
                return Err(FieldError::new("path", "has `cascade`, which only the deletion of a product takes").into());
            }
            ("POST", None) => Action::Create(fields()?),
            ("GET", Some(id)) => Action::Read(id),
            ("PATCH", Some(id)) => Action::Patch { id, changes: fields()?, if_match },
            ("DELETE", Some(id)) => Action::Delete { id, if_match },
            _ => {
                let fault = "must be POST on a collection, or GET, PATCH or DELETE on a record";
                return Err(FieldError::new("method", fault).into());
            }
        };
        Ok(Operation { kind, action })
    }
}
