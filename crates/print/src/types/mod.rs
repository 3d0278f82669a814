//! The written form of a type: its aliases, its parentheses and the names of its variables.

mod phantoms;

use std::rc::Rc;

use rustc_hash::FxHashMap;
use sealc_grammar::{Filler, Run, TypeExpr};
use sealc_ir::sugar::{SugarId, TypeSugars};
use sealc_ir::{
    Connective, Level, Module, Notation, Op, Pieces, Role, Symbol, Term, TermId, Type, TypeId,
    Word, held_level, is_phrase, phrase_items,
};
use sealc_layout::{Lines, Page, Types};

use crate::aliases::{Alias, Aliases, Instance};
use crate::skeleton::{FreeVar, has_free_variables};
use crate::spellings::{Argument, Named, Spelled, Spellings};
use crate::tokens::{Enclosure, TokenWriter};
use crate::type_scope::TypeScope;

/// The precedence of a type's outermost form, lowest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum TypePrecedence {
    Arrow,
    Sum,
    Product,
    Prefix,
    Atom,
}

impl TypePrecedence {
    /// Returns the precedence of `connective`, and the lowest that its left operand may have
    /// without parentheses. Each connective associates to the right.
    fn around(connective: Connective) -> [TypePrecedence; 2] {
        match connective {
            Connective::Fun => [TypePrecedence::Arrow, TypePrecedence::Sum],
            Connective::Sum => [TypePrecedence::Sum, TypePrecedence::Product],
            Connective::Pair => [TypePrecedence::Product, TypePrecedence::Prefix],
        }
    }
}

/// How a long type is kept short.
pub(crate) enum Shortening<'a> {
    /// For a program: by aliases, which are generated as needed.
    Aliases(&'a mut Aliases),
    /// For a message: by the given aliases, and by `…` once `nodes_left` reaches zero.
    Ellipsis { aliases: &'a FxHashMap<TypeId, String>, spellings: &'a Spellings, nodes_left: u32 },
}

/// A node of the tree of types that the layout reads.
pub(crate) enum TypeNode {
    /// A type, in parentheses if its precedence is lower than the given one.
    Type(Spelled, TypePrecedence),
    /// The body of a quantifier of the given form. A quantifier of the same form shares its
    /// keyword.
    QuantifierBody(Spelled, Op),
    /// A type whose outermost node is written out, even if the type has an alias.
    Expanded(Spelled),
    /// An alias that the printer chose, with this many of its arguments.
    Instance(Rc<Instance>, usize),
    /// A name that a spelling asks for, with this many of its arguments.
    Named(Rc<Named>, usize),
    /// The argument of a phantom parameter, in parentheses if its precedence is lower than given.
    Phantom(SugarId, TypePrecedence),
    /// The type of a level's keys, within the argument of a phantom parameter.
    Key(Op, Level),
    Variable(FreeVar),
}

/// A name within a type.
pub(crate) enum Name {
    Text(Rc<str>),
    Variable(FreeVar),
    /// The variable that this quantifier binds.
    Binder(TypeId, Run),
    /// The variable that a quantifier binds within the argument of a phantom parameter.
    PhantomBinder(Option<Symbol>),
    Level(Level),
}

impl From<&Alias> for Name {
    fn from(alias: &Alias) -> Name {
        Name::Text(alias.name.clone())
    }
}

type Written = TypeExpr<TypeNode, Name>;

/// Shows one type to the layout, and writes its tokens.
pub(crate) struct TypeWriter<'a> {
    module: &'a Module,
    sugars: &'a TypeSugars,
    tokens: &'a mut TokenWriter,
    scope: &'a mut TypeScope,
    shortening: Shortening<'a>,
    /// For each enclosing quantifier, whether it took a new name in `scope` or shadows an outer
    /// one.
    owns_name: Vec<bool>,
}

impl<'a> TypeWriter<'a> {
    pub fn new(
        (module, sugars): (&'a Module, &'a TypeSugars),
        tokens: &'a mut TokenWriter,
        scope: &'a mut TypeScope,
        shortening: Shortening<'a>,
    ) -> Self {
        TypeWriter { module, sugars, tokens, scope, shortening, owns_name: Vec::new() }
    }

    pub fn write(&mut self, ty: Spelled) {
        sealc_layout::ty(self, TypeNode::Type(ty, TypePrecedence::Arrow));
    }

    /// Writes `ty`, the type of the term `of`, whose type abstractions name the quantifiers.
    pub fn write_for(&mut self, ty: Spelled, mut of: TermId) {
        while let Term::Generic(_, var, body) = self.module[of].term {
            self.scope.preferred.push(self.module[var].name);
            of = body;
        }
        self.scope.preferred.reverse();
        self.write(ty);
        self.scope.preferred.clear();
    }

    fn spellings(&self) -> &Spellings {
        match &self.shortening {
            Shortening::Aliases(aliases) => &aliases.spellings,
            Shortening::Ellipsis { spellings, .. } => spellings,
        }
    }

    /// Returns a type by its name or written out, in parentheses if its precedence is below
    /// `min_precedence`.
    fn named_or_expanded(
        &mut self,
        Spelled(ty, mut spelling): Spelled,
        min_precedence: TypePrecedence,
    ) -> Written {
        if spelling != SugarId::PLAIN {
            match self.spellings().name(self.module, self.sugars, self.scope, Spelled(ty, spelling))
            {
                Ok(named) if self.may_name(&named) => {
                    return match (named.arguments.len(), min_precedence) {
                        (count @ 1.., TypePrecedence::Atom) => {
                            TypeExpr::Group(TypeNode::Named(named, count))
                        }
                        (count, _) => with_arguments(named, count),
                    };
                }
                Ok(_) => return TypeExpr::Name(Name::Text("…".into())),
                Err(otherwise) => spelling = otherwise,
            }
        }
        let spelled = Spelled(ty, spelling);
        match (ty, &mut self.shortening) {
            (TypeId::UNIT, _) => return TypeExpr::Unit,
            (TypeId::BOOL, _) => return TypeExpr::Bool,
            (_, Shortening::Aliases(aliases)) => {
                if let Some(instance) = aliases.find(self.module, self.sugars, self.scope, spelled)
                {
                    let count = instance.arguments.len();
                    return match (count, min_precedence) {
                        (1.., TypePrecedence::Atom) => {
                            TypeExpr::Group(TypeNode::Instance(instance, count))
                        }
                        _ => applied(instance, count),
                    };
                }
            }
            (_, Shortening::Ellipsis { aliases, nodes_left, .. }) => {
                let alias = aliases.get(&ty).filter(|_| self.sugars.is_nameless(spelling));
                let short = alias.map(String::as_str).or((*nodes_left == 0).then_some("…"));
                *nodes_left = nodes_left.saturating_sub(1);
                if let Some(short) = short {
                    return TypeExpr::Name(Name::Text(short.into()));
                }
            }
        }
        match self.node(spelled) {
            (own, _) if own < min_precedence => TypeExpr::Group(TypeNode::Expanded(spelled)),
            (_, node) => node,
        }
    }

    /// Counts `named` against the limit on nodes, and checks that it fits. A name without arguments
    /// always does.
    fn may_name(&mut self, named: &Named) -> bool {
        match &mut self.shortening {
            Shortening::Ellipsis { nodes_left, .. } if !named.arguments.is_empty() => {
                std::mem::replace(nodes_left, nodes_left.saturating_sub(1)) > 0
            }
            _ => true,
        }
    }

    /// Returns the precedence and the written form of a type's outermost node.
    fn node(&self, spelled @ Spelled(ty, spelling): Spelled) -> (TypePrecedence, Written) {
        use TypePrecedence::{Arrow, Atom};
        let types = &self.module.types;
        let binary = |connective, a, b| {
            let [own, tighter] = TypePrecedence::around(connective);
            let [left, right] = spelled.split(self.sugars, connective);
            let left = TypeNode::Type(Spelled(a, left), tighter);
            (own, TypeExpr::Binary(connective, left, TypeNode::Type(Spelled(b, right), own)))
        };
        match types.view(ty) {
            Type::Unknown | Type::Binder(..) if let Some((op, _)) = phrase_items(types, ty) => {
                (self.phrase_precedence(op), self.phrase(op, spelled))
            }
            Type::Unknown => (Atom, TypeExpr::Name(unknown())),
            Type::Unit => (Atom, TypeExpr::Unit),
            Type::Sum(a, b) if [a, b].map(|it| types.view(it)) == [Type::Unit; 2] => {
                (Atom, TypeExpr::Bool)
            }
            Type::Fun(a, b) => binary(Connective::Fun, a, b),
            Type::Sum(a, b) => binary(Connective::Sum, a, b),
            Type::Pair(a, b) => binary(Connective::Pair, a, b),
            Type::Labelled(op, level, content) => {
                let [own, inside] = self.label_precedence(op);
                let is_qualifier = self.module.dialect().role(op) == Role::Qualifier;
                let content =
                    Spelled(content, if is_qualifier { spelling } else { self.content(spelled) });
                (own, TypeExpr::Labelled(op, Name::Level(level), TypeNode::Type(content, inside)))
            }
            Type::Base(op, level) => (Atom, TypeExpr::Base(op, Name::Level(level))),
            Type::Binder(op, body) => {
                (Arrow, quantifier(Run::Starts, op, ty, Spelled(body, spelling)))
            }
            Type::Bound(index) => (Atom, TypeExpr::Name(Name::Variable(FreeVar::Bound(index)))),
            Type::Param(var) => (Atom, TypeExpr::Name(Name::Variable(FreeVar::Param(var)))),
        }
    }

    /// Returns the precedence of a type with the label `op`, and the lowest that its content may
    /// have.
    fn label_precedence(&self, op: Op) -> [TypePrecedence; 2] {
        match self.notation(op) {
            Notation::Brackets => [TypePrecedence::Atom, TypePrecedence::Arrow],
            Notation::Postfix(_) => [TypePrecedence::Atom, TypePrecedence::Atom],
            _ => [TypePrecedence::Prefix, TypePrecedence::Atom],
        }
    }

    fn phrase_precedence(&self, op: Op) -> TypePrecedence {
        if self.operand_count(op) == 0 {
            TypePrecedence::Atom
        } else {
            self.label_precedence(op)[0]
        }
    }

    /// Returns the spelling of the content of an own type.
    fn content(&self, own: Spelled) -> SugarId {
        own.split(self.sugars, Connective::Fun)[1]
    }

    /// Returns how many type operands the own type `op` has.
    fn operand_count(&self, op: Op) -> usize {
        match self.notation(op) {
            phrase @ Notation::Phrase(..) => Pieces::of(phrase).rest().len(),
            _ => 1,
        }
    }

    /// Returns the written form of a phrase, or of a labelled type whose level is not known yet.
    fn phrase(&self, op: Op, ty: Spelled) -> Written {
        match phrase_items(&self.module.types, ty.0) {
            Some((_, items)) if !is_phrase(op) => TypeExpr::Labelled(
                op,
                unknown(),
                TypeNode::Type(Spelled(items[1], self.content(ty)), TypePrecedence::Atom),
            ),
            _ => TypeExpr::Phrase(op, TypeNode::Expanded(ty)),
        }
    }

    /// Returns the body of a quantifier of the form `outer`. A nested quantifier of that form joins
    /// it, as in `forall a b. t`, unless it is written by an alias.
    fn quantifier_body(&mut self, ty: Spelled, outer: Op) -> Written {
        match self.named_or_expanded(ty, TypePrecedence::Arrow) {
            TypeExpr::Binder(_, op, _, TypeNode::QuantifierBody(body, _)) if op == outer => {
                quantifier(Run::Continues, op, ty.0, body)
            }
            other => {
                self.scope.preferred.clear();
                other
            }
        }
    }

    fn enter_variable(&mut self, quantifier: TypeId, run: Run) {
        let (module, scope) = (self.module, &mut *self.scope);
        let written = scope.written.get_mut(&quantifier).and_then(Vec::pop);
        let hint = scope.preferred.pop().or(written).or(module.types.hint(quantifier));
        let hint = hint.map_or("a", |hint| &module.names[hint]);
        // A closed type mentions no outer variable, so its first variable may shadow one.
        let is_closed = !has_free_variables(&module.types, quantifier);
        let shadows = is_closed && run == Run::Starts && scope.is_variable(hint);
        let name = if shadows { hint.to_owned() } else { scope.claim_variable(module, hint) };
        self.tokens.name(&name);
        scope.bound.push(name);
        self.owns_name.push(!shadows);
    }
}

/// Returns `_`, which stands for a type or level that inference has not found yet.
fn unknown() -> Name {
    Name::Text("_".into())
}

fn quantifier(run: Run, op: Op, ty: TypeId, body: Spelled) -> Written {
    TypeExpr::Binder(run, op, Name::Binder(ty, run), TypeNode::QuantifierBody(body, op))
}

/// Returns the alias of `instance`, applied to its first `count` arguments.
fn applied(instance: Rc<Instance>, count: usize) -> Written {
    match count.checked_sub(1) {
        None => TypeExpr::Name(Name::from(&*instance.alias)),
        Some(last) => {
            let argument = TypeNode::Variable(instance.arguments[last]);
            TypeExpr::Apply(TypeNode::Instance(instance, last), argument)
        }
    }
}

/// Returns the name of `named`, applied to its first `count` arguments.
fn with_arguments(named: Rc<Named>, count: usize) -> Written {
    match count.checked_sub(1) {
        None => TypeExpr::Name(Name::Text(named.name.as_str().into())),
        Some(last) => {
            let argument = match named.arguments[last] {
                Argument::Type(ty) => TypeNode::Type(ty, TypePrecedence::Atom),
                Argument::Phantom(spelling) => TypeNode::Phantom(spelling, TypePrecedence::Atom),
            };
            TypeExpr::Apply(TypeNode::Named(named, last), argument)
        }
    }
}

impl Types for TypeWriter<'_> {
    type Type = TypeNode;

    fn type_expr(&mut self, part: TypeNode) -> Written {
        match part {
            TypeNode::Type(ty, min_precedence) => self.named_or_expanded(ty, min_precedence),
            TypeNode::QuantifierBody(ty, outer) => self.quantifier_body(ty, outer),
            TypeNode::Expanded(ty) => self.node(ty).1,
            TypeNode::Instance(instance, count) => applied(instance, count),
            TypeNode::Named(named, count) => with_arguments(named, count),
            TypeNode::Phantom(spelling, min_precedence) => self.phantom(spelling, min_precedence),
            TypeNode::Key(op, level) => TypeExpr::Base(op, Name::Level(level)),
            TypeNode::Variable(variable) => TypeExpr::Name(Name::Variable(variable)),
        }
    }

    fn type_fillers(&mut self, phrase: TypeNode) -> Vec<Filler<TypeNode, TypeNode, Name>> {
        let types = &self.module.types;
        let ty = match phrase {
            TypeNode::Expanded(ty) => ty,
            TypeNode::Phantom(spelling, _) => return self.phantom_fillers(spelling),
            _ => return Vec::new(),
        };
        let Some((op, items)) = phrase_items(types, ty.0) else { return Vec::new() };
        let (levels, parts) = items.split_at(items.len().saturating_sub(self.operand_count(op)));
        let levels = levels
            .iter()
            .map(|&it| Filler::Level(held_level(types, it).map_or_else(unknown, Name::Level)));
        let mut rest = self.content(ty);
        let part = |&part| {
            let mut spelling = rest;
            if parts.len() > 1 {
                [spelling, rest] = Spelled(part, rest).split(self.sugars, Connective::Pair);
            }
            Filler::Operand(TypeNode::Type(Spelled(part, spelling), TypePrecedence::Atom))
        };
        levels.chain(parts.iter().map(part)).collect()
    }
}

impl Page for TypeWriter<'_> {
    type Name = Name;

    fn lines(&mut self) -> &mut Lines {
        &mut self.tokens.lines
    }

    fn notation(&self, op: Op) -> Notation {
        self.module.dialect().form(op).notation
    }

    fn is_like_name(&self, word: Word) -> bool {
        self.tokens.is_like_name(word)
    }

    fn write_word(&mut self, word: Word) {
        self.tokens.word(word);
    }

    fn write_name(&mut self, name: Name) {
        match name {
            Name::Text(text) => self.tokens.name(&text),
            Name::Variable(variable) => {
                self.tokens.name(self.scope.variable(self.module, variable))
            }
            Name::Binder(quantifier, run) => self.enter_variable(quantifier, run),
            Name::PhantomBinder(hint) => {
                let hint = hint.map_or("a", |hint| &self.module.names[hint]);
                let name = self.scope.claim_variable(self.module, hint);
                self.tokens.name(&name);
                self.scope.bound.push(name);
                self.owns_name.push(true);
            }
            Name::Level(level) => {
                self.tokens.level(self.module, self.scope, level, Enclosure::Present)
            }
        }
    }

    fn write_bare_level(&mut self, name: Name) {
        match name {
            Name::Level(level) => {
                self.tokens.level(self.module, self.scope, level, Enclosure::Absent)
            }
            name => self.write_name(name),
        }
    }

    fn leave_type_variable(&mut self) {
        if let (Some(name), Some(true)) = (self.scope.bound.pop(), self.owns_name.pop()) {
            self.scope.release(&name);
        }
    }
}
