//! The argument of a phantom parameter, such as `u8` in `Tag u8` where `type Tag a = bool`.
//!
//! No type holds such an argument, so its spelling carries the argument's whole [`Structure`].

use rustc_hash::FxHashMap;
use sealc_ir::sugar::{AliasId, Former, Structure, SugarId, TypeSugar};
use sealc_ir::{Connective, Module, Op, Role, Symbol, Type, TypeId, descend};

use crate::Speller;
use crate::data::{Declared, Qualifiers};
use crate::numbers::Width;

/// Adds the structure of a type to its spelling.
pub struct StructureBuilder<'a> {
    /// The program that has the type.
    pub module: &'a Module,
    /// The table of spellings, to which the new ones are added.
    pub speller: &'a mut Speller,
    /// The aliases that spellings mention.
    pub aliases: &'a FxHashMap<AliasId, Declared>,
    /// Gives the alias that is printed for a type whose spelling names none.
    pub classic_alias: &'a dyn Fn(TypeId) -> Option<Symbol>,
    /// The results so far, since a type may share its parts.
    pub done: FxHashMap<(TypeId, SugarId), SugarId>,
}

impl StructureBuilder<'_> {
    /// Returns `spelling` with the structure of `ty`, unless it has a structure already.
    pub fn describe(&mut self, ty: TypeId, spelling: SugarId) -> SugarId {
        if self.speller.sugars.structure(spelling).is_some() {
            return spelling;
        }
        if let Some(&known) = self.done.get(&(ty, spelling)) {
            return known;
        }
        let (former, parts) = self.outermost(ty, spelling);
        let describe = |(ty, spelling)| descend(|| self.describe(ty, spelling));
        let structure = Structure { former, parts: parts.into_iter().map(describe).collect() };
        let described = self.speller.sugars.with_structure(spelling, structure);
        self.done.insert((ty, spelling), described);
        described
    }

    /// Returns the outermost node of `ty` as `spelling` writes it, and the parts of that node.
    fn outermost(&mut self, ty: TypeId, spelling: SugarId) -> (Former, Vec<(TypeId, SugarId)>) {
        let (module, view) = (self.module, self.module.types.view(ty));
        match self.speller.sugars.view(spelling) {
            TypeSugar::Number if let Some(width) = Width::of(&module.types, ty) => {
                return (Former::Number(width.bits()), Vec::new());
            }
            TypeSugar::Alias(alias, spellings)
                if let Some(types) =
                    self.aliases[alias].arguments(module, ty, Qualifiers::Compared) =>
            {
                let types = types.into_iter().map(|ty| ty.unwrap_or(TypeId::UNIT));
                return (Former::Alias(*alias), types.zip(spellings.iter().copied()).collect());
            }
            TypeSugar::Plain if let Some(name) = (self.classic_alias)(ty) => {
                return (Former::ClassicAlias(name), Vec::new());
            }
            _ => {}
        }
        if let Some(own) = module.types.own::<Op>(view) {
            let content = match module.dialect().role(own.op) {
                Role::Qualifier => spelling,
                _ => self.speller.content(spelling),
            };
            let parts = match own.parts[..] {
                [only] => vec![(only, content)],
                _ => Vec::from_iter(own.parts.iter().scan(content, |rest, &part| {
                    let first;
                    [first, *rest] = self.speller.split(*rest, Connective::Pair);
                    Some((part, first))
                })),
            };
            let calculus = module.dialect().name;
            return (Former::Own { calculus, op: own.op, levels: own.levels }, parts);
        }
        let mut binary = |connective| {
            let parts = view.parts().zip(self.speller.split(spelling, connective));
            (Former::Binary(connective), parts.collect())
        };
        match view {
            _ if ty == TypeId::BOOL => (Former::Bool, Vec::new()),
            Type::Fun(..) => binary(Connective::Fun),
            Type::Pair(..) => binary(Connective::Pair),
            Type::Sum(..) => binary(Connective::Sum),
            Type::Binder(op, body) => {
                (Former::Quantifier(op, module.types.hint(ty)), vec![(body, spelling)])
            }
            Type::Bound(index) => (Former::Bound(index), Vec::new()),
            Type::Param(var) => (Former::Variable(module[var].name), Vec::new()),
            Type::Unit | Type::Unknown | Type::Labelled(..) | Type::Base(..) => {
                (Former::Unit, Vec::new())
            }
        }
    }
}
