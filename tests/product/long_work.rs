//! Long work: it can be cancelled, no thread changes its result, and its memory is known beforehand.

use std::sync::atomic::{AtomicBool, Ordering};

use lincirc_compiler::{BuildOptions, Edition, Effort, Graph, Method, Objective, Request, passes};
use lincirc_formats::{ErrorKind, Gate, Netlist, Port, Result, Wire};
use lincirc_runtime::{Cancellation, Evaluator, Stats};

use crate::support::*;

/// The switch is thrown once the work has begun, so only a check inside it can stop it.
fn assert_stops<T: Send>(work: impl FnOnce() -> Result<T> + Send) {
    let cancellation = Cancellation::default();
    let outcome = cancellation.run(|| {
        cancellation.cancel();
        work().map(drop)
    });
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn each_kind_of_long_work_stops_and_leaves_nothing_broken() {
    let request = Request::hash(700, 700, 4).edition(Edition::Second);
    assert_stops(|| request.plan());
    let plan = request.plan().unwrap();
    assert_stops(|| plan.build(&BuildOptions::default()));
    let netlist = plan.build(&BuildOptions::default()).unwrap();
    let graph = Graph::from_netlist(&netlist).unwrap();
    assert_stops(|| passes::optimize(&netlist, Objective::Mults, Effort::default()));
    assert_stops(|| Ok(passes::simplify(&graph)));
    let inputs = random_inputs(&netlist, &mut random(1));
    assert_stops(|| Evaluator::new(&netlist).evaluate_batch(5000, &inputs));
    assert_eq!(
        Cancellation::default()
            .run(|| request.plan()?.build(&BuildOptions::default()))
            .unwrap(),
        netlist
    );
}

#[test]
fn another_thread_stops_a_build_midway() {
    let plan = Request::luof(200_000, 200_000, 1).plan().unwrap();
    let options = BuildOptions::default();
    let cancellation = Cancellation::default();
    let has_ended = AtomicBool::new(false);
    std::thread::scope(|scope| {
        scope.spawn(|| {
            while options.progress.gates() == 0 && !has_ended.load(Ordering::Relaxed) {
                std::thread::yield_now();
            }
            cancellation.cancel();
        });
        let outcome = cancellation.run(|| plan.build(&options).map(drop));
        has_ended.store(true, Ordering::Relaxed);
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Cancelled);
    });
    assert!(options.progress.share() < 1.0);
}

#[test]
fn the_number_of_threads_changes_no_byte() {
    let sandbox = Sandbox::new();
    let requests = [
        "luof --inputs 3000 --outputs 2000 --field goldilocks -o f.lnc",
        "hash --inputs 100 --outputs 100 -t 4 --edition 2 -o f.lnc",
        "sweep luof --to 1024 -o f.lnc --format csv",
    ];
    for request in requests {
        let [one, five] = [1, 5].map(|threads| {
            sandbox.ok(&format!("{request} --threads {threads}"));
            sandbox.read("f.lnc")
        });
        assert!(one == five, "{request}");
    }
}

#[test]
fn measures_past_sixteen_bits_are_exact() {
    let mut chain = Netlist::new(field("bn254"), vec![Port::new("x", 1)]).unwrap();
    let x = Wire::new(0);
    let mut last = x;
    for length in 1..=70_000u64 {
        last = chain.push(Gate::Mul(last, x)).unwrap();
        if [65_533, 65_534, 65_535, 70_000].contains(&length) {
            chain
                .set_outputs(vec![Port::new("y", 1)], vec![last])
                .unwrap();
            let stats = Stats::of(&chain);
            assert_eq!(
                (stats.depth, stats.mult_depth, stats.degree[0]),
                (length, length, Some(length + 1))
            );
        }
    }
}

#[test]
fn a_batch_of_any_few_rows_equals_single_evaluations() {
    for size in FIELDS {
        let netlist = random_netlist(&field(size), 200, &mut random(3));
        let evaluator = Evaluator::new(&netlist);
        for rows in [2, 3, 4, 5, 8, 9, 17] {
            let mut random = random(rows as u64);
            let each: Vec<_> = (0..rows)
                .map(|_| random_inputs(&netlist, &mut random))
                .collect();
            let joined = |values: &[Vec<_>], port: usize| {
                lincirc_formats::Vector::concat(
                    netlist.field(),
                    values.iter().map(|row| &row[port]),
                )
            };
            let expected: Vec<_> = each
                .iter()
                .map(|inputs| plain_evaluation(&netlist, inputs))
                .collect();
            let inputs = [0, 1, 2].map(|port| joined(&each, port));
            assert_eq!(
                evaluator.evaluate_batch(rows, &inputs).unwrap(),
                [0, 1].map(|port| joined(&expected, port)),
                "{size}, {rows}"
            );
        }
    }
}

#[test]
fn a_part_with_more_constants_than_can_be_numbered_is_refused() {
    let request = Request::luof(1 << 23, 1 << 23, 1)
        .field(&field("goldilocks"))
        .method(Method::Toeplitz)
        .edition(Edition::Second);
    let plan = request.plan().unwrap();
    let error = plan.build(&BuildOptions::default()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.to_string().contains("in one part"), "{error}");
}

#[test]
fn the_degree_in_each_of_many_ports_is_that_of_a_walk_for_it_alone() {
    for (size, cap) in [("2", 1), ("251", 250), ("goldilocks", u64::MAX)] {
        let ports = (0..37).map(|port| Port::new(format!("x{port}"), 1));
        let mut netlist = Netlist::new(field(size), ports.collect()).unwrap();
        let mut random = random(1);
        for index in 0..120 {
            let count = netlist.wire_count();
            let [a, b] = [count - 1, random.below(count)].map(Wire::new);
            netlist
                .push(if index % 3 == 0 {
                    Gate::Add(a, b)
                } else {
                    Gate::Mul(a, b)
                })
                .unwrap();
        }
        let last = Wire::new(netlist.wire_count() - 1);
        netlist
            .set_outputs(vec![Port::new("y", 1)], vec![last])
            .unwrap();
        let degree = |port: usize| {
            let mut wires: Vec<u64> = (0..37).map(|wire| u64::from(wire == port)).collect();
            for (_, gate) in netlist.gates() {
                let operands = gate.operands().map(|wire| wires[wire.index()]);
                wires.push(if matches!(gate, Gate::Mul(..)) {
                    operands.sum()
                } else {
                    operands.max().unwrap()
                });
            }
            Some(wires[last.index()].min(cap))
        };
        assert_eq!(
            Stats::of(&netlist).degree,
            (0..37).map(degree).collect::<Vec<_>>()
        );
    }
}
