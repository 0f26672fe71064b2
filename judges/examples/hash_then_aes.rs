//! Two parties garble "our hash, then AES" with tandem. One has both keys, and the other has a message and learns its tag.
//!
//! ```text
//! cargo run --manifest-path judges/Cargo.toml --example hash_then_aes -- aes_128.txt
//! ```

use std::{env, error::Error, path::Path};

use lincirc_compiler::{
    BuildOptions, Request,
    wiring::{Composition, Rewiring},
};
use lincirc_formats::{Netlist, ReadOptions, Vector};
use lincirc_judges::{garbling::between_two_parties, to_bools};
use lincirc_runtime::{Entropy, Randomness, evaluate};

const MESSAGE_BITS: usize = 256;
const BLOCK_BITS: usize = 128;

/// `aes` is the Bristol Fashion circuit, whose inputs are the key and then the plaintext.
fn hash_then_aes(hash: &Netlist, aes: &Netlist) -> lincirc_formats::Result<Netlist> {
    let mut composition = Composition::default();
    composition.add("hash", hash)?;
    composition.add("aes", aes)?;
    composition.connect("hash.y", "aes.in1")?;
    let whole = composition.build()?;

    // Each party has one port.
    let mut rewiring = Rewiring::new(&whole);
    rewiring.join("keys", &["hash.key", "aes.in0"])?;
    rewiring.order(&["keys", "hash.x"])?;
    rewiring.build()
}

/// The tag as the protocol gives it, and as the two parts give it in the clear.
fn tags(aes: &Path) -> Result<[Vec<bool>; 2], Box<dyn Error>> {
    let aes = Netlist::load(aes, &ReadOptions::default())?;
    let hash = Request::hash(MESSAGE_BITS, BLOCK_BITS, 2)
        .plan()?
        .build(&BuildOptions::default())?;
    let mut random = Randomness::from_os()?;
    let mut draw = |width| random.uniform(hash.field(), width);
    let (message, hash_key, aes_key) = (
        draw(MESSAGE_BITS),
        draw(hash.inputs()[1].width),
        draw(BLOCK_BITS),
    );

    let circuit = between_two_parties(&hash_then_aes(&hash, &aes)?);
    let keys = Vector::concat(hash.field(), [&hash_key, &aes_key]);
    // `simulate` runs the real protocol over local queues.
    let garbled = tandem::simulate(&circuit, &to_bools(&keys), &to_bools(&message))?;

    let digest = evaluate(&hash, &[message, hash_key])?.remove(0);
    Ok([garbled, to_bools(&evaluate(&aes, &[aes_key, digest])?[0])])
}

fn main() -> Result<(), Box<dyn Error>> {
    let aes = env::args()
        .nth(1)
        .ok_or("name the file of the AES-128 circuit")?;
    for (how, bits) in ["garbled", "in the clear"]
        .into_iter()
        .zip(tags(aes.as_ref())?)
    {
        let tag = bits
            .iter()
            .rev()
            .fold(0u128, |tag, &bit| tag << 1 | u128::from(bit));
        println!("{tag:#034x}  {how}");
    }
    Ok(())
}

#[test]
fn the_garbled_tag_is_that_of_the_two_parts() {
    let [garbled, clear] = tags(&lincirc_judges::public("bristol/aes_128.txt")).unwrap();
    assert_eq!(garbled, clear);
}
