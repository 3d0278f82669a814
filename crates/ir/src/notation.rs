//! How a form is written.

/// A keyword or symbol, in both of its spellings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    /// The spelling that is printed by default: a name, `/\`, or one of `^ @ ! ? # $ % & ~`.
    pub ascii: &'static str,
    /// The spelling that `--unicode` prints.
    pub unicode: &'static str,
}

impl Word {
    /// A word with one spelling.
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
    /// The keyword or symbol, if the notation has one.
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

/// What follows the first word of a [phrase](Notation::Phrase).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Piece {
    /// A level. The levels come first, in one pair of brackets: `w[l, m]`.
    Level,
    /// A term or type that is written as an argument is: in parentheses, unless it is an atom.
    Operand,
    /// A term that extends to the next word, or as far right as it can.
    Term,
    /// The name of a variable, which may be annotated. It is bound in the next [`Piece::Body`].
    Variable,
    /// A [`Piece::Term`] in the scope of the variables since the last body.
    Body,
    /// A further word, or one of the shared grammar, such as `=`, `.`, `in`, `of`, `|` or `=>`.
    Word(Word),
}

impl Piece {
    /// `x = a in b`
    pub const BINDING: &[Piece] =
        &[Piece::Variable, Piece::word("="), Piece::Term, Piece::word("in"), Piece::Body];

    /// A word with one spelling.
    pub const fn word(ascii: &'static str) -> Piece {
        Piece::Word(Word::new(ascii))
    }
}

/// The pieces of a phrase, and what follows from them.
#[derive(Clone, Copy)]
pub struct Pieces(pub &'static [Piece]);

impl Pieces {
    /// Those of `notation`. Only a phrase has any.
    pub fn of(notation: Notation) -> Pieces {
        Pieces(if let Notation::Phrase(_, pieces) = notation { pieces } else { &[] })
    }

    /// How many levels are written.
    pub fn levels(self) -> usize {
        self.0.iter().take_while(|&&piece| piece == Piece::Level).count()
    }

    /// What follows the levels.
    pub fn rest(self) -> &'static [Piece] {
        &self.0[self.levels()..]
    }

    /// For each operand, how many variables are bound over it.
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

    /// The words after the first.
    pub fn words(self) -> impl Iterator<Item = Word> {
        self.0.iter().filter_map(|&it| if let Piece::Word(word) = it { Some(word) } else { None })
    }

    /// How far to the right the phrase reaches.
    pub fn ending(self) -> Ending {
        match self.0.last() {
            Some(Piece::Term | Piece::Body) => Ending::Open,
            Some(Piece::Operand) => Ending::Operand,
            Some(Piece::Level | Piece::Variable | Piece::Word(_)) | None => Ending::Closed,
        }
    }

    /// Says what keeps the pieces from being read.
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

    /// The phrase as a user would write it, with `level` for its first level.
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

/// How a phrase ends, which says where it needs parentheses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    /// With a word or a level, so it is an atom, like `true`.
    Closed,
    /// With an operand, like `fst e`.
    Operand,
    /// With a term, like `let x = a in b`.
    Open,
}
