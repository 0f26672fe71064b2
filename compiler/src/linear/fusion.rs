//! Fuses steps into a few passes. All permutations, copies and factors between two rounds of sums become one.

use std::iter::repeat_n;

use lincirc_formats::{Element, ErrorKind, Field, Gate, Result, Vector, memory};
use rayon::prelude::*;

use super::program::{Block, Instruction, LAST, Pass, Program, Sums};
use crate::{
    codes::steps::{ArrayMap, Step},
    ir::Graph,
    passes,
};

/// The word so far, as a sparse matrix times the last buffer. Each list has an entry for each term.
struct Pending<S> {
    length: usize,
    /// `None` if term i reads the slot after i.
    sources: Option<Vec<u32>>,
    /// `None` if term i is symbol i.
    targets: Option<Vec<u32>>,
    /// Whether a symbol may have no term, or several.
    is_summed: bool,
    factors: Option<Vec<S>>,
    /// The place of each term's factor. `None` if term i has factor i.
    picks: Option<Vec<u32>>,
}

impl<S> Pending<S> {
    /// The word that is the buffer.
    fn stored(length: usize) -> Self {
        Self {
            length,
            sources: None,
            targets: None,
            is_summed: false,
            factors: None,
            picks: None,
        }
    }

    fn terms(&self) -> usize {
        self.targets.as_ref().map_or(self.length, Vec::len)
    }

    fn take_sources(&mut self) -> Vec<u32> {
        self.sources
            .take()
            .unwrap_or_else(|| listed(1..self.terms() as u32 + 1))
    }

    /// The place of each term among those of a pass, and a list for their sources that has only the flags.
    ///
    /// A symbol with no term gets one that reads zero.
    fn sorted(&mut self, is_backward: bool) -> (Vec<u32>, Vec<u32>) {
        let last = self.length as u32 - 1;
        let mut places = self.targets.take().unwrap_or_else(|| listed(0..last + 1));
        if is_backward {
            places.iter_mut().for_each(|place| *place = last - *place);
        }
        if !self.is_summed {
            return (places, listed(repeat_n(LAST, self.length)));
        }
        let mut starts: Vec<u32> = memory::zeroed(self.length);
        places.iter().for_each(|&place| starts[place as usize] += 1);
        let mut flags = memory::with_capacity(places.len() + self.length);
        for count in &mut starts {
            let start = flags.len();
            flags.resize(start + (*count).max(1) as usize - 1, 0);
            flags.push(LAST);
            *count = start as u32;
        }
        for place in &mut places {
            let start = &mut starts[*place as usize];
            (*place, *start) = (*start, *start + 1);
        }
        (places, flags)
    }
}

fn listed<T>(items: impl ExactSizeIterator<Item = T>) -> Vec<T> {
    let mut list = memory::with_capacity(items.len());
    list.extend(items);
    list
}

struct Fusion<'a, S, F> {
    field: &'a Field,
    prepare: F,
    program: Program<S>,
    word: Pending<S>,
}

impl<S: Copy + Send> Program<S> {
    pub(super) fn new(
        field: &Field,
        inputs: usize,
        steps: Vec<Step>,
        prepare: impl Fn(Element) -> S + Sync,
    ) -> Result<Self> {
        let program = Self {
            passes: Vec::new(),
            slots: 0,
        };
        let mut fusion = Fusion {
            field,
            prepare,
            program,
            word: Pending::stored(0),
        };
        fusion.begin(inputs);
        for Step { map, is_transposed } in steps {
            lincirc_runtime::stop_if_cancelled();
            match map {
                ArrayMap::Permute(sources) if is_transposed => fusion.scatter(sources),
                ArrayMap::Select { sources, inputs } if is_transposed => {
                    fusion.scatter(sources);
                    (fusion.word.length, fusion.word.is_summed) = (inputs, true);
                }
                ArrayMap::Permute(sources) | ArrayMap::Select { sources, .. } => {
                    fusion.select(sources)
                }
                ArrayMap::Scale(factors) => fusion.scale(factors),
                ArrayMap::PrefixSums => fusion.emit(true, is_transposed),
                ArrayMap::Blocks(runs) => fusion.blocks(runs, is_transposed)?,
            }
        }
        fusion.store();
        Ok(fusion.program)
    }
}

impl<S: Copy + Send, F: Fn(Element) -> S + Sync> Fusion<'_, S, F> {
    /// From a buffer that is the word.
    fn begin(&mut self, length: usize) {
        self.word = Pending::stored(length);
        self.program.slots = self.program.slots.max(length + 1);
    }

    /// Makes the last buffer the word.
    fn store(&mut self) {
        let Pending {
            sources,
            targets,
            factors,
            ..
        } = &self.word;
        if sources.is_some() || targets.is_some() || factors.is_some() {
            self.emit(false, false);
        }
    }

    fn select(&mut self, mut chosen: Vec<u32>) {
        if self.word.targets.is_some() {
            self.store();
        }
        let word = &mut self.word;
        if word.factors.is_some() {
            let pick = |&term: &u32| {
                word.picks
                    .as_ref()
                    .map_or(term, |picks| picks[term as usize])
            };
            word.picks = Some(listed(chosen.iter().map(pick)));
        }
        match &word.sources {
            Some(sources) => chosen
                .iter_mut()
                .for_each(|term| *term = sources[*term as usize]),
            None => chosen.iter_mut().for_each(|term| *term += 1),
        }
        word.length = chosen.len();
        word.sources = Some(chosen);
    }

    fn scatter(&mut self, places: Vec<u32>) {
        match &mut self.word.targets {
            Some(targets) => targets
                .iter_mut()
                .for_each(|target| *target = places[*target as usize]),
            None => self.word.targets = Some(places),
        }
    }

    fn scale(&mut self, factors: Vector) {
        if self.word.factors.is_some() {
            self.store();
        }
        let word = &mut self.word;
        if !self.field.is_boolean() {
            let (prepare, mut prepared) = (&self.prepare, memory::with_capacity(factors.len()));
            prepared.par_extend(
                (0..factors.len())
                    .into_par_iter()
                    .map(|place| prepare(factors.get(place))),
            );
            (word.factors, word.picks) = (Some(prepared), word.targets.clone());
            return;
        }
        let mut sources = word.take_sources();
        for (term, source) in sources.iter_mut().enumerate() {
            let place = word
                .targets
                .as_ref()
                .map_or(term, |targets| targets[term] as usize);
            *source *= (factors.words()[place / 64] >> (place % 64) & 1) as u32;
        }
        word.sources = Some(sources);
    }

    /// One pass with all terms, in the order of their symbols.
    fn emit(&mut self, is_running: bool, is_backward: bool) {
        let mut word = std::mem::replace(&mut self.word, Pending::stored(0));
        let mut sources = word.take_sources();
        let mut factors = word.factors.take().unwrap_or_default();
        if let Some(picks) = word.picks.take() {
            factors = listed(picks.iter().map(|&pick| factors[pick as usize]));
        }
        if word.targets.is_none() && !is_backward {
            sources.iter_mut().for_each(|source| *source |= LAST);
        } else {
            let (places, mut flags) = word.sorted(is_backward);
            places
                .iter()
                .zip(&sources)
                .for_each(|(&place, source)| flags[place as usize] |= source);
            sources = flags;
            if let Some(&any) = factors.first() {
                let mut sorted = listed(repeat_n(any, sources.len()));
                places
                    .iter()
                    .zip(factors)
                    .for_each(|(&place, factor)| sorted[place as usize] = factor);
                factors = sorted;
            }
        }

        let mut sums = Sums {
            sources,
            factors,
            is_running,
            places: Vec::new(),
            bounds: Vec::new(),
        };
        self.begin(word.length);
        if is_running && sums.sources.iter().any(|source| source & !LAST == 0) {
            self.word.sources = Some(sums.compact(word.length));
        }
        if is_backward {
            let mut slots = self.word.take_sources();
            slots.reverse();
            self.word.sources = Some(slots);
        }
        sums.cut_into_windows();
        self.program.passes.push(Pass::Sums(sums));
    }

    fn blocks(&mut self, runs: Vec<(Graph, usize)>, is_transposed: bool) -> Result<()> {
        self.store();
        let block = |(graph, count): (Graph, usize)| match is_transposed {
            true => self.block(&passes::transpose(&graph, "x")?, count),
            false => self.block(&graph, count),
        };
        let blocks: Vec<Block<S>> = runs.into_iter().map(block).collect::<Result<_>>()?;
        self.begin(
            blocks
                .iter()
                .map(|block| block.count * block.outputs.len())
                .sum(),
        );
        self.program.passes.push(Pass::Blocks(blocks));
        Ok(())
    }

    fn block(&self, graph: &Graph, count: usize) -> Result<Block<S>> {
        let netlist = graph.to_netlist()?;
        let register = |wire: lincirc_formats::Wire| wire.index() as u32 + 1;
        let instruction = |(_, gate): (_, Gate)| match gate.map(register) {
            Gate::Const(constant) => Ok(Instruction::Const(constant.into())),
            Gate::Add(a, b) => Ok(Instruction::Add(a, b)),
            Gate::Sub(a, b) => Ok(Instruction::Sub(a, b)),
            Gate::Neg(a) => Ok(Instruction::Sub(0, a)),
            Gate::Scale(factor, a) => Ok(Instruction::Scale((self.prepare)(factor), a)),
            Gate::Mul(..) => Err(ErrorKind::Unsupported.error(
                "under a fixed key this hash still has products",
                "build its circuit, and evaluate that",
            )),
        };
        Ok(Block {
            count,
            inputs: netlist.input_width(),
            gates: netlist.gates().map(instruction).collect::<Result<_>>()?,
            outputs: netlist
                .output_wires()
                .iter()
                .copied()
                .map(register)
                .collect(),
        })
    }
}
