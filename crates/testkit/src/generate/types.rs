//! Generates random types, and decides whether a type is inhabited and where it is protected.

use sealc_ir::{
    Connective, Label, Level, LevelSet, LevelSets, Notation, Op, Pieces, Role, Rules, Type, TypeId,
    rule_set,
};

use super::{State, Strategy};

/// A restriction on what a random type may contain.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Restriction {
    /// The only functions are those of a key, so values can be compared across calculi.
    Data,
    /// A key type occurs only as the domain of a function.
    Interface,
    Anything,
}

impl State {
    pub(super) fn declared_type(&mut self) -> TypeId {
        let restriction =
            if self.rng.u8(..3) == 0 { Restriction::Data } else { Restriction::Interface };
        self.inhabited_type(self.options.type_depth, restriction)
    }

    pub(super) fn local_type(&mut self) -> TypeId {
        match self.options.strategy {
            Strategy::Random => self.inhabited_type(2, Restriction::Anything),
            Strategy::Secrets => {
                let labels = [0, 1, 1, 1, 2][self.rng.usize(..5)];
                self.labelled_boolean(labels)
            }
            Strategy::Rules => self.small_type(3),
        }
    }

    /// Generates a type of a few nodes, which may be uninhabited. Most of its leaves are `bool`.
    fn small_type(&mut self, depth: u8) -> TypeId {
        match self.rng.u8(..8) {
            roll if roll >= 2 * depth => self.leaf(Restriction::Anything),
            roll if roll % 2 == 0 => self.small_own_type(depth - 1),
            _ => {
                use Connective::{Fun, Pair, Sum};
                let connective = [Fun, Fun, Pair, Pair, Sum][self.rng.usize(..5)];
                let parts = [(); 2].map(|()| self.small_type(depth.saturating_sub(2)));
                self.module.types.intern(connective.join(parts[0], parts[1]))
            }
        }
    }

    /// Generates a type of at most this `depth`, most of whose leaves are `unit` or the type
    /// `secret`. Neither leaf reveals the secret, so whether a flow into the type is safe depends
    /// on its formers.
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
            _ => return self.own_type(&mut part, Restriction::Anything).unwrap_or(secret),
        };
        let parts = [part(self), part(self)];
        self.module.types.intern(connective.join(parts[0], parts[1]))
    }

    /// Generates an own type with small operands, or `bool` if the calculus has no own type.
    pub(super) fn small_own_type(&mut self, depth: u8) -> TypeId {
        self.own_type(&mut |this| this.small_type(depth), Restriction::Anything)
            .unwrap_or(TypeId::BOOL)
    }

    /// Wraps `bool` in `labels` own types. Returns plain `bool` if the result is uninhabited.
    pub(super) fn labelled_boolean(&mut self, labels: usize) -> TypeId {
        let wrap = |inner, _| self.own_type(&mut |_| inner, Restriction::Data).unwrap_or(inner);
        let ty = (0..labels).fold(TypeId::BOOL, wrap);
        if self.is_inhabited(ty) { ty } else { TypeId::BOOL }
    }

    /// Wraps `bool` in one own type, preferably one that has a level.
    pub(super) fn secret_boolean(&mut self) -> TypeId {
        let choices = [(); 8].map(|()| self.labelled_boolean(1));
        let types = &self.module.types;
        let has_level =
            |&ty: &TypeId| types.own::<Op>(types.view(ty)).is_some_and(|it| !it.levels.is_empty());
        choices.into_iter().find(has_level).unwrap_or(choices[0])
    }

    fn inhabited_type(&mut self, depth: usize, restriction: Restriction) -> TypeId {
        loop {
            let ty = self.ty(depth, restriction);
            if self.is_inhabited(ty) {
                return ty;
            }
        }
    }

    fn ty(&mut self, depth: usize, restriction: Restriction) -> TypeId {
        let connective = match self.rng.u8(..10) {
            _ if depth == 0 => return self.leaf(restriction),
            0 => return self.leaf(restriction),
            1..=3 if restriction != Restriction::Data => Connective::Fun,
            1 | 4 => Connective::Pair,
            5 => Connective::Sum,
            _ => {
                let own = self.own_type(&mut |this| this.ty(depth - 1, restriction), restriction);
                return own.unwrap_or_else(|| self.leaf(restriction));
            }
        };
        let ty = connective.join(self.ty(depth - 1, restriction), self.ty(depth - 1, restriction));
        self.module.types.intern(ty)
    }

    fn leaf(&mut self, restriction: Restriction) -> TypeId {
        let is_abstract = self.rng.bool();
        let variable = self
            .rng
            .choice(&self.type_variables)
            .copied()
            .filter(|_| restriction != Restriction::Data);
        let base = self
            .pick_form(Role::Type, |notation| matches!(notation, Notation::Atom(_)))
            .zip(self.level());
        match (variable, base) {
            (Some(variable), _) if is_abstract => variable,
            (_, Some((op, level))) if is_abstract && restriction == Restriction::Anything => {
                self.module.types.base(op, level)
            }
            _ if self.rng.u8(..4) == 0 => TypeId::UNIT,
            _ => TypeId::BOOL,
        }
    }

    /// Generates a random own type, and calls `part` for each of its operands.
    fn own_type(
        &mut self,
        part: &mut dyn FnMut(&mut Self) -> TypeId,
        restriction: Restriction,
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
            let open = match restriction {
                Restriction::Data => result,
                _ if is_universal => types.fun(variable, result),
                // If the quantifier makes recursive types, this body gives a type of lists.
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

    /// Returns whether constructors and the variables in scope are enough to build a term of `ty`.
    pub(super) fn is_inhabited(&mut self, ty: TypeId) -> bool {
        self.can_build(ty, &mut Vec::new(), 0)
    }

    /// Returns whether a term of `ty` can be built, given extra variables of the types `arguments`.
    /// `recipes` is the depth within a search for a closed value, which may not use the variables
    /// in scope.
    pub(super) fn can_build(
        &mut self,
        ty: TypeId,
        arguments: &mut Vec<TypeId>,
        recipes: usize,
    ) -> bool {
        match self.module.types.view(ty) {
            _ if self.is_built_by_phrases(ty) => {
                self.recipe(ty, recipes).is_some() || arguments.contains(&ty)
            }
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
            // De Bruijn indices shift under a binder, so argument types that have any are dropped.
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
