//! Numbers the nodes that a walk meets, from 0.

use foldhash::HashMap;

use super::{Graph, NodeIx};

/// Up to this many, a map is cheaper than clearing a table the size of the graph.
const FEW: usize = 512;

pub struct Slots {
    few: HashMap<NodeIx, u32>,
    /// Once there are more: for each node of the graph, its slot plus one.
    many: Vec<u32>,
    count: u32,
    node_count: usize,
}

impl Slots {
    pub fn new(graph: &Graph, first: NodeIx) -> Self {
        Self { few: [(first, 0)].into_iter().collect(), many: Vec::new(), count: 1, node_count: graph.node_count() }
    }

    #[inline]
    pub fn get(&self, ix: NodeIx) -> Option<usize> {
        let slot = self.many.get(ix as usize).map_or_else(|| self.few.get(&ix).copied(), |slot| slot.checked_sub(1));
        slot.map(|slot| slot as usize)
    }

    /// Gives whether it is new.
    #[inline]
    pub fn add(&mut self, ix: NodeIx) -> bool {
        let is_new = self.get(ix).is_none();
        if is_new {
            self.push(ix);
        }
        is_new
    }

    /// Gives the next slot to a node that has none.
    #[inline]
    pub fn push(&mut self, ix: NodeIx) -> usize {
        if self.few.len() == FEW {
            self.many = vec![0; self.node_count];
            self.few.drain().for_each(|(ix, slot)| self.many[ix as usize] = slot + 1);
        }
        match self.many.get_mut(ix as usize) {
            Some(slot) => *slot = self.count + 1,
            None => _ = self.few.insert(ix, self.count),
        }
        self.count += 1;
        self.count as usize - 1
    }
}
