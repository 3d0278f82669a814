//! The printer's state, the survey that precedes printing, and the printing of names.

use sealc_grammar::Spelling;
use sealc_ir::{DeclKind, Module, Notation, Op, Symbol, TermId, TypeId, Var, Visit, Word};
use sealc_layout::{Lines, Page};
use sealc_surface::operators;

use crate::aliases::{Aliases, Mentions, annotation};
use crate::listing::Trace;
use crate::naming::Naming;
use crate::place::Name;
use crate::skeleton::FreeVar;
use crate::spellings::Spellings;
use crate::sugar::{Audience, Sugar};
use crate::tokens::{Enclosure, TokenWriter};
use crate::type_scope::TypeScope;
use crate::types::{Shortening, TypeWriter};

pub(crate) struct Printer<'m> {
    pub module: &'m Module,
    pub tokens: TokenWriter,
    pub naming: Naming<'m>,
    pub aliases: Aliases,
    pub scope: TypeScope,
    pub sugar: Sugar<'m>,
    /// The positions of the printed parts, if the caller asked for them.
    pub trace: Option<Trace>,
    /// The variables of the enclosing type abstractions, innermost last.
    type_variables: Vec<Var>,
}

/// The result of walking a program before printing it: the variables to rename, and how often each
/// type is written.
#[derive(Clone)]
pub(crate) struct Survey<'m>(Naming<'m>, Mentions);

impl<'m> Printer<'m> {
    pub fn for_program(module: &'m Module, spelling: Spelling) -> Self {
        Printer::surveying(module, spelling, |survey| survey())
    }

    /// Creates a printer for a whole program. `obtain` is given a function that runs the survey,
    /// and may instead return the survey of another printer.
    pub fn surveying(
        module: &'m Module,
        spelling: Spelling,
        obtain: impl FnOnce(Box<dyn FnOnce() -> Survey<'m> + '_>) -> Survey<'m>,
    ) -> Self {
        let (mut naming, mut mentions) = (Naming::new(module), Mentions::default());
        let roots = Vec::from_iter(module.definitions().map(|(_, body)| body));
        let sugar = Sugar::of(module, &roots, Audience::Program, &mut naming);
        let Survey(naming, mentions) = obtain(Box::new(|| {
            for decl in sealc_ir::read_ahead(module).filter(|decl| !sugar.is_operator(decl.var)) {
                mentions.add(module[decl.var].ty);
                match decl.kind {
                    DeclKind::Alias(_) => continue,
                    DeclKind::Assume => {}
                    DeclKind::Def(body) => survey(module, body, &mut naming, &mut mentions),
                }
                naming.survey_global(decl.var);
            }
            Survey(naming, mentions)
        }));
        Printer::new(module, spelling, sugar, naming, mentions)
    }

    /// Creates a printer for `types` and `term`, as if they stood after every declaration.
    pub fn in_scope(
        module: &'m Module,
        spelling: Spelling,
        types: impl IntoIterator<Item = TypeId>,
        (term, audience): (Option<TermId>, Audience),
    ) -> Self {
        let (mut naming, mut mentions) = (Naming::new(module), Mentions::default());
        let (aliases, globals): (Vec<_>, Vec<_>) =
            module.decls.iter().partition(|decl| matches!(decl.kind, DeclKind::Alias(_)));
        let sugar = Sugar::of(module, term.as_slice(), audience, &mut naming);
        types.into_iter().for_each(|ty| mentions.add(ty));
        if let Some(term) = term {
            globals.iter().for_each(|decl| naming.survey_global(decl.var));
            survey(module, term, &mut naming, &mut mentions);
        }
        let mut printer = Printer::new(module, spelling, sugar, naming, mentions);
        globals.iter().for_each(|decl| printer.naming.name_global(decl.var));
        aliases.iter().for_each(|decl| printer.aliases.mark_declared(module, decl.var));
        printer
    }

    fn new(
        module: &'m Module,
        spelling: Spelling,
        sugar: Sugar<'m>,
        naming: Naming<'m>,
        mentions: Mentions,
    ) -> Self {
        let mut scope = TypeScope::for_program(module);
        let mut spellings = Spellings::new(module);
        if sugar.audience == Audience::Program {
            sugar.forms.agree_with_calls(&mut spellings.guesses);
        }
        let (tokens, aliases) =
            (TokenWriter::new(spelling), Aliases::new(module, mentions, spellings, &mut scope));
        Printer {
            module,
            tokens,
            naming,
            aliases,
            scope,
            sugar,
            trace: None,
            type_variables: Vec::new(),
        }
    }

    /// Makes this printer record the position of each part.
    pub fn tracing(mut self) -> Self {
        (self.tokens.lines, self.trace) = (Lines::tracing(), Some(Trace::default()));
        self
    }

    pub fn take_trace(&mut self) -> Trace {
        self.trace.take().unwrap_or_default()
    }

    pub fn write_types<T>(&mut self, write: impl FnOnce(&mut TypeWriter<'_>) -> T) -> T {
        let Printer { module, tokens, scope, aliases, .. } = self;
        let sugars = &self.sugar.forms.speller.borrow().sugars;
        write(&mut TypeWriter::new((module, sugars), tokens, scope, Shortening::Aliases(aliases)))
    }

    /// Returns the printed name of a constructor or a field.
    pub fn member(&self, name: Symbol) -> &str {
        self.sugar.renamed.get(&name).map_or(&self.module.names[name], String::as_str)
    }

    fn declared_name(&mut self, var: Var) {
        let start = self.tokens.lines.position();
        self.tokens.name(self.naming.name(var));
        if let Some(trace) = &mut self.trace {
            trace.listing.binders.push((start..self.tokens.lines.position(), var));
        }
    }

    fn enter_type_variable(&mut self, abstraction: TermId, var: Var) {
        let name = self.scope.claim_variable(self.module, self.module.name(var));
        self.tokens.name(&name);
        if let Some(trace) = &mut self.trace {
            trace.type_variables.entry(abstraction).or_insert_with(|| name.clone());
        }
        self.scope.outer.insert(FreeVar::Param(var), name);
        self.type_variables.push(var);
    }
}

impl Page for Printer<'_> {
    type Name = Name;

    fn lines(&mut self) -> &mut Lines {
        &mut self.tokens.lines
    }

    fn notation(&self, op: Op) -> Notation {
        self.module.dialect().form(op).notation
    }

    fn is_like_name(&self, word: Word) -> bool {
        self.tokens.is_like_name(word)
    }

    fn write_word(&mut self, word: Word) {
        self.tokens.word(word);
    }

    fn write_name(&mut self, name: Name) {
        match name {
            Name::Use(var) => self.tokens.name(self.naming.name(var)),
            Name::Binder(var) => {
                self.naming.name_local(var);
                self.declared_name(var);
            }
            Name::TypeBinder(abstraction, var) => self.enter_type_variable(abstraction, var),
            Name::Declared(var) => self.declared_name(var),
            Name::Member(name) => {
                let name = self.member(name).to_owned();
                self.tokens.name(&name)
            }
            Name::Predeclared(primitive) => self.tokens.name(operators::name(primitive)),
            Name::Level(level) => {
                self.tokens.level(self.module, &self.scope, level, Enclosure::Present)
            }
            Name::LevelInHeader(level) => self.tokens.name(self.scope.level(self.module, level)),
        }
    }

    fn write_bare_level(&mut self, name: Name) {
        match name {
            Name::Level(level) => {
                self.tokens.level(self.module, &self.scope, level, Enclosure::Absent)
            }
            name => self.write_name(name),
        }
    }

    fn leave_type_variable(&mut self) {
        let var = self.type_variables.pop();
        if let Some(name) = var.and_then(|var| self.scope.outer.remove(&FreeVar::Param(var))) {
            self.scope.release(&name);
        }
    }
}

/// Finds, before anything is printed, the names that would be captured and the types that recur.
fn survey(module: &Module, root: TermId, naming: &mut Naming<'_>, mentions: &mut Mentions) {
    module.walk(root, |visit| match visit {
        Visit::Term(id) => {
            naming.survey_term(module[id].term);
            annotation(module, module[id].term).into_iter().for_each(|ty| mentions.add(ty));
        }
        Visit::Enter(var) => naming.survey_enter(var),
        Visit::Leave(var) => naming.survey_leave(var),
    });
}
