//! The argument of a phantom parameter, which is written from the structure in its spelling.
//!
//! Such an argument has no effect on any type, so no pass translates it. A part that cannot be
//! written where it now stands is written as `unit`.

use std::rc::Rc;

use sealc_grammar::{Filler, Run, TypeExpr};
use sealc_ir::sugar::{Former, Structure, SugarId};
use sealc_ir::{Connective, EntityRef, Level, Op, Role, Rules, is_phrase};

use super::{Name, Part, Shorthand, Tightness, TypeWriter, Written, with_arguments};
use crate::skeleton::Free;
use crate::spellings::{Argument, number_type};

/// An argument of more nodes is not written out. Only inference can make one that is so large
/// from a short text.
const MOST_NODES: u32 = 1000;

const UNIT: (Tightness, Written) = (Tightness::Atom, TypeExpr::Unit);

impl TypeWriter<'_> {
    /// The argument that `spelling` describes, where nothing looser than `least` may stand.
    pub(super) fn phantom(&self, spelling: SugarId, least: Tightness) -> Written {
        match self.phantom_node(spelling) {
            (own, _) if own < least => TypeExpr::Group(Part::Phantom(spelling, Tightness::Arrow)),
            (_, node) => node,
        }
    }

    /// The outermost node of the argument, and how tightly it holds together.
    fn phantom_node(&self, spelling: SugarId) -> (Tightness, Written) {
        let structure = self.sugars.structure(spelling);
        let Some(Structure { former, parts }) =
            structure.filter(|_| self.sugars.size(spelling) <= MOST_NODES)
        else {
            return UNIT;
        };
        let atom = |name| (Tightness::Atom, TypeExpr::Name(name));
        let names = &self.module.names;
        let is_message = matches!(self.shorthand, Shorthand::Brief { .. });
        match *former {
            Former::Unit => UNIT,
            Former::Bool => (Tightness::Atom, TypeExpr::Bool),
            Former::Number(bits) => number_type(self.module, self.scope, bits)
                .map_or(UNIT, |name| atom(Name::Text(name.into()))),
            Former::Binary(connective) => {
                let [own, tighter] = Tightness::around(connective);
                let [left, right] =
                    [Part::Phantom(parts[0], tighter), Part::Phantom(parts[1], own)];
                (own, TypeExpr::Binary(connective, left, right))
            }
            Former::Alias(alias) => {
                let arguments = parts.iter().copied().map(Argument::Phantom).collect();
                let Some(named) = self.spellings().applied(alias, arguments) else { return UNIT };
                let own = if parts.is_empty() { Tightness::Atom } else { Tightness::Prefix };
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
            Former::Bound(index) => atom(Name::Variable(Free::Bound(index))),
            Former::Quantifier(op, hint) if Rules(self.module.dialect()).has_type_variables() => {
                let body = Part::Phantom(parts[0], Tightness::Arrow);
                (
                    Tightness::Arrow,
                    TypeExpr::Binder(Run::Starts, op, Name::PhantomBinder(hint), body),
                )
            }
            Former::Own { calculus, op, ref levels } => {
                let count = self.module.levels.iter().len();
                let has_levels = levels.iter().all(|level| level.index() < count);
                let is_native = has_levels && calculus == self.module.dialect().name;
                match (&levels[..], &parts[..]) {
                    _ if is_native && is_phrase(op) => (
                        self.phrase_tightness(op),
                        TypeExpr::Phrase(op, Part::Phantom(spelling, Tightness::Atom)),
                    ),
                    (&[level], []) if is_native => {
                        (Tightness::Atom, TypeExpr::Base(op, Name::Level(level)))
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

    fn phantom_label(&self, op: Op, level: Level, content: SugarId) -> (Tightness, Written) {
        let [own, inside] = self.label_tightness(op);
        (own, TypeExpr::Labelled(op, Name::Level(level), Part::Phantom(content, inside)))
    }

    /// A label of another calculus, as this calculus's label or else as a function of a key.
    fn foreign_label(&self, level: Level, content: SugarId) -> (Tightness, Written) {
        let dialect = self.module.dialect();
        if let Some(key) = Rules(dialect).key() {
            let content = Part::Phantom(content, Tightness::Arrow);
            let function = TypeExpr::Binary(Connective::Fun, Part::Key(key, level), content);
            return (Tightness::Arrow, function);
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

    /// The levels and the parts of an argument that is a phrase.
    pub(super) fn phantom_fillers(&self, phrase: SugarId) -> Vec<Filler<Part, Part, Name>> {
        let Some(Structure { former: Former::Own { levels, .. }, parts }) =
            self.sugars.structure(phrase)
        else {
            return Vec::new();
        };
        let levels = levels.iter().map(|&level| Filler::Level(Name::Level(level)));
        let parts = parts.iter().map(|&part| Filler::Operand(Part::Phantom(part, Tightness::Atom)));
        levels.chain(parts).collect()
    }
}
