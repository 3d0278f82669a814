//! A program's declarations, sorted into the sections of an exported file.

use rustc_hash::FxHashSet;
use sealc_ir::{DeclKind, EntitySet, Level, Module, Symbol, TermId, Type, TypeId, Var};

/// A key or a coercion that the file may give a client, without letting it see more than the
/// observer.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Capability {
    Key(Level),
    Coercion { high: Level, low: Level },
}

impl Capability {
    /// Returns the capability that an assumption of type `ty` is, if any. A coercion that does not
    /// go down the order would forge keys, so it does not count.
    fn of(module: &Module, ty: TypeId) -> Option<Capability> {
        let level = |ty| match module.types.view(ty) {
            Type::Base(_, level) => Some(level),
            _ => None,
        };
        let Type::Fun(from, to) = module.types.view(ty) else {
            return level(ty).map(Capability::Key);
        };
        let (high, low) = (level(from)?, level(to)?);
        module.levels.is_below(low, high).then_some(Capability::Coercion { high, low })
    }
}

/// A declaration, with the comment above it.
#[derive(Clone, Copy)]
pub(crate) struct Declaration {
    pub var: Var,
    pub comment: Option<Symbol>,
}

/// A key or coercion that the file defines.
#[derive(Clone, Copy)]
pub(crate) struct Grant {
    pub capability: Capability,
    /// The assumption that asks for it, if any. Each step down the order is granted regardless.
    pub declaration: Option<Declaration>,
}

/// The sections of an exported file.
#[derive(Default)]
pub(crate) struct Outline {
    pub grants: Vec<Grant>,
    pub aliases: Vec<Declaration>,
    /// The definitions that need nothing from a client.
    pub closed: Vec<(Declaration, TermId)>,
    /// The assumptions that a client supplies.
    pub assumptions: Vec<Declaration>,
    /// The definitions that depend on the client's assumptions.
    pub open: Vec<(Declaration, TermId)>,
    /// The variables of `assumptions` and `open`.
    dependent: EntitySet<Var>,
    used: EntitySet<Var>,
}

impl Outline {
    pub fn new(module: &Module) -> Outline {
        let mut outline = Outline::default();
        for decl in &module.decls {
            let declaration = Declaration { var: decl.var, comment: decl.comment };
            match decl.kind {
                DeclKind::Alias(_) => outline.aliases.push(declaration),
                DeclKind::Assume => outline.assume(module, declaration),
                DeclKind::Def(body) => outline.define(module, declaration, body),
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

    fn assume(&mut self, module: &Module, declaration: Declaration) {
        match Capability::of(module, module[declaration.var].ty) {
            Some(capability) => {
                self.grants.push(Grant { capability, declaration: Some(declaration) })
            }
            None => {
                self.dependent.insert(declaration.var);
                self.assumptions.push(declaration);
            }
        }
    }

    fn define(&mut self, module: &Module, declaration: Declaration, body: TermId) {
        let mut is_open = false;
        module.for_each_use(body, |var| {
            self.used.insert(var);
            is_open |= self.is_dependent(var);
        });
        self.dependent.extend(is_open.then_some(declaration.var));
        if is_open { &mut self.open } else { &mut self.closed }.push((declaration, body));
    }

    /// Grants a coercion for each declared step down the order. A context may use every downward
    /// coercion, and these compose to all of them.
    fn grant_steps_down(&mut self, module: &Module) {
        let mut granted: FxHashSet<_> = self.grants.iter().map(|grant| grant.capability).collect();
        for &[low, high] in module.levels.chains().iter().flat_map(|chain| chain.array_windows()) {
            let capability = Capability::Coercion { high, low };
            if low != high && granted.insert(capability) {
                self.grants.push(Grant { capability, declaration: None });
            }
        }
    }
}
