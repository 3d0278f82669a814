//! The names that may be written at a cursor, for completion.
//!
//! The resolver walks the text as it does for the index. When it leaves the innermost node that
//! touches the cursor, it notes what is in scope.

use sealc_ir::{Names, Span, Symbol};
use sealc_syntax::Namespace;

use super::{Occurrence, Resolver};

const NAMESPACES: [Namespace; 4] =
    [Namespace::Term, Namespace::Type, Namespace::Level, Namespace::Field];

/// The names that are in scope at a cursor.
#[derive(Clone, Debug, Default)]
pub struct Candidates {
    /// The kind of name that the grammar wants there, if the text around it parses.
    pub namespace: Option<Namespace>,
    /// Each name with its declaration.
    pub names: Vec<(String, Occurrence)>,
}

/// How far the search for the candidates has come.
pub(crate) enum Cursor {
    /// The walk has not yet reached this place.
    At(Span),
    Found(Option<Namespace>, Vec<(Symbol, Occurrence)>),
}

impl Cursor {
    pub fn into_candidates(self, names: &Names) -> Candidates {
        let Cursor::Found(namespace, found) = self else { return Candidates::default() };
        let names = found.into_iter().map(|(name, it)| (names[name].to_owned(), it)).collect();
        Candidates { namespace, names }
    }
}

impl Resolver {
    /// Notes what is in scope, if the cursor touches the syntax at `span`. The first match wins, so
    /// children are visited first. A name there belongs to `namespace`, or to any.
    pub fn visit(&mut self, span: Span, namespace: Option<Namespace>) {
        if matches!(self.cursor, Some(Cursor::At(it)) if span.start <= it.end && it.start <= span.end)
        {
            self.note_scope(namespace);
        }
    }

    /// Notes what is in scope, if the cursor lies before `offset`, between two declarations.
    pub fn pass(&mut self, offset: u32) {
        if matches!(self.cursor, Some(Cursor::At(it)) if it.start < offset) {
            self.note_scope(None);
        }
    }

    /// Moves the cursor to the start of `unread` if it lies in that text, which follows a syntax
    /// error. The variables that are in scope at the error are then offered.
    pub fn skip(&mut self, unread: Span) {
        if let Some(Cursor::At(place)) = &mut self.cursor
            && (unread.start..=unread.end).contains(&place.start)
        {
            *place = Span { end: unread.start, ..unread };
        }
    }

    fn note_scope(&mut self, namespace: Option<Namespace>) {
        let wanted = NAMESPACES.into_iter().filter(|&it| namespace.is_none_or(|only| only == it));
        let found = wanted.flat_map(|namespace| {
            let scope = &self.scopes[namespace as usize];
            scope.names().filter_map(|name| Some((name, scope.get(name)?)))
        });
        self.cursor = Some(Cursor::Found(namespace, found.collect()));
    }
}
