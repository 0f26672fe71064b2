//! Linear probing takes constant expected time with a 5-wise independent hash (Pagh, Pagh and Ružić),
//! even on consecutive keys.

use lincirc_compiler::{BuildOptions, Request};
use lincirc_formats::{Result, Vector};
use lincirc_runtime::{Entropy, Evaluator, Randomness};

const ADDRESS_BITS: usize = 16;
const SLOTS: usize = 1 << ADDRESS_BITS;
const ITEMS: usize = SLOTS / 2;

fn main() -> Result<()> {
    let hash = Request::hash(64, ADDRESS_BITS, 5)
        .plan()?
        .build(&BuildOptions::default())?;
    // A fixed key, so that the example repeats. Real use takes `Randomness::from_os`.
    let key = Randomness::new(1.into(), "example").value_for(&hash, &hash.inputs()[1]);
    let items = Vector::from_bits(64 * ITEMS, (0..ITEMS as u64).collect());
    let addresses = Evaluator::new(&hash)
        .evaluate_batch(ITEMS, &[items, key])?
        .remove(0);

    let mut is_full = vec![false; SLOTS];
    let mut probes = 0;
    for address in addresses.chunks(ADDRESS_BITS) {
        let mut slot = address.words()[0] as usize;
        while std::mem::replace(&mut is_full[slot], true) {
            slot = (slot + 1) % SLOTS;
            probes += 1;
        }
        probes += 1;
    }

    let mean = f64::from(probes) / ITEMS as f64;
    println!("{mean:.3} probes an insertion up to half load; a fully random hash takes 1.5");
    assert!(mean < 1.7);
    Ok(())
}
