//! A term of the IR as it is written: its sugar, its parentheses and its ascriptions.

use sealc_grammar::{Expr, Filler, FirstBar, Param, Run};
use sealc_ir::{
    Arm, Ending, Inference, Notation, Op, Phrase, Piece, Pieces, Role, Term, TermId, TypeId, Var,
    as_boolean, book, is_phrase,
};
use sealc_layout::{Glance, Page, Terms};

use crate::needs::Needs;
use crate::printer::{Name, Printer};

/// How tightly a term holds together, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Tightness {
    Block,
    Prefix,
    Application,
    Operand,
}

/// A term, and where it stands.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    id: TermId,
    /// A looser term needs parentheses here.
    least: Tightness,
    /// Whether inference will know the term's type here, so that an injection needs no ascription.
    is_checked: bool,
    opening: Opening,
}

/// What has become of the parenthesis that opens a tuple or an ascription, or of a binder's word.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Opening {
    Due,
    Written,
    /// The term continues the tuple or the run of binders around it.
    Shared,
}

impl Place {
    /// A place where the type must be inferred.
    pub fn inferred(id: TermId) -> Place {
        Place { id, least: Tightness::Block, is_checked: false, opening: Opening::Due }
    }

    /// A place where the type is known.
    pub fn checked(id: TermId) -> Place {
        Place { is_checked: true, ..Place::inferred(id) }
    }

    /// The place of a part whose type is known if that of the whole is.
    fn part(self, id: TermId) -> Place {
        Place { is_checked: self.is_checked, ..Place::inferred(id) }
    }

    fn at(self, least: Tightness) -> Place {
        Place { least, ..self }
    }

    /// This place, in parentheses if the term `is_confusing` without them.
    fn enclosed_if(self, is_confusing: bool) -> Place {
        if is_confusing { self.at(Tightness::Prefix) } else { self }
    }

    fn opened(self) -> Place {
        Place { least: Tightness::Block, opening: Opening::Written, ..self }
    }

    fn shared_if(self, continues: bool) -> Place {
        if continues { Place { opening: Opening::Shared, ..self } } else { self }
    }
}

/// A type within a term, with the term whose abstractions name its quantifiers, if there is one.
pub(crate) struct Annotation(pub TypeId, pub Option<TermId>);

impl From<TypeId> for Annotation {
    fn from(ty: TypeId) -> Annotation {
        Annotation(ty, None)
    }
}

type Written = Expr<Place, Annotation, Name>;

impl Terms for Printer<'_> {
    type Term = Place;
    type Annotation = Annotation;

    fn expr(&self, place: Place) -> Written {
        use Tightness::{Application, Block, Operand};
        if self.needs_parentheses(place) {
            return Expr::Group(place.at(Block), None);
        }
        let (module, is_due) = (self.module, place.opening == Opening::Due);
        match module[place.id].term {
            Term::Var(var) => Expr::Name(Name::Use(var)),
            Term::Unit => Expr::Unit,
            Term::Lam(var, body) => Expr::Lam(Run::Starts, self.annotated(var), place.part(body)),
            Term::App(function, argument) => Expr::App(
                Place::inferred(function).at(Application),
                Place::checked(argument).at(Operand),
            ),
            Term::Let(var, value, body) => {
                let is_upcast = module[var].ty != module[value].ty;
                let param = if is_upcast { self.annotated(var) } else { bare(var) };
                Expr::Let(None, param, self.bound_value(value), place.part(body))
            }
            Term::Pair(..) if is_due => Expr::Group(place.opened(), None),
            Term::Pair(first, rest) => {
                let continues = matches!(module[rest].term, Term::Pair(..));
                Expr::Pair(place.part(first), place.part(rest).shared_if(continues))
            }
            Term::Project(side, pair) => Expr::Project(side, Place::inferred(pair).at(Operand)),
            term @ Term::Inject(side, ..) if as_boolean(module, term).is_some() => Expr::Bool(side),
            Term::Inject(_, sum, _) if self.needs_ascription(place) => {
                Expr::Group(place.opened(), Some(sum.into()))
            }
            Term::Inject(side, _, value) => Expr::Inject(side, Place::checked(value).at(Operand)),
            Term::Case(scrutinee, arms) => self.case(place, scrutinee, arms),
            Term::Ascribe(inner, ty) => Expr::Group(Place::checked(inner), Some(ty.into())),
            Term::Unary(op, level, operand) => {
                let form = module.dialect().form(op);
                let builds = matches!(form.role, Role::Constructor(_));
                let operand = if builds { place.part(operand) } else { Place::inferred(operand) };
                let least = if form.notation == Notation::Brackets { Block } else { Operand };
                Expr::Unary(op, Name::Level(level), operand.at(least))
            }
            Term::Binding(op, var, source, body) => {
                Expr::Let(Some(op), bare(var), self.bound_value(source), place.part(body))
            }
            Term::Generic(op, var, body) => {
                let run = if is_due { Run::Starts } else { Run::Continues };
                let continues = matches!(module[body].term, Term::Generic(next, ..) if next == op);
                let body = place.part(body).shared_if(continues);
                Expr::Generic(run, op, Name::TypeBinder(place.id, var), body)
            }
            Term::Instance(op, ..) if is_phrase(op) && self.phrase_needs_ascription(op, place) => {
                Expr::Group(Place::checked(place.id).opened(), Some(module[place.id].ty.into()))
            }
            Term::Instance(op, ..) if is_phrase(op) => Expr::Phrase(op, place),
            Term::Instance(op, generic, ty) => {
                Expr::Instance(op, Place::inferred(generic).at(Application), ty.into())
            }
        }
    }

    fn fillers(&self, place: Place) -> Vec<Filler<Place, Annotation, Name>> {
        let module = self.module;
        let Some(phrase) = Phrase::of(module, module[place.id].term) else { return Vec::new() };
        let (pieces, needs) =
            (Pieces::of(self.notation(phrase.op)).rest(), self.needs(phrase.op, place));
        let mut fillers: Vec<_> =
            phrase.levels(module).into_iter().map(Name::Level).map(Filler::Level).collect();
        let mut variables = phrase.variables().zip(needs.is_annotated);
        let mut operands = phrase.operands.iter().zip(needs.is_checked);
        for (at, piece) in pieces.iter().enumerate() {
            let next = pieces.get(at + 1);
            match piece {
                Piece::Word(_) => {}
                Piece::Variable => fillers.extend(variables.next().map(|(var, is_annotated)| {
                    let annotated = Param { is_enclosed: !ends_type(next), ..self.annotated(var) };
                    Filler::Variable(if is_annotated { annotated } else { bare(var) })
                })),
                _ => fillers.extend(operands.next().map(|(operand, is_checked)| {
                    let place = Place { is_checked, ..Place::inferred(operand.body) };
                    Filler::Operand(match (piece, next) {
                        (Piece::Operand, _) => place.at(Tightness::Operand),
                        (_, Some(_)) => place.enclosed_if(self.has_clauses(operand.body)),
                        (_, None) => place,
                    })
                })),
            }
        }
        fillers
    }

    fn glance(&self, place: Place) -> Glance {
        match self.module[place.id].term {
            Term::Var(_) => Glance::Name,
            Term::Pair(..) if place.opening != Opening::Due => Glance::Pair,
            Term::Lam(..) => Glance::Lambda,
            _ => Glance::Other,
        }
    }

    fn annotation(&mut self, Annotation(ty, of): Annotation) {
        match of {
            Some(term) => self.type_writer().write_for(ty, term),
            None => self.type_writer().write(ty),
        }
    }

    /// A term starts after any parentheses that only its place needs.
    fn begin(&mut self, place: Place) -> bool {
        let starts = self.trace.is_some()
            && place.opening != Opening::Written
            && !self.needs_parentheses(place);
        if let (Some(trace), true) = (&mut self.trace, starts) {
            trace.begin(place.id, self.pen.lines.position());
        }
        starts
    }

    fn end(&mut self) {
        if let Some(trace) = &mut self.trace {
            trace.end(self.pen.lines.position());
        }
    }
}

impl Printer<'_> {
    fn needs_parentheses(&self, place: Place) -> bool {
        place.least != Tightness::Block && self.tightness(place) < place.least
    }

    fn tightness(&self, place: Place) -> Tightness {
        match self.module[place.id].term {
            Term::Lam(..) | Term::Let(..) | Term::Case(..) => Tightness::Block,
            Term::Binding(..) | Term::Generic(..) => Tightness::Block,
            term @ Term::Inject(..) if as_boolean(self.module, term).is_some() => {
                Tightness::Operand
            }
            Term::Inject(..) if self.needs_ascription(place) => Tightness::Operand,
            Term::Project(..) | Term::Inject(..) => Tightness::Prefix,
            Term::Unary(op, ..) => match self.notation(op) {
                Notation::Brackets | Notation::Postfix(_) => Tightness::Operand,
                _ => Tightness::Prefix,
            },
            Term::Instance(op, ..) if is_phrase(op) => match Pieces::of(self.notation(op)).ending()
            {
                _ if self.phrase_needs_ascription(op, place) => Tightness::Operand,
                Ending::Open => Tightness::Block,
                Ending::Operand => Tightness::Prefix,
                Ending::Closed => Tightness::Operand,
            },
            Term::App(..) | Term::Instance(..) => Tightness::Application,
            Term::Var(_) | Term::Unit | Term::Pair(..) | Term::Ascribe(..) => Tightness::Operand,
        }
    }

    /// Whether an injection must say its type. Under subtyping, the type that the context expects
    /// need not be the injection's own.
    fn needs_ascription(&self, place: Place) -> bool {
        place.opening == Opening::Due
            && (!place.is_checked || self.module.dialect().inference == Inference::Subtyping)
    }

    /// The annotations that the phrase `op` needs at `place`.
    fn needs(&self, op: Op, place: Place) -> Needs {
        let has_subtyping = self.module.dialect().inference == Inference::Subtyping;
        let mut needs = Needs::of(book(self.module).typing(op), place.is_checked && !has_subtyping);
        // A variable may then have a larger type than its source.
        needs.is_annotated.iter_mut().for_each(|it| *it |= has_subtyping);
        needs
    }

    fn phrase_needs_ascription(&self, op: Op, place: Place) -> bool {
        place.opening == Opening::Due && self.needs(op, place).is_ascribed
    }

    /// Whether `term` has words after its first, which a reader could take for those of a form around it.
    fn has_clauses(&self, term: TermId) -> bool {
        match self.module[term].term {
            Term::Instance(op, ..) => Pieces::of(self.notation(op)).ending() == Ending::Open,
            term => matches!(term, Term::Let(..) | Term::Binding(..) | Term::Case(..)),
        }
    }

    /// `x : t`
    pub fn annotated(&self, var: Var) -> Param<Annotation, Name> {
        Param { ty: Some(self.module[var].ty.into()), ..bare(var) }
    }

    /// The grammar needs no parentheses around a binding in a binding, but a person does.
    fn bound_value(&self, value: TermId) -> Place {
        let is_binding =
            self.has_clauses(value) && !matches!(self.module[value].term, Term::Case(..));
        Place::inferred(value).enclosed_if(is_binding)
    }

    /// A `case`, or an `if`. The first branch gives inference the type of the second, and a `case`
    /// within it gets parentheses.
    fn case(&self, place: Place, scrutinee: TermId, [left, right]: [Arm; 2]) -> Written {
        let module = self.module;
        let is_nested = matches!(module[left.body].term, Term::Case(..));
        let (yes, no) = (place.part(left.body).enclosed_if(is_nested), Place::checked(right.body));
        let is_boolean =
            module.dialect().shape(&module.types, module[scrutinee].ty) == TypeId::BOOL;
        let scrutinee = Place::inferred(scrutinee).at(Tightness::Prefix);
        if is_boolean && self.naming.is_nameless(left.var) && self.naming.is_nameless(right.var) {
            return Expr::If(scrutinee, [yes, no]);
        }
        let arms = [(Name::Binder(left.var), yes), (Name::Binder(right.var), no)];
        Expr::Case(scrutinee, FirstBar::Omitted, arms)
    }
}

fn bare(var: Var) -> Param<Annotation, Name> {
    Param { name: Name::Binder(var), ty: None, is_enclosed: false }
}

/// Whether a type that stands before `next` ends there without parentheses.
fn ends_type(next: Option<&Piece>) -> bool {
    matches!(next, Some(Piece::Word(word)) if ["=", ".", "=>"].contains(&word.ascii))
}
