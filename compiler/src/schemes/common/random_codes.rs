//! What fully random codes would need. A search starts there, and no claim rests on it.

use lincirc_formats::Field;

use super::task::Task;
use crate::{
    algebra::log::{self, exp, expm1, ln, ln_1p},
    codes::effective_order,
};

/// A double holds e^−600 with room to spare.
const MAX_LN_ALPHABET: f64 = 600.0;

/// The length at which no `words` words of the first code, and one of the second, lack a block in which all are nonzero.
pub(crate) fn meeting_length(task: &Task, scalars: &Field, block: usize, words: usize) -> f64 {
    let ln_q = ln(log::order(scalars));
    let ln_alphabet = block as f64 * ln_q;
    let block_is_zero = exp(-ln_alphabet.min(MAX_LN_ALPHABET));
    let some_is_zero = -expm1((words + 1) as f64 * ln_1p(-block_is_zero));
    let ln_miss = ln(some_is_zero) - (ln_alphabet - MAX_LN_ALPHABET).max(0.0);
    block as f64 * (words as f64 * task.inputs as f64 + task.outputs as f64) * ln_q / -ln_miss
}

/// The rate at which words have at most a share `zeros` of zero blocks: the Gilbert–Varshamov bound.
pub(crate) fn rate(zeros: f64, block: usize, scalars: &Field) -> f64 {
    let ln_alphabet = block as f64 * ln(effective_order(log::order(scalars)));
    if ln(zeros) <= -ln_alphabet {
        return 0.0;
    }
    let entropy = -zeros * ln(zeros) - (1.0 - zeros) * ln_1p(-zeros);
    zeros - (entropy + (1.0 - zeros) * ln_1p(-exp(-ln_alphabet))) / ln_alphabet
}
