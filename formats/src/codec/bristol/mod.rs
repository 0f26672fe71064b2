//! The Bristol family: Fashion, the old Format, and the arithmetic form. Read leniently, written strictly.

mod gates;
mod header;
mod read;
mod scan;
mod write;
mod write_arithmetic;
mod write_boolean;

pub(super) use header::parse_counts;
pub(super) use read::read;
pub(super) use write_arithmetic::write_arithmetic;
pub use write_boolean::FileCounts;
pub(super) use write_boolean::write_boolean;

/// The gates that a strict file may hold. The fingerprint uses these numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Xor,
    And,
    Inv,
    Add,
    Sub,
    Mul,
}

/// One line of a strict file. `Inv` has its operand twice.
#[derive(Clone, Copy)]
struct Line {
    kind: Kind,
    a: u64,
    b: u64,
    out: u64,
}

/// Ties a sidecar to its file. It guards against mix-ups, not against an attacker.
#[derive(Default)]
struct Fingerprint(u64);

impl Fingerprint {
    #[inline(always)]
    fn mix(&mut self, word: u64) {
        // Each step is a bijection of the state, so one changed word always shows.
        self.0 = (self.0.rotate_left(23) ^ word)
            .wrapping_mul(0x9e37_79b9_7f4a_7c15)
            .wrapping_add(1);
    }

    #[inline(always)]
    fn add(&mut self, line: Line) {
        self.mix(line.a << 32 | line.b);
        self.mix(line.out << 8 | line.kind as u64);
    }

    /// Constants stand only in the sidecar, so they are mixed in to show an edit there.
    fn add_constant(&mut self, label: u64, value: crate::Element) {
        [label]
            .into_iter()
            .chain(value.limbs())
            .for_each(|word| self.mix(word));
    }

    fn finish(mut self, input_width: usize, output_width: usize) -> String {
        self.mix((input_width as u64) << 32 | output_width as u64);
        format!("{:016x}", self.0)
    }
}
