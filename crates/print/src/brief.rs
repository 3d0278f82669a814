//! Types in messages: on one short line, and never alike unless they are the same.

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

use crate::aliases::{is_classic, sugared};
use crate::pen::Pen;
use crate::skeleton::Free;
use crate::spellings::{Spelled, Spellings, deserves_name};
use crate::type_scope::TypeScope;
use crate::types::{Shorthand, TypeWriter};

/// The nodes of a type that are written. The rest become `…`.
const MOST_NODES: u32 = 40;
const WHOLE_NODES: u32 = 1000;
/// How many nodes around a difference are written, where two types had to be cut down to it.
const SURROUNDINGS: usize = 4;

/// Spells types for messages: by the program's aliases where they fit, and cut short with `…`.
#[derive(Clone, Debug, Default)]
pub struct Brief {
    aliases: FxHashMap<TypeId, String>,
    alias_names: Arc<FxHashSet<String>>,
    spellings: Spellings,
    /// The spellings, if there are more than the program's own.
    sugars: Option<Arc<TypeSugars>>,
}

impl Brief {
    /// Knows the aliases of `module`.
    pub fn new(module: &Module) -> Brief {
        let mut brief = Brief { spellings: Spellings::new(module), ..Brief::default() };
        for decl in &module.decls {
            let DeclKind::Alias(params) = &decl.kind else { continue };
            if let Some(alias) = sugared(module, decl.var) {
                let data = sugar(module).shared.types.aliases[alias].data.as_ref();
                brief.learn_sugared(
                    module.name(decl.var),
                    alias,
                    Declared::new(module, data, decl.var, params.clone()),
                );
            }
            if params.is_empty() && is_classic(module, decl.var) {
                brief.learn(module.name(decl.var), module[decl.var].ty);
            }
        }
        brief
    }

    /// Knows the same, and spells the types of `terms` as those terms have them.
    pub fn about(module: &Module, terms: impl IntoIterator<Item = TermId>) -> Brief {
        let mut brief = Brief::new(module);
        if sugar(module).is_used {
            let (mut speller, mut done) = (Speller::of(module), FxHashMap::default());
            let spell = |term| {
                let spelling = speller.term(module, term);
                Spelled(module[term].ty, speller.resolve(spelling, &mut done))
            };
            let types = Vec::from_iter(terms.into_iter().map(spell));
            brief.prefer(module, &speller.sugars, &types);
            brief.sugars = Some(speller.sugars.into());
        }
        brief
    }

    /// From here on, spells each of `types` and each name in it so. Of two that are one type, the
    /// first holds.
    pub fn prefer(&mut self, module: &Module, sugars: &TypeSugars, types: &[Spelled]) {
        let mut own = Spellings::default();
        own.guesses.extend(
            types.iter().rev().filter(|it| it.1 != SugarId::UNWRITTEN).map(|it| (it.0, it.1)),
        );
        own.learn(module, sugars, types.iter().copied());
        self.spellings.guesses.extend(own.guesses);
    }

    /// Forgets what it was told to prefer, and the program's own spellings too.
    pub fn forget_spellings(&mut self) {
        self.spellings.guesses.clear();
    }

    /// Knows one more alias, which is shown only where a spelling has it.
    pub fn learn_sugared(&mut self, name: &str, alias: AliasId, declared: Declared) {
        self.spellings.declare(alias, declared, name);
        Arc::make_mut(&mut self.alias_names).insert(name.to_owned());
    }

    /// Knows one more alias, and says whether that is the name of `ty` from here on.
    pub fn learn(&mut self, alias: &str, ty: TypeId) -> bool {
        let is_first = deserves_name(ty) && alias != "_" && !self.aliases.contains_key(&ty);
        if is_first {
            self.aliases.insert(ty, alias.to_owned());
            Arc::make_mut(&mut self.alias_names).insert(alias.to_owned());
        }
        is_first
    }

    /// The alias that is written for `ty` wherever its spelling names none.
    pub fn classic_alias(&self, ty: TypeId) -> Option<&str> {
        self.aliases.get(&ty).map(String::as_str)
    }

    /// Spells a type that stands alone.
    pub fn show(&self, module: &Module, ty: impl Into<Spelled>) -> String {
        let ty = ty.into();
        self.write(module, &mut self.scope_for(module, &[ty.0]).0, ty)
    }

    /// Spells a type that stands alone, in ASCII or Unicode. Its spelling is in `sugars`, which may
    /// have more than the program's own.
    pub fn show_by(
        &self,
        module: &Module,
        sugars: &TypeSugars,
        ty: Spelled,
        spelling: Spelling,
    ) -> String {
        self.write_within(
            (module, sugars),
            &mut self.scope_for(module, &[ty.0]).0,
            ty,
            (spelling, MOST_NODES),
        )
    }

    /// Spells a type that stands alone, with room for any type that a person would write.
    pub(crate) fn show_whole(&self, module: &Module, ty: Spelled, spelling: Spelling) -> String {
        self.write_within(
            (module, &sugar(module).shared.types),
            &mut self.scope_for(module, &[ty.0]).0,
            ty,
            (spelling, WHOLE_NODES),
        )
    }

    /// The name that each variable of `ty` is shown by, if an alias has taken its own.
    pub(crate) fn renamings(&self, module: &Module, ty: TypeId) -> FxHashMap<Symbol, String> {
        let (scope, renamed) = self.scope_for(module, &[ty]);
        let shown =
            |var: Var| (module[var].name, scope.variable(module, Free::Param(var)).to_string());
        renamed.into_iter().map(shown).collect()
    }

    /// The type of `var`, as it was written.
    pub fn show_var(&self, module: &Module, var: Var) -> String {
        self.show(module, Spelled(module[var].ty, sealc_surface::of_var(module, var)))
    }

    /// Spells types that stand in one message.
    pub fn show_together(&self, module: &Module, types: &[TypeId]) -> Vec<String> {
        self.spell(module, &mut self.scope_for(module, types).0, types)
    }

    /// The message that `build` makes, with a remark on each type variable that it had to rename.
    ///
    /// `build` runs twice: first to say which types it shows.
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
            let (own, new) = (module.name(var), scope.variable(module, Free::Param(var)));
            message.with_label(module[var].span, format!("this `{own}` is written `{new}` here"))
        })
    }

    /// A scope that names each variable of `types`, and those that could not keep their own name.
    fn scope_for(&self, module: &Module, types: &[TypeId]) -> (TypeScope, Vec<Var>) {
        let mut scope = TypeScope::avoiding(self.alias_names.clone());
        let mut claim = |var: Var, only_own_name: bool| {
            let may_claim = !only_own_name || !scope.is_taken(module.name(var));
            if may_claim {
                let name = scope.claim_variable(module, module.name(var));
                scope.outer.insert(Free::Param(var), name);
            }
            may_claim
        };
        let mut renamed = params(module, types);
        renamed.retain(|&var| !claim(var, true));
        renamed.iter().for_each(|&var| _ = claim(var, false));
        (scope, renamed)
    }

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

    /// The first of two long types, cut down to the place where the second differs from it.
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
        self.write_within((module, sugars), scope, ty.into(), (Spelling::Ascii, MOST_NODES))
    }

    fn write_within(
        &self,
        (module, sugars): (&Module, &TypeSugars),
        scope: &mut TypeScope,
        ty: Spelled,
        (spelling, nodes_left): (Spelling, u32),
    ) -> String {
        let mut pen = Pen::new(spelling);
        let shorthand =
            Shorthand::Brief { aliases: &self.aliases, spellings: &self.spellings, nodes_left };
        TypeWriter::new((module, sugars), &mut pen, scope, shorthand).write(ty);
        pen.lines.take_line()
    }
}

/// What `check` finds in `module`, with the types in its message spelled as users write them.
pub fn with_spelled_types(
    module: &Module,
    check: impl Fn(&Module, ShowType<'_>) -> Result<(), Fault>,
) -> Result<(), Fault> {
    check(module, &|_| String::new()).map_err(|mut fault| {
        let again =
            |show: ShowType<'_>| *check(module, show).err().unwrap_or(fault.clone()).diagnostic;
        *fault.diagnostic = Brief::new(module).message(module, again);
        fault
    })
}

/// How far a type is searched. One that is still being inferred may be cyclic.
const LONGEST_SEARCH: usize = 1 << 20;
/// Of a huge type, the variables in this many nodes are told apart: far more than are written.
const NAMED_NODES: usize = 1 << 10;

/// The type variables in `types`, outermost binder first.
fn params(module: &Module, types: &[TypeId]) -> Vec<Var> {
    let mut params = Vec::new();
    for &ty in types {
        let (mut later, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(part) = later.pop().filter(|_| seen.len() < NAMED_NODES) {
            match module.types.view(part) {
                _ if !module.types.has_params(part) || !seen.insert(part) => {}
                Type::Param(var) => params.push(var),
                view => later.extend(view.parts().rev()),
            }
        }
    }
    params.sort_unstable();
    params.dedup();
    params
}

/// The pairs of parts from two types down to the first whose outermost nodes differ.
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
