//! The verifier's second step: each variable is in scope, and each term has its recorded type.

use std::iter::Peekable;

use cranelift_entity::{Keys, PrimaryMap};
use rustc_hash::FxHashMap;

use super::problem::Problem;
use super::scope::Scope;
use super::{Fault, fault_in};
use crate::{
    DeclKind, Meter, Module, Own, ShowType, Term, TermId, Type, TypeId, Typing, Var, Visit, by_type,
};

/// Checks the scopes and types of every declaration, but not flows or side conditions.
///
/// This repeats the type substitutions that built the program. If a [`Meter`] is running, they
/// count against the work limit.
pub fn verify_simple_types(module: &Module, show: ShowType<'_>) -> Result<(), Fault> {
    let mut types = module.types.clone();
    let is_known = by_type(&types, |_, ty, is_known| {
        ty != Type::Unknown && ty.parts().all(|part| is_known[part])
    });
    let mut verifier = Verifier {
        module,
        typing: Typing::with_types(module, &mut types),
        scope: Scope::new(module.vars.len()),
        is_known,
        untyped: module.nodes.keys().peekable(),
        ill_typed: FxHashMap::default(),
    };
    module.decls.iter().try_for_each(|decl| {
        let verdict = verifier.declaration(decl.var, &decl.kind);
        Meter::check(verifier.typing.types)
            .map_err(|error| error.with_label(module[decl.var].span, "in this declaration"))?;
        verdict.map_err(|(at, problem)| {
            let (code, message) = problem.describe(module, show);
            let mut fault = Fault { at, ..fault_in(module, decl.var, code, message) };
            if let Some(at) = at {
                fault.diagnostic.labels[0].0 = module[at].span;
            }
            fault
        })
    })
}

/// A problem and the term to blame for it. `None` blames the declaration as a whole.
type Blame = (Option<TermId>, Problem);

struct Verifier<'m> {
    module: &'m Module,
    typing: Typing<'m>,
    scope: Scope,
    /// For each type, whether it is free of [`Type::Unknown`].
    is_known: PrimaryMap<TypeId, bool>,
    /// The nodes whose typing rule has not been applied yet.
    untyped: Peekable<Keys<TermId>>,
    /// The nodes that break their typing rule. Such a node is a fault only if a definition reaches
    /// it.
    ill_typed: FxHashMap<TermId, Problem>,
}

impl Verifier<'_> {
    fn declaration(&mut self, var: Var, kind: &DeclKind) -> Result<(), Blame> {
        let (ty, whole) = (self.module[var].ty, |problem| (None, problem));
        match *kind {
            DeclKind::Alias(ref params) => {
                params.iter().try_for_each(|&param| self.scope.enter(param)).map_err(whole)?;
                self.annotation(ty).map_err(whole)?;
                params.iter().for_each(|&param| self.scope.leave(param));
                return Ok(());
            }
            DeclKind::Assume => {}
            DeclKind::Def(body) => {
                self.apply_rules_up_to(body);
                self.body(body)?;
                self.typing.expect(body, ty).map_err(|error| (Some(body), Problem::Rule(error)))?;
            }
        }
        self.annotation(ty).and_then(|()| self.scope.enter(var)).map_err(whole)
    }

    /// Applies the typing rule of every node up to `last`. Variables carry their types, so a rule
    /// needs no context, and a shared node is checked only once.
    fn apply_rules_up_to(&mut self, last: TermId) {
        while let Some(id) = self.untyped.next_if(|&id| id <= last) {
            let node = &self.module[id];
            match self.typing.rule(&node.term) {
                Ok(derived) if derived == node.ty => {}
                Ok(_) => _ = self.ill_typed.insert(id, Problem::WrongRecordedType(node.ty)),
                Err(error) => _ = self.ill_typed.insert(id, Problem::Rule(error)),
            }
        }
    }

    /// Checks the body of a definition. Of several faulty terms it blames the one that was built
    /// first, since the other faults may be consequences.
    fn body(&mut self, body: TermId) -> Result<(), Blame> {
        let (mut at, mut first) = (body, None);
        self.module.walk(body, |visit| {
            let outcome = match visit {
                Visit::Term(id) => {
                    at = id;
                    self.term(id)
                }
                Visit::Enter(var) => {
                    self.scope.enter(var).and_then(|()| self.annotation(self.module[var].ty))
                }
                Visit::Leave(var) => return self.scope.leave(var),
            };
            if let Err(problem) = outcome
                && first.is_none_or(|(earlier, _)| at < earlier)
            {
                first = Some((at, problem));
            }
        });
        match first {
            Some((_, Problem::Rule(error))) => Err((Some(error.at()), Problem::Rule(error))),
            Some((at, problem)) => Err((Some(at), problem)),
            None => Ok(()),
        }
    }

    fn term(&mut self, id: TermId) -> Result<(), Problem> {
        let node = &self.module[id];
        match node.term {
            // A type variable may be in scope, but it cannot be used as a term.
            Term::Var(var) if self.module.types.view(node.ty) == Type::Param(var) => {
                return Err(Problem::Unbound(var));
            }
            Term::Var(var) => _ = self.scope.find(var)?,
            Term::Inject(_, ty, _) | Term::Ascribe(_, ty) => self.annotation(ty)?,
            Term::Instance(_, _, ty) => {
                Own::of(node.term)
                    .into_iter()
                    .flat_map(|own| own.encoding_nodes(self.module))
                    .try_for_each(|part| self.check_rule(part))?;
                self.check_rule(id).and(self.annotation(ty))?;
            }
            Term::Unit | Term::App(..) | Term::Pair(..) | Term::Project(..) | Term::Unary(..) => {}
            // The type of a bound variable is checked as it comes into scope.
            Term::Lam(..) | Term::Let(..) | Term::Case(..) => {}
            Term::Binding(..) | Term::Generic(..) => {}
        }
        self.check_rule(id)
    }

    fn check_rule(&self, id: TermId) -> Result<(), Problem> {
        self.ill_typed.get(&id).map_or(Ok(()), |&problem| Err(problem))
    }

    /// Checks that the written type `ty` is fully known, and mentions only variables in scope.
    fn annotation(&mut self, ty: TypeId) -> Result<(), Problem> {
        let types = &self.module.types;
        if self.is_known.get(ty) != Some(&true) || types.is_loose(ty) {
            return Err(Problem::Unfinished);
        }
        self.scope.check_type(types, ty).map(drop)
    }
}
