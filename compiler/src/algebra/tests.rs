//! Each product against plain arithmetic, and each modulus against the field's own test.

use lincirc_formats::{Element, Field, Netlist, Port, Vector};
use lincirc_runtime::{Entropy, Evaluator, Randomness, Stats};

use super::{modulus::Modulus, products::SharedProduct, *};
use crate::{Builder, Objective, algebra::linear::Echelon};

fn multiplier(size: &str, algorithms: Algorithms, weight: u32) -> Multiplier {
    Multiplier {
        recipe: Recipe::of(algorithms),
        objective: Objective::Weighted(weight),
        base: size.parse().unwrap(),
    }
}

/// Of factors of these lengths, padded to that of the product.
fn netlist(field: &Field, product: &SharedProduct, lengths: [usize; 2]) -> Netlist {
    let mut b = Builder::new(
        field,
        vec![Port::new("u", lengths[0]), Port::new("v", lengths[1])],
    );
    let [u, v] = [0, 1].map(|port| {
        let mut factor = b.input(port);
        factor.resize(product.shape().length, crate::Signal::ZERO);
        factor
    });
    let y = product.product(&mut b, &u, &v);
    b.finish([("y", y)]).to_netlist().unwrap()
}

fn plain_product(
    field: &Field,
    u: &Vector,
    v: &Vector,
    modulus: Option<&Modulus>,
    width: usize,
) -> Vector {
    let mut sums = vec![Element::ZERO; (u.len() + v.len()).max(width)];
    for (i, a) in u.iter().enumerate().filter(|(_, a)| !a.is_zero()) {
        for (j, b) in v.iter().enumerate() {
            sums[i + j] = field.add(sums[i + j], field.mul(a, b));
        }
    }
    if let Some(modulus) = modulus {
        let tail = modulus.tail();
        for top in (width..sums.len()).rev() {
            for &(power, c) in &tail {
                sums[top - width + power] =
                    field.sub(sums[top - width + power], field.mul(c, sums[top]));
            }
        }
    }
    Vector::from_fn(field, width, |power| sums[power])
}

/// The gates show degree 1 in each factor. So agreement on all pairs of unit vectors and zeros is a proof, and longer factors are sampled.
fn is_product(netlist: &Netlist, modulus: Option<&Modulus>) -> bool {
    let field = netlist.field();
    let [m, n] = [0, 1].map(|port| netlist.inputs()[port].width);
    assert_eq!(Stats::of(netlist).degree, [Some(1); 2]);
    let basis = |length: usize| {
        (0..length)
            .map(move |place| Vector::unit(field, length, place))
            .chain([Vector::zeros(field, length)])
    };
    let mut random = Randomness::new(0.into(), "tests");
    let pairs: Vec<[Vector; 2]> = if m * n <= if field.is_boolean() { 1 << 14 } else { 1 << 10 } {
        basis(m)
            .flat_map(|u| basis(n).map(move |v| [u.clone(), v]))
            .collect()
    } else {
        (0..8)
            .map(|_| [m, n].map(|length| random.uniform(field, length)))
            .collect()
    };
    let columns = [0, 1].map(|side| Vector::concat(field, pairs.iter().map(|pair| &pair[side])));
    let width = netlist.outputs()[0].width;
    let products = Evaluator::new(netlist)
        .evaluate_batch(pairs.len(), &columns)
        .unwrap()
        .remove(0);
    products.chunks(width).eq(pairs
        .iter()
        .map(|[u, v]| plain_product(field, u, v, modulus, width)))
}

#[test]
fn products_in_binary_fields_are_exact_and_take_few_ands() {
    let ands = |degree: usize, weight: u32| {
        let multiplier = multiplier("2", Algorithms::Interpolating, weight);
        let modulus = Modulus::sparse(&multiplier.base, degree);
        let netlist = netlist(&multiplier.base, &multiplier.modulo(&modulus), [degree; 2]);
        assert!(is_product(&netlist, Some(&modulus)), "{degree}");
        Stats::of(&netlist).mults
    };
    for degree in (1..=34).chain([63, 64, 100]) {
        assert!(ands(degree, 100_000) <= ands(degree, 10) && ands(degree, 10) <= ands(degree, 0));
    }
    let fewest = [3, 8, 32, 127, 128, 256, 1024].map(|degree| ands(degree, 100_000));
    assert_eq!(fewest, [6, 24, 141, 708, 672, 1440, 6471]);
}

#[test]
fn products_by_orbits_are_exact_at_any_lengths() {
    let ands = |lengths: [usize; 2]| {
        let ports = vec![Port::new("u", lengths[0]), Port::new("v", lengths[1])];
        let mut b = Builder::new(&Field::boolean(), ports);
        let [u, v] = [0, 1].map(|port| b.input(port));
        let y = binary_product(&mut b, [&u, &v]);
        let netlist = b.finish([("y", y)]).to_netlist().unwrap();
        assert!(is_product(&netlist, None), "{lengths:?}");
        Stats::of(&netlist).mults
    };
    for length in (1..=40).chain([200, 256, 300]) {
        assert!(ands([length, length / 3 + 1]) <= ands([length; 2]));
    }
    assert_eq!(
        [64, 100, 128].map(|length| ands([length; 2])),
        [367, 589, 751]
    );
}

#[test]
#[ignore = "a large grid"]
fn products_of_polynomials_are_exact_by_every_algorithm() {
    for size in [
        "2", "3", "4", "13", "2^8", "2^13", "3^4", "65537", "2^61-1", "2^64",
    ] {
        for (algorithms, weight) in [
            (Algorithms::Interpolating, 10),
            (Algorithms::Interpolating, 100_000),
            (Algorithms::Karatsuba, 10),
            (Algorithms::ForConstants, 0),
        ] {
            let multiplier = multiplier(size, algorithms, weight);
            for lengths in [
                [1, 1],
                [2, 2],
                [3, 3],
                [7, 7],
                [16, 16],
                [21, 21],
                [19, 6],
                [1, 9],
                [150, 150],
            ] {
                let netlist = netlist(&multiplier.base, &multiplier.rectangle(lengths), lengths);
                assert!(
                    is_product(&netlist, None),
                    "{size} {algorithms:?} {lengths:?}"
                );
            }
        }
    }
}

#[test]
fn with_enough_points_a_product_takes_one_multiplication_for_each_coefficient() {
    for (size, length, mults) in [
        ("2^61-1", 20, 39),
        ("251", 12, 23),
        ("goldilocks", 1024, 2048),
        ("2^16", 256, 512),
        ("2^13", 256, 512),
    ] {
        let multiplier = multiplier(size, Algorithms::Interpolating, 100_000);
        let netlist = netlist(
            &multiplier.base,
            &multiplier.polynomials(length),
            [length; 2],
        );
        assert!(is_product(&netlist, None), "{size}");
        assert_eq!(Stats::of(&netlist).mults, mults, "{size}");
    }
}

#[test]
fn a_product_under_another_modulus_is_caught() {
    let multiplier = multiplier("2", Algorithms::Interpolating, 1000);
    let netlist = netlist(
        &multiplier.base,
        &multiplier.modulo(&Modulus::sparse(&multiplier.base, 18)),
        [18; 2],
    );
    assert!(!is_product(
        &netlist,
        Some(&Modulus::AllOnes { degree: 18 })
    ));
}

#[test]
fn the_fourier_codes_are_mds() {
    for (size, points, dimension) in [
        ("17", 11, 5),
        ("9", 8, 3),
        ("16", 13, 6),
        ("8", 8, 5),
        ("2^5", 12, 3),
    ] {
        let field: Field = size.parse().unwrap();
        let mut b = Builder::new(&field, vec![Port::new("x", dimension)]);
        let x = b.input(0);
        let word = Fourier::new(&field, points)
            .unwrap()
            .encode(&mut b, &x, points);
        let code = b.finish([("y", word)]).to_netlist().unwrap();
        let rows: Vec<Vector> = (0..dimension)
            .map(|row| {
                lincirc_runtime::evaluate(&code, &[Vector::unit(&field, dimension, row)])
                    .unwrap()
                    .remove(0)
            })
            .collect();
        for set in (0..1u32 << points).filter(|set| set.count_ones() as usize == dimension) {
            let mut span = Echelon::new(&field);
            for column in (0..points).filter(|column| set >> column & 1 == 1) {
                assert!(
                    span.insert(Vector::from_fn(&field, dimension, |row| rows[row].get(column)))
                        .is_none(),
                    "{size}"
                );
            }
        }
    }
    assert!(
        ["7", "8", "2^61-1"]
            .iter()
            .all(|size| Fourier::new(&size.parse().unwrap(), 9).is_none())
    );
}

fn is_irreducible(field: &Field, modulus: &Modulus) -> bool {
    let terms: String = modulus
        .tail()
        .iter()
        .map(|(power, c)| format!("{c}x^{power}+"))
        .collect();
    Field::new(
        &format!("{}^{}", field.order(), modulus.degree()),
        Some(&format!("{terms}x^{}", modulus.degree())),
    )
    .is_ok()
}

#[test]
fn the_known_families_are_irreducible() {
    for (size, degree) in [("2", 65), ("3", 54), ("5", 50), ("7", 50), ("13", 46)] {
        let field: Field = size.parse().unwrap();
        let modulus = Modulus::at_least(&field, degree);
        assert!(modulus.degree() >= degree && is_irreducible(&field, &modulus));
    }
}

#[test]
fn each_binary_degree_has_a_sparse_modulus() {
    let field = Field::boolean();
    for degree in 2..=128 {
        assert_eq!(Modulus::next_degree(&field, degree), degree);
        assert!(
            is_irreducible(&field, &Modulus::sparse(&field, degree)),
            "{degree}"
        );
    }
    assert!(!is_irreducible(&field, &Modulus::AllOnes { degree: 17 }));
    // Those of GCM and of NIST's curves, and two from Seroussi's table (1998).
    for (degree, tail) in [
        (128, &[0, 1, 2, 7][..]),
        (163, &[0, 3, 6, 7]),
        (233, &[0, 74]),
        (571, &[0, 2, 5, 10]),
        (1024, &[0, 1, 6, 19]),
        (2048, &[0, 13, 14, 19]),
    ] {
        assert_eq!(binary_modulus::tail(degree), tail);
    }
}
