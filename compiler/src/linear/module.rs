//! What an encoder computes with.

use std::{
    marker::PhantomData,
    ops::{BitXor, Not},
};

use lincirc_formats::{Arithmetic, Element, ErrorKind, Field, Result};
use lincirc_runtime::Randomness;

/// Symbols that can be added, and multiplied by the elements of a plan's field: those elements themselves, or several side by side.
///
/// Implement it on a type of your own, which may be empty, so that the symbols can be another crate's. Mark the methods `#[inline]`.
///
/// ```
/// use lincirc_compiler::linear::Module;
/// use lincirc_formats::Element;
///
/// struct Modulo251;
///
/// impl Module for Modulo251 {
///     type Symbol = u16;
///     type Scalar = u16;
///     fn scalar(&self, element: Element) -> u16 { element.limbs()[0] as u16 }
///     fn symbol(&self, element: Element) -> u16 { self.scalar(element) }
///     fn add(&self, a: u16, b: u16) -> u16 { (a + b) % 251 }
///     fn sub(&self, a: u16, b: u16) -> u16 { (a + 251 - b) % 251 }
///     fn scale(&self, scalar: u16, a: u16) -> u16 { scalar * a % 251 }
/// }
/// ```
pub trait Module: Sync {
    /// What words are made of.
    type Symbol: Copy + PartialEq + Send + Sync + 'static;
    /// An element, in the form that is quickest to multiply by.
    type Scalar: Copy + Send + Sync + 'static;

    /// Prepares an element.
    fn scalar(&self, element: Element) -> Self::Scalar;
    /// The symbol that has this element in each of its places.
    fn symbol(&self, element: Element) -> Self::Symbol;
    /// `a + b`.
    fn add(&self, a: Self::Symbol, b: Self::Symbol) -> Self::Symbol;
    /// `a − b`.
    fn sub(&self, a: Self::Symbol, b: Self::Symbol) -> Self::Symbol;
    /// `scalar · a`.
    fn scale(&self, scalar: Self::Scalar, a: Self::Symbol) -> Self::Symbol;

    /// The same in several rows at once.
    #[doc(hidden)]
    #[inline(always)]
    fn scale_lanes<const N: usize>(&self, scalar: Self::Scalar, lanes: &mut [Self::Symbol; N]) {
        for lane in lanes {
            *lane = self.scale(scalar, *lane);
        }
    }
}

/// Refuses a module that computes in another field, or under another modulus, as a few random elements show.
pub(super) fn check_field(module: &impl Module, field: &Field) -> Result<()> {
    let mut random = Randomness::new(0.into(), "samples");
    let agrees = |_| {
        let [a, b] = [(); 2].map(|()| random.element(field));
        let [x, y] = [a, b].map(|element| module.symbol(element));
        let found = [
            module.add(x, y),
            module.sub(x, y),
            module.scale(module.scalar(a), y),
        ];
        found
            == [field.add(a, b), field.sub(a, b), field.mul(a, b)]
                .map(|element| module.symbol(element))
    };
    if (0..32).all(agrees) && module.symbol(Element::ONE) != module.symbol(Element::ZERO) {
        return Ok(());
    }
    let cause = format!(
        "the symbols do not compute in {}, which is the plan's field",
        field.name()
    );
    Err(ErrorKind::Mismatch.error(cause, "plan over their field, with their modulus"))
}

/// Over F_2, words whose bits are rows side by side. The default is the 128-bit blocks of correlation generators.
///
/// ```
/// use lincirc_compiler::{BuildOptions, KeySource, Request, linear::{Blocks, Encoder, Operation}};
///
/// let plan = Request::luof(600, 300, 1).plan()?;
/// let encoder = Encoder::new(&plan, &BuildOptions::default().key(KeySource::Seeded), Blocks::default())?;
/// assert_eq!(encoder.run(Operation::Map, &[7u128; 600])?.len(), 300);
/// # Ok::<(), lincirc_formats::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Blocks<W = u128>(PhantomData<W>);

impl<W> Module for Blocks<W>
where
    W: Copy + Default + PartialEq + Send + Sync + BitXor<Output = W> + Not<Output = W> + 'static,
{
    type Symbol = W;
    type Scalar = bool;

    fn scalar(&self, element: Element) -> bool {
        !element.is_zero()
    }

    fn symbol(&self, element: Element) -> W {
        self.scale(self.scalar(element), !W::default())
    }

    #[inline(always)]
    fn add(&self, a: W, b: W) -> W {
        a ^ b
    }

    #[inline(always)]
    fn sub(&self, a: W, b: W) -> W {
        a ^ b
    }

    #[inline(always)]
    fn scale(&self, scalar: bool, a: W) -> W {
        if scalar { a } else { W::default() }
    }
}

/// One of our fields. A linear map needs only its scalars in the working form.
pub(super) struct Native<'a, A>(pub(super) &'a A);

impl<A: Arithmetic> Module for Native<'_, A> {
    type Symbol = A::Value;
    type Scalar = A::Value;

    fn scalar(&self, element: Element) -> A::Value {
        self.0.import(element)
    }

    fn symbol(&self, element: Element) -> A::Value {
        self.0.pack(element)
    }

    #[inline(always)]
    fn add(&self, a: A::Value, b: A::Value) -> A::Value {
        self.0.add(a, b)
    }

    #[inline(always)]
    fn sub(&self, a: A::Value, b: A::Value) -> A::Value {
        self.0.sub(a, b)
    }

    #[inline(always)]
    fn scale(&self, scalar: A::Value, a: A::Value) -> A::Value {
        self.0.mul(scalar, a)
    }

    #[inline(always)]
    fn scale_lanes<const N: usize>(&self, scalar: A::Value, lanes: &mut [A::Value; N]) {
        match N {
            1 => lanes[0] = self.0.mul(scalar, lanes[0]),
            _ => self.0.mul_lanes(&[scalar; N], lanes, false),
        }
    }
}
