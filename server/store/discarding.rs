//! Deleting a product with all that it owns.

use super::{Error, Result, Write};
use crate::model::{Breach, Id, Kind, RecordSet, Records, State, rules};

impl Write {
    /// What it shares with another product is not its own, and so keeps it from being deleted.
    pub async fn discard_product(&mut self, id: Id) -> Result<()> {
        let versions = self
            .ids(sqlx::query("SELECT id FROM versions WHERE product_id = $1 ORDER BY id FOR UPDATE").bind(id))
            .await?;
        let mut own = self.load_parts(&versions).await?;
        let frozen = own.versions.iter().filter(|(_, version)| version.state != State::Draft);
        let frozen: Vec<_> = frozen.map(|(id, _)| Breach::new(&rules::RELEASED_FROZEN, Kind::Version, id)).collect();
        if !frozen.is_empty() {
            return Err(Error::Rules(self.explain(&frozen, Records::default()).await?));
        }
        self.load_by(Kind::Alternate, "base_id", &[id], &mut own).await?;
        self.load_by(Kind::Offer, "product_id", &[id], &mut own).await?;
        let groups = own
            .make_from_groups
            .iter()
            .filter(|(_, group)| group.member_ids.iter().any(|id| own.usages.get(*id).is_none()));
        let mates = own.assembly_feature_relationships.iter();
        let mates = mates.filter(|(_, mate)| {
            [mate.relating_id, mate.related_id].iter().any(|id| own.assembly_features.get(*id).is_none())
        });
        let shared =
            groups.map(|(id, _)| (Kind::MakeFromGroup, id)).chain(mates.map(|(id, _)| (Kind::Mate, id))).collect();
        own.remove_with_dependants(shared);
        for &kind in Kind::ALL.iter().rev().filter(|kind| own.table(**kind).count() > 0).collect::<Vec<_>>() {
            let ids = own.table(kind).ids();
            self.delete(kind, &ids).await?;
        }
        self.delete(Kind::Product, &[id]).await
    }
}
