//! Finds the name that a type's spelling asks for: a number type, a data type or another alias.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::sugar::{AliasId, SugarId, TermSugar, TypeSugar, TypeSugars};
use sealc_ir::{Connective, Module, Role, TermId, Type, TypeId, is_quantifier, sugar};
use sealc_surface::data::{Declared, Qualifiers};
use sealc_surface::numbers::Width;
use sealc_surface::{is_generated_alias, parts_of};

use crate::fresh_names::is_valid;
use crate::type_scope::TypeScope;

/// Checks whether an alias could be clearer than `ty` itself, which is not so for `unit` or `bool`.
pub(crate) fn deserves_name(ty: TypeId) -> bool {
    ![TypeId::UNKNOWN, TypeId::UNIT, TypeId::BOOL].contains(&ty)
}

/// A type with its spelling, which says by what names it was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Spelled(pub TypeId, pub SugarId);

impl From<TypeId> for Spelled {
    fn from(ty: TypeId) -> Spelled {
        Spelled(ty, SugarId::UNWRITTEN)
    }
}

impl Spelled {
    /// Returns the spellings of the two parts that `connective` joins. The content of a labelled
    /// type counts as the result of a function.
    pub(crate) fn split(self, sugars: &TypeSugars, connective: Connective) -> [SugarId; 2] {
        match self.1 {
            SugarId::PLAIN => [SugarId::PLAIN; 2],
            spelling => match *sugars.view(spelling) {
                TypeSugar::Binary(its, left, right) if its == connective => [left, right],
                _ => [SugarId::UNWRITTEN; 2],
            },
        }
    }
}

/// Returns the spelling of the argument of the type application `term`.
pub(crate) fn type_argument(module: &Module, term: TermId) -> SugarId {
    let mut forms = sugar(module).shared.forms.from(sugar(module).form(term));
    let written = forms.find(|it| matches!(it.form, TermSugar::TypeArgument));
    written.and_then(|it| it.ty).unwrap_or(SugarId::UNWRITTEN)
}

/// The printed name of an alias or a number type, with its arguments.
pub(crate) struct Named {
    pub name: String,
    pub arguments: Vec<Argument>,
}

/// An argument of an alias.
#[derive(Clone, Copy)]
pub(crate) enum Argument {
    /// An argument that is a part of the alias's type.
    Type(Spelled),
    /// An argument that the alias's type leaves out, so that only its spelling is left of it.
    Phantom(SugarId),
}

/// Returns a name such as `u8` for the numbers with `bits` bits, unless that name is taken here.
pub(crate) fn number_type(module: &Module, scope: &TypeScope, bits: usize) -> Option<String> {
    Some(format!("u{bits}"))
        .filter(|name| !scope.is_taken(name) && is_valid(module.dialect(), name))
}

/// The names that a spelling may use at the current point.
#[derive(Clone, Debug, Default)]
pub(crate) struct Spellings {
    /// The aliases declared so far, with their printed names.
    aliases: Arc<FxHashMap<AliasId, (Declared, String)>>,
    /// The spelling to use for a type whose own is unwritten: the first that the program has for
    /// it.
    pub guesses: FxHashMap<TypeId, SugarId>,
}

impl Spellings {
    /// Collects the spellings of the variables of `module`. No alias is declared yet.
    pub fn new(module: &Module) -> Spellings {
        let (mut spellings, sugar) = (Spellings::default(), sugar(module));
        let written =
            module.vars().filter_map(|(var, binder)| Some(Spelled(binder.ty, sugar.var(var).ty?)));
        spellings.learn(module, &sugar.shared.types, written);
        spellings
    }

    /// Records each named part of `types` as the guess for its type, unless that type has a guess
    /// already.
    pub fn learn(
        &mut self,
        module: &Module,
        sugars: &TypeSugars,
        types: impl Iterator<Item = Spelled>,
    ) {
        let (mut worklist, mut seen) = (Vec::new(), FxHashSet::default());
        for whole in types {
            worklist.push(whole);
            while let Some(Spelled(ty, spelling)) = worklist.pop() {
                let shape = module.dialect().shape(&module.types, ty);
                match *sugars.view(spelling) {
                    TypeSugar::Number | TypeSugar::Alias(..) if deserves_name(shape) => {
                        _ = self.guesses.entry(shape).or_insert(spelling)
                    }
                    TypeSugar::Binary(connective, left, right) if seen.insert((ty, spelling)) => {
                        let parts = parts_of(module, ty, connective).into_iter();
                        worklist
                            .extend(parts.flat_map(|[a, b]| [Spelled(b, right), Spelled(a, left)]));
                    }
                    _ => {}
                }
            }
        }
    }

    /// Lets `alias` be written from here on, as `name`.
    pub fn declare(&mut self, alias: AliasId, declared: Declared, name: &str) {
        if name != "_" {
            Arc::make_mut(&mut self.aliases).insert(alias, (declared, name.to_owned()));
        }
    }

    /// Applies `alias` to `arguments`, if it has been declared with that many parameters.
    pub fn applied(&self, alias: AliasId, arguments: Vec<Argument>) -> Option<Named> {
        let (declared, name) = self.aliases.get(&alias)?;
        (declared.params.len() == arguments.len()).then(|| Named { name: name.clone(), arguments })
    }

    /// Returns the name that a type's spelling asks for, if the name is in scope and stands for the
    /// type. Otherwise the error holds the spelling with which to write the type's outermost node.
    pub fn name(
        &self,
        module: &Module,
        sugars: &TypeSugars,
        scope: &TypeScope,
        Spelled(ty, given): Spelled,
    ) -> Result<Rc<Named>, SugarId> {
        let spelling = match given {
            SugarId::UNWRITTEN => *self.guesses.get(&ty).ok_or(given)?,
            _ => given,
        };
        // If a pass dropped a generated alias such as `_T1`, the names in its body still apply.
        let spelling = match *sugars.view(spelling) {
            TypeSugar::Alias(alias, ref arguments)
                if arguments.is_empty()
                    && !self.aliases.contains_key(&alias)
                    && is_generated_alias(&module.names[sugars.aliases[alias].name]) =>
            {
                sugars.aliases[alias].body
            }
            _ => spelling,
        };
        let named = match sugars.view(spelling) {
            TypeSugar::Number => Width::of(&module.types, ty)
                .and_then(|width| number_type(module, scope, width.bits()))
                .map(|name| Named { name, arguments: Vec::new() }),
            TypeSugar::Alias(alias, written) => {
                self.aliases.get(alias).and_then(|(declared, name)| {
                    let found = declared.arguments(module, ty, Qualifiers::Compared)?;
                    let spellings =
                        written.iter().copied().chain(std::iter::repeat(SugarId::PLAIN));
                    let argument = |(ty, spelling): (Option<_>, _)| {
                        ty.map_or(Argument::Phantom(spelling), |ty| {
                            Argument::Type(Spelled(ty, spelling))
                        })
                    };
                    let is_known = module.types.view(ty) != Type::Unknown;
                    is_known.then(|| Named {
                        name: name.clone(),
                        arguments: found.into_iter().zip(spellings).map(argument).collect(),
                    })
                })
            }
            TypeSugar::Binary(..) | TypeSugar::Unwritten => return Err(spelling),
            TypeSugar::Plain | TypeSugar::Parameter(_) | TypeSugar::Unknown(_) => {
                return Err(SugarId::PLAIN);
            }
        };
        // The spelling of a qualified or quantified type also applies to the type inside.
        named.map(Rc::new).ok_or(match module.types.view(ty) {
            Type::Labelled(op, ..) if module.dialect().role(op) == Role::Qualifier => spelling,
            view if is_quantifier(view) => spelling,
            _ if given == SugarId::UNWRITTEN => SugarId::PLAIN,
            _ => SugarId::UNWRITTEN,
        })
    }
}
