//! The message of a word with erased positions. No error here quotes a symbol.

use lincirc_formats::{Element, ErrorKind, Field, Netlist, Result, Vector, limits};

use super::matrix::{LinearMap, unit_images};
use crate::{algebra::linear::Echelon, request::bad_parameter};

/// So many equations more than unknowns almost always suffice, even over F_2.
const SPARE_EQUATIONS: usize = 64;

/// The input of a linear `encoder` that gives `word`, but for its `erased` positions, which may hold anything.
///
/// It corrects no errors. The time is one encoding for each erased symbol of the message, and cubic in their number.
///
/// ```
/// use lincirc_compiler::linear::decode;
/// use lincirc_formats::{Netlist, Vector};
///
/// let parity: Netlist = "lincirc netlist 1\nfield 7\ninput x 2\nw0 = add x[0] x[1]\noutput y 3 x[0] x[1] w0\nend".parse()?;
/// let vector = |elements: &[u64]| Vector::new(parity.field(), elements.iter().copied());
/// assert_eq!(decode(&parity, &vector(&[0, 2, 5])?, &[0])?, vector(&[3, 2])?);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
///
/// # Errors
/// [`ErrorKind::Unsupported`] if too few positions are left, and [`ErrorKind::Mismatch`] if no codeword has them.
/// As [`matrix_of`](super::matrix_of) if the encoder is not linear.
pub fn decode(encoder: &Netlist, word: &Vector, erased: &[usize]) -> Result<Vector> {
    let map = LinearMap::new(encoder)?;
    let wires = encoder.output_wires();
    let erasures = Erasures {
        field: encoder.field(),
        widths: map.widths(),
        copied_input: &|position| {
            Some(wires[position].index()).filter(|&wire| wire < encoder.input_width())
        },
        encode: &|messages| map.apply(messages),
    };
    erasures.fill(word, erased)
}

pub(super) struct Erasures<'a> {
    pub(super) field: &'a Field,
    /// Of a message and of a word.
    pub(super) widths: [usize; 2],
    /// The symbol of the message that a position always holds.
    pub(super) copied_input: &'a dyn Fn(usize) -> Option<usize>,
    /// On rows end to end.
    pub(super) encode: &'a dyn Fn(&Vector) -> Result<Vector>,
}

impl Erasures<'_> {
    pub(super) fn fill(&self, word: &Vector, erased: &[usize]) -> Result<Vector> {
        let (field, [dimension, length]) = (self.field, self.widths);
        word.check(field, length)?;
        let mut is_kept = vec![true; length];
        for &position in erased {
            let outside = || {
                bad_parameter(
                    format!("there is no position {position}"),
                    format!("they run from 0 to {}", length - 1),
                )
            };
            *is_kept.get_mut(position).ok_or_else(outside)? = false;
        }
        let kept = || (0..length).filter(|&position| is_kept[position]);

        let mut message = Vector::zeros(field, dimension);
        let mut is_known = vec![false; dimension];
        let mut equations = Vec::new();
        for position in kept() {
            match (self.copied_input)(position) {
                Some(input) => {
                    message.set(input, word.get(position));
                    is_known[input] = true;
                }
                None => equations.push(position),
            }
        }
        let unknowns: Vec<usize> = (0..dimension).filter(|&input| !is_known[input]).collect();
        let Some((span, used)) = self.effects(&unknowns, &equations)? else {
            let cause = format!(
                "the {} positions that are left do not determine the message",
                kept().count()
            );
            return Err(ErrorKind::Unsupported
                .error(cause, "fewer erasures than the code's distance always do"));
        };

        let of_known = (self.encode)(&message)?;
        let rest = Vector::from_fn(field, used.len(), |place| {
            field.sub(word.get(used[place]), of_known.get(used[place]))
        });
        let solution = span
            .express(rest)
            .unwrap_or_else(|| Vector::zeros(field, unknowns.len()));
        unknowns
            .iter()
            .zip(solution.iter())
            .for_each(|(&input, value): (_, Element)| message.set(input, value));
        let codeword = (self.encode)(&message)?;
        if kept().all(|position| codeword.get(position) == word.get(position)) {
            return Ok(message);
        }
        Err(ErrorKind::Mismatch.error(
            "no codeword has the positions that are left",
            "check the key, and erase each position in doubt, since lincirc corrects no errors",
        ))
    }

    /// The span of the unknowns' effects on enough of the equations to be independent, and those equations.
    fn effects(
        &self,
        unknowns: &[usize],
        equations: &[usize],
    ) -> Result<Option<(Echelon, Vec<usize>)>> {
        if equations.len() < unknowns.len() {
            return Ok(None);
        }
        let few = equations.len().min(unknowns.len() + SPARE_EQUATIONS);
        let more = std::iter::successors(Some(few), |&count| {
            (count < equations.len()).then(|| equations.len().min(4 * count))
        });
        for count in more {
            let row_bytes = 8 * Vector::zeros(self.field, count + unknowns.len())
                .words()
                .len();
            limits::check_memory(
                "filling these erasures",
                unknowns.len() as u64 * row_bytes as u64,
            )?;
            let spread = |place: usize| {
                equations[(place as u64 * equations.len() as u64 / count as u64) as usize]
            };
            let used: Vec<usize> = (0..count).map(spread).collect();
            let mut span = Echelon::tracking(self.field, unknowns.len());
            unit_images(self.field, self.widths, unknowns, self.encode, |word| {
                span.insert(Vector::from_fn(self.field, count, |place| {
                    word.get(used[place])
                }));
            })?;
            if span.rank() == unknowns.len() {
                return Ok(Some((span, used)));
            }
        }
        Ok(None)
    }
}
