//! What is known about each declaration of a program before any search for a leak.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{
    EntityRef, Level, LevelSet, LevelSets, Module, Var, definitions_breaking_rules, sugar,
};

use crate::program::{self, Capability, ShapedProgram};
use crate::shape::{ShapeId, Shapes};
use crate::visibility;

/// What the search needs to know about a set of inputs.
#[derive(Clone, Copy)]
pub(super) struct InputSummary {
    /// The highest order of any of the inputs.
    pub order: u8,
    pub has_bare_key: bool,
    /// The levels of the labels in the types of the inputs.
    pub levels: LevelSet,
}

/// The facts about one program that its searches and proofs share.
pub(super) struct Analysis<'m> {
    pub program: ShapedProgram<'m>,
    /// The program that the machine runs, with each own form replaced by its meaning.
    pub denotation: ShapedProgram<'m>,
    pub shapes: Shapes,
    pub observer: Vec<Level>,
    /// The definitions whose values may be released. Their assumptions count as inputs too.
    pub policies: &'m [Var],
    /// The declarations that break a level rule or may forge a key, and all that depend on them.
    pub rejected: FxHashSet<Var>,
    /// For each definition that is or uses a labelled constant, the first such constant.
    sealed_constants: FxHashMap<Var, Var>,
    /// For each declaration, a summary of the assumptions that it depends on.
    assumed: FxHashMap<Var, InputSummary>,
    /// The table that holds the level sets in `assumed`.
    sets: LevelSets<'m>,
}

impl<'m> Analysis<'m> {
    pub fn new(module: &'m Module, denotation: &'m Module) -> Self {
        let mut shapes = Shapes::new();
        let [program, denotation] =
            [module, denotation].map(|it| ShapedProgram::new(it, &mut shapes));
        let forges = |&var: &Var| match Capability::of(module, var) {
            Some(capability) => capability.is_forged(module),
            None => shapes.facts(program.shape_of(var)).has_bare_key,
        };
        let mut rejected: FxHashSet<_> =
            module.assumptions().filter(forges).chain(definitions_breaking_rules(module)).collect();
        let mut open: FxHashSet<_> = program::inputs(module).collect();
        let mut sealed_constants = FxHashMap::default();
        for (var, _) in module.definitions() {
            let (uses, facts) = (program.uses(var), shapes.facts(program.shape_of(var)));
            for set in [&mut rejected, &mut open] {
                set.extend(uses.iter().any(|used| set.contains(used)).then_some(var));
            }
            let is_sealed = facts.has_label && facts.order == 0 && !facts.is_singleton;
            let inherited =
                uses.iter().filter_map(|used| sealed_constants.get(used).copied()).min();
            let own = (is_sealed && !open.contains(&var)).then_some(var);
            sealed_constants.extend(inherited.or(own).map(|constant| (var, constant)));
        }
        let mut sets = LevelSets::new(&module.levels);
        let assumed = assumed(&denotation, &shapes, &mut sets);
        let observer = visibility::observer(module);
        Analysis {
            program,
            denotation,
            shapes,
            observer,
            policies: &[],
            rejected,
            sealed_constants,
            assumed,
            sets,
        }
    }

    /// Restricts every search to pairs of inputs on which each of `policies` gives one value.
    pub fn releasing(self, policies: &'m [Var]) -> Self {
        Analysis { policies, ..self }
    }

    /// Summarises the assumptions of `target`, and those of each policy.
    fn assumed_by(&self, target: Var) -> impl Iterator<Item = InputSummary> {
        let all = self.policies.iter().copied().chain([target]);
        all.filter_map(|var| self.assumed.get(&var).copied())
    }

    pub fn shape_of(&self, target: Var) -> ShapeId {
        self.denotation.shape_of(target)
    }

    /// Returns the highest order of an input of `target`: an assumption,
    /// or an argument that it takes.
    pub fn input_order(&self, target: Var) -> u8 {
        let own = self.shapes.facts(self.shape_of(target)).order;
        self.assumed_by(target).map(|it| it.order).fold(own.saturating_sub(1), u8::max)
    }

    /// Whether the type of `target` or of one of its inputs has a bare key.
    pub fn has_bare_key(&self, target: Var) -> bool {
        self.assumed_by(target).any(|it| it.has_bare_key)
            || self.shapes.facts(self.shape_of(target)).has_bare_key
    }

    /// Whether the type of `target` or of one of its inputs has a label.
    pub fn has_label(&self, target: Var) -> bool {
        self.assumed_by(target).any(|it| it.levels != LevelSet::EMPTY)
            || self.shapes.facts(self.shape_of(target)).has_label
    }

    /// Returns the levels of the labels in the types of `target` and its inputs, sorted.
    pub fn levels(&self, target: Var) -> Vec<Level> {
        let mut levels = self.shapes.levels([self.shape_of(target)]);
        for assumed in self.assumed_by(target) {
            levels.extend(self.sets.bits(assumed.levels).ones().map(Level::new));
        }
        levels.sort_unstable();
        levels.dedup();
        levels
    }

    /// Returns a note for the verdict `no-leak` if `target` uses a labelled constant, which the
    /// user may have meant as a secret.
    pub fn note_on_constants(&self, target: Var) -> Option<String> {
        let (module, &var) = (self.program.module, self.sealed_constants.get(&target)?);
        let name = module.name(sugar(module).generic_of(var).unwrap_or(var));
        Some(format!(
            "`{name}` is a definition, and so no secret; to make it one, declare it with `assume`"
        ))
    }
}

/// Summarises, for each declaration of `program`, the assumptions that it depends on.
fn assumed(
    program: &ShapedProgram<'_>,
    shapes: &Shapes,
    sets: &mut LevelSets<'_>,
) -> FxHashMap<Var, InputSummary> {
    let (mut assumed, mut of_shapes) = (FxHashMap::default(), FxHashMap::default());
    for var in program::inputs(program.module) {
        let shape = program.shape_of(var);
        let summary = *of_shapes.entry(shape).or_insert_with(|| {
            let levels = shapes.levels([shape]).into_iter().fold(LevelSet::EMPTY, |all, level| {
                let one = sets.single(level);
                sets.union(all, one)
            });
            let facts = shapes.facts(shape);
            InputSummary { order: facts.order, has_bare_key: facts.has_bare_key, levels }
        });
        assumed.insert(var, summary);
    }
    for (var, _) in program.module.definitions() {
        let used = program.uses(var).into_iter().filter_map(|used| assumed.get(&used).copied());
        let all = used.reduce(|a, b| InputSummary {
            order: a.order.max(b.order),
            has_bare_key: a.has_bare_key || b.has_bare_key,
            levels: sets.union(a.levels, b.levels),
        });
        assumed.extend(all.map(|all| (var, all)));
    }
    assumed
}
