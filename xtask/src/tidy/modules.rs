//! Checks that the modules of a crate have no import cycle.
//!
//! A module includes its submodules, so a parent and a child may use each other. An import through
//! a re-export counts as an import of the module that defines the item.

use std::collections::BTreeMap;
use std::path::Path;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use syn::visit::{self, Visit};
use syn::{ItemMod, ItemUse, UseTree};

use super::files::File;
use crate::Result;

/// A path such as `crate::typing::rules`, or one from the crate's root to a module.
type Segments = Vec<String>;

/// The paths that one file mentions.
#[derive(Default)]
struct Mentions {
    paths: Vec<Segments>,
    /// The full path of each name that the file imports.
    imports: BTreeMap<String, Segments>,
}

/// Reports the import cycles among the modules of the crate whose root is in `source`.
pub fn check(source: &Path, files: &[File]) -> Result<Vec<String>> {
    let mut modules = BTreeMap::new();
    for File { path, text } in files {
        let Ok(path) = path.strip_prefix(source).map(|it| it.with_extension("")) else { continue };
        let names = path.iter().map(|name| name.to_string_lossy().into_owned());
        let module: Segments =
            names.filter(|it| !["lib", "main", "mod"].contains(&&**it)).collect();
        let mentions: &mut Mentions = modules.entry(module).or_default();
        mentions.visit_file(&syn::parse_file(text)?);
    }
    let (mut graph, mut nodes) = (DiGraph::new(), BTreeMap::new());
    for (user, mentions) in &modules {
        for used in mentions.paths.iter().filter_map(|path| resolve(&modules, user, path)) {
            // The edge joins the two children of the modules' nearest common ancestor.
            if let Some(depth) = user.iter().zip(used).position(|(a, b)| a != b) {
                let [from, to] = [&user[..=depth], &used[..=depth]]
                    .map(|module| *nodes.entry(module).or_insert_with(|| graph.add_node(module)));
                graph.update_edge(from, to, ());
            }
        }
    }
    let cycles = kosaraju_scc(&graph).into_iter().filter(|cycle| cycle.len() > 1);
    let describe = |cycle: Vec<NodeIndex>| {
        let mut names: Vec<_> = cycle.iter().map(|&node| graph[node].join("::")).collect();
        names.sort();
        format!("{}: these modules import each other: {}", source.display(), names.join(", "))
    };
    Ok(cycles.map(describe).collect())
}

/// Returns the module that defines `path`, as written in the module `from`. The result may be
/// `None` or `from` itself for a path into another crate.
fn resolve<'m>(
    modules: &'m BTreeMap<Segments, Mentions>,
    from: &[String],
    path: &[String],
) -> Option<&'m [String]> {
    let (here, mentions) = modules.get_key_value(from)?;
    let Some((first, rest)) = path.split_first() else { return Some(here) };
    let child = [from, std::slice::from_ref(first)].concat();
    match first.as_str() {
        "crate" => resolve(modules, &[], rest),
        "super" => resolve(modules, from.split_last()?.1, rest),
        "self" => resolve(modules, from, rest),
        _ if modules.contains_key(&child) => resolve(modules, &child, rest),
        _ => match mentions.imports.get(first) {
            Some(import) if import[0] == *first => None,
            Some(import) => resolve(modules, from, &[import, rest].concat()),
            None => Some(here),
        },
    }
}

impl Mentions {
    fn import(&mut self, prefix: &[String], tree: &UseTree) {
        let extended = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
        let (name, path) = match tree {
            UseTree::Path(it) => return self.import(&extended(&it.ident), &it.tree),
            UseTree::Group(it) => return it.items.iter().for_each(|it| self.import(prefix, it)),
            UseTree::Glob(_) => return self.paths.push(prefix.to_vec()),
            UseTree::Name(it) => (&it.ident, extended(&it.ident)),
            UseTree::Rename(it) => (&it.rename, extended(&it.ident)),
        };
        self.imports.insert(name.to_string(), path.clone());
        self.paths.push(path);
    }
}

impl Visit<'_> for Mentions {
    fn visit_item_use(&mut self, item: &ItemUse) {
        self.import(&[], &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.paths.push(path.segments.iter().map(|it| it.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    /// Skips inline modules, which hold only tests.
    fn visit_item_mod(&mut self, _: &ItemMod) {}
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Returns the modules of each cycle in a crate of these `files`.
    fn cycles(files: &[(&str, &str)]) -> Vec<String> {
        let file = |&(path, text): &(&str, &str)| File {
            path: Path::new("src").join(path),
            text: text.to_owned(),
        };
        let found = check("src".as_ref(), &Vec::from_iter(files.iter().map(file))).unwrap();
        found.iter().map(|it| it.rsplit(": ").next().unwrap().to_owned()).collect()
    }

    #[test]
    fn a_cycle_is_found_however_it_is_spelled() {
        let root = ("lib.rs", "pub use a::A; pub use b::B as Bee;");
        for back in
            ["use crate::a::A;", "use super::{A};", "use crate::a::*;", "fn f(_: Vec<crate::A>) {}"]
        {
            assert_eq!(
                cycles(&[root, ("a.rs", "use crate::Bee;"), ("b.rs", back)]),
                ["a, b"],
                "{back}"
            );
        }
        let deep =
            [root, ("a.rs", "use crate::Bee;"), ("b/mod.rs", ""), ("b/c.rs", "use crate::A;")];
        assert_eq!(cycles(&deep), ["a, b"]);
    }

    #[test]
    fn a_chain_or_a_parent_and_its_child_is_none() {
        let files = [
            ("lib.rs", "pub use b::B;"),
            ("a.rs", "use crate::B; use std::fmt;"),
            ("b/mod.rs", "use c::C; mod tests { use crate::a::A; }"),
            ("b/c.rs", "use super::B;"),
        ];
        assert_eq!(cycles(&files), [""; 0]);
    }
}
