//! An encoder on the vectors of a plan's own field.

use std::any::Any;

use lincirc_formats::{Arithmetic, ErrorKind, Result, Specialized, Vector, memory};
use lincirc_runtime::transpose_bits;

use super::{
    Blocks, Operation,
    encoder::{Prepared, rows_of, widths},
    erasures::Erasures,
    module::Native,
};
use crate::{BuildOptions, Plan};

/// An [`Encoder`](super::Encoder) on [`Vector`]s. [The module](super) has an example.
///
/// ```
/// use lincirc_compiler::{BuildOptions, KeySource, Request, linear::FieldEncoder};
///
/// let seeded = BuildOptions::default().key(KeySource::Seeded);
/// assert!(FieldEncoder::new(&Request::hash(8, 8, 4).plan()?, &seeded).is_err());
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
pub struct FieldEncoder {
    plan: Plan,
    /// A [`Prepared`], whose scalars depend on the field.
    prepared: Box<dyn Any + Send + Sync>,
}

impl FieldEncoder {
    /// As [`Encoder::new`](super::Encoder::new).
    pub fn new(plan: &Plan, options: &BuildOptions) -> Result<Self> {
        Self::prepare(plan, options, true)
    }

    /// Unless it `is_reused`, it is made sooner and runs slower.
    #[doc(hidden)]
    pub fn prepare(plan: &Plan, options: &BuildOptions, is_reused: bool) -> Result<Self> {
        let prepared = match plan.field().is_boolean() {
            true => Box::new(Prepared::new(
                plan,
                options,
                &Blocks::<u8>::default(),
                is_reused,
            )?),
            false => plan
                .field()
                .specialize(Preparing(plan, options, is_reused))?,
        };
        Ok(Self {
            plan: plan.clone(),
            prepared,
        })
    }

    /// The elements in a row of the input, and in one of the output.
    pub fn widths(&self, operation: Operation) -> Result<[usize; 2]> {
        widths(&self.plan, operation)
    }

    /// On any number of rows, end to end.
    pub fn run(&self, operation: Operation, input: &Vector) -> Result<Vector> {
        let field = self.plan.field();
        let [rows, _] = rows_of(&self.plan, operation, input.len())?;
        input.check(field, input.len())?;
        if !field.is_boolean() {
            return field.specialize(Running(self, operation, input));
        }
        if rows > 1 {
            return self.run_sliced(operation, input, rows);
        }
        let bits: Vec<u8> = (0..input.len())
            .map(|bit| (input.words()[bit / 64] >> (bit % 64)) as u8)
            .collect();
        let bits = self.prepared().run(&Blocks::default(), operation, &bits)?;
        let word = |bits: &[u8]| {
            bits.iter()
                .rfold(0, |word, &bit| word << 1 | u64::from(bit & 1))
        };
        Ok(Vector::from_bits(
            bits.len(),
            bits.chunks(64).map(word).collect(),
        ))
    }

    /// Over F_2, on 128-bit blocks.
    #[doc(hidden)]
    pub fn run_blocks(&self, operation: Operation, input: &[u128]) -> Result<Vec<u128>> {
        if !self.plan.field().is_boolean() {
            return Err(ErrorKind::Mismatch.error(
                "only a plan over F_2 takes blocks",
                "give elements of its field",
            ));
        }
        self.prepared().run(&Blocks::default(), operation, input)
    }

    /// The message of a codeword whose `erased` positions hold anything, as by [`decode`](super::decode).
    pub fn decode(&self, word: &Vector, erased: &[usize]) -> Result<Vector> {
        let [dimension, length] = self.widths(Operation::Encode)?;
        let erasures = Erasures {
            field: self.plan.field(),
            widths: [dimension, length],
            copied_input: &|position| (position < dimension).then_some(position),
            encode: &|messages| self.run(Operation::Encode, messages),
        };
        erasures.fill(word, erased)
    }

    fn prepared<S: 'static>(&self) -> &Prepared<S> {
        self.prepared
            .downcast_ref()
            .expect("the field decides the scalars")
    }

    /// Over F_2, with 64 rows in the bits of each symbol.
    fn run_sliced(&self, operation: Operation, input: &Vector, rows: usize) -> Result<Vector> {
        let [width, output_width] = self.widths(operation)?;
        let mut output = Vector::zeros(self.plan.field(), 0);
        for first in (0..rows).step_by(64) {
            let count = 64.min(rows - first);
            let mut symbols = Vec::with_capacity(width + 64);
            for start in (0..width).step_by(64) {
                let word = |row: usize| {
                    if row < count {
                        input.word_from((first + row) * width + start)
                    } else {
                        0
                    }
                };
                let mut square = std::array::from_fn(|row| [word(row)]);
                transpose_bits(&mut square);
                symbols.extend(square.as_flattened());
            }
            let symbols: Vec<u64> =
                self.prepared()
                    .run(&Blocks::default(), operation, &symbols[..width])?;
            let mut words = vec![Vec::new(); count];
            for symbols in symbols.chunks(64) {
                let mut square =
                    std::array::from_fn(|place| [symbols.get(place).copied().unwrap_or(0)]);
                transpose_bits(&mut square);
                words
                    .iter_mut()
                    .zip(square)
                    .for_each(|(row, [word])| row.push(word));
            }
            words
                .into_iter()
                .for_each(|row| output.append(&Vector::from_bits(output_width, row)));
        }
        Ok(output)
    }
}

struct Preparing<'a>(&'a Plan, &'a BuildOptions, bool);

impl Specialized for Preparing<'_> {
    type Output = Result<Box<dyn Any + Send + Sync>>;

    fn run<A: Arithmetic>(self, arithmetic: &A) -> Self::Output {
        Ok(Box::new(Prepared::new(
            self.0,
            self.1,
            &Native(arithmetic),
            self.2,
        )?))
    }
}

struct Running<'a>(&'a FieldEncoder, Operation, &'a Vector);

impl Specialized for Running<'_> {
    type Output = Result<Vector>;

    fn run<A: Arithmetic>(self, arithmetic: &A) -> Self::Output {
        let Self(encoder, operation, input) = self;
        let field = encoder.plan.field();
        // No value has more limbs than this, so the loops below know their steps.
        let limbs = field
            .bits()
            .div_ceil(64)
            .min(size_of::<A::Value>().div_ceil(8));
        let mut symbols = memory::with_capacity(input.len());
        match limbs {
            1 => symbols.extend(
                input
                    .words()
                    .iter()
                    .map(|&word| arithmetic.pack(word.into())),
            ),
            _ => symbols.extend(input.iter().map(|element| arithmetic.pack(element))),
        }
        let symbols = encoder
            .prepared()
            .run(&Native(arithmetic), operation, &symbols)?;
        let mut words = memory::with_capacity(symbols.len() * limbs);
        let elements = symbols
            .iter()
            .map(|&symbol| arithmetic.unpack(symbol).limbs());
        match limbs {
            1 => words.extend(elements.map(|element| element[0])),
            _ => elements.for_each(|element| words.extend_from_slice(&element[..limbs])),
        }
        Ok(Vector::from_words(field, symbols.len(), words))
    }
}
