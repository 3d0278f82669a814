//! What a layout is written on, and the trees that it is made from.

use sealc_grammar::{Expr, Filler, Token, TypeExpr};
use sealc_ir::{Notation, Op, Word};

use crate::{Break, Lines};

/// Where tokens are written. The printer spells each, and the formatter copies it from the source.
pub trait Page {
    /// What stands for the name of a variable, a type or a level.
    type Name;

    /// What has been written so far.
    fn lines(&mut self) -> &mut Lines;

    /// How one of the calculus's own forms is written.
    fn notation(&self, op: Op) -> Notation;

    /// Whether `word`, which comes next, is spelled like a name, and so needs a space beside one.
    fn is_like_name(&self, word: Word) -> bool;

    /// Writes a keyword or a symbol.
    fn write_word(&mut self, word: Word);

    /// Writes a name. That of a type variable's binder also starts its scope.
    fn write_name(&mut self, name: Self::Name);

    /// Writes a level that no brackets enclose, as in `e^l`. A join needs parentheses there.
    fn write_label(&mut self, level: Self::Name) {
        self.write_name(level);
    }

    /// Ends the scope of the innermost type variable.
    fn leave_type_variable(&mut self) {}

    /// If comments come next, writes them, starts a line as this break would, and says so.
    fn write_comments(&mut self, _style: Break, _indent: u8) -> bool {
        false
    }
}

/// A tree of types.
pub trait Types: Page {
    /// A node of the tree.
    type Type;

    /// How `ty` is written. The layout asks once, when all before it has been written.
    fn type_expr(&mut self, ty: Self::Type) -> TypeExpr<Self::Type, Self::Name>;

    /// What fills a type that is a phrase.
    fn type_fillers(
        &mut self,
        phrase: Self::Type,
    ) -> Vec<Filler<Self::Type, Self::Type, Self::Name>>;
}

/// A tree of terms.
pub trait Terms: Page {
    /// A node of the tree.
    type Term: Copy;
    /// A type within a term.
    type Annotation;

    /// How `term` is written.
    fn expr(&self, term: Self::Term) -> Expr<Self::Term, Self::Annotation, Self::Name>;

    /// What fills a term that is a phrase.
    fn fillers(&self, phrase: Self::Term) -> Vec<Filler<Self::Term, Self::Annotation, Self::Name>>;

    /// The fields of a record.
    fn fields(&self, record: Self::Term) -> Vec<(Self::Name, Option<Self::Term>)>;

    /// The pattern and the body of each arm of a `case`.
    fn arms(&self, case: Self::Term) -> Vec<[Self::Term; 2]>;

    /// The arguments of a generic definition.
    fn arguments(&self, _specialized: Self::Term) -> Vec<Self::Annotation> {
        Vec::new()
    }

    /// Writes a number.
    fn write_number(&mut self, number: Self::Term);

    /// As much of a term as the layout of the term around it depends on.
    fn glance(&self, term: Self::Term) -> Glance;

    /// Lays out a type, usually by [`ty`](crate::ty).
    fn annotation(&mut self, ty: Self::Annotation);

    /// Hears that `term` starts here, and says whether to call [`Terms::end`] where it ends.
    fn begin(&mut self, _term: Self::Term) -> bool {
        false
    }

    /// Hears that the innermost term which asked for it ends here.
    fn end(&mut self) {}
}

/// The forms that change the layout of the term around them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Glance {
    /// A name.
    Name,
    /// The inside of a tuple.
    Pair,
    /// A lambda, with or without parentheses.
    Lambda,
    /// Any other form.
    Other,
}

/// How far a line is indented where only a comment breaks it.
const CONTINUATION: u8 = 2;

/// The steps that every layout is written in. Each first lets any comments through.
pub(crate) trait Writing: Page {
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

    /// A space that does not break.
    fn blank(&mut self) {
        if !self.write_comments(Break::Fill, CONTINUATION) {
            self.lines().text(" ");
        }
    }

    /// A space that may break.
    fn space(&mut self, style: Break, indent: u8) {
        if !self.write_comments(style, indent) {
            self.lines().space(style, indent);
        }
    }

    /// A token after a space that does not break.
    fn spaced(&mut self, token: Token) {
        self.blank();
        self.token(token);
    }

    /// A word such as `in`. If a comment moves it to a new line, it stands under its opener.
    fn closing_word(&mut self, word: Word) {
        if !self.write_comments(Break::Line, 0) {
            self.lines().text(" ");
        }
        self.word(word);
    }

    /// `items` with a comma between each two, in a group whose lines are filled.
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

    /// Starts a group. A comment before one is no reason to break it.
    fn open(&mut self) {
        self.write_comments(Break::Fill, CONTINUATION);
        self.lines().open();
    }

    fn close(&mut self) {
        self.lines().close();
    }

    /// The word of one of the calculus's own forms.
    fn own_word(&self, op: Op) -> Word {
        self.notation(op).word().unwrap_or(Word::new(""))
    }

    /// `word`, `word[l]` or `word[l, m]`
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

    /// Writes the word and the levels of a phrase, and gives its other fillers.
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

    /// `]_l`
    fn closing_label(&mut self, level: Self::Name) {
        self.token(Token::CloseLabel);
        self.bare_level(level);
    }

    /// `^l`, or ` at l`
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

    /// `l` or `(l + m)`
    fn bare_level(&mut self, level: Self::Name) {
        self.write_comments(Break::Fill, CONTINUATION);
        self.write_label(level);
    }

    /// `forall a` or `/\a`: the start of a run of type variables.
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

impl<P: Page> Writing for P {}
