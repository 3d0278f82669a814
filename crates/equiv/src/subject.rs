//! A program as the solver sees it: the shapes of its types, its capabilities and its dependencies.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{
    Code, Connective, DeclKind, Diagnostic, Dialect, EntitySet, FlowRule, Level, Meaning, Module,
    Notation, PrimaryMap, Role, Rules, SecondaryMap, Security, TermId, Type, TypeId, Var, by_type,
    key_level,
};

use crate::sense::{self, Part, Sense};
use crate::shape::{Shape, ShapeId, Shapes};

/// Whether `equiv` and `leaks` can be asked in `dialect` itself. They cannot in System F, which has
/// no type to hide anything under, nor in SLam, which leaves its contexts to its image in DCC.
pub fn has_equivalence(dialect: &Dialect) -> bool {
    let mut types = dialect.forms().filter(|(_, form)| form.is_type());
    let is_system_f = is_polymorphic(dialect)
        && types.all(|(_, form)| matches!(form.notation, Notation::Binder(_)));
    let is_slam = Rules(dialect).is_built_in() && has_qualifiers(dialect);
    Rules(dialect).translation().is_some() || !(is_system_f || is_slam)
}

/// Whether a program of another calculus can be compared using the contexts of `dialect`. That
/// holds if `dialect` has no polymorphism and no qualifiers, or takes its meaning from a pass.
pub fn lends_contexts(dialect: &Dialect) -> bool {
    Rules(dialect).translation().is_some() || !(is_polymorphic(dialect) || has_qualifiers(dialect))
}

pub(crate) fn require_equivalence(dialect: &Dialect) -> Result<(), Diagnostic> {
    let message = || format!("{} has no equivalence of its own", dialect.name);
    has_equivalence(dialect).then_some(()).ok_or_else(|| Diagnostic::error(Code::Usage, message()))
}

pub(crate) fn is_polymorphic(dialect: &Dialect) -> bool {
    Rules(dialect).has_type_variables()
}

/// Whether `dialect` has qualifiers: labels that the shared forms see through, as in SLam.
pub fn has_qualifiers(dialect: &Dialect) -> bool {
    dialect.forms().any(|(_, form)| form.role == Role::Qualifier)
}

/// Whether `dialect` opens a label only into a type that protects it, whoever observes, as DCC
/// does.
pub fn opens_by_protection(dialect: &Dialect) -> bool {
    match Rules(dialect).security() {
        Security::Protection => true,
        Security::Unclaimed => dialect.flow == FlowRule::Protected,
        _ => false,
    }
}

/// Whether `dialect` claims that its well-typed programs do not leak. A calculus that states no
/// meanings counts too: the solver accepts it only if its rules prove to be the standard ones,
/// which do not leak.
pub(crate) fn is_secure(dialect: &Dialect) -> bool {
    Rules(dialect).security() != Security::Unclaimed
        || matches!(Rules(dialect).meaning(), Meaning::Unstated)
}

/// An assumption that lets a program open labels: a key, or a coercion from one key to another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Authority {
    Key(Level),
    Coercion { from: Level, to: Level },
}

impl Authority {
    pub fn of(module: &Module, var: Var) -> Option<Authority> {
        let key = |ty| key_level(module, ty);
        match module.types.view(module[var].ty) {
            Type::Fun(from, to) => Some(Authority::Coercion { from: key(from)?, to: key(to)? }),
            _ => key(module[var].ty).map(Authority::Key),
        }
    }

    /// Whether this is a coercion that forges a key: one whose result is not at or below its
    /// argument.
    pub fn is_forged(self, module: &Module) -> bool {
        matches!(self, Authority::Coercion { from, to } if !module.levels.is_below(to, from))
    }
}

/// Returns the program's inputs: the assumptions that are not keys or coercions.
pub(crate) fn inputs(module: &Module) -> impl Iterator<Item = Var> {
    module.assumptions().filter(|&var| Authority::of(module, var).is_none())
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
pub(crate) struct Subject<'m> {
    pub module: &'m Module,
    shapes: PrimaryMap<TypeId, ShapeId>,
    /// The types whose values are erased as arguments. See [`ShapedProgram::is_irrelevant`].
    irrelevant: EntitySet<TypeId>,
    /// The declaration of each variable, or `None` for a local variable.
    globals: SecondaryMap<Var, Option<&'m DeclKind>>,
}

impl<'m> Subject<'m> {
    pub fn new(module: &'m Module, shapes: &mut Shapes) -> Self {
        Subject::read(module, TypeVariables::of(module), |level| level, shapes)
    }

    /// Computes the shapes of the types of `module`, with each level replaced by what `rename`
    /// gives.
    pub fn read(
        module: &'m Module,
        variables: TypeVariables,
        rename: impl Fn(Level) -> Level,
        shapes: &mut Shapes,
    ) -> Self {
        let (mut irrelevant, departs) = (EntitySet::new(), sense::departs(module));
        let shapes = by_type(&module.types, |id, ty, known| {
            let of = |part| known[part];
            let stated = |shapes: &mut Shapes| match Sense::of(module, ty) {
                Sense::Standard => None,
                Sense::Unknown(_) => Some(Shape::Unit),
                Sense::Stated(statement) => {
                    let meaning = statement.fold(&mut |part| {
                        let shape = match part {
                            Part::Argument(ty) => return of(ty),
                            Part::Unit => Shape::Unit,
                            Part::Binary(connective, a, b) => {
                                variables.binary(connective, [a, b], shapes)
                            }
                            Part::Label(level, content) => Shape::Label(rename(level), content),
                        };
                        shapes.intern(shape)
                    })?;
                    // A context must take an own type apart even if no label hides it, so the type
                    // becomes a thunk.
                    Some(if statement.is_label() {
                        shapes.view(meaning)
                    } else {
                        Shape::Thunk(meaning)
                    })
                }
            };
            let shape = match ty {
                _ if departs && let Some(shape) = stated(shapes) => shape,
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
        Subject { module, shapes, irrelevant, globals }
    }

    /// Returns this program with the same shapes, but with no argument erased when it runs.
    pub fn verbatim(mut self) -> Self {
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
        let (mut reached, mut later) = (FxHashSet::default(), roots.to_vec());
        while let Some(var) = later.pop() {
            if reached.insert(var) {
                later.extend(self.uses(var));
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
