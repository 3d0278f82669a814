//! Writes types in a host's syntax. `unit + unit` is always the host's own type of booleans.

use sealc_ir::{Type, TypeId, descend};
use sealc_layout::Break;

use super::Writer;
use crate::names::TypeName;
use crate::syntax::TypeSyntax;

/// The precedence of a type, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Arrow,
    Infix,
    Prefix,
    Atom,
}

impl Writer<'_> {
    pub(super) fn ty(&mut self, ty: TypeId) {
        self.part(ty, Precedence::Arrow);
    }

    /// Writes the structure of `ty`, even if the type has a name.
    pub(super) fn structure(&mut self, ty: TypeId) {
        self.shape(ty, Precedence::Arrow);
    }

    fn part(&mut self, ty: TypeId, least: Precedence) {
        match self.names.type_name(ty) {
            Some(&TypeName::Alias(alias)) => self.layout.text(self.names.var(alias)),
            Some(TypeName::Generated(name)) => {
                self.abbreviated.insert(ty);
                self.layout.text(name);
            }
            None => descend(|| self.shape(ty, least)),
        }
    }

    fn shape(&mut self, ty: TypeId, least: Precedence) {
        match self.module.types.view(ty) {
            _ if ty == TypeId::BOOL => self.layout.text(self.syntax.bool_type),
            Type::Base(_, level) => self.layout.text(self.names.key(level)),
            Type::Fun(from, to) => {
                self.group(Precedence::Arrow < least, |this| this.arrows(from, to))
            }
            Type::Pair(a, b) => self.binary(self.syntax.pair_type, [a, b], least),
            Type::Sum(a, b) => self.binary(self.syntax.sum_type, [a, b], least),
            Type::Unit => self.layout.text(self.syntax.unit_type),
            Type::Unknown
            | Type::Labelled(..)
            | Type::Binder(..)
            | Type::Bound(_)
            | Type::Param(_) => {
                unreachable!("`export` refuses a program with such a type")
            }
        }
    }

    fn arrows(&mut self, mut from: TypeId, mut to: TypeId) {
        loop {
            self.part(from, Precedence::Infix);
            self.layout.text(" ->");
            self.space(Break::Fill, 2);
            match self.module.types.view(to) {
                Type::Fun(a, b) if self.names.type_name(to).is_none() => (from, to) = (a, b),
                _ => return self.ty(to),
            }
        }
    }

    /// Writes a product or a sum. Hosts disagree on how `a * b * c` associates, so nested operators
    /// get parentheses.
    fn binary(&mut self, syntax: TypeSyntax, [a, b]: [TypeId; 2], least: Precedence) {
        let both = |this: &mut Self, separator, least| {
            this.part(a, least);
            this.layout.text(separator);
            this.space(Break::Fill, 1);
            this.part(b, least);
        };
        match syntax {
            TypeSyntax::Infix(operator) => self
                .group(Precedence::Infix < least, |this| both(this, operator, Precedence::Prefix)),
            TypeSyntax::Prefix(name) => self.group(Precedence::Prefix < least, |this| {
                this.layout.text(name);
                both(this, "", Precedence::Atom);
            }),
            TypeSyntax::Postfix(name) => {
                self.group(true, |this| both(this, ",", Precedence::Arrow));
                self.layout.text(name);
            }
        }
    }
}
