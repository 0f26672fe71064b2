//! A packed vector of field elements: the value of a port, or a row of a matrix.

use std::{borrow::Borrow, fmt};

use crate::{Arithmetic, Element, Error, ErrorKind, Field, Result, Specialized};

/// Field elements in a row, packed as bits over F_2 and as whole 64-bit limbs otherwise.
///
/// Like an [`Element`], it does not know its field. It may be a key, so `Debug` shows only its length.
///
/// ```
/// use lincirc_formats::{Field, Vector};
///
/// let field: Field = "7".parse()?;
/// let vector = Vector::new(&field, [1u64, 0, 3])?;
/// assert_eq!(vector.weight(), 2);
/// assert_eq!(vector.dot(&field, &vector), 3.into());
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Vector {
    len: usize,
    /// Limbs an element, or 0 for bits.
    stride: usize,
    words: Vec<u64>,
}

impl fmt::Debug for Vector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Vector")
            .field("len", &self.len)
            .finish_non_exhaustive()
    }
}

fn stride(field: &Field) -> usize {
    if field.is_boolean() {
        0
    } else {
        field.bits().div_ceil(64)
    }
}

#[inline(always)]
fn element_of(limbs: &[u64]) -> Element {
    Element::from_limbs(std::array::from_fn(|index| {
        limbs.get(index).copied().unwrap_or(0)
    }))
}

#[inline(always)]
fn store(limbs: &mut [u64], element: Element) {
    limbs
        .iter_mut()
        .zip(element.limbs())
        .for_each(|(limb, value)| *limb = value);
}

impl Vector {
    /// The zero vector.
    #[inline]
    pub fn zeros(field: &Field, len: usize) -> Self {
        let stride = stride(field);
        Self {
            len,
            stride,
            words: vec![
                0;
                if stride == 0 {
                    len.div_ceil(64)
                } else {
                    len * stride
                }
            ],
        }
    }

    /// The vector with a one at `index` and zeros elsewhere.
    ///
    /// # Panics
    /// If `index` is not below `len`.
    pub fn unit(field: &Field, len: usize, index: usize) -> Self {
        let mut vector = Self::zeros(field, len);
        vector.set(index, Element::ONE);
        vector
    }

    /// The vector whose element `i` is `element(i)`, which must be in the field.
    pub fn from_fn(field: &Field, len: usize, mut element: impl FnMut(usize) -> Element) -> Self {
        let mut vector = Self::zeros(field, len);
        (0..len).for_each(|index| vector.set(index, element(index)));
        vector
    }

    /// The vector of these elements.
    ///
    /// # Errors
    /// [`ErrorKind::Value`] if one is outside the field.
    pub fn new<E: Into<Element>>(
        field: &Field,
        elements: impl IntoIterator<Item = E>,
    ) -> Result<Self> {
        let elements: Vec<Element> = elements.into_iter().map(Into::into).collect();
        elements
            .iter()
            .try_for_each(|&element| field.check_contains(element))?;
        Ok(Self::from_fn(field, elements.len(), |index| {
            elements[index]
        }))
    }

    /// `len` elements of F_2, 64 to a word and lowest first. Missing words are zero, and spare bits are dropped.
    #[inline]
    pub fn from_bits(len: usize, mut words: Vec<u64>) -> Self {
        words.resize(len.div_ceil(64), 0);
        if let Some(last) = words.last_mut() {
            *last &= u64::MAX >> (len.wrapping_neg() % 64);
        }
        Self {
            len,
            stride: 0,
            words,
        }
    }

    /// `len` elements from their [packed form](Self::words). Missing words are zero, and the integers may be outside the field.
    #[doc(hidden)]
    pub fn from_words(field: &Field, len: usize, mut words: Vec<u64>) -> Self {
        match stride(field) {
            0 => Self::from_bits(len, words),
            stride => {
                words.resize(len * stride, 0);
                Self { len, stride, words }
            }
        }
    }

    /// The packed form: over F_2, as in [`from_bits`](Self::from_bits).
    #[inline]
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// The bits that an element takes in the packed form.
    pub(crate) fn stored_bits(&self) -> usize {
        (64 * self.stride).max(1)
    }

    /// The number of elements.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no elements.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Element `index`.
    ///
    /// # Panics
    /// If `index` is not below the length.
    #[inline(always)]
    pub fn get(&self, index: usize) -> Element {
        assert!(
            index < self.len,
            "element {index} of a vector of {}",
            self.len
        );
        match self.stride {
            0 => (self.words[index / 64] >> (index % 64) & 1).into(),
            1 => self.words[index].into(),
            2 => Element::from_limbs([self.words[2 * index], self.words[2 * index + 1], 0, 0]),
            stride => element_of(&self.words[index * stride..][..stride]),
        }
    }

    /// Replaces element `index` with one that must be in the field.
    ///
    /// # Panics
    /// If `index` is not below the length.
    #[inline]
    pub fn set(&mut self, index: usize, element: Element) {
        assert!(
            index < self.len,
            "element {index} of a vector of {}",
            self.len
        );
        let low = element.limbs()[0];
        match self.stride {
            0 => {
                self.words[index / 64] =
                    self.words[index / 64] & !(1 << (index % 64)) | (low & 1) << (index % 64)
            }
            1 => self.words[index] = low,
            stride => store(&mut self.words[index * stride..][..stride], element),
        }
    }

    /// The elements in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Element> + DoubleEndedIterator + '_ {
        (0..self.len).map(|index| self.get(index))
    }

    /// Over F_2, the 64 elements from `start` on as one word. Those past the end are zero.
    #[inline(always)]
    pub fn word_from(&self, start: usize) -> u64 {
        let word = |index: usize| u128::from(self.words.get(index).copied().unwrap_or(0));
        ((word(start / 64 + 1) << 64 | word(start / 64)) >> (start % 64)) as u64
    }

    /// A copy of the `len` elements from `start` on.
    ///
    /// # Panics
    /// If they run past the end.
    pub fn slice(&self, start: usize, len: usize) -> Self {
        assert!(
            start + len <= self.len,
            "elements {start} to {} of a vector of {}",
            start + len,
            self.len
        );
        match self.stride {
            0 => Self::from_bits(
                len,
                (0..len.div_ceil(64))
                    .map(|word| self.word_from(start + 64 * word))
                    .collect(),
            ),
            stride => Self {
                len,
                stride,
                words: self.words[start * stride..][..len * stride].to_vec(),
            },
        }
    }

    /// The pieces of `len` elements, which is not 0, that lie end to end in it.
    pub fn chunks(&self, len: usize) -> impl ExactSizeIterator<Item = Self> + '_ {
        (0..self.len / len).map(move |index| self.slice(index * len, len))
    }

    /// Reads it as a matrix of `rows` rows whose entries have `cell` elements, and transposes that.
    #[doc(hidden)]
    pub fn transposed(&self, field: &Field, rows: usize, cell: usize) -> Self {
        let columns = self.len.checked_div(rows * cell).unwrap_or(0);
        Self::from_fn(field, self.len, |index| {
            let entry = index / cell;
            self.get((entry % rows * columns + entry / rows) * cell + index % cell)
        })
    }

    /// Appends the elements of another vector over the same field.
    #[inline]
    pub fn append(&mut self, other: &Self) {
        let used = if self.stride == 0 { self.len % 64 } else { 0 };
        self.len += other.len;
        if used == 0 {
            return self.words.extend_from_slice(&other.words);
        }
        for &word in &other.words {
            let last = self.words.len() - 1;
            self.words[last] |= word << used;
            self.words.push(word >> (64 - used));
        }
        self.words.truncate(self.len.div_ceil(64));
    }

    /// Vectors over `field`, end to end.
    pub fn concat<V: Borrow<Self>>(field: &Field, parts: impl IntoIterator<Item = V>) -> Self {
        let mut whole = Self::zeros(field, 0);
        parts
            .into_iter()
            .for_each(|part| whole.append(part.borrow()));
        whole
    }

    /// The place of the first element that is not zero.
    pub fn first_nonzero(&self) -> Option<usize> {
        let word = self.words.iter().position(|&word| word != 0)?;
        Some(
            word.checked_div(self.stride)
                .unwrap_or(64 * word + self.words[word].trailing_zeros() as usize),
        )
    }

    /// The number of elements that are not zero.
    pub fn weight(&self) -> usize {
        match self.stride {
            0 => self
                .words
                .iter()
                .map(|word| word.count_ones() as usize)
                .sum(),
            stride => self
                .words
                .chunks(stride)
                .filter(|limbs| limbs.iter().any(|&limb| limb != 0))
                .count(),
        }
    }

    /// `self += factor · other`, where `other` may be shorter.
    pub fn add_scaled(&mut self, field: &Field, factor: Element, other: &Self) {
        if factor == Element::ONE && field.is_binary() {
            self.words
                .iter_mut()
                .zip(&other.words)
                .for_each(|(sum, term)| *sum ^= term);
        } else if !factor.is_zero() && self.stride > 0 {
            field.specialize(AddScaled {
                sum: self,
                factor,
                terms: other,
            });
        }
    }

    /// The inner product, over the length of the shorter.
    pub fn dot(&self, field: &Field, other: &Self) -> Element {
        if self.stride == 0 {
            let common = self
                .words
                .iter()
                .zip(&other.words)
                .fold(0, |parity, (a, b)| parity ^ (a & b));
            return u64::from(common.count_ones() % 2).into();
        }
        self.iter()
            .zip(other.iter())
            .fold(Element::ZERO, |sum, (a, b)| field.add(sum, field.mul(a, b)))
    }

    /// Checks that this is a value for a port of `width` elements of `field`.
    #[inline]
    pub fn check(&self, field: &Field, width: usize) -> Result<()> {
        if self.len != width {
            return Err(width_error(width, self.len));
        }
        if self.stride != stride(field) {
            return Err(Error::new(
                ErrorKind::Mismatch,
                format!("the value is not over {}", field.name()),
            ));
        }
        // Batches are checked too, and the top limbs alone settle nearly all of them.
        let bound = field.order().limbs()[self.stride.saturating_sub(1)].wrapping_sub(1);
        let top_limbs = self.words.iter().skip(self.stride.saturating_sub(1));
        let is_surely_inside = match self.stride {
            0 => true,
            1 => top_limbs.fold(true, |inside, &limb| inside & (limb <= bound)),
            stride => top_limbs.step_by(stride).all(|&limb| limb <= bound),
        };
        if is_surely_inside {
            Ok(())
        } else {
            self.iter()
                .try_for_each(|element| field.check_contains(element))
        }
    }

    /// The bits that a lowered circuit takes for these elements of `field`.
    pub fn to_lowered(&self, field: &Field) -> Self {
        let bits = field.lowered_bits() / field.degree();
        let coefficients: Vec<Element> = self
            .iter()
            .flat_map(|element| field.coefficients(element))
            .collect();
        let bit = |index: usize| u64::from(coefficients[index / bits].bit(index % bits)).into();
        Self::from_fn(&Field::boolean(), coefficients.len() * bits, bit)
    }

    /// These values of a circuit over `from`, for one over `to`, where either is the other lowered.
    #[doc(hidden)]
    pub fn recast(&self, from: &Field, to: &Field) -> Option<Self> {
        if from == to {
            Some(self.clone())
        } else if to.is_boolean() {
            Some(self.to_lowered(from))
        } else if from.is_boolean() {
            self.from_lowered(to)
        } else if *to == from.prime_field() {
            Self::new(
                to,
                self.iter().flat_map(|element| from.coefficients(element)),
            )
            .ok()
        } else if *from == to.prime_field() && self.len.is_multiple_of(to.degree()) {
            Self::of_coefficients(to, &self.iter().collect::<Vec<_>>())
        } else {
            None
        }
    }

    /// The inverse of [`to_lowered`](Self::to_lowered), unless a coefficient is not reduced.
    pub fn from_lowered(&self, field: &Field) -> Option<Self> {
        if !self.len.is_multiple_of(field.lowered_bits()) {
            return None;
        }
        let bits = field.lowered_bits() / field.degree();
        let mut limbs = vec![[0; 4]; self.len / bits];
        for (index, bit) in self.iter().enumerate() {
            limbs[index / bits][index % bits / 64] |= u64::from(bit.bit(0)) << (index % bits % 64);
        }
        let coefficients: Vec<Element> = limbs.into_iter().map(Element::from_limbs).collect();
        Self::of_coefficients(field, &coefficients)
    }

    pub(crate) fn of_coefficients(field: &Field, coefficients: &[Element]) -> Option<Self> {
        let elements = coefficients
            .chunks(field.degree())
            .map(|chunk| field.from_coefficients(chunk));
        Self::new(field, elements.collect::<Option<Vec<_>>>()?).ok()
    }
}

pub(crate) fn width_error(expected: usize, actual: usize) -> Error {
    let cause = format!("the value has width {actual}, and the port has width {expected}");
    Error::new(ErrorKind::Width { expected, actual }, cause)
        .with_remedy("give one element for each wire of the port")
}

struct AddScaled<'a> {
    sum: &'a mut Vector,
    factor: Element,
    terms: &'a Vector,
}

impl Specialized for AddScaled<'_> {
    type Output = ();

    fn run<A: Arithmetic>(self, f: &A) {
        let factor = f.import(self.factor);
        let update =
            |sum: Element, term: Element| f.unpack(f.add(f.pack(sum), f.mul(factor, f.pack(term))));
        let sums = &mut self.sum.words;
        let terms = &self.terms.words;
        let stride = self.sum.stride;
        if stride == 1 {
            sums.iter_mut()
                .zip(terms)
                .for_each(|(sum, &term)| *sum = update((*sum).into(), term.into()).limbs()[0]);
        } else {
            for (sum, term) in sums
                .chunks_exact_mut(stride)
                .zip(terms.chunks_exact(stride))
            {
                store(sum, update(element_of(sum), element_of(term)));
            }
        }
    }
}
