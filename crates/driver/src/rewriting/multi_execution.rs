//! The texts of multi-executed definitions: each is rewritten in the IR, simplified and printed.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;
use sealc_ir::{Code, Decl, DeclKind, Diagnostic, Module, Var, sugar};
use sealc_multiexec::{MultiExecution, Refusal, Target};
use sealc_print::{TypePrinter, print_definitions};
use sealc_surface::operators;

use super::revision::{Original, Position, Texts};
use crate::accepted::{errors_by_declaration, uses};
use crate::{Driver, Error, declarations};

impl Original<'_> {
    /// Returns the new text of each of the `wanted` definitions of `module`, or why it has none. A
    /// rejected definition may be called only if it `is_repaired`.
    pub fn multi_executed(
        &self,
        driver: &Driver,
        module: &Module,
        wanted: &BTreeSet<Position>,
        is_repaired: impl Fn(Position) -> bool,
    ) -> Result<(Texts, Vec<(Position, Diagnostic)>), Error> {
        if wanted.is_empty() {
            return Ok(Default::default());
        }
        // An instance has no name that the text could use.
        let callable = self.callable(is_repaired);
        let declared = &|var| {
            (callable.contains(&var) || operators::declared_as(module, var).is_some())
                .then_some(var)
        };
        let bodies = rustc_hash::FxHashMap::from_iter(module.definitions());
        let (mut target, mut execution) =
            (module.clone(), MultiExecution::new(module, self.forms, &driver.limits));
        let (mut rewritten, mut refusals) = (Vec::new(), Vec::new());
        for &position in wanted {
            let body = self
                .declaration(position)
                .name
                .and_then(|(_, var)| Some((var, *bodies.get(&var)?)));
            let outcome = body.map(|(var, body)| {
                let target = Target { module: &mut target, observer: &module.observer, declared };
                execution.rewrite(body, target).map(|body| (var, body))
            });
            match outcome {
                Some(Ok((var, body))) => rewritten.push((position, var, body)),
                Some(Err(refusal)) => {
                    refusals.push((position, self.refusal(position, module, Some(refusal))))
                }
                None => refusals.push((position, self.refusal(position, module, None))),
            }
        }
        // `simplify` must see only the new bodies. So each is a definition of its own at the end, and
        // the old definitions are assumed, except for the operators.
        target.decls.retain(|it| sugar(module).generic_of(it.var).is_none());
        for decl in
            target.decls.iter_mut().filter(|it| operators::declared_as(module, it.var).is_none())
        {
            decl.comment = None;
            if let DeclKind::Def(_) = decl.kind {
                decl.kind = DeclKind::Assume;
            }
        }
        let assumed = rustc_hash::FxHashMap::<_, usize>::from_iter(target.assumptions().zip(0..));
        for &(_, var, body) in &rewritten {
            let holder = target.generate("repaired", module[var].ty, module[var].span);
            target.decls.push(Decl::new(holder, DeclKind::Def(body)));
        }
        let mut simplified = driver.simplify(target)?;
        let holders = simplified.decls.split_off(simplified.decls.len() - rewritten.len());
        let mut assumptions =
            Vec::from_iter(simplified.decls.iter_mut().filter(|it| it.kind == DeclKind::Assume));
        let mut vars = Vec::new();
        for ((_, var, _), holder) in rewritten.iter().zip(holders) {
            assumptions[assumed[var]].kind = holder.kind;
            vars.push(assumptions[assumed[var]].var);
        }
        let texts = rewritten.iter().map(|it| it.0).zip(print_definitions(&simplified, &vars));
        Ok((texts.collect(), refusals))
    }

    /// Returns the variables of the declarations that are accepted, with all that they use, once
    /// each that `is_repaired` is.
    fn callable(&self, is_repaired: impl Fn(Position) -> bool) -> FxHashSet<Var> {
        let (mut is_accepted, uses) = (Vec::new(), uses(&self.checked));
        for (position, errors) in errors_by_declaration(&self.checked).iter().enumerate() {
            let is_sound = errors.is_empty() || is_repaired(position);
            is_accepted.push(
                is_sound && uses[position].iter().all(|&it| is_accepted.get(it) == Some(&true)),
            );
        }
        let accepted = declarations(&self.checked).iter().zip(is_accepted).filter(|it| it.1);
        accepted.filter_map(|(it, _)| Some(it.name?.1)).collect()
    }

    /// Returns the error for the harmless definition at `position` of `module`, which meets this
    /// `refusal`, or else is generic.
    fn refusal(&self, position: Position, module: &Module, refusal: Option<Refusal>) -> Diagnostic {
        let reason = match refusal {
            Some(Refusal::Limit(limit)) => return self.pointing_at(position, limit.into()),
            Some(refusal) => refusal.explain(&|ty| TypePrinter::new(module).show(module, ty)),
            None => "it is generic".to_owned(),
        };
        let message = format!(
            "`{}` does not leak, but no accepted form of it was found",
            self.name(position)
        );
        let help = format!(
            "moving its labels is not enough, and multi-execution does not apply: {reason}"
        );
        self.pointing_at(position, Diagnostic::error(Code::Limit, message).with_help(help))
    }
}
