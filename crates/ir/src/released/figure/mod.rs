//! How an author writes down a paper's figure: one line for each rule.

mod meta;

use std::cell::RefCell;
use std::marker::PhantomData;

use crate::schema::check::{self, Claim};
use crate::schema::{
    Condition, FormRules, LevelSchema, Meta, Place, Placement, Rewrite, RuleSet, SharedForm,
    TermSchema, TypeSchema, TypingRule,
};
use crate::{Dialect, Form, Op, Operator, Rules, Side};
use meta::Store;
pub use meta::{MetaLevel, MetaTerm, MetaType, Premise};

/// Takes the rules of a calculus, in [`Calculus::figure`](crate::Calculus::figure).
///
/// Rules are written over metavariables, which they may share. A rule that is ill formed keeps its
/// calculus from being registered, with the reason.
pub struct Figure<O> {
    store: Store,
    rule_set: RefCell<RuleSet>,
    operator: PhantomData<O>,
}

/// The metavariables, levels, types and terms that rules are made of.
impl<O: Operator> Figure<O> {
    /// New metavariables for levels.
    pub fn levels<const N: usize>(&self) -> [MetaLevel<'_>; N] {
        std::array::from_fn(|_| self.store.level(LevelSchema::Meta(self.store.fresh(Meta::Level))))
    }

    /// New metavariables for types.
    pub fn types<const N: usize>(&self) -> [MetaType<'_>; N] {
        std::array::from_fn(|_| self.store.ty(TypeSchema::Meta(self.store.fresh(Meta::Type))))
    }

    /// New metavariables for terms and for variables.
    pub fn terms<const N: usize>(&self) -> [MetaTerm<'_>; N] {
        std::array::from_fn(|_| self.store.term(TermSchema::Meta(self.store.fresh(Meta::Term))))
    }

    /// `⊥`
    pub fn least(&self) -> MetaLevel<'_> {
        self.store.level(LevelSchema::Least)
    }

    /// `⊤`
    pub fn greatest(&self) -> MetaLevel<'_> {
        self.store.level(LevelSchema::Greatest)
    }

    /// `unit`
    pub fn unit_type(&self) -> MetaType<'_> {
        self.store.ty(TypeSchema::Unit)
    }

    /// `bool`
    pub fn bool_type(&self) -> MetaType<'_> {
        self.unit_type().plus(self.unit_type())
    }

    /// The own type `op`, with its levels and its parts.
    pub fn ty<const L: usize, const N: usize>(
        &self,
        op: O,
        levels: [MetaLevel<'_>; L],
        parts: [MetaType<'_>; N],
    ) -> MetaType<'_> {
        let schema = TypeSchema::Own(
            op.erase(),
            levels.map(MetaLevel::schema).into(),
            parts.map(MetaType::schema).into(),
        );
        self.require(op.erase(), check::type_fits(Self::form(op.erase()), L, N));
        self.store.ty(schema)
    }

    /// `()`
    pub fn unit(&self) -> MetaTerm<'_> {
        self.store.term(TermSchema::Unit)
    }

    /// `true` or `false`
    pub fn boolean(&self, value: bool) -> MetaTerm<'_> {
        self.store.term(TermSchema::Bool(if value { Side::Left } else { Side::Right }))
    }

    /// The own term `op`, with its levels and its operands. A body is written [`MetaTerm::under`] its
    /// variables.
    pub fn term<const L: usize, const N: usize>(
        &self,
        op: O,
        levels: [MetaLevel<'_>; L],
        operands: [MetaTerm<'_>; N],
    ) -> MetaTerm<'_> {
        let operands = operands.map(MetaTerm::schema);
        self.require(op.erase(), check::term_fits(Self::form(op.erase()), L, &operands));
        self.store.term(TermSchema::Own(
            op.erase(),
            levels.map(MetaLevel::schema).into(),
            operands.into(),
        ))
    }

    /// `\x : t. body`
    pub fn lambda(&self, x: MetaTerm<'_>, t: MetaType<'_>, body: MetaTerm<'_>) -> MetaTerm<'_> {
        self.store.term(TermSchema::Lambda(x.variable(), Some(t.schema()), body.schema().into()))
    }

    /// `bind x = source in body`, within an [opening](Figure::opening) that needs another.
    pub fn open(&self, x: MetaTerm<'_>, source: MetaTerm<'_>, body: MetaTerm<'_>) -> MetaTerm<'_> {
        self.store.term(TermSchema::Open([source.schema(), body.under(x).schema()].into()))
    }

    /// The premise that the term stands where `holds`. Messages say that the form "needs `text`".
    pub fn placed(&self, text: &'static str, holds: fn(&Place<'_>) -> bool) -> Premise<'_> {
        self.store.premise(Claim::Condition(Condition::Placed(Placement { text, holds })))
    }
}

/// The rules.
impl<O: Operator> Figure<O> {
    /// `premises` give `term : ty`. Each form of [`Form::term`] has one such rule.
    ///
    /// The term has a metavariable for each level and operand, and each operand has a premise.
    /// Inference finds the other metavariables.
    pub fn typing<const N: usize>(
        &self,
        premises: [Premise<'_>; N],
        term: MetaTerm<'_>,
        ty: MetaType<'_>,
    ) {
        self.rule_set.borrow_mut().has_phrases = true;
        self.state(&term.schema(), |rules, term| {
            let name = if let &TermSchema::Own(op, ..) = term { Self::form(op).name } else { "" };
            let rule = check::typing(name, premises.map(Premise::claim).into(), term, ty.schema())?;
            rules.typing.replace(rule).map_or(Ok(()), |_| Err("has two typing rules"))
        });
    }

    /// `redex` reduces to `reduct`. A form's reductions are tried in order, after its typing rule is given.
    ///
    /// The redex is a form of [`Form::term`] over patterns: metavariables, own forms, pairs, injections
    /// and constants. An operand is evaluated as far as its pattern looks. The reduct is any term, and
    /// may also use the levels and types of the form's typing rule.
    pub fn reduction(&self, redex: MetaTerm<'_>, reduct: MetaTerm<'_>) {
        self.reduction_if([], redex, reduct);
    }

    /// The same, if the levels of the redex are in the order that `guards` ask for.
    pub fn reduction_if<const N: usize>(
        &self,
        guards: [Premise<'_>; N],
        redex: MetaTerm<'_>,
        reduct: MetaTerm<'_>,
    ) {
        self.rewrite(guards.map(Premise::claim).into(), redex, reduct, |rules, rule| {
            rules.reductions.push(rule);
            Ok(())
        });
    }

    /// A reduction that unfolds a recursion. So that a recursive function has a normal form, it fires
    /// only outside every binder.
    pub fn unfolding(&self, redex: MetaTerm<'_>, reduct: MetaTerm<'_>) {
        self.rewrite(Vec::new(), redex, reduct, |rules, mut rule| {
            rule.is_unfolding = true;
            rules.reductions.push(rule);
            Ok(())
        });
    }

    /// Nothing reduces within a term of the form `op`, which is one of [`Form::term`].
    pub fn frozen(&self, op: O) {
        self.about(op.erase(), |rules| {
            check::is_ruled(Self::form(op.erase())).map(|()| rules.is_frozen = true)
        });
    }

    /// A term of the form `op` leads back out of one frozen form, as a splice does. So directly within
    /// one, its reductions fire, and their result is frozen in its place.
    pub fn escape(&self, op: O) {
        self.about(op.erase(), |rules| {
            check::is_ruled(Self::form(op.erase())).map(|()| rules.is_escape = true)
        });
    }

    /// A variable is used only where `holds`. Messages give `text` as the reason.
    pub fn variables(&self, text: &'static str, holds: fn(&Place<'_>) -> bool) {
        let rule = &mut self.rule_set.borrow_mut().shared[SharedForm::Var as usize];
        let rule = rule.get_or_insert_with(|| {
            let ty = self.store.fresh(Meta::Type);
            let (premises, conditions, effect, help) = Default::default();
            let (metas, conclusion) = (vec![ty], TypeSchema::Meta(ty));
            TypingRule {
                name: "Var",
                help,
                metas,
                written: 0,
                premises,
                conditions,
                effect,
                conclusion,
            }
        });
        rule.conditions.push(Condition::Placed(Placement { text, holds }));
    }

    /// To an observer who sees every level, `term` computes `meaning`, which has only shared forms.
    pub fn meaning(&self, term: MetaTerm<'_>, meaning: MetaTerm<'_>) {
        self.rewrite(Vec::new(), term, meaning, |rules, rule| {
            check::meaning(&rule)?;
            rules.meaning.replace(rule).map_or(Ok(()), |_| Err("has two meanings"))
        });
    }

    /// The values of the own type `ty` are those of `meaning`, which has only shared forms and
    /// [labels](MetaType::labelled).
    pub fn type_meaning(&self, ty: MetaType<'_>, meaning: MetaType<'_>) {
        self.values(ty, meaning, false);
    }

    /// The same, for a type that also has other values, such as a loop. Forms with a meaning build
    /// none of those, but an input may be one.
    pub fn partial_type_meaning(&self, ty: MetaType<'_>, meaning: MetaType<'_>) {
        self.values(ty, meaning, true);
    }

    /// Every observer sees the least level, as where a value at `⊥` can be extracted.
    pub fn least_is_public(&self) {
        self.rule_set.borrow_mut().is_least_public = true;
    }

    /// How evidence writes DCC's `bind x = a in b`. The `premises` are one on `a`, one on `b` that
    /// assumes `x`, and any side conditions. The first opening whose premises hold is taken.
    pub fn opening<const N: usize>(&self, premises: [Premise<'_>; N], term: MetaTerm<'_>) {
        match check::opening(premises.map(Premise::claim).into(), term.schema()) {
            Ok(opening) => self.rule_set.borrow_mut().openings.push(opening),
            Err(flaw) => self.store.flaw(format!("an opening {flaw}")),
        }
    }
}

/// States in `figure` all the rules of `dialect`, which has the same forms.
pub fn include_rules<O>(figure: &Figure<O>, dialect: &Dialect) {
    let (included, rule_set) = (Rules(dialect).rule_set(), &mut *figure.rule_set.borrow_mut());
    rule_set.forms.clone_from(&included.forms);
    rule_set.openings.extend_from_slice(&included.openings);
    (rule_set.has_phrases, rule_set.lazy_sources) = (included.has_phrases, included.lazy_sources);
}

impl<O: Operator> Figure<O> {
    /// The rules that `write` states.
    pub(crate) fn compile(write: fn(&Figure<O>)) -> RuleSet {
        let figure =
            Figure { store: Store::default(), rule_set: RefCell::default(), operator: PhantomData };
        write(&figure);
        for op in O::FORMS.iter().map(|&(op, _)| op.erase()) {
            figure.require(op, check::form(&figure.rule_set.borrow(), op, Self::form));
        }
        RuleSet { flaw: figure.store.into_flaw(), ..figure.rule_set.into_inner() }
    }

    fn form(op: Op) -> Form {
        O::FORMS[usize::from(op.index)].1.erase()
    }

    fn require(&self, op: Op, outcome: check::Checked) {
        if let Err(flaw) = outcome {
            self.store.flaw(format!("its form `{}` {flaw}", Self::form(op).name));
        }
    }

    fn about(&self, op: Op, add: impl FnOnce(&mut FormRules) -> check::Checked) {
        let forms = &mut self.rule_set.borrow_mut().forms;
        forms.resize_with(O::FORMS.len(), FormRules::default);
        self.require(op, add(&mut forms[usize::from(op.index)]));
    }

    /// Adds a rule about the form that `term` starts with.
    fn state(
        &self,
        term: &TermSchema,
        add: impl FnOnce(&mut FormRules, &TermSchema) -> check::Checked,
    ) {
        let &TermSchema::Own(op, ..) = term else {
            return self.store.flaw("a rule is about a term that has no own form".to_owned());
        };
        self.about(op, |rules| check::is_ruled(Self::form(op)).and_then(|()| add(rules, term)));
    }

    fn rewrite(
        &self,
        guards: Vec<Claim>,
        pattern: MetaTerm<'_>,
        template: MetaTerm<'_>,
        add: impl FnOnce(&mut FormRules, Rewrite) -> check::Checked,
    ) {
        self.state(&pattern.schema(), |rules, pattern| {
            let typing =
                rules.typing.as_ref().ok_or("needs its typing rule before its other rules")?;
            let rule = check::rewrite(typing, guards, pattern, template.schema())?;
            add(rules, rule)
        });
    }

    fn values(&self, ty: MetaType<'_>, meaning: MetaType<'_>, is_partial: bool) {
        let pattern @ TypeSchema::Own(op, ..) = ty.schema() else {
            return self.store.flaw("a meaning is given to a type that has no own form".to_owned());
        };
        self.about(op, |rules| {
            let meaning = check::type_meaning(pattern, meaning.schema(), is_partial)?;
            rules.type_meaning.replace(meaning).map_or(Ok(()), |_| Err("has two meanings"))
        });
    }
}
