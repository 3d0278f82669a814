//! The names in a text, and where each is declared.
//!
//! The index is built from the syntax tree alone, so it covers definitions that do not type-check.

mod resolve;

use sealc_grammar::{Lexer, Token, TokenClass, highlight};
use sealc_ir::{Dialect, Names, Span};
use sealc_syntax::{Files, Parser, View};

pub use resolve::Candidates;
use resolve::{Cursor, Resolver};

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NameKind {
    /// A security level.
    Level,
    /// A type that `type` declares.
    Alias,
    /// A variable of a quantifier or a type abstraction, or a type parameter.
    TypeVariable,
    /// A constructor of a variant type.
    Constructor,
    /// A field of a record type.
    Field,
    /// A term that `assume` declares.
    Assumption,
    /// A term that `def` declares.
    Definition,
    /// A parameter, or a variable that a term binds.
    Variable,
}

/// One occurrence of a declared name: either its declaration or a use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Occurrence {
    /// The span of this occurrence.
    pub span: Span,
    /// What the name stands for.
    pub kind: NameKind,
    /// The span of the name in its declaration. A level is declared by its first mention.
    pub declaration: Span,
}

impl Occurrence {
    /// Checks whether this occurrence declares the name, rather than uses it.
    pub fn is_declaration(&self) -> bool {
        self.span == self.declaration
    }
}

/// The word that a declaration starts with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Keyword {
    /// `calculus`
    Calculus,
    /// `import`
    Import,
    /// `levels`
    Levels,
    /// `observer`
    Observer,
    /// `type`
    Type,
    /// `assume`
    Assume,
    /// `def`
    Def,
}

impl Keyword {
    fn of(token: Token) -> Option<Keyword> {
        Some(match token {
            Token::Calculus => Keyword::Calculus,
            Token::Import => Keyword::Import,
            Token::Levels => Keyword::Levels,
            Token::Observer => Keyword::Observer,
            Token::Type => Keyword::Type,
            Token::Assume => Keyword::Assume,
            Token::Def => Keyword::Def,
            _ => return None,
        })
    }
}

/// A top-level declaration, which need not parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Declaration {
    /// The keyword that starts the declaration.
    pub keyword: Keyword,
    /// The span from the declaration's first token to its last.
    pub span: Span,
    /// The span of the declared name, for a `type`, an `assume` or a `def`.
    pub name: Option<Span>,
}

/// The declarations and names of a text.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Index {
    /// The top-level declarations, in order.
    pub declarations: Vec<Declaration>,
    /// Every occurrence of a declared name, sorted by position.
    pub occurrences: Vec<Occurrence>,
}

impl Index {
    /// Indexes any text, however broken.
    pub fn new(text: &str, dialect: &'static Dialect) -> Index {
        let whole = [((0..text.len()).into(), View::default())];
        Index::of_spans(text, whole, Resolver::new(dialect, None)).0
    }

    /// Indexes a source with its imports. Imported declarations come before the source's own.
    pub fn of_files(files: Files<'_>, dialect: &'static Dialect) -> Index {
        Index::of_spans(files.text(), files.views(), Resolver::new(dialect, None)).0
    }

    /// Returns the names that may be written at `place` in the main file. The place is the word at
    /// the cursor, or else all the white space around the cursor.
    pub fn candidates(files: Files<'_>, dialect: &'static Dialect, place: Span) -> Candidates {
        let resolver = Resolver::new(dialect, Some(Cursor::At(place)));
        Index::of_spans(files.text(), files.views(), resolver).1
    }

    fn of_spans(
        text: &str,
        parts: impl IntoIterator<Item = (Span, View)>,
        mut resolver: Resolver,
    ) -> (Index, Candidates) {
        let mut tokens = highlight(text, resolver.dialect);
        tokens.retain(|&(_, class)| class != TokenClass::Comment);
        let mut parser = Parser::new(text, Names::default(), resolver.dialect, &[]);
        let mut declarations = Vec::new();
        for (part, view) in parts {
            resolver.set_view(&view);
            parser.jump(text, part, &view);
            while let Some(parsed) = parser.next_item() {
                let (token, start) = parsed.keyword;
                let Some(keyword) = Keyword::of(token) else { continue };
                let own_tokens = declaration_at(start.to(part), text, &tokens);
                let span = own_tokens.last().map_or(start, |&(last, _)| start.to(last));
                if view.is_main() {
                    resolver.pass(start.start);
                }
                let name = match &parsed.item {
                    Ok(item) => resolver.item(item, &parser.ast, &mut parser.names),
                    Err(broken) => {
                        resolver.broken_item(broken, (text, own_tokens), &parser);
                        broken.name
                    }
                };
                resolver.visit(span, None);
                name.inspect(|&name| resolver.declare_global(keyword, name));
                declarations.push(Declaration { keyword, span, name: name.map(|name| name.span) });
            }
        }
        resolver.pass(u32::MAX);
        let (occurrences, candidates) = resolver.finish(&parser.names);
        (Index { declarations, occurrences }, candidates)
    }

    /// Returns the occurrence that contains the byte at `offset`.
    pub fn at(&self, offset: u32) -> Option<&Occurrence> {
        let first = self.occurrences.partition_point(|it| it.span.end <= offset);
        self.occurrences.get(first).filter(|it| it.span.start <= offset)
    }
}

/// Returns the tokens of the declaration that starts `rest`: all up to the next keyword that starts
/// a declaration.
fn declaration_at<'a>(
    rest: Span,
    text: &str,
    tokens: &'a [(Span, TokenClass)],
) -> &'a [(Span, TokenClass)] {
    let [start, end] =
        [rest.start, rest.end].map(|at| tokens.partition_point(|(span, _)| span.start < at));
    let tokens = &tokens[start..end];
    let belongs = |&&(span, class): &&(Span, TokenClass)| {
        span.start == rest.start
            || class != TokenClass::Keyword
            || !Lexer::new(&text[span.start as usize..]).read().starts_declaration()
    };
    &tokens[..tokens.iter().take_while(belongs).count()]
}
