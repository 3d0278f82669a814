//! Where the stated meaning of a calculus gives out.

use rustc_hash::FxHashMap;
use sealc_ir::{
    Connective, EntitySet, Module, Op, Own, Term, TermId, Type, Var, by_type, rule_set,
};

use crate::sense::{Part, Sense};

/// What keeps a search from being complete, with the form at fault.
#[derive(Clone, Copy)]
pub(crate) enum Gap {
    /// A definition may run for ever, by a recursion with this variable.
    Recursion(Op, Option<Var>),
    /// A form has no meaning, or one that is ill typed.
    Term(Op),
    /// Nothing describes the values of an input or a result.
    Type(Op),
    /// An input may be a value that the meaning leaves out.
    PartialInput(Op),
}

impl Gap {
    pub fn explain(self, module: &Module) -> String {
        let (Gap::Recursion(op, _) | Gap::Term(op) | Gap::Type(op) | Gap::PartialInput(op)) = self;
        let (name, form) = (module.dialect().name, module.dialect().form(op).sketch("l"));
        match self {
            Gap::Recursion(_, var) => {
                // A sketch calls the variable `x`.
                let rename = |word: &str| match (word.strip_prefix('x'), var) {
                    (Some(rest @ ("" | "." | ",")), Some(var)) => [module.name(var), rest].concat(),
                    _ => word.to_owned(),
                };
                let form = Vec::from_iter(form.split(' ').map(rename)).join(" ");
                format!("it reaches `{form}`, which may run for ever")
            }
            Gap::Term(_) => format!(
                "{name} gives `{form}` no well-typed meaning, and reduction does not remove it"
            ),
            Gap::Type(_) => {
                format!("{name} does not describe the values of `{form}` as a finite set")
            }
            Gap::PartialInput(_) => {
                format!("an input of type `{form}` may be a value that has no stated meaning")
            }
        }
    }
}

#[derive(Default)]
pub(super) struct Gaps {
    /// Those of a declaration that each of its users has too.
    inherited: FxHashMap<Var, Gap>,
    /// Those in the type of a definition, which matter only to a question about it.
    own: FxHashMap<Var, Gap>,
}

/// The first form at fault in a type, where a value of it is given and where one is taken.
#[derive(Clone, Copy, Default)]
struct Faults {
    unknown: Option<Op>,
    gives_partial: Option<Op>,
    takes_partial: Option<Op>,
}

impl Faults {
    fn or(self, other: Faults) -> Faults {
        Faults {
            unknown: self.unknown.or(other.unknown),
            gives_partial: self.gives_partial.or(other.gives_partial),
            takes_partial: self.takes_partial.or(other.takes_partial),
        }
    }

    /// Those of a function that takes this type.
    fn reversed(self) -> Faults {
        Faults { gives_partial: self.takes_partial, takes_partial: self.gives_partial, ..self }
    }
}

impl Gaps {
    /// A partial input is the least of gaps, and so hides no other.
    pub fn of(&self, var: Var) -> Option<Gap> {
        let gaps =
            [&self.inherited, &self.own].into_iter().filter_map(|gaps| gaps.get(&var).copied());
        gaps.min_by_key(|gap| matches!(gap, Gap::PartialInput(_)))
    }

    /// Notes each definition that reaches a recursion, as it is written.
    pub fn note_recursion(&mut self, module: &Module) {
        self.inherit(module, |id| match module[id].term {
            term @ Term::Instance(op, ..) if rule_set(module).may_recurse(op) => {
                let var = Own::of(term).and_then(|phrase| phrase.variables(module).next());
                Some(Gap::Recursion(op, var))
            }
            _ => None,
        });
    }

    /// Notes the gaps in the types of a lowered program, and those of the terms that stand for
    /// `unknown` forms.
    pub fn note_the_rest(&mut self, module: &Module, unknown: FxHashMap<TermId, Op>) {
        let faults =
            by_type::<Faults>(&module.types, |_, ty, of| match (Sense::of(module, ty), ty) {
                (Sense::Unknown(op), _) => Faults { unknown: Some(op), ..Faults::default() },
                (Sense::Stated(statement), _) => {
                    let within = statement.fold(&mut |part: Part<Faults>| match part {
                        Part::Argument(ty) => of[ty],
                        Part::Unit => Faults::default(),
                        Part::Binary(Connective::Fun, from, to) => from.reversed().or(to),
                        Part::Binary(_, left, right) => left.or(right),
                        Part::Label(_, content) => content,
                    });
                    Faults { gives_partial: statement.partial(), ..Faults::default() }
                        .or(within.unwrap_or_default())
                }
                (Sense::Standard, Type::Fun(from, to)) => of[from].reversed().or(of[to]),
                (Sense::Standard, _) => {
                    ty.parts().fold(Faults::default(), |all, part| all.or(of[part]))
                }
            });
        let gap = |faults: Faults| {
            faults.unknown.map(Gap::Type).or(faults.takes_partial.map(Gap::PartialInput))
        };
        for (var, _) in module.definitions() {
            self.own.extend(gap(faults[module[var].ty]).map(|gap| (var, gap)));
        }
        let assumed = module
            .assumptions()
            .filter_map(|var| Some((var, gap(faults[module[var].ty].reversed())?)));
        let (partial, undescribed): (Vec<_>, _) =
            assumed.partition(|(_, gap)| matches!(gap, Gap::PartialInput(_)));
        for inputs in [undescribed, partial] {
            self.inherited.extend(inputs);
            self.inherit(module, |id| unknown.get(&id).copied().map(Gap::Term));
        }
    }

    /// Gives each definition the first gap that is `at` one of its terms, or in what it uses.
    fn inherit(&mut self, module: &Module, at: impl Fn(TermId) -> Option<Gap>) {
        // Terms may be shared, and a gap in one would have been found when it was first seen.
        let mut clean = EntitySet::new();
        for (var, body) in module.definitions() {
            let (mut later, mut seen, mut gap) = (vec![body], Vec::new(), None);
            while let (None, Some(id)) = (gap, later.pop()) {
                if clean.insert(id) {
                    seen.push(id);
                    let term = module[id].term;
                    gap = if let Term::Var(used) = term {
                        self.inherited.get(&used).copied()
                    } else {
                        at(id)
                    };
                    term.for_each_child(|_, child| later.push(child));
                }
            }
            if let Some(gap) = gap {
                seen.into_iter().for_each(|id| _ = clean.remove(id));
                self.inherited.entry(var).or_insert(gap);
            }
        }
    }
}
