#![no_main]

use lincirc_formats::{BitOrder, PortType};

// Values, value files and key files.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [field, width, order, text @ ..] = bytes else {
        return;
    };
    let field = lincirc_fuzz::field(*field);
    let order = [BitOrder::Lsb, BitOrder::Msb, BitOrder::Bytes][usize::from(*order) % 3];
    let Ok(port) = PortType::new(field, usize::from(*width)).with_bit_order(order) else {
        return;
    };
    for value in [port.read(text), port.parse(&String::from_utf8_lossy(text))]
        .into_iter()
        .flatten()
    {
        value
            .check(field, usize::from(*width))
            .expect("it fits the port");
        assert_eq!(
            port.parse(&port.show(&value)).expect("it is read again"),
            value
        );
    }
});
