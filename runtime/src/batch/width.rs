//! How many rows one pass takes, by the rows, the size of the program and the memory at hand.

use lincirc_formats::{Arithmetic, Field, Result, Specialized, limits};

use crate::program::MAX_SLOTS;

const CACHE_LINE_BITS: usize = 512;
/// Slots of up to this many bytes are worth the most lanes. Past that, each wire costs a trip to memory for every cache line.
const CACHED: usize = 32 << 20;
/// The most that one thread's slots take, unless a single lane needs more.
const MAX_BYTES: usize = 256 << 20;
/// The slots of all threads take at most one part in this many of the free memory.
const SHARE_OF_FREE: u64 = 2;

/// The bits that one lane of a slot takes.
fn lane_bits(field: &Field) -> usize {
    struct ValueBits;
    impl Specialized for ValueBits {
        type Output = usize;

        fn run<A: Arithmetic>(self, _: &A) -> usize {
            8 * size_of::<A::Value>()
        }
    }
    if field.is_boolean() {
        1
    } else {
        field.specialize(ValueBits)
    }
}

/// The rows of one pass at full width.
pub(super) fn max_lanes(field: &Field) -> usize {
    match lane_bits(field) {
        1 => 512,
        8 => 64,
        ..=64 => 16,
        // More would push the slots of a middling circuit out of the second-level cache.
        _ => 8,
    }
}

/// The lanes for this many rows on all threads: a power of 2.
///
/// # Errors
/// If not even the fewest fit beside `other_bytes`.
pub(super) fn lanes(field: &Field, slots: usize, rows: usize, other_bytes: u64) -> Result<usize> {
    limits::check("wires that are needed at once", slots as u64, MAX_SLOTS)?;
    let threads = rayon::current_num_threads().min(rows.max(1));
    let bytes = |lanes: usize| slots * lanes * lane_bits(field) / 8;
    let mut lanes = max_lanes(field);
    // Asking the system costs more than a small batch does.
    if bytes(lanes) <= CACHED {
        limits::check_memory("this batch", other_bytes)?;
        return Ok(lanes);
    }

    let free = limits::free_memory().map_or(u64::MAX, |free| free.saturating_sub(other_bytes));
    let budget = (free / SHARE_OF_FREE / threads as u64).min(MAX_BYTES as u64) as usize;
    let fewest = if field.is_boolean() { 64 } else { 1 };
    lanes = lanes
        .min(CACHE_LINE_BITS.div_ceil(lane_bits(field)))
        .min(rows.div_ceil(threads).next_power_of_two());
    while lanes > fewest && bytes(lanes) > budget {
        lanes /= 2;
    }
    let lanes = lanes.max(fewest);
    let busy = threads.min(rows.div_ceil(lanes));
    limits::check_memory(
        "this batch",
        other_bytes.saturating_add((busy * bytes(lanes)) as u64),
    )?;
    Ok(lanes)
}

#[test]
fn a_large_program_takes_lanes_by_its_rows_and_its_size() {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(2)
        .build()
        .unwrap();
    let lanes = |field: &str, slots: usize, rows: usize| {
        pool.install(|| lanes(&field.parse().unwrap(), slots, rows, 0).unwrap())
    };
    assert_eq!(
        [
            lanes("bn254", 1000, 8),
            lanes("bn254", 1 << 20, 8),
            lanes("bn254", 1 << 20, 2)
        ],
        [8, 2, 1]
    );
    assert_eq!(
        [
            lanes("goldilocks", 1 << 20, 1000),
            lanes("goldilocks", 1 << 20, 8),
            lanes("goldilocks", 1 << 24, 1000)
        ],
        [8, 4, 2]
    );
    assert_eq!(
        [lanes("2", 1 << 20, 4096), lanes("2", 1 << 20, 3)],
        [512, 64]
    );
}
