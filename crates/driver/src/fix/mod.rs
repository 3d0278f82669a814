//! The search for a fix: an error's suggestions are tried on the text, and one counts only once the
//! program has been checked again with it.
//!
//! A suggestion may uncover another error in the same declaration, whose suggestions are then tried in
//! turn. So no rule needs to know that a value which is opened must be labelled again.
//!
//! The search also tests the change that an error's own words propose, which is withdrawn if it
//! uses a name that the program has rebound, or a label that turns out to be too low.

mod declaration;
mod patch;
mod sketch;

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
use patch::Patch;

/// The work that may go into the messages of one program, in bytes and nodes that are checked
/// again.
const WORK_FOR_MESSAGES: usize = 2 << 20;
/// The same for the quick fixes that an editor asks for at one place.
const WORK_ON_REQUEST: usize = 16 << 20;
/// What it costs to check even an empty program, to word an error, and to compare two spellings.
const LEAST_COST: usize = 2000;
const COST_OF_AN_ERROR: usize = 200;
const COST_OF_A_SPELLING: usize = 8;
/// The most changed programs that are checked for one error, and the limit on work for each.
const MOST_TRIALS: usize = 150;
const WORK_OF_A_TRIAL: u64 = 500_000;
/// A level is found by trying each, if there are at most this many.
const MOST_LEVELS: usize = 16;
/// A choice counts as this many suggestions, so that a certain fix comes first.
const COST_OF_A_CHOICE: usize = 3;
const GREATEST_COST: usize = 12;

/// Whether sealc checks the changes that might fix an error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Suggestions {
    /// Each change is made in a copy of the text, which is checked again. The help of the error then
    /// spells out the one that works.
    #[default]
    Check,
    /// The program is read only once. Its errors are the same, but their help spells out no fix.
    Skip,
}

/// A change after which a declaration is accepted, and nothing else is rejected that was not
/// before.
#[derive(Clone, Debug)]
pub struct Fix {
    /// Its edits of the program's own text, in order.
    pub edits: Vec<Edit>,
    /// The text that it changes, and what that becomes, unless they do not fit in a line.
    pub summary: Option<[String; 2]>,
    /// Whether it is what the program must have meant.
    pub certainty: Certainty,
}

impl Fix {
    /// The line of help that gives it, unless `error` has said as much.
    fn line(&self, error: &Diagnostic) -> Option<String> {
        let [old, new] = self.summary.as_ref()?;
        if let ([edit], Some(help)) = (&self.edits[..], &error.help)
            && help.contains(&format!("`{}`", edit.text.trim()))
            && !old.contains(new)
        {
            return None;
        }
        let lead = if self.certainty == Certainty::Choice { "for example, " } else { "" };
        Some(match new.is_empty() {
            true => format!("{lead}remove `{old}`"),
            false if old.contains(" … ") => {
                format!("{lead}write `{new}` in place of `{old}`, where `…` stays as it is")
            }
            false => format!("{lead}write `{new}` in place of `{old}`"),
        })
    }
}

/// How far a fix can be relied on, the best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    /// It only writes what was meant.
    Certain,
    /// It decides something, such as a declared type, that is for the author to decide.
    Choice,
}

/// A change that has yet to be checked.
#[derive(Clone)]
struct Trial {
    patch: Patch,
    certainty: Certainty,
    /// Whether it holds a level that is right only if no other would do.
    guesses_level: bool,
    /// The names that it writes and means as predeclared.
    predeclared: Vec<String>,
    /// Whether it only corrects how something is written. Such a change counts even if its declaration
    /// has other errors. One that adds or opens a label does not, since those keep it from being judged.
    only_respells: bool,
    /// Whether it needs another label than the one that the error's words propose.
    overrules_label: bool,
}

/// What the search for one error has found.
#[derive(Default)]
struct Finding {
    fix: Option<Fix>,
    /// Whether the proviso of the error's words has turned out to fail.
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
    passed_over: usize,
    trials_left: usize,
}

/// Adds to the first errors of `checked` the change that fixes each, where one is found.
pub(crate) fn suggest(
    frontend: Frontend<'_>,
    (source, observer): (&Source, Option<&[String]>),
    checked: &mut Checked,
) {
    let mut search = FixSearch::new(frontend, (source, observer), checked, WORK_FOR_MESSAGES);
    let shown = Vec::from_iter(search.errors.iter().take(Renderer::default().most).cloned());
    for error in shown {
        let (Finding { fix, refutes_proviso }, mut advised) = (search.find(&error), error.clone());
        if refutes_proviso {
            withdraw_proposal(&mut advised);
        }
        if let Some(line) = fix.and_then(|fix| fix.line(&advised)) {
            advised = advised.with_help(line);
        }
        // An instance has the error of its generic definition.
        let flows = checked.flow_errors.iter_mut().map(|(_, error)| error);
        for same in checked.type_errors.iter_mut().chain(flows).filter(|it| **it == error) {
            same.clone_from(&advised);
        }
    }
}

/// The fix for each error of `checked` that is `wanted` and has one.
pub(crate) fn on_request(
    frontend: Frontend<'_>,
    (source, checked): (&Source, &Checked),
    wanted: impl Fn(&Diagnostic) -> bool,
) -> Vec<(Diagnostic, Fix)> {
    let mut search = FixSearch::new(frontend, (source, None), checked, WORK_ON_REQUEST);
    let errors = Vec::from_iter(search.errors.iter().filter(|it| wanted(it)).cloned());
    errors.into_iter().filter_map(|error| search.find(&error).fix.map(|fix| (error, fix))).collect()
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
        let size = Files(source).text().len()
            + module.nodes().len()
            + levels.len().pow(2) / 8
            + errors * COST_OF_AN_ERROR
            + unknown * module.decls.len() * COST_OF_A_SPELLING;
        let trials_left = work / size.max(LEAST_COST);
        frontend.limits.work = frontend.limits.work.min(WORK_OF_A_TRIAL);
        let few = module.levels.iter().filter(|_| levels.len() <= MOST_LEVELS);
        FixSearch {
            frontend,
            source,
            observer,
            levels: few.map(|level| module.levels.name(level).to_owned()).collect(),
            errors: if trials_left > 0 { checked.errors() } else { Vec::new() },
            passed_over: checked.passed_over(),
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

    /// The trial that fixes `error` with the fewest suggestions. `refutes_proviso` is set if any trial
    /// on the way goes against the error's words.
    fn search(&mut self, error: &Diagnostic, refutes_proviso: &mut bool) -> Option<Trial> {
        let text = self.source.text();
        let at = error.span().filter(|at| at.end as usize <= text.len())?;
        if self.trials_left == 0 || suggestions(error).is_empty() {
            return None;
        }
        let extent = extent(text, at);
        let start = Trial {
            patch: Patch::default(),
            certainty: Certainty::Certain,
            guesses_level: false,
            predeclared: Vec::new(),
            only_respells: true,
            overrules_label: false,
        };
        let (mut waiting, mut seen) = (BTreeMap::new(), FxHashSet::from_iter([text.to_owned()]));
        self.follow(error, (text, extent), (0, &start), &mut waiting);
        while let Some((cost, trials)) = waiting.pop_first().filter(|it| it.0 <= GREATEST_COST) {
            let mut found = None::<Trial>;
            for mut trial in trials {
                let changed = trial.patch.apply(text);
                if !seen.insert(changed.clone()) {
                    continue;
                }
                self.trials_left =
                    self.trials_left.checked_sub(1).filter(|_| seen.len() <= MOST_TRIALS)?;
                let extent = Span { end: trial.patch.shift(extent.end), ..extent };
                match self.check(&trial, changed.clone(), (error, extent)) {
                    Outcome::Fixed if found.is_some() => return None,
                    Outcome::Fixed if trial.guesses_level => found = Some(trial),
                    Outcome::Fixed => return Some(trial),
                    Outcome::Uncovers(next) => {
                        trial.overrules_label |= asks_for_other_label(error, &next);
                        *refutes_proviso |= trial.overrules_label;
                        self.follow(&next, (&changed, extent), (cost, &trial), &mut waiting)
                    }
                    Outcome::Captured(name) => {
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

    /// Adds a trial for each suggestion of `error`, which `earlier` leaves in the `extent` of `text`.
    fn follow(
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
                // What an earlier suggestion wrote is no decision of the author's.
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
                        only_respells: earlier.only_respells
                            && matches!(suggestion, Suggestion::Edits(_)),
                        overrules_label: earlier.overrules_label,
                    }
                });
                waiting.entry(cost).or_default().extend(trials);
            }
        }
    }

    /// Checks the text that `trial` makes to fix `target`, whose declaration now has this
    /// `extent`.
    fn check(&self, trial: &Trial, text: String, (target, extent): (&Diagnostic, Span)) -> Outcome {
        let source = Files(self.source).with_text(text, &self.frontend.limits);
        if let Some(name) = self.captured(trial, &source) {
            return Outcome::Captured(name);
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
        // What does not parse may hide errors elsewhere, and these are not the fix's doing.
        let harms = target.code != Code::Syntax
            && (outside.iter().any(is_new) || checked.passed_over() > self.passed_over);
        match inside.into_iter().find(|error| !trial.only_respells || is_new(error)) {
            Some(error) => Outcome::Uncovers(error),
            None if harms => Outcome::Failed,
            None => Outcome::Fixed,
        }
    }

    /// A name that `trial` means as predeclared, but that refers to a declaration or a binder of
    /// the `changed` program.
    fn captured(&self, trial: &Trial, changed: &Source) -> Option<String> {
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

/// Whether the `later` error, which a suggestion of `first` uncovers, shows that the label which
/// `first` proposes is not enough.
fn asks_for_other_label(first: &Diagnostic, later: &Diagnostic) -> bool {
    match (proviso(first), proviso(later)) {
        (Some(Proviso::HighEnough(ours)), Some(Proviso::HighEnough(theirs))) => ours != theirs,
        (Some(Proviso::HighEnough(_)), _) => {
            matches!(later.code, Code::NotVisible | Code::NotProtected)
        }
        _ => false,
    }
}

enum Outcome {
    Fixed,
    /// The declaration has this error now.
    Uncovers(Diagnostic),
    /// The program has its own meaning for this name, where the change writes it.
    Captured(String),
    Failed,
}

impl Trial {
    fn into_fix(self, text: &str) -> Fix {
        let (summary, certainty) = (self.patch.summary(text), self.certainty);
        Fix { edits: self.patch.into_edits(), summary, certainty }
    }
}

/// The declaration that `at` lies in, with the space after it.
fn extent(text: &str, at: Span) -> Span {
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
