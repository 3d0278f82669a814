//! Types, with the names of the type variables and levels in them.

use rustc_hash::FxHashMap;
use sealc_ir::{
    EntityRef, Level, Module, Notation, Op, Symbol, Term, TermId, Type, TypeId, Word, descend,
};

use super::Spelling;
use super::aliases::{Alias, Aliases, Free};
use super::spelling::{is_valid, stem, variant};
use crate::layout::{Break, Layout};
use crate::vocabulary::reserves;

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

/// What holds a name.
enum Claim {
    Alias,
    /// It hands the variants of its stem back when it goes out of scope.
    Variable {
        stem: String,
        tried_before: usize,
    },
}

/// The names of types and levels at the current point.
#[derive(Default)]
pub(super) struct TypeScope {
    in_use: FxHashMap<String, Claim>,
    /// The variant that each taken name tries next.
    variants: FxHashMap<String, usize>,
    /// The variables of the enclosing type binders, outermost first.
    bound: Vec<String>,
    /// The variables that an enclosing term or the alias being declared binds.
    pub outer: FxHashMap<Free, String>,
    /// Names for the next run of quantifiers, last first. Equal types share one set of hints.
    preferred: Vec<Symbol>,
    /// New names for levels that the calculus reserves.
    levels: Vec<Option<String>>,
}

impl TypeScope {
    pub fn for_program(module: &Module) -> TypeScope {
        let levels = &module.levels;
        let rename = |level| {
            let name = levels.name(level);
            let mut variants = (1..).map(|number| variant(name, number));
            reserves(module.dialect(), name)
                .then(|| variants.find(|name| levels.find(name).is_none()))?
        };
        TypeScope { levels: levels.iter().map(rename).collect(), ..TypeScope::default() }
    }

    #[inline]
    pub fn level<'a>(&'a self, module: &'a Module, level: Level) -> &'a str {
        match self.levels.get(level.index()) {
            Some(Some(name)) => name,
            _ => module.levels.name(level),
        }
    }

    /// Takes the free name that is closest to `hint`, for an alias.
    pub fn claim(&mut self, module: &Module, hint: &str) -> String {
        let name = self.claim_variable(module, hint);
        self.in_use.insert(name.clone(), Claim::Alias);
        name
    }

    /// Takes the free name that is closest to `hint`, until it is released.
    pub fn claim_variable(&mut self, module: &Module, hint: &str) -> String {
        let stem = if hint == "_" { "a".to_owned() } else { stem(hint) };
        let (mut name, tried_before) =
            (stem.clone(), self.variants.get(&stem).copied().unwrap_or(0));
        while !is_valid(module.dialect(), &name) || self.in_use.contains_key(&name) {
            let tried = self.variants.entry(stem.clone()).or_default();
            *tried += 1;
            name = variant(&stem, *tried);
        }
        self.in_use.insert(name.clone(), Claim::Variable { stem, tried_before });
        name
    }

    fn is_variable(&self, name: &str) -> bool {
        matches!(self.in_use.get(name), Some(Claim::Variable { .. }))
    }

    pub fn release(&mut self, name: &str) {
        if let Some(Claim::Variable { stem, tried_before }) = self.in_use.remove(name) {
            self.variants.entry(stem).and_modify(|tried| *tried = tried_before.min(*tried));
        }
    }

    fn variable<'a>(&'a self, module: &'a Module, variable: Free) -> &'a str {
        let depth = self.bound.len() as u32;
        let outer = match variable {
            Free::Bound(index) if index < depth => {
                return &self.bound[(depth - 1 - index) as usize];
            }
            Free::Bound(index) => Free::Bound(index - depth),
            param => param,
        };
        match (self.outer.get(&outer), variable) {
            (Some(name), _) => name,
            (None, Free::Param(var)) => module.name(var),
            (None, Free::Bound(_)) => "_",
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

    fn alias(&mut self, alias: &Alias, least: Tightness) {
        let own = if alias.params.is_empty() { Tightness::Atom } else { Tightness::Prefix };
        self.enclosed(own < least, |this| {
            this.layout.text(&alias.name);
            for &param in &alias.params {
                this.layout.space(Break::Fill, 2);
                this.layout.text(this.scope.variable(this.module, param));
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
                label(self, &[word], "");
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
        let (mut claimed, mut preferred) = (Vec::new(), std::mem::take(&mut self.scope.preferred));
        while let Type::Binder(next, body) = module.types.view(ty)
            && (self.scope.bound.len() == outside || (next == op && self.may_merge(ty)))
        {
            if self.scope.bound.len() > outside
                || word.starts_with(|c: char| c.is_ascii_alphabetic())
            {
                self.layout.space(Break::Hug, 2);
            }
            let hint =
                preferred.pop().or(module.types.hint(ty)).map_or("a", |hint| &module.names[hint]);
            // A closed type mentions no outer variable, so it may shadow one.
            let is_closed = !module.types.has_params(ty) && !module.types.is_loose(ty);
            let shadows = is_closed && self.scope.is_variable(hint);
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
