//! Local type inference, after Pierce and Turner (2000), for a calculus with subtyping.
//!
//! Subtyping gives bounds and no equations, so unification cannot solve a variable. Instead, the
//! operands that need no expected type are elaborated first. Their types then give the type
//! arguments of a data type or a generic definition.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::sugar::Primitive;
use sealc_ir::{Label, Level, Module, Role, Rules, TermId, Type, TypeId, Var, descend};
use sealc_print::Spelled;
use sealc_surface::numbers::Width;
use sealc_syntax::ast::{Expr, ExprId};

use crate::calls::Operand;
use crate::recovery::ERROR;
use crate::{Elaborator, Expected};

/// The constraints that the types of a call's operands put on the type and level parameters.
#[derive(Default)]
pub(super) struct Bounds {
    /// The types of which each parameter must be a supertype.
    lower: FxHashMap<Var, Vec<TypeId>>,
    /// The type for a parameter that has no lower bound: the first found in a contravariant
    /// position.
    fallback: FxHashMap<Var, TypeId>,
    /// The pairs `[formal, actual]` of levels where `formal` must lie at or above `actual`.
    pub levels: Vec<[Level; 2]>,
}

impl Bounds {
    /// Records that `found` must be a subtype of `place`, or a supertype if `is_covariant` is
    /// false. Each type comes with the module that holds it, and only `place` has parameters.
    pub fn constrain(
        &mut self,
        (owner, place): (&Module, TypeId),
        (module, found): (&Module, TypeId),
        is_covariant: bool,
    ) {
        let (mut worklist, mut seen) = (vec![(place, found, is_covariant)], FxHashSet::default());
        while let Some(item @ (place, found, is_covariant)) = worklist.pop() {
            let shape = module.dialect().shape(&module.types, found);
            match (owner.types.view(place), module.types.view(found)) {
                _ if !seen.insert(item) => {}
                (Type::Param(var), _) if is_covariant => {
                    self.lower.entry(var).or_default().push(found)
                }
                (Type::Param(var), _) => _ = self.fallback.entry(var).or_insert(found),
                (Type::Labelled(op, level, content), view) => {
                    let inner = if let Type::Labelled(its, actual, inner) = view
                        && its == op
                    {
                        self.levels.extend(is_covariant.then_some([level, actual]));
                        inner
                    } else {
                        found
                    };
                    worklist.push((content, inner, is_covariant));
                }
                (view, _) => {
                    let parts = view.parts().zip(module.types.view(shape).parts()).enumerate();
                    let flips = |index| index == 0 && matches!(view, Type::Fun(..));
                    worklist.extend(parts.map(|(index, (place, found))| {
                        (place, found, is_covariant != flips(index))
                    }));
                }
            }
        }
    }
}

impl Elaborator<'_> {
    /// Returns the argument for `param`: the largest of its lower bounds, or else its fallback.
    pub(super) fn argument_for(&mut self, bounds: &Bounds, param: Var) -> Option<TypeId> {
        let lower = bounds.lower.get(&param).into_iter().flatten().copied();
        let larger = |a, b| if self.is_subtype(a, b) { b } else { a };
        lower.reduce(larger).or(bounds.fallback.get(&param).copied())
    }

    fn is_subtype(&mut self, ty: TypeId, other: TypeId) -> bool {
        Rules(self.frontend.dialect).fits(&mut self.module.types, &self.module.levels, ty, other)
    }

    /// Whether the term `id` takes some of its type from its context, as `1` and `inl e` do.
    pub(crate) fn needs_expected_type(&mut self, id: ExprId) -> bool {
        if let Some(known) = self.surface.current.needs_expected_type[id] {
            return known;
        }
        let is_resize = |name| self.predeclared(name) == Some(Primitive::Resize);
        let needs_expected_type = match self.parser.ast.exprs[id].0 {
            Expr::Number(_) | Expr::Inject(..) | Expr::Hole(_) => true,
            Expr::Name(name) => is_resize(name) || self.is_polymorphic_constructor(name),
            Expr::App(function, operand) => match self.parser.ast.exprs[function].0 {
                Expr::Name(name) => {
                    is_resize(name)
                        || (self.is_polymorphic_constructor(name) && self.any_needs_type([operand]))
                }
                _ => false,
            },
            Expr::Group(inner, None) | Expr::Unary(_, _, inner) | Expr::Let(.., inner) => {
                self.any_needs_type([inner])
            }
            Expr::If(_, [yes, no]) | Expr::Case(_, _, [(_, yes), (_, no)]) => {
                self.any_needs_type([yes]) && self.any_needs_type([no])
            }
            // The first arm gives the others their type.
            Expr::Match(..) => {
                self.any_needs_type(self.parser.ast.arms[id].first().map(|it| it[1]))
            }
            Expr::Record(_) => {
                let open =
                    self.parser.ast.fields[id].iter().filter(|it| self.is_polymorphic_field(it.0));
                self.any_needs_type(Vec::from_iter(open.filter_map(|it| it.1)))
            }
            Expr::Pair(first, rest) => self.any_needs_type([first, rest]),
            Expr::Infix(infix, both) => {
                infix.is_arithmetic() && both.into_iter().all(|it| self.any_needs_type([it]))
            }
            _ => false,
        };
        *self.surface.current.needs_expected_type[id].insert(needs_expected_type)
    }

    fn any_needs_type(&mut self, terms: impl IntoIterator<Item = ExprId>) -> bool {
        descend(|| terms.into_iter().any(|it| self.needs_expected_type(it)))
    }

    /// Elaborates the argument `id` now, unless it needs an expected type.
    pub(super) fn operand(&mut self, id: ExprId) -> Operand {
        match self.needs_expected_type(id) {
            true => Operand::Written(id),
            false => Operand::Elaborated(self.infer(id)),
        }
    }

    /// Returns what to expect of the term `next`, whose type must be that of `first` up to
    /// subtyping.
    #[inline]
    pub(crate) fn expected_like(&mut self, first: TermId, next: ExprId) -> Expected {
        let ty = self.of_term(first);
        if !self.has_subtyping() {
            return Expected::Type(ty);
        }
        self.hint_for(ty, next).map_or(Expected::Nothing, Expected::Hint)
    }

    /// Returns the hint for `next`, given the type of an earlier operand or branch. A number type
    /// is raised to the highest level. Any other type is a hint only if `next` needs one.
    fn hint_for(&mut self, Spelled(ty, spelling): Spelled, next: ExprId) -> Option<Spelled> {
        if self.has_error(ty) {
            return Some(ERROR);
        }
        let (dialect, shape) = (self.frontend.dialect, self.shape(ty));
        if Width::of(&self.module.types, shape)
            .is_none_or(|width| width.bits() == 1 && !self.needs_expected_type(next))
        {
            return self.needs_expected_type(next).then_some(Spelled(ty, spelling));
        }
        let Module { types, levels, .. } = &mut self.module;
        let top = levels.iter().reduce(|top, it| levels.join(top, it).unwrap_or(top));
        let label = dialect.forms().find(|(_, form)| form.role == Role::Qualifier).zip(top);
        let ty = label.map_or(shape, |((op, _), level)| {
            Rules(dialect).label(types, levels, Label { op, level }, shape)
        });
        Some(Spelled(ty, spelling))
    }
}
