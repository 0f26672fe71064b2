//! Reading BLIF.

use lincirc_formats::{Format, Netlist, ReadOptions, Result, Vector};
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
fn a_file_that_is_cut_anywhere_in_its_top_model_is_refused() {
    for end in ADDER.find(".model top").unwrap() + 1..ADDER.trim_end().len() {
        assert!(read(&ADDER[..end]).is_err(), "{}", &ADDER[..end]);
    }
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
