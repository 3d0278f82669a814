//! Seeded, well-typed programs of any calculus.
//!
//! `terms` and `phrases` run the typing rules backward, from a type that is wanted. `forward` runs them
//! from the operands to whatever type they give. Both build through `sites`, which keeps the rules'
//! indices and side conditions.

mod forward;
mod levels;
mod phrases;
mod sites;
mod subtypes;
mod terms;
mod types;

use std::sync::Arc;

use fastrand::Rng;
use rustc_hash::FxHashMap;
use sealc_ir::{
    Binder, Decl, DeclKind, Dialect, EntitySet, Judge, Level, Module, Notation, ObserverUse, Op,
    Origin, Places, Role, RuleUse, Span, Term, TermId, TypeId, Var, descend, rule_breakers,
    rule_set, top_places,
};

/// Makes programs that open labels, shadow names and mix incomparable levels.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Generator {
    /// The calculus.
    pub dialect: &'static Dialect,
    /// How many definitions a program has. They are called `d0`, `d1` and so on.
    pub definitions: usize,
    /// How many of the first definitions the later ones may use.
    pub library: usize,
    /// The most assumptions, besides keys and coercions.
    pub assumptions: usize,
    /// How much a definition branches. Its node count is a few times this.
    pub size: usize,
    /// How deeply the types of declarations nest.
    pub type_depth: usize,
    /// Whether the level conditions hold. If not, programs are only simply typed.
    pub obeys_levels: bool,
    aim: Aim,
}

/// What the definitions of a program are made to show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Aim {
    /// Nothing in particular: each is a random term of a random type.
    Anywhere,
    /// Each is a function that uses a labelled boolean, most often to choose between two values.
    Secrets,
    /// Each is a few uses of the calculus's rules, over a few levels.
    Rules,
}

/// Has `generator` make each definition a function that uses a labelled boolean, with only small other
/// types. If the rules allow a leak, many such programs have one.
pub fn follow_secrets(generator: &mut Generator) {
    generator.aim = Aim::Secrets;
}

/// A generator of very short definitions, which try one rule on what another gives.
pub fn aimed_at_rules(dialect: &'static Dialect) -> Generator {
    let generator = Generator { definitions: 8, library: 0, ..Generator::new(dialect) };
    Generator { assumptions: 0, size: 5, aim: Aim::Rules, ..generator }
}

/// The program for `seed` among those that are likely to leak, if any program of `dialect` does.
pub(crate) fn suspect(dialect: &'static Dialect, seed: u64) -> Module {
    let generator = aimed_at_rules(dialect);
    match seed % 4 {
        0 => Generator { size: 3, aim: Aim::Secrets, ..generator }.program(seed),
        _ => generator.program(seed),
    }
}

impl Generator {
    /// A generator of small, well-typed programs.
    pub fn new(dialect: &'static Dialect) -> Generator {
        Generator {
            dialect,
            definitions: 4,
            library: usize::MAX,
            assumptions: 2,
            size: 12,
            type_depth: 3,
            obeys_levels: true,
            aim: Aim::Anywhere,
        }
    }

    /// The program for `seed`. Its terms have no source positions: print and read it to get some.
    ///
    /// The work is bounded, so under rules that almost nothing satisfies it may have fewer definitions.
    pub fn program(&self, seed: u64) -> Module {
        let mut rng = Rng::with_seed(seed);
        let levels = Arc::new(match self.aim {
            Aim::Rules => levels::small_poset(self.dialect, &mut rng),
            Aim::Anywhere | Aim::Secrets => levels::poset(self.dialect, &mut rng),
        });
        let mut state = State {
            options: *self,
            module: Module::new(self.dialect, levels.clone()),
            rng,
            scope: Vec::new(),
            type_variables: Vec::new(),
            visible: Vec::new(),
            places: top_places(&Module::new(self.dialect, levels.clone())),
            recipes: FxHashMap::default(),
            parameters: None,
            fuel: 0,
            recipe_fuel: 0,
            depth: 0,
        };
        if self.aim != Aim::Rules || state.rng.u8(..3) == 0 {
            state.header();
        }
        state.places = top_places(&state.module);
        for index in 0..state.rng.usize(..=self.assumptions) {
            let ty = state.declared_type();
            state.declare(&format!("a{index}"), ty, DeclKind::Assume);
        }
        for index in 0..self.definitions {
            if state.definition(&format!("d{index}")) && index >= self.library {
                state.scope.pop();
            }
        }
        if self.obeys_levels {
            drop_rule_breakers(&mut state.module);
        }
        state.module
    }
}

/// Drops each definition that breaks a level condition, and those that use it. Under subtyping, and
/// under methods that are written in Rust, what a term opens is known only when it is finished.
fn drop_rule_breakers(module: &mut Module) {
    let mut dropped = EntitySet::new();
    dropped.extend(rule_breakers(module));
    if dropped.is_empty() {
        return;
    }
    for (var, body) in module.definitions() {
        module.for_each_use(body, |used| dropped.extend(dropped.contains(used).then_some(var)));
    }
    module.decls.retain(|decl| !dropped.contains(decl.var));
}

struct State {
    options: Generator,
    module: Module,
    rng: Rng,
    scope: Vec<Var>,
    type_variables: Vec<TypeId>,
    /// The observer here.
    visible: Vec<Level>,
    places: Places,
    /// How to build a closed value of each type that only the figure's rules give, if there is a way.
    recipes: FxHashMap<TypeId, Option<RuleUse>>,
    /// The parameters that the current definition has taken so far, if it may take them as it goes.
    parameters: Option<Vec<Var>>,
    /// How many more terms may be tried for the current definition.
    fuel: usize,
    /// How many more rules may be tried for the current recipe.
    recipe_fuel: usize,
    /// How many terms that are being built lie around the current one.
    depth: usize,
}

/// How often a definition is started before it becomes `()`.
const ATTEMPTS: usize = 30;
/// How many terms may be tried in each of those attempts, for each unit of size.
const FUEL: usize = 100;
/// The types of a definition account for this much size and depth.
const SLACK: usize = 32;

/// Few enough that binders often shadow, and some that passes generate or other calculi reserve.
const NAMES: &[&str] = &["x", "y", "z", "f", "x", "y", "v", "k_A", "x'"];

impl State {
    /// Chooses an observer, or else assumes keys for one and some coercions.
    fn header(&mut self) {
        let levels = self.module.levels.clone();
        let observer: Vec<_> = levels.iter().filter(|_| self.rng.u8(..4) == 0).collect();
        if self.options.dialect.observer == ObserverUse::Declared {
            self.visible.clone_from(&observer);
            self.module.observer = observer;
        } else if let Some(base) =
            self.own(Role::Type, |notation| matches!(notation, Notation::Atom(_)))
        {
            for level in observer {
                let key = self.module.types.base(base, level);
                self.declare(&format!("key_{}", levels.name(level)), key, DeclKind::Assume);
            }
            for (high, low) in
                levels.iter().flat_map(|high| levels.iter().map(move |low| (high, low)))
            {
                if levels.is_below(low, high) && self.rng.bool() {
                    let [from, to] = [high, low].map(|level| self.module.types.base(base, level));
                    let coercion = self.module.types.fun(from, to);
                    self.declare(
                        &format!("down_{}_{}", levels.name(high), levels.name(low)),
                        coercion,
                        DeclKind::Assume,
                    );
                }
            }
        }
    }

    /// Adds a definition, unless the rules allow none that is tried. Says whether it has.
    fn definition(&mut self, name: &str) -> bool {
        (0..ATTEMPTS).any(|_| self.candidate().is_some_and(|it| self.define(name, it)))
            || self.add(Term::Unit).is_some_and(|unit| self.define(name, (TypeId::UNIT, unit)))
    }

    /// The type and the body of a definition.
    fn candidate(&mut self) -> Option<(TypeId, TermId)> {
        let Generator { size, type_depth, aim, .. } = self.options;
        if aim != Aim::Anywhere {
            self.fuel = FUEL * size;
            let body = if aim == Aim::Rules { self.trial() } else { self.flow() }?;
            return Some((self.module[body].ty, body));
        }
        let for_types = SLACK.max(1 << type_depth.min(16));
        self.fuel = size.saturating_add(for_types).saturating_mul(FUEL);
        let ty = self.declared_type();
        Some((ty, self.term(ty, size)?))
    }

    /// Adds this definition, unless it breaks a side condition. Says whether it has.
    fn define(&mut self, name: &str, (ty, body): (TypeId, TermId)) -> bool {
        let var = self.declare(name, ty, DeclKind::Def(body));
        if !rule_set(&self.module).has_conditions() {
            return true;
        }
        // This forgets the assumptions that only discarded terms have used.
        self.places.define(var);
        let breach = Judge::new(&self.module).first_breach((var, body), &mut self.places);
        let is_kept = breach.is_none() || !self.options.obeys_levels;
        if !is_kept {
            self.module.decls.pop();
            self.scope.pop();
        }
        is_kept
    }

    /// Runs `build` one term further in, unless the definition has taken too much work or depth.
    fn nested(&mut self, build: impl FnOnce(&mut Self) -> Option<TermId>) -> Option<TermId> {
        let deepest = self.options.size.saturating_add(self.options.type_depth + SLACK);
        self.fuel = self.fuel.checked_sub(1).filter(|_| self.depth < deepest)?;
        self.depth += 1;
        let term = descend(|| build(self));
        self.depth -= 1;
        term
    }

    fn declare(&mut self, name: &str, ty: TypeId, kind: DeclKind) -> Var {
        let binder = self.binder(name, ty);
        let var = self.module.bind(binder);
        self.module.decls.push(Decl::new(var, kind));
        *self.scope.push_mut(var)
    }

    fn binder(&mut self, name: &str, ty: TypeId) -> Binder {
        Binder {
            name: self.module.names.intern(name),
            ty,
            span: Span::default(),
            origin: Origin::User,
        }
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> Option<T> {
        self.rng.choice(choices).copied()
    }

    fn level(&mut self) -> Option<Level> {
        self.rng.choice(self.module.levels.iter())
    }

    /// One of the calculus's own forms with this role, whose notation is `wanted`.
    fn own(&mut self, role: Role, wanted: impl Fn(Notation) -> bool) -> Option<Op> {
        let forms = self
            .options
            .dialect
            .forms()
            .filter(|(_, form)| form.role == role && wanted(form.notation));
        self.pick(&forms.map(|(op, _)| op).collect::<Vec<_>>())
    }
}
