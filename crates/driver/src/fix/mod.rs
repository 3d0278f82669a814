//! The search for a fix. Each suggestion of an error is applied to a copy of the text, and becomes
//! a fix only if the checker confirms that it removes the error.
//!
//! A suggestion may uncover another error in the same declaration, whose suggestions are then tried
//! in turn, cheapest combination first. In DCC, for example, one suggestion opens `x : T[H] bool`
//! with `bind`. The result is then unprotected, and a second suggestion wraps it in `eta[H]`.
//!
//! A line of help may rest on an assumption, its [`Proviso`]: that a name is not shadowed, or that a
//! label is high enough. The line is withdrawn if a trial disproves it.

mod declaration;
mod found;
mod patch;
mod sketch;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use sealc_editor::Index;
use sealc_elaborate::Frontend;
use sealc_grammar::Lexer;
use sealc_ir::{
    Code, Diagnostic, Edit, Proviso, SOME_LEVEL, Span, Suggestion, proviso, suggestions,
    withdraw_proposal,
};
use sealc_syntax::{Files, Source};

use crate::checked::Checked;
use crate::render::Renderer;
use declaration::Declaration;
pub use found::{Certainty, Fix};
use patch::Patch;
pub(crate) use patch::apply_edits;

/// The budget for fixing the errors of one program, in bytes and nodes that are checked again.
const WORK_FOR_MESSAGES: usize = 2 << 20;
/// The budget for one request by an editor for quick fixes, in bytes and nodes checked again.
const WORK_ON_REQUEST: usize = 16 << 20;
/// The least that one trial takes from the budget, even for an empty program.
const MIN_TRIAL_COST: usize = 2000;
/// The cost of building one error message.
const COST_OF_AN_ERROR: usize = 200;
/// The cost of comparing an unknown name with one declared name, in search of a typo.
const COST_OF_A_NAME_COMPARISON: usize = 8;
/// The most changed programs that are checked for one error.
const MAX_TRIALS: usize = 150;
/// The work limit under which each changed program is checked.
const WORK_OF_A_TRIAL: u64 = 500_000;
/// A suggestion that leaves a level open is tried at every level, if there are at most this many.
const MAX_LEVELS: usize = 16;
/// A suggestion that makes a choice for the author costs this much, and any other costs 1. So
/// a certain fix of one or two steps is tried before any choice.
const COST_OF_A_CHOICE: usize = 3;
/// The highest total cost of the suggestions in one fix.
const MAX_FIX_COST: usize = 12;

/// Whether sealc checks the changes that might fix an error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Suggestions {
    /// Each change is made in a copy of the text, which is checked again. The help of the error
    /// then spells out the one that works.
    #[default]
    Check,
    /// The program is read only once. Its errors are the same, but their help spells out no fix.
    Skip,
}

/// A change that has yet to be checked.
#[derive(Clone)]
struct Trial {
    patch: Patch,
    certainty: Certainty,
    /// Whether the change uses a guessed level. It is then a fix only if no other guess works.
    guesses_level: bool,
    /// The names in the change, such as `not`, that must have their predeclared meaning.
    predeclared: Vec<String>,
    /// Whether the change only corrects notation. It then counts even if other errors remain in its
    /// declaration. A change that adds or opens a label cannot be judged while any remain.
    only_fixes_notation: bool,
    /// Whether the change needs a different label from the one that the error's help proposes.
    overrules_label: bool,
    /// The span of the unchanged declaration, once the change is known to remove all its errors.
    declaration: Option<Span>,
}

/// What the search for one error has found.
#[derive(Default)]
struct Finding {
    fix: Option<Fix>,
    /// Whether the search showed that the proviso of the error's help is false.
    refutes_proviso: bool,
}

/// Finds fixes for the errors of one program.
struct FixSearch<'a> {
    frontend: Frontend<'a>,
    source: &'a Source,
    /// The levels that replace the program's observer.
    observer: Option<&'a [String]>,
    levels: Vec<String>,
    errors: Vec<Diagnostic>,
    /// How many declarations of the unchanged program were skipped because of errors in others.
    skipped_count: usize,
    trials_left: usize,
}

/// Adds a fix to the help of as many errors of `checked` as are shown by default.
pub(crate) fn suggest(
    frontend: Frontend<'_>,
    (source, observer): (&Source, Option<&[String]>),
    checked: &mut Checked,
) {
    let mut search = FixSearch::new(frontend, (source, observer), checked, WORK_FOR_MESSAGES);
    let shown = Vec::from_iter(search.errors.iter().take(Renderer::default().max_shown).cloned());
    let mut latest = None::<Fix>;
    for error in shown {
        if latest.as_ref().is_some_and(|fix| fix.covers(&error)) {
            continue;
        }
        let (Finding { fix, refutes_proviso }, mut advised) = (search.find(&error), error.clone());
        if refutes_proviso {
            withdraw_proposal(&mut advised);
        }
        if let Some(line) = fix.as_ref().and_then(|fix| fix.help_line(&advised)) {
            advised = advised.with_help(line);
        }
        latest = fix;
        // The error may occur several times, since instances repeat that of their generic
        // definition.
        let flows = checked.flow_errors.iter_mut().map(|(_, error)| error);
        for same in checked.type_errors.iter_mut().chain(flows).filter(|it| **it == error) {
            same.clone_from(&advised);
        }
    }
}

/// Returns the fixes for the `wanted` errors of `checked`, each with the errors that it removes.
pub(crate) fn on_request(
    frontend: Frontend<'_>,
    (source, checked): (&Source, &Checked),
    wanted: impl Fn(&Diagnostic) -> bool,
) -> Vec<(Vec<Diagnostic>, Fix)> {
    let mut search = FixSearch::new(frontend, (source, None), checked, WORK_ON_REQUEST);
    let errors = Vec::from_iter(search.errors.iter().filter(|it| wanted(it)).cloned());
    let mut fixes = Vec::<(Vec<Diagnostic>, Fix)>::new();
    for error in errors {
        match fixes.last_mut() {
            Some((removed, fix)) if fix.covers(&error) => removed.push(error),
            _ => fixes.extend(search.find(&error).fix.map(|fix| (vec![error], fix))),
        }
    }
    fixes
}

impl<'a> FixSearch<'a> {
    fn new(
        mut frontend: Frontend<'a>,
        (source, observer): (&'a Source, Option<&'a [String]>),
        checked: &Checked,
        work: usize,
    ) -> Self {
        let (module, levels) = (&checked.module, checked.module.levels.iter());
        let errors = checked.type_errors.len() + checked.flow_errors.len();
        let unknown = checked.type_errors.iter().filter(|it| it.code == Code::UnknownName).count();
        let bytes_of_order = levels.len().pow(2) / 8;
        let size = Files(source).text().len()
            + module.nodes().len()
            + bytes_of_order
            + errors * COST_OF_AN_ERROR
            + unknown * module.decls.len() * COST_OF_A_NAME_COMPARISON;
        let trials_left = work / size.max(MIN_TRIAL_COST);
        frontend.limits.work = frontend.limits.work.min(WORK_OF_A_TRIAL);
        let few = module.levels.iter().filter(|_| levels.len() <= MAX_LEVELS);
        FixSearch {
            frontend,
            source,
            observer,
            levels: few.map(|level| module.levels.name(level).to_owned()).collect(),
            errors: if trials_left > 0 { checked.errors() } else { Vec::new() },
            skipped_count: checked.skipped_count(),
            trials_left,
        }
    }

    fn find(&mut self, error: &Diagnostic) -> Finding {
        let mut refutes_proviso = false;
        match self.search(error, &mut refutes_proviso) {
            Some(trial) => Finding {
                refutes_proviso: trial.overrules_label,
                fix: Some(trial.into_fix(self.source.text())),
            },
            None => Finding { fix: None, refutes_proviso },
        }
    }

    /// Returns the cheapest trial that fixes `error`. Sets `refutes_proviso` if any trial on the
    /// way contradicts the proviso of the error's help.
    fn search(&mut self, error: &Diagnostic, refutes_proviso: &mut bool) -> Option<Trial> {
        let text = self.source.text();
        let at = error.span().filter(|at| at.end as usize <= text.len())?;
        if self.trials_left == 0 || suggestions(error).is_empty() {
            return None;
        }
        let extent = declaration_span(text, at);
        let start = Trial {
            patch: Patch::default(),
            certainty: Certainty::Certain,
            guesses_level: false,
            predeclared: Vec::new(),
            only_fixes_notation: true,
            overrules_label: false,
            declaration: None,
        };
        let (mut waiting, mut seen) = (BTreeMap::new(), FxHashSet::from_iter([text.to_owned()]));
        self.enqueue(error, (text, extent), (0, &start), &mut waiting);
        while let Some((cost, mut trials)) = waiting.pop_first().filter(|it| it.0 <= MAX_FIX_COST) {
            trials.sort_by_key(|trial| trial.guesses_level);
            let mut found = None::<Trial>;
            for mut trial in trials {
                let changed = trial.patch.apply(text);
                if !seen.insert(changed.clone()) {
                    continue;
                }
                if self.trials_left == 0 || seen.len() - 1 > MAX_TRIALS {
                    return None;
                }
                self.trials_left -= 1;
                let (before, extent) =
                    (extent, Span { end: trial.patch.shift(extent.end), ..extent });
                match self.check(&trial, changed.clone(), (error, extent)) {
                    // Two guessed levels both work, so the author must choose.
                    Outcome::Fixed { .. } if found.is_some() => return None,
                    Outcome::Fixed { is_accepted } => {
                        trial.declaration = is_accepted.then_some(before);
                        if !trial.guesses_level {
                            return Some(trial);
                        }
                        found = Some(trial);
                    }
                    Outcome::Uncovers(next) => {
                        trial.overrules_label |= asks_for_other_label(error, &next);
                        *refutes_proviso |= trial.overrules_label;
                        self.enqueue(&next, (&changed, extent), (cost, &trial), &mut waiting)
                    }
                    Outcome::Shadowed(name) => {
                        *refutes_proviso |= proviso(error) == Some(&Proviso::Predeclared(name));
                    }
                    Outcome::Failed => {}
                }
            }
            if found.is_some() {
                return found;
            }
        }
        None
    }

    /// Adds to `waiting` a trial for each way to apply a suggestion of `error`. `text` is the
    /// result of the `earlier` trial, and `extent` is the span in it of the rejected declaration.
    fn enqueue(
        &self,
        error: &Diagnostic,
        (text, extent): (&str, Span),
        (cost, earlier): (usize, &Trial),
        waiting: &mut BTreeMap<usize, Vec<Trial>>,
    ) {
        let declaration = Declaration::new(text, extent, self.frontend.dialect);
        let mut predeclared = earlier.predeclared.clone();
        if let Some(Proviso::Predeclared(name)) = proviso(error) {
            predeclared.push(name.clone());
        }
        for suggestion in suggestions(error) {
            let is_choice = matches!(
                suggestion,
                Suggestion::Choose(_)
                    | Suggestion::WrapDeclared { .. }
                    | Suggestion::RelabelDeclared { .. }
            );
            for edits in declaration.ways_to_apply(suggestion) {
                // Changing what an earlier suggestion wrote overrides no decision of the author's.
                let (certainty, cost) = match is_choice && !earlier.patch.wrote_all_of(&edits) {
                    true => (Certainty::Choice, cost + COST_OF_A_CHOICE),
                    false => (earlier.certainty, cost + 1),
                };
                let lacks_level = edits.iter().any(|edit| edit.text.contains(SOME_LEVEL));
                let levels = if lacks_level { &self.levels[..] } else { &[String::new()] };
                let trials = levels.iter().map(|level| {
                    let fill = |it: &Edit| Edit::new(it.span, it.text.replace(SOME_LEVEL, level));
                    let patch = earlier.patch.then(edits.iter().map(fill).collect(), text);
                    Trial {
                        patch,
                        certainty,
                        guesses_level: earlier.guesses_level || lacks_level,
                        predeclared: predeclared.clone(),
                        only_fixes_notation: earlier.only_fixes_notation
                            && matches!(suggestion, Suggestion::Edits(_)),
                        overrules_label: earlier.overrules_label,
                        declaration: None,
                    }
                });
                waiting.entry(cost).or_default().extend(trials);
            }
        }
    }

    /// Checks whether `text`, the result of `trial`, fixes the error `target`. `extent` is the span
    /// in `text` of the declaration that had the error.
    fn check(&self, trial: &Trial, text: String, (target, extent): (&Diagnostic, Span)) -> Outcome {
        let source = Files(self.source).with_text(text, &self.frontend.limits);
        if let Some(name) = self.shadowed_name(trial, &source) {
            return Outcome::Shadowed(name);
        }
        let Ok(checked) = Checked::read(self.frontend, &source, self.observer) else {
            return Outcome::Failed;
        };
        let place = |error: &Diagnostic| error.span().unwrap_or_default().start;
        let others = self.errors.iter().filter(|it| it.span() != target.span());
        let known = FxHashSet::from_iter(others.map(|it| (trial.patch.shift(place(it)), it.code)));
        let is_new = |error: &Diagnostic| !known.contains(&(place(error), error.code));
        let (inside, outside): (Vec<_>, Vec<_>) = (checked.errors().into_iter())
            .partition(|it| (extent.start..extent.end.max(extent.start + 1)).contains(&place(it)));
        // A syntax error may hide other errors, so its fix is not blamed for those that appear.
        let breaks_others = target.code != Code::Syntax
            && (outside.iter().any(is_new) || checked.skipped_count() > self.skipped_count);
        let is_accepted = inside.is_empty();
        // The error in an operand goes before that in the term around it, which it may cause.
        let remaining = inside.into_iter().filter(|it| !trial.only_fixes_notation || is_new(it));
        match remaining.min_by_key(|it| it.span().map(|at| (at.end, Reverse(at.start)))) {
            Some(error) => Outcome::Uncovers(error),
            None if breaks_others => Outcome::Failed,
            None => Outcome::Fixed { is_accepted },
        }
    }

    /// Returns a name that `trial` relies on being predeclared, but that the `changed` program
    /// shadows with a declaration or a binder.
    fn shadowed_name(&self, trial: &Trial, changed: &Source) -> Option<String> {
        if trial.predeclared.is_empty() {
            return None;
        }
        let files = Files(changed);
        let uses = Index::of_files(files, self.frontend.dialect).occurrences.into_iter();
        let written = uses.filter(|it| trial.patch.wrote(it.span));
        let mut names = written.map(|it| files.text()[it.span.range()].to_owned());
        names.find(|name| trial.predeclared.contains(name))
    }
}

/// Whether the `later` error, uncovered by a suggestion of `first`, shows that the label which
/// `first` proposes is too low.
fn asks_for_other_label(first: &Diagnostic, later: &Diagnostic) -> bool {
    match (proviso(first), proviso(later)) {
        (Some(Proviso::HighEnough(ours)), Some(Proviso::HighEnough(theirs))) => ours != theirs,
        (Some(Proviso::HighEnough(_)), _) => {
            matches!(later.code, Code::NotVisible | Code::NotProtected)
        }
        _ => false,
    }
}

/// The result of checking one trial.
enum Outcome {
    /// The error is gone. The declaration `is_accepted` unless it had other errors that remain.
    Fixed {
        is_accepted: bool,
    },
    /// The changed declaration is still rejected, with this error.
    Uncovers(Diagnostic),
    /// The change uses this predeclared name at a place where the program shadows it.
    Shadowed(String),
    Failed,
}

impl Trial {
    fn into_fix(self, text: &str) -> Fix {
        let Trial { patch, certainty, declaration, .. } = self;
        Fix {
            title: None,
            summary: patch.summary(text),
            edits: patch.into_edits(),
            certainty,
            declaration,
        }
    }
}

/// Returns the span of the declaration that contains `at`, including the white space after it.
fn declaration_span(text: &str, at: Span) -> Span {
    let (mut lexer, mut start) = (Lexer::new(text), 0);
    while let Some(token) = lexer.next() {
        match (token.starts_declaration(), lexer.span().start) {
            (true, place) if place > at.start as usize => return (start..place).into(),
            (true, place) => start = place,
            (false, _) => {}
        }
    }
    (start..text.len()).into()
}
