//! Finds the *combinators*: private definitions that remove a label, and do nothing else.
//!
//! The paper's `U(l, t)` and SDCC's `J(l, t)` are combinators. They cannot be recognised by name or
//! by syntax, since each translation rewrites them. Instead, a definition is a combinator if, with
//! its labels erased, it is an η-expansion of the identity.

use rustc_hash::FxHashMap;
use sealc_ir::{Level, Module, Side, Term, TermId, Type, Var, descend};

use super::labels::{Erasure, Labels, LetParts};
use super::tree::Tree;

/// The level that each combinator takes off.
#[derive(Default)]
pub(super) struct Combinators(FxHashMap<Var, Level>);

impl Combinators {
    /// Records the definition `var` if it is a combinator, given the combinators known so far.
    pub fn examine(&mut self, tree: &Tree, var: Var) {
        let (module, (paths, values)) = (&tree.module, Default::default());
        if let Some(body) = tree.private_body(var)
            && let Type::Fun(labelled, result) = module.types.view(module[var].ty)
            && let Type::Labelled(_, level, content) = module.types.view(labelled)
            && content == result
            && (Search { module, labels: &tree.labels, found: self, paths, values })
                .is_identity(body)
        {
            self.0.insert(var, level);
        }
    }

    /// The level that `function` takes off, if it is a combinator.
    pub fn level(&self, function: Term) -> Option<Level> {
        if let Term::Var(var) = function { self.0.get(&var).copied() } else { None }
    }
}

/// The number of an interned [`Path`]. Equal paths have equal numbers.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PathId(usize);

/// A neutral term: a parameter under projections and calls, such as `fst (f x)`.
#[derive(PartialEq, Eq, Hash)]
enum Path {
    Parameter(Var),
    Project(Side, PathId),
    Call(PathId, PathId),
}

struct Search<'m> {
    module: &'m Module,
    labels: &'m Labels,
    found: &'m Combinators,
    paths: FxHashMap<Path, PathId>,
    /// The path that each variable stands for.
    values: FxHashMap<Var, PathId>,
}

impl Search<'_> {
    fn is_identity(&mut self, function: TermId) -> bool {
        let Term::Lam(var, body) = self.module[function].term else { return false };
        let parameter = self.parameter(var);
        self.expands(body, parameter)
    }

    fn intern(&mut self, path: Path) -> PathId {
        let next = PathId(self.paths.len());
        *self.paths.entry(path).or_insert(next)
    }

    fn parameter(&mut self, var: Var) -> PathId {
        let path = self.intern(Path::Parameter(var));
        self.values.insert(var, path);
        path
    }

    /// Whether the term `id` is an η-expansion of `path`, which has the same erased type.
    fn expands(&mut self, id: TermId, path: PathId) -> bool {
        match self.erase(id) {
            Some(Term::Unit) => true,
            Some(Term::Pair(first, second)) => [Side::Left, Side::Right].into_iter().all(|side| {
                let half = self.intern(Path::Project(side, path));
                descend(|| self.expands(side.pick([first, second]), half))
            }),
            Some(Term::Lam(var, body)) => {
                let argument = self.parameter(var);
                let result = self.intern(Path::Call(path, argument));
                descend(|| self.expands(body, result))
            }
            Some(term) => self.path(term) == Some(path),
            None => false,
        }
    }

    /// The path that the term `id` equals once its labels are erased, if it equals a path.
    fn value(&mut self, id: TermId) -> Option<PathId> {
        descend(|| self.erase(id).and_then(|term| self.path(term)))
    }

    fn path(&mut self, erased: Term) -> Option<PathId> {
        let path = match erased {
            Term::Var(var) => return self.values.get(&var).copied(),
            Term::Project(side, pair) => Path::Project(side, self.value(pair)?),
            Term::App(function, argument) => {
                Path::Call(self.value(function)?, self.value(argument)?)
            }
            _ => return None,
        };
        Some(self.intern(path))
    }

    /// Strips the labels and combinators at the head of the term `id`, and records and skips each
    /// binding of a variable to a path. Returns `None` at a binding to anything else.
    fn erase(&mut self, id: TermId) -> Option<Term> {
        let mut term = self.module[id].term;
        loop {
            let erasure = LetParts::of_let(self.module, term).map(Erasure::Bind);
            term = match (erasure.or_else(|| self.labels.erasure(self.module, term)), term) {
                (Some(Erasure::Operand(operand)), _) => self.module[operand].term,
                (Some(Erasure::Map(function, argument)), _) => Term::App(function, argument),
                (Some(Erasure::Bind(LetParts { var, source, body })), _) => {
                    let value = self.value(source)?;
                    self.values.insert(var, value);
                    self.module[body].term
                }
                (None, Term::App(function, argument))
                    if self.found.level(self.module[function].term).is_some() =>
                {
                    self.module[argument].term
                }
                (None, _) => return Some(term),
            };
        }
    }
}
