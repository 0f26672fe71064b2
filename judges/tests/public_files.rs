//! The public circuits give their known answers, and the public matrices get short programs.

use std::fs;

use lincirc_compiler::{Effort, Objective, matrix_circuit, passes};
use lincirc_formats::{BitOrder, Field, Format, Matrix, Netlist, PortType, Vector};
use lincirc_judges::{load, public};
use lincirc_runtime::{Evaluator, Stats, evaluate};
use rayon::prelude::*;
use serde_json::Value;

fn assert_known_answers(name: &str, netlist: &Netlist, about: &Value) {
    let order = match about["bit_order"].as_str().unwrap() {
        "lsb_first" => BitOrder::Lsb,
        "msb_first" => BitOrder::Msb,
        _ => BitOrder::Bytes,
    };
    for vector in about["vectors"].as_array().unwrap() {
        let values = |side: &str, ports: &[lincirc_formats::Port]| -> Vec<Vector> {
            let texts = |form: &str| {
                vector[format!("{side}_{form}")]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(|text| text.as_str().unwrap())
            };
            let mut both = texts("bits").zip(texts("hex"));
            let value = |width: usize| {
                let (bits, hex) = if width == 0 {
                    ("", "0")
                } else {
                    both.next().unwrap()
                };
                let value = Vector::new(
                    netlist.field(),
                    bits.bytes().map(|bit| u64::from(bit - b'0')),
                )
                .unwrap();
                let typed = PortType::new(netlist.field(), width)
                    .with_bit_order(order)
                    .unwrap();
                assert_eq!(typed.parse(&format!("0x{hex}")).unwrap(), value, "{name}");
                value
            };
            ports.iter().map(|port| port.width).map(value).collect()
        };
        let inputs = values("inputs", netlist.inputs());
        let expected = values("outputs", netlist.outputs());
        assert_eq!(evaluate(netlist, &inputs).unwrap(), expected, "{name}");
        assert_eq!(
            Evaluator::new(netlist).evaluate_batch(1, &inputs).unwrap(),
            expected,
            "{name}"
        );
    }
}

#[test]
fn every_circuit_gives_its_known_answers_as_it_is_exported_and_optimized() {
    let answers: Value =
        serde_json::from_slice(&fs::read(public("bristol/answers.json")).unwrap()).unwrap();
    let files = answers["files"].as_object().unwrap();
    let folder = tempfile::tempdir().unwrap();
    let on_disk = fs::read_dir(public("bristol"))
        .unwrap()
        .filter(|entry| entry.as_ref().unwrap().path().extension() == Some("txt".as_ref()));
    assert_eq!(files.len(), on_disk.count());
    for (name, about) in files {
        let netlist = load(&public("bristol").join(name));
        netlist
            .save(&folder.path().join(name), &Format::Bristol.into())
            .unwrap();
        let optimized = passes::optimize(&netlist, Objective::Mults, Effort::default()).unwrap();
        let [before, after] = [&netlist, &optimized].map(Stats::of);
        assert!(
            after.gates + 10 * after.mults <= before.gates + 10 * before.mults,
            "{name}"
        );
        println!(
            "{name}: {} gates and {} ANDs become {} and {}",
            before.gates, before.mults, after.gates, after.mults
        );
        for form in [&netlist, &load(&folder.path().join(name)), &optimized] {
            assert_known_answers(name, form, about);
        }
    }
}

#[test]
fn every_matrix_beats_paar_and_all_together_by_five_percent() {
    let table = fs::read_to_string(public("matrices/README.md")).unwrap();
    let bits = Field::boolean();
    let rows = table
        .lines()
        .map(|line| line.split('|').map(str::trim).collect::<Vec<_>>());
    let paar: Vec<(String, u64)> = rows
        .filter_map(|cells| Some((cells.get(1)?.to_string(), cells.get(3)?.parse().ok()?)))
        .collect();
    assert_eq!(paar.len(), 14);
    let checked_gates = |(name, paar): &(String, u64)| {
        let matrix = Matrix::read(
            fs::File::open(public(&format!("matrices/{name}.txt"))).unwrap(),
            &bits,
        )
        .unwrap();
        let netlist = matrix_circuit(&matrix, Objective::Gates, Effort::default()).unwrap();
        for column in 0..matrix.columns() {
            let y = evaluate(&netlist, &[Vector::unit(&bits, matrix.columns(), column)])
                .unwrap()
                .remove(0);
            assert!(
                y.iter().eq(matrix.rows().iter().map(|row| row.get(column))),
                "{name}"
            );
        }
        let gates = Stats::of(&netlist).gates;
        println!("{name}: {gates}");
        assert!(
            gates <= *paar && (name != "AES" || gates <= 97),
            "{name}: {gates}"
        );
        gates
    };
    let total: u64 = paar.par_iter().with_max_len(1).map(checked_gates).sum();
    assert!(
        100 * total <= 95 * paar.iter().map(|(_, gates)| gates).sum::<u64>(),
        "{total}"
    );
}
