//! Carries out the steps that undo a change, in an order that PostgreSQL's keys allow.

use super::{Irreversible, Step};
use crate::model::rules;
use crate::store::columns::layout;
use crate::store::{Action, Change, Result, Write, sql};

/// Steps that hinder each other are taken record by record, if they have no more than this. A batch has no more.
const MAX_SINGLE_STEPS: usize = 10_000;

impl Step {
    /// `$1` are the ids, and `$2` is the transaction that is undone.
    fn statement(&self) -> String {
        let (table, names) = (self.kind.table(), &layout(self.kind).names);
        let old = format!("FROM history.{table} old WHERE ended_txn = $2");
        match self.action {
            Action::Deleted => format!("DELETE FROM {table} WHERE id = ANY($1) AND $2 IS NOT NULL"),
            Action::Created => format!("INSERT INTO {table} (id, {names}) SELECT id, {names} {old} AND id = ANY($1)"),
            Action::Updated => {
                format!("UPDATE {table} r SET ({names}) = (SELECT {names} {old} AND old.id = r.id) WHERE id = ANY($1)")
            }
        }
    }
}

impl Write {
    /// The change's own order is not kept. So what is refused waits, and is tried again after the rest.
    pub(super) async fn restore(&mut self, change: Change, txn: i64, mut steps: Vec<Step>) -> Result<()> {
        steps.sort_by_key(|step| if step.action == Action::Deleted { -1 - step.kind as i32 } else { step.kind as i32 });
        while !steps.is_empty() {
            let (count, mut waiting, mut refusal) = (steps.len(), Vec::new(), String::new());
            for step in steps {
                match self.try_step(txn, &step).await? {
                    None => self.note(step.kind, step.action, &step.ids),
                    Some(constraint) => {
                        let reason = rules::find(&constraint).map_or("a record would be missing", |rule| rule.text);
                        refusal = format!("for a {} of it: {reason}", step.kind.noun());
                        waiting.push(step);
                    }
                }
            }
            steps = waiting;
            if steps.len() == count {
                let records: usize = steps.iter().map(|step| step.ids.len()).sum();
                if records == count || records > MAX_SINGLE_STEPS {
                    let detail = format!("Change {change} cannot be undone as things now stand, {refusal}");
                    return Err(Irreversible::Because("not_revertible", detail).into());
                }
                let single =
                    |step: &Step| step.ids.iter().map(|id| Step { ids: vec![*id], ..*step }).collect::<Vec<_>>();
                steps = steps.iter().flat_map(single).collect();
            }
        }
        Ok(())
    }

    /// Gives the constraint that refuses it, if one does.
    async fn try_step(&mut self, txn: i64, step: &Step) -> Result<Option<String>> {
        sqlx::raw_sql("SAVEPOINT step").execute(self.connection()).await?;
        let outcome =
            sql(step.statement()).persistent(false).bind(&step.ids).bind(txn).execute(self.connection()).await;
        let (end, constraint) = match outcome {
            Ok(_) => ("RELEASE step", None),
            Err(sqlx::Error::Database(error)) if error.is_unique_violation() || error.is_foreign_key_violation() => {
                ("ROLLBACK TO step; RELEASE step", Some(error.constraint().unwrap_or_default().to_owned()))
            }
            Err(other) => return Err(other.into()),
        };
        sqlx::raw_sql(end).execute(self.connection()).await?;
        Ok(constraint)
    }
}
