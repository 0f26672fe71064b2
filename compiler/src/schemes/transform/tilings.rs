//! How to cut the input and the output, so that the points suffice and few are wasted.

use super::Transform;
use crate::{algebra::SYMBOL_BITS, schemes::prelude::*};

/// A tile gains nothing from being more than this many times as long as the other side.
const MAX_RATIO: u64 = 32;

/// Equal tiles of at most `longest` symbols for this many.
fn balanced(symbols: usize, longest: u64) -> usize {
    (symbols as u64).div_ceil((symbols as u64).div_ceil(longest)) as usize
}

/// The widths of tiles for `width` bits, beside a tile of `symbols`: those that fill each power of 2 of points.
pub(super) fn beside(bits: usize, symbols: usize, width: usize) -> Vec<usize> {
    let (symbols, wanted) = (symbols as u64, width.div_ceil(bits));
    let mut tiles: Vec<usize> = (0..=bits)
        .map(|level| 1u64 << level)
        .filter(|&points| points >= symbols && points <= MAX_RATIO * symbols)
        .map(|points| points + 1 - symbols)
        .filter(|&longest| {
            2 * longest >= symbols.min(wanted as u64) || longest + symbols > 1 << bits
        })
        .map(|longest| bits * balanced(wanted, longest))
        .collect();
    tiles.dedup();
    tiles
}

/// The likely schemes for a map of rank 1 over F_2, which needs no modulus.
pub(crate) fn tilings(task: &Task) -> Vec<Scheme> {
    let [k, r] = [task.inputs, task.outputs];
    let mut schemes = Vec::new();
    for bits in SYMBOL_BITS {
        let [inputs, outputs] = [k, r].map(|width| width.div_ceil(bits));
        let (shorter, points) = (inputs.min(outputs), 1u64 << bits);
        // Tiles on both sides multiply the work, and so pay only just past the points.
        let short_tile = balanced(shorter, points / 2);
        if shorter > 2 * short_tile {
            continue;
        }
        for long_tile in beside(bits, short_tile, k.max(r)) {
            let tiles = [short_tile * bits, long_tile];
            let [input_tile, output_tile] = if k <= r { tiles } else { [tiles[1], tiles[0]] };
            let arithmetic = Arithmetic::Cantor {
                bits,
                symbols: input_tile / bits,
            };
            schemes.push(Scheme::Transform(Transform {
                arithmetic,
                output_tile,
            }));
        }
        // Larger symbols have more forms for each bit.
        if bits >= 8 && 2 * shorter as u64 <= points {
            break;
        }
    }
    schemes
}
