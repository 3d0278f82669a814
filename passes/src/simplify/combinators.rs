//! Finds the *combinators*: private definitions that take off a label, and do nothing else.
//!
//! The paper's `U(l, t)` is one, and so is SDCC's `J(l, t)`. Neither a name nor a text tells, since each
//! trip rewrites them. But with its labels erased, a combinator is an η-expansion of the identity.

use rustc_hash::FxHashMap;
use sealc_ir::{Level, Module, Side, Term, TermId, Type, Var, descend};

use super::labels::{Erasure, Labels, Naming};

/// The level that each combinator takes off.
pub(super) struct Combinators(FxHashMap<Var, Level>);

impl Combinators {
    pub fn of(module: &Module) -> Combinators {
        let (paths, values) = Default::default();
        let found = Combinators(FxHashMap::default());
        let mut search = Search { module, labels: Labels::of(module), found, paths, values };
        for (var, body) in module.definitions().filter(|&(var, _)| module.is_private(var)) {
            if let Type::Fun(labelled, result) = module.types.view(module[var].ty)
                && let Type::Labelled(_, level, content) = module.types.view(labelled)
                && content == result
                && search.is_identity(body)
            {
                search.found.0.insert(var, level);
            }
        }
        search.found
    }

    /// The level that `function` takes off, if it is a combinator.
    pub fn level(&self, function: Term) -> Option<Level> {
        if let Term::Var(var) = function { self.0.get(&var).copied() } else { None }
    }
}

/// A parameter under projections and calls. Equal paths have equal numbers.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PathId(usize);

#[derive(PartialEq, Eq, Hash)]
enum Path {
    Parameter(Var),
    Project(Side, PathId),
    Call(PathId, PathId),
}

struct Search<'m> {
    module: &'m Module,
    labels: Labels<'m>,
    found: Combinators,
    paths: FxHashMap<Path, PathId>,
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

    /// The path that the term `id` means, if it means one.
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

    /// The term `id` without the labels, combinators and namings of paths that it starts with.
    fn erase(&mut self, id: TermId) -> Option<Term> {
        let mut term = self.module[id].term;
        loop {
            let erasure = Naming::of_let(self.module, term).map(Erasure::Bind);
            term = match (erasure.or_else(|| self.labels.erasure(term)), term) {
                (Some(Erasure::Operand(operand)), _) => self.module[operand].term,
                (Some(Erasure::Map(function, argument)), _) => Term::App(function, argument),
                (Some(Erasure::Bind(Naming { var, source, body })), _) => {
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
