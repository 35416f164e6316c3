//! Loads many new records at once, by COPY.

use super::columns::{layout, write_fields};
use super::{Error, Progress, Result, Write};
use crate::exchange::{Additions, StandIns, Target};
use crate::model::{AnyTable, Id, Kind, position_among};

const CHUNK_BYTES: usize = 256 << 10;

/// The stored ids that the local ids of [`Additions`] have turned into.
pub struct Assigned {
    /// By kind: the local ids of the new records, ascending, and the ids that they were given.
    new: Vec<(Vec<Id>, Vec<Id>)>,
    stand_ins: StandIns,
}

impl Assigned {
    pub fn stored_id(&self, kind: Kind, local_id: Id) -> Id {
        let (local, given) = &self.new[kind as usize];
        match self.stand_ins.target(kind, local_id) {
            Target::Stored(id) => id,
            Target::New(id) => given[position_among(local, id).expect("a local id is a stand-in or a new record's")],
        }
    }

    pub fn new_ids(&self, kind: Kind) -> &[Id] {
        &self.new[kind as usize].1
    }
}

impl Write {
    /// The new records must have no cycle among themselves.
    pub(super) async fn create_all(&mut self, additions: Additions, progress: &Progress) -> Result<Assigned> {
        let Additions { mut records, stand_ins, .. } = additions;
        let mut assigned = Assigned { new: Vec::new(), stand_ins };
        for &kind in Kind::ALL {
            let local = records.table(kind).ids();
            let given = if local.is_empty() { Vec::new() } else { self.new_ids(kind, local.len()).await? };
            assigned.new.push((local, given));
            records.table_mut(kind).for_each(|_, record| {
                record.references(|field, target, id| {
                    if let Some(stored_id) = assigned.stand_ins.get(target, *id) {
                        self.note_reference(kind, field, stored_id);
                    }
                });
            });
        }
        progress.start("storing", assigned.new.iter().map(|(ids, _)| ids.len() as u64).sum());
        for &kind in Kind::ALL.iter().filter(|kind| !assigned.new_ids(**kind).is_empty()) {
            self.note(kind, super::Action::Created, assigned.new_ids(kind));
            self.copy(kind, records.table_mut(kind), &assigned, progress).await.map_err(|error| match error {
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
        for (position, id) in assigned.new_ids(kind).iter().enumerate() {
            let (_, record) = table.record_at(position);
            record.references(|_, target, id| *id = assigned.stored_id(target, *id));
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
    if !text.bytes().any(|byte| byte == b'\\' || byte < b' ') {
        return row.extend_from_slice(text.as_bytes());
    }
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
