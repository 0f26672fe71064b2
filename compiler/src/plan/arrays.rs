//! A plan's linear map under one key, as steps on arrays.

use lincirc_formats::{ErrorKind, Result, Vector, limits};
use lincirc_runtime::Seed;

use super::{BuildOptions, KeySource, Plan};
use crate::codes::steps::{ArrayMap, Step};

/// A position of a word must leave a bit for a flag.
const MAX_SYMBOLS: usize = (1 << 31) - 2;
/// While the steps are fused, for each symbol of the longest.
const FUSING_BYTES: u64 = 12;

impl Plan {
    /// Whether its map runs on arrays, with no gates built.
    #[doc(hidden)]
    pub fn runs_on_arrays(&self) -> bool {
        self.scheme.selected_symbols().is_some()
    }

    /// k and r. For a base code the second is the length of a word.
    pub(crate) fn map_widths(&self) -> [usize; 2] {
        let outputs = if self.task.is_base_code {
            self.output_width()
        } else {
            self.task.outputs
        };
        [self.task.inputs, outputs]
    }

    /// The key of its linear map, and the offset of a hash.
    pub(crate) fn linear_key(&self, options: &BuildOptions) -> Result<[Vector; 2]> {
        if self.task.linear_rank().is_none() {
            let cause = format!("a {}-wise hash is not linear in its input", self.task.t);
            return Err(ErrorKind::Unsupported.error(cause, "build its circuit, and evaluate that"));
        }
        let key = match self.fixed_key(options)? {
            Some(key) => key,
            None if self.key_width() == 0 => Vector::zeros(self.field(), 0),
            None => {
                return Err(ErrorKind::Parameter.error(
                    "an encoder needs its key",
                    "give one, or take it from the seed",
                ));
            }
        };
        let offset = self.task.offset_width();
        Ok([
            key.slice(0, key.len() - offset),
            key.slice(key.len() - offset, offset),
        ])
    }

    /// A construction that has no steps of its own is one block, which holds all its gates.
    ///
    /// Each factor will be stored in `scalar_bytes`.
    pub(crate) fn steps(&self, seed: Seed, key: &Vector, scalar_bytes: usize) -> Result<Vec<Step>> {
        lincirc_runtime::require_threads()?;
        let Some(selected) = self.scheme.selected_symbols() else {
            self.check_fits_as_graphs(2)?;
            let offset = Vector::zeros(self.field(), self.task.offset_width());
            let key = KeySource::Chosen(Vector::concat(self.field(), [key, &offset]));
            let graph = self.map(&BuildOptions::default().seed(seed).key(key))?;
            return Ok(vec![ArrayMap::Blocks(vec![(graph, 1)]).into()]);
        };
        let codes = self.scheme.encoders(&self.task);
        let longest = codes
            .iter()
            .map(|code| code.length as u64)
            .fold(selected, u64::max);
        limits::check("symbols in a word", longest, MAX_SYMBOLS)?;
        let symbols: u64 = codes.iter().map(|code| code.symbols()).sum();
        let factors = codes.iter().map(|code| code.scalings()).sum::<u64>() + key.len() as u64;
        let factor_bytes = match self.field().is_boolean() {
            true => 0,
            false => 8 * self.field().bits().div_ceil(64) + scalar_bytes,
        };
        let bytes =
            4 * (symbols + selected) + factors * factor_bytes as u64 + FUSING_BYTES * longest;
        limits::check_memory("this encoder", bytes)?;
        Ok(self.scheme.steps(&self.task, seed, key.clone()))
    }
}
