//! A small circuit for a given matrix.

use lincirc_formats::{Matrix, Netlist, Port, Result, limits};

use crate::{Builder, Effort, Objective, algebra::linear, ir::BYTES_PER_GATE};

/// A small circuit for `y = Mx`, plus the matrix's constants if it has any, with ports `x` and `y`.
///
/// It shares sums greedily after Paar. Over F_2, with up to 128 columns, a local search then goes on
/// for as long as `effort` allows.
///
/// ```
/// use lincirc_compiler::{Effort, Objective, matrix_circuit};
/// use lincirc_formats::{Field, Matrix};
///
/// let matrix = Matrix::read(&b"1,1,0\n1,1,1\n"[..], &Field::boolean())?;
/// assert_eq!(matrix_circuit(&matrix, Objective::Gates, Effort(1))?.gates().len(), 2);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
pub fn matrix_circuit(matrix: &Matrix, objective: Objective, effort: Effort) -> Result<Netlist> {
    let entries: usize = matrix.rows().iter().map(|row| row.weight()).sum();
    limits::check_memory("this matrix", 6 * BYTES_PER_GATE * entries as u64)?;
    let mut b = Builder::new(matrix.field(), vec![Port::new("x", matrix.columns())])
        .merging_duplicates()
        .tracking_depth();
    let x = b.input(0);
    let y = linear::multiply(&mut b, matrix.rows(), &x);
    let product = super::shorten(&b.finish([("y", y)]), objective, effort);
    let Some(constants) = matrix.constants() else {
        return product.to_netlist();
    };

    let mut b = Builder::like(&product);
    let x = b.input(0);
    let y = b.call(&product, &x);
    let constants: Vec<_> = constants
        .iter()
        .map(|constant| b.constant(constant))
        .collect();
    let y = b.add_each(&y, &constants);
    b.finish([("y", y)]).to_netlist()
}
