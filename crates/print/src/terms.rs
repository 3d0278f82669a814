//! A term of the IR as it is written: its sugar, its parentheses and its ascriptions.

use sealc_grammar::{Bound, Expr, Filler, FirstBar, Run};
use sealc_ir::{
    Arm, Ending, Inference, Notation, Op, Own, Piece, Pieces, Role, Term, TermId, TypeId, Var,
    as_boolean, is_partial, rule_set,
};
use sealc_layout::{Glance, Page, Terms};
use sealc_surface::of_var;

use crate::needs::{Needs, widens_a_variable};
use crate::place::{Annotation, Name, Opening, Param, Place, Tightness, Typing, Written};
use crate::printer::Printer;
use crate::spellings::{Spelled, type_argument};

impl Terms for Printer<'_> {
    type Term = Place;
    type Annotation = Annotation;

    fn expr(&self, place: Place) -> Written {
        match &self.sugar {
            None if self.needs_parentheses(place) => Expr::Group(place.at(Tightness::Block), None),
            None => self.core(place),
            Some(sugar) => self.sugared(sugar, place),
        }
    }

    fn fillers(&self, place: Place) -> Vec<Filler<Place, Annotation, Name>> {
        let module = self.module;
        let Some(phrase) = Own::phrase(module[place.id].term) else { return Vec::new() };
        let (pieces, needs) = (
            Pieces::of_form(module.dialect().form(phrase.op)).rest(),
            self.needs(phrase.op, place),
        );
        let mut fillers: Vec<_> =
            phrase.levels(module).map(Name::Level).map(Filler::Level).collect();
        let mut variables = phrase.variables(module).zip(needs.is_annotated);
        let is_stated = place.typing == Typing::Stated;
        let if_stated = Needs::of(rule_set(module).typing(phrase.op), is_stated).is_checked;
        let typings = needs.is_checked.into_iter().zip(if_stated).map(|(is_checked, follows)| {
            if is_stated && follows { Typing::Stated } else { Typing::Inferred }
                .or_checked(is_checked)
        });
        let mut operands = phrase.operands(module).zip(typings);
        for (at, piece) in pieces.iter().enumerate() {
            let next = pieces.get(at + 1);
            match piece {
                Piece::Word(_) => {}
                Piece::Variable => fillers.extend(variables.next().map(|(var, is_annotated)| {
                    let annotated = Param { is_enclosed: !ends_type(next), ..self.annotated(var) };
                    Filler::Variable(if is_annotated { annotated } else { self.bare(var) })
                })),
                _ => fillers.extend(operands.next().map(|(operand, typing)| {
                    let place = Place { typing, ..Place::inferred(operand.body) };
                    Filler::Operand(match (piece, next) {
                        (Piece::Operand, _) => place.at(Tightness::Operand),
                        (_, Some(_)) => place.enclosed_if(self.has_clauses(operand.body)),
                        (_, None) => place,
                    })
                })),
            }
        }
        if let Some(sugar) = &self.sugar {
            self.respell_fillers(sugar, place, phrase, &mut fillers);
        }
        fillers
    }

    fn fields(&self, record: Place) -> Vec<(Name, Option<Place>)> {
        self.sugar.as_ref().map_or(Vec::new(), |sugar| self.record_fields(sugar, record))
    }

    fn arms(&self, case: Place) -> Vec<[Place; 2]> {
        self.sugar.as_ref().map_or(Vec::new(), |sugar| self.match_arms(sugar, case))
    }

    fn write_number(&mut self, number: Place) {
        let digits = self.sugar.as_ref().map(|sugar| sugar.digits(number));
        self.pen.lines.text(&digits.unwrap_or_default());
    }

    #[inline]
    fn glance(&self, place: Place) -> Glance {
        if let Some(glance) = self.sugar.as_ref().and_then(|sugar| sugar.glance(place)) {
            return glance;
        }
        match self.module[place.id].term {
            Term::Var(_) => Glance::Name,
            Term::Pair(..) if place.opening != Opening::Due => Glance::Pair,
            Term::Lam(..) => Glance::Lambda,
            _ => Glance::Other,
        }
    }

    fn annotation(&mut self, Annotation(ty, of): Annotation) {
        match of {
            Some(term) => self.write_types(|it| it.write_for(ty, term)),
            None => self.write_types(|it| it.write(ty)),
        }
    }

    /// A term starts after any parentheses that only its place needs.
    #[inline]
    fn begin(&mut self, place: Place) -> bool {
        self.trace.is_some() && self.begin_trace(place)
    }

    fn end(&mut self) {
        if let Some(trace) = &mut self.trace {
            trace.end(self.pen.lines.position());
        }
    }
}

impl Printer<'_> {
    /// How the term at `place` is written in release 1's grammar, once it has its parentheses.
    pub fn core(&self, place: Place) -> Written {
        use Tightness::{Application, Block, Operand};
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
                let param = if is_upcast { self.annotated(var) } else { self.bare(var) };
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
                Expr::Let(Some(op), self.bare(var), self.bound_value(source), place.part(body))
            }
            Term::Generic(op, var, body) => {
                let run = if is_due { Run::Starts } else { Run::Continues };
                let continues = matches!(module[body].term, Term::Generic(next, ..) if next == op);
                let body = place.part(body).shared_if(continues);
                Expr::Generic(run, op, Name::TypeBinder(place.id, var), body)
            }
            term if let Some(phrase) = Own::phrase(term) => self.phrase(phrase.op, place),
            Term::Instance(op, generic, ty) => {
                let argument = Spelled(ty, type_argument(module, place.id));
                Expr::Instance(op, Place::inferred(generic).at(Application), argument.into())
            }
        }
    }

    /// How the phrase `op` at `place` is written. It may have the notation of a compact form.
    fn phrase(&self, op: Op, place: Place) -> Written {
        if self.phrase_needs_ascription(op, place) {
            let ty = self.module[place.id].ty;
            return Expr::Group(Place::checked(place.id).opened(), Some(ty.into()));
        }
        let least = match self.notation(op) {
            Notation::Brackets => Tightness::Block,
            Notation::Postfix(_) => Tightness::Operand,
            _ => return Expr::Phrase(op, place),
        };
        let [Filler::Level(level), Filler::Operand(operand)] = self.fillers(place)[..] else {
            unreachable!("a form in brackets or after its operand has one level and one operand")
        };
        Expr::Unary(op, level, operand.at(least))
    }

    fn begin_trace(&mut self, place: Place) -> bool {
        let starts = place.opening != Opening::Written
            && self.sugar.as_ref().is_none_or(|sugar| sugar.is_whole_term(place))
            && !self.needs_parentheses(place);
        if let (Some(trace), true) = (&mut self.trace, starts) {
            trace.begin(place.id, place.opening == Opening::Shared, self.pen.lines.position());
        }
        starts
    }

    #[inline]
    fn needs_parentheses(&self, place: Place) -> bool {
        let tightness = || {
            self.sugar
                .as_ref()
                .and_then(|it| self.sugared_tightness(it, place))
                .unwrap_or_else(|| self.tightness(place))
        };
        place.least != Tightness::Block && tightness() < place.least
    }

    pub fn tightness(&self, place: Place) -> Tightness {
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
            term if let Some(Own { op, .. }) = Own::phrase(term) => {
                match Pieces::of(self.notation(op)).ending() {
                    _ if self.phrase_needs_ascription(op, place) => Tightness::Operand,
                    Ending::Open => Tightness::Block,
                    Ending::Operand => Tightness::Prefix,
                    Ending::Closed => Tightness::Operand,
                }
            }
            Term::App(..) | Term::Instance(..) => Tightness::Application,
            Term::Var(_) | Term::Unit | Term::Pair(..) | Term::Ascribe(..) => Tightness::Operand,
        }
    }

    /// Whether an injection must say its type. Under subtyping, the type that the context expects
    /// need not be the injection's own.
    fn needs_ascription(&self, place: Place) -> bool {
        place.opening == Opening::Due
            && (place.typing != Typing::Checked
                || self.module.dialect().inference == Inference::Subtyping)
    }

    /// The annotations that the phrase `op` needs at `place`.
    fn needs(&self, op: Op, place: Place) -> Needs {
        let has_subtyping = self.module.dialect().inference == Inference::Subtyping;
        let is_known = place.typing == Typing::Checked && !has_subtyping;
        let mut needs = Needs::of(rule_set(self.module).typing(op), is_known);
        if has_subtyping && widens_a_variable(self.module, place.id) {
            needs.is_annotated.fill(true);
        }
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
    pub fn annotated(&self, var: Var) -> Param {
        Param {
            ty: Some(Spelled(self.module[var].ty, of_var(self.module, var)).into()),
            ..self.bare(var)
        }
    }

    /// `x`, or the pattern that it stands for.
    #[inline]
    fn bare(&self, var: Var) -> Param {
        let pattern = self.sugar.as_ref().and_then(|sugar| sugar.binder_pattern(var));
        Param {
            bound: pattern.map_or(Bound::Name(Name::Binder(var)), Bound::Pattern),
            ty: None,
            is_enclosed: false,
        }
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
        // In a rejected definition, what is wrong may be that a condition is no boolean.
        let is_boolean = is_partial(module)
            || module.dialect().shape(&module.types, module[scrutinee].ty) == TypeId::BOOL;
        let scrutinee = Place::inferred(scrutinee).at(Tightness::NO_BLOCK);
        if is_boolean && self.naming.is_nameless(left.var) && self.naming.is_nameless(right.var) {
            return Expr::If(scrutinee, [yes, no]);
        }
        let arms = [(Name::Binder(left.var), yes), (Name::Binder(right.var), no)];
        Expr::Case(scrutinee, FirstBar::Omitted, arms)
    }
}

/// Whether a type that stands before `next` ends there without parentheses.
fn ends_type(next: Option<&Piece>) -> bool {
    matches!(next, Some(Piece::Word(word)) if ["=", ".", "=>"].contains(&word.ascii))
}
