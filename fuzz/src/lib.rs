//! What the fuzz targets share.

use lincirc_formats::{Field, Format, Netlist, ReadOptions};
use lincirc_runtime::{Entropy, Evaluator, Randomness, Stats, evaluate};

/// A field of each kind of arithmetic, chosen by one byte.
pub fn field(choice: u8) -> &'static Field {
    static FIELDS: std::sync::LazyLock<[Field; 5]> = std::sync::LazyLock::new(|| {
        ["2", "7", "2^8", "3^5", "bn254"].map(|size| size.parse().expect("a field"))
    });
    &FIELDS[usize::from(choice) % FIELDS.len()]
}

/// Whatever a reader accepts must evaluate, and survive both of our own formats.
pub fn exercise(netlist: &Netlist) {
    if netlist.wire_count() + netlist.output_wires().len() > 2000 || netlist.field().degree() > 8 {
        return;
    }
    let mut random = Randomness::new(0.into(), "fuzz");
    let inputs: Vec<_> = netlist
        .inputs()
        .iter()
        .map(|port| random.uniform(netlist.field(), port.width))
        .collect();
    let outputs = evaluate(netlist, &inputs).expect("it evaluates");
    assert_eq!(
        Evaluator::new(netlist)
            .evaluate_batch(1, &inputs)
            .expect("it evaluates"),
        outputs
    );
    assert_eq!(Stats::of(netlist).wires, netlist.wire_count() as u64);
    for format in [Format::Text, Format::Binary] {
        let mut bytes = Vec::new();
        netlist
            .write(&mut bytes, &format.into())
            .expect("it is written");
        let again = Netlist::read(&bytes[..], &ReadOptions::default()).expect("it is read again");
        assert!(
            again.gates().eq(netlist.gates())
                && again.inputs() == netlist.inputs()
                && again.outputs() == netlist.outputs()
        );
    }
}
