//! The written form of a term in a program with sugar.
//!
//! Each subterm is told how its context spells its type. That decides, for example, whether a tuple
//! of booleans is shown as a number.

use sealc_grammar::{Bound, Expr, Filler, FirstBar, Precedence};
use sealc_ir::schema::TypeSchema;
use sealc_ir::sugar::{AliasId, Data, Infix, Pattern, Primitive, SugarId};
use sealc_ir::{
    Connective, Ending, Inference, Own, Pieces, Role, Rules, Term, TermId, TypeId, rule_set, sugar,
};
use sealc_layout::Page;
use sealc_surface::data::{members, params_in};
use sealc_surface::numbers::Width;
use sealc_surface::patterns::Scrutinee;
use sealc_surface::{View, of_var, operators, parts_of};

use crate::place::{Annotation, Mode, Name, Opening, Param, PlacedTerm, TermPrecedence, Written};
use crate::printer::Printer;
use crate::spellings::Spelled;
use crate::sugar::Audience;

/// The depth in a type down to which the spellings of its parts are guessed.
const DEEPEST_GUESS: usize = 6;

impl Printer<'_> {
    /// Returns the written form of the term or pattern at `place`, inside any parentheses.
    pub fn sugared(&self, place: PlacedTerm) -> Written {
        if let Some(pattern) = self.pattern(place) {
            return pattern;
        }
        let Some(view) = self.sugar.view(place) else {
            return self.respelled(place, self.core_expr(place));
        };
        if self.is_ascribed(place, &view) {
            return Expr::Group(
                PlacedTerm { mode: Mode::Checked, ..place.opened() },
                Some(self.type_at(place)),
            );
        }
        let member = |alias, index| Name::Member(self.data(alias).name(index));
        match view {
            View::Number(..) => Expr::Number(place),
            View::Record(..) => Expr::Record(place),
            View::Constructor(alias, index, None) => Expr::Name(member(alias, index)),
            View::Constructor(alias, index, Some(payload)) => {
                let inside = self.sugar.holding(self.member_place(place, alias), payload);
                Expr::Constructor(member(alias, index), inside.at_least(TermPrecedence::Operand))
            }
            View::Field(alias, index, record) => Expr::Field(
                self.sugar
                    .holding(PlacedTerm::inferred(record.id), record)
                    .at_least(TermPrecedence::Operand),
                member(alias, index),
            ),
            View::Ascription(inner) => Expr::Group(
                self.sugar.holding(PlacedTerm::checked(inner.id), inner),
                Some(Spelled(self.module[inner.id].ty, inner.spelling).into()),
            ),
            View::Infix(infix, operands) => {
                Expr::Infix(infix, self.operands(place, infix, operands))
            }
            View::Predeclared(primitive, None) => Expr::Name(Name::Predeclared(primitive)),
            View::Predeclared(primitive, Some(operand)) => {
                let operand = self
                    .sugar
                    .spelled(PlacedTerm::inferred(operand), operators::spellings(primitive).0);
                Expr::Constructor(
                    Name::Predeclared(primitive),
                    operand.at_least(TermPrecedence::Operand),
                )
            }
            View::Match(patterns, filling) => {
                let Scrutinee::Term(scrutinee) = filling.scrutinee else {
                    unreachable!("a `case` takes a term apart")
                };
                let spelling = self.sugar.forms.scrutinee_spelling(patterns, filling);
                let scrutinee = self.sugar.spelled(PlacedTerm::inferred(scrutinee), spelling);
                Expr::Match(scrutinee.at_least(TermPrecedence::NO_BLOCK), FirstBar::Omitted, place)
            }
        }
    }

    /// Returns the precedence of a pattern or an abbreviation, or `None` for a core term.
    pub fn sugared_precedence(&self, place: PlacedTerm) -> Option<TermPrecedence> {
        if let Some((pattern, ..)) = self.sugar.pattern(place) {
            let is_applied =
                matches!(pattern, Pattern::Inject(..) | Pattern::Constructor(.., Some(_)));
            return Some(if is_applied { TermPrecedence::Prefix } else { TermPrecedence::Operand });
        }
        Some(match self.sugar.view(place)? {
            view if self.is_ascribed(place, &view) => TermPrecedence::Operand,
            View::Match(..) => TermPrecedence::Block,
            View::Infix(infix, _) => TermPrecedence::Infix(Precedence::of(infix)),
            View::Constructor(.., Some(_)) | View::Predeclared(_, Some(_)) => {
                TermPrecedence::Prefix
            }
            View::Constructor(..) | View::Predeclared(..) => TermPrecedence::Operand,
            View::Number(..) | View::Record(..) | View::Field(..) | View::Ascription(_) => {
                TermPrecedence::Operand
            }
        })
    }

    pub fn has_subtyping(&self) -> bool {
        self.module.dialect().inference == Inference::Subtyping
    }

    pub fn data(&self, alias: AliasId) -> &Data {
        sugar(self.module).shared.types.data(alias)
    }

    /// Checks whether the term at `place`, which is shown as `view`, needs an ascription.
    fn is_ascribed(&self, place: PlacedTerm, view: &View<'_>) -> bool {
        // A result need only read back at its stated type, even under subtyping.
        let is_result = self.sugar.audience != Audience::Program;
        if place.opening != Opening::Pending || (is_result && place.mode != Mode::Inferred) {
            return false;
        }
        let (module, has_params) =
            (self.module, |alias| !self.sugar.forms.aliases[alias].params.is_empty());
        match view {
            // The type that the context expects need not be the term's own.
            View::Constructor(alias, ..) | View::Record(alias, _) if self.has_subtyping() => {
                has_params(alias)
            }
            View::Predeclared(primitive, None) if self.has_subtyping() => {
                let plain = Connective::Fun.split(module.types.view(module[place.id].ty))
                    == Some([TypeId::BOOL; 2]);
                *primitive == Primitive::Resize || !plain
            }
            view => place.mode == Mode::Inferred && self.needs_expected_type(view),
        }
    }

    /// Checks whether a term that is shown as `view` needs an expected type, as a number does for
    /// its width. Where the context has none, the term needs an ascription to read back.
    fn needs_expected_type(&self, view: &View<'_>) -> bool {
        match *view {
            View::Number(..) | View::Predeclared(Primitive::Resize, _) => true,
            View::Constructor(alias, index, _)
                if !self.sugar.forms.aliases[&alias].params.is_empty() =>
            {
                let (types, ty) =
                    (&self.module.types, self.module[self.sugar.forms.aliases[&alias].var].ty);
                let payload =
                    members(types, self.data(alias).shape(), ty).map_or(ty, |it| it[index]);
                params_in(types, payload).len() < params_in(types, ty).len()
            }
            _ => false,
        }
    }

    /// Returns the place for a payload or a field of the term at `place`, whose data type is
    /// `alias`.
    pub fn member_place(&self, place: PlacedTerm, alias: AliasId) -> PlacedTerm {
        let mode = place.mode.or_checked(self.sugar.forms.aliases[&alias].params.is_empty());
        PlacedTerm { mode, ..PlacedTerm::inferred(place.id) }
    }

    /// Returns the type of the term at `place`. It is spelled as the place says, and where that is
    /// silent, as the term does.
    fn type_at(&self, place: PlacedTerm) -> Annotation {
        let spelling = match (self.sugar.spelling(place), self.sugar.view(place)) {
            (_, Some(View::Number(..))) => SugarId::NUMBER,
            (given, _) => {
                let own = self.sugar.forms.spelling(place.id);
                self.sugar.forms.speller.borrow_mut().completed(given, own)
            }
        };
        Spelled(self.module[place.id].ty, spelling).into()
    }

    /// Returns the places of the two operands of `infix`. Unless the type of the result determines
    /// both, one operand is inferred and the other is checked against it.
    fn operands(&self, place: PlacedTerm, infix: Infix, both: [TermId; 2]) -> [PlacedTerm; 2] {
        let (module, precedence) = (self.module, Precedence::of(infix));
        let is_number = Width::of_shape(module, module[both[0]].ty).is_some();
        let needs_expected_type = |id| {
            self.sugar
                .view(PlacedTerm::inferred(id))
                .is_some_and(|view| self.needs_expected_type(&view))
        };
        let are_checked = match both.map(needs_expected_type) {
            _ if infix.is_arithmetic() && place.mode != Mode::Inferred => [true, true],
            _ if precedence < Precedence::Comparison || (self.has_subtyping() && !is_number) => {
                [false, false]
            }
            [true, false] => [true, false],
            _ => [false, true],
        };
        let spelling = match operators::spellings(Primitive::Infix(infix)).0 {
            _ if precedence < Precedence::Comparison => SugarId::PLAIN,
            SugarId::UNWRITTEN => {
                let is_value = matches!(module[both[0]].term, Term::Pair(..) | Term::Inject(..));
                self.sugar.forms.spelling(both[usize::from(is_value)])
            }
            spelling => spelling,
        };
        let tighter = match precedence {
            Precedence::Or => TermPrecedence::Infix(Precedence::And),
            Precedence::And => TermPrecedence::Infix(Precedence::Comparison),
            Precedence::Comparison => TermPrecedence::Infix(Precedence::Sum),
            Precedence::Sum => TermPrecedence::Infix(Precedence::Product),
            Precedence::Product => TermPrecedence::Prefix,
        };
        let associates = precedence != Precedence::Comparison;
        let on_left = if associates { TermPrecedence::Infix(precedence) } else { tighter };
        let place = |side: usize| {
            let mode = Mode::Inferred.or_checked(are_checked[side]);
            self.sugar.spelled(PlacedTerm { mode, ..PlacedTerm::inferred(both[side]) }, spelling)
        };
        [place(0).at_least(on_left), place(1).at_least(tighter)]
    }

    /// Passes spellings down to the subterms of `plain`, the core form of the term at `place`.
    fn respelled(&self, place: PlacedTerm, plain: Written) -> Written {
        let (module, spelling) = (self.module, self.sugar.spelling(place));
        let split = |spelling, connective| {
            self.sugar.forms.speller.borrow_mut().split(spelling, connective)
        };
        let under = |var, body: PlacedTerm, spelling| {
            self.sugar
                .spelled(PlacedTerm { id: self.sugar.forms.under(var, body.id), ..body }, spelling)
        };
        let branches = |[yes, no]: [PlacedTerm; 2]| {
            let no = PlacedTerm { mode: place.mode.or_checked(!self.has_subtyping()), ..no };
            [yes.enclosed_if(self.ends_in_arms(yes.id)), no]
                .map(|it| self.sugar.spelled(it, self.sugar.of_branches(place)))
        };
        match (plain, module[place.id].term) {
            (Expr::Group(inner, Some(_)), Term::Ascribe(..)) => {
                let spelling = self.sugar.forms.spelling(place.id);
                Expr::Group(
                    self.sugar.spelled(inner, spelling),
                    Some(Spelled(module[place.id].ty, spelling).into()),
                )
            }
            (Expr::Group(inner, Some(_)), _) => Expr::Group(
                PlacedTerm { context: place.context, ..inner },
                Some(self.type_at(place)),
            ),
            (Expr::Lam(run, param, body), Term::Lam(var, _)) => {
                let [from, to] = split(spelling, Connective::Fun);
                // A spelling without names would only stop an alias from being used for the type.
                let from = self.sugar.forms.if_named(|_| from);
                Expr::Lam(run, atomic(or_spelled(param, from)), under(var, body, to))
            }
            (Expr::App(function, argument), _) => {
                let [from, _] = split(self.sugar.forms.spelling(function.id), Connective::Fun);
                let is_redex = matches!(module[function.id].term, Term::Lam(..));
                // In a redex that a pass made, the parameter takes the spelling of the argument.
                let given = (is_redex && from == SugarId::UNWRITTEN)
                    .then(|| self.sugar.forms.spelling(argument.id));
                let speller = &mut *self.sugar.forms.speller.borrow_mut();
                let function = match given.filter(|&it| !speller.sugars.is_nameless(it)) {
                    Some(given) => self
                        .sugar
                        .spelled(function, speller.binary(Connective::Fun, given, spelling)),
                    None => function,
                };
                Expr::App(function, self.sugar.spelled(argument, from))
            }
            (Expr::Let(op, param, value, body), Term::Let(var, ..) | Term::Binding(_, var, ..)) => {
                let bound = match op {
                    Some(_) => self.sugar.forms.bind_source_spelling(var),
                    None => self.sugar.forms.if_named(|_| of_var(module, var)),
                };
                let needs_annotation =
                    op.is_none() && self.sugar.forms.needs_annotation(var, value.id);
                let param = if needs_annotation { self.annotated(var) } else { param };
                Expr::Let(op, param, self.sugar.spelled(value, bound), under(var, body, spelling))
            }
            (Expr::Pair(first, rest), _) => {
                let [left, right] = split(spelling, Connective::Pair);
                let rest = self.sugar.spelled(rest, right);
                let opening =
                    if self.sugar.view(rest).is_some() { Opening::Pending } else { rest.opening };
                Expr::Pair(self.sugar.spelled(first, left), PlacedTerm { opening, ..rest })
            }
            (Expr::Project(side, pair), _) => {
                let [left, right] =
                    side.pick([[spelling, SugarId::UNWRITTEN], [SugarId::UNWRITTEN, spelling]]);
                let whole = self
                    .sugar
                    .forms
                    .if_named(|speller| speller.binary(Connective::Pair, left, right));
                Expr::Project(side, self.sugar.spelled(pair, whole))
            }
            (Expr::Inject(side, value), _) => Expr::Inject(
                side,
                self.sugar.spelled(value, side.pick(split(spelling, Connective::Sum))),
            ),
            (Expr::If(condition, both), _) => Expr::If(condition, branches(both)),
            (Expr::Case(scrutinee, bar, [(x, yes), (y, no)]), _) => {
                let [yes, no] = branches([yes, no]);
                let scrutinee =
                    self.sugar.spelled(scrutinee, self.sugar.forms.sum_spelling(place.id));
                Expr::Case(scrutinee, bar, [(x, yes), (y, no)])
            }
            (Expr::Unary(op, level, operand), Term::Unary(..)) => {
                let inner = match module.dialect().role(op) {
                    _ if Rules(module.dialect()).is_of_qualifier(op) => spelling,
                    Role::Constructor(_) => split(spelling, Connective::Fun)[1],
                    _ => SugarId::UNWRITTEN,
                };
                Expr::Unary(op, level, self.sugar.spelled(operand, inner))
            }
            (Expr::Generic(run, op, name, body), _) => {
                let body = self.sugar.spelled(body, spelling);
                let opening =
                    if self.sugar.view(body).is_some() { Opening::Pending } else { body.opening };
                Expr::Generic(run, op, name, PlacedTerm { opening, ..body })
            }
            (plain, _) => plain,
        }
    }

    /// Guesses a spelling for `ty` from the names that the program has for its parts, down to
    /// `depth`.
    fn guess(&self, ty: TypeId, depth: usize) -> SugarId {
        let spelled = |connective| Some((connective, parts_of(self.module, ty, connective)?));
        let parts =
            [Connective::Fun, Connective::Pair, Connective::Sum].into_iter().find_map(spelled);
        match (self.aliases.spellings.guesses.get(&ty), parts) {
            (Some(&name), _) => name,
            (None, Some((connective, parts))) if depth > 0 => {
                let [left, right] = parts.map(|part| self.guess(part, depth - 1));
                self.sugar.forms.speller.borrow_mut().binary(connective, left, right)
            }
            (None, _) => SugarId::UNWRITTEN,
        }
    }

    /// Passes spellings down to the operands of `phrase`, by its typing rule.
    pub fn respell_fillers(
        &self,
        place: PlacedTerm,
        phrase: Own,
        fillers: &mut [Filler<PlacedTerm, Annotation, Name>],
    ) {
        let (premises, _) = self.sugar.forms.speller.borrow_mut().phrase(
            self.module,
            phrase,
            self.sugar.spelling(place),
        );
        // A spelling cannot follow a function on types, such as `t[a := mu a. t]`. A result of
        // evaluation has no written forms to fall back on, so its spellings are guessed.
        let mut stated =
            rule_set(self.module).typing(phrase.op).into_iter().flat_map(|it| &it.premises);
        let is_guessed = self.sugar.audience == Audience::Result
            && stated.any(|it| it.ty.any(|ty| matches!(ty, TypeSchema::Call(..))));
        let (mut operands, count) = (phrase.operands(self.module).zip(premises), fillers.len());
        for (at, filler) in fillers.iter_mut().enumerate() {
            match filler {
                Filler::Level(_) => {}
                Filler::Variable(Param {
                    bound: Bound::Pattern(pattern),
                    is_enclosed: false,
                    ..
                }) => *pattern = pattern.at_least(TermPrecedence::Operand),
                Filler::Variable(_) => {}
                Filler::Operand(inner) => {
                    let Some((operand, spelling)) = operands.next() else { return };
                    let id = operand
                        .variables
                        .iter()
                        .fold(inner.id, |body, &var| self.sugar.forms.under(var, body));
                    let spelling = match is_guessed {
                        true => self.guess(self.module[id].ty, DEEPEST_GUESS),
                        false => self
                            .sugar
                            .forms
                            .speller
                            .borrow_mut()
                            .resolve(spelling, &mut Default::default()),
                    };
                    let is_followed = at + 1 < count
                        || Pieces::of(self.notation(phrase.op)).ending() == Ending::Closed;
                    let is_confusing = inner.min_precedence == TermPrecedence::Block
                        && is_followed
                        && self.ends_in_arms(id);
                    *inner = self
                        .sugar
                        .spelled(PlacedTerm { id, ..inner.enclosed_if(is_confusing) }, spelling);
                }
            }
        }
    }
}

/// Gives the annotation of `param` this `spelling`, if its own is unwritten.
pub(crate) fn or_spelled(mut param: Param, spelling: SugarId) -> Param {
    if let Some(Annotation(Spelled(_, own @ SugarId::UNWRITTEN), _)) = &mut param.ty {
        *own = spelling;
    }
    param
}

/// Puts a pattern such as `C x` in parentheses, since `\C x. e` would be read as two parameters.
fn atomic(param: Param) -> Param {
    match param.bound {
        Bound::Pattern(pattern) => {
            Param { bound: Bound::Pattern(pattern.at_least(TermPrecedence::Operand)), ..param }
        }
        Bound::Name(_) => param,
    }
}
