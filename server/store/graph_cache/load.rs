//! Reads the whole graph. One piece is read from the database while the one before is built in.

use sqlx::Row;
use tokio::sync::mpsc;

use super::patch::LINKS;
use crate::model::{Id, Kind, Records};
use crate::store::{Reader, Result, off_executor, sql};
use crate::structure::Graph;

const DEFINITIONS_AT_ONCE: i64 = 10_000;
const USAGES_AT_ONCE: i64 = 50_000;

/// A usage that is only its two ends, which is read without decoding a record.
const IS_PLAIN: &str = "(kind = 'next' AND num_nonnulls(reference_designator, quantity_value, quantity_text, condition,
    placement, description, find_number, scrap, setup_quantity_value) = 0)";

#[derive(Default)]
struct Piece {
    /// Definitions with all that their nodes have, or usages with their effectivities.
    records: Records,
    /// The ids, the parents and the children of plain usages.
    plain: [Vec<Id>; 3],
}

/// Gives nothing as soon as the graph is over `max_bytes`.
fn build(mut pieces: mpsc::Receiver<Piece>, max_bytes: usize) -> Option<Graph> {
    let mut graph = Graph::default();
    while let Some(Piece { mut records, plain: [ids, parents, children] }) = pieces.blocking_recv() {
        graph.put_nodes(&mut records);
        graph.add_plain_usages((0..ids.len()).map(|at| [ids[at], parents[at], children[at]]));
        graph.add_usages(records.usages, records.effectivities);
        if graph.estimated_bytes() > max_bytes {
            return None;
        }
    }
    graph.shrink();
    Some(graph)
}

impl Reader {
    /// All of the present, unless it takes more than `max_bytes`. It is read in pieces, to need little more.
    pub(super) async fn load_graph(&mut self, max_bytes: usize) -> Result<Option<Graph>> {
        let (pieces, received) = mpsc::channel(2);
        let (read, built) = tokio::join!(self.read_pieces(pieces), off_executor(move || build(received, max_bytes)));
        let Some(mut graph) = read.map(|()| built)? else { return Ok(None) };
        let mut links = Records::default();
        for kind in LINKS {
            self.load(kind, self.select(kind, "id > 0"), &mut links).await?;
        }
        self.set_links(&mut graph, links).await?;
        Ok((graph.estimated_bytes() <= max_bytes).then_some(graph))
    }

    async fn read_pieces(&mut self, pieces: mpsc::Sender<Piece>) -> Result<()> {
        let mut after = 0;
        while let Some((last, piece)) = self.nodes_after(after).await?.filter(|_| !pieces.is_closed()) {
            _ = pieces.send(piece).await;
            after = last;
        }
        let mut end = 0;
        while let [first] =
            self.ids(sqlx::query("SELECT id FROM usages WHERE id >= $1 ORDER BY id LIMIT 1").bind(end)).await?[..]
            && !pieces.is_closed()
        {
            end = first + USAGES_AT_ONCE;
            _ = pieces.send(self.edges_between(first, end).await?).await;
        }
        Ok(())
    }

    /// With the id of the last.
    async fn nodes_after(&mut self, after: Id) -> Result<Option<(Id, Piece)>> {
        let mut records = Records::default();
        let next = self.select(Kind::Definition, "id > $1 ORDER BY id LIMIT $2").bind(after).bind(DEFINITIONS_AT_ONCE);
        let Some(last) = self.load(Kind::Definition, next, &mut records).await?.pop() else { return Ok(None) };
        let versions: Vec<Id> = records.definitions.iter().map(|(_, each)| each.version_id).collect();
        self.load_by(Kind::Version, "id", &versions, &mut records).await?;
        self.load_by(Kind::Attachment, "version_id", &versions, &mut records).await?;
        let products: Vec<Id> = records.versions.iter().map(|(_, each)| each.product_id).collect();
        self.load_by(Kind::Product, "id", &products, &mut records).await?;
        self.load_by(Kind::Offer, "product_id", &products, &mut records).await?;
        Ok(Some((last, Piece { records, ..Piece::default() })))
    }

    async fn edges_between(&mut self, first: Id, end: Id) -> Result<Piece> {
        let mut piece = Piece::default();
        let limits = self.select(Kind::Effectivity, "usage_id >= $1 AND usage_id < $2").bind(first).bind(end);
        self.load(Kind::Effectivity, limits, &mut piece.records).await?;
        let mut others = "id >= $1 AND id < $2".to_owned();
        // Where there are effectivities, few usages are plain, and none is taken for it.
        if piece.records.effectivities.is_empty() {
            let lists =
                ["id", "parent_id", "child_id"].map(|column| format!("array_agg({column}) FILTER (WHERE is_plain)"));
            let plain = sql(format!(
                "SELECT {}, bool_and(is_plain) FROM (
                    SELECT id, parent_id, child_id, {IS_PLAIN} AS is_plain FROM usages WHERE {others} OFFSET 0) r",
                lists.join(", ")
            ));
            let row = plain.bind(first).bind(end).fetch_one(self.connection()).await?;
            piece.plain = [0, 1, 2].map(|column| row.get::<Option<_>, _>(column).unwrap_or_default());
            if row.get(3) {
                return Ok(piece);
            }
            others = format!("{others} AND NOT {IS_PLAIN}");
        }
        self.load(Kind::Usage, self.select(Kind::Usage, &others).bind(first).bind(end), &mut piece.records).await?;
        Ok(piece)
    }
}
