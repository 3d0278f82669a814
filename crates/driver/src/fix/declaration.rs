//! Turns a suggestion into concrete edits, using the syntax tree of the rejected declaration.

use rustc_hash::FxHashSet;
use sealc_grammar::{Bound, Lexer};
use sealc_ir::{
    CONTENT, Connective, Dialect, Edit, Idiom, Idioms, Names, Notation, Pieces, SOURCE, Span,
    Suggestion,
};
use sealc_syntax::ast::{
    Ast, Expr, ExprId, Filler, Item, Name, TypeExpr, TypeExprId, encloses, idiom_of, is_atom,
};
use sealc_syntax::{Parser, View};

use super::sketch::{Precedence, Sketch};

/// The most positions at which one suggestion is tried.
const MAX_POSITIONS: usize = 4;

/// The parsed declaration that lies at `extent` in the program's `text`.
pub(super) struct Declaration<'t> {
    text: &'t str,
    extent: Span,
    dialect: &'static Dialect,
    idioms: Idioms,
    ast: Ast,
    /// The declared result type, if this is a definition that has one.
    result: Option<TypeExprId>,
}

impl<'t> Declaration<'t> {
    pub fn new(text: &'t str, extent: Span, dialect: &'static Dialect) -> Self {
        let mut parser = Parser::new("", Names::default(), dialect, &[]);
        parser.jump(text, extent, &View::default());
        let result = match parser.next_item().map(|parsed| parsed.item) {
            Some(Ok(Item::Def(definition))) => definition.result,
            _ => None,
        };
        Declaration { text, extent, dialect, idioms: Idioms::new(dialect), ast: parser.ast, result }
    }

    /// Returns the edits for each way to apply `suggestion`, the likeliest first.
    pub fn ways_to_apply(&self, suggestion: &Suggestion) -> Vec<Vec<Edit>> {
        let ways = || {
            Some(match suggestion {
                Suggestion::Edits(edits) => vec![edits.clone()],
                Suggestion::Choose(suggestion) => self.ways_to_apply(suggestion),
                Suggestion::Wrap { at, sketch } => {
                    let (term, sketch) = (self.ast.term_at(*at)?, Sketch::new(sketch)?);
                    let is_ascription =
                        |&it: &ExprId| matches!(self.ast.exprs[it].0, Expr::Group(_, Some(_)));
                    let ascribed = self.ast.ancestors(term).next().filter(is_ascription);
                    [term]
                        .into_iter()
                        .chain(ascribed)
                        .map(|it| self.wrap(it, sketch).into())
                        .collect()
                }
                Suggestion::Enclose { at, sketch } => {
                    let sketch = Sketch::new(sketch)?;
                    let mut results = Vec::from_iter(self.results(self.ast.term_at(*at)?));
                    results.reverse();
                    results
                        .iter()
                        .take(MAX_POSITIONS)
                        .map(|&it| self.wrap(it, sketch).into())
                        .collect()
                }
                Suggestion::Open { at, sketch } => self.openings(self.ast.term_at(*at)?, sketch)?,
                Suggestion::Relabel { at, from, to } => self.relabellings(*at, from, to),
                Suggestion::WrapDeclared { sketch } => {
                    let (sketch, parts) = (Sketch::new(sketch)?, self.outputs().into_iter());
                    parts.filter_map(|it| self.mark_declared(self.wrap_type(it, sketch))).collect()
                }
                Suggestion::RelabelDeclared { from, to } => {
                    let levels = self.outputs().into_iter().filter_map(|it| self.level_on(it));
                    let named = levels.filter(|level| self.text(level.span) == from);
                    named.filter_map(|it| self.mark_declared([Edit::new(it.span, to)])).collect()
                }
            })
        };
        let mut ways = ways().unwrap_or_default();
        // A suggestion may point into an imported file, which a fix must not change.
        ways.retain(|edits| edits.iter().all(|edit| self.text.get(edit.span.range()).is_some()));
        ways
    }

    fn text(&self, span: Span) -> &'t str {
        &self.text[span.range()]
    }

    fn span(&self, term: ExprId) -> Span {
        self.ast.exprs[term].1
    }

    fn idiom(&self, term: ExprId) -> Option<Idiom> {
        idiom_of(&self.idioms, self.ast.exprs[term].0)
    }

    fn precedence(&self, term: ExprId) -> Precedence {
        match self.ast.exprs[term].0 {
            expr if is_atom(expr) => Precedence::Atom,
            Expr::Unary(op, ..)
                if !matches!(self.dialect.form(op).notation, Notation::Prefix(_)) =>
            {
                Precedence::Atom
            }
            Expr::App(..) | Expr::Project(..) => Precedence::Application,
            _ => Precedence::Any,
        }
    }

    /// Returns the loosest precedence that may replace `term` without parentheses.
    fn allowed(&self, term: ExprId) -> Precedence {
        let Some(outer) = self.ast.ancestors(term).next() else { return Precedence::Any };
        let has_operands = |op| match self.dialect.form(op).notation {
            Notation::Phrase(_, pieces) => Pieces(pieces).words().next().is_none(),
            notation => notation != Notation::Brackets,
        };
        match self.ast.exprs[outer].0 {
            Expr::App(function, _) if function == term => Precedence::Application,
            Expr::Infix(..) => Precedence::Application,
            Expr::App(..) | Expr::Project(..) | Expr::Inject(..) => Precedence::Atom,
            Expr::Field(..) | Expr::Instance(..) => Precedence::Atom,
            Expr::Unary(op, ..) | Expr::Phrase(op, _) if has_operands(op) => Precedence::Atom,
            _ => Precedence::Any,
        }
    }

    /// Returns the parentheses around `term` if it has any, and otherwise `term`.
    fn with_parentheses(&self, term: ExprId) -> ExprId {
        let is_group = |&it: &ExprId| matches!(self.ast.exprs[it].0, Expr::Group(_, None));
        self.ast.ancestors(term).next().filter(is_group).unwrap_or(term)
    }

    /// Returns `term`, with its parentheses if it is a tuple, since `a, b` cannot stand alone.
    fn with_tuple_parentheses(&self, term: ExprId) -> ExprId {
        if let Expr::Pair(..) = self.ast.exprs[term].0 { self.with_parentheses(term) } else { term }
    }

    fn wrap(&self, term: ExprId, sketch: Sketch<'_>) -> [Edit; 2] {
        let term = if sketch.allowed() == Precedence::Atom {
            self.with_parentheses(term)
        } else {
            self.with_tuple_parentheses(term)
        };
        sketch.edits(self.span(term), self.precedence(term), self.allowed(term))
    }

    /// Returns those of `term` and its ancestors that are in result position, innermost first. A
    /// branch of an `if` is in result position, but its condition and a function's argument are
    /// not.
    fn results(&self, term: ExprId) -> impl Iterator<Item = ExprId> {
        let terms = Vec::from_iter([term].into_iter().chain(self.ast.ancestors(term)));
        let mut outers = terms.clone().into_iter().skip(1);
        terms.into_iter().filter(move |&inner| match outers.next().map(|it| self.ast.exprs[it].0) {
            _ if matches!(self.ast.exprs[inner].0, Expr::Lam(..)) => false,
            Some(Expr::If(operand, _) | Expr::Case(operand, ..) | Expr::Match(operand, ..)) => {
                operand != inner
            }
            Some(Expr::App(..) | Expr::Infix(..) | Expr::Project(..) | Expr::Field(..)) => false,
            Some(Expr::Group(..)) => false,
            _ => true,
        })
    }

    /// Returns the ways to open the labelled term `source` with `sketch`, as when `f x` becomes
    /// `bind v = x in f v`. The sketch goes around a result where `source` is still in scope.
    fn openings(&self, source: ExprId, sketch: &str) -> Option<Vec<Vec<Edit>>> {
        let (value, source) = (self.with_tuple_parentheses(source), self.with_parentheses(source));
        let (at, written) = (self.span(source), self.text(self.span(value)));
        let sketch = Sketch::around(SOURCE, sketch)?.filled(written, self.precedence(value));
        let words = FxHashSet::from_iter(self.words(at));
        let binder = self.ast.ancestors(source).find(|&outer| self.may_bind(outer, at, &words));
        let is_in_scope = |&it: &ExprId| binder.is_none_or(|binder| it.as_u32() < binder.as_u32());
        let (fresh, mut ways) = (self.fresh_name()?, Vec::new());
        let adds_label = Sketch::new(&sketch)?.allowed() == Precedence::Atom;
        // Skip a result directly inside a label, and one that the sketch would label twice.
        let is_suitable = |&it: &ExprId| {
            let is_labelled = matches!(self.idiom(it), Some(Idiom::Wrap | Idiom::Bind));
            self.ast.parent(it).and_then(|outer| self.idiom(outer)) != Some(Idiom::Wrap)
                && !(adds_label && is_labelled)
        };
        let results = self.results(source).take_while(is_in_scope).take(2 * MAX_POSITIONS);
        for result in results.filter(is_suitable).take(MAX_POSITIONS) {
            // A variable that is used again keeps its name, so that one opening serves every use.
            let is_used_again =
                self.words(self.span(result)).filter(|&it| it == self.text(at)).count() > 1;
            for name in is_used_again.then_some(self.text(at)).into_iter().chain([&*fresh]) {
                let sketch = sketch.replace(CONTENT, name);
                let inner =
                    if result == source { Precedence::Atom } else { self.precedence(result) };
                let [before, after] =
                    Sketch::new(&sketch)?.edits(self.span(result), inner, self.allowed(result));
                ways.push(vec![before, Edit::new(at, name), after]);
            }
        }
        Some(ways)
    }

    /// Whether `outer` may bind one of `words`, which are the tokens of its subterm `at`.
    fn may_bind(&self, outer: ExprId, at: Span, words: &FxHashSet<&str>) -> bool {
        let mentions = |name: Name| words.contains(self.text(name.span));
        match self.ast.exprs[outer].0 {
            Expr::Let(_, param, _, body) if encloses(self.span(body), at) => match param.bound {
                Bound::Name(name) => mentions(name),
                Bound::Pattern(_) => true,
            },
            Expr::Case(value, ..) | Expr::Match(value, ..) => !encloses(self.span(value), at),
            Expr::Phrase(_, id) => {
                let is_mentioned = |filler: &Filler<ExprId>| match filler {
                    Filler::Variable(param) => {
                        !matches!(param.bound, Bound::Name(name) if !mentions(name))
                    }
                    _ => false,
                };
                self.ast.fillers[id].iter().any(is_mentioned)
            }
            Expr::Lam(..) | Expr::Generic(..) => true,
            _ => false,
        }
    }

    fn words(&self, span: Span) -> impl Iterator<Item = &'t str> + use<'t> {
        let mut lexer = Lexer::new(self.text(span));
        std::iter::from_fn(move || lexer.next().map(|_| lexer.slice()))
    }

    /// Returns a name that does not occur in the declaration, so that binding it captures nothing.
    fn fresh_name(&self) -> Option<String> {
        let numbered = (1..100).map(|number| format!("v{number}"));
        let mut names = ["v", "w"].map(str::to_owned).into_iter().chain(numbered);
        names.find(|name| self.words(self.extent).all(|word| word != name))
    }

    /// Returns the ways to replace the level `from` by `to` in forms that add a label, such as
    /// `eta[L]`. One way changes the nearest such form around `at`, and another all within `at`.
    fn relabellings(&self, at: Span, from: &str, to: &str) -> Vec<Vec<Edit>> {
        let label = |&(expr, span): &(Expr, Span)| {
            let (op, level) = match expr {
                Expr::Unary(op, level, _) => (op, level),
                Expr::Phrase(op, id) => (op, first_level(&self.ast.fillers[id])?),
                _ => return None,
            };
            let adds_label = matches!(self.idioms.idiom(op), Some(Idiom::Wrap | Idiom::Raise));
            (adds_label && self.text(level.span) == from)
                .then(|| (span, with_markers(span, [Edit::new(level.span, to)])))
        };
        let labels = Vec::from_iter(self.ast.exprs.values().filter_map(label));
        let around = labels.iter().find(|it| encloses(it.0, at)).map(|it| it.1.clone());
        let within = labels.iter().filter(|it| encloses(at, it.0)).flat_map(|it| it.1.clone());
        around.into_iter().chain([within.collect()]).collect()
    }

    /// Returns the parts of the declared result type that are outputs. In `a -> b * c`, these are
    /// `b * c`, `b` and `c`.
    fn outputs(&self) -> Vec<TypeExprId> {
        let (mut parts, mut later) = (Vec::new(), Vec::from_iter(self.result));
        while let Some(id) = later.pop().filter(|_| parts.len() < 2 * MAX_POSITIONS) {
            match self.ast.types[id].0 {
                TypeExpr::Binary(Connective::Fun, _, inner) | TypeExpr::Group(inner) => {
                    later.push(inner);
                    continue;
                }
                TypeExpr::Binary(_, left, right) => later.extend([right, left]),
                TypeExpr::Labelled(_, _, inner) => later.push(inner),
                _ => {}
            }
            parts.push(id);
        }
        parts
    }

    /// Adds markers to `edits`, so that their summary shows the whole declared type.
    fn mark_declared(&self, edits: impl IntoIterator<Item = Edit>) -> Option<Vec<Edit>> {
        let whole = self.ast.types[self.result?].1;
        let before = self.text[..whole.start as usize].trim_end().strip_suffix(':');
        let start = before.map_or(whole.start, |it| it.len() as u32);
        Some(with_markers(Span { start, ..whole }, edits))
    }

    fn level_on(&self, ty: TypeExprId) -> Option<Name> {
        match self.ast.types[ty].0 {
            TypeExpr::Labelled(_, level, _) => Some(level),
            TypeExpr::Phrase(_, id) => first_level(&self.ast.type_fillers[id]),
            _ => None,
        }
    }

    fn wrap_type(&self, ty: TypeExprId, sketch: Sketch<'_>) -> [Edit; 2] {
        let (ty, span) = self.ast.types[ty];
        let is_atom = matches!(ty, TypeExpr::Name(_) | TypeExpr::Unit | TypeExpr::Bool);
        let inner = if is_atom { Precedence::Atom } else { Precedence::Any };
        sketch.edits(span, inner, Precedence::Any)
    }
}

/// Puts `edits` between two empty edits at the ends of `span`, so that the summary shows all of it.
fn with_markers(span: Span, edits: impl IntoIterator<Item = Edit>) -> Vec<Edit> {
    [Edit::before(span, "")].into_iter().chain(edits).chain([Edit::after(span, "")]).collect()
}

fn first_level<E>(fillers: &[Filler<E>]) -> Option<Name> {
    if let [Filler::Level(level), ..] = fillers { Some(*level) } else { None }
}
