//! A code whose stages have been looked up, and found to fit each other.

use lincirc_formats::{Field, Port};
use lincirc_runtime::Randomness;

use super::{
    code::{Code, PREFIX_SUMS, Stage},
    stages::{Setting, StageMap, StageSize, Word, repeat, resolve},
    steps::Step,
};
use crate::{
    ir::{Builder, Progress, Signal, Size, Tape},
    passes,
    request::Objective,
};

pub(crate) struct Encoder<'a> {
    pub(crate) dimension: usize,
    pub(crate) length: usize,
    /// If its spectrum need count only some messages, which do not depend on it: at most 2 to this power.
    pub(crate) message_bits: Option<u64>,
    pub(super) stages: Vec<PlacedStage<'a>>,
    pub(super) setting: Setting,
}

/// A stage in its place.
pub(super) struct PlacedStage<'a> {
    pub(super) stage: &'a Stage,
    pub(super) map: Box<dyn StageMap>,
    pub(super) input: Word,
}

impl<'a> Encoder<'a> {
    /// # Errors
    /// Names the first stage that is unknown, or does not fit the one before it.
    pub(crate) fn new(
        code: &'a Code,
        dimension: usize,
        scalars: &Field,
        objective: Objective,
    ) -> Result<Self, String> {
        let setting = Setting {
            scalars: scalars.clone(),
            objective,
        };
        let mut word = Word {
            is_message: true,
            ..Word::plain(dimension)
        };
        let mut stages = Vec::with_capacity(code.len());
        for (index, stage) in code.iter().enumerate() {
            let blame = |why: &str| format!("stage {index}, `{}`: {why}", stage.name);
            let map = resolve(stage).map_err(|why| blame(&why))?;
            let input = word;
            word = map.output(input, &setting).map_err(blame)?;
            stages.push(PlacedStage { stage, map, input });
        }
        Ok(Self {
            dimension,
            length: word.length,
            message_bits: None,
            stages,
            setting,
        })
    }

    pub(crate) fn scalars(&self) -> &Field {
        &self.setting.scalars
    }

    /// The logarithm of the number of words that its spectrum counts, if that is limited.
    pub(super) fn ln_words(&self) -> Option<f64> {
        self.message_bits
            .map(|bits| bits as f64 * std::f64::consts::LN_2 * (1.0 + 1e-12))
    }

    /// `x ↦ xG`. `name` is that of G in an explanation.
    pub(crate) fn encode(
        &self,
        b: &mut Builder,
        name: &str,
        x: &[Signal],
        structure: &mut Randomness,
    ) -> Vec<Signal> {
        let mut word = x.to_vec();
        for (stages, what) in self
            .halves()
            .into_iter()
            .filter(|(stages, _)| !stages.is_empty())
        {
            for placed in stages {
                word = placed.map.build(b, word, &self.setting, structure);
            }
            b.end_stage(format!("{name}: {what}"), word.len());
        }
        word
    }

    /// `v ↦ vGᵀ` for the second code, from its [`pieces`](Self::pieces).
    pub(crate) fn transpose(
        &self,
        b: &mut Builder,
        pieces: Vec<Tape>,
        v: Vec<Signal>,
    ) -> Vec<Signal> {
        let [(_, front), (rest, back)] = self.halves();
        let y = passes::transpose_chain(b, pieces, v, |b| {
            if let Some(sums) = rest.first() {
                b.end_stage(format!("G2 transposed: {back}"), sums.input.length);
            }
        });
        b.end_stage(format!("G2 transposed: {front}"), y.len());
        y
    }

    /// The stages before its first prefix sums, and the others, each in words.
    fn halves(&self) -> [(&[PlacedStage<'a>], String); 2] {
        let is_sums = |placed: &PlacedStage<'_>| placed.stage.name == PREFIX_SUMS;
        let (front, back) = self.stages.split_at(
            self.stages
                .iter()
                .position(is_sums)
                .unwrap_or(self.stages.len()),
        );
        let first = match front
            .first()
            .is_none_or(|placed| placed.stage.name == repeat::NAME)
        {
            true => "repetition",
            false => "outer code, repetition",
        };
        let second = match back.iter().filter(|placed| is_sums(placed)).count() {
            1 => "1 layer".into(),
            layers => format!("{layers} layers"),
        };
        [(front, first.into()), (back, second)]
    }

    /// The map of [`encode`](Self::encode), on arrays.
    pub(crate) fn steps(&self, field: &Field, structure: &mut Randomness) -> Vec<Step> {
        let step = |placed: &PlacedStage<'_>| {
            lincirc_runtime::stop_if_cancelled();
            placed
                .map
                .on_arrays(placed.input.length, field, &self.setting, structure)
                .into()
        };
        self.stages.iter().map(step).collect()
    }

    /// The symbols that all its stages give.
    pub(crate) fn symbols(&self) -> u64 {
        self.stages.len() as u64 * self.length as u64
    }

    /// The encoder as a chain of circuits, to be transposed. Each but the first begins with the sums of a layer.
    pub(crate) fn pieces(
        &self,
        field: &Field,
        progress: &Progress,
        structure: &mut Randomness,
    ) -> Vec<Tape> {
        let mut pieces = Vec::new();
        let mut b =
            Builder::with_capacity(field, vec![Port::new("x", self.dimension)], 0, progress);
        let mut word = b.input(0);
        for placed in &self.stages {
            if placed.stage.name == PREFIX_SUMS {
                let outputs = word.iter().map(|symbol| symbol.unsigned()).collect();
                pieces.push(b.finish_tape([("y", outputs)]));
                // Room for the sums, and a scalar or a sign for each symbol.
                let room = placed.map.size(placed.input, &self.setting).gates as usize + word.len();
                b = Builder::with_capacity(field, vec![Port::new("x", word.len())], room, progress);
                for (index, symbol) in word.iter_mut().enumerate() {
                    *symbol = symbol.as_input(index);
                }
            }
            word = placed.map.build(&mut b, word, &self.setting, structure);
        }
        pieces.push(b.finish_tape([("y", word)]));
        pieces
    }

    fn total(&self) -> StageSize {
        let mut total = StageSize::default();
        for placed in &self.stages {
            let size = placed.map.size(placed.input, &self.setting);
            total.gates += size.gates;
            total.scalars += size.scalars;
            total.depth += size.depth;
        }
        total
    }

    /// The mean size of the encoder.
    pub(crate) fn size(&self) -> Size {
        let StageSize { gates, scalars, .. } = self.total();
        let field = &self.setting.scalars;
        let signs = if field.is_binary() { 1 } else { 2 };
        let free = field
            .order()
            .to_u64()
            .map_or(0, |order| signs * scalars / (order - 1));
        Size::linear(gates + scalars - free)
    }

    /// Its random scalars.
    pub(crate) fn scalings(&self) -> u64 {
        self.total().scalars
    }

    /// The mean size of its transpose.
    pub(crate) fn transposed_size(&self) -> Size {
        self.size().transposed(self.dimension, self.length)
    }

    /// At most the depth of the encoder.
    pub(crate) fn depth(&self) -> u64 {
        self.total().depth
    }

    /// The mean number of gates in the last stage that reach none of `samples` uniform positions.
    pub(crate) fn unread_gates(&self, samples: u64) -> u64 {
        self.stages.last().map_or(0, |placed| {
            placed
                .map
                .unread_gates(placed.input, &self.setting, samples)
        })
    }
}
