//! `compare`.

use serde_json::Value;

use crate::support::*;

fn measures(report: &Value) -> Vec<f64> {
    let key_port = || {
        report["inputs"]
            .get(1)
            .map_or(0.0, |port| port["width"].as_f64().unwrap())
    };
    let counts = ["mults", "gates", "depth", "mult_depth"].map(|key| report[key].as_f64().unwrap());
    let rest = [
        report["key_width"].as_f64().unwrap_or_else(key_port),
        report["log2_failure"].as_f64().unwrap_or(f64::MIN),
    ];
    [&counts[..], &rest].concat()
}

fn is_as_good(first: &Value, second: &Value) -> bool {
    measures(first)
        .into_iter()
        .zip(measures(second))
        .all(|(own, other)| own <= other)
}

fn points(sandbox: &Sandbox, request: &str) -> Vec<Value> {
    sandbox.json(&format!("compare {request}"))["points"]
        .as_array()
        .unwrap()
        .clone()
}

fn flags(point: &Value) -> String {
    let words = point["flags"].as_array().unwrap().iter();
    words
        .map(|word| word.as_str().unwrap())
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn each_point_is_what_its_flags_give_and_none_beats_another() {
    let sandbox = Sandbox::new();
    for request in [
        "hash --inputs 20 --outputs 12 -t 5",
        "hash --inputs 3 --outputs 3 -t 4 --field 251 --edition 1",
        "luof --inputs 40 --outputs 40 --key seeded --seed 7 --edition 2",
        "code --length 24 --dimension 12 --field babybear --max-depth 30",
        "base-code --dimension 16 --distance 0.5 --security 10",
    ] {
        let points = points(&sandbox, request);
        for (index, point) in points.iter().enumerate() {
            let built = sandbox.json(&format!("{request} {}", flags(point)));
            let figures = if request.contains("seeded") { 5 } else { 6 };
            assert_eq!(
                measures(point)[..figures],
                measures(&built)[..figures],
                "{request} {point}"
            );
            assert!(
                points
                    .iter()
                    .enumerate()
                    .all(|(other, rival)| other == index || !is_as_good(rival, point)),
                "{request} {point}"
            );
        }
        let uses = points
            .iter()
            .flat_map(|point| point["suits"].as_array().unwrap());
        assert_eq!(uses.count(), 4, "{request}");
    }
}

#[test]
fn guessing_at_flags_finds_nothing_better() {
    let sandbox = Sandbox::new();
    let request = "hash --inputs 32 --outputs 32 -t 7 --edition 3";
    let points = points(&sandbox, request);
    for guess in [
        "",
        "--minimize gates",
        "--method poly",
        "--method transform",
        "--method blocks",
        "--mult-cost 30",
        "--mult-cost 1000 --any-degree",
    ] {
        let built = sandbox.json(&format!("{request} {guess}"));
        assert!(
            points.iter().any(|point| is_as_good(point, &built)),
            "{guess}"
        );
    }
    assert!(
        points[0]["suits"].to_string().contains("proof systems")
            && flags(&points[0]).contains("--any-degree")
    );
}

#[test]
fn a_multiplicative_depth_by_formula_is_no_less_than_the_circuits() {
    let sandbox = Sandbox::new();
    let request = "hash --inputs 16 --outputs 400000 -t 3 --method chain --key seeded --mult-cost 11 --max-depth 1000 --edition 3";
    let point = &points(&sandbox, request)[0];
    assert_eq!(point["estimated"], true, "{point}");
    let built = sandbox.json(&format!("{request} {}", flags(point)));
    let [bound, depth] = [point, &built].map(|report| report["mult_depth"].as_u64().unwrap());
    assert!(bound >= depth && depth > 0, "{bound} {depth}");
}

#[test]
fn what_a_request_names_stays_fixed() {
    let points = points(
        &Sandbox::new(),
        "luof --inputs 30 --outputs 30 --method toeplitz --mult-cost 3 --edition 3",
    );
    assert!(
        points
            .iter()
            .all(|point| point["method"] == "toeplitz" && !flags(point).contains("--mult-cost"))
    );
}

#[test]
fn it_writes_each_view() {
    let sandbox = Sandbox::new();
    let command = "compare luof --inputs 16 --outputs 16";
    snapshot!("compare", sandbox.ok(command));
    let report = sandbox.json(command);
    for name in ["c.json", "c.csv", "c.svg"] {
        sandbox.ok(&format!("{command} -o {name}"));
    }
    let count = report["points"].as_array().unwrap().len();
    assert_eq!(
        serde_json::from_str::<Value>(&sandbox.read("c.json")).unwrap(),
        report
    );
    assert_eq!(
        sandbox
            .read("c.csv")
            .lines()
            .filter(|line| line.split(',').count() == 10)
            .count(),
        1 + count
    );
    assert_eq!(sandbox.read("c.svg").matches("<circle").count(), 3 * count);
    for flags in ["-o c.png", "--key @c.key", "--method chain"] {
        assert_eq!(
            sandbox.shell(&format!("lincirc {command} {flags}")).status,
            Some(2),
            "{flags}"
        );
    }
}
