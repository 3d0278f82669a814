//! Merges a calculus file with the files that it extends, and groups the declarations by form.

use sealc_ir::schema::{SharedForm, Variance};
use sealc_ir::{Side, Span};

use super::skeleton::Skeleton;
use crate::Result;
use crate::ast::{
    Declaration, DeclaredForm, File, FormId, FunctionCase, Name, PredicateCase, Premise, Rewrite,
    Rule, Term, TermNode, TypeDeclaration, TypeValues,
};
use crate::parse::{Help, error};

/// A declaration or one of its cases, with a note of which file states it.
pub(crate) struct Stated<'f, T> {
    pub node: &'f T,
    /// Where to report an error: the declaration, or the `extends` line if the node is inherited.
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

    /// Runs `lower` on the node. The spans of an inherited node refer to another file, so an error
    /// in such a node is reported at the `extends` line.
    pub fn lower<U>(self, lower: impl FnOnce(&'f T) -> Result<U>) -> Result<U> {
        lower(self.node).map_err(|flaw| match self.is_inherited {
            true => error(self.span, format!("what is inherited does not fit this file: {flaw}")),
            false => flaw,
        })
    }
}

/// Whether a reduction was declared by `reduce` or by `unfold`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ReductionKind {
    Reduce,
    Unfold,
}

/// The declarations about one own form.
#[derive(Default)]
pub(crate) struct FormEntry<'f> {
    pub ty: Option<Stated<'f, TypeDeclaration>>,
    pub rule: Option<Stated<'f, Rule>>,
    /// The reductions in the order in which they are tried: a file's own before the inherited ones.
    pub reductions: Vec<(ReductionKind, Stated<'f, Rewrite>)>,
    pub meaning: Option<Stated<'f, Rewrite>>,
    pub is_frozen: bool,
    pub is_escape: bool,
}

/// A predicate or a function on types.
pub(crate) struct Definition<'f> {
    pub name: &'static str,
    pub cases: DefinitionCases<'f>,
}

pub(crate) enum DefinitionCases<'f> {
    Predicate(Vec<Stated<'f, PredicateCase>>),
    Function(Vec<Stated<'f, FunctionCase>>),
}

/// The whole specification of a calculus: its own declarations, merged with the inherited ones.
#[derive(Default)]
pub(crate) struct Spec<'f> {
    pub name: &'static str,
    pub forms: &'f [DeclaredForm],
    /// The declarations about each own form, indexed by [`FormId`].
    pub entries: Vec<FormEntry<'f>>,
    /// The typing rules that replace the standard ones, indexed by [`SharedForm`].
    pub shared: [Option<Stated<'f, Rule>>; SharedForm::COUNT],
    /// The rule about a term of any form, such as DCCpc's rule Protected.
    pub structural: Option<Stated<'f, Rule>>,
    pub definitions: Vec<Definition<'f>>,
    /// Every other declaration, inherited ones first.
    pub settings: Vec<Stated<'f, Declaration>>,
}

impl<'f> Spec<'f> {
    /// Builds the specification of the last of `files`. Each file extends the one before it.
    pub fn gather(files: &'f [File]) -> Result<Spec<'f>> {
        let Some(own) = files.last() else { return Ok(Spec::default()) };
        let mut spec = Spec { name: own.name.node, forms: &own.forms, ..Spec::default() };
        spec.entries.resize_with(own.forms.len(), FormEntry::default);
        let extends = own.declarations.iter().find(|it| matches!(it.node, Declaration::Extends(_)));
        for (number, file) in files.iter().enumerate() {
            let is_inherited = number + 1 < files.len();
            let earlier =
                Vec::from_iter(spec.entries.iter_mut().map(|it| it.reductions.split_off(0)));
            for declaration in &file.declarations {
                let span = extends.filter(|_| is_inherited).unwrap_or(declaration).span;
                spec.add(Stated { node: &declaration.node, span, is_inherited })?;
            }
            for (entry, mut earlier) in spec.entries.iter_mut().zip(earlier) {
                earlier.retain(|old| {
                    !entry.reductions.iter().any(|new| replaces(new.1.node, old.1.node))
                });
                entry.reductions.extend(earlier);
            }
        }
        Ok(spec)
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
                let kind = if is_unfolding { ReductionKind::Unfold } else { ReductionKind::Reduce };
                self.entry(&rule.pattern)?.reductions.push((kind, stated.with(rule)));
            }
            Declaration::Mean(rule) => {
                let place = &mut self.entry(&rule.pattern)?.meaning;
                replace(place, stated.with(rule), rule.pattern.span, "meaning")?;
            }
            Declaration::Frozen(form) => self.entries[form.0].is_frozen = true,
            Declaration::Escape(form) => self.entries[form.0].is_escape = true,
            Declaration::Predicate(name, cases) => {
                let new = cases.iter().map(|case| stated.with(case));
                match self.definition(name, DefinitionCases::Predicate(Vec::new())) {
                    DefinitionCases::Predicate(all) => all.extend(new),
                    DefinitionCases::Function(_) => return Err(taken(name, "function")),
                }
            }
            Declaration::Function(name, cases) => {
                let new = cases.iter().map(|case| stated.with(case));
                match self.definition(name, DefinitionCases::Function(Vec::new())) {
                    // The first matching case wins, so new cases go before the inherited ones.
                    DefinitionCases::Function(all) => _ = all.splice(..0, new),
                    DefinitionCases::Predicate(_) => return Err(taken(name, "predicate")),
                }
            }
            _ => self.settings.push(stated),
        }
        Ok(())
    }

    /// Returns the entry of the outermost form of `pattern`, which must be an own form.
    fn entry(&mut self, pattern: &Term) -> Result<&mut FormEntry<'f>> {
        let Some(form) = form_of(pattern) else {
            return Err(error(pattern.span, "this must start with a form of the calculus's own")
                .help("the shared forms reduce, and mean, what they do in every calculus"));
        };
        Ok(&mut self.entries[form.0])
    }

    /// Returns the cases of the definition called `name`, which starts as `empty` if it is new.
    fn definition(&mut self, name: &Name, empty: DefinitionCases<'f>) -> &mut DefinitionCases<'f> {
        let known = self.definitions.iter().position(|it| it.name == name.node);
        let place = known.unwrap_or(self.definitions.len());
        self.definitions
            .extend(known.is_none().then_some(Definition { name: name.node, cases: empty }));
        &mut self.definitions[place].cases
    }

    /// Returns every `type` line.
    pub fn types(&self) -> impl Iterator<Item = Stated<'f, TypeDeclaration>> {
        self.entries.iter().filter_map(|entry| entry.ty)
    }

    /// Returns the `type` line that declares a qualifier, such as SLam's `t@k`, if there is one.
    pub fn qualifier(&self) -> Option<Stated<'f, TypeDeclaration>> {
        self.types().find(|ty| matches!(ty.node.values, TypeValues::Qualifier))
    }

    /// Returns whether the calculus has a qualifier or a type with a mark of variance.
    pub fn has_subtyping(&self) -> bool {
        let mut variances = self.types().flat_map(|ty| &ty.node.variances);
        self.qualifier().is_some() || variances.any(|&it| it != Variance::Invariant)
    }
}

/// Stores `new` in `place`. Overriding an inherited declaration is allowed, and stating one twice
/// in a file is an error at `span`.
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

/// Returns whether the reduction `new` overrides the inherited reduction `old`: it has no guard,
/// and the same pattern up to renaming.
fn replaces(new: &Rewrite, old: &Rewrite) -> bool {
    new.conditions.is_empty() && Skeleton::of_term(&new.pattern) == Skeleton::of_term(&old.pattern)
}

/// Returns the outermost form of `term`, if that is an own form.
pub(crate) fn form_of(term: &Term) -> Option<FormId> {
    match term.node {
        TermNode::Own(form, ..) | TermNode::Generic(form, ..) | TermNode::Instance(form, ..) => {
            Some(form)
        }
        _ => None,
    }
}

/// Returns the shared form that `rule` gives a type to, if any.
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
