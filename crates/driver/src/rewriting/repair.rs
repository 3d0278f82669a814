//! `repair`: rewrites a definition that is rejected, but does not leak, into one that is accepted.
//!
//! It first tries to move or drop the definition's `bind`s. If that is not enough, it asks whether
//! the definition leaks, and otherwise multi-executes it.

use std::collections::{BTreeMap, BTreeSet};

use sealc_equiv::{Answer, Verdict};
use sealc_infer::Goal;
use sealc_ir::Diagnostic;
use sealc_syntax::Source;

use super::Rewritten;
use super::revision::{Original, Position, Texts, retyped};
use crate::accepted::{dependencies, errors_by_declaration};
use crate::questions::LeakSubject;
use crate::{Driver, Error, ReadOptions, declarations, definition, error_of};

/// The outcome of repairing a program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Repair {
    /// The definitions that were asked about are accepted now.
    Done(Box<Rewritten>),
    /// A definition really leaks, so no accepted one has its meaning.
    Leak(Box<Answer>),
}

/// Why one definition was not repaired.
pub(super) enum Obstacle {
    Leak(Box<Answer>),
    Error(Diagnostic),
}

pub(super) type Obstacles = BTreeMap<Position, Obstacle>;

impl Driver {
    /// Repairs the definition called `name` and those that it uses, or by default every definition.
    pub fn repair(
        &self,
        source: &Source,
        options: &ReadOptions,
        name: Option<&str>,
    ) -> Result<Repair, Error> {
        let checked = self.read_plainly(source, options)?;
        if checked.is_ok() {
            name.map(|name| position_of(&checked, name)).transpose()?;
            return Ok(Repair::Done(Rewritten::unchanged(source, checked).into()));
        }
        let calculi = self.calculi();
        let original = self.original((source, options), checked, &calculi, "repair")?;
        let checked = &*original.checked;
        if !checked.type_errors.is_empty() {
            let mut errors = checked.type_errors.clone();
            let help = "`repair` needs the simple types to fit; if only labels are missing, `infer` adds them";
            errors[0] = errors[0].clone().with_help(help);
            return Err(error_of(errors));
        }
        let named = name.map(|name| position_of(checked, name)).transpose()?;
        let errors = errors_by_declaration(checked);
        let mut wanted =
            named.map_or_else(|| (0..errors.len()).collect(), |it| dependencies(checked, it));
        wanted.retain(|&it| !errors[it].is_empty());
        let (mut texts, mut obstacles) = original.repairs(self, &wanted)?;
        // A definition that uses one which stays rejected can still be accepted, with a copy of that.
        if let Some(named) = named.filter(|it| !obstacles.is_empty() && !obstacles.contains_key(it))
        {
            (texts, obstacles) =
                original.multi_execute_harmless(self, &[named].into(), &[named].into())?;
        }
        let first = named
            .and_then(|it| obstacles.remove(&it))
            .or_else(|| obstacles.into_values().min_by_key(|it| matches!(it, Obstacle::Error(_))));
        match first {
            Some(Obstacle::Leak(answer)) => Ok(Repair::Leak(answer)),
            Some(Obstacle::Error(error)) => Err(error.into()),
            None => {
                let rewritten =
                    original.confirm(checked, original.revised(&texts)?, Goal::SameType)?;
                Ok(Repair::Done(self.in_own_calculus(rewritten, (source, options))?.into()))
            }
        }
    }
}

/// Returns the position of the definition called `name`, which may be generic.
fn position_of(checked: &crate::Checked, name: &str) -> Result<Position, Diagnostic> {
    let (module, wanted) = (&checked.module, sealc_grammar::canonical_name(name));
    let is_named = |it: &sealc_elaborate::Declaration| {
        it.keyword == sealc_grammar::Token::Def
            && it.name.is_some_and(|(_, var)| module.name(var) == wanted)
    };
    match declarations(checked).iter().rposition(is_named) {
        Some(position) => Ok(position),
        None => Err(definition(module, Some(name)).err().unwrap_or_else(|| {
            crate::usage(format!("`{name}` is generated, so it has no text to repair"))
        })),
    }
}

impl Original<'_> {
    /// Returns the new text of each of the `wanted` definitions, or what keeps it from having one.
    pub fn repairs(
        &self,
        driver: &Driver,
        wanted: &BTreeSet<Position>,
    ) -> Result<(Texts, Obstacles), Error> {
        let mut texts = self.with_moved_binds(wanted)?;
        let rest = wanted.iter().copied().filter(|it| !texts.contains_key(it)).collect();
        let (more, obstacles) = self.multi_execute_harmless(driver, &rest, wanted)?;
        texts.extend(more);
        Ok((texts, obstacles))
    }

    /// Returns the new texts of those `wanted` definitions that are accepted, at their old types, once
    /// their `bind`s are moved or dropped.
    fn with_moved_binds(&self, wanted: &BTreeSet<Position>) -> Result<Texts, Error> {
        let outcomes = self.place_labels(
            &self.checked,
            &Vec::from_iter(wanted.iter().copied()),
            Goal::SameType,
        );
        let mut texts =
            Texts::from_iter(outcomes.into_iter().filter_map(|(at, text)| Some((at, text.ok()?))));
        if !texts.is_empty() {
            let revision = self.revised(&texts)?;
            let (objections, before) =
                (self.objections(&revision), self.comparable(&self.checked, &[])?);
            let retyped = retyped(&before, &mut self.comparable(&revision.checked, &[])?);
            texts.retain(|&at, _| {
                !objections.contains_key(&at) && !retyped.contains(&self.name(at))
            });
        }
        Ok(texts)
    }

    /// Multi-executes each of the `wanted` definitions that does not leak. A rejected definition that
    /// is not among the `repaired` ones is never called.
    fn multi_execute_harmless(
        &self,
        driver: &Driver,
        wanted: &BTreeSet<Position>,
        repaired: &BTreeSet<Position>,
    ) -> Result<(Texts, Obstacles), Error> {
        let (mut harmless, mut obstacles) = (BTreeSet::new(), Obstacles::new());
        if wanted.is_empty() {
            return Ok((Texts::new(), obstacles));
        }
        let mut module = self.comparable(&self.checked, &[])?;
        // Typing in DCC ignores the observer, so there a definition must leak to no observer at all.
        if !module.dialect().flow.uses_observer() {
            module.observer.clear();
        }
        let subject = LeakSubject::of(driver, &module)?;
        for &position in wanted {
            let obstacle = match subject.ask(Some(self.name(position))) {
                Err(error) => Obstacle::Error(error.diagnostics()[0].clone()),
                Ok(answer) if answer.witness().is_some() => Obstacle::Leak(answer.into()),
                Ok(Answer { verdict: Verdict::Unknown(mut reason), .. }) => {
                    reason.message =
                        format!("cannot decide whether `{}` leaks: {reason}", self.name(position));
                    Obstacle::Error(reason)
                }
                Ok(_) if !self.is_editable(position) => {
                    let error = crate::usage(format!(
                        "`{}` is imported, and `repair` changes no imported file",
                        self.name(position)
                    ));
                    Obstacle::Error(
                        self.pointing_at(position, error.with_help("repair that file first")),
                    )
                }
                Ok(_) => {
                    harmless.insert(position);
                    continue;
                }
            };
            obstacles.insert(position, obstacle);
        }
        let is_repaired =
            |position| repaired.contains(&position) && !obstacles.contains_key(&position);
        let (texts, refusals) = self.multi_executed(driver, &module, &harmless, is_repaired)?;
        obstacles.extend(refusals.into_iter().map(|(at, error)| (at, Obstacle::Error(error))));
        Ok((texts, obstacles))
    }
}
