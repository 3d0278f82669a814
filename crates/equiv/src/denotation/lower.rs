//! Replaces each own form by its meaning. Labels are erased, both in terms and in their types.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{
    Binder, DeclKind, Match, Module, Node, Op, Own, PrimaryMap, Redex, Side, Span, Term, TermId,
    Type, TypeId, Var, by_type, descend, held_level, list, list_items, renumber, rule_set,
};

use crate::semantics::{self, MeaningNode, TypeSemantics};

/// Rewrites the body of each definition to use only shared forms. Returns the erasure of each type,
/// and the terms that stand in for a form with no meaning.
pub(super) fn lower(module: &mut Module) -> (PrimaryMap<TypeId, TypeId>, FxHashMap<TermId, Op>) {
    let source = &module.clone();
    let erased =
        by_type(&source.types, |id, ty, erased| match (TypeSemantics::of(source, ty), ty) {
            _ if held_level(&source.types, id).is_some() => id,
            (TypeSemantics::Unknown(_), _) => TypeId::UNIT,
            (TypeSemantics::Stated(stated_meaning), _) => {
                let meaning = stated_meaning.fold(&mut |part| match part {
                    MeaningNode::Argument(ty) => erased[ty],
                    MeaningNode::Unit => TypeId::UNIT,
                    MeaningNode::Binary(connective, left, right) => {
                        module.types.intern(connective.join(left, right))
                    }
                    MeaningNode::Label(_, content) => content,
                });
                meaning.unwrap_or(TypeId::UNIT)
            }
            (TypeSemantics::Standard, Type::Labelled(_, _, content)) => erased[content],
            (TypeSemantics::Standard, _) => module.types.intern(ty.map(|part| erased[part])),
        });
    // A declaration keeps its type, whose shape says what an observer sees.
    let globals: FxHashSet<_> = source.decls.iter().map(|decl| decl.var).collect();
    let rebind = |(var, &binder): (Var, &Binder)| match erased.get(binder.ty) {
        Some(&ty) if ty != binder.ty && !globals.contains(&var) => {
            module.bind(Binder { ty, ..binder })
        }
        _ => var,
    };
    let vars = source.vars().map(rebind).collect();
    let (terms, inhabitants, unknown) = Default::default();
    let mut lowering = Lowering { source, module, erased, vars, terms, inhabitants, unknown };
    for (place, decl) in source.decls.iter().enumerate() {
        if let DeclKind::Def(body) = decl.kind {
            lowering.module.decls[place].kind = DeclKind::Def(lowering.term(body));
        }
    }
    (lowering.erased, lowering.unknown)
}

struct Lowering<'a> {
    source: &'a Module,
    module: &'a mut Module,
    erased: PrimaryMap<TypeId, TypeId>,
    vars: PrimaryMap<Var, Var>,
    terms: FxHashMap<TermId, TermId>,
    inhabitants: FxHashMap<TypeId, Term>,
    unknown: FxHashMap<TermId, Op>,
}

impl Lowering<'_> {
    fn term(&mut self, id: TermId) -> TermId {
        if let Some(&known) = self.terms.get(&id) {
            return known;
        }
        let Node { term, ty, span } = self.source[id];
        term.for_each_child(|_, child| _ = descend(|| self.term(child)));
        let ty = self.erased[ty];
        let image = match renumber(
            term,
            |var| self.vars[var],
            |id| self.terms[&id],
            |ty| self.erased[ty],
        ) {
            _ if let Some(phrase) = Own::phrase(term) => {
                self.meaning(phrase, ty, span).unwrap_or_else(|| self.stand_in(phrase.op, ty, span))
            }
            Term::Unary(op, ..) | Term::Binding(op, ..)
                if !semantics::roles_give_meaning(self.source) =>
            {
                self.stand_in(op, ty, span)
            }
            Term::Unary(_, _, content) => content,
            Term::Binding(_, var, source, body) => {
                self.module.push(Node { term: Term::Let(var, source, body), ty, span })
            }
            term => self.module.push(Node { term, ty, span }),
        };
        self.terms.insert(id, image);
        image
    }

    /// Builds an arbitrary term of type `ty` to replace the form `op`, which has no meaning.
    fn stand_in(&mut self, op: Op, ty: TypeId, span: Span) -> TermId {
        let term = self.inhabitant(ty);
        let stand_in = self.module.push(Node { term, ty, span });
        self.unknown.insert(stand_in, op);
        stand_in
    }

    fn meaning(&mut self, phrase: Own, ty: TypeId, span: Span) -> Option<TermId> {
        let rule = rule_set(self.source).of(phrase.op).meaning.as_ref()?;
        let metas = rule.pattern.parts().iter().filter_map(|operand| operand.scope().1.as_meta());
        let parts =
            metas.zip(phrase.operands(self.source).map(|it| self.terms[&it.abstraction])).collect();
        let items: Vec<_> = list_items(&self.source.types, phrase.instantiation())
            .map(|it| self.erased[it])
            .collect();
        let redex = Redex {
            op: phrase.op,
            instantiation: list(&mut self.module.types, &items),
            ty,
            variables: &[],
            span,
        };
        let mut apply = |module: &mut Module, body, arguments: &[TermId]| {
            arguments
                .iter()
                .fold(body, |function, &argument| module.add(Term::App(function, argument), span))
        };
        redex.reduct(self.module, rule, &Match { rule: 0, levels: Vec::new(), parts }, &mut apply)
    }

    /// Builds an arbitrary value of the erased type `ty`.
    fn inhabitant(&mut self, ty: TypeId) -> Term {
        if let Some(&known) = self.inhabitants.get(&ty) {
            return known;
        }
        let (view, span) = (self.module.types.view(ty), Span::default());
        let mut part = |ty| {
            let term = descend(|| self.inhabitant(ty));
            self.module.push(Node { term, ty, span })
        };
        let inhabitant = match view {
            Type::Pair(first, second) => Term::Pair(part(first), part(second)),
            Type::Sum(left, _) => Term::Inject(Side::Left, ty, part(left)),
            Type::Fun(from, to) => {
                let result = part(to);
                Term::Lam(self.module.generate("_", from, span), result)
            }
            Type::Binder(_, body) | Type::Labelled(_, _, body) => Term::Ascribe(part(body), ty),
            Type::Unknown | Type::Unit | Type::Base(..) | Type::Bound(_) | Type::Param(_) => {
                Term::Unit
            }
        };
        *self.inhabitants.entry(ty).or_insert(inhabitant)
    }
}
