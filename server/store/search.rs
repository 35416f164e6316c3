//! Finds products by their words. All that can be searched is kept in memory, in blocks of ids, and a block is read
//! again once a change has touched it. So no extension is needed, and no write has an index to keep up.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::Arc;

use futures_util::TryStreamExt;
use sqlx::Row;

use super::{Listing, Reader, Result, Stamp, Stored};
use crate::model::{Id, Kind, Words, push_searchable};

const IDS_IN_A_BLOCK: Id = 512;
const BLOCKS_AT_ONCE: Id = 64;
/// How many matches are first held against a list's other filters.
const FIRST_CANDIDATES: usize = 2_000;

#[derive(Default)]
struct Block {
    text: String,
    /// Each product with its part of the text, ascending.
    products: Vec<(Id, Range<usize>)>,
}

impl Block {
    fn matches<'b>(&'b self, words: &'b Words) -> impl Iterator<Item = Id> {
        let products = if words.are_in(&self.text) { &self.products[..] } else { &[] };
        products.iter().filter(|(_, own)| words.are_in(&self.text[own.clone()])).map(|(id, _)| *id)
    }

    fn bytes(&self) -> usize {
        self.text.len() + size_of_val(&self.products[..])
    }
}

/// By the first id that each can have, over [`IDS_IN_A_BLOCK`].
type Blocks = BTreeMap<Id, Arc<Block>>;

pub struct SearchIndex {
    max_bytes: usize,
    kept: tokio::sync::Mutex<Option<(Stamp, Blocks)>>,
}

impl SearchIndex {
    pub fn new(max_bytes: usize) -> Self {
        Self { max_bytes, kept: Default::default() }
    }

    /// One page of the products that have all `words`.
    pub async fn list(&self, reader: &mut Reader, words: &Words, mut listing: Listing) -> Result<Vec<Stored>> {
        let (mut matches, mut found) = (self.matches(reader, words).await?, Vec::new());
        matches.retain(|id| *id > listing.after);
        let (mut rest, mut count) = (&matches[..], FIRST_CANDIDATES);
        while !rest.is_empty() && listing.limit > 0 {
            let (candidates, later) = rest.split_at(count.min(rest.len()));
            listing.among = Some(candidates.to_vec());
            let page = reader.list(Kind::Product, &listing).await?;
            (rest, count, listing.limit) = (later, count * 4, listing.limit - page.len() as i64);
            found.extend(page);
        }
        Ok(found)
    }

    /// Ascending, as `reader` sees them.
    async fn matches(&self, reader: &mut Reader, words: &Words) -> Result<Vec<Id>> {
        let change = match reader.as_of {
            Some(change) => change,
            None => reader.newest_change().await?,
        };
        let (stamp, mut kept) = (reader.stamp_of(change).await?, self.kept.lock().await);
        let patched = match &*kept {
            Some((known, blocks)) if *known == stamp => Some(blocks.clone()),
            Some((known, blocks)) => reader.patched_blocks(*known, stamp, blocks).await?,
            None => None,
        };
        let is_present = reader.as_of.is_none();
        let Some(blocks) = patched else {
            // Others wait only for a reading that they can use.
            let kept = Some(kept).filter(|_| is_present && self.max_bytes > 0);
            let (matches, blocks) = reader.scan(words, if kept.is_some() { self.max_bytes } else { 0 }).await?;
            kept.into_iter().zip([blocks]).for_each(|(mut kept, blocks)| *kept = blocks.map(|blocks| (stamp, blocks)));
            return Ok(matches);
        };
        if is_present && kept.as_ref().is_some_and(|(known, _)| known.change < change) {
            let fits = blocks.values().map(|block| block.bytes()).sum::<usize>() <= self.max_bytes;
            *kept = fits.then(|| (stamp, blocks.clone()));
        }
        drop(kept);
        Ok(blocks.values().flat_map(|block| block.matches(words)).collect())
    }
}

impl Reader {
    /// Reads all, a piece at a time. Gives the blocks too, if they take no more than `max_bytes`.
    async fn scan(&mut self, words: &Words, max_bytes: usize) -> Result<(Vec<Id>, Option<Blocks>)> {
        let newest = self
            .ids(self.query(format!("SELECT coalesce(max(id), 0) FROM {} p", self.relation(Kind::Product))))
            .await?[0];
        let (mut matches, mut all, mut bytes) = (Vec::new(), Blocks::new(), 0);
        for first in (0..=newest / IDS_IN_A_BLOCK).step_by(BLOCKS_AT_ONCE as usize) {
            let mut blocks = self.read_blocks(first..first + BLOCKS_AT_ONCE).await?;
            matches.extend(blocks.values().flat_map(|block| block.matches(words)));
            bytes += blocks.values().map(|block| block.bytes()).sum::<usize>();
            if bytes <= max_bytes { all.append(&mut blocks) } else { all.clear() }
        }
        Ok((matches, (bytes <= max_bytes).then_some(all)))
    }

    /// None if too much was written between the two.
    async fn patched_blocks(&mut self, from: Stamp, to: Stamp, blocks: &Blocks) -> Result<Option<Blocks>> {
        let Some(span) = self.span(from, to.change, blocks.len() * IDS_IN_A_BLOCK as usize).await? else {
            return Ok(None);
        };
        let versions: Vec<Id> =
            self.written(Kind::Definition, "version_id", &span).await?.into_iter().map(|(_, id)| id).collect();
        let owners = format!("SELECT product_id FROM {} v WHERE id = ANY($1)", self.relation(Kind::Version));
        let mut products =
            if versions.is_empty() { Vec::new() } else { self.ids(self.query(owners).bind(versions)).await? };
        for (kind, column) in [(Kind::Product, "id"), (Kind::Version, "product_id"), (Kind::Offer, "product_id")] {
            products.extend(self.written(kind, column, &span).await?.into_iter().map(|(_, id)| id));
        }
        let stale = Vec::from_iter(products.into_iter().map(|id| id / IDS_IN_A_BLOCK).collect::<BTreeSet<_>>());
        let mut blocks = blocks.clone();
        stale.iter().for_each(|block| _ = blocks.remove(block));
        for run in stale.chunk_by(|first, next| first + 1 == *next) {
            blocks.append(&mut self.read_blocks(run[0]..run[run.len() - 1] + 1).await?);
        }
        Ok(Some(blocks))
    }

    async fn read_blocks(&mut self, blocks: Range<Id>) -> Result<Blocks> {
        let [products, versions, definitions, offers] =
            [Kind::Product, Kind::Version, Kind::Definition, Kind::Offer].map(|kind| self.relation(kind));
        let query = self.query(format!(
            "SELECT id, ARRAY[number COLLATE \"default\", name, description] FROM {products} p WHERE id >= $1 AND id < $2
            UNION ALL
            SELECT product_id, ARRAY[manufacturer, mpn, sku] FROM {offers} o WHERE product_id >= $1 AND product_id < $2
            UNION ALL
            SELECT product_id, ARRAY[v.description, d.description]
                || ARRAY(SELECT value #>> '{{}}' FROM jsonb_each(properties) WHERE jsonb_typeof(value) = 'string')
            FROM {versions} v LEFT JOIN {definitions} d ON d.version_id = v.id
            WHERE product_id >= $1 AND product_id < $2 AND (properties <> '{{}}' OR coalesce(v.description, d.description) IS NOT NULL)"
        ));
        let mut rows = query
            .persistent(false)
            .bind(blocks.start * IDS_IN_A_BLOCK)
            .bind(blocks.end * IDS_IN_A_BLOCK)
            .fetch(self.connection());
        let mut texts: BTreeMap<Id, String> = BTreeMap::new();
        while let Some(row) = rows.try_next().await? {
            let (text, fields): (_, Vec<Option<String>>) = (texts.entry(row.try_get(0)?).or_default(), row.try_get(1)?);
            fields.iter().flatten().for_each(|field| push_searchable(text, field));
        }
        let mut read: BTreeMap<Id, Block> = BTreeMap::new();
        for (id, text) in texts {
            let block = read.entry(id / IDS_IN_A_BLOCK).or_default();
            block.products.push((id, block.text.len()..block.text.len() + text.len()));
            block.text.push_str(&text);
        }
        Ok(read.into_iter().map(|(first, block)| (first, Arc::new(block))).collect())
    }
}
