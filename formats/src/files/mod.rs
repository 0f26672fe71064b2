//! What a path leads to, and writing there without harm.

mod private;
mod target;
mod transaction;

pub use private::{create_private_folder, write_private_copy};
pub use target::Target;
pub(crate) use target::follow_links;
pub use transaction::{Abandoned, Access, Sink, Transaction};
pub(crate) use transaction::{Replaces, check_not_a_key, create};
