//! The part of a program that one definition needs.
//!
//! A witness is a whole program, which is copied, verified and printed. To keep a question about all
//! definitions linear, each witness but the first is built on an excerpt.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{
    Budget, Code, Decl, DeclKind, Diagnostic, Limits, Module, TypeError, Var, successor, sugar,
};
use sealc_surface::generics::Transplant;

use crate::subject::Authority;

/// An excerpt with abbreviations copies all the names of its program, since the glossary refers to
/// them. That takes a unit of work for this many of the program's variables.
const VARIABLES_PER_UNIT: usize = 16;

/// Makes excerpts of one program. Together they count against the work limit, because definitions
/// that build on each other have excerpts that overlap.
pub struct Excerpts<'m> {
    module: &'m Module,
    /// The place of each declaration.
    places: FxHashMap<Var, usize>,
    /// The aliases, keys and coercions, which any witness may need.
    common: Vec<Var>,
    budget: Budget,
}

impl<'m> Excerpts<'m> {
    /// Ready to make excerpts of the simply typed `module`.
    pub fn new(module: &'m Module, limits: &Limits) -> Self {
        let is_common = |decl: &&Decl| match decl.kind {
            DeclKind::Alias(_) => true,
            DeclKind::Assume => Authority::of(module, decl.var).is_some(),
            DeclKind::Def(_) => false,
        };
        Excerpts {
            module,
            places: module.decls.iter().map(|decl| decl.var).zip(0..).collect(),
            common: module.decls.iter().filter(is_common).map(|decl| decl.var).collect(),
            budget: Budget::new(limits),
        }
    }

    /// A program with the definition `target` and what that needs, and its variable there.
    ///
    /// # Errors
    /// If the excerpts so far pass the work limit.
    pub fn of(&mut self, target: Var) -> Result<(Cow<'m, Module>, Var), Diagnostic> {
        // Once the limit is passed, nothing more is copied.
        self.spend(1)?;
        let needed = self.needed_by(target);
        // An instance is printed by way of the generic definitions, which refer to the whole program.
        let has_instance = needed.iter().any(|it| sugar(self.module).generic_of(it.var).is_some());
        let (program, target) = match (!has_instance).then(|| self.copy(&needed, target)) {
            Some(Ok((excerpt, target))) => (Cow::Owned(excerpt), target),
            _ => (Cow::Borrowed(self.module), target),
        };
        let names = if sugar(self.module).is_used { self.module.vars().len() } else { 0 };
        let size = program.decls.len() + program.nodes().len() + program.types.iter().len();
        self.spend(size + names / VARIABLES_PER_UNIT)?;
        Ok((program, target))
    }

    fn spend(&mut self, work: usize) -> Result<(), Diagnostic> {
        self.budget.spend(work as u64).map_err(|_| {
            self.budget.charge(u64::MAX);
            Diagnostic::error(Code::Limit, "the evidence for all definitions passed the work limit")
                .with_help("ask about this one by its name, or raise the limit with `--max-work`")
        })
    }

    /// The declarations of the excerpt for `target`, in order.
    fn needed_by(&self, target: Var) -> Vec<&'m Decl> {
        let (mut later, mut found) = ([&self.common[..], &[target]].concat(), FxHashSet::default());
        while let Some(var) = later.pop() {
            if let Some(&place) = self.places.get(&var)
                && found.insert(place)
                && let DeclKind::Def(body) = self.module.decls[place].kind
            {
                self.module.for_each_use(body, |used| later.push(used));
            }
        }
        let mut places = Vec::from_iter(found);
        places.sort_unstable();
        places.into_iter().map(|place| &self.module.decls[place]).collect()
    }

    fn copy(&self, needed: &[&Decl], target: Var) -> Result<(Module, Var), TypeError> {
        let module = self.module;
        let (mut out, mut transplant) = match sugar(module).is_used {
            true => (successor(module, module.dialect()), Transplant::verbatim(module)),
            false => (
                Module::new(module.dialect(), module.levels.clone()),
                Transplant::with_names(module),
            ),
        };
        out.observer.clone_from(&module.observer);
        for decl in needed {
            let kind = match &decl.kind {
                DeclKind::Alias(params) => DeclKind::Alias(
                    params.iter().map(|&param| transplant.bind_type(&mut out, param)).collect(),
                ),
                DeclKind::Assume => DeclKind::Assume,
                DeclKind::Def(body) => DeclKind::Def(transplant.term(&mut out, *body)?),
            };
            let var = transplant.bind(&mut out, decl.var);
            out.decls.push(Decl::new(var, kind));
        }
        Ok((out, transplant.vars[&target]))
    }
}
