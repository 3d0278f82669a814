//! Checks that the right side of a case uses each metavariable at its sort, and within its scope.

use super::scope::{CaseScope, MetaSort, one};
use crate::Result;
use crate::ast::{
    Condition, ConditionNode, Level, LevelNode, Name, Operand, Term, TermNode, Type, TypeNode,
};
use crate::parse::{Help, error, suggest};

impl CaseScope<'_> {
    /// Checks a use of `name` on the right side. Its sort must be among `wanted`, and each variable
    /// that may be free in its value must be bound here.
    fn check_use(&self, name: Name, wanted: &[MetaSort]) -> Result<()> {
        let Name { node: name, span } = name;
        let bound = self.binders.iter().rfind(|it| it.0 == name && name != "_");
        let (sort, free) = match (bound, self.declared.get(name)) {
            (Some(&(_, sort)), _) => (sort, &[][..]),
            (None, Some((sort, free))) => (*sort, &free[..]),
            (None, None) => {
                let unbound = error(span, format!("the left side does not bind `{name}`"));
                let functions = self.signatures.into_iter().flat_map(|it| it.keys());
                return Err(suggest(unbound, name, self.declared.keys().chain(functions).copied())
                    .help(
                        "to name a type or a level, ascribe an operand, as in `(a : T[l] s)`, \
                           or the whole left side, as in `… : t =>`",
                    ));
            }
        };
        if !wanted.contains(&sort) {
            let (found, wanted) = (sort.noun(), wanted[0].noun());
            return Err(error(
                span,
                format!("`{name}` stands for {found}, and {wanted} is needed here"),
            ));
        }
        match free.iter().find(|binder| binder.0 == "_" || !self.binders.contains(binder)) {
            None => Ok(()),
            Some(&(variable, _)) if variable == name => {
                Err(error(span, format!("nothing on the right side binds `{name}` here")))
            }
            Some((variable, _)) => Err(error(
                span,
                format!("`{name}` may mention `{variable}`, which nothing binds here"),
            )
            .help(format!("bind it around `{name}`, or write `{name}[{variable} := …]`"))),
        }
    }

    /// Runs `check` with `names` bound on the right side. Each name must be new, or else be a
    /// variable of the same sort on the left side.
    fn binding(
        &mut self,
        names: &[Name],
        sort: MetaSort,
        check: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        for name in names {
            if let Some((other, _)) = self.declared.get(name.node).filter(|it| it.0 != sort) {
                let message = format!("`{}` already stands for {}", name.node, other.noun());
                return Err(error(name.span, message).help("give this variable another name"));
            }
        }
        self.under(names, sort, check)
    }

    fn level(&self, level: &Level) -> Result<()> {
        match &level.node {
            &LevelNode::Name(node) => {
                self.check_use(Name { node, span: level.span }, &[MetaSort::Level])
            }
            LevelNode::Number(_) => Err(error(level.span, "a number is no level")),
            LevelNode::Least | LevelNode::Greatest => Ok(()),
            LevelNode::Join(both) | LevelNode::Meet(both) => {
                both.iter().try_for_each(|it| self.level(it))
            }
        }
    }

    pub fn guard(&self, conditions: &[Condition]) -> Result<()> {
        conditions.iter().try_for_each(|condition| match &condition.node {
            ConditionNode::Below(both) | ConditionNode::Same(both) => {
                both.iter().try_for_each(|level| self.level(level))
            }
            ConditionNode::Not(inner) => self.guard(one(inner)),
            ConditionNode::Any(alternatives) => self.guard(alternatives),
            ConditionNode::Is(..) | ConditionNode::Throughout(_) => {
                Err(error(condition.span, "the conditions of a pass only compare levels")
                    .help("to tell types apart, write a case for each"))
            }
        })
    }

    pub fn ty(&mut self, ty: &Type) -> Result<()> {
        match &ty.node {
            &TypeNode::Name(node) => self
                .check_use(Name { node, span: ty.span }, &[MetaSort::Type, MetaSort::TypeVariable]),
            TypeNode::Unit | TypeNode::Bool => Ok(()),
            TypeNode::Binary(_, parts) => self.arguments(&[], &parts[..]),
            TypeNode::Own(_, levels, parts) => self.arguments(levels, parts),
            TypeNode::Quantified(_, name, body) => {
                self.binding(one(name), MetaSort::TypeVariable, |this| this.ty(body))
            }
            TypeNode::Substituted(name, both) => {
                self.binding(one(name), MetaSort::TypeVariable, |this| this.ty(&both[0]))?;
                self.ty(&both[1])
            }
            TypeNode::Labelled(..) => {
                Err(error(ty.span, "only the meaning of a type says `labelled`"))
            }
            TypeNode::Call(name, ..) => Err(error(name.span, "a pass calls no function in a type")
                .help("a metavariable for a type already stands for its translation")),
        }
    }

    fn arguments(&mut self, levels: &[Level], types: &[Type]) -> Result<()> {
        levels.iter().try_for_each(|level| self.level(level))?;
        types.iter().try_for_each(|ty| self.ty(ty))
    }

    /// Checks that the function `name` takes the `given` numbers of levels and types.
    pub fn arity(&self, name: &Name, given: [usize; 2]) -> Result<()> {
        let first = self.signatures.and_then(|signatures| signatures.get(name.node));
        match first.map(|first| [first.levels.len(), first.types.len()]) {
            Some(wanted) if wanted != given => {
                let count =
                    |count, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
                let (levels, types) = (count(wanted[0], "level"), count(wanted[1], "type"));
                Err(error(
                    name.span,
                    format!("the first case of `{}` takes {levels} and {types}", name.node),
                ))
            }
            _ => Ok(()),
        }
    }

    /// Checks `term` in a position with no expected type, where its type must be inferable.
    pub fn inferred(&mut self, term: &Term) -> Result<()> {
        match &term.node {
            TermNode::Inject(..) => {
                Err(error(term.span, "nothing here says which sum this builds")
                    .help("ascribe it, as in `(inl e : s + t)`"))
            }
            TermNode::Lambda(name, None, _) if !self.declared.contains_key(name.node) => {
                Err(error(name.span, format!("nothing here says which type `{}` has", name.node))
                    .help(format!("annotate it, as in `\\{} : t. …`", name.node)))
            }
            _ => self.term(term),
        }
    }

    pub fn term(&mut self, term: &Term) -> Result<()> {
        match &term.node {
            &TermNode::Name(node) => self
                .check_use(Name { node, span: term.span }, &[MetaSort::Term, MetaSort::Variable]),
            TermNode::Unit | TermNode::Bool(_) => Ok(()),
            TermNode::Pair(both) | TermNode::Apply(both) => {
                both.iter().try_for_each(|it| self.term(it))
            }
            TermNode::Project(_, part) => self.inferred(part),
            TermNode::Inject(_, part) => self.term(part),
            TermNode::Lambda(name, ty, body) => {
                self.arguments(&[], ty.as_slice()).and_then(|()| self.body(one(name), body))
            }
            TermNode::Let(name, both) => {
                self.term(&both[0]).and_then(|()| self.body(one(name), &both[1]))
            }
            TermNode::Case(scrutinee, arms) => {
                self.inferred(scrutinee).and_then(|()| self.operands(&arms[..]))
            }
            TermNode::Ascribed(part, ty) | TermNode::Instance(_, part, ty) => {
                self.term(part).and_then(|()| self.ty(ty))
            }
            TermNode::Own(_, levels, operands) => {
                self.arguments(levels, &[]).and_then(|()| self.operands(operands))
            }
            TermNode::Generic(_, name, body) => {
                self.binding(one(name), MetaSort::TypeVariable, |this| this.term(body))
            }
            TermNode::Substituted(name, both) => {
                if !matches!(self.declared.get(name.node), Some((MetaSort::Variable, _))) {
                    let message =
                        format!("`{}` is no variable of terms on the left side", name.node);
                    return Err(
                        error(name.span, message).help("a pass substitutes only for one that is")
                    );
                }
                self.body(one(name), &both[0]).and_then(|()| self.term(&both[1]))
            }
            TermNode::Call(name, levels, types) => {
                self.arity(name, [levels.len(), types.len()])?;
                self.arguments(levels, types)
            }
            TermNode::Open(..) => Err(error(term.span, "only an opening says `open`")),
        }
    }

    fn operands(&mut self, operands: &[Operand]) -> Result<()> {
        operands.iter().try_for_each(|operand| self.body(&operand.variables, &operand.body))
    }

    fn body(&mut self, names: &[Name], body: &Term) -> Result<()> {
        self.binding(names, MetaSort::Variable, |this| this.term(body))
    }
}
