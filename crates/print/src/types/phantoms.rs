//! Prints the argument of a phantom parameter, such as `u8` in `Tag u8` where `type Tag a = bool`.
//!
//! The argument is not part of the type, so it is printed from the structure in its spelling. No
//! pass translates that, and a part that cannot be written in the current calculus or scope becomes
//! `unit`.

use std::rc::Rc;

use sealc_grammar::{Filler, Run, TypeExpr};
use sealc_ir::sugar::{Former, Structure, SugarId};
use sealc_ir::{Connective, EntityRef, Level, Op, Role, Rules, is_phrase};

use super::{Name, Shortening, TypeNode, TypePrecedence, TypeWriter, Written, with_arguments};
use crate::skeleton::FreeVar;
use crate::spellings::{Argument, number_type};

/// An argument with more nodes than this is written as `unit`. Only inference can make so large an
/// argument from a short text.
const MAX_NODES: u32 = 1000;

const UNIT: (TypePrecedence, Written) = (TypePrecedence::Atom, TypeExpr::Unit);

impl TypeWriter<'_> {
    /// Returns the argument that `spelling` describes, in parentheses if its precedence is below
    /// `min_precedence`.
    pub(super) fn phantom(&self, spelling: SugarId, min_precedence: TypePrecedence) -> Written {
        match self.phantom_node(spelling) {
            (own, _) if own < min_precedence => {
                TypeExpr::Group(TypeNode::Phantom(spelling, TypePrecedence::Arrow))
            }
            (_, node) => node,
        }
    }

    /// Returns the precedence and the written form of the argument's outermost node.
    fn phantom_node(&self, spelling: SugarId) -> (TypePrecedence, Written) {
        let structure = self.sugars.structure(spelling);
        let Some(Structure { former, parts }) =
            structure.filter(|_| self.sugars.size(spelling) <= MAX_NODES)
        else {
            return UNIT;
        };
        let atom = |name| (TypePrecedence::Atom, TypeExpr::Name(name));
        let names = &self.module.names;
        let is_message = matches!(self.shortening, Shortening::Ellipsis { .. });
        match *former {
            Former::Unit => UNIT,
            Former::Bool => (TypePrecedence::Atom, TypeExpr::Bool),
            Former::Number(bits) => number_type(self.module, self.scope, bits)
                .map_or(UNIT, |name| atom(Name::Text(name.into()))),
            Former::Binary(connective) => {
                let [own, tighter] = TypePrecedence::around(connective);
                let [left, right] =
                    [TypeNode::Phantom(parts[0], tighter), TypeNode::Phantom(parts[1], own)];
                (own, TypeExpr::Binary(connective, left, right))
            }
            Former::Alias(alias) => {
                let arguments = parts.iter().copied().map(Argument::Phantom).collect();
                let Some(named) = self.spellings().applied(alias, arguments) else { return UNIT };
                let own =
                    if parts.is_empty() { TypePrecedence::Atom } else { TypePrecedence::Prefix };
                (own, with_arguments(Rc::new(named), parts.len()))
            }
            Former::ClassicAlias(name)
                if is_message || self.scope.is_closed_alias(&names[name]) =>
            {
                atom(Name::Text(names[name].into()))
            }
            Former::Variable(name) if is_message || self.scope.is_variable(&names[name]) => {
                atom(Name::Text(names[name].into()))
            }
            Former::Bound(index) => atom(Name::Variable(FreeVar::Bound(index))),
            Former::Quantifier(op, hint) if Rules(self.module.dialect()).has_type_variables() => {
                let body = TypeNode::Phantom(parts[0], TypePrecedence::Arrow);
                (
                    TypePrecedence::Arrow,
                    TypeExpr::Binder(Run::Starts, op, Name::PhantomBinder(hint), body),
                )
            }
            Former::Own { calculus, op, ref levels } => {
                let count = self.module.levels.iter().len();
                let has_levels = levels.iter().all(|level| level.index() < count);
                let is_native = has_levels && calculus == self.module.dialect().name;
                match (&levels[..], &parts[..]) {
                    _ if is_native && is_phrase(op) => (
                        self.phrase_precedence(op),
                        TypeExpr::Phrase(op, TypeNode::Phantom(spelling, TypePrecedence::Atom)),
                    ),
                    (&[level], []) if is_native => {
                        (TypePrecedence::Atom, TypeExpr::Base(op, Name::Level(level)))
                    }
                    (&[level], &[content]) if is_native => self.phantom_label(op, level, content),
                    (&[level], &[content]) if has_levels => self.foreign_label(level, content),
                    (_, &[content]) => self.phantom_node(content),
                    _ => UNIT,
                }
            }
            Former::ClassicAlias(_) | Former::Variable(_) | Former::Quantifier(..) => UNIT,
        }
    }

    fn phantom_label(&self, op: Op, level: Level, content: SugarId) -> (TypePrecedence, Written) {
        let [own, inside] = self.label_precedence(op);
        (own, TypeExpr::Labelled(op, Name::Level(level), TypeNode::Phantom(content, inside)))
    }

    /// Writes a label of another calculus as a function of a key, if this calculus has keys.
    /// Otherwise it becomes this calculus's own label, or is left out.
    fn foreign_label(&self, level: Level, content: SugarId) -> (TypePrecedence, Written) {
        let dialect = self.module.dialect();
        if let Some(key) = Rules(dialect).key() {
            let content = TypeNode::Phantom(content, TypePrecedence::Arrow);
            let function = TypeExpr::Binary(Connective::Fun, TypeNode::Key(key, level), content);
            return (TypePrecedence::Arrow, function);
        }
        let is_label =
            |op| matches!(dialect.role(op), Role::Type | Role::Qualifier) && !is_phrase(op);
        match dialect.forms().map(|(op, _)| op).find(|&op| is_label(op)) {
            Some(op) if !Rules(dialect).has_type_variables() => {
                self.phantom_label(op, level, content)
            }
            _ => self.phantom_node(content),
        }
    }

    /// Returns the levels and the operands of an argument that is a phrase.
    pub(super) fn phantom_fillers(&self, phrase: SugarId) -> Vec<Filler<TypeNode, TypeNode, Name>> {
        let Some(Structure { former: Former::Own { levels, .. }, parts }) =
            self.sugars.structure(phrase)
        else {
            return Vec::new();
        };
        let levels = levels.iter().map(|&level| Filler::Level(Name::Level(level)));
        let parts = parts
            .iter()
            .map(|&part| Filler::Operand(TypeNode::Phantom(part, TypePrecedence::Atom)));
        levels.chain(parts).collect()
    }
}
