//! Gaps: the places where a calculus states too little meaning for a search to be complete.

use rustc_hash::FxHashMap;
use sealc_ir::{
    Connective, EntitySet, Module, Op, Own, Term, TermId, Type, Var, by_type, rule_set,
};

use crate::semantics::{MeaningNode, TypeSemantics};

/// A reason why a search cannot be complete, with the form at fault.
#[derive(Clone, Copy)]
pub(crate) enum Gap {
    /// A definition may run for ever, through a recursive form that binds this variable.
    Recursion(Op, Option<Var>),
    /// A term form has no meaning, or has one that is ill typed.
    Term(Op),
    /// An input or a result has a type form whose values nothing describes.
    Type(Op),
    /// An input may be a value that the meaning of its type leaves out.
    PartialInput(Op),
}

impl Gap {
    pub fn explain(self, module: &Module) -> String {
        let (Gap::Recursion(op, _) | Gap::Term(op) | Gap::Type(op) | Gap::PartialInput(op)) = self;
        let (name, form) = (module.dialect().name, module.dialect().form(op).sketch("l"));
        match self {
            Gap::Recursion(_, var) => {
                // A sketch of a form calls its variable `x`, so put in the real name.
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
    /// The gap of each declaration that also affects every definition that uses the declaration.
    inherited: FxHashMap<Var, Gap>,
    /// The gap in the type of each definition, which affects only questions about that definition.
    own: FxHashMap<Var, Gap>,
}

/// The first form in a type that has no meaning, and the first with a partial meaning in a positive
/// position (`gives_partial`) and in a negative one (`takes_partial`).
#[derive(Clone, Copy, Default)]
struct TypeGaps {
    unknown: Option<Op>,
    gives_partial: Option<Op>,
    takes_partial: Option<Op>,
}

impl TypeGaps {
    fn or(self, other: TypeGaps) -> TypeGaps {
        TypeGaps {
            unknown: self.unknown.or(other.unknown),
            gives_partial: self.gives_partial.or(other.gives_partial),
            takes_partial: self.takes_partial.or(other.takes_partial),
        }
    }

    /// Swaps the polarities, as the argument position of a function does.
    fn reversed(self) -> TypeGaps {
        TypeGaps { gives_partial: self.takes_partial, takes_partial: self.gives_partial, ..self }
    }
}

impl Gaps {
    /// Returns a gap of `var`, if it has any. A partial input is the mildest gap, so any other is
    /// reported first.
    pub fn of(&self, var: Var) -> Option<Gap> {
        let gaps =
            [&self.inherited, &self.own].into_iter().filter_map(|gaps| gaps.get(&var).copied());
        gaps.min_by_key(|gap| matches!(gap, Gap::PartialInput(_)))
    }

    /// Records a gap for each definition that reaches a recursive form.
    /// It takes the program before lowering.
    pub fn record_recursion(&mut self, module: &Module) {
        self.inherit(module, |id| match module[id].term {
            term @ Term::Instance(op, ..) if rule_set(module).may_recurse(op) => {
                let var = Own::of(term).and_then(|phrase| phrase.variables(module).next());
                Some(Gap::Recursion(op, var))
            }
            _ => None,
        });
    }

    /// Records the gaps in the types of a lowered program, and a gap for each term in `unknown`,
    /// which stands in for a form that has no meaning.
    pub fn record_after_lowering(&mut self, module: &Module, unknown: FxHashMap<TermId, Op>) {
        let faults = by_type::<TypeGaps>(&module.types, |_, ty, of| {
            match (TypeSemantics::of(module, ty), ty) {
                (TypeSemantics::Unknown(op), _) => {
                    TypeGaps { unknown: Some(op), ..TypeGaps::default() }
                }
                (TypeSemantics::Stated(stated_meaning), _) => {
                    let within =
                        stated_meaning.fold(&mut |part: MeaningNode<TypeGaps>| match part {
                            MeaningNode::Argument(ty) => of[ty],
                            MeaningNode::Unit => TypeGaps::default(),
                            MeaningNode::Binary(Connective::Fun, from, to) => {
                                from.reversed().or(to)
                            }
                            MeaningNode::Binary(_, left, right) => left.or(right),
                            MeaningNode::Label(_, content) => content,
                        });
                    TypeGaps { gives_partial: stated_meaning.partial(), ..TypeGaps::default() }
                        .or(within.unwrap_or_default())
                }
                (TypeSemantics::Standard, Type::Fun(from, to)) => of[from].reversed().or(of[to]),
                (TypeSemantics::Standard, _) => {
                    ty.parts().fold(TypeGaps::default(), |all, part| all.or(of[part]))
                }
            }
        });
        let gap = |faults: TypeGaps| {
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

    /// Gives each definition the first gap that `at` finds at one of its terms, or that a
    /// declaration which it uses has.
    fn inherit(&mut self, module: &Module, at: impl Fn(TermId) -> Option<Gap>) {
        // The terms that are known to have no gap. Terms may be shared,
        // and these need no second visit.
        let mut clean = EntitySet::new();
        for (var, body) in module.definitions() {
            let (mut pending, mut seen, mut gap) = (vec![body], Vec::new(), None);
            while let (None, Some(id)) = (gap, pending.pop()) {
                if clean.insert(id) {
                    seen.push(id);
                    let term = module[id].term;
                    gap = if let Term::Var(used) = term {
                        self.inherited.get(&used).copied()
                    } else {
                        at(id)
                    };
                    term.for_each_child(|_, child| pending.push(child));
                }
            }
            if let Some(gap) = gap {
                seen.into_iter().for_each(|id| _ = clean.remove(id));
                self.inherited.entry(var).or_insert(gap);
            }
        }
    }
}
