//! Merges the two runs of a witness into the one term that `Leaks.v` needs, a product program.
//!
//! The witness of a leak has two *runs*, `left` and `right`: terms that apply the leaking definition
//! to inputs that look alike, and give different booleans. They differ only where the observer
//! cannot look. At each such place, the *experiment* opens a secret boolean, and takes the term of
//! one run or of the other. For a definition `f`:
//!
//! ```text
//! f [a]_H   and   f [b]_H    ↦    subject [if secret^H then a else b]_H
//! ```
//!
//! The variable `subject` takes the place of `f`. So the experiment is well typed at the observer who
//! sees the leak. A witness in DCC gives an experiment in DCCpc, which may open what that one sees.

use std::cell::RefCell;
use std::convert::Infallible;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_equiv::Leak;
use sealc_ir::{
    Arm, Binds, Copier, DeclKind, LabelForms, Level, Module, Op, Opener, Span, Term, TermId, Type,
    TypeId, Var, descend, key_level, renumber,
};

/// A term of type `bool`, whose value is that of one run if every secret is true, and that of the
/// other if every secret is false.
pub(super) struct Experiment {
    /// The witness, with the terms of the experiment added.
    pub module: Module,
    pub term: TermId,
    /// The variable that stands for the definition, as a function of its assumptions.
    pub subject: Var,
    pub secrets: Vec<Var>,
}

/// Builds the experiment for `leak`, unless its runs differ somewhere that `observer` can look. The
/// subject takes `parameters`, which are the assumptions that the definition depends on.
pub(super) fn build(leak: &Leak<'_>, parameters: &[Var], observer: &[Level]) -> Option<Experiment> {
    let mut module = leak.module.clone();
    let result = module[leak.definition].ty;
    let ty = parameters.iter().rfold(result, |to, &var| {
        let from = module[var].ty;
        module.types.fun(from, to)
    });
    let subject = module.generate(leak.module.name(leak.definition), ty, Span::default());
    let definitions = leak.program.iter().filter_map(|decl| match decl.kind {
        DeclKind::Def(body) => Some((decl.var, body)),
        DeclKind::Assume | DeclKind::Alias(_) => None,
    });
    let mut originals = FxHashMap::from_iter(definitions);
    let body = originals.remove(&leak.definition)?;
    let mut merger = Merger {
        module,
        observer,
        subject: (subject, parameters, body),
        dropped: originals.into_keys().collect(),
        bodies: leak.module.definitions().collect(),
        renamed: FxHashMap::default(),
        secrets: Vec::new(),
    };
    let [left, right] = leak.runs.map(|run| merger.bodies[&run]);
    let merged = merger.merge(left, right)?;
    let mut term = merger.opened(merged)?;
    // The runs may use other definitions of the witness, which become `let`s.
    let mut used = FxHashSet::default();
    merger.module.for_each_use(term, |var| _ = used.insert(var));
    for (var, body) in leak.module.definitions().rev() {
        if used.contains(&var) {
            let value = merger.copy(body);
            merger.module.for_each_use(value, |var| _ = used.insert(var));
            term = merger.add(Term::Let(var, value, term));
        }
    }
    let secrets = merger.secrets.into_iter().map(|(_, secret)| secret).collect();
    Some(Experiment { module: merger.module, term, subject, secrets })
}

struct Merger<'a> {
    module: Module,
    observer: &'a [Level],
    /// The subject, its arguments, and the body of the definition that their application replaces.
    subject: (Var, &'a [Var], TermId),
    /// The program's other definitions, which only that body uses.
    dropped: FxHashSet<Var>,
    /// The body of each definition of the witness.
    bodies: FxHashMap<Var, TermId>,
    /// For each binder of the right run, the binder of the left run that takes its place.
    renamed: FxHashMap<Var, Var>,
    secrets: Vec<(Level, Var)>,
}

impl Merger<'_> {
    fn add(&mut self, term: Term) -> TermId {
        self.module.add(term, Span::default())
    }

    /// Copies a term of one run, with the subject in place of the definition.
    fn copy(&mut self, term: TermId) -> TermId {
        let (subject, arguments, body) = self.subject;
        if term == body {
            let function = self.add(Term::Var(subject));
            return arguments.iter().fold(function, |function, &var| {
                let argument = self.add(Term::Var(var));
                self.add(Term::App(function, argument))
            });
        }
        match self.module[term].term {
            Term::Let(var, _, body) if self.dropped.contains(&var) => descend(|| self.copy(body)),
            other => {
                let Ok(copy) = self.form(other, None);
                self.add(copy)
            }
        }
    }

    /// Builds a term that behaves as `left` if the secrets are true, and as `right` if they are not.
    fn merge(&mut self, left: TermId, right: TermId) -> Option<TermId> {
        if let Some(level) = self.hidden_level(self.module[left].ty) {
            let runs = [left, right].map(|run| self.copy(run));
            return self.choice(level, runs);
        }
        descend(|| match (self.module[left].term, self.module[right].term) {
            _ if self.module[left].ty != self.module[right].ty => None,
            (Term::Binding(op, x, ours, our_body), Term::Binding(_, y, theirs, their_body))
                if let Some(source) = self.merge(ours, theirs) =>
            {
                self.renamed.insert(y, x);
                let body = self.merge(our_body, their_body)?;
                Some(self.add(Term::Binding(op, x, source, body)))
            }
            // One run may have a `bind` of its own, whose variable it uses only under a hidden label.
            (Term::Binding(op, var, source, body), _) => {
                self.merge_under((op, var, source), [body, right])
            }
            (_, Term::Binding(op, var, source, body)) => {
                self.merge_under((op, var, source), [left, body])
            }
            (Term::Var(x), Term::Var(y)) if x == self.image(y) => Some(left),
            // One run may have a definition where the other has its body.
            (Term::Var(var), _) => self.merge(*self.bodies.get(&var)?, right),
            (_, Term::Var(var)) => self.merge(left, *self.bodies.get(&var)?),
            (ours, theirs) => self.merge_children(ours, theirs),
        })
    }

    /// Merges `runs` in the scope of `bind var = source`.
    fn merge_under(
        &mut self,
        (op, var, source): (Op, Var, TermId),
        runs: [TermId; 2],
    ) -> Option<TermId> {
        self.renamed.remove(&var);
        let (source, body) = (self.copy(source), self.merge(runs[0], runs[1])?);
        Some(self.add(Term::Binding(op, var, source, body)))
    }

    /// Merges two terms of one type child by child, if they have the same form.
    fn merge_children(&mut self, ours: Term, theirs: Term) -> Option<TermId> {
        let is_same_form = match (ours, theirs) {
            (Term::Project(a, _), Term::Project(b, _))
            | (Term::Inject(a, ..), Term::Inject(b, ..)) => a == b,
            (Term::Unary(a, l, _), Term::Unary(b, m, _)) => (a, l) == (b, m),
            _ => std::mem::discriminant(&ours) == std::mem::discriminant(&theirs),
        };
        is_same_form.then_some(())?;
        let [left, right] = [ours, theirs].map(|term| {
            let mut children = Vec::new();
            term.for_each_child(|binder, child| children.push((binder, child)));
            children
        });
        let merged = left.into_iter().zip(right).map(|((x, left), (y, right))| {
            self.renamed.extend(y.zip(x));
            self.merge(left, right)
        });
        let merged = RefCell::new(Option::<Vec<_>>::from_iter(merged)?.into_iter());
        let next = |child| merged.borrow_mut().next().unwrap_or(child);
        Some(self.add(renumber(ours, |var| var, next, |ty| ty)))
    }

    /// Returns the variable that stands for `var` in the experiment.
    fn image(&self, var: Var) -> Var {
        self.renamed.get(&var).copied().unwrap_or(var)
    }

    /// Returns the level of `ty`, if it is a labelled type whose content the observer cannot see.
    fn hidden_level(&self, ty: TypeId) -> Option<Level> {
        let level = match self.module.types.view(ty) {
            Type::Labelled(_, level, _) => level,
            Type::Fun(key, _) => key_level(&self.module, key)?,
            _ => return None,
        };
        (!self.module.levels.is_visible(level, self.observer)).then_some(level)
    }

    /// Builds the label at `level` whose content is that of one of `runs`, as a secret decides.
    fn choice(&mut self, level: Level, runs: [TermId; 2]) -> Option<TermId> {
        let ty = self.module[runs[0]].ty;
        let key = match self.module.types.view(ty) {
            Type::Fun(key, _) => Some(self.module.generate("k", key, Span::default())),
            _ => None,
        };
        let secret = self.secret(level, ty);
        let secret = self.add(Term::Var(secret));
        let [test, left, right] = [secret, runs[0], runs[1]].map(|it| self.open(it, key));
        let arms = [left?, right?].map(|body| Arm {
            var: self.module.generate("_", TypeId::UNIT, Span::default()),
            body,
        });
        let content = self.add(Term::Case(test?, arms));
        Some(match key {
            Some(key) => self.add(Term::Lam(key, content)),
            None => {
                self.add(Term::Unary(LabelForms::of(self.module.dialect())?.wrap, level, content))
            }
        })
    }

    /// Returns the secret boolean of `level`, which is labelled in the way that the type `like` is.
    fn secret(&mut self, level: Level, like: TypeId) -> Var {
        if let Some(&(_, secret)) = self.secrets.iter().find(|(its, _)| *its == level) {
            return secret;
        }
        let ty = match self.module.types.view(like) {
            Type::Fun(key, _) => Type::Fun(key, TypeId::BOOL),
            label => label.map(|_| TypeId::BOOL),
        };
        let ty = self.module.types.intern(ty);
        self.secrets.push_mut((level, self.module.generate("secret", ty, Span::default()))).1
    }

    /// Builds the content of `labelled`. In STLC, that takes a `key`.
    fn open(&mut self, labelled: TermId, key: Option<Var>) -> Option<TermId> {
        if let Some(key) = key {
            let key = self.add(Term::Var(key));
            return Some(self.add(Term::App(labelled, key)));
        }
        let Type::Labelled(_, level, content) = self.module.types.view(self.module[labelled].ty)
        else {
            return None;
        };
        let term = match LabelForms::of(self.module.dialect())?.opener {
            Opener::Unseal(op) => Term::Unary(op, level, labelled),
            Opener::Bind(op) => {
                let var = self.module.generate("x", content, Span::default());
                Term::Binding(op, var, labelled, self.add(Term::Var(var)))
            }
        };
        Some(self.add(term))
    }

    /// Opens the labels around the boolean `term`, which a witness in DCC has had to keep.
    fn opened(&mut self, mut term: TermId) -> Option<TermId> {
        while self.module[term].ty != TypeId::BOOL {
            term = self.open(term, None)?;
        }
        Some(term)
    }
}

impl Copier for Merger<'_> {
    type Error = Infallible;

    fn var(&mut self, var: Var) -> Var {
        self.image(var)
    }

    fn ty(&mut self, ty: TypeId) -> TypeId {
        ty
    }

    fn term(&mut self, id: TermId) -> Result<TermId, Infallible> {
        Ok(descend(|| self.copy(id)))
    }

    /// A copy keeps its binders, even those that a failed merge has renamed.
    fn scope(&mut self, _: Binds, var: Var, body: TermId) -> Result<Arm, Infallible> {
        self.renamed.remove(&var);
        Ok(Arm { var, body: self.term(body)? })
    }
}
