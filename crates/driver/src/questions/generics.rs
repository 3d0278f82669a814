//! Whether a generic definition leaks.
//!
//! A generic definition stands for all its instances. If it keeps the level rules, so does each
//! instance, and in a built-in calculus the noninterference theorem clears them all. Otherwise an
//! instance that leaks is a witness. Finding none proves nothing, since there are infinitely
//! many types.

use rustc_hash::FxHashSet;
use sealc_ir::sugar::{Argument, Dependency, Generic, GenericId, Sort, SugarId};
use sealc_ir::{EntityRef, Level, Levels, Module, TypeId, Var, definitions_breaking_rules, sugar};
use sealc_surface::generics::{Extender, level_at};

/// At most this many instances of one generic definition are searched for a leak.
const MOST_INSTANCES: usize = 32;

/// At most this many choices of levels are tested against its conditions, to find those instances.
const MOST_CHOICES: usize = 4096;

/// The generic definitions of `module` that the noninterference theorem does not cover. Each breaks
/// a level rule, uses a declaration that `is_suspect`, or uses another generic definition that is a
/// suspect or whose conditions it does not meet.
pub(super) fn suspects(module: &Module, is_suspect: impl Fn(Var) -> bool) -> FxHashSet<GenericId> {
    let (generics, mut suspects) = (&sugar(module).generics, FxHashSet::default());
    let mut extender = Extender::default();
    // A definition uses only earlier ones, so those are judged before it is.
    for (id, generic) in generics {
        let mut template = extender.template(generic, &module.names);
        template.observer.clone_from(&module.observer);
        let spoils = |(_, need): &(Var, Dependency)| match need {
            &Dependency::Declared(var) => is_suspect(var),
            Dependency::Primitive(_) => false,
            Dependency::Instance(inner, arguments) => {
                suspects.contains(inner)
                    || !meets_conditions(&generics[*inner], &template.levels, arguments)
            }
        };
        if generic.needs.iter().any(spoils)
            || definitions_breaking_rules(&template).next().is_some()
        {
            suspects.insert(id);
        }
    }
    suspects
}

/// Whether `arguments`, whose levels are those of `poset`, meet the conditions of `generic`.
fn meets_conditions(generic: &Generic<Module>, poset: &Levels, arguments: &[Argument]) -> bool {
    let parameter = |number: usize| match arguments[number] {
        Argument::Level(level) => Some(level),
        Argument::Type(..) => None,
    };
    let value = |level: Level| match generic.levels.iter().find(|it| it.0 == level) {
        Some((_, meaning)) => level_at(poset, meaning, parameter),
        None => Some(level),
    };
    generic.conditions.iter().all(|&[low, high]| {
        value(low).zip(value(high)).is_some_and(|(low, high)| poset.is_below(low, high))
    })
}

/// The arguments at which `generic` is searched for a leak: declared levels that meet its
/// conditions, and for each type `bool`, the smallest that can hold a secret.
pub(super) fn samples(generic: &Generic<Module>, poset: &Levels) -> Vec<Vec<Argument>> {
    let count = poset.iter().len();
    // The digits of a number, in the base of the count of levels, choose the levels.
    let choose = |mut number: usize| {
        let arguments = generic.parameters.iter().map(|parameter| match parameter.sort {
            Sort::Type(_) => Some(Argument::Type(TypeId::BOOL, SugarId::PLAIN)),
            Sort::Level(_) => {
                let digit = number.checked_rem(count)?;
                number /= count;
                // Higher levels are usually declared later, and a leak needs a secret.
                Some(Argument::Level(Level::new(count - 1 - digit)))
            }
        });
        // If digits are left over, every choice has been made.
        Option::<Vec<_>>::from_iter(arguments).filter(|_| number == 0)
    };
    let choices = (0..MOST_CHOICES).map_while(choose);
    let allowed = Vec::from_iter(choices.filter(|it| meets_conditions(generic, poset, it)));
    // The samples are spread over all the choices. A stride that shared a factor with the count of
    // levels would keep the first parameter from taking some of them.
    let is_coprime =
        |&stride: &usize| (2..=stride).all(|it| stride % it != 0 || !count.is_multiple_of(it));
    let stride = (allowed.len().div_ceil(MOST_INSTANCES).max(1)..).find(is_coprime).unwrap_or(1);
    allowed.into_iter().step_by(stride).collect()
}

/// The instance of `generic` at one of its [`samples`], as the user would write it.
pub(super) fn spell(module: &Module, generic: &Generic<Module>, arguments: &[Argument]) -> String {
    let spell = |argument: &Argument| match *argument {
        Argument::Level(level) => module.levels.name(level),
        Argument::Type(..) => "bool",
    };
    let arguments = Vec::from_iter(arguments.iter().map(spell));
    format!("{}[{}]", module.name(generic.var), arguments.join(", "))
}
