//! Files as people save them give the clean result.

use crate::support::*;

/// The ways in which an editor may save `text`. `comment` says whether the format has comments.
fn as_saved(text: &str, comment: bool) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{}", text.replace('\n', "\r\n"))
            .encode_utf16()
            .flat_map(bytes)
            .collect()
    };
    let mut variants = vec![
        ("byte-order mark", format!("\u{feff}{text}").into_bytes()),
        ("UTF-16 LE", utf16("\u{feff}", u16::to_le_bytes)),
        ("UTF-16 BE", utf16("\u{feff}", u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16("", u16::to_le_bytes)),
        ("CRLF", text.replace('\n', "\r\n").into_bytes()),
        ("CR", text.replace('\n', "\r").into_bytes()),
        ("no final newline", text.trim_end().into()),
        (
            "empty rows",
            format!("\n \n{}", text.replace('\n', "\n\n")).into_bytes(),
        ),
        (
            "outer spaces",
            format!("  {}", text.replace('\n', " \t\n  ")).into_bytes(),
        ),
    ];
    if comment {
        variants.extend([
            ("code page", [b"# caf\xe9 \x80\n", text.as_bytes()].concat()),
            ("upper case", text.to_uppercase().into_bytes()),
            ("lower case", text.to_lowercase().into_bytes()),
            ("tabs", text.replace(' ', "\t").into_bytes()),
            ("runs of spaces", text.replace(' ', " \u{a0} ").into_bytes()),
        ]);
    }
    variants
}

fn assert_all_give_the_clean_result(sandbox: &Sandbox, file: &str, comment: bool, command: &str) {
    let clean = sandbox.read(file);
    let expected = sandbox.ok(command);
    for (name, bytes) in as_saved(&clean, comment) {
        sandbox.write(file, bytes);
        let outcome = sandbox.run(command);
        assert_eq!(
            outcome.stdout.to_lowercase(),
            expected.to_lowercase(),
            "{file} with {name}: {}",
            outcome.stderr
        );
    }
    sandbox.write(file, clean);
}

#[test]
fn every_text_input_survives_an_editor() {
    let sandbox = Sandbox::new();
    sandbox.ok("hash --inputs 6 --outputs 5 -t 4 --field 9 -o f.lnc");
    sandbox.ok("code --length 60 --dimension 20 -o f.bristol");
    sandbox.ok("keygen f.lnc -o nine.key");
    sandbox.ok("keygen f.bristol -o two.key");
    sandbox.ok("ole --servers 5 --field 2^61-1 -o ole");
    sandbox.write("x.txt", "1, 2, 0x3\n4 5 0b110\n");
    sandbox.write("rows.csv", "x\n0xabcde\n77\n");
    sandbox.write("matrix.txt", "2 3\n1 0 0xa\n7 7 1\n");
    let nine = "eval f.lnc --input x=@x.txt key=@nine.key";
    let two = "eval f.bristol --batch rows.csv --input key=@two.key";
    for (file, command) in [
        ("f.lnc", nine),
        ("x.txt", nine),
        ("nine.key", nine),
        ("f.bristol", two),
        ("two.key", two),
        ("rows.csv", two),
    ] {
        assert_all_give_the_clean_result(&sandbox, file, true, command);
    }
    assert_all_give_the_clean_result(
        &sandbox,
        "matrix.txt",
        true,
        "matrix matrix.txt --field 11 -o -",
    );
    assert_all_give_the_clean_result(&sandbox, "f.bristol.json", false, two);
    assert_all_give_the_clean_result(
        &sandbox,
        "ole/manifest.json",
        false,
        "run ole --input x=6 y=7 z=8",
    );
}

#[test]
fn tables_survive_a_spreadsheet() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "f.lnc",
        parse("field 101; input a 1; input b 2; w0 = mul a[0] b[1]; output y 2 w0 b[0]")
            .to_string(),
    );
    let tables = [
        "a,b\n2,\"3,4\"\n5,\"6,7\"\n",
        "b;a\n3,4;2\n6,7;5\n",
        "\"A\"\t\"B\"\n\"2\"\t3 4\n5.0\t[6, 7]\n",
        "Inputs for a and b,,\n,,\na,b,\n2,3 4,\n,,\n5,6 7,\n",
        "sep=;\n;a;b\n0;=\"2\";3,4\n1;5;6,7\n",
        "id,url,a,b\n#1,http://x,2,3 4\n# skipped, really\n2,,5,6 7 # two\n",
        "note\ta\tb\n\t2\t3,4\ncafé\t5\t6,7\n",
    ];
    for table in tables {
        sandbox.write("rows.csv", table);
        assert_eq!(
            sandbox.ok("eval f.lnc --batch rows.csv"),
            "y\n\"8,3\"\n\"35,6\"\n",
            "{table}"
        );
    }
    sandbox.write("m.txt", "2 3\n1 0 1\n0 1 1\n");
    let expected = sandbox.ok("matrix m.txt -o -");
    for table in [
        "1,0,1\n0,1,1\n",
        "Matrix 7;;\nc0;c1;c2\n1;0;1\n;;\n\"0\";\"1\";\"1\"\n",
        "2,3,\n1,0,1\n0,1,1\n",
        "1\t0\t1\n0\t1\t1\n",
    ] {
        sandbox.write("m.txt", table);
        assert_eq!(sandbox.ok("matrix m.txt -o -"), expected, "{table}");
    }
}

#[test]
fn no_row_is_silently_lost_or_invented() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "f.lnc",
        parse("field 101; input x 1; output y 1 x[0]").to_string(),
    );
    for table in [
        "x,note\n5,\"sizes\n6,7\n",
        "x\n1\n\"\"\n2\n",
        "x\n1\n#N/A\n",
        "x\n1\n#####\n",
    ] {
        sandbox.write("rows.csv", table);
        assert!(
            sandbox
                .refusal("eval f.lnc --batch rows.csv")
                .contains("rows.csv:"),
            "{table}"
        );
    }
    for table in [
        "ff,ab,cd\n10,20,30\n",
        "NaN,0,1\n1,1,0\n",
        "#DIV/0!,0,1\n1,1,0\n",
        "about 1,0,1\n1,1,0\n",
    ] {
        sandbox.write("m.csv", table);
        assert!(
            sandbox
                .refusal("matrix m.csv --field 256")
                .contains("m.csv:1"),
            "{table}"
        );
    }
}

#[test]
fn a_key_file_is_known_wherever_it_turns_up() {
    let sandbox = Sandbox::new();
    sandbox.ok("hash --inputs 8 --outputs 8 -t 2 --method toeplitz -o f.lnc");
    sandbox.ok("luof --inputs 8 --outputs 16 --method toeplitz -o other.lnc");
    sandbox.ok("keygen other.lnc -o other.key");
    sandbox.ok("mpc f.lnc --servers 21 --field 2^16 -o mpc");
    assert!(
        sandbox
            .refusal("run mpc --input x=5 key=@other.key")
            .contains("another family")
    );
    assert!(
        sandbox
            .refusal("convert f.lnc --format lnc -o other.key")
            .contains("key would be lost")
    );
    sandbox.write(
        "bare.txt",
        sandbox.ok("convert other.lnc --format bristol -o -"),
    );
    assert_eq!(
        sandbox.json("bind bare.txt --input in1=@other.key")["holds_secret"],
        true
    );
}

#[test]
fn a_code_and_all_its_forms_take_the_same_key() {
    let sandbox = Sandbox::new();
    let code = "code --length 80 --dimension 40 --method sparse --security 10";
    sandbox.ok(&format!("{code} -o code.bristol --dual dual.lncb"));
    sandbox.ok("keygen code.bristol -o key");
    for command in [
        "transpose code.bristol -o a.lnc",
        "optimize dual.lncb -o b.lnc",
        "convert b.lnc -o c.bristol-old",
        "transpose dual.lncb -o d.arith",
    ] {
        sandbox.ok(command);
    }
    for file in [
        "code.bristol",
        "dual.lncb",
        "a.lnc",
        "b.lnc",
        "c.bristol-old",
        "d.arith",
    ] {
        sandbox.ok(&format!("eval {file} --input x=5 key=@key"));
    }
    sandbox.ok(&format!("{code} --key @key -o fixed.lnc"));
    sandbox.ok("bind code.bristol --input key=@key -o bound.lnc");
    sandbox.ok("equiv fixed.lnc bound.lnc");
    assert!(
        ["fixed.lnc", "bound.lnc"]
            .iter()
            .all(|file| sandbox.json(&format!("stats {file}"))["holds_secret"] == true)
    );
    assert!(
        sandbox
            .refusal(&format!("{code} --seed 1 --key @key"))
            .contains("another family")
    );
}
