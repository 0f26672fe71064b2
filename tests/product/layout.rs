//! Rules of the source: sibling modules never import each other, and libraries know nothing of the command line.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::{Path, PathBuf},
};

use syn::{
    UseTree,
    visit::{self, Visit},
};

use crate::support::repository;

type Names = Vec<String>;

/// The paths that one file names.
#[derive(Default)]
struct Mentions {
    paths: Vec<Names>,
    strings: Vec<String>,
}

fn flatten(tree: &UseTree, prefix: &[String]) -> Vec<Names> {
    let with = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
    match tree {
        UseTree::Path(path) => flatten(&path.tree, &with(&path.ident)),
        UseTree::Name(name) => vec![with(&name.ident)],
        UseTree::Rename(rename) => vec![with(&rename.ident)],
        UseTree::Glob(_) => vec![prefix.to_vec()],
        UseTree::Group(group) => group
            .items
            .iter()
            .flat_map(|item| flatten(item, prefix))
            .collect(),
    }
}

impl Visit<'_> for Mentions {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.paths.extend(flatten(&item.tree, &[]));
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.paths.push(
            path.segments
                .iter()
                .map(|segment| segment.ident.to_string())
                .collect(),
        );
        visit::visit_path(self, path);
    }

    fn visit_lit_str(&mut self, text: &syn::LitStr) {
        self.strings.push(text.value());
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.strings.push(call.tokens.to_string());
    }

    fn visit_attribute(&mut self, _: &syn::Attribute) {}
}

fn mentions(source: &str) -> Mentions {
    let mut mentions = Mentions::default();
    mentions.visit_file(&syn::parse_file(source).unwrap());
    mentions
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    entries
        .flat_map(|path| {
            if path.is_dir() {
                files(&path)
            } else {
                Vec::from_iter(
                    Some(path)
                        .filter(|path| path.extension().is_some_and(|extension| extension == "rs")),
                )
            }
        })
        .collect()
}

/// By the path of each module, but for unit tests.
fn modules(root: &str) -> BTreeMap<Names, Mentions> {
    let root = repository().join(root);
    let module = |file: PathBuf| {
        let stem = file.strip_prefix(&root).unwrap().with_extension("");
        let names = stem.iter().map(|name| name.to_str().unwrap().to_string());
        let names: Names = names
            .filter(|name| !["lib", "main", "mod"].contains(&name.as_str()))
            .collect();
        (names, mentions(&fs::read_to_string(file).unwrap()))
    };
    files(&root)
        .into_iter()
        .filter(|file| !file.parent().unwrap().ends_with("tests"))
        .map(module)
        .collect()
}

/// The module that defines what `path` names in the module `from`, through any re-exports.
fn resolve(modules: &BTreeMap<Names, Mentions>, from: &[String], path: &[String]) -> Names {
    let Some((first, rest)) = path.split_first() else {
        return from.to_vec();
    };
    let child = [from, std::slice::from_ref(first)].concat();
    match first.as_str() {
        "crate" => resolve(modules, &[], rest),
        "super" => resolve(modules, &from[..from.len().saturating_sub(1)], rest),
        _ if modules.contains_key(&child) => resolve(modules, &child, rest),
        _ => {
            let from_child = |path: &&Names| {
                path.last() == Some(first) && modules.contains_key(&[from, &path[..1]].concat())
            };
            modules[from]
                .paths
                .iter()
                .find(from_child)
                .map_or(from.to_vec(), |path| resolve(modules, from, path))
        }
    }
}

/// The modules that reach themselves through their siblings.
fn in_cycles(modules: &BTreeMap<Names, Mentions>) -> Vec<String> {
    let mut edges = BTreeSet::new();
    for (from, mentions) in modules {
        for to in mentions
            .paths
            .iter()
            .map(|path| resolve(modules, from, path))
        {
            if let Some(fork) = from.iter().zip(&to).position(|(a, b)| a != b) {
                edges.insert((from[..=fork].join("::"), to[..=fork].join("::")));
            }
        }
    }
    // An edge that nothing leads to, or that leads nowhere, is on no cycle.
    loop {
        let before = edges.clone();
        edges.retain(|(from, to)| {
            before.iter().any(|edge| edge.1 == *from) && before.iter().any(|edge| edge.0 == *to)
        });
        if edges == before {
            return edges
                .into_iter()
                .map(|(from, to)| format!("{from} → {to}"))
                .collect();
        }
    }
}

#[test]
fn no_two_modules_import_each_other() {
    let roots = ["formats/src", "runtime/src", "compiler/src", "cli"];
    assert_eq!(
        roots.map(|root| in_cycles(&modules(root))).concat(),
        [""; 0]
    );
}

#[test]
fn only_the_editions_and_the_key_families_ask_which_edition_it_is() {
    let modules = modules("compiler/src");
    let names_one = |path: &Names| {
        path.windows(2)
            .any(|pair| pair[0] == "Edition" && pair[1] != "try_from")
    };
    let asking = modules
        .iter()
        .filter(|(_, mentions)| mentions.paths.iter().any(names_one));
    let asking: Vec<String> = asking.map(|(name, _)| name.join("::")).collect();
    assert_eq!(
        asking,
        [
            "editions",
            "editions::third",
            "plan::file::keys",
            "plan::key_family",
            "protocols::description",
            "request"
        ]
    );
    assert!(modules.keys().filter(|name| name.len() == 1).count() <= 12);
}

#[test]
fn a_cycle_through_a_re_export_is_found() {
    let sources = [
        ("", "pub use a::A; pub use b::B;"),
        ("a", "use crate::B;"),
        ("b", "fn f() { super::A::g() }"),
    ];
    let module = |(name, source): (&str, &str)| {
        (
            name.split_whitespace().map(String::from).collect(),
            mentions(source),
        )
    };
    assert_eq!(in_cycles(&sources.map(module).into()), ["a → b", "b → a"]);
}

#[test]
fn libraries_name_no_flag_and_never_exit() {
    for root in ["formats/src", "runtime/src", "compiler/src"] {
        for (module, mentions) in modules(root) {
            let names_flag = |text: &&String| {
                text.split("--")
                    .skip(1)
                    .any(|rest| rest.starts_with(|c: char| c.is_ascii_lowercase()))
                    || text.contains("`lincirc ")
            };
            let flags: Vec<_> = mentions
                .strings
                .iter()
                .filter(names_flag)
                .filter(|text| !text.contains("`lincirc netlist"))
                .collect();
            assert!(flags.is_empty(), "{module:?}: {flags:?}");
            // `Transaction::abandon_all_and_exit` was released, and so stays.
            let exits = mentions
                .paths
                .iter()
                .any(|path| path.last().is_some_and(|name| name == "exit"));
            assert!(!exits || module == ["files", "transaction"], "{module:?}");
        }
    }
}
