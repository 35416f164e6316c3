//! Loads many new records at once, by COPY.

use super::columns::{layout, write_fields};
use super::{Error, Progress, Result, Write};
use crate::model::{AnyTable, Id, Kind, Records};

const CHUNK_BYTES: usize = 256 << 10;

/// The ids that fresh records were given.
pub struct Assigned(Vec<(Vec<Id>, Vec<Id>)>);

impl Assigned {
    pub fn get(&self, kind: Kind, fresh_id: Id) -> Option<Id> {
        let (fresh, stored) = &self.0[kind as usize];
        fresh.binary_search(&fresh_id).ok().map(|position| stored[position])
    }
}

impl Write {
    /// Creates `fresh`. A reference to one of them is the complement of its id, and any other is to a stored record.
    /// They must have no cycle among themselves.
    pub(super) async fn create_all(&mut self, mut fresh: Records, progress: &Progress) -> Result<Assigned> {
        let mut assigned = Assigned(Vec::new());
        for &kind in Kind::ALL {
            let ids = fresh.table(kind).ids();
            let stored = if ids.is_empty() { Vec::new() } else { self.new_ids(kind, ids.len()).await? };
            assigned.0.push((ids, stored));
        }
        for &kind in Kind::ALL {
            fresh.table_mut(kind).for_each(|_, record| {
                record.references(|field, _, id| {
                    if *id >= 0 {
                        self.note_reference(kind, field, *id);
                    }
                });
            });
        }
        progress.start("storing", assigned.0.iter().map(|(ids, _)| ids.len() as u64).sum());
        for &kind in Kind::ALL.iter().filter(|kind| !assigned.0[**kind as usize].0.is_empty()) {
            self.note(kind, super::Action::Created, &assigned.0[kind as usize].1);
            self.copy(kind, fresh.table_mut(kind), &assigned, progress).await.map_err(|error| match error {
                // The records were checked, so this is a number taken or a record deleted since they were matched.
                sqlx::Error::Database(error) if error.is_unique_violation() || error.is_foreign_key_violation() => {
                    Error::Raced
                }
                other => other.into(),
            })?;
        }
        Ok(assigned)
    }

    async fn copy(
        &mut self,
        kind: Kind,
        table: &mut dyn AnyTable,
        assigned: &Assigned,
        progress: &Progress,
    ) -> sqlx::Result<()> {
        let statement = format!("COPY {} (id, txn, {}) FROM STDIN", kind.table(), layout(kind).names);
        let txn = format!("\t{}", self.txn);
        let mut copy = self.connection().copy_in_raw(&statement).await?;
        let mut chunk = Vec::with_capacity(CHUNK_BYTES * 2);
        for (position, id) in assigned.0[kind as usize].1.iter().enumerate() {
            let (_, record) = table.record_at(position);
            record.references(|_, target, id| {
                *id = if *id < 0 { assigned.get(target, !*id).unwrap_or(*id) } else { *id }
            });
            chunk.extend_from_slice(itoa::Buffer::new().format(*id).as_bytes());
            chunk.extend_from_slice(txn.as_bytes());
            write_fields(record, &mut |cell| append_cell(&mut chunk, cell));
            chunk.push(b'\n');
            progress.advance(1);
            if chunk.len() >= CHUNK_BYTES {
                copy.send(chunk.as_slice()).await?;
                chunk.clear();
            }
        }
        copy.send(chunk).await?;
        copy.finish().await.map(drop)
    }
}

fn append_cell(row: &mut Vec<u8>, cell: Option<&str>) {
    row.push(b'\t');
    let Some(text) = cell else { return row.extend_from_slice(b"\\N") };
    for byte in text.bytes() {
        match byte {
            b'\\' => row.extend_from_slice(b"\\\\"),
            b'\t' => row.extend_from_slice(b"\\t"),
            b'\n' => row.extend_from_slice(b"\\n"),
            b'\r' => row.extend_from_slice(b"\\r"),
            _ => row.push(byte),
        }
    }
}
