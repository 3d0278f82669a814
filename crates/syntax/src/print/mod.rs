//! IR to text that reads back as the same program, and is laid out for people.

mod aliases;
mod blocks;
mod brief;
mod declarations;
pub mod fragment;
mod naming;
mod short_names;
mod skeleton;
mod spelling;
mod terms;
mod type_scope;
mod types;

use std::borrow::Cow;
use std::ops::Range;

use sealc_ir::{DeclKind, Module, ReadAhead, TermId, TypeId, Var, Visit};

use crate::layout::Layout;
use aliases::{Aliases, Mentions};
pub use brief::Brief;
use naming::Naming;
pub use spelling::Spelling;
use terms::{Closer, Context};
use type_scope::TypeScope;
use types::TypeWriter;

/// Prints a whole program.
pub fn print(module: &Module, spelling: Spelling) -> String {
    Printer::for_program(module, spelling).program().text
}

/// Which types, by index, are large and recur, so that a printer must write them by name.
pub fn large_types(module: &Module) -> fixedbitset::FixedBitSet {
    Printer::for_program(module, Spelling::Ascii).aliases.large
}

/// A printed program, and where in the text each of its terms stands.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Listing {
    /// What [`print()`] gives.
    pub text: String,
    /// Each occurrence of a term, outer ones first. A term that sugar hides has none.
    pub terms: Vec<(Range<usize>, TermId)>,
    /// The name in each binder and declaration of a term variable.
    pub binders: Vec<(Range<usize>, Var)>,
}

/// Prints a whole program, and tells where each term went.
pub fn listing(module: &Module, spelling: Spelling) -> Listing {
    let printer = Printer::for_program(module, spelling);
    Printer { layout: Layout::tracing(), trace: Some(Listing::default()), ..printer }.program()
}

/// Prints one term in the scope of the program's declarations, after any new aliases that it needs.
pub fn print_term(module: &Module, term: TermId, spelling: Spelling) -> String {
    let mut printer = Printer::in_scope(module, spelling, [], Some(term));
    let mut out = String::new();
    printer.layout = Layout::for_nodes(module.nodes().len());
    printer.term(term, Context::ALONE);
    printer.declare_pending_aliases(&mut out);
    printer.flush(&mut out);
    out
}

/// The type of each definition, each on one line.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Signatures {
    /// The new aliases that the types need, in order: what stands left and right of `=`.
    pub aliases: Vec<(String, String)>,
    /// Each definition with its type.
    pub types: Vec<(Var, String)>,
}

/// Prints the type of each definition, in the scope of the program's aliases.
pub fn signatures(module: &Module, spelling: Spelling) -> Signatures {
    let types = module.definitions().map(|(var, _)| module[var].ty);
    let mut printer = Printer::in_scope(module, spelling, types, None);
    let line = |(var, body): (Var, _)| {
        printer.type_writer().write_for(module[var].ty, body);
        (var, printer.layout.take_line())
    };
    let types = module.definitions().map(line).collect();
    let sides = |mut declaration: Layout| {
        let line = declaration.take_line();
        let (head, body) = line.strip_prefix("type ")?.split_once(" = ")?;
        Some((head.to_owned(), body.to_owned()))
    };
    Signatures { aliases: printer.pending_aliases().filter_map(sides).collect(), types }
}

/// `text` with each character that could steer a terminal replaced by a visible stand-in.
pub fn inert(text: &str) -> Cow<'_, str> {
    let stand_in = |c: char| match c {
        '\n' | '\t' => None,
        '\0'..='\x1F' => char::from_u32(0x2400 + u32::from(c)),
        '\x7F'..='\u{9F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => Some('\u{FFFD}'),
        _ => None,
    };
    if text.chars().all(|c| stand_in(c).is_none()) {
        return Cow::Borrowed(text);
    }
    text.chars().map(|c| stand_in(c).unwrap_or(c)).collect()
}

struct Printer<'m> {
    module: &'m Module,
    spelling: Spelling,
    layout: Layout,
    naming: Naming<'m>,
    aliases: Aliases,
    scope: TypeScope,
    /// What ends each of the terms that the current one is the last part of.
    closers: Vec<Closer>,
    /// The applications around the current function.
    spine: Vec<TermId>,
    /// What was written since the last flush, at positions of the one-line text.
    trace: Option<Listing>,
    /// The terms in `trace` that have not ended.
    unfinished: Vec<usize>,
    /// What was flushed.
    traced: Listing,
}

impl<'m> Printer<'m> {
    fn for_program(module: &'m Module, spelling: Spelling) -> Self {
        let (mut naming, mut mentions) = (Naming::new(module), Mentions::new(module));
        let mut read_ahead = ReadAhead::default();
        for decl in &module.decls {
            mentions.add(module[decl.var].ty);
            match decl.kind {
                DeclKind::Alias(_) => continue,
                DeclKind::Assume => {}
                DeclKind::Def(body) => {
                    read_ahead.up_to(module, body);
                    survey(module, body, &mut naming, &mut mentions);
                }
            }
            naming.survey_global(decl.var);
        }
        Printer::new(module, spelling, naming, mentions)
    }

    /// A printer for `types` and `term`, as if they stood after every declaration.
    fn in_scope(
        module: &'m Module,
        spelling: Spelling,
        types: impl IntoIterator<Item = TypeId>,
        term: Option<TermId>,
    ) -> Self {
        let (mut naming, mut mentions) = (Naming::new(module), Mentions::new(module));
        let (aliases, globals): (Vec<_>, Vec<_>) =
            module.decls.iter().partition(|decl| matches!(decl.kind, DeclKind::Alias(_)));
        types.into_iter().for_each(|ty| mentions.add(ty));
        if let Some(term) = term {
            globals.iter().for_each(|decl| naming.survey_global(decl.var));
            survey(module, term, &mut naming, &mut mentions);
        }
        let mut printer = Printer::new(module, spelling, naming, mentions);
        globals.iter().for_each(|decl| printer.naming.name_global(decl.var));
        aliases.iter().for_each(|decl| printer.aliases.mark_declared(module, decl.var));
        printer
    }

    fn new(module: &'m Module, spelling: Spelling, naming: Naming<'m>, mentions: Mentions) -> Self {
        let mut scope = TypeScope::for_program(module);
        Printer {
            module,
            spelling,
            layout: Layout::default(),
            naming,
            aliases: Aliases::new(module, mentions, &mut scope),
            scope,
            closers: Vec::new(),
            spine: Vec::new(),
            trace: None,
            unfinished: Vec::new(),
            traced: Listing::default(),
        }
    }

    fn type_writer(&mut self) -> TypeWriter<'_> {
        let Printer { module, spelling, layout, scope, aliases, .. } = self;
        TypeWriter {
            module,
            spelling: *spelling,
            layout,
            scope,
            names: types::Shorthand::Full(aliases),
            is_continued: false,
        }
    }

    #[inline]
    fn ty(&mut self, ty: TypeId) {
        self.type_writer().write(ty);
    }
}

/// Finds, before anything is printed, the names that would be captured and the types that recur.
fn survey(module: &Module, root: TermId, naming: &mut Naming<'_>, mentions: &mut Mentions) {
    module.walk(
        root,
        #[inline(always)]
        |visit| match visit {
            Visit::Term(id) => {
                naming.survey_term(module[id].term);
                mentions.add_annotation(module, module[id].term);
            }
            Visit::Enter(var) => naming.survey_enter(var),
            Visit::Leave(var) => naming.survey_leave(var),
        },
    );
}
