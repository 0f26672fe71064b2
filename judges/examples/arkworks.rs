//! Encodes a message of arkworks' own elements, and checks it against the dual code.

use ark_bn254::Fr;
use ark_ff::{BigInt, PrimeField, UniformRand, Zero};
use lincirc_compiler::{
    BuildOptions, Edition, KeySource, Objective, Request,
    linear::{Encoder, Module, Operation},
};
use lincirc_formats::{Element, Result, Vector};

pub struct Bn254;

impl Module for Bn254 {
    type Symbol = Fr;
    type Scalar = Fr;

    fn scalar(&self, element: Element) -> Fr {
        // An element of a larger field would fail the encoder's own check.
        Fr::from_bigint(BigInt(element.limbs())).unwrap_or_default()
    }

    fn symbol(&self, element: Element) -> Fr {
        self.scalar(element)
    }

    #[inline]
    fn add(&self, a: Fr, b: Fr) -> Fr {
        a + b
    }

    #[inline]
    fn sub(&self, a: Fr, b: Fr) -> Fr {
        a - b
    }

    #[inline]
    fn scale(&self, scalar: Fr, a: Fr) -> Fr {
        scalar * a
    }
}

fn main() -> Result<()> {
    let request = Request::code(2048, 1024, 1)
        .field(&"bn254".parse()?)
        .edition(Edition::Third);
    let plan = request.minimize(Objective::Gates).for_seeded_key().plan()?;
    let options = BuildOptions::default().key(KeySource::Seeded);
    let encoder = Encoder::new(&plan, &options, Bn254)?;

    let mut random = ark_std::test_rng();
    let message: Vec<Fr> = (0..1024).map(|_| Fr::rand(&mut random)).collect();
    let word = encoder.run(Operation::Encode, &message)?;
    let dual_word = encoder.run(Operation::EncodeDual, &message)?;
    println!("{} symbols of a {}", word.len(), plan.claim());
    assert!(
        word.iter()
            .zip(&dual_word)
            .map(|(a, b)| a * b)
            .sum::<Fr>()
            .is_zero()
    );

    let ours = |symbols: &[Fr]| {
        Vector::new(
            plan.field(),
            symbols
                .iter()
                .map(|symbol| Element::from_limbs(symbol.into_bigint().0)),
        )
    };
    assert_eq!(
        lincirc_runtime::evaluate(&plan.build(&options)?, &[ours(&message)?])?,
        [ours(&word)?]
    );
    Ok(())
}

#[test]
fn its_words_are_those_of_the_netlist() {
    main().unwrap();
}
