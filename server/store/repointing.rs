//! Giving usages other children, with all that must follow.

use foldhash::{HashMap, HashSet};

use super::{Action, Result, Write};
use crate::model::{Breach, Id, Kind, Records, Usage, rules};

impl Write {
    /// `moves` leads from a usage to its new child. None is a higher usage: those follow by themselves.
    pub(super) async fn repoint(&mut self, moves: &HashMap<Id, Id>) -> Result<()> {
        let (usage_ids, children): (Vec<Id>, Vec<Id>) = moves.iter().unzip();
        let mut records = Records::default();
        let usages = self.select(Kind::Usage, "id = ANY($1) ORDER BY id FOR NO KEY UPDATE").bind(&usage_ids);
        self.load(Kind::Usage, usages, &mut records).await?;
        self.load_by(Kind::Definition, "id", &children, &mut records).await?;
        self.load_references(&mut records).await?;
        self.keep_quantities(moves, &records).await?;
        self.set_children(&usage_ids, &children).await?;
        self.move_occurrences(moves, records).await?;
        let mut moved = usage_ids;
        while !moved.is_empty() {
            moved = self.follow_with_higher_usages(&moved).await?;
        }
        Ok(())
    }

    async fn keep_quantities(&mut self, moves: &HashMap<Id, Id>, records: &Records) -> Result<()> {
        for (id, usage) in records.usages.iter() {
            let products =
                moves.get(&id).and_then(|new| records.product_of(usage.child_id).zip(records.product_of(*new)));
            let Some((old, new)) = products else { continue };
            match usage.quantity_for_unit(&old.unit, &new.unit).zip(usage.setup_quantity_for_unit(&old.unit, &new.unit))
            {
                Some((quantity, setup)) if quantity == usage.quantity && setup == usage.setup_quantity => {}
                Some((quantity, setup_quantity)) => {
                    _ = self
                        .update(Kind::Usage, id, Box::new(Usage { quantity, setup_quantity, ..usage.clone() }))
                        .await?
                }
                None => self.objections.push(Breach::new(&rules::REPLACEMENT_UNIT, Kind::Usage, id).because(format!(
                    "its quantity counts {} in {}, and {} is counted in {}; change the usage itself",
                    old.number, old.unit, new.number, new.unit
                ))),
            }
        }
        Ok(())
    }

    /// A usage whose number is taken between its new ends gets its id appended.
    async fn set_children(&mut self, usage_ids: &[Id], children: &[Id]) -> Result<()> {
        let update = sqlx::query_as(
            "UPDATE usages u SET child_id = moved.child_id, number = CASE
                WHEN moved.rank > 1 OR EXISTS (
                    SELECT FROM usages WHERE (parent_id, child_id, number) = (u.parent_id, moved.child_id, u.number) AND id <> u.id)
                THEN left(number, 270) || ' (' || u.id || ')' ELSE number END
            FROM (
                SELECT id, wanted.child_id, row_number() OVER (PARTITION BY parent_id, wanted.child_id, number ORDER BY id) AS rank
                FROM unnest($1::bigint[], $2::bigint[]) wanted(id, child_id) JOIN usages USING (id)) moved
            WHERE u.id = moved.id AND u.child_id <> moved.child_id RETURNING u.id, u.parent_id, u.child_id",
        );
        let mut changed: Vec<(Id, Id, Id)> = update.bind(usage_ids).bind(children).fetch_all(self.connection()).await?;
        changed.sort_unstable();
        for (_, parent_id, child_id) in &changed {
            self.note_reference(Kind::Usage, "parent_id", *parent_id);
            self.note_reference(Kind::Usage, "child_id", *child_id);
        }
        self.note(Kind::Usage, Action::Updated, &changed.into_iter().map(|(id, ..)| id).collect::<Vec<_>>());
        Ok(())
    }

    /// The definition that stands for a usage's occurrence is of its child's version, so it goes to the same view of
    /// the new one. Where there is none, the commit says so.
    async fn move_occurrences(&mut self, moves: &HashMap<Id, Id>, mut records: Records) -> Result<()> {
        let usage_ids: Vec<Id> = moves.keys().copied().collect();
        if self.load_by(Kind::OccurrenceRelationship, "usage_id", &usage_ids, &mut records).await?.is_empty() {
            return Ok(());
        }
        self.load_attached(Kind::Definition, "version_id", &mut records).await?;
        let views: HashMap<_, Id> =
            records.definitions.iter().map(|(id, each)| ((each.version_id, &each.view), id)).collect();
        for (id, link) in records.occurrence_relationships.iter() {
            let ends = records.definitions.get(moves[&link.usage_id]).zip(records.definitions.get(link.occurrence_id));
            if let Some(counterpart) = ends.and_then(|(child, old)| views.get(&(child.version_id, &old.view))) {
                let mut link = link.clone();
                link.occurrence_id = *counterpart;
                self.update(Kind::OccurrenceRelationship, id, Box::new(link)).await?;
            }
        }
        Ok(())
    }

    /// A higher usage names a path. Where a step of it has `moved`, it takes the step of the same number below the
    /// new child; if there is none, the commit says so. Gives those that it changed.
    async fn follow_with_higher_usages(&mut self, moved: &[Id]) -> Result<Vec<Id>> {
        let mut records = Records::default();
        let mut higher = self.load_by(Kind::Usage, "upper_usage_id", moved, &mut records).await?;
        higher.extend(self.load_by(Kind::Usage, "next_usage_id", moved, &mut records).await?);
        higher.sort_unstable();
        higher.dedup();
        self.load_references(&mut records).await?;
        let moved: HashSet<Id> = moved.iter().copied().collect();
        let upper_of = |usage: &Usage| usage.upper_usage_id.filter(|id| moved.contains(id));
        let entered =
            higher.iter().filter_map(|id| upper_of(&records.usages[*id])).map(|id| records.usages[id].child_id);
        let mut steps = Records::default();
        self.load_by(Kind::Usage, "parent_id", &entered.collect::<Vec<_>>(), &mut steps).await?;
        self.load_references(&mut steps).await?;

        let mut changed = Vec::new();
        for id in higher {
            let usage = &records.usages[id];
            let Some(mut next) = usage.next_usage_id.map(|id| (id, &records.usages[id])) else { continue };
            if let Some(parent_id) =
                upper_of(usage).map(|id| records.usages[id].child_id).filter(|id| *id != next.1.parent_id)
            {
                next = same_step(&steps, parent_id, next.1, &records).unwrap_or(next);
            }
            let followed = Usage { next_usage_id: Some(next.0), child_id: next.1.child_id, ..usage.clone() };
            if (followed.next_usage_id, followed.child_id) != (usage.next_usage_id, usage.child_id) {
                let child_id = followed.child_id;
                self.update(Kind::Usage, id, Box::new(Usage { child_id: usage.child_id, ..followed })).await?;
                self.set_children(&[id], &[child_id]).await?;
                changed.push(id);
            }
        }
        Ok(changed)
    }
}

/// The usage of another revision of the same assembly that has the number of `old`: the one of the same product, or
/// else the only one.
fn same_step<'s>(steps: &'s Records, parent_id: Id, old: &Usage, known: &Records) -> Option<(Id, &'s Usage)> {
    let product_of =
        |records: &Records, id| Some(records.versions.get(records.definitions.get(id)?.version_id)?.product_id);
    let is_alike = |usage: &Usage| (usage.parent_id, &usage.number, usage.kind) == (parent_id, &old.number, old.kind);
    let numbered: Vec<_> = steps.usages.iter().filter(|(_, usage)| is_alike(usage)).collect();
    let same_child =
        numbered.iter().find(|(_, usage)| product_of(steps, usage.child_id) == product_of(known, old.child_id));
    let is_revision = product_of(steps, parent_id) == product_of(known, old.parent_id);
    same_child.or(numbered.first().filter(|_| numbered.len() == 1 && is_revision)).copied()
}
