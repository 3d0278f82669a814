//! Decides whether a generic definition leaks.
//!
//! A generic definition stands for all its instances. If it satisfies the level conditions, so does
//! each instance, and in a built-in calculus the noninterference theorem shows that none leaks.
//! Otherwise some instances are searched for a leak. Finding none proves nothing, since there are
//! infinitely many types.

use rustc_hash::FxHashSet;
use sealc_ir::sugar::{Argument, Dependency, Generic, GenericId, Sort, SugarId};
use sealc_ir::{EntityRef, Level, Levels, Module, TypeId, Var, definitions_breaking_rules, sugar};
use sealc_surface::generics::{Extender, level_at};

/// At most this many instances of one generic definition are searched for a leak.
const MAX_INSTANCES: usize = 32;

/// The most choices of levels that are tested against the conditions of one generic definition.
const MAX_CHOICES: usize = 4096;

/// Returns the generic definitions of `module` that the noninterference theorem does not cover.
///
/// A definition is such a *suspect* if it breaks a level condition, uses another suspect, or uses a
/// generic definition at levels that do not meet its conditions. `is_suspect` tells which of the
/// ordinary declarations are suspects.
pub(super) fn suspects(module: &Module, is_suspect: impl Fn(Var) -> bool) -> FxHashSet<GenericId> {
    let (generics, mut suspects) = (&sugar(module).generics, FxHashSet::default());
    let mut extender = Extender::default();
    // A definition uses only earlier ones, so those are judged before it is.
    for (id, generic) in generics {
        let mut template = extender.template(generic, &module.names);
        template.observer.clone_from(&module.observer);
        let is_unsafe_use = |(_, dependency): &(Var, Dependency)| match dependency {
            &Dependency::Declared(var) => is_suspect(var),
            Dependency::Primitive(_) => false,
            Dependency::Instance(inner, arguments) => {
                suspects.contains(inner)
                    || !meets_conditions(&generics[*inner], &template.levels, arguments)
            }
        };
        if generic.dependencies.iter().any(is_unsafe_use)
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

/// Returns the argument lists at which `generic` is searched for a leak. The levels are declared
/// ones that meet its conditions. Each type is `bool`, the smallest that can hold a secret.
pub(super) fn samples(generic: &Generic<Module>, poset: &Levels) -> Vec<Vec<Argument>> {
    let count = poset.iter().len();
    // `number` is read in base `count`, and each digit chooses the level of one parameter.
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
    let choices = (0..MAX_CHOICES).map_while(choose);
    let allowed = Vec::from_iter(choices.filter(|it| meets_conditions(generic, poset, it)));
    // The samples are spread over all the choices. A stride that shared a factor with the count of
    // levels would keep the first parameter from taking some of them.
    let is_coprime =
        |&stride: &usize| (2..=stride).all(|it| stride % it != 0 || !count.is_multiple_of(it));
    let stride = (allowed.len().div_ceil(MAX_INSTANCES).max(1)..).find(is_coprime).unwrap_or(1);
    allowed.into_iter().step_by(stride).collect()
}

/// Prints the instance of `generic` at one of its [`samples`], as in `raise[L, H, bool]`.
pub(super) fn show_instance(
    module: &Module,
    generic: &Generic<Module>,
    arguments: &[Argument],
) -> String {
    let show = |argument: &Argument| match *argument {
        Argument::Level(level) => module.levels.name(level),
        Argument::Type(..) => "bool",
    };
    let arguments = Vec::from_iter(arguments.iter().map(show));
    format!("{}[{}]", module.name(generic.var), arguments.join(", "))
}
