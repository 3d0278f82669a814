//! Types and levels as written, to their ids.

use sealc_ir::sugar::SugarId;
use sealc_ir::{
    Connective, Label, Level, Role, Rules, Symbol, TermId, Type, TypeId, Var, descend, sugar,
    sugar_mut,
};
use sealc_print::Spelled;
use sealc_surface::of_var;
use sealc_syntax::Space;
use sealc_syntax::ast::{Name, TypeExpr, TypeExprId};

use super::declarations::binder;
use super::{Elaborate, Elaborator};

/// A type that has no name in it.
pub(super) fn plain(ty: TypeId) -> Spelled {
    Spelled(ty, SugarId::PLAIN)
}

impl Elaborator<'_> {
    /// The level that a type or a term writes as `name`, which may stand for a join.
    pub(super) fn level(&mut self, name: Name) -> Elaborate<Level> {
        let level = self.resolve_level(name)?;
        if name.symbol != Symbol::WILDCARD && !sugar(&self.module).shared.joins.is_named(level) {
            sugar_mut(&mut self.module).shared_mut().joins.note_name(level);
        }
        Ok(level)
    }

    /// The level that `name` stands for. A use of its name here does not affect how it is printed.
    pub(super) fn resolve_level(&mut self, name: Name) -> Elaborate<Level> {
        let file = |offset| self.files.at(offset).0;
        match self.levels.get(name.symbol) {
            Some((level, declared))
                if declared.start <= name.span.start
                    || file(declared.start) != file(name.span.start) =>
            {
                if file(declared.start) != self.view.file() {
                    self.note_use_of_level(level, name.span);
                }
                Ok(level)
            }
            None if name.symbol == Symbol::WILDCARD
                && let Some(operands) = self.parser.ast.joins.get(&name.span) =>
            {
                self.join(&operands.clone(), name.span)
            }
            _ => Err(self.unknown(Space::Level, name)),
        }
    }

    pub(super) fn enter_type_variable(&mut self, name: Name) -> Var {
        let var = self.module.bind_type(binder(name, TypeId::UNKNOWN));
        self.types.enter(name.symbol, var);
        var
    }

    /// The type of `var`.
    pub(super) fn of_var(&self, var: Var) -> Spelled {
        Spelled(self.module[var].ty, of_var(&self.module, var))
    }

    /// The type of `term`.
    #[inline]
    pub(super) fn of_term(&mut self, term: TermId) -> Spelled {
        let spelling =
            if self.has_sugar() { self.speller.term(&self.module, term) } else { SugarId::PLAIN };
        Spelled(self.module[term].ty, spelling)
    }

    /// The function, pair or sum of two types.
    pub(super) fn connect(
        &mut self,
        connective: Connective,
        [left, right]: [Spelled; 2],
    ) -> Spelled {
        Spelled(
            self.module.types.intern(connective.join(left.0, right.0)),
            self.speller.binary(connective, left.1, right.1),
        )
    }

    pub(super) fn ty(&mut self, id: TypeExprId) -> Elaborate<Spelled> {
        let (ty, span) = self.parser.ast.types[id];
        descend(|| {
            Ok(match ty {
                TypeExpr::Unit => plain(TypeId::UNIT),
                TypeExpr::Bool => plain(TypeId::BOOL),
                TypeExpr::Name(_) | TypeExpr::Apply(..) => self.named(id, span)?,
                TypeExpr::Group(inner) => self.ty(inner)?,
                TypeExpr::Binary(connective, left, right) => {
                    let both = [self.ty(left)?, self.ty(right)?];
                    self.connect(connective, both)
                }
                TypeExpr::Labelled(op, level, inner) => {
                    let (label, Spelled(inner, spelling)) =
                        (Label { op, level: self.level(level)? }, self.ty(inner)?);
                    let ty = Rules(self.reader.dialect).label(
                        &mut self.module.types,
                        &self.module.levels,
                        label,
                        inner,
                    );
                    let is_transparent = spelling == SugarId::PLAIN
                        || self.reader.dialect.role(op) == Role::Qualifier;
                    Spelled(
                        ty,
                        if is_transparent { spelling } else { self.speller.label(spelling) },
                    )
                }
                TypeExpr::Base(op, level) => {
                    let base = Type::Base(op, self.level(level)?);
                    plain(self.module.types.intern(base))
                }
                TypeExpr::Binder(..) => self.quantified(id)?,
                TypeExpr::Phrase(op, phrase) => self.type_phrase(op, phrase)?,
            })
        })
    }

    /// A run of quantifiers, whose variables are closed over in one traversal of the body.
    fn quantified(&mut self, mut id: TypeExprId) -> Elaborate<Spelled> {
        let (mut binders, mut vars) = (Vec::new(), Vec::new());
        let (whole, outer) = (id, self.quantifiers.written.len());
        while let TypeExpr::Binder(_, op, name, body) = self.parser.ast.types[id].0 {
            binders.push((op, name.symbol));
            vars.push(self.enter_type_variable(name));
            id = body;
        }
        let Spelled(open, spelling) = self.ty(id)?;
        vars.iter().for_each(|_| self.types.leave());
        let types = &mut self.module.types;
        let body = types.close(open, &vars);
        let ty =
            binders.into_iter().rfold(body, |body, (op, name)| types.binder(op, Some(name), body));
        self.require_within_limit(self.parser.ast.types[whole].1)?;
        self.quantifiers.written.truncate(outer);
        self.quantifiers.written.push((whole, ty));
        Ok(Spelled(ty, spelling))
    }
}
