//! A program that is rewritten in place, with the parent of each term and the uses of each variable.
//!
//! A law builds its right side from new nodes and parts of its left side, and calls
//! [`Tree::replace`]. That deletes the parts that were not reused, corrects the counts, and queues
//! each term at which a law may newly apply. The cost is that of the nodes built and deleted.
//!
//! A *binder* is a `let`, a `bind` or a β-redex. A *chain* is a run of binders, each the body of the
//! one before. All terms of a chain have one type, and only the first binder's node is sure to hold
//! it. So a whole chain can move, and change its type, in one step.

use rustc_hash::FxHashMap;
use sealc_ir::sugar::FormId;
use sealc_ir::{
    EntitySet, Module, Node, Own, SecondaryMap, Term, TermId, TypeId, Var, check_interrupt,
    for_each_operand, renumber, replace_node, replace_term, rule_set, sugar, sugar_mut,
};
use sealc_surface::starts_case;

use super::labels::{Labels, LetParts};

/// The most nodes that a law examines in a subterm, so that trying a law takes constant time.
pub(super) const SMALL: usize = 24;

/// What a term is a part of.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Parent {
    /// The term is deleted, or is not yet in the program.
    #[default]
    None,
    Term(TermId),
    Definition(Var),
}

/// Where a term stood when its definition was last walked.
#[derive(Clone, Copy)]
struct Place {
    definition: Var,
    /// Whether the term is in a frozen form or a frozen definition, where nothing is rewritten.
    is_frozen: bool,
}

/// How a variable is bound and used.
#[derive(Clone, Copy, Default)]
struct Usage {
    count: u32,
    /// The exclusive or of the ids of its uses. When there is one use, this is its id.
    uses: u32,
    /// The term that binds it, unless it is declared.
    binder: Option<TermId>,
    /// The variable that has been substituted for it. Its uses are corrected when they are read.
    substitute: Option<Var>,
}

pub(super) struct Tree {
    /// The nodes. A subterm may have a greater id than its parent, and the bodies in the
    /// declarations are out of date: see [`Tree::body`].
    pub module: Module,
    pub labels: Labels,
    /// The type variables that stand for each type. The output applies this substitution.
    pub type_arguments: FxHashMap<TypeId, Vec<Var>>,
    /// The variables of the `let`s that `simplify` has made. Unlike the user's, they are redexes.
    pub own_lets: EntitySet<Var>,
    bodies: SecondaryMap<Var, Option<TermId>>,
    /// The definitions that are left as they are, unless they are dropped.
    frozen: EntitySet<Var>,
    parents: SecondaryMap<TermId, Parent>,
    places: SecondaryMap<TermId, Option<Place>>,
    usage: SecondaryMap<Var, Usage>,
    /// For a binder, an earlier one of its chain, as in union-find with path compression.
    shortcuts: SecondaryMap<TermId, Option<TermId>>,
    /// The terms at which to try the laws, last first.
    queued: Vec<TermId>,
    /// How far above a change a law may newly apply.
    reach: usize,
    /// The definitions that have changed since they were last walked, as a stack and as a set.
    changed: (Vec<Var>, EntitySet<Var>),
}

impl std::ops::Index<TermId> for Tree {
    type Output = Node;

    fn index(&self, id: TermId) -> &Node {
        &self.module[id]
    }
}

impl Tree {
    /// Counts the uses in `module`, and drops its unused private definitions. It must share no
    /// subterm, and bind no variable twice.
    pub fn new(module: Module, is_frozen: fn(&Module, Var) -> bool) -> Tree {
        let definitions = Vec::from_iter(module.definitions());
        let (nodes, vars) = (module.nodes().len(), module.vars().len());
        // The shared laws look through two nodes, as in `(\x. b)@k a`, and a reduction through its
        // pattern. Each operand of a phrase adds a node of the encoding.
        let reductions = rule_set(&module).forms.iter().flat_map(|it| &it.reductions);
        let reach = reductions.map(|it| it.pattern.all().len()).fold(2, usize::max);
        let mut tree = Tree {
            labels: Labels::of(&module),
            type_arguments: FxHashMap::default(),
            own_lets: EntitySet::new(),
            bodies: SecondaryMap::new(),
            frozen: EntitySet::new(),
            parents: SecondaryMap::with_capacity(nodes),
            places: SecondaryMap::with_capacity(nodes),
            usage: SecondaryMap::with_capacity(vars),
            shortcuts: SecondaryMap::new(),
            queued: Vec::new(),
            reach,
            changed: Default::default(),
            module,
        };
        // A definition comes before its uses, so going backward finds all uses of it first.
        for (var, body) in definitions.into_iter().rev() {
            if tree.uses(var) > 0 || !tree.module.is_private(var) {
                tree.frozen.extend(is_frozen(&tree.module, var).then_some(var));
                tree.bodies[var] = Some(body);
                tree.attach(body, Parent::Definition(var));
                tree.queued.clear();
            }
        }
        tree
    }

    /// The body of `var`, if it is a definition that has not been dropped.
    pub fn body(&self, var: Var) -> Option<TermId> {
        self.bodies[var]
    }

    /// The body of `var`, if it is a definition that may be inlined.
    pub fn private_body(&self, var: Var) -> Option<TermId> {
        self.bodies[var].filter(|_| self.module.is_private(var) && !self.frozen.contains(var))
    }

    /// Drops the definition `var`, whose body the caller puts elsewhere.
    pub fn take_body(&mut self, var: Var) -> Option<TermId> {
        self.bodies[var].take()
    }

    /// The term of which `id` is a direct subterm.
    pub fn parent(&self, id: TermId) -> Option<TermId> {
        if let Parent::Term(parent) = self.parents[id] { Some(parent) } else { None }
    }

    /// Whether the term `id` is in the program.
    pub fn is_live(&self, id: TermId) -> bool {
        self.parents[id] != Parent::None
    }

    /// Whether the term `id` is in the program, at a place where it may be rewritten.
    pub fn is_open(&self, id: TermId) -> bool {
        self.is_live(id) && self.places[id].is_some_and(|it| !it.is_frozen)
    }

    /// The definition that holds the term `id`, or one that has since been inlined into it.
    pub fn definition_of(&self, id: TermId) -> Option<Var> {
        self.places[id].map(|it| it.definition)
    }

    /// The term `id` and all terms within it, if there are at most [`SMALL`].
    pub fn small(&self, id: TermId) -> Option<Vec<TermId>> {
        let (mut terms, mut next) = (vec![id], 0);
        while let Some(&id) = terms.get(next) {
            for_each_operand(&self.module, self[id].term, |_, operand| terms.push(operand));
            (terms.len() <= SMALL).then_some(())?;
            next += 1;
        }
        Some(terms)
    }

    /// How often `var` is used.
    pub fn uses(&self, var: Var) -> u32 {
        self.usage[var].count
    }

    /// The use of `var`, if it has exactly one.
    pub fn only_use(&self, var: Var) -> Option<TermId> {
        (self.uses(var) == 1).then(|| TermId::from_u32(self.usage[var].uses))
    }

    /// The term that binds `var`, unless it is declared.
    pub fn binder_of(&self, var: Var) -> Option<TermId> {
        self.usage[var].binder
    }

    /// The variable that the term `id` is, if it is one.
    pub fn variable(&mut self, id: TermId) -> Option<Var> {
        let Term::Var(mut var) = self[id].term else { return None };
        while let Some(next) = self.usage[var].substitute {
            self.usage[var].substitute = self.usage[next].substitute.or(Some(next));
            var = next;
            replace_term(&mut self.module, id, Term::Var(var));
        }
        Some(var)
    }

    /// Makes every use of `var` a use of `other`.
    pub fn substitute_variable(&mut self, var: Var, other: Var) {
        let substituted = Usage { substitute: Some(other), ..Usage::default() };
        let Usage { count, uses, .. } = std::mem::replace(&mut self.usage[var], substituted);
        self.usage[other].count += count;
        self.usage[other].uses ^= uses;
    }

    /// Has the `bind` at `id` bind `var`, in place of its own variable, which is unused.
    pub fn rebind(&mut self, id: TermId, var: Var) {
        let term = renumber(self[id].term, |_| var, |child| child, |ty| ty);
        replace_term(&mut self.module, id, term);
        self.usage[var].binder = Some(id);
        self.only_use(var).into_iter().for_each(|only| self.queue_around(only));
    }

    /// Adds a node with the source position and sugar of `origin`. It is not yet in the program.
    pub fn build(&mut self, origin: TermId, term: Term, ty: TypeId) -> TermId {
        let (node, form) = (Node { term, ty, ..self[origin] }, sugar(&self.module).form(origin));
        let id = self.module.push(node);
        sugar_mut(&mut self.module).set_form(id, form);
        id
    }

    /// Adds a copy of the node `origin`, with the subterm `new` in place of `old`.
    pub fn build_around(&mut self, origin: TermId, old: TermId, new: TermId) -> TermId {
        self.build(origin, with_subterm(self[origin].term, old, new), self[origin].ty)
    }

    /// Puts `new` in the place of `old`, which it equals, and so gives it the sugar of `old`.
    pub fn replace(&mut self, old: TermId, new: TermId) -> TermId {
        let (form, was_case) = (sugar(&self.module).form(old), starts_case(&self.module, new));
        sugar_mut(&mut self.module).inherit_form(new, form);
        if starts_case(&self.module, new) != was_case {
            sugar_mut(&mut self.module).set_form(new, FormId::NONE);
        }
        self.put(old, new);
        new
    }

    /// Puts `new` in the place of `old`. It may reuse any terms of the program, each once. What is
    /// left of `old` is deleted.
    pub fn put(&mut self, old: TermId, new: TermId) {
        if self.binding(new).is_some() && self.binder_above(old).is_none() {
            self.set_type(new, self[old].ty);
        }
        let parent = self.parents[old];
        match parent {
            Parent::Term(id) => {
                let term = with_subterm(self[id].term, old, new);
                replace_term(&mut self.module, id, term);
            }
            Parent::Definition(var) => self.bodies[var] = Some(new),
            Parent::None => unreachable!("only a term of the program is replaced"),
        }
        self.attach(new, parent);
        if self.parents[old] == parent {
            self.delete(old);
        }
        self.queue_around(new);
        self.definition_of(new).into_iter().for_each(|var| self.mark_changed(var));
    }

    /// Makes `root` a part of `parent`, and counts and queues those of its terms that are new.
    fn attach(&mut self, root: TermId, parent: Parent) {
        let mut pending = vec![(root, parent)];
        while let Some((id, parent)) = pending.pop() {
            self.locate(id, parent);
            if std::mem::replace(&mut self.parents[id], parent) != Parent::None {
                continue;
            }
            self.queued.push(id);
            if let Some(var) = self.variable(id) {
                self.usage[var].count += 1;
                self.usage[var].uses ^= id.as_u32();
            }
            self.module[id].term.for_each_child(|bound, child| {
                bound.into_iter().for_each(|var| self.usage[var].binder = Some(id));
                pending.push((child, Parent::Term(id)));
            });
        }
    }

    /// Records the place of the term `id`, which is a part of `parent`.
    fn locate(&mut self, id: TermId, parent: Parent) {
        let outer = match parent {
            Parent::Term(parent) => self.places[parent],
            Parent::Definition(definition) => {
                Some(Place { definition, is_frozen: self.frozen.contains(definition) })
            }
            Parent::None => None,
        };
        let freezes =
            Own::phrase(self[id].term).is_some_and(|it| rule_set(&self.module).of(it.op).is_frozen);
        self.places[id] = outer.map(|it| Place { is_frozen: it.is_frozen || freezes, ..it });
    }

    /// Deletes `root`, with the subterms that still belong to it and the private definitions that
    /// only they use. A variable that is left with at most one use may now be substituted for.
    fn delete(&mut self, root: TermId) {
        let mut pending = vec![root];
        while let Some(id) = pending.pop() {
            self.parents[id] = Parent::None;
            self[id].term.for_each_child(|_, child| {
                pending.extend((self.parents[child] == Parent::Term(id)).then_some(child))
            });
            let Some(var) = self.variable(id) else { continue };
            self.usage[var].count -= 1;
            self.usage[var].uses ^= id.as_u32();
            match (self.uses(var), self.binder_of(var)) {
                (0 | 1, Some(binder)) => self.queue_around(binder),
                (0, None) if self.module.is_private(var) => pending.extend(self.take_body(var)),
                _ => self.queued.extend(self.only_use(var)),
            }
        }
    }

    /// Queues `terms`. The last is tried first.
    pub fn queue(&mut self, terms: impl Iterator<Item = TermId>) {
        self.queued.extend(terms);
    }

    /// Queues the term `id`, and the enclosing terms from which a law can see it.
    pub fn queue_around(&mut self, id: TermId) {
        let mut next = Some(id);
        for _ in 0..=self.reach {
            self.queued.extend(next);
            next = next.and_then(|it| self.parent(it));
        }
    }

    /// Removes the next queued term that may still be rewritten.
    pub fn next_queued(&mut self) -> Option<TermId> {
        check_interrupt();
        loop {
            let id = self.queued.pop()?;
            if self.is_open(id) {
                return Some(id);
            }
        }
    }

    /// Has every definition walked again, in the order of their declarations.
    pub fn mark_all_changed(&mut self) {
        for (var, _) in Vec::from_iter(self.module.definitions().rev()) {
            self.mark_changed(var);
        }
    }

    fn mark_changed(&mut self, definition: Var) {
        if self.changed.1.insert(definition) {
            self.changed.0.push(definition);
        }
    }

    /// Returns a definition that has changed, with its terms, each before its subterms. Their
    /// places and variables are brought up to date.
    pub fn next_changed_definition(&mut self) -> Option<(Var, Vec<TermId>)> {
        let var = self.changed.0.pop()?;
        self.changed.1.remove(var);
        let (mut terms, mut pending) = (Vec::new(), Vec::from_iter(self.bodies[var]));
        while let Some(id) = pending.pop() {
            self.locate(id, self.parents[id]);
            self.variable(id);
            terms.push(id);
            let siblings = pending.len();
            self[id].term.for_each_child(|_, child| pending.push(child));
            pending[siblings..].reverse();
        }
        Some((var, terms))
    }

    /// The parts of the term `id`, if it is a binder. The `let` that starts the expansion of a
    /// `case` with patterns is not one, since it must stay with its `case`.
    pub fn binding(&self, id: TermId) -> Option<LetParts> {
        match self[id].term {
            Term::Binding(op, var, source, body) if self.labels.binds_at_any_type(op) => {
                Some(LetParts { var, source, body })
            }
            term => LetParts::of_let(&self.module, term).filter(|_| !starts_case(&self.module, id)),
        }
    }

    /// The binder whose body is the term `id`.
    pub fn binder_above(&self, id: TermId) -> Option<TermId> {
        let parent = self.parent(id)?;
        let is_function = matches!(self[parent].term, Term::Lam(..));
        let binder = if is_function { self.parent(parent)? } else { parent };
        (self.binding(binder)?.body == id).then_some(binder)
    }

    /// The first binder of the chain that has the binder `id`.
    pub fn first_binder(&mut self, id: TermId) -> TermId {
        let earlier = |tree: &Tree, id: TermId| {
            tree.shortcuts[id].filter(|&it| tree.is_live(it)).or_else(|| tree.binder_above(id))
        };
        let first = std::iter::successors(Some(id), |&it| earlier(self, it)).last().unwrap_or(id);
        let mut binder = id;
        while let Some(next) = earlier(self, binder) {
            self.shortcuts[binder] = Some(first);
            binder = next;
        }
        first
    }

    /// The type of the term `id`, even if it is a binder within a chain. Afterwards its node holds
    /// that type too.
    pub fn ty(&mut self, id: TermId) -> TypeId {
        if self.binding(id).is_some() {
            let first = self.first_binder(id);
            self.set_type(id, self[first].ty);
        }
        self[id].ty
    }

    fn set_type(&mut self, id: TermId, ty: TypeId) {
        let node = Node { ty, ..self[id] };
        replace_node(&mut self.module, id, node);
    }
}

fn with_subterm(term: Term, old: TermId, new: TermId) -> Term {
    renumber(term, |var| var, |child| if child == old { new } else { child }, |ty| ty)
}
