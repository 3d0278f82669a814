//! Builds the term that a `case` stands for, with holes for its scrutinee and the bodies of its
//! arms.
//!
//! Code that is needed in two places becomes a local function, so no body is ever copied.

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use sealc_ir::{Budget, Limit, Side, TypeId, descend};

use super::decision::{Decision, DecisionId, Decisions};
use super::matrix::{Matrix, Occurrence};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct CodeId(u32);
entity_impl!(CodeId);

/// A variable that the plan introduces, and that the user does not see.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Local(u32);
entity_impl!(Local);

impl Local {
    /// The local that holds the scrutinee.
    pub const ROOT: Local = Local(0);
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Binder {
    Local(Local),
    /// The variable of the patterns that has this number.
    Variable(usize),
}

/// A term without types.
#[derive(Clone, Copy)]
pub(super) enum Code {
    Scrutinee,
    /// The body of the arm with this number.
    Body(usize),
    Local(Local),
    Unit,
    Project(Side, CodeId),
    Case(CodeId, [(Binder, CodeId); 2]),
    Let(Binder, CodeId, CodeId),
    /// A function. If its binder is a local, the parameter has the type `unit`.
    Lam(Binder, CodeId),
    App(CodeId, CodeId),
}

/// What the patterns of a [`Plan`] are matched against.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ScrutineeKind {
    /// Any term, as in a `case`.
    Term,
    /// The variable of a binder that is written as a pattern.
    Variable,
}

/// The untyped core term that some patterns stand for, with holes for the scrutinee and the arms.
pub struct Plan {
    pub(super) code: PrimaryMap<CodeId, Code>,
    pub(super) root: CodeId,
    /// The name of each local, and how often it is used.
    pub(super) locals: PrimaryMap<Local, (&'static str, u32)>,
    /// The number of each variable of the patterns, with its type.
    pub(super) variables: Vec<(usize, TypeId)>,
}

impl Plan {
    /// Compiles `matrix`, whose patterns must be exhaustive.
    pub fn of(matrix: &Matrix, subject: ScrutineeKind, budget: &mut Budget) -> Result<Plan, Limit> {
        let decisions = &Decisions::of(matrix, budget)?;
        let (code, locals, holders, thunks, uses, jumps, lets, trail) = Default::default();
        let mut writer = Writer {
            matrix,
            decisions,
            code,
            locals,
            holders,
            trail,
            thunks,
            uses,
            jumps,
            arms: Vec::new(),
            lets,
            budget,
        };
        let scrutinee = writer.local("subject");
        writer.holders[Occurrence::ROOT] = Some(Binder::Local(scrutinee));
        writer.share_arms();
        let mut root = writer.decision(decisions.root)?;
        root = writer.close(0, root);
        let Writer { mut code, mut locals, .. } = writer;
        match code[root] {
            _ if subject == ScrutineeKind::Variable => {}
            Code::Case(sum, _)
                if matches!(code[sum], Code::Local(Local::ROOT)) && locals[scrutinee].1 == 1 =>
            {
                (code[sum], locals[scrutinee].1) = (Code::Scrutinee, 0);
            }
            _ => {
                let value = code.push(Code::Scrutinee);
                root = code.push(Code::Let(Binder::Local(scrutinee), value, root));
            }
        }
        let variables = matrix.rows.iter().flat_map(|row| &row.variables);
        let variables =
            variables.map(|&(variable, at)| (variable, matrix.occurrences[at].ty)).collect();
        Ok(Plan { code, root, locals, variables })
    }
}

struct Writer<'a> {
    matrix: &'a Matrix,
    decisions: &'a Decisions,
    code: PrimaryMap<CodeId, Code>,
    locals: PrimaryMap<Local, (&'static str, u32)>,
    /// The variable in scope that holds each occurrence.
    holders: SecondaryMap<Occurrence, Option<Binder>>,
    /// Each change to `holders` with the previous value, to undo it at the end of a block.
    trail: Vec<(Occurrence, Option<Binder>)>,
    /// The local function for each decision that several branches share.
    thunks: SecondaryMap<DecisionId, Option<Local>>,
    /// The code `x` for each local `x`, which all its uses share.
    uses: SecondaryMap<Local, Option<CodeId>>,
    /// The code `f ()` for each local function `f`, which all its calls share.
    jumps: SecondaryMap<Local, Option<CodeId>>,
    /// The local function for each arm that is not written in place.
    arms: Vec<Option<Local>>,
    /// The `let`s that still lack their body, outermost first.
    lets: Vec<(Binder, CodeId)>,
    budget: &'a mut Budget,
}

impl Writer<'_> {
    fn local(&mut self, name: &'static str) -> Local {
        self.locals.push((name, 0))
    }

    fn name(&mut self, name: &'static str, value: CodeId) -> Local {
        let local = self.local(name);
        self.lets.push((Binder::Local(local), value));
        local
    }

    fn use_of(&mut self, local: Local) -> CodeId {
        self.locals[local].1 += 1;
        *self.uses[local].get_or_insert_with(|| self.code.push(Code::Local(local)))
    }

    fn hold(&mut self, at: Occurrence, holder: Binder) {
        self.trail.push((at, self.holders[at].replace(holder)));
    }

    /// Wraps `body` in the pending `let`s, except for the first `outer` of them.
    fn close(&mut self, outer: usize, body: CodeId) -> CodeId {
        let lets = self.lets.split_off(outer).into_iter();
        lets.rfold(body, |body, (binder, value)| self.code.push(Code::Let(binder, value, body)))
    }

    /// Writes `decision` in a scope of its own, in which `holder` binds one more occurrence.
    fn block(
        &mut self,
        decision: DecisionId,
        holder: Option<(Occurrence, Binder)>,
    ) -> Result<CodeId, Limit> {
        let (lets, trail) = (self.lets.len(), self.trail.len());
        holder.into_iter().for_each(|(at, holder)| self.hold(at, holder));
        let body = descend(|| self.decision(decision))?;
        self.trail.drain(trail..).rev().for_each(|(at, outer)| self.holders[at] = outer);
        Ok(self.close(lets, body))
    }

    /// Builds a function of `params`, or of `()` if there are none.
    fn function(&mut self, params: Vec<Binder>, body: CodeId) -> CodeId {
        let params = if params.is_empty() { vec![Binder::Local(self.local("_"))] } else { params };
        params.into_iter().rfold(body, |body, param| self.code.push(Code::Lam(param, body)))
    }

    /// Builds a call of `function` on `arguments`, or on `()` if there are none.
    fn call(&mut self, function: Local, arguments: Vec<CodeId>) -> CodeId {
        let (callee, code) = (self.use_of(function), &mut self.code);
        if arguments.is_empty() {
            return *self.jumps[function].get_or_insert_with(|| {
                let unit = code.push(Code::Unit);
                code.push(Code::App(callee, unit))
            });
        }
        arguments.into_iter().fold(callee, |callee, it| code.push(Code::App(callee, it)))
    }

    /// Makes a local function of each arm that is taken in several places. An arm that is never
    /// taken gets one too, since it must still be checked and printed.
    fn share_arms(&mut self) {
        for (arm, row) in self.matrix.rows.iter().enumerate() {
            let function = (self.decisions.arm_uses[arm] != 1).then(|| {
                let params = row.variables.iter().map(|&(variable, _)| Binder::Variable(variable));
                let body = self.code.push(Code::Body(arm));
                let function = self.function(params.collect(), body);
                self.name("arm", function)
            });
            self.arms.push(function);
        }
    }

    /// Builds the code for the value at `at`. Every sum around it must have been matched already.
    fn value(&mut self, at: Occurrence) -> Result<CodeId, Limit> {
        self.budget.spend(1)?;
        if let Some(Binder::Local(local)) = self.holders[at] {
            return Ok(self.use_of(local));
        }
        let (pair, _, side) = self.matrix.occurrences[at].parent.expect("the scrutinee is held");
        if self.holders[pair].is_none() {
            let value = descend(|| self.value(pair))?;
            let local = self.name("part", value);
            self.hold(pair, Binder::Local(local));
        }
        let pair = self.value(pair)?;
        Ok(self.code.push(Code::Project(side, pair)))
    }

    fn decision(&mut self, id: DecisionId) -> Result<CodeId, Limit> {
        if let Some(thunk) = self.thunks[id] {
            return Ok(self.call(thunk, Vec::new()));
        }
        match self.decisions.nodes[id] {
            Decision::Arm(arm) => self.arm(arm),
            Decision::Try(first, fallback) => {
                if self.decisions.entries[fallback] > 1 {
                    let body = self.block(fallback, None)?;
                    let thunk = self.function(Vec::new(), body);
                    self.thunks[fallback] = Some(self.name("otherwise", thunk));
                }
                descend(|| self.decision(first))
            }
            Decision::Switch(at, branches) => {
                let sum = self.value(at)?;
                let mut branch = |side: Side| {
                    let (next, summand) =
                        (side.pick(branches), self.matrix.children.get(&(at, side)).copied());
                    let binder = self
                        .variable_at(next, summand)
                        .unwrap_or_else(|| Binder::Local(self.local("inside")));
                    Ok((binder, self.block(next, summand.map(|it| (it, binder)))?))
                };
                let branches = [branch(Side::Left)?, branch(Side::Right)?];
                Ok(self.code.push(Code::Case(sum, branches)))
            }
        }
    }

    /// Returns the pattern variable that binds `summand`, if `next` is an arm that is written in
    /// place. The `case` can then bind that variable directly.
    fn variable_at(&self, next: DecisionId, summand: Option<Occurrence>) -> Option<Binder> {
        let Decision::Arm(arm) = self.decisions.nodes[next] else { return None };
        let is_in_place = self.arms[arm].is_none() && self.thunks[next].is_none();
        let variable = self.matrix.rows[arm].variables.iter().find(|&&(_, at)| Some(at) == summand);
        variable.filter(|_| is_in_place).map(|&(variable, _)| Binder::Variable(variable))
    }

    fn arm(&mut self, arm: usize) -> Result<CodeId, Limit> {
        let variables = &self.matrix.rows[arm].variables;
        if let Some(function) = self.arms[arm] {
            let arguments =
                variables.iter().map(|&(_, at)| self.value(at)).collect::<Result<_, _>>()?;
            return Ok(self.call(function, arguments));
        }
        for &(variable, at) in variables {
            if self.holders[at] != Some(Binder::Variable(variable)) {
                let value = self.value(at)?;
                self.lets.push((Binder::Variable(variable), value));
            }
        }
        Ok(self.code.push(Code::Body(arm)))
    }
}
