//! The `lincirc` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    lincirc::main(std::env::args_os()).into()
}
