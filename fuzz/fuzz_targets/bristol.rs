#![no_main]

use std::fs;

use lincirc_formats::{Netlist, ReadOptions};

// All from the first brace on is the sidecar.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let netlist = match bytes.iter().position(|&byte| byte == b'{') {
        None => Netlist::read(bytes, &ReadOptions::default()),
        Some(brace) => {
            let folder = tempfile::tempdir().expect("a folder");
            fs::write(folder.path().join("c"), &bytes[..brace]).expect("a file");
            fs::write(folder.path().join("c.json"), &bytes[brace..]).expect("a file");
            let mut options = ReadOptions::default();
            options.field = bytes
                .len()
                .is_multiple_of(4)
                .then(|| lincirc_fuzz::field(1).clone());
            Netlist::load(&folder.path().join("c"), &options)
        }
    };
    netlist.iter().for_each(lincirc_fuzz::exercise);
});
