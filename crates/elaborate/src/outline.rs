//! The declarations of a text, with what each one uses and how far it was elaborated.

use std::ops::Range;
use std::sync::Arc;

use sealc_grammar::Token;
use sealc_ir::sugar::Dependency;
use sealc_ir::{Levels, Module, Span, Symbol, Var};
use sealc_syntax::ast::Name;

use crate::recovery::Faults;

/// Every `type`, `assume` and `def` of a program, in the order in which they were read.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    declarations: Vec<Declaration>,
    /// The places of the names that the declarations use. Each declaration has a range of them.
    uses: Vec<Span>,
    /// The declaration that is being elaborated.
    current: Option<Declaration>,
    /// The program with its faulty definitions, if it has any. Their terms are ill typed, and each has
    /// its own order of levels, so only the types of the top-level names are fit to be read.
    pub whole: Option<Arc<Module>>,
}

/// One `type`, `assume` or `def`, which need not even parse.
#[derive(Clone, Debug)]
pub struct Declaration {
    /// The word that it starts with.
    pub keyword: Token,
    /// Its text, from its first token to its last.
    pub span: Span,
    /// The name that it declares and the variable for that, unless a syntax error hides the name.
    pub name: Option<(Name, Var)>,
    /// The constructors that it declares.
    pub constructors: Vec<Symbol>,
    /// Whether it could not be elaborated, so that the program's module lacks it.
    pub is_faulty: bool,
    /// Whether it is faulty only because an earlier declaration is, and has no error of its own.
    pub is_passed_over: bool,
    uses: Range<usize>,
    pub(crate) definition: Option<Box<FaultyDefinition>>,
}

/// Where a faulty definition is kept in [`Outline::whole`].
#[derive(Clone, Debug)]
pub(crate) struct FaultyDefinition {
    /// The variable that its body is declared under, which no other declaration uses.
    pub var: Var,
    /// Its order of levels, with its level parameters and `_` if a level is not known.
    pub levels: Arc<Levels>,
    /// The variables that stand for the operators and instances that it uses.
    pub dependencies: Vec<(Var, Dependency)>,
    /// Whether its body is the term that was written, apart from casts.
    pub is_as_written: bool,
}

impl Outline {
    /// Returns the declarations, each after those that it uses.
    pub fn declarations(&self) -> &[Declaration] {
        &self.declarations
    }

    /// Returns, for each top-level name that `declaration` uses, the place where that is declared.
    pub fn uses(&self, declaration: &Declaration) -> &[Span] {
        &self.uses[declaration.uses.clone()]
    }

    /// Starts on the declaration at `span`. A header line, such as `levels`, is not recorded.
    pub(crate) fn begin(&mut self, keyword: Token, span: Span) {
        let is_recorded = matches!(keyword, Token::Type | Token::Assume | Token::Def);
        self.current = is_recorded.then(|| Declaration {
            keyword,
            span,
            name: None,
            constructors: Vec::new(),
            is_faulty: false,
            is_passed_over: false,
            uses: self.uses.len()..self.uses.len(),
            definition: None,
        });
    }

    /// Records the name and the variable of the current declaration.
    pub(crate) fn name(&mut self, name: Name, var: Var) {
        self.current.iter_mut().for_each(|it| it.name = Some((name, var)));
    }

    /// Records a constructor that the current declaration declares.
    pub(crate) fn constructor(&mut self, name: Symbol) {
        self.current.iter_mut().for_each(|it| it.constructors.push(name));
    }

    /// Records that the current declaration uses the name that is declared at `place`.
    pub(crate) fn note_use(&mut self, place: Span) {
        self.uses.push(place);
    }

    /// Records where the current declaration, a faulty definition, is kept.
    pub(crate) fn keep(&mut self, definition: FaultyDefinition) {
        if let Some(current) = &mut self.current {
            current.definition = Some(Box::new(definition));
        }
    }

    /// Ends the current declaration, and returns its variable unless it has `faults`.
    pub(crate) fn end(&mut self, faults: &Faults) -> Option<Var> {
        let declaration = self.declarations.push_mut(self.current.take()?);
        declaration.uses.end = self.uses.len();
        declaration.is_faulty = faults.is_faulty;
        declaration.is_passed_over = faults.is_faulty && faults.errors.is_empty();
        declaration.name.filter(|_| !faults.is_faulty).map(|(_, var)| var)
    }

    /// Returns the variable under which each faulty definition is kept.
    pub(crate) fn faulty_definitions(&self) -> impl Iterator<Item = Var> {
        self.declarations.iter().filter_map(|it| Some(it.definition.as_ref()?.var))
    }
}
