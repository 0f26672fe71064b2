//! A program written against the first release. It names each public item of that release, with its types.
//!
//! If this stops compiling or passing, a user's program does too. Add to it, and change nothing.
#![allow(clippy::type_complexity, reason = "it spells out the released types")]

use std::{
    collections::BTreeMap,
    fmt::{Debug, Display},
    hash::Hash,
    panic::RefUnwindSafe,
    path::Path,
    str::FromStr,
};

use lincirc_compiler::{
    BuildOptions, Builder, Effort, Graph, KeySource, Method, Objective, Plan, Progress, Request,
    Signal, Size,
    checks::{self, CheckOptions, Coverage, Exhibit, Finding},
    matrix_circuit, passes,
    protocols::{self, Emvp, Mask, Ole, ProtocolOptions, Sharing},
};
use lincirc_formats::{
    Access, BatchLayout, BatchReader, BatchRows, BitOrder, Claim, CodeClaim, Element, Error,
    ErrorKind, Field, Format, Gate, KEY_PORT, Key, Matrix, Metadata, Netlist, Origin, Port,
    PortType, ReadOptions, Result, Transaction, Vector, Wire, WriteOptions, limits,
    protocol::{Feed, Layout, Manifest, Protocol, Reference, Role, Source, Step},
};
use lincirc_runtime::{
    Entropy, Evaluator, InstructionSet, Randomness, Seed, Stats, evaluate,
    protocol::{self as play, Cost, Party, RoleCost},
};
use serde_json::{Map, Value};

fn is_plain<T: Clone + Debug + Send + Sync + RefUnwindSafe>() {}
fn is_value<T: Copy + Debug + Eq + Default + Send + Sync>() {}
fn is_text<T: Display + FromStr<Err = Error>>() {}
fn is_map_key<T: Copy + Hash + Ord>() {}

#[test]
fn types_keep_their_traits() {
    is_plain::<(
        Field,
        Netlist,
        Vector,
        Port,
        PortType,
        Matrix,
        Metadata,
        Origin,
        Claim,
        CodeClaim,
    )>();
    is_plain::<(
        Request,
        Plan,
        Graph,
        Progress,
        Stats,
        Finding,
        Exhibit,
        ProtocolOptions,
        Emvp,
    )>();
    is_plain::<(
        Protocol,
        Manifest,
        Step,
        Feed,
        Source,
        Reference,
        Role,
        ReadOptions,
        WriteOptions,
    )>();
    is_value::<(
        Element,
        Format,
        BitOrder,
        Seed,
        Method,
        Objective,
        Effort,
        Size,
        Mask,
    )>();
    is_map_key::<(Element, Wire, Signal)>();
    let _ = [
        is_text::<Field>,
        is_text::<Element>,
        is_text::<Netlist>,
        is_text::<Format>,
    ];
    let _ = [is_text::<Seed>, is_text::<Method>, is_text::<Objective>];
    let _: fn(i32) -> ! = Transaction::abandon_all_and_exit;
    let _: Box<dyn std::error::Error + Send + Sync> = Error::new(ErrorKind::Value, "").into();
}

#[test]
fn fields_vectors_and_errors() -> Result<()> {
    let f = Field::new("3^2", Some("x^2+1"))?;
    let [a, b] = [Element::from(4), Element::from_limbs([2, 0, 0, 0])];
    assert_eq!(
        f.mul(f.sub(f.add(a, b), b), f.inverse(a).unwrap()),
        f.pow(f.neg(Element::ONE), b)
    );
    assert_eq!(
        (
            f.order(),
            f.characteristic(),
            f.degree(),
            f.bits(),
            f.lowered_bits()
        ),
        (9.into(), 3.into(), 2, 4, 4)
    );
    assert_eq!(
        (f.size(), f.name(), f.modulus_text()),
        ("3^2".into(), "GF(3^2)".into(), Some("x^2+1".into()))
    );
    assert_eq!(f.prime_field().irreducible_polynomial(2), f.modulus());
    assert_eq!(f.from_coefficients(&f.coefficients(a)), Some(a));
    assert!(f.contains(a) && !f.is_binary() && Field::boolean().is_boolean());
    assert!(a.bit(2) && !a.is_zero() && a.to_u64() == Some(a.limbs()[0]));

    let mut v = Vector::zeros(&f, 2);
    v.set(1, a);
    v.add_scaled(&f, b, &Vector::unit(&f, 2, 0));
    v.append(&Vector::from_fn(&f, 1, |_| Element::ZERO));
    v.check(&f, 3)?;
    assert_eq!(Vector::concat(&f, v.chunks(1)), Vector::new(&f, v.iter())?);
    assert_eq!(
        (
            v.len(),
            v.is_empty(),
            v.weight(),
            v.first_nonzero(),
            v.get(0)
        ),
        (3, false, 2, Some(0), b)
    );
    assert_eq!(v.to_lowered(&f).from_lowered(&f), Some(v.slice(0, 3)));
    assert_eq!(v.dot(&f, &Vector::unit(&f, 3, 1)), a);
    let bits = Vector::from_bits(3, vec![6]);
    assert_eq!((bits.words(), bits.word_from(1)), (&[6][..], 3));

    let error = Error::new(ErrorKind::Limit, "c")
        .with_remedy("r")
        .about("s")
        .at("o")
        .in_file(Path::new("f"));
    assert_eq!(
        (error.kind(), error.cause(), error.remedy(), error.place()),
        (ErrorKind::Limit, "s: c", Some("r"), Some("o".into()))
    );
    let _: [usize; 6] = [
        limits::MAX_WIRES,
        limits::MAX_WIDTH,
        limits::MAX_LINE,
        limits::MAX_MATRIX_ENTRIES,
        limits::MAX_INDEPENDENCE,
        limits::MAX_PARTIES,
    ];
    limits::check("bits", limits::MAX_SECURITY.into(), 256)?;
    limits::check_memory("nothing", 0)
}

#[test]
fn netlists_files_and_evaluation() -> Result<()> {
    let f = Field::default();
    let mut netlist = Netlist::new(f.clone(), vec![Port::new("x", 8), Port::new(KEY_PORT, 1)])?;
    netlist.reserve(1)?;
    let wire = netlist.push(Gate::Mul(0, 8).map(Wire::new))?;
    netlist.set_outputs(vec![Port::new("y", 1)], vec![wire])?;
    netlist.metadata_mut().claim = Some(Claim::Code(CodeClaim::default().dual()));
    assert_eq!(
        netlist.gate(wire).unwrap().operands().count(),
        2 * netlist.gates().len()
    );
    assert_eq!(
        (
            netlist.input_width(),
            netlist.wire_count(),
            netlist.output_wires()[0].index()
        ),
        (9, 10, 9)
    );
    assert_eq!(
        Port::starts(netlist.inputs()).nth(Port::find(netlist.inputs(), "key")?),
        Some(8)
    );

    let folder = tempfile::tempdir()?;
    let path = folder.path().join("f.bristol");
    let mut options = WriteOptions::from(Format::of_path(&path)?);
    (options.motion, options.swanky, options.public_inputs) = (true, false, Vec::new());
    options.check(netlist.field())?;
    netlist.save(&path, &options)?;
    let mut transaction = Transaction::new();
    netlist.stage(&mut transaction, &path, &options)?;
    let key = Randomness::from_os()?.value_for(&netlist, &netlist.inputs()[1]);
    let key_path = folder.path().join("key");
    transaction.write(&key_path, Access::SecretNew, |sink| {
        Key::new(&netlist, key.clone()).write(sink)
    })?;
    assert!(transaction.commit()?.len() == 3 && Key::is_stored_at(&key_path));
    assert_eq!(
        PortType::in_family(&f, &netlist.inputs()[1], None).load(&key_path)?,
        key
    );
    let mut reading = ReadOptions::default();
    reading.field = Some(f.clone());
    let mut bytes = Vec::new();
    Netlist::load(&path, &reading)?.write(&mut bytes, &Format::Binary.into())?;
    assert_eq!(Netlist::read(&bytes[..], &reading)?, netlist);

    let x = PortType::of(&netlist, &netlist.inputs()[0]).with_bit_order(BitOrder::Bytes)?;
    let inputs = [x.parse("1")?, PortType::new(&f, 1).read(&b"1"[..])?];
    let evaluator =
        Evaluator::new(&netlist).with_instruction_set(InstructionSet::available()[0])?;
    assert_eq!(evaluator.evaluate(&inputs)?, evaluate(&netlist, &inputs)?);
    assert_eq!(x.show(&inputs[0]), "0x01");
    let mut table = Vec::new();
    let ignored: Vec<String> = evaluator.evaluate_table(
        &b"x,key\n1,1\n"[..],
        &mut table,
        &[None, None],
        BitOrder::Lsb,
    )?;
    let rows = BatchLayout::show(
        &[PortType::new(&f, 1)],
        1,
        &evaluator.evaluate_batch(1, &inputs)?,
    );
    assert_eq!(
        table,
        [BatchLayout::header(netlist.outputs()).into_bytes(), rows].concat()
    );
    let (mut reader, layout) = BatchReader::new(&b"x\n1\n"[..], vec![(Port::new("x", 8), x)], &[])?;
    let rows: BatchRows = reader.next_rows(9, 99)?;
    assert!(!rows.is_empty() && layout.parse(&rows)?.0 == 1 && layout.ignored_columns() == ignored);
    let Stats {
        gates,
        adds,
        scalings,
        mults,
        wires,
        depth,
        mult_depth,
        degree,
        ..
    } = Stats::of(&netlist);
    assert_eq!(
        (
            [gates, adds, scalings, mults, wires, depth, mult_depth],
            degree
        ),
        ([1, 0, 0, 1, 10, 1, 1], vec![Some(1); 2])
    );
    Ok(())
}

#[test]
fn plans_passes_and_checks() -> Result<()> {
    let f: Field = "5".parse()?;
    let t = Request::t_for_list_size(&f, 5);
    let request = Request::code(8, 3, t)
        .field(&f)
        .security(Request::DEFAULT_SECURITY)
        .method(Method::CONCRETE[0])
        .minimize(Objective::Gates);
    request.check_buildable()?;
    let plan = request.plan()?;
    let _: (
        Method,
        Option<f64>,
        u64,
        u64,
        Option<[usize; 2]>,
        Map<String, Value>,
    ) = (
        plan.method(),
        plan.log2_failure(),
        plan.depth(),
        plan.memory(),
        plan.gilbert_varshamov(),
        plan.parameters(),
    );
    assert_eq!(
        Objective::Mults.cost(plan.size().gates, plan.size().mults),
        175
    );
    let key = Randomness::new(Seed::from_vector(&Vector::zeros(&f, 1)), "key")
        .nonzero(&f, plan.key_width());
    assert_eq!(
        plan.key_type(Seed::from_os()?)
            .parse(&PortType::new(&f, key.len()).show(&key))?,
        key
    );

    let mut options = BuildOptions::default()
        .seed(1)
        .key(KeySource::Secret(key.clone()));
    (options.seed, options.progress) = (options.seed, Progress::default());
    let (code, dual) = plan.build_with_dual(&options)?;
    let Metadata {
        claim,
        log2_failure,
        origin,
        key_family,
        lowered_from,
        holds_secret,
        ..
    } = code.metadata().clone();
    let Origin {
        method,
        plan: parameters,
        seed,
        ..
    } = origin.unwrap();
    assert!(
        claim.as_ref() == Some(plan.claim()) && log2_failure == plan.log2_failure() && holds_secret
    );
    assert!(key_family.is_some() && lowered_from.is_none() && options.progress.gates() == 0);
    assert_eq!(
        (method, parameters, seed),
        ("dense".into(), plan.parameters(), Some("1".into()))
    );
    let mut checking = CheckOptions::default();
    (checking.effort, checking.seed, checking.key) = (Effort(1), 2.into(), None);
    assert!(
        checks::verify(&code, plan.claim(), Some(&dual), &checking)?
            .iter()
            .all(|finding| finding.holds)
    );

    let mut graph = passes::bind(
        &Graph::from_netlist(&plan.build(&options.key(KeySource::Input))?)?,
        "key",
        &key,
    )?;
    for pass in [
        passes::simplify,
        passes::merge_duplicates,
        passes::balance_sums,
        passes::share_sums,
    ] {
        graph = passes::transpose(
            &passes::shorten(&pass(&graph), Objective::Mults, Effort::default()),
            "x",
        )?;
    }
    graph.check()?;
    let lowered = passes::optimize(
        &passes::lower(&graph, Objective::Gates)?.to_netlist()?,
        Objective::Gates,
        Effort(0),
    )?;
    let Finding {
        holds,
        coverage,
        witness,
        value,
        check,
        detail,
        ..
    } = checks::equivalent(&code, &lowered, &checking)?;
    assert!(
        holds && coverage == Coverage::Exhaustive && witness.is_empty() && value.is_none(),
        "{check}: {detail}"
    );

    let mut b = Builder::new(graph.field(), graph.inputs().to_vec());
    let x = b.input(0);
    let y = b.call(&graph, &x);
    let two = b.constant(2.into());
    let terms = [
        b.add(y[0], Signal::ONE),
        b.sub(Signal::ZERO, y[0]),
        b.neg(two),
        b.scale(2.into(), two),
        b.mul(two, two),
    ];
    let sum = b.sum(terms);
    assert_eq!(b.field(), &f);
    let sum = b
        .finish([(graph.outputs()[0].name.as_str(), vec![sum])])
        .to_netlist()?;
    assert_eq!(
        evaluate(&sum, &[Vector::unit(&f, 3, 0)])?[0].get(0),
        2.into()
    );

    let matrix = Matrix::read(&b"1,2,3\n"[..], &f)?;
    assert_eq!(Matrix::new(matrix.field(), matrix.rows().to_vec())?, matrix);
    assert_eq!(
        matrix_circuit(&matrix, Objective::Mults, Effort(1))?.input_width(),
        matrix.columns()
    );
    [
        Request::luof(2, 2, 1),
        Request::hash(2, 2, 2),
        Request::base_code(2, 0.3, Some(1)),
    ]
    .iter()
    .try_for_each(|request| request.plan().map(drop))
}

#[test]
fn protocols_and_their_folders() -> Result<()> {
    let f = protocols::field_for_threshold(9, 0.2, &"2^61-1".parse()?, false, 40)?;
    let options = ProtocolOptions::default()
        .field(&f)
        .security(40)
        .method(Method::Auto)
        .minimize(Objective::Mults)
        .seed(1);
    let mut random = Randomness::new(0.into(), "test");
    let sharing = Sharing::new(9, true, &options)?;
    let shares: Vec<(usize, Element)> = sharing
        .share(7.into(), &mut random)?
        .iter()
        .enumerate()
        .collect();
    assert_eq!(
        sharing.reconstruct(&shares[sharing.threshold()..])?,
        7.into()
    );
    let ole = Ole::new(9, &options)?;
    let candidate = |_, x, y, z| Ok::<_, Error>(ole.field().add(f.mul(x, y), z));
    assert_eq!(
        ole.combine([6, 7, 8].map(Element::from), &mut random, candidate)?,
        50.into()
    );

    let mut emvp = Emvp::new(1, 2, &f);
    (
        emvp.security,
        emvp.t,
        emvp.overhead,
        emvp.redundancy,
        emvp.block,
        emvp.mask,
    ) = (20, 2, 2.0, None, None, Mask::Seeded);
    (emvp.rows, emvp.columns, emvp.method, emvp.objective) = (1, 2, Method::Auto, Objective::Mults);
    let protocol = ole.protocol()?;
    let others = [
        sharing.protocol()?,
        emvp.protocol(1.into())?,
        protocols::mpc(protocol.netlist_of(2), 9, &BTreeMap::new(), &options)?,
    ];
    assert_eq!(
        others.map(|protocol| protocol.manifest().kind.clone()),
        ["share", "emvp", "mpc"]
    );

    let folder = tempfile::tempdir()?;
    protocol.save(folder.path())?;
    let mut bytes = Vec::new();
    Protocol::load(folder.path())?
        .manifest()
        .write(&mut bytes)?;
    let manifest = Manifest::read(&bytes[..])?;
    assert_eq!(
        (manifest.threshold, &manifest.roles[2]),
        (
            Some(ole.threshold()),
            &Role::new("server", protocol.parties_of(2))
        )
    );
    let step = Step::new("sum", "receiver", "receiver-sum.lnc").repeated(1);
    assert_eq!(
        step.clone()
            .feed("w", Source::from_step("serve", "w"))
            .inputs,
        manifest.steps[3].inputs
    );
    assert_eq!(
        step.feed_as(
            "w",
            Source::From(Reference::new("serve", "w")),
            Layout::Split
        )
        .inputs,
        manifest.steps[3].inputs
    );
    let protocol = Protocol::new(manifest, protocol.netlists().clone())?;

    let inputs = [(); 3].map(|()| Vector::unit(&f, 1, 0));
    let outcome = play::run(&protocol, &inputs, &mut random, &[Party::new("server", 0)])?;
    let seen = &outcome.views[0][0];
    assert_eq!(
        format!(
            "{} {} {} {}",
            seen.step,
            seen.port,
            seen.origin,
            seen.value.len()
        )
        .split(' ')
        .next(),
        Some("serve")
    );
    assert_eq!(outcome.outputs[0].get(0), 2.into());
    assert_eq!(
        play::draw(
            &protocol,
            "share-x",
            "random",
            |len| Ok(Vector::zeros(&f, len)),
            &mut random
        )?
        .len(),
        1
    );
    let cost = Cost::of(&protocol);
    let RoleCost {
        gates,
        mults,
        elements_sent,
        ..
    } = cost.total();
    assert!(gates > mults && elements_sent == 36 && cost.rounds == 2 && cost.roles.len() == 3);
    Ok(())
}
