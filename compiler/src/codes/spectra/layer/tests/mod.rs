//! A layer against the plain sum over all its cells.

use super::{Layer, walk::Walk};
use crate::{
    algebra::log,
    codes::spectra::{
        Counting, Grid, repetition,
        spectrum::{Bucket, EXACT_WEIGHTS, Piece},
    },
};

#[test]
fn leaving_cells_rough_changes_no_bit_of_a_sum() {
    fn plain_sum(walk: &Walk, densities: &[Piece], output: Bucket, end: usize) -> f64 {
        let inputs = densities
            .iter()
            .skip(EXACT_WEIGHTS)
            .map(|density| density.bucket);
        let heavy = inputs
            .take_while(|input| input.low <= 2.0 * output.high)
            .map(|input| {
                let [returns] = walk.likeliest_returns([walk.aimed_input(input, output)], output);
                walk.cell(input, output, returns)
            });
        let cells = walk.light_cells(output).chain(heavy).zip(densities);
        let terms = cells.map(|(cell, density)| density.peak(cell.ln_x) + cell.at_ends[end]);
        log::sum(&terms.collect::<Vec<_>>())
    }

    let cases = [
        (2.0, 1.0, 20),
        (2.0, 1.0, 400),
        (2.0, 1.0, 3000),
        (3.0, 2.0, 900),
        (256.0, 16.0, 70_000),
        (1e70, 2000.0, 1 << 31),
        (2.0, 1.0, 1 << 31),
    ];
    for ((order, z, length), is_sharp) in cases
        .into_iter()
        .flat_map(|case| [(case, false), (case, true)])
    {
        let grid = if length == 400 {
            Grid::Weights
        } else {
            Grid::Buckets
        };
        let mut layer = Layer::new(length, order, z, is_sharp);
        let mut spectrum =
            repetition::of_messages(length / 4, length, &Counting::new(order, z, grid));
        for _ in 0..3 {
            let densities = spectrum.densities();
            spectrum = layer.apply(&spectrum);
            for piece in &spectrum.pieces {
                let margin = log::rounding_margin(length as f64);
                let plain = [0, 1]
                    .map(|end| plain_sum(&layer.walk, &densities, piece.bucket, end) + margin);
                assert_eq!(
                    piece.ends.map(f64::to_bits),
                    plain.map(f64::to_bits),
                    "{order}, {length}, {piece:?}"
                );
            }
        }
    }
}
