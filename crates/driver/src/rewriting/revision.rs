//! A program with new texts for some of its definitions, and the checks that it must pass.

use std::borrow::Cow;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_elaborate::{Declaration, Frontend};
use sealc_grammar::{Token, TokenClass, highlight};
use sealc_infer::{Goal, Program, place_labels};
use sealc_ir::sugar::Sort;
use sealc_ir::{Code, Diagnostic, Edit, LabelForms, Module, Span, sugar};
use sealc_surface::generics::ModuleCopier;
use sealc_syntax::{Files, Source};

use super::Rewritten;
use crate::accepted::errors_by_declaration;
use crate::fix::apply_edits;
use crate::{AcceptedPart, Checked, Error, Require, declarations, declared_types};

/// The index of a declaration among the `type`, `assume` and `def` declarations of a program.
pub(super) type Position = usize;

/// The new text of each definition that is rewritten.
pub(super) type Texts = BTreeMap<Position, String>;

/// A rejected program that is to be rewritten.
pub(super) struct Original<'a> {
    pub source: &'a Source,
    pub frontend: Frontend<'a>,
    /// The levels that replace the program's observer.
    pub observer: Option<&'a [String]>,
    pub forms: LabelForms,
    pub checked: Cow<'a, Checked>,
}

/// The original with new texts for some definitions. It has been read, but not confirmed.
pub(super) struct Revision {
    pub source: Source,
    pub checked: Checked,
    edits: BTreeMap<Position, Edit>,
}

impl Original<'_> {
    pub fn declaration(&self, position: Position) -> &Declaration {
        &declarations(&self.checked)[position]
    }

    /// Returns the name of the declaration at `position`.
    pub fn name(&self, position: Position) -> &str {
        self.declaration(position)
            .name
            .map_or("_", |(_, var)| declared_types(&self.checked).name(var))
    }

    /// Whether the declaration at `position` is a definition of the main file.
    pub fn is_editable(&self, position: Position) -> bool {
        let declaration = self.declaration(position);
        declaration.keyword == Token::Def && self.is_in_main_file(declaration.span)
    }

    /// Whether `span` lies in the main file. The spans of imported files come after its text.
    fn is_in_main_file(&self, span: Span) -> bool {
        span.end as usize <= self.source.text().len()
    }

    /// Returns `error` with a label on the name of the declaration at `position`.
    pub fn pointing_at(&self, position: Position, error: Diagnostic) -> Diagnostic {
        let declaration = self.declaration(position);
        error.with_label(declaration.name.map_or(declaration.span, |it| it.0.span), "defined here")
    }

    /// Places the labels in the `rejected` definitions. `plain` is the program as it was checked
    /// without regard to levels, or without labels. Returns the outcome for each definition whose
    /// text changes or cannot be written.
    pub fn place_labels(
        &self,
        plain: &Checked,
        rejected: &[Position],
        goal: Goal,
    ) -> BTreeMap<Position, Result<String, Diagnostic>> {
        let named = || {
            declarations(&self.checked).iter().zip(0..).filter_map(|(it, at)| Some((it.name?, at)))
        };
        let positions =
            FxHashMap::<_, Position>::from_iter(named().map(|((name, _), at)| (name.span, at)));
        let span = |&position: &Position| Some(self.declaration(position).name?.0.span);
        let simply_typed = AcceptedPart::of(plain, Require::SimplyTyped)
            .map(|it| it.accepted())
            .unwrap_or_default();
        let program = Program {
            files: Files(self.source),
            forms: self.forms,
            labelled: declared_types(&self.checked),
            variables: &named().map(|((name, var), _)| (name.span, var)).collect(),
            generics: &plain.module,
            simply_typed: &simply_typed.iter().filter_map(span).collect(),
        };
        let rejected = FxHashSet::from_iter(rejected.iter().filter_map(span));
        let all = place_labels(program, &rejected, goal, &self.frontend.limits).into_iter();
        let mut outcomes = BTreeMap::from_iter(all.map(|it| (positions[&it.name], it.text)));
        let is_code = |class| class != TokenClass::Comment;
        let is_unchanged =
            |at, text: &str| self.tokens(text, is_code) == self.tokens(self.text(at), is_code);
        outcomes.retain(|&at, text| !text.as_ref().is_ok_and(|text| is_unchanged(at, text)));
        outcomes
    }

    fn text(&self, position: Position) -> &str {
        &self.source.text()[self.declaration(position).span.range()]
    }

    fn tokens<'t>(&self, text: &'t str, is_wanted: fn(TokenClass) -> bool) -> Vec<&'t str> {
        let pieces = highlight(text, self.frontend.dialect).into_iter();
        pieces.filter(|it| is_wanted(it.1)).map(|it| &text[it.0.range()]).collect()
    }

    /// Lays out the new `text` of the definition at `position`. A comment of the old text that has
    /// lost its place goes above it.
    fn formatted_with_comments(&self, position: Position, text: &str) -> String {
        let comments = |text| self.tokens(text, |it| it == TokenClass::Comment);
        let mut kept = FxHashMap::<_, usize>::default();
        comments(text).into_iter().for_each(|it| *kept.entry(it).or_default() += 1);
        let mut above = String::new();
        for comment in comments(self.text(position)) {
            match kept.get_mut(comment) {
                Some(count @ 1..) => *count -= 1,
                _ => above.extend([comment, "\n"]),
            }
        }
        let formatted = sealc_editor::format(text, self.frontend.dialect, &[]);
        above + formatted.as_deref().unwrap_or(text).trim_end()
    }

    /// Reads the program with these new `texts`.
    pub fn revised(&self, texts: &Texts) -> Result<Revision, Error> {
        let edit = |(&at, text): (&Position, &String)| {
            (at, Edit::new(self.declaration(at).span, self.formatted_with_comments(at, text)))
        };
        let edits = BTreeMap::from_iter(texts.iter().map(edit));
        let text = apply_edits(self.source.text(), edits.values());
        let source = Files(self.source).with_text(text, &self.frontend.limits);
        let checked = Checked::read(self.frontend, &source, self.observer)?;
        Ok(Revision { source, checked, edits })
    }

    /// Returns why the checker refuses `revision`, for each declaration that it has rewritten or that
    /// was accepted before.
    pub fn objections(&self, revision: &Revision) -> BTreeMap<Position, Diagnostic> {
        let (before, after) =
            (errors_by_declaration(&self.checked), errors_by_declaration(&revision.checked));
        let positions = self.positions_in(revision);
        let missing = Diagnostic::error(Code::Internal, "it has lost a declaration");
        let objection = |(position, now): (Position, &Option<Position>)| {
            let is_judged = revision.edits.contains_key(&position) || before[position].is_empty();
            let reason =
                now.map_or(Some(&missing), |now| after[now].first().filter(|_| is_judged))?;
            let message = format!("no accepted form of `{}` was found", self.name(position));
            let code = if reason.code == Code::Limit { Code::Limit } else { Code::Untranslatable };
            let error = Diagnostic::error(code, message)
                .with_help(format!("the rewritten program is rejected: {reason}"));
            Some((position, self.pointing_at(position, error)))
        };
        positions.iter().enumerate().filter_map(objection).collect()
    }

    /// Returns the position in `revision` of each declaration of the original.
    ///
    /// A revision has the same declarations in the same order, except that a new text may declare
    /// aliases just before its `def`. So the next one with the same keyword is the counterpart.
    pub fn positions_in(&self, revision: &Revision) -> Vec<Option<Position>> {
        let mut theirs = declarations(&revision.checked).iter().zip(0..);
        let counterpart =
            |ours: &Declaration| theirs.find(|it| it.0.keyword == ours.keyword).map(|it| it.1);
        declarations(&self.checked).iter().map(counterpart).collect()
    }

    /// Confirms that the checker accepts `revision`, and that the solver finds each of its new
    /// definitions to mean what it does in `plain`. For [`Goal::SameType`], the types must be equal.
    pub fn confirm(
        &self,
        plain: &Checked,
        revision: Revision,
        goal: Goal,
    ) -> Result<Rewritten, Error> {
        if let Some((_, objection)) = self.objections(&revision).pop_first() {
            return Err(objection.into());
        }
        let changed = Vec::from_iter(revision.edits.keys().map(|&it| self.name(it).to_owned()));
        let (before, mut after) =
            (self.comparable(plain, &changed)?, self.comparable(&revision.checked, &changed)?);
        if goal == Goal::SameType
            && let Some(name) = retyped(&before, &mut after).first()
        {
            return Err(Diagnostic::error(
                Code::Internal,
                format!("the type of `{name}` has changed"),
            )
            .into());
        }
        // A definition whose text is the same keeps its meaning, provided that all it uses do.
        let mut untouched =
            FxHashSet::from_iter((0..declarations(&self.checked).len()).map(|it| self.name(it)));
        untouched.retain(|&name| name != "_");
        changed.iter().for_each(|name| _ = untouched.remove(&**name));
        let is_asked = &|name: &str| !untouched.contains(name);
        sealc_equiv::keeps_meaning_of((&before, &after), is_asked, &self.frontend.limits).map_err(
            |mut error| {
                error.labels.retain(|it| it.0 != Span::default() && self.is_in_main_file(it.0));
                error.with_help(
                    "nothing is printed, since the solver has not confirmed the new program",
                )
            },
        )?;
        let (text, edits) =
            (revision.source.text().to_owned(), revision.edits.into_values().collect());
        Ok(Rewritten { text, changed, checked: revision.checked, edits })
    }

    /// Returns the simply typed part of `checked`, which must have each of the `changed` definitions.
    /// The solver compares only instances, so it gets one of each generic definition among them.
    ///
    /// The levels of an instance do not affect its meaning. Its type parameters stand for `u32`. A
    /// generic definition can only pass such values on, so two that differ at some type also differ at
    /// any type with more values than they handle. The search limit allows far fewer than 2³².
    pub fn comparable(&self, checked: &Checked, changed: &[String]) -> Result<Module, Diagnostic> {
        let undecided = |name: &str, reason: &str| {
            Diagnostic::error(
                Code::Limit,
                format!("cannot decide whether `{name}` keeps its meaning: {reason}"),
            )
        };
        let part = AcceptedPart::of(checked, Require::SimplyTyped);
        let mut module = part.map_or_else(
            || Module::new(self.frontend.dialect, Default::default()),
            |it| it.checked.module,
        );
        let non_generic =
            FxHashSet::from_iter(module.definitions().map(|it| module.name(it.0).to_owned()));
        for name in changed.iter().filter(|it| !non_generic.contains(*it)) {
            let generic = sugar(&module).generics.values().find(|it| module.name(it.var) == name);
            let generic = generic
                .ok_or_else(|| undecided(name, "it depends on a declaration that has errors"))?;
            let level = module.levels.iter().next().map(|it| module.levels.name(it));
            let arguments = generic
                .parameters
                .iter()
                .map(|it| if let Sort::Level(_) = it.sort { level } else { Some("u32") });
            let arguments = arguments.collect::<Option<Vec<_>>>();
            let arguments = arguments
                .ok_or_else(|| undecided(name, "no level is declared, so it has no instance"))?;
            let instance = Source::new("", format!("{name}[{}]", arguments.join(", ")));
            let elaborated = self.frontend.elaborate_term(module, &instance);
            if let Some(error) = elaborated.errors.first() {
                return Err(undecided(name, &error.message));
            }
            module = elaborated.module;
        }
        Ok(module)
    }
}

/// Returns the names of the definitions whose types in `after` are not those in `before`.
pub(super) fn retyped<'m>(before: &'m Module, after: &mut Module) -> Vec<&'m str> {
    let (images, mut copier) =
        (sealc_equiv::match_declarations(before, after), ModuleCopier::verbatim(before));
    let written =
        before.definitions().map(|it| it.0).filter(|&var| sealc_surface::is_written(before, var));
    let differs = |var: &_| {
        images.get(var).is_some_and(|&image| copier.ty(after, before[*var].ty) != after[image].ty)
    };
    written.filter(differs).map(|var| before.name(var)).collect()
}
