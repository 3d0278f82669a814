//! The printer's state, and the printing of names.

use sealc_grammar::Spelling;
use sealc_ir::{DeclKind, Module, Notation, Op, Symbol, TermId, TypeId, Var, Word};
use sealc_layout::{Lines, Page};
use sealc_surface::operators;

use crate::aliases::Aliases;
use crate::listing::Trace;
use crate::naming::Naming;
use crate::place::Name;
use crate::skeleton::FreeVar;
use crate::sugar::{Audience, Sugar};
use crate::survey::Survey;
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

impl<'m> Printer<'m> {
    /// Creates a printer for a whole program.
    pub fn for_program(module: &'m Module, spelling: Spelling) -> Self {
        Printer::new(Survey::of_program(module), spelling)
    }

    /// Creates a printer for `types` and `term`, as if they stood after every declaration.
    pub fn in_scope(
        module: &'m Module,
        spelling: Spelling,
        types: impl IntoIterator<Item = TypeId>,
        (term, audience): (Option<TermId>, Audience),
    ) -> Self {
        let mut printer = Printer::new(Survey::in_scope(module, types, term, audience), spelling);
        for decl in &module.decls {
            match decl.kind {
                DeclKind::Alias(_) => printer.aliases.mark_declared(module, decl.var),
                DeclKind::Assume | DeclKind::Def(_) => printer.naming.name_global(decl.var),
            }
        }
        printer
    }

    /// Creates a printer for what `survey` has seen, with nothing declared yet.
    pub fn new(survey: Survey<'m>, spelling: Spelling) -> Self {
        let Survey { module, sugar, naming, mentions, spellings } = survey;
        let mut scope = TypeScope::for_program(module);
        let aliases = Aliases::new(module, mentions, spellings, &mut scope);
        Printer {
            module,
            tokens: TokenWriter::new(spelling),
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
