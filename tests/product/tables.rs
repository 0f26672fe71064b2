//! Matrices and tables as their usual tools save and print them.

use lincirc_formats::{Matrix, PortType, Result, Vector};

use crate::support::*;

fn read(text: &str, size: &str) -> Result<Vec<Vec<u64>>> {
    let entries = |row: &Vector| row.iter().map(|entry| entry.to_u64().unwrap()).collect();
    Ok(Matrix::read(text.as_bytes(), &field(size))?
        .rows()
        .iter()
        .map(entries)
        .collect())
}

#[test]
fn a_matrix_is_read_in_each_tools_layout() {
    let layouts = [
        ("a count first", "1\n2 3\n1 0 1\n0 1 1\n"),
        ("packed", "101\n011\n"),
        ("packed, with a size", "2 3\n101\n011\n"),
        (
            "savetxt",
            "1.000e+00 0.000e+00 1.000e+00\n0.000e+00 1.000e+00 1.000e+00\n",
        ),
        (
            "savetxt with %f",
            "1.000000,0.000000,1.000000\n0.000000,1.000000,1.000000\n",
        ),
        ("NumPy's print", "[[1. 0.\n  1.]\n [0. 1.\n  1.]]\n"),
        (
            "NumPy's repr",
            "array([[ True, False,  True],\n       [False,  True,  True]], dtype=bool)\n",
        ),
        ("galois", "GF([[1, 0, 1],\n    [0, 1, 1]], order=2)\n"),
        (
            "JSON",
            "[\n  [\n    1,\n    0,\n    1\n  ],\n  [\"0\", \"1\", \"1\"]\n]\n",
        ),
        ("Sage's print", "[1 0 1]\n[0 1 1]\n"),
        (
            "Sage's source",
            "M = matrix(GF(2), [[1, 0, 1], [0, 1, 1]])\n",
        ),
        ("MATLAB's source", "A = [1 0 1; 0 1 1];\n"),
        ("MATLAB's print", "A =\n\n   1   0   1\n   0   1   1\n"),
        ("Mathematica", "{{1, 0, 1}, {0, 1, 1}}\n"),
        ("pandas", ",0,1,2\n0,1,0,1\n1,0,1,1\n"),
        ("pandas, with no index", "0,1,2\n1,0,1\n0,1,1\n"),
        ("pandas, with tabs", "\ta\tb\tc\n0\t1\t0\t1\n1\t0\t1\t1\n"),
        ("pandas's print", "   a  b  c\n0  1  0  1\n1  0  1  1\n"),
        ("R", "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1,0,1\n\"2\",0,1,1\n"),
        (
            "Markdown",
            "| x | y | z |\n|---|---|---|\n| 1 | 0 | 1 |\n| 0 | 1 | 1 |\n",
        ),
        (
            "a heading of two lines",
            "\"first\n1,1\",y,z\n1,0,1\n0,1,1\n",
        ),
        ("a title with brackets", "Code [3,2]\n1 0 1\n0 1 1\n"),
    ];
    for (name, text) in layouts {
        assert_eq!(
            read(text, "2").unwrap_or_else(|error| panic!("{name}: {error}")),
            [[1, 0, 1], [0, 1, 1]],
            "{name}"
        );
    }
    assert_eq!(read("1 1\n0 1\n", "2").unwrap(), [[1, 1], [0, 1]]);
    assert!(read("1e2,1,1\n", "65537").is_err(), "it may be hexadecimal");
    assert_eq!(
        read("0,1,2\n2.5e1,1e+02,1e0\n", "101").unwrap(),
        [[0, 1, 2], [25, 100, 1]]
    );
    let sandbox = Sandbox::with_cases();
    for (name, shape) in [
        ("count-line", (3, 4)),
        ("packed-rows", (3, 4)),
        ("numpy", (2, 2)),
    ] {
        let rows = read(&sandbox.read(&format!("matrix-{name}.txt")), "2").unwrap();
        assert_eq!((rows.len(), rows[0].len()), shape);
    }
}

#[test]
fn a_last_row_of_constants_is_added_to_the_outputs() {
    let sandbox = Sandbox::new();
    sandbox.write("affine.txt", "1\n2 3\n1 0 1\n0 1 1\n0 1\n");
    sandbox.ok("matrix affine.txt -o f.lnc");
    assert_eq!(
        [0, 1].map(|x| sandbox.ok(&format!("eval f.lnc -i x={x}"))),
        ["y  0x2\n", "y  0x3\n"]
    );
}

#[test]
fn what_is_doubtful_in_a_matrix_is_refused() {
    let cases = [
        ("a,b,c\n1,0,\n0,1,\n", "column `c`"),
        ("a,b,c\n1,0\n0,1\n", "column `c`"),
        ("a,b,c\n,0,1\n0,1,1\n1,1,0\n", "column `a`"),
        ("2\n1 1\n1\n1 1\n0\n", "several matrices"),
        ("[[1 0 ... 1]\n [0 1 ... 1]]\n", "column 3"),
        ("[[1, , 1]]\n", "missing"),
        (",x\n5,1\n3,0\n", "labels"),
        ("1.23457E+11,1,1\n", "rounded"),
        ("9.007199254740993000e+15,1,1\n", "rounded"),
        ("1.5e+00,1,1\n", "no integer"),
        ("1.000,1,1\n", "thousands"),
        ("1,2\n3\n4,5\n", "has 1 entries, and the first has 2"),
        ("1,2\n3,4,5\n", "has 3 entries, and the first has 2"),
        ("3,3\n1,0,1\n0,1,1\n", "cut short"),
        ("3 3\n1 0 1\n0 1 1\n", "cut short"),
        ("1 0 1\n0 1", "cut short"),
        ("[[1, 0],\n [0, 1]\n", "cut short"),
    ];
    for (text, expected) in cases {
        let message = read(text, "goldilocks").unwrap_err().to_string();
        assert!(message.contains(expected), "{text}: {message}");
    }
}

#[test]
fn a_tables_shape_is_checked_against_its_port() {
    let sandbox = Sandbox::with_cases();
    sandbox.ok("emvp --rows 2 --columns 8 --field goldilocks --security 20 -o e");
    let run = |matrix: &str| format!("run e --input matrix={matrix} vector=1,1,1,1,1,1,1,1");
    sandbox.write(
        "column.txt",
        "1\n2\n3\n4\n5\n6\n7\n8\n0\n1\n0\n1\n0\n1\n0\n1\n",
    );
    sandbox.write(
        "pandas.csv",
        sandbox.read("table-header.csv").replace('c', ""),
    );
    let inline = [
        "1,2,3,4,5,6,7,8;0,1,0,1,0,1,0,1",
        "1,2,3,4,5,6,7,8,0,1,0,1,0,1,0,1",
    ];
    for matrix in ["@table-header.csv", "@column.txt", "@pandas.csv"]
        .into_iter()
        .chain(inline)
    {
        assert_eq!(sandbox.ok(&run(matrix)), "out  36,4\n", "{matrix}");
    }
    for (matrix, shape) in [
        ("@table-8x2.csv", "8×2"),
        ("[[1,2,3,4],[5,6,7,8],[0,1,0,1],[0,1,0,1]]", "4×4"),
    ] {
        let message = sandbox.refusal(&run(matrix));
        assert!(
            message.contains(shape) && message.contains("2×8"),
            "{message}"
        );
    }
}

#[test]
fn a_vector_may_be_a_table_with_one_row_or_column() {
    let port = PortType::new(&field("7"), 3);
    for text in [
        "x\n4\n5\n6\n",
        ",x\n0,4\n1,5\n2,6\n",
        "x0,x1,x2\n4,5,6\n",
        "array([4, 5, 6])",
        "[4. 5. 6.]",
    ] {
        assert_eq!(
            port.show(&port.read(text.as_bytes()).unwrap()),
            "4,5,6",
            "{text}"
        );
    }
}

#[test]
fn a_batchs_cells_may_hold_line_ends_and_quotes() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "f.lnc",
        parse("field 101; input x 2; output y 1 x[1]").to_string(),
    );
    let tables = [
        "x,\"a\nnote\"\n\"1,2\",\"sizes\n6,7\"\n\"3,\r\n4\",\"a \"\"b\"\"\n# c\"\n",
        "x,note\n1 2,a 5\" disk\n3 4,a 3\" one\n",
        "note, x\n# it is 5\"\na, \"1,2\"\nb, \"3,4\" \n",
        "x\n\"1\n2\"\n3,4\n",
    ];
    for table in tables {
        sandbox.write("rows.csv", table);
        assert_eq!(
            sandbox.ok("eval f.lnc --batch rows.csv"),
            "y\n2\n4\n",
            "{table}"
        );
    }
}

#[test]
fn a_batch_may_have_very_many_columns() {
    let sandbox = Sandbox::new();
    let ports = 0..60_000;
    let inputs: String = ports
        .clone()
        .map(|port| format!("input p{port} 1;"))
        .collect();
    sandbox.write(
        "f.lnc",
        parse(&format!("field 7; {inputs} output y 1 p59998[0]")).to_string(),
    );
    let row =
        |cell: fn(usize) -> String| ports.clone().rev().map(cell).collect::<Vec<_>>().join(",");
    sandbox.write(
        "rows.csv",
        row(|port| format!("P{port}")) + "\n" + &row(|port| (port % 7).to_string()),
    );
    assert_eq!(
        sandbox.ok("eval f.lnc --batch rows.csv"),
        format!("y\n{}\n", 59_998 % 7)
    );
}

#[test]
fn a_bit_order_applies_to_numbers_and_not_to_key_files() {
    let sandbox = Sandbox::new();
    sandbox.ok("luof --inputs 8 --outputs 8 --method toeplitz -o f.lnc");
    sandbox.ok("keygen f.lnc -o key");
    let eval = "eval f.lnc --input x=0x5a key=@key";
    assert_eq!(
        sandbox.ok(&format!("{eval} --bit-order bytes")),
        sandbox.ok(eval)
    );
    assert!(
        sandbox
            .refusal("eval f.lnc --input x=1 key=1 --bit-order bytes")
            .contains("whole bytes")
    );
}

#[test]
fn a_matrix_that_may_be_meant_otherwise_gets_a_warning() {
    let sandbox = Sandbox::with_cases();
    let cases = [
        ("0,1,2\n3,4,5\n6,0,1\n", "heading"),
        ("1,2,3,\n3,4,5,\n", "last column"),
        ("# the heading is gone\n3,4,5\n0,1,2\n", ""),
        ("2 3\n0 1 2\n3 4 5\n", ""),
        ("[[0, 1, 2], [3, 4, 5]]", ""),
        ("| 1 | 2 | 3 |\n| 3 | 4 | 5 |\n", ""),
    ];
    for (text, warning) in cases {
        sandbox.write("m.csv", text);
        let outcome = sandbox.run("matrix m.csv --field 7");
        assert_eq!(outcome.status, Some(0), "{text}");
        assert!(
            outcome.stderr.contains(warning) && outcome.stderr.is_empty() == warning.is_empty(),
            "{text}"
        );
    }
    assert!(
        sandbox
            .refusal("matrix matrix-with-notes.txt")
            .contains("second heading, `After elimination:`")
    );
}

#[test]
fn entries_over_an_odd_prime_may_be_negative() {
    assert_eq!(
        read("-1,2,0\n-6,-0,−3\n", "7").unwrap(),
        [[6, 2, 0], [1, 0, 4]]
    );
    for size in ["2", "2^8", "5"] {
        assert!(read("1,-1,0\n1,-5,0\n", size).is_err());
    }
    let sandbox = Sandbox::with_cases();
    sandbox.write("rows.csv", "x\n\"-3,5\"\n");
    assert_eq!(
        sandbox.ok("eval two-outputs.lnc --batch rows.csv"),
        "y\n\"2,65522\"\n"
    );
}
