#![no_main]

use lincirc_formats::{BatchReader, Port, PortType};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [field, shape, text @ ..] = bytes else {
        return;
    };
    let field = lincirc_fuzz::field(*field);
    let all = [
        Port::new("x", 3),
        Port::new("key", 70),
        Port::new("a \"b\"", 1),
    ];
    let (ports, fixed) = all.split_at(1 + usize::from(*shape) % 3);
    let typed = ports
        .iter()
        .map(|port| (port.clone(), PortType::new(field, port.width)))
        .collect();
    let Ok((mut reader, layout)) = BatchReader::new(text, typed, fixed) else {
        return;
    };
    while let Some(rows) = reader
        .next_rows(3, 100)
        .ok()
        .filter(|rows| !rows.is_empty())
    {
        let Ok((count, values)) = layout.parse(&rows) else {
            return;
        };
        ports.iter().zip(values).for_each(|(port, value)| {
            value
                .check(field, count * port.width)
                .expect("a value a row")
        });
    }
});
