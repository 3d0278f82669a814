//! A program as the subject of a question: the shapes of its types, its authority and its uses.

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

/// Whether the contexts of `dialect` can serve a program of another calculus. It has no polymorphism
/// and no qualifiers, or a pass gives it its meaning.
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

/// Whether `dialect` has labels that the shared forms see through.
pub fn has_qualifiers(dialect: &Dialect) -> bool {
    dialect.forms().any(|(_, form)| form.role == Role::Qualifier)
}

/// Whether a label is opened only into a type that protects it, whoever observes.
pub fn opens_by_protection(dialect: &Dialect) -> bool {
    match Rules(dialect).security() {
        Security::Protection => true,
        Security::Unclaimed => dialect.flow == FlowRule::Protected,
        _ => false,
    }
}

/// Whether `dialect` claims that its well-typed programs are free of leaks. The rules of a calculus that states
/// no meaning are asked about only if they prove to be the standard ones, which keep that.
pub(crate) fn is_secure(dialect: &Dialect) -> bool {
    Rules(dialect).security() != Security::Unclaimed
        || matches!(Rules(dialect).meaning(), Meaning::Unstated)
}

/// What an assumption grants, if it is a key or makes one.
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

    /// Whether it makes a key that lies beyond the one that it takes.
    pub fn is_forged(self, module: &Module) -> bool {
        matches!(self, Authority::Coercion { from, to } if !module.levels.is_below(to, from))
    }
}

/// The assumptions that are data, and not keys or coercions.
pub(crate) fn inputs(module: &Module) -> impl Iterator<Item = Var> {
    module.assumptions().filter(|&var| Authority::of(module, var).is_none())
}

/// How the type variables of a program are read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TypeVariables {
    /// As the types of keys, which they are in a translation. A program that instantiates one at
    /// data must be made [plain](crate::plain) and run [verbatim](Subject::verbatim).
    Keys,
    /// As any type. One may turn out to be `unit`, so no argument is erased.
    Opaque,
}

impl TypeVariables {
    /// How a question that is put to `module` itself reads them.
    pub fn of(module: &Module) -> TypeVariables {
        if is_polymorphic(module.dialect()) { TypeVariables::Opaque } else { TypeVariables::Keys }
    }

    /// The shape that `connective` makes of two. A function of a key is a label.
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

pub(crate) struct Subject<'m> {
    pub module: &'m Module,
    shapes: PrimaryMap<TypeId, ShapeId>,
    /// See [`Subject::is_irrelevant`].
    irrelevant: EntitySet<TypeId>,
    /// For each variable, how it is declared, unless it is local.
    globals: SecondaryMap<Var, Option<&'m DeclKind>>,
}

impl<'m> Subject<'m> {
    pub fn new(module: &'m Module, shapes: &mut Shapes) -> Self {
        Subject::read(module, TypeVariables::of(module), |level| level, shapes)
    }

    /// Reads `module`, and names each of its levels by what `rename` gives.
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
                    // A context must take an own type apart, even where no level hides it.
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

    /// This subject with its shapes, but with no argument erased.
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

    /// Whether an argument of type `ty` is erased. It has one value, so a function of it is just its
    /// result.
    pub fn is_irrelevant(&self, ty: TypeId) -> bool {
        self.irrelevant.contains(ty)
    }

    pub fn is_global(&self, var: Var) -> bool {
        self.globals[var].is_some()
    }

    /// The body of `var`, if it is a definition.
    pub fn body(&self, var: Var) -> Option<TermId> {
        match self.globals[var]? {
            DeclKind::Def(body) => Some(*body),
            _ => None,
        }
    }

    /// The declarations that the body of `var` names.
    pub fn uses(&self, var: Var) -> Vec<Var> {
        let mut uses = Vec::new();
        if let Some(body) = self.body(var) {
            self.module
                .for_each_use(body, |used| uses.extend(self.is_global(used).then_some(used)));
        }
        uses
    }

    /// `roots` and the declarations that they depend on.
    pub fn reach(&self, roots: &[Var]) -> FxHashSet<Var> {
        let (mut reached, mut later) = (FxHashSet::default(), roots.to_vec());
        while let Some(var) = later.pop() {
            if reached.insert(var) {
                later.extend(self.uses(var));
            }
        }
        reached
    }

    /// For each definition, the assumptions that it depends on, in the order of declaration.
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

    /// An assumption that could hand out keys in some way other than a coercion.
    pub fn assumption_with_bare_key(&self, shapes: &Shapes) -> Option<Var> {
        inputs(self.module).find(|&var| shapes.facts(self.shape_of(var)).has_bare_key)
    }
}
