#![no_main]

use lincirc_formats::{Netlist, ReadOptions};

// Readers go by content, so the first line keeps each input with this one.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = [b".model top\n", bytes].concat();
    Netlist::read(&file[..], &ReadOptions::default())
        .iter()
        .for_each(lincirc_fuzz::exercise);
});
