//! How the machine reduces a phrase: it tries the reduction rules that the calculus states.

use std::cell::Cell;

use sealc_ir::{
    Connective, Head, Label, Level, Operand, Own, Redex, Term, TermId, TermInspector, TypeId,
    first_match, implicit_label, rule_set,
};

use crate::Halt;
use crate::machine::{Machine, Step};
use crate::value::{Env, Frame, PhraseClosure, Position, Thunk, Value, share};

/// The work charged for an operand, which takes a thunk and then a place in an environment.
const OPERAND_COST: u64 = 6;

/// The outcome of trying the reduction rules of a phrase.
pub(crate) enum RuleMatch<'a> {
    Reduct(TermId, Env<'a>),
    NoRule,
    /// A pattern inspects this operand, which must be evaluated first.
    Needs(&'a Thunk<'a>),
}

impl<'a> Machine<'a> {
    /// Makes a closure of the phrase `id`, with a thunk for each operand.
    pub fn phrase(
        &mut self,
        (id, own): (TermId, Own),
        env: Env<'a>,
    ) -> Result<&'a PhraseClosure<'a>, Halt> {
        let count = own.operands(&self.module).count();
        self.budget.spend(OPERAND_COST * (1 + count as u64))?;
        let operands = &*self.arena.alloc_slice_fill_with(count, |_| Cell::new(Value::Unit(id)));
        for (thunk, operand) in operands.iter().zip(own.operands(&self.module)) {
            thunk.set(self.delay_operand(&operand, env));
        }
        Ok(self.arena.alloc(PhraseClosure { id, own, env, operands }))
    }

    /// Returns the content of a thunk for `operand`. If the operand only re-binds an existing body,
    /// as in the reduct of a recursion, the body's thunk is shared. Otherwise each unrolling would
    /// put one more closure around it.
    fn delay_operand(&self, operand: &Operand, env: Env<'a>) -> Value<'a> {
        if let Some((body, arguments)) = self.reducts.substitution(&self.module, operand.body)
            && arguments
                .iter()
                .map(|&it| self.module[it].term)
                .eq(operand.variables.iter().map(|&it| Term::Var(it)))
        {
            return share(self.lookup(body, env));
        }
        self.delay(operand.abstraction, env)
    }

    /// Fires the first rule that matches. If a pattern needs an operand that is not evaluated yet,
    /// the phrase waits on the machine's stack, and is tried again.
    pub fn reduce_phrase(&mut self, phrase: &'a PhraseClosure<'a>) -> Result<Step<'a>, Halt> {
        Ok(match self.try_rules(phrase)? {
            RuleMatch::Reduct(term, env) => Step::Evaluate(term, env),
            RuleMatch::NoRule => Step::Return(Value::Phrase(phrase)),
            RuleMatch::Needs(operand) => {
                self.frames.push(Frame::Match(phrase));
                self.force(operand)
            }
        })
    }

    pub fn try_rules(&mut self, phrase: &'a PhraseClosure<'a>) -> Result<RuleMatch<'a>, Halt> {
        let (own, rule_set, poset) =
            (phrase.own, rule_set(&self.module), self.module.levels.clone());
        let is_outside = self.position == Position::Outside;
        let rules = rule_set.of(own.op).reductions.iter().enumerate();
        let rules = rules.filter(|(_, rule)| is_outside || !rule.is_unfolding);
        let (levels, operands) = self.parts(phrase);
        let found = match first_match(self, &poset, rules, (&levels, &operands)) {
            Ok(Some(found)) => found,
            Ok(None) => return Ok(RuleMatch::NoRule),
            Err(operand) => return Ok(RuleMatch::Needs(operand)),
        };
        let (node, built) = (self.module[phrase.id], self.module.nodes().len());
        let redex = Redex {
            op: own.op,
            instantiation: self.ty(own.instantiation(), phrase.env),
            ty: self.ty(node.ty, phrase.env),
            variables: &Vec::from_iter(own.variables(&self.module)),
            span: node.span,
        };
        let reduct = self.reducts.of(&mut self.module, &redex, &found.map(|(_, ty)| ty));
        let reduct = reduct.ok_or(Halt::IllTypedReduct(self.module.dialect(), own.op))?;
        self.budget.spend(OPERAND_COST * (self.module.nodes().len() - built) as u64)?;
        let parts = reduct.parts.iter().zip(found.parts);
        let env = parts
            .fold(Env::EMPTY, |env, (&var, (_, (thunk, _)))| self.bind(env, var, share(thunk)));
        Ok(RuleMatch::Reduct(reduct.term, env))
    }

    /// Returns the levels and the typed operands of `phrase`, which patterns are matched against.
    fn parts(&mut self, phrase: &'a PhraseClosure<'a>) -> (Vec<Level>, Vec<TypedThunk<'a>>) {
        let types = phrase.own.operands(&self.module).map(|it| self.module[it.abstraction].ty);
        let mut operands = Vec::from_iter(phrase.operands.iter().zip(types));
        operands.iter_mut().for_each(|(_, ty)| *ty = self.ty(*ty, phrase.env));
        (phrase.own.levels(&self.module).collect(), operands)
    }

    /// Reads back a phrase that no rule reduces. Its operands are normalised, unless it is frozen.
    pub fn quote_phrase(&mut self, phrase: &'a PhraseClosure<'a>) -> Result<Term, Halt> {
        let (op, index) = (phrase.own.op, phrase.own.instantiation());
        let is_frozen = rule_set(&self.module).of(op).is_frozen;
        let quote = |operand| {
            if is_frozen { self.quote_frozen(operand, 1) } else { self.quote_thunk(operand) }
        };
        let operands = phrase.operands.iter().map(quote).collect::<Result<Vec<_>, _>>()?;
        let (index, span) = (self.ty(index, phrase.env), self.module[phrase.id].span);
        Ok(sealc_ir::phrase(&mut self.module, op, &operands, index, span))
    }
}

/// A thunk, with its type in the output.
type TypedThunk<'a> = (&'a Thunk<'a>, TypeId);

impl<'a> TermInspector for Machine<'a> {
    type Subterm = TypedThunk<'a>;
    type Blocked = &'a Thunk<'a>;

    fn head(&mut self, (thunk, ty): TypedThunk<'a>) -> Result<Head<TypedThunk<'a>>, &'a Thunk<'a>> {
        let view = self.module.types.view(ty);
        let shape = self.module.types.view(self.module.dialect().shape(&self.module.types, ty));
        Ok(match self.value_cell(thunk).get() {
            Value::Delayed(..) => return Err(thunk),
            Value::Unit(_) => Head::Unit,
            Value::Pair(_, [first, second]) if let Some([s, t]) = Connective::Pair.split(shape) => {
                Head::Pair([(first, s), (second, t)])
            }
            Value::Inject(side, _, (_, content))
                if let Some(summands) = Connective::Sum.split(shape) =>
            {
                Head::Inject(side, (content, side.pick(summands)))
            }
            Value::Labelled(_, (label, content)) if let Some(inner) = view.parts().next() => {
                Head::Own(label.op, vec![label.level], vec![(content, inner)])
            }
            Value::Phrase(phrase) => {
                let (levels, operands) = self.parts(phrase);
                Head::Own(phrase.own.op, levels, operands)
            }
            _ => Head::Other,
        })
    }

    fn unlabelled(&self, (thunk, ty): TypedThunk<'a>) -> Option<(Label, TypedThunk<'a>)> {
        let (Value::Unit(origin)
        | Value::Closure(origin, _)
        | Value::Pair(origin, _)
        | Value::Inject(_, origin, _)) = self.value_cell(thunk).get()
        else {
            return None;
        };
        let shape = self.module.dialect().shape(&self.module.types, ty);
        Some((implicit_label(&self.module, self.module[origin].term)?, (thunk, shape)))
    }
}
