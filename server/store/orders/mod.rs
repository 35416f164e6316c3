//! Change orders: reading what one is about, carrying it out, and trying that without a commit.

mod applying;
mod planning;

use std::sync::Arc;

use self::applying::NewIds;
pub use self::planning::PlannedOrder;
use super::write::first_free;
use super::{CachedGraph, Caller, Error, Extras, Reach, Result, Store, Write, off_executor};
use crate::model::{Id, Violation};
use crate::structure::Graph;

/// An order as it would be carried out now.
pub struct Rehearsal {
    pub planned: PlannedOrder,
    pub violations: Vec<Violation>,
    /// None if there are violations.
    pub outcome: Option<Outcome>,
}

pub struct Outcome {
    pub before: Arc<Graph>,
    pub after: Arc<Graph>,
    /// For each top of the plan, each of its definitions: in `before` if it had that view, and in `after`.
    pub tops: Vec<Vec<(Option<Id>, Id)>>,
}

impl Store {
    /// Carries the order out in a transaction that is rolled back, so that the rules judge it as they will the real one.
    pub async fn rehearse_order(&self, id: Id, author: &Caller, cached: Option<Arc<CachedGraph>>) -> Result<Rehearsal> {
        let mut write = self.begin_write("BEGIN ISOLATION LEVEL REPEATABLE READ", author).await?;
        write.rehearse_order(id, cached).await.map_err(Error::raced_if_overtaken)
    }
}

impl Write {
    /// `CO-` and its id, unless a user gave that number to another.
    pub async fn free_order_number(&mut self, id: Id) -> Result<String> {
        let query = sqlx::query_scalar("SELECT number FROM change_orders WHERE starts_with(number, $1)");
        let plain = format!("CO-{id}");
        let taken: Vec<String> = query.bind(&plain).fetch_all(self.connection()).await?;
        Ok(first_free(plain, &taken))
    }

    async fn rehearse_order(&mut self, id: Id, cached: Option<Arc<CachedGraph>>) -> Result<Rehearsal> {
        let (planned, change) = (self.plan_order(id).await?, self.newest_change().await?);
        let whole = match cached {
            Some(cached) if cached.stamp.change == change => Some(cached.graph.clone()),
            Some(cached) => cached.moved_to(change, self).await?,
            None => None,
        };
        let old_tops = planned.top_definitions().into_iter().flatten().filter_map(|(from, _)| from).collect();
        let before = match &whole {
            Some(graph) => graph.clone(),
            None => self.graph_below(old_tops).await?,
        };
        let new_ids = match self.apply_and_check(&planned).await {
            Err(Error::Rules(violations)) => return Ok(Rehearsal { planned, violations, outcome: None }),
            other => other?,
        };
        let mut tops = planned.top_definitions();
        tops.iter_mut().flatten().for_each(|(_, to)| *to = new_ids.definition(*to));
        let after = match whole {
            Some(graph) => Arc::new(self.patched(&graph).await?),
            None => self.graph_below(tops.iter().flatten().map(|(_, to)| *to).collect()).await?,
        };
        Ok(Rehearsal { planned, violations: Vec::new(), outcome: Some(Outcome { before, after, tops }) })
    }

    async fn apply_and_check(&mut self, planned: &PlannedOrder) -> Result<NewIds> {
        let new_ids = self.carry_out_order(planned).await?;
        self.check().await.map(|()| new_ids)
    }

    async fn graph_below(&mut self, definitions: Vec<Id>) -> Result<Arc<Graph>> {
        let records = self.gather(&Reach::BelowAll(definitions), Extras::default()).await?;
        Ok(Arc::new(off_executor(|| Graph::new(records)).await))
    }
}
