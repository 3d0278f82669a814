//! The elaboration of generic definitions, such as `def raise [l < m, a] (x : T[l] a) = …`.
//!
//! The parameters become new levels and type variables, and the body is elaborated like any other.
//! The result is copied into a *template*, a module of its own, and the program is rolled back.
//! `uses.rs` infers the arguments of each use, and `instances.rs` copies the template for them.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_grammar::Token;
use sealc_ir::sugar::{Argument, Dependency, Generic, GenericLevel, Parameter, Sort};
use sealc_ir::{
    Code, Decl, DeclKind, Diagnostic, EntityRef, Level, Levels, Limit, Module, Span, Symbol, Term,
    Type, TypeId, Var, mark_partial, sugar, sugar_mut,
};
use sealc_surface::generics::{
    Extension, ExtensionError, LevelNames, ModuleCopier, level_parameters,
};
use sealc_syntax::ast::{Definition, Expr, Name};

use crate::definitions::Body;
use crate::header::cycle_error;
use crate::recovery::ERROR;
use crate::types::plain;
use crate::{Elaborator, Failure, Fallible};

/// The state of a generic definition while its body is elaborated.
pub(super) struct Template {
    /// The program's poset, without the level parameters.
    pub declared: Arc<Levels>,
    /// Whether the extended poset has levels for the joins of the parameters.
    pub has_joins: bool,
}

/// The elaborated brackets of a generic definition. [`Generic`] describes the fields.
struct Brackets {
    parameters: Vec<Parameter>,
    conditions: Vec<[Level; 2]>,
    meanings: Arc<[(Level, GenericLevel)]>,
}

impl Elaborator<'_> {
    /// Elaborates and declares a definition that has parameters in brackets.
    pub(crate) fn generic_definition(&mut self, definition: &Definition) {
        let declared = self.module.levels.clone();
        let brackets = self.enter_brackets(definition);
        let Some(brackets) = self.reported(brackets) else {
            // The parameters have no order, so the body cannot be checked.
            self.levels.leave_all();
            self.declare(Token::Def, definition.name, ERROR);
            return;
        };
        let body = self.definition_body(definition);
        self.explain_hidden_levels(&declared, &brackets.parameters);
        self.quantifiers.written.clear();
        self.levels.leave_all();
        // A type that is missing because of an earlier error would be missing from every instance.
        if self.faults.excuses_inference {
            self.report(Failure::Echo);
        }
        self.terms.leave_all();
        if let Some(first) = self.declared_term(definition.name.symbol) {
            self.report(self.duplicate(definition.name, first));
        }
        let generic = match self.faults.is_faulty {
            true => Err(Failure::Echo),
            false => self.extract_template(definition, brackets, &body, declared.clone()),
        };
        self.surface.current.template = None;
        let Some(generic) = self.reported(generic) else {
            let var = self.declare(Token::Def, definition.name, ERROR);
            self.blame_unmet_conditions(var);
            return self.keep_faulty(definition.name, &body, declared);
        };
        self.speller.forget_terms(self.start.first_node());
        self.start.roll_back(&mut self.module);
        // Some of the cached types may be among those that are rolled back.
        self.alias_instances = FxHashMap::default();
        self.module.levels = declared;
        let var = self.declare(Token::Def, definition.name, plain(TypeId::UNIT));
        let id = sugar_mut(&mut self.module).generics.push(Arc::new(Generic { var, ..generic }));
        self.surface.generics.insert(var, id);
        self.blame_unmet_conditions(var);
    }

    /// Adds a remark to each error of the definition that mentions a `declared` level whose name is
    /// shadowed by one of the `parameters`.
    fn explain_hidden_levels(&mut self, declared: &Levels, parameters: &[Parameter]) {
        for error in self.faults.errors.iter_mut().chain(&mut self.surface.current.unmet) {
            let parameters = level_parameters(parameters, &self.parser.names);
            *error = LevelNames::new(declared, &parameters).explain(error.clone());
        }
    }

    /// Attaches `comment` to the latest generic definition.
    pub(crate) fn comment_on_generic(&mut self, comment: Option<Symbol>) {
        if let Some((_, generic)) = sugar_mut(&mut self.module).generics.last_mut() {
            Arc::make_mut(generic).comment = comment;
        }
    }

    /// Brings the parameters into scope, and extends the module's poset with the level parameters.
    fn enter_brackets(&mut self, definition: &Definition) -> Fallible<Brackets> {
        let (chains, declared) = (&definition.brackets, self.module.levels.clone());
        let names = || chains.iter().flatten();
        let span = names().map(|it| it.span).reduce(Span::to).expect("brackets are not empty");
        // Once the limit is passed, no further poset is built.
        self.spend_on_generics(0, span)?;
        let parameters = self.enter_parameters(chains);
        let steps = chains.iter().flat_map(|chain| chain.array_windows());
        let mut conditions =
            Vec::from_iter(steps.filter_map(|&step| self.condition_on_levels(step)));
        let mut seen = FxHashSet::default();
        conditions.retain(|&it| seen.insert(it));
        let Extension { levels, meanings, has_joins } =
            self.extension(&parameters, &conditions, span)?;
        self.module.levels = levels;
        self.surface.current.template = Some(Template { declared, has_joins });
        Ok(Brackets { parameters, conditions, meanings })
    }

    /// Brings the parameters in `chains` into scope. A name that occurs only in conditions, as `H`
    /// does in `[l < H]`, is no parameter if its file has such a level. A parameter is a level if
    /// it is used as one, and otherwise a type.
    fn enter_parameters(&mut self, chains: &[Vec<Name>]) -> Vec<Parameter> {
        let alone = || chains.iter().filter(|chain| chain.len() == 1).flatten();
        self.check_distinct(alone().copied());
        let alone = FxHashSet::from_iter(alone().map(|name| name.symbol));
        let mut as_levels = self.parser.ast.level_names(chains);
        as_levels.extend(self.level_arguments());
        let (mut parameters, mut seen, mut next) =
            (Vec::new(), FxHashSet::default(), self.module.levels.iter().len());
        for &name in chains.iter().flatten().filter(|it| seen.insert(it.symbol)) {
            if !alone.contains(&name.symbol) && self.is_level_of_its_file(name) {
                continue;
            }
            let sort = if as_levels.contains(&name.symbol) {
                let level = Level::new(next);
                next += 1;
                self.levels.enter(name.symbol, (level, name.span));
                Sort::Level(level)
            } else {
                Sort::Type(self.enter_parameter(name, parameters.len()))
            };
            parameters.push(Parameter { name: name.symbol, sort });
        }
        parameters
    }

    /// Whether the file of `name`, or one that it imports, declares that level. An importer's
    /// levels must not capture a parameter.
    fn is_level_of_its_file(&self, name: Name) -> bool {
        self.levels.get(name.symbol).is_some_and(|(level, _)| self.sees_level(level))
    }

    /// Elaborates the condition `low < high`. If neither side is a parameter, it must hold already.
    fn condition_on_levels(&mut self, [low, high]: [Name; 2]) -> Option<[Level; 2]> {
        let (both, levels) = ([self.level(low)?, self.level(high)?], &self.module.levels);
        if both.iter().all(|it| it.index() < levels.iter().len())
            && !levels.is_below(both[0], both[1])
        {
            let message = format!("{} is not below {}", levels.name(both[0]), levels.name(both[1]));
            let error = Diagnostic::error(Code::NotBelow, message)
                .with_label(low.span.to(high.span), "no arguments could meet this condition");
            return self.reported(Err(error.into()));
        }
        Some(both)
    }

    /// Returns the module's poset extended with the level `parameters`, ordered by `conditions`.
    fn extension(
        &mut self,
        parameters: &[Parameter],
        conditions: &[[Level; 2]],
        span: Span,
    ) -> Fallible<Extension> {
        let (declared, max_levels) = (self.module.levels.clone(), self.frontend.limits.levels);
        let new = level_parameters(parameters, &self.parser.names);
        match self.surface.extender.extend(&self.module, &new, conditions, max_levels) {
            Ok(extension) => self.spend_on_generics(0, span).map(|()| extension),
            Err(ExtensionError::Cycle(cycle)) => {
                let names = LevelNames::new(&declared, &new);
                let name = |it: &Level| match it.index().checked_sub(declared.iter().len()) {
                    Some(place) => new[place].name.to_owned(),
                    None => names.declared(*it).to_owned(),
                };
                let error =
                    names.explain(cycle_error(&Vec::from_iter(cycle.iter().map(name)), span));
                Err(error.with_help("no arguments could meet these conditions").into())
            }
            Err(ExtensionError::TooLarge) => {
                let error = Diagnostic::from(Limit::Levels(max_levels));
                Err(error.with_label(span, "with these parameters and their joins").into())
            }
        }
    }

    /// Returns the names that the current definition passes as levels to other generic definitions.
    fn level_arguments(&self) -> impl Iterator<Item = Symbol> {
        let ast = &self.parser.ast;
        let uses = ast.exprs.iter().filter_map(|(id, (expr, _))| match expr {
            &Expr::Specialized(name, _) => Some((name, &ast.arguments[id][..])),
            Expr::Instance(_, generic, ty) => {
                Some((self.generic_name(*generic)?, std::slice::from_ref(ty)))
            }
            _ => None,
        });
        let arguments = uses.flat_map(|(name, arguments)| {
            let generic =
                self.terms.get(name.symbol).and_then(|var| self.surface.generics.get(&var));
            generic
                .into_iter()
                .flat_map(|&id| &sugar(&self.module).generics[id].parameters)
                .zip(arguments)
        });
        let levels = arguments.filter(|(parameter, _)| matches!(parameter.sort, Sort::Level(_)));
        levels.flat_map(|(_, &argument)| ast.as_levels(argument)).flatten().map(|it| it.symbol)
    }

    /// Copies the current definition into a template, which gets the `declared` poset.
    fn extract_template(
        &mut self,
        definition: &Definition,
        brackets: Brackets,
        &Body { term: body, ty, .. }: &Body,
        declared: Arc<Levels>,
    ) -> Fallible<Generic<Module>> {
        let (var, mut dependencies) = (self.bind(definition.name, ty), self.take_dependencies());
        let (first_local, mut seen) = (self.start.first_var(), FxHashSet::default());
        self.module.for_each_use(body, |used| {
            dependencies.extend(
                (used < first_local && seen.insert(used))
                    .then_some((used, Dependency::Declared(used))),
            )
        });
        let mut template = Module::new(self.frontend.dialect, self.module.levels.clone());
        mark_partial(&mut template);
        let mut copier = ModuleCopier::verbatim(&self.module);
        let mut parameters = brackets.parameters;
        for Parameter { sort, .. } in &mut parameters {
            if let Sort::Type(param) = sort {
                *param = copier.bind_type(&mut template, *param);
            }
        }
        for (var, dependency) in &mut dependencies {
            *var = copier.bind(&mut template, *var);
            template.decls.push(Decl::new(*var, DeclKind::Assume));
            let Dependency::Instance(_, arguments) = dependency else { continue };
            for argument in arguments {
                if let Argument::Type(ty, _) = argument {
                    *ty = copier.ty(&mut template, *ty);
                }
            }
        }
        let copy =
            copier.term(&mut template, body).map(|body| (copier.bind(&mut template, var), body));
        let (var, body) = copy.map_err(|_| escapes(definition.name.span))?;
        template.decls.push(Decl::new(var, DeclKind::Def(body)));
        self.spend_on_template(&template, definition.name.span);
        let mentioned = mentioned_levels(&template, &dependencies);
        let is_needed =
            |(level, it): &&(Level, GenericLevel)| mentioned.contains(level) || is_parameter(it);
        template.levels = declared;
        Ok(Generic {
            var,
            comment: None,
            brackets: definition
                .brackets
                .iter()
                .map(|chain| chain.iter().map(|it| it.symbol).collect())
                .collect(),
            parameters,
            conditions: brackets.conditions,
            levels: brackets.meanings.iter().filter(is_needed).cloned().collect(),
            template,
            definition: (var, body),
            dependencies,
        })
    }

    /// Counts `work` against the limit that all generic definitions and their instances share.
    pub(super) fn spend_on_generics(&mut self, work: u64, span: Span) -> Fallible<()> {
        let limit = self.frontend.limits.work;
        self.surface.generic_work = self.surface.generic_work.saturating_add(work);
        if self.surface.generic_work.saturating_add(self.surface.extender.work()) <= limit {
            return Ok(());
        }
        let message =
            format!("the generic definitions and their instances pass the work limit of {limit}");
        Err(Diagnostic::error(Code::Limit, message)
            .with_label(span, "this needs too many")
            .with_help("each instance that is used is a definition; raise `--max-work`")
            .into())
    }
}

fn is_parameter(level: &GenericLevel) -> bool {
    level.declared.is_none() && level.parameters.len() == 1
}

fn mentioned_levels(template: &Module, dependencies: &[(Var, Dependency)]) -> FxHashSet<Level> {
    let in_types = template.types.iter().filter_map(|(_, ty)| match ty {
        Type::Labelled(_, level, _) | Type::Base(_, level) => Some(level),
        _ => None,
    });
    let in_terms = template.nodes().filter_map(|(_, node)| {
        if let Term::Unary(_, level, _) = node.term { Some(level) } else { None }
    });
    let arguments = dependencies.iter().flat_map(|(_, dependency)| {
        if let Dependency::Instance(_, arguments) = dependency { &arguments[..] } else { &[] }
    });
    in_types
        .chain(in_terms)
        .chain(
            arguments
                .filter_map(|it| if let Argument::Level(level) = *it { Some(level) } else { None }),
        )
        .collect()
}

/// Returns the error for a type variable that unification has carried out of its binder's scope.
fn escapes(span: Span) -> Diagnostic {
    Diagnostic::error(Code::UnknownName, "a type variable is used outside its scope")
        .with_label(span, "in this definition")
}
