//! The chance that some ball holds too many codewords (lists.md).

#[cfg(test)]
mod tests;

use std::f64::consts::LN_2;

use crate::algebra::log::{self, ln};

/// One of the three arguments, which each use only that `t` independent words are rarely all in the code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ListArgument {
    /// Lists of q^(t−1), in any field.
    Volume,
    /// Lists of t, over F_2.
    Entropy,
    /// Lists of t. It holds in any field, and says something in large ones.
    Agreement,
}

/// An argument at one t.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ListProof {
    pub(crate) argument: ListArgument,
    pub(crate) t: usize,
}

impl ListProof {
    /// All that a t-LUOF allows, since it is an LUOF for each smaller t too.
    pub(crate) fn all(order: f64, t: usize) -> impl Iterator<Item = Self> {
        let of_short_lists = if order == 2.0 {
            ListArgument::Entropy
        } else {
            ListArgument::Agreement
        };
        (2..=t).flat_map(move |t| {
            [of_short_lists, ListArgument::Volume].map(|argument| Self { argument, t })
        })
    }

    /// The longest list that it allows, unless that is 2^64 or more. `order` is q, if that is below 2^64.
    pub(crate) fn list_size(self, order: Option<u64>) -> Option<u64> {
        match self.argument {
            ListArgument::Volume => order?.checked_pow(self.t as u32 - 1),
            ListArgument::Entropy | ListArgument::Agreement => Some(self.t as u64),
        }
    }
}

/// Balls of one radius, around a code of this length with this many parity checks.
#[derive(Clone, Copy)]
pub(crate) struct Balls {
    pub(crate) order: f64,
    pub(crate) length: usize,
    pub(crate) checks: usize,
    pub(crate) radius: usize,
}

impl Balls {
    /// "By volume": `V^(t+1)·q^(−rt) / (t+1)!`, for balls of `ln V = volume`.
    pub(crate) fn crowded_by_volume(self, t: usize, volume: f64) -> f64 {
        let t = t as f64;
        (t + 1.0) * volume - log::factorial(t + 1.0) - t * self.checks as f64 * ln(self.order)
    }

    /// "By entropy": `Σ_d C(n + 2^d − 1, n)·2^(−d(r − cn))`, for `c = h(ρ/n)·(t+1)/t`.
    pub(crate) fn crowded_by_entropy(self, t: usize) -> f64 {
        if 2 * self.radius > self.length {
            return f64::INFINITY;
        }
        let n = self.length as f64;
        let c = entropy(2.0, self.radius as f64 / n) * (t + 1) as f64 / t as f64;
        let spare_checks = self.checks as f64 - c * n;
        let of_dimension = |d: usize| {
            let columns = libm::exp2(d as f64);
            let types = log::choose(n + columns - 1.0, n) + log::rounding_margin(n + columns);
            types - d as f64 * spare_checks * LN_2
        };
        self.over_dimensions(t, of_dimension)
    }

    /// "By agreement": `Σ_d (2·(1 + t/d)^d)^n · q^(d(t−d) − d(r−R))`, for `R = ρ·(t+1)/t`.
    pub(crate) fn crowded_by_agreement(self, t: usize) -> f64 {
        let spare_checks = self.checks as f64 - self.radius as f64 * (t + 1) as f64 / t as f64;
        let of_dimension = |d: usize| {
            let others = (t - d) as f64;
            let d = d as f64;
            let patterns = self.length as f64 * (LN_2 + d * ln(1.0 + t as f64 / d));
            patterns + d * (others - spare_checks) * ln(self.order)
        };
        self.over_dimensions(t, of_dimension)
    }

    fn over_dimensions(self, t: usize, of_dimension: impl Fn(usize) -> f64) -> f64 {
        let terms: Vec<f64> = (1..=t).map(of_dimension).collect();
        let magnitude = t as f64 * self.length as f64 * ln(self.order + 1.0);
        log::sum(&terms) + log::rounding_margin(magnitude)
    }
}

/// The q-ary entropy `h_q` of a relative weight.
pub(crate) fn entropy(order: f64, weight: f64) -> f64 {
    let surprise = |p: f64| if p > 0.0 { -p * ln(p) } else { 0.0 };
    (weight * ln(order - 1.0) + surprise(weight) + surprise(1.0 - weight)) / ln(order)
}
