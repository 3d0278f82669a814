//! A builder for writing a paper's figure of rules in Rust, with one call for each rule.

mod meta;

use std::cell::RefCell;
use std::marker::PhantomData;

use crate::schema::check::{self, PremiseSchema};
use crate::schema::{
    Condition, FormRules, LevelSchema, Meta, Place, PlaceCondition, Rewrite, RuleSet, SharedForm,
    TermSchema, TypeSchema, TypingRule,
};
use crate::{Dialect, Form, Op, Operator, Rules, Side};
use meta::Store;
pub use meta::{MetaLevel, MetaTerm, MetaType, Premise};

/// Collects the rules that a calculus states in [`Calculus::figure`](crate::Calculus::figure).
///
/// Rules are written over metavariables, which they may share. If a rule is ill formed, registering
/// the calculus fails with an error that gives the reason.
pub struct Figure<O> {
    store: Store,
    rule_set: RefCell<RuleSet>,
    operator: PhantomData<O>,
}

/// The metavariables, levels, types and terms that rules are made of.
impl<O: Operator> Figure<O> {
    /// Creates `N` fresh metavariables for levels.
    pub fn levels<const N: usize>(&self) -> [MetaLevel<'_>; N] {
        std::array::from_fn(|_| self.store.level(LevelSchema::Meta(self.store.fresh(Meta::Level))))
    }

    /// Creates `N` fresh metavariables for types.
    pub fn types<const N: usize>(&self) -> [MetaType<'_>; N] {
        std::array::from_fn(|_| self.store.ty(TypeSchema::Meta(self.store.fresh(Meta::Type))))
    }

    /// Creates `N` fresh metavariables for terms or variables.
    pub fn terms<const N: usize>(&self) -> [MetaTerm<'_>; N] {
        std::array::from_fn(|_| self.store.term(TermSchema::Meta(self.store.fresh(Meta::Term))))
    }

    /// The least level, `⊥`.
    pub fn least(&self) -> MetaLevel<'_> {
        self.store.level(LevelSchema::Least)
    }

    /// The greatest level, `⊤`.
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

    /// The own term `op`, with its levels and its operands. A body is written [`MetaTerm::under`]
    /// its variables.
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

    /// The side condition that `holds` is true of the term's [`Place`]. If it fails, the message
    /// says that the form "needs `text`".
    pub fn placed(&self, text: &'static str, holds: fn(&Place<'_>) -> bool) -> Premise<'_> {
        self.store
            .premise(PremiseSchema::Condition(Condition::Placed(PlaceCondition { text, holds })))
    }
}

/// The methods that state rules.
impl<O: Operator> Figure<O> {
    /// States the typing rule that concludes `term : ty` from `premises`. Each form that is
    /// declared with [`Form::term`] needs exactly one.
    ///
    /// `term` must have a distinct metavariable for each level and operand, and each operand must
    /// have a premise. Inference finds the other metavariables.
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

    /// States that `redex` reduces to `reduct`. A form's typing rule must be stated before its
    /// reductions, which are tried in order.
    ///
    /// The redex is a form of [`Form::term`] over patterns: metavariables, own forms, pairs,
    /// injections and constants. An operand is evaluated as far as its pattern looks. The reduct is
    /// any term, and may also use the levels and types of the form's typing rule.
    pub fn reduction(&self, redex: MetaTerm<'_>, reduct: MetaTerm<'_>) {
        self.reduction_if([], redex, reduct);
    }

    /// States that `redex` reduces to `reduct` when `guards` hold. Each guard compares levels of
    /// the redex. See [`Figure::reduction`].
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

    /// States a reduction that unfolds a recursion. It fires only outside every binder, so that a
    /// recursive function has a normal form.
    pub fn unfolding(&self, redex: MetaTerm<'_>, reduct: MetaTerm<'_>) {
        self.rewrite(Vec::new(), redex, reduct, |rules, mut rule| {
            rule.is_unfolding = true;
            rules.reductions.push(rule);
            Ok(())
        });
    }

    /// States that nothing reduces within a term of the form `op`, as in a quotation. The form must
    /// be declared with [`Form::term`].
    pub fn frozen(&self, op: O) {
        self.update_form(op.erase(), |rules| {
            check::has_no_standard_role(Self::form(op.erase())).map(|()| rules.is_frozen = true)
        });
    }

    /// States that the form `op` escapes from one enclosing frozen form, as a splice does. Its
    /// reductions fire directly within a frozen form, and their result is then frozen in its place.
    pub fn escape(&self, op: O) {
        self.update_form(op.erase(), |rules| {
            check::has_no_standard_role(Self::form(op.erase())).map(|()| rules.is_escape = true)
        });
    }

    /// States that a variable may be used only where `holds` is true of its [`Place`]. Messages
    /// give `text` as the reason.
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
        rule.conditions.push(Condition::Placed(PlaceCondition { text, holds }));
    }

    /// States that `term` computes the same as `meaning`, for an observer who sees every level.
    /// `meaning` may have only shared forms.
    pub fn meaning(&self, term: MetaTerm<'_>, meaning: MetaTerm<'_>) {
        self.rewrite(Vec::new(), term, meaning, |rules, rule| {
            check::meaning(&rule)?;
            rules.meaning.replace(rule).map_or(Ok(()), |_| Err("has two meanings"))
        });
    }

    /// States that the own type `ty` has the values of `meaning`, which may have only shared forms
    /// and [labels](MetaType::labelled).
    pub fn type_meaning(&self, ty: MetaType<'_>, meaning: MetaType<'_>) {
        self.add_type_meaning(ty, meaning, false);
    }

    /// States that the own type `ty` has the values of `meaning` and also others, such as a
    /// divergent one. Forms with a meaning never build those other values, but an input may be one.
    pub fn partial_type_meaning(&self, ty: MetaType<'_>, meaning: MetaType<'_>) {
        self.add_type_meaning(ty, meaning, true);
    }

    /// States that every observer sees the least level, as in a calculus where a value at `⊥` can
    /// be extracted.
    pub fn least_is_public(&self) {
        self.rule_set.borrow_mut().is_least_public = true;
    }

    /// States how to express DCC's `bind x = a in b` as `term`, for the witnesses that `equiv` and
    /// `leaks` build.
    ///
    /// The `premises` are one on `a`, one on `b` that assumes `x`, and any side conditions. The
    /// first opening whose premises hold is used.
    pub fn opening<const N: usize>(&self, premises: [Premise<'_>; N], term: MetaTerm<'_>) {
        match check::opening(premises.map(Premise::claim).into(), term.schema()) {
            Ok(opening) => self.rule_set.borrow_mut().openings.push(opening),
            Err(flaw) => self.store.flaw(format!("an opening {flaw}")),
        }
    }
}

/// Copies into `figure` the openings and the rules of the own forms of `dialect`, which must have
/// the same forms.
pub fn include_rules<O>(figure: &Figure<O>, dialect: &Dialect) {
    let (included, rule_set) = (Rules(dialect).rule_set(), &mut *figure.rule_set.borrow_mut());
    rule_set.forms.clone_from(&included.forms);
    rule_set.openings.extend_from_slice(&included.openings);
    (rule_set.has_phrases, rule_set.lazy_sources) = (included.has_phrases, included.lazy_sources);
}

impl<O: Operator> Figure<O> {
    /// Runs `write` on an empty figure, and returns the rules that it states.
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

    fn update_form(&self, op: Op, add: impl FnOnce(&mut FormRules) -> check::Checked) {
        let forms = &mut self.rule_set.borrow_mut().forms;
        forms.resize_with(O::FORMS.len(), FormRules::default);
        self.require(op, add(&mut forms[usize::from(op.index)]));
    }

    /// Adds a rule for the own form at the root of `term`.
    fn state(
        &self,
        term: &TermSchema,
        add: impl FnOnce(&mut FormRules, &TermSchema) -> check::Checked,
    ) {
        let &TermSchema::Own(op, ..) = term else {
            return self.store.flaw("a rule is about a term that has no own form".to_owned());
        };
        self.update_form(op, |rules| {
            check::has_no_standard_role(Self::form(op)).and_then(|()| add(rules, term))
        });
    }

    fn rewrite(
        &self,
        guards: Vec<PremiseSchema>,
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

    fn add_type_meaning(&self, ty: MetaType<'_>, meaning: MetaType<'_>, is_partial: bool) {
        let pattern @ TypeSchema::Own(op, ..) = ty.schema() else {
            return self.store.flaw("a meaning is given to a type that has no own form".to_owned());
        };
        self.update_form(op, |rules| {
            let meaning = check::type_meaning(pattern, meaning.schema(), is_partial)?;
            rules.type_meaning.replace(meaning).map_or(Ok(()), |_| Err("has two meanings"))
        });
    }
}
