//! Local inference, after Pierce and Turner (2000), for a calculus with subtyping.
//!
//! There a type need only fit, so unification could not solve a variable. Instead the operands
//! that have a type of their own come first, and their types give the arguments of a data type or a
//! generic definition.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::sugar::Primitive;
use sealc_ir::{Label, Level, Module, Role, Rules, TermId, Type, TypeId, Var, descend};
use sealc_print::Spelled;
use sealc_surface::numbers::Width;
use sealc_syntax::ast::{Expr, ExprId};

use crate::calls::Operand;
use crate::recovery::ERROR;
use crate::{Elaborator, Expected};

/// What the types of some operands say of the parameters in the types of their places.
#[derive(Default)]
pub(super) struct Bounds {
    /// The types that each parameter must lie above; and one that it may equal, if there are none.
    lower: FxHashMap<Var, Vec<TypeId>>,
    other: FxHashMap<Var, TypeId>,
    /// Each level in the place, with one that it must lie above.
    pub levels: Vec<[Level; 2]>,
}

impl Bounds {
    /// Learns that a value of the type `found` stands at a `place` of the program `owner`, or if
    /// `is_covariant` is false the other way round.
    pub fn learn(
        &mut self,
        (owner, place): (&Module, TypeId),
        (module, found): (&Module, TypeId),
        is_covariant: bool,
    ) {
        let (mut later, mut seen) = (vec![(place, found, is_covariant)], FxHashSet::default());
        while let Some(item @ (place, found, is_covariant)) = later.pop() {
            let shape = module.dialect().shape(&module.types, found);
            match (owner.types.view(place), module.types.view(found)) {
                _ if !seen.insert(item) => {}
                (Type::Param(var), _) if is_covariant => {
                    self.lower.entry(var).or_default().push(found)
                }
                (Type::Param(var), _) => _ = self.other.entry(var).or_insert(found),
                (Type::Labelled(op, level, content), view) => {
                    let inner = if let Type::Labelled(its, actual, inner) = view
                        && its == op
                    {
                        self.levels.extend(is_covariant.then_some([level, actual]));
                        inner
                    } else {
                        found
                    };
                    later.push((content, inner, is_covariant));
                }
                (view, _) => {
                    let parts = view.parts().zip(module.types.view(shape).parts()).enumerate();
                    let flips = |index| index == 0 && matches!(view, Type::Fun(..));
                    later.extend(parts.map(|(index, (place, found))| {
                        (place, found, is_covariant != flips(index))
                    }));
                }
            }
        }
    }
}

impl Elaborator<'_> {
    /// The type that `bounds` give `param`: the largest of those that it must lie above.
    pub(super) fn argument_for(&mut self, bounds: &Bounds, param: Var) -> Option<TypeId> {
        let lower = bounds.lower.get(&param).into_iter().flatten().copied();
        let larger = |a, b| if self.is_subtype(a, b) { b } else { a };
        lower.reduce(larger).or(bounds.other.get(&param).copied())
    }

    fn is_subtype(&mut self, ty: TypeId, other: TypeId) -> bool {
        Rules(self.frontend.dialect).fits(&mut self.module.types, &self.module.levels, ty, other)
    }

    /// Whether the term `id` takes some of its type from its place, as a number does.
    pub(crate) fn needs_expected_type(&mut self, id: ExprId) -> bool {
        if let Some(known) = self.surface.current.needs_expected_type[id] {
            return known;
        }
        let is_resize = |name| self.predeclared(name) == Some(Primitive::Resize);
        let needs_expected_type = match self.parser.ast.exprs[id].0 {
            Expr::Number(_) | Expr::Inject(..) | Expr::Hole(_) => true,
            Expr::Name(name) => is_resize(name) || self.is_open_constructor(name),
            Expr::App(function, operand) => match self.parser.ast.exprs[function].0 {
                Expr::Name(name) => {
                    is_resize(name)
                        || (self.is_open_constructor(name) && self.any_needs_type([operand]))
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
                let open = self.parser.ast.fields[id].iter().filter(|it| self.is_open_field(it.0));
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

    /// Returns what to expect of the term `next`, which must have the type of `first` up to subtyping.
    #[inline]
    pub(crate) fn like(&mut self, first: TermId, next: ExprId) -> Expected {
        let ty = self.of_term(first);
        if !self.has_subtyping() {
            return Expected::Type(ty);
        }
        self.hint_for(ty, next).map_or(Expected::Nothing, Expected::Hint)
    }

    /// Returns the hint that a term of the first type gives `next`. A number gives its type at the
    /// highest level. Any other type is a hint only for a term that needs one.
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
