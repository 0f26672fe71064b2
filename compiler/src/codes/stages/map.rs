//! What each stage has to provide.

use lincirc_formats::{Field, Port};
use lincirc_runtime::Randomness;

use crate::{
    codes::spectra::{
        Counting, Spectrum,
        exact::{Counts, Recursion},
    },
    codes::steps::ArrayMap,
    ir::{Builder, Signal},
    request::Objective,
};

/// What all stages of one code share.
#[derive(Clone)]
pub(crate) struct Setting {
    pub(crate) scalars: Field,
    pub(crate) objective: Objective,
}

/// What is known of a codeword between two stages. Their bounds on the spectrum rest on it.
#[derive(Clone, Copy)]
pub(crate) struct Word {
    pub(crate) length: usize,
    /// Whether every vector of this length is a word, as it is of the message.
    pub(crate) is_message: bool,
    /// Whether its support is uniform among those of its size.
    pub(crate) is_permuted: bool,
    /// Whether its nonzero symbols are uniform and independent.
    pub(crate) is_scaled: bool,
}

impl Word {
    /// A word of which nothing is known but its length.
    pub(crate) fn plain(length: usize) -> Self {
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
pub(crate) struct StageSize {
    pub(crate) gates: u64,
    /// Random scalars, each of which is a gate unless it is 1 or −1.
    pub(crate) scalars: u64,
    pub(crate) depth: u64,
}

/// For a stage that draws nothing, and encodes each `dimension` symbols on their own.
pub(super) fn blockwise(
    stage: &dyn StageMap,
    [dimension, length]: [usize; 2],
    field: &Field,
    setting: &Setting,
    structure: &mut Randomness,
) -> ArrayMap {
    let circuit = |(width, count)| {
        let mut b = Builder::new(field, vec![Port::new("x", width)]);
        let x = b.input(0);
        let y = stage.build(&mut b, x, setting, structure);
        (b.finish([("y", y)]), count)
    };
    let runs = [(dimension, length / dimension), (length % dimension, 1)].into_iter();
    ArrayMap::Blocks(
        runs.filter(|&(width, count)| width * count > 0)
            .map(circuit)
            .collect(),
    )
}

/// An injective linear map. `input` is always a word that [`output`](Self::output) has accepted.
pub(crate) trait StageMap: Send + Sync {
    /// The word that it makes, or why its bound on the spectrum does not hold for this input.
    fn output(&self, input: Word, setting: &Setting) -> Result<Word, &'static str>;

    /// Its gates. It draws from `structure` in the same order for ever.
    fn build(
        &self,
        b: &mut Builder,
        word: Vec<Signal>,
        setting: &Setting,
        structure: &mut Randomness,
    ) -> Vec<Signal>;

    /// The same map on arrays of `length` symbols over `field`, from the same draws.
    fn on_arrays(
        &self,
        length: usize,
        field: &Field,
        setting: &Setting,
        structure: &mut Randomness,
    ) -> ArrayMap;

    fn size(&self, _input: Word, _setting: &Setting) -> StageSize {
        StageSize::default()
    }

    /// The mean number of its gates that reach none of `samples` uniform positions of its output.
    fn unread_gates(&self, _input: Word, _setting: &Setting, _samples: u64) -> u64 {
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

    /// The same by the exact recursion.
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
