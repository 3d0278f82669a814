//! How a calculus describes the type and term forms that it adds.

use crate::Level;

/// One of a calculus's own forms, with the calculus erased: its index in [`Operator::FORMS`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Op {
    pub(crate) index: u8,
    pub(crate) family: Family,
}

/// A checksum of a list of forms, by which the verifier tells the operator of another calculus from
/// an own one with the same index. It takes the room that a node would leave as padding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Family(pub [u8; 2]);

impl Family {
    pub const fn of<O>(mut forms: &[(O, Form<O>)]) -> Family {
        let mut sum = 0u16;
        while let [(_, form), later @ ..] = forms {
            let mut name = form.name.as_bytes();
            while let [byte, rest @ ..] = name {
                (sum, name) = (sum.wrapping_mul(31).wrapping_add(*byte as u16), rest);
            }
            (sum, forms) = (sum.wrapping_mul(31), later);
        }
        Family(sum.to_le_bytes())
    }
}

/// An enum with one variant for each form that a calculus adds.
pub trait Operator: Copy + Eq + Send + Sync + 'static {
    /// Every variant, with its description.
    const FORMS: &'static [(Self, Form<Self>)];

    /// Forgets which calculus the form belongs to.
    #[inline]
    fn erase(self) -> Op {
        let index = Self::FORMS.iter().position(|(op, _)| *op == self);
        let family = const { Family::of(Self::FORMS) };
        Op { index: index.expect("FORMS lists every variant") as u8, family }
    }

    /// The inverse of [`erase`](Operator::erase).
    #[inline]
    fn restore(op: Op) -> Self {
        Self::FORMS[usize::from(op.index)].0
    }
}

/// Erased forms serve code that works in any calculus.
impl Operator for Op {
    const FORMS: &[(Self, Form<Self>)] = &[];

    #[inline]
    fn erase(self) -> Op {
        self
    }

    #[inline]
    fn restore(op: Op) -> Self {
        op
    }
}

/// A form with the level that it is written at, such as `eta[H]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label<O = Op> {
    /// The form.
    pub op: O,
    /// Its level.
    pub level: Level,
}

impl<O> Label<O> {
    pub(crate) fn map<P>(self, convert: impl FnOnce(O) -> P) -> Label<P> {
        Label { op: convert(self.op), level: self.level }
    }
}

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
}

impl Notation {
    /// The keyword or symbol, if the notation has one.
    pub fn word(self) -> Option<Word> {
        match self {
            Notation::Prefix(word)
            | Notation::Postfix(word)
            | Notation::Atom(word)
            | Notation::Binding(word)
            | Notation::Binder(word) => Some(word),
            Notation::Brackets | Notation::Argument => None,
        }
    }
}

/// The kind of node that holds a form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Labelled,
    Base,
    Binder,
    Unary,
    Binding,
    Generic,
    Instance,
}

/// What a form does. Its standard typing, flow and reduction rules follow from this.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role<O = Op> {
    /// A type, which only its own eliminators take apart.
    Type,
    /// A label on a type, which the shared forms see through.
    Qualifier,
    /// A term that builds a value of the given type.
    Constructor(O),
    /// A term that reduces when it meets a constructor of the given type.
    Eliminator(O),
}

impl<O> Role<O> {
    /// The type that a term form builds or takes apart; `None` for a type form.
    pub fn connective(self) -> Option<O> {
        match self {
            Role::Type | Role::Qualifier => None,
            Role::Constructor(of) | Role::Eliminator(of) => Some(of),
        }
    }
}

/// The description of one form.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Form<O = Op> {
    /// The name of its typing rule, such as `Unseal`. In lower case it is the verb in messages.
    pub name: &'static str,
    /// What it does.
    pub role: Role<O>,
    /// How it is written.
    pub notation: Notation,
}

impl<O> Form<O> {
    /// Describes a form.
    pub const fn new(name: &'static str, role: Role<O>, notation: Notation) -> Self {
        Form { name, role, notation }
    }
}

impl<O: Operator> Form<O> {
    pub(crate) fn erase(self) -> Form {
        let role = match self.role {
            Role::Type => Role::Type,
            Role::Qualifier => Role::Qualifier,
            Role::Constructor(of) => Role::Constructor(of.erase()),
            Role::Eliminator(of) => Role::Eliminator(of.erase()),
        };
        Form { name: self.name, role, notation: self.notation }
    }
}

impl Form {
    /// Whether the form is a type, and not a term.
    pub fn is_type(&self) -> bool {
        self.role.connective().is_none()
    }

    /// The kind of node that holds the form, unless its sort has no such notation.
    pub(crate) fn shape(&self) -> Option<Shape> {
        use Notation::*;
        Some(match (self.is_type(), self.notation) {
            (true, Prefix(_) | Brackets | Postfix(_)) => Shape::Labelled,
            (true, Atom(_)) => Shape::Base,
            (true, Binder(_)) => Shape::Binder,
            (false, Prefix(_) | Brackets | Postfix(_)) => Shape::Unary,
            (false, Binding(_)) => Shape::Binding,
            (false, Binder(_)) => Shape::Generic,
            (false, Argument) => Shape::Instance,
            (true, Binding(_) | Argument) | (false, Atom(_)) => return None,
        })
    }

    /// The form as a user would write it at `level`, with `…` for its operands.
    pub fn sketch(&self, level: &str) -> String {
        let is_name = |word: Word| word.ascii.starts_with(char::is_alphabetic);
        match self.notation {
            Notation::Prefix(word) => format!("{}[{level}] …", word.ascii),
            Notation::Brackets => format!("[…]_{level}"),
            Notation::Postfix(word) if is_name(word) => format!("… {} {level}", word.ascii),
            Notation::Postfix(word) => format!("…{}{level}", word.ascii),
            Notation::Atom(word) => format!("{}[{level}]", word.ascii),
            Notation::Binding(word) => format!("{} x = … in …", word.ascii),
            Notation::Binder(word) if is_name(word) => format!("{} a. …", word.ascii),
            Notation::Binder(word) => format!("{}a. …", word.ascii),
            Notation::Argument => "… [t]".to_owned(),
        }
    }
}

/// Says what is wrong with a list of forms, apart from its words.
pub(crate) fn check_forms<O: Operator>() -> Result<(), String> {
    if O::FORMS.len() > u8::MAX.into() {
        return Err(format!("it has more than {} forms", u8::MAX));
    }
    let first = |op: O| O::FORMS.iter().position(|&(listed, _)| listed == op);
    for (place, &(op, form)) in O::FORMS.iter().enumerate() {
        let of = form.role.connective().map(|of| first(of).map(|place| O::FORMS[place].1));
        let problem = match of {
            _ if first(op) != Some(place) => "is listed under the variant of an earlier form",
            Some(None) => "belongs to a type that `FORMS` does not list",
            Some(Some(of)) if of.role.connective().is_some() => "belongs to a form that is no type",
            None if form.erase().shape().is_none() => "is a type, in a notation for terms",
            Some(_) if form.erase().shape().is_none() => "is a term, in a notation for types",
            _ => continue,
        };
        return Err(format!("its form `{}` {problem}", form.name));
    }
    Ok(())
}
