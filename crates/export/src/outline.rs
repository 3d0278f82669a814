//! A program's declarations, sorted into the sections of an exported file.

use rustc_hash::FxHashSet;
use sealc_ir::{DeclKind, EntitySet, Level, Module, Symbol, TermId, Type, TypeId, Var};

/// A key or a coercion that the file may give a client, without letting it see more than the
/// observer.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Authority {
    Key(Level),
    Coercion { high: Level, low: Level },
}

impl Authority {
    /// Returns the capability that an assumption of type `ty` is, if any. A coercion that does not
    /// go down the order would forge keys, so it does not count.
    fn of(module: &Module, ty: TypeId) -> Option<Authority> {
        let level = |ty| match module.types.view(ty) {
            Type::Base(_, level) => Some(level),
            _ => None,
        };
        let Type::Fun(from, to) = module.types.view(ty) else {
            return level(ty).map(Authority::Key);
        };
        let (high, low) = (level(from)?, level(to)?);
        module.levels.is_below(low, high).then_some(Authority::Coercion { high, low })
    }
}

/// A declaration, with the comment above it.
#[derive(Clone, Copy)]
pub(crate) struct Item {
    pub var: Var,
    pub comment: Option<Symbol>,
}

/// A key or coercion that the file defines.
#[derive(Clone, Copy)]
pub(crate) struct Grant {
    pub authority: Authority,
    /// The assumption that asks for it, if any. Each step down the order is granted regardless.
    pub item: Option<Item>,
}

/// The sections of an exported file.
#[derive(Default)]
pub(crate) struct Outline {
    pub grants: Vec<Grant>,
    pub aliases: Vec<Item>,
    /// The definitions that need nothing from a client.
    pub closed: Vec<(Item, TermId)>,
    /// The assumptions that a client supplies.
    pub assumptions: Vec<Item>,
    /// The definitions that depend on the client's assumptions.
    pub open: Vec<(Item, TermId)>,
    /// The variables of `assumptions` and `open`.
    dependent: EntitySet<Var>,
    used: EntitySet<Var>,
}

impl Outline {
    pub fn new(module: &Module) -> Outline {
        let mut outline = Outline::default();
        for decl in &module.decls {
            let item = Item { var: decl.var, comment: decl.comment };
            match decl.kind {
                DeclKind::Alias(_) => outline.aliases.push(item),
                DeclKind::Assume => outline.assume(module, item),
                DeclKind::Def(body) => outline.define(module, item, body),
            }
        }
        outline.grant_steps_down(module);
        outline
    }

    /// Whether `var` has a value only once a client supplies the assumptions.
    pub fn is_dependent(&self, var: Var) -> bool {
        self.dependent.contains(var)
    }

    pub fn is_used(&self, var: Var) -> bool {
        self.used.contains(var)
    }

    fn assume(&mut self, module: &Module, item: Item) {
        match Authority::of(module, module[item.var].ty) {
            Some(authority) => self.grants.push(Grant { authority, item: Some(item) }),
            None => {
                self.dependent.insert(item.var);
                self.assumptions.push(item);
            }
        }
    }

    fn define(&mut self, module: &Module, item: Item, body: TermId) {
        let mut is_open = false;
        module.for_each_use(body, |var| {
            self.used.insert(var);
            is_open |= self.is_dependent(var);
        });
        self.dependent.extend(is_open.then_some(item.var));
        if is_open { &mut self.open } else { &mut self.closed }.push((item, body));
    }

    /// Grants a coercion for each declared step down the order. A context may use every downward
    /// coercion, and these compose to all of them.
    fn grant_steps_down(&mut self, module: &Module) {
        let mut granted: FxHashSet<_> = self.grants.iter().map(|grant| grant.authority).collect();
        for &[low, high] in module.levels.chains().iter().flat_map(|chain| chain.array_windows()) {
            let authority = Authority::Coercion { high, low };
            if low != high && granted.insert(authority) {
                self.grants.push(Grant { authority, item: None });
            }
        }
    }
}
