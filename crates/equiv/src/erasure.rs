//! Wraps each declaration of a program in a term that erases its labels, keys and quantifiers.
//!
//! The symbolic machine simply ignores those three, which is sound only while every type variable
//! stands for a key. A wrapper erases them explicitly instead: it opens each label, passes each key
//! and instantiates each quantifier in the declaration's type. For `f : alpha -> bool` the wrapper
//! is `f ()`. The program itself stays as written, so any evaluator can run it.
//!
//! The new terms record no types. Only the declarations keep theirs, from which they get shapes.

use rustc_hash::FxHashMap;
use sealc_ir::{
    Arm, Decl, DeclKind, Module, Node, Notation, PrimaryMap, Role, Side, Span, Term, TermId, Type,
    TypeId, Var, by_type, descend, is_phrase, is_quantifier,
};

use crate::denotation::Denotation;
use crate::program::ShapedProgram;

/// A program together with an erasing wrapper for each of its assumptions and definitions.
pub(crate) struct WrappedProgram {
    /// The extended program. Each wrapper has the name of the declaration that it wraps. An
    /// assumption becomes a definition in terms of its wrapper, so only wrappers are assumed.
    pub module: Module,
    wrappers: FxHashMap<Var, Var>,
}

impl WrappedProgram {
    /// Adds the wrappers to `program`. Returns `None` if its calculus lacks a form that they need.
    pub fn new(program: &ShapedProgram<'_>, denotation: &Denotation<'_>) -> Option<WrappedProgram> {
        let original = program.module;
        let is_erased = by_type(&original.types, |_, ty, is_erased| match ty {
            Type::Labelled(..) | Type::Binder(..) => false,
            Type::Fun(from, _) if program.is_irrelevant(from) => false,
            _ => ty.parts().all(|part| is_erased[part]),
        });
        let mut module = original.clone();
        module.decls.retain(|decl| decl.kind != DeclKind::Assume);
        let mut converter = Converter { program, module, is_erased, known: FxHashMap::default() };
        let mut wrappers = FxHashMap::default();
        for decl in original.decls.iter().filter(|it| !matches!(it.kind, DeclKind::Alias(_))) {
            let wrapper = converter.module.bind(original[decl.var]);
            let (direction, from, to) = match decl.kind {
                DeclKind::Assume => (Direction::Restore, wrapper, decl.var),
                _ => (Direction::Erase, decl.var, wrapper),
            };
            converter
                .module
                .decls
                .extend((from == wrapper).then(|| Decl::new(wrapper, DeclKind::Assume)));
            let value = add_untyped(&mut converter.module, Term::Var(from));
            let body = converter.convert(direction, denotation.ty(decl.var), value)?;
            converter.module.decls.push(Decl::new(to, DeclKind::Def(body)));
            wrappers.insert(decl.var, wrapper);
        }
        Some(WrappedProgram { module: converter.module, wrappers })
    }

    pub fn wrapper(&self, declaration: Var) -> Var {
        self.wrappers[&declaration]
    }
}

pub(crate) fn add_untyped(module: &mut Module, term: Term) -> TermId {
    module.push(Node { term, ty: TypeId::UNKNOWN, span: Span::default() })
}

/// Whether the program ever instantiates a type variable at a type that carries data, unlike a key.
pub(crate) fn instantiates_at_data(program: &ShapedProgram<'_>) -> bool {
    let is_at_data = |term| match term {
        Term::Instance(op, _, ty) => !is_phrase(op) && !program.is_irrelevant(ty),
        _ => false,
    };
    program.module.nodes().any(|(_, node)| is_at_data(node.term))
}

/// Whether one of `declarations` takes a polymorphic value as an input. A wrapper could give it
/// only those values that treat every type as a key, so a search would be incomplete.
pub(crate) fn has_polymorphic_input(
    program: &ShapedProgram<'_>,
    declarations: impl IntoIterator<Item = Var>,
) -> bool {
    // For each type, whether it has a quantifier in a positive position, and in a negative one.
    let polarities = by_type::<(bool, bool)>(&program.module.types, |_, ty, of| match ty {
        Type::Binder(_, body) if is_quantifier(ty) => (true, of[body].1),
        Type::Fun(from, to) => (of[from].1 || of[to].0, of[from].0 || of[to].1),
        _ => (ty.parts().any(|part| of[part].0), ty.parts().any(|part| of[part].1)),
    });
    declarations.into_iter().any(|var| {
        let (gives, takes) = polarities[program.module[var].ty];
        if program.body(var).is_some() { takes } else { gives }
    })
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Direction {
    /// From a value of the type to its erased counterpart.
    Erase,
    /// From an erased value back to a value of the type.
    Restore,
}

/// Builds the conversions between each type and its erasure, by recursion on the type.
struct Converter<'s> {
    program: &'s ShapedProgram<'s>,
    module: Module,
    is_erased: PrimaryMap<TypeId, bool>,
    /// The definition that converts each type. Sharing these matters, since a type as a tree may be
    /// exponentially larger than its graph.
    known: FxHashMap<(Direction, TypeId), Var>,
}

impl Converter<'_> {
    fn add(&mut self, term: Term) -> TermId {
        add_untyped(&mut self.module, term)
    }

    /// Makes a new variable, and a term that refers to it.
    fn fresh(&mut self) -> (Var, TermId) {
        let var = self.module.generate("_", TypeId::UNKNOWN, Span::default());
        (var, self.add(Term::Var(var)))
    }

    fn convert(&mut self, direction: Direction, ty: TypeId, value: TermId) -> Option<TermId> {
        if self.is_erased[ty] {
            return Some(value);
        }
        if !self.known.contains_key(&(direction, ty)) {
            let ((name, _), (param, argument)) = (self.fresh(), self.fresh());
            let body = descend(|| self.convert_outermost(direction, ty, argument))?;
            let function = self.add(Term::Lam(param, body));
            self.module.decls.push(Decl::new(name, DeclKind::Def(function)));
            self.known.insert((direction, ty), name);
        }
        let function = self.add(Term::Var(self.known[&(direction, ty)]));
        Some(self.add(Term::App(function, value)))
    }

    fn convert_outermost(
        &mut self,
        direction: Direction,
        ty: TypeId,
        value: TermId,
    ) -> Option<TermId> {
        let dialect = self.module.dialect();
        let form = |role| dialect.forms().find(|(_, form)| form.role == role);
        let term = match (self.module.types.view(ty), direction) {
            (Type::Fun(from, to), Direction::Erase) if self.program.is_irrelevant(from) => {
                let unit = self.add(Term::Unit);
                let call = Term::App(value, self.convert(Direction::Restore, from, unit)?);
                return self.convert_term(direction, to, call);
            }
            (Type::Fun(from, to), Direction::Restore) if self.program.is_irrelevant(from) => {
                Term::Lam(self.fresh().0, self.convert(direction, to, value)?)
            }
            (Type::Fun(from, to), _) => {
                let (param, argument) = self.fresh();
                let back = if direction == Direction::Erase {
                    Direction::Restore
                } else {
                    Direction::Erase
                };
                let call = Term::App(value, self.convert(back, from, argument)?);
                Term::Lam(param, self.convert_term(direction, to, call)?)
            }
            (Type::Pair(first, second), _) => Term::Pair(
                self.convert_term(direction, first, Term::Project(Side::Left, value))?,
                self.convert_term(direction, second, Term::Project(Side::Right, value))?,
            ),
            (Type::Sum(left, right), _) => {
                let mut arm = |side, summand| {
                    let (var, content) = self.fresh();
                    let injection = Term::Inject(
                        side,
                        TypeId::UNKNOWN,
                        self.convert(direction, summand, content)?,
                    );
                    Some(Arm { var, body: self.add(injection) })
                };
                Term::Case(value, [arm(Side::Left, left)?, arm(Side::Right, right)?])
            }
            (Type::Labelled(op, _, content), _) if dialect.role(op) == Role::Qualifier => {
                return self.convert(direction, content, value);
            }
            (Type::Labelled(op, level, content), Direction::Restore) => Term::Unary(
                form(Role::Constructor(op))?.0,
                level,
                self.convert(direction, content, value)?,
            ),
            (Type::Labelled(op, level, content), Direction::Erase) => {
                let (open, form) = form(Role::Eliminator(op))?;
                if !matches!(form.notation, Notation::Binding(_)) {
                    return self.convert_term(direction, content, Term::Unary(open, level, value));
                }
                let (var, opened) = self.fresh();
                Term::Binding(open, var, value, self.convert(direction, content, opened)?)
            }
            (Type::Binder(op, body), Direction::Restore) => Term::Generic(
                form(Role::Constructor(op))?.0,
                self.fresh().0,
                self.convert(direction, body, value)?,
            ),
            (Type::Binder(op, body), Direction::Erase) => {
                let instance = Term::Instance(form(Role::Eliminator(op))?.0, value, TypeId::UNIT);
                return self.convert_term(direction, body, instance);
            }
            (Type::Unknown | Type::Unit | Type::Base(..) | Type::Bound(_) | Type::Param(_), _) => {
                return Some(value);
            }
        };
        Some(self.add(term))
    }

    fn convert_term(&mut self, direction: Direction, ty: TypeId, term: Term) -> Option<TermId> {
        let value = self.add(term);
        self.convert(direction, ty, value)
    }
}
