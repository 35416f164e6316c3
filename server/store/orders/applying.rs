//! Carries out a change order's plan. The rules judge the outcome at the commit, as for any write.

use foldhash::HashMap;

use super::PlannedOrder;
use crate::model::{Id, Kind, Records};
use crate::store::{Action, Error, Progress, Result, Write};

/// From the records of the versions that were revised to their copies.
pub struct NewIds(HashMap<(Kind, Id), Id>);

impl NewIds {
    /// A record that was not copied is itself.
    fn of(&self, kind: Kind, id: Id) -> Id {
        self.0.get(&(kind, id)).copied().unwrap_or(id)
    }

    pub fn definition(&self, id: Id) -> Id {
        self.of(Kind::Definition, id)
    }
}

impl Write {
    /// Gives the versions that it released.
    pub async fn apply_order(&mut self, planned: &PlannedOrder) -> Result<Vec<Id>> {
        let new_ids = self.carry_out_order(planned).await?;
        Ok(all_released(planned).map(|id| new_ids.of(Kind::Version, id)).collect())
    }

    pub(super) async fn carry_out_order(&mut self, planned: &PlannedOrder) -> Result<NewIds> {
        if !planned.plan.faults.is_empty() {
            return Err(Error::Rules(self.explain(&planned.plan.faults, Records::default()).await?));
        }
        let new_ids = self.copy_revised(planned).await?;
        self.move_steps(planned, &new_ids).await?;
        self.drop_mixed_groups(planned, &new_ids).await?;
        for (carrier, design) in planned.designs.clone() {
            match carrier {
                Some(id) => self.update(Kind::ConfigurationDesign, id, Box::new(design)).await?,
                None => self.insert(Kind::ConfigurationDesign, Box::new(design)).await?,
            };
        }
        self.release_by_order(planned, &new_ids).await?;
        Ok(new_ids)
    }

    async fn copy_revised(&mut self, PlannedOrder { plan, parts, .. }: &PlannedOrder) -> Result<NewIds> {
        let copies = self.copy_parts(parts.clone(), &plan.revised.clone().into_iter().collect()).await?;
        let assigned = self.create_all(copies, &Progress::default()).await?;
        self.successors.extend(assigned.new_ids(Kind::Version));
        let kinds = [Kind::Version, Kind::Definition, Kind::Usage, Kind::DefinitionRelationship, Kind::MakeFromGroup];
        let copied = kinds.into_iter().flat_map(|kind| parts.table(kind).ids().into_iter().map(move |id| (kind, id)));
        Ok(NewIds(copied.map(|(kind, id)| ((kind, id), assigned.stored_id(kind, id))).collect()))
    }

    async fn move_steps(&mut self, planned: &PlannedOrder, new_ids: &NewIds) -> Result<()> {
        let mut usages = HashMap::default();
        for (&(kind, id), &target) in &planned.plan.moves {
            let (own_id, target) = (new_ids.of(kind, id), new_ids.definition(target));
            if kind == Kind::Usage {
                usages.insert(own_id, target);
            } else {
                let mut link = planned.records.definition_relationships[id].clone();
                (link.relating_id, link.related_id) = (target, new_ids.definition(link.related_id));
                self.update(kind, own_id, Box::new(link)).await?;
            }
        }
        self.repoint(&usages).await
    }

    /// A copied group may join a new version, whose stock was replaced, with one that keeps the old stock. No piece is
    /// cut that way, and the group of the old versions is still there.
    async fn drop_mixed_groups(&mut self, planned: &PlannedOrder, new_ids: &NewIds) -> Result<()> {
        let copies: Vec<Id> =
            planned.parts.make_from_groups.iter().map(|(id, _)| new_ids.of(Kind::MakeFromGroup, id)).collect();
        if copies.is_empty() {
            return Ok(());
        }
        let mixed = sqlx::query(
            "SELECT id FROM make_from_groups WHERE id = ANY($1)
             AND (SELECT count(DISTINCT child_id) FROM usages WHERE id = ANY(member_ids)) > 1",
        );
        let mixed = self.ids(mixed.bind(copies)).await?;
        self.delete(Kind::MakeFromGroup, &mixed).await
    }

    async fn release_by_order(&mut self, planned: &PlannedOrder, new_ids: &NewIds) -> Result<()> {
        let ids: Vec<Id> = all_released(planned).map(|id| new_ids.of(Kind::Version, id)).collect();
        let cut_ins = all_released(planned).map(|id| planned.plan.cut_ins.get(&id).cloned().unwrap_or_default());
        let (dates, serials): (Vec<_>, Vec<_>) = cut_ins.map(|each| (each.date.map(String::from), each.serial)).unzip();
        let update = sqlx::query(
            "UPDATE versions v SET state = 'released', change_order_id = $1,
                in_force_from_date = coalesce(day::date, in_force_from_date),
                in_force_from_serial = coalesce(serial, in_force_from_serial)
            FROM unnest($2::bigint[], $3::text[], $4::text[]) stated(id, day, serial) WHERE v.id = stated.id",
        );
        update.bind(planned.id).bind(&ids).bind(dates).bind(serials).execute(self.connection()).await?;
        self.may_have_released = true;
        self.note(Kind::Version, Action::Updated, &planned.plan.released.keys().copied().collect::<Vec<_>>());
        Ok(())
    }
}

/// The drafts, and then the versions whose copies are released.
fn all_released(planned: &PlannedOrder) -> impl Iterator<Item = Id> {
    planned.plan.released.keys().chain(planned.plan.revised.keys()).copied()
}
