//! Chooses the names of term variables, so that none is captured.
//!
//! A survey first walks the program and marks the variables that must be renamed: those that would
//! capture another, and those whose names are not valid. Each gets its fresh name when its binder
//! is printed. All other variables keep their names.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{
    EntitySet, Module, Origin, PrimaryMap, SecondaryMap, Symbol, Term, TermId, Type, Var, Visit,
};

use crate::fresh_names::{is_valid, stem, with_suffix};

/// A supply of fresh names that resemble one hint. None of them occurs in the program.
#[derive(Clone, Default)]
struct Supply {
    names: Vec<String>,
    suffixes_tried: usize,
    /// How many of `names` are taken in the declaration with the number `declaration`.
    taken: usize,
    declaration: usize,
}

/// What the survey knows of one name.
#[derive(Clone, Copy, Default)]
struct NameState {
    /// Whether the name is allowed for a variable, once that has been asked.
    is_valid: Option<bool>,
    /// The innermost variable in scope that has the name.
    innermost: Option<Var>,
}

#[derive(Clone)]
pub(crate) struct Naming<'m> {
    module: &'m Module,
    states: SecondaryMap<Symbol, NameState>,
    /// For each variable in scope, the variable of the same name that it shadows.
    shadowed: PrimaryMap<Var, Option<Var>>,
    in_scope: EntitySet<Var>,
    must_rename: EntitySet<Var>,
    renamed: FxHashMap<Var, String>,
    supplies: FxHashMap<Symbol, Supply>,
    /// Every fresh name that any supply has made.
    issued: FxHashSet<String>,
    /// The number of the declaration that is being printed.
    declaration: usize,
}

impl<'m> Naming<'m> {
    pub fn new(module: &'m Module) -> Self {
        let count = module.vars().len();
        Naming {
            module,
            states: SecondaryMap::new(),
            shadowed: vec![None; count].into(),
            in_scope: EntitySet::with_capacity(count),
            must_rename: EntitySet::with_capacity(count),
            renamed: FxHashMap::default(),
            supplies: FxHashMap::default(),
            issued: Default::default(),
            declaration: 0,
        }
    }

    fn state(&mut self, var: Var) -> &mut NameState {
        &mut self.states[self.module[var].name]
    }

    /// Forbids the name of `constructor` for variables, since a binder of that name would be read
    /// as a pattern.
    pub fn reserve(&mut self, constructor: Symbol) {
        self.states[constructor].is_valid = Some(false);
    }

    /// Returns a fresh name for a constructor or field whose own name the calculus reserves.
    pub fn rename_member(&mut self, member: Symbol) -> String {
        self.supply(member).names.swap_remove(0)
    }

    pub fn survey_enter(&mut self, var: Var) {
        let module = self.module;
        let binder = &module[var];
        let is_type =
            module.types.has_params(binder.ty) && module.types.view(binder.ty) == Type::Param(var);
        if binder.name == Symbol::WILDCARD || is_type || self.in_scope.contains(var) {
            return;
        }
        let state = self.state(var);
        if !*state.is_valid.get_or_insert_with(|| is_valid(module.dialect(), module.name(var))) {
            self.must_rename.insert(var);
            return;
        }
        self.shadowed[var] = state.innermost.replace(var);
        self.in_scope.insert(var);
    }

    pub fn survey_leave(&mut self, var: Var) {
        if self.in_scope.contains(var) {
            self.state(var).innermost = self.shadowed[var];
            self.in_scope.remove(var);
        }
    }

    /// Brings the declared name `var` into scope. Declarations may not shadow each other, so an
    /// earlier one with the same name is treated as if it were used here.
    pub fn survey_global(&mut self, var: Var) {
        let earlier = self.state(var).innermost;
        self.survey_enter(var);
        if let Some(earlier) = earlier {
            self.survey_use(earlier);
        }
    }

    pub fn survey_term(&mut self, term: Term) {
        if let Term::Var(var) = term
            && self.state(var).innermost != Some(var)
        {
            self.survey_use(var);
        }
    }

    /// Makes sure that a use of `var` here is not captured. The inner binders of the same name are
    /// renamed, unless the user named one of them and a pass named `var`. Then `var` is renamed.
    fn survey_use(&mut self, var: Var) {
        if self.module[var].name == Symbol::WILDCARD {
            self.must_rename.insert(var);
        }
        while self.in_scope.contains(var)
            && !self.is_renamed(var)
            && let Some(inner) = self.state(var).innermost.filter(|&inner| inner != var)
        {
            let origins = (self.module[var].origin, self.module[inner].origin);
            if origins == (Origin::Generated, Origin::User) && !self.is_renamed(inner) {
                self.must_rename.insert(var);
                return;
            }
            self.must_rename.insert(inner);
            self.survey_leave(inner);
        }
    }

    /// Renames each variable in `root` that shadows another variable, or a declaration that `root`
    /// uses. A typing context in a derivation then has no name twice.
    pub fn forbid_shadowing(&mut self, root: TermId) {
        let (module, mut holders) = (self.module, FxHashMap::default());
        let declared: FxHashSet<_> = module.decls.iter().map(|decl| decl.var).collect();
        module.for_each_use(root, |var| {
            holders.extend(declared.contains(&var).then_some((module[var].name, var)))
        });
        module.walk(root, |visit| match visit {
            Visit::Enter(var)
                if module[var].name != Symbol::WILDCARD
                    && !self.is_renamed(var)
                    && module.types.view(module[var].ty) != Type::Param(var) =>
            {
                let shadows = *holders.entry(module[var].name).or_insert(var) != var;
                self.must_rename.extend(shadows.then_some(var));
            }
            Visit::Leave(var) if holders.get(&module[var].name) == Some(&var) => {
                _ = holders.remove(&module[var].name)
            }
            _ => {}
        });
    }

    /// Returns how many fresh names have been made so far.
    pub fn introduced_count(&self) -> usize {
        self.issued.len()
    }

    pub fn is_renamed(&self, var: Var) -> bool {
        self.must_rename.contains(var)
    }

    /// Checks whether `var` is printed as `_`.
    pub fn is_nameless(&self, var: Var) -> bool {
        self.module[var].name == Symbol::WILDCARD && !self.is_renamed(var)
    }

    /// Chooses the name of a local variable, whose binder is about to be printed.
    pub fn name_local(&mut self, var: Var) {
        if self.is_renamed(var) {
            let supply = self.supply(self.module[var].name);
            let name = supply.names[supply.taken].clone();
            supply.taken += 1;
            self.renamed.insert(var, name);
        }
    }

    /// Starts the declaration of `var`, and chooses its name. The fresh names of the previous
    /// declaration's local variables become available again.
    pub fn name_global(&mut self, var: Var) {
        self.declaration += 1;
        if self.is_renamed(var) {
            let name = self.supply(self.module[var].name).names.swap_remove(0);
            self.renamed.insert(var, name);
        }
    }

    /// Returns the supply for `hint`, with at least one name left to take.
    fn supply(&mut self, hint: Symbol) -> &mut Supply {
        let module = self.module;
        let supply = self.supplies.entry(hint).or_default();
        if supply.declaration != self.declaration {
            (supply.declaration, supply.taken) = (self.declaration, 0);
        }
        while supply.names.len() == supply.taken {
            let name = with_suffix(&stem(&module.names[hint]), supply.suffixes_tried);
            supply.suffixes_tried += 1;
            if module.names.find(&name).is_none()
                && is_valid(module.dialect(), &name)
                && self.issued.insert(name.clone())
            {
                supply.names.push(name);
            }
        }
        supply
    }

    pub fn name(&self, var: Var) -> &str {
        match self.is_renamed(var).then(|| self.renamed.get(&var)) {
            Some(Some(name)) => name,
            _ => self.module.name(var),
        }
    }
}
