//! A claim that is still stated is true, and says what it rests on.

use lincirc_compiler::{
    Effort, Graph, Method, Objective, Request,
    checks::{CheckOptions, verify},
    passes,
};
use lincirc_formats::{Netlist, Port, Vector, Wire};
use lincirc_runtime::Entropy;
use proptest::{collection::vec, prelude::*, sample::select};
use serde_json::Value;

use crate::support::*;

#[derive(Clone, Copy, Debug)]
enum Step {
    ReversePorts,
    AddEmptyPort,
    Transpose(&'static str),
    BindToZero(&'static str),
    BindUniformKey,
    Lower,
    Optimize,
    ShareSums,
}

const STEPS: &[Step] = &[
    Step::ReversePorts,
    Step::AddEmptyPort,
    Step::Transpose("x"),
    Step::Transpose("key"),
    Step::BindToZero("x"),
    Step::BindToZero("key"),
    Step::BindUniformKey,
    Step::Lower,
    Step::Optimize,
    Step::ShareSums,
];

/// The same function with its inputs in the order of `ports`.
fn with_inputs(netlist: &Netlist, ports: Vec<Port>) -> Netlist {
    let mut moved = Netlist::new(netlist.field().clone(), ports.clone()).unwrap();
    let start = |port: &Port| {
        Port::starts(&ports)
            .nth(Port::find(&ports, &port.name).unwrap())
            .unwrap()
    };
    let inputs: Vec<usize> = netlist
        .inputs()
        .iter()
        .flat_map(|port| start(port)..start(port) + port.width)
        .collect();
    let renamed = |wire: Wire| {
        inputs
            .get(wire.index())
            .map_or(wire, |&index| Wire::new(index))
    };
    for (_, gate) in netlist.gates() {
        moved.push(gate.map(renamed)).unwrap();
    }
    moved
        .set_outputs(
            netlist.outputs().to_vec(),
            netlist
                .output_wires()
                .iter()
                .copied()
                .map(renamed)
                .collect(),
        )
        .unwrap();
    *moved.metadata_mut() = netlist.metadata().clone();
    moved
}

/// `None` where the step does not apply.
fn apply(step: Step, netlist: &Netlist) -> Option<Netlist> {
    let graph = Graph::from_netlist(netlist).unwrap();
    let ports = netlist.inputs();
    let port = |name: &str| ports.iter().find(|port| port.name == name);
    let result = match step {
        Step::ReversePorts => {
            return Some(with_inputs(netlist, ports.iter().rev().cloned().collect()));
        }
        Step::AddEmptyPort => {
            let empty = Port::new(format!("empty{}", netlist.wire_count() + ports.len()), 0);
            return port(&empty.name)
                .is_none()
                .then(|| with_inputs(netlist, [&[empty], ports].concat()));
        }
        Step::Optimize => return passes::optimize(netlist, Objective::Gates, Effort(0)).ok(),
        Step::Transpose(name) => passes::transpose(&graph, name),
        Step::BindToZero(name) => passes::bind(
            &graph,
            name,
            &Vector::zeros(netlist.field(), port(name)?.width),
        ),
        Step::BindUniformKey => {
            passes::bind_uniform_key(&graph, &random(1).value_for(netlist, port("key")?))
        }
        Step::Lower => passes::lower(&graph, Objective::Mults),
        Step::ShareSums => Ok(passes::share_sums(&graph)),
    };
    result.ok()?.to_netlist().ok()
}

fn requests() -> Vec<Request> {
    let over = |size: &str| {
        [
            Request::luof(4, 3, 1).method(Method::Toeplitz),
            Request::luof(2, 3, 2),
            Request::hash(3, 2, 3),
            Request::code(24, 6, 1).security(8),
            Request::base_code(3, 0.4, None).security(8),
        ]
        .map(|request| request.field(&field(size)))
    };
    ["2", "3", "4"].into_iter().flat_map(over).collect()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn after_any_passes_a_stated_claim_passes_verify(request in select(requests()), steps in vec(select(STEPS), 1..5)) {
        let mut options = CheckOptions::default();
        options.effort = Effort(0);
        let mut netlist = build(request);
        for step in steps {
            netlist = apply(step, &netlist).unwrap_or(netlist);
            let Some(claim) = &netlist.metadata().claim else { break };
            let findings = verify(&netlist, claim, None, &options).unwrap();
            prop_assert!(findings.iter().all(|finding| finding.holds), "{findings:?}");
        }
    }
}

#[test]
fn a_transpose_keeps_the_claim_by_the_ports_role_and_not_its_place() {
    let luof = build(Request::luof(4, 3, 1).method(Method::Toeplitz));
    for netlist in [apply(Step::ReversePorts, &luof).unwrap(), luof] {
        let claims = |port| {
            apply(Step::Transpose(port), &netlist)
                .unwrap()
                .metadata()
                .claim
                .is_some()
        };
        assert!(claims("x") && !claims("key"));
    }
}

#[test]
fn a_lowered_claim_names_its_field_everywhere() {
    let sandbox = Sandbox::new();
    sandbox.ok("luof --inputs 2 --outputs 2 --field 5 -o f.lnc");
    let report = sandbox.json("lower f.lnc -o f.bristol");
    let sidecar: Value = serde_json::from_str(&sandbox.read("f.bristol.json")).unwrap();
    for json in [report, sidecar, sandbox.json("verify f.bristol --effort 1")] {
        assert_eq!(json["claim"]["field"], "5");
        assert!(
            json["statement"]
                .as_str()
                .unwrap()
                .starts_with("over F_5, not over F_2")
        );
        assert!(
            json["condition"]
                .as_str()
                .unwrap()
                .contains("reduced elements of F_5")
        );
    }
    assert!(
        sandbox
            .ok("convert f.bristol --format verilog -o -")
            .starts_with("// over F_5")
    );
}

#[test]
fn a_code_keeps_its_distance_only_under_a_drawn_key() {
    let sandbox = Sandbox::new();
    let code = "code --length 200 --dimension 100";
    assert_eq!(
        sandbox.json(&format!("{code} -o code.lnc"))["condition"],
        "the key is drawn uniformly"
    );
    sandbox.ok("keygen code.lnc -o drawn");
    sandbox.write("chosen", "0");
    for command in [
        "bind code.lnc --input key=".to_string(),
        format!("{code} --dual dual.lnc --key "),
    ] {
        let drawn = sandbox.json(&format!("{command}@drawn"));
        assert!(
            drawn["distance"].is_u64() && drawn["condition"] == "the bound key was drawn uniformly"
        );
        let chosen = sandbox.json(&format!("{command}@chosen"));
        assert!(
            ["distance", "claim", "log2_failure"]
                .iter()
                .all(|key| chosen[key].is_null()),
            "{chosen}"
        );
    }
    assert_eq!(sandbox.load("dual.lnc").metadata().claim, None);
}

#[test]
fn verify_passes_no_empty_claim_and_calls_one_key_a_sample() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "copy.lnc",
        parse("field 2; input x 2; output y 3 x[0] x[1] x[0]").to_string(),
    );
    assert!(
        sandbox
            .refusal("verify copy.lnc --claim code")
            .contains("--distance")
    );
    sandbox.refusal("verify copy.lnc --claim code --distance 0");
    assert_eq!(
        sandbox
            .run("verify copy.lnc --claim code --distance 2")
            .status,
        Some(1)
    );
    sandbox.ok("code --length 8 --dimension 3 --security 1 -o code.lnc");
    assert_eq!(sandbox.json("verify code.lnc")["exhaustive"], false);
}
