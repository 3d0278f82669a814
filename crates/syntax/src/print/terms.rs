//! Terms. The last part of each is written in a loop, so a long chain costs no stack.

use sealc_ir::{
    Inference, Level, Notation, Op, Role, Side, Term, TermId, TypeId, Var, Word, descend,
};

use super::Printer;
use super::spelling::space_beside;
use crate::layout::{Break, LONGEST_RUN, LONGEST_STAIR};

const PROJECTIONS: [Word; 2] = [Word::new("fst").or("π₁"), Word::new("snd").or("π₂")];
pub(super) const INJECTIONS: [Word; 2] = [Word::new("inl").or("ι₁"), Word::new("inr").or("ι₂")];

/// How tightly a term holds together, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tightness {
    Block,
    Prefix,
    Application,
    Operand,
}

/// Where a term stands.
#[derive(Clone, Copy)]
pub(super) struct Context {
    /// A looser term needs parentheses here.
    least: Tightness,
    /// Whether the reader will know the term's type here, so that an injection needs no ascription.
    is_checked: bool,
    /// How many terms in a row this is the last operand of, as `x` is of two in `f (g x)`.
    chain: u8,
}

impl Context {
    pub const ALONE: Context = Context { least: Tightness::Block, is_checked: false, chain: 0 };
    pub const CHECKED: Context = Context { least: Tightness::Block, is_checked: true, chain: 0 };

    pub fn at(self, least: Tightness) -> Context {
        Context { least, chain: 0, ..self }
    }
}

/// The last part of a term, which is still to be written.
pub(super) type Tail = Option<(TermId, Context)>;

/// What is left to do for a term once its last part is written.
#[derive(Clone, Copy)]
pub(super) enum Closer {
    Parenthesis,
    Group,
    Trace,
}

impl Printer<'_> {
    pub(super) fn term(&mut self, id: TermId, context: Context) {
        if let (Term::Var(var), None) = (self.module[id].term, &self.trace) {
            return self.layout.text(self.naming.name(var));
        }
        let closers = self.closers.len();
        let mut tail = Some((id, context));
        descend(|| {
            while let Some((id, context)) = tail {
                tail = self.form(id, context);
            }
        });
        self.close_down_to(closers);
    }

    pub(super) fn close_down_to(&mut self, count: usize) {
        let mut run = 0;
        while self.closers.len() > count {
            match (self.closers.pop(), &mut self.trace) {
                (Some(Closer::Parenthesis), _) => {
                    run += 1;
                    if run % LONGEST_RUN == 0 {
                        self.layout.space(Break::Tight, 2);
                    }
                    self.layout.text(")");
                }
                (Some(Closer::Trace), Some(trace)) if let Some(index) = self.unfinished.pop() => {
                    trace.terms[index].0.end = self.layout.position();
                }
                _ => self.layout.close(),
            }
        }
    }

    /// Notes that the term `id` starts here, if anyone asked.
    #[inline]
    pub(super) fn begin(&mut self, id: TermId) {
        if let Some(trace) = &mut self.trace {
            self.unfinished.push(trace.terms.len());
            trace.terms.push((self.layout.position()..0, id));
            self.closers.push(Closer::Trace);
        }
    }

    /// Starts the term `id`, in parentheses if `context` needs a tighter one.
    #[inline]
    fn start(&mut self, id: TermId, own: Tightness, context: Context) {
        if own < context.least {
            self.parenthesis();
        }
        self.begin(id);
    }

    #[inline]
    fn parenthesis(&mut self) {
        self.layout.text("(");
        self.closers.push(Closer::Parenthesis);
    }

    #[inline]
    pub(super) fn group(&mut self) {
        self.layout.open();
        self.closers.push(Closer::Group);
    }

    pub(super) fn word(&mut self, word: Word) {
        self.layout.text(self.spelling.of(word));
    }

    pub(super) fn own_word(&mut self, op: Op) {
        self.word(self.module.dialect().form(op).notation.word().unwrap_or(Word::new("")));
    }

    pub(super) fn level(&mut self, level: Level) {
        self.layout.text(self.scope.level(self.module, level));
    }

    pub(super) fn declared_name(&mut self, var: Var) {
        let start = self.layout.position();
        self.layout.text(self.naming.name(var));
        if let Some(trace) = &mut self.trace {
            trace.binders.push((start..self.layout.position(), var));
        }
    }

    pub(super) fn binder(&mut self, var: Var) {
        self.naming.name_local(var);
        self.declared_name(var);
    }

    /// `x : t`
    pub(super) fn annotated(&mut self, var: Var) {
        self.binder(var);
        self.layout.text(" : ");
        self.ty(self.module[var].ty);
    }

    /// Writes all of the term `id` but its last part.
    #[inline]
    fn form(&mut self, id: TermId, context: Context) -> Tail {
        let term = self.module[id].term;
        let inside = context.at(Tightness::Block);
        let own = match term {
            Term::Var(_) | Term::Unit | Term::Pair(..) | Term::Ascribe(..) => Tightness::Operand,
            Term::Lam(..)
            | Term::Let(..)
            | Term::Case(..)
            | Term::Binding(..)
            | Term::Generic(..) => Tightness::Block,
            Term::App(..) | Term::Instance(..) => Tightness::Application,
            Term::Project(..) => Tightness::Prefix,
            Term::Inject(side, sum, value) => return self.injection(id, side, sum, value, context),
            Term::Unary(op, level, operand) => return self.unary(id, op, level, operand, context),
        };
        self.start(id, own, context);
        match term {
            Term::Var(var) => self.layout.text(self.naming.name(var)),
            Term::Lam(..) => return self.lambdas(id, inside),
            Term::App(..) | Term::Instance(..) => return self.application(id, context),
            Term::Let(..) | Term::Binding(..) => return self.bindings(id, inside),
            Term::Pair(..) => return self.tuple(id, inside),
            Term::Case(..) => return self.cases(id, inside),
            Term::Generic(op, ..) => self.generics(op, id, inside),
            Term::Project(side, pair) => {
                self.link(context);
                self.word(side.pick(PROJECTIONS));
                return self.last_operand(pair, Context::ALONE, context);
            }
            Term::Ascribe(inner, ty) => {
                self.ascribed(ty, |this| this.term(inner, Context::CHECKED))
            }
            _ => self.layout.text("()"),
        }
        None
    }

    /// Starts a term with one operand. Past the first few, those of a chain fill lines as one group.
    #[inline]
    fn link(&mut self, context: Context) {
        if context.chain < LONGEST_STAIR {
            self.group();
        }
    }

    /// A space, before an operand that ends a term in `outer`. A lambda starts on the same line if it can.
    #[inline]
    fn last_operand(&mut self, operand: TermId, context: Context, outer: Context) -> Tail {
        let is_lambda = matches!(self.module[operand].term, Term::Lam(..));
        self.layout.space(if is_lambda { Break::Hug } else { Break::Fill }, 2);
        Some((
            operand,
            Context { chain: outer.chain.saturating_add(1), ..context.at(Tightness::Operand) },
        ))
    }

    #[inline(never)]
    fn ascribed(&mut self, ty: TypeId, write: impl FnOnce(&mut Self)) {
        self.layout.open();
        self.layout.text("(");
        write(self);
        self.layout.space(Break::Fill, 1);
        self.layout.text(": ");
        self.ty(ty);
        self.layout.text(")");
        self.layout.close();
    }

    #[inline(never)]
    fn injection(
        &mut self,
        id: TermId,
        side: Side,
        sum: TypeId,
        value: TermId,
        context: Context,
    ) -> Tail {
        if sum == TypeId::BOOL && self.module[value].term == Term::Unit {
            self.begin(id);
            self.layout.text(side.pick(["true", "false"]));
            return None;
        }
        let open = |this: &mut Self| {
            this.word(side.pick(INJECTIONS));
            this.last_operand(value, Context::CHECKED, context)
        };
        // Under subtyping, the type that the context expects need not be the injection's own.
        if context.is_checked && self.module.dialect().inference != Inference::Subtyping {
            self.start(id, Tightness::Prefix, context);
            self.link(context);
            return open(self);
        }
        self.begin(id);
        self.ascribed(sum, |this| {
            open(this).into_iter().for_each(|(value, context)| this.term(value, context))
        });
        None
    }

    #[inline(never)]
    fn unary(
        &mut self,
        id: TermId,
        op: Op,
        level: Level,
        operand: TermId,
        context: Context,
    ) -> Tail {
        let form = self.module.dialect().form(op);
        let inside =
            if matches!(form.role, Role::Constructor(_)) { context } else { Context::ALONE };
        match form.notation {
            Notation::Brackets => {
                self.begin(id);
                self.layout.text("[");
                self.term(operand, inside.at(Tightness::Block));
                self.layout.text("]_");
            }
            Notation::Postfix(word) => {
                self.begin(id);
                self.term(operand, inside.at(Tightness::Operand));
                let word = self.spelling.of(word);
                let space = space_beside(word);
                [space, word, space].into_iter().for_each(|text| self.layout.text(text));
            }
            _ => {
                self.start(id, Tightness::Prefix, context);
                self.link(context);
                self.own_word(op);
                self.layout.text("[");
                self.level(level);
                self.layout.text("]");
                return self.last_operand(operand, inside, context);
            }
        }
        self.level(level);
        None
    }

    #[inline]
    fn application(&mut self, id: TermId, context: Context) -> Tail {
        let module = self.module;
        if let Term::App(function, argument) = module[id].term
            && let Term::Var(_) = module[function].term
        {
            self.link(context);
            self.term(function, Context::ALONE);
            return self.last_operand(argument, Context::CHECKED, context);
        }
        self.spine(id)
    }

    /// `f a [t] b`
    #[inline(never)]
    fn spine(&mut self, whole: TermId) -> Tail {
        self.group();
        let (outer, mut id) = (self.spine.len(), whole);
        while let Term::App(function, _) | Term::Instance(_, function, _) = self.module[id].term {
            if id != whole {
                self.begin(id);
            }
            self.spine.push(id);
            id = function;
        }
        self.term(id, Context::ALONE.at(Tightness::Application));
        while self.spine.len() > outer
            && let Some(id) = self.spine.pop()
        {
            match self.module[id].term {
                Term::App(_, argument) if id == whole => {
                    return self.last_operand(argument, Context::CHECKED, Context::ALONE);
                }
                Term::App(_, argument) => {
                    self.layout.space(Break::Fill, 2);
                    self.term(argument, Context::CHECKED.at(Tightness::Operand));
                }
                Term::Instance(_, _, ty) => {
                    self.layout.space(Break::Fill, 2);
                    self.layout.text("[");
                    self.ty(ty);
                    self.layout.text("]");
                }
                _ => {}
            }
            if id != whole && self.trace.is_some() {
                self.close_down_to(self.closers.len() - 1);
            }
        }
        None
    }

    #[inline(never)]
    fn tuple(&mut self, mut id: TermId, context: Context) -> Tail {
        self.group();
        self.parenthesis();
        while let Term::Pair(first, second) = self.module[id].term {
            self.term(first, context);
            self.layout.text(",");
            self.layout.space(Break::Fill, 1);
            id = second;
            if matches!(self.module[id].term, Term::Pair(..)) {
                self.begin(id);
            }
        }
        Some((id, context))
    }
}
