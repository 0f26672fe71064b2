//! All that the released editions build or look up in order to price a candidate.
//!
//! A change of one gate can turn a near tie, and with it a user's key. Each digest is that of the release that first
//! priced it. They are no snapshots, and nothing here prints new ones.

use std::fmt::Debug;

use lincirc_formats::{Element, Field, Port, Vector, digest};
use lincirc_runtime::{Entropy, Randomness, Stats};

use crate::{
    Builder, Edition, Method, Objective, Request, Signal,
    algebra::{Algorithms, CantorField, CircuitField, Extension, Multiplier, Recipe, linear},
    editions::task_of,
    schemes::{
        BlockMap,
        block_polynomials::{KeyChain, KeyPolynomial},
    },
};

fn fields() -> [Field; 6] {
    ["2", "3", "4", "2^8", "65537", "2^61-1"].map(|size| size.parse().unwrap())
}

#[track_caller]
fn assert_frozen(what: &str, prices: impl Debug, released: &str) {
    let found = digest(format!("{prices:?}").as_bytes());
    assert!(
        found == released,
        "{what} changed, and released editions choose by it. Restore it, and give the better one a new name."
    );
}

/// The gates, the products and the depth of a formula on this many inputs.
fn measure(
    field: &Field,
    inputs: usize,
    formula: impl FnOnce(&mut Builder, Vec<Signal>) -> Vec<Signal>,
) -> [u64; 3] {
    let mut b = Builder::new(field, vec![Port::new("x", inputs)]);
    let x = b.input(0);
    let y = formula(&mut b, x);
    let stats = Stats::of(&b.finish([("y", y)]).to_netlist().unwrap());
    [stats.gates, stats.mults, stats.depth]
}

#[test]
fn the_builder_folds_what_it_did() {
    let mut random = Randomness::new(0.into(), "tests");
    // Operands are recent, so that each identity and each duplicate occurs.
    let mut formula = |b: &mut Builder, mut signals: Vec<Signal>| {
        for _ in 0..40 {
            let [u, v, w] = [(); 3].map(|()| signals[signals.len() - 1 - random.below(4)]);
            let c = [Element::ZERO, Element::ONE, random.element(b.field())][random.below(3)];
            signals.push(match random.below(9) {
                0 => b.constant(c),
                1 => b.neg(u),
                2 => b.scale(c, u),
                3 | 4 => b.mul(u, v),
                5 => b.sub(u, v),
                6 => b.sum([u, v, w, signals[0]]),
                _ => b.add(u, v),
            });
        }
        signals
    };
    let prices = fields().map(|field| [(); 200].map(|()| measure(&field, 4, &mut formula)));
    assert_frozen("The builder", prices, "0d3194e48f6795d461df21ab5650412f");
}

#[test]
fn matrices_take_the_sums_that_they_did() {
    let mut random = Randomness::new(0.into(), "tests");
    let mut prices = Vec::new();
    for field in fields() {
        for (rows, columns) in [(3, 5), (9, 7), (14, 14), (40, 23), (64, 64)] {
            let matrix: Vec<Vector> = (0..rows).map(|_| random.uniform(&field, columns)).collect();
            prices.push(measure(&field, columns, |b, x| {
                linear::multiply(b, &matrix, &x)
            }));
            if field.is_boolean() {
                prices.push(measure(&field, columns, |b, x| {
                    linear::four_russians(b, &matrix, &x)
                }));
            }
        }
    }
    assert_frozen(
        "The search for a matrix's program",
        prices,
        "44a560ebd5926c92afd108d3ff82c1b3",
    );
}

#[test]
fn each_set_of_algorithms_gives_the_products_that_it_did() {
    let mut prices = Vec::new();
    for base in fields() {
        let sets = [
            Algorithms::Karatsuba,
            Algorithms::Interpolating,
            Algorithms::ForConstants,
        ];
        for (algorithms, objective) in sets
            .into_iter()
            .flat_map(|set| [Objective::Mults, Objective::Weighted(1000)].map(|goal| (set, goal)))
        {
            let multiplier = Multiplier {
                recipe: Recipe::of(algorithms),
                objective,
                base: base.clone(),
            };
            for length in (1..=16).chain([21, 32, 64, 100, 128, 256, 1024]) {
                let mut products = vec![
                    multiplier.polynomials(length),
                    multiplier.rectangle([length, length.div_ceil(3)]),
                ];
                if length <= 16 || (base.is_boolean() && length <= 128) {
                    let extension =
                        Extension::sparse(&multiplier, Extension::next_degree(&base, length));
                    prices.push(extension.modulus_text());
                    products.push(extension.product().clone());
                }
                for product in products {
                    let shape = product.shape();
                    let built = (length <= 32).then(|| {
                        measure(&base, 2 * shape.length, |b, x| {
                            product.product(b, &x[..shape.length], &x[shape.length..])
                        })
                    });
                    let size = shape.size();
                    prices.push(format!(
                        "{:?} {built:?}",
                        [size.gates, size.mults, shape.depth()]
                    ));
                }
            }
        }
    }
    assert_frozen(
        "A set of product algorithms, or a modulus,",
        prices,
        "ccefe1dedae4dceaf0c58d0a03562fce",
    );
}

#[test]
fn small_circuits_count_as_they_did() {
    let mut prices = Vec::new();
    for (field, edition) in fields()
        .iter()
        .flat_map(|field| [(field, Edition::First), (field, Edition::Second)])
    {
        for (k, r, t) in [(1, 1, 8), (7, 6, 2), (5, 19, 2), (12, 3, 4), (8, 8, 7)] {
            let hash = Request::hash(k, r, t).field(field).edition(edition);
            for request in [hash.clone(), hash.for_seeded_key()] {
                for method in [Method::Dense, Method::Toeplitz, Method::Poly] {
                    let plan = request.clone().method(method).plan().ok();
                    prices.push(plan.map(|plan| plan.scheme.cost(&plan.task)));
                }
                let task = task_of(&request).unwrap();
                for block in [1, 2, 4, 6] {
                    let size = KeyPolynomial::measures(&task, block, task.folds_key()).size;
                    prices.push(Some(task.cost(size)));
                }
            }
        }
    }
    assert_frozen(
        "The circuit of a matrix or a polynomial",
        prices,
        "272a3e95719d79ea45c7e14a0f7b1ceb",
    );
}

#[test]
fn transforms_and_chains_count_as_they_did() {
    let mut prices = Vec::new();
    let bytes = (1..=20)
        .chain([32, 47, 64, 128])
        .map(|symbols| (8, symbols));
    for (bits, symbols) in bytes.chain([(1, 1), (2, 2), (4, 3), (4, 8), (16, 75), (32, 15)]) {
        let field = CantorField::new(bits, symbols).unwrap();
        let (product, square) = (field.product().shape(), field.frobenius_shape());
        let figures = [product.size().gates, product.depth(), square.size.gates];
        prices.push(format!("{} {figures:?}", field.modulus_text()));
    }
    for field in fields() {
        for (k, r, t) in [(1, 1, 8), (7, 6, 2), (5, 19, 3), (12, 3, 4), (24, 24, 7)] {
            let hash = Request::hash(k, r, t).field(&field).edition(Edition::Third);
            for request in [hash.clone(), hash.any_degree().for_seeded_key()] {
                for method in [Method::Transform, Method::Chain] {
                    let plan = request.clone().method(method).plan().ok();
                    let cost = plan.map(|plan| plan.scheme.cost(&plan.task));
                    prices.push(format!("{cost:?}"));
                }
                let task = task_of(&request).unwrap();
                let size = KeyChain::measures(&task, 4, task.folds_key()).size;
                prices.push(task.cost(size).to_string());
            }
        }
    }
    assert_frozen(
        "The transform, a modulus of it or a chain",
        prices,
        "7565f27260758ba6321cc0808fbdb47e",
    );
}
