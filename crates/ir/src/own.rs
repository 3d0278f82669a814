//! The one view of a term of a calculus's own form, whichever node stores it.
//!
//! A form with a standard role has a compact node, such as [`Term::Unary`]. [`Term`] is closed, so any
//! other form, a *phrase*, is stored as in a logical framework, in a [`Term::Instance`]. Its subterm is
//! the tuple of the operands, each under a lambda for each variable that it binds. Its type is the
//! *index*: the list of what its typing rule's metavariables stand for, written levels first. Scoping,
//! copying and substitution thus need no case for a phrase, and all else reads it through [`Own`].

use cranelift_entity::PrimaryMap;

use crate::{
    Dialect, Level, Module, Node, Op, Pieces, Span, Term, TermId, TypeId, Var, is_phrase,
    list_items, own_form,
};

type Nodes = PrimaryMap<TermId, Node>;

/// A term of one of the calculus's own forms, however it is stored.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OwnTerm<O = Op> {
    /// Its form.
    pub op: O,
    /// Its levels, as they are written.
    pub levels: Vec<Level>,
    /// The variables that it binds, as they are written.
    pub variables: Vec<Var>,
    /// Its operands, as they are written.
    pub operands: Vec<TermId>,
}

/// A term of an own form. It holds no copy of the term's parts, and reads each when it is asked for.
#[derive(Clone, Copy, Debug)]
pub struct Own {
    /// Its form.
    pub op: Op,
    term: Term,
}

/// One operand of an own form.
#[derive(Clone, Debug)]
pub struct Operand {
    /// The variables that are bound over it.
    pub variables: Variables,
    /// The operand.
    pub body: TermId,
    /// What the pattern of a reduction takes for it. In a phrase, that is the operand as a function of
    /// its variables.
    pub abstraction: TermId,
}

/// The variables that are bound over one operand. Only two or more take memory of their own.
#[derive(Clone, Debug)]
pub enum Variables {
    /// None or one.
    Few(Option<Var>),
    /// Any number.
    Many(Vec<Var>),
}

impl std::ops::Deref for Variables {
    type Target = [Var];

    #[inline]
    fn deref(&self) -> &[Var] {
        match self {
            Variables::Few(var) => var.as_slice(),
            Variables::Many(all) => all,
        }
    }
}

impl Own {
    /// The view of `term`, unless it has a shared form.
    #[inline]
    pub fn of(term: Term) -> Option<Own> {
        own_form(term).map(|op| Own { op, term })
    }

    /// The view of `term`, if its form has no standard role, so that only its stated rules apply.
    #[inline]
    pub fn phrase(term: Term) -> Option<Own> {
        match term {
            Term::Instance(op, ..) if is_phrase(op) => Some(Own { op, term }),
            _ => None,
        }
    }

    /// The levels that it is written with.
    pub fn levels(self, module: &Module) -> impl Iterator<Item = Level> {
        let compact = if let Term::Unary(_, level, _) = self.term { Some(level) } else { None };
        let count = Pieces::of_form(module.dialect.form(self.op)).levels();
        let stored = list_items(&module.types, self.index()).take(count);
        compact.into_iter().chain(stored.filter_map(|item| module.types.as_level(item)))
    }

    /// The type that it is written with, as in `e [t]`.
    pub fn type_argument(self) -> Option<TypeId> {
        match self.term {
            Term::Instance(op, _, argument) if !is_phrase(op) => Some(argument),
            _ => None,
        }
    }

    /// What the metavariables of its typing rule stand for, as a list. A compact node has the empty
    /// list, since its types say it all: see [`assignment_at`](crate::assignment_at).
    #[inline]
    pub fn index(self) -> TypeId {
        match self.term {
            Term::Instance(op, _, index) if is_phrase(op) => index,
            _ => TypeId::UNIT,
        }
    }

    /// Its operands, as they are written.
    #[inline]
    pub fn operands(self, module: &Module) -> impl Iterator<Item = Operand> {
        self.operands_in(module.dialect, &module.nodes)
    }

    /// The variables that it binds, as they are written.
    pub fn variables(self, module: &Module) -> impl Iterator<Item = Var> {
        let each = |Operand { variables, .. }| (0..variables.len()).map(move |it| variables[it]);
        self.operands(module).flat_map(each)
    }

    /// This phrase over other `operands`, each with the variables that are bound over it, and with
    /// another `index`. Its parts are added to `module`, which need not be its own.
    pub fn rebuild(
        self,
        module: &mut Module,
        operands: &[(Vec<Var>, TermId)],
        index: TypeId,
        span: Span,
    ) -> Term {
        let close =
            |(variables, body): &(Vec<Var>, TermId)| abstraction(module, variables, *body, span);
        let abstractions = Vec::from_iter(operands.iter().map(close));
        phrase(module, self.op, &abstractions, index, span)
    }

    /// Its operands among `nodes`. They end early if the phrase is not [well formed](Own::is_well_formed).
    #[inline]
    pub(crate) fn operands_in<'n>(
        self,
        dialect: &Dialect,
        nodes: &'n Nodes,
    ) -> impl Iterator<Item = Operand> + use<'n> {
        let (mut rest, mut compact) = (None, [None; 2]);
        match self.term {
            Term::Instance(op, tuple, _) if is_phrase(op) => rest = Some(tuple),
            Term::Binding(_, var, source, body) => {
                compact = [Some((None, source)), Some((Some(var), body))]
            }
            term => term.for_each_child(|bound, body| compact[0] = Some((bound, body))),
        }
        let mut compact = compact.into_iter().flatten();
        let mut arities = Pieces::of_form(dialect.form(self.op)).arities().peekable();
        std::iter::from_fn(move || {
            let Some(mut abstraction) = rest else {
                let (bound, body) = compact.next()?;
                return Some(Operand { variables: Variables::Few(bound), body, abstraction: body });
            };
            let arity = arities.next()?;
            if arities.peek().is_some() {
                let Term::Pair(first, others) = nodes[abstraction].term else { return None };
                (abstraction, rest) = (first, Some(others));
            }
            let mut body = abstraction;
            let mut variables = (0..arity).map_while(|_| {
                let Term::Lam(var, inner) = nodes[body].term else { return None };
                body = inner;
                Some(var)
            });
            let variables = match arity {
                0 | 1 => Variables::Few(variables.next()),
                _ => Variables::Many(variables.collect()),
            };
            (variables.len() == arity).then_some(Operand { variables, body, abstraction })
        })
    }

    /// Whether it stores as many operands and variables as its form has.
    pub(crate) fn is_well_formed(self, dialect: &Dialect, nodes: &Nodes) -> bool {
        match (self.term, Pieces::of_form(dialect.form(self.op)).arities().count()) {
            _ if !is_phrase(self.op) => true,
            (Term::Instance(_, tuple, _), 0) => nodes[tuple].term == Term::Unit,
            (_, count) => self.operands_in(dialect, nodes).take(count).count() == count,
        }
    }

    /// The nodes that only hold its operands together. A compact node needs none.
    pub fn scaffold(self, module: &Module) -> impl Iterator<Item = TermId> {
        let mut later = [None, None];
        self.term.for_each_child(|_, tuple| later[0] = is_phrase(self.op).then_some(tuple));
        let mut bodies = self.operands(module).map(|operand| operand.body).peekable();
        std::iter::from_fn(move || {
            loop {
                let id = later.iter_mut().find_map(Option::take)?;
                if bodies.next_if_eq(&id).is_none() {
                    let mut places = later.iter_mut();
                    module[id].term.for_each_child(|_, child| {
                        places.next().into_iter().for_each(|place| *place = Some(child))
                    });
                    return Some(id);
                }
            }
        })
    }
}

/// Calls `visit` on each subterm of `term` as it is written, with the variables bound over it. The
/// term may have any form, shared or own.
#[inline]
pub fn for_each_operand(module: &Module, term: Term, mut visit: impl FnMut(&[Var], TermId)) {
    match Own::phrase(term) {
        Some(own) => own.operands(module).for_each(|it| visit(&it.variables, it.body)),
        None => term.for_each_child(|bound, child| visit(bound.as_slice(), child)),
    }
}

/// A copy of the parts of `term`, if it has an own form that is not over a type.
pub fn own_term(module: &Module, term: Term) -> Option<OwnTerm> {
    let is_over_type =
        |own: &Own| matches!(term, Term::Generic(..)) || own.type_argument().is_some();
    let own = Own::of(term).filter(|own| !is_over_type(own))?;
    Some(OwnTerm {
        op: own.op,
        levels: own.levels(module).collect(),
        variables: own.variables(module).collect(),
        operands: own.operands(module).map(|operand| operand.body).collect(),
    })
}

/// `body` under a lambda for each of `variables`.
pub fn abstraction(module: &mut Module, variables: &[Var], body: TermId, span: Span) -> TermId {
    variables.iter().rfold(body, |body, &var| module.add(Term::Lam(var, body), span))
}

/// The phrase `op` over the [abstraction] of each operand.
pub fn phrase(
    module: &mut Module,
    op: Op,
    abstractions: &[TermId],
    index: TypeId,
    span: Span,
) -> Term {
    let nest = |rest, first| module.add(Term::Pair(first, rest), span);
    let tuple = abstractions.iter().copied().rev().reduce(nest);
    Term::Instance(op, tuple.unwrap_or_else(|| module.add(Term::Unit, span)), index)
}
