//! A calculus file as it is written. Forms are resolved here, and metavariables are still names.

use sealc_ir::{Connective, Notation, Side, Span};

/// Something with its place in the file.
#[derive(Clone, Debug)]
pub struct Spanned<T> {
    pub node: T,
    pub span: Span,
}

/// A name, a word or the content of a quoted text.
pub type Name = Spanned<&'static str>;

/// A form, by its place among the forms of its calculus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FormId(pub usize);

/// Whether a form is a type or a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Type,
    Term,
}

/// A form that a `type` line or the conclusion of a rule declares.
#[derive(Clone, Debug)]
pub struct Declared {
    /// The name of its rule. For a type, this is what `named` says, or else its word.
    pub name: &'static str,
    pub sort: Sort,
    /// How it is written. A term that starts with a word is a [`Notation::Phrase`], unless it binds a
    /// type variable.
    pub notation: Notation,
}

/// One file.
#[derive(Clone, Debug)]
pub struct File {
    /// The name in the `calculus` line.
    pub name: Name,
    /// Every form, those of the calculus that this one extends first.
    pub forms: Vec<Declared>,
    /// What the file itself says after its `calculus` line, in order.
    pub declarations: Vec<Spanned<Declaration>>,
}

/// What starts in the first column.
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
    Needs(Vec<Need>),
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

/// What a calculus may need of a program's levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    /// `least`
    Least,
    /// `greatest`
    Greatest,
    /// `joins`
    Joins,
    /// `meets`
    Meets,
}

/// Who observes a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Observer {
    /// `set`: any set of levels.
    Set,
    /// `level`: one level, who sees every join of what it sees.
    Level,
    /// `none`
    None,
}

/// What the index of the judgement is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndexKind {
    /// `a level`
    Level,
    /// `a count`
    Count,
    /// `a set`
    Set,
}

/// What a calculus says of its well-typed programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// `nothing`
    Nothing,
    /// `noninterference`
    Noninterference,
    /// `noninterference by protection`
    Protection,
}

/// How subtyping treats a level or an operand of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variance {
    /// No mark.
    Invariant,
    /// `+`
    Covariant,
    /// `-`
    Contravariant,
}

/// A `type` line.
#[derive(Clone, Debug)]
pub struct TypeDeclaration {
    pub form: FormId,
    /// The form over a name for each level and operand, without the marks of variance.
    pub pattern: Type,
    /// The variance of each level, and then of each operand.
    pub variances: Vec<Variance>,
    pub values: Values,
}

/// What a `type` line says of the values of its type.
#[derive(Clone, Debug)]
pub enum Values {
    /// Nothing.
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

/// `T[m] t is protected at l if l <= m`
#[derive(Clone, Debug)]
pub struct PredicateCase {
    pub pattern: Type,
    pub level: Option<Name>,
    /// What follows `if`, separated by commas.
    pub conditions: Vec<Condition>,
}

/// `raise[l](T[m] t) = T[l + m] t if l </= m`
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
    /// Its term is an own form or a shared one over names, or a lone name.
    pub conclusion: Typed<Term>,
    /// `help "…"`, on a line below the conclusion.
    pub help: Option<Name>,
}

/// `subject :[index] ty`, or `subject : ty`.
#[derive(Clone, Debug)]
pub struct Typed<S> {
    pub subject: S,
    pub index: Option<Level>,
    pub ty: Type,
}

/// What stands above the bar.
#[derive(Clone, Debug)]
pub enum Premise {
    /// `x : s, y : u |- b : t`, or `b : t`.
    Judgement(Vec<Assumption>, Typed<Name>),
    /// `x :[m] t in context`
    InContext(Typed<Name>),
    Condition(Condition),
}

/// What stands before `|-`.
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

/// `pattern ~> result if conditions`, or the same with `=>`.
#[derive(Clone, Debug)]
pub struct Rewrite {
    pub pattern: Term,
    pub result: Term,
    pub conditions: Vec<Condition>,
}

/// `pass to B`, `pass from A` or `pass A -> B`. Its cases are written in the notations of two calculi,
/// so they are parsed once both are known.
#[derive(Clone, Debug)]
pub struct Pass {
    /// The calculus that it takes, unless that is the file's own.
    pub from: Option<Name>,
    /// The calculus that it gives, unless that is the file's own.
    pub to: Option<Name>,
    /// `named NAME`, after the ends.
    pub name: Option<Name>,
    /// The lines below the first.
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
    /// `l + m` or `l ⊔ m`. On counts it is the sum.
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
    /// `t[a := s]`, with `t` first.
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
    /// `b[x := a]`, with `b` first.
    Substituted(Name, Box<[Term; 2]>),
    /// `open x = a in b`, which only an opening has.
    Open(Name, Box<[Term; 2]>),
    /// `J[l](s, t)`, which only a pass has.
    Call(Name, Vec<Level>, Vec<Type>),
}

/// A subterm, with the variables that are bound over it.
#[derive(Clone, Debug)]
pub struct Operand {
    pub variables: Vec<Name>,
    pub body: Term,
}
