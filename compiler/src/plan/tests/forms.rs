//! The construction by forms: its certificate against real failures, and what each of its parts is needed for.

use lincirc_runtime::{Entropy, Randomness};

use super::*;
use crate::{
    editions::{task_of, tests::SECOND_FORMS},
    schemes::{Goal, forms::Forms},
};

/// By forms, even where another construction is cheaper.
fn by_forms(request: Request, is_paired: bool, security: u32) -> Plan {
    let request = if is_paired {
        request.any_degree()
    } else {
        request
    };
    let request = request.edition(Edition::Second).security(security);
    let find = |task: &Task, budget| {
        let goal = Goal {
            task,
            scalars: &task.field,
            budget,
            ceiling: u64::MAX,
        };
        SECOND_FORMS.run(goal, is_paired).ok_or(())
    };
    let plan = plan_by(&request, task_of(&request).unwrap(), find).unwrap();
    proof::check(&plan).unwrap();
    assert!(plan.meets_security());
    plan
}

fn forms_of(plan: &mut Plan) -> &mut Forms {
    let Scheme::Forms(forms) = &mut plan.scheme else {
        unreachable!()
    };
    forms
}

#[test]
fn forms_fail_no_more_than_certified_and_fewer_terms_do() {
    for (request, is_paired) in [
        (Request::luof(5, 4, 2), false),
        (Request::hash(6, 4, 2), true),
        (Request::hash(4, 3, 4), false),
        (Request::hash(4, 3, 4), true),
        (Request::hash(4, 1, 6), true),
        (Request::hash(4, 1, 8), false),
    ] {
        let mut plan = by_forms(request, is_paired, 3);
        let most = allowed(exp(plan.failure), SEEDS);
        assert!(failures(&plan, fails_exhaustively) <= most, "{plan:?}");
        forms_of(&mut plan).terms.count /= 4;
        assert!(failures(&plan, fails_exhaustively) > most, "{plan:?}");
    }
}

#[test]
fn fewer_features_fail_more_than_certified() {
    for (t, level) in [(4, 0), (6, 0), (8, 1)] {
        let mut plan = by_forms(Request::hash(4, 1, t), false, 3);
        forms_of(&mut plan).levels[level].count = 3;
        assert!(
            failures(&plan, fails_exhaustively) > allowed(exp(plan.failure), SEEDS),
            "{plan:?}"
        );
    }
}

#[test]
fn without_its_last_level_a_hash_fails_on_a_flat() {
    for (t, is_paired) in [(4usize, false), (8, false), (8, true), (16, false)] {
        let mut plan = by_forms(Request::hash(24, 8, t), is_paired, 20);
        let sums_over_a_flat = |plan: &Plan| {
            let netlist = plan.build(&BuildOptions::default()).unwrap();
            let field = netlist.field();
            let mut random = Randomness::new(1.into(), "tests");
            let mut under_a_key = |_| {
                let key = random.uniform(field, plan.key_width());
                let mut sum = Vector::zeros(field, 8);
                for point in 0..t as u64 {
                    // Multiples of 8 never carry into the low bits, so these points form a flat.
                    let x = Vector::from_bits(24, vec![0xabc005 | point << 3]);
                    sum.add_scaled(
                        field,
                        1.into(),
                        &evaluate(&netlist, &[x, key.clone()]).unwrap()[0],
                    );
                }
                sum.words()[0]
            };
            (0..20)
                .map(&mut under_a_key)
                .collect::<std::collections::BTreeSet<u64>>()
                .len()
        };
        assert!(sums_over_a_flat(&plan) > 15);

        let forms = forms_of(&mut plan);
        forms.levels.pop();
        forms.codes.remove(forms.levels.len() + 1);
        assert_eq!(sums_over_a_flat(&plan), 1, "t = {t}");
        assert!(proof::check(&plan).is_err());
        let findings = verify(
            &plan.build(&BuildOptions::default()).unwrap(),
            plan.claim(),
            None,
            &CheckOptions::default(),
        )
        .unwrap();
        assert!(findings.iter().any(|finding| !finding.holds), "t = {t}");
    }
}
