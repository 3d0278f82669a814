//! Chooses the host's names for variables and types.
//!
//! No name shadows another. So nothing is captured, even by a recursive `let`, and declarations
//! may change places.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{
    DeclKind, Level, Module, Origin, PrimaryMap, SecondaryMap, Symbol, Type, TypeId, Var,
};

use crate::identifiers::NameRules;
use crate::outline::{Capability, Grant, Outline};
use crate::syntax::Syntax;

pub(crate) type Name = Rc<str>;

/// The names `x`, `x_2`, `x_3`, … of one stem, except those that another stem has issued.
#[derive(Default)]
struct Supply {
    names: Vec<Name>,
    tried: usize,
    in_scope: usize,
}

/// One of a host's name spaces.
struct Namespace {
    rules: NameRules,
    supplies: FxHashMap<String, Supply>,
    issued: FxHashSet<Name>,
}

impl Namespace {
    fn new(rules: NameRules) -> Namespace {
        Namespace { rules, supplies: FxHashMap::default(), issued: FxHashSet::default() }
    }

    /// Brings into scope the first free name that is based on `hint`, and returns it.
    fn claim(&mut self, hint: &str) -> Name {
        let stem = self.rules.spell(hint);
        let supply = self.supplies.entry(stem.clone()).or_default();
        while supply.names.len() == supply.in_scope {
            supply.tried += 1;
            let name = Name::from(match supply.tried {
                1 => stem.clone(),
                number => format!("{stem}_{number}"),
            });
            if self.issued.insert(name.clone()) {
                supply.names.push(name);
            }
        }
        supply.in_scope += 1;
        supply.names[supply.in_scope - 1].clone()
    }

    /// Ends the scope of the latest name claimed for `hint`.
    fn release(&mut self, hint: &str) {
        if let Some(supply) = self.supplies.get_mut(&self.rules.spell(hint)) {
            supply.in_scope -= 1;
        }
    }
}

/// A name that is written in place of a type's structure.
#[derive(Clone)]
pub(crate) enum TypeName {
    Alias(Var),
    /// A name that the exporter made up, for a large type that recurs and has no alias.
    Generated(Name),
}

pub(crate) struct Names<'m> {
    module: &'m Module,
    values: Namespace,
    /// The name space of types, or `None` if the host's types share that of values.
    types: Option<Namespace>,
    vars: SecondaryMap<Var, Name>,
    keys: PrimaryMap<Level, Name>,
    /// The names of the coercions that no assumption names.
    coercions: FxHashMap<Capability, Name>,
    type_names: FxHashMap<TypeId, TypeName>,
}

impl<'m> Names<'m> {
    /// Names everything at the top level.
    pub fn new(module: &'m Module, outline: &Outline, syntax: &Syntax) -> Self {
        let mut names = Names {
            module,
            values: Namespace::new(syntax.values),
            types: syntax.types.map(Namespace::new),
            vars: SecondaryMap::with_default(Name::from("_")),
            keys: PrimaryMap::new(),
            coercions: FxHashMap::default(),
            type_names: FxHashMap::default(),
        };
        names.name_declarations();
        names.name_keys(outline);
        names.name_types(outline);
        syntax.constructors.split_whitespace().for_each(|word| drop(names.fresh(word)));
        names
    }

    /// Names the declarations. The user's valid names get first choice, then the user's other
    /// names, and then generated names.
    fn name_declarations(&mut self) {
        let module = self.module;
        let mut decls: Vec<_> = module.decls.iter().collect();
        decls.sort_by_cached_key(|decl| {
            let (kind, name) = (&decl.kind, module.name(decl.var));
            let is_respelled = self.space_of(kind).rules.spell(name) != name;
            let is_type = matches!(kind, DeclKind::Alias(_));
            (module[decl.var].origin == Origin::Generated, is_respelled, is_type)
        });
        for decl in decls {
            self.vars[decl.var] = self.space_of(&decl.kind).claim(hint(module, decl.var));
        }
    }

    fn name_keys(&mut self, outline: &Outline) {
        let levels = &self.module.levels;
        for level in levels.iter() {
            let name = self.type_space().claim(&format!("key_{}", levels.name(level)));
            self.keys.push(name);
        }
        for grant in outline.grants.iter().filter(|grant| grant.declaration.is_none()) {
            if let Capability::Coercion { high, low } = grant.capability {
                let name = self.fresh(&format!("c_{}_{}", levels.name(high), levels.name(low)));
                self.coercions.insert(grant.capability, name);
            }
        }
    }

    fn name_types(&mut self, outline: &Outline) {
        let module = self.module;
        for alias in &outline.aliases {
            let ty = module[alias.var].ty;
            if ty != TypeId::BOOL && !matches!(module.types.view(ty), Type::Unit | Type::Base(..)) {
                self.type_names.entry(ty).or_insert(TypeName::Alias(alias.var));
            }
        }
        let mut large: Vec<_> = sealc_print::large_types(module).iter().collect();
        large.retain(|ty| !self.type_names.contains_key(ty));
        for (ty, number) in large.into_iter().zip(1..) {
            let name = self.type_space().claim(&format!("T{number}"));
            self.type_names.insert(ty, TypeName::Generated(name));
        }
    }

    fn type_space(&mut self) -> &mut Namespace {
        self.types.as_mut().unwrap_or(&mut self.values)
    }

    fn space_of(&mut self, kind: &DeclKind) -> &mut Namespace {
        if matches!(kind, DeclKind::Alias(_)) { self.type_space() } else { &mut self.values }
    }

    /// Returns a new name for a value, which stays in scope for the rest of the file.
    pub fn fresh(&mut self, hint: &str) -> Name {
        self.values.claim(hint)
    }

    /// Names a local variable until the matching [`Names::leave`].
    pub fn enter(&mut self, var: Var) {
        self.vars[var] = self.values.claim(hint(self.module, var));
    }

    pub fn leave(&mut self, var: Var) {
        self.values.release(hint(self.module, var));
    }

    /// Makes each use of `var` be written as `constant`.
    pub fn substitute(&mut self, var: Var, constant: &str) {
        self.vars[var] = constant.into();
    }

    pub fn var(&self, var: Var) -> &str {
        &self.vars[var]
    }

    /// Returns the name of the type of the keys of `level`.
    pub fn key(&self, level: Level) -> &str {
        &self.keys[level]
    }

    pub fn grant(&self, grant: Grant) -> &str {
        grant.declaration.map_or_else(
            || &*self.coercions[&grant.capability],
            |declaration| self.var(declaration.var),
        )
    }

    pub fn type_name(&self, ty: TypeId) -> Option<&TypeName> {
        self.type_names.get(&ty)
    }
}

fn hint(module: &Module, var: Var) -> &str {
    if module[var].name == Symbol::WILDCARD { "unnamed" } else { module.name(var) }
}
