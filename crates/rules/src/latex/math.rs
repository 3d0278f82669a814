//! The patterns of a calculus file as TeX mathematics, in the symbols that derivations use.

use std::mem::discriminant;

use sealc_derivation::typeset::{keyword, name};
use sealc_ir::{Connective, Ending, Notation, Piece, Word};

use crate::ast::{
    DeclaredForm, FormId, Level, LevelNode, Name, Operand, Term, TermNode, Type, TypeNode,
};
use crate::parse::vocabulary::pieces;

/// The precedence of a formula, lowest first. A formula is parenthesised where its context needs a
/// higher precedence.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Precedence {
    /// A form that extends as far right as possible, such as a lambda.
    Open,
    Function,
    Sum,
    Product,
    Application,
    Atom,
}

/// The TeX source of a formula, with the precedence of its outermost form.
pub(super) struct Formula(pub String, pub Precedence);

impl Formula {
    /// Typesets the metavariable or symbol `text`.
    pub fn named(text: &str) -> Formula {
        Formula(name(text), Precedence::Atom)
    }

    /// Returns the source, in parentheses if the formula's precedence is lower than `needed`.
    pub fn at(&self, needed: Precedence) -> String {
        if self.1 < needed { format!("({})", self.0) } else { self.0.clone() }
    }
}

/// A typeset operand of a form, after the typeset variables that are bound in it.
pub(super) type OperandFormula = (Vec<String>, Formula);

/// Typesets the levels, types, terms and conditions of one calculus.
#[derive(Clone, Copy)]
pub(super) struct Math<'f> {
    pub forms: &'f [DeclaredForm],
    /// The TeX symbol for `l + m`: a plus sign if the judgement's index is a count, or else a join.
    pub plus: &'static str,
}

impl Math<'_> {
    pub fn level(self, level: &Level) -> Formula {
        let binary = |pair: &[Level; 2], symbol: &str| {
            let is_like = |it: &Level| discriminant(&it.node) == discriminant(&level.node);
            let needed = |it| if is_like(it) { Precedence::Sum } else { Precedence::Atom };
            let [left, right] = pair.each_ref().map(|it| self.level(it).at(needed(it)));
            Formula(format!("{left}{symbol}{right}"), Precedence::Sum)
        };
        match &level.node {
            LevelNode::Name(text) => Formula::named(text),
            LevelNode::Number(number) => Formula(number.to_string(), Precedence::Atom),
            LevelNode::Least => Formula::named("⊥"),
            LevelNode::Greatest => Formula::named("⊤"),
            LevelNode::Join(pair) if self.is_count(level) => binary(pair, "+"),
            LevelNode::Join(pair) => binary(pair, self.plus),
            LevelNode::Meet(pair) => binary(pair, r"\sqcap "),
        }
    }

    /// Returns whether `level` contains a number, which shows that it is a count.
    fn is_count(self, level: &Level) -> bool {
        match &level.node {
            LevelNode::Number(_) => true,
            LevelNode::Join(pair) => pair.iter().any(|it| self.is_count(it)),
            _ => false,
        }
    }

    pub fn ty(self, ty: &Type) -> Formula {
        use Precedence::*;
        match &ty.node {
            TypeNode::Name(text) => Formula::named(text),
            TypeNode::Unit => Formula(keyword("unit"), Atom),
            TypeNode::Bool => Formula(keyword("bool"), Atom),
            TypeNode::Binary(connective, pair) => {
                let (symbol, own, tighter) = match connective {
                    Connective::Fun => (r"\to ", Function, Sum),
                    Connective::Sum => ("+", Sum, Product),
                    Connective::Pair => (r"\times ", Product, Application),
                };
                let [left, right] = pair.each_ref().map(|it| self.ty(it));
                Formula(format!("{}{symbol}{}", left.at(tighter), right.at(own)), own)
            }
            TypeNode::Own(form, levels, operands) => {
                let parts = operands.iter().map(|it| (Vec::new(), self.ty(it)));
                self.own(*form, &self.levels(levels), parts.collect())
            }
            TypeNode::Quantified(form, variable, body) => {
                self.own(*form, &[], vec![(vec![name(variable.node)], self.ty(body))])
            }
            TypeNode::Substituted(variable, pair) => {
                substituted(variable, pair.each_ref().map(|it| self.ty(it)))
            }
            TypeNode::Labelled(ty, level) => {
                let (ty, level) = (self.ty(ty).at(Function), self.level(level).0);
                Formula(format!(r"{ty}\mbox{{ labelled }}{level}"), Open)
            }
            TypeNode::Call(function, levels, argument) => {
                call(function.node, &self.levels(levels), &self.ty(argument).0)
            }
        }
    }

    pub fn term(self, term: &Term) -> Formula {
        use Precedence::*;
        let at = |term: &Term, needed| self.term(term).at(needed);
        let prefixed =
            |word, term| Formula(format!(r"{}\;{}", keyword(word), at(term, Atom)), Application);
        let binding = |word, variable: &Name, [value, body]: &[Term; 2]| {
            let (variable, value, body) = (name(variable.node), at(value, Open), at(body, Open));
            Formula(format!(r"{}\;{variable}={value}\;\mathsf{{in}}\;{body}", keyword(word)), Open)
        };
        match &term.node {
            TermNode::Name(text) => Formula::named(text),
            TermNode::Unit => Formula("()".into(), Atom),
            TermNode::Bool(side) => Formula(keyword(side.pick(["true", "false"])), Atom),
            TermNode::Pair(pair) => Formula(
                format!(r"\langle {},{}\rangle ", at(&pair[0], Open), at(&pair[1], Open)),
                Atom,
            ),
            TermNode::Project(side, pair) => prefixed(side.pick(["fst", "snd"]), pair),
            TermNode::Inject(side, value) => prefixed(side.pick(["inl", "inr"]), value),
            TermNode::Lambda(variable, ty, body) => {
                let ty = ty.as_ref().map_or(String::new(), |ty| format!(":{}", self.ty(ty).0));
                Formula(format!(r"\lambda {}{ty}.\;{}", name(variable.node), at(body, Open)), Open)
            }
            TermNode::Apply(pair) => Formula(
                format!(r"{}\;{}", at(&pair[0], Application), at(&pair[1], Atom)),
                Application,
            ),
            TermNode::Let(variable, pair) => binding("let", variable, pair),
            TermNode::Open(variable, pair) => binding("open", variable, pair),
            TermNode::Case(subject, arms) => self.case(subject, arms),
            TermNode::Ascribed(term, ty) => {
                Formula(format!("({}:{})", at(term, Open), self.ty(ty).0), Atom)
            }
            TermNode::Own(form, levels, operands) => {
                let names = |it: &Operand| it.variables.iter().map(|it| name(it.node)).collect();
                let parts = operands.iter().map(|it| (names(it), self.term(&it.body)));
                self.own(*form, &self.levels(levels), parts.collect())
            }
            TermNode::Generic(form, variable, body) => {
                self.own(*form, &[], vec![(vec![name(variable.node)], self.term(body))])
            }
            TermNode::Instance(form, generic, ty) => self.own(
                *form,
                &[],
                vec![(Vec::new(), self.term(generic)), (Vec::new(), self.ty(ty))],
            ),
            TermNode::Substituted(variable, pair) => {
                substituted(variable, pair.each_ref().map(|it| self.term(it)))
            }
            TermNode::Call(function, levels, types) => {
                let types = Vec::from_iter(types.iter().map(|it| self.ty(it).0));
                call(function.node, &self.levels(levels), &types.join(","))
            }
        }
    }

    fn case(self, subject: &Term, [left, right]: &[Operand; 2]) -> Formula {
        let subject = self.term(subject).0;
        let (first, second) =
            (self.term(&left.body).at(Precedence::Function), self.term(&right.body).0);
        let source = match (&left.variables[..], &right.variables[..]) {
            ([x], [y]) => {
                let [x, y] = [x, y].map(|it| name(it.node));
                let first = format!(r"\mathsf{{inl}}\;{x}\Rightarrow {first}");
                let second = format!(r"\mathsf{{inr}}\;{y}\Rightarrow {second}");
                format!(r"\mathsf{{case}}\;{subject}\;\mathsf{{of}}\;{first}\mid {second}")
            }
            _ => format!(
                r"\mathsf{{if}}\;{subject}\;\mathsf{{then}}\;{first}\;\mathsf{{else}}\;{second}"
            ),
        };
        Formula(source, Precedence::Open)
    }

    fn levels(self, levels: &[Level]) -> Vec<Formula> {
        levels.iter().map(|level| Math { plus: r"\sqcup ", ..self }.level(level)).collect()
    }

    /// Typesets the own form `form`, applied to `levels` and to the operands `parts`.
    pub fn own(self, form: FormId, levels: &[Formula], parts: Vec<OperandFormula>) -> Formula {
        use Precedence::*;
        let notation = self.forms[form.0].notation;
        let first = notation.word().map(word).unwrap_or_default();
        match (notation, levels, &parts[..]) {
            (Notation::Brackets, _, [(_, content)]) => {
                Formula(format!("[{}]{}", content.0, subscript(levels)), Atom)
            }
            (Notation::Postfix(Word { unicode: "^", .. }), [level], [(_, content)]) => {
                Formula(format!(r"{}{{}}^{{\,{}}}", content.at(Atom), level.0), Atom)
            }
            (Notation::Postfix(it), [level], [(_, content)]) => {
                let gap = if it.unicode.starts_with(char::is_alphabetic) { r"\;" } else { "" };
                Formula(format!("{}{gap}{first}{gap}{}", content.at(Atom), level.at(Atom)), Atom)
            }
            (Notation::Binder(it), _, [(variables, body)]) => {
                let gap = if it.unicode.chars().count() > 1 { r"\;" } else { "" };
                Formula(format!(r"{first}{gap}{}.\;{}", variables.concat(), body.0), Open)
            }
            (Notation::Argument, _, [(_, generic), (_, ty)]) => {
                Formula(format!(r"{}\;[{}]", generic.at(Application), ty.0), Application)
            }
            _ => phrase(format!("{{{first}}}{}", subscript(levels)), notation, parts),
        }
    }
}

/// Typesets a call of `function`, with `levels` as a subscript and `arguments` in parentheses.
pub(super) fn call(function: &str, levels: &[Formula], arguments: &str) -> Formula {
    let source = format!("{{{}}}{}({arguments})", keyword(function), subscript(levels));
    Formula(source, Precedence::Atom)
}

/// Typesets a form that starts with a word. `head` is that word with its levels, already in TeX.
fn phrase(head: String, notation: Notation, parts: Vec<OperandFormula>) -> Formula {
    let Some(pieces) = pieces(notation) else { return Formula(head, Precedence::Atom) };
    let (variables, operands): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
    let (mut variables, mut operands) = (variables.into_iter().flatten(), operands.into_iter());
    let (mut source, mut gap) = (head, r"\;");
    for piece in pieces.rest() {
        let mut operand = |needed| operands.next().map(|it| it.at(needed)).unwrap_or_default();
        let (before, text, after) = match *piece {
            Piece::Word(it) if it.unicode == "." => ("", word(it), r"\;"),
            // TeX itself puts space around a relation or a comma.
            Piece::Word(it) if !it.unicode.starts_with(char::is_alphabetic) => ("", word(it), ""),
            Piece::Word(it) => (r"\;", word(it), r"\;"),
            Piece::Variable => (gap, variables.next().unwrap_or_default(), r"\;"),
            Piece::Operand => (gap, operand(Precedence::Atom), r"\;"),
            _ => (gap, operand(Precedence::Open), r"\;"),
        };
        source.extend([before, &text]);
        gap = after;
    }
    let precedence = match pieces.ending() {
        Ending::Closed => Precedence::Atom,
        Ending::Operand => Precedence::Application,
        Ending::Open => Precedence::Open,
    };
    Formula(source, precedence)
}

pub(super) fn word(word: Word) -> String {
    keyword(match word.unicode {
        r"/\" => "Λ",
        "=>" => "⇒",
        "->" => "→",
        other => other,
    })
}

fn subscript(levels: &[Formula]) -> String {
    let sources = Vec::from_iter(levels.iter().map(|level| level.0.as_str()));
    if levels.is_empty() { String::new() } else { format!("_{{{}}}", sources.join(",")) }
}

fn substituted(variable: &Name, [body, value]: [Formula; 2]) -> Formula {
    let source = format!("{}[{}:={}]", body.at(Precedence::Atom), name(variable.node), value.0);
    Formula(source, Precedence::Atom)
}
