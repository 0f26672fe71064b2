//! Planning, building and sweeping.

use std::process::Command;

use lincirc_compiler::{PlanFile, Request};
use lincirc_formats::Field;
use lincirc_judges::{public, succeed};

use crate::measure::{Bench, beside, faster, process, slower};

const REQUESTS: [&str; 10] = [
    "hash --inputs 1 --outputs 1 -t 2 --field 2^128",
    "hash --inputs 128 --outputs 128 -t 4",
    "hash --inputs 128 --outputs 128 -t 2 --field 2^128",
    "hash --inputs 8192 --outputs 128 -t 2 --security 128",
    "hash --inputs 8 --outputs 8 -t 5 --field 2^128",
    "hash --inputs 2^20 --outputs 2^20 -t 4",
    "hash --inputs 2^20 --outputs 2^20 -t 8 --field 3",
    "code --length 1024 --dimension 512 --field goldilocks",
    "code --length 1024 --dimension 256 --field 2^128",
    "code --length 2^18 --dimension 2^16 --field bn254",
];

pub fn plan(bench: &Bench) {
    for request in REQUESTS {
        let [second, third] = [2, 3].map(|edition| {
            process(
                2,
                &mut bench.lincirc(&format!("{request} --edition {edition} -o f.plan")),
            )
            .seconds
        });
        faster(
            &format!("the plan of `{request}`; edition 2"),
            third,
            second,
        );
    }
}

pub fn bound(bench: &Bench) {
    const K: usize = 1 << 20;
    for size in ["2", "goldilocks"] {
        let field: Field = size.parse().expect("a field");
        let request = format!("luof --inputs {K} --outputs {K} --field {size} -o bound.plan");
        let found = Request::luof(K, K, 1)
            .field(&field)
            .plan()
            .expect("a plan")
            .parameters();
        let arguments = [
            field.size(),
            K.to_string(),
            K.to_string(),
            found["length"].to_string(),
            found["layers"][0].to_string(),
        ];
        let reference = process(
            2,
            Command::new("python3")
                .arg(public("reference/bound.py"))
                .args(arguments),
        );
        for edition in [2, 3] {
            let ours = process(
                2,
                &mut bench.lincirc(&format!("{request} --edition {edition}")),
            );
            let work = format!(
                "the plan of an LUOF at k = 2^20 over {}, edition {edition}; one run of bound.py",
                field.name()
            );
            slower(&work, ours.seconds, reference.seconds);
        }
    }
}

pub fn build(bench: &Bench) {
    let [small, large] = ["1e5", "1e6"].map(|k| {
        process(
            2,
            &mut bench.lincirc(&format!(
                "luof --inputs {k} --outputs {k} --edition 3 -o f.lncb"
            )),
        )
    });
    let gates = lincirc_judges::load(&bench.path("f.lncb")).gates().len() as f64;
    beside(
        "`luof` at k = 10^6 to a binary file: its peak in MB; its millions of gates",
        large.peak_bytes / 1e6,
        gates / 1e6,
    );
    slower("its time; that at k = 10^5", large.seconds, small.seconds);
}

pub fn memory(bench: &Bench) {
    let requests = [
        "luof --inputs 3e5 --outputs 3e5",
        "luof --inputs 2e5 --outputs 2e5 --field goldilocks --edition 2",
        "luof --inputs 3000 --outputs 3000 --method dense",
        "luof --inputs 8192 --outputs 8192 --method toeplitz",
        "luof --inputs 1e5 --outputs 1e5 --method toeplitz --field goldilocks --edition 2",
        "hash --inputs 5e4 --outputs 5e4 -t 4 --edition 2",
        "hash --inputs 3e4 --outputs 3e4 -t 6",
    ];
    for request in requests {
        succeed(&mut bench.lincirc(&format!("{request} -o memory.plan")));
        let file = PlanFile::load(&bench.path("memory.plan")).expect("a plan");
        let peak = process(1, &mut bench.lincirc("build memory.plan")).peak_bytes;
        beside(
            &format!("the estimate for `{request}`, in MB; the peak"),
            file.plan().memory() as f64 / 1e6,
            peak / 1e6,
        );
    }
}
