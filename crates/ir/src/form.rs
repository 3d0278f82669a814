//! How a calculus describes the type and term forms that it adds.

use crate::{Level, Notation, Piece, Pieces, Word};

/// One of a calculus's own forms, with the calculus erased: its index in [`Operator::FORMS`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Op {
    pub(crate) index: u8,
    pub(crate) family: Family,
}

impl Op {
    /// Stands for no form. A [`Type::Base`](crate::Type::Base) of it holds a level where only a type
    /// has room: among the arguments of a phrase.
    pub(crate) const LEVEL: Op = Op { index: u8::MAX, family: Family([0; 2]) };

    fn new(index: u8, Family([low, high]): Family, is_phrase: bool) -> Op {
        let mark = if is_phrase { Family::PHRASE } else { 0 };
        Op { index, family: Family([low, high | mark]) }
    }
}

/// An operator for each form of a calculus that is made at run time, given its name and whether it is
/// stored as a phrase. There are at most 255 forms.
pub fn operators(forms: &[(&str, bool)]) -> Vec<Op> {
    let family = Family::from_sum(forms.iter().fold(0, |sum, (name, _)| Family::add(sum, name)));
    forms.iter().zip(0..u8::MAX).map(|(form, index)| Op::new(index, family, form.1)).collect()
}

/// Whether `op` has no compact node, and so is stored as the module `own` describes.
#[inline]
pub fn is_phrase(op: Op) -> bool {
    op.family.0[1] & Family::PHRASE != 0
}

/// A checksum of a list of forms, by which the verifier tells the operator of another calculus from
/// an own one with the same index. It takes the room that a node would leave as padding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Family(pub [u8; 2]);

impl Family {
    /// The bit that is no part of the sum, and that marks a phrase.
    const PHRASE: u8 = 0x80;

    pub const fn of<O>(mut forms: &[(O, Form<O>)]) -> Family {
        let mut sum = 0;
        while let [(_, form), later @ ..] = forms {
            (sum, forms) = (Family::add(sum, form.name), later);
        }
        Family::from_sum(sum)
    }

    const fn add(mut sum: u16, name: &str) -> u16 {
        let mut name = name.as_bytes();
        while let [byte, rest @ ..] = name {
            (sum, name) = (sum.wrapping_mul(31).wrapping_add(*byte as u16), rest);
        }
        sum.wrapping_mul(31)
    }

    const fn from_sum(sum: u16) -> Family {
        let [low, high] = sum.to_le_bytes();
        Family([low, high & !Family::PHRASE])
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
        let index = index.expect("FORMS lists every variant");
        let is_phrase = matches!(Self::FORMS[index].1.notation, Notation::Phrase(..));
        Op::new(index as u8, const { Family::of(Self::FORMS) }, is_phrase)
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
    TypePhrase,
    TermPhrase,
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
    /// A term that has no standard rules: the calculus's [figure](crate::Figure) states them.
    Term,
}

impl<O> Role<O> {
    /// The type that a term form builds or takes apart, if its role names one.
    pub fn connective(self) -> Option<O> {
        match self {
            Role::Type | Role::Qualifier | Role::Term => None,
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
    /// A form with a standard role. [`Form::ty`] and [`Form::term`] give those of any other shape.
    pub const fn new(name: &'static str, role: Role<O>, notation: Notation) -> Self {
        Form { name, role, notation }
    }

    /// A type of any shape: its word, and then its levels and operands.
    pub const fn ty(name: &'static str, word: Word, pieces: &'static [Piece]) -> Self {
        let notation = match pieces {
            [Piece::Level, Piece::Operand] => Notation::Prefix(word),
            _ => Notation::Phrase(word, pieces),
        };
        Form::new(name, Role::Type, notation)
    }

    /// A term of any shape, whose rules the calculus's [figure](crate::Figure) states.
    pub const fn term(name: &'static str, word: Word, pieces: &'static [Piece]) -> Self {
        Form::new(name, Role::Term, Notation::Phrase(word, pieces))
    }
}

impl<O: Operator> Form<O> {
    pub(crate) fn erase(self) -> Form {
        let role = match self.role {
            Role::Type => Role::Type,
            Role::Qualifier => Role::Qualifier,
            Role::Term => Role::Term,
            Role::Constructor(of) => Role::Constructor(of.erase()),
            Role::Eliminator(of) => Role::Eliminator(of.erase()),
        };
        Form { name: self.name, role, notation: self.notation }
    }
}

impl Form {
    /// Whether the form is a type, and not a term.
    pub fn is_type(&self) -> bool {
        matches!(self.role, Role::Type | Role::Qualifier)
    }

    /// The kind of node that holds the form, unless its sort has no such notation.
    pub(crate) fn shape(&self) -> Option<Shape> {
        use Notation::*;
        Some(match (self.is_type(), self.notation) {
            (_, Phrase(..)) if self.role == Role::Type => Shape::TypePhrase,
            (_, Phrase(..) | Brackets | Postfix(_)) if self.role == Role::Term => Shape::TermPhrase,
            (_, Phrase(..)) => return None,
            _ if self.role == Role::Term => return None,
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
            Notation::Phrase(word, pieces) => Pieces(pieces).sketch(word, level),
        }
    }
}

/// Says what is wrong with a list of forms, apart from its words.
pub(crate) fn check_forms<O: Operator>() -> Result<(), String> {
    if O::FORMS.len() > u8::MAX.into() {
        return Err(format!("it has more than {} forms", u8::MAX));
    }
    let first = |op: O| O::FORMS.iter().position(|&(listed, _)| listed == op);
    let is_phrase = |form: Form<O>| matches!(form.notation, Notation::Phrase(..));
    for (place, &(op, form)) in O::FORMS.iter().enumerate() {
        let of = form.role.connective().map(|of| first(of).map(|place| O::FORMS[place].1));
        let problem = match of {
            _ if first(op) != Some(place) => "is listed under the variant of an earlier form",
            Some(None) => "belongs to a type that `FORMS` does not list",
            Some(Some(of)) if !matches!(of.role, Role::Type | Role::Qualifier) => {
                "belongs to a form that is no type"
            }
            _ if is_phrase(form) && !matches!(form.role, Role::Type | Role::Term) => {
                "is a phrase, and so has no standard role"
            }
            _ if form.role == Role::Term && !is_phrase(form) => {
                "has no standard role, and so must be a phrase"
            }
            Some(Some(of)) if is_phrase(of) => "has a standard role for a type that is a phrase",
            _ if let Err(problem) = Pieces::of(form.notation).check(form.role == Role::Type) => {
                problem
            }
            None if form.erase().shape().is_none() => "is a type, in a notation for terms",
            Some(_) if form.erase().shape().is_none() => "is a term, in a notation for types",
            _ => continue,
        };
        return Err(format!("its form `{}` {problem}", form.name));
    }
    Ok(())
}

impl Pieces {
    /// The levels, operands and variables that a phrase of `form` stores, with any words between them.
    pub fn of_form(form: Form) -> Pieces {
        match (form.role, form.notation) {
            (Role::Term, Notation::Brackets | Notation::Postfix(_)) => {
                Pieces(&[Piece::Level, Piece::Operand])
            }
            _ => Pieces::of(form.notation),
        }
    }
}
