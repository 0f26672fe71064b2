//! Each chain is a uniform polynomial, its gates compute that, and the wrong ways to relax its keys are caught.

use std::collections::HashSet;

use lincirc_formats::{Claim, Element, Field, Netlist, Port, Vector};
use lincirc_runtime::{Entropy, Randomness, evaluate};

use super::formula::{Formula, Polynomial, Step};
use crate::{
    Builder, Objective, Signal,
    algebra::{
        CantorField, CircuitField, Evaluation, Extension, Product, cantor::tests::PlainField,
        linear::Echelon,
    },
    checks::{CheckOptions, Coverage, verify},
};

fn random() -> Randomness {
    Randomness::new(0.into(), "tests")
}

fn of_independence(t: usize) -> [Polynomial; 4] {
    let monic = |splits| Polynomial::Monic { degree: t, splits };
    [
        Polynomial::Free { degree: t - 1 },
        monic(0),
        monic(1),
        monic(2),
    ]
}

/// The formula in any ring, where `relaxed` is the factor that a relaxed step stands for.
fn interpret<V: Clone>(
    formula: &Formula,
    x: V,
    zero: V,
    mut key: impl FnMut() -> V,
    add: impl Fn(&V, &V) -> V,
    mul: impl Fn(&V, &V) -> V,
) -> V {
    let mut values: Vec<V> = Vec::new();
    for step in &formula.steps {
        values.push(match step {
            Step::Argument => x.clone(),
            Step::Key => key(),
            Step::Relaxed(base) => add(&values[*base], &key()),
            Step::Square(root) => mul(&values[*root], &values[*root]),
            Step::Sum(sum) => {
                let products = sum
                    .products
                    .iter()
                    .map(|&[left, right]| mul(&values[left], &values[right]));
                let terms = sum.terms.iter().map(|&term| values[term].clone());
                products
                    .chain(terms)
                    .fold(zero.clone(), |sum, term| add(&sum, &term))
            }
        });
    }
    values.pop().unwrap()
}

/// The coefficients of the polynomial in x, which has no constant of its own.
fn coefficients(formula: &Formula, field: &Field, key: &[Element]) -> Vec<Element> {
    let add = |a: &Vec<Element>, b: &Vec<Element>| {
        let at = |side: &Vec<Element>, power: usize| side.get(power).copied().unwrap_or_default();
        (0..a.len().max(b.len()))
            .map(|power| field.add(at(a, power), at(b, power)))
            .collect()
    };
    let mul = |a: &Vec<Element>, b: &Vec<Element>| {
        let mut product = vec![Element::ZERO; a.len() + b.len() - 1];
        for (i, j) in (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| (i, j))) {
            product[i + j] = field.add(product[i + j], field.mul(a[i], b[j]));
        }
        product
    };
    let mut key = key.iter();
    interpret(
        formula,
        vec![Element::ZERO, Element::ONE],
        vec![Element::ZERO],
        || vec![*key.next().unwrap()],
        add,
        mul,
    )
}

#[test]
fn each_polynomial_arises_under_just_one_key() {
    for (size, max_t) in [(2u64, 14), (3, 9), (4, 7), (5, 6)] {
        let field: Field = size.to_string().parse().unwrap();
        for (t, polynomial) in
            (1..=max_t).flat_map(|t| of_independence(t).map(|polynomial| (t, polynomial)))
        {
            let formula = Formula::new(polynomial, &field, false);
            assert_eq!(formula.keys(), [t - 1, 0]);
            let count = size.pow(t as u32 - 1);
            let key = |number: u64| {
                (0..t as u32 - 1)
                    .map(|place| (number / size.pow(place) % size).into())
                    .collect::<Vec<_>>()
            };
            let seen: HashSet<_> = (0..count)
                .map(|number| coefficients(&formula, &field, &key(number))[1..t].to_vec())
                .collect();
            assert_eq!(seen.len() as u64, count, "{polynomial:?} over {size}");
        }
    }
}

/// Over a field this large, changing one key at a time spans the coefficients just if the map has full rank.
#[test]
fn up_to_the_largest_t_each_has_its_degree_and_moves_every_coefficient() {
    let mut random = random();
    for (rules, size) in [
        ("2", "2^64"),
        ("2^8", "2^64"),
        ("3", "3^5"),
        ("65537", "65537"),
    ] {
        let [rules, field]: [Field; 2] = [rules, size].map(|size| size.parse().unwrap());
        for (t, polynomial) in (1..=64)
            .flat_map(|t| of_independence(t).map(|polynomial| (t, polynomial)))
            .step_by(3)
        {
            let formula = Formula::new(polynomial, &rules, false);
            let key: Vec<Element> = (1..t).map(|_| random.nonzero_element(&field)).collect();
            let base = coefficients(&formula, &field, &key);
            match polynomial {
                Polynomial::Monic { .. } => assert_eq!(base[t..], [Element::ONE]),
                Polynomial::Free { .. } => assert_eq!(base.len(), t),
            }
            let mut span = Echelon::new(&field);
            for place in 0..t - 1 {
                let mut changed = key.clone();
                changed[place] = field.add(key[place], Element::ONE);
                let other = coefficients(&formula, &field, &changed);
                span.insert(Vector::from_fn(&field, t - 1, |power| {
                    field.sub(other[power + 1], base[power + 1])
                }));
            }
            assert_eq!(span.rank(), t - 1, "{polynomial:?} over {size}");
        }
    }
}

#[test]
fn the_products_are_as_few_as_stated() {
    let products = |degree, size: &str| {
        Formula::new(
            Polynomial::Monic { degree, splits: 0 },
            &size.parse().unwrap(),
            true,
        )
        .products()
    };
    assert!((1..=64).all(|t| products(t, "2") == t / 2));
    assert_eq!(
        [3, 4, 5, 6, 7, 8, 16, 32].map(|t| products(t, "65537")),
        [2, 2, 3, 4, 5, 5, 10, 19]
    );
}

fn circuit(
    widths: [usize; 2],
    gates: impl FnOnce(&mut Builder, &[Signal], &[Signal]) -> Vec<Signal>,
) -> Netlist {
    let ports = vec![Port::new("x", widths[0]), Port::new("key", widths[1])];
    let mut b = Builder::new(&Field::boolean(), ports).tracking_depth();
    let [x, key] = [0, 1].map(|port| b.input(port));
    let y = gates(&mut b, &x, &key);
    b.finish([("y", y)]).to_netlist().unwrap()
}

#[test]
fn the_gates_of_every_chain_give_what_plain_arithmetic_does() {
    let (boolean, width) = (Field::boolean(), 24);
    let (field, plain) = (CantorField::new(8, 3).unwrap(), PlainField::new(8, 3));
    let forms = circuit([width, 0], |b, x, _| field.forms(b, x));
    let mut random = random();
    for polynomial in (1..=64).flat_map(of_independence) {
        let formula = Formula::new(polynomial, &boolean, true);
        let x = random.uniform(&boolean, width);
        let mut elements = Vec::new();
        let mut key = Vector::zeros(&boolean, 0);
        for step in formula
            .steps
            .iter()
            .filter(|step| matches!(step, Step::Key | Step::Relaxed(_)))
        {
            let element = random.uniform(&boolean, width);
            elements.push(plain.element(&element));
            key.append(&match step {
                Step::Key => element,
                _ => evaluate(&forms, &[element, Vector::zeros(&boolean, 0)])
                    .unwrap()
                    .remove(0),
            });
        }
        let netlist = circuit([width, key.len()], |b, x, key| {
            formula.values(b, &*field, x, key, 1)
        });
        let mut elements = elements.into_iter();
        let add = |a: &Vec<u32>, b: &Vec<u32>| a.iter().zip(b).map(|(a, b)| a ^ b).collect();
        let expected = interpret(
            &formula,
            plain.element(&x),
            vec![0; 3],
            || elements.next().unwrap(),
            add,
            |a, b| plain.mul(a, b),
        );
        assert_eq!(
            plain.element(&evaluate(&netlist, &[x, key]).unwrap()[0]),
            expected,
            "{polynomial:?}"
        );
    }
}

/// Over GF(8), by counting under every key.
fn is_independent(formula: &Formula, t: usize) -> bool {
    let field = Extension::of(&"8".parse().unwrap(), Objective::Weighted(1000));
    let [whole, relaxed] = formula.keys();
    let width = 3 * whole + relaxed * CircuitField::product(&field).shape().forms.width as usize;
    let netlist = circuit([3, width + 3], |b, x, key| {
        let value = formula.values(b, &field, x, &key[..width], 1);
        b.add_each(&value, &key[width..])
    });
    let findings = verify(&netlist, &Claim::Hash { t }, None, &CheckOptions::default()).unwrap();
    assert!(
        findings
            .iter()
            .all(|finding| finding.coverage == Coverage::Exhaustive)
    );
    findings.iter().all(|finding| finding.holds)
}

#[test]
fn a_key_may_be_relaxed_only_under_factors_that_have_none() {
    let monic = |degree| {
        Formula::new(
            Polynomial::Monic { degree, splits: 0 },
            &Field::boolean(),
            true,
        )
    };
    assert!(monic(4).keys()[1] == 1 && is_independent(&monic(4), 4));
    let mut wrong = monic(5);
    assert!(wrong.keys()[1] == 0 && is_independent(&wrong, 5));

    // The factor x² + a of the inner product, and the key that it reads.
    let square = wrong
        .steps
        .iter()
        .position(|step| matches!(step, Step::Square(_)))
        .unwrap();
    let is_factor = |step: &Step| matches!(step, Step::Sum(sum) if sum.terms.len() == 2 && sum.terms.contains(&square));
    let factor = wrong.steps.iter().position(is_factor).unwrap();
    wrong.steps[factor - 1] = Step::Argument;
    wrong.steps[factor] = Step::Relaxed(square);
    assert!(wrong.keys() == [3, 1] && !is_independent(&wrong, 5));
}

/// The rank of `key ↦ Eᵀ(key ∘ E(x))` on two symbols of 4 bits. With `by_symbols`, the key is a symbol for each point, and gives its forms.
fn rank_at(x: &Vector, by_symbols: bool) -> usize {
    let boolean = Field::boolean();
    let [code, one] = [3, 1].map(|points| Evaluation::new(4, points).unwrap());
    let products = circuit([8; 2], |b, x, y| {
        let [left, right] = [x, y].map(|side| code.encode(b, side));
        b.mul_each(&left, &right)
    });
    let forms = circuit([4, 0], |b, x, _| one.encode(b, x));
    let masks = [0, 1, 2, 3].map(|bit| {
        evaluate(
            &forms,
            &[Vector::unit(&boolean, 4, bit), Vector::zeros(&boolean, 0)],
        )
        .unwrap()
        .remove(0)
    });
    let mut span = Echelon::new(&boolean);
    for bit in 0..8 {
        let mut row = evaluate(&products, &[x.clone(), Vector::unit(&boolean, 8, bit)])
            .unwrap()
            .remove(0);
        if by_symbols {
            let bits = row
                .chunks(9)
                .flat_map(|point| masks.each_ref().map(|mask| point.dot(&boolean, mask)));
            row = Vector::new(&boolean, bits.collect::<Vec<_>>()).unwrap();
        }
        span.insert(row);
    }
    span.rank()
}

#[test]
fn each_form_needs_a_key_bit_of_its_own() {
    let inputs = || (1..256).map(|x| Vector::from_bits(8, vec![x]));
    assert!(inputs().all(|x| rank_at(&x, false) == 8));
    assert!(inputs().any(|x| rank_at(&x, true) < 8));
}
