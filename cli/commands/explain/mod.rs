//! `explain`.

mod figure;

use clap::Args;
use lincirc_compiler::{Explanation, Stage};
use lincirc_formats::{Netlist, Result};
use serde_json::json;

use crate::{
    files::{Source, ViewDestination, Views},
    progress,
    report::{Report, columns, grouped, measure, stats_json, summary},
};

/// More rounds than this are shown in runs.
const MAX_RUNS: usize = 12;

#[derive(Args)]
pub struct Explain {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    destination: ViewDestination,
}

impl Explain {
    pub fn run(self) -> Result<Report> {
        self.destination.view()?;
        let netlist = self.source.load()?;
        self.destination
            .deliver(progress::spin("explaining", || explanation(&netlist))?)
    }
}

pub fn explanation(netlist: &Netlist) -> Result<Views> {
    let Explanation { stages, rounds, .. } = Explanation::of(netlist)?;
    let stats = measure(netlist)?;
    let runs = runs_of(&rounds);
    let mut report = Report::default();
    report.keys(stats_json(netlist, &stats));
    let stage_json = |stage: &Stage| json!({"name": stage.name, "width": stage.width, "gates": stage.gates, "mults": stage.mults});
    report.key("stages", stages.iter().map(stage_json).collect::<Vec<_>>());
    report.key("rounds", rounds.clone());

    if !stages.is_empty() {
        let cells = |stage: &Stage| {
            let counts = [stage.width as u64, stage.gates, stage.mults].map(grouped);
            [stage.name.clone()]
                .into_iter()
                .chain(counts)
                .chain([share(stage.gates, stats.gates)])
                .collect()
        };
        report.preface = columns(
            &["stage", "width", "gates", "mults", "of all gates"],
            1..5,
            stages.iter().map(cells),
        ) + "\n";
    }
    if !runs.is_empty() {
        let cells = |(name, mults): &(String, u64)| vec![name.clone(), grouped(*mults)];
        report.preface +=
            &(columns(&["products of", "mults"], 1..2, runs.iter().map(cells)) + "\n");
    }
    let title = format!(
        "{}, mult depth {}",
        summary(&stats),
        grouped(stats.mult_depth)
    );
    report.preface += &format!("in all: {title}\n");

    let of_stages = stages.iter().map(|stage| {
        format!(
            "stage,\"{}\",{},{},{}\n",
            stage.name, stage.width, stage.gates, stage.mults
        )
    });
    let of_rounds = (1..)
        .zip(&rounds)
        .map(|(round, mults): (usize, _)| format!("round,{round},,,{mults}\n"));
    let csv = String::from("kind,name,width,gates,mults\n")
        + &of_stages.chain(of_rounds).collect::<String>();
    Ok(Views {
        report,
        csv,
        svg: figure::svg(netlist, &title, &stages, &runs),
    })
}

fn share(part: u64, whole: u64) -> String {
    format!("{:.0}%", 100.0 * part as f64 / whole.max(1) as f64)
}

/// The name and the products of each round, or of each run of them.
fn runs_of(rounds: &[u64]) -> Vec<(String, u64)> {
    let length = rounds.len().div_ceil(MAX_RUNS).max(1);
    let run = |(first, mults): (usize, &[u64])| {
        let name = match mults.len() {
            1 => format!("round {first}"),
            count => format!("rounds {first} to {}", first + count - 1),
        };
        (name, mults.iter().sum())
    };
    (1..)
        .step_by(length)
        .zip(rounds.chunks(length))
        .map(run)
        .collect()
}
