//! Outer codes, repeated words and forms, against enumeration and the exact recursion.

use lincirc_formats::Vector;
use lincirc_runtime::{Randomness, Stats, evaluate};
use proptest::{
    prelude::*,
    sample::{Index, select},
    test_runner::{Config, RngSeed},
};

use super::*;
use crate::{
    algebra::linear::Echelon,
    schemes::forms::bound::{catch_chance, form_density},
};

fn outer(kind: &'static str, block: usize, distance: usize) -> Stage {
    Stage::new(kind)
        .with("block", block)
        .with("distance", distance)
}

fn encoder<'a>(code: &'a Code, dimension: usize, field: &Field) -> Encoder<'a> {
    Encoder::new(code, dimension, field, Objective::Gates).unwrap()
}

/// On each grid of buckets, and exactly.
fn spectra(code: Encoder<'_>, field: &Field, z: f64) -> ([Spectrum; 2], Spectrum) {
    let code = [code];
    let exact = ExactSpectra::new(&code, field, &[z], &Progress::default())
        .unwrap()
        .minimal_words(&code[0]);
    let on = |grid| QuickSpectra::new(field, grid, &[z]).minimal_words(&code[0]);
    ([Grid::Buckets, Grid::SharpBuckets].map(on), exact)
}

fn violations_of_both(quick: &[Spectrum; 2], exact: &[f64]) -> Vec<usize> {
    quick
        .iter()
        .flat_map(|quick| violations(quick, exact))
        .collect()
}

fn values(spectrum: &Spectrum) -> Vec<f64> {
    [log::LN_ZERO]
        .into_iter()
        .chain((1..=spectrum.length()).map(|weight| spectrum.at(weight)))
        .collect()
}

/// Every word but zero, from the gates.
fn all_words(code: &Encoder<'_>, field: &Field) -> Vec<Vector> {
    let netlist = code
        .pieces(
            field,
            &Progress::default(),
            &mut Randomness::new(0.into(), "tests"),
        )
        .remove(0)
        .into_netlist()
        .unwrap();
    assert!(Stats::of(&netlist).adds <= code.size().gates);
    let q = field.order().to_u64().unwrap();
    let message = |index: u64| {
        Vector::from_fn(field, code.dimension, |place| {
            (index / q.pow(place as u32) % q).into()
        })
    };
    (1..q.pow(code.dimension as u32))
        .map(|index| evaluate(&netlist, &[message(index)]).unwrap().remove(0))
        .collect()
}

/// The logarithms of the mean numbers of words of each weight, if each of `weights` counts `share`.
fn tally(length: usize, share: f64, weights: impl Iterator<Item = usize>) -> Vec<f64> {
    let mut counts = vec![0.0; length + 1];
    weights.for_each(|weight| counts[weight] += share);
    counts.into_iter().map(ln).collect()
}

#[test]
fn each_outer_code_has_the_weights_that_its_spectrum_counts() {
    // The spectrum is exact where no block is padded, and for an MDS code only at its distance.
    for (size, stage, dimension, is_exact) in [
        ("2", outer("reed-muller", 16, 4), 11, true),
        ("2", outer("reed-muller", 16, 4), 15, true),
        ("2", outer("reed-muller", 8, 4), 13, true),
        ("2", outer("reed-muller", 32, 8), 16, true),
        ("2", outer("reed-muller", 64, 8), 13, false),
        ("2", outer("reed-muller", 8, 2), 10, true),
        ("3", outer("reed-muller", 8, 4), 8, true),
        ("4", outer("reed-muller", 8, 4), 5, true),
        ("7", outer("reed-solomon", 7, 4), 5, false),
        ("8", outer("reed-solomon", 7, 4), 5, false),
        ("9", outer("reed-solomon", 6, 3), 4, false),
    ] {
        let field: Field = size.parse().unwrap();
        let z = log::order(&field) - 1.0;
        let distance = stage.parameters["distance"];
        let code = vec![stage];
        let code = encoder(&code, dimension, &field);
        let counted = tally(
            code.length,
            1.0 / z,
            all_words(&code, &field).iter().map(Vector::weight),
        );
        assert_eq!(
            counted.iter().position(|&count| count != log::LN_ZERO),
            Some(distance),
            "{size} {dimension}"
        );

        let (quick, exact) = spectra(code, &field, z);
        assert_eq!(
            [
                violations_of_both(&quick, &counted),
                violations(&exact, &counted)
            ]
            .concat(),
            [0; 0],
            "{size} {dimension}"
        );
        assert!(
            !is_exact || is_equal(&exact, &counted),
            "{size} {dimension}"
        );
    }
}

#[test]
fn the_long_reed_muller_codes_have_their_known_numbers_of_light_words() {
    // They are the flats of two and of three dimensions.
    for (block, distance, dimension, gates, flats) in [
        (32, 4, 26, 50, 1240.0),
        (128, 4, 120, 238, 85_344.0),
        (64, 8, 42, 132, 11_160.0),
    ] {
        let code = vec![outer("reed-muller", block, distance)];
        let code = encoder(&code, dimension, &Field::boolean());
        assert_eq!((code.length, code.size().gates), (block, gates));
        let (_, exact) = spectra(code, &Field::boolean(), 1.0);
        assert!((exact.at(distance) - ln(flats)).abs() < 1e-6);
        assert!((exact.lighter_than(block + 1) - dimension as f64 * ln(2.0)).abs() < 1e-6);
    }
}

#[test]
fn over_a_large_field_each_support_counts_by_the_dimension_of_its_subcode() {
    const Z: f64 = 16.0;
    for size in ["2^61-1", "2^64"] {
        let field: Field = size.parse().unwrap();
        let code = vec![outer("reed-solomon", 6, 3)];
        let code = encoder(&code, 7, &field);
        let netlist = code
            .pieces(
                &field,
                &Progress::default(),
                &mut Randomness::new(0.into(), "tests"),
            )
            .remove(0)
            .into_netlist()
            .unwrap();
        let rows: Vec<Vector> = (0..7)
            .map(|row| {
                evaluate(&netlist, &[Vector::unit(&field, 7, row)])
                    .unwrap()
                    .remove(0)
            })
            .collect();
        let dimension_inside = |support: usize| {
            let mut span = Echelon::new(&field);
            for column in (0..code.length).filter(|column| support >> column & 1 == 0) {
                span.insert(Vector::from_fn(&field, 7, |row| rows[row].get(column)));
            }
            7 - span.rank()
        };
        let mut counts = vec![0.0; code.length + 1];
        for support in 1usize..1 << code.length {
            let inside = dimension_inside(support);
            let is_needed = |place: &usize| dimension_inside(support & !(1 << place)) < inside;
            if (0..code.length)
                .filter(|place| support >> place & 1 == 1)
                .all(|place| is_needed(&place))
            {
                counts[support.count_ones() as usize] += Z.powi(inside as i32 - 1);
            }
        }
        let (_, exact) = spectra(code, &field, Z);
        assert!(
            is_equal(&exact, &counts.into_iter().map(ln).collect::<Vec<_>>()),
            "{size}"
        );
    }
}

#[test]
fn a_repeated_word_has_the_mean_weights_over_all_sets_that_get_one_more_copy() {
    let field = Field::boolean();
    let short = vec![outer("reed-muller", 8, 4)];
    let words = all_words(&encoder(&short, 5, &field), &field);
    for length in [12, 17, 23, 24, 40] {
        let sets: Vec<u64> = (0..1 << 12)
            .filter(|set: &u64| set.count_ones() as usize == length % 12)
            .collect();
        let weight = |word: &Vector, set: u64| {
            length / 12 * word.weight() + (word.words()[0] & set).count_ones() as usize
        };
        let weights = words
            .iter()
            .flat_map(|word| sets.iter().map(move |&set| weight(word, set)));
        let counted = tally(length, 1.0 / sets.len() as f64, weights);

        let code = [
            short.clone(),
            vec![
                Stage::new("permute"),
                Stage::new("repeat").with("length", length),
            ],
        ]
        .concat();
        let (quick, exact) = spectra(encoder(&code, 5, &field), &field, 1.0);
        assert!(
            is_equal(&exact, &counted) && violations_of_both(&quick, &counted).is_empty(),
            "{length}"
        );
    }
}

#[test]
fn forms_catch_as_often_as_enumeration_says() {
    // The share of the tuples of positions at which a word of weight a has an odd number of ones.
    let counted = |length: usize, a: usize, width: u32| {
        let is_odd = |tuple: &usize| {
            (0..width)
                .filter(|&place| tuple / length.pow(place) % length < a)
                .count()
                % 2
                == 1
        };
        (0..length.pow(width)).filter(is_odd).count() as f64 / length.pow(width) as f64
    };
    for (width, distance) in [1, 3, 5]
        .into_iter()
        .flat_map(|width| (1..=7).map(move |distance| (width, distance)))
    {
        let least = (distance..=7)
            .map(|a| counted(7, a, width))
            .fold(1.0, f64::min);
        assert!((form_density(distance as f64 / 7.0, width as usize) - least).abs() < 1e-12);
    }
    // An even width is no use, since it misses the word of all ones.
    assert_eq!(counted(7, 7, 2), 0.0);
    assert_eq!(catch_chance([0.5; 2], [1; 2], true), 0.375);
}

proptest! {
    #![proptest_config(Config { cases: 120, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn on_any_layout_the_quick_spectrum_is_never_below_the_exact_one(
        (size, z) in select(vec![("2", 1.0), ("2", 1.0), ("3", 2.0), ("2^4", 15.0), ("65537", 4.0), ("2^64", 2000.0)]),
        choice: Index,
        dimension in prop_oneof![1..40usize, 40..600usize],
        early_copies in 0..3usize,
        layers in 0..3usize,
        stretch in 1.0..3.5f64,
        more in 0..3usize,
        message_share in proptest::option::of(0.3..1.0f64),
    ) {
        let field: Field = size.parse().unwrap();
        let outers: Vec<_> = crate::editions::tests::SECOND_CODES.outer_choices(&field).into_iter().map(Some).chain([None]).collect();
        let layout = Layout { outer: *choice.get(&outers), early_copies, early_layers: 1, layers };
        // Lengths at a multiple, or next to one, have a class that is nearly empty.
        let stretch = if more > 0 { stretch.round() } else { stretch };
        let length = (layout.shortest(dimension, &field) as f64 * stretch) as usize + more / 2;
        let code = layout.code(dimension, length, &field);
        let mut code = encoder(&code, dimension, &field);
        code.message_bits = message_share.map(|share| (share * dimension as f64) as u64);

        let (quick, exact) = spectra(code, &field, z);
        prop_assert_eq!(violations_of_both(&quick, &values(&exact).iter().map(|value| value - 1e-6).collect::<Vec<_>>()), [0; 0]);
    }
}
