//! Random types, and what the generator must know about them.

use sealc_ir::{
    Connective, Label, Level, LevelSet, LevelSets, Notation, Op, Pieces, Role, Rules, Type, TypeId,
    rule_set,
};

use super::{Aim, State};

/// What a random type may hold.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Range {
    /// No function but one of a key, so that a value can be compared across calculi.
    Data,
    /// Keys only directly left of an arrow.
    Interface,
    Anything,
}

impl State {
    pub(super) fn declared_type(&mut self) -> TypeId {
        let range = if self.rng.u8(..3) == 0 { Range::Data } else { Range::Interface };
        self.inhabited_type(self.options.type_depth, range)
    }

    pub(super) fn local_type(&mut self) -> TypeId {
        match self.options.aim {
            Aim::Anywhere => self.inhabited_type(2, Range::Anything),
            Aim::Secrets => {
                let labels = [0, 1, 1, 1, 2][self.rng.usize(..5)];
                self.labelled_boolean(labels)
            }
            Aim::Rules => self.small_type(3),
        }
    }

    /// A type of a few nodes, which need not be inhabited. Most of its leaves are booleans.
    fn small_type(&mut self, depth: u8) -> TypeId {
        match self.rng.u8(..8) {
            roll if roll >= 2 * depth => self.leaf(Range::Anything),
            roll if roll % 2 == 0 => self.small_own_type(depth - 1),
            _ => {
                use Connective::{Fun, Pair, Sum};
                let connective = [Fun, Fun, Pair, Pair, Sum][self.rng.usize(..5)];
                let parts = [(); 2].map(|()| self.small_type(depth.saturating_sub(2)));
                self.module.types.intern(connective.join(parts[0], parts[1]))
            }
        }
    }

    /// A type of any forms, nested this deep, most of whose leaves are `unit` or the type of a `secret`.
    /// Those two hide the secret, so a rule that lets it into such a type is right or wrong by the forms.
    pub(super) fn type_over(&mut self, secret: TypeId, depth: usize) -> TypeId {
        if depth == 0 {
            return [secret, secret, TypeId::UNIT, TypeId::UNIT, TypeId::BOOL][self.rng.usize(..5)];
        }
        let mut part = |this: &mut Self| {
            let depth = this.rng.usize(..depth);
            this.type_over(secret, depth)
        };
        let connective = match self.rng.u8(..5) {
            0 => Connective::Fun,
            1 => Connective::Pair,
            2 => Connective::Sum,
            _ => return self.own_type(&mut part, Range::Anything).unwrap_or(secret),
        };
        let parts = [part(self), part(self)];
        self.module.types.intern(connective.join(parts[0], parts[1]))
    }

    /// A type of an own form over small ones, or `bool` if the calculus has none.
    pub(super) fn small_own_type(&mut self, depth: u8) -> TypeId {
        self.own_type(&mut |this| this.small_type(depth), Range::Anything).unwrap_or(TypeId::BOOL)
    }

    /// `bool` within this many own types, if that is inhabited.
    pub(super) fn labelled_boolean(&mut self, labels: usize) -> TypeId {
        let wrap = |inner, _| self.own_type(&mut |_| inner, Range::Data).unwrap_or(inner);
        let ty = (0..labels).fold(TypeId::BOOL, wrap);
        if self.is_inhabited(ty) { ty } else { TypeId::BOOL }
    }

    /// `bool` within an own type, which is most often one that has a level.
    pub(super) fn secret_boolean(&mut self) -> TypeId {
        let choices = [(); 8].map(|()| self.labelled_boolean(1));
        let types = &self.module.types;
        let has_level =
            |&ty: &TypeId| types.own::<Op>(types.view(ty)).is_some_and(|it| !it.levels.is_empty());
        choices.into_iter().find(has_level).unwrap_or(choices[0])
    }

    fn inhabited_type(&mut self, depth: usize, range: Range) -> TypeId {
        loop {
            let ty = self.ty(depth, range);
            if self.is_inhabited(ty) {
                return ty;
            }
        }
    }

    fn ty(&mut self, depth: usize, range: Range) -> TypeId {
        let connective = match self.rng.u8(..10) {
            _ if depth == 0 => return self.leaf(range),
            0 => return self.leaf(range),
            1..=3 if range != Range::Data => Connective::Fun,
            1 | 4 => Connective::Pair,
            5 => Connective::Sum,
            _ => {
                let own = self.own_type(&mut |this| this.ty(depth - 1, range), range);
                return own.unwrap_or_else(|| self.leaf(range));
            }
        };
        let ty = connective.join(self.ty(depth - 1, range), self.ty(depth - 1, range));
        self.module.types.intern(ty)
    }

    fn leaf(&mut self, range: Range) -> TypeId {
        let is_abstract = self.rng.bool();
        let variable =
            self.rng.choice(&self.type_variables).copied().filter(|_| range != Range::Data);
        let base = self
            .own(Role::Type, |notation| matches!(notation, Notation::Atom(_)))
            .zip(self.level());
        match (variable, base) {
            (Some(variable), _) if is_abstract => variable,
            (_, Some((op, level))) if is_abstract && range == Range::Anything => {
                self.module.types.base(op, level)
            }
            _ if self.rng.u8(..4) == 0 => TypeId::UNIT,
            _ => TypeId::BOOL,
        }
    }

    /// A type of an own form, each of whose parts is a `part`.
    fn own_type(
        &mut self,
        part: &mut dyn FnMut(&mut Self) -> TypeId,
        range: Range,
    ) -> Option<TypeId> {
        let dialect = self.options.dialect;
        let (op, form) =
            self.pick(&dialect.forms().filter(|(_, form)| form.is_type()).collect::<Vec<_>>())?;
        if let Notation::Binder(_) = form.notation {
            let binder = self.binder("a", TypeId::UNKNOWN);
            let var = self.module.bind_type(binder);
            let variable = self.module[var].ty;
            self.type_variables.push(variable);
            let result = part(self);
            self.type_variables.pop();
            let is_universal = dialect.forms().any(|(_, it)| it.role == Role::Constructor(op));
            let types = &mut self.module.types;
            let open = match range {
                Range::Data => result,
                _ if is_universal => types.fun(variable, result),
                // If the quantifier makes a recursive type, this is that of lists.
                _ if self.rng.bool() => {
                    let more = types.intern(Type::Pair(result, variable));
                    types.intern(Type::Sum(TypeId::UNIT, more))
                }
                _ => result,
            };
            let body = types.close(open, &[var]);
            return Some(types.binder(op, Some(binder.name), body));
        }
        if let Notation::Phrase(..) = form.notation {
            let pieces = Pieces::of(form.notation);
            let levels = (0..pieces.levels()).map(|_| self.level()).collect::<Option<Vec<_>>>()?;
            let parts: Vec<_> = pieces.rest().iter().map(|_| part(self)).collect();
            return Some(self.module.types.own_type(op, &levels, &parts));
        }
        let (level, inner) = (self.level()?, part(self));
        Some(match form.notation {
            Notation::Atom(_)
                if !rule_set(&self.module).is_standard() && Rules(dialect).key() != Some(op) =>
            {
                self.module.types.base(op, level)
            }
            Notation::Atom(_) => {
                let key = self.module.types.base(op, level);
                self.module.types.fun(key, inner)
            }
            _ => Rules(dialect).label(
                &mut self.module.types,
                &self.module.levels,
                Label { op, level },
                inner,
            ),
        })
    }

    /// Whether constructors and the variables in scope are enough to build a `ty`.
    pub(super) fn is_inhabited(&mut self, ty: TypeId) -> bool {
        self.can_build(ty, &mut Vec::new(), 0)
    }

    /// Whether a `ty` can be built, given variables of the types `arguments`. Within `recipes` it takes
    /// no other variables.
    pub(super) fn can_build(
        &mut self,
        ty: TypeId,
        arguments: &mut Vec<TypeId>,
        recipes: usize,
    ) -> bool {
        match self.module.types.view(ty) {
            _ if self.is_ruled(ty) => self.recipe(ty, recipes).is_some() || arguments.contains(&ty),
            Type::Unit => true,
            Type::Pair(a, b) => {
                self.can_build(a, arguments, recipes) && self.can_build(b, arguments, recipes)
            }
            Type::Sum(a, b) => {
                self.can_build(a, arguments, recipes) || self.can_build(b, arguments, recipes)
            }
            Type::Labelled(_, _, inner) => self.can_build(inner, arguments, recipes),
            Type::Fun(from, to) => {
                arguments.push(from);
                let can_return = self.can_build(to, arguments, recipes);
                arguments.pop();
                can_return
            }
            // Indices mean something else under a binder.
            Type::Binder(_, body) => {
                let closed = arguments
                    .iter()
                    .copied()
                    .filter(|&argument| !self.module.types.is_loose(argument));
                self.can_build(body, &mut closed.collect(), recipes)
            }
            _ => {
                arguments.contains(&ty)
                    || (recipes == 0 && self.scope.iter().any(|&var| self.module[var].ty == ty))
            }
        }
    }

    pub(super) fn protected_levels(&self, ty: TypeId) -> Vec<Level> {
        let mut sets = LevelSets::new(&self.module.levels);
        let protected = self.protection(&mut sets, ty);
        sets.maximal(protected).collect()
    }

    fn protection(&self, sets: &mut LevelSets<'_>, ty: TypeId) -> LevelSet {
        let view = self.module.types.view(ty);
        let parts: Vec<_> = view.parts().map(|part| (part, self.protection(sets, part))).collect();
        let of_part = |wanted| {
            parts.iter().find(|(part, _)| *part == wanted).map_or(LevelSet::EMPTY, |&(_, set)| set)
        };
        Rules(self.options.dialect).protection(sets, view, &of_part)
    }
}
