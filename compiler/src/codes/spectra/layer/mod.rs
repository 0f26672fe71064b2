//! What one layer (permute, scale, accumulate) does to a spectrum (accumulate-code.md, "One layer").

mod column;
#[cfg(test)]
mod tests;
mod walk;

use rayon::prelude::*;

use super::spectrum::{ByField, Piece, Spectrum};
use crate::algebra::log;
use column::{Column, Scratch};
use walk::Walk;

/// Fewer are not worth handing to another thread.
const COLUMNS_PER_TASK: usize = 48;

pub(super) struct Layer {
    walk: Walk,
    /// For each bucket of output weights, once it has been needed.
    columns: Vec<Option<Column>>,
}

impl Layer {
    /// For scalars from a field of `order` elements, and any `z` from 1 to `order − 1`.
    pub(super) fn new(length: usize, order: f64, z: f64, is_sharp: bool) -> Self {
        Self {
            walk: Walk::new(length, order, z, is_sharp),
            columns: Vec::new(),
        }
    }

    /// `N'_h = Σ_w N_w · T(w, h) / C(m, w)`. A sum of exponentials of lines is log-convex, so its ends bound it (fact 1).
    pub(super) fn apply(&mut self, spectrum: &Spectrum) -> Spectrum {
        lincirc_runtime::stop_if_cancelled();
        let densities = spectrum.densities();
        if !densities
            .iter()
            .flat_map(|density| density.ends)
            .all(|end| end < f64::INFINITY)
        {
            let unbounded = |piece: &Piece| Piece {
                ends: [f64::INFINITY; 2],
                ..*piece
            };
            return Spectrum::new(spectrum.length, densities.iter().map(unbounded).collect());
        }
        let inputs = ByField::new(&densities);
        let margin = log::rounding_margin(spectrum.length);
        let walk = &self.walk;
        let output = |scratch: &mut Scratch, (piece, column): (&Piece, &mut Option<Column>)| {
            let bucket = piece.bucket;
            let column =
                column.get_or_insert_with(|| Column::new(walk, &inputs, densities.len(), bucket));
            let mut at = |end: usize| column.sum(walk, &inputs, end, scratch) + margin;
            let low = at(0);
            let high = if bucket.span() == 0.0 { low } else { at(1) };
            Piece {
                bucket,
                ends: [low, high],
            }
        };
        self.columns.resize_with(densities.len(), || None);
        let columns = densities
            .par_iter()
            .zip(&mut self.columns)
            .with_min_len(COLUMNS_PER_TASK);
        Spectrum::new(
            spectrum.length,
            columns.map_init(Scratch::default, output).collect(),
        )
    }
}
