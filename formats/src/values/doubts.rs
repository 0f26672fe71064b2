//! Values that a port takes, but that are hardly what was meant. No message here quotes one.

use super::PortType;
use crate::{Element, Field, Vector};

/// A key is doubted for a look that a uniform one has with chance below 2^−this.
const DOUBTED_BITS: f64 = 40.0;
/// The lengths of a repeated pattern that are tried.
const PERIODS: [usize; 12] = [1, 2, 3, 4, 8, 16, 24, 32, 64, 128, 256, 512];

impl PortType {
    /// A warning for a value, or for the first of several that lie end to end.
    #[doc(hidden)]
    pub fn doubt(&self, values: &Vector) -> Option<String> {
        let name = self.name.as_deref()?;
        let lowered_from = self
            .lowered_from
            .as_ref()
            .filter(|field| self.field.is_boolean() && !field.is_binary());
        let is_key = self.is_for_key && !self.is_scrambled;
        if self.width == 0 || (!is_key && lowered_from.is_none()) {
            return None;
        }
        values.chunks(self.width).find_map(|value| {
            // A lowered circuit takes any bits, but only reduced elements mean anything to it.
            let field = lowered_from.unwrap_or(&self.field);
            let Some(value) = lowered_from.map_or(Some(value.clone()), |field| value.from_lowered(field)) else {
                let field = field.name();
                return Some(format!("`{name}` is not made of reduced elements of {field}, so the outputs stand for nothing"));
            };
            let look = is_key.then(|| unlikely_look(field, &value))??;
            Some(format!("`{name}` is hardly a uniform key, since {look}. No guarantee holds for it, and a MAC may be forgeable; draw a whole key with keygen"))
        })
    }
}

fn log2(element: Element) -> f64 {
    let limbs = element.limbs().into_iter().rev();
    limbs
        .fold(0.0, |high, limb| high * 2f64.powi(64) + limb as f64)
        .log2()
}

/// Each test bounds the chance that a uniform key looks so, or more so.
fn unlikely_look(field: &Field, key: &Vector) -> Option<String> {
    let element_bits = log2(field.order());
    let is_unlikely = |elements: usize| elements as f64 * element_bits > DOUBTED_BITS;
    let unit = if field.is_boolean() {
        "bits"
    } else {
        "elements"
    };
    let width = key.len();

    let last = key
        .iter()
        .rev()
        .take_while(|element| element.is_zero())
        .count();
    let first = key.first_nonzero().unwrap_or(width);
    for (end, zeros) in [("last", last), ("first", first)] {
        if is_unlikely(zeros) {
            return Some(format!("the {end} {zeros} of its {width} {unit} are zero"));
        }
    }
    let repeats = |period: usize| {
        is_unlikely(width.saturating_sub(period))
            && (period..width).all(|place| key.get(place) == key.get(place - period))
    };
    if PERIODS.into_iter().any(repeats) {
        return Some("it repeats itself".into());
    }
    if surprise_of_zeros(width - key.weight(), width, element_bits) > DOUBTED_BITS {
        return Some(format!("far too many or too few of its {unit} are zero"));
    }
    // Of a uniform key, one of the first few elements is not small.
    let small_bits = element_bits - DOUBTED_BITS / width as f64;
    let is_small = |element: Element| (log2(element).exp2() + 1.0).log2() < small_bits;
    key.iter()
        .all(is_small)
        .then(|| "all its elements are small".into())
}

/// By Chernoff's bound, a count of zeros this far from its mean, on this side, has chance at most 2^−that.
fn surprise_of_zeros(zeros: usize, width: usize, element_bits: f64) -> f64 {
    let term = |count: usize, log2_chance: f64| match count {
        0 => 0.0,
        _ => count as f64 * ((count as f64 / width as f64).log2() - log2_chance),
    };
    term(zeros, -element_bits) + term(width - zeros, (1.0 - (-element_bits).exp2()).log2())
}
