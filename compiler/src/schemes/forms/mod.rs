//! Over F_2: levels of features, and then keyed terms, all on sampled forms of codewords (forms.md).

pub(crate) mod bound;
mod draft;
mod gates;
mod products;
mod search;

use lincirc_formats::Vector;
use lincirc_runtime::Seed;

pub(crate) use draft::Model;
pub(crate) use search::FormsSearch;

use super::prelude::*;
use crate::codes::{Code, Encoder, MAX_LENGTH, layers, steps::Step};
use bound::{message_bits, separations};
use products::{MAX_FORM_WIDTH, Products};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Forms {
    /// The code on x, the code on the features after each level, and last the code on the outputs.
    pub(crate) codes: Vec<Code>,
    /// Each product is of a form on x and a form on the features so far.
    pub(crate) levels: Vec<Products>,
    /// Each term reads all features, and adds to the outputs.
    pub(crate) terms: Products,
    /// Whether a term is `(ℓ_a + key_a)·(ℓ_b + key_b)`, and not `key·ℓ`.
    paired: bool,
}

/// Each code has its distance, and then no set of points and no test is missed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Distances {
    distances: Vec<usize>,
}

pub(crate) fn meets(task: &Task) -> bool {
    task.field.is_boolean() && (!task.is_hash || task.t > 1)
}

pub(crate) fn meets_paired(task: &Task) -> bool {
    meets(task) && task.is_hash && task.any_degree
}

/// For code number `index`, whose stages fit.
fn encoder<'a>(code: &'a Code, dimension: usize, index: usize, task: &Task) -> Encoder<'a> {
    let mut encoder =
        Encoder::new(code, dimension, &task.field, task.objective).expect("the stages fit");
    encoder.message_bits = message_bits(task, index);
    encoder
}

impl Forms {
    /// The message length of each code.
    fn dimensions(&self, task: &Task) -> Vec<usize> {
        let mut dimensions = vec![task.inputs];
        for (index, level) in self.levels.iter().enumerate() {
            dimensions.push(dimensions[index] + level.count as usize);
        }
        dimensions.push(task.outputs);
        dimensions
    }

    fn keys_per_term(&self) -> usize {
        if self.paired { 2 } else { 1 }
    }

    fn all_products(&self) -> impl Iterator<Item = &Products> {
        self.levels.iter().chain([&self.terms])
    }
}

impl Construction for Forms {
    fn check_premises(&self, task: &Task) -> Checked {
        meeting(if self.paired {
            meets_paired(task)
        } else {
            meets(task)
        })?;
        meeting(self.levels.len() == separations(task).len())?;
        for products in self.all_products() {
            within("the number of products", products.count, MAX_SAMPLES)?;
            for width in products.widths {
                within("the width of a form", width, MAX_FORM_WIDTH)?;
                require(width % 2 == 1, "the width of a form must be odd")?;
            }
        }
        require(
            self.codes.len() == self.levels.len() + 2,
            "the input, each level and the output need a code",
        )?;
        let features: u64 = self.levels.iter().map(|level| level.count).sum();
        within(
            "the length of a message",
            task.inputs as u64 + features,
            MAX_LENGTH,
        )?;
        for (code, dimension) in self.codes.iter().zip(self.dimensions(task)) {
            check_code(code, dimension, &task.field, task)?;
        }
        Ok(())
    }

    fn key_elements(&self, _: &Task) -> u64 {
        self.terms.count * self.keys_per_term() as u64
    }

    fn gates(&self, b: &mut Builder, given: Given<'_>) -> Vec<Signal> {
        gates::build(self, b, given)
    }

    fn selected_symbols(&self) -> Option<u64> {
        let [reads, writes] = self.terms.widths;
        (self.levels.is_empty() && !self.paired)
            .then_some(2 * self.terms.count * (reads + writes) as u64)
    }

    fn steps(&self, task: &Task, seed: Seed, key: Vector) -> Vec<Step> {
        let codes = self.encoders(task);
        let codes = [&codes[0], &codes[1]];
        let lengths = codes.map(|code| code.length);
        steps_around(codes, task, seed, |structure| {
            sampled_terms(key, self.terms.widths, lengths, structure)
        })
    }

    fn estimate(&self, task: &Task, folds_key: bool) -> Measures {
        let codes = self.encoders(task);
        let (second, first) = codes.split_last().expect("the outputs have a code");
        let encoding: Size = first.iter().map(Encoder::size).sum();
        let features: Size = self.levels.iter().map(|level| level.feature_size()).sum();
        let terms = self.terms.term_size(self.paired, folds_key);
        let products = self
            .all_products()
            .map(|products| levels(products.widths[0].max(products.widths[1])) + 1);
        let gathering =
            levels(self.terms.count * self.terms.widths[1] as u64 / task.outputs as u64);
        Measures {
            // At each position either a sum starts, or G2ᵀ saves an addition.
            size: (encoding + features + terms + second.transposed_size()).without(second.length),
            depth: codes
                .iter()
                .map(Encoder::depth)
                .chain(products)
                .sum::<u64>()
                + gathering
                + u64::from(self.paired),
        }
    }

    fn figures(&self) -> Figures {
        let mut figures = vec![
            ("layers", self.codes.iter().map(layers).collect()),
            (
                "features",
                self.levels.iter().map(|level| level.count).collect(),
            ),
            ("terms", json!(self.terms.count)),
            (
                "widths",
                self.all_products()
                    .map(|products| json!(products.widths))
                    .collect(),
            ),
            ("paired", json!(self.paired)),
        ];
        figures.extend(outer_codes(&self.codes));
        figures
    }

    fn encoders(&self, task: &Task) -> Vec<Encoder<'_>> {
        let codes = self.codes.iter().zip(self.dimensions(task)).enumerate();
        codes
            .map(|(index, (code, dimension))| encoder(code, dimension, index, task))
            .collect()
    }
}

impl Distances {
    pub(super) fn distances(&self) -> Vec<usize> {
        self.distances.clone()
    }
}

impl Proof<Forms> for Distances {
    fn check(&self, of: &Forms, task: &Task) -> Checked {
        let has_all = self.distances.len() == of.codes.len();
        require(has_all, "each code needs its distance")?;
        let mut codes = self.distances.iter().zip(of.encoders(task));
        codes.try_for_each(|(&distance, code)| check_distances(&[distance], code.length))
    }

    fn failure(&self, of: &Forms, task: &Task, spectra: &mut dyn Spectra) -> f64 {
        let mut chances = Vec::new();
        let mut relative_distances = Vec::new();
        for (code, &distance) in of.encoders(task).iter().zip(&self.distances) {
            chances.push(spectra.minimal_words(code).lighter_than(distance));
            relative_distances.push(distance as f64 / code.length as f64);
        }
        chances.push(bound::chance(task, of, &relative_distances));
        log::sum(&chances)
    }

    /// The search chooses the distances together with the codes.
    fn choose(_: &Forms, _: Goal<'_>, _: &mut dyn Spectra) -> Option<(Self, f64)> {
        None
    }
}
