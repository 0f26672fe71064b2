//! Dual LPN with a t-LUOF as its compressing matrix: a long, sparse noise vector becomes a short one
//! that is conjectured to look uniform. The sizes are for show, and are not a secure choice.

use lincirc_compiler::{BuildOptions, KeySource, Request};
use lincirc_formats::{Field, Result, Vector};
use lincirc_runtime::{Evaluator, Randomness, Stats};

const NOISE_LENGTH: usize = 4096;
const NOISE_WEIGHT: usize = 128;
const OUTPUT_LENGTH: usize = 1024;
const SAMPLES: usize = 200;

fn main() -> Result<()> {
    // The matrix of LPN is public, so its key may come from the seed.
    let plan = Request::luof(NOISE_LENGTH, OUTPUT_LENGTH, 2).plan()?;
    let compress = plan.build(&BuildOptions::default().key(KeySource::Seeded))?;

    // Regular noise: one nonzero bit in each stretch.
    let bits = Field::boolean();
    let stretch = NOISE_LENGTH / NOISE_WEIGHT;
    let mut random = Randomness::from_os()?;
    let noise = Vector::concat(
        &bits,
        (0..SAMPLES * NOISE_WEIGHT).map(|_| Vector::unit(&bits, stretch, random.below(stretch))),
    );
    let samples = Evaluator::new(&compress)
        .evaluate_batch(SAMPLES, &[noise])?
        .remove(0);

    let gates = Stats::of(&compress).gates;
    let share = samples.weight() as f64 / samples.len() as f64;
    println!(
        "{gates} XORs, where a dense matrix takes about {}",
        NOISE_LENGTH * OUTPUT_LENGTH / 2
    );
    println!("noise with 1 one in {stretch} bits gives samples with a share {share:.3} of ones");
    assert!((share - 0.5).abs() < 0.01);
    Ok(())
}
