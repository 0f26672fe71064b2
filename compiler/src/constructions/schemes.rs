//! Each scheme as a few lines that join stages and parts.
//!
//! A seed must give the same function for ever, so the order of the draws never changes.

use lincirc_runtime::{Randomness, Seed};

use crate::{
    graph::{Builder, Signal},
    parts::{algebraic, forms, keyed},
    passes,
    plan::{Codes, Forms, Scheme, Task},
    stages::{encoders, form_encoders},
};

pub(super) struct Construction<'a> {
    b: &'a mut Builder,
    task: &'a Task,
    seed: Seed,
    /// For all but the second code.
    structure: Randomness,
}

impl<'a> Construction<'a> {
    pub(super) fn new(b: &'a mut Builder, task: &'a Task, seed: Seed) -> Self {
        Self {
            b,
            task,
            seed,
            structure: Randomness::new(seed, "structure"),
        }
    }

    /// The outputs, before a hash's offset.
    pub(super) fn build(mut self, scheme: &Scheme, x: &[Signal], key: &[Signal]) -> Vec<Signal> {
        let task = self.task;
        match *scheme {
            Scheme::Dense
            | Scheme::Toeplitz
            | Scheme::TiledToeplitz { .. }
            | Scheme::Fourier
            | Scheme::Polynomial { .. }
            | Scheme::Polynomials { .. } => algebraic::build(self.b, task, scheme, x, key),
            Scheme::Diagonal { ref codes } => self.between(codes, x, |b, c, structure| {
                keyed::diagonal(b, &c, key, structure)
            }),
            Scheme::Sampled {
                ref codes, pairs, ..
            } => {
                let (for_pairs, for_triples) = key.split_at(pairs);
                self.between(codes, x, |b, c, structure| {
                    keyed::sampled(b, &c, for_pairs, for_triples, structure)
                })
            }
            Scheme::BlockMatrices { ref codes, block } => {
                self.on_blocks(codes, x, |b, c| keyed::block_matrices(b, c, key, block))
            }
            Scheme::BlockPolynomials { ref codes, block } => self.on_blocks(codes, x, |b, c| {
                let extension = task.extension(block);
                let blocks = c.chunks(block).zip(key.chunks(block * task.coefficients()));
                blocks
                    .flat_map(|(u, key)| algebraic::on_block(b, task, &extension, u, key))
                    .collect()
            }),
            Scheme::Forms(ref forms) => self.by_forms(forms, x, key),
            Scheme::BaseCode { ref codes, .. } => {
                let mut word = encoders(codes, task)[0].encode(self.b, x, &mut self.structure);
                self.structure.shuffle(&mut word);
                word
            }
        }
    }

    /// Each level appends products to the features, and encodes them anew. The keyed terms read the last word.
    fn by_forms(mut self, scheme: &Forms, x: &[Signal], key: &[Signal]) -> Vec<Signal> {
        let structure = &mut self.structure;
        let mut codes = form_encoders(scheme, self.task);
        let second = codes.pop().expect("the outputs have a code");
        let of_x = codes[0].encode(self.b, x, structure);
        let mut features = x.to_vec();
        let mut of_features = of_x.clone();
        for (&level, code) in scheme.levels.iter().zip(&codes[1..]) {
            features.extend(forms::features(
                self.b,
                [&of_x, &of_features],
                level,
                structure,
            ));
            of_features = code.encode(self.b, &features, structure);
        }
        let v = forms::terms(self.b, scheme, &of_features, key, second.length, structure);
        let g2 = second.pieces(
            &self.task.field,
            self.b.progress(),
            &mut Randomness::new(self.seed, "second code"),
        );
        passes::transpose_chain(self.b, g2, v)
    }

    /// The paper's three steps: encode by G1, apply a small keyed map at each place, and apply G2ᵀ.
    fn between(
        &mut self,
        codes: &Codes,
        x: &[Signal],
        keyed: impl FnOnce(&mut Builder, Vec<Signal>, &mut Randomness) -> Vec<Signal>,
    ) -> Vec<Signal> {
        let [first, second] = encoders(codes, self.task);
        let progress = self.b.progress().clone();
        let mut for_second = Randomness::new(self.seed, "second code");
        let (c, g2) = rayon::join(
            || first.encode(self.b, x, &mut self.structure),
            || second.pieces(&self.task.field, &progress, &mut for_second),
        );
        let v = keyed(self.b, c, &mut self.structure);
        passes::transpose_chain(self.b, g2, v)
    }

    /// The same, with each code permuted once more before it is cut into blocks.
    fn on_blocks(
        &mut self,
        codes: &Codes,
        x: &[Signal],
        keyed: impl FnOnce(&mut Builder, &[Signal]) -> Vec<Signal>,
    ) -> Vec<Signal> {
        self.between(codes, x, |b, mut c, structure| {
            structure.shuffle(&mut c);
            let mut v = keyed(b, &c);
            structure.shuffle(&mut v);
            v
        })
    }
}
