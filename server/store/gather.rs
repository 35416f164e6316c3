//! Gathers the part of the database that a question, an export or an import is about.

use foldhash::HashSet;

use super::columns::layout;
use super::{Reader, Result};
use crate::exchange::{Counterparts, Terms, made_up};
use crate::model::{Id, Kind, RecordSet, Records, Version};

/// Which part of the structure a question needs.
#[derive(Debug, Clone)]
pub enum Reach {
    /// All below a definition, or only that many levels.
    Below(Id, Option<u32>),
    /// All above a definition.
    Above(Id),
    /// All above any version of a definition's product.
    AboveProduct(Id),
    /// All below several definitions.
    BelowAll(Vec<Id>),
    /// All below the definitions of a namespace, or of all namespaces.
    Namespace(Option<String>),
}

impl Reach {
    /// The definitions from which it starts. For a namespace, none.
    pub fn starts(&self) -> &[Id] {
        match self {
            Self::Below(id, _) | Self::Above(id) | Self::AboveProduct(id) => std::slice::from_ref(id),
            Self::BelowAll(ids) => ids,
            Self::Namespace(_) => &[],
        }
    }

    pub fn is_upward(&self) -> bool {
        matches!(self, Self::Above(_) | Self::AboveProduct(_))
    }
}

/// What a question needs beside the structure within its reach.
#[derive(Debug, Clone, Copy, Default)]
pub struct Extras {
    /// All features and configuration items, which its filters may name.
    pub variants: bool,
    /// The other versions of each product, without their usages.
    pub versions: bool,
    /// Those with all that is within reach of them.
    pub their_structures: bool,
}

/// Past this many levels a walk that counts them could meet each definition too often.
const MAX_COUNTED_LEVELS: u32 = 8;

impl Reader {
    /// The definitions that are reached from `start`, over usages of every kind and `definition usage` links.
    /// `OFFSET 0` keeps each step an index look-up, whatever the planner believes of a table just loaded.
    pub(super) async fn walk(&mut self, start: &[Id], is_upward: bool, levels: Option<u32>) -> Result<Vec<Id>> {
        self.walk_around(&[], start, is_upward, levels).await
    }

    /// The same, without the usages that are `avoided`.
    pub(super) async fn walk_around(
        &mut self,
        avoided: &[Id],
        start: &[Id],
        is_upward: bool,
        levels: Option<u32>,
    ) -> Result<Vec<Id>> {
        let (usages, links) = (self.relation(Kind::Usage), self.relation(Kind::DefinitionRelationship));
        let ((from, to), (link_from, link_to)) = match is_upward {
            true => (("child_id", "parent_id"), ("relating_id", "related_id")),
            false => (("parent_id", "child_id"), ("related_id", "relating_id")),
        };
        let step = i32::from(levels.is_some());
        let text = format!(
            "WITH RECURSIVE reached(id, level) AS (
                SELECT unnest($1::bigint[]), 0
                UNION
                SELECT next.id, reached.level + next.step FROM reached, LATERAL (
                    SELECT {to} AS id, {step} AS step FROM {usages} u WHERE {from} = reached.id AND reached.level < $2
                        AND u.id <> ALL($3)
                    UNION ALL
                    SELECT {link_to}, 0 FROM {links} l WHERE {link_from} = reached.id AND is_definition_usage
                    OFFSET 0) next)
            SELECT DISTINCT id FROM reached"
        );
        self.ids(
            self.query(text)
                .bind(start)
                .bind(levels.map_or(1, |levels| levels as i32))
                .bind(avoided)
                .persistent(avoided.is_empty() && self.as_of.is_none()),
        )
        .await
    }

    /// Adds definitions with their usages.
    pub(super) async fn load_assemblies(&mut self, definitions: &[Id], records: &mut Records) -> Result<()> {
        self.load_by(Kind::Definition, "id", definitions, records).await?;
        self.load_by(Kind::Usage, "parent_id", definitions, records).await.map(drop)
    }

    /// Adds the records of `kind` whose `field` refers to something in `records`.
    pub(super) async fn load_attached(&mut self, kind: Kind, field: &str, records: &mut dyn RecordSet) -> Result<()> {
        let Some(reference) = layout(kind).references.iter().find(|reference| reference.field == field) else {
            return Ok(());
        };
        let ids = records.ids(reference.target);
        // Most databases have none of most kinds, and the ids may be a million.
        if ids.len() > 1000
            && self.ids(self.query(format!("SELECT id FROM {} r LIMIT 1", self.relation(kind)))).await?.is_empty()
        {
            return Ok(());
        }
        self.load_by(kind, field, &ids, records).await.map(drop)
    }

    pub(super) async fn load_namespace(&mut self, namespace: Option<&str>, records: &mut dyn RecordSet) -> Result<()> {
        let products =
            self.select(Kind::Product, "$1::text IS NULL OR namespace = $1").persistent(false).bind(namespace);
        self.load(Kind::Product, products, records).await?;
        self.load_attached(Kind::Version, "product_id", records).await?;
        self.load_attached(Kind::Definition, "version_id", records).await
    }

    /// The records from which a [`crate::structure::Graph`] answers questions within `reach`.
    pub async fn gather(&mut self, reach: &Reach, extras: Extras) -> Result<Records> {
        let mut records = Records::default();
        let levels = if let Reach::Below(_, levels) = reach { *levels } else { None };
        let levels = levels.filter(|levels| *levels <= MAX_COUNTED_LEVELS && !extras.their_structures);
        let (mut starts, mut opened) = (self.starts_of(reach, extras, &mut records).await?, HashSet::default());
        let mut lacks_bases = reach.is_upward();
        while !starts.is_empty() {
            let mut reached = self.walk(&starts, reach.is_upward(), levels).await?;
            reached.retain(|id| opened.insert(*id));
            self.load_assemblies(&reached, &mut records).await?;
            starts =
                if extras.their_structures { self.load_siblings(&reached, &mut records).await? } else { Vec::new() };
            starts.retain(|id| !opened.contains(id));
            if starts.is_empty() && std::mem::take(&mut lacks_bases) {
                starts = self.load_bases(&mut records).await?;
            }
        }
        self.load_attached(Kind::Substitute, "base_id", &mut records).await?;
        self.load_attached(Kind::Effectivity, "usage_id", &mut records).await?;
        for (kind, field) in
            [(Kind::AssemblyFeature, "definition_id"), (Kind::Mate, "relating_id"), (Kind::Mate, "related_id")]
        {
            self.load_attached(kind, field, &mut records).await?;
        }
        if extras.variants || records.usages.iter().any(|(_, usage)| usage.condition.is_some()) {
            self.load_variants(&mut records).await?;
        }
        self.load_attached(Kind::DefinitionRelationship, "related_id", &mut records).await?;
        self.load_references(&mut records).await?;
        self.load_attached(Kind::Alternate, "base_id", &mut records).await?;
        self.load_references(&mut records).await?;
        if extras.versions {
            self.load_attached(Kind::Version, "product_id", &mut records).await?;
            self.load_attached(Kind::Definition, "version_id", &mut records).await?;
        }
        self.load_offers_and_files(&mut records).await?;
        Ok(records)
    }

    /// What a node of the graph has beside its definition, version and product.
    pub(super) async fn load_offers_and_files(&mut self, records: &mut Records) -> Result<()> {
        self.load_attached(Kind::Offer, "product_id", records).await?;
        self.load_attached(Kind::Attachment, "version_id", records).await
    }

    async fn starts_of(&mut self, reach: &Reach, extras: Extras, records: &mut Records) -> Result<Vec<Id>> {
        match reach {
            Reach::Below(..) | Reach::BelowAll(_) => return Ok(reach.starts().to_vec()),
            Reach::Namespace(namespace) => self.load_namespace(namespace.as_deref(), records).await?,
            Reach::Above(subject) | Reach::AboveProduct(subject) => {
                self.load_by(Kind::Definition, "id", &[*subject], records).await?;
                if matches!(reach, Reach::AboveProduct(_)) {
                    self.load_siblings(&[*subject], records).await?;
                }
                // Whose serial applies depends on what the designs are in.
                if extras.variants {
                    self.load_variants(records).await?;
                    self.load_attached(Kind::Version, "product_id", records).await?;
                    self.load_attached(Kind::Definition, "version_id", records).await?;
                }
            }
        }
        Ok(records.table(Kind::Definition).ids())
    }

    /// Adds and gives the definitions of the products for which one in `records` is an alternate.
    async fn load_bases(&mut self, records: &mut Records) -> Result<Vec<Id>> {
        self.load_references(records).await?;
        self.load_attached(Kind::Alternate, "alternate_id", records).await?;
        let products: Vec<Id> = records.alternates.iter().map(|(_, link)| link.base_id).collect();
        let versions = self.load_by(Kind::Version, "product_id", &products, records).await?;
        self.load_by(Kind::Definition, "version_id", &versions, records).await
    }

    /// Adds and gives the definitions of all versions of the products of `definitions`, which are in `records`.
    async fn load_siblings(&mut self, definitions: &[Id], records: &mut Records) -> Result<Vec<Id>> {
        let versions: Vec<Id> =
            definitions.iter().filter_map(|id| Some(records.definitions.get(*id)?.version_id)).collect();
        self.load_by(Kind::Version, "id", &versions, records).await?;
        let products: Vec<Id> = versions.iter().map(|id| records.versions[*id].product_id).collect();
        let versions = self.load_by(Kind::Version, "product_id", &products, records).await?;
        self.load_by(Kind::Definition, "version_id", &versions, records).await
    }

    /// Adds concepts with their options and rules.
    pub async fn load_concepts(&mut self, concept_ids: &[Id], records: &mut dyn RecordSet) -> Result<()> {
        self.load_by(Kind::FeatureAssociation, "concept_id", concept_ids, records).await?;
        self.load_by(Kind::Concept, "id", concept_ids, records).await?;
        self.load_references(records).await
    }

    /// Adds all that names in filters and conditions can mean. These tables are small beside the structure.
    pub async fn load_variants(&mut self, records: &mut dyn RecordSet) -> Result<()> {
        for kind in
            [Kind::Feature, Kind::Concept, Kind::FeatureAssociation, Kind::ConfigurationItem, Kind::ConfigurationDesign]
        {
            self.load(kind, self.select(kind, "true"), records).await?;
        }
        self.load_references(records).await
    }

    /// The stored records that those of a file may turn out to be.
    pub(super) async fn gather_counterparts(
        &mut self,
        file: &Records,
        namespace: &str,
        terms: &mut Terms,
        tops: &HashSet<Id>,
    ) -> Result<Counterparts> {
        let families = terms.clues.made_up.iter().map(|id| made_up::family(&file.products[*id].number)).collect();
        let linked: Vec<Id> = terms.links.values().copied().collect();
        let mut records = Counterparts::default();
        self.load_by(Kind::Definition, "id", &linked, &mut records).await?;
        self.load_references(&mut records).await?;
        let numbered: [(Kind, Vec<&str>); 3] = [
            (Kind::Product, file.products.iter().map(|(_, each)| &*each.number).collect()),
            (Kind::Feature, file.features.iter().map(|(_, each)| &*each.number).collect()),
            (Kind::Concept, file.concepts.iter().map(|(_, each)| &*each.number).collect()),
        ];
        for (kind, numbers) in &numbered {
            self.load_numbered(*kind, numbers, Some(namespace), &mut records).await?;
        }
        self.load_namesakes(&families, namespace, &mut records).await?;
        let items: Vec<&str> = file.configuration_items.iter().map(|(_, each)| &*each.number).collect();
        self.load_numbered(Kind::ConfigurationItem, &items, None, &mut records).await?;
        // All else belongs to what its first reference names.
        let is_owned = |kind: &&Kind| **kind != Kind::ChangeOrder && numbered.iter().all(|(other, _)| other != *kind);
        for &kind in Kind::ALL.iter().filter(is_owned) {
            if let Some(owner) = layout(kind).references.first() {
                self.load_attached(kind, owner.field, &mut records).await?;
            }
            if kind == Kind::Version && linked.is_empty() {
                terms.passed_over = pass_over_earlier_tops(&mut records.records, tops, file);
            }
        }
        self.load_references(&mut records).await?;
        Ok(records)
    }

    /// Adds the products whose numbers are of one of these families of made-up numbers.
    async fn load_namesakes(
        &mut self,
        families: &HashSet<&str>,
        namespace: &str,
        records: &mut dyn RecordSet,
    ) -> Result<()> {
        let beginnings: Vec<&str> = families.iter().flat_map(|each| made_up::beginnings(each)).collect();
        if beginnings.is_empty() {
            return Ok(());
        }
        let query = sqlx::query_as(
            r#"SELECT id, number FROM unnest($1::text[]) beginning, LATERAL (
                SELECT id, number, namespace FROM products
                WHERE number >= beginning COLLATE "C" AND number < (beginning || chr(1114111)) COLLATE "C" OFFSET 0) p
            WHERE namespace = $2"#,
        );
        let found: Vec<(Id, String)> = query.bind(beginnings).bind(namespace).fetch_all(self.connection()).await?;
        let kin = found.iter().filter(|(_, number)| families.contains(made_up::family(number)));
        self.load_by(Kind::Product, "id", &kin.map(|(id, _)| *id).collect::<Vec<_>>(), records).await.map(drop)
    }
}

/// Where many files of one upload have one top, each would be held against all before it. This takes out all but the
/// last few of the versions that were added for them, which are among `tops`.
fn pass_over_earlier_tops(records: &mut Records, tops: &HashSet<Id>, file: &Records) -> Vec<Version> {
    const KEPT: usize = 16;
    if tops.len() <= KEPT {
        return Vec::new();
    }
    let stated: HashSet<&String> = file.versions.iter().map(|(_, version)| &version.revision).collect();
    let mut added: foldhash::HashMap<_, Vec<Id>> = Default::default();
    for (id, version) in
        records.versions.iter().filter(|(id, each)| tops.contains(id) && !stated.contains(&each.revision))
    {
        if let Some(stem) = version.stated_revision.as_ref().filter(|stem| **stem != version.revision) {
            added.entry((version.product_id, stem)).or_default().push(id);
        }
    }
    let earlier: Vec<Id> = added.into_values().flat_map(|ids| ids.into_iter().rev().skip(KEPT)).collect();
    let versions = earlier.iter().map(|id| records.versions[*id].clone()).collect();
    records.remove_with_dependants(earlier.into_iter().map(|id| (Kind::Version, id)).collect());
    versions
}
