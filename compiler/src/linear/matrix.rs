//! A netlist as a linear map, and its matrix.

use lincirc_formats::{Element, ErrorKind, Field, Matrix, Netlist, Result, Vector, limits};
use lincirc_runtime::{Evaluator, Stats};

/// A batch of unit vectors has about this many elements.
const ELEMENTS_AT_ONCE: usize = 1 << 24;

/// The matrix M of a circuit for `y = Mx`. All outputs count as one.
///
/// ```
/// use lincirc_formats::{Matrix, Netlist};
///
/// let sum: Netlist = "lincirc netlist 1\nfield 7\ninput x 2\nw0 = sub x[0] x[1]\noutput y 1 w0\nend".parse()?;
/// assert_eq!(lincirc_compiler::linear::matrix_of(&sum)?, Matrix::read(&b"[[1, 6]]"[..], sum.field())?);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
///
/// # Errors
/// [`ErrorKind::NotLinear`] unless it has one input port, and its gates show that it is linear in that.
pub fn matrix_of(netlist: &Netlist) -> Result<Matrix> {
    let map = LinearMap::new(netlist)?;
    let (field, [inputs, outputs]) = (netlist.field(), map.widths());
    let mut rows = Matrix::zero_rows(field, outputs, inputs)?;
    let mut column = 0;
    let all: Vec<usize> = (0..inputs).collect();
    unit_images(
        field,
        map.widths(),
        &all,
        &|units| map.apply(units),
        |image| {
            rows.iter_mut()
                .zip(image.iter())
                .for_each(|(row, entry)| row.set(column, entry));
            column += 1;
        },
    )?;
    Matrix::new(field, rows)
}

/// Gives `take` the image of the unit vector of each of `inputs`, under a map of these widths.
pub(super) fn unit_images(
    field: &Field,
    widths: [usize; 2],
    inputs: &[usize],
    apply: &dyn Fn(&Vector) -> Result<Vector>,
    mut take: impl FnMut(Vector),
) -> Result<()> {
    let least = if field.is_boolean() { 64 } else { 1 };
    let at_once =
        (ELEMENTS_AT_ONCE / field.bits().div_ceil(64) / widths[0].max(widths[1])).max(least);
    for inputs in inputs.chunks(at_once) {
        let mut units = Vector::zeros(field, inputs.len() * widths[0]);
        for (row, input) in inputs.iter().enumerate() {
            units.set(row * widths[0] + input, Element::ONE);
        }
        apply(&units)?.chunks(widths[1]).for_each(&mut take);
    }
    Ok(())
}

pub(super) struct LinearMap<'a> {
    netlist: &'a Netlist,
    evaluator: Evaluator<'a>,
}

impl<'a> LinearMap<'a> {
    pub(super) fn new(netlist: &'a Netlist) -> Result<Self> {
        let refuse = |cause: String, remedy: &str| Err(ErrorKind::NotLinear.error(cause, remedy));
        let [port] = netlist.inputs() else {
            let cause = format!(
                "the circuit has {} input ports, and a linear map has one",
                netlist.inputs().len()
            );
            return refuse(cause, "fix the others, such as its key, or join them")
                .map_err(|error| error.concerning("bind").concerning("rewire"));
        };
        if port.width == 0 || netlist.output_wires().is_empty() {
            return refuse(
                "the circuit has no inputs or no outputs".into(),
                "give one that has both",
            );
        }
        limits::check_memory("this linear map", 17 * netlist.wire_count() as u64)?;
        let map = Self {
            netlist,
            evaluator: Evaluator::new(netlist),
        };
        if Stats::of(netlist).mults > 0 {
            return refuse(
                format!(
                    "the circuit multiplies values that depend on `{}`",
                    port.name
                ),
                "only sums and constant factors are linear",
            );
        }
        if map
            .apply(&Vector::zeros(netlist.field(), port.width))?
            .weight()
            > 0
        {
            return refuse(
                "the circuit adds a constant, and so is affine".into(),
                "a hash has an offset, and an LUOF has none",
            );
        }
        Ok(map)
    }

    pub(super) fn widths(&self) -> [usize; 2] {
        [
            self.netlist.input_width(),
            self.netlist.output_wires().len(),
        ]
    }

    /// On rows end to end.
    pub(super) fn apply(&self, inputs: &Vector) -> Result<Vector> {
        let (field, rows) = (
            self.netlist.field(),
            inputs.len() / self.netlist.input_width(),
        );
        let mut ports = self.evaluator.evaluate_borrowed(rows, &[inputs])?;
        if ports.len() == 1 {
            return Ok(ports.remove(0));
        }
        let row = |row: usize| {
            ports
                .iter()
                .map(move |port| port.slice(row * (port.len() / rows), port.len() / rows))
        };
        Ok(Vector::concat(field, (0..rows).flat_map(row)))
    }
}
