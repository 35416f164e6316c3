//! The stored records that those of a file may turn out to be.

use crate::model::{Kind, PackedTable, RecordSet, Records, Rows, Usage};

pub struct Counterparts {
    /// At first without usages.
    pub records: Records,
    /// The others. Where a file comes again, most are never unpacked.
    pub usages: PackedTable<Usage>,
}

impl Default for Counterparts {
    fn default() -> Self {
        Self { records: Records::default(), usages: PackedTable::new(Kind::Usage) }
    }
}

impl Counterparts {
    pub fn unpack(self) -> Self {
        let Self { mut records, usages } = self;
        usages.iter().for_each(|(id, usage)| records.usages.push(id, usage));
        Self { records, ..Self::default() }
    }
}

impl RecordSet for Counterparts {
    fn unpacked(&self) -> &Records {
        &self.records
    }

    fn unpacked_mut(&mut self) -> &mut Records {
        &mut self.records
    }

    fn packed(&self, kind: Kind) -> Option<&Rows> {
        (kind == Kind::Usage).then_some(&self.usages)
    }

    fn packed_mut(&mut self, kind: Kind) -> Option<&mut Rows> {
        (kind == Kind::Usage).then_some(&mut self.usages)
    }
}
