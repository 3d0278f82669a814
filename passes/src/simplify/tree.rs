//! A program that is rewritten in place, with each term's parent and each variable's uses.
//!
//! Each node has one parent, and each variable one binder, so the input is first unshared.
//!
//! A law builds its right side from new nodes and parts of its left side, and calls
//! [`Tree::replace`]. That deletes the parts that were not reused, corrects the counts, and queues
//! each term at which a law may newly apply. The cost is that of the nodes built and deleted.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use sealc_ir::sugar::FormId;
use sealc_ir::{
    EntitySet, Module, Node, Own, SecondaryMap, Term, TermId, TypeId, Var, check_interrupt,
    for_each_operand, renumber, replace_term, rule_set, sugar, sugar_mut,
};
use sealc_surface::starts_case;

use super::labels::Labels;
use super::refresh::unshared;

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

/// Where a term stands. All but its parent may date from the last walk of its definition.
#[derive(Clone, Copy, Default)]
struct Link {
    parent: Parent,
    definition: Option<Var>,
    /// Whether the term is in a frozen form or a frozen definition, where nothing is rewritten.
    is_frozen: bool,
}

/// How a variable is bound and used.
#[derive(Clone, Copy, Default)]
struct Usage {
    count: u32,
    /// The exclusive or of the ids of its uses. When there is one use, this is its id.
    xor_of_uses: u32,
    /// The term that binds it, unless it is declared.
    binder: Option<TermId>,
    /// The variable that has been substituted for it. Its uses are corrected when they are read.
    substitute: Option<Var>,
}

/// Whether a definition has yet to be walked.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Progress {
    #[default]
    Unwalked,
    Changed,
    Walked,
}

/// The program under simplification, with the queues of what is still to be tried.
pub(super) struct Tree {
    /// The nodes. A subterm may have a greater id than its parent, and the bodies in the
    /// declarations are out of date: see [`Tree::body`]. In a chain of nested `let`s and `bind`s,
    /// only the outermost node is sure to hold its type: see [`Tree::ty`].
    pub module: Module,
    pub labels: Labels,
    /// A substitution that is deferred to the output. It maps each type to the type variables that
    /// the type replaces.
    pub type_arguments: FxHashMap<TypeId, Vec<Var>>,
    /// The variables of the `let`s that `simplify` has made. Unlike the user's, they are redexes.
    pub own_lets: EntitySet<Var>,
    bodies: SecondaryMap<Var, Option<TermId>>,
    private: EntitySet<Var>,
    /// The definitions that are left as they are, unless they are dropped.
    frozen: EntitySet<Var>,
    links: SecondaryMap<TermId, Link>,
    usage: SecondaryMap<Var, Usage>,
    /// For a binder, an earlier one of its chain, as in union-find with path compression.
    pub shortcuts: SecondaryMap<TermId, Option<TermId>>,
    /// The terms at which to try the laws, last first.
    pub worklist: Vec<TermId>,
    /// How far above a change a law may newly apply.
    reach: usize,
    definitions_to_walk: VecDeque<Var>,
    last_walked: Option<Var>,
    progress: SecondaryMap<Var, Progress>,
    /// The stack of the current traversal. It is kept here to save allocating one each time.
    scratch: Vec<TermId>,
}

impl std::ops::Index<TermId> for Tree {
    type Output = Node;

    fn index(&self, id: TermId) -> &Node {
        &self.module[id]
    }
}

impl Tree {
    /// Counts the uses in `input`, and drops its unused private definitions. Nothing is rewritten
    /// in a definition for which `is_frozen` holds.
    pub fn new(input: &Module, is_frozen: impl Fn(Var) -> bool) -> Tree {
        // The shared laws look through two nodes, as in `(\x. b)@k a`, and a reduction through its
        // pattern. Each operand of a phrase adds a node of the encoding.
        let reductions = rule_set(input).forms.iter().flat_map(|it| &it.reductions);
        let reach = reductions.map(|it| it.pattern.all().len()).fold(2, usize::max);
        let mut tree = Tree {
            module: unshared(input),
            labels: Labels::of(input),
            type_arguments: FxHashMap::default(),
            own_lets: EntitySet::new(),
            bodies: SecondaryMap::new(),
            private: EntitySet::new(),
            frozen: EntitySet::new(),
            links: SecondaryMap::with_capacity(input.nodes().len()),
            usage: SecondaryMap::with_capacity(input.vars().len()),
            shortcuts: SecondaryMap::new(),
            worklist: Vec::new(),
            reach,
            definitions_to_walk: VecDeque::new(),
            last_walked: None,
            progress: SecondaryMap::new(),
            scratch: Vec::new(),
        };
        // A definition comes before its uses, so going backward finds all uses of it first.
        for (var, body) in Vec::from_iter(tree.module.definitions().rev()) {
            tree.private.extend(input.is_private(var).then_some(var));
            tree.frozen.extend(is_frozen(var).then_some(var));
            if tree.use_count(var) > 0 || !input.is_private(var) {
                tree.bodies[var] = Some(body);
                tree.attach(body, Parent::Definition(var));
                tree.worklist.clear();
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
        self.bodies[var].filter(|_| self.private.contains(var) && !self.frozen.contains(var))
    }

    /// Drops the definition `var`, whose body the caller puts elsewhere.
    pub fn take_body(&mut self, var: Var) -> Option<TermId> {
        self.bodies[var].take()
    }

    /// The term of which `id` is a direct subterm.
    pub fn parent(&self, id: TermId) -> Option<TermId> {
        if let Parent::Term(parent) = self.links[id].parent { Some(parent) } else { None }
    }

    /// Whether the term `id` is in the program.
    pub fn is_live(&self, id: TermId) -> bool {
        self.links[id].parent != Parent::None
    }

    /// Whether the term `id` is in the program, at a place where it may be rewritten.
    pub fn is_rewritable(&self, id: TermId) -> bool {
        self.is_live(id) && !self.links[id].is_frozen
    }

    /// The definition that holds the term `id`, or one that has since been inlined into it.
    pub fn definition_of(&self, id: TermId) -> Option<Var> {
        self.links[id].definition
    }

    /// The term `id` and all terms within it, if there are at most [`SMALL`].
    pub fn small(&self, id: TermId) -> Option<Vec<TermId>> {
        let (mut terms, mut next) = (Vec::with_capacity(SMALL), 0);
        terms.push(id);
        while let Some(&id) = terms.get(next) {
            for_each_operand(&self.module, self[id].term, |_, operand| terms.push(operand));
            (terms.len() <= SMALL).then_some(())?;
            next += 1;
        }
        Some(terms)
    }

    /// How often `var` is used.
    pub fn use_count(&self, var: Var) -> u32 {
        self.usage[var].count
    }

    /// The use of `var`, if it has exactly one.
    pub fn only_use(&self, var: Var) -> Option<TermId> {
        (self.use_count(var) == 1).then(|| TermId::from_u32(self.usage[var].xor_of_uses))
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

    /// Makes every use of `var` a use of `other`, which must be a different variable that is in scope
    /// at those uses. The caller removes the binder of `var`.
    pub fn substitute_variable(&mut self, var: Var, other: Var) {
        let substituted = Usage { substitute: Some(other), ..Usage::default() };
        let Usage { count, xor_of_uses, .. } = std::mem::replace(&mut self.usage[var], substituted);
        self.usage[other].count += count;
        self.usage[other].xor_of_uses ^= xor_of_uses;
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
        let moves_chain = self.is_live(new) && self.binder_above(new).is_none();
        self.put(old, new);
        if moves_chain && let Some(tail) = self.eliminated_tail(new) {
            self.worklist.push(tail);
        }
        new
    }

    /// Puts `new` in the place of `old`. It may reuse any terms of the program, each once. What is
    /// left of `old` is deleted, which is nothing if `new` contains `old`. The two must differ.
    pub fn put(&mut self, old: TermId, new: TermId) {
        debug_assert_ne!(old, new);
        // A binder that comes to start a chain must hold the type of the chain.
        if self.binding(new).is_some() && self.binder_above(old).is_none() {
            self.set_type(new, self[old].ty);
        }
        let parent = self.links[old].parent;
        match parent {
            Parent::Term(id) => {
                let term = with_subterm(self[id].term, old, new);
                replace_term(&mut self.module, id, term);
            }
            Parent::Definition(var) => self.bodies[var] = Some(new),
            Parent::None => unreachable!("only a term of the program is replaced"),
        }
        self.attach(new, parent);
        if self.links[old].parent == parent {
            self.delete(old);
        }
        self.queue_around(new);
        if let Some(var) =
            self.definition_of(new).filter(|&it| self.progress[it] == Progress::Walked)
        {
            self.progress[var] = Progress::Changed;
            self.definitions_to_walk.push_back(var);
        }
    }

    /// Makes `root` a part of `parent`, and counts and queues those of its terms that are new.
    fn attach(&mut self, root: TermId, parent: Parent) {
        self.scratch.extend((!self.is_live(root)).then_some(root));
        self.link(root, parent);
        while let Some(id) = self.scratch.pop() {
            self.worklist.push(id);
            if let Some(var) = self.variable(id) {
                self.usage[var].count += 1;
                self.usage[var].xor_of_uses ^= id.as_u32();
            }
            let term = self[id].term;
            term.for_each_child(|bound, child| {
                bound.into_iter().for_each(|var| self.usage[var].binder = Some(id));
                self.scratch.extend((!self.is_live(child)).then_some(child));
                self.link(child, Parent::Term(id));
            });
        }
    }

    /// Records that the term `id` is a part of `parent`.
    fn link(&mut self, id: TermId, parent: Parent) {
        let (definition, is_frozen) = match parent {
            Parent::Term(it) => (self.links[it].definition, self.links[it].is_frozen),
            Parent::Definition(var) => (Some(var), self.frozen.contains(var)),
            Parent::None => (None, false),
        };
        let freezes =
            Own::phrase(self[id].term).is_some_and(|it| rule_set(&self.module).of(it.op).is_frozen);
        self.links[id] = Link { parent, definition, is_frozen: is_frozen || freezes };
    }

    /// Deletes `root`, with the subterms that still belong to it and the private definitions that
    /// only they use. A variable that is left with at most one use may now be substituted for.
    fn delete(&mut self, root: TermId) {
        self.scratch.push(root);
        while let Some(id) = self.scratch.pop() {
            self.links[id].parent = Parent::None;
            self.module[id].term.for_each_child(|_, child| {
                self.scratch.extend((self.links[child].parent == Parent::Term(id)).then_some(child))
            });
            let Some(var) = self.variable(id) else { continue };
            self.usage[var].count -= 1;
            self.usage[var].xor_of_uses ^= id.as_u32();
            match (self.use_count(var), self.binder_of(var)) {
                (0 | 1, Some(binder)) => self.queue_around(binder),
                (0, None) if self.private.contains(var) => {
                    self.scratch.extend(self.bodies[var].take())
                }
                _ => self.worklist.extend(self.only_use(var)),
            }
        }
    }

    /// Queues the term `id`, and the enclosing terms from which a law can see it.
    fn queue_around(&mut self, id: TermId) {
        let mut next = Some(id);
        for _ in 0..=self.reach {
            self.worklist.extend(next);
            next = next.and_then(|it| self.parent(it));
        }
    }

    /// Removes the next queued term that may be rewritten now.
    pub fn next_queued(&mut self) -> Option<TermId> {
        check_interrupt();
        loop {
            let id = self.worklist.pop()?;
            let is_begun = |var| self.progress[var] != Progress::Unwalked;
            if self.is_rewritable(id) && self.definition_of(id).is_some_and(is_begun) {
                return Some(id);
            }
        }
    }

    /// Has every definition walked, in the order of their declarations.
    pub fn start_over(&mut self) {
        self.progress = SecondaryMap::new();
        self.definitions_to_walk = self.module.definitions().map(|(var, _)| var).collect();
        self.last_walked = None;
    }

    /// Returns the next definition to walk, and sets `terms` to its terms, each before its
    /// subterms. Their links and variables are brought up to date.
    ///
    /// A changed definition goes to the back of the queue, so that a chain of definitions that are
    /// each inlined into the next takes linear time. A small private definition is walked again at
    /// once, so that its callers see its final form.
    pub fn next_definition(&mut self, terms: &mut Vec<TermId>) -> Option<Var> {
        let is_small = |var: &Var| self.private_body(*var).and_then(|it| self.small(it)).is_some();
        let mut var =
            self.last_walked.filter(is_small).or_else(|| self.definitions_to_walk.pop_front())?;
        while std::mem::replace(&mut self.progress[var], Progress::Walked) == Progress::Walked {
            var = self.definitions_to_walk.pop_front()?;
        }
        self.last_walked = Some(var);
        terms.clear();
        self.scratch.extend(self.bodies[var]);
        while let Some(id) = self.scratch.pop() {
            self.link(id, self.links[id].parent);
            self.variable(id);
            terms.push(id);
            let siblings = self.scratch.len();
            self.module[id].term.for_each_child(|_, child| self.scratch.push(child));
            self.scratch[siblings..].reverse();
        }
        Some(var)
    }
}

fn with_subterm(term: Term, old: TermId, new: TermId) -> Term {
    renumber(term, |var| var, |child| if child == old { new } else { child }, |ty| ty)
}
