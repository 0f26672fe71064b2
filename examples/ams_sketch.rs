//! The sketch of Alon, Matias and Szegedy: the sum of squared counts of a stream, from 4-wise independent signs.
//!
//! Each output bit of one hash gives the signs of one counter.

use lincirc_compiler::{BuildOptions, Request};
use lincirc_formats::{Result, Vector};
use lincirc_runtime::{Entropy, Evaluator, Randomness};

const COUNTERS: usize = 512;
const ITEMS: u64 = 2000;

fn main() -> Result<()> {
    let hash = Request::hash(64, COUNTERS, 4)
        .plan()?
        .build(&BuildOptions::default())?;
    // A fixed key, so that the example repeats. Real use takes `Randomness::from_os`.
    let key = Randomness::new(1.into(), "example").value_for(&hash, &hash.inputs()[1]);

    let count = |item: u64| (ITEMS / (item + 1)) as f64;
    let items = Vector::from_bits(64 * ITEMS as usize, (0..ITEMS).collect());
    let signs = Evaluator::new(&hash)
        .evaluate_batch(ITEMS as usize, &[items, key])?
        .remove(0);
    let mut counters = [0.0; COUNTERS];
    for (item, signs) in (0..).zip(signs.chunks(COUNTERS)) {
        for (counter, sign) in counters.iter_mut().zip(signs.iter()) {
            *counter += if sign.is_zero() {
                count(item)
            } else {
                -count(item)
            };
        }
    }

    let estimate = counters
        .iter()
        .map(|counter| counter * counter)
        .sum::<f64>()
        / COUNTERS as f64;
    let truth: f64 = (0..ITEMS).map(|item| count(item) * count(item)).sum();
    // Four-wise independence bounds the relative standard deviation by √(2 / counters).
    let deviation = (2.0 / COUNTERS as f64).sqrt();
    println!(
        "estimate {estimate:.0}, truth {truth:.0}, standard deviation at most {:.1}%",
        100.0 * deviation
    );
    assert!((estimate / truth - 1.0).abs() < 3.0 * deviation);
    Ok(())
}
