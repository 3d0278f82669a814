//! Simple typing, which is typing without the level conditions. Each rule is written once, and
//! serves inference, the passes and the verifier.
//!
//! A rule computes the type of one node from the types that its subterms already have. For `f a`,
//! it requires that `f` has a type `s -> t` and that `a` fits `s`, and returns `t`.

mod error;
mod least;
mod phrase;
mod rules;
mod solve;
mod subtyping;
mod waiting;

use crate::relaxed::unify_up_to_levels;
use crate::{
    Connective, Inference, Module, Node, Op, Rules, Span, Term, TermId, Type, TypeError, TypeId,
    Types, Typing, Var, is_phrase, own_form,
};
pub(crate) use least::widen;
pub use least::{may_widen, under_ascriptions, without_ascriptions};
pub use solve::Checkpoint;
pub(crate) use subtyping::is_shared_constructor;
pub use subtyping::subtyping_rule;

impl<'m> Typing<'m> {
    /// Creates a context that types the terms of `module` without changing it. New types go into
    /// `types`, which is a copy of its type table.
    pub(crate) fn with_types(module: &'m Module, types: &'m mut Types) -> Self {
        let Module { dialect, nodes, vars, levels, rule_set, .. } = module;
        Typing { types, levels, dialect, nodes, vars, rule_set, waiting: None }
    }

    /// Returns the type of `term` by the rule of its calculus.
    pub(crate) fn rule(&mut self, term: &Term) -> Result<TypeId, TypeError> {
        match own_form(*term) {
            None if self.dialect.inference != Inference::Subtyping => self.standard_rule(*term),
            Some(op) if is_phrase(op) => self.standard_rule(*term),
            _ => match &self.dialect.description().hooks {
                Some(hooks) => (hooks.type_of)(self, term),
                None if self.dialect.inference == Inference::Subtyping => {
                    subtyping_rule(self, self.rule_set, *term)
                }
                None => self.standard_rule(*term),
            },
        }
    }

    /// Returns the subterm `id`.
    pub fn term(&self, id: TermId) -> Term {
        self.nodes[id].term
    }

    /// Returns the type of the subterm `id`.
    pub fn of(&mut self, id: TermId) -> TypeId {
        self.types.resolve(self.nodes[id].ty)
    }

    /// Returns the type of `var`.
    pub fn of_var(&mut self, var: Var) -> TypeId {
        self.types.resolve(self.vars[var].ty)
    }

    /// Requires that the subterm `at` may stand where `expected` is needed.
    pub fn expect(&mut self, at: TermId, expected: TypeId) -> Result<(), TypeError> {
        let found = self.of(at);
        if found == expected || Rules(self.dialect).fits(self.types, self.levels, found, expected) {
            return Ok(());
        }
        Err(TypeError::Mismatch { at, expected })
    }

    /// Requires that `var` has the type `part`. The variable binds a part of the subterm `at`, as
    /// `x` does in `case at of inl x => …`.
    pub fn expect_var(&mut self, var: Var, at: TermId, part: TypeId) -> Result<(), TypeError> {
        let declared = self.of_var(var);
        if self.types.unify(declared, part)
            || (self.dialect.is_relaxed()
                && unify_up_to_levels(self.dialect, self.types, declared, part))
        {
            return Ok(());
        }
        Err(TypeError::Binder { at, var, expected: part })
    }

    /// Requires that the subterm `at` is a function, pair or sum, as `connective` says. Returns the
    /// two parts of its type.
    pub fn split(&mut self, at: TermId, connective: Connective) -> Result<[TypeId; 2], TypeError> {
        let found = self.of(at);
        match connective.split(self.types.view(found)) {
            Some(parts) => Ok(parts),
            None => self.split_indirectly(at, connective),
        }
    }

    /// Splits the type of `at` when `connective` is not its outermost node, by looking under a
    /// qualifier or by solving an inference variable.
    fn split_indirectly(
        &mut self,
        at: TermId,
        connective: Connective,
    ) -> Result<[TypeId; 2], TypeError> {
        let found = self.of(at);
        let shape = self.dialect.shape(self.types, found);
        if let Some(parts) = connective.split(self.types.view(shape)) {
            return Ok(parts);
        }
        let [a, b] = [self.types.fresh_type(), self.types.fresh_type()];
        let wanted = self.types.intern(connective.join(a, b));
        self.types.unify(found, wanted).then_some([a, b]).ok_or(TypeError::NotA { at, connective })
    }

    /// Requires that the subterm `at` has the labelled type `former` at some level, and returns the
    /// type of its content: `T[l] t` gives `t`.
    pub fn content(&mut self, at: TermId, former: Op) -> Result<TypeId, TypeError> {
        let found = self.of(at);
        if let Type::Labelled(op, _, inner) = self.types.view(found)
            && op == former
        {
            return Ok(inner);
        }
        let (level, inner) = (self.types.fresh_level(), self.types.fresh_type());
        let wanted = self.types.at_level(former, level, inner);
        self.types.unify(found, wanted).then_some(inner).ok_or(TypeError::NotOwn { at, former })
    }
}

impl Module {
    /// Returns the context for applying typing rules to this program's terms.
    pub fn typing(&mut self) -> Typing<'_> {
        let Module { dialect, nodes, vars, levels, types, rule_set, waiting, .. } = self;
        Typing { types, levels, dialect, nodes, vars, rule_set, waiting: Some(waiting) }
    }

    /// Adds `term` with the type that its rule gives.
    #[inline]
    pub fn try_add(&mut self, mut term: Term, span: Span) -> Result<TermId, TypeError> {
        if let Term::Instance(..) = term {
            term = self.reinfer(term, span).unwrap_or(term);
        }
        add_without_reinference(self, term, span)
    }

    /// Adds `term` with the type that its rule gives. An ill-typed term gets [`TypeId::UNKNOWN`],
    /// which the verifier reports.
    #[inline]
    pub fn add(&mut self, mut term: Term, span: Span) -> TermId {
        if let Term::Instance(..) = term {
            term = self.reinfer(term, span).unwrap_or(term);
        }
        let ty = self.typing().rule(&term).unwrap_or(TypeId::UNKNOWN);
        self.push(Node { term, ty, span })
    }
}

/// Adds `term` with the type that its rule gives. Unlike [`Module::try_add`], this never changes
/// the instantiation of a phrase.
#[inline]
pub fn add_without_reinference(
    module: &mut Module,
    term: Term,
    span: Span,
) -> Result<TermId, TypeError> {
    let ty = module.typing().rule(&term)?;
    Ok(module.push(Node { term, ty, span }))
}
