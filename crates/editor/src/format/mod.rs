//! The formatter, which changes white space and nothing else.
//!
//! It gives the syntax tree to the same layout as the printer uses. Whenever the layout asks for a
//! token, the formatter copies the next one from the source, so spellings and comments are kept.

mod copier;

use sealc_grammar::{Lexer, Token, highlight};
use sealc_ir::{Code, Diagnostic, Dialect, Limit, Names, Notation, Op, Symbol, Word};
use sealc_layout::{self as layout, Break, Lines, Page, TermKind};
use sealc_syntax::ast::{Ast, Definition, Expr, ExprId, Filler, Item, Name, TypeExpr, TypeExprId};
use sealc_syntax::{Parser, hidden_text};

use copier::TokenCopier;

/// Lays out `text` as the printer would, or returns its syntax errors. It need not be well typed.
///
/// Lines must end in `\n`. If `text` uses a form of one of the calculi in `others`, the error names
/// that calculus.
pub fn format(
    text: &str,
    dialect: &'static Dialect,
    others: &[&'static Dialect],
) -> Result<String, Vec<Diagnostic>> {
    format_within(None, text, dialect, others)
}

/// Lays out `text` like [`format()`], in lines of `columns` characters if that is given.
pub fn format_within(
    columns: Option<usize>,
    text: &str,
    dialect: &'static Dialect,
    others: &[&'static Dialect],
) -> Result<String, Vec<Diagnostic>> {
    if u32::try_from(text.len()).is_err() {
        return Err(vec![Limit::FileSize(u32::MAX.into()).into()]);
    }
    let pieces = highlight(text, dialect);
    let mut parser = Parser::new(text, Names::default(), dialect, others);
    let (mut copier, mut errors) = (TokenCopier::new(text, &pieces), Vec::new());
    copier.lines.width = columns;
    while let Some(parsed) = parser.next_item() {
        match parsed.item {
            Ok(item) if errors.is_empty() => {
                copier.start_declaration();
                Formatter { dialect, ast: &parser.ast, copier: &mut copier }.declaration(item);
                copier.end_declaration();
            }
            Ok(_) => {}
            Err(broken) => errors.push(*broken.error),
        }
    }
    let hidden = hidden_text(text, (0..text.len()).into(), |it| parser.names.find(it).is_some());
    errors.extend(hidden.into_iter().filter(Diagnostic::is_error));
    if !errors.is_empty() {
        return Err(errors);
    }
    let formatted = copier.finish();
    let before = pieces.iter().map(|(span, _)| &text[span.range()]);
    let after = highlight(&formatted, dialect);
    if !before.eq(after.iter().map(|(span, _)| &formatted[span.range()])) {
        let fault = "sealc has a fault: formatting would change a token or a comment";
        return Err(vec![Diagnostic::error(Code::Internal, fault)]);
    }
    Ok(formatted)
}

/// Shows the syntax tree of one declaration to the layout, and copies the tokens that it asks for.
struct Formatter<'a, 't> {
    dialect: &'a Dialect,
    ast: &'a Ast,
    copier: &'a mut TokenCopier<'t>,
}

impl Formatter<'_, '_> {
    fn declaration(&mut self, item: Item) {
        match item {
            Item::Calculus(name) => layout::calculus(self, name),
            Item::Import(span) => layout::import(self, Name { symbol: Symbol::WILDCARD, span }),
            Item::Levels(chains) => layout::levels(self, chains),
            Item::Observer(levels) => layout::observer(self, levels),
            Item::Alias { name, params, body } => layout::alias(self, name, params, body),
            Item::Assume { name, ty } => layout::assumption(self, name, ty),
            Item::Def(Definition { name, brackets, params, result, body }) => {
                let params = params.into_iter().map(|param| (param, None));
                layout::definition(self, (name, brackets), params, result, body);
            }
        }
    }
}

impl Page for Formatter<'_, '_> {
    type Name = Name;

    fn lines(&mut self) -> &mut Lines {
        &mut self.copier.lines
    }

    fn notation(&self, op: Op) -> Notation {
        self.dialect.form(op).notation
    }

    fn is_like_name(&self, _: Word) -> bool {
        Lexer::new(self.copier.next_token()).read() == Token::Name
    }

    fn write_word(&mut self, _: Word) {
        self.copier.copy_next();
    }

    fn write_name(&mut self, name: Name) {
        self.copier.copy_next();
        // A level may have several tokens, as `(A + B)` does. Each `+` or `⊔` gets spaces around
        // it.
        while self.copier.is_before(name.span.end) {
            let is_spaced = [self.copier.last_token(), self.copier.next_token()]
                .iter()
                .any(|it| matches!(*it, "+" | "⊔"));
            if !self.copier.comments(Break::Fill, 2) && is_spaced {
                self.copier.lines.text(" ");
            }
            self.copier.copy_next();
        }
    }

    fn write_comments(&mut self, style: Break, indent: u8) -> bool {
        self.copier.comments(style, indent)
    }
}

impl layout::Types for Formatter<'_, '_> {
    type Type = TypeExprId;

    fn type_expr(&mut self, ty: TypeExprId) -> TypeExpr {
        self.ast.types[ty].0
    }

    fn type_fillers(&mut self, phrase: TypeExprId) -> Vec<Filler<TypeExprId>> {
        self.ast.type_fillers[phrase].clone()
    }
}

impl layout::Terms for Formatter<'_, '_> {
    type Term = ExprId;
    type Annotation = TypeExprId;

    fn expr(&self, term: ExprId) -> Expr {
        self.ast.exprs[term].0
    }

    fn fillers(&self, phrase: ExprId) -> Vec<Filler<ExprId>> {
        self.ast.fillers[phrase].clone()
    }

    fn fields(&self, record: ExprId) -> Vec<(Name, Option<ExprId>)> {
        self.ast.fields[record].clone()
    }

    fn arms(&self, case: ExprId) -> Vec<[ExprId; 2]> {
        self.ast.arms[case].clone()
    }

    fn arguments(&self, specialized: ExprId) -> Vec<TypeExprId> {
        self.ast.arguments[specialized].clone()
    }

    fn write_number(&mut self, _: ExprId) {
        self.copier.copy_next();
    }

    fn kind(&self, term: ExprId) -> TermKind {
        match self.expr(term) {
            Expr::Name(_) => TermKind::Name,
            Expr::Pair(..) => TermKind::Pair,
            Expr::Lam(..) => TermKind::Lambda,
            Expr::Group(inner, None) if matches!(self.expr(inner), Expr::Lam(..)) => {
                TermKind::Lambda
            }
            _ => TermKind::Other,
        }
    }

    fn annotation(&mut self, ty: TypeExprId) {
        layout::ty(self, ty);
    }
}
