//! How the machine reduces a phrase: it tries the reduction rules that the calculus states.

use std::iter::successors;

use sealc_ir::{
    Connective, Head, Label, Redex, Term, TermId, TermInspector, TypeId, first_match,
    implicit_label, rule_set,
};

use crate::Halt;
use crate::heap::Cell;
use crate::machine::{Machine, Step};
use crate::value::{Env, Frame, PhraseClosure, PhraseId, Position, Thunk, Value};

/// The work charged for an operand, which takes a thunk and then a place in an environment.
const OPERAND_COST: u64 = 2;

/// The work charged for a node of a reduct, which also takes an instruction.
const REDUCT_NODE_COST: u64 = 6;

/// The outcome of trying the reduction rules of a phrase.
pub(crate) enum RuleMatch {
    Reduct(TermId, Env),
    NoRule,
    /// A pattern inspects this operand, which must be evaluated first.
    Needs(Thunk),
}

impl Machine {
    /// Makes a closure of a phrase, with a thunk for each operand.
    pub fn phrase(&mut self, code: PhraseId, env: Env) -> Result<PhraseClosure, Halt> {
        let (phrase, mut operands) = (self.code.phrases[code].clone(), Env::EMPTY);
        self.budget.spend(OPERAND_COST * (1 + phrase.operands.len() as u64))?;
        for operand in phrase.operands.iter().rev() {
            let thunk =
                self.heap.allocate(Cell::unnamed(Value::Delayed(operand.term, env), operands));
            match operand.repeats {
                Some(var) => self.heap[thunk].content = self.share(self.heap.lookup(env, var)),
                None => self.delay(thunk, operand.term, env),
            }
            operands = Env(thunk);
        }
        Ok(PhraseClosure { code, env, operands })
    }

    /// Fires the first rule that matches. If a pattern needs an operand that is not evaluated yet,
    /// the phrase waits on the machine's stack, and is tried again.
    pub fn reduce_phrase(&mut self, phrase: PhraseClosure) -> Result<Step, Halt> {
        Ok(match self.try_rules(phrase)? {
            RuleMatch::Reduct(term, env) => Step::Evaluate(term, env),
            RuleMatch::NoRule => self.give(Value::Phrase(phrase)),
            RuleMatch::Needs(operand) => {
                self.frames.push(Frame::Match(self.heap.thunk(Value::Phrase(phrase))));
                self.force(operand)
            }
        })
    }

    pub fn try_rules(&mut self, phrase: PhraseClosure) -> Result<RuleMatch, Halt> {
        let code = self.code.phrases[phrase.code].clone();
        let (own, form) = (code.own, rule_set(&self.module).of(code.own.op));
        if form.reductions.is_empty() {
            return Ok(RuleMatch::NoRule);
        }
        let may_unfold = form.is_recursive() && self.read_position() == Position::Outside;
        let rules = form.reductions.iter().enumerate();
        let rules = rules.filter(|(_, rule)| may_unfold || !rule.is_unfolding);
        let (poset, operands) = (self.module.levels.clone(), self.typed_operands(phrase));
        let found = match first_match(self, &poset, rules, (&code.levels, &operands)) {
            Ok(Some(found)) => found,
            Ok(None) => return Ok(RuleMatch::NoRule),
            Err(operand) => return Ok(RuleMatch::Needs(operand)),
        };
        let (node, built) = (self.module[code.id], self.module.nodes().len());
        let redex = Redex {
            op: own.op,
            instantiation: self.ty(own.instantiation(), phrase.env),
            ty: self.ty(node.ty, phrase.env),
            variables: &code.variables,
            span: node.span,
        };
        let reduct = self.code.reducts.of(&mut self.module, &redex, &found.map(|(_, ty)| ty));
        let reduct = reduct.ok_or(Halt::IllTypedReduct(self.module.dialect(), own.op))?;
        self.budget.spend(REDUCT_NODE_COST * (self.module.nodes().len() - built) as u64)?;
        let mut env = Env::EMPTY;
        for (&var, (_, (thunk, _))) in reduct.parts.iter().zip(found.parts) {
            env = self.heap.bind(env, var, self.share(thunk));
        }
        if let Some((var, copy)) = reduct.recursion {
            // Tie the knot: outside every binder, the copy of the redex is this very reduct.
            env = self.heap.bind(env, var, Value::Unit(copy));
            let [there, elsewhere] =
                [reduct.term, copy].map(|term| self.heap.thunk(Value::Delayed(term, env)));
            self.heap[env.0].content =
                Value::Positional { position: Position::Outside, there, elsewhere };
        }
        Ok(RuleMatch::Reduct(reduct.term, env))
    }

    /// Returns the thunk of each operand of `phrase`, from left to right.
    fn operands(&self, phrase: PhraseClosure) -> impl Iterator<Item = Thunk> {
        let cells = successors(Some(phrase.operands), |it| Some(self.heap[it.0].parent));
        cells.take_while(|&it| it != Env::EMPTY).map(|it| it.0)
    }

    /// Returns the operands of `phrase` with their types, which patterns are matched against.
    fn typed_operands(&mut self, phrase: PhraseClosure) -> Vec<TypedThunk> {
        let types = self.code.phrases[phrase.code].operands.iter().map(|it| it.ty);
        let mut operands = Vec::from_iter(self.operands(phrase).zip(types));
        operands.iter_mut().for_each(|(_, ty)| *ty = self.ty(*ty, phrase.env));
        operands
    }

    /// Reads back a phrase that no rule reduces, and returns it with its origin. Its operands are
    /// normalised, unless it is frozen.
    pub fn quote_phrase(&mut self, phrase: PhraseClosure) -> Result<(TermId, Term), Halt> {
        let code = &self.code.phrases[phrase.code];
        let (id, op, index) = (code.id, code.own.op, code.own.instantiation());
        let is_frozen = rule_set(&self.module).of(op).is_frozen;
        let thunks = Vec::from_iter(self.operands(phrase));
        let quote = |operand| {
            if is_frozen { self.quote_frozen(operand, 1) } else { self.quote_thunk(operand) }
        };
        let operands = thunks.into_iter().map(quote).collect::<Result<Vec<_>, _>>()?;
        let (index, span) = (self.ty(index, phrase.env), self.module[id].span);
        Ok((id, sealc_ir::phrase(&mut self.module, op, &operands, index, span)))
    }
}

/// A thunk, with its type in the output.
type TypedThunk = (Thunk, TypeId);

impl TermInspector for Machine {
    type Subterm = TypedThunk;
    type Blocked = Thunk;

    fn head(&mut self, (thunk, ty): TypedThunk) -> Result<Head<TypedThunk>, Thunk> {
        let value = *self.value_of(thunk).ok_or(thunk)?;
        let view = self.module.types.view(ty);
        let shape = self.module.types.view(self.module.dialect().shape(&self.module.types, ty));
        Ok(match self.heap.unpack(&self.module, value) {
            Value::Unit(_) => Head::Unit,
            Value::Pair(_, [first, second]) if let Some([s, t]) = Connective::Pair.split(shape) => {
                Head::Pair([(first, s), (second, t)])
            }
            Value::Inject(side, _, _, content)
                if let Some(summands) = Connective::Sum.split(shape) =>
            {
                Head::Inject(side, (content, side.pick(summands)))
            }
            Value::Labelled { op, level, content, .. } if let Some(inner) = view.parts().next() => {
                Head::Own(op, vec![level], vec![(content, inner)])
            }
            Value::Phrase(phrase) => {
                let code = &self.code.phrases[phrase.code];
                Head::Own(code.own.op, code.levels.clone(), self.typed_operands(phrase))
            }
            _ => Head::Other,
        })
    }

    fn unlabelled(&self, (thunk, ty): TypedThunk) -> Option<(Label, TypedThunk)> {
        let (Value::Unit(origin)
        | Value::Closure(origin, _)
        | Value::Pair(origin, _)
        | Value::Inject(_, origin, ..)
        | Value::Word { origin, .. }
        | Value::DoubleWord { origin, .. }) = *self.value_of(thunk)?
        else {
            return None;
        };
        let shape = self.module.dialect().shape(&self.module.types, ty);
        Some((implicit_label(&self.module, self.module[origin].term)?, (thunk, shape)))
    }
}
