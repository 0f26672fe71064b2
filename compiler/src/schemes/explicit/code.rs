//! The explicit code, its conditions and its size (explicit.md, "The code").

use super::expander::Expander;
use crate::{algebra::ReedSolomon, schemes::prelude::*};

/// With these limits no product in a condition passes 2^128, and no count of symbols 2^32.
pub(super) const MAX_DENOMINATOR: u32 = 1 << 20;
pub(super) const MAX_POINTS: usize = 1 << 16;
const MAX_SYMBOLS: u64 = 1 << 31;

/// What a code has to be: from `message` symbols to `blocks`, with more than a share `distance` of them nonzero in each nonzero word.
#[derive(Clone, Copy, Debug)]
pub(super) struct Frame {
    pub(super) bits: usize,
    pub(super) message: usize,
    pub(super) blocks: usize,
    /// β, as a numerator and a denominator.
    pub(super) distance: [u32; 2],
}

/// Each step fits its frame if the code inside it does.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "step", rename_all = "kebab-case")]
pub(super) enum Code {
    /// Copies of one Reed–Solomon code. Block i has position i of each.
    ReedSolomon,
    /// Sends the message over a graph, and adds a code of the syndromes of what each vertex got.
    Checked {
        p: usize,
        checks: usize,
        inner: Box<Code>,
    },
    /// Sends a code of fewer `blocks` over a graph, each from a `group` of vertices.
    Spread {
        p: usize,
        group: usize,
        blocks: usize,
        inner: Box<Code>,
    },
}

impl Frame {
    /// ⌊βN⌋ + 1.
    pub(super) fn nonzero_blocks(self) -> usize {
        let [above, below] = self.distance.map(u64::from);
        (self.blocks as u64 * above / below) as usize + 1
    }

    pub(super) fn graph(self, p: usize) -> Expander {
        Expander {
            p,
            vertices: self.blocks,
        }
    }

    pub(super) fn reed_solomon(self, dimension: usize, length: usize) -> ReedSolomon {
        ReedSolomon {
            bits: self.bits,
            dimension,
            length,
        }
    }

    /// For a code on `group` vertices of the graph of p: D times (β's denominator × the code's length)², if δ > β.
    fn scaled_margin(self, code: ReedSolomon, p: usize, group: usize) -> Option<u128> {
        let [above, below] = self.distance.map(u128::from);
        let [length, dimension, p, group] =
            [code.length, code.dimension, p, group].map(|count| count as u128);
        let gap = ((length + 1 - dimension) * below).checked_sub(above * length)?;
        (gap > 0).then(|| gap * gap + 4 * p * group * group * above * (below - above))
    }
}

impl Code {
    /// The code that the step begins or ends with, and how often it is applied.
    pub(super) fn outer(&self, frame: Frame) -> (ReedSolomon, usize) {
        let Frame {
            message, blocks, ..
        } = frame;
        match self {
            Self::ReedSolomon => {
                let copies = message.div_ceil(blocks + 1 - frame.nonzero_blocks());
                (frame.reed_solomon(message.div_ceil(copies), blocks), copies)
            }
            Self::Checked { p, .. } => {
                (frame.reed_solomon(message.div_ceil(blocks), p + 1), blocks)
            }
            Self::Spread {
                p,
                group,
                blocks,
                inner,
            } => {
                let block = inner.block(self.inner_frame(frame));
                (frame.reed_solomon(block, group * (p + 1)), *blocks)
            }
        }
    }

    pub(super) fn inner_frame(&self, frame: Frame) -> Frame {
        match *self {
            Self::ReedSolomon => frame,
            Self::Checked { checks, .. } => Frame {
                message: frame.blocks * checks,
                ..frame
            },
            Self::Spread { blocks, .. } => Frame { blocks, ..frame },
        }
    }

    /// The symbols of a block.
    pub(super) fn block(&self, frame: Frame) -> usize {
        match self {
            Self::ReedSolomon => self.outer(frame).1,
            Self::Checked { p, inner, .. } => p + 1 + inner.block(self.inner_frame(frame)),
            Self::Spread { p, .. } => p + 1,
        }
    }

    pub(super) fn check(&self, frame: Frame) -> Checked {
        require(frame.blocks > 0, "a code has no blocks")?;
        match self {
            Self::ReedSolomon => {}
            Self::Checked { p, checks, inner } => {
                check_graph(frame.graph(*p), 1)?;
                require(
                    (1..=*p).contains(checks),
                    "a vertex has no checks, or more than edges",
                )?;
                inner.check(self.inner_frame(frame))?;
            }
            Self::Spread {
                p,
                group,
                blocks,
                inner,
            } => {
                check_graph(frame.graph(*p), *group)?;
                let fits = *group > 0 && *blocks <= frame.blocks / group;
                require(fits, "the groups take more vertices than the graph has")?;
                inner.check(self.inner_frame(frame))?;
            }
        }
        require(
            self.outer(frame).0.exists(),
            "a Reed–Solomon code has too few points",
        )?;
        within(
            "the symbols of a word",
            frame.blocks as u64 * self.block(frame) as u64,
            MAX_SYMBOLS,
        )?;
        require(
            self.expands(frame),
            "a graph does not meet the condition for this distance",
        )
    }

    /// Conditions (1) and (2), with their denominators cleared.
    fn expands(&self, frame: Frame) -> bool {
        let (code, _) = self.outer(frame);
        let [above, below] = frame.distance.map(u128::from);
        let right_side =
            |p: usize, factor: usize| 4 * p as u128 * factor as u128 * below * (below - above);
        match *self {
            Self::ReedSolomon => true,
            Self::Checked { p, checks, .. } => {
                frame.scaled_margin(code, p, 1).is_some_and(|margin| {
                    (checks as u128 + 1) * margin > right_side(p, code.length + 1 - code.dimension)
                })
            }
            Self::Spread {
                p, group, blocks, ..
            } => frame.scaled_margin(code, p, group).is_some_and(|margin| {
                blocks as u128 * margin >= right_side(p, group) * frame.blocks as u128
            }),
        }
    }

    /// All its gates are those of these codes, which follow each other.
    pub(super) fn parts(&self, frame: Frame) -> Vec<Part> {
        let (code, copies) = self.outer(frame);
        let mut parts = vec![Part {
            code,
            copies,
            is_transposed: false,
        }];
        if let Self::Checked { checks, .. } = *self {
            let code = frame.reed_solomon(checks, code.length);
            parts.push(Part {
                code,
                copies,
                is_transposed: true,
            });
        }
        if let Self::Checked { inner, .. } | Self::Spread { inner, .. } = self {
            parts.extend(inner.parts(self.inner_frame(frame)));
        }
        parts
    }

    pub(super) fn measures(&self, frame: Frame, is_transposed: bool) -> Measures {
        let mut total = Measures::default();
        for Part {
            code,
            copies,
            is_transposed: is_syndrome,
        } in self.parts(frame)
        {
            let shape = code.shape();
            let added = if is_syndrome {
                code.length - code.dimension
            } else {
                0
            };
            total.size = total.size + (shape.size + Size::linear(added * code.bits)) * copies;
            total.depth += shape.depth;
            if is_syndrome != is_transposed {
                total.depth += levels(code.length.div_ceil(code.dimension)) + 1;
            }
        }
        if is_transposed {
            let symbols = [frame.message, frame.blocks * self.block(frame)];
            let [inputs, outputs] = symbols.map(|symbols| symbols as u64 * frame.bits as u64);
            total.size = total.size.transposed(inputs, outputs);
        }
        total
    }
}

pub(super) struct Part {
    code: ReedSolomon,
    copies: usize,
    is_transposed: bool,
}

impl Part {
    /// As many gates of a graph as take the memory of its code, or of the few copies of its word.
    pub(super) fn workload(&self) -> u64 {
        let word = self.copies as u64 * self.code.length as u64 * self.code.bits as u64;
        self.code.shape().size.gates.max(word / 4)
    }
}

fn check_graph(graph: Expander, group: usize) -> Checked {
    let degree = (graph.p as u64).saturating_add(1);
    within(
        "the edges of a group of vertices",
        degree.saturating_mul(group.max(1) as u64),
        MAX_POINTS,
    )?;
    within(
        "the edges of a graph",
        degree.saturating_mul(graph.vertices as u64),
        MAX_SYMBOLS,
    )?;
    require(
        graph.exists(),
        "a graph needs two primes, p ≡ 1 mod 4 and another above 2√p",
    )
}
