//! Substitution in types, and the limit on what that may cost in one program.

use rustc_hash::FxHashMap;
use sealc_ir::{Diagnostic, Label, Meter, Rules, Span, Type, TypeId, Var, descend};

use super::Elaborator;

impl Elaborator<'_> {
    /// Abandons the declaration if substitution has passed the work limit, since its types may then
    /// be wrong. [`Elaborator::limit_error`] gives the error at the end.
    #[inline]
    pub(crate) fn check_work_limit(&mut self, span: Span) {
        if Meter::check(&self.module.types).is_err() {
            self.limit_passed_at.get_or_insert(span);
            self.abandon();
        }
    }

    /// Whether the program has passed a limit, so that it will be refused as a whole.
    pub(crate) fn has_passed_a_limit(&self) -> bool {
        self.limit_passed_at.is_some() || self.surface.too_wide_at.is_some()
    }

    /// Returns the only error to report, if substitution or wide data types passed the work limit.
    pub(super) fn limit_error(&self) -> Option<Diagnostic> {
        let Err(error) = Meter::check(&self.module.types) else { return self.width_limit_error() };
        let mut error = *error;
        if let Some(span) = self.limit_passed_at {
            error = error.with_label(span, "the limit is reached here");
        }
        Some(error)
    }

    /// Substitutes `arguments` for the `params` in the body `ty` of an alias, and caches the
    /// result.
    pub(super) fn alias_instance(
        &mut self,
        (ty, params): (TypeId, &[Var]),
        arguments: Vec<TypeId>,
        span: Span,
    ) -> TypeId {
        let key = (ty, arguments);
        if let Some(&known) = self.alias_instances.get(&key) {
            return known;
        }
        let instance = self.substitute((ty, params), &key.1, span);
        self.alias_instances.insert(key, instance);
        instance
    }

    /// Returns `ty` with `arguments` in place of `params`.
    pub(super) fn substitute(
        &mut self,
        (ty, params): (TypeId, &[Var]),
        arguments: &[TypeId],
        span: Span,
    ) -> TypeId {
        let given: FxHashMap<_, _> =
            params.iter().copied().zip(arguments.iter().copied()).collect();
        let instance = match Rules(self.frontend.dialect).has_type_variables() {
            true => self.module.types.substitute(ty, |param| given.get(&param).copied()),
            false => self.substitute_merging_labels(ty, 0, &given, &mut FxHashMap::default()),
        };
        self.check_work_limit(span);
        instance
    }

    /// Substitutes the `given` types in `ty`, and rebuilds each label by the calculus's rule. That
    /// rule may merge the label with one that an argument has.
    fn substitute_merging_labels(
        &mut self,
        ty: TypeId,
        depth: u64,
        given: &FxHashMap<Var, TypeId>,
        done: &mut FxHashMap<TypeId, TypeId>,
    ) -> TypeId {
        if let Some(&known) = done.get(&ty).or((!self.module.types.has_params(ty)).then_some(&ty)) {
            return known;
        }
        if !Meter::may_descend(&mut self.module.types, depth) {
            return TypeId::UNKNOWN;
        }
        let view = descend(|| {
            self.module
                .types
                .view(ty)
                .map(|part| self.substitute_merging_labels(part, depth + 1, given, done))
        });
        let (rules, levels) = (Rules(self.frontend.dialect), &self.module.levels);
        let image = Meter::count(&mut self.module.types, |types| match view {
            Type::Param(var) => given.get(&var).copied().unwrap_or(ty),
            Type::Labelled(op, level, content) => {
                rules.label(types, levels, Label { op, level }, content)
            }
            view => types.intern(view),
        });
        done.insert(ty, image);
        image
    }
}
