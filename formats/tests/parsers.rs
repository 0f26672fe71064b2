//! Seeded mutations of good files: no parser panics, and no damage to a guarded file goes unseen.

use std::{fs, path::Path};

use lincirc_formats::{
    BatchReader, Field, Matrix, Netlist, Port, PortType, ReadOptions,
    protocol::{Manifest, Message, Record, ShareFile},
};
use rand_chacha::{
    ChaCha8Rng,
    rand_core::{Rng, SeedableRng},
};

fn sample(name: &str) -> Vec<u8> {
    fs::read(
        Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("tests/samples/v1")
            .join(name),
    )
    .unwrap()
}

fn mutations(original: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    const PIECES: [&[u8]; 12] = [
        b"\n",
        b"\r",
        b" ",
        b"\"",
        b",",
        b"#",
        b"0",
        b"99999999999999999999",
        b"4294967295",
        b"\xff\xfe",
        b"\xc2\xa0",
        b"\0",
    ];
    let mut random = ChaCha8Rng::seed_from_u64(original.len() as u64);
    (0..2500).map(move |_| {
        let mut bytes = original.to_vec();
        let mut below = |bound: usize| random.next_u32() as usize % bound;
        for _ in 0..=below(3) {
            let start = below(bytes.len() + 1);
            let end = bytes.len().min(start + below(4) * below(6));
            let piece = match below(4) {
                0 => Vec::new(),
                1 => vec![below(256) as u8],
                2 => original[below(original.len())..]
                    .iter()
                    .copied()
                    .take(below(30))
                    .collect(),
                _ => PIECES[below(PIECES.len())].to_vec(),
            };
            bytes.splice(start..end, piece);
        }
        bytes
    })
}

fn read(bytes: &[u8]) -> lincirc_formats::Result<Netlist> {
    Netlist::read(bytes, &ReadOptions::default())
}

/// Gives the bytes to every parser, and returns how many took them.
fn feed_all(bytes: &[u8]) -> usize {
    let mut accepted = usize::from(Manifest::read(bytes).is_ok())
        + usize::from(Message::read(bytes).is_ok())
        + usize::from(Record::read(bytes).is_ok())
        + usize::from(ShareFile::read(bytes).is_ok())
        + usize::from(String::from_utf8_lossy(bytes).parse::<Field>().is_ok());
    if let Ok(netlist) = read(bytes) {
        assert!(
            netlist.wire_count() > 10_000
                || netlist.to_string().parse::<Netlist>().unwrap() == netlist
        );
        accepted += 1;
    }
    for field in [Field::boolean(), "7".parse().unwrap()] {
        let port = PortType::new(&field, 4);
        let table = BatchReader::new(bytes, vec![(Port::new("x", 4), port.clone())], &[]);
        let table =
            table.and_then(|(mut reader, layout)| layout.parse(&reader.next_rows(100, 1000)?));
        accepted += [
            port.read(bytes).is_ok(),
            Matrix::read(bytes, &field).is_ok(),
            table.is_ok(),
        ]
        .into_iter()
        .filter(|&ok| ok)
        .count();
    }
    accepted
}

#[test]
fn no_mutation_makes_a_parser_panic() {
    let files = ["hash.lnc", "code.bristol", "code.key", "ole/manifest.json"].map(sample);
    let texts: [&[u8]; 7] = [
        b"1\n2 2\n10\n01\n1 1\n",
        b"array([[1., 0.],\n [0, 1e+00]])",
        b",a,b\n0,1,0\n1,\"0\",1\n",
        b"2 3\n1 0 1\n0 1 1\n",
        b"title\nid;x\n1;0xf\n2;\"1,0,0,1\"\n",
        b"[1, 0, 1, 1]",
        b"(2^3-1)^2:x^2+1",
    ];
    for original in files.iter().map(Vec::as_slice).chain(texts) {
        assert!(feed_all(original) > 0);
        let accepted = mutations(original)
            .filter(|bytes| feed_all(bytes) > 0)
            .count();
        assert!(
            0 < accepted && accepted < 2500,
            "the mutations reach both outcomes"
        );
    }
}

#[test]
fn every_cut_and_every_flipped_bit_of_a_binary_netlist_is_detected() {
    let good = sample("hash.lncb");
    assert!(read(&good).is_ok());
    assert!((0..good.len()).all(|length| read(&good[..length]).is_err()));
    assert!(read(&[&good[..], &[0]].concat()).is_err());
    for bit in 0..8 * good.len() {
        let mut altered = good.clone();
        altered[bit / 8] ^= 1 << (bit % 8);
        assert!(read(&altered).is_err(), "bit {bit}");
    }
}

#[test]
fn every_cut_of_a_text_file_that_loses_something_is_called_cut() {
    let is_called_cut = |error: lincirc_formats::Error| error.cause().contains("cut");
    for name in ["hash.lnc", "code.bristol"] {
        let good = sample(name);
        for length in 0..good.len() - 1 {
            let error = read(&good[..length]).unwrap_err();
            assert!(is_called_cut(error), "{name} at {length}");
        }
    }
    for (name, size) in [("code.key", "2"), ("hash.key", "9")] {
        let key = sample(name);
        let text = String::from_utf8_lossy(&key);
        let width = text
            .lines()
            .find_map(|line| line.strip_prefix("width "))
            .unwrap();
        let port = PortType::new(&size.parse().unwrap(), width.parse().unwrap());
        assert!(port.read(&key[..]).is_ok());
        for length in 2..key.len() - 1 {
            assert!(
                is_called_cut(port.read(&key[..length]).unwrap_err()),
                "{name} at {length}"
            );
        }
    }
    let manifest = sample("ole/manifest.json");
    assert!(
        (0..manifest.len() - 1)
            .all(|length| is_called_cut(Manifest::read(&manifest[..length]).unwrap_err()))
    );
}

#[test]
fn a_mutated_manifest_is_refused_or_means_the_same() {
    let good = sample("ole/manifest.json");
    let original = Manifest::read(&good[..]).unwrap();
    assert!(
        mutations(&good)
            .filter_map(|bytes| Manifest::read(&bytes[..]).ok())
            .all(|manifest| manifest == original)
    );
}

#[test]
fn no_damage_to_a_message_a_state_or_a_share_goes_unseen() {
    fn check<T: PartialEq>(name: &str, read: impl Fn(&[u8]) -> lincirc_formats::Result<T>) {
        let original = sample(name);
        let whole = read(&original).unwrap();
        assert!(
            mutations(&original)
                .flat_map(|bytes| read(&bytes))
                .all(|read| read == whole),
            "{name}"
        );
    }
    check("run/mail/receiver/serve.server.0.msg", |bytes| {
        Message::read(bytes)
    });
    check("run/state/receiver/run.json", |bytes| Record::read(bytes));
    check("shares/share-1", |bytes| ShareFile::read(bytes));
}
