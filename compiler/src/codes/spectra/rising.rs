//! Many bisections of one rising function, each with a handful of evaluations.

use crate::algebra::log;

/// The table has this many intervals.
const INTERVALS: usize = 128;
const MAX_SECANTS: usize = 6;

/// A point and the function's value there.
type Sample = (f64, f64);

pub(super) struct Rising<F> {
    function: F,
    table: Vec<Sample>,
    halvings: usize,
}

impl<F: Fn(f64) -> f64> Rising<F> {
    /// On `−reach..reach`.
    pub(super) fn new(reach: f64, halvings: usize, function: F) -> Self {
        let points =
            (0..=INTERVALS).map(|step| reach * (2.0 * step as f64 / INTERVALS as f64 - 1.0));
        Self {
            table: points.map(|x| (x, function(x))).collect(),
            function,
            halvings,
        }
    }

    /// What [`log::bisect`] gives for `function(x) < target`, to the last bit.
    ///
    /// Secants close in on the point first. The bisection then asks the function only about what they have left open.
    pub(super) fn reaching(&self, target: f64) -> f64 {
        let reach = self.table[INTERVALS].0;
        let (below, above) = self.bracket(target, reach / (2u64 << self.halvings) as f64 / 4.0);
        log::bisect(-reach, reach, self.halvings, |x| {
            x <= below || (x < above && (self.function)(x) < target)
        })
    }

    /// A point that is below the target and one that is not, which as a rule are a few times `near` apart.
    fn bracket(&self, target: f64, near: f64) -> (f64, f64) {
        let next = self.table.partition_point(|&(_, value)| value < target);
        // Where the function levels off, its rounding decides.
        if next == 0 || next > INTERVALS || target >= self.table[INTERVALS].1 * (1.0 - 1e-10) {
            return (f64::NEG_INFINITY, f64::INFINITY);
        }
        let [mut older, mut newer] = [self.table[next - 1], self.table[next]];
        let mut bracket = (older.0, newer.0);
        for _ in 0..MAX_SECANTS {
            let x = newer.0 + (target - newer.1) * (newer.0 - older.0) / (newer.1 - older.1);
            if (x - newer.0).abs() < near {
                for probe in [x - near, x + near] {
                    self.narrow(&mut bracket, probe, target);
                }
                break;
            }
            let is_inside = bracket.0 < x && x < bracket.1;
            let x = if is_inside {
                x
            } else {
                0.5 * (bracket.0 + bracket.1)
            };
            older = std::mem::replace(&mut newer, (x, self.narrow(&mut bracket, x, target)));
        }
        bracket
    }

    fn narrow(&self, (below, above): &mut (f64, f64), x: f64, target: f64) -> f64 {
        let value = (self.function)(x);
        if value < target {
            *below = below.max(x);
        } else {
            *above = above.min(x);
        }
        value
    }
}

#[test]
fn it_finds_the_point_of_a_plain_bisection() {
    let function = |x: f64| {
        3e6 / (1.0 + log::exp(-3.0 * x) / 100.0) + 1e6 / (1.0 + log::exp(-4.0 * x) / 100.0)
    };
    let rising = Rising::new(20.0, 36, function);
    for target in (0..=4_000_001)
        .step_by(997)
        .chain(3_999_900..=4_000_001)
        .map(f64::from)
    {
        assert_eq!(
            rising.reaching(target),
            log::bisect(-20.0, 20.0, 36, |x| function(x) < target),
            "{target}"
        );
    }
}
