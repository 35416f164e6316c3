//! Brings a graph from one change to another, by what was written between them.

use foldhash::HashSet;
use serde_json::Value;
use sqlx::Row;

use crate::model::{Id, Kind, Records};
use crate::store::{Change, Reader, Result, Stamp, Write, sql};
use crate::structure::Graph;

/// The kinds beside nodes and edges that questions look at.
pub(super) const LINKS: [Kind; 10] = [
    Kind::Feature,
    Kind::Substitute,
    Kind::Alternate,
    Kind::DefinitionRelationship,
    Kind::Concept,
    Kind::FeatureAssociation,
    Kind::ConfigurationItem,
    Kind::ConfigurationDesign,
    Kind::AssemblyFeature,
    Kind::Mate,
];

/// Past this many written records, and a tenth of the graph, reading afresh is quicker than patching.
const ALWAYS_PATCHED: u64 = 20_000;

/// The changes between two states.
pub struct Span {
    pub txns: Vec<i64>,
    pub kinds: HashSet<Kind>,
    /// How many records they wrote.
    written: u64,
}

impl Write {
    /// `graph` is of the state from which this transaction began. Gives it with what was written since.
    pub(in crate::store) async fn patched(&mut self, graph: &Graph) -> Result<Graph> {
        let (mut graph, span) = (graph.clone(), Span { txns: vec![self.txn], kinds: self.touched.clone(), written: 0 });
        self.patch(&mut graph, &span).await?;
        Ok(graph)
    }
}

impl Reader {
    /// None if it is too much to patch into a copy of so many records, or if `from` is not of this database's past,
    /// as after a failover.
    pub(in crate::store) async fn span(&mut self, from: Stamp, to: Change, copied: usize) -> Result<Option<Span>> {
        let most = ALWAYS_PATCHED.max(copied as u64 / 10);
        if from.change.abs_diff(to) > most || self.stamp_of(from.change).await? != from {
            return Ok(None);
        }
        let span = self.changes_between(from.change.min(to), from.change.max(to)).await?;
        Ok((span.written <= most).then_some(span))
    }

    pub(in crate::store) async fn changes_between(&mut self, earlier: Change, later: Change) -> Result<Span> {
        let query =
            sqlx::query_as("SELECT txn, (summary -> 'counts')::text FROM changes WHERE number > $1 AND number <= $2");
        let changes: Vec<(i64, String)> = query.bind(earlier).bind(later).fetch_all(self.connection()).await?;
        let mut span = Span { txns: Vec::new(), kinds: HashSet::default(), written: 0 };
        for (txn, counts) in changes {
            span.txns.push(txn);
            let counts: Value = serde_json::from_str(&counts).map_err(std::io::Error::other)?;
            for (kind, actions) in
                Kind::ALL.iter().filter_map(|kind| Some((kind, counts[kind.collection()].as_object()?)))
            {
                span.kinds.insert(*kind);
                span.written += actions.values().filter_map(Value::as_u64).sum::<u64>();
            }
        }
        Ok(span)
    }

    /// The id, and `column`, of each state of a record that began or ended within `span`.
    pub(in crate::store) async fn written(&mut self, kind: Kind, column: &str, span: &Span) -> Result<Vec<(Id, Id)>> {
        if !span.kinds.contains(&kind) {
            return Ok(Vec::new());
        }
        let table = kind.table();
        let query = sql(format!(
            "SELECT id, {column} FROM {table} WHERE txn = ANY($1)
             UNION SELECT id, {column} FROM history.{table} WHERE txn = ANY($1)
             UNION SELECT id, {column} FROM history.{table} WHERE ended_txn = ANY($1)"
        ));
        let rows = query.bind(&span.txns).fetch_all(self.connection()).await?;
        Ok(rows.iter().map(|row| (row.get(0), row.get(1))).collect())
    }

    async fn written_ids(&mut self, kind: Kind, span: &Span) -> Result<Vec<Id>> {
        Ok(self.written(kind, "id", span).await?.into_iter().map(|(id, _)| id).collect())
    }

    /// Takes all that `span` wrote out of `graph`, and puts it in again as this reader sees it. So it works
    /// backwards in time as it does forwards.
    pub(super) async fn patch(&mut self, graph: &mut Graph, span: &Span) -> Result<()> {
        let (mut stale, mut fresh) = (self.written(Kind::Usage, "parent_id", span).await?, Records::default());
        let limited = self.written(Kind::Effectivity, "usage_id", span).await?.into_iter().map(|(_, owner)| owner);
        let ids: Vec<Id> = stale.iter().map(|(id, _)| *id).chain(limited).collect();
        self.load_by(Kind::Usage, "id", &ids, &mut fresh).await?;
        self.load_attached(Kind::Effectivity, "usage_id", &mut fresh).await?;
        stale.extend(fresh.usages.iter().map(|(id, usage)| (id, usage.parent_id)));
        graph.remove_usages(&stale);

        let mut records = Records::default();
        let mut products = self.written_ids(Kind::Product, span).await?;
        products.extend(self.written(Kind::Offer, "product_id", span).await?.into_iter().map(|(_, owner)| owner));
        let mut versions = self.written_ids(Kind::Version, span).await?;
        versions.extend(self.written(Kind::Attachment, "version_id", span).await?.into_iter().map(|(_, owner)| owner));
        versions.extend(self.load_by(Kind::Version, "product_id", &products, &mut records).await?);
        self.load_by(Kind::Definition, "version_id", &versions, &mut records).await?;
        let definitions = self.written_ids(Kind::Definition, span).await?;
        self.load_by(Kind::Definition, "id", &definitions, &mut records).await?;
        self.load_references(&mut records).await?;
        self.load_offers_and_files(&mut records).await?;
        definitions.iter().filter(|id| records.definitions.get(**id).is_none()).for_each(|id| graph.remove_node(*id));
        graph.put_nodes(&mut records);
        graph.add_usages(fresh.usages, fresh.effectivities);

        let is_named = |kinds: &[Kind]| kinds.iter().any(|kind| span.kinds.contains(kind));
        if is_named(&LINKS) || is_named(&[Kind::Product, Kind::Version]) {
            let mut links = Records::clone(&graph.records);
            for kind in LINKS {
                let ids = self.written_ids(kind, span).await?;
                let stale: HashSet<&Id> = ids.iter().collect();
                links.table_mut(kind).retain(&mut |id, _| !stale.contains(&*id));
                self.load_by(kind, "id", &ids, &mut links).await?;
            }
            self.set_links(graph, links).await?;
        }
        Ok(())
    }

    pub(super) async fn set_links(&mut self, graph: &mut Graph, mut links: Records) -> Result<()> {
        let (products, versions) = Graph::named_by(&links);
        self.load_by(Kind::Product, "id", &products, &mut links).await?;
        self.load_by(Kind::Version, "id", &versions, &mut links).await?;
        graph.set_links(links);
        Ok(())
    }
}
