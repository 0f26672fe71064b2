//! The `lincirc` command: arguments, reports, progress and errors. The mathematics is in the libraries.
//!
//! It is a library only so that the Python package can have the same command and reports. It is no stable interface.
#![doc(hidden)]

mod arguments;
mod commands;
mod files;
mod interrupt;
mod progress;
mod report;
mod threads;
mod values;

use std::{ffi::OsString, io::Write};

use clap::{CommandFactory, Parser, error::ErrorKind as UsageKind};
use lincirc_formats::Result;

pub use arguments::default_edition;
use commands::Command;
pub use commands::{Subject, comparison, explanation};
pub use files::{View, Views};
pub use report::Report;

const SUCCESS: u8 = 0;

const CLAIM_IS_FALSE: u8 = 1;
const BAD_INPUT: u8 = 2;

/// Compiles t-wise independent hashes, codes with fast duals, and MPC protocols to netlists of linear size.
#[derive(Parser)]
#[command(
    version,
    max_term_width = 110,
    after_help = "\
Example:
  lincirc hash --inputs 1024 --outputs 1024 -t 4 --edition 3 -o hash.bristol

The exit status is 0, 1 where a check finds a claim false, and 2 for bad input or a refusal."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print the report as one JSON object
    #[arg(long, global = true, help_heading = "Global options")]
    json: bool,
    /// Replace even an input of the command, or a file that cannot be made again, such as a key or a share
    #[arg(long, global = true, help_heading = "Global options")]
    force: bool,
    /// Use this many threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Global options")]
    threads: Option<u16>,
}

/// Runs a command line, whose first word is the program, and returns the exit status.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let cli = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli,
        Err(error) => return usage(&error),
    };
    match run(cli) {
        Ok(true) => SUCCESS,
        Ok(false) => CLAIM_IS_FALSE,
        Err(error) => {
            let place = error
                .place()
                .map(|place| format!(" --> {place}\n"))
                .unwrap_or_default();
            let help = error
                .remedy()
                .map(|remedy| format!("  = help: {remedy}{}\n", spelled(error.concerns())))
                .unwrap_or_default();
            complain(&format!("error: {}\n{place}{help}", error.cause()))
        }
    }
}

/// The flags and commands for the settings and operations that a library has named.
fn spelled(concerns: &[&str]) -> String {
    if concerns.is_empty() {
        return String::new();
    }
    let cli = Cli::command();
    let spell = |name: &&str| match cli.find_subcommand(name) {
        Some(_) => format!("`lincirc {name}`"),
        None => format!("--{name}"),
    };
    format!(
        " ({})",
        concerns.iter().map(spell).collect::<Vec<_>>().join(", ")
    )
}

/// Returns whether every check held.
fn run(cli: Cli) -> Result<bool> {
    threads::start(cli.threads)?;
    files::guard::begin(cli.force);
    let mut report = cli.command.run()?;
    report.print(cli.json)?;
    Ok(!report.is_refutation)
}

fn usage(error: &clap::Error) -> u8 {
    if !error.use_stderr() {
        return if error.print().is_ok() {
            SUCCESS
        } else {
            BAD_INPUT
        };
    }
    // clap quotes an argument that it does not expect, and that may be a key.
    let mut message = error.render().to_string();
    if let (UsageKind::UnknownArgument | UsageKind::InvalidSubcommand, Some(word)) =
        (error.kind(), message.split('\'').nth(1))
    {
        let secret = word
            .split_once('=')
            .map(|(_, value)| value)
            .or(Some(word).filter(|word| word.starts_with(|c: char| c.is_ascii_digit())));
        if let Some(secret) = secret.filter(|secret| !secret.is_empty()) {
            message = message.replace(&format!("{secret}'"), "…'");
        }
    }
    complain(&message)
}

fn complain(message: &str) -> u8 {
    // With standard error closed too, the status is all that can be said.
    let _ = std::io::stderr().write_all(message.as_bytes());
    BAD_INPUT
}
