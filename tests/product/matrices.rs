//! The matrix of a linear circuit, and the files of Matrix Market and NumPy.

use lincirc_formats::{Matrix, MatrixFormat};

use crate::support::*;

#[test]
fn a_matrix_goes_through_each_file_and_back_to_the_same_function() {
    let sandbox = Sandbox::new();
    for size in ["2", "251", "65537", "goldilocks", "2^8", "bn254"] {
        sandbox.ok(&format!(
            "code --length 11 --dimension 4 --field {size} --key seeded --security 2 -o f.lnc"
        ));
        for file in ["m.csv", "m.mtx", "m.npy"] {
            let convert = format!("convert f.lnc -o {file}");
            if (size, file) == ("bn254", "m.npy") {
                assert!(sandbox.refusal(&convert).contains(".csv"));
                continue;
            }
            assert_eq!(sandbox.json(&convert)["rows"], 11);
            sandbox.ok(&format!("matrix {file} --field {size} --effort 0 -o g.lnc"));
            assert_same_function(&sandbox.load("f.lnc"), &sandbox.load("g.lnc"));
        }
    }
}

#[test]
fn only_a_linear_circuit_has_a_matrix() {
    let sandbox = Sandbox::new();
    let two_outputs =
        parse("field 7; input x 2; w0 = sub x[0] x[1]; output a 1 w0; output b 2 x[1] x[0]");
    sandbox.write("f.lnc", two_outputs.to_string());
    assert_eq!(
        sandbox.ok("convert f.lnc -o - --format csv"),
        "1,6\n0,1\n1,0\n"
    );
    for (statements, cause) in [
        (
            "input x 1; input key 1; w0 = mul x[0] key[0]",
            "2 input ports",
        ),
        ("input x 2; w0 = mul x[0] x[1]", "multiplies"),
        ("input x 1; w0 = const 3", "affine"),
    ] {
        sandbox.write(
            "g.lnc",
            parse(&format!("field 7; {statements}; output y 1 w0")).to_string(),
        );
        assert!(
            sandbox.refusal("convert g.lnc -o m.csv").contains(cause),
            "{statements}"
        );
    }
    assert!(
        sandbox
            .refusal("luof --inputs 2 --outputs 2 -o m.csv")
            .contains("lincirc convert")
    );
}

#[test]
fn the_other_layouts_of_matrix_market_are_read_and_no_cut_file_is() {
    let f = field("7");
    let read = |bytes: &[u8]| Matrix::read(bytes, &f);
    let expected = read(b"[[1, 6], [6, 0]]").unwrap();
    for text in [
        "array integer general\n%\n2 2\n1\n-1\n6\n0\n",
        "array real symmetric\r\n2 2\r\n1.0e+00\r\n6\r\n0\r\n",
        "coordinate integer symmetric\n2 2 2\n1 1 1\n2 1 6\n",
    ] {
        assert_eq!(
            read(format!("%%MatrixMarket matrix {text}").as_bytes()).unwrap(),
            expected,
            "{text}"
        );
    }
    for text in [
        "2 2 1\n3 1 1\n",
        "2 2 1\n1 1 1\n2 2 1\n",
        "2 2 1\n1 1\n",
        "99999999 99999999 0\n",
        "0 0 0\n",
    ] {
        assert!(
            read(format!("%%MatrixMarket matrix coordinate integer general\n{text}").as_bytes())
                .is_err(),
            "{text}"
        );
    }
    for format in [MatrixFormat::MatrixMarket, MatrixFormat::Npy] {
        let mut bytes = Vec::new();
        expected.write(&mut bytes, format).unwrap();
        assert!(
            (0..bytes.len() - 1).all(|length| read(&bytes[..length]).is_err()),
            "{format:?}"
        );
    }
}

#[test]
fn a_matrix_that_names_its_field_is_read_in_no_other() {
    let sandbox = Sandbox::new();
    sandbox.ok(
        "luof --inputs 3 --outputs 3 --field 2^8 --modulus 0x11d --key seeded --edition 3 -o f.lnc",
    );
    sandbox.ok("convert f.lnc -o f.mtx");
    for flags in ["", "--field 2^8", "--field 257"] {
        assert!(
            sandbox
                .refusal(&format!("matrix f.mtx {flags}"))
                .contains("x^8+x^4+x^3+x^2+1"),
            "{flags}"
        );
    }
    sandbox.ok("matrix f.mtx --field 2^8:x^8+x^4+x^3+x^2+1 -o again.lnc");
    assert_same_function(&sandbox.load("f.lnc"), &sandbox.load("again.lnc"));
}
