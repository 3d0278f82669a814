//! How a calculus describes the type and term forms that it adds.

use crate::{Level, Notation, Piece, Pieces, Word};

/// Identifies one of a calculus's own forms, by its position in [`Operator::FORMS`]. Code that
/// works for every calculus uses this in place of the calculus's enum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Op {
    pub(crate) index: u8,
    pub(crate) checksum: Checksum,
}

impl Op {
    /// A reserved operator that names no form. `Type::Base(Op::LEVEL, l)` encodes the level `l` as
    /// a type, so that a phrase can keep levels and types in one list.
    pub(crate) const LEVEL: Op = Op { index: u8::MAX, checksum: Checksum([0; 2]) };

    fn new(index: u8, Checksum([low, high]): Checksum, is_phrase: bool) -> Op {
        let mark = if is_phrase { Checksum::PHRASE } else { 0 };
        Op { index, checksum: Checksum([low, high | mark]) }
    }
}

/// Numbers the forms of a calculus that is loaded at run time. Each entry of `forms` is a form's
/// name and whether it is stored as a phrase. At most 255 forms get an operator.
pub fn operators(forms: &[(&str, bool)]) -> Vec<Op> {
    let checksum =
        Checksum::from_sum(forms.iter().fold(0, |sum, (name, _)| Checksum::add(sum, name)));
    forms.iter().zip(0..u8::MAX).map(|(form, index)| Op::new(index, checksum, form.1)).collect()
}

/// Returns whether `op` is a phrase: a form with no compact node, which is stored in a generic
/// encoding and read through [`Own`](crate::Own).
#[inline]
pub fn is_phrase(op: Op) -> bool {
    op.checksum.0[1] & Checksum::PHRASE != 0
}

/// A checksum of the names of a calculus's forms, which every [`Op`] carries. It lets the verifier
/// notice an operator of another calculus that happens to have a valid index. Its two bytes would
/// otherwise be padding in a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Checksum(pub [u8; 2]);

impl Checksum {
    /// The bit of the high byte that marks a phrase. It is not part of the checksum.
    const PHRASE: u8 = 0x80;

    pub const fn of<O>(mut forms: &[(O, Form<O>)]) -> Checksum {
        let mut sum = 0;
        while let [(_, form), later @ ..] = forms {
            (sum, forms) = (Checksum::add(sum, form.name), later);
        }
        Checksum::from_sum(sum)
    }

    const fn add(mut sum: u16, name: &str) -> u16 {
        let mut name = name.as_bytes();
        while let [byte, rest @ ..] = name {
            (sum, name) = (sum.wrapping_mul(31).wrapping_add(*byte as u16), rest);
        }
        sum.wrapping_mul(31)
    }

    const fn from_sum(sum: u16) -> Checksum {
        let [low, high] = sum.to_le_bytes();
        Checksum([low, high & !Checksum::PHRASE])
    }
}

/// An enum with one variant for each form that a calculus adds.
pub trait Operator: Copy + Eq + Send + Sync + 'static {
    /// Every variant, paired with the description of its form.
    const FORMS: &'static [(Self, Form<Self>)];

    /// Converts the variant to an [`Op`], which is the same type for every calculus.
    #[inline]
    fn erase(self) -> Op {
        let index = Self::FORMS.iter().position(|(op, _)| *op == self);
        let index = index.expect("FORMS lists every variant");
        let is_phrase = matches!(Self::FORMS[index].1.notation, Notation::Phrase(..));
        Op::new(index as u8, const { Checksum::of(Self::FORMS) }, is_phrase)
    }

    /// Converts `op` back to a variant. This is the inverse of [`erase`](Operator::erase).
    #[inline]
    fn restore(op: Op) -> Self {
        Self::FORMS[usize::from(op.index)].0
    }
}

/// `Op` is its own erasure, so code that is generic in the operator also works on erased terms.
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

/// A form together with the level that it is written at, such as `eta[H]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label<O = Op> {
    /// The form, such as `eta`.
    pub op: O,
    /// The level, such as `H`.
    pub level: Level,
}

impl<O> Label<O> {
    pub(crate) fn map<P>(self, convert: impl FnOnce(O) -> P) -> Label<P> {
        Label { op: convert(self.op), level: self.level }
    }
}

/// The variant of [`Type`](crate::Type) or [`Term`](crate::Term) that stores a form. The two kinds
/// of phrase are encoded in `Type::Binder` and `Term::Instance`.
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

/// What a form does. The role determines the form's standard typing, flow and reduction rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role<O = Op> {
    /// A type whose values only its own eliminators can take apart, such as DCC's `T[l] t`.
    Type,
    /// A level on a type that the shared forms see through, such as SLam's `t@k`. A function with a
    /// qualifier can still be applied.
    Qualifier,
    /// A term that builds a value of the given type, as `eta` does for `T`.
    Constructor(O),
    /// A term that takes apart a value of the given type, as `bind` does for `T`. It reduces when
    /// its operand is a constructor of that type.
    Eliminator(O),
    /// A term that has no standard rules: the calculus's [figure](crate::Figure) states them.
    Term,
}

impl<O> Role<O> {
    /// Returns the type that a constructor builds or an eliminator takes apart, and `None` for any
    /// other role.
    pub fn connective(self) -> Option<O> {
        match self {
            Role::Type | Role::Qualifier | Role::Term => None,
            Role::Constructor(of) | Role::Eliminator(of) => Some(of),
        }
    }
}

/// The description of a type or term form that a calculus adds.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Form<O = Op> {
    /// The name of the form's typing rule, such as `Unseal`. Messages use it in lower case as a
    /// verb: "cannot unseal a value".
    pub name: &'static str,
    /// What the form does, which selects its standard rules.
    pub role: Role<O>,
    /// The concrete syntax of the form.
    pub notation: Notation,
}

impl<O> Form<O> {
    /// Describes a form with a standard role. For other forms, use [`Form::ty`] or [`Form::term`].
    pub const fn new(name: &'static str, role: Role<O>, notation: Notation) -> Self {
        Form { name, role, notation }
    }

    /// Describes a type that is written as `word`, followed by the levels and operands in `pieces`.
    pub const fn ty(name: &'static str, word: Word, pieces: &'static [Piece]) -> Self {
        let notation = match pieces {
            [Piece::Level, Piece::Operand] => Notation::Prefix(word),
            _ => Notation::Phrase(word, pieces),
        };
        Form::new(name, Role::Type, notation)
    }

    /// Describes a term that is written as `word` followed by `pieces`. It has no standard rules,
    /// so the calculus's [figure](crate::Figure) must state them.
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
    /// Returns whether the form is a type rather than a term.
    pub fn is_type(&self) -> bool {
        matches!(self.role, Role::Type | Role::Qualifier)
    }

    /// Returns the kind of node that stores the form, or `None` if its role and notation do not go
    /// together, as for a type that is written like `bind`.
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

    /// Writes the form as a user would, with `level` for its level and `…` for each operand, as in
    /// `eta[H] …`.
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

/// Checks that the roles and notations in `O::FORMS` are consistent, and describes the first
/// problem. It does not check the keywords.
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
    /// Returns the pieces of `form` if it is stored as a phrase, and no pieces otherwise. Unlike
    /// [`Pieces::of`], this covers phrases that are written `[e]_l` or `e^l`.
    pub fn of_form(form: Form) -> Pieces {
        match (form.role, form.notation) {
            (Role::Term, Notation::Brackets | Notation::Postfix(_)) => {
                Pieces(&[Piece::Level, Piece::Operand])
            }
            _ => Pieces::of(form.notation),
        }
    }
}
