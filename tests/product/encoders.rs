//! Encoders on arrays equal their netlists; syndromes; and the filling of erasures.

use lincirc_compiler::{
    BuildOptions, Edition, Graph, KeySource, Method, Objective, Plan, Request,
    linear::{Blocks, Encoder, FieldEncoder, Operation, decode},
    passes,
};
use lincirc_formats::{Claim, Element, ErrorKind, Netlist, Vector};
use lincirc_runtime::{Cancellation, Entropy, Evaluator};
use proptest::prelude::*;
use rayon::prelude::*;

use crate::support::*;

fn seeded_key() -> BuildOptions {
    BuildOptions::default().key(KeySource::Seeded)
}

/// Every operation, on these numbers of rows.
fn assert_equals_netlists(plan: &Plan, options: &BuildOptions, counts: &[usize]) {
    let encoder = FieldEncoder::new(plan, options).unwrap();
    let netlist = plan.build(options).unwrap();
    let transposed = |netlist: &Netlist| {
        passes::transpose(&Graph::from_netlist(netlist).unwrap(), "x")
            .unwrap()
            .to_netlist()
            .unwrap()
    };
    let circuits = match plan.claim() {
        Claim::Code(_) => vec![
            (Operation::Encode, netlist),
            (
                Operation::EncodeDual,
                plan.build_with_dual(options).unwrap().1,
            ),
            (Operation::Syndrome, plan.build_syndrome(options).unwrap()),
        ],
        Claim::Hash { .. } => vec![(Operation::Map, netlist)],
        _ => vec![
            (Operation::Transpose, transposed(&netlist)),
            (Operation::Map, netlist),
        ],
    };
    for (operation, netlist) in circuits {
        let evaluator = Evaluator::new(&netlist);
        for &rows in counts {
            let input = random(rows as u64).uniform(plan.field(), rows * netlist.input_width());
            let expected = evaluator
                .evaluate_batch(rows, std::slice::from_ref(&input))
                .unwrap()
                .remove(0);
            assert!(
                encoder.run(operation, &input).unwrap() == expected,
                "{operation:?} on {rows} rows: {:?}",
                plan.parameters()
            );
        }
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn an_encoder_equals_its_netlists(
        size in prop::sample::select(&FIELDS[..]),
        (k, r) in (1..90usize, 1..90usize),
        family in 0..6,
        edition in prop::sample::select(vec![Edition::First, Edition::Second, Edition::Third]),
        method in prop::sample::select(vec![Method::Sparse, Method::Sparse, Method::Sparse, Method::Auto]),
        key in 0..4,
        seed in 0..1000u64,
    ) {
        let request = match family {
            0 => Request::luof(k, r, 1),
            1 => Request::luof(k, r, 3),
            2 => Request::hash(k, r, 2),
            3 => Request::base_code(k, 0.5, None),
            _ => Request::code(k + r, k, 1).minimize(Objective::Gates),
        };
        let f = field(size);
        let plan = request.field(&f).edition(edition).method(method).security(12).plan().unwrap();
        let width = plan.key_width();
        let key = match key {
            0 => KeySource::Seeded,
            1 => KeySource::Chosen(Vector::from_fn(&f, width, |place| u64::from(place % 17 == 5).into())),
            _ => KeySource::Secret(random(seed).uniform(&f, width)),
        };
        assert_equals_netlists(&plan, &BuildOptions::default().seed(seed).key(key), &[1, 2, 19, 70]);
    }
}

#[test]
fn that_holds_for_every_stage_and_construction_and_on_several_threads() {
    let third = |request: Request, size| {
        request
            .field(&field(size))
            .edition(Edition::Third)
            .plan()
            .unwrap()
    };
    let cases = [
        (third(Request::code(60_001, 30_000, 1), "2"), "reed-muller"),
        (
            third(Request::code(70_000, 40_001, 1), "babybear"),
            "reed-solomon",
        ),
        (third(Request::luof(1001, 500, 1), "2^8"), "reed-solomon"),
        (
            third(Request::luof(700, 300, 8).method(Method::Sparse), "2"),
            "forms",
        ),
        (
            third(Request::luof(300, 700, 2).method(Method::Sparse), "5"),
            "sampled",
        ),
        (third(Request::hash(900, 900, 3), "2"), "prefix-sums"),
        (
            third(Request::luof(60, 40, 1).method(Method::Blocks), "3"),
            "block-matrices",
        ),
        (
            third(Request::hash(60, 40, 2).method(Method::Chain), "2"),
            "chain",
        ),
    ];
    cases.into_par_iter().for_each(|(plan, part)| {
        let mut file = Vec::new();
        lincirc_compiler::PlanFile::new(&plan, &seeded_key())
            .write(&mut file)
            .unwrap();
        assert!(String::from_utf8(file).unwrap().contains(part), "{part}");
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(3)
            .build()
            .unwrap();
        pool.install(|| assert_equals_netlists(&plan, &seeded_key(), &[1, 3]));
    });
    let plan = Request::luof(200, 200, 1)
        .method(Method::Sparse)
        .plan()
        .unwrap();
    let zeros = KeySource::Chosen(Vector::zeros(plan.field(), plan.key_width()));
    assert_equals_netlists(&plan, &BuildOptions::default().key(zeros), &[1]);
}

#[test]
fn each_bit_of_a_block_is_a_row() {
    let plan = Request::hash(500, 300, 2)
        .method(Method::Sparse)
        .plan()
        .unwrap();
    let (f, rows) = (plan.field(), 5);
    let words = random(1).uniform(f, 128 * 500 * rows);
    let blocks: Vec<u128> = words
        .words()
        .chunks(2)
        .map(|pair| u128::from(pair[0]) << 64 | u128::from(pair[1]))
        .collect();
    let hashed = Encoder::new(&plan, &seeded_key(), Blocks::default())
        .unwrap()
        .run(Operation::Map, &blocks)
        .unwrap();
    let netlist = plan.build(&seeded_key()).unwrap();
    for bit in [0, 63, 64, 127] {
        let slice = |blocks: &[u128]| {
            Vector::from_fn(f, blocks.len(), |place| {
                ((blocks[place] >> bit & 1) as u64).into()
            })
        };
        assert_eq!(
            Evaluator::new(&netlist)
                .evaluate_batch(rows, &[slice(&blocks)])
                .unwrap(),
            [slice(&hashed)]
        );
    }
}

#[test]
fn an_encoder_refuses_what_does_not_fit_and_can_be_cancelled() {
    let plan = Request::luof(40, 20, 1)
        .method(Method::Sparse)
        .plan()
        .unwrap();
    let encoder = Encoder::new(&plan, &seeded_key(), Blocks::<u8>::default()).unwrap();
    let other_field = Request::luof(4, 4, 1).field(&field("4")).plan().unwrap();
    let errors = [
        encoder.run(Operation::Map, &[0; 41]).err(),
        encoder.run(Operation::Encode, &[0; 40]).err(),
        encoder
            .run_into(Operation::Map, &[0; 80], &mut [0; 20])
            .err(),
        Encoder::new(&other_field, &seeded_key(), Blocks::<u8>::default()).err(),
        FieldEncoder::new(&plan, &BuildOptions::default()).err(),
        FieldEncoder::new(&Request::hash(8, 8, 4).plan().unwrap(), &seeded_key()).err(),
    ];
    snapshot!(
        "errors-encoders",
        errors.map(|error| format!("{}\n", error.unwrap())).concat()
    );
    assert_eq!(encoder.run(Operation::Map, &[]).unwrap(), [0u8; 0]);

    for work in [
        &(|| encoder.run(Operation::Map, &[0; 40]).map(drop)) as &(dyn Fn() -> _ + Sync),
        &|| FieldEncoder::new(&plan, &seeded_key()).map(drop),
    ] {
        let cancellation = Cancellation::default();
        let outcome = cancellation.run(|| {
            cancellation.cancel();
            work()
        });
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Cancelled);
    }
    assert!(encoder.run(Operation::Map, &[1; 40]).is_ok());
}

#[test]
#[cfg(target_os = "linux")]
fn eval_of_a_plan_needs_no_gates_and_checks_its_memory() {
    let sandbox = Sandbox::new();
    sandbox.ok(
        "luof --inputs 2^20 --outputs 2^20 --key seeded --minimize gates --edition 3 -o f.plan",
    );
    let within = |megabytes: usize, command: &str| {
        sandbox.shell(&format!(
            "ulimit -v {}; lincirc {command} --threads 1",
            megabytes << 10
        ))
    };
    assert_eq!(within(560, "eval f.plan --input x=1").status, Some(0));
    for (megabytes, command) in [(560, "build f.plan"), (170, "eval f.plan --input x=1")] {
        let outcome = within(megabytes, command);
        assert!(
            outcome.status == Some(2) && outcome.stderr.contains("memory"),
            "{command}: {}",
            outcome.stderr
        );
    }
}

#[test]
fn eval_gives_the_same_for_a_plan_and_its_netlist() {
    let sandbox = Sandbox::new();
    sandbox.ok("code --length 96 --dimension 40 --field 251 --method sparse -o f.plan");
    sandbox.ok("build f.plan -o f.lnc");
    sandbox.ok("keygen f.plan -o f.key");
    let key_width = sandbox.load("f.lnc").inputs()[1].width;
    let bytes = |count: usize| {
        random(1)
            .uniform(&field("251"), count)
            .words()
            .iter()
            .map(|&word| word as u8)
            .collect::<Vec<u8>>()
    };
    [("one", 40), ("many", 40 * 5), ("keys", key_width * 5)]
        .into_iter()
        .for_each(|(name, count)| sandbox.write(name, bytes(count)));
    for inputs in [
        "x=one --input key=@f.key",
        "x=many --input key=@f.key",
        "x=many key=keys",
        "x=one key=keys",
    ] {
        let [of_plan, of_netlist] = ["f.plan", "f.lnc"].map(|file| {
            let report = sandbox.json(&format!(
                "eval {file} --input-bytes {inputs} --output-bytes y=out --force"
            ));
            (report, std::fs::read(sandbox.path("out")).unwrap())
        });
        assert_eq!(of_plan, of_netlist, "{inputs}");
    }
}

#[test]
fn any_erasures_below_the_distance_are_filled_and_an_error_is_refused() {
    for (size, method) in [
        ("2", Method::Sparse),
        ("3", Method::Auto),
        ("goldilocks", Method::Sparse),
    ] {
        let f = field(size);
        let plan = Request::code(300, 140, 1)
            .field(&f)
            .method(method)
            .plan()
            .unwrap();
        let Claim::Code(claim) = plan.claim() else {
            panic!()
        };
        let (code, dual) = plan.build_with_dual(&seeded_key()).unwrap();
        let encoder = FieldEncoder::new(&plan, &seeded_key()).unwrap();
        type Decoder<'a> = &'a dyn Fn(&Vector, &[usize]) -> lincirc_formats::Result<Vector>;
        let decoders: [(&Netlist, usize, Decoder); 3] = [
            (&code, claim.distance, &|word, erased| {
                decode(&code, word, erased)
            }),
            (&code, claim.distance, &|word, erased| {
                encoder.decode(word, erased)
            }),
            (&dual, claim.dual_distance, &|word, erased| {
                decode(&dual, word, erased)
            }),
        ];
        for (netlist, distance, decode) in decoders {
            let message = random(1).uniform(&f, netlist.input_width());
            let mut word = plain_evaluation(netlist, std::slice::from_ref(&message)).remove(0);
            let mut order: Vec<usize> = (0..300).collect();
            random(2).shuffle(&mut order);
            for &position in &order[..distance - 1] {
                word.set(position, f.add(word.get(position), Element::ONE));
            }
            assert_eq!(decode(&word, &order[..distance - 1]).unwrap(), message);
            assert_eq!(
                decode(&word, &order[..distance - 2]).unwrap_err().kind(),
                ErrorKind::Mismatch
            );
            assert_eq!(
                decode(&word, &order[..301 - message.len()])
                    .unwrap_err()
                    .kind(),
                ErrorKind::Unsupported
            );
            assert_eq!(
                decode(&word, &[300]).unwrap_err().kind(),
                ErrorKind::Parameter
            );
        }
    }
}

#[test]
fn the_commands_give_syndromes_and_fill_erasures() {
    let sandbox = Sandbox::new();
    let code = "code --length 8 --dimension 3 --field 65537 --security 8 --method sparse";
    let report = sandbox.json(&format!("{code} -o c.lnc --dual d.lnc --syndrome s.lnc"));
    assert!(
        report["syndrome"]["gates"].is_u64() && sandbox.load("s.lnc").metadata().claim.is_none()
    );
    sandbox.ok(&format!("{code} -o c.plan"));
    sandbox.ok("keygen c.plan -o c.key");
    let word = sandbox.ok("eval c.lnc --input x=1,2,3 key=@c.key");
    let word = word[1..].trim();
    let syndrome = |word: &str| sandbox.ok(&format!("eval s.lnc --input x={word} key=@c.key"));
    assert_eq!(syndrome(word), "y  0,0,0,0,0\n");
    assert_eq!(syndrome("0,0,0,0,7,0,0,0"), "y  0,7,0,0,0\n");

    let damaged = word.replacen("1,2,3", "9,9,9", 1);
    sandbox.write("lost", "[0, 1,\r\n 2]\r\n");
    for file in ["c.lnc", "c.plan"] {
        let decode = format!("decode {file} --input y={damaged} key=@c.key --erased");
        for erased in ["0,1,2", "0..3", "@lost", "0..2 --erased 2,7"] {
            assert_eq!(sandbox.ok(&format!("{decode} {erased}")), "x  1,2,3\n");
        }
        for (erased, cause) in [
            ("0,1", "no codeword"),
            ("0..6", "do not determine"),
            ("8", "no position"),
            ("a", "no position"),
        ] {
            assert!(
                sandbox
                    .refusal(&format!("{decode} {erased}"))
                    .contains(cause),
                "{erased}"
            );
        }
    }
    assert!(
        sandbox
            .refusal(&format!("{code} -o f.lnc --syndrome f.lnc"))
            .contains("same file")
    );
    sandbox.ok("luof --inputs 4 --outputs 4 -o l.plan");
    assert!(
        sandbox
            .refusal("build l.plan --syndrome t.lnc")
            .contains("only a code")
    );
}
