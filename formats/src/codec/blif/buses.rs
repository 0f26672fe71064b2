//! Joins `a[0]`, `a[1]`, … into the port `a`.

use std::collections::{HashMap, HashSet};

use crate::Port;

fn indexed(name: &str) -> Option<(&str, i64)> {
    let (bus, index) = name.strip_suffix(']')?.rsplit_once('[')?;
    Some((bus, index.parse().ok()?)).filter(|_| !bus.is_empty())
}

/// The ports in the order of their first bits, and for each of their elements its place among `names`. The lowest index is wire 0.
pub(super) fn join(names: &[&str]) -> (Vec<Port>, Vec<usize>) {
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

    let ports = buses
        .iter()
        .map(|(name, bits)| Port::new(*name, bits.len()))
        .collect();
    let mut places = Vec::new();
    for (_, mut bits) in buses {
        bits.sort_unstable();
        places.extend(bits.into_iter().map(|(_, place)| place));
    }
    (ports, places)
}
