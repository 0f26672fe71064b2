//! Encodes the columns of a Plonky3 matrix, in Plonky3's own types, as a Ligero-style commitment does before it hashes.

use std::{array, marker::PhantomData};

use lincirc_compiler::{
    BuildOptions, Edition, KeySource, Objective, Request,
    linear::{Encoder, Module, Operation},
};
use lincirc_formats::{Element, Result};
use p3_baby_bear::BabyBear;
use p3_field::{PackedValue, PrimeCharacteristicRing, PrimeField64};
use p3_matrix::{Matrix, dense::RowMajorMatrix};

pub const COLUMNS: usize = 16;

/// A symbol is a row of the matrix, so its columns are encoded side by side, in the lanes of Plonky3's vectors.
#[derive(Default)]
pub struct MatrixRows<F>(PhantomData<F>);

impl<F: PrimeField64> MatrixRows<F> {
    #[inline(always)]
    fn zip(
        mut a: [F; COLUMNS],
        b: [F; COLUMNS],
        each: impl Fn(F::Packing, F::Packing) -> F::Packing,
    ) -> [F; COLUMNS] {
        for (a, &b) in F::Packing::pack_slice_mut(&mut a)
            .iter_mut()
            .zip(F::Packing::pack_slice(&b))
        {
            *a = each(*a, b);
        }
        a
    }
}

impl<F: PrimeField64> Module for MatrixRows<F> {
    type Symbol = [F; COLUMNS];
    type Scalar = F;

    fn scalar(&self, element: Element) -> F {
        F::from_u64(element.limbs()[0])
    }

    fn symbol(&self, element: Element) -> Self::Symbol {
        [self.scalar(element); COLUMNS]
    }

    #[inline(always)]
    fn add(&self, a: Self::Symbol, b: Self::Symbol) -> Self::Symbol {
        Self::zip(a, b, |a, b| a + b)
    }

    #[inline(always)]
    fn sub(&self, a: Self::Symbol, b: Self::Symbol) -> Self::Symbol {
        Self::zip(a, b, |a, b| a - b)
    }

    #[inline(always)]
    fn scale(&self, scalar: F, a: Self::Symbol) -> Self::Symbol {
        Self::zip(a, a, |a, _| a * scalar)
    }
}

fn main() -> Result<()> {
    let request = Request::code(2048, 1024, 1)
        .field(&"babybear".parse()?)
        .edition(Edition::Third);
    let plan = request.minimize(Objective::Gates).for_seeded_key().plan()?;
    let options = BuildOptions::default().key(KeySource::Seeded);
    let encoder = Encoder::new(&plan, &options, MatrixRows::<BabyBear>::default())?;

    let message = RowMajorMatrix::new(
        (0..1024 * COLUMNS).map(BabyBear::from_usize).collect(),
        COLUMNS,
    );
    let rows = encoder.run(Operation::Encode, message.values.as_chunks().0)?;
    let encoded = RowMajorMatrix::new(rows.into_flattened(), COLUMNS);
    println!("{} rows of a {}", encoded.height(), plan.claim());

    // The verifier's test: a combination of the columns is the word of the same combination of the messages.
    let weights: [BabyBear; COLUMNS] =
        array::from_fn(|column| BabyBear::from_usize(3 + column).cube());
    let combined = |matrix: &RowMajorMatrix<BabyBear>| {
        let of_row =
            |row: &[BabyBear; COLUMNS]| BabyBear::dot_product(row, &weights).as_canonical_u64();
        lincirc_formats::Vector::new(plan.field(), matrix.values.as_chunks().0.iter().map(of_row))
    };
    assert_eq!(
        lincirc_runtime::evaluate(&plan.build(&options)?, &[combined(&message)?])?,
        [combined(&encoded)?]
    );
    Ok(())
}

#[test]
fn its_words_are_those_of_the_netlist() {
    main().unwrap();
}
