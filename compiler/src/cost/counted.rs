//! Sizes of algebraic circuits as they are built, where padding, unread outputs or a fixed key remove gates.

use lincirc_formats::Port;
use lincirc_runtime::{Entropy, Randomness, Seed};

use crate::{
    graph::{Builder, Signal},
    parts::{matrices, polynomial},
    plan::Task,
    size::Size,
};

/// The share that folds away is counted on a real circuit, of at most this width. It hardly changes beyond.
const MOST_COUNTED_SIDE: usize = 128;
const MOST_COUNTED_DEGREE: usize = 64;
/// A small circuit is counted under several keys, until they have about so many elements in all.
const KEY_ELEMENTS: usize = 512;

pub(super) fn toeplitz(task: &Task) -> Size {
    let [k, r] = [task.inputs, task.outputs].map(|side| side.min(MOST_COUNTED_SIDE));
    let size_of = |k, r| matrices::toeplitz_size(k, r, task.objective);
    let part = |b: &mut Builder, x: &[Signal], key: &[Signal]| {
        matrices::toeplitz(b, x, key, task.objective)
    };
    scaled(
        task,
        size_of(task.inputs, task.outputs),
        size_of(k, r),
        [k, k + r - 1],
        part,
    )
}

/// From k symbols to r, through an extension of this degree.
pub(super) fn polynomial(task: &Task, degree: usize, [k, r]: [usize; 2]) -> Size {
    let small = task.extension(degree.min(MOST_COUNTED_DEGREE));
    let n = small.degree();
    let [k, r] = [k, r].map(|width| (width * n).div_ceil(degree));
    let part = |b: &mut Builder, x: &[Signal], key: &[Signal]| {
        let mut u = x.to_vec();
        u.resize(n, Signal::ZERO);
        polynomial::polynomial(b, &small, &u, key)[..r].to_vec()
    };
    let [whole, small] = [&task.extension(degree), &small]
        .map(|extension| polynomial::polynomial_size(extension, task.t));
    scaled(task, whole, small, [k, n * (task.t - 1)], part)
}

/// `whole`, times the share of the size `small` that is left when `part` is built.
fn scaled(
    task: &Task,
    whole: Size,
    small: Size,
    [width, key_width]: [usize; 2],
    part: impl Fn(&mut Builder, &[Signal], &[Signal]) -> Vec<Signal>,
) -> Size {
    let keys = if task.has_fixed_key {
        KEY_ELEMENTS.div_ceil(key_width.max(1))
    } else {
        1
    };
    let mut random = Randomness::new(Seed::default(), "sizes");
    let under_a_key = |_| {
        let mut b = Builder::new(
            &task.field,
            vec![Port::new("x", width), Port::new("key", key_width)],
        );
        let x = b.input(0);
        let key = if task.has_fixed_key {
            random
                .uniform(&task.field, key_width)
                .iter()
                .map(|element| b.constant(element))
                .collect()
        } else {
            b.input(1)
        };
        let y = part(&mut b, &x, &key);
        b.finish([("y", y)]).size()
    };
    let left: Size = (0..keys).map(under_a_key).sum();
    let scale = |whole: u64, left: u64, small: u64| {
        (whole as f64 * left as f64 / (keys as u64 * small.max(1)) as f64).round() as u64
    };
    Size {
        gates: scale(whole.gates, left.gates, small.gates),
        mults: scale(whole.mults, left.mults, small.mults),
    }
}
