//! The tiles of a Toeplitz matrix, their gates and their size.

use lincirc_formats::Port;

use super::TiledToeplitz;
use crate::{algebra::SharedProduct, ir::Tape, passes::transpose_to_tape, schemes::prelude::*};

/// A grid of equal tiles. Each pair is for rows and for columns.
struct Tiles {
    sides: [usize; 2],
    counts: [usize; 2],
    corner: [usize; 2],
}

/// Cuts a k by r matrix into the largest squares, as Euclid's algorithm does.
fn squares([k, r]: [usize; 2]) -> Vec<Tiles> {
    let mut corner = [0, 0];
    let mut all = Vec::new();
    while corner[0] < k && corner[1] < r {
        let left = [k - corner[0], r - corner[1]];
        let side = left[0].min(left[1]);
        let counts = left.map(|length| length / side);
        all.push(Tiles {
            sides: [side; 2],
            counts,
            corner,
        });
        let longer = usize::from(left[1] >= left[0]);
        corner[longer] += counts[longer] * side;
    }
    all
}

fn grid([k, r]: [usize; 2], side: usize) -> Vec<Tiles> {
    // The side, the count and the start of the whole tiles, and of what is left.
    let runs = |length: usize| {
        [
            (side, length / side, 0),
            (length % side, 1, length - length % side),
        ]
        .into_iter()
        .filter(|run| run.0 * run.1 > 0)
    };
    let crossed = runs(k).flat_map(|rows| runs(r).map(move |columns| (rows, columns)));
    crossed
        .map(|(rows, columns)| Tiles {
            sides: [rows.0, columns.0],
            counts: [rows.1, columns.1],
            corner: [rows.2, columns.2],
        })
        .collect()
}

impl TiledToeplitz {
    /// The tiles of a k by r matrix, with the product that each takes.
    fn tiles(
        &self,
        task: &Task,
        shape: [usize; 2],
    ) -> impl Iterator<Item = (SharedProduct, Tiles)> {
        let multiplier = task.multiplier(self.recipe);
        let tiles = self
            .side
            .map_or_else(|| squares(shape), |side| grid(shape, side));
        tiles
            .into_iter()
            .map(move |tiles| (multiplier.rectangle(tiles.sides), tiles))
    }

    /// `y_j = Σ_i x_i · key_(i+j)`.
    pub(crate) fn hankel(
        &self,
        b: &mut Builder,
        task: &Task,
        x: &[Signal],
        key: &[Signal],
    ) -> Vec<Signal> {
        let r = key.len() + 1 - x.len();
        let mut terms = vec![Vec::new(); r];
        for (
            product,
            Tiles {
                sides,
                counts,
                corner,
            },
        ) in self.tiles(task, [x.len(), r])
        {
            let [rows, columns] = sides;
            let tile = tile(task, &product, sides);
            for index in 0..counts[0] * counts[1] {
                let row = corner[0] + index % counts[0] * rows;
                let column = corner[1] + index / counts[0] * columns;
                let inputs = [
                    &x[row..row + rows],
                    &key[row + column..][..rows + columns - 1],
                ]
                .concat();
                for (terms, output) in terms[column..].iter_mut().zip(b.call_tape(&tile, &inputs)) {
                    terms.push(output);
                }
            }
        }
        terms.into_iter().map(|terms| b.sum(terms)).collect()
    }

    /// In a tile the input takes the forms, the key the transposed recombination, and the output the transposed forms.
    pub(crate) fn measures(&self, task: &Task, [k, r]: [usize; 2], folds_key: bool) -> Measures {
        let mut size = Size::default();
        let mut depth = 0;
        let mut rows_of_tiles = 0;
        for (product, tiles) in self.tiles(task, [k, r]) {
            let product = product.shape();
            let [rows, columns] = tiles.sides;
            let each = if folds_key {
                let without_key = product.forms.size * 2 + product.multiply.size;
                folded_if(
                    true,
                    task,
                    without_key.transposed(columns, product.multiply.width),
                )
            } else {
                product.size().transposed(columns, rows + columns - 1)
            };
            size = size + (each + Size::linear(columns)) * tiles.counts[0] * tiles.counts[1];
            depth = depth.max(product.depth() + 1);
            rows_of_tiles += tiles.counts[0];
        }
        Measures {
            size: size.without(r),
            depth: depth + levels(rows_of_tiles),
        }
    }

    /// Its gates.
    pub(super) fn largest_tile(&self, task: &Task) -> u64 {
        let tiles = self.tiles(task, [task.inputs, task.outputs]);
        tiles
            .map(|(product, _)| product.shape().size().gates)
            .max()
            .unwrap_or(0)
    }
}

/// The transpose of `z ↦ x·z`.
fn tile(task: &Task, product: &SharedProduct, [rows, columns]: [usize; 2]) -> Tape {
    let mut b = Builder::new(
        &task.field,
        vec![Port::new("x", rows), Port::new("z", columns)],
    );
    let [x, z] = [0, 1].map(|port| Signal::padded(&b.input(port), rows.max(columns)));
    let mut y = product.product(&mut b, &x, &z);
    y.truncate(rows + columns - 1);
    transpose_to_tape(&b.finish([("y", y)]), "z", false)
        .expect("a product is linear in each factor")
}
