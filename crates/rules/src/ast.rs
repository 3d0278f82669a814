//! The syntax tree of a calculus file. Each use of a form is resolved to a [`FormId`], and
//! metavariables are still plain names.

use sealc_ir::schema::{IndexKind, PosetRequirement, Variance};
use sealc_ir::{Connective, Notation, Side, Span};

/// A syntax node with its source position.
#[derive(Clone, Debug)]
pub struct Spanned<T> {
    pub node: T,
    pub span: Span,
}

/// An identifier, a word of a form, or a quoted string without its quotes.
pub type Name = Spanned<&'static str>;

/// An index into [`File::forms`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FormId(pub usize);

/// Whether a form is a type or a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Type,
    Term,
}

/// An own form, as a `type` line or the conclusion of a typing rule declares it.
#[derive(Clone, Debug)]
pub struct DeclaredForm {
    /// For a term, the name of its typing rule. For a type, the name after `named`, or else the
    /// type's word.
    pub name: &'static str,
    pub sort: Sort,
    /// How the form is written. A term that starts with a word is a [`Notation::Phrase`], unless it
    /// binds a type variable.
    pub notation: Notation,
}

/// A parsed calculus file.
#[derive(Clone, Debug)]
pub struct File {
    /// The name in the `calculus` line.
    pub name: Name,
    /// Every own form of the calculus. The inherited forms come first.
    pub forms: Vec<DeclaredForm>,
    /// The declarations after the `calculus` line, in order. Inherited ones are not included.
    pub declarations: Vec<Spanned<Declaration>>,
}

/// A top-level item of a file, which starts in the first column.
#[derive(Clone, Debug)]
pub enum Declaration {
    /// `format 1`
    Format(u32),
    /// `title "DCC"`
    Title(Name),
    /// `about "…"`
    About(Name),
    /// `prefix "D-"`
    Prefix(Name),
    /// `extends dcc`
    Extends(Name),
    /// `unicode eta η`
    Unicode([Name; 2]),
    /// `levels need least, joins`
    Needs(Vec<PosetRequirement>),
    /// `observer set`, `observer level` or `observer none`
    Observer(Observer),
    /// `judgement e :[k] t where k is a level`. Without `where`, the index is a level.
    Judgement(IndexKind),
    /// `claim noninterference`
    Claim(Claim),
    /// `annotate parameters`
    AnnotateParameters,
    /// `commuting conversions`
    CommutingConversions,
    /// `public bot`
    PublicLeast,
    /// `type CG[-p, +l] +t means t labelled l`
    Type(TypeDeclaration),
    /// `predicate pointed`, with its cases below it.
    Predicate(Name, Vec<PredicateCase>),
    /// `function raise`, with its cases below it.
    Function(Name, Vec<FunctionCase>),
    /// `rule Bind`, with its premises, bar and conclusion below it.
    Rule(Rule),
    /// `reduce pattern ~> result if l <= m`
    Reduce(Rewrite),
    /// `unfold pattern ~> result`
    Unfold(Rewrite),
    /// `mean pattern => result`
    Mean(Rewrite),
    /// `mean by circle-to-stlc`
    MeanBy(Name),
    /// `frozen next`
    Frozen(FormId),
    /// `escape prev`
    Escape(FormId),
    /// `lazy bind if pointed`
    Lazy(FormId, Name),
    /// `opening`, with premises, a bar and a term below it.
    Opening(Vec<Premise>, Term),
    /// `pass to dcc`, with its cases below it.
    Pass(Pass),
}

/// The kind of observer that an `observer` line chooses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Observer {
    /// `set`: any set of levels.
    Set,
    /// `level`: a single level. Such an observer also sees the join of any two visible levels.
    Level,
    /// `none`: programs have no observer.
    None,
}

/// The security property that a `claim` line asserts of well-typed programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// `nothing`
    Nothing,
    /// `noninterference`
    Noninterference,
    /// `noninterference by protection`
    Protection,
}

/// A `type` line.
#[derive(Clone, Debug)]
pub struct TypeDeclaration {
    pub form: FormId,
    /// The form applied to the names of its levels and operands, without marks of variance.
    pub pattern: Type,
    /// The variance of each level, and then of each operand.
    pub variances: Vec<Variance>,
    pub values: TypeValues,
}

/// The ending of a `type` line, which says what the values of the type are.
#[derive(Clone, Debug)]
pub enum TypeValues {
    /// The line has no such ending.
    Unstated,
    /// `means t labelled l`
    Means(Type),
    /// `means t or more`
    MeansOrMore(Type),
    /// `means key`
    Key,
    /// `qualifier`
    Qualifier,
}

/// One case of a predicate on types, such as `T[m] t is protected at l if l <= m`.
#[derive(Clone, Debug)]
pub struct PredicateCase {
    pub pattern: Type,
    pub level: Option<Name>,
    /// The comma-separated conditions after `if`.
    pub conditions: Vec<Condition>,
}

/// One case of a function on types, such as `raise[l](T[m] t) = T[l + m] t if l </= m`.
#[derive(Clone, Debug)]
pub struct FunctionCase {
    pub levels: Vec<Name>,
    pub pattern: Type,
    pub result: Type,
    pub conditions: Vec<Condition>,
}

/// A typing rule.
#[derive(Clone, Debug)]
pub struct Rule {
    pub name: Name,
    pub premises: Vec<Premise>,
    /// The judgement below the bar. Its term is a single form applied to names, or a lone name.
    pub conclusion: Typed<Term>,
    /// `help "…"`, on a line below the conclusion.
    pub help: Option<Name>,
}

/// A typing judgement without its context: `subject :[index] ty`, or `subject : ty`.
#[derive(Clone, Debug)]
pub struct Typed<S> {
    pub subject: S,
    pub index: Option<Level>,
    pub ty: Type,
}

/// A premise of a typing rule or an opening.
#[derive(Clone, Debug)]
pub enum Premise {
    /// `x : s, y : u |- b : t`, or `b : t`.
    Judgement(Vec<Assumption>, Typed<Name>),
    /// `x :[m] t in context`
    InContext(Typed<Name>),
    Condition(Condition),
}

/// An addition to the context, written before the `|-` of a premise.
#[derive(Clone, Debug)]
pub enum Assumption {
    /// `x :[k] s`
    Variable(Typed<Name>),
    /// `a`
    TypeVariable(Name),
}

/// A side condition.
pub type Condition = Spanned<ConditionNode>;

/// The outermost form of a side condition.
#[derive(Clone, Debug)]
pub enum ConditionNode {
    /// `l <= m` or `l ⊑ m`
    Below([Level; 2]),
    /// `l = m`
    Same([Level; 2]),
    /// `t is pointed`, `t is protected at l` or `l ⪯ t`. `x is closed` and `e is a constructor` are
    /// read as the predicates `closed` and `constructor`.
    Is(Type, Name, Option<Level>),
    /// `l </= m`, `l ⋢ m`, `l != m` or `t is not pointed`
    Not(Box<Condition>),
    /// `c or d`
    Any(Vec<Condition>),
    /// `c throughout`
    Throughout(Box<Condition>),
}

/// A reduction, `pattern ~> result if conditions`, or a meaning, `pattern => result`.
#[derive(Clone, Debug)]
pub struct Rewrite {
    pub pattern: Term,
    pub result: Term,
    pub conditions: Vec<Condition>,
}

/// A pass: `pass to B`, `pass from A` or `pass A -> B`. Its cases use the notations of both
/// calculi, so they are left unparsed until both calculi are loaded.
#[derive(Clone, Debug)]
pub struct Pass {
    /// The source calculus, or `None` if that is the calculus of this file.
    pub from: Option<Name>,
    /// The target calculus, or `None` if that is the calculus of this file.
    pub to: Option<Name>,
    /// The name after `named`.
    pub name: Option<Name>,
    /// The source position of the unparsed lines below the `pass` line.
    pub body: Span,
}

/// A level, or an index of the judgement.
pub type Level = Spanned<LevelNode>;

/// The outermost form of a level.
#[derive(Clone, Debug)]
pub enum LevelNode {
    Name(&'static str),
    Number(u32),
    /// `bot` or `⊥`
    Least,
    /// `top` or `⊤`
    Greatest,
    /// `l + m` or `l ⊔ m`. Where the index is a count, `+` is addition.
    Join(Box<[Level; 2]>),
    /// `l & m` or `l ⊓ m`
    Meet(Box<[Level; 2]>),
}

/// A type over metavariables.
pub type Type = Spanned<TypeNode>;

/// The outermost form of a type.
#[derive(Clone, Debug)]
pub enum TypeNode {
    Name(&'static str),
    Unit,
    Bool,
    Binary(Connective, Box<[Type; 2]>),
    /// An own form with its levels and operands.
    Own(FormId, Vec<Level>, Vec<Type>),
    /// `forall a. t`
    Quantified(FormId, Name, Box<Type>),
    /// `t[a := s]`. The array holds `t` and then `s`.
    Substituted(Name, Box<[Type; 2]>),
    /// `t labelled l`
    Labelled(Box<Type>, Level),
    /// `raise[l](t)`
    Call(Name, Vec<Level>, Box<Type>),
}

/// A term over metavariables.
pub type Term = Spanned<TermNode>;

/// The outermost form of a term.
#[derive(Clone, Debug)]
pub enum TermNode {
    Name(&'static str),
    Unit,
    Bool(Side),
    Pair(Box<[Term; 2]>),
    Project(Side, Box<Term>),
    Inject(Side, Box<Term>),
    /// `\x. b` or `\x : t. b`
    Lambda(Name, Option<Type>, Box<Term>),
    Apply(Box<[Term; 2]>),
    /// `let x = a in b`
    Let(Name, Box<[Term; 2]>),
    /// `case e of inl x => a | inr y => b`. The branches of an `if` have no variables.
    Case(Box<Term>, Box<[Operand; 2]>),
    /// `(e : t)`
    Ascribed(Box<Term>, Type),
    /// An own form with its levels and operands.
    Own(FormId, Vec<Level>, Vec<Operand>),
    /// `/\a. e`
    Generic(FormId, Name, Box<Term>),
    /// `e [t]`
    Instance(FormId, Box<Term>, Type),
    /// `b[x := a]`. The array holds `b` and then `a`.
    Substituted(Name, Box<[Term; 2]>),
    /// `open x = a in b`, which is allowed only in an opening.
    Open(Name, Box<[Term; 2]>),
    /// `J[l](s, t)`, a call that is allowed only in a pass.
    Call(Name, Vec<Level>, Vec<Type>),
}

/// A subterm, with the variables that its parent binds in it.
#[derive(Clone, Debug)]
pub struct Operand {
    pub variables: Vec<Name>,
    pub body: Term,
}
