//! A Toeplitz matrix in tiles, each the transpose of a product of polynomials.

use lincirc_formats::Port;

use crate::{
    Builder, Signal,
    algebra::{Multiplier, Shape},
    graph::Tape,
    passes::transpose_to_tape,
};

pub(crate) struct Toeplitz {
    pub(crate) multiplier: Multiplier,
    /// The longest side of a tile. With none, the tiles are the largest squares.
    pub(crate) side: Option<usize>,
}

/// A grid of equal tiles. Each pair is for rows and for columns.
pub(crate) struct Tiles {
    pub(crate) sides: [usize; 2],
    pub(crate) counts: [usize; 2],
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

impl Toeplitz {
    /// The tiles of a k by r matrix, with the product that each takes.
    pub(crate) fn tiles(&self, shape: [usize; 2]) -> Vec<(Tiles, Shape)> {
        let tiles = self
            .side
            .map_or_else(|| squares(shape), |side| grid(shape, side));
        let with_product = |tiles: Tiles| {
            let product = self.multiplier.rectangle(tiles.sides).shape();
            (tiles, product)
        };
        tiles.into_iter().map(with_product).collect()
    }

    /// `y_j = Σ_i x_i · key_(j−i+k−1)`.
    pub(crate) fn build(&self, b: &mut Builder, x: &[Signal], key: &[Signal]) -> Vec<Signal> {
        self.hankel(b, &x.iter().rev().copied().collect::<Vec<_>>(), key)
    }

    /// `y_j = Σ_i x_i · key_(i+j)`.
    pub(crate) fn hankel(&self, b: &mut Builder, x: &[Signal], key: &[Signal]) -> Vec<Signal> {
        let r = key.len() + 1 - x.len();
        let mut terms = vec![Vec::new(); r];
        for (
            Tiles {
                sides: [rows, columns],
                counts,
                corner,
            },
            _,
        ) in self.tiles([x.len(), r])
        {
            let tile = self.tile(rows, columns);
            for index in 0..counts[0] * counts[1] {
                let row = corner[0] + index % counts[0] * rows;
                let column = corner[1] + index / counts[0] * columns;
                let outputs = b.call_tape(
                    &tile,
                    &[
                        &x[row..row + rows],
                        &key[row + column..][..rows + columns - 1],
                    ]
                    .concat(),
                );
                terms[column..]
                    .iter_mut()
                    .zip(outputs)
                    .for_each(|(terms, output)| terms.push(output));
            }
        }
        terms.into_iter().map(|terms| b.sum(terms)).collect()
    }

    /// The transpose of `z ↦ x·z`.
    fn tile(&self, rows: usize, columns: usize) -> Tape {
        let mut b = Builder::new(
            &self.multiplier.base,
            vec![Port::new("x", rows), Port::new("z", columns)],
        );
        let [x, z] = [0, 1].map(|port| {
            let mut coefficients = b.input(port);
            coefficients.resize(rows.max(columns), Signal::ZERO);
            coefficients
        });
        let mut product = self
            .multiplier
            .rectangle([rows, columns])
            .product(&mut b, &x, &z);
        product.truncate(rows + columns - 1);
        let tile = transpose_to_tape(&b.finish([("y", product)]), "z", false);
        tile.expect("a product is linear in each factor")
    }
}
