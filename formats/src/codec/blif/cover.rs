//! The rows of a table, and gates for them.

use std::collections::HashMap;

use crate::{Element, Error, Gate, Netlist, Result, Wire};

/// A table with up to this many inputs is built from its truth table, with few ANDs. A wider one is a sum of products.
const MAX_TABULATED: usize = 6;
/// For each input, the rows of a truth table in which it is 1.
const COLUMNS: [u64; MAX_TABULATED] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

pub(super) struct Cover {
    inputs: usize,
    /// Each row's `0`, `1` and `-`, end to end.
    literals: Vec<u8>,
    rows: usize,
    /// The output on these rows. On all others it is the opposite.
    value: bool,
}

impl Cover {
    pub(super) fn new(inputs: usize) -> Self {
        Self {
            inputs,
            literals: Vec::new(),
            rows: 0,
            value: true,
        }
    }

    pub(super) fn add_row(&mut self, words: &[&str]) -> Result<()> {
        let (&output, inputs) = words.split_last().unwrap_or((&"", &[]));
        let literals = inputs.concat();
        if literals.len() != self.inputs
            || !literals.bytes().all(|literal| b"01-".contains(&literal))
            || !["0", "1"].contains(&output)
        {
            return Err(Error::malformed(format!(
                "a row of this table is {} of 0, 1 and -, and then 0 or 1",
                self.inputs
            )));
        }
        if self.rows > 0 && self.value != (output == "1") {
            return Err(Error::malformed("a table has rows for both 0 and 1"));
        }
        self.value = output == "1";
        self.literals.extend(literals.bytes());
        self.rows += 1;
        Ok(())
    }

    /// Of each row: the inputs that it tests, and whether they must be 1.
    fn cubes(&self) -> impl Iterator<Item = impl Iterator<Item = (usize, bool)>> {
        let cube = |row: usize| {
            let literals = self.literals[row * self.inputs..][..self.inputs]
                .iter()
                .enumerate();
            literals
                .filter(|&(_, &literal)| literal != b'-')
                .map(|(input, &literal)| (input, literal == b'1'))
        };
        (0..self.rows).map(cube)
    }

    fn truth_table(&self) -> u64 {
        let column = |(input, is_one): (usize, bool)| {
            if is_one {
                COLUMNS[input]
            } else {
                !COLUMNS[input]
            }
        };
        let covered = self
            .cubes()
            .map(|cube| cube.map(column).fold(u64::MAX, |all, next| all & next))
            .fold(0, |any, next| any | next);
        if self.value { covered } else { !covered }
    }
}

/// A wire or its inverse, or with no wire a constant.
#[derive(Clone, Copy)]
pub(super) struct Literal {
    wire: Option<Wire>,
    is_inverted: bool,
}

impl Literal {
    const ZERO: Self = Self {
        wire: None,
        is_inverted: false,
    };

    pub(super) fn of(wire: Wire) -> Self {
        Self {
            wire: Some(wire),
            is_inverted: false,
        }
    }

    fn inverted_if(self, invert: bool) -> Self {
        Self {
            is_inverted: self.is_inverted != invert,
            ..self
        }
    }
}

/// Builds gates, and an inverter only where one is needed.
pub(super) struct Gates {
    pub(super) netlist: Netlist,
    /// Of the literals that are no plain wire.
    built: HashMap<(Option<Wire>, bool), Wire>,
    /// For a truth table: its ANDs, and the input to split on first.
    splits: HashMap<u64, (usize, usize)>,
}

/// `f = low + x·slope`.
fn split(table: u64, input: usize) -> [u64; 2] {
    let shift = 1 << input;
    let low = table & !COLUMNS[input];
    let high = (table & COLUMNS[input]) >> shift;
    [low, low ^ high].map(|half| half | half << shift)
}

impl Gates {
    pub(super) fn new(netlist: Netlist) -> Self {
        Self {
            netlist,
            built: HashMap::new(),
            splits: HashMap::new(),
        }
    }

    pub(super) fn wire(&mut self, Literal { wire, is_inverted }: Literal) -> Result<Wire> {
        if let Some(&known) = wire
            .as_ref()
            .filter(|_| !is_inverted)
            .or(self.built.get(&(wire, is_inverted)))
        {
            return Ok(known);
        }
        let gate = match wire {
            Some(wire) => Gate::Add(wire, self.wire(Literal::ZERO.inverted_if(true))?),
            None => Gate::Const(if is_inverted {
                Element::ONE
            } else {
                Element::ZERO
            }),
        };
        let built = self.netlist.push(gate)?;
        self.built.insert((wire, is_inverted), built);
        Ok(built)
    }

    fn xor(&mut self, a: Literal, b: Literal) -> Result<Literal> {
        let wire = match (a.wire, b.wire) {
            (Some(a), Some(b)) => Some(self.netlist.push(Gate::Add(a, b))?),
            (a, b) => a.or(b),
        };
        Ok(Literal {
            wire,
            is_inverted: a.is_inverted != b.is_inverted,
        })
    }

    fn and(&mut self, a: Literal, b: Literal) -> Result<Literal> {
        for (constant, other) in [(a, b), (b, a)] {
            if constant.wire.is_none() {
                return Ok(if constant.is_inverted {
                    other
                } else {
                    Literal::ZERO
                });
            }
        }
        let gate = Gate::Mul(self.wire(a)?, self.wire(b)?);
        self.netlist.push(gate).map(Literal::of)
    }

    pub(super) fn cover(&mut self, cover: &Cover, inputs: &[Literal]) -> Result<Literal> {
        if cover.inputs <= MAX_TABULATED {
            return self.function(cover.truth_table(), inputs);
        }
        let one = Literal::ZERO.inverted_if(true);
        let mut no_row_holds = one;
        for mut cube in cover.cubes() {
            let holds = cube.try_fold(one, |all, (input, is_one)| {
                self.and(all, inputs[input].inverted_if(!is_one))
            })?;
            no_row_holds = self.and(no_row_holds, holds.inverted_if(true))?;
        }
        Ok(no_row_holds.inverted_if(cover.value))
    }

    /// The ANDs of a function, and its best first split: on input i at 0 as 2i, and at 1 as 2i + 1.
    fn best_split(&mut self, table: u64) -> (usize, usize) {
        if let Some(&known) = self.splits.get(&table) {
            return known;
        }
        let mut best = None;
        for input in 0..MAX_TABULATED {
            let [low, slope] = split(table, input);
            if slope == 0 {
                continue;
            }
            let of_slope = self.best_split(slope).0 + usize::from(slope != u64::MAX);
            for (side, base) in [low, low ^ slope].into_iter().enumerate() {
                let option = (self.best_split(base).0 + of_slope, 2 * input + side);
                best = Some(best.map_or(option, |best: (usize, usize)| best.min(option)));
            }
        }
        *self.splits.entry(table).or_insert(best.unwrap_or_default())
    }

    fn function(&mut self, table: u64, inputs: &[Literal]) -> Result<Literal> {
        /// Tables of five and six inputs are seldom alike, so what is known of them would only pile up.
        const MAX_KNOWN: usize = 1 << 20;
        if table == 0 || table == u64::MAX {
            return Ok(Literal::ZERO.inverted_if(table != 0));
        }
        if self.splits.len() > MAX_KNOWN {
            self.splits.clear();
        }
        let (_, choice) = self.best_split(table);
        let is_at_one = choice % 2 == 1;
        let [low, slope] = split(table, choice / 2);
        let base = self.function(if is_at_one { low ^ slope } else { low }, inputs)?;
        let slope = self.function(slope, inputs)?;
        let term = self.and(inputs[choice / 2].inverted_if(is_at_one), slope)?;
        self.xor(base, term)
    }
}
