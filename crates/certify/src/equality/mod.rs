//! Finds the proof that a source and its target mean the same.
//!
//! Both programs are erased into one `graph`, as `proves_same` does in `Programs.v`. Then `search`
//! shows each definition to equal its counterpart, in order, so that a later definition can use an
//! earlier one without unfolding it. Coq only checks the resulting `proof`, and never searches.

mod graph;
mod proof;
mod prover;
mod search;

use bumpalo::Bump;
use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{Env, Limit, Limits, Type, Var};
use sealc_surface::numbers::Width;
use sealc_surface::operators;

use crate::program::Program;
use crate::types::TypeTable;
pub(crate) use graph::Address;
use graph::{Graph, Scope};
pub(crate) use proof::{Proof, Step};
use prover::{Prover, Unfolding};
use search::Search;

/// A definition of the source that was not shown to mean the same as its counterpart, even if all
/// the earlier ones do.
#[derive(Clone, Copy, Debug)]
pub struct Unproved {
    /// The definition, in the source.
    pub definition: Var,
    /// The limit that stopped the search, if it did not end by itself.
    pub limit: Option<Limit>,
}

/// A proof, and the definitions of the source that it shows to equal their counterparts.
pub(crate) struct Equalities {
    pub proof: Proof,
    pub proved: FxHashSet<Var>,
}

/// Proves that the definitions of `source` equal their `counterparts` in `target`. A private
/// definition, unless it is the last, need not equal its counterpart: the two may be different
/// helpers that happen to share a name.
pub(crate) fn prove(
    [source, target]: [&Program<'_>; 2],
    counterparts: &FxHashMap<Var, Var>,
    types: &TypeTable,
    limits: &Limits,
) -> Result<Equalities, Vec<Unproved>> {
    let arena = Bump::new();
    let mut graph = Graph::new(types, &arena);
    let [ours, theirs] = build_both(&mut graph, [source, target], counterparts);
    let mut search = Search::new(Prover::new(graph, limits));

    let operators = [source, target].map(operators_on_numbers);
    let images = FxHashSet::from_iter(counterparts.values().copied());
    let lone_in_source = ours.iter().filter(|(var, _)| !counterparts.contains_key(var));
    let lone_in_target = theirs.iter().filter(|(var, _)| !images.contains(var));
    let lone = lone_in_source.map(|it| (it, &operators[0]));
    for ((var, &cell), operators) in lone.chain(lone_in_target.map(|it| (it, &operators[1]))) {
        let is_operator = operators.contains(var);
        search
            .prover
            .set_unfolding(cell, if is_operator { Unfolding::Never } else { Unfolding::Always });
    }

    let last = source.last_definition();
    let (mut proved, mut unproved) = (FxHashSet::default(), Vec::new());
    for &(definition, _) in &source.definitions {
        let Some(image) = counterparts.get(&definition) else { continue };
        let cells = [ours[&definition], theirs[image]];
        match search.prove(cells[0], cells[1]) {
            Ok(true) => _ = proved.insert(definition),
            _ if source.module.is_private(definition) && Some(definition) != last => continue,
            outcome => {
                // There will be no certificate. Supposing the two equal keeps the definitions that
                // use them out of the list.
                unproved.push(Unproved { definition, limit: outcome.err() });
                search.prover.graph.merge(cells[0], cells[1]);
            }
        }
        let is_operator = operators[0].contains(&definition);
        for cell in cells {
            if search.prover.unfolding(cell) != Unfolding::Never {
                let unfolding = if is_operator { Unfolding::Never } else { Unfolding::Matched };
                search.prover.set_unfolding(cell, unfolding);
            }
        }
        search.prover.invalidate_heads();
    }
    if unproved.is_empty() {
        Ok(Equalities { proof: search.prover.proof, proved })
    } else {
        Err(unproved)
    }
}

/// Returns the operators of `program` whose operands are numbers of more than one bit.
fn operators_on_numbers(program: &Program<'_>) -> FxHashSet<Var> {
    let (module, types) = (program.module, &program.module.types);
    let is_on_numbers = |&var: &Var| match types.view(module[var].ty) {
        Type::Fun(operand, _) => Width::of(types, operand).is_some_and(|it| it.bits() > 1),
        _ => false,
    };
    operators::intact(module).into_keys().filter(is_on_numbers).collect()
}

/// Builds the two programs over the same assumptions, and returns the cell of each definition.
fn build_both<'a>(
    graph: &mut Graph<'a>,
    [source, target]: [&'a Program<'a>; 2],
    counterparts: &FxHashMap<Var, Var>,
) -> [FxHashMap<Var, Address>; 2] {
    let [mut ours, mut theirs] =
        [source, target].map(|program| Scope { program, cells: Env::EMPTY });
    // Coq's `assume` starts at the end of the list `keys target ++ assumptions source ++ keys source`.
    for &var in source.assumptions.iter().chain(&source.keys).rev() {
        let cell = graph.unknown(source.type_of_var(var));
        ours = graph.bind(ours, var, cell);
        theirs = counterparts.get(&var).map_or(theirs, |&image| graph.bind(theirs, image, cell));
    }
    for &var in target.keys.iter().rev() {
        let cell = graph.unknown(target.type_of_var(var));
        theirs = graph.bind(theirs, var, cell);
    }
    [ours, theirs].map(|mut scope| {
        let definitions = scope.program.definitions.iter().map(|&(var, body)| {
            let cell = graph.build(scope, body);
            scope = graph.bind(scope, var, cell);
            (var, cell)
        });
        definitions.collect()
    })
}
