//! Error recovery: how the elaborator reports an error and goes on.
//!
//! Three things stand in for what is wrong, so that the terms around it still get their types.
//!
//! - A term that does not fit its place is wrapped in a *cast*, an ascription to the type that the
//!   place needs. In `not ()`, the operand becomes `(() : bool)`.
//! - A type that cannot be found, such as that of an unknown name, is the *error type*.
//! - A term that cannot be built becomes an *error term*, which only holds its subterms.
//!
//! An error that follows from an earlier one is an *echo*, and is not reported. Every error whose
//! message would show the error type is one, except for the error of a hole.

use std::cell::Cell;

use rustc_hash::FxHashSet;
use sealc_ir::sugar::{SugarId, TermSugar};
use sealc_ir::{
    Advice, Code, Connective, Diagnostic, Edit, Inference, Module, Node, Notation, ShowType, Span,
    Suggestion, Term, TermId, Type, TypeError, TypeId, Unifier, advised, is_phrase, renumber,
    sugar, suggestions,
};
use sealc_print::Spelled;

use crate::Elaborator;

/// The error type. A declaration whose own type is not known has it too.
pub(crate) const ERROR: Spelled = Spelled(TypeId::UNKNOWN, SugarId::PLAIN);

/// The rest of a declaration is skipped after this many errors, since the advice for each one may
/// search the whole declaration.
const MAX_ERRORS: usize = 100;
/// The error for an unknown name points at no more than this many of its uses.
const MAX_LABELS: usize = 4;

/// Why a check has failed.
pub(crate) enum Failure {
    Error(Box<Diagnostic>),
    /// The cause has been reported already, or will be.
    Echo,
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Failure {
        Failure::Error(Box::new(error))
    }
}

impl Failure {
    /// Adds `advice` to the error.
    pub fn advised(self, advice: impl IntoIterator<Item = Advice>) -> Failure {
        match self {
            Failure::Error(error) => advised(*error, advice).into(),
            Failure::Echo => Failure::Echo,
        }
    }
}

/// The result of one check. The caller hands a failure to [`Elaborator::report`], and goes on.
pub(crate) type Fallible<T> = Result<T, Failure>;

/// What has gone wrong in one declaration so far.
#[derive(Default)]
pub(crate) struct Faults {
    pub errors: Vec<Diagnostic>,
    /// Whether any check has failed, if only as an echo.
    pub is_faulty: bool,
    /// Whether something that could have determined a type is missing, so that a failure to infer
    /// one is an echo.
    pub excuses_inference: bool,
    /// Whether the declaration has an error term, and so is no longer the term that was written.
    pub has_error_term: bool,
    /// Whether further errors go unreported, as they do after a syntax error.
    pub is_muted: bool,
    /// Whether the rest of the declaration is skipped, because of a limit.
    pub is_abandoned: bool,
    casts: FxHashSet<TermId>,
}

impl Faults {
    pub fn is_cast(&self, term: TermId) -> bool {
        self.casts.contains(&term)
    }

    /// Forgets which nodes are casts, because the nodes are about to get other ids.
    pub fn forget_casts(&mut self) {
        self.casts.clear();
    }
}

impl Elaborator<'_> {
    /// Records that the current declaration is faulty, with the error unless that is an echo.
    pub(crate) fn report(&mut self, failure: impl Into<Failure>) {
        let faults = &mut self.faults;
        faults.is_faulty = true;
        let (Failure::Error(mut error), false) = (failure.into(), faults.is_abandoned) else {
            return;
        };
        if faults.is_muted {
            faults.is_abandoned = error.code == Code::Limit;
            return;
        }
        let (at, earlier) = (error.span(), &mut faults.errors);
        let is_repeated =
            |it| at.is_some() && Diagnostic::span(it) == at || accounts_for(it, &error);
        if error.code != Code::Limit && earlier.iter().any(is_repeated) {
            return;
        }
        let is_same_name =
            |it: &&mut Diagnostic| it.code == Code::UnknownName && it.message == error.message;
        if let Some(first) = earlier.iter_mut().find(is_same_name) {
            let use_of_name = at.filter(|_| first.labels.len() < MAX_LABELS);
            return first.labels.extend(use_of_name.map(|at| (at, "also used here".to_owned())));
        }
        if earlier.len() + 1 == MAX_ERRORS {
            *error = error.with_help("the rest of this declaration is not checked");
        }
        faults.is_abandoned = error.code == Code::Limit || earlier.len() + 1 == MAX_ERRORS;
        // A word of another language, such as `fun`, may bind the names that follow it.
        faults.is_muted = matches!(error.code, Code::Syntax | Code::ForeignForm);
        earlier.push(*error);
    }

    /// Skips the rest of the current declaration, and reports nothing more about it.
    pub(crate) fn abandon(&mut self) {
        self.report(Failure::Echo);
        self.faults.is_abandoned = true;
    }

    /// Returns the value of `result`, or reports its failure.
    pub(crate) fn reported<T>(&mut self, result: Fallible<T>) -> Option<T> {
        result.map_err(|failure| self.report(failure)).ok()
    }

    /// Builds an error from the module, or gives an echo if the message would show the error type.
    /// Each of `types` is shown as the author wrote it, aliases included. Any other type is shown as
    /// it is written for the most recently bound variables.
    pub(crate) fn diagnose(
        &mut self,
        types: &[Spelled],
        build: impl Fn(&Module, ShowType<'_>) -> Diagnostic,
    ) -> Failure {
        let is_silent = self.faults.is_muted || self.faults.is_abandoned;
        if is_silent || types.iter().any(|ty| self.has_error(ty.0)) {
            return Failure::Echo;
        }
        let (types, shown) = (self.spellings_for_message(types), Cell::new(Vec::new()));
        let error = self.with_whole_module(|module, type_printer| {
            type_printer.forget_spellings();
            type_printer.prefer(module, &sugar(module).shared.types, &types);
            type_printer.message(module, |show| {
                build(module, &|ty| {
                    shown.set([shown.take(), vec![ty]].concat());
                    show(ty)
                })
            })
        });
        match shown.take().into_iter().any(|ty| self.has_error(ty)) {
            true => Failure::Echo,
            false => error.into(),
        }
    }

    /// Adds the result of `advise` to `failure`. Advice tries unifications, which are undone here.
    pub(crate) fn with_advice(
        &mut self,
        failure: Failure,
        advise: impl FnOnce(&mut Self) -> Option<Advice>,
    ) -> Failure {
        if let Failure::Echo = failure {
            return failure;
        }
        let snapshot = Unifier(&mut self.module.types).snapshot();
        let advice = advise(self);
        Unifier(&mut self.module.types).restore(snapshot);
        failure.advised(advice)
    }

    /// Returns the message for `error`, with its advice. `expected` says how the type that was needed
    /// is spelled.
    pub(crate) fn ill_typed(&mut self, error: TypeError, expected: Option<Spelled>) -> Failure {
        if self.follows_from_argument(error) {
            return Failure::Echo;
        }
        let types = Vec::from_iter(expected.into_iter().chain([self.of_term(error.at())]));
        let failure = self.diagnose(&types, |module, show| error.diagnose(module, show));
        self.with_advice(failure, |this| this.advice_on(error, expected))
    }

    /// Whether `error` is about a call, and follows from an argument of it that does not fit.
    ///
    /// If the call has too few arguments or too many, that argument is probably grouped wrongly, as
    /// in `f (a, b)` for `f a b`. If the call lacks a label, it lacks that of the argument, as in
    /// `not secret`.
    fn follows_from_argument(&mut self, error: TypeError) -> bool {
        let Some(argument) = self.cast_argument(error.at()) else { return false };
        let [call, argument] = [error.at(), argument].map(|it| self.shape(self.module[it].ty));
        let view = |ty| self.module.types.view(ty);
        let is_wrapper = |ty| matches!(view(ty), Type::Labelled(..) | Type::Binder(..));
        match error {
            TypeError::NotA { connective: Connective::Fun, .. } => true,
            TypeError::Mismatch { expected, .. }
                if is_wrapper(expected) && is_wrapper(argument) =>
            {
                true
            }
            _ => matches!(view(call), Type::Fun(..)),
        }
    }

    /// Returns the last argument of the `call` that does not fit its place, without its cast.
    fn cast_argument(&self, mut call: TermId) -> Option<TermId> {
        while let Term::App(function, argument) = self.module[call].term {
            match self.module[argument].term {
                Term::Ascribe(term, _) if self.faults.is_cast(argument) => return Some(term),
                _ => call = function,
            }
        }
        None
    }

    /// Whether `ty` is the error type, or contains it.
    pub(crate) fn has_error(&mut self, ty: TypeId) -> bool {
        self.faults.is_faulty && Unifier(&mut self.module.types).has_error(ty)
    }

    /// Returns a type for a term that is missing: an inference variable, so that the term's uses can
    /// tell its type, or under subtyping the error type.
    pub(crate) fn missing_type(&mut self) -> Spelled {
        self.faults.excuses_inference = true;
        if self.frontend.dialect.inference == Inference::Unification {
            return self.fresh_type();
        }
        self.report(Failure::Echo);
        ERROR
    }

    /// Reports `failure`, and wraps `term` in a cast to the type that is `needed`.
    pub(crate) fn cast(&mut self, failure: Failure, term: TermId, needed: Spelled) -> TermId {
        self.report(failure);
        let (Spelled(ty, spelling), span) = (needed, self.module[term].span);
        let cast = self.module.push(Node { term: Term::Ascribe(term, ty), ty, span });
        self.faults.casts.insert(cast);
        self.mark(cast, TermSugar::Typed, Some(spelling))
    }

    /// Reports `failure`, and adds an error term at `span` that holds `subterms`.
    pub(crate) fn error_term(
        &mut self,
        failure: Failure,
        subterms: &[TermId],
        span: Span,
    ) -> TermId {
        self.report(failure);
        let nothing = self.untyped(Term::Unit, span);
        subterms.iter().fold(nothing, |rest, &it| self.untyped(Term::Pair(it, rest), span))
    }

    /// Adds `term` with the error type, as a part of an error term.
    pub(crate) fn untyped(&mut self, term: Term, span: Span) -> TermId {
        self.faults.has_error_term = true;
        self.module.push(Node { term, ty: TypeId::UNKNOWN, span })
    }

    /// Adds `term`, whose typing rule has failed with `error`. If a cast of one subterm is all that
    /// it takes, the term gets its type.
    pub(crate) fn add_ill_typed(&mut self, term: Term, error: TypeError, span: Span) -> TermId {
        let (at, mut children) = (error.at(), Vec::new());
        term.for_each_child(|_, child| children.push(child));
        // The message of such an error shows no type, so it would not be taken for an echo.
        let is_echo = matches!(error, TypeError::Rule { .. })
            && children.iter().any(|&child| self.has_error(self.module[child].ty));
        let failure = if is_echo { Failure::Echo } else { self.ill_typed(error, None) };
        let may_cast = children.contains(&at) && !self.faults.is_cast(at);
        match (self.needed_by(error).filter(|_| may_cast), term) {
            (Some(needed), _) => {
                let cast = self.cast(failure, at, Spelled(needed, SugarId::UNWRITTEN));
                let child = |id| if id == at { cast } else { id };
                self.add(renumber(term, |var| var, child, |ty| ty), span)
            }
            // A phrase, such as SDCC's `map f e`, packs its operands into one subterm. That may not be
            // well formed here, so the phrase itself is not kept.
            (None, Term::Instance(op, ..)) if is_phrase(op) => {
                self.error_term(failure, &children, span)
            }
            (None, _) => {
                self.report(failure);
                self.untyped(term, span)
            }
        }
    }

    /// Returns the type that the subterm which `error` blames should have, as far as `error` says.
    pub(crate) fn needed_by(&mut self, error: TypeError) -> Option<TypeId> {
        Some(match error {
            TypeError::Mismatch { expected, .. } => expected,
            TypeError::NotA { connective: Connective::Fun, .. } => {
                let parameter = self.missing_type().0;
                self.module.types.fun(parameter, TypeId::UNKNOWN)
            }
            TypeError::NotA { connective, .. } => self.connect(connective, [ERROR; 2]).0,
            TypeError::NotOwn { former, .. }
                if !matches!(self.frontend.dialect.form(former).notation, Notation::Binder(_)) =>
            {
                Unifier(&mut self.module.types).at_any_level(former, TypeId::UNKNOWN)
            }
            _ => return None,
        })
    }
}

/// Whether the `earlier` error suggests a change of notation that would also remove the `later` one.
///
/// In `a and b`, the error that `a` is no function suggests `&&`, which replaces the unknown name
/// `and`. In `not a == b`, the error at `a` suggests parentheses, one of which stands at one end of
/// the mismatch at `b`.
fn accounts_for(earlier: &Diagnostic, later: &Diagnostic) -> bool {
    let Some(at) = later.span() else { return false };
    let is_mismatch = matches!(later.code, Code::TypeMismatch | Code::BadNumber);
    let holds_one_end =
        |Span { start, end }| (start..=end).contains(&at.start) != (start..=end).contains(&at.end);
    let changes_it = |edit: &Edit| edit.span == at || (is_mismatch && holds_one_end(edit.span));
    let mut suggestions = suggestions(earlier).iter();
    suggestions.any(|it| matches!(it, Suggestion::Edits(edits) if edits.iter().any(changes_it)))
}
