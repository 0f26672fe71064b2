//! The stored programs.

use lincirc_formats::{Field, Vector, digest};
use lincirc_runtime::evaluate;

use super::programs::{KEPT, name_of, short_program};
use crate::algebra::modulus::Modulus;

#[test]
fn each_usual_tower_has_stored_programs_that_compute_its_matrices() {
    let bits = Field::boolean();
    let matrices =
        |degree| super::tower::matrices(&bits, &Modulus::at_least(&bits, degree)).unwrap();
    for rows in (2..=16).step_by(2).flat_map(matrices) {
        assert!(KEPT.contains(&name_of(&rows)));
        let program = short_program(&rows).to_netlist().unwrap();
        for column in 0..rows[0].len() {
            let found = evaluate(&program, &[Vector::unit(&bits, rows[0].len(), column)]).unwrap();
            assert_eq!(
                found[0],
                Vector::from_fn(&bits, rows.len(), |row| rows[row].get(column))
            );
        }
    }
}

#[test]
fn the_stored_programs_are_frozen() {
    assert!(
        digest(KEPT.as_bytes()) == "22e69a2261836bd7dae1ded67d896d0f",
        "Released editions choose by programs.txt. Restore it, and give the better programs a new name."
    );
}
