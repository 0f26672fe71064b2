//! What the constructions share.

mod arithmetic;
mod block_distances;
mod blocks;
mod bound;
mod code_search;
pub(crate) mod folding;
mod moves;
pub(super) mod prelude;
mod premises;
mod price;
pub(crate) mod random_codes;
mod scheme;
mod search;
mod shortlist;
mod task;
mod two_codes;

pub(crate) use self::{
    arithmetic::*, block_distances::*, blocks::*, bound::*, code_search::*, moves::*, premises::*,
    price::*, scheme::*, search::*, shortlist::*, task::*, two_codes::*,
};
