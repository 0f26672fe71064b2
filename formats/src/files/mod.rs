//! What a path leads to, and writing there without harm.

mod irreplaceable;
mod private;
mod target;
mod transaction;

pub(crate) use irreplaceable::{check_replaceable, irreplaceable};
pub use private::{create_private_folder, write_private_copy};
pub use target::Target;
pub(crate) use target::follow_links;
pub(crate) use transaction::create;
pub use transaction::{Abandoned, Access, Replaces, Sink, Transaction};
