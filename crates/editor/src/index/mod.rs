//! The names in a text, and where each is declared.
//!
//! It is read from the syntax tree alone, so it also covers definitions that do not type-check.

mod resolve;

use sealc_grammar::{Lexer, Token, TokenClass, highlight};
use sealc_ir::{Dialect, Names, Span};
use sealc_syntax::{Files, Parser, View};

use resolve::Resolver;

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NameKind {
    /// A level.
    Level,
    /// A `type`.
    Alias,
    /// A type variable.
    TypeVariable,
    /// A constructor of a variant type.
    Constructor,
    /// A field of a record type.
    Field,
    /// An `assume`.
    Assumption,
    /// A `def`.
    Definition,
    /// A parameter, or a variable that a term binds.
    Variable,
}

/// One appearance of a name that is declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Occurrence {
    /// Where it stands.
    pub span: Span,
    /// What it stands for.
    pub kind: NameKind,
    /// The name in its declaration. That of a level is its first mention.
    pub declaration: Span,
}

impl Occurrence {
    /// Whether this is where the name is declared.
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
    /// What it starts with.
    pub keyword: Keyword,
    /// From its first token to its last.
    pub span: Span,
    /// The type or term that it declares.
    pub name: Option<Span>,
}

/// The declarations and names of a text, each in order.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Index {
    /// The top-level declarations.
    pub declarations: Vec<Declaration>,
    /// Every name that has a declaration.
    pub occurrences: Vec<Occurrence>,
}

impl Index {
    /// Indexes any text, however broken.
    pub fn new(text: &str, dialect: &'static Dialect) -> Index {
        Index::of_parts(text, [((0..text.len()).into(), View::default())], dialect)
    }

    /// Indexes a source with its imports. The declarations of those come before the source's own.
    pub fn of_files(files: Files<'_>, dialect: &'static Dialect) -> Index {
        Index::of_parts(files.text(), files.views(), dialect)
    }

    fn of_parts(
        text: &str,
        parts: impl IntoIterator<Item = (Span, View)>,
        dialect: &'static Dialect,
    ) -> Index {
        let mut tokens = highlight(text, dialect);
        tokens.retain(|&(_, class)| class != TokenClass::Comment);
        let mut parser = Parser::new(text, Names::default(), dialect, &[]);
        let (mut resolver, mut declarations) = (Resolver::new(dialect), Vec::new());
        for (part, view) in parts {
            resolver.set_view(&view);
            parser.jump(text, part, &view);
            while let Some(parsed) = parser.next_item() {
                let (token, start) = parsed.keyword;
                let Some(keyword) = Keyword::of(token) else { continue };
                let own = declaration_at(start.to(part), text, &tokens);
                let name = match &parsed.item {
                    Ok(item) => resolver.item(item, &parser.ast, &mut parser.names),
                    Err(broken) => {
                        resolver.guess(text, own, broken.name, &parser.names);
                        broken.name
                    }
                };
                name.inspect(|&name| resolver.declare_global(keyword, name));
                declarations.push(Declaration {
                    keyword,
                    span: own.last().map_or(start, |&(last, _)| start.to(last)),
                    name: name.map(|name| name.span),
                });
            }
        }
        Index { declarations, occurrences: resolver.finish() }
    }

    /// The name that the byte at `offset` is part of.
    pub fn at(&self, offset: u32) -> Option<&Occurrence> {
        let first = self.occurrences.partition_point(|it| it.span.end <= offset);
        self.occurrences.get(first).filter(|it| it.span.start <= offset)
    }
}

/// The tokens in `rest`, from the keyword that it starts with up to the next keyword of a
/// declaration.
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
