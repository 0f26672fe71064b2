#![no_main]

use std::sync::LazyLock;

use lincirc_compiler::protocols::Dealer;
use lincirc_formats::protocol::{Message, Part, Record, ShareFile};

static DEALER: LazyLock<Part> = LazyLock::new(|| {
    let folder = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../formats/tests/samples/v1/sharing"
    );
    Part::load(folder.as_ref(), "dealer").expect("the sample")
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = Record::read(bytes);
    if let Ok(message) = Message::read(bytes) {
        message.address.file_name();
    }
    // Without the checksum too, so that the fuzzer reaches the checks behind it.
    let (header, packed) =
        bytes.split_at(bytes.iter().position(|&byte| byte == b'\n').unwrap_or(0));
    if let Some(mut share) = ShareFile::read(bytes)
        .ok()
        .or_else(|| serde_json::from_slice(header).ok())
    {
        share.packed = packed.iter().skip(1).copied().collect();
        let mut other = share.clone();
        other.party = 0;
        let _ = Dealer::new(&DEALER)
            .expect("the sample")
            .reconstruct_files(&[share, other]);
    }
});
