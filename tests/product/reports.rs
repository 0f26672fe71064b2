//! What the commands print.

use crate::support::*;

#[test]
fn reports_state_the_claim_in_plain_words() {
    let sandbox = Sandbox::new();
    let commands = [
        (
            "code",
            "code --length 2048 --dimension 1024 -o code.bristol --dual dual.bristol",
        ),
        (
            "list-decoding",
            "code --length 400 --dimension 100 --list-size 1000",
        ),
        ("base-code", "base-code --dimension 64 --distance 0.9"),
        (
            "small-hash",
            "hash --inputs 2 --outputs 2 -t 3 --field 5 -o hash.lnc",
        ),
        ("verify", "verify hash.lnc"),
        ("json", "stats hash.lnc --json"),
        ("ole", "ole --servers 1001"),
        (
            "sweep",
            "sweep hash -t 2 --lengths 16,1024 --build-limit 1e6",
        ),
    ];
    for (name, command) in commands {
        snapshot!(
            format!("report-{name}"),
            format!("$ lincirc {command}\n{}", sandbox.ok(command))
        );
    }
    snapshot!("netlist-small-hash", sandbox.read("hash.lnc"));
}

#[test]
fn a_report_without_a_file_counts_the_same_circuit_and_a_pipe_carries_it() {
    let sandbox = Sandbox::new();
    let command = "hash --inputs 40 --outputs 30 -t 4 --method sparse --edition 1";
    let alone = sandbox.json(command);
    let piped = sandbox.shell(&format!(
        "lincirc {command} --format lncb -o - | lincirc stats - --json"
    ));
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&piped.stdout).unwrap(),
        alone
    );
    assert!(sandbox.listing().is_empty() && sandbox.run(command).stderr.is_empty());
}

#[test]
fn a_sweep_has_the_same_points_in_each_form() {
    let sandbox = Sandbox::new();
    let sweep = "sweep luof --from 4 --to 20 --method toeplitz --build-limit 500";
    assert_eq!(
        sandbox
            .ok(&format!("{sweep} --format csv"))
            .lines()
            .map(|line| line.rsplit(',').next().unwrap())
            .collect::<Vec<_>>(),
        ["estimated", "false", "false", "true"]
    );
    assert_eq!(
        sandbox.json(sweep)["points"][1]["gates"],
        sandbox.json("luof --inputs 16 --outputs 16 --method toeplitz")["gates"]
    );
    sandbox.ok(&format!("{sweep} -o plot.svg"));
    assert!(
        sandbox.read("plot.svg").starts_with("<svg")
            && sandbox.read("plot.svg").contains("estimated by formula")
    );
}
