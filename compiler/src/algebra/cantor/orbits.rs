//! The product of two polynomials over F_2, from one point of each orbit under squaring (transform.md, "Polynomials over F_2").

use super::{
    forms,
    scaling::is_next_cheaper,
    symbols::{Gates, Symbols},
    tower::{point, width},
    transform::{from_monomials, to_monomials},
};
use crate::ir::{Builder, Signal};

/// Its coefficients in the basis X_i. Each is a symbol, and all have as many bits.
type Polynomial = Vec<Vec<Signal>>;

/// The factors and the product are in the powers of z. No factor is empty.
pub(crate) fn binary_product(b: &mut Builder, factors: [&[Signal]; 2]) -> Vec<Signal> {
    let terms = factors[0].len() + factors[1].len() - 1;
    let size = (terms + 1).next_power_of_two();
    let zero = vec![Signal::ZERO];
    let factors = factors.map(|factor| {
        let mut gates = Gates::new(b, 1);
        let mut coefficients = gates.symbols(factor);
        from_monomials(&mut gates, &mut coefficients);
        coefficients.resize(size, zero.clone());
        coefficients
    });
    let mut product = on_first_run(b, factors, vec![zero; size - terms]);
    product.truncate(terms);
    to_monomials(&mut Gates::new(b, 1), &mut product);
    product.concat()
}

/// The product modulo s_j, given at least one of its `top` coefficients. Those stand in for the points nearest ω_0.
fn on_first_run(b: &mut Builder, mut factors: [Polynomial; 2], mut top: Polynomial) -> Polynomial {
    let half = factors[0].len() / 2;
    let unknown = factors[0].len() - top.len();
    if unknown == 0 {
        return top;
    }
    let highs = factors.each_mut().map(|factor| factor.split_off(half));
    if unknown < half {
        let high = top.split_off(half - unknown);
        return [on_first_run(b, factors, top), high].concat();
    }

    // The second half of the run sees P0 + P1, and the first P0.
    let sums = [0, 1].map(|side| twisted(b, &factors[side], 1, &highs[side]));
    let second = on_run(b, 1, sums);
    let (second_low, second_top) = second.split_at(unknown - half);
    let first_top = twisted(b, second_top, 1, &top);
    let first = on_first_run(b, factors, first_top);
    let high = twisted(b, second_low, 1, &first);
    [first, high, top].concat()
}

/// The product modulo s_j + ω_index. That point is a symbol.
fn on_run(b: &mut Builder, index: usize, mut factors: [Polynomial; 2]) -> Polynomial {
    let (half, bits) = (factors[0].len() / 2, factors[0][0].len());
    if half == 0 {
        let [left, right] = factors.map(|factor| forms::forms(b, &factor[0]));
        let products = b.mul_each(&left, &right);
        return vec![forms::recombine(b, bits, &products)];
    }
    let root = point(2 * index);
    let splits = width(root) <= bits;
    // Otherwise the root is u plus a symbol.
    let factor = if splits { root } else { root ^ 1 << bits };
    let side = u32::from(is_next_cheaper(factor));
    let (child, factor) = (2 * index + side as usize, factor ^ side);

    let highs = factors.each_mut().map(|factor| factor.split_off(half));
    let lows = [0, 1].map(|i| twisted(b, &factors[i], factor, &highs[i]));
    let (low, high) = if splits {
        let others = [0, 1].map(|i| twisted(b, &lows[i], 1, &highs[i]));
        let near = on_run(b, child, lows);
        let far = on_run(b, child ^ 1, others);
        let high = twisted(b, &near, 1, &far);
        (near, high)
    } else {
        // The other half has the conjugate values.
        let widened = [0, 1].map(|i| {
            let halves = lows[i].iter().zip(&highs[i]);
            halves
                .map(|(low, high)| [&low[..], high].concat())
                .collect()
        });
        let halves = |symbol: Vec<Signal>| (symbol[..bits].to_vec(), symbol[bits..].to_vec());
        on_run(b, child, widened).into_iter().map(halves).unzip()
    };
    [twisted(b, &low, factor, &high), high].concat()
}

/// `low + factor·high`, on the coefficients that both have.
fn twisted(b: &mut Builder, low: &[Vec<Signal>], factor: u32, high: &[Vec<Signal>]) -> Polynomial {
    let mut gates = Gates::new(b, low.first().map_or(0, Vec::len));
    let pairs = low.iter().zip(high);
    pairs
        .map(|(low, high)| gates.combine(&[(1, low), (factor, high)]))
        .collect()
}
