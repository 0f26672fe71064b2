//! Every tuned path against the plain evaluator.

use lincirc_formats::{ErrorKind, Gate, Netlist, Port, PortType, Vector, Wire};
use lincirc_runtime::{Entropy, Evaluator, InstructionSet, Stats, evaluate};

use proptest::prelude::*;

use crate::{circuits::circuits, support::*};

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn single_evaluations_equal_the_plain_one(netlist in prop_oneof![9 => circuits(&FIELDS, 60), 1 => circuits(&FIELDS, 6000)], seed: u64) {
        let inputs = random_inputs(&netlist, &mut random(seed));
        let expected = plain_evaluation(&netlist, &inputs);
        prop_assert_eq!(&evaluate(&netlist, &inputs).unwrap(), &expected);
        prop_assert_eq!(Evaluator::new(&netlist).evaluate(&inputs).unwrap(), expected);
    }
}

#[test]
fn batches_equal_the_plain_one_on_each_instruction_set_and_odd_size() {
    for size in FIELDS
        .into_iter()
        .chain(["2^31-1", "2^64-59", "2^9", "2^64", "2^128"])
    {
        let field = field(size);
        let mut random = random(1);
        let sizes: &[usize] = if field.is_boolean() {
            &[0, 1, 63, 65, 130, 300, 513, 1500]
        } else {
            &[0, 1, 7, 17, 131]
        };
        for (turn, &rows) in sizes.iter().enumerate() {
            let netlist = random_netlist(&field, 100, &mut random);
            // Every other time, all rows share the last port.
            let count = |port: usize| if port == 2 && turn % 2 == 0 { 1 } else { rows };
            let inputs: Vec<Vector> = netlist
                .inputs()
                .iter()
                .enumerate()
                .map(|(index, port)| random.uniform(&field, count(index) * port.width))
                .collect();
            let row = |row: usize| {
                let value = |(index, port): (usize, &Port)| {
                    inputs[index].slice(row % count(index) * port.width, port.width)
                };
                plain_evaluation(
                    &netlist,
                    &netlist
                        .inputs()
                        .iter()
                        .enumerate()
                        .map(value)
                        .collect::<Vec<_>>(),
                )
            };
            let expected: Vec<Vec<Vector>> = (0..rows).map(row).collect();
            let expected =
                [0, 1].map(|port| Vector::concat(&field, expected.iter().map(|row| &row[port])));
            for set in InstructionSet::available() {
                let evaluator = Evaluator::new(&netlist).with_instruction_set(set).unwrap();
                // Twice, since the second run reuses the memory of the first.
                for _ in 0..2 {
                    assert_eq!(
                        evaluator.evaluate_batch(rows, &inputs).unwrap(),
                        expected,
                        "{size}, {rows} rows, {set}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_batch_with_more_slots_than_the_cache_is_right() {
    let netlist = build(lincirc_compiler::Request::luof(4096, 4096, 1));
    let mut random = random(2);
    let x = random.uniform(netlist.field(), 1100 * 4096);
    let key = random.uniform(netlist.field(), netlist.inputs()[1].width);
    let y = Evaluator::new(&netlist)
        .evaluate_batch(1100, &[x.clone(), key.clone()])
        .unwrap()
        .remove(0);
    for row in [0, 511, 512, 1099] {
        assert_eq!(
            y.slice(row * 4096, 4096),
            plain_evaluation(&netlist, &[x.slice(row * 4096, 4096), key.clone()])[0]
        );
    }
}

#[test]
fn a_long_table_keeps_its_order_on_any_number_of_threads() {
    let sandbox = Sandbox::new();
    for (size, rows) in [("2", 40_000), ("65537", 300)] {
        let mut random = random(3);
        let netlist = random_netlist(&field(size), 30, &mut random);
        sandbox.write("f.lnc", netlist.to_string());
        let cell = |value: &Vector| {
            let text = PortType::new(netlist.field(), value.len()).show(value);
            if text.contains(',') {
                format!("\"{text}\"")
            } else {
                text
            }
        };
        let mut table = "b,a\n".to_string();
        let mut expected = "y,z\n".to_string();
        for _ in 0..rows {
            let inputs = random_inputs(&netlist, &mut random);
            let outputs = plain_evaluation(&netlist, &inputs);
            table += &format!("{},{}\n", cell(&inputs[2]), cell(&inputs[0]));
            expected += &format!("{},{}\n", cell(&outputs[0]), cell(&outputs[1]));
        }
        sandbox.write("rows.csv", table);
        for threads in [1, 3] {
            assert!(
                sandbox.ok(&format!("eval f.lnc --batch rows.csv --threads {threads}")) == expected,
                "{size}"
            );
        }
    }
}

#[test]
fn bit_orders_are_those_that_their_names_say() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "f.lnc",
        parse("field 2; input x 16; output y 8 x[0] x[1] x[2] x[3] x[4] x[5] x[6] x[7]")
            .to_string(),
    );
    for (order, expected) in [("lsb", "0x34"), ("msb", "0x12"), ("bytes", "0x12")] {
        assert_eq!(
            sandbox.json(&format!("eval f.lnc --input x=0x1234 --bit-order {order}"))["outputs"]["y"],
            expected
        );
    }
    let first_wire = |order: &str| {
        sandbox.json(&format!(
            "eval f.lnc -i x=1,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0 --bit-order {order}"
        ))["outputs"]["y"]
            .clone()
    };
    assert_eq!(
        ["lsb", "msb", "bytes"].map(first_wire),
        ["0x01", "0x80", "0x01"]
    );
}

#[test]
fn measures_come_from_the_gates() {
    let netlist = parse(
        "field 7; input x 2; input key 1; input z 1; w0 = const 3; w1 = mul w0 x[0]; w2 = mul w1 key[0]; w3 = mul w2 x[1]
         w4 = neg w3; w5 = add w4 w0; w6 = mul z[0] z[0]; w7 = mul w6 w6; w8 = mul w7 w7; output y 2 w5 w8",
    );
    let stats = Stats::of(&netlist);
    assert_eq!(
        [
            stats.gates,
            stats.adds,
            stats.scalings,
            stats.mults,
            stats.wires,
            stats.depth,
            stats.mult_depth
        ],
        [8, 1, 2, 5, 13, 5, 3]
    );
    // z^8 is z^2 as a function on F_7, so no degree in one variable passes 6.
    assert_eq!(stats.degree, [Some(2), Some(1), Some(6)]);
}

#[test]
fn nothing_recurses_on_a_chain_of_a_million_gates() {
    let mut netlist = Netlist::new(field("3"), vec![Port::new("x", 2)]).unwrap();
    let last = (0..1_000_000).fold(Wire::new(0), |sum, _| {
        netlist.push(Gate::Add(sum, Wire::new(1))).unwrap()
    });
    netlist
        .set_outputs(vec![Port::new("y", 1)], vec![last])
        .unwrap();
    assert_eq!(Stats::of(&netlist).depth, 1_000_000);
    let transposed = lincirc_compiler::passes::transpose(
        &lincirc_compiler::Graph::from_netlist(&netlist).unwrap(),
        "x",
    )
    .unwrap();
    assert_eq!(Stats::of(&transposed.to_netlist().unwrap()).depth, 20);
    let optimized =
        lincirc_compiler::passes::optimize(&netlist, Default::default(), Default::default())
            .unwrap();
    assert_eq!(Stats::of(&optimized).gates, 1);
}

#[test]
fn values_that_do_not_fit_are_refused() {
    let netlist = parse("field 7; input x 2; output y 1 x[0]");
    let f = field("7");
    let kind = |inputs: &[Vector]| evaluate(&netlist, inputs).unwrap_err().kind();
    assert_eq!(kind(&[]), ErrorKind::Parameter);
    assert_eq!(
        kind(&[Vector::zeros(&f, 3)]),
        ErrorKind::Width {
            expected: 2,
            actual: 3
        }
    );
    assert_eq!(
        kind(&[Vector::new(&field("11"), [1u64, 7]).unwrap()]),
        ErrorKind::Value
    );
    assert_eq!(kind(&[Vector::zeros(&field("2"), 2)]), ErrorKind::Mismatch);
}
