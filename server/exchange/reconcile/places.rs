//! Placements that agree within the tolerance are one place.

use std::collections::BTreeMap;

use crate::model::Placement;

/// In millimetres. Wide enough that placements which are near each other lie in one cell or in neighbours.
const CELL: f64 = 0.01;

#[derive(Default)]
pub struct Places {
    cells: BTreeMap<i64, Vec<(Placement, usize)>>,
    count: usize,
}

impl Places {
    /// The same number for all that are near the first of them. The origin, and no placement, have none.
    pub fn number_of(&mut self, placement: Option<&Placement>) -> Option<usize> {
        let placement = placement.filter(|placement| !placement.is_near(&Placement::IDENTITY))?;
        // Along a line on which those of a regular pattern do not fall together.
        let askew = |[x, y, z]: [f64; 3]| 0.48 * x + 0.613 * y + 0.627 * z;
        let turn = askew(placement.axis) + 0.7 * askew(placement.ref_direction);
        let cell = ((askew(placement.location) + 100.0 * turn) / CELL).floor() as i64;
        let mut neighbours = self.cells.range(cell - 1..=cell + 1).flat_map(|(_, known)| known);
        let known = neighbours.find(|(other, _)| other.is_near(placement)).map(|(_, number)| *number);
        known.or_else(|| {
            self.count += 1;
            self.cells.entry(cell).or_default().push((*placement, self.count));
            Some(self.count)
        })
    }
}
