//! Reads the whole graph, or what differs between two changes.

use foldhash::HashSet;
use futures_util::TryStreamExt;
use serde_json::Value;
use sqlx::Row;

use crate::model::{Id, Kind, Records, Usage};
use crate::store::columns::read_fields;
use crate::store::{Change, Reader, Result, Stamp, Write, sql};
use crate::structure::Graph;

/// The kinds beside nodes and edges that questions look at.
const LINKS: [Kind; 11] = [
    Kind::Feature,
    Kind::Substitute,
    Kind::Alternate,
    Kind::DefinitionRelationship,
    Kind::Concept,
    Kind::FeatureAssociation,
    Kind::ConfigurationItem,
    Kind::ConfigurationDesign,
    Kind::Effectivity,
    Kind::AssemblyFeature,
    Kind::Mate,
];

/// Past this many written records, and a tenth of the graph, reading afresh is quicker than patching.
const ALWAYS_PATCHED: u64 = 20_000;
const USAGES_AT_ONCE: i64 = 100_000;

/// A usage that is only its two ends, which is read without decoding a record.
const IS_PLAIN: &str = "(kind = 'next' AND reference_designator IS NULL AND quantity_value IS NULL
    AND quantity_text IS NULL AND condition IS NULL AND placement IS NULL AND description IS NULL
    AND find_number IS NULL AND scrap IS NULL AND setup_quantity_value IS NULL)";

/// The changes between two states.
pub struct Span {
    txns: Vec<i64>,
    kinds: HashSet<Kind>,
}

impl Write {
    /// `graph` is of the state from which this transaction began. Gives it with what was written since.
    pub(in crate::store) async fn patched(&mut self, graph: &Graph) -> Result<Graph> {
        let (mut graph, span) = (graph.clone(), Span { txns: vec![self.txn], kinds: self.touched.clone() });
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
        let query =
            sqlx::query_as("SELECT txn, (summary -> 'counts')::text FROM changes WHERE number > $1 AND number <= $2");
        let changes: Vec<(i64, String)> =
            query.bind(from.change.min(to)).bind(from.change.max(to)).fetch_all(self.connection()).await?;
        let (mut span, mut written) = (Span { txns: Vec::new(), kinds: HashSet::default() }, 0);
        for (txn, counts) in changes {
            span.txns.push(txn);
            let counts: Value = serde_json::from_str(&counts).map_err(std::io::Error::other)?;
            for (kind, actions) in
                Kind::ALL.iter().filter_map(|kind| Some((kind, counts[kind.collection()].as_object()?)))
            {
                span.kinds.insert(*kind);
                written += actions.values().filter_map(Value::as_u64).sum::<u64>();
            }
        }
        Ok((written <= most).then_some(span))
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
        let usages = self.written(Kind::Usage, "parent_id", span).await?;
        graph.remove_usages(&usages);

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

        let ids: Vec<Id> = usages.iter().map(|(id, _)| *id).collect();
        self.load_by(Kind::Usage, "id", &ids, &mut records).await?;
        graph.add_usages(records.usages);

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

    async fn set_links(&mut self, graph: &mut Graph, mut links: Records) -> Result<()> {
        let (products, versions) = Graph::named_by(&links);
        self.load_by(Kind::Product, "id", &products, &mut links).await?;
        self.load_by(Kind::Version, "id", &versions, &mut links).await?;
        graph.set_links(links);
        Ok(())
    }

    /// All of the present, unless it takes more than `max_bytes`. It is read in pieces, to need little more.
    pub(super) async fn load_graph(&mut self, max_bytes: usize) -> Result<Option<Graph>> {
        let mut graph = Graph::default();
        let mut after = 0;
        loop {
            let mut records = Records::default();
            let next = self.select(Kind::Definition, "id > $1 ORDER BY id LIMIT 10000").bind(after);
            let Some(last) = self.load(Kind::Definition, next, &mut records).await?.pop() else { break };
            let versions: Vec<Id> = records.definitions.iter().map(|(_, each)| each.version_id).collect();
            self.load_near(Kind::Version, &versions, &mut records).await?;
            let products: Vec<Id> = records.versions.iter().map(|(_, each)| each.product_id).collect();
            self.load_near(Kind::Product, &products, &mut records).await?;
            self.load_offers_and_files(&mut records).await?;
            graph.put_nodes(&mut records);
            if graph.estimated_bytes() > max_bytes {
                return Ok(None);
            }
            after = last;
        }

        let newest = self.ids(sqlx::query("SELECT coalesce(max(id), 0) FROM usages")).await?[0];
        for first in (0..=newest).step_by(USAGES_AT_ONCE as usize) {
            self.load_usages(first, first + USAGES_AT_ONCE, &mut graph).await?;
            if graph.estimated_bytes() > max_bytes {
                return Ok(None);
            }
        }
        graph.shrink();

        let mut links = Records::default();
        for kind in LINKS {
            self.load(kind, self.select(kind, "id > 0"), &mut links).await?;
        }
        self.set_links(&mut graph, links).await?;
        Ok((graph.estimated_bytes() <= max_bytes).then_some(graph))
    }

    /// Records that were made together have ids in a run, and one range is far cheaper than a look-up for each.
    async fn load_near(&mut self, kind: Kind, ids: &[Id], records: &mut Records) -> Result<Vec<Id>> {
        match ids.iter().min().zip(ids.iter().max()) {
            Some((first, last)) if last - first < 2 * ids.len() as Id => {
                self.load(kind, self.select(kind, "id BETWEEN $1 AND $2").bind(*first).bind(*last), records).await
            }
            _ => self.load_by(kind, "id", ids, records).await,
        }
    }

    async fn load_usages(&mut self, first: Id, end: Id, graph: &mut Graph) -> Result<()> {
        let query = sql(format!(
            "SELECT array_agg(id), array_agg(parent_id), array_agg(child_id), array_agg({IS_PLAIN})
             FROM usages WHERE id >= $1 AND id < $2"
        ));
        let row = query.bind(first).bind(end).fetch_one(self.connection()).await?;
        let [ids, parents, children] =
            [0, 1, 2].map(|column| row.get::<Option<Vec<Id>>, _>(column).unwrap_or_default());
        let is_plain = row.get::<Option<Vec<bool>>, _>(3).unwrap_or_default();
        let plain = (0..ids.len()).filter(|at| is_plain[*at]);
        graph.add_plain_usages(plain.map(|at| [ids[at], parents[at], children[at]]));
        if !is_plain.contains(&false) {
            return Ok(());
        }
        let rest = self.select(Kind::Usage, &format!("id >= $1 AND id < $2 AND NOT {IS_PLAIN}")).bind(first).bind(end);
        let (mut rows, mut usages) = (rest.fetch(self.connection()), Vec::new());
        while let Some(row) = rows.try_next().await? {
            let mut usage = Usage::default();
            read_fields(&mut usage, &row)?;
            usages.push((row.get(0), usage));
        }
        graph.add_usages(usages);
        Ok(())
    }
}
