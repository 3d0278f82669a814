//! Writes terms in a host's syntax.

use sealc_ir::{Arm, Side, Symbol, Term, TermId, Type, TypeId, Var, descend};
use sealc_layout::Break;

use super::Writer;
use crate::syntax::Annotations;

/// Under the offside rule, a `let` of at most this many nodes stays on one line and needs no
/// braces.
const SHORT: u32 = 10;
/// Coq is told the type of a block of more nodes than this. To infer the type it would unfold each
/// `let` inside, which takes exponential time in a circuit.
const LONG: u32 = 64;

/// The precedence of a term, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Block,
    Application,
    Atom,
}

/// What the context of a term requires and provides.
#[derive(Clone, Copy)]
pub(super) struct TermContext {
    /// The lowest precedence that needs no parentheses here.
    least: Precedence,
    /// Whether the host knows the term's whole type before it reads the term.
    is_checked: bool,
}

impl TermContext {
    pub const CHECKED: TermContext = TermContext { least: Precedence::Block, is_checked: true };
    const ALONE: TermContext = TermContext { least: Precedence::Block, is_checked: false };
    /// The context before a token that a block, such as a lambda, would swallow.
    const LEADING: TermContext = TermContext::ALONE.at(Precedence::Application);

    const fn at(self, least: Precedence) -> TermContext {
        TermContext { least, ..self }
    }
}

impl Writer<'_> {
    pub(super) fn term(&mut self, id: TermId, context: TermContext) {
        let needs_parentheses = self.precedence(id, context) < context.least;
        let inside = context.at(Precedence::Block);
        descend(|| self.group(needs_parentheses, |this| this.form(id, inside)));
    }

    /// Writes something that is kept on one line if it fits.
    pub(super) fn group(&mut self, is_parenthesised: bool, write: impl FnOnce(&mut Self)) {
        let [open, close] = if is_parenthesised { ["(", ")"] } else { ["", ""] };
        self.layout.text(open);
        self.layout.open();
        write(self);
        self.layout.close();
        self.layout.text(close);
    }

    fn precedence(&self, id: TermId, context: TermContext) -> Precedence {
        match self.module[id].term {
            _ if self.as_binding(id).is_some() => Precedence::Block,
            Term::Lam(..) | Term::Case(..) => Precedence::Block,
            Term::Inject(_, TypeId::BOOL, _) => Precedence::Atom,
            Term::Inject(..) if self.needs_ascription(context) => Precedence::Atom,
            Term::App(..) | Term::Project(..) | Term::Inject(..) => Precedence::Application,
            Term::Var(var) if self.record.is_some() && self.outline.is_dependent(var) => {
                Precedence::Application
            }
            Term::Var(_) | Term::Unit | Term::Pair(..) | Term::Ascribe(..) => Precedence::Atom,
            Term::Let(..)
            | Term::Unary(..)
            | Term::Binding(..)
            | Term::Generic(..)
            | Term::Instance(..) => Precedence::Block,
        }
    }

    fn form(&mut self, id: TermId, context: TermContext) {
        match self.module[id].term {
            Term::Var(var) => self.variable(var),
            Term::Unit => self.layout.text(self.syntax.unit),
            Term::Lam(..) => self.lambdas(id, context),
            Term::App(..) if self.as_binding(id).is_none() => self.application(id),
            Term::App(..) | Term::Let(..) => self.bindings(id, context),
            Term::Pair(first, second) => self.pair(first, second),
            Term::Project(side, pair) => self.prefixed(side.pick(["fst", "snd"]), pair),
            // The content has type `unit`, so its value is known.
            Term::Inject(side, TypeId::BOOL, _) => {
                self.layout.text(side.pick(self.syntax.booleans))
            }
            Term::Inject(side, sum, content) => self.injection(side, sum, content, context),
            Term::Case(..) if self.as_conditional(id).is_some() => self.conditionals(id, context),
            Term::Case(scrutinee, arms) => self.case(scrutinee, arms, context),
            Term::Ascribe(inner, _) => self.term(inner, TermContext::ALONE.at(Precedence::Atom)),
            Term::Unary(..) | Term::Binding(..) | Term::Generic(..) | Term::Instance(..) => {
                unreachable!("a calculus with term forms of its own is not exported")
            }
        }
    }

    /// Writes `var`, applied to the record of assumptions if it takes that.
    pub(super) fn variable(&mut self, var: Var) {
        self.layout.text(self.names.var(var));
        if let Some(record) = self.record.as_ref().filter(|_| self.outline.is_dependent(var)) {
            self.layout.text(" ");
            self.layout.text(&record.name);
        }
    }

    fn needs_name(&self, var: Var) -> bool {
        self.module[var].name != Symbol::WILDCARD || self.outline.is_used(var)
    }

    /// Brings `var` into scope, and writes its name.
    fn binder(&mut self, var: Var) {
        if self.needs_name(var) {
            self.names.enter(var);
        }
        self.layout.text(self.names.var(var));
    }

    pub(super) fn leave(&mut self, vars: &[Var]) {
        for &var in vars {
            if self.needs_name(var) {
                self.names.leave(var);
            }
        }
    }

    /// Whether `parameter` is a key that must be forced, so that `undefined` cannot open a seal.
    fn is_forced(&self, parameter: Var) -> bool {
        self.syntax.is_lazy
            && matches!(self.module.types.view(self.module[parameter].ty), Type::Base(..))
    }

    pub(super) fn parameter(&mut self, var: Var) {
        if self.is_forced(var) {
            self.layout.text("!");
        }
        let is_annotated = self.syntax.annotations != Annotations::Signature;
        self.group(is_annotated, |this| {
            this.binder(var);
            if is_annotated {
                this.annotation(this.module[var].ty);
            }
        });
    }

    fn lambdas(&mut self, mut id: TermId, context: TermContext) {
        let ([start, arrow], mut parameters) = (self.syntax.lambda, Vec::new());
        self.layout.text(start);
        while let Term::Lam(parameter, body) = self.module[id].term {
            if !parameters.is_empty() {
                self.space(Break::Fill, 4);
            } else if self.is_forced(parameter) {
                // `\!` would be an operator.
                self.layout.text(" ");
            }
            self.parameter(parameter);
            parameters.push(parameter);
            id = body;
        }
        self.layout.text(arrow);
        self.space(Break::Line, 2);
        self.term(id, context);
        self.leave(&parameters);
    }

    fn application(&mut self, mut id: TermId) {
        let mut arguments = Vec::new();
        while let (Term::App(function, argument), None) =
            (self.module[id].term, self.as_binding(id))
        {
            arguments.push(argument);
            id = function;
        }
        self.term(id, TermContext::LEADING);
        for &argument in arguments.iter().rev() {
            self.operand(argument, TermContext::CHECKED);
        }
    }

    fn operand(&mut self, id: TermId, context: TermContext) {
        self.space(Break::Fill, 2);
        self.term(id, context.at(Precedence::Atom));
    }

    fn prefixed(&mut self, word: &str, operand: TermId) {
        self.layout.text(word);
        self.operand(operand, TermContext::ALONE);
    }

    fn needs_ascription(&self, context: TermContext) -> bool {
        self.syntax.annotations == Annotations::Injections && !context.is_checked
    }

    fn injection(&mut self, side: Side, sum: TypeId, content: TermId, context: TermContext) {
        let is_ascribed = self.needs_ascription(context);
        self.group(is_ascribed, |this| {
            this.prefixed(side.pick(this.syntax.injections), content);
            if is_ascribed {
                this.annotation(sum);
            }
        });
    }

    fn pair(&mut self, first: TermId, second: TermId) {
        self.group(true, |this| {
            this.term(first, TermContext::LEADING);
            this.layout.text(",");
            this.space(Break::Fill, 0);
            this.term(second, TermContext::ALONE);
        });
    }

    /// Returns the variable, value and body of a `let`, or of the redex `(\x. body) value`.
    fn as_binding(&self, id: TermId) -> Option<(Var, TermId, TermId)> {
        match self.module[id].term {
            Term::Let(var, value, body) => Some((var, value, body)),
            Term::App(function, value) if let Term::Lam(var, body) = self.module[function].term => {
                Some((var, value, body))
            }
            _ => None,
        }
    }

    fn bindings(&mut self, mut id: TermId, context: TermContext) {
        let mut bound = Vec::new();
        while let Some((var, value, body)) = self.as_binding(id) {
            self.group(false, |this| this.binding(var, value));
            self.space(Break::Line, 0);
            bound.push(var);
            id = body;
        }
        self.term(id, context);
        self.leave(&bound);
    }

    fn binding(&mut self, var: Var, value: TermId) {
        let was_flat = self.is_flat;
        self.is_flat |= self.syntax.has_offside_rule && self.sizes[value] <= SHORT;
        let has_braces = self.syntax.has_offside_rule && !self.is_flat;
        self.layout.text(if has_braces { "let { " } else { "let " });
        self.binder(var);
        let is_block = self.precedence(value, TermContext::ALONE) == Precedence::Block;
        if is_block
            && self.sizes[value] > LONG
            && self.syntax.annotations == Annotations::Injections
        {
            self.annotation(self.module[var].ty);
        }
        self.layout.text(self.syntax.equals);
        self.space(Break::Line, 2);
        self.term(value, TermContext::ALONE);
        self.space(Break::Line, 0);
        self.layout.text(if has_braces { "} in" } else { "in" });
        self.is_flat = was_flat;
    }

    fn as_conditional(&self, id: TermId) -> Option<(TermId, [Arm; 2])> {
        match self.module[id].term {
            Term::Case(test, arms) if self.module[test].ty == TypeId::BOOL => Some((test, arms)),
            _ => None,
        }
    }

    /// Writes a chain of `if`s. Any `case` on a boolean counts as an `if`, since its variables can
    /// only be `()`.
    fn conditionals(&mut self, mut id: TermId, context: TermContext) {
        let mut keyword = "if ";
        while let Some((test, [yes, no])) = self.as_conditional(id) {
            for var in [yes.var, no.var].into_iter().filter(|&var| self.outline.is_used(var)) {
                self.names.substitute(var, self.syntax.unit);
            }
            self.group(false, |this| {
                this.layout.text(keyword);
                this.term(test, TermContext::LEADING);
                this.layout.text(" then");
                this.space(Break::Line, 2);
                this.term(yes.body, context.at(Precedence::Application));
            });
            self.space(Break::Line, 0);
            (keyword, id) = ("else if ", no.body);
        }
        self.group(false, |this| {
            this.layout.text("else");
            this.space(Break::Line, 2);
            this.term(id, context);
        });
    }

    fn case(&mut self, scrutinee: TermId, [left, right]: [Arm; 2], context: TermContext) {
        let case = &self.syntax.case;
        self.layout.text(case.start);
        self.term(scrutinee, TermContext::LEADING);
        self.layout.text(case.with);
        // If no keyword ends a `case`, a nested one in the first arm would take the second arm too.
        let first = if case.end.is_some() { context } else { context.at(Precedence::Application) };
        self.arm(Side::Left, left, first);
        self.layout.text(case.separator);
        self.arm(Side::Right, right, context);
        if let Some(end) = case.end {
            self.space(Break::Line, 0);
            self.layout.text(end);
        }
    }

    fn arm(&mut self, side: Side, Arm { var, body }: Arm, context: TermContext) {
        let case = &self.syntax.case;
        self.space(Break::Line, case.indent);
        self.layout.text(case.bar);
        self.group(false, |this| {
            this.layout.text(side.pick(this.syntax.injections));
            this.layout.text(" ");
            this.binder(var);
            this.layout.text(case.arrow);
            this.space(Break::Line, 2);
            this.term(body, context);
        });
        self.leave(&[var]);
    }
}
