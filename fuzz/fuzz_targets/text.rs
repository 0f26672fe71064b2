#![no_main]

use lincirc_formats::{Netlist, ReadOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    Netlist::read(bytes, &ReadOptions::default())
        .iter()
        .for_each(lincirc_fuzz::exercise);
});
