//! Bristol files and circuit information as other tools write them.

use crate::support::*;

const INPUTS: &str = "--field 65537 -i u=7 -i v=1";

#[test]
fn circuit_information_is_read_in_both_layouts() {
    let sandbox = Sandbox::with_cases();
    assert_eq!(
        sandbox.ok(&format!("eval info-lists.txt {INPUTS}")),
        "w  22\n"
    );
    let report = sandbox.ok("stats info-wide-ports.txt");
    assert!(
        report.contains("u[2], v[2]") && report.contains("w[2]"),
        "{report}"
    );

    // A negative constant on the lowest wire, inputs after it, and two outputs on one wire.
    sandbox.write(
        "c.txt",
        "2 5\n2 1 1\n2 1 1\n\n2 1 1 0 3 AMul\n2 1 3 2 4 AAdd\n",
    );
    let entry = |name: &str, address: u32| {
        format!(r#"{{"name": "{name}", "address": {address}, "width": 1, "value": -3}}"#)
    };
    let [k, u, v, w, z] =
        [("k", 0), ("u", 1), ("v", 2), ("w", 4), ("z", 4)].map(|(name, wire)| entry(name, wire));
    sandbox.write(
        "c.txt.json",
        format!(r#"{{"constants": [{k}], "inputs": [{v}, {u}], "outputs": [{w}, {z}]}}"#),
    );
    assert_eq!(
        sandbox.ok(&format!("eval c.txt {INPUTS}")),
        "w  65517\nz  65517\n"
    );
}

#[test]
fn information_under_its_own_name_is_taken_only_where_it_is_needed() {
    let sandbox = Sandbox::with_cases();
    let outcome = sandbox.run(&format!("eval own-name/circuit.txt {INPUTS}"));
    assert!(
        outcome.stdout == "w  22\n" && outcome.stderr.contains("circuit_info.json"),
        "{}",
        outcome.stderr
    );
    sandbox.write("own-name/other.txt", sandbox.read("gate-lor.txt"));
    let outcome = sandbox.run("stats own-name/other.txt");
    assert!(outcome.stdout.contains("in0[1]") && outcome.stderr.is_empty());
}

#[test]
fn another_tools_valid_file_is_never_called_damaged() {
    let sandbox = Sandbox::with_cases();
    for json in [
        r#"{"author": "someone"}"#,
        "[1, 2]",
        r#"{"constants": 3, "inputs": {}}"#,
    ] {
        sandbox.write("gate-lor.txt.json", json);
        let outcome = sandbox.run("stats gate-lor.txt");
        assert!(
            outcome.status == Some(0) && outcome.stderr.contains("passed over"),
            "{}",
            outcome.stderr
        );
    }
    sandbox.write("divide.txt", "1 3\n2 1 1\n1 1\n\n2 1 0 1 2 ADiv\n");
    assert!(
        sandbox
            .refusal("stats divide.txt --field 7")
            .contains("lincirc has no gate ADiv")
    );
}

#[test]
fn constants_may_share_a_wire_only_if_they_agree() {
    let sandbox = Sandbox::with_cases();
    let information = sandbox.read("ring-as-field.txt.json");
    let with_constant = |value: u32, wire: u32| {
        let another = format!(r#""constants":{{"j":{{"value":"{value}","wire_index":{wire}}},"#);
        sandbox.write(
            "ring-as-field.txt.json",
            information.replace(r#""constants":{"#, &another),
        );
        sandbox.run(&format!("eval ring-as-field.txt {INPUTS}"))
    };
    assert_eq!(with_constant(3, 2).stdout, "w  22\n");
    assert!(
        with_constant(4, 2)
            .stderr
            .contains("wire 2 is also that of another constant")
    );
    assert!(
        with_constant(3, 1)
            .stderr
            .contains("wire 1 is also that of an input")
    );
}

#[test]
fn a_power_of_two_is_said_to_be_no_ring() {
    let outcome =
        Sandbox::with_cases().run("eval ring-as-field.txt --field 4294967296 -i u=7 -i v=1");
    assert_eq!(outcome.stdout, "w  8\n");
    assert!(
        outcome
            .stderr
            .contains("GF(2^32), not of the integers modulo 2^32")
    );
}

#[test]
fn gates_go_by_their_other_names() {
    let sandbox = Sandbox::with_cases();
    for (gate, truth_table) in [
        ("LOR", "0111"),
        ("XNOR", "1001"),
        ("NAND", "1110"),
        ("NOR", "1000"),
    ] {
        sandbox.write(
            "gate.txt",
            sandbox.read("gate-lor.txt").replace("LOR", gate),
        );
        sandbox.write("rows.csv", "in0,in1\n0,0\n0,1\n1,0\n1,1\n");
        let outputs = sandbox.ok("eval gate.txt --batch rows.csv");
        assert_eq!(
            outputs
                .lines()
                .skip(1)
                .map(|line| &line[2..])
                .collect::<String>(),
            truth_table
        );
    }
    assert_eq!(
        sandbox.ok("eval gate-copy.txt -i in0=1 in1=0"),
        "out0  0x1\n"
    );
    assert_eq!(
        sandbox.ok("eval gate-negate.txt --field 65537 -i in0=2"),
        "out0  65535\n"
    );
    let report = sandbox.json("stats or-counts.txt");
    assert!(report["gates"] == 9 && report["or_gates"] == 3);
    assert!(sandbox.ok("stats or-counts.txt").contains("3 OR gates"));
}

#[test]
fn a_missing_line_of_outputs_is_put_down_to_the_header() {
    let message = Sandbox::with_cases().refusal("stats no-output-line.txt");
    assert!(
        message.contains("old format") && message.contains("no-output-line.txt:2"),
        "{message}"
    );
}
