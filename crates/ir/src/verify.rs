//! The verifier. It infers nothing, and takes nobody's word for a scope, a type or a flow.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use crate::{
    Code, DeclKind, Diagnostic, Flows, Module, ReadAhead, ShowType, Term, TermId, Type, TypeError,
    TypeId, Types, Typing, Var, Visit, descend,
};

/// What the verifier found wrong with a program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fault {
    /// The declaration that is wrong.
    pub declaration: Option<Var>,
    /// The term that is wrong.
    pub at: Option<TermId>,
    /// What is wrong.
    pub diagnostic: Box<Diagnostic>,
}

impl Fault {
    /// A fault in a declaration as a whole.
    #[doc(hidden)]
    pub fn in_declaration(module: &Module, var: Var, code: Code, message: String) -> Fault {
        let diagnostic = Diagnostic::error(code, message).with_label(module[var].span, "here");
        Fault { declaration: Some(var), at: None, diagnostic: Box::new(diagnostic) }
    }
}

impl From<Diagnostic> for Fault {
    /// A fault in the program as a whole.
    fn from(diagnostic: Diagnostic) -> Fault {
        Fault { declaration: None, at: None, diagnostic: Box::new(diagnostic) }
    }
}

/// Checks the form of every node and type, and the scopes, types and flows of every declaration.
pub fn verify(module: &Module, show: ShowType<'_>) -> Result<(), Fault> {
    module.verify_forms()?;
    module.verify_simple_types(show)?;
    let Some(violation) = Flows::of(module).violations().into_iter().next() else { return Ok(()) };
    let diagnostic = Box::new(violation.diagnose(module, show));
    Err(Fault { declaration: Some(violation.definition), at: Some(violation.at), diagnostic })
}

impl Module {
    /// Checks the scopes and types of every declaration, but no level condition.
    #[doc(hidden)]
    pub fn verify_simple_types(&self, show: ShowType<'_>) -> Result<(), Fault> {
        let mut types = self.types.clone();
        let mut verifier = Verifier {
            module: self,
            typing: Typing::apart(self, &mut types),
            scope: Scope {
                entered: vec![0; self.vars.len()],
                clock: 0,
                needs: FxHashMap::default(),
            },
            known: known_types(&self.types),
            read_ahead: ReadAhead::default(),
            first: None,
        };
        for decl in &self.decls {
            if let Err((at, problem)) = verifier.declaration(decl.var, &decl.kind) {
                let (code, message) = problem.describe(self, show);
                let mut fault = Fault::in_declaration(self, decl.var, code, message);
                if let Some(at) = at {
                    (fault.at, fault.diagnostic.labels[0].0) = (Some(at), self[at].span);
                }
                return Err(fault);
            }
        }
        Ok(())
    }
}

/// For each type, whether it is free of [`Type::Unknown`].
fn known_types(types: &Types) -> Vec<bool> {
    let mut known = Vec::<bool>::new();
    for (_, ty) in types.iter() {
        known.push(ty != Type::Unknown && ty.parts().all(|part| known[part.index()]));
    }
    known
}

#[derive(Clone, Copy)]
enum Problem {
    Rule(TypeError),
    Claim(TypeId),
    Unbound(Var),
    Rebound(Var),
    Unfinished,
}

impl Problem {
    fn describe(self, module: &Module, show: ShowType<'_>) -> (Code, String) {
        match self {
            Problem::Rule(error) => (Code::TypeMismatch, error.diagnose(module, show).message),
            Problem::Claim(ty) => (
                Code::TypeMismatch,
                format!("the term does not have its recorded type `{}`", show(ty)),
            ),
            Problem::Unbound(var) => {
                (Code::UnknownName, format!("`{}` is used outside its scope", module.name(var)))
            }
            Problem::Rebound(var) => (
                Code::Duplicate,
                format!("`{}` is bound again within its own scope", module.name(var)),
            ),
            Problem::Unfinished => (Code::NeedsAnnotation, "a type is not fully known".to_owned()),
        }
    }
}

struct Scope {
    /// When each variable came into scope, or zero if it is not in scope.
    entered: Vec<u64>,
    clock: u64,
    /// For a type with parameters, the one that entered last and when. The others outlive it.
    needs: FxHashMap<TypeId, (u64, Var)>,
}

impl Scope {
    fn enter(&mut self, var: Var) -> Result<(), Problem> {
        self.clock += 1;
        match std::mem::replace(&mut self.entered[var.index()], self.clock) {
            0 => Ok(()),
            _ => Err(Problem::Rebound(var)),
        }
    }

    fn leave(&mut self, var: Var) {
        self.entered[var.index()] = 0;
    }

    fn find(&self, var: Var) -> Result<(u64, Var), Problem> {
        match self.entered[var.index()] {
            0 => Err(Problem::Unbound(var)),
            time => Ok((time, var)),
        }
    }

    /// The innermost parameter of `ty`, if all of them are in scope.
    fn innermost(&mut self, types: &Types, ty: TypeId) -> Result<Option<(u64, Var)>, Problem> {
        let innermost = match (types.view(ty), self.needs.get(&ty)) {
            _ if !types.has_params(ty) => return Ok(None),
            (_, Some(&(time, var))) if self.entered[var.index()] == time => {
                return Ok(Some((time, var)));
            }
            (Type::Param(var), _) => Some(self.find(var)?),
            (view, _) => descend(|| {
                view.parts().try_fold(None, |last, part| Ok(last.max(self.innermost(types, part)?)))
            })?,
        };
        self.needs.extend(innermost.map(|need| (ty, need)));
        Ok(innermost)
    }
}

struct Verifier<'m> {
    module: &'m Module,
    typing: Typing<'m>,
    scope: Scope,
    known: Vec<bool>,
    read_ahead: ReadAhead,
    /// The faulty term that was built first, since the others may follow from it.
    first: Option<(TermId, Problem)>,
}

impl Verifier<'_> {
    fn declaration(&mut self, var: Var, kind: &DeclKind) -> Result<(), (Option<TermId>, Problem)> {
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
                self.body(body);
                match self.first {
                    Some((_, Problem::Rule(error))) => {
                        return Err((Some(error.at()), Problem::Rule(error)));
                    }
                    Some((at, problem)) => return Err((Some(at), problem)),
                    None => {}
                }
                self.typing.expect(body, ty).map_err(|error| (Some(body), Problem::Rule(error)))?;
            }
        }
        self.annotation(ty).and_then(|()| self.scope.enter(var)).map_err(whole)
    }

    fn body(&mut self, body: TermId) {
        let mut at = body;
        self.read_ahead.up_to(self.module, body);
        self.module.walk(
            body,
            #[inline(always)]
            |visit| {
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
                    && self.first.is_none_or(|(first, _)| at < first)
                {
                    self.first = Some((at, problem));
                }
            },
        );
    }

    #[inline(always)]
    fn term(&mut self, id: TermId) -> Result<(), Problem> {
        let node = &self.module[id];
        match node.term {
            Term::Var(var) if matches!(self.module.types.view(node.ty), Type::Param(it) if it == var) =>
            {
                return Err(Problem::Unbound(var));
            }
            Term::Var(var) => self.scope.find(var).map(drop)?,
            Term::Inject(_, ty, _) | Term::Ascribe(_, ty) | Term::Instance(_, _, ty) => {
                self.annotation(ty)?;
            }
            _ => {}
        }
        self.typing.types.expect_next(node.ty);
        let derived = self.typing.rule(&node.term).map_err(Problem::Rule)?;
        if derived == node.ty { Ok(()) } else { Err(Problem::Claim(node.ty)) }
    }

    #[inline(always)]
    fn annotation(&mut self, ty: TypeId) -> Result<(), Problem> {
        let types = &self.module.types;
        if self.known.get(ty.index()) != Some(&true) || types.is_loose(ty) {
            return Err(Problem::Unfinished);
        }
        if types.has_params(ty) { self.scope.innermost(types, ty).map(drop) } else { Ok(()) }
    }
}
