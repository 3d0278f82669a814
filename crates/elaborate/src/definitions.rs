//! One definition, from its first hole to its last.

use sealc_grammar::Token;
use sealc_ir::{
    Advice, Checkpoint, Code, Connective, Decl, DeclKind, Diagnostic, Span, Symbol, Term, TermId,
    Type, Unifier, Unsolved, Var, rule_set,
};
use sealc_print::Spelled;
use sealc_syntax::ast::{Definition, Name};

use super::declarations::BROKEN;
use super::types::plain;
use super::{Elaborate, Elaborator, Failure};

/// The head of the definition that is being read.
#[derive(Clone, Copy)]
pub(super) struct Defining {
    pub name: Name,
    /// The last name in its brackets.
    pub last_parameter: Option<Span>,
}

impl Elaborator<'_> {
    pub(super) fn definition(&mut self, definition: &Definition) -> Elaborate<Var> {
        let (start, declared) = (Checkpoint::new(&self.module), self.module.decls.len());
        let mut signature = BROKEN;
        let outcome = self.infer(definition, start, &mut signature);
        if outcome.is_err() {
            self.module.decls.truncate(declared);
            self.abandon_surface(start);
            start.abandon(&mut self.module);
        }
        let var = self.declare(
            Token::Def,
            definition.name,
            outcome.as_ref().map_or(signature, |&(_, ty)| ty),
        )?;
        self.blame_unmet_conditions(var);
        outcome.map(|(term, _)| self.module.decls.push_mut(Decl::new(var, DeclKind::Def(term))).var)
    }

    /// The body of `definition` and its type, with no hole and no abbreviation left. `signature`
    /// becomes that type if the annotations give all of it.
    pub(super) fn infer(
        &mut self,
        definition: &Definition,
        start: Checkpoint,
        signature: &mut Spelled,
    ) -> Elaborate<(TermId, Spelled)> {
        let last_parameter = definition.brackets.iter().flatten().next_back().map(|it| it.span);
        self.defining = Some(Defining { name: definition.name, last_parameter })
            .filter(|it| it.name.symbol != Symbol::WILDCARD);
        self.uses_broken = false;
        self.start_surface(start);
        let (term, Spelled(ty, spelling)) = self.function(definition, signature)?;
        self.settle_joins();
        start.settle(&mut self.module).map_err(|error| self.ill_typed(error, None))?;
        self.leave_open()?;
        self.require_known()?;
        let solved = Unifier(&mut self.module.types).solve(ty);
        let ty = solved
            .map_err(|why| self.unsolved(definition.name.span, why, Some(Spelled(ty, spelling))))?;
        start.solve(&mut self.module).map_err(|(span, why)| self.unsolved(span, why, None))?;
        let expanded = self.expand(start, term, Spelled(ty, spelling))?;
        self.set_aside(definition, start, expanded)
    }

    /// `\params. body` and its type.
    fn function(
        &mut self,
        Definition { params, result, body, .. }: &Definition,
        signature: &mut Spelled,
    ) -> Elaborate<(TermId, Spelled)> {
        let binders = params
            .iter()
            .map(|&param| self.enter_param(param, None))
            .collect::<Elaborate<Vec<_>>>()?;
        let result = result.map(|result| self.ty(result)).transpose()?;
        let arrows = |this: &mut Self, result| {
            binders.iter().rfold(result, |to, binder| {
                this.connect(Connective::Fun, [this.of_var(binder.var), to])
            })
        };
        if let Some(result) = result.filter(|_| params.iter().all(|param| param.ty.is_some())) {
            *signature = arrows(self, result);
        }
        let mut term = self.term(*body, result)?;
        let mut ty = result.unwrap_or_else(|| self.of_term(term));
        for binder in binders.into_iter().rev() {
            let (var, span) = (binder.var, self.module[binder.var].span.to(self.module[term].span));
            let body = self.leave(binder, term)?;
            (term, ty) = self.parameter(var, (body, ty), span)?;
        }
        Ok((term, ty))
    }

    /// `\var. body` and its type, where `body` is declared to have the type `result`.
    ///
    /// A parameter abbreviates a lambda, so it has the type that the calculus's rule gives one.
    fn parameter(
        &mut self,
        var: Var,
        (mut body, result): (TermId, Spelled),
        span: Span,
    ) -> Elaborate<(TermId, Spelled)> {
        let mut lambda = self.add(Term::Lam(var, body), span)?;
        let usual = Type::Fun(self.module[var].ty, self.module[body].ty);
        if !self.has_subtyping() || self.module.types.view(self.module[lambda].ty) == usual {
            return Ok((lambda, self.connect(Connective::Fun, [self.of_var(var), result])));
        }
        if self.module[body].ty != result.0 {
            body = self.add(Term::Ascribe(body, result.0), self.module[body].span)?;
            lambda = self.add(Term::Lam(var, body), span)?;
        }
        Ok((lambda, plain(self.module[lambda].ty)))
    }

    pub(super) fn unsolved(
        &mut self,
        span: Span,
        why: Unsolved,
        of_definition: Option<Spelled>,
    ) -> Failure {
        if self.uses_broken && why != Unsolved::Cycle {
            return Failure(None);
        }
        let subject = match why {
            Unsolved::Type => "all of this definition's type",
            Unsolved::Level if rule_set(&self.module).is_standard() => {
                "the level that a value is bound at"
            }
            Unsolved::Level => "a level",
            Unsolved::Cycle => {
                let message = "this needs a type that contains itself";
                let help = "no simple type describes a value that is applied to, or holds, itself";
                let error = Diagnostic::error(Code::InfiniteType, message);
                return error.with_label(span, "here").with_help(help).into();
            }
        };
        let message = format!("cannot infer {subject}: it needs an annotation");
        let help =
            "annotate a binder, as in `\\x : bool. …`, or the definition, as in `def f : t = …`";
        let generic = of_definition.map(|_| {
            Advice::new("to work at every type, it needs a parameter: `def f [a] (x : a) = …`")
        });
        let failure = self.diagnose(of_definition.as_slice(), |_, show| {
            let known = of_definition.map(|ty| format!("its type is `{}`", show(ty.0)));
            Diagnostic::error(Code::NeedsAnnotation, &message)
                .with_label(span, known.as_deref().unwrap_or("here"))
                .with_help(help)
        });
        failure.advised(generic.filter(|_| why == Unsolved::Type))
    }
}
