//! A program written against the release that brought edition 2. It names each public item that that release added.
//!
//! If this stops compiling or passing, a user's program does too. Add to it, and change nothing.

use std::{collections::BTreeMap, fmt::Debug, path::PathBuf};

use lincirc_compiler::{
    BuildOptions, Certificate, CertifyOptions, Edition, Effort, Graph, KeySource, Node, Objective,
    PlanFile, Progress, Request, passes,
    petgraph::graph::DiGraph,
    protocols::{
        BooleanSize, Dealer, Emvp, Ole, ProtocolOptions, Recovered, Secret, Sharing, Threshold,
    },
    wiring::{Composition, Rewiring},
};
use lincirc_formats::{
    Abandoned, BitOrder, Claim, Error, ErrorKind, Field, Format, Gate, Given, Key, KeyPort, Loaded,
    Matrix, Netlist, Note, PartClaim, Port, PortType, ReadOptions, Result, Statement, Transaction,
    Vector, WriteOptions,
    protocol::{Manifest, Part, Reference, ShareFile, Source},
};
use lincirc_runtime::{
    Cancellation, Entropy, Evaluator, Randomness, Stats,
    protocol::{Ignored, Party, Player, Turn},
};
use serde_json::Value;

fn is_plain<T: Clone + Debug + Send + Sync>() {}
fn is_shared<T: Clone + Send + Sync>() {}
fn is_copy<T: Copy + Debug + PartialEq>() {}

fn small_hash() -> Result<Netlist> {
    let plan = Request::hash(16, 8, 2).edition(Edition::First).plan()?;
    plan.build(&BuildOptions::default())
}

#[test]
fn types_keep_their_traits() {
    is_copy::<(Edition, Threshold, BooleanSize, Node)>();
    is_plain::<(
        Cancellation,
        Secret,
        Recovered<Secret>,
        ShareFile,
        Part,
        KeyPort,
        PartClaim,
        Note,
    )>();
    is_shared::<(PlanFile, Certificate, CertifyOptions, Loaded, Given)>();
    let _: fn() -> Abandoned = Transaction::abandon_all;
}

#[test]
fn editions_plan_files_and_certificates() -> Result<()> {
    assert!(Edition::default() == Edition::First && Edition::LATEST >= Edition::Second);
    assert_eq!(
        Edition::try_from(u64::from(Edition::Second))?,
        Edition::Second.to_string().parse()?
    );
    let weighted = Objective::Weighted(Objective::DEFAULT_MULT_COST);
    let hash = Request::hash(4, 4, 2)
        .any_degree()
        .max_depth(20)
        .minimize(weighted)
        .for_seeded_key();
    assert_eq!(
        [hash.first_able_edition(), hash.chosen_edition()].map(Edition::number),
        [2, 2]
    );
    let stored: Request = serde_json::from_str(
        r#"{"family":"luof","inputs":3,"outputs":2,"t":1,"field":"7","security":40,"method":"dense","minimize":"gates","purpose":"universal"}"#,
    )
    .unwrap();
    assert_eq!(stored.plan()?.key_width(), 6);

    let plan = Request::code(12, 4, 1)
        .list_size(2)
        .radius(0)
        .edition(Edition::Second)
        .plan()?;
    let Claim::Code(claim) = plan.claim() else {
        panic!()
    };
    let _: (Option<u64>, Option<[f64; 2]>, &Field) =
        (claim.list_size, plan.capacity_gaps(), plan.field());
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("f.plan");
    let mut bytes = Vec::new();
    PlanFile::new(&plan, &BuildOptions::default().seed(3)).write(&mut bytes)?;
    std::fs::write(&path, &bytes)?;
    let file = PlanFile::load(&path)?;
    let code = PlanFile::read(&bytes[..])?.plan().build(&file.options())?;
    assert_eq!(
        PlanFile::of_netlist(&code)?.plan().edition(),
        Edition::Second
    );
    let origin = code.metadata().origin.as_ref().unwrap();
    assert!(origin.edition() == 2 && origin.plan_file.as_ref().is_some_and(Value::is_object));

    let key = Randomness::from_os()?.value_for(&code, &code.inputs()[1]);
    let mut options = CertifyOptions::default();
    (options.exact, options.effort) = (true, Effort(1));
    (options.key, options.progress) = (Some(key.clone()), Progress::default());
    let keyed = passes::bind_uniform_key(&Graph::from_netlist(&code)?, &key)?.to_netlist()?;
    assert!(Certificate::of_netlist(&keyed, &options)?.holds() && options.progress.share() <= 1.0);
    let Certificate {
        plan: certified,
        log2_failure,
        findings,
        ..
    } = Certificate::of_plan(&bytes[..], &options)?;
    assert!(certified.is_some() && log2_failure == plan.log2_failure() && findings.len() == 1);
    let chosen = plan.build(&BuildOptions::default().key(KeySource::Chosen(key.clone())))?;
    assert!(chosen.statement().is_none());

    let KeyPort {
        family,
        lowered_from,
        is_scrambled,
        ..
    } = code.metadata().key_port("key").unwrap();
    assert!(lowered_from.is_none() && !is_scrambled);
    let mut key_file = Vec::new();
    Key::in_family(code.field(), family.as_deref(), key.clone()).write(&mut key_file)?;
    let Given {
        value, is_key_file, ..
    } = PlanFile::port_type(&code, &code.inputs()[1]).read_given(&key_file[..])?;
    assert!(value == key && is_key_file);
    Ok(())
}

#[test]
fn graphs_wiring_and_statements() -> Result<()> {
    let hash = small_hash()?;
    let graph = passes::remove_ands(&Graph::from_netlist(&hash)?, Objective::Mults);
    let _: &DiGraph<Node, ()> = graph.dag();
    assert!(matches!(
        graph.gate(graph.output_wires()[0]),
        Some(Gate::Add(..))
    ));
    let statement = Statement::new(hash.metadata().claim.as_ref().unwrap(), &hash);
    assert_eq!(statement.to_string(), hash.statement().unwrap().to_string());
    let _: (Option<String>, Value) = (statement.condition(), statement.claim_json());

    let mut rewiring = Rewiring::new(&hash);
    rewiring.rename("y", "tag")?;
    rewiring.order(&["key", "x"])?;
    rewiring.split("tag", &[("a", 2), ("b", 2), ("c", 4)])?;
    rewiring.join("ab", &["a", "b"])?;
    rewiring.drop("c")?;
    rewiring.reverse_bits("x")?;
    rewiring.reverse_bytes("x")?;
    assert_eq!(rewiring.build()?.outputs(), [Port::new("ab", 4)]);

    let mut composition = Composition::default();
    composition.add("f", &hash)?;
    composition.add("g", &hash)?;
    composition.connect("f.y", "g.x[0..8]")?;
    composition.keep("f.y")?;
    let mut whole = composition.build()?;
    let PartClaim {
        name,
        statement,
        log2_failure,
        ..
    } = whole.metadata().parts[0].clone();
    assert_eq!(
        PartClaim::new(name, statement, log2_failure),
        whole.metadata().parts[0]
    );
    assert!(whole.metadata().key_ports.contains_key("g.key"));
    whole.metadata_mut().drop_claim();
    assert_eq!(Stats::of(&whole).constant_adds, 0);
    Ok(())
}

#[test]
fn files_bytes_and_cancellation() -> Result<()> {
    let hash = small_hash()?;
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("f.bristol");
    let mut options = WriteOptions::from(Format::Bristol);
    (options.tensors, options.info_lists) = (false, true);
    let _: Option<PathBuf> = options.check_path(&path)?;
    WriteOptions::from(Format::Text).check_stream()?;
    hash.save(&path, &options)?;
    let Loaded { netlist, notes, .. } = Loaded::load(&path, &ReadOptions::default())?;
    assert!(netlist.inputs() == hash.inputs() && notes.iter().map(Note::to_string).count() == 0);
    assert_eq!(
        Loaded::read(hash.to_string().as_bytes(), &ReadOptions::default())?.netlist,
        hash
    );
    assert!(
        Matrix::read(&b"1,0\n"[..], hash.field())?
            .constants()
            .is_none()
    );

    let x = PortType::of(&hash, &hash.inputs()[0]).reading_in_order(BitOrder::Lsb)?;
    assert_eq!((x.byte_len(), x.message_capacity()), (2, Some(1)));
    assert_eq!(x.parse_bytes(&x.to_bytes(&x.pad(b"a")?))?, x.pad(b"a")?);
    let mut text = Vec::new();
    x.with_rows(1)
        .write(&Vector::zeros(hash.field(), 16), &mut text)?;
    assert_eq!(text, b"0x0000\n");
    let fixed = [
        None,
        Some(Vector::zeros(hash.field(), hash.inputs()[1].width)),
    ];
    let cancellation = Cancellation::default();
    let ignored: Vec<String> = cancellation.run(|| {
        Evaluator::new(&hash)
            .evaluate_table_by_port(&b"x\n1\n"[..], Vec::new(), &fixed, |_| BitOrder::Lsb)
    })?;
    cancellation.cancel();
    assert!(ignored.is_empty() && cancellation.is_cancelled());
    assert_eq!(
        Error::new(ErrorKind::Cancelled, "c")
            .concerning("seed")
            .concerns(),
        ["seed"]
    );
    Ok(())
}

#[test]
fn dealers_and_players() -> Result<()> {
    let options = ProtocolOptions::default()
        .edition(Edition::Second)
        .extending_the_field();
    let _ = [Threshold::Share(0.4), Threshold::Count(1)];
    let sharing =
        Sharing::new(5, false, &options.clone().threshold(Threshold::Exactly(2)))?.of_length(2);
    let part: Part = sharing.protocol()?.part("dealer")?;
    assert_eq!(
        (part.role(), part.inputs()),
        ("dealer", part.manifest().inputs.clone())
    );
    let dealer = Dealer::new(&part)?;
    assert_eq!((dealer.parties(), dealer.quorum()), (5, sharing.quorum()));
    let mut random = Randomness::from_os()?;
    let secret = random.uniform(dealer.field(), 2);
    let shares: Vec<_> = dealer
        .deal(&secret, &mut random)?
        .into_iter()
        .enumerate()
        .collect();
    let Recovered {
        secret: found,
        spare_shares,
        ..
    } = dealer.reconstruct(&shares)?;
    assert_eq!((found, spare_shares), (secret.clone(), 2));
    for secret in [Secret::Bytes(b"ab".into()), Secret::Elements(secret)] {
        let mut files = dealer.deal_files(&secret, &mut random)?;
        let mut bytes = Vec::new();
        files[4].write(&mut bytes)?;
        files[4] = ShareFile::read(&bytes[..])?;
        let ShareFile { party, length, .. } = files[4];
        assert!(party == 4 && dealer.elements_of(&files[4])?.len() == length);
        assert_eq!(dealer.reconstruct_files(&files[2..])?.secret, secret);
    }

    let ole = Ole::new(3, &options.threshold(Threshold::Count(1)))?.protocol()?;
    let BooleanSize {
        gates,
        ands,
        is_estimate,
        ..
    } = BooleanSize::of(&ole, Objective::Mults)?;
    assert!(gates > ands && !is_estimate);
    let folder = tempfile::tempdir()?;
    let path = |name: &str| folder.path().join(name);
    ole.save(&path("ole"))?;
    let manifest = Manifest::load(&path("ole"))?;
    assert!(manifest.role("server").is_some() && manifest.query_input().is_none());
    let x = manifest.input_type(&manifest.inputs[0]).parse("1")?;
    assert_eq!(
        Source::from_step("a", "b").reference(),
        Some(&Reference::new("a", "b"))
    );
    let receiver = Part::load(&path("ole"), "receiver")?;
    let player = Player::new(&receiver, &path("state"), &path("mail"))
        .run("first")
        .resending();
    let Turn {
        done,
        outputs,
        sent,
        waiting_for,
        needs_input,
        query,
        ignored,
        ..
    } = player.play(0, &[("x", x)])?;
    let _: (BTreeMap<String, Vector>, Option<String>, Option<u64>) = (outputs, needs_input, query);
    let ignored: Vec<(PathBuf, String)> = ignored
        .into_iter()
        .map(|Ignored { path, reason, .. }| (path, reason))
        .collect();
    assert!(
        !done && sent.len() == 3 && waiting_for[0] == Party::new("server", 0) && ignored.is_empty()
    );
    let _ = player.query(1);
    Emvp::new(1, 2, &manifest.field).edition = Some(Edition::Second);
    Ok(())
}
