//! Lowered circuits against the field's own arithmetic.

use lincirc_compiler::{Graph, Objective, passes};
use lincirc_formats::{Element, Netlist, PortType, Vector};
use lincirc_runtime::{Stats, evaluate};

use proptest::prelude::*;

use crate::{circuits::circuits, support::*};

fn lower(netlist: &Netlist) -> Netlist {
    passes::lower(&Graph::from_netlist(netlist).unwrap(), Objective::Mults)
        .unwrap()
        .to_netlist()
        .unwrap()
}

fn assert_agree(netlist: &Netlist, lowered: &Netlist, inputs: &[Vector]) {
    let bits = |values: &[Vector]| {
        values
            .iter()
            .map(|value| value.to_lowered(netlist.field()))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        evaluate(lowered, &bits(inputs)).unwrap(),
        bits(&plain_evaluation(netlist, inputs)),
        "{netlist}{inputs:?}"
    );
}

fn every_gate(size: &str, constant: Element) -> Netlist {
    parse(&format!(
        "field {size}; input x 2; w0 = add x[0] x[1]; w1 = sub x[0] x[1]; w2 = mul x[0] x[1]; w3 = neg x[0]; w4 = scale {constant} x[1]
         w5 = const {constant}; w6 = sub w5 x[0]; w7 = add x[1] w5; output y 8 w0 w1 w2 w3 w4 w5 w6 w7"
    ))
}

#[test]
fn every_gate_is_right_on_every_input_of_small_fields() {
    for size in [
        "3", "5", "7", "11", "17", "31", "4", "8", "9", "16", "25", "27", "32",
    ] {
        for constant in all_vectors(&field(size), 1).into_iter().step_by(3) {
            let netlist = every_gate(size, constant.get(0));
            let lowered = lower(&netlist);
            all_vectors(netlist.field(), 2)
                .into_iter()
                .for_each(|x| assert_agree(&netlist, &lowered, &[x]));
        }
    }
}

#[test]
fn every_gate_is_right_on_extreme_and_random_inputs_of_large_fields() {
    let binary = [
        "2^6",
        "2^8",
        "2^8:0x11d",
        "2^10",
        "2^12",
        "2^14",
        "2^16",
        "2^17",
        "2^64",
        "2^100",
        "2^128",
    ];
    for size in [
        "257",
        "65537",
        "babybear",
        "2^61-1",
        "goldilocks",
        "bn254",
        "2^256-189",
        "3^5",
        "65537^2",
    ]
    .into_iter()
    .chain(binary)
    {
        let f = field(size);
        let mut random = random(1);
        let netlist = every_gate(size, random.element(&f));
        let lowered = lower(&netlist);
        let top = f.neg(Element::ONE);
        let values = [
            Element::ZERO,
            Element::ONE,
            top,
            f.add(top, top),
            random.element(&f),
            random.element(&f),
            random.element(&f),
        ];
        for (a, b) in values.into_iter().flat_map(|a| values.map(|b| (a, b))) {
            assert_agree(&netlist, &lowered, &[Vector::new(&f, [a, b]).unwrap()]);
        }
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn circuits_keep_their_function(netlist in circuits(&["2", "3", "13", "2^8", "3^2"], 40), seed: u64) {
        assert_agree(&netlist, &lower(&netlist), &random_inputs(&netlist, &mut random(seed)));
    }
}

#[test]
fn products_take_few_ands_and_scalings_none() {
    let ands = |size: &str, gate: &str| {
        Stats::of(&lower(&parse(&format!(
            "field {size}; input x 2; w0 = {gate}; output y 1 w0"
        ))))
        .mults
    };
    assert_eq!(
        ["2^2", "2^4", "2^6", "2^8", "2^12", "2^16"].map(|size| ands(size, "mul x[0] x[1]")),
        [3, 9, 15, 24, 42, 60]
    );
    assert_eq!(ands("2^8", "scale 87 x[0]"), 0);
}

#[test]
fn a_product_takes_the_transform_where_that_is_cheaper() {
    let product = parse("field 2^128; input x 2; w0 = mul x[0] x[1]; output y 1 w0");
    let product = Graph::from_netlist(&product).unwrap();
    let size = |objective| {
        let lowered = passes::lower(&product, objective).unwrap();
        let stats = Stats::of(&lowered.to_netlist().unwrap());
        (stats.mults, stats.gates)
    };
    assert_eq!(size(Objective::Mults), (751, 11_827));
    assert_eq!(size(Objective::Weighted(1000)), (672, 19_187));
}

#[test]
fn a_lowered_key_is_reduced_and_serves_both_circuits() {
    let sandbox = Sandbox::new();
    sandbox.ok("hash --inputs 4 --outputs 3 -t 3 --field 5 -o hash.lnc");
    assert!(
        sandbox
            .ok("lower hash.lnc -o hash.bristol")
            .contains("must be reduced")
    );
    let f = field("5");
    for made_for in ["hash.lnc", "hash.bristol"] {
        sandbox.ok(&format!("keygen {made_for} -o key --force"));
        let plain = sandbox.ok("eval hash.lnc --input x=4,0,0,0 key=@key");
        let lowered = sandbox.run("eval hash.bristol --input x=4 key=@key");
        let bits = PortType::new(&field("2"), 9)
            .parse(lowered.stdout[1..].trim())
            .unwrap();
        assert_eq!(
            (
                PortType::new(&f, 3)
                    .show(&bits.from_lowered(&f).unwrap())
                    .as_str(),
                lowered.stderr.as_str()
            ),
            (plain[1..].trim(), "")
        );
    }
    assert!(
        sandbox
            .run("eval hash.bristol --input x=7 key=@key")
            .stderr
            .contains("not made of reduced elements")
    );
    sandbox.ok("verify hash.bristol --effort 1");
    sandbox.ok("equiv hash.lnc hash.bristol --effort 1");
}

#[test]
fn a_netlist_of_the_first_release_is_certified_over_its_prime_field() {
    let sandbox = Sandbox::new();
    let sample = repository().join("formats/tests/samples/v1/hash.lnc");
    sandbox.write("f.lnc", std::fs::read(sample).unwrap());
    sandbox.ok("lower f.lnc --to prime -o p.lnc");
    assert_eq!(*sandbox.load("p.lnc").field(), field("3"));
    sandbox.ok("certify p.lnc --effort 1");
}

#[test]
fn a_mark_of_lowering_from_an_impossible_field_is_not_believed() {
    let sandbox = Sandbox::new();
    sandbox.ok("hash --inputs 1 --outputs 1 -t 2 --field 7 --edition 3 -o f.lnc");
    let mut marked = sandbox.load("f.lnc");
    marked.metadata_mut().lowered_from = Some(field("2^8"));
    sandbox.write("marked.lnc", marked.to_string());
    let refusal = sandbox.refusal("verify marked.lnc");
    assert!(refusal.contains("no circuit over F_7"), "{refusal}");
    assert_eq!(lower(&marked).metadata().lowered_from, Some(field("7")));
}

#[test]
fn a_circuit_over_an_extension_may_stop_at_its_prime_field() {
    let sandbox = Sandbox::new();
    sandbox.ok("hash --inputs 2 --outputs 1 -t 3 --field 7^3 --edition 3 -o f.lnc");
    let report = sandbox.json("lower f.lnc --to prime -o p.arith");
    assert_eq!(
        [&report["field"], &report["inputs"][0]["width"]],
        [&serde_json::json!("7"), &6.into()]
    );
    assert!(
        report["statement"]
            .as_str()
            .unwrap()
            .contains("not over F_7: 3-wise")
    );
    sandbox.ok("lower p.arith -o b.lnc");
    for command in [
        "certify p.arith",
        "certify b.lnc",
        "verify p.arith",
        "equiv f.lnc p.arith",
        "equiv p.arith b.lnc",
    ] {
        sandbox.ok(&format!("{command} --effort 1"));
    }

    // A key of any of the three serves all, and a message is padded alike.
    sandbox.write("message", "a");
    for drawn_for in ["f.lnc", "p.arith", "b.lnc"] {
        sandbox.ok(&format!("keygen {drawn_for} -o f.key --force"));
        let y = |file: &str| {
            sandbox.json(&format!(
                "eval {file} --input-bytes x=message --pad --input key=@f.key"
            ))["outputs"]["y"]
                .clone()
        };
        let number = |digit: &serde_json::Value| digit.as_str().unwrap().parse::<u64>().unwrap();
        let from_digits = y("p.arith")
            .as_array()
            .unwrap()
            .iter()
            .rfold(0, |high, digit| 7 * high + number(digit));
        assert_eq!(from_digits, number(&y("f.lnc")[0]), "{drawn_for}");
    }

    // Any coefficients are a uniform key, however they are cut.
    sandbox.ok("rewire p.arith --split key=first:1,rest:14 -o cut.lnc");
    sandbox.ok("keygen cut.lnc --port rest -o rest.key");
}
