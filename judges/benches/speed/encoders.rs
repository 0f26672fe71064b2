//! Codes on arrays, beside our interpreter, Plonky3's transform and Brakedown's code.

#[allow(dead_code, reason = "only its symbols are used")]
#[path = "../../examples/arkworks.rs"]
mod arkworks;
#[allow(dead_code, reason = "only its symbols are used")]
#[path = "../../examples/plonky3.rs"]
mod plonky3;

use std::fs;

use ark_bn254::Fr;
use ark_crypto_primitives::{
    crh::sha256::Sha256,
    merkle_tree::{ByteDigestConverter, Config},
};
use ark_poly::DenseMultilinearExtension;
use ark_poly_commit::linear_codes::{
    BrakedownPCParams, LinCodeParametersInfo, LinearEncode, MultilinearBrakedown,
};
use lincirc_compiler::{
    BuildOptions, Edition, KeySource, Objective, Plan, Request,
    linear::{Blocks, Encoder, FieldEncoder, Module, Operation},
};
use lincirc_formats::{Claim, Field, PortType};
use lincirc_judges::succeed;
use lincirc_runtime::{Entropy, Evaluator, Randomness, evaluate};
use p3_dft::{Radix2DFTSmallBatch, Radix2DitParallel, TwoAdicSubgroupDft};
use p3_field::{PrimeField64, TwoAdicField};
use p3_matrix::dense::RowMajorMatrix;

use crate::measure::{Bench, beside, faster, on_threads, seconds};
use plonky3::{COLUMNS, MatrixRows};

const LENGTH: usize = 1 << 20;

fn options() -> BuildOptions {
    BuildOptions::default().key(KeySource::Seeded)
}

fn plan(request: Request, size: &str) -> Plan {
    let request = request
        .field(&size.parse().expect("a field"))
        .edition(Edition::Third);
    request
        .minimize(Objective::Gates)
        .for_seeded_key()
        .plan()
        .expect("a plan")
}

/// Of rate 1/2, with a name that gives its relative distance.
fn code(length: usize, size: &str) -> (Plan, String) {
    let plan = plan(Request::code(length, length / 2, 1), size);
    let Claim::Code(claim) = plan.claim() else {
        unreachable!("it is a code")
    };
    let name = format!(
        "{size}, length {length}, distance {:.3}",
        claim.distance as f64 / length as f64
    );
    (plan, name)
}

fn random() -> Randomness {
    Randomness::new(1.into(), "bench")
}

/// Of a warm run into memory that is at hand, on one thread and on all.
fn warm<M: Module>(plan: &Plan, module: M, operation: Operation) -> [f64; 2] {
    let symbols = |count| {
        random()
            .uniform(plan.field(), count)
            .iter()
            .map(|element| module.symbol(element))
            .collect::<Vec<_>>()
    };
    let sample = symbols(1 << 10);
    let encoder = Encoder::new(plan, &options(), module).expect("an encoder");
    let [input, mut output] = encoder
        .widths(operation)
        .expect("it has that")
        .map(|width| {
            sample
                .iter()
                .copied()
                .cycle()
                .take(width)
                .collect::<Vec<_>>()
        });
    [1, 0].map(|threads| {
        on_threads(threads, || {
            seconds(5, || encoder.run_into(operation, &input, &mut output))
        })
    })
}

pub fn interpreter(_: &Bench) {
    for size in ["2", "babybear", "goldilocks", "bn254"] {
        let (plan, name) = code(LENGTH, size);
        let netlist = plan.build(&options()).expect("a circuit");
        let message = [random().uniform(plan.field(), LENGTH / 2)];
        let evaluator = Evaluator::new(&netlist);
        let interpreted = seconds(3, || evaluate(&netlist, &message))
            .min(seconds(3, || evaluator.evaluate(&message)));
        let encoder = FieldEncoder::new(&plan, &options()).expect("an encoder");
        for threads in [1, 0] {
            let ours = on_threads(threads, || {
                seconds(9, || encoder.run(Operation::Encode, &message[0]))
            });
            faster(
                &format!(
                    "one row over {name}, {}; our interpreter",
                    ["all threads", "one thread"][threads]
                ),
                ours,
                interpreted,
            );
        }
        let setup = seconds(2, || FieldEncoder::new(&plan, &options()));
        faster(
            "its setup; building the netlist",
            setup,
            seconds(1, || plan.build(&options())),
        );
    }

    let plan = plan(Request::luof(2 * LENGTH, LENGTH, 1), "2");
    let netlist = plan.build(&options()).expect("a circuit");
    let evaluator = Evaluator::new(&netlist);
    let rows = [random().uniform(plan.field(), 128 * 2 * LENGTH)];
    let interpreted = seconds(3, || evaluator.evaluate_batch(128, &rows));
    for (ours, threads) in warm(&plan, Blocks::<u128>::default(), Operation::Map)
        .into_iter()
        .zip(["one thread", "all threads"])
    {
        faster(
            &format!("2^21 blocks to 2^20, {threads}; our interpreter"),
            ours,
            interpreted,
        );
    }
    let setup = seconds(2, || FieldEncoder::new(&plan, &options()));
    faster(
        "its setup; building the netlist",
        setup,
        seconds(1, || plan.build(&options())),
    );
}

/// The quicker of two transforms, from coefficients that are already padded.
fn transform<F: TwoAdicField + Ord>(length: usize, columns: usize) -> f64 {
    let matrix = RowMajorMatrix::new((0..length * columns).map(F::from_usize).collect(), columns);
    let (first, second) = (Radix2DitParallel::default(), Radix2DFTSmallBatch::default());
    let mut copies = vec![matrix; 6];
    let mut next = || copies.pop().expect("a copy");
    seconds(3, || first.dft_batch(next())).min(seconds(3, || second.dft_batch(next())))
}

fn beside_transform<F: TwoAdicField + PrimeField64>(length: usize, size: &str) {
    let (plan, name) = code(length, size);
    // A transform has only lengths that are powers of 2, so it is scaled from the nearest below.
    let reference = |columns| {
        let shorter = 1 << length.ilog2();
        transform::<F>(shorter, columns) * length as f64 / shorter as f64
    };
    let [ours, on_all] = warm(&plan, MatrixRows::<F>::default(), Operation::Encode);
    faster(
        &format!("16 rows over {name}, one thread; Plonky3"),
        ours,
        reference(COLUMNS),
    );
    faster("the same on all threads; on one", on_all, ours);
    let encoder = FieldEncoder::new(&plan, &options()).expect("an encoder");
    for rows in [1, COLUMNS] {
        let message = random().uniform(plan.field(), rows * length / 2);
        let ours = on_threads(1, || {
            seconds(3, || encoder.run(Operation::Encode, &message))
        });
        faster(
            &format!("{rows} of them as our own vectors, one thread; Plonky3"),
            ours,
            reference(rows),
        );
    }
}

struct Tree;

impl Config for Tree {
    type Leaf = [u8];
    type LeafDigest = Vec<u8>;
    type LeafInnerDigestConverter = ByteDigestConverter<Vec<u8>>;
    type InnerDigest = Vec<u8>;
    type LeafHash = Sha256;
    type TwoToOneHash = Sha256;
}

/// Brakedown's parameters give the message of a row, so ours takes that message too.
fn beside_brakedown(length: usize) {
    type Brakedown = MultilinearBrakedown<Fr, Tree, DenseMultilinearExtension<Fr>, Sha256>;
    // A polynomial of this many coefficients has rows of about half the length.
    let coefficients = (length / 2).pow(2) >> 11;
    let parameters = BrakedownPCParams::<Fr, Tree, Sha256>::default(
        &mut ark_std::test_rng(),
        coefficients,
        false,
        (),
        (),
        (),
    );
    let (_, dimension) = parameters.compute_dimensions(coefficients);
    let message: Vec<Fr> = (0..dimension as u64)
        .map(|value| Fr::from(value + 2))
        .collect();
    let theirs = seconds(2, || {
        Brakedown::encode(&message, &parameters).expect("a word")
    });
    let (above, below) = parameters.distance();
    drop(parameters);
    let (plan, name) = code(2 * dimension, "bn254");
    let [ours, on_all] = warm(&plan, arkworks::Bn254, Operation::Encode);
    faster(
        &format!(
            "one row over {name}, one thread; Brakedown, distance {:.3}",
            above as f64 / below as f64
        ),
        ours,
        theirs,
    );
    faster("the same on all threads; on one", on_all, ours);
}

fn beside_peers(length: usize) {
    beside_transform::<p3_baby_bear::BabyBear>(length, "babybear");
    beside_transform::<p3_goldilocks::Goldilocks>(length, "goldilocks");
    beside_brakedown(length);
}

pub fn peers(_: &Bench) {
    beside_peers(LENGTH);
}

pub fn ten_times(_: &Bench) {
    beside_peers(10 * LENGTH);
}

/// Whole processes, on plans of edition 2, which the last release can read.
pub fn eval(bench: &Bench) {
    for size in ["2", "babybear", "goldilocks", "bn254"] {
        let request = format!(
            "code --length {LENGTH} --dimension {} --field {size}",
            LENGTH / 2
        );
        succeed(&mut bench.lincirc(&format!(
            "{request} --minimize gates --key seeded --edition 2 -o code.plan"
        )));
        let field: Field = size.parse().expect("a field");
        let message =
            PortType::new(&field, LENGTH / 2).to_bytes(&random().uniform(&field, LENGTH / 2));
        fs::write(bench.path("message"), message).expect("the message is written");
        let [ours, released] = bench.both(
            3,
            "eval code.plan --input-bytes x=message --output-bytes y=-",
        );
        faster(
            &format!("`eval` of a plan over {size}; the last release"),
            ours.seconds,
            released.seconds,
        );
        beside(
            "its peak, in MB",
            ours.peak_bytes / 1e6,
            released.peak_bytes / 1e6,
        );
    }
}
