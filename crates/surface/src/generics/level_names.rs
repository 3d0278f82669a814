//! What messages call the levels of a generic definition.
//!
//! A parameter may have the name of a declared level, and then hides it. The hidden level can still
//! turn up in the type of another declaration, and is written with a prime.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::sugar::{Generic, GenericLevel, Parameter, Sort};
use sealc_ir::{Diagnostic, Level, Levels, Module, Names};

/// A parameter that stands for a level.
#[derive(Clone, Copy)]
pub struct LevelParameter<'n> {
    /// The parameter's name.
    pub name: &'n str,
    /// The parameter's number among all the parameters of its definition.
    pub number: usize,
}

/// Returns the `parameters` of a generic definition that stand for levels, in order.
pub fn level_parameters<'n>(parameters: &[Parameter], names: &'n Names) -> Vec<LevelParameter<'n>> {
    let levels = parameters.iter().enumerate().filter(|(_, it)| matches!(it.sort, Sort::Level(_)));
    levels.map(|(number, it)| LevelParameter { name: &names[it.name], number }).collect()
}

/// Returns the name of `level` in the template of `generic`. `names` is the program's table of
/// names.
pub fn level_name(generic: &Generic<Module>, names: &Names, level: Level) -> String {
    let parameters = level_parameters(&generic.parameters, names);
    let names = LevelNames::new(&generic.template.levels, &parameters);
    match generic.levels.iter().find(|(its, _)| *its == level) {
        Some((_, meaning)) => names.of(meaning),
        None => names.declared(level).to_owned(),
    }
}

/// Distinct names for the declared levels and for the level parameters of one definition.
pub struct LevelNames<'a> {
    declared: &'a Levels,
    /// The name of each parameter, by its number.
    parameters: FxHashMap<usize, &'a str>,
    /// The primed name of each declared level that a parameter hides.
    hidden: FxHashMap<Level, String>,
}

impl<'a> LevelNames<'a> {
    /// Chooses the names for a definition with these `parameters`.
    pub fn new(declared: &'a Levels, parameters: &[LevelParameter<'a>]) -> Self {
        let own = FxHashSet::from_iter(parameters.iter().map(|it| it.name));
        let mut hidden = FxHashMap::<Level, String>::default();
        for level in declared.iter().filter(|&level| own.contains(declared.name(level))) {
            let mut name = declared.name(level).to_owned();
            while own.contains(&*name)
                || declared.find(&name).is_some()
                || hidden.values().any(|taken| *taken == name)
            {
                name.push('\'');
            }
            hidden.insert(level, name);
        }
        let parameters = parameters.iter().map(|it| (it.number, it.name)).collect();
        LevelNames { declared, parameters, hidden }
    }

    /// Returns the name of a declared level, with primes if a parameter hides it.
    pub fn declared(&self, level: Level) -> &str {
        self.hidden.get(&level).map_or(self.declared.name(level), String::as_str)
    }

    /// Returns the name of a parameter, or the text of a join that involves one, such as `(l + H)`.
    pub fn of(&self, level: &GenericLevel) -> String {
        let mut parts = Vec::from_iter(level.parameters.iter().map(|it| self.parameters[it]));
        let bound = level.declared.filter(|&it| Some(it) != self.declared.least());
        parts.extend(bound.map(|it| self.declared(it)));
        match (&parts[..], level.declared) {
            ([only], None) => (*only).to_owned(),
            _ => format!("({})", parts.join(" + ")),
        }
    }

    /// Adds a line of help to `error` for each hidden level that it mentions. A hidden level cannot
    /// be written, so the error's other advice is then dropped.
    pub fn explain(&self, error: Diagnostic) -> Diagnostic {
        let mentions = |text: &str, name: &str| {
            text.split(|c: char| !c.is_alphanumeric() && !"_'⊥⊤".contains(c)).any(|it| it == name)
        };
        let texts =
            || error.labels.iter().map(|it| &it.1).chain([&error.message]).chain(&error.help);
        let mut hidden = Vec::from_iter(
            self.hidden.iter().filter(|(_, name)| texts().any(|text| mentions(text, name))),
        );
        if hidden.is_empty() {
            return error;
        }
        hidden.sort();
        let mut explained = Diagnostic::error(error.code, &error.message);
        explained.labels.clone_from(&error.labels);
        let lines = hidden.into_iter().map(|(&level, primed)| {
            let name = self.declared.name(level);
            format!(
                "`{primed}` is the declared level `{name}`, which the parameter `{name}` hides: \
                 rename the parameter, or remove it to mean the declared level"
            )
        });
        lines.fold(explained, Diagnostic::with_help)
    }
}
