//! The size, depth and cost of a scheme.

use lincirc_formats::Port;
use lincirc_runtime::{Entropy, Randomness, Seed};

use super::{folding::nonzeros, scheme::Given, task::Task};
use crate::{
    algebra::Memo,
    ir::{Builder, Signal, Size},
    schemes::Scheme,
};

/// From an input and a key to the outputs.
pub(crate) trait KeyedGates: Fn(&mut Builder, &[Signal], &[Signal]) -> Vec<Signal> {}

impl<F: Fn(&mut Builder, &[Signal], &[Signal]) -> Vec<Signal>> KeyedGates for F {}

#[derive(Clone, Copy, Default)]
pub(crate) struct Measures {
    pub(crate) size: Size,
    pub(crate) depth: u64,
}

/// What building a construction with no codes keeps in memory, beside its gates.
#[derive(Default)]
pub(crate) struct Workload {
    /// Whether about a third of its linear gates are scalings, as in a product by values.
    pub(crate) has_scalings: bool,
    /// Whether about a third of them act on the key alone: one transform of three.
    pub(crate) transforms_key: bool,
    /// The gates of the largest circuit that it transposes.
    pub(crate) transposed_gates: u64,
}

impl Scheme {
    /// What the search minimizes. No cost is as high as that of a circuit which is too deep.
    pub(crate) fn cost(&self, task: &Task) -> u64 {
        let counted = self.is_counted(task).then(|| self.counted(task));
        if !task.allows_depth(|| counted.map_or_else(|| self.depth(task), |counted| counted.depth))
        {
            return u64::MAX;
        }
        counted.map_or_else(
            || self.estimated_cost(task),
            |counted| task.cost(counted.size),
        )
    }

    /// By formula alone, and at any depth.
    pub(crate) fn estimated_cost(&self, task: &Task) -> u64 {
        if !task.folds_key() {
            return task.cost(self.size(task));
        }
        let offset = nonzeros(task, task.offset_width() as u64);
        task.cost(self.estimate(task, true).size + Size::linear(offset))
    }

    /// Whether its cost comes from building it.
    pub(crate) fn is_counted(&self, task: &Task) -> bool {
        let limit = task.pricing.max_counted_gates;
        limit > 0 && !self.has_structure() && self.size(task).gates <= limit
    }

    fn counted(&self, task: &Task) -> Measures {
        static KNOWN: Memo<(Scheme, Task), Measures> = Memo::new();
        KNOWN.get((self.clone(), task.clone()), || {
            let seed = Seed::default();
            let widths = [task.inputs, self.key_width(task) as usize];
            count(task, widths, task.folds_key(), |b, x, key| {
                self.build(b, Given { task, seed, x, key })
            })
        })
    }

    /// Of the universal circuit. It is exact over F_2 where nothing is sampled or cut off, and otherwise close to the mean over seeds.
    pub(crate) fn size(&self, task: &Task) -> Size {
        self.estimate(task, false).size + Size::linear(task.offset_width())
    }

    /// The sum of the depths of its parts. A real path seldom runs the whole length of each.
    pub(crate) fn depth(&self, task: &Task) -> u64 {
        self.estimate(task, false).depth + u64::from(task.is_hash)
    }
}

/// A small circuit is counted under several fixed keys, until they have about this many elements in all.
const KEY_ELEMENTS: usize = 512;

/// Builds a small circuit, since padding, unread outputs and a fixed key all remove gates that no formula knows.
///
/// Returns its mean size, and its depth with a key port, which no fixed key exceeds.
pub(crate) fn count(
    task: &Task,
    [width, key_width]: [usize; 2],
    folds_key: bool,
    part: impl KeyedGates,
) -> Measures {
    let mut random = Randomness::new(Seed::default(), "sizes");
    let mut built = |folds_key: bool| {
        let mut b = Builder::new(
            &task.field,
            vec![Port::new("x", width), Port::new("key", key_width)],
        );
        let x = b.input(0);
        let key = if folds_key {
            random
                .uniform(&task.field, key_width)
                .iter()
                .map(|element| b.constant(element))
                .collect()
        } else {
            b.input(1)
        };
        let y = part(&mut b, &x, &key);
        let (size, depth) = b.finish_tape([("y", y)]).measure();
        Measures { size, depth }
    };
    if !folds_key {
        return built(false);
    }
    let keys = KEY_ELEMENTS.div_ceil(key_width.max(1)) as u64;
    let total: Size = (0..keys).map(|_| built(true).size).sum();
    let size = Size {
        gates: total.gates.div_ceil(keys),
        mults: total.mults.div_ceil(keys),
    };
    // Only a limit on the depth makes it worth one more circuit.
    let depth = if task.max_depth.is_some() {
        built(false).depth
    } else {
        0
    };
    Measures { size, depth }
}
