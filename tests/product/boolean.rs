//! Fewer ANDs, proofs of equivalence, and the counts of Boolean gates.

use lincirc_compiler::{Builder, Effort, Objective, Signal, checks::*, passes};
use lincirc_formats::{Field, Netlist, Port};
use lincirc_runtime::Stats;
use serde_json::json;

use crate::support::*;

#[test]
fn small_cuts_take_one_and_at_most() {
    let sandbox = Sandbox::with_cases();
    for (file, ands) in [
        ("mux-two-ands.txt", 1),
        ("full-adder-two-ands.txt", 1),
        ("xor-from-ands.txt", 0),
    ] {
        assert_eq!(
            sandbox.json(&format!("optimize {file} -o small.lnc"))["mults"],
            ands,
            "{file}"
        );
        assert_same_function(&sandbox.load(file), &sandbox.load("small.lnc"));
    }
}

#[test]
fn products_are_balanced_and_common_factors_taken_out() {
    let sandbox = Sandbox::with_cases();
    for (file, ands, depth) in [("and-chain.blif", 15, 4), ("common-factor.blif", 8, 4)] {
        let report = sandbox.json(&format!("optimize {file} -o small.lnc"));
        assert_eq!(
            [&report["mults"], &report["mult_depth"]],
            [ands, depth],
            "{file}"
        );
        assert_same_function(&sandbox.load(file), &sandbox.load("small.lnc"));
    }
}

#[test]
fn only_a_small_shared_product_is_copied_for_depth() {
    let shared_by_ten = |factors: usize| {
        let ports = vec![Port::new("x", factors), Port::new("z", 10)];
        let mut b = Builder::new(&field("7"), ports);
        let (x, z) = (b.input(0), b.input(1));
        let shared = x[1..].iter().fold(x[0], |product, &x| b.mul(product, x));
        let y = z.iter().map(|&z| b.mul(shared, z)).collect();
        let graph = b.finish([("y", y)]);
        let shallow = passes::lower_mult_depth(&graph, Effort(1))
            .to_netlist()
            .unwrap();
        assert_same_function(&graph.to_netlist().unwrap(), &shallow);
        Stats::of(&shallow)
    };
    assert_eq!(shared_by_ten(5).mult_depth, 3);
    assert_eq!(shared_by_ten(200).mults, 199 + 10);
}

#[test]
fn an_adder_trades_ands_for_depth() {
    let sandbox = Sandbox::new();
    sandbox.write("adder.lnc", adder(false).to_string());
    let report = sandbox.json("optimize adder.lnc --minimize mult-depth -o shallow.lnc");
    assert_eq!([&report["mults"], &report["mult_depth"]], [90, 6]);
    let proof = sandbox.json("equiv adder.lnc shallow.lnc");
    assert_eq!([&proof["equivalent"], &proof["exhaustive"]], [true, true]);
    assert_eq!(
        sandbox
            .shell("lincirc optimize adder.lnc --minimize mult-depth --mult-cost 3")
            .status,
        Some(2)
    );
}

#[test]
fn all_prefix_products_get_logarithmic_depth_in_any_field() {
    let mut b = Builder::new(&field("251"), vec![Port::new("x", 16)]);
    let x = b.input(0);
    let mut prefixes = vec![x[0]];
    for &factor in &x[1..] {
        prefixes.push(b.mul(prefixes[prefixes.len() - 1], factor));
    }
    let chain = b.finish([("y", prefixes)]).to_netlist().unwrap();
    let shallow = passes::optimize_mult_depth(&chain, Effort(1)).unwrap();
    assert_same_function(&chain, &shallow);
    assert_eq!(Stats::of(&shallow).mult_depth, 4);
}

/// The low half of a product of two numbers, by rows of full adders.
fn multiplier(bits: usize) -> Netlist {
    let mut b = Builder::new(
        &Field::boolean(),
        vec![Port::new("a", bits), Port::new("b", bits)],
    );
    let (left, right) = (b.input(0), b.input(1));
    let mut total = vec![Signal::ZERO; bits];
    for (shift, &factor) in right.iter().enumerate() {
        let mut carry = Signal::ZERO;
        for (sum, &bit) in total[shift..].iter_mut().zip(&left) {
            let term = b.mul(bit, factor);
            let products = [b.mul(*sum, term), b.mul(*sum, carry), b.mul(term, carry)];
            *sum = b.sum([*sum, term, carry]);
            carry = b.sum(products);
        }
    }
    b.finish([("product", total)]).to_netlist().unwrap()
}

#[test]
fn a_multiplier_is_proved_equal_to_its_optimized_form() {
    let large = multiplier(32);
    let small = passes::optimize(&large, Objective::Mults, Effort(1)).unwrap();
    assert!(Stats::of(&small).mults <= 32 * 31 + 1);
    for [first, second] in [[&large, &small], [&small, &large]] {
        let finding = equivalent(first, second, &CheckOptions::default()).unwrap();
        assert!(
            finding.holds && finding.coverage == Coverage::Exhaustive,
            "{finding:?}"
        );
    }
}

/// Each carry is the sum of three products. `is_wrong` flips the top bit on one input in 2^32.
fn adder(is_wrong: bool) -> Netlist {
    let mut b = Builder::new(
        &Field::boolean(),
        vec![Port::new("a", 32), Port::new("b", 32)],
    );
    let (left, right) = (b.input(0), b.input(1));
    let mut carry = Signal::ZERO;
    let mut sum = Vec::new();
    for (&x, &y) in left.iter().zip(&right) {
        sum.push(b.sum([x, y, carry]));
        let products = [b.mul(x, y), b.mul(x, carry), b.mul(y, carry)];
        carry = b.sum(products);
    }
    if is_wrong {
        let mut is_pattern = Signal::ONE;
        for (place, &bit) in left.iter().enumerate() {
            let literal = if 0x9e37_79b9_u32 >> place & 1 == 1 {
                bit
            } else {
                b.sum([bit, Signal::ONE])
            };
            is_pattern = b.mul(is_pattern, literal);
        }
        carry = b.sum([carry, is_pattern]);
    }
    sum.push(carry);
    b.finish([("sum", sum)]).to_netlist().unwrap()
}

#[test]
fn an_adder_takes_one_and_a_bit_and_the_solver_proves_it_equal() {
    let small = passes::optimize(&adder(false), Objective::Mults, Effort(1)).unwrap();
    assert_eq!(Stats::of(&small).mults, 32);
    let finding = equivalent(&adder(false), &small, &CheckOptions::default()).unwrap();
    assert!(
        finding.holds && finding.coverage == Coverage::Exhaustive,
        "{finding:?}"
    );
    assert!(finding.detail.contains("SAT solver proved"), "{finding:?}");
}

#[test]
fn the_solver_finds_a_difference_that_samples_miss() {
    let finding = equivalent(&adder(false), &adder(true), &CheckOptions::default()).unwrap();
    assert!(
        !finding.holds && finding.detail.contains("SAT solver found"),
        "{finding:?}"
    );
    assert_eq!(finding.witness[0].value.words(), [0x9e37_79b9]);
}

#[test]
fn the_solver_matches_ports_by_name() {
    let sandbox = Sandbox::new();
    sandbox.write("wrong.lnc", adder(true).to_string());
    sandbox.ok("rewire wrong.lnc --split b=c:5,d:27 --split sum=low:3,high:30 -o first.lnc");
    sandbox.ok("rewire first.lnc --order d,a,high -o second.lnc");
    sandbox.ok("optimize second.lnc -o second.lnc");
    let report = sandbox.json("equiv first.lnc second.lnc");
    assert_eq!(
        (&report["equivalent"], &report["exhaustive"]),
        (&json!(true), &json!(true)),
        "{report}"
    );
}

#[test]
fn a_report_gives_the_files_own_counts() {
    let sandbox = Sandbox::with_cases();
    for flags in ["-o c.bristol", "--swanky -o c.bristol", "-o c.bristol-old"] {
        let command = format!("optimize zero-outputs.txt --minimize gates {flags}");
        let report = sandbox.json(&command);
        let file = sandbox.read(flags.rsplit(' ').next().unwrap());
        let [xors, invs, ands] = ["XOR", "INV", "AND"].map(|gate| file.matches(gate).count());
        assert_eq!(
            report["file_counts"],
            json!({"gates": xors + invs + ands, "xors": xors, "invs": invs, "mults": ands})
        );
        assert_eq!(report["gates"], 1);
        assert!(sandbox.ok(&command).contains("in the file"));
    }
    let report = sandbox.json("stats mux-two-ands.txt");
    assert_eq!(
        [&report["xors"], &report["invs"], &report["adds"]],
        [1, 1, 2]
    );
}
