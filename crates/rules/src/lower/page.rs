//! All that a calculus says, by form, with what it inherits in place.

use sealc_ir::schema::SharedForm;
use sealc_ir::{Side, Span};

use super::skeleton::Skeleton;
use crate::Result;
use crate::ast::{
    Declaration, Declared, File, FormId, FunctionCase, Name, PredicateCase, Premise, Rewrite, Rule,
    Term, TermNode, TypeDeclaration, Values, Variance,
};
use crate::parse::{Help, error};

/// A declaration or a case, with where it comes from.
pub(crate) struct Stated<'f, T> {
    pub node: &'f T,
    /// Its place. For what is inherited, this is the `extends` line.
    pub span: Span,
    pub is_inherited: bool,
}

impl<T> Clone for Stated<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Stated<'_, T> {}

impl<'f, T> Stated<'f, T> {
    fn with<U>(self, node: &'f U) -> Stated<'f, U> {
        Stated { node, span: self.span, is_inherited: self.is_inherited }
    }

    /// Runs `lower` on it. The places in an inherited declaration lie in another text, so an error in
    /// one is moved to the `extends` line.
    pub fn lower<U>(self, lower: impl FnOnce(&'f T) -> Result<U>) -> Result<U> {
        lower(self.node).map_err(|flaw| match self.is_inherited {
            true => error(self.span, format!("what is inherited does not fit this file: {flaw}")),
            false => flaw,
        })
    }
}

/// Whether a reduction unfolds a recursion.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Step {
    Reduce,
    Unfold,
}

/// What is said of one own form.
#[derive(Default)]
pub(crate) struct Entry<'f> {
    pub ty: Option<Stated<'f, TypeDeclaration>>,
    pub rule: Option<Stated<'f, Rule>>,
    /// In the order in which they are tried: a file's own before those that it inherits.
    pub reductions: Vec<(Step, Stated<'f, Rewrite>)>,
    pub meaning: Option<Stated<'f, Rewrite>>,
    pub is_frozen: bool,
    pub is_escape: bool,
}

/// A predicate or a function on types.
pub(crate) struct Definition<'f> {
    pub name: &'static str,
    pub cases: Cases<'f>,
}

pub(crate) enum Cases<'f> {
    Predicate(Vec<Stated<'f, PredicateCase>>),
    Function(Vec<Stated<'f, FunctionCase>>),
}

#[derive(Default)]
pub(crate) struct Page<'f> {
    pub name: &'static str,
    pub forms: &'f [Declared],
    /// By the number of the form.
    pub entries: Vec<Entry<'f>>,
    pub shared: [Option<Stated<'f, Rule>>; SharedForm::COUNT],
    /// The rule about a term of any form, such as DCCpc's rule Protected.
    pub structural: Option<Stated<'f, Rule>>,
    pub definitions: Vec<Definition<'f>>,
    /// Every other declaration, the inherited ones first.
    pub settings: Vec<Stated<'f, Declaration>>,
}

impl<'f> Page<'f> {
    /// The page of the last of `files`, each of which extends the one before.
    pub fn gather(files: &'f [File]) -> Result<Page<'f>> {
        let Some(own) = files.last() else { return Ok(Page::default()) };
        let mut page = Page { name: own.name.node, forms: &own.forms, ..Page::default() };
        page.entries.resize_with(own.forms.len(), Entry::default);
        let extends = own.declarations.iter().find(|it| matches!(it.node, Declaration::Extends(_)));
        for (number, file) in files.iter().enumerate() {
            let is_inherited = number + 1 < files.len();
            let earlier =
                Vec::from_iter(page.entries.iter_mut().map(|it| it.reductions.split_off(0)));
            for declaration in &file.declarations {
                let span = extends.filter(|_| is_inherited).unwrap_or(declaration).span;
                page.add(Stated { node: &declaration.node, span, is_inherited })?;
            }
            for (entry, mut earlier) in page.entries.iter_mut().zip(earlier) {
                earlier.retain(|old| {
                    !entry.reductions.iter().any(|new| replaces(new.1.node, old.1.node))
                });
                entry.reductions.extend(earlier);
            }
        }
        Ok(page)
    }

    fn add(&mut self, stated: Stated<'f, Declaration>) -> Result<()> {
        match stated.node {
            Declaration::Type(ty) => self.entries[ty.form.0].ty = Some(stated.with(ty)),
            Declaration::Rule(rule) => {
                let subject = &rule.conclusion.subject;
                let place = match (form_of(subject), shared_form(rule)) {
                    (Some(form), _) => &mut self.entries[form.0].rule,
                    (None, Some(form)) => &mut self.shared[form as usize],
                    (None, None) if matches!(subject.node, TermNode::Name(_)) => {
                        &mut self.structural
                    }
                    (None, None) => {
                        return Err(error(subject.span, "no rule can be about this term").help(
                            "`true` and `false` are `inl ()` and `inr ()`, and `if` is a `case`",
                        ));
                    }
                };
                replace(place, stated.with(rule), subject.span, "typing rule")?;
            }
            Declaration::Reduce(rule) | Declaration::Unfold(rule) => {
                let is_unfolding = matches!(stated.node, Declaration::Unfold(_));
                let step = if is_unfolding { Step::Unfold } else { Step::Reduce };
                self.entry(&rule.pattern)?.reductions.push((step, stated.with(rule)));
            }
            Declaration::Mean(rule) => {
                let place = &mut self.entry(&rule.pattern)?.meaning;
                replace(place, stated.with(rule), rule.pattern.span, "meaning")?;
            }
            Declaration::Frozen(form) => self.entries[form.0].is_frozen = true,
            Declaration::Escape(form) => self.entries[form.0].is_escape = true,
            Declaration::Predicate(name, cases) => {
                let new = cases.iter().map(|case| stated.with(case));
                match self.definition(name, Cases::Predicate(Vec::new())) {
                    Cases::Predicate(all) => all.extend(new),
                    Cases::Function(_) => return Err(taken(name, "function")),
                }
            }
            Declaration::Function(name, cases) => {
                let new = cases.iter().map(|case| stated.with(case));
                match self.definition(name, Cases::Function(Vec::new())) {
                    // The first case that applies is taken, so later ones go before those inherited.
                    Cases::Function(all) => _ = all.splice(..0, new),
                    Cases::Predicate(_) => return Err(taken(name, "predicate")),
                }
            }
            _ => self.settings.push(stated),
        }
        Ok(())
    }

    /// The entry of the own form that `pattern` starts with.
    fn entry(&mut self, pattern: &Term) -> Result<&mut Entry<'f>> {
        let Some(form) = form_of(pattern) else {
            return Err(error(pattern.span, "this must start with a form of the calculus's own")
                .help("the shared forms reduce, and mean, what they do in every calculus"));
        };
        Ok(&mut self.entries[form.0])
    }

    fn definition(&mut self, name: &Name, empty: Cases<'f>) -> &mut Cases<'f> {
        let known = self.definitions.iter().position(|it| it.name == name.node);
        let place = known.unwrap_or(self.definitions.len());
        self.definitions
            .extend(known.is_none().then_some(Definition { name: name.node, cases: empty }));
        &mut self.definitions[place].cases
    }

    /// Every `type` line.
    pub fn types(&self) -> impl Iterator<Item = Stated<'f, TypeDeclaration>> {
        self.entries.iter().filter_map(|entry| entry.ty)
    }

    /// The type that every other has a level of, if there is one.
    pub fn qualifier(&self) -> Option<Stated<'f, TypeDeclaration>> {
        self.types().find(|ty| matches!(ty.node.values, Values::Qualifier))
    }

    /// Whether any type has a qualifier or a mark of variance.
    pub fn has_subtyping(&self) -> bool {
        let mut variances = self.types().flat_map(|ty| &ty.node.variances);
        self.qualifier().is_some() || variances.any(|&it| it != Variance::Invariant)
    }
}

/// Puts `new` in `place`, which may hold only what is inherited.
fn replace<'f, T>(
    place: &mut Option<Stated<'f, T>>,
    new: Stated<'f, T>,
    span: Span,
    what: &str,
) -> Result<()> {
    match place.replace(new) {
        Some(old) if !old.is_inherited => {
            Err(error(span, format!("this form has a {what} already"))
                .help("a form has only one; in a typing rule, `or` joins two conditions"))
        }
        _ => Ok(()),
    }
}

fn taken(name: &Name, by: &str) -> Box<sealc_ir::Diagnostic> {
    error(name.span, format!("`{}` is the name of a {by}", name.node))
}

/// Whether the reduction `new` takes every term that the inherited `old` does.
fn replaces(new: &Rewrite, old: &Rewrite) -> bool {
    new.conditions.is_empty() && Skeleton::of_term(&new.pattern) == Skeleton::of_term(&old.pattern)
}

/// The own form that `term` starts with.
pub(super) fn form_of(term: &Term) -> Option<FormId> {
    match term.node {
        TermNode::Own(form, ..) | TermNode::Generic(form, ..) | TermNode::Instance(form, ..) => {
            Some(form)
        }
        _ => None,
    }
}

/// The shared form that `rule` is about.
fn shared_form(rule: &Rule) -> Option<SharedForm> {
    let is_in_context = rule.premises.iter().any(|it| matches!(it, Premise::InContext(_)));
    Some(match rule.conclusion.subject.node {
        TermNode::Name(_) if is_in_context => SharedForm::Var,
        TermNode::Unit => SharedForm::Unit,
        TermNode::Lambda(..) => SharedForm::Lam,
        TermNode::Apply(_) => SharedForm::App,
        TermNode::Let(..) => SharedForm::Let,
        TermNode::Pair(_) => SharedForm::Pair,
        TermNode::Project(Side::Left, _) => SharedForm::Fst,
        TermNode::Project(Side::Right, _) => SharedForm::Snd,
        TermNode::Inject(Side::Left, _) => SharedForm::Inl,
        TermNode::Inject(Side::Right, _) => SharedForm::Inr,
        TermNode::Case(_, ref arms) if !arms[0].variables.is_empty() => SharedForm::Case,
        _ => return None,
    })
}
