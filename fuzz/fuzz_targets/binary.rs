#![no_main]

use lincirc_formats::{Netlist, ReadOptions};

/// Mends the checksums, so that the fuzzer reaches the decoder behind them.
fn with_checksums(mut bytes: Vec<u8>) -> Vec<u8> {
    let mut crc = crc32fast::Hasher::new();
    let mut start = 0;
    let mut frame = 12;
    while let Some(&length) = bytes.get(frame..).and_then(<[u8]>::first_chunk) {
        let end = frame + 4 + u32::from_le_bytes(length) as usize;
        if end + 4 > bytes.len() {
            break;
        }
        crc.update(&bytes[start..end]);
        bytes[end..end + 4].copy_from_slice(&crc.clone().finalize().to_le_bytes());
        start = end + 4;
        frame = end + 4;
    }
    bytes
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    Netlist::read(&with_checksums(bytes.into())[..], &ReadOptions::default())
        .iter()
        .for_each(lincirc_fuzz::exercise);
});
