#![no_main]

use lincirc_compiler::{Certificate, CertifyOptions, PlanFile};
use lincirc_formats::{Envelope, Outline};
use serde_json::Value;

const PLAN: Envelope = Envelope {
    format: "lincirc-plan",
    version: 1,
    noun: "plan",
};
/// Larger plans only take longer.
const MAX_GATES: u64 = 20_000;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = PlanFile::read(&bytes[..bytes.len().min(16)]);
    let Ok(json @ Value::Object(_)) = serde_json::from_slice(bytes) else {
        return;
    };
    if let Ok(Some(outline)) = Outline::of_sidecar(&json) {
        let _ = Certificate::of_outline(&outline, &CertifyOptions::default());
        return;
    }
    // Sealed again, so that the fuzzer reaches what lies behind the checksum.
    let json = PLAN.seal(json);
    if let Ok(file) = PlanFile::from_json(&json)
        && file.plan().size().gates < MAX_GATES
        && file.plan().memory() < 1 << 24
    {
        file.plan()
            .build(&file.options())
            .expect("a certified plan builds");
    }
});
