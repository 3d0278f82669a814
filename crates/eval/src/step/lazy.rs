//! The redexes of a lazy `bind`, after the call-by-need calculus of Ariola and Felleisen (1997).
//!
//! The `bind` stays in place while its body reduces, and its source reduces only when its variable
//! is needed. An elimination of the `bind` moves into the body, and the `bind` is dropped once its
//! variable does not occur.

use sealc_ir::{Term, TermId, Var, descend};

use super::redex::{Redex, RedexFinder, Rule, is_constructor};
use crate::value::Position;

impl RedexFinder<'_> {
    /// Whether the term `id` is a lazy `bind` whose source is not yet a constructor. Under a binder
    /// nothing loops, so no `bind` is lazy there.
    pub fn is_delayed_bind(&self, id: TermId) -> bool {
        matches!(self.module[id].term, Term::Binding(_, var, source, _)
            if self.position == Position::Outside
                && self.lazy.variables.contains(var)
                && !is_constructor(self.module, self.module[source].term))
    }

    /// Returns the term `at` as a redex, if it is a delayed `bind` whose variable does not occur.
    pub fn unused_bind(&self, at: TermId) -> Option<Redex> {
        let Term::Binding(_, var, ..) = self.module[at].term else { return None };
        (self.is_delayed_bind(at) && !self.lazy.used.contains(var))
            .then_some(Redex { at, rule: Rule::DropBind })
    }

    /// Returns the source and the body of the term `id`, if it is a delayed `bind`. From here on, a
    /// use of its variable is a [demand](RedexFinder::demand).
    pub fn enter_lazy_bind(&mut self, id: TermId) -> Option<[TermId; 2]> {
        let Term::Binding(_, var, source, body) = self.module[id].term else { return None };
        self.is_delayed_bind(id).then(|| {
            self.lazy.entered.insert(var, id);
            [source, body]
        })
    }

    /// Returns the next redex in the source of `var`, if `var` is the variable of a lazy `bind`.
    pub fn demand(&mut self, var: Var) -> Option<Redex> {
        let bind = self.lazy.entered.remove(&var)?;
        // The source lies outside every binder, wherever its variable is used.
        let position = std::mem::replace(&mut self.position, Position::Outside);
        let redex = self.source_redex(bind);
        if redex.is_none() {
            self.position = position;
        }
        redex
    }

    /// Returns the redex that keeps the source of `bind` from being a constructor.
    pub fn source_redex(&mut self, bind: TermId) -> Option<Redex> {
        let source = self.module.dialect().principal(self.module[bind].term)?;
        descend(|| self.redex_within(source, &mut vec![bind]))
    }
}
