//! Gathers what an export holds.

use foldhash::HashSet;

use super::{Reader, Result};
use crate::exchange::anchor_effectivities;
use crate::model::{Id, Kind, PackedRecords, RecordSet, Records};
use crate::structure::Revisions;

const LEVELS_READ_SINGLY: usize = 12;

/// What comes along with the records that the field refers to.
const ATTACHED: &[(Kind, &str)] = &[
    (Kind::Substitute, "base_id"),
    (Kind::Alternate, "base_id"),
    (Kind::MakeFromGroup, "member_ids"),
    (Kind::OccurrenceRelationship, "usage_id"),
    (Kind::Package, "definition_id"),
    (Kind::Terminal, "package_id"),
];

/// What comes along when both of its ends are there.
const BETWEEN: [Kind; 5] = [
    Kind::Mate,
    Kind::DefinitionRelationship,
    Kind::ConceptRelationship,
    Kind::FeatureRelationship,
    Kind::ItemRelationship,
];

impl Reader {
    /// A subject or a namespace, with all that belongs to it and all that this needs in turn, but for the usages
    /// that are `left_out`. Every definition comes with its structure: half an assembly would look like a whole one.
    pub async fn gather_export(
        &mut self,
        subject: Option<Id>,
        namespace: Option<&str>,
        left_out: &[Id],
    ) -> Result<PackedRecords> {
        let mut records = PackedRecords::default();
        match subject {
            Some(id) => _ = self.load_by(Kind::Definition, "id", &[id], &mut records).await?,
            None => {
                self.load_namespace(namespace, &mut records).await?;
                for kind in [Kind::Feature, Kind::Concept] {
                    self.load(kind, self.select(kind, "namespace = $1").bind(namespace), &mut records).await?;
                }
                self.load_attached(Kind::ConfigurationItem, "concept_id", &mut records).await?;
            }
        }
        let unwanted: HashSet<_> = left_out.iter().map(|id| (Kind::Usage, *id)).collect();
        let mut opened: HashSet<Id> = HashSet::default();
        loop {
            self.open_all(left_out, &mut opened, &mut records).await?;
            records.remove_with_dependants(unwanted.clone());
            self.load_references(&mut records).await?;
            for (kind, field) in ATTACHED {
                self.load_attached(*kind, field, &mut records).await?;
            }
            records.remove_with_dependants(unwanted.clone());
            self.load_alternate_structures(&mut records).await?;
            self.load_references(&mut records).await?;
            if records.definitions.len() == opened.len() {
                break;
            }
        }
        self.load_configurations(&mut records).await?;
        self.load_attached(Kind::AssemblyFeature, "definition_id", &mut records).await?;
        for kind in BETWEEN {
            self.load_attached(kind, "related_id", &mut records).await?;
            let mut ends = Vec::new();
            records.each_reference(kind, &mut |id, end| ends.push((id, end)));
            let outside: HashSet<Id> =
                ends.into_iter().filter(|(_, (target, end))| !records.has(*target, *end)).map(|(id, _)| id).collect();
            records.retain(kind, &|id| !outside.contains(&id));
        }
        let mated: HashSet<Id> = records
            .others
            .assembly_feature_relationships
            .iter()
            .flat_map(|(_, mate)| [mate.relating_id, mate.related_id])
            .collect();
        records.retain(Kind::AssemblyFeature, &|id| mated.contains(&id));
        Ok(records)
    }

    /// Adds all below the definitions in `records` that are not `opened` yet.
    async fn open_all(&mut self, left_out: &[Id], opened: &mut HashSet<Id>, records: &mut PackedRecords) -> Result<()> {
        let avoided: HashSet<&Id> = left_out.iter().collect();
        let mut next: Vec<Id> = records.definitions.rows().map(|row| row.id).filter(|id| opened.insert(*id)).collect();
        let mut met = next.clone();
        // The usages that are read lead to the next level. Only a deep structure is worth a walk in the database.
        for level in 0.. {
            if level == LEVELS_READ_SINGLY {
                let below = self.walk_around(left_out, &next, false, None).await?;
                let new: Vec<Id> = below.into_iter().filter(|id| opened.insert(*id)).collect();
                met.extend(&new);
                next.extend(new);
            }
            if next.is_empty() {
                break;
            }
            let mut read = self.load_by(Kind::Usage, "parent_id", &next, records).await?;
            read.retain(|id| !avoided.contains(id));
            let mut links = Records::default();
            self.load_by(Kind::DefinitionRelationship, "related_id", &next, &mut links).await?;
            let holders = links.definition_relationships.iter().filter(|(_, link)| link.is_definition_usage());
            let children = read.iter().filter_map(|id| Some(records.usages.outline(*id)?.child_id));
            next = children.chain(holders.map(|(_, link)| link.relating_id)).filter(|id| opened.insert(*id)).collect();
            met.extend(&next);
        }
        self.load_by(Kind::Definition, "id", &met, records).await.map(drop)
    }

    /// Adds the effectivities and designs of a structure, and the concepts that they and its conditions are about.
    async fn load_configurations(&mut self, records: &mut PackedRecords) -> Result<()> {
        self.load_attached(Kind::Effectivity, "usage_id", records).await?;
        self.load_attached(Kind::ConfigurationDesign, "definition_id", records).await?;
        self.load_attached(Kind::ConfigurationDesign, "version_id", records).await?;
        // Not by their references, which would bring in each design above the subject with all its structure.
        let designs: Vec<Id> =
            records.others.effectivities.iter().filter_map(|(_, each)| each.configuration_design_id).collect();
        self.load_by(Kind::ConfigurationDesign, "id", &designs, records).await?;
        let items: Vec<Id> =
            records.others.configuration_designs.iter().map(|(_, design)| design.configuration_item_id).collect();
        self.load_by(Kind::ConfigurationItem, "id", &items, records).await?;
        anchor_effectivities(records, Kind::Definition);

        self.load_attached(Kind::FeatureAssociation, "feature_id", records).await?;
        self.load_references(records).await?;
        self.load_concepts(&records.ids(Kind::Concept), records).await
    }

    /// An alternate that is in no assembly comes along in its default version.
    async fn load_alternate_structures(&mut self, records: &mut PackedRecords) -> Result<()> {
        if records.others.alternates.is_empty() {
            return Ok(());
        }
        let present: HashSet<Id> = records.versions.rows().map(|version| version.owner_id()).collect();
        let absent: Vec<Id> = records
            .others
            .alternates
            .iter()
            .map(|(_, link)| link.alternate_id)
            .filter(|id| !present.contains(id))
            .collect();
        let mut candidates = Records::default();
        self.load_by(Kind::Version, "product_id", &absent, &mut candidates).await?;
        let versions: Vec<Id> =
            Revisions::by_product(&candidates).values().filter_map(|all| Some(all.current()?.version_id)).collect();
        self.load_by(Kind::Version, "id", &versions, records).await?;
        self.load_by(Kind::Definition, "version_id", &versions, records).await.map(drop)
    }
}
