//! The paper's three steps: encode by G1, apply a small keyed map at each place, and apply G2ᵀ.

use lincirc_formats::Vector;
use lincirc_runtime::{Randomness, Seed};
use serde_json::{Value, json};

use super::{premises::*, price::Measures, scheme::Given, task::Task};
use crate::{
    codes::{
        Code, Codes, Encoder, MAX_LENGTH, Spectra, Spectrum, layers,
        steps::{self, ArrayMap, Step},
    },
    ir::{Builder, Signal, levels},
    schemes::Figures,
};

/// The most sampled products of one kind.
pub(crate) const MAX_SAMPLES: u64 = 1 << 40;

/// The draws of all but the last code.
pub(crate) fn for_structure(seed: Seed) -> Randomness {
    Randomness::new(seed, "structure")
}

/// The draws of the code that is transposed.
pub(crate) fn for_second_code(seed: Seed) -> Randomness {
    Randomness::new(seed, "second code")
}

impl Codes {
    pub(crate) fn check(&self, task: &Task) -> Checked {
        within("the length of the codes", self.length, MAX_LENGTH)?;
        let is_subfield = self.scalars == task.field || self.scalars == task.field.prime_field();
        require(
            is_subfield,
            "its scalars are neither its field nor the prime field of that",
        )?;
        let (in_use, unused) = self.stages.split_at(if task.is_base_code { 1 } else { 2 });
        require(
            unused.iter().all(Vec::is_empty),
            "a base code has no second code",
        )?;
        for (code, dimension) in in_use.iter().zip([task.inputs, task.outputs]) {
            require(
                check_code(code, dimension, &self.scalars, task)? == self.length,
                "the stages of a code do not give its length",
            )?;
        }
        Ok(())
    }

    /// G1 and G2.
    pub(crate) fn encoders(&self, task: &Task) -> [Encoder<'_>; 2] {
        [(0, task.inputs), (1, task.outputs)].map(|(side, dimension)| {
            Encoder::new(&self.stages[side], dimension, &self.scalars, task.objective)
                .expect("the stages fit")
        })
    }

    /// G1, and G2 unless it is a base code.
    pub(crate) fn in_use(&self, task: &Task) -> Vec<Encoder<'_>> {
        let [first, second] = self.encoders(task);
        if task.is_base_code {
            vec![first]
        } else {
            vec![first, second]
        }
    }

    /// The minimal words of those.
    pub(crate) fn words(&self, task: &Task, spectra: &mut dyn Spectra) -> Vec<Spectrum> {
        self.in_use(task)
            .iter()
            .map(|code| spectra.minimal_words(code))
            .collect()
    }

    /// Of G1, a keyed map of these measures, and G2ᵀ.
    pub(crate) fn around(&self, task: &Task, keyed: Measures) -> Measures {
        let [first, second] = self.encoders(task);
        Measures {
            size: first.size() + keyed.size + second.transposed_size(),
            depth: first.depth()
                + keyed.depth
                + second.depth()
                + levels(self.length / task.outputs),
        }
    }

    /// Their gates.
    pub(crate) fn build_around(
        &self,
        b: &mut Builder,
        Given { task, seed, x, .. }: Given<'_>,
        keyed: impl FnOnce(&mut Builder, Vec<Signal>, &mut Randomness) -> Vec<Signal>,
    ) -> Vec<Signal> {
        let [first, second] = self.encoders(task);
        let progress = b.progress().clone();
        let mut structure = for_structure(seed);
        let (c, g2) = rayon::join(
            || first.encode(b, "G1", x, &mut structure),
            || second.pieces(&task.field, &progress, &mut for_second_code(seed)),
        );
        let v = keyed(b, c, &mut structure);
        b.end_stage("keyed map", v.len());
        second.transpose(b, g2, v)
    }

    /// The same on arrays.
    pub(crate) fn steps_around(
        &self,
        task: &Task,
        seed: Seed,
        keyed: impl FnOnce(&mut Randomness) -> Vec<Step> + Send,
    ) -> Vec<Step> {
        let [first, second] = self.encoders(task);
        steps_around([&first, &second], task, seed, keyed)
    }

    pub(crate) fn figures(&self) -> Figures {
        let mut figures = vec![
            ("length", json!(self.length)),
            ("layers", json!(self.stages.each_ref().map(layers))),
            ("scalars", json!(self.scalars)),
        ];
        figures.extend(outer_codes(&self.stages));
        figures
    }
}

/// G1, the steps that `keyed` draws after it, and G2ᵀ.
pub(crate) fn steps_around(
    [first, second]: [&Encoder<'_>; 2],
    task: &Task,
    seed: Seed,
    keyed: impl FnOnce(&mut Randomness) -> Vec<Step> + Send,
) -> Vec<Step> {
    let front = || {
        let mut structure = for_structure(seed);
        let mut front = first.steps(&task.field, &mut structure);
        front.extend(keyed(&mut structure));
        front
    };
    let (mut all, back) = rayon::join(front, || {
        second.steps(&task.field, &mut for_second_code(seed))
    });
    all.extend(steps::transposed(back));
    all
}

/// For each key element: the sum of `widths[0]` drawn positions, times that element, is added to `widths[1]` others.
pub(crate) fn sampled_terms(
    key: Vector,
    widths: [usize; 2],
    lengths: [usize; 2],
    structure: &mut Randomness,
) -> Vec<Step> {
    let terms = key.len();
    let mut positions = widths.map(|width| Vec::with_capacity(width * terms));
    for side in (0..terms).flat_map(|_| [0, 1]) {
        positions[side].extend((0..widths[side]).map(|_| structure.below(lengths[side]) as u32));
    }
    let mut sums = |side: usize| {
        let drawn = ArrayMap::Select {
            sources: std::mem::take(&mut positions[side]),
            inputs: lengths[side],
        };
        let owners = (0..terms as u32).flat_map(|term| std::iter::repeat_n(term, widths[side]));
        let copies = ArrayMap::Select {
            sources: owners.collect(),
            inputs: terms,
        };
        let mut steps = vec![drawn.into()];
        steps.extend((widths[side] > 1).then(|| Step::from(copies).transposed()));
        steps
    };
    let mut all = sums(0);
    all.push(ArrayMap::Scale(key).into());
    all.extend(steps::transposed(sums(1)));
    all
}

/// The block and the distance of each outer code, if there are any.
pub(crate) fn outer_codes(codes: &[Code]) -> Option<(&'static str, Value)> {
    let outer = |code: &Code| {
        let parameters = &code.first()?.parameters;
        Some([*parameters.get("block")?, *parameters.get("distance")?])
    };
    let all: Vec<_> = codes.iter().map(outer).collect();
    all.iter()
        .any(Option::is_some)
        .then(|| ("outer", json!(all)))
}

/// At each of `length` positions, the sum of the terms that name it.
pub(crate) fn scatter(
    b: &mut Builder,
    mut terms: Vec<(u32, Signal)>,
    length: usize,
) -> Vec<Signal> {
    terms.sort_unstable();
    let mut v = vec![Signal::ZERO; length];
    for group in terms.chunk_by(|a, b| a.0 == b.0) {
        v[group[0].0 as usize] = b.sum(group.iter().map(|&(_, term)| term));
    }
    v
}
