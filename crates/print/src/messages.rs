//! Prints types for messages: each on one short line, and different types never alike.

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_grammar::Spelling;
use sealc_ir::sugar::{AliasId, SugarId, TypeSugars};
use sealc_ir::{
    DeclKind, Diagnostic, Fault, Module, ShowType, Symbol, TermId, Type, TypeId, Var,
    is_quantifier, sugar,
};
use sealc_surface::Speller;
use sealc_surface::data::Declared;

use crate::aliases::{alias_id, is_classic};
use crate::skeleton::FreeVar;
use crate::spellings::{Spelled, Spellings, deserves_name};
use crate::tokens::TokenWriter;
use crate::type_scope::TypeScope;
use crate::types::{Shortening, TypeWriter};

/// The number of nodes of a type that a message shows. The rest become `…`.
pub(crate) const MAX_NODES: u32 = 40;
/// The number of nodes that a signature shows, which is more than anyone writes by hand.
const MAX_SIGNATURE_NODES: u32 = 1000;
/// How many enclosing nodes are shown around the place where two long types differ.
const SURROUNDINGS: usize = 4;

/// Prints types for messages. It uses the program's aliases, and cuts a long type short with `…`.
#[derive(Clone, Debug, Default)]
pub struct TypePrinter {
    /// The name of the classic alias for each type that has one.
    aliases: FxHashMap<TypeId, String>,
    /// The names of all aliases, which no type variable may be shown by.
    alias_names: Arc<FxHashSet<String>>,
    spellings: Spellings,
    /// The table of spellings, if it had to be extended beyond the program's own.
    sugars: Option<Arc<TypeSugars>>,
}

impl TypePrinter {
    /// Creates a printer that knows the aliases of `module`.
    pub fn new(module: &Module) -> TypePrinter {
        let mut type_printer =
            TypePrinter { spellings: Spellings::new(module), ..TypePrinter::default() };
        for decl in &module.decls {
            let DeclKind::Alias(params) = &decl.kind else { continue };
            if let Some(alias) = alias_id(module, decl.var) {
                let data = sugar(module).shared.types.aliases[alias].data.as_ref();
                type_printer.learn_sugared_alias(
                    module.name(decl.var),
                    alias,
                    Declared::new(module, data, decl.var, params.clone()),
                );
            }
            if params.is_empty() && is_classic(module, decl.var) {
                type_printer.learn(module.name(decl.var), module[decl.var].ty);
            }
        }
        type_printer
    }

    /// Creates a printer that knows the aliases of `module`, and prints the type of each of `terms`
    /// with the names that the term has for it.
    pub fn for_terms(module: &Module, terms: impl IntoIterator<Item = TermId>) -> TypePrinter {
        let mut type_printer = TypePrinter::new(module);
        let (mut speller, mut done) = (Speller::of(module), FxHashMap::default());
        let spell = |term| {
            let spelling = speller.term(module, term);
            Spelled(module[term].ty, speller.resolve(spelling, &mut done))
        };
        let types = Vec::from_iter(terms.into_iter().map(spell));
        type_printer.prefer(module, &speller.sugars, &types);
        type_printer.sugars = Some(speller.sugars.into());
        type_printer
    }

    /// Uses the spellings in `types` from here on, both for those types and for their named parts.
    /// If a type has two spellings there, the first wins.
    pub fn prefer(&mut self, module: &Module, sugars: &TypeSugars, types: &[Spelled]) {
        let mut own = Spellings::default();
        own.guesses.extend(
            types.iter().rev().filter(|it| it.1 != SugarId::UNWRITTEN).map(|it| (it.0, it.1)),
        );
        own.learn(module, sugars, types.iter().copied());
        self.spellings.guesses.extend(own.guesses);
    }

    /// Forgets all preferred spellings, including those that were taken from the program.
    pub fn forget_spellings(&mut self) {
        self.spellings.guesses.clear();
    }

    /// Adds an alias that is shown only where a spelling names it.
    pub fn learn_sugared_alias(&mut self, name: &str, alias: AliasId, declared: Declared) {
        self.spellings.declare(alias, declared, name);
        Arc::make_mut(&mut self.alias_names).insert(name.to_owned());
    }

    /// Adds a classic alias for `ty`, and returns whether `ty` will be shown by it. The first alias
    /// of a type wins, and `unit` and `bool` get none.
    pub fn learn(&mut self, alias: &str, ty: TypeId) -> bool {
        let is_first = deserves_name(ty) && alias != "_" && !self.aliases.contains_key(&ty);
        if is_first {
            self.aliases.insert(ty, alias.to_owned());
            Arc::make_mut(&mut self.alias_names).insert(alias.to_owned());
        }
        is_first
    }

    /// Returns the alias that is shown for `ty` wherever its spelling names none.
    pub fn classic_alias(&self, ty: TypeId) -> Option<&str> {
        self.aliases.get(&ty).map(String::as_str)
    }

    /// Prints one type. For types that will be compared, use [`Self::show_together`].
    pub fn show(&self, module: &Module, ty: impl Into<Spelled>) -> String {
        let ty = ty.into();
        self.write(module, &mut self.scope_for(module, &[ty.0]).0, ty)
    }

    /// Prints up to `max_nodes` nodes of one type, in ASCII or Unicode. Its spelling is looked up in
    /// `sugars`, which may extend the program's own table.
    pub fn show_with_sugars(
        &self,
        module: &Module,
        sugars: &TypeSugars,
        ty: Spelled,
        (spelling, max_nodes): (Spelling, u32),
    ) -> String {
        let scope = &mut self.scope_for(module, &[ty.0]).0;
        self.write_within((module, sugars), scope, ty, (spelling, max_nodes))
    }

    /// Prints one type with a limit so high that no handwritten type is cut short.
    pub(crate) fn show_whole(&self, module: &Module, ty: Spelled, spelling: Spelling) -> String {
        self.show_with_sugars(
            module,
            &sugar(module).shared.types,
            ty,
            (spelling, MAX_SIGNATURE_NODES),
        )
    }

    /// Returns the new name of each type variable in `ty` whose own name is taken.
    pub(crate) fn renamings(&self, module: &Module, ty: TypeId) -> FxHashMap<Symbol, String> {
        let (scope, renamed) = self.scope_for(module, &[ty]);
        let shown =
            |var: Var| (module[var].name, scope.variable(module, FreeVar::Param(var)).to_string());
        renamed.into_iter().map(shown).collect()
    }

    /// Prints the type of `var` as it was written.
    pub fn show_var(&self, module: &Module, var: Var) -> String {
        self.show(module, Spelled(module[var].ty, sealc_surface::of_var(module, var)))
    }

    /// Prints the types of one message, so that different types and variables look different.
    pub fn show_together(&self, module: &Module, types: &[TypeId]) -> Vec<String> {
        self.spell(module, &mut self.scope_for(module, types).0, types)
    }

    /// Returns the message that `build` makes, with a label on each type variable that had to be
    /// renamed.
    ///
    /// `build` runs twice. The first run only collects the types that it shows.
    pub fn message(
        &self,
        module: &Module,
        build: impl Fn(ShowType<'_>) -> Diagnostic,
    ) -> Diagnostic {
        let asked = RefCell::new(Vec::new());
        build(&|ty| {
            asked.borrow_mut().push(ty);
            String::new()
        });
        let types = asked.into_inner();
        let (mut scope, renamed) = self.scope_for(module, &types);
        let texts = self.spell(module, &mut scope, &types);
        let message = build(&|ty| match types.iter().position(|&known| known == ty) {
            Some(place) => texts[place].clone(),
            None => self.show(module, ty),
        });
        renamed.into_iter().fold(message, |message, var| {
            let (own, new) = (module.name(var), scope.variable(module, FreeVar::Param(var)));
            message.with_label(module[var].span, format!("this `{own}` is written `{new}` here"))
        })
    }

    /// Returns a scope with a distinct name for each variable of `types`, and the variables that
    /// could not keep their own names.
    fn scope_for(&self, module: &Module, types: &[TypeId]) -> (TypeScope, Vec<Var>) {
        let mut scope = TypeScope::avoiding(self.alias_names.clone());
        let mut claim = |var: Var, only_own_name: bool| {
            let may_claim = !only_own_name || !scope.is_taken(module.name(var));
            if may_claim {
                let name = scope.claim_variable(module, module.name(var));
                scope.outer.insert(FreeVar::Param(var), name);
            }
            may_claim
        };
        let mut renamed = params(module, types);
        renamed.retain(|&var| !claim(var, true));
        renamed.iter().for_each(|&var| _ = claim(var, false));
        (scope, renamed)
    }

    /// Prints each of `types`. Two different types that would look alike are cut down to where they
    /// differ.
    fn spell(&self, module: &Module, scope: &mut TypeScope, types: &[TypeId]) -> Vec<String> {
        let whole: Vec<_> = types.iter().map(|&ty| self.write(module, scope, ty)).collect();
        let mut texts = whole.clone();
        for (place, &ty) in types.iter().enumerate() {
            let twin = (0..types.len()).find(|&it| whole[it] == whole[place] && types[it] != ty);
            if let Some(twin) = twin
                && let Some(text) = self.around_difference(module, scope, [ty, types[twin]])
            {
                texts[place] = text;
            }
        }
        texts
    }

    /// Prints the part of the first type around the place where the second differs, as `… part …`.
    fn around_difference(
        &self,
        module: &Module,
        scope: &mut TypeScope,
        both: [TypeId; 2],
    ) -> Option<String> {
        let path = path_to_difference(module, both);
        // Both types get the same names for the quantifiers that are cut off.
        let mut depths = Vec::new();
        for &[ours, theirs] in &path {
            depths.push(scope.bound.len());
            if is_quantifier(module.types.view(ours)) {
                let hint = module.types.hint(ours.min(theirs));
                let name = scope.claim_variable(module, hint.map_or("a", |it| &module.names[it]));
                scope.bound.push(name);
            }
        }
        let mut widest = None;
        for (rank, (parts, depth)) in path.into_iter().zip(depths).rev().enumerate() {
            scope.bound.split_off(depth).iter().rev().for_each(|name| scope.release(name));
            if rank <= SURROUNDINGS
                && let [ours, theirs] = parts.map(|part| self.write(module, scope, part))
                && ours != theirs
            {
                widest = Some(format!("… {ours} …"));
            }
        }
        widest
    }

    fn write(&self, module: &Module, scope: &mut TypeScope, ty: impl Into<Spelled>) -> String {
        let sugars = self.sugars.as_deref().unwrap_or(&sugar(module).shared.types);
        self.write_within((module, sugars), scope, ty.into(), (Spelling::Ascii, MAX_NODES))
    }

    fn write_within(
        &self,
        (module, sugars): (&Module, &TypeSugars),
        scope: &mut TypeScope,
        ty: Spelled,
        (spelling, nodes_left): (Spelling, u32),
    ) -> String {
        let mut tokens = TokenWriter::new(spelling);
        let shortening =
            Shortening::Ellipsis { aliases: &self.aliases, spellings: &self.spellings, nodes_left };
        TypeWriter::new((module, sugars), &mut tokens, scope, shortening).write(ty);
        tokens.lines.take_line()
    }
}

/// Runs `check` on `module`. If it fails, runs it again to print the types in its message as users
/// write them.
pub fn with_spelled_types(
    module: &Module,
    check: impl Fn(&Module, ShowType<'_>) -> Result<(), Fault>,
) -> Result<(), Fault> {
    check(module, &|_| String::new()).map_err(|mut fault| {
        let again =
            |show: ShowType<'_>| *check(module, show).err().unwrap_or(fault.clone()).diagnostic;
        *fault.diagnostic = TypePrinter::new(module).message(module, again);
        fault
    })
}

/// The deepest that two types are compared. A type that is still being inferred may be cyclic.
const LONGEST_SEARCH: usize = 1 << 20;
/// How many nodes of a type are searched for variables. This is far more than a message shows.
const NAMED_NODES: usize = 1 << 10;

/// Returns the type variables in `types`, outermost binder first.
fn params(module: &Module, types: &[TypeId]) -> Vec<Var> {
    let mut params = Vec::new();
    for &ty in types {
        let (mut worklist, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(part) = worklist.pop().filter(|_| seen.len() < NAMED_NODES) {
            match module.types.view(part) {
                _ if !module.types.has_params(part) || !seen.insert(part) => {}
                Type::Param(var) => params.push(var),
                view => worklist.extend(view.parts().rev()),
            }
        }
    }
    params.sort_unstable();
    params.dedup();
    params
}

/// Returns the pairs of corresponding parts on the path from two types down to their first
/// difference.
fn path_to_difference(module: &Module, both: [TypeId; 2]) -> Vec<[TypeId; 2]> {
    let inner = |&[ours, theirs]: &[TypeId; 2]| {
        let [ours, theirs] = [ours, theirs].map(|ty| module.types.view(ty));
        let is_same_form = ours.map(|_| TypeId::UNIT) == theirs.map(|_| TypeId::UNIT);
        let mut parts = ours.parts().zip(theirs.parts()).map(<[_; 2]>::from);
        let is_known = |ty| module.types.view(ty) != Type::Unknown;
        parts.find(|&[a, b]| is_same_form && a != b && is_known(a) && is_known(b))
    };
    std::iter::successors(Some(both), inner).take(LONGEST_SEARCH).collect()
}
