//! The first irreducible trinomial, or else pentanomial, of a degree over F_2.

/// The search takes about the cube of the degree, and here a third of a second.
pub(super) const MAX_DEGREE: usize = 2048;
/// Factors of up to this degree are sieved out in one machine word.
const SIEVED_DEGREE: usize = 7;

/// Bit i is the coefficient of x^i.
#[derive(Clone, PartialEq)]
struct Bits(Vec<u64>);

impl Bits {
    fn of_powers(powers: impl IntoIterator<Item = usize>, words: usize) -> Self {
        let mut bits = vec![0; words];
        powers
            .into_iter()
            .for_each(|power| bits[power / 64] ^= 1 << (power % 64));
        Self(bits)
    }

    fn degree(&self) -> Option<usize> {
        let top = self.0.iter().rposition(|&word| word != 0)?;
        Some(64 * top + self.0[top].ilog2() as usize)
    }

    /// Adds `word·x^shift`.
    fn add_word(&mut self, word: u64, shift: usize) {
        self.0[shift / 64] ^= word << (shift % 64);
        if word != 0 && !shift.is_multiple_of(64) && word >> (64 - shift % 64) != 0 {
            self.0[shift / 64 + 1] ^= word >> (64 - shift % 64);
        }
    }

    fn is_coprime_to(&self, other: &Self) -> bool {
        let mut longer = self.clone();
        let mut shorter = other.clone();
        while let (Some(high), Some(low)) = (longer.degree(), shorter.degree()) {
            if high < low {
                std::mem::swap(&mut longer, &mut shorter);
                continue;
            }
            for (index, &word) in shorter.0[..=low / 64].iter().enumerate() {
                longer.add_word(word, 64 * index + high - low);
            }
        }
        longer.degree().or(shorter.degree()) == Some(0)
    }

    /// Modulo `x^degree` plus the powers in `tail`.
    fn square(&mut self, degree: usize, tail: &[usize]) {
        let spread = |half: u64| {
            let steps = [
                (16, 0x0000_ffff_0000_ffff),
                (8, 0x00ff_00ff_00ff_00ff),
                (4, 0x0f0f_0f0f_0f0f_0f0f),
                (2, 0x3333_3333_3333_3333),
                (1, 0x5555_5555_5555_5555),
            ];
            steps
                .into_iter()
                .fold(half, |word, (shift, mask)| (word | word << shift) & mask)
        };
        for index in (0..self.0.len() / 2).rev() {
            let word = self.0[index];
            self.0[2 * index + 1] = spread(word >> 32);
            self.0[2 * index] = spread(word & 0xffff_ffff);
        }
        for index in (degree / 64..self.0.len()).rev() {
            let kept = degree.saturating_sub(64 * index);
            // A term may land in the same word again.
            while self.0[index] >> kept != 0 {
                let excess = self.0[index] >> kept;
                self.0[index] ^= excess << kept;
                tail.iter()
                    .for_each(|power| self.add_word(excess, 64 * index + kept - degree + power));
            }
        }
    }
}

/// An irreducible polynomial of degree d divides `x^(2^d − 1) − 1`, so exponents matter only modulo `2^d − 1`.
fn has_small_factor(powers: &[usize]) -> bool {
    (2..=SIEVED_DEGREE).any(|degree| {
        let period = (1 << degree) - 1;
        !Bits::of_powers(powers.iter().map(|power| power % period), 2)
            .is_coprime_to(&Bits::of_powers([period, 0], 2))
    })
}

/// Rabin's test: it divides `x^(2^n) − x`, and shares no factor with `x^(2^d) − x` for a proper divisor d of n.
fn is_irreducible(degree: usize, tail: &[usize]) -> bool {
    let powers = [&[degree], tail].concat();
    if has_small_factor(&powers) {
        return false;
    }
    let words = 2 * (degree / 64 + 1);
    let x = Bits::of_powers([1], words);
    let mut power = x.clone();
    let mut at_divisors = Vec::new();
    for squarings in 1..=degree {
        power.square(degree, tail);
        if squarings < degree && degree.is_multiple_of(squarings) {
            at_divisors.push(power.clone());
        }
    }
    let has_no_factor = |mut power: Bits| {
        power.add_word(0b10, 0);
        power.is_coprime_to(&Bits::of_powers(powers.iter().copied(), words))
    };
    power == x && at_divisors.into_iter().all(has_no_factor)
}

/// The lower powers in ascending order, for a degree above 7.
pub(super) fn tail(degree: usize) -> Vec<usize> {
    // By Swan's theorem no trinomial of such a degree is irreducible.
    let middles = if degree.is_multiple_of(8) {
        0
    } else {
        degree / 2
    };
    let trinomials = (1..=middles).map(|a| vec![0, a]);
    let pentanomials =
        (3..degree).flat_map(|a| (2..a).flat_map(move |b| (1..b).map(move |c| vec![0, c, b, a])));
    trinomials
        .chain(pentanomials)
        .find(|tail| is_irreducible(degree, tail))
        .expect("each degree up to the limit has one")
}
