//! Change orders: the impact of one, and its way from open to applied.

mod impact;
mod steps;

pub use self::impact::{OrderImpact, assess};
pub use self::steps::{AppliedOrder, Apply, Approve, Cancel, Reject, ShownOrder};
