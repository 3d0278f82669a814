//! Builds boolean circuits as terms. Each gate is an `if`, and each wire is bound by a `let`.

use sealc_ir::{Arm, Connective, Module, Side, Span, Term, TermId, TypeId, Var};

use crate::numbers::tuple_of;

/// One bit in a circuit: a constant, or the variable that holds it.
#[derive(Clone, Copy)]
pub(super) enum Bit {
    Constant(Side),
    Wire(Var),
}

impl Bit {
    pub const ONE: Bit = Bit::Constant(Side::Left);
    pub const ZERO: Bit = Bit::Constant(Side::Right);
}

/// The wires of a number, the highest first.
pub(super) type Word = Vec<Bit>;

/// A builder for one circuit.
pub(super) struct Gates<'m> {
    pub module: &'m mut Module,
    span: Span,
    /// The type of a wire. Under subtyping, a wire may have a subtype of it.
    pub bit: TypeId,
    /// The `let`s that still lack their body, outermost first.
    lets: Vec<(Var, TermId)>,
}

impl<'m> Gates<'m> {
    pub fn new(module: &'m mut Module, bit: TypeId, span: Span) -> Self {
        Gates { module, span, bit, lets: Vec::new() }
    }

    pub fn add(&mut self, term: Term) -> TermId {
        self.module.add(term, self.span)
    }

    pub fn fresh(&mut self, hint: &str, ty: TypeId) -> Var {
        self.module.generate(hint, ty, self.span)
    }

    /// Adds `let hint = value in …` to the current block, and returns the variable.
    pub fn bind(&mut self, hint: &str, value: TermId) -> Var {
        let var = self.fresh(hint, self.module[value].ty);
        self.lets.push((var, value));
        var
    }

    /// Runs `body`, and wraps its result in the `let`s that it added.
    pub fn block(&mut self, body: impl FnOnce(&mut Self) -> TermId) -> TermId {
        let outer = self.lets.len();
        let result = body(self);
        let lets = self.lets.split_off(outer);
        lets.into_iter().rfold(result, |body, (var, value)| self.add(Term::Let(var, value, body)))
    }

    /// Builds a curried function with parameters of the given names and types.
    pub fn function<const N: usize>(
        &mut self,
        params: [(&str, TypeId); N],
        body: impl FnOnce(&mut Self, [Var; N]) -> TermId,
    ) -> TermId {
        let vars = params.map(|(hint, ty)| self.fresh(hint, ty));
        let body = self.block(|this| body(this, vars));
        vars.into_iter().rfold(body, |body, var| self.add(Term::Lam(var, body)))
    }

    pub fn call(&mut self, function: Var, arguments: &[TermId]) -> TermId {
        let function = self.add(Term::Var(function));
        arguments.iter().fold(function, |function, &it| self.add(Term::App(function, it)))
    }

    pub fn term(&mut self, bit: Bit) -> TermId {
        let term = match bit {
            Bit::Constant(side) => Term::Inject(side, TypeId::BOOL, self.add(Term::Unit)),
            Bit::Wire(var) => Term::Var(var),
        };
        self.add(term)
    }

    pub fn project(&mut self, side: Side, pair: Var) -> TermId {
        let pair = self.add(Term::Var(pair));
        self.add(Term::Project(side, pair))
    }

    /// Builds `case sum of inl hint => … | inr hint => …`, calling `body` for each arm.
    pub fn case(
        &mut self,
        sum: TermId,
        hint: &str,
        mut body: impl FnMut(&mut Self, Side, Var) -> TermId,
    ) -> TermId {
        let summands =
            self.module.typing().split(sum, Connective::Sum).unwrap_or([TypeId::UNKNOWN; 2]);
        let arms = [Side::Left, Side::Right].map(|side| {
            let var = self.fresh(hint, side.pick(summands));
            Arm { var, body: body(self, side, var) }
        });
        self.add(Term::Case(sum, arms))
    }

    /// Builds `if condition then … else …`, or just one branch if the condition is a constant.
    pub fn branch(
        &mut self,
        condition: Bit,
        mut body: impl FnMut(&mut Self, Side) -> TermId,
    ) -> TermId {
        if let Bit::Constant(side) = condition {
            return body(self, side);
        }
        let condition = self.term(condition);
        self.case(condition, "_", |this, side, _| body(this, side))
    }

    /// Builds a multiplexer: the first of `both` if `condition` holds, and otherwise the second.
    pub fn choose(&mut self, condition: Bit, both: [Bit; 2]) -> TermId {
        self.branch(condition, |this, side| this.term(side.pick(both)))
    }

    /// Builds `bit` if `keeps` is the left side, which is `true`, and otherwise its negation.
    pub fn keep_or_negate(&mut self, keeps: Side, bit: Bit) -> TermId {
        match keeps {
            Side::Left => self.term(bit),
            Side::Right => self.choose(bit, [Bit::ZERO, Bit::ONE]),
        }
    }

    /// Builds the exclusive or of `a` and `b`.
    pub fn differ(&mut self, a: Bit, b: Bit) -> TermId {
        self.branch(a, |this, side| this.keep_or_negate(side.pick([Side::Right, Side::Left]), b))
    }

    /// Binds the boolean `value` to a wire that is named after `stem` and the bit's `place`, as in
    /// `sum3`.
    pub fn wire(&mut self, stem: &str, place: usize, value: TermId) -> Bit {
        Bit::Wire(self.bind(&format!("{stem}{place}"), value))
    }

    /// Returns the type of a tuple of `bits` wires.
    pub fn word_type(&mut self, bits: usize) -> TypeId {
        tuple_of(&mut self.module.types, self.bit, bits)
    }

    /// Projects the tuple in `var` into a wire for each of its `bits` bits.
    pub fn unpack(&mut self, mut var: Var, bits: usize) -> Word {
        let (stem, mut word) = (self.module.name(var).to_owned(), Vec::new());
        for place in (1..bits).rev() {
            let first = self.project(Side::Left, var);
            word.push(self.wire(&stem, place, first));
            let rest = self.project(Side::Right, var);
            var = self.bind(&if place == 1 { format!("{stem}0") } else { stem.clone() }, rest);
        }
        word.push(Bit::Wire(var));
        word
    }

    /// Builds the tuple of the bits of `word`.
    pub fn tuple(&mut self, word: &[Bit]) -> TermId {
        let bits = Vec::from_iter(word.iter().map(|&bit| self.term(bit)));
        crate::data::tuple(self.module, &bits, self.span)
    }

    /// Builds the number with the bits of `word`. If the wires have a qualifier, it moves from the
    /// bits to the whole tuple.
    pub fn number(&mut self, word: &[Bit]) -> TermId {
        if self.bit == TypeId::BOOL {
            return self.tuple(word);
        }
        // Only a `case` gives the content of a qualified value without the qualifier. So the lower
        // bits travel in a sum, whose right side is never built.
        let mut lower: Option<Var> = None;
        for (place, &bit) in word.iter().rev().enumerate() {
            let ty = tuple_of(&mut self.module.types, TypeId::BOOL, place + 1);
            let sum = self.module.types.intern(Connective::Sum.join(ty, TypeId::UNIT));
            let extend = |this: &mut Self, rest: Option<Var>| {
                this.branch(bit, |this, side| {
                    let bits = Vec::from_iter(
                        [Bit::Constant(side)].into_iter().chain(rest.map(Bit::Wire)),
                    );
                    let tuple = this.tuple(&bits);
                    this.add(Term::Inject(Side::Left, sum, tuple))
                })
            };
            let value = match lower.map(|var| self.add(Term::Var(var))) {
                None => extend(self, None),
                Some(lower) => self.case(lower, "rest", |this, side, var| match side {
                    Side::Left => extend(this, Some(var)),
                    Side::Right => {
                        let unit = this.add(Term::Var(var));
                        this.add(Term::Inject(side, sum, unit))
                    }
                }),
            };
            lower = Some(self.bind("lower", value));
        }
        let all = self.add(Term::Var(lower.expect("a number has a bit")));
        self.case(all, "all", |this, side, var| match side {
            Side::Left => this.add(Term::Var(var)),
            Side::Right => this.tuple(&vec![Bit::ZERO; word.len()]),
        })
    }
}
