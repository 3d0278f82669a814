//! Evaluates calls of a pass's functions, which build a term by cases on types.

use rustc_hash::FxHashMap;
use sealc_ir::{Level, Meter, Term, TermId, TypeId, Var};
use sealc_pipeline::Outcome;

use super::expected::Expected;
use super::{Cx, Translator};
use crate::ast::{self, Name};
use crate::pass::bindings::Bindings;
use crate::pass::failure::show;
use crate::pass::types::WrittenIn;

/// A function with its arguments.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Call {
    name: &'static str,
    levels: Vec<Level>,
    types: Vec<TypeId>,
}

/// The result of evaluating a call.
#[derive(Clone, Copy)]
pub(super) enum Instance {
    /// A private definition in the output, which all equal calls share.
    Defined(Var),
    /// The identity `\x : t. x`. An application of it is replaced by the argument.
    Identity(TypeId),
    /// A term that mentions type variables, and so cannot be lifted to a top-level definition.
    Inlined(TermId),
}

/// The memo table of calls. It omits [`Instance::Inlined`] results.
pub(super) type Instances = FxHashMap<Call, Instance>;

impl Instance {
    pub(super) fn term(self, cx: &mut Cx) -> TermId {
        match self {
            Instance::Defined(var) => cx.add(Term::Var(var)),
            Instance::Inlined(term) => term,
            Instance::Identity(ty) => {
                let var = cx.fresh("x", ty);
                let body = cx.add(Term::Var(var));
                cx.add(Term::Lam(var, body))
            }
        }
    }
}

impl Translator<'_> {
    /// Evaluates a call of the function `name`. A new call may add a definition to the output.
    pub(super) fn call(
        &mut self,
        cx: &mut Cx,
        (name, levels, types): (&Name, &[ast::Level], &[ast::Type]),
        bindings: &mut Bindings,
    ) -> Outcome<Instance> {
        let levels = self.types.levels(levels, bindings)?;
        let types =
            types.iter().map(|ty| self.types.build(&mut cx.out, WrittenIn::Source, ty, bindings));
        let call = Call { name: name.node, levels, types: types.collect::<Outcome<_>>()? };
        Meter::check(&self.types.source.types)?;
        if let Some(&known) = self.instances.get(&call) {
            return Ok(known);
        }
        self.work.enter_call()?;
        let body = self.body(cx, &call)?;
        self.work.leave_call();
        let is_open = call.types.iter().any(|&ty| self.types.source.types.has_params(ty));
        let instance = match cx.out[body].term {
            Term::Lam(var, result) if cx.out[result].term == Term::Var(var) => {
                Instance::Identity(cx.out[var].ty)
            }
            _ if is_open => return Ok(Instance::Inlined(body)),
            _ => {
                cx.count("instances defined", 1);
                self.defined += 1;
                Instance::Defined(cx.define(&format!("{}{}", call.name, self.defined), body))
            }
        };
        self.instances.insert(call, instance);
        Ok(instance)
    }

    /// Builds the right side of the first case that matches `call`.
    fn body(&mut self, cx: &mut Cx, call: &Call) -> Outcome<TermId> {
        let pass = self.pass;
        for case in pass.cases.functions.iter().filter(|it| it.pattern.name.node == call.name) {
            let mut bindings = Bindings::default();
            if self.types.levels_match(&case.pattern.levels, &call.levels, &mut bindings)
                && self.types.all_match(&case.pattern.types, &call.types, &mut bindings)
                && self.types.all_hold(&case.guard, &bindings)?
            {
                self.types.used.insert(case.result.span);
                return self.build(cx, &case.result, Expected::Nothing, &mut bindings);
            }
        }
        let source = &self.types.source;
        let levels = Vec::from_iter(call.levels.iter().map(|&level| source.levels.name(level)));
        let levels =
            if levels.is_empty() { String::new() } else { format!("[{}]", levels.join(", ")) };
        Err(pass.no_case(format!(
            "the call `{}{levels}({})`",
            call.name,
            show(source, &call.types)
        )))
    }
}
