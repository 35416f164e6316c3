//! The rules across records, as set-based queries over what a transaction touched.
//!
//! `model::check` holds the same rules for files. One table of cases in the tests goes through both.

mod configuration;
mod frozen;
pub(super) mod lifecycle;
mod modules;
mod structure;

use sqlx::Row;

use super::columns::layout;
use super::{Result, Write, sql};
use crate::model::rules::Rule;
use crate::model::{Breach, Id, Kind, MAX_LISTED, usage_cycles};

/// The rules of one kind of record, which is `r` in the SQL. `{txn}` stands for the transaction's number.
struct Check {
    kind: Kind,
    /// Which rows the rules are about.
    only: &'static str,
    /// The references through which a change to another record can break a rule.
    watches: &'static [&'static str],
    /// Further rows to look at after a write to one of some kinds: a query for their ids.
    also: &'static [(&'static [Kind], On, &'static str)],
    joins: &'static str,
    /// Each rule with the condition under which it holds.
    rules: &'static [(&'static Rule, &'static str)],
}

#[derive(PartialEq)]
enum On {
    AnyWrite,
    /// An update or a deletion.
    Alteration,
}

pub async fn run(write: &mut Write) -> Result<Vec<Breach>> {
    // What may not be written at all need not be judged further.
    let mut breaches = lifecycle::run(write).await?;
    if !breaches.is_empty() {
        return Ok(breaches);
    }
    if write.is_under_change_control {
        lifecycle::refuse_controlled(write).await?;
    }
    breaches.extend(cycles(write).await?);
    breaches.extend(configuration::conditions(write).await?);
    for check in [structure::CHECKS, configuration::CHECKS, modules::CHECKS].into_iter().flatten() {
        breaches.extend(check.run(write).await?);
    }
    Ok(breaches)
}

impl Check {
    /// Queries for the ids of the rows that this transaction may have made wrong.
    fn suspects(&self, write: &Write) -> Vec<String> {
        let (table, only) = (self.kind.table(), self.only);
        let mut suspects = Vec::new();
        if write.touched.contains(&self.kind) {
            suspects.push(format!("SELECT id FROM {table} r WHERE txn = {{txn}} AND {only}"));
        }
        for reference in &layout(self.kind).references {
            if self.watches.contains(&reference.field) && write.altered.contains(&reference.target) {
                let altered =
                    format!("ARRAY(SELECT id FROM history.{} WHERE ended_txn = {{txn}})", reference.target.table());
                suspects.push(format!(
                    "SELECT id FROM {table} r WHERE {}",
                    write.refers_to(self.kind, reference.field, &altered)
                ));
            }
        }
        for (kinds, on, query) in self.also {
            if kinds.iter().any(|kind| if *on == On::AnyWrite { &write.touched } else { &write.altered }.contains(kind))
            {
                suspects.push(format!("({query})"));
            }
        }
        suspects
    }

    async fn run(&self, write: &mut Write) -> Result<Vec<Breach>> {
        let suspects = self.suspects(write);
        if suspects.is_empty() {
            return Ok(Vec::new());
        }
        // Usually there is none, and finding that out is far cheaper than planning the joins.
        let suspects = sql(suspects.join(" UNION ").replace("{txn}", &write.txn.to_string())).persistent(false);
        let suspects = write.ids(suspects).await?;
        if suspects.is_empty() {
            return Ok(Vec::new());
        }
        let verdicts: Vec<_> =
            self.rules.iter().zip(0..).map(|((_, holds), position)| format!("({position}, {holds})")).collect();
        let text = format!(
            "SELECT r.id, verdict.rule FROM {} r {} CROSS JOIN LATERAL (VALUES {}) verdict(rule, holds)
             WHERE r.id = ANY($1) AND {} AND NOT verdict.holds ORDER BY 1, 2 LIMIT {MAX_LISTED}",
            self.kind.table(),
            self.joins,
            verdicts.join(", "),
            self.only,
        );
        let rows = sql(text).bind(suspects).fetch_all(write.connection()).await?;
        Ok(rows
            .iter()
            .map(|row| Breach::new(self.rules[row.get::<i32, _>(1) as usize].0, self.kind, row.get(0)))
            .collect())
    }
}

/// A cycle through a definition lies wholly above it, and far less lies above a definition than below.
async fn cycles(write: &mut Write) -> Result<Vec<Breach>> {
    // Nobody else sees a definition of a bulk load, so any new cycle has a written usage in some other parent.
    let suspects = write.referred(Kind::Usage, "parent_id");
    if suspects.is_empty() {
        return Ok(Vec::new());
    }
    let above = sqlx::query_as(
        "WITH RECURSIVE above(id) AS (
            SELECT unnest($1::bigint[])
            UNION
            SELECT parent_id FROM above, LATERAL (SELECT parent_id FROM usages WHERE child_id = above.id OFFSET 0) u)
        SELECT u.* FROM above,
            LATERAL (SELECT id, parent_id, child_id, txn = current_txn() FROM usages WHERE child_id = above.id OFFSET 0) u
        ORDER BY u.id",
    );
    let rows: Vec<(Id, Id, Id, bool)> = above.bind(suspects).fetch_all(write.connection()).await?;
    let usages: Vec<_> = rows.iter().map(|(id, parent, child, _)| (*id, *parent, *child)).collect();
    let is_new = |id| rows.binary_search_by_key(&id, |row| row.0).is_ok_and(|position| rows[position].3);
    let mut cycles = usage_cycles(&usages, is_new);
    // One new usage can close many cycles; the shortest says enough.
    cycles.retain(|breach| !breach.cycle.is_empty());
    cycles.sort_by_key(|breach| (breach.id, breach.cycle.len()));
    cycles.dedup_by_key(|breach| breach.id);
    Ok(cycles)
}
