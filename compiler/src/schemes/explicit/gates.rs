//! The gates of the explicit code and of its transpose. Only the Reed–Solomon codes are ever held as graphs.

use lincirc_formats::Port;

use super::code::{Code, Frame};
use crate::{algebra::ReedSolomon, passes::transpose_to_tape, schemes::prelude::*};

impl Code {
    /// Block after block. A short message is filled with zeros.
    pub(super) fn encode(&self, b: &mut Builder, frame: Frame, x: &[Signal]) -> Vec<Signal> {
        let (outer, copies) = self.outer(frame);
        let inner_frame = self.inner_frame(frame);
        match self {
            Self::ReedSolomon => {
                let words = encode_each(b, outer, copies, x);
                gather(&words, frame.bits, interleaving(copies, frame.blocks))
            }
            Self::Checked { p, checks, inner } => {
                let sent = encode_each(b, outer, copies, x);
                let u = scatter(&sent, frame.bits, frame.graph(*p).ends());
                let syndromes = transpose_each(b, frame.reed_solomon(*checks, p + 1), &u);
                let v = inner.encode(b, inner_frame, &syndromes);
                let [u, v] = [&u, &v].map(|word| word.chunks(word.len() / frame.blocks));
                u.zip(v)
                    .flat_map(|(u, v)| u.iter().chain(v))
                    .copied()
                    .collect()
            }
            Self::Spread { p, inner, .. } => {
                let word = inner.encode(b, inner_frame, x);
                let sent = encode_each(b, outer, copies, &word);
                scatter(&sent, frame.bits, frame.graph(*p).ends())
            }
        }
    }

    /// The steps of [`encode`](Self::encode), each transposed, from the last to the first.
    pub(super) fn transposed(&self, b: &mut Builder, frame: Frame, y: &[Signal]) -> Vec<Signal> {
        let (outer, copies) = self.outer(frame);
        let inner_frame = self.inner_frame(frame);
        let mut x = match self {
            Self::ReedSolomon => {
                let words = scatter(y, frame.bits, interleaving(copies, frame.blocks));
                transpose_each(b, outer, &words)
            }
            Self::Checked { p, checks, inner } => {
                let blocks = y.chunks(y.len() / frame.blocks);
                let (u, v): (Vec<_>, Vec<_>) = blocks
                    .map(|block| block.split_at((p + 1) * frame.bits))
                    .unzip();
                let syndromes = inner.transposed(b, inner_frame, &v.concat());
                let checked =
                    encode_each(b, frame.reed_solomon(*checks, p + 1), copies, &syndromes);
                let u = b.add_each(&u.concat(), &checked);
                transpose_each(b, outer, &gather(&u, frame.bits, frame.graph(*p).ends()))
            }
            Self::Spread { p, inner, .. } => {
                let sent = gather(y, frame.bits, frame.graph(*p).ends());
                let word = transpose_each(b, outer, &sent[..copies * outer.length * frame.bits]);
                inner.transposed(b, inner_frame, &word)
            }
        };
        x.truncate(frame.message * frame.bits);
        x
    }
}

/// For each symbol of the blocks, its place among the words of the copies.
fn interleaving(copies: usize, blocks: usize) -> Vec<usize> {
    let place = |index| index % copies * blocks + index / copies;
    (0..copies * blocks).map(place).collect()
}

/// Symbol i is that at `places[i]`.
fn gather(word: &[Signal], bits: usize, places: Vec<usize>) -> Vec<Signal> {
    let symbols = places
        .into_iter()
        .flat_map(|place| &word[place * bits..][..bits]);
    symbols.copied().collect()
}

/// Symbol i goes to `places[i]`. The places that are left get zeros.
fn scatter(word: &[Signal], bits: usize, places: Vec<usize>) -> Vec<Signal> {
    let mut moved = vec![Signal::ZERO; places.len() * bits];
    for (symbol, place) in word.chunks(bits).zip(places) {
        moved[place * bits..][..bits].copy_from_slice(symbol);
    }
    moved
}

fn encoder(b: &Builder, code: ReedSolomon) -> (Builder, Vec<Signal>) {
    let ports = vec![Port::new("x", code.dimension * code.bits)];
    let mut own = Builder::new(b.field(), ports).tracking_depth();
    let x = own.input(0);
    let y = code.encode(&mut own, &x);
    (own, y)
}

fn encode_each(b: &mut Builder, code: ReedSolomon, copies: usize, x: &[Signal]) -> Vec<Signal> {
    let (own, y) = encoder(b, code);
    let tape = own.finish_tape([("y", y)]);
    let width = code.dimension * code.bits;
    let x = Signal::padded(x, copies * width);
    x.chunks(width)
        .flat_map(|message| b.call_tape(&tape, message))
        .collect()
}

fn transpose_each(b: &mut Builder, code: ReedSolomon, words: &[Signal]) -> Vec<Signal> {
    let (own, y) = encoder(b, code);
    let tape = transpose_to_tape(&own.finish([("y", y)]), "x", false).expect("a code is linear");
    let words = words.chunks(code.length * code.bits);
    words.flat_map(|word| b.call_tape(&tape, word)).collect()
}
