//! Uses of generic definitions, whose arguments are either written in brackets or inferred.

use std::sync::Arc;

use sealc_ir::sugar::{Generic, GenericId, Parameter, Sort, SugarId, TermSugar};
use sealc_ir::{
    Code, Connective, Diagnostic, Form, Level, Module, Notation, Span, TermId, TypeId, Unifier,
    held_level, sugar,
};
use sealc_print::Spelled;
use sealc_surface::data::params_in;
use sealc_surface::generics::{LevelImage, ModuleCopier, least_levels, level_at, level_name};
use sealc_surface::of_var;
use sealc_syntax::Namespace;
use sealc_syntax::ast::{ExprId, Name, TypeExprId};

use super::Placeholder;
use super::local::Bounds;
use crate::calls::Operand;
use crate::types::type_error;
use crate::{Elaborator, Failure, Fallible, Labels};

/// One use of a generic definition, while its arguments are being inferred.
pub(super) struct Use {
    pub generic: GenericId,
    /// The argument for each level parameter, and `None` for each type parameter.
    pub levels: Vec<Option<LevelImage>>,
    /// The spelling of the argument for each parameter.
    pub spellings: Vec<SugarId>,
    /// The joins of parameters that were not known at first. Each has its index in
    /// [`Generic::levels`], and the inference variable that stands for it.
    joins: Vec<(usize, TypeId)>,
}

/// The argument for one parameter, which may still have inference variables.
#[derive(Clone, Copy)]
enum GivenArgument {
    Level(LevelImage),
    Type(Spelled),
}

impl Elaborator<'_> {
    fn generic_named(&mut self, name: Name) -> Option<(GenericId, Arc<Generic<Module>>)> {
        let var = self.terms.get(name.symbol)?;
        self.note_use(var);
        let id = *self.surface.generics.get(&var)?;
        Some((id, sugar(&self.module).generics[id].clone()))
    }

    pub(super) fn name_of(&self, generic: &Generic<Module>) -> &str {
        &self.parser.names[self.module[generic.var].name]
    }

    /// Returns the name of `generic` with its parameters, such as `raise[l, m, a]`.
    fn with_parameters(&self, generic: &Generic<Module>) -> String {
        let names = Vec::from_iter(generic.parameters.iter().map(|it| &self.parser.names[it.name]));
        format!("{}[{}]", self.name_of(generic), names.join(", "))
    }

    /// Elaborates `name[arguments]`.
    pub(crate) fn explicit_instance(
        &mut self,
        name: Name,
        arguments: &[TypeExprId],
        span: Span,
    ) -> TermId {
        match self.given_arguments(name, arguments, span) {
            Ok((id, given)) => self.use_of(id, &given, span),
            Err(failure) => self.error_term(failure, &[], span),
        }
    }

    fn given_arguments(
        &mut self,
        name: Name,
        arguments: &[TypeExprId],
        span: Span,
    ) -> Fallible<(GenericId, Vec<GivenArgument>)> {
        let (id, generic) = self.generic_named(name).ok_or_else(|| self.not_generic(name, span))?;
        if arguments.len() != generic.parameters.len() {
            let (takes, has) = (generic.parameters.len(), arguments.len());
            let name = self.name_of(&generic);
            let message = format!("`{name}` takes {takes} argument(s) in brackets, but has {has}");
            let help = format!("give all, as in `{}`, or none", self.with_parameters(&generic));
            return Err(type_error(message, span).with_help(help).into());
        }
        let given = generic.parameters.iter().zip(arguments).map(|(parameter, &argument)| {
            match (parameter.sort, self.parser.ast.as_levels(argument)) {
                (Sort::Type(_), _) => Some(GivenArgument::Type(self.ty(argument))),
                (Sort::Level(_), Some(operands)) => {
                    let level = self.join(&operands, self.parser.ast.types[argument].1)?;
                    Some(GivenArgument::Level(LevelImage::Known(level)))
                }
                (Sort::Level(_), None) => {
                    let message = format!(
                        "`{}` is a level, but its argument is a type",
                        &self.parser.names[parameter.name]
                    );
                    let error = type_error(message, self.parser.ast.types[argument].1);
                    self.reported(Err(error.into()))
                }
            }
        });
        let given = Vec::from_iter(given).into_iter().collect::<Option<_>>();
        Ok((id, given.ok_or(Failure::Echo)?))
    }

    /// Returns the error for `name[…]`, where `name` is not a generic definition.
    fn not_generic(&self, name: Name, span: Span) -> Failure {
        let text = &self.parser.names[name.symbol];
        match self.terms.get(name.symbol) {
            Some(var) if self.module[var].ty == TypeId::UNKNOWN => Failure::Echo,
            None if !self.is_constructor(name) && self.predeclared(name).is_none() => self
                .parser
                .near_miss(span)
                .map_or_else(|| self.unknown(Namespace::Term, name), Failure::from),
            _ => {
                let error = Diagnostic::error(
                    Code::Syntax,
                    format!("`{text}` is not generic, so it takes nothing in brackets"),
                )
                .with_label(span, "here");
                let is_sealing = |(_, form): (_, Form)| form.notation == Notation::Brackets;
                match self.frontend.dialect.forms().any(is_sealing) {
                    true => error
                        .with_help("a sealed operand ends in `]_` and a level, as in `f [x]_H`")
                        .into(),
                    false => error.into(),
                }
            }
        }
    }

    /// Elaborates the generic definition `name` applied to `operands`, and infers its arguments.
    /// Each operand comes with the span of the application that ends with it.
    pub(crate) fn inferred_instance(
        &mut self,
        name: Name,
        operands: &[(ExprId, Span)],
        expected: Option<Spelled>,
    ) -> TermId {
        let (id, generic) = self.generic_named(name).expect("the name is a generic definition's");
        let (given, elaborated) = if self.has_subtyping() {
            let elaborated = Vec::from_iter(operands.iter().map(|&(id, _)| self.operand(id)));
            match self.local_arguments(&generic, name, &elaborated, expected) {
                Ok(given) => (given, elaborated),
                Err(failure) => {
                    let span = operands.last().map_or(name.span, |&(_, span)| span);
                    return self.faulty_application(failure, elaborated, span);
                }
            }
        } else {
            // Without labels no operand says what a level parameter stands for, and any level will do.
            let any_level =
                self.module.levels.iter().next().filter(|_| self.labels == Labels::Erased);
            let variable = |it: &Parameter| match it.sort {
                Sort::Level(_) if let Some(level) = any_level => {
                    GivenArgument::Level(LevelImage::Known(level))
                }
                Sort::Level(_) => GivenArgument::Level(LevelImage::Unsolved(
                    Unifier(&mut self.module.types).fresh_level(),
                )),
                Sort::Type(_) => GivenArgument::Type(self.fresh_type()),
            };
            (
                generic.parameters.iter().map(variable).collect(),
                operands.iter().map(|it| Operand::Written(it.0)).collect(),
            )
        };
        let function = self.use_of(id, &given, name.span);
        elaborated
            .into_iter()
            .zip(operands)
            .fold(function, |function, (operand, &(_, span))| self.apply(function, operand, span))
    }

    /// Infers the least arguments at which `generic` accepts `operands`, under subtyping.
    fn local_arguments(
        &mut self,
        generic: &Generic<Module>,
        name: Name,
        operands: &[Operand],
        expected: Option<Spelled>,
    ) -> Fallible<Vec<GivenArgument>> {
        if self.hides_types(operands.iter().copied(), expected) {
            return Err(Failure::Echo);
        }
        let (template, mut bounds) = (&generic.template, Bounds::default());
        let mut rest = template[generic.definition.0].ty;
        for operand in operands {
            let Some([from, to]) = Connective::Fun
                .split(template.types.view(template.dialect().shape(&template.types, rest)))
            else {
                break;
            };
            if let &Operand::Elaborated(term) = operand {
                bounds.constrain((template, from), (&self.module, self.module[term].ty), true);
            }
            rest = to;
        }
        expected.inspect(|ty| bounds.constrain((template, rest), (&self.module, ty.0), false));
        let levels = least_levels(generic, &self.module.levels, &bounds.levels);
        let mentioned = params_in(&template.types, template[generic.definition.0].ty);
        let given =
            generic.parameters.iter().zip(levels).map(|(parameter, level)| match parameter.sort {
                Sort::Level(_) => level.map(|it| GivenArgument::Level(LevelImage::Known(it))),
                Sort::Type(param) => {
                    let ty = self
                        .argument_for(&bounds, param)
                        .or((!mentioned.contains(&param)).then_some(TypeId::UNIT));
                    ty.map(|ty| GivenArgument::Type(Spelled(ty, self.speller.unknown())))
                }
            });
        given.collect::<Option<_>>().ok_or_else(|| self.unknown_arguments(generic, name.span))
    }

    /// Returns the error for a use of `generic` whose arguments cannot be inferred.
    fn unknown_arguments(&self, generic: &Generic<Module>, span: Span) -> Failure {
        if self.faults.excuses_inference && !self.has_subtyping() {
            return Failure::Echo;
        }
        let name = self.name_of(generic);
        Diagnostic::error(Code::NeedsAnnotation, format!("cannot infer the arguments of `{name}`"))
            .with_label(span, "nothing here says what all its parameters stand for")
            .with_help(format!("give them, in the order of `{}`", self.with_parameters(generic)))
            .into()
    }

    /// Adds a placeholder for the generic definition `id` at the `given` arguments.
    fn use_of(&mut self, id: GenericId, given: &[GivenArgument], span: Span) -> TermId {
        let generic = sugar(&self.module).generics[id].clone();
        let mut usage =
            Use { generic: id, levels: Vec::new(), spellings: Vec::new(), joins: Vec::new() };
        let mut copier = ModuleCopier::verbatim(&generic.template);
        for (parameter, &given) in generic.parameters.iter().zip(given) {
            let (level, spelling) = match (parameter.sort, given) {
                (Sort::Type(param), GivenArgument::Type(Spelled(ty, spelling))) => {
                    copier.params.insert(param, ty);
                    self.placeholder(Placeholder::Argument, ty, span);
                    (None, self.generic_argument(Spelled(ty, spelling)))
                }
                (Sort::Level(level), GivenArgument::Level(image)) => {
                    (Some(*copier.levels.entry(level).or_insert(image)), SugarId::PLAIN)
                }
                _ => unreachable!("each argument has the sort of its parameter"),
            };
            usage.levels.push(level);
            usage.spellings.push(spelling);
        }
        for (place, (level, meaning)) in generic.levels.iter().enumerate() {
            if !copier.levels.contains_key(level) {
                let of = |it: usize| solved_level(&self.module, usage.levels[it]?);
                let image = match level_at(&self.module.levels, meaning, of) {
                    Some(join) => LevelImage::Known(join),
                    None => {
                        let variable = Unifier(&mut self.module.types).fresh_level();
                        usage.joins.push((place, variable));
                        LevelImage::Unsolved(variable)
                    }
                };
                copier.levels.insert(*level, image);
            }
        }
        let (var, _) = generic.definition;
        let ty = copier.ty(&mut self.module, generic.template[var].ty);
        let spelling = self.speller.substitute(of_var(&generic.template, var), &usage.spellings);
        let function = self.placeholder(Placeholder::Instance(usage), ty, span);
        self.mark(function, TermSugar::Typed, Some(spelling))
    }

    /// Solves each join whose parameters are known, and repeats while that makes others known.
    pub(crate) fn settle_joins(&mut self) {
        let mut waiting = Vec::new();
        for (_, placeholder) in &self.surface.current.placeholders {
            let Placeholder::Instance(usage) = placeholder else { continue };
            waiting.extend(usage.joins.iter().map(|join| (usage, join)));
        }
        // An operand comes after its function, so one backward pass solves nested calls.
        waiting.reverse();
        let mut count = usize::MAX;
        while waiting.len() < std::mem::replace(&mut count, waiting.len()) {
            waiting.retain(|&(usage, &(place, variable))| {
                let module = &mut self.module;
                let meaning = &sugar(module).generics[usage.generic].levels[place].1;
                let Some(join) =
                    level_at(&module.levels, meaning, |it| solved_level(module, usage.levels[it]?))
                else {
                    return true;
                };
                let join = Unifier(&mut module.types).level(join);
                module.types.unify(variable, join);
                false
            });
        }
    }

    /// Requires that each level argument of `usage` is known, and that each join of them equals the
    /// level that unification has found for it.
    pub(super) fn require_levels(&mut self, usage: &mut Use, span: Span) -> Fallible<()> {
        let generic = sugar(&self.module).generics[usage.generic].clone();
        for image in usage.levels.iter_mut().flatten() {
            *image = LevelImage::Known(
                solved_level(&self.module, *image)
                    .ok_or_else(|| self.unknown_arguments(&generic, span))?,
            );
        }
        for &(place, variable) in &usage.joins {
            let (levels, (formal, meaning)) = (&self.module.levels, &generic.levels[place]);
            let formal = || level_name(&generic, &self.parser.names, *formal);
            let join =
                level_at(levels, meaning, |it| solved_level(&self.module, usage.levels[it]?));
            let message = match (join, held_level(&self.module.types, variable)) {
                (Some(join), Some(wanted)) if join == wanted => continue,
                (Some(_), None) => return Err(self.unknown_arguments(&generic, span)),
                (Some(join), Some(wanted)) => format!(
                    "expected the level {}, but {} is {} here",
                    levels.name(wanted),
                    formal(),
                    levels.name(join)
                ),
                (None, _) => {
                    format!("the levels lack the join {} that this instance needs", formal())
                }
            };
            let code = join.map_or(Code::LevelOrder, |_| Code::TypeMismatch);
            return Err(Diagnostic::error(code, message).with_label(span, "here").into());
        }
        Ok(())
    }
}

/// Returns the level that `image` stands for, if inference has found it.
fn solved_level(module: &Module, image: LevelImage) -> Option<Level> {
    match image {
        LevelImage::Known(level) => Some(level),
        LevelImage::Unsolved(variable) => held_level(&module.types, variable),
    }
}
