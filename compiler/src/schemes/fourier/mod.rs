//! Two Reed–Solomon codes by Fourier transform, with one key element for each position (algebraic.md, "Matrices").

use lincirc_formats::Port;

use super::prelude::*;
use crate::{algebra, passes};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Fourier {}

/// At this length, the words of the two codes always meet.
fn length(task: &Task) -> usize {
    task.inputs + task.outputs - 1
}

fn transform(task: &Task) -> algebra::Fourier {
    algebra::Fourier::new(&task.field, length(task)).expect("the field has the points")
}

pub(crate) fn meets(task: &Task) -> bool {
    task.has_rank_one() && algebra::Fourier::new(&task.field, length(task)).is_some()
}

impl Construction for Fourier {
    fn check_premises(&self, task: &Task) -> Checked {
        meeting(meets(task))
    }

    fn key_elements(&self, task: &Task) -> u64 {
        length(task) as u64
    }

    /// `x ↦ x · G1 · diag(key) · G2ᵀ`.
    fn gates(&self, b: &mut Builder, given: Given<'_>) -> Vec<Signal> {
        let Given { task, x, key, .. } = given;
        let transform = transform(task);
        let mut second = Builder::new(&task.field, vec![Port::new("y", task.outputs)]);
        let y = second.input(0);
        let word = transform.encode(&mut second, &y, length(task));
        let c = transform.encode(b, x, length(task));
        b.end_stage("Fourier transform", c.len());
        let v = b.mul_each(key, &c);
        b.end_stage("keyed map", v.len());
        let y = passes::transpose_chain(b, vec![second.finish_tape([("word", word)])], v, |_| ());
        b.end_stage("Fourier transform, transposed", y.len());
        y
    }

    fn estimate(&self, task: &Task, folds_key: bool) -> Measures {
        let [k, r, m] = [task.inputs, task.outputs, length(task)];
        let transform = transform(task);
        let [first, second] =
            [k, r].map(|dimension| Size::linear(transform.encoding_gates(dimension, m)));
        Measures {
            size: folded_if(
                folds_key,
                task,
                first + Size::mults(m) + second.transposed(r, m),
            ),
            depth: transform.encoding_depth(k)
                + 1
                + transform.encoding_depth(r)
                + levels(m.div_ceil(r)),
        }
    }

    fn workload(&self, task: &Task) -> Workload {
        Workload {
            has_scalings: true,
            transforms_key: false,
            transposed_gates: transform(task).encoding_gates(task.outputs, length(task)),
        }
    }
}
