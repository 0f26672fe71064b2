#![no_main]

use std::sync::LazyLock;

use lincirc_formats::{
    Vector,
    protocol::{Manifest, Protocol},
};
use lincirc_runtime::{
    Randomness,
    protocol::{Cost, run},
};

static SAMPLE: LazyLock<Protocol> = LazyLock::new(|| {
    Protocol::load(
        concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/../formats/tests/samples/v1/ole"
        )
        .as_ref(),
    )
    .expect("the sample")
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Without the checksum too, so that the fuzzer reaches the checks behind it.
    let Some(manifest) = Manifest::read(bytes)
        .ok()
        .or_else(|| serde_json::from_slice(bytes).ok())
    else {
        return;
    };
    let Ok(protocol) = Protocol::new(manifest, SAMPLE.netlists().clone()) else {
        return;
    };
    let manifest = protocol.manifest();
    let is_small = manifest
        .steps
        .iter()
        .enumerate()
        .all(|(index, step)| step.repeat * protocol.parties_of(index) < 1000);
    if Cost::of(&protocol).total().gates < 100_000
        && is_small
        && manifest.inputs.iter().all(|port| port.width < 1000)
    {
        let inputs: Vec<Vector> = manifest
            .inputs
            .iter()
            .map(|port| Vector::zeros(&manifest.value_field, port.width))
            .collect();
        let _ = run(
            &protocol,
            &inputs,
            &mut Randomness::new(0.into(), "fuzz"),
            &[],
        );
    }
});
