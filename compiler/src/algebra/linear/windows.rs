//! The method of the four Russians, for matrices over F_2 that are too large to search.

use lincirc_formats::Vector;

use crate::{Builder, Signal};

/// The inputs in one window, and the gates that it then takes on a random matrix.
pub(crate) fn best_window(rows: usize, columns: usize) -> (usize, usize) {
    let gates = |window: usize| {
        let table = (1 << window) - window - 1;
        (columns.div_ceil(window) * (table + rows - (rows >> window))).saturating_sub(rows)
    };
    (1..=12)
        .map(|window| (window, gates(window)))
        .min_by_key(|&(_, gates)| gates)
        .expect("there is a window")
}

/// A matrix over F_2 in about n²/log n gates: the sums within each short window of inputs are built once.
pub(crate) fn four_russians(b: &mut Builder, rows: &[Vector], x: &[Signal]) -> Vec<Signal> {
    let (window, _) = best_window(rows.len(), x.len());
    let mut table = |inputs: &[Signal]| {
        inputs.iter().fold(vec![Signal::ZERO], |mut sums, &input| {
            sums.extend(sums.clone().into_iter().map(|sum| b.add(sum, input)));
            sums
        })
    };
    let tables: Vec<Vec<Signal>> = x.chunks(window).map(&mut table).collect();
    let entry = |row: &Vector, index: usize| {
        tables[index][row.word_from(index * window) as usize % tables[index].len()]
    };
    rows.iter()
        .map(|row| b.sum((0..tables.len()).map(|index| entry(row, index))))
        .collect()
}
