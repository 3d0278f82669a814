//! The written form of a core term, with its parentheses and ascriptions.

use sealc_grammar::{Bound, Expr, Filler, FirstBar, Run};
use sealc_ir::{
    Arm, Ending, Notation, Op, Own, Piece, Pieces, Role, Term, TermId, TypeId, Var, as_boolean,
    is_partial, rule_set,
};
use sealc_layout::{Page, TermKind, Terms};
use sealc_surface::of_var;

use crate::annotations::{Annotations, widens_a_variable};
use crate::place::{Annotation, Mode, Name, Opening, Param, PlacedTerm, TermPrecedence, Written};
use crate::printer::Printer;
use crate::spellings::{Spelled, type_argument};

impl Terms for Printer<'_> {
    type Term = PlacedTerm;
    type Annotation = Annotation;

    fn expr(&self, place: PlacedTerm) -> Written {
        if self.needs_parentheses(place) {
            Expr::Group(place.at_least(TermPrecedence::Block), None)
        } else {
            self.sugared(place)
        }
    }

    fn fillers(&self, place: PlacedTerm) -> Vec<Filler<PlacedTerm, Annotation, Name>> {
        let module = self.module;
        let Some(phrase) = Own::phrase(module[place.id].term) else { return Vec::new() };
        let (pieces, annotations) = (
            Pieces::of_form(module.dialect().form(phrase.op)).rest(),
            self.annotations(phrase.op, place),
        );
        let mut fillers: Vec<_> =
            phrase.levels(module).map(Name::Level).map(Filler::Level).collect();
        let mut variables = phrase.variables(module).zip(annotations.is_annotated);
        let is_stated = place.mode == Mode::Stated;
        let if_stated = Annotations::of(rule_set(module).typing(phrase.op), is_stated).is_checked;
        let modes =
            annotations.is_checked.into_iter().zip(if_stated).map(|(is_checked, follows)| {
                if is_stated && follows { Mode::Stated } else { Mode::Inferred }
                    .or_checked(is_checked)
            });
        let mut operands = phrase.operands(module).zip(modes);
        for (at, piece) in pieces.iter().enumerate() {
            let next = pieces.get(at + 1);
            match piece {
                Piece::Word(_) => {}
                Piece::Variable => fillers.extend(variables.next().map(|(var, is_annotated)| {
                    let annotated = Param { is_enclosed: !ends_type(next), ..self.annotated(var) };
                    Filler::Variable(if is_annotated { annotated } else { self.bare(var) })
                })),
                _ => fillers.extend(operands.next().map(|(operand, mode)| {
                    let place = PlacedTerm { mode, ..PlacedTerm::inferred(operand.body) };
                    Filler::Operand(match (piece, next) {
                        (Piece::Operand, _) => place.at_least(TermPrecedence::Operand),
                        (_, Some(_)) => place.enclosed_if(self.has_clauses(operand.body)),
                        (_, None) => place,
                    })
                })),
            }
        }
        self.respell_fillers(place, phrase, &mut fillers);
        fillers
    }

    fn fields(&self, record: PlacedTerm) -> Vec<(Name, Option<PlacedTerm>)> {
        self.record_fields(record)
    }

    fn arms(&self, case: PlacedTerm) -> Vec<[PlacedTerm; 2]> {
        self.match_arms(case)
    }

    fn write_number(&mut self, number: PlacedTerm) {
        self.tokens.lines.text(&self.sugar.digits(number));
    }

    #[inline]
    fn kind(&self, place: PlacedTerm) -> TermKind {
        if let Some(kind) = self.sugar.kind(place) {
            return kind;
        }
        match self.module[place.id].term {
            Term::Var(_) => TermKind::Name,
            Term::Pair(..) if place.opening != Opening::Pending => TermKind::Pair,
            Term::Lam(..) => TermKind::Lambda,
            _ => TermKind::Other,
        }
    }

    fn annotation(&mut self, Annotation(ty, of): Annotation) {
        match of {
            Some(term) => self.write_types(|it| it.write_for(ty, term)),
            None => self.write_types(|it| it.write(ty)),
        }
    }

    /// The range of a term leaves out any parentheses that only its context needs.
    #[inline]
    fn begin(&mut self, place: PlacedTerm) -> bool {
        self.trace.is_some() && self.begin_trace(place)
    }

    fn end(&mut self) {
        if let Some(trace) = &mut self.trace {
            trace.end(self.tokens.lines.position());
        }
    }
}

impl Printer<'_> {
    /// Returns the written form of the term at `place`, without sugar and inside any parentheses.
    pub fn core_expr(&self, place: PlacedTerm) -> Written {
        use TermPrecedence::{Application, Block, Operand};
        let (module, is_pending) = (self.module, place.opening == Opening::Pending);
        match module[place.id].term {
            Term::Var(var) => Expr::Name(Name::Use(var)),
            Term::Unit => Expr::Unit,
            Term::Lam(var, body) => Expr::Lam(Run::Starts, self.annotated(var), place.part(body)),
            Term::App(function, argument) => Expr::App(
                PlacedTerm::inferred(function).at_least(Application),
                PlacedTerm::checked(argument).at_least(Operand),
            ),
            Term::Let(var, value, body) => {
                let is_upcast = module[var].ty != module[value].ty;
                let param = if is_upcast { self.annotated(var) } else { self.bare(var) };
                Expr::Let(None, param, self.bound_value(value), place.part(body))
            }
            Term::Pair(..) if is_pending => Expr::Group(place.opened(), None),
            Term::Pair(first, rest) => {
                let continues = matches!(module[rest].term, Term::Pair(..));
                Expr::Pair(place.part(first), place.part(rest).shared_if(continues))
            }
            Term::Project(side, pair) => {
                Expr::Project(side, PlacedTerm::inferred(pair).at_least(Operand))
            }
            term @ Term::Inject(side, ..) if as_boolean(module, term).is_some() => Expr::Bool(side),
            Term::Inject(_, sum, _) if self.needs_ascription(place) => {
                Expr::Group(place.opened(), Some(sum.into()))
            }
            Term::Inject(side, _, value) => {
                Expr::Inject(side, PlacedTerm::checked(value).at_least(Operand))
            }
            Term::Case(scrutinee, arms) => self.case(place, scrutinee, arms),
            Term::Ascribe(inner, ty) => Expr::Group(PlacedTerm::checked(inner), Some(ty.into())),
            Term::Unary(op, level, operand) => {
                let form = module.dialect().form(op);
                let builds = matches!(form.role, Role::Constructor(_));
                let operand =
                    if builds { place.part(operand) } else { PlacedTerm::inferred(operand) };
                let min_precedence =
                    if form.notation == Notation::Brackets { Block } else { Operand };
                Expr::Unary(op, Name::Level(level), operand.at_least(min_precedence))
            }
            Term::Binding(op, var, source, body) => {
                Expr::Let(Some(op), self.bare(var), self.bound_value(source), place.part(body))
            }
            Term::Generic(op, var, body) => {
                let run = if is_pending { Run::Starts } else { Run::Continues };
                let continues = matches!(module[body].term, Term::Generic(next, ..) if next == op);
                let body = place.part(body).shared_if(continues);
                Expr::Generic(run, op, Name::TypeBinder(place.id, var), body)
            }
            term if let Some(phrase) = Own::phrase(term) => self.phrase(phrase.op, place),
            Term::Instance(op, generic, ty) => {
                let argument = Spelled(ty, type_argument(module, place.id));
                Expr::Instance(
                    op,
                    PlacedTerm::inferred(generic).at_least(Application),
                    argument.into(),
                )
            }
        }
    }

    /// Returns the written form of the phrase `op` at `place`. Its notation may be `[e]_l` or
    /// `e^l`.
    fn phrase(&self, op: Op, place: PlacedTerm) -> Written {
        if self.phrase_needs_ascription(op, place) {
            let ty = self.module[place.id].ty;
            return Expr::Group(PlacedTerm::checked(place.id).opened(), Some(ty.into()));
        }
        let min_precedence = match self.notation(op) {
            Notation::Brackets => TermPrecedence::Block,
            Notation::Postfix(_) => TermPrecedence::Operand,
            _ => return Expr::Phrase(op, place),
        };
        let [Filler::Level(level), Filler::Operand(operand)] = self.fillers(place)[..] else {
            unreachable!("a form in brackets or after its operand has one level and one operand")
        };
        Expr::Unary(op, level, operand.at_least(min_precedence))
    }

    /// Records that the term at `place` starts here, and returns `true`, unless `place` is only a
    /// step on the way into a term.
    fn begin_trace(&mut self, place: PlacedTerm) -> bool {
        let starts = place.opening != Opening::Written
            && self.sugar.is_whole_term(place)
            && !self.needs_parentheses(place);
        if let (Some(trace), true) = (&mut self.trace, starts) {
            trace.begin(place.id, place.opening == Opening::Shared, self.tokens.lines.position());
        }
        starts
    }

    #[inline]
    fn needs_parentheses(&self, place: PlacedTerm) -> bool {
        let precedence =
            || self.sugared_precedence(place).unwrap_or_else(|| self.core_precedence(place));
        place.min_precedence != TermPrecedence::Block && precedence() < place.min_precedence
    }

    /// Returns the precedence of the term at `place` when it is written without sugar.
    fn core_precedence(&self, place: PlacedTerm) -> TermPrecedence {
        match self.module[place.id].term {
            Term::Lam(..) | Term::Let(..) | Term::Case(..) => TermPrecedence::Block,
            Term::Binding(..) | Term::Generic(..) => TermPrecedence::Block,
            term @ Term::Inject(..) if as_boolean(self.module, term).is_some() => {
                TermPrecedence::Operand
            }
            Term::Inject(..) if self.needs_ascription(place) => TermPrecedence::Operand,
            Term::Project(..) | Term::Inject(..) => TermPrecedence::Prefix,
            Term::Unary(op, ..) => match self.notation(op) {
                Notation::Brackets | Notation::Postfix(_) => TermPrecedence::Operand,
                _ => TermPrecedence::Prefix,
            },
            term if let Some(Own { op, .. }) = Own::phrase(term) => {
                match Pieces::of(self.notation(op)).ending() {
                    _ if self.phrase_needs_ascription(op, place) => TermPrecedence::Operand,
                    Ending::Open => TermPrecedence::Block,
                    Ending::Operand => TermPrecedence::Prefix,
                    Ending::Closed => TermPrecedence::Operand,
                }
            }
            Term::App(..) | Term::Instance(..) => TermPrecedence::Application,
            Term::Var(_) | Term::Unit | Term::Pair(..) | Term::Ascribe(..) => {
                TermPrecedence::Operand
            }
        }
    }

    /// Checks whether the injection at `place` needs an ascription. Under subtyping it always does,
    /// since the type that the context expects need not be the injection's own.
    fn needs_ascription(&self, place: PlacedTerm) -> bool {
        place.opening == Opening::Pending && (place.mode != Mode::Checked || self.has_subtyping())
    }

    /// Returns the annotations that the phrase `op` needs at `place`.
    fn annotations(&self, op: Op, place: PlacedTerm) -> Annotations {
        let has_subtyping = self.has_subtyping();
        let is_known = place.mode == Mode::Checked && !has_subtyping;
        let mut annotations = Annotations::of(rule_set(self.module).typing(op), is_known);
        if has_subtyping && widens_a_variable(self.module, place.id) {
            annotations.is_annotated.fill(true);
        }
        annotations
    }

    fn phrase_needs_ascription(&self, op: Op, place: PlacedTerm) -> bool {
        place.opening == Opening::Pending && self.annotations(op, place).is_ascribed
    }

    /// Checks whether `term` is an open-ended form with inner keywords, such as `in` or `of`. A
    /// person could mistake those for the keywords of an enclosing form.
    fn has_clauses(&self, term: TermId) -> bool {
        match self.module[term].term {
            Term::Instance(op, ..) => Pieces::of(self.notation(op)).ending() == Ending::Open,
            term => matches!(term, Term::Let(..) | Term::Binding(..) | Term::Case(..)),
        }
    }

    /// Returns the binder `x : t` for `var`.
    pub fn annotated(&self, var: Var) -> Param {
        Param {
            ty: Some(Spelled(self.module[var].ty, of_var(self.module, var)).into()),
            ..self.bare(var)
        }
    }

    /// Returns the binder of `var` without an annotation: its name, or the pattern that it stands
    /// for.
    #[inline]
    fn bare(&self, var: Var) -> Param {
        let pattern = self.sugar.binder_pattern(var);
        Param {
            bound: pattern.map_or(Bound::Name(Name::Binder(var)), Bound::Pattern),
            ty: None,
            is_enclosed: false,
        }
    }

    /// Places the value of a `let`. A nested `let` gets parentheses there, only for legibility.
    fn bound_value(&self, value: TermId) -> PlacedTerm {
        let is_binding =
            self.has_clauses(value) && !matches!(self.module[value].term, Term::Case(..));
        PlacedTerm::inferred(value).enclosed_if(is_binding)
    }

    /// Returns a `case`, or an `if` where the scrutinee is a boolean and both variables are `_`.
    /// The first branch gives inference the type of the second, and gets parentheses if it is a
    /// `case`.
    fn case(&self, place: PlacedTerm, scrutinee: TermId, [left, right]: [Arm; 2]) -> Written {
        let module = self.module;
        let is_nested = matches!(module[left.body].term, Term::Case(..));
        let (yes, no) =
            (place.part(left.body).enclosed_if(is_nested), PlacedTerm::checked(right.body));
        // In a rejected definition, the error may be that the condition of an `if` is no boolean.
        let is_boolean = is_partial(module)
            || module.dialect().shape(&module.types, module[scrutinee].ty) == TypeId::BOOL;
        let scrutinee = PlacedTerm::inferred(scrutinee).at_least(TermPrecedence::NO_BLOCK);
        if is_boolean && self.naming.is_nameless(left.var) && self.naming.is_nameless(right.var) {
            return Expr::If(scrutinee, [yes, no]);
        }
        let arms = [(Name::Binder(left.var), yes), (Name::Binder(right.var), no)];
        Expr::Case(scrutinee, FirstBar::Omitted, arms)
    }
}

/// Checks whether the piece `next` ends a type annotation, which then needs no parentheses.
fn ends_type(next: Option<&Piece>) -> bool {
    matches!(next, Some(Piece::Word(word)) if ["=", ".", "=>"].contains(&word.ascii))
}
