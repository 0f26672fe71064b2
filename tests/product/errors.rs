//! Bad input gets status 2, a message with the place, the cause and the remedy, and no new file.

use crate::support::*;

fn transcript(sandbox: &Sandbox, commands: &[&str]) -> String {
    commands
        .iter()
        .map(|command| format!("$ lincirc {command}\n{}\n", sandbox.refusal(command)))
        .collect()
}

#[test]
fn bad_parameters() {
    let commands = [
        "luof --inputs 0 --outputs 4",
        "luof --inputs 2^40 --outputs 4",
        "luof --inputs 1e5 --outputs 1e5 --method dense",
        "luof --inputs 4 --outputs 4 --field 65535",
        "luof --inputs 4 --outputs 4 --field 2^8 --modulus 0x101",
        "luof --inputs 4 --outputs 4 --security 999",
        "luof --inputs 4 --outputs 4 -t 2 --method toeplitz",
        "luof --inputs 400 --outputs 400 -t 2 --field goldilocks --method blocks",
        "luof --inputs 4 --outputs 4 --field 7 -o f.bristol",
        "luof --inputs 4 --outputs 4 -o f.txt",
        "hash --inputs 4 --outputs 4 -t 65",
        "hash --inputs 4 --outputs 4 -t 6 --method sparse",
        "code --length 8 --dimension 8",
        "code --length 8 --dimension 4 -o f.lnc --dual ./f.lnc",
        "base-code --dimension 8 --distance 1",
        "ole --servers 10 --field 2 -o ole",
        "ole --servers 1001 --threshold 0.45 --field 2",
        "emvp --rows 2 --columns 1024",
        "emvp --rows 2 --columns 1024 --field goldilocks --redundancy 1044 --block 47",
    ];
    snapshot!("errors-parameters", transcript(&Sandbox::new(), &commands));
}

#[test]
fn bad_files() {
    let sandbox = Sandbox::new();
    let lnc =
        |body: &str| format!("lincirc netlist 1\nfield 7\ninput x 2\n{body}\noutput y 1 w0\nend\n");
    let files = [
        ("gate.lnc", lnc("w0 = nand x[0] x[1]")),
        ("order.lnc", lnc("w0 = add x[0] w1")),
        ("index.lnc", lnc("w0 = neg x[2]")),
        ("constant.lnc", lnc("w0 = scale 7 x[0]")),
        ("cut.lnc", lnc("w0 = neg x[0]").replace("end\n", "")),
        ("newer.lnc", "lincirc netlist 2\n".into()),
        (
            "short.txt",
            "400000000 400000002\n1 2\n1 1\n\n2 1 0 1 2 XOR\n".into(),
        ),
        ("huge.txt", "99999999999 99999999999\n1 2\n1 1\n".into()),
        ("undriven.txt", "1 4\n1 2\n1 1\n\n2 1 0 2 3 XOR\n".into()),
        ("ragged.txt", "1,0,1\n1,1\n".into()),
        ("either.txt", "2,2\n1,0\n0,1\n".into()),
    ];
    files
        .iter()
        .for_each(|(name, text)| sandbox.write(name, text));
    sandbox.ok("hash --inputs 3 --outputs 3 -t 4 -o hash.bristol");
    sandbox.ok("hash --inputs 3 --outputs 3 -t 2 -o affine.lnc");
    sandbox.write(
        "edited.bristol",
        sandbox.read("hash.bristol").replacen("XOR", "AND", 1),
    );
    sandbox.write("edited.bristol.json", sandbox.read("hash.bristol.json"));
    for folder in ["damaged", "incomplete"] {
        sandbox.ok(&format!("ole --servers 5 --field 2^61-1 -o {folder}"));
    }
    sandbox.write(
        "damaged/manifest.json",
        sandbox
            .read("damaged/manifest.json")
            .replace("\"threshold\": 1", "\"threshold\": 4")
            .replace("\"threshold\": 2", "\"threshold\": 4"),
    );
    std::fs::remove_file(sandbox.path("incomplete/server.lnc")).unwrap();
    let mut commands: Vec<String> = files[..9]
        .iter()
        .map(|(name, _)| format!("stats {name}"))
        .collect();
    commands.extend(
        [
            "matrix ragged.txt",
            "matrix either.txt --field 7",
            "stats edited.bristol",
            "transpose hash.bristol -o t.lnc",
            "transpose affine.lnc",
            "equiv hash.bristol affine.lnc",
            "run damaged",
            "run incomplete",
        ]
        .map(String::from),
    );
    snapshot!(
        "errors-files",
        transcript(
            &sandbox,
            &commands.iter().map(String::as_str).collect::<Vec<_>>()
        )
    );
}

#[test]
fn bad_values_are_named_but_never_quoted() {
    let sandbox = Sandbox::new();
    sandbox.ok("luof --inputs 8 --outputs 8 -o bits.lnc");
    sandbox.ok("luof --inputs 2 --outputs 2 --field 101 -o prime.lnc");
    sandbox.ok("keygen prime.lnc -o prime.key");
    sandbox.write("rounded.csv", "x,key\n1,2\n3,1.2E+19\n");
    sandbox.write("headless.csv", "1,2\n");
    sandbox.write("unquoted.csv", "x,key\n1,2,3\n");
    sandbox.write("bare.txt", "0x7357a\n");
    let commands = [
        "eval bits.lnc --input x=1",
        "eval bits.lnc --input x=1 key=0x7357a",
        "eval bits.lnc --input x=0101 key=1",
        "eval bits.lnc --input x=1 key=7357a",
        "eval bits.lnc --input x=1 kye=0x7357",
        "eval bits.lnc --input x=1 0x7357",
        "eval bits.lnc --input x=1 key=@prime.key",
        "eval prime.lnc --input x=1,2 key=1,7357,3",
        "eval prime.lnc --input x=1,2,3 key=@prime.key",
        "eval prime.lnc --input x=1,-2 key=@prime.key",
        "eval bits.lnc --batch rounded.csv",
        "eval bits.lnc --batch headless.csv",
        "eval bits.lnc --batch unquoted.csv",
        "keygen prime.lnc -o prime.key",
        "stats prime.key",
        "stats bare.txt",
        "stats bits.lnc key=0x7357",
        "eval key=0x7357 bits.lnc",
        "eval bits.lnc --input x=1 key=prime.key",
    ];
    assert!(
        commands
            .iter()
            .all(|command| !sandbox.refusal(command).contains("7357"))
    );
    snapshot!("errors-values", transcript(&sandbox, &commands));
}

#[test]
fn messages_use_the_words_of_the_request() {
    let sandbox = Sandbox::new();
    sandbox.ok("hash --inputs 4 --outputs 4 -t 2 -o h.lnc");
    for file in ["h.lnc", "h.blif", "h.plan"] {
        sandbox.ok(&format!("build h.lnc -o {file}"));
        assert!(
            sandbox
                .refusal(&format!("eval h.lnc -i x=1 key=@{file}"))
                .contains("holds no value")
        );
    }
    let refusal = sandbox.refusal("share --parties 5 --quorum 6");
    assert!(refusal.contains("quorum 6") && !refusal.contains("threshold"));
    assert!(
        !sandbox
            .ok("share --parties 5 --quorum 3")
            .contains("random code")
    );
    assert!(
        sandbox
            .ok("code --length 8 --dimension 4 --field bn254")
            .contains("lists of at most 1\n")
    );
    assert_eq!(sandbox.json("mpc h.lnc --servers 3")["threshold"], 1);
}
