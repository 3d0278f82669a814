//! Generates well-typed programs of any calculus from a seed.
//!
//! `terms` and `phrases` run the typing rules backward, from a goal type to the operands. `forward`
//! runs them from the operands to whatever type results. Both directions build their terms through
//! `pending`, which tracks the judgement's index and checks side conditions.

mod forward;
mod levels;
mod pending;
mod phrases;
mod random;
mod subtypes;
mod terms;
mod types;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use sealc_ir::{
    Binder, ConditionChecker, Decl, DeclKind, Dialect, EntitySet, Level, Module, Notation,
    ObserverUse, Op, Origin, PlaceTracker, Role, RuleApplication, Span, Term, TermId, TypeId, Var,
    definitions_breaking_rules, descend, places_at_root, rule_set,
};

use random::Rng;

/// A generator of random programs. They open labels, shadow names and mix incomparable levels.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Generator {
    /// The calculus that the programs are written in.
    pub dialect: &'static Dialect,
    /// How many definitions a program has. They are called `d0`, `d1` and so on.
    pub definitions: usize,
    /// How many of the first definitions may be used by later ones.
    pub library: usize,
    /// The greatest number of assumptions, not counting keys and coercions.
    pub assumptions: usize,
    /// The size budget of each definition. Its number of nodes is a few times larger.
    pub size: usize,
    /// How deeply the types of declarations nest.
    pub type_depth: usize,
    /// Whether programs satisfy the side conditions on levels. If not, they are only simply typed.
    pub obeys_levels: bool,
    strategy: Strategy,
}

/// The kind of definitions to generate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Strategy {
    /// Each definition is a random term of a random type.
    Random,
    /// Each definition is a function of a labelled boolean, which usually chooses between two
    /// values.
    Secrets,
    /// Each definition applies a few of the calculus's rules, over a small poset.
    Rules,
}

/// Makes each definition of `generator` a function of a labelled boolean, with small types
/// elsewhere. If the rules allow a leak, many such programs have one.
pub fn follow_secrets(generator: &mut Generator) {
    generator.strategy = Strategy::Secrets;
}

/// Returns a generator of very short definitions, which apply one typing rule to the result of
/// another.
pub fn aimed_at_rules(dialect: &'static Dialect) -> Generator {
    let generator = Generator { definitions: 8, library: 0, ..Generator::new(dialect) };
    Generator { assumptions: 0, size: 5, strategy: Strategy::Rules, ..generator }
}

/// Generates a program that is likely to leak, if any program of `dialect` can.
pub(crate) fn likely_leak(dialect: &'static Dialect, seed: u64) -> Module {
    let generator = aimed_at_rules(dialect);
    match seed % 4 {
        0 => Generator { size: 3, strategy: Strategy::Secrets, ..generator }.program(seed),
        _ => generator.program(seed),
    }
}

impl Generator {
    /// Creates a generator of small, well-typed programs of `dialect`.
    pub fn new(dialect: &'static Dialect) -> Generator {
        Generator {
            dialect,
            definitions: 4,
            library: usize::MAX,
            assumptions: 2,
            size: 12,
            type_depth: 3,
            obeys_levels: true,
            strategy: Strategy::Random,
        }
    }

    /// Generates the program for `seed`. Its terms have no source positions; to get some, print the
    /// program and read it back.
    ///
    /// The work is bounded. So if almost no term satisfies the rules, the program may have fewer
    /// definitions than requested.
    pub fn program(&self, seed: u64) -> Module {
        let mut rng = Rng::with_seed(seed);
        let levels = Arc::new(match self.strategy {
            Strategy::Rules => levels::small_poset(self.dialect, &mut rng),
            Strategy::Random | Strategy::Secrets => levels::poset(self.dialect, &mut rng),
        });
        let mut state = State {
            options: *self,
            module: Module::new(self.dialect, levels.clone()),
            rng,
            scope: Vec::new(),
            type_variables: Vec::new(),
            visible: Vec::new(),
            places: places_at_root(&Module::new(self.dialect, levels.clone())),
            recipes: FxHashMap::default(),
            parameters: None,
            fuel: 0,
            recipe_fuel: 0,
            depth: 0,
        };
        if self.strategy != Strategy::Rules || state.rng.u8(..3) == 0 {
            state.header();
        }
        state.places = places_at_root(&state.module);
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

/// Removes each definition that breaks a side condition on levels, and the definitions that depend
/// on it. Under subtyping, or with rules that are Rust methods, the labels that a term opens are
/// known only once the term is complete.
fn drop_rule_breakers(module: &mut Module) {
    let mut dropped = EntitySet::new();
    dropped.extend(definitions_breaking_rules(module));
    if dropped.is_empty() {
        return;
    }
    for (var, body) in module.definitions() {
        module.for_each_use(body, |used| dropped.extend(dropped.contains(used).then_some(var)));
    }
    module.decls.retain(|decl| !dropped.contains(decl.var));
}

/// The state of generating one program.
struct State {
    options: Generator,
    module: Module,
    rng: Rng,
    scope: Vec<Var>,
    type_variables: Vec<TypeId>,
    /// The levels that the current term may open: the observer's, and those that enclosing forms
    /// add.
    visible: Vec<Level>,
    places: PlaceTracker,
    /// The memo table of [`State::recipe`].
    recipes: FxHashMap<TypeId, Option<RuleApplication>>,
    /// The parameters of the current definition so far, or `None` if it may not add parameters.
    parameters: Option<Vec<Var>>,
    /// How many more terms may be tried for the current definition.
    fuel: usize,
    /// How many more rules may be tried for the current recipe.
    recipe_fuel: usize,
    /// The depth of the current term within its definition.
    depth: usize,
}

/// How often a definition is attempted before its body falls back to `()`.
const ATTEMPTS: usize = 30;
/// How many terms one attempt at a definition may try, for each unit of size.
const FUEL: usize = 100;
/// The extra size and depth that a definition is allowed, for building values of its types.
const SLACK: usize = 32;

/// The names of variables. They are few, so that binders often shadow each other. Some clash on
/// purpose with names that passes generate or that other calculi reserve.
const NAMES: &[&str] = &["x", "y", "z", "f", "x", "y", "v", "k_A", "x'"];

impl State {
    /// Chooses a random observer. In a calculus with keys instead of observers, assumes a key for
    /// each of the observer's levels, and some coercions between keys.
    fn header(&mut self) {
        let levels = self.module.levels.clone();
        let observer: Vec<_> = levels.iter().filter(|_| self.rng.u8(..4) == 0).collect();
        if self.options.dialect.observer == ObserverUse::Declared {
            self.visible.clone_from(&observer);
            self.module.observer = observer;
        } else if let Some(base) =
            self.pick_form(Role::Type, |notation| matches!(notation, Notation::Atom(_)))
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

    /// Adds a definition called `name`. Returns `false` if the rules reject every attempt.
    fn definition(&mut self, name: &str) -> bool {
        (0..ATTEMPTS).any(|_| self.candidate().is_some_and(|it| self.define(name, it)))
            || self.add(Term::Unit).is_some_and(|unit| self.define(name, (TypeId::UNIT, unit)))
    }

    /// Generates the type and the body of a definition.
    fn candidate(&mut self) -> Option<(TypeId, TermId)> {
        let Generator { size, type_depth, strategy, .. } = self.options;
        if strategy != Strategy::Random {
            self.fuel = FUEL * size;
            let body = if strategy == Strategy::Rules {
                self.forward_body()
            } else {
                self.function_of_secret()
            }?;
            return Some((self.module[body].ty, body));
        }
        let for_types = SLACK.max(1 << type_depth.min(16));
        self.fuel = size.saturating_add(for_types).saturating_mul(FUEL);
        let ty = self.declared_type();
        Some((ty, self.term(ty, size)?))
    }

    /// Adds a definition with this type and body. Returns `false` if it breaks a side condition.
    fn define(&mut self, name: &str, (ty, body): (TypeId, TermId)) -> bool {
        let var = self.declare(name, ty, DeclKind::Def(body));
        if !rule_set(&self.module).has_conditions() {
            return true;
        }
        // Resets `places`, which has also recorded the assumptions that discarded terms used.
        self.places.define(var);
        let breach = ConditionChecker::new(&self.module)
            .first_broken_condition((var, body), &mut self.places);
        let is_kept = breach.is_none() || !self.options.obeys_levels;
        if !is_kept {
            self.module.decls.pop();
            self.scope.pop();
        }
        is_kept
    }

    /// Runs `build` one level deeper, unless the definition has run out of fuel or depth.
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

    /// Picks a random own form that has this `role` and whose notation is `wanted`.
    fn pick_form(&mut self, role: Role, wanted: impl Fn(Notation) -> bool) -> Option<Op> {
        let forms = self
            .options
            .dialect
            .forms()
            .filter(|(_, form)| form.role == role && wanted(form.notation));
        self.pick(&forms.map(|(op, _)| op).collect::<Vec<_>>())
    }
}
