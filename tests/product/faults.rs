//! Full disks, closed pipes, interrupts and tight memory.
#![cfg(target_os = "linux")]

use std::{
    io::Read,
    os::unix::{fs::PermissionsExt, process::ExitStatusExt},
    process::{Child, Command, Stdio},
    time::Duration,
};

use crate::support::*;

const CODE: &str = "code --length 2048 --dimension 1024 -o code.lncb --dual dual.bristol";
const OLD_FILES: [&str; 3] = ["code.lncb", "dual.bristol", "dual.bristol.json"];

fn with_old_files() -> Sandbox {
    let sandbox = Sandbox::new();
    OLD_FILES.iter().for_each(|name| sandbox.write(name, "old"));
    sandbox
}

fn assert_untouched(sandbox: &Sandbox) {
    assert_eq!(sandbox.listing(), OLD_FILES);
    assert!(OLD_FILES.iter().all(|name| sandbox.read(name) == "old"));
}

#[test]
fn a_disk_that_fills_on_the_second_file_harms_neither() {
    let sandbox = with_old_files();
    // The first file has half a megabyte and the second two, and shells count in blocks of 512 or 1,024 bytes.
    let outcome = sandbox.shell(&format!("ulimit -f 1500; lincirc {CODE}"));
    assert!(
        outcome.status == Some(2) && outcome.stderr.contains("dual.bristol"),
        "{}",
        outcome.stderr
    );
    assert_untouched(&sandbox);
    assert_eq!(
        sandbox
            .shell("ulimit -f 100; lincirc ole --servers 1001 -o ole")
            .status,
        Some(2)
    );
    assert_eq!(
        sandbox
            .shell("lincirc luof --inputs 9 --outputs 9 --format lnc -o /dev/full")
            .status,
        Some(2)
    );
    assert_untouched(&sandbox);
}

#[test]
fn a_closed_pipe_is_an_error_and_no_panic() {
    let sandbox = with_old_files();
    let outcome = sandbox
        .shell("lincirc code --length 2048 --dimension 1024 -o - --dual dual.bristol | head -c 9");
    assert!(
        outcome.stderr.contains("standard output") && !outcome.stderr.contains("panicked"),
        "{}",
        outcome.stderr
    );
    assert_untouched(&sandbox);
}

/// Nobody reads the pipe, so the command waits there with its other files staged.
fn stalled(sandbox: &Sandbox, preparation: &str) -> Child {
    let line = format!(
        "{preparation} {BINARY} code --length 2048 --dimension 1024 -o - --dual dual.bristol"
    );
    let mut shell = Command::new("sh");
    shell.args(["-c", &line]).current_dir(sandbox.path(""));
    let mut child = shell
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    while sandbox.listing().len() < OLD_FILES.len() + 2 {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(Duration::from_millis(10));
    }
    child
}

#[test]
fn an_interrupt_leaves_no_file_behind_and_the_command_dies_by_it() {
    for (name, number) in [("HUP", 1), ("INT", 2), ("TERM", 15)] {
        let sandbox = with_old_files();
        // The tests themselves may run with a signal ignored.
        let mut child = stalled(&sandbox, "exec env --default-signal");
        sandbox.shell(&format!("kill -{name} {}", child.id()));
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_untouched(&sandbox);
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let sandbox = with_old_files();
    let mut child = stalled(&sandbox, "trap '' HUP INT; exec");
    sandbox.shell(&format!("kill -HUP {0}; kill -INT {0}", child.id()));
    child
        .stdout
        .take()
        .unwrap()
        .read_to_end(&mut Vec::new())
        .unwrap();
    assert!(child.wait().unwrap().success());
    assert_ne!(sandbox.read("dual.bristol"), "old");
}

#[test]
fn threads_that_cannot_start_are_a_refusal() {
    let sandbox = Sandbox::new();
    sandbox.ok("luof --inputs 4 --outputs 4 -o f.lnc");
    sandbox.write("rows.csv", "x,key\n1,2\n");
    // No system has room for such a stack.
    let run =
        |command: &str| sandbox.shell(&format!("RUST_MIN_STACK={} lincirc {command}", 1u64 << 60));
    for command in [
        CODE,
        "verify f.lnc",
        "eval f.lnc --batch rows.csv",
        "ole --servers 1001",
        "stats f.lnc --threads 2",
    ] {
        let outcome = run(command);
        assert!(
            outcome.status == Some(2) && outcome.stderr.contains("threads"),
            "{command}: {}",
            outcome.stderr
        );
    }
    assert_eq!(run("convert f.lnc -o f.bristol").status, Some(0));
}

#[test]
fn secrets_are_for_their_owner_and_a_key_is_replaced_only_on_request() {
    let sandbox = Sandbox::new();
    sandbox.ok("luof --inputs 64 --outputs 64 -o f.lnc");
    let report = sandbox.ok("keygen f.lnc -o key");
    let key = sandbox.read("key");
    sandbox.refusal("keygen f.lnc -o key");
    assert!(sandbox.read("key") == key && !report.contains(key.lines().last().unwrap()));
    sandbox.ok("keygen f.lnc -o key --force");
    assert_ne!(sandbox.read("key"), key);
    sandbox.ok("bind f.lnc --input key=@key -o bound.bristol");
    for name in ["key", "bound.bristol", "bound.bristol.json"] {
        assert_eq!(
            sandbox.path(name).metadata().unwrap().permissions().mode() & 0o777,
            0o600,
            "{name}"
        );
    }
}

#[test]
fn a_protocol_replaces_only_a_protocol() {
    let sandbox = Sandbox::new();
    sandbox.ok("ole --servers 5 --field 2^61-1 -o folder");
    sandbox.ok("share --parties 5 --field 2^61-1 -o folder");
    assert!(!sandbox.path("folder/server.lnc").exists());
    sandbox.write("folder/notes.txt", "mine");
    assert!(
        sandbox
            .refusal("ole --servers 5 --field 2^61-1 -o folder")
            .contains("notes.txt")
    );
}

#[test]
fn what_cannot_fit_is_refused_under_a_cap_on_memory() {
    let sandbox = Sandbox::with_cases();
    sandbox.write(
        "gates.txt",
        "499000000 499000002\n1 2\n1 1\n\n2 1 0 1 2 XOR\n",
    );
    sandbox.write("wires.txt", "1 4000000000\n1 134217728\n1 1\n\n");
    sandbox.write(
        "wide.lnc",
        "lincirc netlist 1\nfield bn254\ninput x 134217728\noutput y 134217728\nend\n",
    );
    sandbox.write(
        "valid.lnc",
        "lincirc netlist 1\nfield bn254\ninput key 134217728\nend\n",
    );
    let commands = [
        "lincirc stats gates.txt",
        "lincirc stats - < gates.txt",
        "lincirc stats wires.txt",
        "lincirc stats wide.lnc",
        "lincirc stats valid.lnc",
        "lincirc keygen valid.lnc -o key",
        "lincirc optimize valid.lnc",
        "lincirc equiv wide.bristol wide.bristol",
        "lincirc verify wide.bristol --claim luof",
        "lincirc stats /dev/zero",
        "yes 1 | tr -d '\\n' | lincirc stats -",
        "lincirc luof --inputs 2e6 --outputs 2e6",
        "lincirc hash --inputs 1e8 --outputs 1e8 -t 64",
        "lincirc ole --servers 1e7",
    ];
    for (command, limit) in commands
        .into_iter()
        .flat_map(|command| [(command, "-v"), (command, "-d")])
    {
        let outcome = sandbox.shell(&format!("ulimit {limit} 1048576; {command}"));
        assert!(
            outcome.status == Some(2) && outcome.stderr.contains("help:"),
            "{command}: {}",
            outcome.stderr
        );
    }
    assert_eq!(
        sandbox
            .shell(&format!("ulimit -v 2097152; lincirc {CODE}"))
            .status,
        Some(0)
    );
}

#[test]
#[cfg(target_os = "linux")]
fn under_any_limit_on_addresses_a_command_works_or_refuses() {
    let sandbox = Sandbox::new();
    sandbox.ok("emvp --rows 2500 --columns 32 --field goldilocks -o emvp");
    sandbox.write("matrix", vec![1; 8 * 2500 * 32]);
    sandbox.write("vector", [1; 8 * 32]);
    let client =
        "play emvp --party client --state c --input-bytes matrix=matrix vector=vector --mail";
    sandbox.ok(&format!("{client} mail"));
    let commands = [
        "lincirc hash --inputs 20000 --outputs 20000 -t 4 --edition 2".into(),
        "rm -rf s mail/client; lincirc play emvp --party server --state s --mail mail".into(),
        format!("rm -rf c post; lincirc {client} post"),
    ];
    for command in commands {
        for limit in [40_000, 60_000, 80_000, 110_000, 150_000] {
            let outcome = sandbox.shell(&format!("ulimit -v {limit}; {command}"));
            let is_refused = outcome.status == Some(2) && outcome.stderr.contains("memory");
            assert!(
                outcome.status == Some(0) || is_refused,
                "{limit}: {command}: {}",
                outcome.stderr
            );
        }
    }
}

#[test]
#[cfg(unix)]
fn a_full_disk_suggests_the_binary_format_only_for_a_netlist() {
    let sandbox = Sandbox::new();
    sandbox.ok("share --parties 3 --quorum 2 -o s");
    sandbox.write("file", vec![7; 100_000]);
    for (command, suggests) in [
        ("deal s --file file -o parts", false),
        ("luof --inputs 99 --outputs 99 -o f.lnc", true),
    ] {
        let stderr = sandbox
            .shell(&format!("ulimit -f 20; lincirc {command}"))
            .stderr;
        assert!(
            stderr.contains("free some space") && stderr.contains(".lncb") == suggests,
            "{stderr}"
        );
    }
}
