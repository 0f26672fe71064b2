//! Field arithmetic on machine types, so that a hot loop is specialised once per kind of field.

use super::Element;

/// The arithmetic of one field on its own [`Value`](Self::Value) type.
///
/// Laws: the operations are those of a field; `import` and `export` are inverse isomorphisms
/// between it and the field's [`Element`]s; and `pack` is additive with
/// `mul(import(c), pack(x)) = pack(c·x)`, so linear algebra can skip the conversion.
///
/// This trait joins the lincirc crates and may gain methods; do not implement it.
pub trait Arithmetic: Sync {
    /// An element in the form that is quickest to compute with. The default is zero.
    type Value: Copy + Default + PartialEq + Send + Sync + 'static;

    /// Stores the integer as it is.
    fn pack(&self, element: Element) -> Self::Value;
    /// The inverse of `pack`.
    fn unpack(&self, value: Self::Value) -> Element;
    /// `a + b`.
    fn add(&self, a: Self::Value, b: Self::Value) -> Self::Value;
    /// `a − b`.
    fn sub(&self, a: Self::Value, b: Self::Value) -> Self::Value;
    /// `a · b`.
    fn mul(&self, a: Self::Value, b: Self::Value) -> Self::Value;

    /// Converts an element to the working form.
    #[inline(always)]
    fn import(&self, element: Element) -> Self::Value {
        self.pack(element)
    }

    /// The inverse of `import`.
    #[inline(always)]
    fn export(&self, value: Self::Value) -> Element {
        self.unpack(value)
    }

    /// `b *= a` in each lane, written so that it compiles to the caller's vector instructions.
    ///
    /// The flag allows instructions of AVX-512 that the compiler would not find by itself.
    #[inline(always)]
    fn mul_lanes<const N: usize>(
        &self,
        a: &[Self::Value; N],
        b: &mut [Self::Value; N],
        _may_use_avx512: bool,
    ) {
        for lane in 0..N {
            b[lane] = self.mul(a[lane], b[lane]);
        }
    }
}

/// Work that [`Field::specialize`](super::Field::specialize) runs with the field's own arithmetic.
pub trait Specialized {
    /// What the work returns.
    type Output;

    /// Does the work.
    fn run<A: Arithmetic>(self, arithmetic: &A) -> Self::Output;
}
