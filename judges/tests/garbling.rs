//! garble_lang loads our exports, and tandem runs one between two parties.

use lincirc_compiler::{BuildOptions, Graph, KeySource, Method, Objective, Request, passes};
use lincirc_formats::{Netlist, Vector};
use lincirc_judges::{
    garbling::{between_two_parties, exported},
    to_bools,
};
use lincirc_runtime::{Entropy, Randomness, evaluate};

/// Random inputs as the judges take them, and the outputs that our evaluator gives.
fn case(netlist: &Netlist, seed: u64) -> (Vec<Vec<bool>>, Vec<bool>) {
    let mut random = Randomness::new(seed.into(), "judges");
    let inputs: Vec<Vector> = netlist
        .inputs()
        .iter()
        .map(|port| random.value_for(netlist, port))
        .collect();
    (
        inputs.iter().map(to_bools).collect(),
        evaluate(netlist, &inputs)
            .unwrap()
            .iter()
            .flat_map(to_bools)
            .collect(),
    )
}

#[test]
fn garble_lang_agrees_with_our_evaluator() {
    let universal = BuildOptions::default();
    let seeded = BuildOptions::default().key(KeySource::Seeded);
    let build =
        |request: Request, options: &BuildOptions| request.plan().unwrap().build(options).unwrap();
    let (code, dual) = Request::code(2048, 1024, 1)
        .plan()
        .unwrap()
        .build_with_dual(&universal)
        .unwrap();
    let prime = build(
        Request::hash(4, 4, 3).field(&"251".parse().unwrap()),
        &universal,
    );
    let lowered = passes::lower(&Graph::from_netlist(&prime).unwrap(), Objective::Mults)
        .unwrap()
        .to_netlist()
        .unwrap();
    let awkward = "lincirc netlist 1\nfield 2\ninput x 2\nw0 = const 1\nw1 = const 0\nw2 = mul x[0] w0\nw3 = add w2 x[1]\n\
                   output y 6 w0 w1 x[1] w3 w3 w2\nend";
    for netlist in [
        code,
        dual,
        lowered,
        build(Request::hash(100, 60, 8), &seeded),
        awkward.parse().unwrap(),
    ] {
        let circuit = exported(&netlist);
        for (inputs, expected) in (0..8).map(|seed| case(&netlist, seed)) {
            assert_eq!(circuit.eval(&inputs), expected);
        }
    }
}

#[test]
fn two_parties_garble_a_4_wise_hash() {
    let hash = Request::hash(64, 32, 4)
        .method(Method::Sparse)
        .plan()
        .unwrap()
        .build(&BuildOptions::default())
        .unwrap();
    let circuit = between_two_parties(&hash);
    // One party brings x and the other the key. `simulate` runs the real protocol over local queues.
    let (inputs, expected) = case(&hash, 1);
    assert_eq!(
        tandem::simulate(&circuit, &inputs[0], &inputs[1]).unwrap(),
        expected
    );
}
