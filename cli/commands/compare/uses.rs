//! Which plan suits each kind of framework, by rules of thumb. docs/choosing.md gives them in words.

use lincirc_compiler::Choice;

/// A multiplication that is sent costs about so many local gates.
const GATES_PER_MULT: u64 = 100;
/// A round trip costs about so many.
const GATES_PER_ROUND: u64 = 100_000;

/// Less is better, first in one figure and then in the other.
type Rank = fn(&Choice) -> (u64, u64);

const USES: [(&str, Rank); 4] = [
    ("garbling", |choice| (work(choice), choice.mults)),
    ("secret sharing", |choice| {
        (
            work(choice) + GATES_PER_ROUND * choice.mult_depth,
            choice.mults,
        )
    }),
    ("FHE", |choice| (choice.mult_depth, work(choice))),
    ("proof systems", |choice| (choice.mults, choice.gates)),
];

fn work(choice: &Choice) -> u64 {
    choice.gates + GATES_PER_MULT * choice.mults
}

/// For each choice, the uses that it is the best for.
pub(super) fn suited(choices: &[Choice]) -> Vec<Vec<&'static str>> {
    let mut suited = vec![Vec::new(); choices.len()];
    for (name, rank) in USES {
        if let Some(best) = (0..choices.len()).min_by_key(|&index| rank(&choices[index])) {
            suited[best].push(name);
        }
    }
    suited
}
