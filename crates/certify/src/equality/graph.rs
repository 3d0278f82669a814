//! The graph of `Graph.v`: the cells of two programs, and which of them are known to be equal.
//!
//! A proof names cells by address, so [`Graph::build`] must allocate exactly the cells that Coq's
//! `erase` and `build` do, in the same order.

use bumpalo::Bump;
use cranelift_entity::{EntityRef, entity_impl};
use sealc_ir::{Env, Side, TermId, Var, descend};
use smallvec::SmallVec;

use crate::program::{Form, Program};
use crate::types::{Type, TypeRef, TypeTable};

/// The address of a cell. Coq counts from 1, so it calls this cell by the next number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Address(u32);
entity_impl!(Address);

/// A constructor of `operator` in `Erasure.v`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operator {
    Apply,
    MkPair,
    /// `First` or `Second`.
    Project(Side),
    /// `IntoLeft` or `IntoRight`.
    Into(Side),
    /// `FromLeft` or `FromRight`: the value that a branch of a `case` gives its variable.
    From(Side),
    /// The result of a `case`, from its scrutinee and the results of both branches.
    Choose,
}

pub(super) type Operands = SmallVec<[Address; 3]>;

#[derive(Clone)]
pub(super) enum Node<'a> {
    /// An assumption, `()`, or a value about which a step of the proof assumes nothing.
    Unknown,
    /// A function, or a label, which is a function with no parameter.
    Closure {
        scope: Scope<'a>,
        parameter: Option<Var>,
        body: TermId,
    },
    Operation(Operator, Operands),
}

/// The program that a term belongs to, and the cells of its free variables.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub program: &'a Program<'a>,
    pub cells: Env<'a, Address>,
}

struct Cell<'a> {
    shape: TypeRef,
    node: Node<'a>,
    /// An older cell that is known to be equal, or the cell itself if it is a root.
    parent: Address,
    serial: Serial,
}

/// Identifies a cell for good. Its address is used again once the cell has been undone.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Serial(u64);

/// A state of the graph that [`Graph::undo`] can return to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    cells: usize,
    merges: usize,
}

pub(super) struct Graph<'a> {
    pub types: &'a TypeTable,
    arena: &'a Bump,
    cells: Vec<Cell<'a>>,
    /// The cells that have been given a parent, in order.
    merged: Vec<Address>,
    allocated: u64,
}

impl<'a> Graph<'a> {
    pub fn new(types: &'a TypeTable, arena: &'a Bump) -> Self {
        Graph { types, arena, cells: Vec::new(), merged: Vec::new(), allocated: 0 }
    }

    pub fn node(&self, cell: Address) -> &Node<'a> {
        &self.cells[cell.index()].node
    }

    pub fn shape(&self, cell: Address) -> TypeRef {
        self.cells[cell.index()].shape
    }

    /// Returns the outermost constructor of the shape of `cell`.
    pub fn kind(&self, cell: Address) -> Type {
        self.types[self.shape(cell)].ty
    }

    pub fn serial(&self, cell: Address) -> Serial {
        self.cells[cell.index()].serial
    }

    /// Returns how many cells have ever been allocated, including those that were undone.
    pub fn allocated(&self) -> u64 {
        self.allocated
    }

    fn allocate(&mut self, ty: TypeRef, node: Node<'a>) -> Address {
        let (address, shape) = (Address::new(self.cells.len()), self.types[ty].shape);
        self.allocated += 1;
        self.cells.push(Cell { shape, node, parent: address, serial: Serial(self.allocated) });
        address
    }

    pub fn unknown(&mut self, ty: TypeRef) -> Address {
        self.allocate(ty, Node::Unknown)
    }

    /// Allocates a cell for an operation whose result has the type `ty`.
    pub fn operation(&mut self, ty: TypeRef, operator: Operator, operands: &[Address]) -> Address {
        self.allocate(ty, Node::Operation(operator, operands.into()))
    }

    pub fn bind(&self, scope: Scope<'a>, var: Var, cell: Address) -> Scope<'a> {
        Scope { cells: scope.cells.bind(self.arena, var, cell), ..scope }
    }

    /// Allocates the cells of `term`, and returns the one for its value.
    pub fn build(&mut self, scope: Scope<'a>, term: TermId) -> Address {
        descend(|| self.build_form(scope, term))
    }

    fn build_form(&mut self, scope: Scope<'a>, term: TermId) -> Address {
        let (program, ty) = (scope.program, scope.program.type_of(term));
        match program.form(term) {
            Form::Var(var) => *scope.cells.get(var).expect("a verified program is closed"),
            Form::Unit => self.unknown(ty),
            Form::Let(var, value, body) => {
                let value = self.build(scope, value);
                self.build(self.bind(scope, var, value), body)
            }
            Form::Lam(var, body) => {
                self.allocate(ty, Node::Closure { scope, parameter: Some(var), body })
            }
            Form::Label(_, body) => {
                self.allocate(ty, Node::Closure { scope, parameter: None, body })
            }
            Form::App(function, argument) => {
                let operands = [function, argument].map(|it| self.build(scope, it));
                self.operation(ty, Operator::Apply, &operands)
            }
            Form::Pair(first, second) => {
                let operands = [first, second].map(|it| self.build(scope, it));
                self.operation(ty, Operator::MkPair, &operands)
            }
            Form::Project(side, pair) => {
                let pair = self.build(scope, pair);
                self.operation(ty, Operator::Project(side), &[pair])
            }
            Form::Inject(side, content) => {
                let content = self.build(scope, content);
                self.operation(ty, Operator::Into(side), &[content])
            }
            Form::Case(scrutinee, arms) => {
                let scrutinee = self.build(scope, scrutinee);
                let [left, right] = [Side::Left, Side::Right].map(|side| {
                    let arm = side.pick(arms);
                    let summand = program.type_of_var(arm.var);
                    let content = self.operation(summand, Operator::From(side), &[scrutinee]);
                    self.build(self.bind(scope, arm.var, content), arm.body)
                });
                self.operation(ty, Operator::Choose, &[scrutinee, left, right])
            }
            Form::Unseal(_, labelled) => self.open(scope, labelled, ty),
            Form::Bind(var, labelled, body) => {
                let content = self.open(scope, labelled, program.type_of_var(var));
                self.build(self.bind(scope, var, content), body)
            }
        }
    }

    /// Builds `labelled ()`, which has the type `content`.
    fn open(&mut self, scope: Scope<'a>, labelled: TermId, content: TypeRef) -> Address {
        let operands = [self.build(scope, labelled), self.unknown(TypeRef::UNIT)];
        self.operation(content, Operator::Apply, &operands)
    }

    /// Returns the oldest cell that is known to equal `cell`.
    pub fn root(&self, mut cell: Address) -> Address {
        while self.cells[cell.index()].parent != cell {
            cell = self.cells[cell.index()].parent;
        }
        cell
    }

    pub fn are_merged(&self, a: Address, b: Address) -> bool {
        self.root(a) == self.root(b)
    }

    pub fn merge(&mut self, a: Address, b: Address) {
        let (a, b) = (self.root(a), self.root(b));
        if a != b {
            self.cells[a.max(b).index()].parent = a.min(b);
            self.merged.push(a.max(b));
        }
    }

    pub fn mark(&self) -> Mark {
        Mark { cells: self.cells.len(), merges: self.merged.len() }
    }

    /// Forgets every cell and merge since `mark`.
    pub fn undo(&mut self, mark: Mark) {
        for cell in self.merged.drain(mark.merges..) {
            self.cells[cell.index()].parent = cell;
        }
        self.cells.truncate(mark.cells);
    }
}
