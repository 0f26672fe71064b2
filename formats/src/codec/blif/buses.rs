//! Joins `a[0]`, `a[1]`, … into the port `a`.

use std::collections::{HashMap, HashSet};

use crate::{Port, text::excerpt};

pub(super) fn indexed(name: &str) -> Option<(&str, i64)> {
    let (bus, index) = name.strip_suffix(']')?.rsplit_once('[')?;
    Some((bus, index.parse().ok()?)).filter(|_| !bus.is_empty())
}

#[derive(Default)]
pub(super) struct Buses {
    /// In the order of their first bits.
    pub(super) ports: Vec<Port>,
    /// For each of their elements, its place among the names. The lowest index is wire 0.
    pub(super) places: Vec<usize>,
    /// The ports that list their highest index first.
    pub(super) descending: Vec<String>,
    /// The indices of each port that would be written with others.
    pub(super) irregular: Vec<(String, Vec<i64>)>,
}

pub(super) fn join(names: &[&str]) -> Buses {
    let plain: HashSet<&str> = names.iter().copied().collect();
    let mut buses: Vec<(&str, Vec<(i64, usize)>)> = Vec::new();
    let mut by_name = HashMap::new();
    for (place, &name) in names.iter().enumerate() {
        let (bus, index) = indexed(name)
            .filter(|(bus, _)| !plain.contains(bus))
            .unwrap_or((name, 0));
        let number = *by_name.entry(bus).or_insert(buses.len());
        if number == buses.len() {
            buses.push((bus, Vec::new()));
        }
        buses[number].1.push((index, place));
    }

    let mut joined = Buses::default();
    for (name, mut bits) in buses {
        if bits.len() > 1 && bits.is_sorted_by(|first, second| first.0 > second.0) {
            joined.descending.push(excerpt(name));
        }
        bits.sort_unstable();
        let (indices, places): (Vec<i64>, Vec<usize>) = bits.into_iter().unzip();
        let is_regular = match places[..] {
            [only] => names[only] == name,
            _ => indices.iter().copied().eq(0..indices.len() as i64),
        };
        joined.ports.push(Port::new(name, places.len()));
        joined.places.extend(places);
        joined
            .irregular
            .extend((!is_regular).then(|| (name.into(), indices)));
    }
    joined
}
