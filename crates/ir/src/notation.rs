//! The concrete syntax of the forms that a calculus adds.

/// A keyword or symbol, with its ASCII and Unicode spellings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    /// The spelling that is printed by default: a name, `/\`, or one of `^ @ ! ? # $ % & ~`.
    pub ascii: &'static str,
    /// The spelling that `--unicode` prints.
    pub unicode: &'static str,
}

impl Word {
    /// Creates a word that is spelled the same in ASCII and Unicode.
    pub const fn new(ascii: &'static str) -> Word {
        Word { ascii, unicode: ascii }
    }

    /// Adds a Unicode spelling: a name, or one of `Λ ∀ ∃ □ ◇ ○`.
    pub const fn or(self, unicode: &'static str) -> Word {
        Word { unicode, ..self }
    }
}

/// How a form is written. The parser, printer, formatter and derivations all follow this.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// `word[l] x`, a labelled type or a unary term.
    Prefix(Word),
    /// `[x]_l`, a labelled type or a unary term.
    Brackets,
    /// `x word l`, as in `e^l`: a labelled type or a unary term.
    Postfix(Word),
    /// `word[l]`, a base type.
    Atom(Word),
    /// `word x = a in b`, a term that opens a labelled value.
    Binding(Word),
    /// `word a. x`, a type or term that binds a type variable.
    Binder(Word),
    /// `e [t]`, a term applied to a type.
    Argument,
    /// A word and any [pieces](Piece), such as `zero`, `map f e` or `fix x. e`.
    Phrase(Word, &'static [Piece]),
}

impl Notation {
    /// Returns the keyword or symbol, if the notation has one.
    pub fn word(self) -> Option<Word> {
        match self {
            Notation::Prefix(word)
            | Notation::Postfix(word)
            | Notation::Atom(word)
            | Notation::Binding(word)
            | Notation::Binder(word)
            | Notation::Phrase(word, _) => Some(word),
            Notation::Brackets | Notation::Argument => None,
        }
    }
}

/// One element of a [phrase](Notation::Phrase) after its first word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Piece {
    /// A level. The levels come first, in one pair of brackets: `w[l, m]`.
    Level,
    /// A term or type that is written like a function's argument: in parentheses, unless it is an
    /// atom.
    Operand,
    /// A term that extends to the next word, or as far right as it can.
    Term,
    /// The name of a variable, which may be annotated. It is bound in the next [`Piece::Body`].
    Variable,
    /// A [`Piece::Term`] that is the scope of every variable since the previous body.
    Body,
    /// A further keyword, or a token of the shared grammar such as `=`, `.`, `in`, `of`, `|` or
    /// `=>`.
    Word(Word),
}

impl Piece {
    /// The pieces `x = a in b`, for a form that is written like `let`.
    pub const BINDING: &[Piece] =
        &[Piece::Variable, Piece::word("="), Piece::Term, Piece::word("in"), Piece::Body];

    /// Creates a piece for a word that is spelled the same in ASCII and Unicode.
    pub const fn word(ascii: &'static str) -> Piece {
        Piece::Word(Word::new(ascii))
    }
}

/// The pieces of a phrase, with methods that count its levels, operands and variables.
#[derive(Clone, Copy)]
pub struct Pieces(pub &'static [Piece]);

impl Pieces {
    /// Returns the pieces of `notation`, which are empty unless it is a [`Notation::Phrase`].
    pub fn of(notation: Notation) -> Pieces {
        Pieces(if let Notation::Phrase(_, pieces) = notation { pieces } else { &[] })
    }

    /// Returns how many levels the phrase is written with.
    pub fn levels(self) -> usize {
        self.0.iter().take_while(|&&piece| piece == Piece::Level).count()
    }

    /// Returns the pieces that follow the levels.
    pub fn rest(self) -> &'static [Piece] {
        &self.0[self.levels()..]
    }

    /// Returns, for each operand, how many variables are bound in it. For `x = a in b` that is 0
    /// and then 1.
    pub fn arities(self) -> impl Iterator<Item = usize> + Clone {
        let mut variables = 0;
        self.0.iter().filter_map(move |piece| match piece {
            Piece::Operand | Piece::Term => Some(0),
            Piece::Body => Some(std::mem::take(&mut variables)),
            Piece::Variable => {
                variables += 1;
                None
            }
            Piece::Level | Piece::Word(_) => None,
        })
    }

    /// Returns the keywords and symbols of the phrase, apart from its first word.
    pub fn words(self) -> impl Iterator<Item = Word> {
        self.0.iter().filter_map(|&it| if let Piece::Word(word) = it { Some(word) } else { None })
    }

    /// Returns how the phrase ends, which decides where it needs parentheses.
    pub fn ending(self) -> Ending {
        match self.0.last() {
            Some(Piece::Term | Piece::Body) => Ending::Open,
            Some(Piece::Operand) => Ending::Operand,
            Some(Piece::Level | Piece::Variable | Piece::Word(_)) | None => Ending::Closed,
        }
    }

    /// Checks that a phrase with these pieces can be parsed. An error is worded to follow the name
    /// of the form.
    pub fn check(self, is_type: bool) -> Result<(), &'static str> {
        let rest = self.rest();
        let count = |wanted| rest.iter().filter(|&&piece| piece == wanted).count();
        let runs_on = |pair: &[Piece]| {
            matches!(pair[0], Piece::Term | Piece::Body) && !matches!(pair[1], Piece::Word(_))
        };
        let scoped: Vec<_> = self.arities().filter(|&arity| arity > 0).collect();
        Err(match () {
            _ if count(Piece::Level) > 0 => "has a level that does not follow its word",
            _ if is_type && count(Piece::Operand) < rest.len() => {
                "is a type, and so takes only levels and operands"
            }
            _ if rest.windows(2).any(runs_on) => "has a term that no word ends",
            _ if scoped.len() < count(Piece::Body) => "has a body with no variable",
            _ if scoped.iter().sum::<usize>() < count(Piece::Variable) => {
                "has a variable with no body"
            }
            _ => return Ok(()),
        })
    }

    /// Writes the phrase as a user would, starting with `word` and with `level` as its first level.
    pub(crate) fn sketch(self, word: Word, level: &str) -> String {
        let mut text = word.ascii.to_owned();
        if self.levels() > 0 {
            let later = ["m", "n"].into_iter().chain(std::iter::repeat("…"));
            let names: Vec<_> = [level].into_iter().chain(later).take(self.levels()).collect();
            text += &format!("[{}]", names.join(", "));
        }
        let mut variables = ["x", "y", "z"].into_iter().cycle();
        for piece in self.rest() {
            let part = match piece {
                Piece::Word(word) => word.ascii,
                Piece::Variable => variables.next().unwrap_or_default(),
                Piece::Level | Piece::Operand | Piece::Term | Piece::Body => "…",
            };
            text.extend([if matches!(part, "." | ",") { "" } else { " " }, part]);
        }
        text
    }
}

/// How a phrase ends, which decides where it needs parentheses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    /// The phrase ends with a word, a level or a variable, so it is an atom like `true`.
    Closed,
    /// The phrase ends with an operand, like `fst e`.
    Operand,
    /// The phrase ends with a term that extends as far right as it can, like `let x = a in b`.
    Open,
}
