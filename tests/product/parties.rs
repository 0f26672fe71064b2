//! `play`: a process for each party, with folders of its own, and mail that goes wrong.
#![cfg(unix)]

use std::{
    fs,
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
    time::Duration,
};

use lincirc_formats::protocol::{Manifest, Message};
use serde_json::{Value, json};

use crate::support::*;

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().path());
    let entries =
        entries.filter(|path| !path.file_name().unwrap().to_string_lossy().starts_with('.'));
    let mut files: Vec<PathBuf> = entries
        .flat_map(|path| {
            if path.is_dir() {
                files_under(&path)
            } else {
                vec![path]
            }
        })
        .collect();
    files.sort();
    files
}

/// Parties that share nothing. Each has the manifest and its own netlists, and a transport moves their messages.
struct Network<'a> {
    sandbox: &'a Sandbox,
    /// As `--party` names it, and as folders do.
    parties: Vec<(String, String)>,
}

impl<'a> Network<'a> {
    fn new(sandbox: &'a Sandbox, folder: &str) -> Self {
        let manifest = Manifest::load(&sandbox.path(folder)).unwrap();
        let mut parties = Vec::new();
        for role in &manifest.roles {
            for index in 0..role.count {
                let name = manifest.party_name(&role.name, index);
                let own = manifest.steps.iter().filter(|step| step.role == role.name);
                for file in own
                    .map(|step| step.netlist.as_str())
                    .chain(["manifest.json"])
                {
                    let copy = sandbox.path(&format!("homes/{name}/protocol/{file}"));
                    fs::create_dir_all(copy.parent().unwrap()).unwrap();
                    fs::copy(sandbox.path(folder).join(file), copy).unwrap();
                }
                parties.push((format!("{}:{index}", role.name), name));
            }
        }
        Self { sandbox, parties }
    }

    fn turn(&self, name: &str, options: &str) -> Value {
        let (party, _) = self.parties.iter().find(|party| party.1 == name).unwrap();
        let home = format!("homes/{name}");
        let report = self.sandbox.json(&format!(
            "play {home}/protocol --party {party} --state {home}/state --mail {home}/mail {options}"
        ));
        assert_eq!(report["ignored"], json!([]));
        for sent in report["sent"].as_array().unwrap() {
            let below_mail = sent.as_str().unwrap().split("/mail/").nth(1).unwrap();
            let receiver = below_mail.split('/').next().unwrap();
            let delivered = self
                .sandbox
                .path(&format!("homes/{receiver}/mail/{below_mail}"));
            fs::create_dir_all(delivered.parent().unwrap()).unwrap();
            fs::rename(self.sandbox.path(sent.as_str().unwrap()), delivered).unwrap();
        }
        report
    }

    /// The last reports, once all are done.
    fn finish(&self) -> Vec<Value> {
        let rounds = (0..20).map(|_| {
            self.parties
                .iter()
                .map(|(_, name)| self.turn(name, ""))
                .collect::<Vec<_>>()
        });
        rounds
            .into_iter()
            .find(|reports| reports.iter().all(|report| report["done"] == true))
            .expect("the parties finish")
    }
}

#[test]
fn every_protocol_gives_apart_what_it_gives_together() {
    let function = "field 2; input a 2; input B/b 1; input c 1; w0 = mul a[0] \"B/b\"[0]; w1 = mul a[1] c[0]; \
                    w2 = mul w0 w1; w3 = const 1; w4 = add w2 w3; output y 3 w4 w0 w1";
    type InputsByRole<'a> = &'a [(&'a str, &'a str)];
    let cases: [(&str, InputsByRole, usize); 8] = [
        (
            "ole --servers 5 --field 3 --threshold 2 --edition 3",
            &[("receiver", "x=2"), ("sender", "y=2 z=1")],
            1,
        ),
        (
            "share --parties 4 --quorum 3 --field 2 --length 3 --edition 3",
            &[("dealer", "secret=5")],
            1,
        ),
        (
            "ole --servers 5 --field 2^61-1",
            &[("receiver", "x=6"), ("sender", "y=7 z=8")],
            1,
        ),
        (
            "share --parties 4 --field 7 --length 3 --dual",
            &[("dealer", "secret=1,5,6")],
            1,
        ),
        (
            "share --parties 30 --security 2 --length 70",
            &[("dealer", "secret=0x2123456789abcdef01")],
            1,
        ),
        (
            "mpc f.lnc --servers 3 --threshold 1",
            &[
                ("client-a", "a=3"),
                ("client-%42%2fb", "B/b=1"),
                ("client-c", "c=1"),
            ],
            3,
        ),
        (
            "emvp --rows 2 --columns 3 --field 65537 --security 20",
            &[("client", "matrix=1,2,3,4,5,6 vector=7,8,9")],
            1,
        ),
        (
            "emvp --rows 2 --columns 2 --field 2^32 --security 20 --mask linear",
            &[("client", "matrix=1,2,3,4 vector=7,8")],
            1,
        ),
    ];
    for (request, inputs, receivers) in cases {
        let sandbox = Sandbox::new();
        sandbox.write(
            "f.lnc",
            parse(&function.replace("input B/b", "input \"B/b\"")).to_string(),
        );
        sandbox.ok(&format!("{request} -o p"));
        let all: Vec<&str> = inputs.iter().map(|(_, values)| *values).collect();
        let together = sandbox.json(&format!("run p --input {}", all.join(" ")));

        let network = Network::new(&sandbox, "p");
        for (party, values) in inputs {
            network.turn(party, &format!("--input {values}"));
        }
        let reports = network.finish();
        let learnt: Vec<&Value> = reports
            .iter()
            .map(|report| &report["outputs"])
            .filter(|&outputs| *outputs != json!({}))
            .collect();
        assert_eq!(learnt, vec![&together["outputs"]; receivers], "{request}");
    }
}

#[test]
fn emvp_encrypts_once_and_answers_many_queries() {
    let sandbox = Sandbox::new();
    sandbox.ok("emvp --rows 2 --columns 3 --field 65537 --security 20 -o p");
    let network = Network::new(&sandbox, "p");
    let setup = network.turn("client", "--input matrix=1,2,3,4,5,6");
    assert_eq!(
        (&setup["done"], setup["sent"].as_array().unwrap().len()),
        (&json!(false), 1)
    );
    assert_eq!(network.turn("server", "")["waiting_for"], json!(["client"]));

    let queries = [
        ("1,0,0", ["1", "4"]),
        ("1,1,1", ["6", "15"]),
        ("1,0,0", ["1", "4"]),
    ];
    for (number, (vector, product)) in (1..).zip(queries) {
        let input = format!("--input vector={vector}");
        assert_eq!(
            network.turn("client", &input)["sent"]
                .as_array()
                .unwrap()
                .len(),
            1
        );
        assert_eq!(network.turn("client", &input)["sent"], json!([]));
        assert_eq!(network.turn("server", "")["done"], true);
        let answer = network.turn("client", &input);
        assert_eq!(
            (&answer["query"], &answer["outputs"]["out"]),
            (&json!(number), &json!(product))
        );
    }
    let query = |number: usize| {
        let file = sandbox.read(&format!(
            "homes/server/mail/server/{number}.query.client.msg"
        ));
        Message::read(file.as_bytes()).unwrap().values
    };
    assert_ne!(query(1), query(3), "each query has fresh randomness");

    network.turn("client", "--input vector=0,1,0");
    network.turn("client", "--input vector=0,1,0 --query 5");
    assert_eq!(
        network.turn("server", "")["sent"].as_array().unwrap().len(),
        2
    );
    assert_eq!(
        network.turn("client", "--query 4")["outputs"]["out"],
        json!(["2", "5"])
    );
    assert_eq!(
        network.turn("client", "--query 2")["outputs"]["out"],
        json!(["6", "15"])
    );
    let client = "play p --party client --state homes/client/state --mail m";
    assert!(
        sandbox
            .refusal(&format!("{client} --input matrix=0,0,0,0,0,0"))
            .contains("must not serve twice")
    );
    assert!(
        sandbox
            .refusal(&format!("{client} --query 2 --input vector=9,9,9"))
            .contains("must not serve twice")
    );
    assert!(
        sandbox
            .refusal(&format!("{client} --query 9"))
            .contains("no query 9")
    );
}

/// An OLE of three servers, played up to the receiver's last turn, in the folders `RUN-state` and `RUN-mail`.
fn nearly_played(sandbox: &Sandbox, run: &str, options: &str) -> String {
    let play = format!("play ole --state {run}-state --mail {run}-mail {options} --party");
    for party in [
        "receiver --input x=1234567",
        "sender --input y=1000 z=7654321",
        "server",
    ] {
        sandbox.ok(&format!("{play} {party}"));
    }
    play
}

fn with_ole() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok("ole --servers 3 --field 2^61-1 -o ole");
    sandbox
}

const PRODUCT: &str = "1242221321";

#[test]
fn a_missing_cut_or_foreign_message_is_named_and_harms_nothing() {
    let sandbox = with_ole();
    let play = nearly_played(&sandbox, "a", "");
    nearly_played(&sandbox, "b", "");
    nearly_played(&sandbox, "c", "--run other");
    let file = "a-mail/receiver/serve.server.1.msg";
    let good = sandbox.read(file);
    let altered = |change: &dyn Fn(&mut Message)| {
        let mut message = Message::read(good.as_bytes()).unwrap();
        change(&mut message);
        let mut text = Vec::new();
        message.write(&mut text).unwrap();
        String::from_utf8(text).unwrap()
    };
    let faults = [
        (good[..good.len() / 2].to_string(), "cut short"),
        (String::new(), "cut short"),
        (good.replace("\"w\": \"", "\"w\": \"1"), "checksum"),
        (good.replace("\"version\": 1", "\"version\": 2"), "version"),
        (
            sandbox.read("b-mail/receiver/serve.server.1.msg"),
            "another run",
        ),
        (
            sandbox.read("c-mail/receiver/serve.server.1.msg"),
            "named \"other\"",
        ),
        (
            sandbox.read("a-mail/server.0/share-x.receiver.msg"),
            "for server.0",
        ),
        (
            altered(&|message| message.protocol = "0".into()),
            "another protocol",
        ),
        (
            altered(&|message| message.address.from = "server.3".into()),
            "no such message",
        ),
        (
            altered(&|message| message.origins.clear()),
            "no such message",
        ),
        (
            altered(&|message| _ = message.values.insert("w".into(), "1,2".into())),
            "do not fit",
        ),
        (
            altered(&|message| _ = message.origins.insert("sender".into(), "0".into())),
            "another run",
        ),
    ];
    let before = sandbox.read("a-state/receiver/run.json");
    for (text, reason) in faults {
        sandbox.write(file, text);
        let report = sandbox.json(&format!("{play} receiver"));
        assert_eq!(report["ignored"][0]["file"], file, "{reason}");
        assert!(
            report["ignored"][0]["reason"]
                .as_str()
                .unwrap()
                .contains(reason),
            "{report}"
        );
        assert_eq!(
            (&report["done"], &report["waiting_for"]),
            (&json!(false), &json!(["server:1"]))
        );
        assert_eq!(sandbox.read("a-state/receiver/run.json"), before);
    }

    fs::remove_file(sandbox.path(file)).unwrap();
    assert!(
        sandbox
            .ok(&format!("{play} receiver"))
            .contains("waits for  server:1\n")
    );
    assert_eq!(sandbox.json(&format!("{play} server:1"))["sent"], json!([]));
    sandbox.ok(&format!("{play} server:1 --resend"));
    assert_eq!(sandbox.read(file), good);

    sandbox.write("a-mail/receiver/a-copy", &good);
    sandbox.write(
        "a-mail/receiver/a-stray",
        sandbox.read("b-mail/receiver/serve.server.0.msg"),
    );
    let outcome = sandbox.run(&format!("{play} receiver"));
    assert!(outcome.stdout.contains(PRODUCT), "{}", outcome.stdout);
    assert!(
        outcome
            .stderr
            .contains("a-copy was passed over: it repeats")
            && outcome.stderr.contains("a-stray")
    );
    sandbox.write(
        file,
        altered(&|message| _ = message.values.insert("w".into(), "1".into())),
    );
    let outcome = sandbox.run(&format!("{play} receiver"));
    assert!(outcome.stdout.contains(PRODUCT) && outcome.stderr.contains("differs"));
}

#[test]
fn randomness_serves_one_run() {
    let sandbox = with_ole();
    let play = nearly_played(&sandbox, "a", "");
    let mail = || {
        files_under(&sandbox.path("a-mail"))
            .iter()
            .map(|file| fs::read(file).unwrap())
            .collect::<Vec<_>>()
    };
    let before = mail();
    assert!(
        sandbox
            .refusal(&format!("{play} sender --input y=1 z=2"))
            .contains("must not serve twice")
    );
    assert!(
        sandbox
            .refusal(&format!("{play} sender --run next"))
            .contains("another name")
    );
    assert!(
        sandbox
            .refusal(&format!("{play} server --input x=1"))
            .contains("not one that server brings")
    );
    assert!(
        sandbox
            .refusal("play ole --party sender --state s --mail m --input y=1")
            .contains("`z`")
    );
    assert!(
        sandbox
            .refusal(&format!("{play} server:3"))
            .contains("server:0 to server:2")
    );
    assert_eq!(
        sandbox.json("play ole --party sender --state a-state --mail m --input y=1000 z=7654321")["sent"],
        json!([])
    );

    let fresh =
        sandbox.run("play ole --party sender --state new --mail a-mail --input y=1000 z=7654321");
    assert!(fresh.status == Some(2) && fresh.stderr.contains("another run is in the way"));
    sandbox.ok("ole --servers 3 --field 2^61-1 --seed 1 -o other");
    assert!(
        sandbox
            .refusal("play other --party sender --state a-state --mail m")
            .contains("another protocol")
    );
    sandbox.write(
        "ole/server.lnc",
        sandbox.read("ole/server.lnc").replace("sub", "add"),
    );
    assert!(
        sandbox
            .refusal(&format!("{play} server --resend"))
            .contains("netlists have changed")
    );
    assert_eq!(mail(), before);

    let held = fs::File::open(sandbox.path("a-state/receiver/lock")).unwrap();
    held.lock().unwrap();
    assert!(
        sandbox
            .refusal(&format!("{play} receiver"))
            .contains("another process")
    );
}

#[test]
fn a_run_keeps_its_name_and_a_misplaced_message_gives_way() {
    let sandbox = with_ole();
    let play = nearly_played(&sandbox, "a", "");
    let server = "play ole --party server.0 --state new";
    sandbox.ok(&format!("{server} --mail empty --run next"));
    let later = sandbox.json(&format!("{server} --mail a-mail"));
    assert_eq!(
        (&later["sent"], later["ignored"].as_array().unwrap().len()),
        (&json!([]), 2)
    );
    assert!(
        sandbox
            .refusal(&format!("{server} --mail ./new"))
            .contains("among the mail")
    );

    let [first, second] =
        [0, 1].map(|server| format!("a-mail/server.{server}/share-yz.sender.msg"));
    let good = sandbox.read(&second);
    sandbox.write(&second, sandbox.read(&first));
    sandbox.ok(&format!("{play} sender --resend"));
    assert_eq!(sandbox.read(&second), good);
}

#[test]
fn a_partys_files_hold_its_view_alone_and_are_private() {
    let sandbox = with_ole();
    let play = nearly_played(&sandbox, "a", "");
    sandbox.ok(&format!("{play} receiver"));
    let value = |file: &str, port: &str| {
        Message::read(sandbox.read(file).as_bytes()).unwrap().values[port].clone()
    };
    let secrets = [
        ("\"1234567\"".to_string(), vec!["a-state/receiver"]),
        ("\"7654321\"".to_string(), vec!["a-state/sender"]),
        (
            value("a-mail/server.1/share-yz.sender.msg", "d"),
            vec!["a-mail/server.1", "a-state/server.1"],
        ),
        (
            value("a-mail/receiver/serve.server.2.msg", "w"),
            vec!["a-mail/receiver", "a-state/receiver"],
        ),
    ];
    let files = ["a-mail", "a-state"]
        .map(|folder| files_under(&sandbox.path(folder)))
        .concat();
    for (secret, holders) in secrets {
        let holding = files
            .iter()
            .filter(|file| fs::read_to_string(file).unwrap().contains(&secret));
        let folders: Vec<&Path> = holding.map(|file| file.parent().unwrap()).collect();
        assert_eq!(
            folders,
            holders
                .iter()
                .map(|holder| sandbox.path(holder))
                .collect::<Vec<_>>()
        );
    }
    for path in files.iter().flat_map(|file| [file, file.parent().unwrap()]) {
        assert_eq!(
            path.metadata().unwrap().permissions().mode() & 0o077,
            0,
            "{path:?}"
        );
    }
}

#[test]
fn a_party_that_is_killed_goes_on_with_the_same_messages() {
    let sandbox = Sandbox::new();
    sandbox.ok("ole --servers 300 --field 2^61-1 -o ole");
    let play = "play ole --state state --mail mail --party";
    let mut seen = std::collections::BTreeMap::new();
    for party in [
        "receiver --input x=1234567",
        "sender --input y=1000 z=7654321",
        "server",
    ] {
        // Each attempt is killed once it has written a few more messages.
        for _ in 0..4 {
            let mut process = sandbox
                .command(&format!("{play} {party}"))
                .stdout(std::process::Stdio::null())
                .spawn()
                .unwrap();
            while files_under(&sandbox.path("mail")).len() < seen.len() + 20
                && process.try_wait().unwrap().is_none()
            {
                std::thread::sleep(Duration::from_micros(200));
            }
            process.kill().unwrap();
            process.wait().unwrap();
            for file in files_under(&sandbox.path("mail")) {
                let text = fs::read(&file).unwrap();
                assert_eq!(*seen.entry(file).or_insert(text.clone()), text);
            }
        }
        sandbox.ok(&format!("{play} {party} --resend"));
    }
    assert!(
        seen.iter()
            .all(|(file, text)| fs::read(file).unwrap() == *text)
    );
    assert_eq!(
        sandbox.json(&format!("{play} receiver"))["outputs"]["out"],
        json!([PRODUCT])
    );
}

#[test]
fn a_run_of_version_1_goes_on() {
    let sandbox = Sandbox::new();
    let samples = repository().join("formats/tests/samples/v1");
    sandbox.shell(&format!(
        "cp -R '{0}/run/state' '{0}/run/mail' '{0}/ole' .",
        samples.display()
    ));
    let report = sandbox.json("play ole --party receiver --state state --mail mail --resend");
    assert_eq!(report["outputs"]["out"], json!(["50"]));
    let sent = "mail/server.0/share-x.receiver.msg";
    assert_eq!(
        sandbox.read(sent),
        fs::read_to_string(samples.join("run").join(sent)).unwrap()
    );
}
