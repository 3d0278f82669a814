//! A program as the solver sees it: the shapes of its types, its capabilities and its dependencies.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{
    Connective, DeclKind, EntitySet, Level, Module, PrimaryMap, SecondaryMap, TermId, Type, TypeId,
    Var, by_type, key_level,
};

use crate::calculus::is_polymorphic;
use crate::operators::Operator;
use crate::semantics::{self, MeaningNode, TypeSemantics};
use crate::shape::{Shape, ShapeId, Shapes};

/// An assumption that lets a program open labels: a key, or a coercion from one key to another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Capability {
    /// A key of this level.
    Key(Level),
    /// A function between the keys of two levels.
    Coercion {
        /// The level of its argument.
        from: Level,
        /// The level of its result.
        to: Level,
    },
}

impl Capability {
    /// Returns the capability that the type of `var` is, if it is one.
    pub fn of(module: &Module, var: Var) -> Option<Capability> {
        let key = |ty| key_level(module, ty);
        match module.types.view(module[var].ty) {
            Type::Fun(from, to) => Some(Capability::Coercion { from: key(from)?, to: key(to)? }),
            _ => key(module[var].ty).map(Capability::Key),
        }
    }

    /// Whether this is a coercion that forges a key: one whose result is not at or below its
    /// argument.
    pub fn is_forged(self, module: &Module) -> bool {
        matches!(self, Capability::Coercion { from, to } if !module.levels.is_below(to, from))
    }
}

/// Returns the program's inputs: the assumptions that are not keys or coercions.
pub(crate) fn inputs(module: &Module) -> impl Iterator<Item = Var> {
    module.assumptions().filter(|&var| Capability::of(module, var).is_none())
}

/// What the type variables of a program are taken to stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TypeVariables {
    /// Each stands for a type of keys, as in the output of a translation. A program that
    /// instantiates one at data needs [wrappers](crate::erasure), and must be run [without
    /// erasure](ShapedProgram::without_erasure).
    Keys,
    /// Each stands for any type. That type may turn out to be `unit`, so no argument is erased.
    Opaque,
}

impl TypeVariables {
    /// Returns how to read the type variables of `module` when the question is about `module`
    /// itself.
    pub fn of(module: &Module) -> TypeVariables {
        if is_polymorphic(module.dialect()) { TypeVariables::Opaque } else { TypeVariables::Keys }
    }

    /// Returns the shape that `connective` makes of `a` and `b`. A function of a key is a label.
    fn binary(self, connective: Connective, [a, b]: [ShapeId; 2], shapes: &Shapes) -> Shape {
        match (connective, shapes.view(a)) {
            (Connective::Pair, _) => Shape::Pair(a, b),
            (Connective::Sum, _) => Shape::Sum(a, b),
            _ if self == TypeVariables::Opaque || !shapes.facts(a).is_singleton => Shape::Fun(a, b),
            (Connective::Fun, Shape::Key(level)) => Shape::Label(level, b),
            (Connective::Fun, _) => Shape::Thunk(b),
        }
    }
}

/// A program, with the shape of each of its types.
pub(crate) struct ShapedProgram<'m> {
    pub module: &'m Module,
    shapes: PrimaryMap<TypeId, ShapeId>,
    /// The types whose values are erased as arguments. See [`ShapedProgram::is_irrelevant`].
    irrelevant: EntitySet<TypeId>,
    /// The declaration of each variable, or `None` for a local variable.
    globals: SecondaryMap<Var, Option<&'m DeclKind>>,
    /// The operators on numbers, which are found when the machine first reaches one.
    operators: OnceCell<FxHashMap<Var, Operator>>,
}

impl<'m> ShapedProgram<'m> {
    pub fn new(module: &'m Module, shapes: &mut Shapes) -> Self {
        ShapedProgram::read(module, TypeVariables::of(module), |level| level, shapes)
    }

    /// Computes the shapes of the types of `module`, with each level replaced by what `rename`
    /// gives.
    pub fn read(
        module: &'m Module,
        variables: TypeVariables,
        rename: impl Fn(Level) -> Level,
        shapes: &mut Shapes,
    ) -> Self {
        let (mut irrelevant, has_nonstandard_forms) =
            (EntitySet::new(), semantics::has_nonstandard_forms(module));
        let shapes = by_type(&module.types, |id, ty, known| {
            let of = |part| known[part];
            let stated = |shapes: &mut Shapes| match TypeSemantics::of(module, ty) {
                TypeSemantics::Standard => None,
                TypeSemantics::Unknown(_) => Some(Shape::Unit),
                TypeSemantics::Stated(stated_meaning) => {
                    let meaning = stated_meaning.fold(&mut |part| {
                        let shape = match part {
                            MeaningNode::Argument(ty) => return of(ty),
                            MeaningNode::Unit => Shape::Unit,
                            MeaningNode::Binary(connective, a, b) => {
                                variables.binary(connective, [a, b], shapes)
                            }
                            MeaningNode::Label(level, content) => {
                                Shape::Label(rename(level), content)
                            }
                        };
                        shapes.intern(shape)
                    })?;
                    // A context must take an own type apart even if no label hides it, so the type
                    // becomes a thunk.
                    Some(if stated_meaning.is_label() {
                        shapes.view(meaning)
                    } else {
                        Shape::Thunk(meaning)
                    })
                }
            };
            let shape = match ty {
                _ if has_nonstandard_forms && let Some(shape) = stated(shapes) => shape,
                Type::Fun(from, to) => {
                    variables.binary(Connective::Fun, [of(from), of(to)], shapes)
                }
                Type::Pair(a, b) => Shape::Pair(of(a), of(b)),
                Type::Sum(a, b) => Shape::Sum(of(a), of(b)),
                Type::Labelled(_, level, content) => Shape::Label(rename(level), of(content)),
                Type::Base(_, level) => Shape::Key(rename(level)),
                Type::Binder(_, body) => shapes.view(of(body)),
                Type::Bound(_) | Type::Param(_) if variables == TypeVariables::Opaque => {
                    Shape::Opaque
                }
                Type::Bound(_) | Type::Param(_) | Type::Unit | Type::Unknown => Shape::Unit,
            };
            let shape = shapes.intern(shape);
            if variables == TypeVariables::Keys && shapes.facts(shape).is_singleton {
                irrelevant.insert(id);
            }
            shape
        });
        let globals = module.decls.iter().map(|decl| (decl.var, Some(&decl.kind))).collect();
        ShapedProgram { module, shapes, irrelevant, globals, operators: OnceCell::new() }
    }

    /// Returns this program with the same shapes, but with no argument erased when it runs.
    pub fn without_erasure(mut self) -> Self {
        self.irrelevant.clear();
        self
    }

    pub fn shape(&self, ty: TypeId) -> ShapeId {
        self.shapes[ty]
    }

    pub fn shape_of(&self, var: Var) -> ShapeId {
        self.shape(self.module[var].ty)
    }

    /// Whether an argument of type `ty` is erased. Such a type has one value, so a function of it
    /// is represented by just its result.
    pub fn is_irrelevant(&self, ty: TypeId) -> bool {
        self.irrelevant.contains(ty)
    }

    /// Returns the types of the parameters of `var`, and then the type of its result. Labels and
    /// erased arguments that come before a parameter are passed over.
    pub fn signature(&self, var: Var) -> (Vec<TypeId>, TypeId) {
        let (mut parameters, mut rest) = (Vec::new(), self.module[var].ty);
        let mut result = rest;
        loop {
            rest = match (self.module.types.view(rest), semantics::wrapped(self.module, rest)) {
                (Type::Fun(from, to), _) if self.is_irrelevant(from) => to,
                (Type::Fun(from, to), _) => {
                    parameters.push(from);
                    result = to;
                    to
                }
                (_, Some((_, content))) => content,
                (_, None) => return (parameters, result),
            };
        }
    }

    pub fn is_global(&self, var: Var) -> bool {
        self.globals[var].is_some()
    }

    /// Returns the body of `var`, if `var` is a definition.
    pub fn body(&self, var: Var) -> Option<TermId> {
        match self.globals[var]? {
            DeclKind::Def(body) => Some(*body),
            _ => None,
        }
    }

    /// Returns the operator on numbers that the definition `var` is, if it is one.
    pub fn operator(&self, var: Var) -> Option<Operator> {
        Operator::claimed_by(self.module, var)?;
        self.operators.get_or_init(|| Operator::all(self.module)).get(&var).copied()
    }

    /// Returns the declarations that the body of `var` mentions directly.
    pub fn uses(&self, var: Var) -> Vec<Var> {
        let mut uses = Vec::new();
        if let Some(body) = self.body(var) {
            self.module
                .for_each_use(body, |used| uses.extend(self.is_global(used).then_some(used)));
        }
        uses
    }

    /// Returns `roots` and all the declarations that they depend on, directly or not.
    pub fn reach(&self, roots: &[Var]) -> FxHashSet<Var> {
        let (mut reached, mut pending) = (FxHashSet::default(), roots.to_vec());
        while let Some(var) = pending.pop() {
            if reached.insert(var) {
                pending.extend(self.uses(var));
            }
        }
        reached
    }

    /// Maps each declaration to the assumptions that it depends on, in the order of declaration.
    pub fn dependencies(&self) -> FxHashMap<Var, Vec<Var>> {
        let assumptions: Vec<_> = self.module.assumptions().collect();
        let mut places: FxHashMap<Var, Vec<usize>> =
            assumptions.iter().enumerate().map(|(place, &var)| (var, vec![place])).collect();
        for (var, _) in self.module.definitions() {
            let mut all: Vec<_> =
                self.uses(var).iter().flat_map(|used| &places[used]).copied().collect();
            all.sort_unstable();
            all.dedup();
            places.insert(var, all);
        }
        let named = |all: Vec<usize>| all.into_iter().map(|place| assumptions[place]).collect();
        places.into_iter().map(|(var, all)| (var, named(all))).collect()
    }

    /// Returns an input whose type has a bare key, and which could therefore hand out keys.
    pub fn assumption_with_bare_key(&self, shapes: &Shapes) -> Option<Var> {
        inputs(self.module).find(|&var| shapes.facts(self.shape_of(var)).has_bare_key)
    }
}
