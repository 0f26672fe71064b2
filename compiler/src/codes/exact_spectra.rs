//! The spectra of codes by the exact recursion.

use std::sync::Arc;

use lincirc_formats::{ErrorKind, Field, Result};
use rayon::prelude::*;

use super::{
    code::Stage,
    encoder::Encoder,
    quick_spectra::Spectra,
    spectra::{
        Spectrum,
        exact::{Counts, Recursion},
    },
};
use crate::{algebra::log, ir::Progress};

/// Here one layer takes several minutes.
const MAX_LENGTH: usize = 1 << 19;

/// Those of some codes, all computed beforehand.
pub(crate) struct ExactSpectra {
    order: f64,
    stand_ins: Vec<f64>,
    codes: Vec<Identity>,
    /// For each code, for each z.
    spectra: Vec<Arc<Spectrum>>,
}

type Identity = (usize, Option<u64>, Vec<Stage>);

fn identity(code: &Encoder<'_>) -> Identity {
    (
        code.dimension,
        code.message_bits,
        code.stages
            .iter()
            .map(|placed| placed.stage.clone())
            .collect(),
    )
}

impl ExactSpectra {
    /// # Errors
    /// If a code is too long.
    pub(crate) fn new(
        codes: &[Encoder<'_>],
        scalars: &Field,
        stand_ins: &[f64],
        progress: &Progress,
    ) -> Result<Self> {
        if let Some(code) = codes.iter().find(|code| code.length > MAX_LENGTH) {
            let cause = format!(
                "the exact recursion takes codes of up to {MAX_LENGTH} symbols, and one has {}",
                code.length
            );
            return Err(ErrorKind::Limit
                .error(cause, "use the quick bound, which is proved too")
                .concerning("exact"));
        }
        let mut distinct: Vec<&Encoder<'_>> = Vec::new();
        for code in codes {
            if distinct
                .iter()
                .all(|known| identity(known) != identity(code))
            {
                distinct.push(code);
            }
        }
        let runs: Vec<(&Encoder<'_>, f64)> = distinct
            .iter()
            .flat_map(|&code| stand_ins.iter().map(move |&z| (code, z)))
            .collect();
        let stages = runs.iter().flat_map(|(code, _)| &code.stages);
        progress.expect(
            stages
                .map(|placed| placed.map.exact_steps(placed.input))
                .sum(),
        );

        let order = log::order(scalars);
        let spectrum = |(code, z): (&Encoder<'_>, f64)| {
            let recursion = Recursion { order, z, progress };
            let mut counts = Counts::of_messages(code.dimension, z);
            for (index, placed) in code.stages.iter().enumerate() {
                counts = placed.map.exact_spectrum(counts, &code.setting, &recursion);
                // A repetition of the message relies on all messages being counted.
                let is_message = code
                    .stages
                    .get(index + 1)
                    .is_some_and(|next| next.input.is_message);
                if let Some(ln_words) = code.ln_words().filter(|_| !is_message) {
                    counts = counts.capped(ln_words);
                }
            }
            Arc::new(counts.into_spectrum(code.stages.len()))
        };
        Ok(Self {
            order,
            stand_ins: stand_ins.to_vec(),
            codes: distinct.into_iter().map(identity).collect(),
            spectra: runs.into_par_iter().map(spectrum).collect(),
        })
    }
}

impl Spectra for ExactSpectra {
    fn runs(&mut self, code: &Encoder<'_>) -> Vec<(Arc<Spectrum>, bool)> {
        let place = self
            .codes
            .iter()
            .position(|known| *known == identity(code))
            .expect("it is one of the codes");
        let spectra = self.spectra[place * self.stand_ins.len()..].iter().cloned();
        spectra
            .zip(self.stand_ins.iter().map(|&z| z == self.order - 1.0))
            .collect()
    }
}
