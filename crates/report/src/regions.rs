//! The stretches of a program's text that can be pointed at: its terms and its binders.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::FxHashMap;
use sealc_ir::schema::Index;
use sealc_ir::{
    DeclKind, Flows, LevelSet, Module, ObserverUse, Origin, Span, Term, TermId, TypeId, Var, Visit,
    as_boolean, for_each_operand, key_level, places_at_root, rule_set, walk_with_places,
};
use sealc_print::Listing;
use sealc_surface::operators;

use crate::instances::{Instance, Instances};

/// The observer of a term, or the index of its typing judgement if the calculus has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Observer {
    /// The levels that are visible.
    Sees(LevelSet),
    /// An index that is a count, such as a time.
    Count(u32),
}

impl Observer {
    fn of(index: &Index, flows: &mut Flows<'_>) -> Observer {
        match *index {
            Index::Count(count) => Observer::Count(count),
            Index::Level(_) | Index::Set(_) => {
                Observer::Sees(flows.sets.visible_to(index.levels()))
            }
        }
    }
}

/// The term or binder that a region of text stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum IrNode {
    /// One occurrence of a term, with its observer.
    Term(TermId, Observer),
    Binder(Var),
}

impl IrNode {
    pub fn span(self, module: &Module) -> Span {
        match self {
            IrNode::Term(id, _) => module[id].span,
            IrNode::Binder(var) => module[var].span,
        }
    }

    pub fn ty(self, module: &Module) -> TypeId {
        match self {
            IrNode::Term(id, _) => module[id].ty,
            IrNode::Binder(var) => module[var].ty,
        }
    }

    /// Returns the variable that this binder declares, or that this term is.
    pub fn var(self, module: &Module) -> Option<Var> {
        match self {
            IrNode::Term(id, _) if let Term::Var(var) = module[id].term => Some(var),
            IrNode::Term(..) => None,
            IrNode::Binder(var) => Some(var),
        }
    }
}

/// A range of a program's text that a user can select.
#[derive(Clone, Debug)]
pub(crate) struct Region {
    pub range: Range<usize>,
    pub node: IrNode,
    /// The instance of a generic definition that the region lies in. It is `None` in the source.
    pub instance: Option<Instance>,
    /// What the region stands for in each instance, with the observer there. Only the source has
    /// copies, since it writes a generic definition once for all its instances.
    pub copies: Vec<(Instance, IrNode, Observer)>,
}

/// Returns the regions of the text that `module` was read from, outer ones first.
pub(crate) fn in_source(
    module: &Module,
    flows: &mut Flows<'_>,
    instances: &Instances,
) -> Vec<Region> {
    // The generated definition of an operator has the span of its first use, so it is left out.
    let is_written = |var| operators::declared_as(module, var).is_none();
    let globals = module
        .decls
        .iter()
        .filter(|decl| !matches!(decl.kind, DeclKind::Alias(_)) && is_written(decl.var));
    let region = |declaration, node: IrNode, visible| {
        let instance = instances.find(module, declaration);
        let copies = Vec::from_iter(instance.map(|instance| (instance, node, visible)));
        Region { range: node.span(module).range(), node, instance: None, copies }
    };
    let outermost = outermost(module, flows);
    let mut regions: Vec<_> =
        globals.map(|decl| region(decl.var, IrNode::Binder(decl.var), outermost)).collect();
    for_each_occurrence(module, flows, is_written, |definition, id, visible| {
        regions.push(region(definition, IrNode::Term(id, visible), visible));
        let term = module[id].term;
        for_each_operand(module, term, |variables, _| {
            // The variables of an `if` are not written, and have the span of the whole.
            let is_written = |var: &Var| {
                module[*var].span != module[id].span && module[*var].origin == Origin::User
            };
            let binders = variables
                .iter()
                .copied()
                .filter(is_written)
                .filter(|_| !matches!(term, Term::Generic(..)));
            regions.extend(binders.map(|var| region(definition, IrNode::Binder(var), visible)));
        });
    });
    nested(regions)
}

/// Returns the regions of `listing`, which is the printed `module`, outer ones first.
pub(crate) fn in_listing(
    module: &Module,
    flows: &mut Flows<'_>,
    instances: &Instances,
    listing: &Listing,
) -> Vec<Region> {
    let region = |range: &Range<usize>, node| {
        let at = listing.declarations.partition_point(|(whole, _)| whole.end <= range.start);
        let instance =
            listing.declarations.get(at).and_then(|&(_, var)| instances.find(module, var));
        Region { range: range.clone(), node, instance, copies: Vec::new() }
    };
    let mut regions: Vec<_> =
        listing.binders.iter().map(|(range, var)| region(range, IrNode::Binder(*var))).collect();
    // A term that occurs several times may have a different observer at each occurrence.
    let mut observers = FxHashMap::<_, VecDeque<_>>::default();
    for_each_occurrence(
        module,
        flows,
        |_| true,
        |_, id, visible| observers.entry(id).or_default().push_back(visible),
    );
    regions.extend(listing.terms.iter().filter_map(|(range, id)| {
        Some(region(range, IrNode::Term(*id, observers.get_mut(id)?.pop_front()?)))
    }));
    nested(regions)
}

/// Sorts `regions`, outer ones first, and merges those with the same range. The outermost node is
/// kept, for each instance.
fn nested(mut regions: Vec<Region>) -> Vec<Region> {
    regions.sort_by_key(|region| (region.range.start, Reverse(region.range.end)));
    regions.dedup_by(|later, first| {
        let is_same = later.range == first.range;
        let last = first.copies.last().map(|&(instance, ..)| instance);
        first.copies.extend(later.copies.iter().filter(|copy| is_same && Some(copy.0) != last));
        is_same
    });
    regions
}

/// Visits each term of the wanted definitions from left to right, with its definition and its
/// observer.
fn for_each_occurrence(
    module: &Module,
    flows: &mut Flows<'_>,
    is_wanted: impl Fn(Var) -> bool,
    mut visit: impl FnMut(Var, TermId, Observer),
) {
    let mut is_hidden = false;
    let mut visit = |definition, id: TermId, visible| {
        if !is_hidden {
            visit(definition, id, visible);
        }
        // The next term is the `()` inside `true` or `false`, which is not written.
        is_hidden = as_boolean(module, module[id].term).is_some();
    };
    let outermost = declared(module, flows);
    for (definition, body) in module.definitions().filter(|&(var, _)| is_wanted(var)) {
        if rule_set(module).index.is_some() {
            walk_with_places(module, body, &mut places_at_root(module), &mut |id, places| {
                visit(definition, id, Observer::of(places.index(), flows))
            });
            continue;
        }
        if module.dialect().observer == ObserverUse::Declared {
            flows.for_each_observer(body, |_, id, visible| {
                visit(definition, id, Observer::Sees(visible))
            });
            continue;
        }
        let (mut visible, mut outer) = (outermost, Vec::new());
        module.walk(body, |event| match event {
            Visit::Term(id) => visit(definition, id, Observer::Sees(visible)),
            Visit::Enter(var) => {
                outer.push(visible);
                if let Some(level) = key_level(module, module[var].ty) {
                    visible = flows.sets.raise(visible, level);
                }
            }
            Visit::Leave(_) => visible = outer.pop().unwrap_or(outermost),
        });
    }
}

/// Returns the observer outside any term.
pub(crate) fn outermost(module: &Module, flows: &mut Flows<'_>) -> Observer {
    match rule_set(module).index {
        Some(_) => Observer::of(places_at_root(module).index(), flows),
        None => Observer::Sees(declared(module, flows)),
    }
}

/// Returns the levels that are visible outside any term. In a calculus without an observer, they
/// are the levels of the assumed keys.
fn declared(module: &Module, flows: &mut Flows<'_>) -> LevelSet {
    let keys = module.assumptions().filter_map(|var| key_level(module, module[var].ty));
    match module.dialect().observer {
        ObserverUse::Declared => flows.sets.visible_to(&module.observer),
        _ => flows.sets.visible_to(&keys.collect::<Vec<_>>()),
    }
}

/// A sweep over sorted regions, which finds the innermost one at each of a rising sequence of
/// offsets in linear time overall.
pub(crate) struct Sweep<'r> {
    regions: &'r [Region],
    next: usize,
    open: Vec<usize>,
}

impl<'r> Sweep<'r> {
    pub fn new(regions: &'r [Region]) -> Self {
        Sweep { regions, next: 0, open: Vec::new() }
    }

    /// Returns the index of the innermost region around `offset`, which must not be less than the
    /// last.
    pub fn at(&mut self, offset: usize) -> Option<usize> {
        while self.regions.get(self.next).is_some_and(|region| region.range.start <= offset) {
            self.open.push(self.next);
            self.next += 1;
        }
        while self.open.pop_if(|&mut index| self.regions[index].range.end <= offset).is_some() {}
        self.open.last().copied()
    }
}
