//! Translates types by the cases of a pass, and builds the levels and types of right sides.

use rustc_hash::FxHashSet;
use sealc_ir::{
    Binder, Label, Level, Limits, Meter, Module, Op, Origin, Role, Rules, SecondaryMap, Span,
    Symbol, Type, TypeId, Var, descend, is_quantifier, without_terms,
};
use sealc_pipeline::Outcome;

use super::FilePass;
use super::bindings::{Bindings, Value};
use super::failure::show;
use crate::ast::{self, Condition, ConditionNode, LevelNode, Name, TypeNode};

/// The calculus whose notation a type in a case uses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum WrittenIn {
    /// The source, as in the arguments of a call.
    Source,
    /// The target, where a metavariable stands for its translation.
    Target,
}

/// Translates types and matches left sides, during one run of a pass.
pub(super) struct TypeTranslator<'p> {
    pub pass: &'p FilePass,
    /// The input without its terms, extended with the source types that the pass builds.
    pub source: Module,
    /// The translation of each source type that has been translated so far.
    images: SecondaryMap<TypeId, Option<TypeId>>,
    greatest: Option<Level>,
    /// The span of the right side of each case that has matched so far.
    pub used: FxHashSet<Span>,
}

impl<'p> TypeTranslator<'p> {
    pub fn new(pass: &'p FilePass, input: &Module, limits: &Limits) -> Self {
        let (mut source, levels) = (without_terms(input), &input.levels);
        Meter::start(&mut source.types, limits);
        let greatest = levels.iter().find(|&it| levels.below(it).is_full());
        TypeTranslator {
            pass,
            source,
            images: SecondaryMap::new(),
            greatest,
            used: FxHashSet::default(),
        }
    }

    /// Translates the source type `ty` into a type of `out`. Results are memoised.
    pub fn image(&mut self, out: &mut Module, ty: TypeId) -> Outcome<TypeId> {
        if let Some(image) = self.images[ty] {
            return Ok(image);
        }
        let image = descend(|| self.translate(out, ty));
        Meter::check(&self.source.types).and(Meter::check(&out.types))?;
        image.inspect(|&image| self.images[ty] = Some(image))
    }

    /// Translates the type variable `var` into a type variable of `out`.
    pub fn variable_image(&mut self, out: &mut Module, var: Var) -> Outcome<Var> {
        let image = self.image(out, self.source[var].ty)?;
        Ok(if let Type::Param(image) = out.types.view(image) { image } else { var })
    }

    fn translate(&mut self, out: &mut Module, ty: TypeId) -> Outcome<TypeId> {
        let pass = self.pass;
        for case in &pass.cases.types {
            let mut bindings = Bindings::default();
            // `t@k` also matches an unqualified type. Then `t` is the whole type, and translating
            // it would loop, so such a match is skipped.
            if self.matches(&case.pattern, ty, &mut bindings)
                && !bindings.has_type(ty)
                && self.all_hold(&case.guard, &bindings)?
            {
                self.used.insert(case.result.span);
                return self.build(out, WrittenIn::Target, &case.result, &mut bindings);
            }
        }
        match self.source.types.view(ty) {
            Type::Param(var) => {
                let image = out.bind_type(self.source[var]);
                Ok(out[image].ty)
            }
            view @ Type::Binder(op, body) if is_quantifier(view) => {
                let (op, hint) = (self.counterpart(op, ty)?, self.source.types.hint(ty));
                let body = self.under_quantifier(out, hint, body)?;
                Ok(out.types.binder(op, hint, body))
            }
            view if let Some(own) = self.source.types.own::<Op>(view) => {
                let op = self.counterpart(own.op, ty)?;
                let parts = own.parts.iter().map(|&part| self.image(out, part));
                let parts = parts.collect::<Outcome<Vec<_>>>()?;
                Ok(own_type(out, op, &own.levels, &parts))
            }
            view => {
                view.parts().try_for_each(|part| self.image(out, part).map(drop))?;
                Ok(out.types.intern(view.map(|part| self.images[part].unwrap_or(TypeId::UNKNOWN))))
            }
        }
    }

    /// Translates the `body` of a quantifier. Its de Bruijn indices stay valid unless a case adds
    /// or removes a quantifier, so only then is the body opened with a new variable.
    fn under_quantifier(
        &mut self,
        out: &mut Module,
        hint: Option<Symbol>,
        body: TypeId,
    ) -> Outcome<TypeId> {
        if !self.pass.moves_quantifiers {
            return self.image(out, body);
        }
        let var = self.new_variable(hint.unwrap_or(Symbol::WILDCARD));
        let opened = self.source.types.open(body, self.source[var].ty);
        let (var, image) = (self.variable_image(out, var)?, self.image(out, opened)?);
        Ok(out.types.close(image, &[var]))
    }

    fn counterpart(&self, op: Op, ty: TypeId) -> Outcome<Op> {
        self.pass.counterparts.get(&op).copied().ok_or_else(|| {
            let shown = match self.source.types.is_loose(ty) {
                true => self.source.dialect().form(op).sketch("l"),
                false => show(&self.source, &[ty]),
            };
            self.pass.no_case(format!("the type `{shown}`"))
        })
    }

    /// Creates a type variable of the source.
    pub fn new_variable(&mut self, name: Symbol) -> Var {
        let (ty, span) = (TypeId::UNKNOWN, Span::default());
        self.source.bind_type(Binder { name, ty, span, origin: Origin::Generated })
    }

    /// Binds the type variable `name` on the right side. It is the same variable as on the left
    /// side if it occurs there, and otherwise a new one. The caller must pop it from `bindings`.
    pub fn bind(&mut self, out: &mut Module, name: &Name, bindings: &mut Bindings) -> Var {
        let var = match bindings.get(name.node) {
            Some(Value::Type(ty)) if let Type::Param(var) = self.source.types.view(ty) => var,
            _ => {
                // The source and the output have separate name tables, so each interns the name.
                let symbol = self.source.names.intern(name.node);
                let var = self.new_variable(symbol);
                let name = out.names.intern(name.node);
                let image = out.bind_type(Binder { name, ..self.source[var] });
                self.images[self.source[var].ty] = Some(out[image].ty);
                var
            }
        };
        bindings.push(name.node, Value::Type(self.source[var].ty));
        var
    }

    /// Instantiates the type `template` under `bindings`.
    pub fn build(
        &mut self,
        out: &mut Module,
        written_in: WrittenIn,
        template: &ast::Type,
        bindings: &mut Bindings,
    ) -> Outcome<TypeId> {
        let end =
            if written_in == WrittenIn::Source { &self.pass.source } else { &self.pass.target };
        let mut all = |this: &mut Self, out: &mut Module, parts: &[ast::Type]| {
            let built =
                parts.iter().map(|it| descend(|| this.build(out, written_in, it, bindings)));
            built.collect::<Outcome<Vec<_>>>()
        };
        Ok(match &template.node {
            TypeNode::Unit => TypeId::UNIT,
            TypeNode::Bool => TypeId::BOOL,
            TypeNode::Binary(connective, both) => {
                let parts = all(self, out, &both[..])?;
                self.module(out, written_in).types.intern(connective.join(parts[0], parts[1]))
            }
            TypeNode::Own(form, levels, parts) => {
                let (parts, levels) = (all(self, out, parts)?, self.levels(levels, bindings)?);
                own_type(self.module(out, written_in), end.op(*form), &levels, &parts)
            }
            TypeNode::Quantified(form, name, body) => {
                let (var, body) = self.build_under(out, written_in, name, body, bindings)?;
                let module = self.module(out, written_in);
                let closed = module.types.close(body, &[var]);
                module.types.binder(end.op(*form), Some(module[var].name), closed)
            }
            TypeNode::Substituted(name, both) => {
                let argument = all(self, out, &both[1..])?[0];
                let (var, body) = self.build_under(out, written_in, name, &both[0], bindings)?;
                self.module(out, written_in)
                    .types
                    .substitute(body, |it| (it == var).then_some(argument))
            }
            TypeNode::Name(name) if let Some(Value::Type(ty)) = bindings.get(name) => {
                match written_in {
                    WrittenIn::Source => ty,
                    WrittenIn::Target => self.image(out, ty)?,
                }
            }
            TypeNode::Name(_) | TypeNode::Labelled(..) | TypeNode::Call(..) => {
                return Err(self.pass.unknown_type(template.span));
            }
        })
    }

    /// Instantiates `body` in the scope of the type variable `name`, and returns both.
    fn build_under(
        &mut self,
        out: &mut Module,
        written_in: WrittenIn,
        name: &Name,
        body: &ast::Type,
        bindings: &mut Bindings,
    ) -> Outcome<(Var, TypeId)> {
        let var = self.bind(out, name, bindings);
        let body = descend(|| self.build(out, written_in, body, bindings))?;
        bindings.pop();
        Ok((
            if written_in == WrittenIn::Source { var } else { self.variable_image(out, var)? },
            body,
        ))
    }

    fn module<'m>(&'m mut self, out: &'m mut Module, written_in: WrittenIn) -> &'m mut Module {
        if written_in == WrittenIn::Source { &mut self.source } else { out }
    }

    /// Evaluates the level `template`. Returns `None` if the program's poset lacks the join, meet
    /// or bound that it needs.
    pub fn find_level(&self, template: &ast::Level, bindings: &Bindings) -> Option<Level> {
        let (levels, find) = (&self.source.levels, |it| self.find_level(it, bindings));
        match &template.node {
            LevelNode::Name(name) if let Some(Value::Level(level)) = bindings.get(name) => {
                Some(level)
            }
            LevelNode::Name(_) | LevelNode::Number(_) => None,
            LevelNode::Least => levels.least(),
            LevelNode::Greatest => self.greatest,
            LevelNode::Join(both) => levels.join(find(&both[0])?, find(&both[1])?),
            LevelNode::Meet(both) => levels.meet(find(&both[0])?, find(&both[1])?),
        }
    }

    pub fn levels(&self, templates: &[ast::Level], bindings: &Bindings) -> Outcome<Vec<Level>> {
        let level = |template: &ast::Level| {
            self.find_level(template, bindings).ok_or_else(|| {
                let level = self.pass.quote(template.span);
                self.pass.refusal(format!("the level {level} is not among the program's levels"))
            })
        };
        templates.iter().map(level).collect()
    }

    pub fn all_hold(&self, guard: &[Condition], bindings: &Bindings) -> Outcome<bool> {
        guard.iter().try_fold(true, |all, it| Ok(all && self.holds(it, bindings)?))
    }

    fn holds(&self, condition: &Condition, bindings: &Bindings) -> Outcome<bool> {
        Ok(match &condition.node {
            ConditionNode::Below(both) => {
                self.levels(both, bindings).map(|it| self.source.levels.is_below(it[0], it[1]))?
            }
            ConditionNode::Same(both) => self.levels(both, bindings).map(|it| it[0] == it[1])?,
            ConditionNode::Not(inner) => !self.holds(inner, bindings)?,
            ConditionNode::Any(alternatives) => alternatives
                .iter()
                .try_fold(false, |any, it| Outcome::Ok(any || self.holds(it, bindings)?))?,
            ConditionNode::Is(..) | ConditionNode::Throughout(_) => false,
        })
    }
}

/// Builds the own type `op`. A qualifier is normalised as in a program, so `t@k@m` is `t@(k + m)`.
fn own_type(module: &mut Module, op: Op, levels: &[Level], parts: &[TypeId]) -> TypeId {
    let dialect = module.dialect();
    match (dialect.role(op), levels, parts) {
        (Role::Qualifier, &[level], &[part]) => {
            Rules(dialect).label(&mut module.types, &module.levels, Label { op, level }, part)
        }
        _ => module.types.own_type(op, levels, parts),
    }
}
