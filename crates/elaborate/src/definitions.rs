//! The elaboration of one `def`: its term is walked, its types are solved, and then its
//! abbreviations are expanded.

use std::sync::Arc;

use sealc_grammar::Token;
use sealc_ir::{
    Advice, Code, Connective, Decl, DeclKind, Diagnostic, EntityRef, Level, Levels, Module, Span,
    Symbol, Term, TermId, Type, TypeError, TypeId, Unifier, Unsolved, Var, rule_set,
};
use sealc_print::Spelled;
use sealc_syntax::ast::{Definition, Name};

use crate::outline::FaultyDefinition;
use crate::recovery::ERROR;
use crate::types::plain;
use crate::{Elaborator, Failure};

/// The head of the definition that is being elaborated, for the advice in its errors.
#[derive(Clone, Copy)]
pub(crate) struct Defining {
    pub name: Name,
    /// The place of the last name in the definition's brackets, if it is generic.
    pub last_parameter: Option<Span>,
}

/// An elaborated definition, which has no inference variable and no placeholder left.
pub(crate) struct Body {
    pub term: TermId,
    pub ty: Spelled,
    /// The type, if the annotations give all of it without an error, and otherwise the error type.
    /// Later declarations can rely on it even if the body is faulty.
    signature: Spelled,
}

impl Elaborator<'_> {
    /// Elaborates and declares a definition that is not generic.
    pub(crate) fn definition(&mut self, definition: &Definition) {
        let levels = self.module.levels.clone();
        let body = self.definition_body(definition);
        let ty = if self.faults.is_faulty { body.signature } else { body.ty };
        let var = self.declare(Token::Def, definition.name, ty);
        self.blame_unmet_conditions(var);
        if self.faults.is_faulty {
            self.keep_faulty(definition.name, &body, levels);
        } else {
            self.module.decls.push(Decl::new(var, DeclKind::Def(body.term)));
        }
    }

    /// Keeps the faulty definition `name` for inspection, under a variable of its own. The module
    /// gets back the `declared` levels, which the definition may have extended.
    pub(crate) fn keep_faulty(&mut self, name: Name, body: &Body, declared: Arc<Levels>) {
        let var = self.bind(name, body.ty);
        self.module.decls.push(Decl::new(var, DeclKind::Def(body.term)));
        let levels = std::mem::replace(&mut self.module.levels, declared);
        // What was memoised about types holds only for the definition's own order of levels.
        Unifier(&mut self.module.types).forget_relations();
        let (dependencies, is_as_written) = (self.take_dependencies(), !self.faults.has_error_term);
        self.outline.keep(FaultyDefinition { var, levels, dependencies, is_as_written });
    }

    /// Elaborates the parameters and the body of `definition`.
    pub(crate) fn definition_body(&mut self, definition: &Definition) -> Body {
        let (name, last) = (definition.name, definition.brackets.iter().flatten().next_back());
        self.defining = (name.symbol != Symbol::WILDCARD)
            .then(|| Defining { name, last_parameter: last.map(|it| it.span) });
        self.start_surface();
        let mut body = self.function(definition);
        self.faults.excuses_inference |= self.faults.is_faulty;
        self.settle();
        self.check_placeholders();
        body.ty.0 = self.solve(body.ty, name.span);
        body.ty.1 = self.resolve_spellings(body.ty.1);
        body.term = self.expand(body.term);
        self.report_holes(body.term);
        body
    }

    /// Elaborates a definition as the function `\params. body`.
    fn function(&mut self, Definition { params, result, body, .. }: &Definition) -> Body {
        let binders = Vec::from_iter(params.iter().map(|&param| self.enter_param(param, None)));
        let result = result.map(|result| self.ty(result));
        let is_annotated = params.iter().all(|it| it.ty.is_some());
        let signature = result.filter(|_| is_annotated).map_or(ERROR, |result| {
            binders.iter().rfold(result, |to, binder| {
                self.connect(Connective::Fun, [self.of_var(binder.var), to])
            })
        });
        let signature = if self.has_error(signature.0) { ERROR } else { signature };
        let mut term = self.term(*body, result.into());
        let mut ty = result.unwrap_or_else(|| self.of_term(term));
        for binder in binders.into_iter().rev() {
            let (var, span) = (binder.var, self.module[binder.var].span.to(self.module[term].span));
            let body = self.leave(binder, term);
            (term, ty) = self.parameter(var, (body, ty), span);
        }
        Body { term, ty, signature }
    }

    /// Returns `\var. body` and its type, where `body` is declared to have the type `result`.
    ///
    /// A parameter abbreviates a lambda, so it has the type that the calculus's rule gives one.
    fn parameter(
        &mut self,
        var: Var,
        (mut body, result): (TermId, Spelled),
        span: Span,
    ) -> (TermId, Spelled) {
        let mut lambda = self.add(Term::Lam(var, body), span);
        let usual = Type::Fun(self.module[var].ty, self.module[body].ty);
        if !self.has_subtyping() || self.module.types.view(self.module[lambda].ty) == usual {
            return (lambda, self.connect(Connective::Fun, [self.of_var(var), result]));
        }
        if self.module[body].ty != result.0 {
            body = self.add(Term::Ascribe(body, result.0), self.module[body].span);
            lambda = self.add(Term::Lam(var, body), span);
        }
        (lambda, plain(self.module[lambda].ty))
    }

    /// Computes the joins, meets and type functions that had to wait for unification.
    fn settle(&mut self) {
        self.settle_joins();
        let lacks_types = self.faults.is_faulty;
        for error in self.start.settle(&mut self.module) {
            // A type function is given `unit` for what is not known, which an error may have hidden.
            let is_of_function =
                matches!(error, TypeError::Computed { .. } | TypeError::Rule { .. });
            let is_echo = lacks_types && is_of_function;
            let failure = if is_echo { Failure::Echo } else { self.ill_typed(error, None) };
            self.faults.has_error_term = true;
            self.report(failure);
        }
    }

    /// Solves every type in the definition whose name is at `name`, and returns its own type `ty`.
    fn solve(&mut self, ty: Spelled, name: Span) -> TypeId {
        if let Err(why) = Unifier(&mut self.module.types).solve(ty.0) {
            let failure = self.unsolved(name, why, Some(ty));
            self.report(failure);
        }
        if self.faults.is_faulty {
            let (Module { types, levels, .. }, mut unknown) = (&mut self.module, None);
            Unifier(types).give_up(|| *unknown.get_or_insert_with(|| add_unknown_level(levels)));
        }
        let solved = Unifier(&mut self.module.types).solve(ty.0);
        if let Err((span, why)) = self.start.solve(&mut self.module)
            && solved.is_ok()
        {
            let failure = self.unsolved(span, why, None);
            self.report(failure);
        }
        solved.unwrap_or(TypeId::UNKNOWN)
    }

    /// Returns the error for the type at `span` that has no solution. It is `of_definition`, if it is
    /// the type of the whole definition.
    fn unsolved(&mut self, span: Span, why: Unsolved, of_definition: Option<Spelled>) -> Failure {
        let subject = match why {
            Unsolved::Cycle => {
                self.faults.has_error_term = true;
                let message = "this needs a type that contains itself";
                let help = "no simple type describes a value that is applied to, or holds, itself";
                let error = Diagnostic::error(Code::InfiniteType, message);
                return error.with_label(span, "here").with_help(help).into();
            }
            _ if self.faults.excuses_inference || self.faults.is_faulty => return Failure::Echo,
            Unsolved::Type => "all of this definition's type",
            Unsolved::Level if rule_set(&self.module).is_standard() => {
                "the level that a value is bound at"
            }
            Unsolved::Level => "a level",
        };
        let message = format!("cannot infer {subject}: it needs an annotation");
        let help =
            "annotate a binder, as in `\\x : bool. …`, or the definition, as in `def f : t = …`";
        let generic = of_definition.filter(|_| why == Unsolved::Type).map(|_| {
            Advice::new("to work at every type, it needs a parameter: `def f [a] (x : a) = …`")
        });
        let failure = self.diagnose(of_definition.as_slice(), |_, show| {
            let known = of_definition.map(|ty| format!("its type is `{}`", show(ty.0)));
            Diagnostic::error(Code::NeedsAnnotation, &message)
                .with_label(span, known.as_deref().unwrap_or("here"))
                .with_help(help)
        });
        failure.advised(generic)
    }

    /// Returns the error for the term at `span`, which under subtyping needs an annotation.
    pub(crate) fn needs_annotation(&self, span: Span, what: &str, example: &str) -> Failure {
        let message = format!("in {}, {what} needs a type annotation", self.frontend.dialect.name);
        let error = Diagnostic::error(Code::NeedsAnnotation, message)
            .with_label(span, "its type is not known");
        error.with_help(format!("write `{example}`")).into()
    }
}

/// Adds a level called `_`, which is unrelated to all others, and stands for one that is not known.
fn add_unknown_level(levels: &mut Arc<Levels>) -> Level {
    let names = levels.iter().map(|it| levels.name(it)).chain(["_"]).map(str::to_owned);
    let extended = Levels::new(names.collect(), levels.chains().to_vec());
    *levels = Arc::new(extended.expect("a level in no chain is in no cycle"));
    Level::new(levels.iter().len() - 1)
}
