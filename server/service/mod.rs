//! The use cases. Each can be called from a route, a batch, the command line or another use case.

pub mod asking;
pub mod attaching;
pub mod change_orders;
pub mod comparing;
pub mod configuring;
pub mod demo;
pub mod etag;
pub mod exporting;
pub mod feed;
pub mod importing;
pub mod lineage;
pub mod ordering;
pub mod part;
pub mod problem;
pub mod records;
pub mod releasing;
pub mod replacing;
pub mod undoing;
pub mod writing;
