//! The commands in the manual and in the help run as they are written.
#![cfg(unix)]

use std::{fs, path::PathBuf};

use crate::support::*;

fn pages() -> Vec<PathBuf> {
    let folders = ["docs", "docs/proofs"]
        .into_iter()
        .flat_map(|folder| fs::read_dir(repository().join(folder)).unwrap());
    let pages = folders
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.chain([repository().join("README.md")]).collect()
}

fn assert_runs(sandbox: &Sandbox, line: &str) {
    let outcome = sandbox.shell(line);
    assert_eq!(
        outcome.status,
        Some(0),
        "{line}\n{}{}",
        outcome.stdout,
        outcome.stderr
    );
}

/// Each page's `sh` blocks run in order, in a folder of their own. Lines for cargo and CI are about the checkout.
#[test]
fn the_manuals_commands_run() {
    let mut count = 0;
    for page in pages() {
        let text = fs::read_to_string(page).unwrap();
        let sandbox = Sandbox::new();
        for line in text
            .split("```sh\n")
            .skip(1)
            .flat_map(|block| block.split("```").next().unwrap().lines())
        {
            let line = line.replace("cargo run --release --", "lincirc");
            if !["cargo ", ".ci/", "fuzz/", "export "]
                .iter()
                .any(|start| line.starts_with(start))
            {
                assert_runs(&sandbox, &line);
                count += 1;
            }
        }
    }
    assert!(count > 30, "{count}");
}

#[test]
fn the_manuals_links_lead_somewhere() {
    for page in pages() {
        for link in fs::read_to_string(&page)
            .unwrap()
            .split("](")
            .skip(1)
            .map(|rest| rest.split([')', '#']).next().unwrap())
        {
            assert!(
                page.parent().unwrap().join(link).exists(),
                "{}: {link}",
                page.display()
            );
        }
    }
}

#[test]
fn every_command_has_an_example_that_runs_and_a_place_in_the_manual() {
    let sandbox = Sandbox::new();
    sandbox.write("matrix.txt", "1,1,0\n1,1,1\n");
    let help = sandbox.ok("--help");
    let manual = fs::read_to_string(repository().join("docs/commands.md")).unwrap();
    let listed = help
        .split("Commands:\n")
        .nth(1)
        .unwrap()
        .split("\n\n")
        .next()
        .unwrap();
    let names: Vec<&str> = listed
        .lines()
        .filter(|line| !line.starts_with("   "))
        .map(|line| line.split_whitespace().next().unwrap())
        .collect();
    assert!(names.len() > 20);
    for name in names.into_iter().filter(|&name| name != "help") {
        let help = sandbox.ok(&format!("{name} --help"));
        let example = help.split("Example:\n").nth(1).unwrap().trim();
        assert!(
            example.contains(&format!("lincirc {name} ")) && manual.contains(&format!("`{name}")),
            "{name}"
        );
        example.lines().for_each(|line| assert_runs(&sandbox, line));
    }
}

#[test]
fn the_readmes_report_is_that_of_its_first_command() {
    let readme = fs::read_to_string(repository().join("README.md")).unwrap();
    let first_block = |start: &str| {
        let rest = readme.split(start).nth(1).unwrap();
        rest.split("```").next().unwrap()
    };
    let report = Sandbox::new().ok(first_block("cargo run --release -- "));
    let shown: Vec<&str> = first_block("```text\n").lines().collect();
    assert!(shown.len() > 5);
    for row in shown {
        assert!(report.lines().any(|line| line == row), "{row}\n{report}");
    }
}

#[test]
fn the_tables_of_compare_and_explain_are_those_of_their_commands() {
    let page = fs::read_to_string(repository().join("docs/choosing.md")).unwrap();
    let sandbox = Sandbox::new();
    let words = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    for section in ["## Comparing plans", "## Explaining a circuit"] {
        let block = |start: &str| {
            page.split(section)
                .nth(1)
                .unwrap()
                .split(start)
                .nth(1)
                .unwrap()
                .split("```")
                .next()
                .unwrap()
        };
        let printed: String = block("```sh\n")
            .lines()
            .map(|line| sandbox.shell(line).stdout)
            .collect();
        for row in block("```text\n").lines().filter(|&row| row != "…") {
            assert!(
                printed.lines().any(|line| words(line) == words(row)),
                "{row}\n{printed}"
            );
        }
    }
}
