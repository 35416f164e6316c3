//! A walk over a large graph waits for memory most of its time. A processor waits for many places at once, but only if
//! a short loop asks for them. So a walk first touches what its next nodes need, and then finds that in the cache.

use std::hint::black_box;

use super::Node;

/// So many are touched at a time.
pub const FETCHED_AHEAD: usize = 64;

/// What is needed of the nodes, beside their own fields.
#[derive(Clone, Copy)]
pub enum Fetch {
    Fields,
    Edges,
    Properties,
    /// What a line of an answer shows.
    Texts,
    Offers,
}

pub fn fetch<'g>(what: Fetch, nodes: impl Iterator<Item = &'g Node> + Clone) {
    let own = |node: &Node| {
        let lengths = [node.number.len(), node.name.len(), node.view.len(), node.edges.len(), node.properties.len()];
        lengths.into_iter().fold((node.id ^ node.product_id) as usize ^ node.state as usize, |sum, length| sum ^ length)
    };
    black_box(nodes.clone().fold(0, |sum, node| sum ^ own(node)));
    let first_byte = |text: &str| text.bytes().next().map_or(0, usize::from);
    let touch = |sum: usize, node: &Node| match what {
        Fetch::Fields => sum,
        Fetch::Edges => node.edges.iter().take(64).step_by(2).fold(sum, |sum, edge| sum ^ edge.child as usize),
        Fetch::Properties => node.properties.iter().take(16).fold(sum, |sum, (name, _)| sum ^ name.len()),
        Fetch::Texts => sum ^ first_byte(&node.number) ^ first_byte(&node.name),
        Fetch::Offers => sum ^ node.offers().first().map_or(0, |(id, offer)| *id as usize ^ offer.prices.len()),
    };
    black_box(nodes.fold(0, touch));
}

/// For a loop over `items` that is at `position`: fetches now and then, for those that come next.
#[inline]
pub fn fetch_ahead<'i, 'g, T>(
    what: Fetch,
    items: &'i [T],
    position: usize,
    node: impl Fn(&'i T) -> Option<&'g Node> + Clone,
) {
    if position.is_multiple_of(FETCHED_AHEAD) && items.len() > FETCHED_AHEAD {
        fetch(what, items[position..].iter().take(FETCHED_AHEAD).filter_map(node));
    }
}
