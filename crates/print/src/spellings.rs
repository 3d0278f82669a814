//! The names that a type was written with: number types, data types, and aliases that look alike.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::sugar::{AliasId, SugarId, TermSugar, TypeSugar, TypeSugars};
use sealc_ir::{Connective, Module, Role, TermId, Type, TypeId, is_quantifier, sugar};
use sealc_surface::data::{Declared, Qualifiers};
use sealc_surface::numbers::Width;
use sealc_surface::{is_shorthand, parts_of};

use crate::type_scope::TypeScope;
use crate::variants::is_valid;

/// Whether a name could be clearer than `ty` itself.
pub(crate) fn deserves_name(ty: TypeId) -> bool {
    ![TypeId::UNKNOWN, TypeId::UNIT, TypeId::BOOL].contains(&ty)
}

/// A type, and how it is spelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Spelled(pub TypeId, pub SugarId);

impl From<TypeId> for Spelled {
    fn from(ty: TypeId) -> Spelled {
        Spelled(ty, SugarId::UNWRITTEN)
    }
}

impl Spelled {
    /// The spellings of the two parts that `connective` joins. A label counts as a function.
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

/// How the argument of the type application `term` is spelled.
pub(crate) fn type_argument(module: &Module, term: TermId) -> SugarId {
    let mut forms = sugar(module).shared.forms.from(sugar(module).form(term));
    let written = forms.find(|it| matches!(it.form, TermSugar::TypeArgument));
    written.and_then(|it| it.ty).unwrap_or(SugarId::UNWRITTEN)
}

/// A name with its arguments.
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

/// The name of the type of numbers with this many `bits`, unless the name means something else here.
pub(crate) fn number_type(module: &Module, scope: &TypeScope, bits: usize) -> Option<String> {
    Some(format!("u{bits}"))
        .filter(|name| !scope.is_taken(name) && is_valid(module.dialect(), name))
}

/// The names that a spelling may use at the current point.
#[derive(Clone, Debug, Default)]
pub(crate) struct Spellings {
    aliases: Arc<FxHashMap<AliasId, (Declared, String)>>,
    /// The spelling of a type that nobody wrote: the first that the program has for it.
    pub guesses: FxHashMap<TypeId, SugarId>,
}

impl Spellings {
    /// Those of `module`, before any of its aliases is declared.
    pub fn new(module: &Module) -> Spellings {
        let (mut spellings, sugar) = (Spellings::default(), sugar(module));
        if sugar.is_used {
            let written = module
                .vars()
                .filter_map(|(var, binder)| Some(Spelled(binder.ty, sugar.var(var).ty?)));
            spellings.learn(module, &sugar.shared.types, written);
        }
        spellings
    }

    /// Takes each name in `types` as the guess for its type, unless that has one.
    pub fn learn(
        &mut self,
        module: &Module,
        sugars: &TypeSugars,
        types: impl Iterator<Item = Spelled>,
    ) {
        let (mut later, mut seen) = (Vec::new(), FxHashSet::default());
        for whole in types {
            later.push(whole);
            while let Some(Spelled(ty, spelling)) = later.pop() {
                let shape = module.dialect().shape(&module.types, ty);
                match *sugars.view(spelling) {
                    TypeSugar::Number | TypeSugar::Alias(..) if deserves_name(shape) => {
                        _ = self.guesses.entry(shape).or_insert(spelling)
                    }
                    TypeSugar::Binary(connective, left, right) if seen.insert((ty, spelling)) => {
                        let parts = parts_of(module, ty, connective).into_iter();
                        later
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

    /// `alias` applied to `arguments`, if it is declared here with as many parameters.
    pub fn applied(&self, alias: AliasId, arguments: Vec<Argument>) -> Option<Named> {
        let (declared, name) = self.aliases.get(&alias)?;
        (declared.params.len() == arguments.len()).then(|| Named { name: name.clone(), arguments })
    }

    /// The name that `spelled` is written by, if it has one that stands for it here. If not, the
    /// spelling to write its outermost node with.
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
        // A shorthand that was dropped leaves the names within it.
        let spelling = match *sugars.view(spelling) {
            TypeSugar::Alias(alias, ref arguments)
                if arguments.is_empty()
                    && !self.aliases.contains_key(&alias)
                    && is_shorthand(&module.names[sugars.aliases[alias].name]) =>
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
        // A spelling passes through a qualifier or a quantifier.
        named.map(Rc::new).ok_or(match module.types.view(ty) {
            Type::Labelled(op, ..) if module.dialect().role(op) == Role::Qualifier => spelling,
            view if is_quantifier(view) => spelling,
            _ if given == SugarId::UNWRITTEN => SugarId::PLAIN,
            _ => SugarId::UNWRITTEN,
        })
    }
}
