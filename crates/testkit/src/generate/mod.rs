//! Seeded, well-typed programs of any calculus.

mod levels;
mod phrases;
mod terms;
mod types;

use std::sync::Arc;

use fastrand::Rng;
use rustc_hash::FxHashMap;
use sealc_ir::{
    Binder, Decl, DeclKind, Dialect, Judge, Level, Module, Notation, ObserverUse, Op, Origin,
    Places, Role, RuleUse, Span, TypeId, Var, top_places,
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
    pub(crate) follows_secrets: bool,
}

/// Has `generator` make each definition a function that uses a labelled boolean, with few other types
/// than those. If the rules allow a leak, many such programs have one.
pub fn follow_secrets(generator: &mut Generator) {
    generator.follows_secrets = true;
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
            follows_secrets: false,
        }
    }

    /// The program for `seed`. Its terms have no source positions: print and read it to get some.
    ///
    /// # Panics
    /// If the calculus accepts none of the posets that are tried.
    pub fn program(&self, seed: u64) -> Module {
        let mut rng = Rng::with_seed(seed);
        let levels = Arc::new(levels::poset(self.dialect, &mut rng));
        let mut state = State {
            options: *self,
            module: Module::new(self.dialect, levels.clone()),
            rng,
            scope: Vec::new(),
            type_variables: Vec::new(),
            visible: Vec::new(),
            places: top_places(&Module::new(self.dialect, levels.clone())),
            recipes: FxHashMap::default(),
        };
        state.header();
        state.places = top_places(&state.module);
        for index in 0..state.rng.usize(..=self.assumptions) {
            let ty = state.declared_type();
            state.declare(&format!("a{index}"), ty, DeclKind::Assume);
        }
        for index in 0..self.definitions {
            state.definition(&format!("d{index}"));
            if index >= self.library {
                state.scope.pop();
            }
        }
        state.module
    }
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
}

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

    fn definition(&mut self, name: &str) {
        const ATTEMPTS: usize = 100;
        for left in (0..ATTEMPTS).rev() {
            let flow = self.options.follows_secrets.then(|| self.flow()).flatten();
            let (ty, body) = flow.unwrap_or_else(|| {
                let ty = self.declared_type();
                (ty, self.term(ty, self.options.size))
            });
            let var = self.declare(name, ty, DeclKind::Def(body));
            // A form that goes around a finished term may take its variables out of their place.
            let breach = Judge::new(&self.module).first_breach((var, body), &mut self.places);
            if left == 0 || !self.options.obeys_levels || breach.is_none() {
                return;
            }
            self.module.decls.pop();
            self.scope.pop();
        }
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
