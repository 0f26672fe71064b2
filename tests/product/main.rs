//! End-to-end tests, through the binary and the public APIs. One crate, so that it is linked once.

#[macro_use]
mod support;

mod checks;
mod claims;
mod errors;
mod escapes;
mod evaluation;
mod families;
mod faults;
mod formats;
mod lowering;
mod manual;
mod ordinary_files;
mod other_tools;
mod passes;
mod paths;
mod privacy;
mod protocols;
mod released;
mod released_api;
mod reports;
mod sizes;
mod tables;
