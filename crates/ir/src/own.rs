//! A uniform view of the terms that a calculus adds, which hides how they are stored.
//!
//! A form with a standard role has a compact node, such as [`Term::Unary`]. Any other own form is a
//! *phrase*. [`Term`] cannot gain variants, so a phrase is encoded in a [`Term::Instance`], much as
//! in a logical framework:
//!
//! - Its subterm is the tuple of the operands, each under a lambda for every variable bound in it.
//!   For `word x = a in b`, that is `(a, \x. b)`.
//! - Its type argument is the *instantiation*: the list of levels and types that the metavariables
//!   of its typing rule stand for, starting with the levels that are written in the term.
//!
//! Because the encoding is an ordinary term, scoping, copying and substitution need no special case
//! for phrases. All other code reads them through [`Own`].

use cranelift_entity::PrimaryMap;

use crate::{
    Dialect, Level, Module, Node, Op, Pieces, Span, Term, TermId, TypeId, Var, is_phrase,
    list_items, own_form,
};

type Nodes = PrimaryMap<TermId, Node>;

/// The parts of a term that has one of the calculus's own forms. For `bind x = a in b` they are no
/// levels, the variable `x`, and the operands `a` and `b`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OwnTerm<O = Op> {
    /// The form of the term.
    pub op: O,
    /// The levels that are written in the term, from left to right.
    pub levels: Vec<Level>,
    /// The variables that the term binds, from left to right.
    pub variables: Vec<Var>,
    /// The subterms, from left to right.
    pub operands: Vec<TermId>,
}

/// A view of a term that has an own form. Unlike [`OwnTerm`] it copies nothing: each method reads
/// the part that it needs from the module.
#[derive(Clone, Copy, Debug)]
pub struct Own {
    /// The form of the term.
    pub op: Op,
    term: Term,
}

/// One subterm of an own form, with the variables that the form binds in it.
#[derive(Clone, Debug)]
pub struct Operand {
    /// The variables that are in scope in `body` and not outside it.
    pub variables: Variables,
    /// The subterm as it is written.
    pub body: TermId,
    /// The term that a reduction's pattern matches. In a phrase it is `body` under a lambda for
    /// each of `variables`. In a compact node it is just `body`.
    pub abstraction: TermId,
}

/// The variables that are bound in one operand. The usual cases need no allocation.
#[derive(Clone, Debug)]
pub enum Variables {
    /// No variable, or a single one.
    Few(Option<Var>),
    /// Any number of variables, on the heap.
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
    /// Returns the view of `term`, or `None` if `term` has a shared form.
    #[inline]
    pub fn of(term: Term) -> Option<Own> {
        own_form(term).map(|op| Own { op, term })
    }

    /// Returns the view of `term` if `term` is a phrase, that is, an own form with no standard
    /// role.
    #[inline]
    pub fn phrase(term: Term) -> Option<Own> {
        match term {
            Term::Instance(op, ..) if is_phrase(op) => Some(Own { op, term }),
            _ => None,
        }
    }

    /// Returns the levels that are written in the term, such as the `l` of `eta[l] e`.
    pub fn levels(self, module: &Module) -> impl Iterator<Item = Level> {
        let compact = if let Term::Unary(_, level, _) = self.term { Some(level) } else { None };
        let count = Pieces::of_form(module.dialect.form(self.op)).levels();
        let stored = list_items(&module.types, self.instantiation()).take(count);
        compact.into_iter().chain(stored.filter_map(|item| module.types.as_level(item)))
    }

    /// Returns the `t` of a type application `e [t]`, or `None` for any other form.
    pub fn type_argument(self) -> Option<TypeId> {
        match self.term {
            Term::Instance(op, _, argument) if !is_phrase(op) => Some(argument),
            _ => None,
        }
    }

    /// Returns a phrase's instantiation: the [list](crate::list) of the levels and types that the
    /// metavariables of its typing rule stand for.
    ///
    /// A compact node stores none, and returns the empty list. Use
    /// [`assignment_at`](crate::assignment_at) to handle both kinds of node.
    #[inline]
    pub fn instantiation(self) -> TypeId {
        match self.term {
            Term::Instance(op, _, instantiation) if is_phrase(op) => instantiation,
            _ => TypeId::UNIT,
        }
    }

    /// Returns the operands, from left to right.
    #[inline]
    pub fn operands(self, module: &Module) -> impl Iterator<Item = Operand> {
        self.operands_in(module.dialect, &module.nodes)
    }

    /// Returns the variables that the term binds, from left to right.
    pub fn variables(self, module: &Module) -> impl Iterator<Item = Var> {
        let each = |Operand { variables, .. }| (0..variables.len()).map(move |it| variables[it]);
        self.operands(module).flat_map(each)
    }

    /// Builds a phrase of the same form from new `operands` and a new `instantiation`. Each operand
    /// comes with the variables that are bound in it.
    ///
    /// The nodes of the encoding are added to `module`, which may differ from the module that this
    /// view was taken from.
    pub fn rebuild(
        self,
        module: &mut Module,
        operands: &[(Vec<Var>, TermId)],
        instantiation: TypeId,
        span: Span,
    ) -> Term {
        let close =
            |(variables, body): &(Vec<Var>, TermId)| abstraction(module, variables, *body, span);
        let abstractions = Vec::from_iter(operands.iter().map(close));
        phrase(module, self.op, &abstractions, instantiation, span)
    }

    /// Returns the operands, reading them from the arena `nodes`. The iterator stops early if the
    /// phrase is not [well formed](Own::is_well_formed).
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

    /// Returns whether the term stores as many operands and variables as its form declares.
    pub(crate) fn is_well_formed(self, dialect: &Dialect, nodes: &Nodes) -> bool {
        match (self.term, Pieces::of_form(dialect.form(self.op)).arities().count()) {
            _ if !is_phrase(self.op) => true,
            (Term::Instance(_, tuple, _), 0) => nodes[tuple].term == Term::Unit,
            (_, count) => self.operands_in(dialect, nodes).take(count).count() == count,
        }
    }

    /// Returns the nodes that exist only to encode a phrase: the tuple of its operands, and the
    /// lambdas that bind its variables. A compact node has none.
    pub fn encoding_nodes(self, module: &Module) -> impl Iterator<Item = TermId> {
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

/// Calls `visit` on each direct subterm of `term`, with the variables that `term` binds in it.
/// Unlike [`Term::for_each_child`], this sees through the encoding of a phrase.
#[inline]
pub fn for_each_operand(module: &Module, term: Term, mut visit: impl FnMut(&[Var], TermId)) {
    match Own::phrase(term) {
        Some(own) => own.operands(module).for_each(|it| visit(&it.variables, it.body)),
        None => term.for_each_child(|bound, child| visit(bound.as_slice(), child)),
    }
}

/// Copies out the parts of `term`. Returns `None` for a shared form, a type abstraction or a type
/// application.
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

/// Wraps `body` in a lambda for each of `variables`, with the first variable outermost.
pub fn abstraction(module: &mut Module, variables: &[Var], body: TermId, span: Span) -> TermId {
    variables.iter().rfold(body, |body, &var| module.add(Term::Lam(var, body), span))
}

/// Encodes a phrase of the form `op`, given the [abstraction] of each operand and the
/// `instantiation` of its typing rule.
pub fn phrase(
    module: &mut Module,
    op: Op,
    abstractions: &[TermId],
    instantiation: TypeId,
    span: Span,
) -> Term {
    let nest = |rest, first| module.add(Term::Pair(first, rest), span);
    let tuple = abstractions.iter().copied().rev().reduce(nest);
    Term::Instance(op, tuple.unwrap_or_else(|| module.add(Term::Unit, span)), instantiation)
}
