//! Contracts a phrase by one of its calculus's reduction rules, if that copies nothing but
//! variables and does not make the term larger.

use rustc_hash::FxHashMap;
use sealc_ir::schema::{Meta, Rewrite, TermSchema};
use sealc_ir::{
    Head, Label, Module, Op, Own, Redex, Rules, Term, TermId, TermInspector, first_match,
    implicit_label, own_form, rule_set, syntactic_head,
};

use super::contract;
use super::tree::Tree;

/// For each form that has reductions, whether each of them shrinks.
pub(super) struct Phrases(FxHashMap<Op, Vec<bool>>);

impl Phrases {
    pub fn of(module: &Module) -> Phrases {
        let rules = Rules(module.dialect());
        let forms = module.dialect().forms().map(|(op, _)| {
            (
                op,
                Vec::from_iter(
                    rules.rule_set().of(op).reductions.iter().map(|it| shrinks(rules, it)),
                ),
            )
        });
        Phrases(forms.filter(|(_, shrinks)| shrinks.contains(&true)).collect())
    }

    /// Contracts the term `id`, if it is a phrase and the first reduction that matches it shrinks.
    pub fn contract(&self, tree: &mut Tree, id: TermId) -> Option<()> {
        let (node, module) = (tree[id], &tree.module);
        let phrase = Own::phrase(node.term)?;
        let (shrinks, rules) =
            (self.0.get(&phrase.op)?, &rule_set(module).of(phrase.op).reductions);
        let levels = Vec::from_iter(phrase.levels(module));
        let operands = Vec::from_iter(phrase.operands(module).map(|it| it.abstraction));
        let candidates = rules.iter().enumerate();
        let found =
            first_match(&mut Syntax(module), &module.levels, candidates, (&levels, &operands));
        let found = found.ok()?.filter(|it| shrinks[it.rule])?;

        // Each substitution `b[x := a]` is built as the redex `(\x. b) a`, and contracted below.
        let (op, instantiation, span) = (phrase.op, phrase.instantiation(), node.span);
        let redex = Redex { op, instantiation, ty: node.ty, variables: &[], span };
        let mut substitutions = Vec::new();
        let mut substitute = |module: &mut Module, mut redex: TermId, arguments: &[TermId]| {
            let mut abstraction = redex;
            for &argument in arguments {
                let Term::Lam(var, body) = module[abstraction].term else { break };
                (abstraction, redex) = (body, module.add(Term::App(redex, argument), span));
                substitutions.push((redex, var, argument));
            }
            redex
        };
        let reduct = redex.reduct(&mut tree.module, &rules[found.rule], &found, &mut substitute)?;
        let copies = |&(_, var, argument): &_| {
            tree.use_count(var) > 1 && !matches!(tree[argument].term, Term::Var(_))
        };
        if substitutions.iter().any(copies) {
            return None;
        }
        tree.replace(id, reduct);
        for (redex, ..) in substitutions {
            if tree.is_live(redex) {
                contract::redex(tree, redex);
            }
        }
        Some(())
    }
}

/// Whether `rule` copies nothing, makes no term larger, and cannot apply for ever.
fn shrinks(rules: Rules<'_>, rule: &Rewrite) -> bool {
    let template = rule.template.all();
    let count = |meta| template.iter().filter(|it| it.as_meta() == Some(meta)).count();
    let substitutions = |x| {
        template.iter().filter(|it| matches!(it, TermSchema::With(named, _) if *named == x)).count()
    };
    let is_linear = template.iter().filter_map(|it| it.as_meta()).all(|meta| count(meta) == 1);
    let kept = rule.scopes.iter().filter(|(body, _)| count(*body) == 1);
    let bound = Vec::from_iter(kept.flat_map(|(_, variables)| variables));
    let is_replaced_once = |&&x: &&Meta| {
        (substitutions(x), count(x), bound.iter().filter(|&&&it| it == x).count()) == (1, 0, 1)
    };
    // Each step must leave fewer nodes, or else fewer forms that reduce. A qualifier does not
    // count, because the pattern `v@k` also matches a constructor that has none.
    let reduces = |op| !rules.rule_set().of(op).reductions.is_empty();
    let measure = |schema: &TermSchema| {
        let all = schema.all();
        let count = |has: &dyn Fn(Op) -> bool| {
            all.iter().filter(|it| matches!(it, TermSchema::Own(op, ..) if has(*op))).count()
        };
        (schema.size() - count(&|op| rules.is_of_qualifier(op)), count(&reduces))
    };
    is_linear
        && bound.iter().all(is_replaced_once)
        && !rule.is_unfolding
        && rule.template.size() <= rule.pattern.size()
        && measure(&rule.template) < measure(&rule.pattern)
}

/// The program, as the matcher sees it. A match gives up at any term that might still reduce.
struct Syntax<'m>(&'m Module);

impl TermInspector for Syntax<'_> {
    type Subterm = TermId;
    type Blocked = ();

    fn head(&mut self, id: TermId) -> Result<Head<TermId>, ()> {
        let reduces = own_form(self.0[id].term)
            .is_some_and(|op| !rule_set(self.0).of(op).reductions.is_empty());
        match syntactic_head(self.0, id) {
            Head::Other => Err(()),
            _ if reduces => Err(()),
            head => Ok(head),
        }
    }

    fn unlabelled(&self, id: TermId) -> Option<(Label, TermId)> {
        Some((implicit_label(self.0, self.0[id].term)?, id))
    }
}
