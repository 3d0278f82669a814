//! The verifier's first step: every term and type is well formed.
//!
//! Each must use only forms of the program's calculus, and refer only to things that exist. Any
//! other code may panic on a program that fails this step.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use crate::form::Shape;
use crate::{
    Code, DeclKind, Diagnostic, Fault, Level, Module, Op, Own, Pieces, Term, TermId, Type, TypeId,
    Var, is_phrase,
};

/// What is wrong with one node or type.
#[derive(Clone, Copy)]
enum Flaw {
    ForeignOperator,
    WrongShape(Op, Shape),
    WrongArity(Op),
    NoSuchLevel,
    NoSuchVariable,
    NoSuchType,
    NoTypeVariable(Var),
    NoEarlierTerm,
}

impl Flaw {
    fn describe(self, module: &Module) -> String {
        match self {
            Flaw::ForeignOperator => {
                format!("has an operator of another calculus than {}", module.dialect.name)
            }
            Flaw::WrongShape(op, found) => {
                let form = module.dialect.form(op);
                let sort = if form.is_type() { "type" } else { "term" };
                format!(
                    "is a `{found:?}`, but `{}` is the {sort} `{}`",
                    form.name,
                    form.sketch("l")
                )
            }
            Flaw::WrongArity(op) => format!(
                "lacks the levels and operands of `{}`",
                module.dialect.form(op).sketch("l")
            ),
            Flaw::NoSuchLevel => "has a level that the program does not declare".to_owned(),
            Flaw::NoSuchVariable => "has a variable of another program".to_owned(),
            Flaw::NoSuchType => "has a type of another program, or an unfinished one".to_owned(),
            Flaw::NoTypeVariable(var) => {
                format!("uses `{}` as a type variable, which it is not", module.name(var))
            }
            Flaw::NoEarlierTerm => "has a subterm that was not built before it".to_owned(),
        }
    }
}

/// Checks the operator, role, shape, level and references of every node and type in the arenas.
pub fn verify_forms(module: &Module) -> Result<(), Fault> {
    let shapes = module.dialect.forms().map(|(op, form)| (op, form.shape())).collect();
    let mut checker = Checker { module, shapes, unusable: FxHashMap::default() };
    let fault = |what: &str, flaw: Flaw| {
        let message = format!("{what} is ill formed: it {}", flaw.describe(module));
        Fault::from(Diagnostic::error(Code::Internal, message))
    };
    for (id, ty) in module.types.iter() {
        checker.ty(id, ty).map_err(|flaw| fault("a type", flaw))?;
    }
    for (id, node) in module.nodes() {
        let outcome = checker.term(id, node.term).and(checker.type_in_use(node.ty));
        outcome.map_err(|flaw| Fault { at: Some(id), ..fault("a term", flaw) })?;
    }
    for (_, binder) in module.vars() {
        checker.type_in_use(binder.ty).map_err(|flaw| fault("a variable", flaw))?;
    }
    for decl in &module.decls {
        let outcome = checker.var(decl.var).and_then(|()| checker.declaration(&decl.kind));
        outcome.map_err(|flaw| fault("a declaration", flaw))?;
    }
    let observer = module.observer.iter().try_for_each(|&level| checker.level(level));
    observer.map_err(|flaw| fault("the observer", flaw))
}

/// Returns whether every subterm has a smaller id than its parent, which guarantees that a
/// traversal terminates.
pub fn is_acyclic(module: &Module) -> bool {
    module.nodes().all(|(id, node)| {
        let mut is_earlier = true;
        node.term.for_each_child(|_, child| is_earlier &= child < id);
        is_earlier
    })
}

struct Checker<'m> {
    module: &'m Module,
    /// Each own form with the kind of node that must store it, indexed by the form's number.
    shapes: Vec<(Op, Option<Shape>)>,
    /// The types that use something other than a type variable as one. The table of types may hold
    /// such leftovers harmlessly, so they are reported only where they are used.
    unusable: FxHashMap<TypeId, Flaw>,
}

fn require(holds: bool, flaw: Flaw) -> Result<(), Flaw> {
    if holds { Ok(()) } else { Err(flaw) }
}

impl Checker<'_> {
    fn ty(&mut self, id: TypeId, ty: Type) -> Result<(), Flaw> {
        let flaw = match ty {
            Type::Param(var) => self.type_variable(var).err(),
            _ => ty.parts().find_map(|part| self.unusable.get(&part).copied()),
        };
        self.unusable.extend(flaw.map(|flaw| (id, flaw)));
        match ty {
            Type::Labelled(op, level, _) => self.own(op, Shape::Labelled).and(self.level(level)),
            Type::Base(Op::LEVEL, level) => self.level(level),
            Type::Binder(op, _) if is_phrase(op) => {
                self.own(op, Shape::TypePhrase)?;
                let pieces = Pieces::of(self.module.dialect.form(op).notation);
                let counts =
                    self.module.types.own::<Op>(ty).map(|it| (it.levels.len(), it.parts.len()));
                require(
                    counts == Some((pieces.levels(), pieces.rest().len())),
                    Flaw::WrongArity(op),
                )
            }
            Type::Base(op, level) => self.own(op, Shape::Base).and(self.level(level)),
            Type::Binder(op, _) => self.own(op, Shape::Binder),
            Type::Unknown | Type::Unit | Type::Bound(_) | Type::Param(_) => Ok(()),
            Type::Fun(..) | Type::Pair(..) | Type::Sum(..) => Ok(()),
        }
    }

    fn term(&self, id: TermId, term: Term) -> Result<(), Flaw> {
        let earlier = |child: TermId| require(child < id, Flaw::NoEarlierTerm);
        let under = |var, body| self.var(var).and(earlier(body));
        match term {
            Term::Unit => Ok(()),
            Term::Var(var) => self.var(var),
            Term::Lam(var, body) => under(var, body),
            Term::App(first, second) | Term::Pair(first, second) => earlier(first.max(second)),
            Term::Let(var, value, body) => under(var, value.max(body)),
            Term::Project(_, pair) => earlier(pair),
            Term::Inject(_, ty, value) | Term::Ascribe(value, ty) => {
                earlier(value).and(self.type_in_use(ty))
            }
            Term::Case(sum, [left, right]) => {
                earlier(sum).and(under(left.var, left.body)).and(under(right.var, right.body))
            }
            Term::Unary(op, level, operand) => {
                self.own(op, Shape::Unary).and(self.level(level)).and(earlier(operand))
            }
            Term::Binding(op, var, source, body) => {
                self.own(op, Shape::Binding).and(under(var, source.max(body)))
            }
            Term::Generic(op, var, body) => {
                self.own(op, Shape::Generic).and(self.type_variable(var)).and(earlier(body))
            }
            Term::Instance(op, tuple, instantiation) if is_phrase(op) => {
                self.own(op, Shape::TermPhrase)
                    .and(earlier(tuple))
                    .and(self.type_in_use(instantiation))?;
                let Module { dialect, nodes, .. } = self.module;
                let fits = Own::of(term).is_some_and(|own| own.is_well_formed(dialect, nodes));
                require(fits, Flaw::WrongArity(op))
            }
            Term::Instance(op, generic, ty) => {
                self.own(op, Shape::Instance).and(earlier(generic)).and(self.type_in_use(ty))
            }
        }
    }

    fn declaration(&self, kind: &DeclKind) -> Result<(), Flaw> {
        match kind {
            DeclKind::Alias(params) => params.iter().try_for_each(|&it| self.type_variable(it)),
            DeclKind::Assume => Ok(()),
            DeclKind::Def(body) => require(self.module.nodes.is_valid(*body), Flaw::NoEarlierTerm),
        }
    }

    /// Checks that `op` belongs to the program's calculus, and is stored in a node of this `shape`.
    fn own(&self, op: Op, shape: Shape) -> Result<(), Flaw> {
        let own = self.shapes.get(usize::from(op.index)).filter(|(own, _)| *own == op);
        require(own.ok_or(Flaw::ForeignOperator)?.1 == Some(shape), Flaw::WrongShape(op, shape))
    }

    fn level(&self, level: Level) -> Result<(), Flaw> {
        require(level.index() < self.module.levels.iter().len(), Flaw::NoSuchLevel)
    }

    fn var(&self, var: Var) -> Result<(), Flaw> {
        require(self.module.vars.is_valid(var), Flaw::NoSuchVariable)
    }

    fn type_in_use(&self, ty: TypeId) -> Result<(), Flaw> {
        require(ty.index() < self.module.types.iter().len(), Flaw::NoSuchType)?;
        self.unusable.get(&ty).map_or(Ok(()), |&flaw| Err(flaw))
    }

    fn type_variable(&self, var: Var) -> Result<(), Flaw> {
        self.var(var)?;
        let ty = self.module[var].ty;
        self.type_in_use(ty)?;
        require(self.module.types.view(ty) == Type::Param(var), Flaw::NoTypeVariable(var))
    }
}
