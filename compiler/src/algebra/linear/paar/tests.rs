use std::{cmp::Reverse, collections::BTreeMap};

use lincirc_runtime::Randomness;

use super::*;

/// The greedy rule over F_2, with all pairs counted afresh at each step.
fn plain_search(stretches: &mut [Row], variables: usize) -> Vec<(u32, Element, u32)> {
    let mut depths = vec![0; variables];
    let mut named = Vec::new();
    loop {
        let mut counts: BTreeMap<[u32; 2], u32> = BTreeMap::new();
        for terms in &*stretches {
            for (place, second) in terms.iter().enumerate() {
                for first in &terms[..place] {
                    *counts.entry([first.0, second.0]).or_default() += 1;
                }
            }
        }
        let depth = |pair: [u32; 2]| depths[pair[0] as usize].max(depths[pair[1] as usize]);
        let best = counts
            .into_iter()
            .min_by_key(|&(pair, count)| (Reverse(count), depth(pair), pair));
        let Some((pair, 2..)) = best else {
            return named;
        };
        for terms in &mut *stretches {
            if pair
                .iter()
                .all(|&variable| terms.contains(&(variable, Element::ONE)))
            {
                terms.retain(|term| !pair.contains(&term.0));
                terms.push((depths.len() as u32, Element::ONE));
            }
        }
        depths.push(depth(pair) + 1);
        named.push((pair[0], Element::ONE, pair[1]));
    }
}

#[test]
fn both_ways_to_count_name_the_pairs_of_the_plain_rule() {
    let mut random = Randomness::new(1.into(), "paar");
    let field = Field::boolean();
    for (rows, variables) in [(0, 3), (1, 5), (9, 9), (20, 30), (64, 12), (140, 16)] {
        let mut row = |_| -> Row {
            let present = (0..variables as u32).filter(|_| random.below(2) == 1);
            present.map(|variable| (variable, Element::ONE)).collect()
        };
        let mut plain: Vec<Row> = (0..rows).map(&mut row).collect();
        let mut by_bits = plain.clone();
        let mut by_table = plain.clone();

        let expected = plain_search(&mut plain, variables);
        assert_eq!(expected.is_empty(), rows < 2);
        let counts = ByBits::new(&mut by_bits, variables);
        assert_eq!(greedy::name_pairs(counts, variables), expected);
        let counts = ByTable::new(&field, &mut by_table, variables);
        assert_eq!(greedy::name_pairs(counts, variables), expected);
        assert_eq!([&by_bits, &by_table], [&plain; 2]);
    }
}
