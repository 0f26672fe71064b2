//! Key matrices with no structure that could fail.

use lincirc_formats::Port;

use crate::{Builder, Objective, Signal, Size, algebra::Karatsuba, passes::transpose};

/// `x ↦ xA`, where `key` is the columns of `A`.
pub(crate) fn dense(b: &mut Builder, x: &[Signal], key: &[Signal]) -> Vec<Signal> {
    key.chunks(x.len()).map(|column| b.dot(column, x)).collect()
}

pub(crate) fn dense_size(k: usize, r: usize) -> Size {
    (Size::mults(k) + Size::linear(k - 1)) * r
}

/// A run of equal squares inside the matrix.
struct Squares {
    side: usize,
    count: usize,
    /// The row and column of the first square's corner.
    corner: (usize, usize),
    /// Whether the run goes down the rows, and not along the columns.
    downward: bool,
}

/// Cuts a k by r matrix into the largest squares, as Euclid's algorithm does.
fn squares(k: usize, r: usize) -> impl Iterator<Item = Squares> {
    let mut row = 0;
    let mut column = 0;
    std::iter::from_fn(move || {
        let rows = k - row;
        let columns = r - column;
        let side = rows.min(columns);
        let downward = rows > columns;
        let run = Squares {
            side,
            count: rows.max(columns).checked_div(side)?,
            corner: (row, column),
            downward,
        };
        *(if downward { &mut row } else { &mut column }) += run.count * side;
        Some(run)
    })
}

/// `y_j = Σ_i x_i · key_(j−i+k−1)`.
///
/// With `x` reversed, each square is the transpose of the product of polynomials `z ↦ x·z`.
pub(crate) fn toeplitz(
    b: &mut Builder,
    x: &[Signal],
    key: &[Signal],
    objective: Objective,
) -> Vec<Signal> {
    let r = key.len() + 1 - x.len();
    let x: Vec<Signal> = x.iter().rev().copied().collect();
    let mut terms = vec![Vec::new(); r];
    for Squares {
        side,
        count,
        corner,
        downward,
    } in squares(x.len(), r)
    {
        let mut product = Builder::new(b.field(), vec![Port::new("x", side), Port::new("z", side)]);
        let karatsuba = Karatsuba::new(side, objective);
        let [left, right] = [0, 1].map(|port| {
            let coefficients = product.input(port);
            karatsuba.split(&mut product, &coefficients)
        });
        let coefficients = Karatsuba::multiply(&mut product, &left, &right);
        let square = transpose(&product.finish([("y", coefficients)]), "z")
            .expect("a product is linear in each factor");
        for offset in (0..count).map(|index| index * side) {
            let (row, column) = if downward {
                (corner.0 + offset, corner.1)
            } else {
                (corner.0, corner.1 + offset)
            };
            let outputs = b.call(
                &square,
                &[&x[row..row + side], &key[row + column..][..2 * side - 1]].concat(),
            );
            terms[column..]
                .iter_mut()
                .zip(outputs)
                .for_each(|(terms, output)| terms.push(output));
        }
    }
    terms.into_iter().map(|terms| b.sum(terms)).collect()
}

pub(crate) fn toeplitz_size(k: usize, r: usize, objective: Objective) -> Size {
    let run = |Squares { side, count, .. }| {
        let karatsuba = Karatsuba::new(side, objective);
        ((karatsuba.split_size() * 2 + karatsuba.multiply_size()).transposed(side, 2 * side - 1)
            + Size::linear(side))
            * count
    };
    squares(k, r).map(run).sum::<Size>().without(r)
}
