//! Sizes and depths of small algebraic circuits, from building them. Padding, unread outputs and a fixed key all remove gates.

use lincirc_formats::Port;
use lincirc_runtime::{Entropy, Randomness, Seed, Stats};

use super::Measures;
use crate::{
    graph::{Builder, Signal},
    memo::Memo,
    parts::algebraic,
    plan::{Scheme, Task},
    size::Size,
};

/// A small circuit is counted under several fixed keys, until they have about so many elements in all.
const KEY_ELEMENTS: usize = 512;

/// With a hash's offset.
pub(super) fn scheme(scheme: &Scheme, task: &Task) -> Measures {
    static KNOWN: Memo<(Scheme, Task), Measures> = Memo::new();
    KNOWN.get((scheme.clone(), task.clone()), || {
        count_scheme(scheme, task)
    })
}

fn count_scheme(scheme: &Scheme, task: &Task) -> Measures {
    let part = |b: &mut Builder, x: &[Signal], key: &[Signal]| {
        let (key, offset) = key.split_at(key.len() - task.offset_width());
        let y = algebraic::build(b, task, scheme, x, key);
        if task.is_hash {
            b.add_each(&y, offset)
        } else {
            y
        }
    };
    count(
        task,
        [task.inputs, scheme.key_width(task)],
        task.folds_key(),
        part,
    )
}

/// The key polynomial on one block.
pub(super) fn block(task: &Task, block: usize, folds_key: bool) -> Measures {
    let extension = task.extension(block);
    count(
        task,
        [block, block * task.coefficients()],
        folds_key,
        |b, u, key| algebraic::on_block(b, task, &extension, u, key),
    )
}

/// The mean size, and the depth with a key port, which no fixed key exceeds.
fn count(
    task: &Task,
    [width, key_width]: [usize; 2],
    folds_key: bool,
    part: impl Fn(&mut Builder, &[Signal], &[Signal]) -> Vec<Signal>,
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
        let netlist = b.finish_tape([("y", y)]).into_netlist();
        let stats = Stats::of(&netlist.expect("a circuit that is counted is small"));
        Measures {
            size: Size {
                gates: stats.gates,
                mults: stats.mults,
            },
            depth: stats.depth,
        }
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
