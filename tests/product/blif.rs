//! Reading BLIF.

use lincirc_formats::{Format, Loaded, Netlist, Note, ReadOptions, Result, Vector};
use lincirc_runtime::Stats;

use crate::support::*;

fn read(bytes: impl AsRef<[u8]>) -> Result<Netlist> {
    Netlist::read(bytes.as_ref(), &ReadOptions::default())
}

/// A two-bit adder: a model before its user, gates out of order, a continued line, and a table of zeros.
const ADDER: &str = "# two bits
.model full
.inputs a b c
.outputs s k
.names t c s
01 1
10 1
.names a b t
00 0
11 0
.names a b c k
11- 1
1-1 1
-11 1
.end

.model top
.inputs a[1] b[0] \\
  a[0] b[1]
.outputs s[0] s[1] s[2]
.subckt full a=a[1] b=b[1] c=carry s=s[1] k=s[2]
.subckt full a=a[0] b=b[0] c=$false s=s[0] k=carry
.names $false
.end
";

#[test]
fn subcircuits_and_buses_make_an_adder_however_the_file_was_saved() {
    let utf16 = [0xfeff]
        .into_iter()
        .chain(ADDER.encode_utf16())
        .flat_map(u16::to_le_bytes)
        .collect();
    let variants: [Vec<u8>; 5] = [
        ADDER.into(),
        format!("\u{feff}{}", ADDER.replace('\n', "\r\n")).into(),
        ADDER.replace('\n', "\r").replace(' ', " \t").into(),
        ADDER.replace(".names", ".NAMES").trim_end().into(),
        utf16,
    ];
    for bytes in variants {
        let adder = read(bytes).unwrap();
        let bits = |value: u64, width| {
            Vector::from_fn(adder.field(), width, |bit| (value >> bit & 1).into())
        };
        for (a, b) in (0..16).map(|both| (both % 4, both / 4)) {
            assert_eq!(
                plain_evaluation(&adder, &[bits(a, 2), bits(b, 2)]),
                [bits(a + b, 3)]
            );
        }
    }
}

#[test]
fn a_table_of_any_cover_is_its_function() {
    let mut random = random(1);
    for case in 0..180 {
        let width = case % 9;
        let listed = case % 2;
        let rows: Vec<String> = (0..=random.below(5))
            .map(|_| {
                (0..width)
                    .map(|_| ['0', '1', '-'][random.below(3)])
                    .collect()
            })
            .collect();
        let inputs: String = (0..width).map(|bit| format!(" x[{bit}]")).collect();
        let table: String = rows.iter().map(|row| format!("{row} {listed}\n")).collect();
        let netlist = read(format!(
            ".model m\n.inputs x[9]{inputs}\n.outputs y\n.names{inputs} y\n{table}.end\n"
        ))
        .unwrap();
        for x in all_vectors(netlist.field(), width + 1) {
            let fits = |row: &String| {
                row.chars()
                    .zip(x.iter())
                    .all(|(literal, bit)| literal == '-' || (literal == '1') != bit.is_zero())
            };
            let expected = rows.iter().any(fits) == (listed == 1);
            assert_eq!(
                !plain_evaluation(&netlist, &[x])[0].get(0).is_zero(),
                expected,
                "{table}"
            );
        }
    }
}

#[test]
fn our_own_files_come_back_with_no_more_ands() {
    for seed in 0..30 {
        let netlist = random_netlist(&field("2"), 80, &mut random(seed));
        let mut bytes = Vec::new();
        netlist.write(&mut bytes, &Format::Blif.into()).unwrap();
        let again = read(bytes).unwrap();
        // BLIF has no port of width 0.
        let mut inputs = random_inputs(&netlist, &mut random(seed));
        let expected = plain_evaluation(&netlist, &inputs);
        inputs.remove(1);
        assert_eq!(plain_evaluation(&again, &inputs), expected);
        assert!(Stats::of(&again).mults <= Stats::of(&netlist).mults);
    }
    let report = Sandbox::with_cases().json("stats and.blif");
    assert_eq!((&report["gates"], &report["mults"]), (&1.into(), &1.into()));
}

#[test]
fn a_cut_file_is_refused_if_it_is_ours_and_otherwise_never_passes_in_silence() {
    for end in ADDER.find(".model top").unwrap() + 1..ADDER.trim_end().len() {
        let loaded = Loaded::read(&ADDER.as_bytes()[..end], &ReadOptions::default());
        assert!(
            loaded.is_err() || loaded.unwrap().notes.contains(&Note::NoEnd),
            "{}",
            &ADDER[..end]
        );
    }
    let mut ours = Vec::new();
    read(ADDER)
        .unwrap()
        .write(&mut ours, &Format::Blif.into())
        .unwrap();
    assert!((0..ours.len() - 1).all(|end| read(&ours[..end]).is_err()));
}

#[test]
fn faults_are_named() {
    let doubling: String = (0..60)
        .map(|level| {
            format!(
                ".end\n.model m{level}\n.subckt m{0}\n.subckt m{0}\n",
                level + 1
            )
        })
        .collect();
    let bodies = [
        ".latch a y re clock 0",
        ".subckt $_DFF_P_ D=a Q=y",
        ".names a y y\n11 1",
        ".names b y\n1 1",
        ".names a y\n1 1\n.names a y\n0 1",
        ".names a y\n11 1",
        ".names a y\n1 1\n0 0",
        ".subckt top a=a y=y",
        &format!(".subckt m0\n{doubling}.end\n.model m60"),
    ];
    let fault = |body: &str| {
        let error = read(format!(".model top\n.inputs a\n.outputs y\n{body}\n.end\n")).unwrap_err();
        format!("{}\n  {error}\n", body.lines().next().unwrap())
    };
    snapshot!("blif-errors", bodies.map(fault).concat());
}

#[test]
fn public_files_are_read_and_their_traps_named() {
    let sandbox = Sandbox::with_cases();
    sandbox.write(
        "continued.blif",
        ".model m\n.inputs p \\\n\n.outputs r // no net\n.cycle 1\n.names p r\n0 1\n.end\n",
    );
    let cases = [
        ("slashes.blif -i p=1 q=0", "0x1", ""),
        ("dont-cares.blif -i p=1 q=0", "0x1", ""),
        ("dont-cares.blif -i p=1 q=1", "0x0", ""),
        ("yosys-cells.blif -i p=1 q=0 s=1", "0x1", ""),
        ("continued.blif -i p=0", "0x1", ""),
        ("gate-lid.txt -i in0=1 in1=1", "0x1", ""),
        ("no-end.blif -i p=1 q=1 r=0", "0x1", "`.end`"),
        ("ascending-bus.blif -i n=1", "0x9", "--bit-order msb"),
        ("ascending-bus.blif -i n=1 --bit-order msb", "0x2", "[0:7]"),
    ];
    for (arguments, value, warning) in cases {
        let outcome = sandbox.run(&format!("eval {arguments}"));
        assert!(
            outcome.stdout.trim_end().ends_with(value),
            "{arguments}: {}",
            outcome.stderr
        );
        assert!(
            outcome.stderr.contains(warning) && outcome.stderr.is_empty() == warning.is_empty(),
            "{arguments}"
        );
    }
    sandbox.write("c.bench", "# c17\nINPUT(1)\n");
    sandbox.write("c.eqn", "INORDER = a b;\n");
    for (file, reader) in [
        ("structural.v", "read_verilog"),
        ("or.aag", "read_aiger"),
        ("c.bench", "read_bench"),
        ("c.eqn", "read_eqn"),
    ] {
        assert!(sandbox.refusal(&format!("stats {file}")).contains(reader));
    }
}

#[test]
fn writing_keeps_the_names_of_ports() {
    let ports = |text: &str| -> Vec<String> {
        let lists = text
            .lines()
            .filter(|line| line.starts_with(".inputs") || line.starts_with(".outputs"));
        lists
            .flat_map(|line| line.split(' ').skip(1))
            .map(String::from)
            .collect()
    };
    let text = ".model f\n.inputs i:p w0 wire a[1] a[2] b[0] 7\n.outputs o$r wire c[3]\n\
        .names i:p w0 a[2] o$r\n111 1\n.names a[1] b[0] 7 c[3]\n1-0 1\n.end\n";
    let sandbox = Sandbox::new();
    sandbox.write("f.blif", text);
    sandbox.ok("optimize f.blif -o f.lnc");
    sandbox.ok("convert f.lnc -o again.blif");
    assert_eq!(ports(&sandbox.read("again.blif")), ports(text));
    assert_same_function(&sandbox.load("again.blif"), &sandbox.load("f.blif"));

    let awkward = parse(
        r#"field 2; input "a b" 1; input a_b 1; input y 2; input "y[0]" 1; w0 = mul "a b"[0] a_b[0]; w1 = add y[0] "y[0]"[0]; output y 2 w0 w1"#,
    );
    sandbox.write("awkward.lnc", awkward.to_string());
    sandbox.ok("convert awkward.lnc -o awkward.blif");
    assert_same_function(&sandbox.load("awkward.blif"), &awkward);
}
