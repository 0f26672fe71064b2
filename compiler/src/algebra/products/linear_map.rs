//! Circuits for the matrices inside a product, and their sizes before they are built.

use lincirc_formats::{Field, Port, Vector};

use super::product::MapShape;
use crate::{
    algebra::linear,
    algebra::log,
    ir::levels,
    ir::{Builder, Graph},
};

/// Over F_2, sums are shared greedily in a matrix of up to this many entries…
const MAX_SHARED_ENTRIES: usize = 1 << 17;
/// …which takes about this share of the gates of the four Russians.
const SHARED_OVER_WINDOWS: f64 = 0.8;

impl MapShape {
    pub(super) fn of(graph: &Graph) -> Self {
        let (size, depth) = graph.to_tape().measure();
        Self {
            size,
            depth,
            width: graph.output_wires().len() as u64,
        }
    }

    /// Of [`circuit`] on a random matrix.
    pub(super) fn of_matrix(field: &Field, rows: usize, columns: usize) -> Self {
        let gates = if field.is_boolean() {
            let (_, by_windows) = linear::best_window(rows, columns);
            by_windows as f64
                * if rows * columns <= MAX_SHARED_ENTRIES {
                    SHARED_OVER_WINDOWS
                } else {
                    1.0
                }
        } else {
            // An addition for each entry that is not zero, and at most one scaling for each value in a row.
            let q = log::order(field);
            rows as f64 * (columns as f64 * (1.0 - 1.0 / q) + (columns as f64).min(q - 2.0))
        };
        Self::linear(gates as usize, levels(columns) + 3, rows)
    }
}

/// `y = Mx`, for the matrix with these rows.
pub(super) fn circuit(field: &Field, rows: &[Vector]) -> Graph {
    let columns = rows[0].len();
    let mut b = Builder::new(field, vec![Port::new("x", columns)]).tracking_depth();
    let x = b.input(0);
    let is_large = field.is_boolean() && rows.len() * columns > MAX_SHARED_ENTRIES;
    let y = if is_large {
        linear::four_russians(&mut b, rows, &x)
    } else {
        linear::multiply(&mut b, rows, &x)
    };
    b.finish([("y", y)])
}
