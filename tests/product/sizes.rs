//! Gate counts and digests, which are deterministic and so are pinned.

use lincirc_compiler::{BuildOptions, Method, Objective, Request};
use lincirc_formats::{Claim, ErrorKind, Format};
use lincirc_runtime::Stats;
use sha2::{Digest, Sha256};

use crate::support::*;

/// Builds the circuit, checks it against its ceilings, and returns a line for the snapshot.
fn measured(name: &str, request: Request, k: usize, [mults, gates]: [f64; 2]) -> (String, Stats) {
    let plan = request.plan().unwrap();
    let stats = Stats::of(&plan.build(&BuildOptions::default()).unwrap());
    let [each_mults, each_gates] = [stats.mults, stats.gates].map(|count| count as f64 / k as f64);
    assert!(
        each_mults <= mults && each_gates <= gates,
        "{name}: {each_mults} mults and {each_gates} gates"
    );
    let method = plan.method();
    let failure = plan.log2_failure().unwrap();
    let line = format!(
        "{name:<32} {method:<6} {each_mults:>7.2} {each_gates:>7.1} {:>8} {:>9} {:>7} {failure:>7}\n",
        stats.mults, stats.gates, stats.depth
    );
    (line, stats)
}

const HEADER: &str =
    "family                           method mults/k gates/k    mults     gates   depth failure\n";

#[test]
fn the_binary_luof_is_within_its_ceilings() {
    let mut table = HEADER.to_string();
    for (k, ands, gates, depth, fewest_gates) in [
        (1024, 5.3, 96.0, 220, 53.0),
        (16_384, 5.05, 71.0, 300, 41.0),
    ] {
        let (line, stats) = measured(
            &format!("luof, k = {k}"),
            Request::luof(k, k, 1),
            k,
            [ands, gates],
        );
        assert!(stats.depth <= depth);
        table += &line;
        table += &measured(
            &format!("luof, k = {k}, fewest gates"),
            Request::luof(k, k, 1).minimize(Objective::Gates),
            k,
            [ands, fewest_gates],
        )
        .0;
    }
    table += &measured(
        "luof, k = 65536, security 128",
        Request::luof(65_536, 65_536, 1).security(128),
        65_536,
        [5.05, 150.0],
    )
    .0;
    snapshot!("sizes-luof", table);
    for k in [1 << 16, 1 << 18, 1 << 20] {
        let [plan, chains] = [Objective::Mults, Objective::Gates]
            .map(|objective| Request::luof(k, k, 1).minimize(objective).plan().unwrap());
        assert!(
            plan.size().mults <= 5 * k as u64
                && plan.size().gates <= 71 * k as u64
                && chains.size().gates <= 41 * k as u64
        );
        assert!(plan.depth() <= 20 * u64::from((2 * k).ilog2()));
    }
}

#[test]
#[ignore = "a large grid"]
fn every_family_is_within_its_ceilings_and_does_not_grow() {
    let hash: fn(usize, usize, usize) -> Request = Request::hash;
    let luof: fn(usize, usize, usize) -> Request = Request::luof;
    let rows = [
        ("hash", hash, 2, "2", [5.05, 72.0]),
        ("hash", hash, 3, "2", [23.0, 250.0]),
        ("hash", hash, 4, "2", [85.0, 600.0]),
        ("hash", hash, 5, "2", [140.0, 1000.0]),
        ("hash", hash, 8, "2", [450.0, 3500.0]),
        ("luof", luof, 2, "2", [23.0, 250.0]),
        ("luof", luof, 4, "2", [35.0, 280.0]),
        ("luof", luof, 8, "2", [65.0, 350.0]),
        ("luof", luof, 1, "3", [4.2, 130.0]),
        ("luof", luof, 1, "goldilocks", [3.1, 80.0]),
        ("luof", luof, 1, "bn254", [3.1, 80.0]),
        ("hash", hash, 4, "2^61-1", [28.0, 260.0]),
    ];
    let mut table = HEADER.to_string();
    for (family, request, t, size, ceilings) in rows {
        let name = format!("{family}, t = {t}, over {size}");
        let request = |k: usize| request(k, k, t).field(&field(size));
        let (line, stats) = measured(&name, request(4096), 4096, ceilings);
        // Within half a percent, since prefix sums save a few gates that do not scale, and lengths are found to that precision.
        let longer = request(65_536).plan().unwrap();
        let has_grown = |long: u64, short: u64| long as f64 > 16.08 * short as f64;
        assert!(
            !has_grown(longer.size().mults, stats.mults)
                && !has_grown(longer.size().gates, stats.gates),
            "{name}: {:?}",
            longer.size()
        );
        assert!(
            stats.depth <= 20 * 13 && longer.depth() <= 20 * 17,
            "{name}"
        );
        table += &line;
    }
    snapshot!("sizes-families", table);
}

#[test]
fn the_main_code_certifies_its_distances() {
    let plan = Request::code(2048, 1024, 1).plan().unwrap();
    let Claim::Code(claim) = plan.claim() else {
        panic!()
    };
    assert_eq!(
        (
            claim.distance,
            claim.dual_distance,
            plan.gilbert_varshamov()
        ),
        (214, 214, Some([227, 227]))
    );
}

#[test]
fn the_formulas_match_real_circuits() {
    let cases = Method::CONCRETE.iter().flat_map(|&method| {
        [("2", 2), ("2", 4), ("65537", 2), ("3", 4)].map(|(size, t)| (method, size, t))
    });
    let mut refused = Vec::new();
    for ((method, size, t), k) in cases.flat_map(|case| [16, 300].map(|k| (case, k))) {
        let plan = match Request::hash(k, k, t)
            .field(&field(size))
            .method(method)
            .security(20)
            .plan()
        {
            Ok(plan) => plan,
            Err(error) => {
                assert_eq!(error.kind(), ErrorKind::Unsupported);
                refused.push(format!("{method} {size} {t}"));
                continue;
            }
        };
        let stats = Stats::of(&plan.build(&BuildOptions::default()).unwrap());
        let label = format!("{method} over {size}, t = {t}, k = {k}");
        let is_exact = matches!(method, Method::Dense | Method::Toeplitz)
            || (method == Method::Sparse && t == 2 && size == "2");
        let error = |formula: u64, real: u64| (formula as f64 / real as f64 - 1.0).abs();
        let tolerance = if is_exact && size == "2" { 0.0 } else { 0.08 };
        assert!(
            error(plan.size().gates, stats.gates).max(error(plan.size().mults, stats.mults))
                <= tolerance,
            "{label}: {:?} {stats:?}",
            plan.size()
        );
        // A chain's builder overlaps its products, and its formula adds their depths.
        let tolerance = if method == Method::Chain { 0.5 } else { 0.35 };
        assert!(
            k == 16 || error(plan.depth(), stats.depth) <= tolerance,
            "{label}: {} against {}",
            plan.depth(),
            stats.depth
        );
    }
    let unable = [
        "dense 2 4",
        "dense 3 4",
        "toeplitz 2 4",
        "toeplitz 3 4",
        "transform 3 4",
        "sparse 3 4",
        "explicit 65537 2",
        "explicit 3 4",
    ];
    assert_eq!(refused, unable.map(|case| [case; 2]).concat());
}

#[test]
fn large_netlists_keep_their_bytes_on_any_number_of_threads() {
    let requests = [
        ("code 2048 1024", Request::code(2048, 1024, 1)),
        ("hash 512 4", Request::hash(512, 512, 4)),
        ("hash 256 8", Request::hash(256, 256, 8)),
        (
            "luof 1024 goldilocks",
            Request::luof(1024, 1024, 1).field(&field("goldilocks")),
        ),
    ];
    let mut digests = String::new();
    for (name, request) in requests {
        let digest = |threads: usize| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            let mut bytes = Vec::new();
            pool.install(|| build(request.clone()))
                .write(&mut bytes, &Format::Binary.into())
                .unwrap();
            Sha256::digest(bytes)
                .iter()
                .map(|byte| format!("{byte:02x}"))
                .collect::<String>()
        };
        let single = digest(1);
        assert_eq!(digest(3), single);
        digests += &format!("{single}  {name}\n");
    }
    snapshot!("digests", digests);
}
