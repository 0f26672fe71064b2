//! What each kind of stage has to provide.

use lincirc_formats::Field;
use lincirc_runtime::Randomness;

use crate::{
    bounds::{
        Counting, Spectrum,
        exact::{Counts, Recursion},
    },
    graph::{Builder, Signal},
    request::Objective,
};

/// What all stages of one code share.
#[derive(Clone)]
pub(super) struct Setting {
    pub(super) scalars: Field,
    pub(super) objective: Objective,
}

/// What is known of a codeword between two stages. The steps of the spectrum rest on it.
#[derive(Clone, Copy)]
pub(super) struct Word {
    pub(super) length: usize,
    /// Whether every vector of this length is a word, as it is of the message.
    pub(super) is_message: bool,
    /// Whether its support is uniform among those of its size.
    pub(super) is_permuted: bool,
    /// Whether its nonzero symbols are uniform and independent.
    pub(super) is_scaled: bool,
}

impl Word {
    /// A word of which nothing is known but its length.
    pub(super) fn plain(length: usize) -> Self {
        Self {
            length,
            is_message: false,
            is_permuted: false,
            is_scaled: false,
        }
    }
}

/// The size of a stage.
#[derive(Clone, Copy, Default)]
pub(super) struct StageSize {
    pub(super) gates: usize,
    /// Random scalars, each of which is a gate unless it is 1 or −1.
    pub(super) scalars: usize,
    pub(super) depth: usize,
}

/// An injective linear map. `input` is always a word that [`output`](Self::output) has accepted.
pub(super) trait Kind: Send + Sync {
    /// The word that it makes, or why its step of the spectrum does not hold for this input.
    fn output(&self, input: Word, setting: &Setting) -> Result<Word, &'static str>;

    /// Its gates. It draws from `structure` in the same order for ever.
    fn build(
        &self,
        b: &mut Builder,
        word: Vec<Signal>,
        setting: &Setting,
        structure: &mut Randomness,
    ) -> Vec<Signal>;

    fn size(&self, _input: Word, _setting: &Setting) -> StageSize {
        StageSize::default()
    }

    /// The mean number of its gates that reach none of `samples` uniform positions of its output.
    fn unread_gates(&self, _input: Word, _setting: &Setting, _samples: usize) -> usize {
        0
    }

    /// A bound on the spectrum after it. `None` if it changes no weight.
    fn spectrum(
        &self,
        _before: &Spectrum,
        _input: Word,
        _setting: &Setting,
        _counting: &mut Counting,
    ) -> Option<Spectrum> {
        None
    }

    /// The same step by the exact recursion.
    fn exact_spectrum(
        &self,
        before: Counts,
        _setting: &Setting,
        _recursion: &Recursion<'_>,
    ) -> Counts {
        before
    }

    /// The steps of progress that the exact recursion reports.
    fn exact_steps(&self, _input: Word) -> u64 {
        0
    }
}
