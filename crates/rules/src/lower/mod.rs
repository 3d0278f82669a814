//! From the syntax of a calculus file to the [`Description`] of its calculus.
//!
//! 1. `page` gathers what the file and those that it extends say of each form.
//! 2. `storage` gives a compact node to each form whose rules have a standard shape.
//! 3. `predicates`, `typing` and `rewrites` turn the declarations into schemas, through a `scope`.
//! 4. `flow` hands the conditions on levels to the flow analysis, where that can check them.

mod conditions;
mod flow;
pub(crate) mod page;
mod predicates;
mod rewrites;
mod scope;
mod skeleton;
mod standard;
mod storage;
mod typing;

use sealc_ir::schema::{FormRules, IndexKind, Structure, Variance};
use sealc_ir::{Description, Inference, ObserverUse, Reduction, Security};

use crate::Result;
use crate::ast::{self, Claim, Declaration, File, Need, Observer};
use page::Page;
use scope::Context;

/// The calculus of the last of `files`, each of which extends the one before.
pub(crate) fn describe(files: &[File]) -> Result<Description> {
    let page = Page::gather(files)?;
    let mut description = settings(&page);
    (description.forms, description.rule_set.qualifier) = storage::choose(&page)?;
    description.rule_set.forms.resize_with(page.forms.len(), FormRules::default);
    let context = Context::new(&page, description.forms.clone(), description.rule_set.index);
    predicates::define(&context)?;
    rewrites::types(&context, &mut description)?;
    typing::rules(&context, &mut description.rule_set)?;
    rewrites::terms(&context, &mut description.rule_set)?;
    description.flow = flow::choose(&context, &mut description.rule_set)?;
    Ok(description)
}

/// What the one-line declarations say. A later one overrides an earlier.
fn settings(page: &Page<'_>) -> Description {
    let (mut description, mut observer) = (Description::new(page.name), None);
    let rule_set = &mut description.rule_set;
    for setting in &page.settings {
        match *setting.node {
            Declaration::Title(ref text) if !setting.is_inherited => description.title = text.node,
            Declaration::About(ref text) if !setting.is_inherited => description.about = text.node,
            Declaration::Prefix(ref text) => description.rule_prefix = text.node,
            Declaration::Needs(ref needs) => rule_set.needs.extend(needs.iter().map(structure)),
            Declaration::Observer(kind) => observer = Some(kind),
            Declaration::Judgement(ast::IndexKind::Level) => {
                rule_set.index = Some(IndexKind::Level)
            }
            Declaration::Judgement(ast::IndexKind::Count) => {
                rule_set.index = Some(IndexKind::Count)
            }
            Declaration::Judgement(ast::IndexKind::Set) => rule_set.index = Some(IndexKind::Set),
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
    if is_graded || description.has_one_level_observer || page.qualifier().is_some() {
        rule_set.needs.extend([Structure::Least, Structure::Joins]);
    }
    rule_set.needs.sort();
    rule_set.needs.dedup();
    if page.has_subtyping() {
        description.inference = Inference::Subtyping;
    }
    description
}

fn structure(need: &Need) -> Structure {
    match need {
        Need::Least => Structure::Least,
        Need::Greatest => Structure::Greatest,
        Need::Joins => Structure::Joins,
        Need::Meets => Structure::Meets,
    }
}

fn variance(written: &ast::Variance) -> Variance {
    match written {
        ast::Variance::Invariant => Variance::Invariant,
        ast::Variance::Covariant => Variance::Covariant,
        ast::Variance::Contravariant => Variance::Contravariant,
    }
}
