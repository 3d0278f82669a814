//! The stretches of a program's text that can be pointed at: its terms and its binders.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::FxHashMap;
use sealc_ir::schema::Index;
use sealc_ir::{
    DeclKind, Flows, LevelSet, Module, ObserverUse, Origin, Span, Term, TermId, TypeId, Var, Visit,
    as_boolean, for_each_form, for_each_operand, key_level, rule_set, top_places,
};
use sealc_print::Listing;
use sealc_surface::operators;

use crate::instances::{Instance, Instances};

/// What the judgement on a term has beside its context.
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

/// What a stretch of text stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    /// One occurrence of a term, with its observer.
    Term(TermId, Observer),
    Binder(Var),
}

impl Subject {
    pub fn span(self, module: &Module) -> Span {
        match self {
            Subject::Term(id, _) => module[id].span,
            Subject::Binder(var) => module[var].span,
        }
    }

    pub fn ty(self, module: &Module) -> TypeId {
        match self {
            Subject::Term(id, _) => module[id].ty,
            Subject::Binder(var) => module[var].ty,
        }
    }

    /// The variable that it declares or is.
    pub fn var(self, module: &Module) -> Option<Var> {
        match self {
            Subject::Term(id, _) if let Term::Var(var) = module[id].term => Some(var),
            Subject::Term(..) => None,
            Subject::Binder(var) => Some(var),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Region {
    pub range: Range<usize>,
    pub subject: Subject,
    /// The instance of a generic definition that the subject lies in.
    pub instance: Option<Instance>,
    /// What the same text stands for in each instance, with the levels that are visible there. Only
    /// the source has several, since it writes a generic definition once.
    pub copies: Vec<(Instance, Subject, Observer)>,
}

/// The regions of the text that `module` was read from, outer ones first.
pub(crate) fn in_source(
    module: &Module,
    flows: &mut Flows<'_>,
    instances: &Instances,
) -> Vec<Region> {
    // The circuit of an operator has the place of its first use.
    let is_written = |var| operators::claimed(module, var).is_none();
    let globals = module
        .decls
        .iter()
        .filter(|decl| !matches!(decl.kind, DeclKind::Alias(_)) && is_written(decl.var));
    let region = |declaration, subject: Subject, visible| {
        let instance = instances.find(module, declaration);
        let copies = Vec::from_iter(instance.map(|instance| (instance, subject, visible)));
        Region { range: subject.span(module).range(), subject, instance: None, copies }
    };
    let outermost = outermost(module, flows);
    let mut regions: Vec<_> =
        globals.map(|decl| region(decl.var, Subject::Binder(decl.var), outermost)).collect();
    for_each_occurrence(module, flows, is_written, |definition, id, visible| {
        regions.push(region(definition, Subject::Term(id, visible), visible));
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
            regions.extend(binders.map(|var| region(definition, Subject::Binder(var), visible)));
        });
    });
    nested(regions)
}

/// The regions of the printed `module`, outer ones first.
pub(crate) fn in_listing(
    module: &Module,
    flows: &mut Flows<'_>,
    instances: &Instances,
    listing: &Listing,
) -> Vec<Region> {
    let region = |range: &Range<usize>, subject| {
        let at = listing.declarations.partition_point(|(whole, _)| whole.end <= range.start);
        let instance =
            listing.declarations.get(at).and_then(|&(_, var)| instances.find(module, var));
        Region { range: range.clone(), subject, instance, copies: Vec::new() }
    };
    let mut regions: Vec<_> =
        listing.binders.iter().map(|(range, var)| region(range, Subject::Binder(*var))).collect();
    // A shared term has another observer at each occurrence.
    let mut observers = FxHashMap::<_, VecDeque<_>>::default();
    for_each_occurrence(
        module,
        flows,
        |_| true,
        |_, id, visible| observers.entry(id).or_default().push_back(visible),
    );
    regions.extend(listing.terms.iter().filter_map(|(range, id)| {
        Some(region(range, Subject::Term(*id, observers.get_mut(id)?.pop_front()?)))
    }));
    nested(regions)
}

/// Sorts `regions`, and keeps the outermost subject of each stretch of text in each instance.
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

/// Visits each term of the definitions that are wanted, from left to right, with its definition and
/// the levels that are visible there.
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
        // The `()` in `true` and `false`.
        is_hidden = as_boolean(module, module[id].term).is_some();
    };
    let outermost = declared(module, flows);
    for (definition, body) in module.definitions().filter(|&(var, _)| is_wanted(var)) {
        if rule_set(module).index.is_some() {
            for_each_form(module, body, &mut top_places(module), &mut |id, places| {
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

/// The observer outside any term.
pub(crate) fn outermost(module: &Module, flows: &mut Flows<'_>) -> Observer {
    match rule_set(module).index {
        Some(_) => Observer::of(top_places(module).index(), flows),
        None => Observer::Sees(declared(module, flows)),
    }
}

/// The levels visible outside any term. In a calculus without an observer, keys play its part.
fn declared(module: &Module, flows: &mut Flows<'_>) -> LevelSet {
    let keys = module.assumptions().filter_map(|var| key_level(module, module[var].ty));
    match module.dialect().observer {
        ObserverUse::Declared => flows.sets.visible_to(&module.observer),
        _ => flows.sets.visible_to(&keys.collect::<Vec<_>>()),
    }
}

/// Finds the innermost region at each offset of a rising sequence, in linear time over all.
pub(crate) struct Sweep<'r> {
    regions: &'r [Region],
    next: usize,
    open: Vec<usize>,
}

impl<'r> Sweep<'r> {
    pub fn new(regions: &'r [Region]) -> Self {
        Sweep { regions, next: 0, open: Vec::new() }
    }

    /// The index of the innermost region that holds `offset`.
    pub fn at(&mut self, offset: usize) -> Option<usize> {
        while self.regions.get(self.next).is_some_and(|region| region.range.start <= offset) {
            self.open.push(self.next);
            self.next += 1;
        }
        while self.open.pop_if(|&mut index| self.regions[index].range.end <= offset).is_some() {}
        self.open.last().copied()
    }
}
