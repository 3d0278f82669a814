//! The machine's instructions. A term and all of its subterms are decoded once, when the term is
//! first evaluated.
//!
//! Decoding reads a literal as a word, finds the cell of a definition, and recognises an operator
//! with its operands. An instruction does not depend on its context, since terms may be shared.

use std::rc::Rc;

use sealc_ir::{
    EntityRef, EntitySet, Level, Module, Own, PrimaryMap, SecondaryMap, Term, TermId, TypeId, Var,
};
use sealc_surface::numbers;

use crate::heap::Heap;
use crate::number_patterns::{BitTests, BitTestsId};
use crate::operators::{Operator, Operators};
use crate::reducts::Reducts;
use crate::value::{PhraseId, Thunk, Value};
use crate::words::Number;

#[derive(Clone, Copy, Default)]
#[repr(u8)]
pub(crate) enum Instruction {
    #[default]
    Undecoded,
    /// A variable of the environment.
    Local(Var),
    /// A declaration or a literal, which has one cell for the whole run.
    Static(Thunk),
    /// A lambda or a type abstraction.
    Abstraction,
    /// The application of a function to an argument.
    Apply(TermId, TermId),
    /// A `case` whose arms do not use their variables, with its scrutinee and its two branches.
    If(TermId, [TermId; 2]),
    /// A `case` whose arms do not use their variables, and that starts to match a number pattern.
    Match(BitTestsId),
    /// An operator with its operands. The only operand of a unary operator stands twice.
    Operate(Operator, [TermId; 2]),
    Phrase(PhraseId),
    /// Any other term, which the machine reads from the module.
    Other,
}

/// The parts of a phrase, read out of their encoding.
pub(crate) struct PhraseCode {
    pub id: TermId,
    pub own: Own,
    pub levels: Vec<Level>,
    pub variables: Vec<Var>,
    pub operands: Vec<OperandCode>,
    /// If the phrase is the copy of a recursion in its own unfolding, the variable that stands for
    /// that recursion.
    pub recursion: Option<Var>,
}

/// An operand of a phrase, under a lambda for each variable that is bound in it.
pub(crate) struct OperandCode {
    pub term: TermId,
    pub ty: TypeId,
    /// The variable whose thunk the operand shares, if it [only repeats](Reducts::repeated) one.
    pub repeats: Option<Var>,
}

/// The instructions of the terms that have run, and the tables that decoding consults.
pub(crate) struct Code {
    pub instructions: SecondaryMap<TermId, Instruction>,
    pub phrases: PrimaryMap<PhraseId, Rc<PhraseCode>>,
    pub bit_tests: PrimaryMap<BitTestsId, BitTests>,
    pub operators: Operators,
    pub reducts: Reducts,
    /// The cell of each declaration.
    pub globals: SecondaryMap<Var, Option<Thunk>>,
    /// The cells of all declarations and literals, which are never freed.
    pub statics: Vec<Thunk>,
    /// The variables that occur in the input. Those that are made later are not recorded.
    used: EntitySet<Var>,
    input_variables: usize,
}

impl Code {
    pub fn new(input: &Module, operators: Operators) -> Code {
        let mut used = EntitySet::new();
        used.extend(input.nodes().filter_map(|(_, node)| match node.term {
            Term::Var(var) => Some(var),
            _ => None,
        }));
        Code {
            instructions: SecondaryMap::new(),
            phrases: PrimaryMap::new(),
            bit_tests: PrimaryMap::new(),
            operators,
            reducts: Reducts::default(),
            globals: SecondaryMap::new(),
            statics: Vec::new(),
            used,
            input_variables: input.vars().len(),
        }
    }

    /// Decodes `term`, and every subterm that the machine may evaluate.
    pub fn decode(&mut self, module: &Module, heap: &mut Heap, term: TermId) {
        let mut pending = vec![term];
        while let Some(id) = pending.pop() {
            if let Instruction::Undecoded = self.instructions[id] {
                self.instructions[id] = self.instruction(module, heap, id);
                match self.instructions[id] {
                    Instruction::Static(_) => {}
                    Instruction::Phrase(code) => {
                        pending.extend(self.phrases[code].operands.iter().map(|it| it.term))
                    }
                    _ => module[id].term.for_each_child(|_, child| pending.push(child)),
                }
            }
        }
    }

    /// Allocates a cell that is never freed.
    pub fn add_static(&mut self, heap: &mut Heap, content: Value) -> Thunk {
        *self.statics.push_mut(heap.thunk(content))
    }

    fn instruction(&mut self, module: &Module, heap: &mut Heap, id: TermId) -> Instruction {
        let is_unused = |var: Var| var.index() < self.input_variables && !self.used.contains(var);
        match module[id].term {
            Term::Var(var) => {
                self.globals[var].map_or(Instruction::Local(var), Instruction::Static)
            }
            Term::Lam(..) | Term::Generic(..) => Instruction::Abstraction,
            Term::App(function, last) => match self.operators.awaiting(module, function) {
                Some((operator, first)) => {
                    Instruction::Operate(operator, [first.unwrap_or(last), last])
                }
                None => Instruction::Apply(function, last),
            },
            Term::Case(scrutinee, arms) if arms.iter().all(|arm| is_unused(arm.var)) => {
                match BitTests::of(module, id) {
                    Some(tests) => Instruction::Match(self.bit_tests.push(tests)),
                    None => Instruction::If(scrutinee, arms.map(|arm| arm.body)),
                }
            }
            Term::Pair(..) | Term::Inject(..) if let Some(number) = literal(module, id) => {
                let word = heap.pack(number);
                Instruction::Static(self.add_static(heap, word))
            }
            term if let Some(own) = Own::phrase(term) => {
                let operands = own.operands(module).map(|operand| OperandCode {
                    term: operand.abstraction,
                    ty: module[operand.abstraction].ty,
                    repeats: self.reducts.repeated(module, &operand),
                });
                let phrase = PhraseCode {
                    id,
                    own,
                    levels: own.levels(module).collect(),
                    variables: own.variables(module).collect(),
                    operands: operands.collect(),
                    recursion: self.reducts.recursion(id),
                };
                Instruction::Phrase(self.phrases.push(Rc::new(phrase)))
            }
            _ => Instruction::Other,
        }
    }
}

/// Reads the term `id` as a number, if it is a boolean constant or a tuple of them.
fn literal(module: &Module, id: TermId) -> Option<Number> {
    let bits = numbers::value(module, id)?;
    let (mut width, mut rest) = (1, id);
    while let Term::Pair(_, lower) = module[rest].term {
        (width, rest) = (width + 1, lower);
    }
    Some(Number { bits, width, origin: id })
}
