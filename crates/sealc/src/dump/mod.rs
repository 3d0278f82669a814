//! A program as a pass left it: as text, or as its arena for people, for tools and for Graphviz.

mod arena;
mod diff;
mod dot;
mod json;

use sealc_ir::{Dialect, EntityRef, Module, Node, Term, TermId};
use sealc_syntax::{Source, Spelling};

pub(crate) use diff::diff;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    /// A program that sealc reads back
    #[default]
    Text,
    /// Each node with its id, type and source position
    Arena,
    /// The arenas as versioned JSON
    Json,
    /// A graph for Graphviz
    Dot,
}

/// One stage of a conversion.
pub(crate) struct Dump<'a> {
    pub module: &'a Module,
    /// What its positions refer to.
    pub source: &'a Source,
    /// Such as `input`, or the name of the pass that gave it.
    pub stage: &'a str,
    pub spelling: Spelling,
}

impl Dump<'_> {
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Text => sealc_syntax::print(self.module, self.spelling),
            Format::Arena => arena::render(self),
            Format::Json => json::render(self),
            Format::Dot => dot::render(self),
        }
    }
}

impl Format {
    /// The extension of a dump of a program of `dialect`.
    pub fn extension(self, dialect: &Dialect) -> &'static str {
        match self {
            Format::Text => dialect.name,
            Format::Arena => "arena",
            Format::Json => "json",
            Format::Dot => "dot",
        }
    }

    /// How every dump of a program of `dialect` at `stage` starts.
    pub fn opening(self, dialect: &Dialect, stage: &str) -> String {
        match self {
            Format::Text | Format::Arena => format!("calculus {}\n", dialect.name),
            Format::Json => "{\"version\":".to_owned(),
            Format::Dot => format!("digraph \"{stage}\""),
        }
    }

    /// A line that is a comment in this format. JSON has none, and names its stage itself.
    pub fn banner(self, title: &str) -> String {
        match self {
            Format::Text | Format::Arena => format!("-- *** {title} ***\n"),
            Format::Dot => format!("// *** {title} ***\n"),
            Format::Json => String::new(),
        }
    }
}

/// The nodes that some definition reaches, children before parents.
fn live_nodes(module: &Module) -> impl Iterator<Item = (TermId, &Node)> {
    let mut is_live = vec![false; module.nodes().len()];
    module.definitions().for_each(|(_, body)| is_live[body.index()] = true);
    for (id, node) in module.nodes().rev() {
        node.term.for_each_child(|_, child| is_live[child.index()] |= is_live[id.index()]);
    }
    module.nodes().filter(move |(id, _)| is_live[id.index()])
}

/// The name of a term's form.
fn form_name(module: &Module, term: Term) -> String {
    let shared = match term {
        Term::Var(_) => "var",
        Term::Unit => "unit",
        Term::Lam(..) => "lam",
        Term::App(..) => "app",
        Term::Let(..) => "let",
        Term::Pair(..) => "pair",
        Term::Project(side, _) => side.pick(["fst", "snd"]),
        Term::Inject(side, ..) => side.pick(["inl", "inr"]),
        Term::Case(..) => "case",
        Term::Ascribe(..) => "ascribe",
        Term::Unary(op, ..)
        | Term::Binding(op, ..)
        | Term::Generic(op, ..)
        | Term::Instance(op, ..) => module.dialect().form(op).name,
    };
    shared.to_lowercase()
}

/// A term's form with what it holds besides its subterms, such as `lam x#3` or `seal H`.
fn heading(module: &Module, term: Term) -> String {
    let mut heading = form_name(module, term);
    let mut mention =
        |var: sealc_ir::Var| heading += &format!(" {}#{}", module.name(var), var.as_u32());
    match term {
        Term::Var(var) => mention(var),
        Term::Unary(_, level, _) => heading += &format!(" {}", module.levels.name(level)),
        _ => term.for_each_child(|bound, _| bound.into_iter().for_each(&mut mention)),
    }
    heading
}
