//! A type of the IR as it is written: its aliases, its parentheses and its variables' names.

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

use crate::aliases::{Alias, Aliases, Instance, is_silent};
use crate::pen::{Enclosure, Pen};
use crate::skeleton::{Free, has_free_variables};
use crate::spellings::{Argument, Named, Spelled, Spellings};
use crate::type_scope::TypeScope;

/// How tightly a type holds together, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Tightness {
    Arrow,
    Sum,
    Product,
    Prefix,
    Atom,
}

impl Tightness {
    /// The tightness of a type that `connective` joins, and the least that its left part may have.
    /// Each connective associates to the right.
    fn around(connective: Connective) -> [Tightness; 2] {
        match connective {
            Connective::Fun => [Tightness::Arrow, Tightness::Sum],
            Connective::Sum => [Tightness::Sum, Tightness::Product],
            Connective::Pair => [Tightness::Product, Tightness::Prefix],
        }
    }
}

/// How a type is kept short.
pub(crate) enum Shorthand<'a> {
    /// By aliases alone, which are made as needed.
    Full(&'a mut Aliases),
    /// By the aliases given, and by `…` once no nodes are left.
    Brief { aliases: &'a FxHashMap<TypeId, String>, spellings: &'a Spellings, nodes_left: u32 },
}

/// What is to be written.
pub(crate) enum Part {
    /// A type, in parentheses if it is looser than this.
    Type(Spelled, Tightness),
    /// The body of a quantifier of this form, whose run it may continue.
    Scheme(Spelled, Op),
    /// A type whose outermost node is spelled out, even if it has a name.
    Node(Spelled),
    /// An alias with this many of its arguments.
    Instance(Rc<Instance>, usize),
    /// The same, for a name that was written.
    Named(Rc<Named>, usize),
    /// The argument of a phantom parameter, in parentheses if it is looser than this.
    Phantom(SugarId, Tightness),
    /// The type of a level's keys, within such an argument.
    Key(Op, Level),
    Variable(Free),
}

/// A name within a type.
pub(crate) enum Name {
    Text(Rc<str>),
    Variable(Free),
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

type Written = TypeExpr<Part, Name>;

pub(crate) struct TypeWriter<'a> {
    module: &'a Module,
    sugars: &'a TypeSugars,
    pen: &'a mut Pen,
    scope: &'a mut TypeScope,
    shorthand: Shorthand<'a>,
    /// For each enclosing quantifier, whether its name is its own and no shadow of an outer one.
    has_claimed: Vec<bool>,
}

impl<'a> TypeWriter<'a> {
    pub fn new(
        (module, sugars): (&'a Module, &'a TypeSugars),
        pen: &'a mut Pen,
        scope: &'a mut TypeScope,
        shorthand: Shorthand<'a>,
    ) -> Self {
        TypeWriter { module, sugars, pen, scope, shorthand, has_claimed: Vec::new() }
    }

    pub fn write(&mut self, ty: Spelled) {
        sealc_layout::ty(self, Part::Type(ty, Tightness::Arrow));
    }

    /// Writes the type of the term `of`, whose abstractions name the quantifiers.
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
        match &self.shorthand {
            Shorthand::Full(aliases) => &aliases.spellings,
            Shorthand::Brief { spellings, .. } => spellings,
        }
    }

    /// A type by name or in full, where nothing looser than `least` may stand.
    fn part(&mut self, Spelled(ty, mut spelling): Spelled, least: Tightness) -> Written {
        if spelling != SugarId::PLAIN {
            match self.spellings().name(self.module, self.sugars, self.scope, Spelled(ty, spelling))
            {
                Ok(named) if self.may_name(&named) => {
                    return match (named.arguments.len(), least) {
                        (count @ 1.., Tightness::Atom) => {
                            TypeExpr::Group(Part::Named(named, count))
                        }
                        (count, _) => with_arguments(named, count),
                    };
                }
                Ok(_) => return TypeExpr::Name(Name::Text("…".into())),
                Err(otherwise) => spelling = otherwise,
            }
        }
        let spelled = Spelled(ty, spelling);
        match (ty, &mut self.shorthand) {
            (TypeId::UNIT, _) => return TypeExpr::Unit,
            (TypeId::BOOL, _) => return TypeExpr::Bool,
            (_, Shorthand::Full(aliases)) => {
                if let Some(instance) = aliases.find(self.module, self.sugars, self.scope, spelled)
                {
                    let count = instance.arguments.len();
                    return match (count, least) {
                        (1.., Tightness::Atom) => TypeExpr::Group(Part::Instance(instance, count)),
                        _ => applied(instance, count),
                    };
                }
            }
            (_, Shorthand::Brief { aliases, nodes_left, .. }) => {
                let alias = aliases.get(&ty).filter(|_| is_silent(spelling));
                let short = alias.map(String::as_str).or((*nodes_left == 0).then_some("…"));
                *nodes_left = nodes_left.saturating_sub(1);
                if let Some(short) = short {
                    return TypeExpr::Name(Name::Text(short.into()));
                }
            }
        }
        match self.node(spelled) {
            (own, _) if own < least => TypeExpr::Group(Part::Node(spelled)),
            (_, node) => node,
        }
    }

    /// Whether there is room for `named`. Only its arguments can make a name long.
    fn may_name(&mut self, named: &Named) -> bool {
        match &mut self.shorthand {
            Shorthand::Brief { nodes_left, .. } if !named.arguments.is_empty() => {
                std::mem::replace(nodes_left, nodes_left.saturating_sub(1)) > 0
            }
            _ => true,
        }
    }

    /// The outermost node of a type, and how tightly it holds together.
    fn node(&self, spelled @ Spelled(ty, spelling): Spelled) -> (Tightness, Written) {
        use Tightness::{Arrow, Atom};
        let types = &self.module.types;
        let binary = |connective, a, b| {
            let [own, tighter] = Tightness::around(connective);
            let [left, right] = spelled.split(self.sugars, connective);
            (
                own,
                TypeExpr::Binary(
                    connective,
                    Part::Type(Spelled(a, left), tighter),
                    Part::Type(Spelled(b, right), own),
                ),
            )
        };
        match types.view(ty) {
            Type::Unknown | Type::Binder(..) if let Some((op, _)) = phrase_items(types, ty) => {
                (self.phrase_tightness(op), self.phrase(op, spelled))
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
                let [own, inside] = self.label_tightness(op);
                let is_qualifier = self.module.dialect().role(op) == Role::Qualifier;
                let content =
                    Spelled(content, if is_qualifier { spelling } else { self.content(spelled) });
                (own, TypeExpr::Labelled(op, Name::Level(level), Part::Type(content, inside)))
            }
            Type::Base(op, level) => (Atom, TypeExpr::Base(op, Name::Level(level))),
            Type::Binder(op, body) => {
                (Arrow, quantifier(Run::Starts, op, ty, Spelled(body, spelling)))
            }
            Type::Bound(index) => (Atom, TypeExpr::Name(Name::Variable(Free::Bound(index)))),
            Type::Param(var) => (Atom, TypeExpr::Name(Name::Variable(Free::Param(var)))),
        }
    }

    /// The tightness of a type with the label `op`, and the least that its content may have.
    fn label_tightness(&self, op: Op) -> [Tightness; 2] {
        match self.notation(op) {
            Notation::Brackets => [Tightness::Atom, Tightness::Arrow],
            Notation::Postfix(_) => [Tightness::Atom, Tightness::Atom],
            _ => [Tightness::Prefix, Tightness::Atom],
        }
    }

    fn phrase_tightness(&self, op: Op) -> Tightness {
        if self.parts_of(op) == 0 { Tightness::Atom } else { self.label_tightness(op)[0] }
    }

    /// The spelling of what an own type holds.
    fn content(&self, own: Spelled) -> SugarId {
        own.split(self.sugars, Connective::Fun)[1]
    }

    /// How many types the own type `op` is written with.
    fn parts_of(&self, op: Op) -> usize {
        match self.notation(op) {
            phrase @ Notation::Phrase(..) => Pieces::of(phrase).rest().len(),
            _ => 1,
        }
    }

    /// A phrase, or else a labelled type whose level is not known yet.
    fn phrase(&self, op: Op, ty: Spelled) -> Written {
        match phrase_items(&self.module.types, ty.0) {
            Some((_, items)) if !is_phrase(op) => TypeExpr::Labelled(
                op,
                unknown(),
                Part::Type(Spelled(items[1], self.content(ty)), Tightness::Atom),
            ),
            _ => TypeExpr::Phrase(op, Part::Node(ty)),
        }
    }

    /// The body of a quantifier of the form `outer`. Another that has no short form joins its run.
    fn scheme(&mut self, ty: Spelled, outer: Op) -> Written {
        match self.part(ty, Tightness::Arrow) {
            TypeExpr::Binder(_, op, _, Part::Scheme(body, _)) if op == outer => {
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
        self.pen.name(&name);
        scope.bound.push(name);
        self.has_claimed.push(!shadows);
    }
}

/// What inference has yet to find.
fn unknown() -> Name {
    Name::Text("_".into())
}

fn quantifier(run: Run, op: Op, ty: TypeId, body: Spelled) -> Written {
    TypeExpr::Binder(run, op, Name::Binder(ty, run), Part::Scheme(body, op))
}

/// An alias with the first `count` of its arguments.
fn applied(instance: Rc<Instance>, count: usize) -> Written {
    match count.checked_sub(1) {
        None => TypeExpr::Name(Name::from(&*instance.alias)),
        Some(last) => {
            let argument = Part::Variable(instance.arguments[last]);
            TypeExpr::Apply(Part::Instance(instance, last), argument)
        }
    }
}

/// The same, for a name that was written.
fn with_arguments(named: Rc<Named>, count: usize) -> Written {
    match count.checked_sub(1) {
        None => TypeExpr::Name(Name::Text(named.name.as_str().into())),
        Some(last) => {
            let argument = match named.arguments[last] {
                Argument::Type(ty) => Part::Type(ty, Tightness::Atom),
                Argument::Phantom(spelling) => Part::Phantom(spelling, Tightness::Atom),
            };
            TypeExpr::Apply(Part::Named(named, last), argument)
        }
    }
}

impl Types for TypeWriter<'_> {
    type Type = Part;

    fn type_expr(&mut self, part: Part) -> Written {
        match part {
            Part::Type(ty, least) => self.part(ty, least),
            Part::Scheme(ty, outer) => self.scheme(ty, outer),
            Part::Node(ty) => self.node(ty).1,
            Part::Instance(instance, count) => applied(instance, count),
            Part::Named(named, count) => with_arguments(named, count),
            Part::Phantom(spelling, least) => self.phantom(spelling, least),
            Part::Key(op, level) => TypeExpr::Base(op, Name::Level(level)),
            Part::Variable(variable) => TypeExpr::Name(Name::Variable(variable)),
        }
    }

    fn type_fillers(&mut self, phrase: Part) -> Vec<Filler<Part, Part, Name>> {
        let types = &self.module.types;
        let ty = match phrase {
            Part::Node(ty) => ty,
            Part::Phantom(spelling, _) => return self.phantom_fillers(spelling),
            _ => return Vec::new(),
        };
        let Some((op, items)) = phrase_items(types, ty.0) else { return Vec::new() };
        let (levels, parts) = items.split_at(items.len().saturating_sub(self.parts_of(op)));
        let levels = levels
            .iter()
            .map(|&it| Filler::Level(held_level(types, it).map_or_else(unknown, Name::Level)));
        let mut rest = self.content(ty);
        let part = |&part| {
            let mut spelling = rest;
            if parts.len() > 1 {
                [spelling, rest] = Spelled(part, rest).split(self.sugars, Connective::Pair);
            }
            Filler::Operand(Part::Type(Spelled(part, spelling), Tightness::Atom))
        };
        levels.chain(parts.iter().map(part)).collect()
    }
}

impl Page for TypeWriter<'_> {
    type Name = Name;

    fn lines(&mut self) -> &mut Lines {
        &mut self.pen.lines
    }

    fn notation(&self, op: Op) -> Notation {
        self.module.dialect().form(op).notation
    }

    fn is_like_name(&self, word: Word) -> bool {
        self.pen.is_like_name(word)
    }

    fn write_word(&mut self, word: Word) {
        self.pen.word(word);
    }

    fn write_name(&mut self, name: Name) {
        match name {
            Name::Text(text) => self.pen.name(&text),
            Name::Variable(variable) => self.pen.name(self.scope.variable(self.module, variable)),
            Name::Binder(quantifier, run) => self.enter_variable(quantifier, run),
            Name::PhantomBinder(hint) => {
                let hint = hint.map_or("a", |hint| &self.module.names[hint]);
                let name = self.scope.claim_variable(self.module, hint);
                self.pen.name(&name);
                self.scope.bound.push(name);
                self.has_claimed.push(true);
            }
            Name::Level(level) => {
                self.pen.level(self.module, self.scope, level, Enclosure::Present)
            }
        }
    }

    fn write_label(&mut self, name: Name) {
        match name {
            Name::Level(level) => self.pen.level(self.module, self.scope, level, Enclosure::Absent),
            name => self.write_name(name),
        }
    }

    fn leave_type_variable(&mut self) {
        if let (Some(name), Some(true)) = (self.scope.bound.pop(), self.has_claimed.pop()) {
            self.scope.release(&name);
        }
    }
}
