//! Matches the left side of a case against a type or a term of the input.

use sealc_ir::{
    Connective, Inference, Level, Module, Op, Own, Role, RuleApplication, Rules, Symbol, Term,
    TermId, Type, TypeId, Var, as_boolean, for_each_operand, is_quantifier, list_items, own_form,
    own_term,
};

use super::bindings::{Bindings, Subterm, Value};
use super::body::without_ascriptions;
use super::types::TypeTranslator;
use crate::ast::{self, LevelNode, Name, TermNode, TypeNode};

/// A subpattern, after the names of the variables that are bound in it.
type Subpattern<'t> = (&'t [Name], &'t ast::Term);

impl TypeTranslator<'_> {
    pub fn levels_match(
        &self,
        patterns: &[ast::Level],
        levels: &[Level],
        bindings: &mut Bindings,
    ) -> bool {
        patterns.iter().zip(levels).all(|(pattern, &level)| match pattern.node {
            LevelNode::Name(name) if bindings.get(name).is_none() => {
                bindings.push(name, Value::Level(level));
                true
            }
            _ => self.find_level(pattern, bindings) == Some(level),
        })
    }

    pub fn all_match(
        &mut self,
        patterns: &[ast::Type],
        types: &[TypeId],
        bindings: &mut Bindings,
    ) -> bool {
        patterns.iter().zip(types).all(|(pattern, &ty)| self.matches(pattern, ty, bindings))
    }

    /// Matches `ty` against `pattern`, and adds the pattern's new names to `bindings`.
    pub fn matches(&mut self, pattern: &ast::Type, ty: TypeId, bindings: &mut Bindings) -> bool {
        let (view, end) = (self.source.types.view(ty), &self.pass.source);
        match &pattern.node {
            TypeNode::Name(name) => match bindings.get(name) {
                Some(value) => matches!(value, Value::Type(known) if known == ty),
                None => {
                    bindings.push(name, Value::Type(ty));
                    true
                }
            },
            TypeNode::Unit => ty == TypeId::UNIT,
            TypeNode::Bool => ty == TypeId::BOOL,
            TypeNode::Binary(connective, both) => connective
                .split(view)
                .is_some_and(|parts| self.all_match(&both[..], &parts, bindings)),
            TypeNode::Own(form, levels, parts) => {
                let (found, found_parts) = match self.source.types.own::<Op>(view) {
                    Some(own) if own.op == end.op(*form) => (own.levels, own.parts),
                    // A type with no qualifier has the least level.
                    _ if end.dialect.role(end.op(*form)) == Role::Qualifier => {
                        (Vec::from_iter(self.source.levels.least()), vec![ty])
                    }
                    _ => return false,
                };
                self.levels_match(levels, &found, bindings)
                    && self.all_match(parts, &found_parts, bindings)
            }
            TypeNode::Quantified(form, name, pattern) => match view {
                Type::Binder(op, body) if is_quantifier(view) && op == end.op(*form) => {
                    let variable = match bindings.get(name.node) {
                        Some(Value::Type(variable)) => variable,
                        _ => {
                            let hint = self.source.types.hint(ty).unwrap_or(Symbol::WILDCARD);
                            let var = self.new_variable(hint);
                            bindings.push(name.node, Value::Type(self.source[var].ty));
                            self.source[var].ty
                        }
                    };
                    let opened = self.source.types.open(body, variable);
                    self.matches(pattern, opened, bindings)
                }
                _ => false,
            },
            TypeNode::Substituted(..) | TypeNode::Labelled(..) | TypeNode::Call(..) => false,
        }
    }

    /// Matches `subject` against `pattern`, and adds the pattern's new names to `bindings`.
    pub fn term_matches(
        &mut self,
        input: &Module,
        pattern: &ast::Term,
        subject: Subterm,
        bindings: &mut Bindings,
    ) -> bool {
        let (node, end) = (input[subject.id], &self.pass.source);
        let is_form = |form: &ast::FormId| own_form(node.term) == Some(end.op(*form));
        let plain = |pattern| (&[][..], pattern);
        let parts: Vec<Subpattern> = match (&pattern.node, node.term) {
            (TermNode::Name(name), _) => {
                bindings.push(name, Value::Term(subject));
                return true;
            }
            (TermNode::Ascribed(inner, ty), _) => {
                return self.term_matches(input, inner, subject, bindings)
                    && self.matches(ty, subject.ty, bindings);
            }
            // The term is used at a supertype. No pattern matches through a subsumption.
            _ if subject.ty != node.ty => return false,
            (TermNode::Unit, Term::Unit) => return true,
            (TermNode::Bool(side), term) => return as_boolean(input, term) == Some(*side),
            (TermNode::Pair(both), Term::Pair(..)) | (TermNode::Apply(both), Term::App(..)) => {
                both.iter().map(plain).collect()
            }
            (TermNode::Project(side, part), Term::Project(found, _))
            | (TermNode::Inject(side, part), Term::Inject(found, ..))
                if *side == found =>
            {
                vec![plain(part)]
            }
            (TermNode::Lambda(name, ty, body), Term::Lam(var, _))
                if self.all_match(ty.as_slice(), &[input[var].ty], bindings) =>
            {
                vec![(std::slice::from_ref(name), body)]
            }
            (TermNode::Let(name, both), Term::Let(..)) => {
                vec![plain(&both[0]), (std::slice::from_ref(name), &both[1])]
            }
            (TermNode::Case(scrutinee, arms), Term::Case(_, found))
                if !arms[0].variables.is_empty()
                    || found.iter().all(|arm| is_if_variable(input, arm.var)) =>
            {
                [plain(scrutinee)].into_iter().chain(arms.iter().map(subpattern)).collect()
            }
            (TermNode::Generic(form, name, body), Term::Generic(_, var, _)) if is_form(form) => {
                let variable = ast::Type { node: TypeNode::Name(name.node), span: name.span };
                if !self.matches(&variable, input[var].ty, bindings) {
                    return false;
                }
                vec![plain(body)]
            }
            (TermNode::Instance(form, generic, ty), Term::Instance(_, _, argument))
                if is_form(form) && self.matches(ty, argument, bindings) =>
            {
                vec![plain(generic)]
            }
            (TermNode::Own(form, levels, operands), term)
                if is_form(form)
                    && let Some(own) = own_term(input, term) =>
            {
                if !self.levels_match(levels, &own.levels, bindings) {
                    return false;
                }
                operands.iter().map(subpattern).collect()
            }
            // A constructor with no qualifier has the least level.
            (TermNode::Own(form, levels, operands), _)
                if matches!(end.dialect.role(end.op(*form)), Role::Constructor(_))
                    && Rules(end.dialect).is_of_qualifier(end.op(*form))
                    && let [operand] = &operands[..]
                    && !matches!(without_ascriptions(&operand.body).node, TermNode::Name(_)) =>
            {
                return self.levels_match(levels, input.levels.least().as_slice(), bindings)
                    && self.term_matches(input, &operand.body, subject, bindings);
            }
            _ => return false,
        };
        let (mut parts, mut operands) =
            (parts.into_iter(), self.operands(input, subject.id).into_iter());
        let mut agrees = true;
        for_each_operand(input, node.term, |variables, _| {
            let Some(((names, pattern), operand)) = parts.next().zip(operands.next()) else {
                return;
            };
            for (name, &var) in names.iter().zip(variables) {
                bindings.push(name.node, Value::Variable(var));
            }
            agrees = agrees && self.term_matches(input, pattern, operand, bindings);
        });
        agrees
    }

    /// Returns the operands of the term `id`, each with the type that the typing rule expects of
    /// it.
    pub fn operands(&mut self, input: &Module, id: TermId) -> Vec<Subterm> {
        let mut operands = Vec::new();
        for_each_operand(input, input[id].term, |_, id| {
            operands.push(Subterm { id, ty: input[id].ty })
        });
        if input.dialect().inference == Inference::Subtyping {
            for (operand, wanted) in operands.iter_mut().zip(self.supertypes(input, id)) {
                operand.ty = wanted.unwrap_or(operand.ty);
            }
        }
        operands
    }

    /// Returns the type that the typing rule of the term `id` expects of each operand. An entry is
    /// `None` or missing where the operand is used at its own type.
    fn supertypes(&mut self, input: &Module, id: TermId) -> Vec<Option<TypeId>> {
        let (node, dialect) = (input[id], input.dialect());
        let split = |connective: Connective, ty| {
            connective.split(input.types.view(dialect.shape(&input.types, ty)))
        };
        match node.term {
            Term::App(function, _) => {
                vec![None, split(Connective::Fun, input[function].ty).map(|it| it[0])]
            }
            Term::Let(var, ..) => vec![Some(input[var].ty)],
            Term::Inject(side, sum, _) => vec![split(Connective::Sum, sum).map(|it| side.pick(it))],
            Term::Case(..) => vec![None, Some(node.ty), Some(node.ty)],
            Term::Ascribe(_, ty) => vec![Some(ty)],
            Term::Unary(op, level, _)
                if let Role::Eliminator(former) = dialect.role(op)
                    && !Rules(dialect).is_of_qualifier(op) =>
            {
                vec![Some(self.source.types.labelled(former, level, node.ty))]
            }
            term if let Some(phrase) = Own::phrase(term)
                && let Some(mut rule) = RuleApplication::new(&mut self.source, phrase.op, &[]) =>
            {
                for (meta, value) in rule
                    .unknowns()
                    .into_iter()
                    .zip(list_items(&input.types, phrase.instantiation()))
                {
                    rule.assignment.set(meta, value);
                }
                (0..phrase.operands(input).count())
                    .map(|place| rule.operand(&mut self.source, place))
                    .collect()
            }
            _ => Vec::new(),
        }
    }
}

fn subpattern(operand: &ast::Operand) -> Subpattern<'_> {
    (&operand.variables, &operand.body)
}

/// Returns whether `var` is the unused `_ : unit` that a branch of an `if` binds.
fn is_if_variable(input: &Module, var: Var) -> bool {
    input[var].name == Symbol::WILDCARD && input[var].ty == TypeId::UNIT
}
