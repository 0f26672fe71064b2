//! A plan and a key as a map on arrays of any symbols.

use std::sync::{Mutex, OnceLock, PoisonError};

use lincirc_formats::{Element, ErrorKind, Result, Vector, limits, memory};
use lincirc_runtime::Seed;

use super::{
    module::{Module, check_field},
    program::Program,
    rows::{Rows, Run, Scratch},
};
use crate::{BuildOptions, Plan, codes::steps};

/// What an encoder does to each row. A is the plan's k×r matrix, and only a code has the last three.
///
/// ```
/// use lincirc_compiler::{BuildOptions, KeySource, Request, linear::{FieldEncoder, Operation}};
///
/// let encoder = FieldEncoder::new(&Request::code(12, 4, 1).plan()?, &BuildOptions::default().key(KeySource::Seeded))?;
/// assert_eq!(encoder.widths(Operation::Syndrome)?, [12, 8]);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// `x ↦ xA`, with the offset of a hash.
    Map,
    /// `y ↦ yAᵀ`.
    Transpose,
    /// `x ↦ (x, xA)`.
    Encode,
    /// `y ↦ (−yAᵀ, y)`.
    EncodeDual,
    /// `(x, y) ↦ y − xA`, which is zero just for a codeword.
    Syndrome,
}

/// All of an encoder that does not depend on its symbols.
pub(super) struct Prepared<S> {
    plan: Plan,
    seed: Seed,
    key: Vector,
    offset: Vector,
    /// Whether it runs often enough to repay tuning.
    is_reused: bool,
    /// For A and for Aᵀ.
    programs: [OnceLock<Program<S>>; 2],
    scratch: Mutex<Scratch>,
}

/// Those of a row of the input and of the output.
pub(super) fn widths(plan: &Plan, operation: Operation) -> Result<[usize; 2]> {
    let [k, r] = plan.map_widths();
    let of_code = |widths| {
        plan.require_code("codewords and syndromes")
            .map(|()| widths)
    };
    match operation {
        Operation::Map => Ok([k, r]),
        Operation::Transpose => Ok([r, k]),
        Operation::Encode => of_code([k, k + r]),
        Operation::EncodeDual => of_code([r, k + r]),
        Operation::Syndrome => of_code([k + r, r]),
    }
}

/// Of an input of this length: its rows, and the length of the output.
pub(super) fn rows_of(plan: &Plan, operation: Operation, length: usize) -> Result<[usize; 2]> {
    let [width, output_width] = widths(plan, operation)?;
    if !length.is_multiple_of(width) {
        let kind = ErrorKind::Width {
            expected: width,
            actual: length,
        };
        return Err(kind.error(
            format!("the input has {length} symbols, and a row has {width}"),
            "give whole rows, end to end",
        ));
    }
    Ok([
        length / width,
        (length / width).saturating_mul(output_width),
    ])
}

impl<S: Copy + Send> Prepared<S> {
    pub(super) fn new(
        plan: &Plan,
        options: &BuildOptions,
        module: &impl Module<Scalar = S>,
        is_reused: bool,
    ) -> Result<Self> {
        let [key, offset] = plan.linear_key(options)?;
        let prepared = Self {
            plan: plan.clone(),
            seed: options.seed,
            key,
            offset,
            is_reused,
            programs: Default::default(),
            scratch: Mutex::default(),
        };
        prepared.program(module, false)?;
        Ok(prepared)
    }

    fn program(
        &self,
        module: &impl Module<Scalar = S>,
        is_transposed: bool,
    ) -> Result<&Program<S>> {
        let cell = &self.programs[usize::from(is_transposed)];
        if let Some(program) = cell.get() {
            return Ok(program);
        }
        // It is made outside the cell, since a thread that waits there could hold up the pool that makes it.
        let mut steps = self.plan.steps(self.seed, &self.key, size_of::<S>())?;
        if is_transposed {
            steps = steps::transposed(steps);
        }
        let inputs = self.plan.map_widths()[usize::from(is_transposed)];
        let mut program = Program::new(self.plan.field(), inputs, steps, |element| {
            module.scalar(element)
        })?;
        if self.is_reused {
            program.tune();
        }
        Ok(cell.get_or_init(|| program))
    }

    pub(super) fn run<M: Module<Scalar = S>>(
        &self,
        module: &M,
        operation: Operation,
        input: &[M::Symbol],
    ) -> Result<Vec<M::Symbol>> {
        let [_, length] = rows_of(&self.plan, operation, input.len())?;
        limits::check_memory(
            "these rows",
            (length as u64).saturating_mul(size_of::<M::Symbol>() as u64),
        )?;
        let mut output = memory::with_capacity(length);
        output.resize(length, module.symbol(Element::ZERO));
        self.run_into(module, operation, input, &mut output)
            .map(|()| output)
    }

    fn run_into<M: Module<Scalar = S>>(
        &self,
        module: &M,
        operation: Operation,
        input: &[M::Symbol],
        output: &mut [M::Symbol],
    ) -> Result<()> {
        let [_, expected] = rows_of(&self.plan, operation, input.len())?;
        if output.len() != expected {
            let cause = format!(
                "the output has room for {} symbols, and these rows give {expected}",
                output.len()
            );
            return Err(ErrorKind::Width {
                expected,
                actual: output.len(),
            }
            .error(cause, "give it just that length"));
        }
        let [k, r] = self.plan.map_widths();
        let [input_width, output_width] = widths(&self.plan, operation)?;
        let is_transposed = matches!(operation, Operation::Transpose | Operation::EncodeDual);
        let [read, written] = match operation {
            Operation::Map | Operation::Syndrome => [0..k, 0..r],
            Operation::Transpose | Operation::EncodeDual => [0..r, 0..k],
            Operation::Encode => [0..k, k..k + r],
        };
        let run = Run {
            module,
            program: self.program(module, is_transposed)?,
        };
        let kept = || self.scratch.lock().unwrap_or_else(PoisonError::into_inner);
        let mut scratch = kept().take();
        run.rows(
            Rows {
                symbols: input,
                width: input_width,
                part: read,
            },
            Rows {
                symbols: output,
                width: output_width,
                part: written,
            },
            &mut scratch,
        )?;
        *kept() = scratch;

        let zero = module.symbol(Element::ZERO);
        for (from, to) in input
            .chunks(input_width)
            .zip(output.chunks_mut(output_width))
        {
            match operation {
                Operation::Map => {
                    for (symbol, offset) in to.iter_mut().zip(self.offset.iter()) {
                        *symbol = module.add(*symbol, module.symbol(offset));
                    }
                }
                Operation::Transpose => {}
                Operation::Encode => to[..k].copy_from_slice(from),
                Operation::EncodeDual => {
                    to[..k]
                        .iter_mut()
                        .for_each(|symbol| *symbol = module.sub(zero, *symbol));
                    to[k..].copy_from_slice(from);
                }
                Operation::Syndrome => {
                    for (symbol, &given) in to.iter_mut().zip(&from[k..]) {
                        *symbol = module.sub(given, *symbol);
                    }
                }
            }
        }
        Ok(())
    }
}

/// The map of an LUOF, a code or a pairwise hash under one key, on symbols of your own. It equals the plan's netlist.
///
/// Make it once, and use it often. A sparse plan runs with no gates, on the current [`rayon`] pool. Any other runs its gates.
/// [`Blocks`](super::Blocks) has an example, and [`FieldEncoder`](super::FieldEncoder) takes our own vectors.
///
/// ```
/// use lincirc_compiler::{BuildOptions, Request, linear::{Blocks, Encoder}};
///
/// let without_key = Encoder::new(&Request::luof(8, 8, 1).plan()?, &BuildOptions::default(), Blocks::<u64>::default());
/// assert!(without_key.is_err());
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
pub struct Encoder<M: Module> {
    module: M,
    prepared: Prepared<M::Scalar>,
}

impl<M: Module> Encoder<M> {
    /// With the seed and the key of `options`. The transpose is prepared when it is first used.
    ///
    /// # Errors
    /// If the plan is not linear in its input, there is no key, the symbols are of another field, or memory is short.
    pub fn new(plan: &Plan, options: &BuildOptions, module: M) -> Result<Self> {
        check_field(&module, plan.field())?;
        let prepared = Prepared::new(plan, options, &module, true)?;
        Ok(Self { module, prepared })
    }

    /// The symbols in a row of the input, and in one of the output.
    pub fn widths(&self, operation: Operation) -> Result<[usize; 2]> {
        widths(&self.prepared.plan, operation)
    }

    /// On any number of rows, end to end. Sixteen at a time are quickest.
    pub fn run(&self, operation: Operation, input: &[M::Symbol]) -> Result<Vec<M::Symbol>> {
        self.prepared.run(&self.module, operation, input)
    }

    /// The same into memory of your own, which must have just the right length.
    pub fn run_into(
        &self,
        operation: Operation,
        input: &[M::Symbol],
        output: &mut [M::Symbol],
    ) -> Result<()> {
        self.prepared
            .run_into(&self.module, operation, input, output)
    }
}
