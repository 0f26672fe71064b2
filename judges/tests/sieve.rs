//! zki_sieve validates and evaluates our SIEVE statements. It reads no text, so each line is turned into its structure here.

use lincirc_compiler::{BuildOptions, Request};
use lincirc_formats::{Element, Format, Netlist, SieveInputs, WriteOptions};
use lincirc_runtime::{Entropy, Randomness, evaluate};
use zki_sieve::{
    Gate, Message, PrivateInputs, PublicInputs, Relation,
    consumers::{
        evaluator::{Evaluator, PlaintextBackend},
        validator::Validator,
    },
    structs::{directives::Directive, types::Type},
};

/// A decimal number in little-endian bytes.
fn value(digits: &str) -> Vec<u8> {
    let element: Element = digits.parse().unwrap();
    let byte = |index: usize| {
        (0..8)
            .map(|bit| u8::from(element.bit(8 * index + bit)) << bit)
            .sum()
    };
    (0..32).map(byte).collect()
}

fn gate(words: &[&str]) -> Gate {
    let wire = |word: &str| word.strip_prefix('$').unwrap().parse().unwrap();
    match *words {
        [out, "@private", "0"] => Gate::Private(0, wire(out)),
        [out, "@public", "0"] => Gate::Public(0, wire(out)),
        [out, "@add", "0", a, b] => Gate::Add(0, wire(out), wire(a), wire(b)),
        [out, "@mul", "0", a, b] => Gate::Mul(0, wire(out), wire(a), wire(b)),
        [out, "@mulc", "0", a, c] => Gate::MulConstant(0, wire(out), wire(a), value(c)),
        ["@assert_zero", "0", a] => Gate::AssertZero(0, wire(a)),
        [out, "0", c] => Gate::Constant(0, wire(out), value(c)),
        _ => panic!("{words:?} is no gate"),
    }
}

fn message(file: &[u8]) -> Message {
    let lines: Vec<Vec<&str>> = str::from_utf8(file)
        .unwrap()
        .lines()
        .filter(|line| !line.trim().starts_with("//"))
        .map(|line| {
            line.split(|c| " <>-():,;".contains(c))
                .filter(|word| !word.is_empty())
                .collect()
        })
        .collect();
    let [version, resource, field, begin, body @ .., end] = &lines[..] else {
        panic!("the file is too short")
    };
    assert_eq!(
        [version[0], field[0], begin[0], end[0]],
        ["version", "@type", "@begin", "@end"]
    );
    let version = version[1].to_string();
    let type_value = Type::Field(value(field[2]));
    let inputs = || body.iter().map(|words| value(words[0])).collect();
    match resource[0] {
        "public_input" => Message::PublicInputs(PublicInputs {
            version,
            type_value,
            inputs: inputs(),
        }),
        "private_input" => Message::PrivateInputs(PrivateInputs {
            version,
            type_value,
            inputs: inputs(),
        }),
        _ => Message::Relation(Relation {
            version,
            plugins: Vec::new(),
            types: vec![type_value],
            conversions: Vec::new(),
            directives: body
                .iter()
                .map(|words| Directive::Gate(gate(words)))
                .collect(),
        }),
    }
}

/// What the judge objects to, when the witness is another x if `is_wrong`.
fn violations(hash: &Netlist, is_wrong: bool) -> Vec<String> {
    let mut random = Randomness::new(1.into(), "judges");
    let mut inputs: Vec<_> = hash
        .inputs()
        .iter()
        .map(|port| random.value_for(hash, port))
        .collect();
    let outputs = evaluate(hash, &inputs).unwrap();
    if is_wrong {
        let other = hash.field().add(inputs[0].get(0), Element::ONE);
        inputs[0].set(0, other);
    }
    let mut options = WriteOptions::from(Format::Sieve);
    options.public_inputs = vec!["key".into()];
    let streams = SieveInputs::new(hash, &options.public_inputs, &inputs, &outputs).unwrap();
    let [mut public, mut private, mut relation] = [const { Vec::new() }; 3];
    streams.write_public(&mut public).unwrap();
    streams.write_private(&mut private).unwrap();
    hash.write(&mut relation, &options).unwrap();

    let messages = [public, private, relation].map(|file| message(&file));
    let mut validator = Validator::new_as_prover();
    messages
        .iter()
        .for_each(|message| validator.ingest_message(message));
    assert_eq!(validator.get_violations(), Vec::<String>::new());
    Evaluator::from_messages(
        messages.into_iter().map(Ok),
        &mut PlaintextBackend::default(),
    )
    .get_violations()
}

#[test]
fn it_accepts_the_statement_and_rejects_a_wrong_witness() {
    for size in ["2", "2^61-1", "bn254"] {
        let request = Request::hash(32, 32, 4).field(&size.parse().unwrap());
        let hash = request
            .plan()
            .unwrap()
            .build(&BuildOptions::default())
            .unwrap();
        assert_eq!(violations(&hash, false), Vec::<String>::new());
        assert!(!violations(&hash, true).is_empty());
    }
}
