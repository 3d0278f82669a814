//! Own terms of any shape.
//!
//! [`Term`] is closed, so a phrase is stored as in a logical framework, in a [`Term::Instance`]. Its
//! subterm is the tuple of the operands, each under a lambda for each variable that it binds. Its type
//! is the *index*: the list of what its typing rule's metavariables stand for, written levels first.
//! Scoping, copying and substitution thus need no case for a phrase.

use cranelift_entity::PrimaryMap;

use crate::{
    Dialect, Level, Module, Node, Op, Pieces, Span, Term, TermId, TypeId, Var, is_phrase,
    list_items,
};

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

/// One operand of a phrase.
#[derive(Clone, Debug)]
pub struct Operand {
    /// The variables that are bound over it.
    pub variables: Vec<Var>,
    /// The operand.
    pub body: TermId,
    /// The same, under a lambda for each variable.
    pub abstraction: TermId,
}

/// A stored phrase.
#[derive(Clone, Debug)]
pub struct Phrase {
    /// Its form.
    pub op: Op,
    /// Its operands.
    pub operands: Vec<Operand>,
    /// What the metavariables of its typing rule stand for.
    pub index: TypeId,
}

impl Phrase {
    /// `term` as a phrase, if it is a well-formed one.
    #[inline]
    pub fn of(module: &Module, term: Term) -> Option<Phrase> {
        match term {
            Term::Instance(op, tuple, index) if is_phrase(op) => {
                Phrase::read(module.dialect, &module.nodes, (op, tuple, index))
            }
            _ => None,
        }
    }

    pub(crate) fn read(
        dialect: &Dialect,
        nodes: &PrimaryMap<TermId, Node>,
        (op, mut tuple, index): (Op, TermId, TypeId),
    ) -> Option<Phrase> {
        let mut arities = Pieces::of_form(dialect.form(op)).arities().peekable();
        if arities.peek().is_none() && nodes[tuple].term != Term::Unit {
            return None;
        }
        let mut operands = Vec::new();
        while let Some(arity) = arities.next() {
            let mut abstraction = tuple;
            if arities.peek().is_some() {
                let Term::Pair(first, rest) = nodes[tuple].term else { return None };
                (abstraction, tuple) = (first, rest);
            }
            let (mut variables, mut body) = (Vec::new(), abstraction);
            for _ in 0..arity {
                let Term::Lam(var, inner) = nodes[body].term else { return None };
                variables.push(var);
                body = inner;
            }
            operands.push(Operand { variables, body, abstraction });
        }
        Some(Phrase { op, operands, index })
    }

    /// The levels that it is written with.
    pub fn levels(&self, module: &Module) -> Vec<Level> {
        let count = Pieces::of_form(module.dialect.form(self.op)).levels();
        let written = list_items(&module.types, self.index).take(count);
        written.filter_map(|item| module.types.as_level(item)).collect()
    }

    /// The variables that it binds, as they are written.
    pub fn variables(&self) -> impl Iterator<Item = Var> {
        self.operands.iter().flat_map(|operand| &operand.variables).copied()
    }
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

/// Calls `visit` on each subterm of `term` as it is written, with the variables bound over it.
#[inline]
pub fn for_each_operand(module: &Module, term: Term, mut visit: impl FnMut(&[Var], TermId)) {
    match Phrase::of(module, term) {
        Some(phrase) => phrase.operands.iter().for_each(|it| visit(&it.variables, it.body)),
        None => term.for_each_child(|bound, child| visit(bound.as_slice(), child)),
    }
}

/// `term` by its form, if that is an own one and not over a type.
pub fn own_term(module: &Module, term: Term) -> Option<OwnTerm> {
    let (op, levels) = match term {
        Term::Unary(op, level, _) => (op, vec![level]),
        Term::Binding(op, ..) => (op, Vec::new()),
        _ => Phrase::of(module, term).map(|phrase| (phrase.op, phrase.levels(module)))?,
    };
    let (mut variables, mut operands) = (Vec::new(), Vec::new());
    for_each_operand(module, term, |bound, operand| {
        variables.extend(bound);
        operands.push(operand);
    });
    Some(OwnTerm { op, levels, variables, operands })
}

/// The nodes that only hold the operands of `term` together, if it is a phrase.
pub fn scaffold(module: &Module, term: Term) -> Vec<TermId> {
    let Some(phrase) = Phrase::of(module, term) else { return Vec::new() };
    let (mut nodes, mut later) = (Vec::new(), Vec::new());
    term.for_each_child(|_, tuple| later.push(tuple));
    while let Some(id) = later.pop() {
        if phrase.operands.iter().all(|operand| operand.body != id) {
            nodes.push(id);
            module[id].term.for_each_child(|_, child| later.push(child));
        }
    }
    nodes
}
