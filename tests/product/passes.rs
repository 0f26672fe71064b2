//! Each pass, before and after, and on random circuits.

use lincirc_compiler::{Effort, Graph, Objective, matrix_circuit, passes, petgraph};
use lincirc_formats::{Element, Field, Gate, Matrix, Netlist, Port, Vector, Wire};
use lincirc_runtime::{Entropy, Randomness, Stats};

use proptest::{
    prelude::*,
    sample::{Index, select},
};

use crate::{circuits::circuits, support::*};

type Pass = fn(&Graph) -> Graph;

fn apply(netlist: &Netlist, pass: impl Fn(&Graph) -> Graph) -> Netlist {
    let graph = pass(&Graph::from_netlist(netlist).unwrap());
    graph.check().unwrap();
    graph.to_netlist().unwrap()
}

fn transposed(netlist: &Netlist) -> Netlist {
    apply(netlist, |graph| passes::transpose(graph, "x").unwrap())
}

const KEEPING: [(&str, Pass, &str); 10] = [
    (
        "simplify",
        passes::simplify,
        "field 7; input x 3; w0 = const 3; w1 = scale 5 w0; w2 = mul w1 x[0]; w3 = add w2 x[1]; w4 = sub w3 x[1]; w5 = scale 2 w4
         w6 = scale 3 w5; w7 = mul x[0] x[1]; w8 = mul x[2] x[0]; w9 = sub w7 w8; w10 = neg w9; output y 2 w6 w9",
    ),
    ("merge-duplicates", passes::merge_duplicates, "field 2; input x 3; w0 = add x[0] x[1]; w1 = add x[1] x[0]; w2 = mul w0 x[2]; w3 = mul x[2] w1; output y 2 w2 w3"),
    (
        "balance-sums",
        passes::balance_sums,
        "field 7; input x 4; w0 = scale 3 x[0]; w1 = scale 3 x[1]; w2 = add w0 w1; w3 = add w2 x[2]; w4 = sub w3 x[3]; output y 1 w4",
    ),
    (
        "share-sums",
        passes::share_sums,
        "field 7; input x 4; w0 = add x[0] x[2]; w1 = sub w0 x[1]; w2 = add x[1] x[3]; w3 = sub w2 x[0]; output y 2 w1 w3",
    ),
    (
        "shorten",
        |graph| passes::shorten(graph, Objective::Gates, Effort(1)),
        "field 2; input x 4; w0 = add x[0] x[1]; w1 = add w0 x[2]; w2 = add w1 x[3]; w3 = add x[1] x[2]; w4 = add w3 x[3]; output y 4 w0 w1 w2 w4",
    ),
    (
        "remove-ands",
        |graph| passes::remove_ands(graph, Objective::Mults),
        "field 2; input x 3; w0 = add x[0] x[1]; w1 = mul x[0] x[1]; w2 = mul w0 x[2]; w3 = add w1 w2; output y 1 w3",
    ),
    (
        "balance-products",
        passes::balance_products,
        "field 7; input x 4; w0 = mul x[0] x[1]; w1 = scale 3 w0; w2 = mul w1 x[2]; w3 = mul w2 x[3]; output y 1 w3",
    ),
    (
        "merge-equivalents",
        |graph| passes::merge_equivalents(graph, Effort(1)),
        "field 2; input x 3; w0 = mul x[0] x[1]; w1 = mul w0 x[2]; w2 = mul x[1] x[2]; w3 = mul x[0] w2; output y 2 w1 w3",
    ),
    (
        "resubstitute",
        |graph| passes::resubstitute(graph, Objective::Mults, Effort(1)),
        "field 2; input x 4; w0 = mul x[0] x[1]; w1 = mul x[0] x[2]; w2 = mul x[3] x[1]; w3 = mul x[3] x[2]
         w4 = add w0 w1; w5 = add w2 w3; w6 = add w4 w5; output y 1 w6",
    ),
    (
        "lower-mult-depth",
        |graph| passes::lower_mult_depth(graph, Effort(1)),
        "field 2; input x 6; w0 = mul x[0] x[1]; w1 = add w0 x[2]; w2 = mul w1 x[3]; w3 = add w2 x[4]; w4 = mul w3 x[5]; output y 1 w4",
    ),
];

fn before_and_after(before: &Netlist, after: &Netlist) -> String {
    format!("{before}\nbecomes\n\n{after}")
}

#[test]
fn each_pass_has_a_snapshot() {
    for (name, pass, statements) in KEEPING {
        let before = parse(statements);
        assert_same_function(&before, &apply(&before, pass));
        snapshot!(
            format!("pass-{name}"),
            before_and_after(&before, &apply(&before, pass))
        );
    }
    let keyed = parse(
        "field 7; input x 2; input key 2; w0 = mul key[0] x[0]; w1 = mul key[1] x[1]; w2 = sub w0 w1; output y 2 w2 x[1]",
    );
    let key = Vector::new(keyed.field(), [3u64, 0]).unwrap();
    snapshot!(
        "pass-transpose",
        before_and_after(&keyed, &transposed(&keyed))
    );
    snapshot!(
        "pass-bind",
        before_and_after(
            &keyed,
            &apply(&keyed, |graph| passes::bind(graph, "key", &key).unwrap())
        )
    );
    let product = parse("field 4; input x 2; w0 = mul x[0] x[1]; output y 1 w0");
    snapshot!(
        "pass-lower",
        before_and_after(
            &product,
            &apply(&product, |graph| passes::lower(graph, Objective::Mults)
                .unwrap())
        )
    );
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn passes_keep_the_function_and_optimize_never_worsens_it(netlist in prop_oneof![circuits(&["2", "3", "4"], 60), circuits(&FIELDS, 60)]) {
        for (_, pass, _) in KEEPING {
            assert_same_function(&netlist, &apply(&netlist, pass));
        }
        for objective in [Objective::Mults, Objective::Gates] {
            let optimized = passes::optimize(&netlist, objective, Effort(1)).unwrap();
            assert_same_function(&netlist, &optimized);
            let [before, after] = [&netlist, &optimized].map(Stats::of);
            prop_assert!(objective.cost(after.gates, after.mults) <= objective.cost(before.gates, before.mults));
            prop_assert!(after.mults <= before.mults && after.mult_depth <= before.mult_depth);
        }
        let shallow = passes::optimize_mult_depth(&netlist, Effort(1)).unwrap();
        assert_same_function(&netlist, &shallow);
        prop_assert!(Stats::of(&shallow).mult_depth <= Stats::of(&netlist).mult_depth);
    }

    #[test]
    fn the_passes_on_products_keep_their_contracts(netlist in prop_oneof![3 => circuits(&["2"], 120), 1 => circuits(&FIELDS, 60)]) {
        let before = Stats::of(&netlist);
        for (name, pass, _) in &KEEPING[6..] {
            let rewritten = apply(&netlist, pass);
            assert_same_function(&netlist, &rewritten);
            let after = Stats::of(&rewritten);
            prop_assert!(*name == "lower-mult-depth" || after.mults <= before.mults, "{name}");
            prop_assert!(*name == "merge-equivalents" || after.mult_depth <= before.mult_depth, "{name}");
        }
    }

    #[test]
    fn binding_a_port_equals_giving_its_value(netlist in circuits(&FIELDS, 60), port: Index, seed: u64) {
        let mut inputs = random_inputs(&netlist, &mut random(seed));
        let expected = plain_evaluation(&netlist, &inputs);
        let port = port.index(inputs.len());
        let value = inputs.remove(port);
        let bound = apply(&netlist, |graph| passes::bind(graph, &netlist.inputs()[port].name, &value).unwrap());
        prop_assert_eq!(plain_evaluation(&bound, &inputs), expected);
    }

    #[test]
    fn a_graph_measures_as_its_netlist_and_petgraph_finds_the_same_wires(netlist in circuits(&FIELDS, 60)) {
        let graph = Graph::from_netlist(&netlist).unwrap();
        prop_assert_eq!(Stats::measure(&graph), Stats::of(&netlist));
        let sorted = petgraph::algo::toposort(graph.dag(), None).unwrap();
        prop_assert_eq!(sorted.len(), netlist.wire_count());
        for (wire, gate) in netlist.gates() {
            let operands = graph.dag().neighbors_directed((wire.index() as u32).into(), petgraph::Incoming);
            prop_assert!(operands.map(|node| node.index()).eq(gate.operands().map(Wire::index)));
        }
    }

    #[test]
    fn transposing_gives_the_adjoint_at_the_predicted_size(size in select(&FIELDS[..]), gates in 1..40usize, key_width in 0..4usize, seed: u64) {
        let field = field(size);
        let mut random = random(seed);
        let netlist = random_linear(&field, gates, key_width, &mut random);
        let adjoint = transposed(&netlist);
        let [k, r] = [&netlist.inputs()[1], &netlist.outputs()[0]].map(|port| port.width);

        let inputs = random_inputs(&netlist, &mut random);
        let y = random.uniform(&field, r);
        let xa = plain_evaluation(&netlist, &inputs).remove(0);
        let ya = plain_evaluation(&adjoint, &[inputs[0].clone(), y.clone()]).remove(0);
        prop_assert_eq!(xa.dot(&field, &y), inputs[1].dot(&field, &ya));
        assert_same_function(&netlist, &transposed(&adjoint));
        prop_assert_eq!(Stats::of(&adjoint).adds + k as u64, Stats::of(&netlist).adds + r as u64);
    }
}

/// A circuit that is linear in `x`, with nothing dead. The key's width may be 0.
fn random_linear(
    field: &Field,
    gates: usize,
    key_width: usize,
    random: &mut Randomness,
) -> Netlist {
    let k = 2 + random.below(6);
    let mut netlist = Netlist::new(
        field.clone(),
        vec![Port::new("key", key_width), Port::new("x", k)],
    )
    .unwrap();
    let (mut linear, mut is_read): (Vec<Wire>, _) = (
        (key_width..key_width + k).map(Wire::new).collect(),
        vec![false; k],
    );
    for _ in 0..gates {
        let first = random.below(linear.len());
        let second = (first + 1 + random.below(linear.len() - 1)) % linear.len();
        let a = linear[first];
        let b = linear[second];
        let gate = match random.below(if key_width > 0 { 7 } else { 5 }) {
            0 | 1 => Gate::Add(a, b),
            2 => Gate::Sub(a, b),
            3 => Gate::Neg(a),
            4 => Gate::Scale(random.nonzero_element(field), a),
            5 => Gate::Mul(a, Wire::new(random.below(key_width))),
            _ => Gate::Mul(
                netlist
                    .push(Gate::Mul(Wire::new(0), Wire::new(random.below(key_width))))
                    .unwrap(),
                a,
            ),
        };
        (is_read[first], is_read[second]) = (
            true,
            is_read[second] || matches!(gate, Gate::Add(..) | Gate::Sub(..)),
        );
        linear.push(netlist.push(gate).unwrap());
        is_read.push(false);
    }
    let mut outputs: Vec<Wire> = linear
        .iter()
        .zip(is_read)
        .filter(|(_, is_read)| !is_read)
        .map(|(&wire, _)| wire)
        .collect();
    outputs.extend([outputs[0], linear[0]]);
    netlist
        .set_outputs(vec![Port::new("y", outputs.len())], outputs)
        .unwrap();
    netlist
}

#[test]
fn constants_that_cancel_do_not_stop_a_transposition() {
    let netlist = parse(
        "field 2; input x 2; w0 = const 1; w1 = add x[0] w0; w2 = add x[1] w0; w3 = add w1 w2; w4 = mul x[0] x[1]; output y 1 w3",
    );
    assert_same_function(
        &transposed(&netlist),
        &parse("field 2; input x 1; output y 2 x[0] x[0]"),
    );
}

#[test]
fn a_matrix_circuit_equals_the_plain_product_in_any_field() {
    for (size, rows, columns) in FIELDS.map(|size| (size, 7, 9)).into_iter().chain([
        ("2", 24, 24),
        ("2", 20, 300),
        ("3", 30, 30),
        ("5", 1, 1),
    ]) {
        let f = field(size);
        let mut random = random(5);
        let mut entries: Vec<Vector> = (0..rows).map(|_| random.uniform(&f, columns)).collect();
        entries.extend([Vector::zeros(&f, columns), entries[0].clone()]);
        let netlist = matrix_circuit(
            &Matrix::new(&f, entries.clone()).unwrap(),
            Objective::Gates,
            Effort(1),
        )
        .unwrap();
        for column in 0..columns {
            let y = plain_evaluation(&netlist, &[Vector::unit(&f, columns, column)]).remove(0);
            assert!(
                y.iter().eq(entries.iter().map(|row| row.get(column))),
                "{size}"
            );
        }
        let naive: usize = entries
            .iter()
            .map(|row| row.weight().saturating_sub(1))
            .sum();
        assert!(
            rows < 20 || Stats::of(&netlist).adds * 10 < naive as u64 * 7,
            "{size}"
        );
    }
}

#[test]
fn mix_columns_takes_fewer_xors_than_boyar_and_peralta() {
    let aes = field("2^8");
    let bits = field("2");
    let entry = |row: usize, column: usize| {
        aes.mul(
            Element::from([2, 3, 1, 1][(column / 8 + 4 - row / 8) % 4]),
            (1 << (column % 8)).into(),
        )
        .bit(row % 8)
    };
    let rows = (0..32)
        .map(|row| Vector::from_fn(&bits, 32, |column| u64::from(entry(row, column)).into()))
        .collect();
    let gates = Stats::of(
        &matrix_circuit(
            &Matrix::new(&bits, rows).unwrap(),
            Objective::Gates,
            Effort(3),
        )
        .unwrap(),
    )
    .gates;
    assert!(gates < 97, "{gates}");
}
