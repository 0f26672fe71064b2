//! What a path leads to, and writing there without harm.

mod target;
mod transaction;

pub use target::Target;
pub(crate) use target::follow_links;
pub use transaction::{Abandoned, Access, Transaction};
pub(crate) use transaction::{check_not_a_key, create};
