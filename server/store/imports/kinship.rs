//! Whether the largest root of an upload is what its number says: judged by the parts that it shares with stored tops.

use foldhash::HashSet;

use crate::exchange::{Root, Warnings};
use crate::model::{Id, Kind, Records};
use crate::store::{Result, Write};

/// The parts nearest a root stand for all, so that a large structure is not walked to its end.
const MAX_BELOW: i64 = 5_000;
/// From how many parts, and how far, the way up to a stored top is looked for.
const SAMPLED: usize = 32;
const MAX_ABOVE: i64 = 50_000;

impl Write {
    async fn products_below(&mut self, definition_id: Id) -> Result<HashSet<Id>> {
        let query = sqlx::query(
            "WITH RECURSIVE below(id) AS (
                SELECT $1::bigint
                UNION SELECT child_id FROM below, LATERAL (SELECT child_id FROM usages WHERE parent_id = below.id OFFSET 0) u)
            SELECT (SELECT product_id FROM definitions d JOIN versions v ON v.id = version_id WHERE d.id = below.id)
            FROM below WHERE id <> $1 LIMIT $2",
        );
        Ok(self.ids(query.bind(definition_id).bind(MAX_BELOW)).await?.into_iter().collect())
    }

    pub(super) async fn judge_kinship(&mut self, root: &mut Root, warnings: &mut Warnings) -> Result<()> {
        let Some(id) = root.definition_id.filter(|_| root.is_new) else { return Ok(()) };
        let parts = self.products_below(id).await?;
        if let Some(predecessor) = root.predecessor {
            let before = self.products_below(predecessor).await?;
            if !parts.is_empty() && !before.is_empty() && parts.is_disjoint(&before) {
                warnings.add("looks_unrelated", None, || {
                    format!(
                        "{} shares no part with its stored revision. If it is another product, revert this import, \
                         and give it its own `root_number` or `namespace`.",
                        root.number
                    )
                });
            }
        } else if let Some((number, shared)) = self.similar_top(id, &parts).await? {
            warnings.add("similar_top", None, || {
                format!(
                    "{} is a new product, but {shared} of its parts are those of the stored {number}. \
                     If it is the next revision of that, revert this import, and send it with root_number={number}.",
                    root.number
                )
            });
            root.similar_to = Some(number);
        }
        Ok(())
    }

    /// A stored top of the root's namespace with which it shares most of the parts of either, and how many those are.
    async fn similar_top(&mut self, root_id: Id, parts: &HashSet<Id>) -> Result<Option<(String, usize)>> {
        let older = sqlx::query("SELECT id FROM products WHERE id = ANY($1) AND txn <> current_txn() ORDER BY id");
        let older = self.ids(older.bind(Vec::from_iter(parts.iter().copied()))).await?;
        if 2 * older.len() <= parts.len() {
            return Ok(None);
        }
        let sample: Vec<Id> = older.iter().copied().step_by(older.len().div_ceil(SAMPLED)).collect();
        let tops = sqlx::query(
            "WITH RECURSIVE above(part, id) AS (
                SELECT product_id, d.id FROM versions v JOIN definitions d ON version_id = v.id WHERE product_id = ANY($1)
                UNION SELECT part, parent_id FROM above,
                    LATERAL (SELECT parent_id FROM usages WHERE child_id = above.id AND txn <> current_txn() OFFSET 0) u)
            SELECT id FROM (SELECT * FROM above LIMIT $2) above WHERE NOT EXISTS (SELECT FROM usages WHERE child_id = above.id)
            GROUP BY id ORDER BY count(*) DESC, id DESC LIMIT 5",
        );
        let mut records = Records::default();
        let tops = self.ids(tops.bind(sample).bind(MAX_ABOVE)).await?;
        self.load_by(Kind::Definition, "id", &[&tops[..], &[root_id]].concat(), &mut records).await?;
        self.load_references(&mut records).await?;
        for top in tops {
            let Some((own, other)) = records.product_of(root_id).zip(records.product_of(top)) else { continue };
            let others = self.products_below(top).await?;
            let shared = parts.intersection(&others).count();
            if own.namespace == other.namespace
                && own.number != other.number
                && 2 * shared > parts.len().max(others.len())
            {
                return Ok(Some((other.number.clone(), shared)));
            }
        }
        Ok(None)
    }
}
