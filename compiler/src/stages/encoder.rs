//! A code whose stages have been looked up, and found to fit each other.

use lincirc_formats::{Field, Port};
use lincirc_runtime::Randomness;

use super::{
    kind::{Kind, Setting, StageSize, Word},
    kinds::resolve,
};
use crate::{
    bounds::forms::message_bits,
    graph::{Builder, Signal, Tape},
    plan::{Code, Codes, Forms, PREFIX_SUMS, Stage, Task},
    progress::Progress,
    request::Objective,
    size::Size,
};

pub(crate) struct Encoder<'a> {
    pub(crate) dimension: usize,
    pub(crate) length: usize,
    /// If its spectrum need count only some messages, which do not depend on it: at most 2 to this power.
    pub(crate) message_bits: Option<usize>,
    pub(super) steps: Vec<Step<'a>>,
    pub(super) setting: Setting,
}

/// A stage in its place.
pub(super) struct Step<'a> {
    pub(super) stage: &'a Stage,
    pub(super) kind: Box<dyn Kind>,
    pub(super) input: Word,
}

/// G1 and G2, of codes that the planner has made or the certificate has checked.
pub(crate) fn encoders<'a>(codes: &'a Codes, task: &Task) -> [Encoder<'a>; 2] {
    let dimensions = [task.inputs, task.outputs];
    [0, 1].map(|side| {
        Encoder::new(
            &codes.stages[side],
            dimensions[side],
            &codes.scalars,
            task.objective,
        )
        .expect("the stages fit")
    })
}

/// The codes of a construction by forms that the planner has made or the certificate has checked.
pub(crate) fn form_encoders<'a>(forms: &'a Forms, task: &Task) -> Vec<Encoder<'a>> {
    let encoder = |(index, (code, dimension))| Encoder::for_forms(code, dimension, index, task);
    forms
        .codes
        .iter()
        .zip(forms.dimensions(task))
        .enumerate()
        .map(encoder)
        .collect()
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
        let mut steps = Vec::with_capacity(code.len());
        for (index, stage) in code.iter().enumerate() {
            let blame = |why: &str| format!("stage {index}, `{}`: {why}", stage.kind);
            let kind = resolve(stage).map_err(|why| blame(&why))?;
            let input = word;
            word = kind.output(input, &setting).map_err(blame)?;
            steps.push(Step { stage, kind, input });
        }
        Ok(Self {
            dimension,
            length: word.length,
            message_bits: None,
            steps,
            setting,
        })
    }

    /// For code number `index` of a construction by forms, whose stages fit.
    pub(crate) fn for_forms(code: &'a Code, dimension: usize, index: usize, task: &Task) -> Self {
        let encoder =
            Self::new(code, dimension, &task.field, task.objective).expect("the stages fit");
        Self {
            message_bits: message_bits(task, index),
            ..encoder
        }
    }

    /// The logarithm of the number of words that its spectrum counts, if that is limited.
    pub(super) fn ln_words(&self) -> Option<f64> {
        self.message_bits
            .map(|bits| bits as f64 * std::f64::consts::LN_2 * (1.0 + 1e-12))
    }

    /// `x ↦ xG`.
    pub(crate) fn encode(
        &self,
        b: &mut Builder,
        x: &[Signal],
        structure: &mut Randomness,
    ) -> Vec<Signal> {
        self.steps.iter().fold(x.to_vec(), |word, step| {
            step.kind.build(b, word, &self.setting, structure)
        })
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
        for step in &self.steps {
            if step.stage.kind == PREFIX_SUMS {
                let outputs = word.iter().map(|symbol| symbol.unsigned()).collect();
                pieces.push(b.finish_tape([("y", outputs)]));
                // Room for the sums, and a scalar or a sign for each symbol.
                let room = step.kind.size(step.input, &self.setting).gates + word.len();
                b = Builder::with_capacity(field, vec![Port::new("x", word.len())], room, progress);
                for (index, symbol) in word.iter_mut().enumerate() {
                    *symbol = symbol.as_input(index);
                }
            }
            word = step.kind.build(&mut b, word, &self.setting, structure);
        }
        pieces.push(b.finish_tape([("y", word)]));
        pieces
    }

    fn total(&self) -> StageSize {
        let mut total = StageSize::default();
        for step in &self.steps {
            let size = step.kind.size(step.input, &self.setting);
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
            .map_or(0, |order| signs * scalars as u64 / (order - 1));
        Size::linear(gates + scalars - free as usize)
    }

    /// The mean size of its transpose.
    pub(crate) fn transposed_size(&self) -> Size {
        self.size().transposed(self.dimension, self.length)
    }

    /// At most the depth of the encoder.
    pub(crate) fn depth(&self) -> u64 {
        self.total().depth as u64
    }

    /// The mean number of gates in the last stage that reach none of `samples` uniform positions.
    pub(crate) fn unread_gates(&self, samples: usize) -> usize {
        self.steps.last().map_or(0, |step| {
            step.kind.unread_gates(step.input, &self.setting, samples)
        })
    }
}
