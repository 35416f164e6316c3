//! A depth-first walk over a directed graph, without recursion: its order, and the edges that close cycles.

use super::violation::MAX_LISTED;

pub struct Digraph {
    /// Edges as (from, to), by the caller's numbering.
    edges: Vec<(u32, u32)>,
    /// The edges of node n are `outgoing[starts[n]..starts[n + 1]]`, in the caller's order.
    starts: Vec<u32>,
    outgoing: Vec<u32>,
}

pub struct Walk {
    /// Every node after all that it leads to, but for cycles.
    pub bottom_up: Vec<usize>,
    /// Without these edges there is no cycle. The first [`MAX_LISTED`] come with the edges of theirs.
    pub cycles: Vec<(usize, Vec<usize>)>,
}

#[derive(Clone, Copy)]
enum Mark {
    Unseen,
    OnStack(u32),
    Done,
}

impl Digraph {
    pub fn new(node_count: usize, edges: impl Iterator<Item = (usize, usize)>) -> Self {
        let edges: Vec<(u32, u32)> = edges.map(|(from, to)| (from as u32, to as u32)).collect();
        let mut starts = vec![0; node_count + 1];
        for (from, _) in &edges {
            starts[*from as usize] += 1;
        }
        for node in 1..=node_count {
            starts[node] += starts[node - 1];
        }
        let mut outgoing = vec![0; edges.len()];
        for (edge, (from, _)) in edges.iter().enumerate().rev() {
            starts[*from as usize] -= 1;
            outgoing[starts[*from as usize] as usize] = edge as u32;
        }
        Self { edges, starts, outgoing }
    }

    /// The edges that leave `node`, each with the node that it leads to.
    pub fn edges_of(&self, node: usize) -> impl Iterator<Item = (usize, usize)> {
        let range = self.starts[node] as usize..self.starts[node + 1] as usize;
        self.outgoing[range].iter().map(|edge| (*edge as usize, self.edges[*edge as usize].1 as usize))
    }

    pub fn walk(&self) -> Walk {
        let node_count = self.starts.len() - 1;
        let mut walk = Walk { bottom_up: Vec::with_capacity(node_count), cycles: Vec::new() };
        let mut marks = vec![Mark::Unseen; node_count];
        let mut has_parent = vec![false; node_count];
        self.edges.iter().for_each(|(_, to)| has_parent[*to as usize] = true);
        // From the roots first, so that the edge blamed for a cycle is the one that leads back up.
        for start in (0..node_count).filter(|node| !has_parent[*node]).chain(0..node_count) {
            if !matches!(marks[start], Mark::Unseen) {
                continue;
            }
            marks[start] = Mark::OnStack(0);
            let mut stack = vec![(start, self.edges_of(start))];
            let mut taken: Vec<usize> = Vec::new();
            while let Some((node, edges)) = stack.last_mut() {
                let Some((edge, next)) = edges.next() else {
                    marks[*node] = Mark::Done;
                    walk.bottom_up.push(*node);
                    stack.pop();
                    taken.pop();
                    continue;
                };
                match marks[next] {
                    Mark::Unseen => {
                        marks[next] = Mark::OnStack(stack.len() as u32);
                        stack.push((next, self.edges_of(next)));
                        taken.push(edge);
                    }
                    Mark::OnStack(depth) if walk.cycles.len() < MAX_LISTED => {
                        walk.cycles.push((edge, [&taken[depth as usize..], &[edge]].concat()));
                    }
                    Mark::OnStack(_) => walk.cycles.push((edge, Vec::new())),
                    Mark::Done => {}
                }
            }
        }
        walk
    }
}
