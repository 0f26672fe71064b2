//! End-to-end tests, through the binary and the public APIs. One crate, so that it is linked once.

#[macro_use]
mod support;

mod algebraic;
mod blif;
mod boolean;
mod bytes;
mod checks;
mod circuits;
mod claims;
mod editions;
mod errors;
mod escapes;
mod evaluation;
mod explicit;
mod exports;
mod families;
mod faults;
mod formats;
mod forms;
mod guard;
mod layout;
mod lists;
mod long_work;
mod lost_guarantees;
mod lowering;
mod manual;
mod ordinary_files;
mod other_tools;
mod parties;
mod passes;
mod paths;
mod plans;
mod privacy;
mod protocols;
mod released;
mod released_api;
mod released_api_2;
mod reports;
mod second_edition;
mod share_files;
mod shares;
mod sizes;
mod tables;
mod third_edition;
mod wiring;
