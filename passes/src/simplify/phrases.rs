//! Contracts a phrase by one of its calculus's reduction rules, if that copies nothing but
//! variables and does not make the term larger.

use sealc_eval::Halt;
use sealc_ir::schema::{Meta, Rewrite, TermSchema};
use sealc_ir::{
    Head, Label, Match, Module, Operand, Own, Redex, Term, TermId, TermInspector, first_match,
    implicit_label, own_form, rule_set, syntactic_head,
};
use sealc_pipeline::{Outcome, translate_index};

use super::Cx;
use super::contract::Contractor;

/// What a pattern is matched against: an operand of the phrase, or a subterm of an operand.
#[derive(Clone, Copy)]
enum Matched {
    /// A simplified term.
    Done(TermId),
    /// The operand with this number, which binds variables. It is simplified only after the match
    /// has determined what they stand for.
    Body(usize),
}

/// The output, as the matcher sees it. A match gives up at any term that might still reduce.
struct Simplified<'m>(&'m Module);

impl TermInspector for Simplified<'_> {
    type Subterm = Matched;
    type Blocked = ();

    fn head(&mut self, part: Matched) -> Result<Head<Matched>, ()> {
        let Matched::Done(id) = part else { return Err(()) };
        let reduces = own_form(self.0[id].term)
            .is_some_and(|op| !rule_set(self.0).of(op).reductions.is_empty());
        match syntactic_head(self.0, id) {
            Head::Other => Err(()),
            _ if reduces => Err(()),
            head => Ok(head.map(Matched::Done)),
        }
    }

    fn unlabelled(&self, part: Matched) -> Option<(Label, Matched)> {
        let Matched::Done(id) = part else { return None };
        Some((implicit_label(self.0, self.0[id].term)?, part))
    }
}

impl Contractor {
    /// Simplifies `phrase`, which is the term `id`, and contracts it if a reduction rule applies.
    #[inline(never)] // Inlined, it triples the frame that each level of a nested term takes.
    pub(super) fn phrase(&mut self, cx: &mut Cx<'_>, id: TermId, phrase: Own) -> Outcome<TermId> {
        let (input, span) = (cx.input.module(), cx.span);
        let (rules, was_frozen) = (rule_set(input).of(phrase.op), self.is_frozen);
        self.is_frozen |= rules.is_frozen;
        let (operands, mut parts) = (Vec::from_iter(phrase.operands(input)), Vec::new());
        for (number, Operand { variables, body, .. }) in operands.iter().enumerate() {
            parts.push(if variables.is_empty() {
                Matched::Done(cx.term(self, *body)?)
            } else {
                Matched::Body(number)
            });
        }
        let (index, levels) =
            (translate_index(cx, phrase.instantiation()), Vec::from_iter(phrase.levels(input)));
        let reductions = rules.reductions.iter().enumerate().filter(|_| !self.is_frozen);
        let found =
            first_match(&mut Simplified(&cx.out), &input.levels, reductions, (&levels, &parts));
        if let Ok(Some(found)) = found
            && let Some(substitutions) =
                self.plan(cx, &operands, &rules.reductions[found.rule], &found)
        {
            let redex = Redex {
                op: phrase.op,
                instantiation: index,
                ty: cx.ty(input[id].ty),
                variables: &[],
                span,
            };
            return self.contract_phrase(cx, &operands, redex, found, substitutions);
        }
        let mut simplified = Vec::new();
        for (part, Operand { variables, body, .. }) in parts.into_iter().zip(&operands) {
            let variables: Vec<_> = variables.iter().map(|&var| cx.bind(var)).collect();
            let body = if let Matched::Done(done) = part { done } else { cx.term(self, *body)? };
            simplified.push((variables, body));
        }
        self.is_frozen = was_frozen;
        let term = phrase.rebuild(&mut cx.out, &simplified, index, span);
        Ok(cx.add(term))
    }

    /// Lists the operands that `rule` substitutes into, by number, with a term for each of their
    /// variables. Returns `None` if the rule would copy a term or give a larger one.
    fn plan(
        &self,
        cx: &Cx<'_>,
        operands: &[Operand],
        rule: &Rewrite,
        found: &Match<Matched>,
    ) -> Option<Vec<(usize, Vec<TermId>)>> {
        let all = rule.template.all();
        let count = |meta| all.iter().filter(|it| it.as_meta() == Some(meta)).count();
        let part = |meta: Meta| found.parts.iter().find(|it| it.0 == meta).map(|it| it.1);
        let is_linear = found.parts.iter().all(|&(meta, _)| count(meta) <= 1);
        (is_linear && !rule.is_unfolding && rule.template.size() <= rule.pattern.size())
            .then_some(())?;
        let mut substitutions = Vec::new();
        for (body, variables) in rule.scopes.iter().filter(|(body, _)| count(*body) == 1) {
            let Matched::Body(number) = part(*body)? else { return None };
            let value = |(&x, &var)| {
                let mut values = all.iter().filter_map(|it| match it {
                    TermSchema::With(named, both) if *named == x => Some(both[1].as_meta()),
                    _ => None,
                });
                let (Some(value), None) = (values.next()?, values.next()) else { return None };
                let Matched::Done(value) = part(value)? else { return None };
                (self.uses[var] <= 1 || matches!(cx.out[value].term, Term::Var(_))).then_some(value)
            };
            let values = variables.iter().zip(operands[number].variables.iter()).map(value);
            substitutions.push((number, values.collect::<Option<_>>()?));
        }
        Some(substitutions)
    }

    fn contract_phrase(
        &mut self,
        cx: &mut Cx<'_>,
        operands: &[Operand],
        redex: Redex<'_>,
        found: Match<Matched>,
        substitutions: Vec<(usize, Vec<TermId>)>,
    ) -> Outcome<TermId> {
        let mut bodies = vec![None; operands.len()];
        for (number, values) in substitutions {
            let Operand { variables, body, .. } = &operands[number];
            variables.iter().zip(values).for_each(|(&var, value)| self.values[var] = Some(value));
            bodies[number] = Some(cx.term(self, *body)?);
        }
        // A body that the reduct drops is never looked at.
        let dropped = cx.add(Term::Unit);
        let found = found.map(|part| match part {
            Matched::Done(term) => term,
            Matched::Body(number) => bodies[number].unwrap_or(dropped),
        });
        let rule = &rule_set(cx.input.module()).of(redex.op).reductions[found.rule];
        let reduct = redex.reduct(&mut cx.out, rule, &found, &mut |_, body, _| body);
        self.contracted += 1;
        reduct.ok_or_else(|| Box::new(Halt::IllTypedReduct(cx.out.dialect(), redex.op).into()))
    }
}
