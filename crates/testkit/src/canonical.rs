//! Writes terms as strings that are equal exactly when the terms are α-equivalent.

use std::fmt::Write;

use rustc_hash::FxHashMap;
use sealc_ir::{
    DeclKind, Inference, Level, Module, Own, Term, TermId, Type, TypeId, Var, descend, held_level,
    is_phrase, key_level,
};

/// How [`canonical`] compares keys, the terms of type `alpha[l]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keys {
    /// Keys are compared like any other terms, except that an assumed key or coercion is identified
    /// by its type and not by its name.
    Exact,
    /// Any two keys of the same type are equal, however each was built.
    Identified,
}

/// Writes `term` as a string, such that α-equivalent terms give equal strings.
///
/// Bound variables and levels are numbered, and every type is written in full. `let x = a in b` is
/// written as `(\x. b) a`.
pub fn canonical(module: &Module, term: TermId, keys: Keys) -> String {
    let mut writer = Writer::new(module, keys, Subsumption::Shown);
    writer.term(term);
    writer.out
}

/// Whether two terms are α-equivalent, with keys compared as by [`Keys::Exact`].
///
/// The terms may be of two programs, since levels are compared by name. No type is written in full,
/// so it does no harm if one is exponentially larger than its graph.
pub fn are_alpha_equivalent(terms: [(&Module, TermId); 2]) -> bool {
    let mut table = Some(TypeTable::default());
    let [left, right] = terms.map(|(module, term)| {
        let mut writer = Writer::new(module, Keys::Exact, Subsumption::Shown);
        writer.table = table.take().map(|it| TypeTable { by_id: FxHashMap::default(), ..it });
        writer.term(term);
        table = writer.table;
        writer.out
    });
    left == right
}

/// Writes `term` like [`canonical`], but omits what only records uses of subsumption: ascriptions,
/// and the instance of each phrase's typing rule. Both depend on the order of reduction.
pub(crate) fn up_to_subsumption(module: &Module, term: TermId) -> String {
    let has_subtyping = module.dialect().inference == Inference::Subtyping;
    let subsumption = if has_subtyping { Subsumption::Ignored } else { Subsumption::Shown };
    let mut writer = Writer::new(module, Keys::Exact, subsumption);
    writer.term(term);
    writer.out
}

/// Writes all the assumptions and definitions of `module` in canonical form. Their names are
/// numbered too, since the printer may have to rename them.
pub(crate) fn numbered(module: &Module) -> String {
    let mut writer = Writer::new(module, Keys::Exact, Subsumption::Shown);
    for decl in module.decls.iter().filter(|decl| !matches!(decl.kind, DeclKind::Alias(_))) {
        writer.enter(decl.var);
        if let DeclKind::Def(body) = decl.kind {
            writer.term(body);
        }
    }
    writer.out
}

fn is_key(module: &Module, ty: TypeId) -> bool {
    key_level(module, ty).is_some()
}

/// Returns whether `ty` is the type of a key, or of a coercion from one key to another.
pub(crate) fn is_key_or_coercion(module: &Module, ty: TypeId) -> bool {
    is_key(module, ty)
        || matches!(module.types.view(ty), Type::Fun(from, to) if is_key(module, from) && is_key(module, to))
}

/// Whether two terms differ if they use subsumption in different places.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Subsumption {
    Shown,
    Ignored,
}

/// A numbering of the types of several programs, in which equal types have equal numbers.
#[derive(Default)]
struct TypeTable {
    /// The number of each type, by its text with its parts written as their numbers.
    by_text: FxHashMap<String, usize>,
    /// The number of each type that has been written for the current program.
    by_id: FxHashMap<TypeId, usize>,
}

struct Writer<'m> {
    module: &'m Module,
    keys: Keys,
    subsumption: Subsumption,
    numbers: FxHashMap<Var, usize>,
    depth: usize,
    /// With a table, a type is written as its number and a level as its name.
    table: Option<TypeTable>,
    out: String,
}

impl<'m> Writer<'m> {
    fn new(module: &'m Module, keys: Keys, subsumption: Subsumption) -> Self {
        let (numbers, depth, table, out) = Default::default();
        Writer { module, keys, subsumption, numbers, depth, table, out }
    }

    fn term(&mut self, id: TermId) {
        let (module, node) = (self.module, self.module[id]);
        if let (Term::Ascribe(inner, _), Subsumption::Ignored) = (node.term, self.subsumption) {
            return descend(|| self.term(inner));
        }
        self.out.push('(');
        match node.term {
            _ if self.keys == Keys::Identified && is_key(module, node.ty) => self.ty(node.ty),
            Term::Var(var) if let Some(number) = self.numbers.get(&var) => {
                _ = write!(self.out, "#{number}")
            }
            Term::Var(_) if is_key_or_coercion(module, node.ty) => self.ty(node.ty),
            Term::Var(var) => self.out.push_str(module.name(var)),
            term if let Some(phrase) = Own::phrase(term) => {
                self.out.push_str(module.dialect().form(phrase.op).name);
                phrase.levels(module).for_each(|level| self.level(level));
                if self.subsumption == Subsumption::Shown {
                    self.ty(phrase.instantiation());
                }
                term.for_each_child(|_, operands| self.child(None, operands));
            }
            Term::Let(var, value, body) => {
                self.out.push_str("app(lam");
                self.child(Some(var), body);
                self.out.push(')');
                self.child(None, value);
            }
            term => {
                self.form(term);
                term.for_each_child(|bound, child| self.child(bound, child));
            }
        }
        self.out.push(')');
    }

    fn form(&mut self, term: Term) {
        let name = |op| self.module.dialect().form(op).name;
        let (form, annotation) = match term {
            Term::Lam(..) => ("lam", None),
            Term::App(..) => ("app", None),
            Term::Pair(..) => ("pair", None),
            Term::Project(side, _) => (side.pick(["fst", "snd"]), None),
            Term::Inject(side, sum, _) => (side.pick(["inl", "inr"]), Some(sum)),
            Term::Case(..) => ("case", None),
            Term::Ascribe(_, ty) => ("as", Some(ty)),
            Term::Instance(op, _, ty) => (name(op), Some(ty)),
            Term::Unary(op, ..) | Term::Binding(op, ..) | Term::Generic(op, ..) => (name(op), None),
            Term::Unit | Term::Var(_) | Term::Let(..) => ("", None),
        };
        self.out.push_str(form);
        if let Term::Unary(_, level, _) = term {
            self.level(level);
        }
        annotation.into_iter().for_each(|ty| self.ty(ty));
    }

    fn enter(&mut self, var: Var) {
        self.numbers.insert(var, self.depth);
        self.depth += 1;
        self.ty(self.module[var].ty);
    }

    fn child(&mut self, bound: Option<Var>, child: TermId) {
        bound.into_iter().for_each(|var| self.enter(var));
        descend(|| self.term(child));
        self.depth -= usize::from(bound.is_some());
    }

    fn level(&mut self, level: Level) {
        _ = match self.table {
            Some(_) => write!(self.out, " {}", self.module.levels.name(level)),
            None => write!(self.out, " {level}"),
        };
    }

    fn ty(&mut self, ty: TypeId) {
        let start = self.out.len();
        if !self.table.as_ref().is_some_and(|table| table.by_id.contains_key(&ty)) {
            self.structure(ty);
        }
        if let Some(TypeTable { by_text, by_id }) = &mut self.table {
            let (text, fresh) = (self.out.split_off(start), by_text.len());
            let number = by_id.entry(ty).or_insert_with(|| *by_text.entry(text).or_insert(fresh));
            _ = write!(self.out, "<{number}>");
        }
    }

    fn structure(&mut self, ty: TypeId) {
        let (module, view) = (self.module, self.module.types.view(ty));
        _ = match view {
            _ if let Some(level) = held_level(&module.types, ty) => match self.table {
                Some(_) => write!(self.out, "<{}", module.levels.name(level)),
                None => write!(self.out, "<{level}"),
            },
            Type::Binder(op, _) if is_phrase(op) => {
                write!(self.out, "<{}", module.dialect().form(op).name)
            }
            Type::Labelled(op, level, _) | Type::Base(op, level) => {
                write!(self.out, "<{}", module.dialect().form(op).name).map(|()| self.level(level))
            }
            Type::Param(var) => write!(self.out, "<#{:?}", self.numbers.get(&var)),
            Type::Bound(index) => write!(self.out, "<^{index}"),
            Type::Binder(..) => write!(self.out, "<∀"),
            Type::Fun(..) => write!(self.out, "<→"),
            Type::Pair(..) => write!(self.out, "<×"),
            Type::Sum(..) => write!(self.out, "<+"),
            Type::Unit | Type::Unknown => write!(self.out, "<{view:?}"),
        };
        view.parts().for_each(|part| descend(|| self.ty(part)));
        self.out.push('>');
    }
}
