//! The traits through which the layout reads a tree and writes its tokens.

use sealc_grammar::{Expr, Filler, Token, TypeExpr};
use sealc_ir::{Notation, Op, Word};

use crate::{Break, Lines};

/// A destination for tokens. The printer spells each token itself, and the formatter copies the
/// next one from the source.
pub trait Page {
    /// The name of a variable, a type or a level.
    type Name;

    /// Returns the buffer that the tokens go into.
    fn lines(&mut self) -> &mut Lines;

    /// Returns the notation of the calculus's own form `op`.
    fn notation(&self, op: Op) -> Notation;

    /// Checks whether `word`, the next token, is alphanumeric like `forall`, and so needs a space
    /// before a name.
    fn is_like_name(&self, word: Word) -> bool;

    /// Writes a keyword or a symbol.
    fn write_word(&mut self, word: Word);

    /// Writes a name. If it is the binder of a type variable, this also starts the variable's
    /// scope.
    fn write_name(&mut self, name: Self::Name);

    /// Writes a level that no brackets enclose, as in `e^l`. A join needs parentheses there.
    fn write_bare_level(&mut self, level: Self::Name) {
        self.write_name(level);
    }

    /// Ends the scope of the innermost type variable.
    fn leave_type_variable(&mut self) {}

    /// Writes any comments that come next, followed by a new line that is indented as the given
    /// break would be. Returns whether there were any.
    fn write_comments(&mut self, _style: Break, _indent: u8) -> bool {
        false
    }
}

/// A [`Page`] that can read a tree of types.
pub trait Types: Page {
    /// A node of the tree.
    type Type;

    /// Returns the outermost form of `ty`. It is called once for each node, after all the text
    /// before that node has been written.
    fn type_expr(&mut self, ty: Self::Type) -> TypeExpr<Self::Type, Self::Name>;

    /// Returns the levels and operands of a type that is a phrase.
    fn type_fillers(
        &mut self,
        phrase: Self::Type,
    ) -> Vec<Filler<Self::Type, Self::Type, Self::Name>>;
}

/// A [`Page`] that can read a tree of terms.
pub trait Terms: Page {
    /// A node of the tree.
    type Term: Copy;
    /// A type within a term.
    type Annotation;

    /// Returns the outermost form of `term`. It may be called more than once for a node.
    fn expr(&self, term: Self::Term) -> Expr<Self::Term, Self::Annotation, Self::Name>;

    /// Returns the levels, variables and operands of a term that is a phrase.
    fn fillers(&self, phrase: Self::Term) -> Vec<Filler<Self::Term, Self::Annotation, Self::Name>>;

    /// Returns the fields of a record. A field that is written as a bare name has no value.
    fn fields(&self, record: Self::Term) -> Vec<(Self::Name, Option<Self::Term>)>;

    /// Returns the pattern and the body of each arm of a `case`.
    fn arms(&self, case: Self::Term) -> Vec<[Self::Term; 2]>;

    /// Returns the arguments in a use of a generic definition, such as `l` and `t` in `f[l, t]`.
    fn arguments(&self, _specialized: Self::Term) -> Vec<Self::Annotation> {
        Vec::new()
    }

    /// Writes the digits of a number literal.
    fn write_number(&mut self, number: Self::Term);

    /// Classifies `term` for the layout of its parent. This is cheaper than [`Terms::expr`].
    fn kind(&self, term: Self::Term) -> TermKind;

    /// Lays out a type, usually by [`ty`](crate::ty).
    fn annotation(&mut self, ty: Self::Annotation);

    /// Called where `term` starts. Returns whether [`Terms::end`] should be called where it ends.
    fn begin(&mut self, _term: Self::Term) -> bool {
        false
    }

    /// Called at the end of the innermost term for which [`Terms::begin`] returned `true`.
    fn end(&mut self) {}
}

/// The kinds of term that affect the layout of their parent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TermKind {
    /// A name. An application of a name is laid out like a prefix form.
    Name,
    /// The inside of a tuple, whose parentheses then form a group.
    Pair,
    /// A lambda, with or without parentheses. As a last argument it starts on its function's line.
    Lambda,
    /// Any other form.
    Other,
}

/// The indentation of a line that is broken only because of a comment.
const CONTINUATION: u8 = 2;

/// The basic steps of every layout. Each step that writes a token first writes any comments before
/// it.
pub(crate) trait PageExt: Page {
    fn token(&mut self, token: Token) {
        self.word(token.word());
    }

    fn word(&mut self, word: Word) {
        self.write_comments(Break::Fill, CONTINUATION);
        self.write_word(word);
    }

    fn name(&mut self, name: Self::Name) {
        self.write_comments(Break::Fill, CONTINUATION);
        self.write_name(name);
    }

    /// Writes a space that does not break.
    fn blank(&mut self) {
        if !self.write_comments(Break::Fill, CONTINUATION) {
            self.lines().text(" ");
        }
    }

    /// Writes a space that may break.
    fn space(&mut self, style: Break, indent: u8) {
        if !self.write_comments(style, indent) {
            self.lines().space(style, indent);
        }
    }

    /// Writes `token` after a space that does not break.
    fn spaced(&mut self, token: Token) {
        self.blank();
        self.token(token);
    }

    /// Writes a space and a word such as `in`. If a comment moves the word to a new line, it stands
    /// under the word that opened the form, such as `let`.
    fn closing_word(&mut self, word: Word) {
        if !self.write_comments(Break::Line, 0) {
            self.lines().text(" ");
        }
        self.word(word);
    }

    /// Writes `items` between `open` and `close`, with commas, and as many on each line as fit.
    fn commas<T>(
        &mut self,
        [open, close]: [Token; 2],
        items: impl IntoIterator<Item = T>,
        write: impl Fn(&mut Self, T),
    ) {
        self.open();
        self.token(open);
        for (index, item) in items.into_iter().enumerate() {
            if index > 0 {
                self.token(Token::Comma);
                self.space(Break::Fill, 1);
            }
            write(self, item);
        }
        self.token(close);
        self.close();
    }

    /// Starts a group. Any comments are written first, so that they do not force the group to
    /// break.
    fn open(&mut self) {
        self.write_comments(Break::Fill, CONTINUATION);
        self.lines().open();
    }

    fn close(&mut self) {
        self.lines().close();
    }

    /// Returns the keyword of the calculus's own form `op`.
    fn own_word(&self, op: Op) -> Word {
        self.notation(op).word().unwrap_or(Word::new(""))
    }

    /// Writes `word`, `word[l]` or `word[l, m]`, where `word` is the keyword of `op`.
    fn label(&mut self, op: Op, levels: impl IntoIterator<Item = Self::Name>) {
        self.word(self.own_word(op));
        let mut has_levels = false;
        for level in levels {
            if std::mem::replace(&mut has_levels, true) {
                self.token(Token::Comma);
                self.blank();
            } else {
                self.token(Token::OpenBracket);
            }
            self.name(level);
        }
        if has_levels {
            self.token(Token::CloseBracket);
        }
    }

    /// Writes the keyword and the levels of a phrase, and returns its other fillers.
    fn phrase_head<E, T>(
        &mut self,
        op: Op,
        fillers: Vec<Filler<E, T, Self::Name>>,
    ) -> impl Iterator<Item = Filler<E, T, Self::Name>> + use<E, T, Self> {
        let mut fillers = fillers.into_iter().peekable();
        let level =
            |filler| if let Filler::Level(level) = filler { Ok(level) } else { Err(filler) };
        self.label(op, std::iter::from_fn(|| fillers.next_if_map(level)));
        fillers
    }

    /// Writes `]_l`.
    fn closing_label(&mut self, level: Self::Name) {
        self.token(Token::CloseLabel);
        self.bare_level(level);
    }

    /// Writes a postfix word and its level: `^l`, or ` at l`.
    fn postfix(&mut self, word: Word, level: Self::Name) {
        if self.is_like_name(word) {
            self.blank();
            self.word(word);
            self.blank();
        } else {
            self.word(word);
        }
        self.bare_level(level);
    }

    /// Writes a level that no brackets enclose: `l` or `(l + m)`.
    fn bare_level(&mut self, level: Self::Name) {
        self.write_comments(Break::Fill, CONTINUATION);
        self.write_bare_level(level);
    }

    /// Writes `forall a` or `/\a`: a binder's keyword and its first type variable.
    fn type_binder(&mut self, op: Op, style: Break, variable: Self::Name) {
        let word = self.own_word(op);
        let is_spaced = self.is_like_name(word);
        self.word(word);
        if is_spaced {
            self.space(style, 2);
        }
        self.name(variable);
    }
}

impl<P: Page> PageExt for P {}
