//! `stats`.

use lincirc_formats::{Note, Result, limits};

use crate::{
    files::{Contents, Source},
    report::Report,
};

/// A plan of more gates is measured by formula, since building it would take more than some seconds.
const MAX_BUILT: u64 = 50_000_000;

pub fn run(source: &Source) -> Result<Report> {
    match source.contents()? {
        Contents::Netlist(loaded) => {
            let mut report = Report::of_netlist(&loaded.netlist)?;
            for note in &loaded.notes {
                if let Note::OrGates(count) = note {
                    report.row("note", note);
                    report.key("or_gates", *count);
                }
            }
            Ok(report)
        }
        Contents::Plan(file) => {
            let plan = file.plan();
            if plan.size().gates > MAX_BUILT
                || limits::check_memory("this plan", plan.memory()).is_err()
            {
                return Ok(Report::of_plan(&file));
            }
            Report::of_netlist(&Contents::Plan(file).into_netlist()?)
        }
    }
}
