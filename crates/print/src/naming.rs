//! Names for term variables. A name changes only where it would be captured or is not allowed.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{
    EntitySet, Module, Origin, PrimaryMap, SecondaryMap, Symbol, Term, TermId, Type, Var, Visit,
};

use crate::variants::{is_valid, stem, variant};

/// New names for the variables of one hint. No name of the program is among them.
#[derive(Clone, Default)]
struct Supply {
    names: Vec<String>,
    variants_tried: usize,
    /// How many of `names` the declaration numbered `declaration` has taken.
    taken: usize,
    declaration: usize,
}

/// What a survey knows of one name.
#[derive(Clone, Copy, Default)]
struct Slot {
    is_valid: Option<bool>,
    innermost: Option<Var>,
}

#[derive(Clone)]
pub(crate) struct Naming<'m> {
    module: &'m Module,
    slots: SecondaryMap<Symbol, Slot>,
    /// For a variable in scope, the one of the same name that it shadows.
    shadowed: PrimaryMap<Var, Option<Var>>,
    in_scope: EntitySet<Var>,
    must_rename: EntitySet<Var>,
    renamed: FxHashMap<Var, String>,
    supplies: FxHashMap<Symbol, Supply>,
    issued: FxHashSet<String>,
    declaration: usize,
}

impl<'m> Naming<'m> {
    pub fn new(module: &'m Module) -> Self {
        let count = module.vars().len();
        Naming {
            module,
            slots: SecondaryMap::new(),
            shadowed: vec![None; count].into(),
            in_scope: EntitySet::with_capacity(count),
            must_rename: EntitySet::with_capacity(count),
            renamed: FxHashMap::default(),
            supplies: FxHashMap::default(),
            issued: Default::default(),
            declaration: 0,
        }
    }

    fn slot(&mut self, var: Var) -> &mut Slot {
        &mut self.slots[self.module[var].name]
    }

    /// Keeps each variable from being called `constructor`, which would be read as a pattern.
    pub fn reserve(&mut self, constructor: Symbol) {
        self.slots[constructor].is_valid = Some(false);
    }

    /// A name like that of a constructor or field which the calculus reserves.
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
        let slot = self.slot(var);
        if !*slot.is_valid.get_or_insert_with(|| is_valid(module.dialect(), module.name(var))) {
            self.must_rename.insert(var);
            return;
        }
        self.shadowed[var] = slot.innermost.replace(var);
        self.in_scope.insert(var);
    }

    pub fn survey_leave(&mut self, var: Var) {
        if self.in_scope.contains(var) {
            self.slot(var).innermost = self.shadowed[var];
            self.in_scope.remove(var);
        }
    }

    /// Declarations may not shadow, so an earlier one of the same name counts as used here.
    pub fn survey_global(&mut self, var: Var) {
        let earlier = self.slot(var).innermost;
        self.survey_enter(var);
        if let Some(earlier) = earlier {
            self.survey_use(earlier);
        }
    }

    pub fn survey_term(&mut self, term: Term) {
        if let Term::Var(var) = term
            && self.slot(var).innermost != Some(var)
        {
            self.survey_use(var);
        }
    }

    /// Renames whichever must give way: `var`, or the binders of its name that stand between.
    fn survey_use(&mut self, var: Var) {
        if self.module[var].name == Symbol::WILDCARD {
            self.must_rename.insert(var);
        }
        while self.in_scope.contains(var)
            && !self.is_renamed(var)
            && let Some(inner) = self.slot(var).innermost.filter(|&inner| inner != var)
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

    /// Renames each variable of `root` that shadows another, or a declaration that `root` uses, so
    /// that a typing context names no two alike.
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

    /// How many names were made up so far.
    pub fn choices(&self) -> usize {
        self.issued.len()
    }

    pub fn is_renamed(&self, var: Var) -> bool {
        self.must_rename.contains(var)
    }

    /// Whether `var` prints as `_`.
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

    /// Starts a declaration and chooses its name. Its locals may reuse the last one's new names.
    pub fn name_global(&mut self, var: Var) {
        self.declaration += 1;
        if self.is_renamed(var) {
            let name = self.supply(self.module[var].name).names.swap_remove(0);
            self.renamed.insert(var, name);
        }
    }

    /// The supply for `hint`, with at least one name left to take.
    fn supply(&mut self, hint: Symbol) -> &mut Supply {
        let module = self.module;
        let supply = self.supplies.entry(hint).or_default();
        if supply.declaration != self.declaration {
            (supply.declaration, supply.taken) = (self.declaration, 0);
        }
        while supply.names.len() == supply.taken {
            let name = variant(&stem(&module.names[hint]), supply.variants_tried);
            supply.variants_tried += 1;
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
