//! Writes types and terms as the constructors of `Definitions.v`.

use rustc_hash::FxHashMap;
use sealc_ir::{EntityRef, EntitySet, Level, Side, Term, TermId, Var, descend};

use super::Writer;
use super::text::Expression;
use crate::calculus::Calculus;
use crate::program::{Form, Program};
use crate::types::{Type, TypeRef};

/// The name of every local variable that is never used.
const UNUSED: u32 = 1;

/// A type of at most this many nodes is written out wherever it occurs. A larger one gets a name.
const MAX_INLINE_TYPE: u64 = 7;

/// The definitions that the terms of a certificate use, besides the constructors.
pub(super) const ABBREVIATIONS: &str = "
(* Levels and names are numbered apart. The name 1 is given to each variable that is never used. *)
Definition Bool := Sum Unit Unit.
Definition Yes := Inl Unit Tt. (* true *)
Definition No := Inr Unit Tt. (* false *)
Definition If c a b := Case c 1 a 1 b.
";

/// A program, with the number that each of its variables has as a `name`.
pub(crate) struct Numbered<'a> {
    pub program: &'a Program<'a>,
    numbers: FxHashMap<Var, u32>,
    used: EntitySet<Var>,
}

impl<'a> Numbered<'a> {
    pub fn new(program: &'a Program<'a>) -> Self {
        let occurrences = program.module.nodes().filter_map(|(_, node)| match node.term {
            Term::Var(var) => Some(var),
            _ => None,
        });
        let declared = program.definitions.iter().map(|it| it.0);
        let declared = declared.chain(program.keys.iter().chain(&program.assumptions).copied());
        let mut used = EntitySet::new();
        used.extend(occurrences.chain(declared));
        Numbered { program, numbers: FxHashMap::default(), used }
    }

    /// Gives `var` the number that `model` has in `other`.
    pub fn number_like(&mut self, var: Var, other: &Numbered<'_>, model: Var) {
        self.numbers.insert(var, other.numbers[&model]);
    }
}

impl Writer<'_> {
    pub fn level(&self, level: Level) -> Expression {
        Expression::atom(level.index() + 1).remarking(self.levels.name(level))
    }

    /// Returns the number of `var`, followed by its name as a comment.
    pub fn name(&mut self, of: &mut Numbered<'_>, var: Var) -> Expression {
        if !of.used.contains(var) {
            return Expression::atom(UNUSED);
        }
        let number = *of.numbers.entry(var).or_insert_with(|| {
            self.names_given += 1;
            UNUSED + self.names_given
        });
        Expression::atom(number).remarking(of.program.module.name(var))
    }

    pub fn ty(&mut self, ty: TypeRef) -> Expression {
        if let Some(known) = self.written_types.get(&ty) {
            return known.clone();
        }
        let outermost = self.types[ty].ty;
        let mut binary = |constructor, parts: [TypeRef; 2]| {
            let parts = parts.map(|part| descend(|| self.ty(part)));
            self.file.apply(constructor, parts)
        };
        let mut written = match outermost {
            _ if ty == TypeRef::BOOL => Expression::atom("Bool"),
            Type::Unit => Expression::atom("Unit"),
            Type::Fun(from, to) => binary("Fun", [from, to]),
            Type::Prod(first, second) => binary("Prod", [first, second]),
            Type::Sum(left, right) => binary("Sum", [left, right]),
            Type::Label(level, content) => {
                let parts = [self.level(level), descend(|| self.ty(content))];
                self.file.apply("Label", parts)
            }
            Type::Alpha(level) => self.file.apply("Alpha", [self.level(level)]),
        };
        if self.types[ty].size > MAX_INLINE_TYPE {
            written = self.file.define(&format!("type_{}", ty.index()), written);
        }
        self.written_types.insert(ty, written.clone());
        written
    }

    /// Writes the translation into `calculus` of `ty`, a type with labels.
    pub fn translated(&mut self, ty: TypeRef, calculus: Calculus) -> Expression {
        let ty = self.ty(ty);
        if calculus == Calculus::Stlc { self.file.apply("dagger", [ty]) } else { ty }
    }

    pub fn term(&mut self, of: &mut Numbered<'_>, term: TermId) -> Expression {
        descend(|| self.form(of, term))
    }

    fn form(&mut self, of: &mut Numbered<'_>, term: TermId) -> Expression {
        let program = of.program;
        match program.form(term) {
            Form::Var(var) => {
                let name = self.name(of, var);
                self.file.apply("Var", [name])
            }
            Form::Unit => Expression::atom("Tt"),
            Form::Let(var, value, body) => self.binding("Let", of, var, [value, body]),
            Form::Bind(var, source, body) => self.binding("Bind", of, var, [source, body]),
            Form::Lam(var, body) => {
                let parts =
                    [self.name(of, var), self.ty(program.type_of_var(var)), self.term(of, body)];
                self.file.apply("Lam", parts)
            }
            Form::App(function, argument) => self.operation("App", of, [function, argument]),
            Form::Pair(first, second) => self.operation("Pair", of, [first, second]),
            Form::Project(side, pair) => self.operation(side.pick(["Fst", "Snd"]), of, [pair]),
            Form::Inject(side, content) => self.injection(of, side, term, content),
            Form::Case(scrutinee, [left, right]) => {
                if !of.used.contains(left.var) && !of.used.contains(right.var) {
                    return self.operation("If", of, [scrutinee, left.body, right.body]);
                }
                let parts = [
                    self.term(of, scrutinee),
                    self.name(of, left.var),
                    self.term(of, left.body),
                    self.name(of, right.var),
                    self.term(of, right.body),
                ];
                self.file.apply("Case", parts)
            }
            Form::Label(level, content) => {
                let parts = [self.level(level), self.term(of, content)];
                let is_seal = program.calculus == Calculus::Sealing;
                self.file.apply(if is_seal { "Seal" } else { "Eta" }, parts)
            }
            Form::Unseal(level, sealed) => {
                let parts = [self.level(level), self.term(of, sealed)];
                self.file.apply("Unseal", parts)
            }
        }
    }

    fn operation<const N: usize>(
        &mut self,
        constructor: &str,
        of: &mut Numbered<'_>,
        operands: [TermId; N],
    ) -> Expression {
        let operands = operands.map(|operand| self.term(of, operand));
        self.file.apply(constructor, operands)
    }

    fn binding(
        &mut self,
        constructor: &str,
        of: &mut Numbered<'_>,
        var: Var,
        [value, body]: [TermId; 2],
    ) -> Expression {
        let parts = [self.name(of, var), self.term(of, value), self.term(of, body).on_new_line()];
        self.file.apply(constructor, parts)
    }

    fn injection(
        &mut self,
        of: &mut Numbered<'_>,
        side: Side,
        term: TermId,
        content: TermId,
    ) -> Expression {
        let sum = of.program.type_of(term);
        if sum == TypeRef::BOOL && matches!(of.program.form(content), Form::Unit) {
            return Expression::atom(side.pick(["Yes", "No"]));
        }
        let Type::Sum(left, right) = self.types[sum].ty else {
            unreachable!("an injection has a sum type");
        };
        let parts = [self.ty(side.pick([right, left])), self.term(of, content)];
        self.file.apply(side.pick(["Inl", "Inr"]), parts)
    }
}
