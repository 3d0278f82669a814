//! A term in the form that it was written in, with the parentheses and ascriptions that this needs.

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

use crate::place::{Annotation, Name, Opening, Param, Place, Tightness, Typing, Written};
use crate::printer::Printer;
use crate::spellings::Spelled;
use crate::sugar::{Audience, Sugar};

/// A spelling is guessed for the parts of a type that lie at most this deep in it.
const DEEPEST_GUESS: usize = 6;

impl Printer<'_> {
    /// How the term or pattern at `place` is written.
    pub fn sugared(&self, sugar: &Sugar<'_>, place: Place) -> Written {
        let tightness =
            || self.sugared_tightness(sugar, place).unwrap_or_else(|| self.tightness(place));
        if place.least != Tightness::Block && tightness() < place.least {
            return Expr::Group(place.at(Tightness::Block), None);
        }
        if let Some(pattern) = self.pattern(sugar, place) {
            return pattern;
        }
        let Some(view) = sugar.view(place) else {
            return self.respelled(sugar, place, self.core(place));
        };
        if self.is_ascribed(sugar, place, &view) {
            return Expr::Group(
                Place { typing: Typing::Checked, ..place.opened() },
                Some(self.type_at(sugar, place)),
            );
        }
        let member = |alias, index| Name::Member(self.data(alias).name(index));
        match view {
            View::Number(..) => Expr::Number(place),
            View::Record(..) => Expr::Record(place),
            View::Constructor(alias, index, None) => Expr::Name(member(alias, index)),
            View::Constructor(alias, index, Some(payload)) => {
                let inside = sugar.holding(self.member_place(sugar, place, alias), payload);
                Expr::Constructor(member(alias, index), inside.at(Tightness::Operand))
            }
            View::Field(alias, index, record) => Expr::Field(
                sugar.holding(Place::inferred(record.id), record).at(Tightness::Operand),
                member(alias, index),
            ),
            View::Ascription(inner) => Expr::Group(
                sugar.holding(Place::checked(inner.id), inner),
                Some(Spelled(self.module[inner.id].ty, inner.spelling).into()),
            ),
            View::Infix(infix, operands) => {
                Expr::Infix(infix, self.operands(sugar, place, infix, operands))
            }
            View::Predeclared(primitive, None) => Expr::Name(Name::Predeclared(primitive)),
            View::Predeclared(primitive, Some(operand)) => {
                let operand =
                    sugar.spelled(Place::inferred(operand), operators::spellings(primitive).0);
                Expr::Constructor(Name::Predeclared(primitive), operand.at(Tightness::Operand))
            }
            View::Match(patterns, filling) => {
                let Scrutinee::Term(scrutinee) = filling.scrutinee else {
                    unreachable!("a `case` takes a term apart")
                };
                Expr::Match(
                    sugar
                        .spelled(
                            Place::inferred(scrutinee),
                            sugar.forms.matched_as(patterns, filling),
                        )
                        .at(Tightness::NO_BLOCK),
                    FirstBar::Omitted,
                    place,
                )
            }
        }
    }

    /// How tightly the term or pattern at `place` holds together, unless the core says it.
    pub fn sugared_tightness(&self, sugar: &Sugar<'_>, place: Place) -> Option<Tightness> {
        if let Some((pattern, ..)) = sugar.pattern(place) {
            let is_applied =
                matches!(pattern, Pattern::Inject(..) | Pattern::Constructor(.., Some(_)));
            return Some(if is_applied { Tightness::Prefix } else { Tightness::Operand });
        }
        Some(match sugar.view(place)? {
            view if self.is_ascribed(sugar, place, &view) => Tightness::Operand,
            View::Match(..) => Tightness::Block,
            View::Infix(infix, _) => Tightness::Infix(Precedence::of(infix)),
            View::Constructor(.., Some(_)) | View::Predeclared(_, Some(_)) => Tightness::Prefix,
            View::Constructor(..) | View::Predeclared(..) => Tightness::Operand,
            View::Number(..) | View::Record(..) | View::Field(..) | View::Ascription(_) => {
                Tightness::Operand
            }
        })
    }

    pub fn has_subtyping(&self) -> bool {
        self.module.dialect().inference == Inference::Subtyping
    }

    pub fn data(&self, alias: AliasId) -> &Data {
        sugar(self.module).shared.types.data(alias)
    }

    /// Whether the term at `place`, which has this `view`, must say its type.
    fn is_ascribed(&self, sugar: &Sugar<'_>, place: Place, view: &View<'_>) -> bool {
        // Under subtyping, a result need only read back at its stated type.
        let is_result = sugar.audience != Audience::Program;
        if place.opening != Opening::Due || (is_result && place.typing != Typing::Inferred) {
            return false;
        }
        let (module, has_params) =
            (self.module, |alias| !sugar.forms.aliases[alias].params.is_empty());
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
            view => place.typing == Typing::Inferred && self.needs_expected_type(sugar, view),
        }
    }

    /// Whether a term with this `view` takes some of its type from its place. Such a term is
    /// ascribed where its place has none, or else it would not read back.
    fn needs_expected_type(&self, sugar: &Sugar<'_>, view: &View<'_>) -> bool {
        match *view {
            View::Number(..) | View::Predeclared(Primitive::Resize, _) => true,
            View::Constructor(alias, index, _)
                if !sugar.forms.aliases[&alias].params.is_empty() =>
            {
                let (types, ty) =
                    (&self.module.types, self.module[sugar.forms.aliases[&alias].var].ty);
                let payload =
                    members(types, self.data(alias).shape(), ty).map_or(ty, |it| it[index]);
                params_in(types, payload).len() < params_in(types, ty).len()
            }
            _ => false,
        }
    }

    /// The place of a payload or a field of the term at `place`, which is of the data type `alias`.
    pub fn member_place(&self, sugar: &Sugar<'_>, place: Place, alias: AliasId) -> Place {
        let typing = place.typing.or_checked(sugar.forms.aliases[&alias].params.is_empty());
        Place { typing, ..Place::inferred(place.id) }
    }

    /// The type of the term at `place`, as the place or else the term spells it.
    fn type_at(&self, sugar: &Sugar<'_>, place: Place) -> Annotation {
        let spelling = match (sugar.spelling(place), sugar.view(place)) {
            (_, Some(View::Number(..))) => SugarId::NUMBER,
            (given, _) => {
                let own = sugar.forms.spelling(place.id);
                sugar.forms.speller.borrow_mut().completed(given, own)
            }
        };
        Spelled(self.module[place.id].ty, spelling).into()
    }

    /// The places of two operands. One gives inference the type of the other, unless the result
    /// does.
    fn operands(
        &self,
        sugar: &Sugar<'_>,
        place: Place,
        infix: Infix,
        both: [TermId; 2],
    ) -> [Place; 2] {
        let (module, precedence) = (self.module, Precedence::of(infix));
        let is_number =
            Width::of(&module.types, module.dialect().shape(&module.types, module[both[0]].ty))
                .is_some();
        let needs_expected_type = |id| {
            sugar
                .view(Place::inferred(id))
                .is_some_and(|view| self.needs_expected_type(sugar, &view))
        };
        let are_checked = match both.map(needs_expected_type) {
            _ if infix.is_arithmetic() && place.typing != Typing::Inferred => [true, true],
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
                sugar.forms.spelling(both[usize::from(is_value)])
            }
            spelling => spelling,
        };
        let tighter = match precedence {
            Precedence::Or => Tightness::Infix(Precedence::And),
            Precedence::And => Tightness::Infix(Precedence::Comparison),
            Precedence::Comparison => Tightness::Infix(Precedence::Sum),
            Precedence::Sum => Tightness::Infix(Precedence::Product),
            Precedence::Product => Tightness::Prefix,
        };
        let on_left = if precedence == Precedence::Comparison {
            tighter
        } else {
            Tightness::Infix(precedence)
        };
        let place = |side: usize| {
            sugar.spelled(
                Place {
                    typing: Typing::Inferred.or_checked(are_checked[side]),
                    ..Place::inferred(both[side])
                },
                spelling,
            )
        };
        [place(0).at(on_left), place(1).at(tighter)]
    }

    /// The core form `plain` of the term at `place`, whose parts now know how their types are
    /// spelled.
    fn respelled(&self, sugar: &Sugar<'_>, place: Place, plain: Written) -> Written {
        let (module, spelling) = (self.module, sugar.spelling(place));
        let split =
            |spelling, connective| sugar.forms.speller.borrow_mut().split(spelling, connective);
        let under = |var, body: Place, spelling| {
            sugar.spelled(Place { id: sugar.forms.under(var, body.id), ..body }, spelling)
        };
        let branches = |[yes, no]: [Place; 2]| {
            let no = Place { typing: place.typing.or_checked(!self.has_subtyping()), ..no };
            [yes.enclosed_if(self.ends_in_arms(sugar, yes.id)), no]
                .map(|it| sugar.spelled(it, sugar.of_branches(place)))
        };
        match (plain, module[place.id].term) {
            (Expr::Group(inner, Some(_)), Term::Ascribe(..)) => {
                let spelling = sugar.forms.spelling(place.id);
                Expr::Group(
                    sugar.spelled(inner, spelling),
                    Some(Spelled(module[place.id].ty, spelling).into()),
                )
            }
            (Expr::Group(inner, Some(_)), _) => Expr::Group(
                Place { detail: place.detail, ..inner },
                Some(self.type_at(sugar, place)),
            ),
            (Expr::Lam(run, param, body), Term::Lam(var, _)) => {
                let [from, to] = split(spelling, Connective::Fun);
                // A spelling without names would only keep an alias from standing for the type.
                let from = sugar.forms.if_named(|_| from);
                Expr::Lam(run, atomic(or_spelled(param, from)), under(var, body, to))
            }
            (Expr::App(function, argument), _) => {
                let [from, _] = split(sugar.forms.spelling(function.id), Connective::Fun);
                let is_redex = matches!(module[function.id].term, Term::Lam(..));
                // In a redex that a pass made, the names in the argument's type spell the
                // parameter.
                let given = (is_redex && from == SugarId::UNWRITTEN)
                    .then(|| sugar.forms.spelling(argument.id));
                let speller = &mut *sugar.forms.speller.borrow_mut();
                let function = match given.filter(|&it| !speller.sugars.is_nameless(it)) {
                    Some(given) => {
                        sugar.spelled(function, speller.binary(Connective::Fun, given, spelling))
                    }
                    None => function,
                };
                Expr::App(function, sugar.spelled(argument, from))
            }
            (Expr::Let(op, param, value, body), Term::Let(var, ..) | Term::Binding(_, var, ..)) => {
                let bound = match op {
                    Some(_) => sugar.forms.labelled_like(var),
                    None => sugar.forms.if_named(|_| of_var(module, var)),
                };
                let is_renaming = op.is_none() && sugar.forms.is_renaming(var, value.id);
                let param = if is_renaming { self.annotated(var) } else { param };
                Expr::Let(op, param, sugar.spelled(value, bound), under(var, body, spelling))
            }
            (Expr::Pair(first, rest), _) => {
                let [left, right] = split(spelling, Connective::Pair);
                let rest = sugar.spelled(rest, right);
                let opening = if sugar.view(rest).is_some() { Opening::Due } else { rest.opening };
                Expr::Pair(sugar.spelled(first, left), Place { opening, ..rest })
            }
            (Expr::Project(side, pair), _) => {
                let [left, right] =
                    side.pick([[spelling, SugarId::UNWRITTEN], [SugarId::UNWRITTEN, spelling]]);
                let whole =
                    sugar.forms.if_named(|speller| speller.binary(Connective::Pair, left, right));
                Expr::Project(side, sugar.spelled(pair, whole))
            }
            (Expr::Inject(side, value), _) => Expr::Inject(
                side,
                sugar.spelled(value, side.pick(split(spelling, Connective::Sum))),
            ),
            (Expr::If(condition, both), _) => Expr::If(condition, branches(both)),
            (Expr::Case(scrutinee, bar, [(x, yes), (y, no)]), _) => {
                let [yes, no] = branches([yes, no]);
                let scrutinee = sugar.spelled(scrutinee, sugar.forms.summands(place.id));
                Expr::Case(scrutinee, bar, [(x, yes), (y, no)])
            }
            (Expr::Unary(op, level, operand), Term::Unary(..)) => {
                let inner = match module.dialect().role(op) {
                    _ if Rules(module.dialect()).is_of_qualifier(op) => spelling,
                    Role::Constructor(_) => split(spelling, Connective::Fun)[1],
                    _ => SugarId::UNWRITTEN,
                };
                Expr::Unary(op, level, sugar.spelled(operand, inner))
            }
            (Expr::Generic(run, op, name, body), _) => {
                let body = sugar.spelled(body, spelling);
                let opening = if sugar.view(body).is_some() { Opening::Due } else { body.opening };
                Expr::Generic(run, op, name, Place { opening, ..body })
            }
            (plain, _) => plain,
        }
    }

    /// A spelling of `ty` by the names that the program has for its parts, down to this `depth`.
    fn guess(&self, sugar: &Sugar<'_>, ty: TypeId, depth: usize) -> SugarId {
        let spelled = |connective| Some((connective, parts_of(self.module, ty, connective)?));
        let parts =
            [Connective::Fun, Connective::Pair, Connective::Sum].into_iter().find_map(spelled);
        match (self.aliases.spellings.guesses.get(&ty), parts) {
            (Some(&name), _) => name,
            (None, Some((connective, parts))) if depth > 0 => {
                let [left, right] = parts.map(|part| self.guess(sugar, part, depth - 1));
                sugar.forms.speller.borrow_mut().binary(connective, left, right)
            }
            (None, _) => SugarId::UNWRITTEN,
        }
    }

    /// Tells each filler of `phrase` how its type is spelled, by the phrase's typing rule.
    pub fn respell_fillers(
        &self,
        sugar: &Sugar<'_>,
        place: Place,
        phrase: Own,
        fillers: &mut [Filler<Place, Annotation, Name>],
    ) {
        let (premises, _) =
            sugar.forms.speller.borrow_mut().phrase(self.module, phrase, sugar.spelling(place));
        // No spelling passes through a function on types, such as `t[a := mu a. t]`. A result has no
        // written forms to make up for that.
        let mut stated =
            rule_set(self.module).typing(phrase.op).into_iter().flat_map(|it| &it.premises);
        let is_guessed = sugar.audience == Audience::Result
            && stated.any(|it| it.ty.any(|ty| matches!(ty, TypeSchema::Call(..))));
        let (mut operands, count) = (phrase.operands(self.module).zip(premises), fillers.len());
        for (at, filler) in fillers.iter_mut().enumerate() {
            match filler {
                Filler::Level(_) => {}
                Filler::Variable(Param {
                    bound: Bound::Pattern(pattern),
                    is_enclosed: false,
                    ..
                }) => *pattern = pattern.at(Tightness::Operand),
                Filler::Variable(_) => {}
                Filler::Operand(inner) => {
                    let Some((operand, spelling)) = operands.next() else { return };
                    let id = operand
                        .variables
                        .iter()
                        .fold(inner.id, |body, &var| sugar.forms.under(var, body));
                    let spelling = match is_guessed {
                        true => self.guess(sugar, self.module[id].ty, DEEPEST_GUESS),
                        false => sugar
                            .forms
                            .speller
                            .borrow_mut()
                            .resolve(spelling, &mut Default::default()),
                    };
                    let is_followed = at + 1 < count
                        || Pieces::of(self.notation(phrase.op)).ending() == Ending::Closed;
                    let is_confusing = inner.least == Tightness::Block
                        && is_followed
                        && self.ends_in_arms(sugar, id);
                    *inner =
                        sugar.spelled(Place { id, ..inner.enclosed_if(is_confusing) }, spelling);
                }
            }
        }
    }
}

/// `param`, with `spelling` for its type if nobody wrote one.
pub(crate) fn or_spelled(mut param: Param, spelling: SugarId) -> Param {
    if let Some(Annotation(Spelled(_, own @ SugarId::UNWRITTEN), _)) = &mut param.ty {
        *own = spelling;
    }
    param
}

/// `param`, where a constructor with its pattern would be read as two.
fn atomic(param: Param) -> Param {
    match param.bound {
        Bound::Pattern(pattern) => {
            Param { bound: Bound::Pattern(pattern.at(Tightness::Operand)), ..param }
        }
        Bound::Name(_) => param,
    }
}
