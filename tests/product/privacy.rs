//! Perfect privacy, decided exactly.
//!
//! With the corrupted client's input and randomness fixed, a view of an OLE is affine in the other
//! client's. It hides a change of that client's input exactly if some change of its randomness does the same.

use std::collections::{BTreeMap, HashMap};

use lincirc_compiler::{
    Edition, Method,
    protocols::{Ole, ProtocolOptions, Threshold, mpc},
};
use lincirc_formats::{Element, Field, Vector, protocol::Protocol};
use lincirc_runtime::{
    Entropy, evaluate,
    protocol::{Party, run},
};

use crate::support::*;

/// Gives the elements of a tape in order, and zeros after it.
struct Tape<'a> {
    elements: &'a Vector,
    used: usize,
}

impl Entropy for Tape<'_> {
    fn uniform(&mut self, field: &Field, len: usize) -> Vector {
        self.used += len;
        Vector::from_fn(field, len, |index| {
            Some(self.used - len + index)
                .filter(|&at| at < self.elements.len())
                .map_or(Element::ZERO, |at| self.elements.get(at))
        })
    }
}

/// Each party's whole view, and how much of the tape the run took.
fn views(
    protocol: &Protocol,
    inputs: &[Element],
    tape: &Vector,
    parties: &[Party],
) -> (Vec<Vector>, usize) {
    let f = &protocol.manifest().field;
    let mut tape = Tape {
        elements: tape,
        used: 0,
    };
    let inputs: Vec<Vector> = inputs
        .iter()
        .map(|&input| Vector::new(f, [input]).unwrap())
        .collect();
    let outcome = run(protocol, &inputs, &mut tape, parties).unwrap();
    (
        outcome
            .views
            .iter()
            .map(|view| Vector::concat(f, view.iter().map(|seen| &seen.value)))
            .collect(),
        tape.used,
    )
}

/// How the views of a client and of all servers change with the other client's randomness, and then with its secret.
struct Changes {
    field: Field,
    by_randomness: Vec<Vec<Vector>>,
    by_secret: Vec<Vector>,
}

impl Changes {
    fn new(protocol: &Protocol, servers: usize, corrupt: &str) -> Self {
        let f = &protocol.manifest().field;
        let mut random = random(1);
        let parties: Vec<Party> = [Party::new(corrupt, 0)]
            .into_iter()
            .chain((0..servers).map(|index| Party::new("server", index)))
            .collect();
        let [x, y, z] = [(); 3].map(|()| random.nonzero_element(f));
        let receivers = protocol.netlist_of(0).inputs()[1].width;
        let all = views(protocol, &[x, y, z], &Vector::zeros(f, 0), &[]).1;
        let tape = random.uniform(f, all);
        let base = views(protocol, &[x, y, z], &tape, &parties).0;
        let change = |inputs: [Element; 3], place: Option<usize>| {
            let mut tape = tape.clone();
            place
                .into_iter()
                .for_each(|place| tape.set(place, f.add(tape.get(place), Element::ONE)));
            let mut changed = views(protocol, &inputs, &tape, &parties).0;
            changed
                .iter_mut()
                .zip(&base)
                .for_each(|(view, base)| view.add_scaled(f, f.neg(Element::ONE), base));
            changed
        };
        // The sender's secret changes so that x·y + z stays.
        let (places, other_inputs) = match corrupt {
            "receiver" => (receivers..all, [x, f.add(y, Element::ONE), f.sub(z, x)]),
            _ => (0..receivers, [f.add(x, Element::ONE), y, z]),
        };
        Self {
            field: f.clone(),
            by_randomness: places.map(|place| change([x, y, z], Some(place))).collect(),
            by_secret: change(other_inputs, None),
        }
    }

    fn hides_from(&self, servers: &[usize]) -> bool {
        let joint = |views: &Vec<Vector>| {
            Vector::concat(
                &self.field,
                [0].into_iter()
                    .chain(servers.iter().map(|server| server + 1))
                    .map(|party| &views[party]),
            )
        };
        let rows = || self.by_randomness.iter().map(joint);
        rank(&self.field, rows()) == rank(&self.field, rows().chain([joint(&self.by_secret)]))
    }
}

/// The least weight of a codeword, from all that a client can deal.
fn true_distance(protocol: &Protocol, step: usize) -> usize {
    let netlist = protocol.netlist_of(step);
    let f = netlist.field();
    let random = netlist
        .inputs()
        .iter()
        .position(|port| port.name == "random")
        .unwrap();
    let weight = |message: &Vector| {
        let mut inputs: Vec<Vector> = netlist
            .inputs()
            .iter()
            .map(|port| Vector::zeros(f, port.width))
            .collect();
        inputs[0] = message.slice(0, 1);
        inputs[random] = message.slice(1, message.len() - 1);
        inputs[0].weight() + evaluate(netlist, &inputs).unwrap()[0].weight()
    };
    all_vectors(f, 1 + netlist.inputs()[random].width)[1..]
        .iter()
        .map(weight)
        .min()
        .unwrap()
}

#[test]
fn a_small_ole_hides_from_every_allowed_set_and_not_from_some_larger_one() {
    for (size, servers) in [("2", 19), ("3", 13), ("4", 11), ("11", 7)] {
        let mut checked = 0;
        for seed in 0..4 {
            let ole = Ole::new(
                servers,
                &ProtocolOptions::default()
                    .field(&field(size))
                    .security(1)
                    .seed(seed),
            )
            .unwrap();
            let protocol = ole.protocol().unwrap();
            // Each client is hidden by the distance of the other's code.
            for (corrupt, step) in [("receiver", 0), ("sender", 1)] {
                // At this security a seed may well give a distance of 1, which promises nothing.
                let Some(allowed) = true_distance(&protocol, step).checked_sub(2) else {
                    continue;
                };
                let changes = Changes::new(&protocol, servers, corrupt);
                assert!(
                    subsets(servers, allowed)
                        .iter()
                        .all(|set| changes.hides_from(set)),
                    "{size}, seed {seed}, {corrupt}"
                );
                assert!((allowed + 1..=servers).any(|size| {
                    subsets(servers, size)
                        .iter()
                        .any(|set| !changes.hides_from(set))
                }));
                checked += allowed;
            }
        }
        assert!(checked >= 4, "{size}");
    }
}

/// Whether both clients are hidden from every set of this many servers.
fn hides_from_all(ole: &Ole, servers: usize, size: usize) -> bool {
    let protocol = ole.protocol().unwrap();
    ["receiver", "sender"].into_iter().all(|corrupt| {
        let changes = Changes::new(&protocol, servers, corrupt);
        subsets(servers, size)
            .iter()
            .all(|set| changes.hides_from(set))
    })
}

fn third(size: &str, threshold: usize) -> ProtocolOptions {
    let options = ProtocolOptions::default()
        .edition(Edition::Third)
        .field(&field(size));
    options.threshold(Threshold::Count(threshold))
}

#[test]
fn bundles_hide_from_every_coalition() {
    for (size, method, servers, threshold, bundle) in [
        ("2", Method::Sparse, 7, 2, 12),
        ("2", Method::Dense, 5, 2, 32),
        ("3", Method::Auto, 8, 3, 12),
        ("2", Method::Auto, 3, 1, 2),
        ("2", Method::Auto, 8, 3, 4),
        ("2", Method::Auto, 16, 2, 4),
    ] {
        let ole = Ole::new(servers, &third(size, threshold).method(method).security(10)).unwrap();
        assert_eq!(
            (ole.threshold(), ole.bundle()),
            (threshold, bundle),
            "{size}, {servers}"
        );
        assert!(
            hides_from_all(&ole, servers, threshold),
            "{size}, {servers}"
        );
        assert!(
            !hides_from_all(&ole, servers, servers - threshold),
            "{size}, {servers}"
        );
    }
}

#[test]
fn one_position_too_few_for_each_server_fails() {
    let is_private = |seed: u64| {
        let options = third("2", 3).method(Method::Dense).security(3).seed(seed);
        let enough = Ole::new(24, &options).unwrap();
        let too_few = Ole::new(24, &options.threshold(Threshold::Count(1)).security(1)).unwrap();
        assert_eq!([enough.bundle(), too_few.bundle()], [2, 1]);
        assert!(hides_from_all(&enough, 24, 3), "{seed}");
        hides_from_all(&too_few, 24, 3)
    };
    // The certificate would allow one seed in eight to fail.
    assert!((0..8).filter(|&seed| !is_private(seed)).count() >= 4);
}

#[test]
fn the_combiner_shows_a_receiver_with_leaking_candidates_only_its_output() {
    let (f, servers) = (field("2"), 5);
    let ole = Ole::new(servers, &third("2", 2)).unwrap();
    // With x = 1 and the receiver's randomness fixed, its answers and the leaks are affine in the sender's values.
    let view = |[y, z]: [u64; 2], tape: &Vector, leaking: &[usize]| {
        let mut seen = Vec::new();
        let candidate = |index, x, y, z| {
            let answer = f.add(f.mul(x, y), z);
            seen.push(answer);
            seen.extend([y, z].into_iter().filter(|_| leaking.contains(&index)));
            Ok::<_, lincirc_formats::Error>(answer)
        };
        let mut tape = Tape {
            elements: tape,
            used: 0,
        };
        let output = ole
            .combine([1, y, z].map(Element::from), &mut tape, candidate)
            .unwrap();
        assert_eq!(output, (y ^ z).into());
        Vector::new(&f, seen).unwrap()
    };
    let receivers = ole.protocol().unwrap().netlist_of(0).inputs()[1].width;
    let base = Vector::concat(
        &f,
        [random(1).uniform(&f, receivers), Vector::zeros(&f, 64)],
    );
    let hides = |leaking: &Vec<usize>| {
        let moved = |place: usize| {
            let mut tape = base.clone();
            tape.set(place, Element::ONE);
            view([0, 0], &tape, leaking)
        };
        let rows = || (receivers..base.len()).map(moved);
        rank(&f, rows()) == rank(&f, rows().chain([view([1, 1], &base, leaking)]))
    };
    assert!(subsets(servers, 2).iter().all(hides) && !subsets(servers, 3).iter().any(hides));
}

#[test]
fn a_large_ole_hides_from_sampled_sets_at_its_threshold() {
    for (size, servers) in [("2", 301), ("2^61-1", 61)] {
        let ole = Ole::new(servers, &ProtocolOptions::default().field(&field(size))).unwrap();
        for corrupt in ["receiver", "sender"] {
            let changes = Changes::new(&ole.protocol().unwrap(), servers, corrupt);
            let mut order = (0..servers).collect::<Vec<_>>();
            for seed in 0..8 {
                assert!(changes.hides_from(&order[..ole.threshold()]), "{size}");
                assert!(!changes.hides_from(&order[ole.threshold()..]), "{size}");
                random(seed).shuffle(&mut order);
            }
        }
    }
}

#[test]
fn three_clients_see_nothing_of_each_other_beyond_a_sum() {
    let f = field("2");
    let sum = parse(
        "field 2; input a 1; input b 1; input c 1; w0 = add a[0] b[0]; w1 = add w0 c[0]; output y 1 w1",
    );
    let protocol = mpc(
        &sum,
        21,
        &BTreeMap::new(),
        &ProtocolOptions::default().security(1),
    )
    .unwrap();
    let distribution = |inputs: [u64; 3]| {
        let mut counts = HashMap::<_, usize>::new();
        for tape in all_vectors(&f, 6) {
            let (view, used) = views(
                &protocol,
                &inputs.map(Element::from),
                &tape,
                &[Party::new("client-c", 0)],
            );
            assert_eq!(used, tape.len());
            *counts.entry(view).or_default() += 1;
        }
        counts
    };
    assert!(
        distribution([0, 1, 1]) == distribution([1, 0, 1])
            && distribution([0, 0, 0]) == distribution([1, 1, 0])
    );
    assert!(distribution([0, 1, 1]) != distribution([1, 1, 1]));
}

#[test]
fn a_product_in_mpc_hides_its_factor_from_a_client_with_allowed_servers() {
    // Where b = 0, the output says nothing of a. With b's randomness fixed, its view is affine in a's.
    let f = field("65537");
    let servers = 7;
    let product = parse("field 65537; input a 1; input b 1; w0 = mul a[0] b[0]; output y 1 w0");
    let protocol = mpc(
        &product,
        servers,
        &BTreeMap::new(),
        &ProtocolOptions::default().field(&f).security(8),
    )
    .unwrap();
    let parties: Vec<Party> = [Party::new("client-b", 0)]
        .into_iter()
        .chain((0..servers).map(|index| Party::new("server", index)))
        .collect();
    let tape = random(2).uniform(
        &f,
        views(&protocol, &[Element::ZERO; 2], &Vector::zeros(&f, 0), &[]).1,
    );
    let at = |a: u64, tape: &Vector| views(&protocol, &[a.into(), Element::ZERO], tape, &parties).0;
    let base = at(0, &tape);
    let change = |mut views: Vec<Vector>| {
        views
            .iter_mut()
            .zip(&base)
            .for_each(|(view, base)| view.add_scaled(&f, f.neg(Element::ONE), base));
        views
    };
    let mut by_randomness = Vec::new();
    // What b draws itself shows in its view, and so cannot help.
    for place in 0..tape.len() {
        let mut moved = tape.clone();
        moved.set(place, f.add(moved.get(place), Element::ONE));
        by_randomness.push(change(at(0, &moved)));
    }
    let changes = Changes {
        field: f.clone(),
        by_randomness,
        by_secret: change(at(1, &tape)),
    };
    let threshold = protocol.manifest().threshold.unwrap();
    assert!(
        subsets(servers, threshold)
            .iter()
            .all(|set| changes.hides_from(set))
    );
    assert!(!changes.hides_from(&(0..servers).collect::<Vec<_>>()));
}
