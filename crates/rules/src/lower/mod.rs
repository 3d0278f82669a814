//! Lowers the syntax of a calculus file to the [`Description`] of its calculus.
//!
//! 1. `spec` merges the file with the files that it extends, and groups the declarations by form.
//! 2. `storage` gives a specialised IR node to each form whose rules have a standard shape.
//! 3. `predicates`, `typing` and `rewrites` turn the declarations into schemas. They resolve
//!    metavariables through `scope`.
//! 4. `flow` hands side conditions on levels to the flow analysis, if it can check them.

mod conditions;
mod flow;
mod predicates;
mod rewrites;
mod scope;
mod skeleton;
pub(crate) mod spec;
mod standard;
mod storage;
mod typing;

use sealc_ir::schema::{FormRules, IndexKind, PosetRequirement};
use sealc_ir::{Description, Inference, ObserverUse, Reduction, Security};

use crate::Result;
use crate::ast::{Claim, Declaration, File, Observer};
use scope::Context;
use spec::Spec;

/// Lowers the last of `files`. Each file extends the one before it.
pub(crate) fn describe(files: &[File]) -> Result<Description> {
    let spec = Spec::gather(files)?;
    let mut description = settings(&spec);
    (description.forms, description.rule_set.qualifier) = storage::choose(&spec)?;
    description.rule_set.forms.resize_with(spec.forms.len(), FormRules::default);
    let context = Context::new(&spec, description.forms.clone(), description.rule_set.index);
    predicates::define(&context)?;
    rewrites::types(&context, &mut description)?;
    typing::rules(&context, &mut description.rule_set)?;
    rewrites::terms(&context, &mut description.rule_set)?;
    description.flow = flow::choose(&context, &mut description.rule_set)?;
    Ok(description)
}

/// Starts a description from the one-line settings. A later setting overrides an earlier one.
fn settings(spec: &Spec<'_>) -> Description {
    let (mut description, mut observer) = (Description::new(spec.name), None);
    let rule_set = &mut description.rule_set;
    for setting in &spec.settings {
        match *setting.node {
            Declaration::Title(ref text) if !setting.is_inherited => description.title = text.node,
            Declaration::About(ref text) if !setting.is_inherited => description.about = text.node,
            Declaration::Prefix(ref text) => description.rule_prefix = text.node,
            Declaration::Needs(ref needs) => rule_set.needs.extend(needs),
            Declaration::Observer(kind) => observer = Some(kind),
            Declaration::Judgement(kind) => rule_set.index = Some(kind),
            Declaration::Claim(Claim::Nothing) => description.security = Security::Unclaimed,
            Declaration::Claim(Claim::Protection) => description.security = Security::Protection,
            Declaration::Claim(_) => description.security = Security::Noninterference,
            Declaration::AnnotateParameters => description.inference = Inference::AnnotatedBinders,
            Declaration::CommutingConversions => description.reduction = Reduction::Commuting,
            Declaration::PublicLeast => rule_set.is_least_public = true,
            _ => {}
        }
    }
    let is_graded = rule_set.index == Some(IndexKind::Level);
    match observer.unwrap_or(if is_graded { Observer::Level } else { Observer::Set }) {
        Observer::Set => {}
        Observer::Level => description.has_one_level_observer = true,
        Observer::None => description.observer = ObserverUse::Absent,
    }
    if is_graded || description.has_one_level_observer || spec.qualifier().is_some() {
        rule_set.needs.extend([PosetRequirement::Least, PosetRequirement::Joins]);
    }
    rule_set.needs.sort();
    rule_set.needs.dedup();
    if spec.has_subtyping() {
        description.inference = Inference::Subtyping;
    }
    description
}
