//! Types.

use rustc_hash::FxHashMap;
use sealc_ir::{Level, Module, Notation, Op, Term, TermId, Type, TypeId, Word, descend};

use super::Spelling;
use super::aliases::{Aliases, Instance};
use super::skeleton::{Free, has_free_variables};
use super::spelling::space_beside;
use super::type_scope::TypeScope;
use crate::layout::{Break, Layout};

const ARROW: Word = Word::new(" ->").or(" →");
const TIMES: Word = Word::new(" *").or(" ×");

/// How tightly a type holds together, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Tightness {
    Arrow,
    Sum,
    Product,
    Prefix,
    Atom,
}

impl Tightness {
    fn of(ty: Type) -> Tightness {
        match ty {
            Type::Fun(..) => Tightness::Arrow,
            Type::Sum(..) => Tightness::Sum,
            Type::Pair(..) => Tightness::Product,
            _ => Tightness::Atom,
        }
    }
}

/// How a type is kept short.
pub(super) enum Shorthand<'a> {
    /// By aliases alone, which are made as needed.
    Full(&'a mut Aliases),
    /// By the aliases given, and by `…` once no nodes are left.
    Brief { aliases: &'a FxHashMap<TypeId, String>, nodes_left: u32 },
}

pub(super) struct TypeWriter<'a> {
    pub module: &'a Module,
    pub spelling: Spelling,
    pub layout: &'a mut Layout,
    pub scope: &'a mut TypeScope,
    pub names: Shorthand<'a>,
    pub is_continued: bool,
}

impl TypeWriter<'_> {
    #[inline]
    pub fn write(&mut self, ty: TypeId) {
        self.part(ty, Tightness::Arrow);
    }

    /// Writes the type of the term `of`, whose abstractions name the quantifiers.
    pub fn write_for(&mut self, ty: TypeId, mut of: TermId) {
        while let Term::Generic(_, var, body) = self.module[of].term {
            self.scope.preferred.push(self.module[var].name);
            of = body;
        }
        self.scope.preferred.reverse();
        self.write(ty);
        self.scope.preferred.clear();
    }

    /// Writes the outermost node of `ty` even if the type has a name.
    pub fn spell_out(&mut self, ty: TypeId) {
        self.node(ty, Tightness::Arrow);
    }

    #[inline(always)]
    fn part(&mut self, ty: TypeId, least: Tightness) {
        if ty == TypeId::BOOL {
            self.layout.text("bool");
        } else if ty == TypeId::UNIT {
            self.layout.text("unit");
        } else if !self.abbreviate(ty, least) {
            descend(|| self.node(ty, least));
        }
    }

    /// Writes a short form for `ty`, if it has one.
    fn abbreviate(&mut self, ty: TypeId, least: Tightness) -> bool {
        match &mut self.names {
            Shorthand::Full(aliases) => {
                let alias = aliases.find(self.module, self.scope, ty);
                alias.map(|alias| self.alias(&alias, least)).is_some()
            }
            Shorthand::Brief { aliases, nodes_left } => {
                let short =
                    aliases.get(&ty).map(String::as_str).or((*nodes_left == 0).then_some("…"));
                *nodes_left = nodes_left.saturating_sub(1);
                short.map(|short| self.layout.text(short)).is_some()
            }
        }
    }

    fn alias(&mut self, Instance { alias, arguments }: &Instance, least: Tightness) {
        let own = if arguments.is_empty() { Tightness::Atom } else { Tightness::Prefix };
        self.enclosed(own < least, |this| {
            this.layout.text(&alias.name);
            for &argument in arguments {
                this.layout.space(Break::Fill, 2);
                this.layout.text(this.scope.variable(this.module, argument));
            }
        });
    }

    #[inline]
    fn enclosed(&mut self, in_parentheses: bool, write: impl FnOnce(&mut Self)) {
        if in_parentheses {
            self.layout.text("(");
        }
        write(self);
        if in_parentheses {
            self.layout.text(")");
        }
    }

    fn node(&mut self, ty: TypeId, least: Tightness) {
        let types = &self.module.types;
        match types.view(ty) {
            Type::Unknown => self.layout.text("_"),
            Type::Unit => self.layout.text("unit"),
            Type::Sum(a, b) if types.view(a) == Type::Unit && types.view(b) == Type::Unit => {
                self.layout.text("bool")
            }
            Type::Fun(a, b) => {
                self.binary(ARROW, [Tightness::Arrow, Tightness::Sum], [a, b], least)
            }
            Type::Sum(a, b) => {
                self.binary(Word::new(" +"), [Tightness::Sum, Tightness::Product], [a, b], least)
            }
            Type::Pair(a, b) => {
                self.binary(TIMES, [Tightness::Product, Tightness::Prefix], [a, b], least)
            }
            Type::Labelled(op, level, inner) => self.own(op, level, Some(inner), least),
            Type::Base(op, level) => self.own(op, level, None, least),
            Type::Binder(op, _) => {
                self.enclosed(least > Tightness::Arrow, |this| this.quantified(op, ty))
            }
            Type::Bound(index) => {
                self.layout.text(self.scope.variable(self.module, Free::Bound(index)))
            }
            Type::Param(var) => {
                self.layout.text(self.scope.variable(self.module, Free::Param(var)))
            }
        }
    }

    fn binary(
        &mut self,
        operator: Word,
        [own, tighter]: [Tightness; 2],
        [a, b]: [TypeId; 2],
        least: Tightness,
    ) {
        self.enclosed(own < least, |this| {
            // The right operand of the same connective continues its group.
            let is_continued = std::mem::take(&mut this.is_continued);
            if !is_continued {
                this.layout.open();
            }
            this.part(a, tighter);
            this.layout.text(this.spelling.of(operator));
            this.layout.space(Break::Fill, 0);
            this.is_continued = Tightness::of(this.module.types.view(b)) == own;
            this.part(b, own);
            this.is_continued = false;
            if !is_continued {
                this.layout.close();
            }
        });
    }

    fn own(&mut self, op: Op, level: Level, inner: Option<TypeId>, least: Tightness) {
        let notation = self.module.dialect().form(op).notation;
        let word = notation.word().map_or("", |word| self.spelling.of(word));
        let label = |this: &mut Self, before: &[&str], after| {
            before.iter().for_each(|text| this.layout.text(text));
            this.layout.text(this.scope.level(this.module, level));
            this.layout.text(after);
        };
        match (notation, inner) {
            (_, None) => label(self, &[word, "["], "]"),
            (Notation::Brackets, Some(inner)) => {
                self.layout.text("[");
                self.write(inner);
                label(self, &["]_"], "");
            }
            (Notation::Postfix(_), Some(inner)) => {
                self.part(inner, Tightness::Atom);
                label(self, &[space_beside(word), word, space_beside(word)], "");
            }
            (_, Some(inner)) => self.enclosed(least > Tightness::Prefix, |this| {
                label(this, &[word, "["], "] ");
                this.part(inner, Tightness::Atom);
            }),
        }
    }

    /// `forall a b. body`
    fn quantified(&mut self, op: Op, mut ty: TypeId) {
        let (module, outside) = (self.module, self.scope.bound.len());
        let word =
            module.dialect().form(op).notation.word().map_or("", |word| self.spelling.of(word));
        self.layout.open();
        self.layout.text(word);
        let (mut claimed, mut preferred) =
            (Vec::<bool>::new(), std::mem::take(&mut self.scope.preferred));
        while let Type::Binder(next, body) = module.types.view(ty)
            && (self.scope.bound.len() == outside || (next == op && self.may_merge(ty)))
        {
            if self.scope.bound.len() > outside || !space_beside(word).is_empty() {
                self.layout.space(Break::Hug, 2);
            }
            let written = self.scope.written.get_mut(&ty).and_then(Vec::pop);
            let hint = preferred.pop().or(written).or(module.types.hint(ty));
            let hint = hint.map_or("a", |hint| &module.names[hint]);
            // A closed type mentions no outer variable, so its first variable may shadow one.
            let is_closed = !has_free_variables(&module.types, ty);
            let shadows = is_closed && claimed.is_empty() && self.scope.is_variable(hint);
            let name =
                if shadows { hint.to_owned() } else { self.scope.claim_variable(module, hint) };
            self.layout.text(&name);
            self.scope.bound.push(name);
            claimed.push(!shadows);
            ty = body;
        }
        self.layout.text(".");
        self.layout.space(Break::Fill, 2);
        self.write(ty);
        self.layout.close();
        for (name, _) in
            self.scope.bound.split_off(outside).iter().zip(claimed).rev().filter(|it| it.1)
        {
            self.scope.release(name);
        }
    }

    /// Whether the inner quantifier `ty` has no short form, and so can share the outer one's word.
    fn may_merge(&mut self, ty: TypeId) -> bool {
        match &mut self.names {
            Shorthand::Full(aliases) => aliases.find(self.module, self.scope, ty).is_none(),
            Shorthand::Brief { aliases, nodes_left } => {
                *nodes_left = nodes_left.saturating_sub(1);
                *nodes_left > 0 && !aliases.contains_key(&ty)
            }
        }
    }
}
