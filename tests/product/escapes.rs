//! Text from a file stays text, and a value stays unquoted.

use crate::support::*;

fn is_inert(text: &str) -> bool {
    text.chars()
        .all(|c| c == '\n' || !(c.is_control() || c == '\u{202e}'))
}

#[test]
fn no_text_of_a_file_forges_a_line_or_reaches_the_terminal() {
    let sandbox = Sandbox::with_cases();
    let name = r#""a\nclaim forged\u009b\u202e""#;
    let ports =
        format!("lincirc netlist 1\nfield 2\ninput {name} 1\noutput {name} 1 {name}[0]\nend\n");
    sandbox.write("ports.lnc", ports);
    let commands = [
        "stats forged-report.lnc",
        "stats forged-report.lnc --json",
        "stats ports.lnc",
        "stats ports.lnc --json",
        "eval ports.lnc",
        "convert ports.lnc -o -",
        "mpc ports.lnc --servers 5 --field 2^64",
    ];
    for command in commands {
        let outcome = sandbox.run(command);
        let text = outcome.stdout + &outcome.stderr;
        assert!(
            text.contains("forged") && is_inert(&text),
            "{command}: {text}"
        );
        assert!(
            !text
                .lines()
                .any(|line| line.starts_with("claim") && line.contains("forged")),
            "{text}"
        );
    }
}

#[test]
fn a_batchs_header_is_inert_and_is_read_again() {
    let sandbox = Sandbox::with_cases();
    let table = sandbox.ok("eval formula-ports.lnc --batch formula-ports.csv");
    assert_eq!(
        table,
        "'=cmd(),\"'@x,\"\"y\\r\\n\\u{1b}[31m\",'+1\n0x1,0x1,0x1\n"
    );
    sandbox.write("outputs.csv", table);
    let next = r#"field 2; input "+1" 1; input "@x,\"y\r\n\u001b[31m" 1; input "=cmd()" 1; output y 1 "+1"[0]"#;
    sandbox.write("next.lnc", parse(next).to_string());
    assert_eq!(sandbox.ok("eval next.lnc --batch outputs.csv"), "y\n0x1\n");
}

#[test]
fn a_file_of_values_is_not_quoted_when_it_is_taken_for_something_else() {
    let sandbox = Sandbox::new();
    let files = [
        "7357735773577357 7357\n",
        "7357 7357735773577357\n",
        "7357 7357\n1 735773577357\n1 7357\n",
        "7357 7357\n1 73570\n1 7357\n",
        "7357 73570\n1 7357\n1 7357\n",
        "7357 73570\n1 7357\n1 7357\n1 1 7357 7357 7357\n",
        "0 73570\n1 1\n1 7357\n",
    ];
    for file in files {
        sandbox.write("values", file);
        for command in ["stats values", "matrix values"] {
            let message = sandbox.refusal(command);
            assert!(
                !message.contains("735") && !message.contains("6621"),
                "{message}"
            );
        }
    }
}

#[test]
fn verilog_avoids_the_words_that_simulators_reserve() {
    for word in ["bool", "wreal", "wone", "process", "mailbox", "semaphore"] {
        let mut text = Vec::new();
        let netlist = parse(&format!("field 2; input {word} 1; output y 1 {word}[0]"));
        netlist
            .write(&mut text, &lincirc_formats::Format::Verilog.into())
            .unwrap();
        assert!(text.starts_with(format!("module circuit({word}_0, y);").as_bytes()));
    }
}
