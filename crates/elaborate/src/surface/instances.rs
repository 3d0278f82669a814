//! Instances of generic definitions: each that is used is declared once.

use sealc_ir::sugar::{Argument, Generic, GenericId, Need, Sort, SugarId, VarRole};
use sealc_ir::{
    Code, Decl, DeclKind, Diagnostic, Level, Module, Node, Span, TypeId, Var, descend, sugar,
};
use sealc_print::Spelled;
use sealc_surface::generics::{LevelImage, Transplant, level_at};
use sealc_surface::of_var;

use super::uses::Use;
use crate::{Elaborate, Elaborator, Failure};

/// The work that an instance takes, and each node of it. Work stands for memory too.
const INSTANCE_COST: u64 = 1000;
const NODE_COST: u64 = 10;

/// A generic definition with its level arguments and its type arguments.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Instance(GenericId, Vec<Level>, Vec<TypeId>);

impl Elaborator<'_> {
    /// The variable for the placeholder `node` of `usage`, whose type arguments are `types`.
    pub(super) fn instance_for(
        &mut self,
        usage: &Use,
        mut types: impl Iterator<Item = TypeId>,
        node: Node,
    ) -> Elaborate<Var> {
        let argument = |(level, &spelling): (&Option<LevelImage>, _)| match level {
            &Some(LevelImage::Known(level)) => Argument::Level(level),
            _ => Argument::Type(types.next().unwrap_or(TypeId::UNIT), spelling),
        };
        let arguments = Vec::from_iter(usage.levels.iter().zip(&usage.spellings).map(argument));
        let (generic, first) =
            (sugar(&self.module).generics[usage.generic].clone(), self.module.decls.len());
        let unmet = self.unmet_condition(&generic, &arguments, node.span);
        let var = match self.defer(
            || Need::Instance(usage.generic, arguments.clone()),
            node.ty,
            node.span,
        ) {
            Some(var) => var,
            None => self
                .instance(usage.generic, &arguments, node.span)
                .map_err(|failure| unmet.clone().map_or(failure, Failure::from))?,
        };
        if let Some(error) = unmet {
            self.surface
                .unmet
                .extend(self.module.decls[first..].iter().map(|decl| (decl.var, error.clone())));
            self.surface.current.unmet.get_or_insert(error);
        }
        Ok(var)
    }

    /// Gives the definition `var` the error for the first condition in it that is not met.
    pub(crate) fn blame_unmet_conditions(&mut self, var: Var) {
        self.surface.unmet.extend(self.surface.current.unmet.take().map(|error| (var, error)));
    }

    fn unmet_condition(
        &self,
        generic: &Generic<Module>,
        arguments: &[Argument],
        span: Span,
    ) -> Option<Diagnostic> {
        let (levels, transplant) = (&self.module.levels, self.transplant(generic, arguments));
        let condition = generic.conditions.iter().find(|&&[low, high]| {
            !levels.is_below(transplant.level(low), transplant.level(high))
        })?;
        let ([low, high], [l, m]) = (
            condition.map(|it| levels.name(transplant.level(it))),
            condition.map(|it| generic.template.levels.name(it)),
        );
        let name = &self.parser.names[self.module[generic.var].name];
        let error = Diagnostic::error(
            Code::NotBelow,
            format!("`{name}` needs {l} < {m}, but {low} is not below {high}"),
        );
        let given = [(l, low), (m, high)]
            .into_iter()
            .zip(condition)
            .filter(|&(_, it)| transplant.levels.contains_key(it));
        Some(error.with_label(
            span,
            format!(
                "here {}",
                Vec::from_iter(given.map(|((l, it), _)| format!("{l} is {it}"))).join(" and ")
            ),
        ))
    }

    /// The copy out of the template of `generic` that puts `arguments` for its parameters.
    fn transplant<'g>(
        &self,
        generic: &'g Generic<Module>,
        arguments: &[Argument],
    ) -> Transplant<'g> {
        let mut transplant = Transplant::verbatim(&generic.template);
        for (parameter, &argument) in generic.parameters.iter().zip(arguments) {
            if let (Sort::Type(param), Argument::Type(ty, _)) = (parameter.sort, argument) {
                transplant.params.insert(param, ty);
            }
        }
        let of =
            |it: usize| if let Argument::Level(level) = arguments[it] { Some(level) } else { None };
        let images = generic.levels.iter().filter_map(|(level, it)| {
            Some((*level, LevelImage::Known(level_at(&self.module.levels, it, of)?)))
        });
        transplant.levels.extend(images);
        transplant
    }

    /// The instance of the generic definition `id` at `arguments`, which is declared now if it is
    /// new.
    fn instance(&mut self, id: GenericId, arguments: &[Argument], span: Span) -> Elaborate<Var> {
        let (mut key, mut spellings) = (Instance(id, Vec::new(), Vec::new()), Vec::new());
        for &argument in arguments {
            match argument {
                Argument::Level(level) => key.1.push(level),
                Argument::Type(ty, _) => key.2.push(ty),
            }
            spellings.push(if let Argument::Type(_, spelling) = argument {
                spelling
            } else {
                SugarId::PLAIN
            });
        }
        if let Some(&known) = self.surface.instances.get(&key) {
            return Ok(known);
        }
        let generic = sugar(&self.module).generics[id].clone();
        let (template, name) =
            (&generic.template, self.parser.names[self.module[generic.var].name].to_owned());
        self.spend(
            INSTANCE_COST
                + NODE_COST * (template.nodes().len() + template.types.iter().len()) as u64,
            span,
        )?;
        let mut transplant = self.transplant(&generic, arguments);
        let flaw = |what: &str| {
            Diagnostic::error(Code::TypeMismatch, format!("this instance of `{name}` {what}"))
                .with_label(span, "here")
        };
        if key.2.iter().any(|&ty| self.module.types.has_params(ty)) {
            let help = "an instance is a definition of its own; abstract over the type in the \
                        calculus instead";
            return Err(flaw("has a type variable among its arguments").with_help(help).into());
        }
        if transplant.levels.len() < generic.levels.len() {
            return Err(flaw("needs a join that the levels lack").into());
        }
        for (var, need) in &generic.needs {
            let image = match need {
                &Need::Declared(var) => var,
                &Need::Primitive(primitive) => {
                    let ty = transplant.ty(&mut self.module, template[*var].ty);
                    self.operator(primitive, ty, template[*var].span)?
                }
                Need::Instance(inner, arguments) => {
                    let argument = |&argument| match argument {
                        Argument::Level(level) => Argument::Level(transplant.level(level)),
                        Argument::Type(ty, it) => Argument::Type(
                            transplant.ty(&mut self.module, ty),
                            self.speller.substitute(it, &spellings),
                        ),
                    };
                    let arguments = Vec::from_iter(arguments.iter().map(argument));
                    descend(|| self.instance(*inner, &arguments, span))?
                }
            };
            transplant.vars.insert(*var, image);
        }
        let mut transplant = transplant.spelled(&mut self.speller, &spellings);
        let body = transplant
            .term(&mut self.module, generic.definition.1)
            .map_err(|_| flaw("is not well typed"))?;
        let ty = Spelled(
            transplant.ty(&mut self.module, template[generic.definition.0].ty),
            transplant.spelling(of_var(template, generic.definition.0)),
        );
        let count = self.surface.counts.entry(id).or_default();
        *count += 1;
        let (hint, comment) = if *count == 1 {
            (format!("_{name}"), generic.comment)
        } else {
            (format!("_{name}_{count}"), None)
        };
        let var = self.generated(&hint, ty, self.module[generic.var].span);
        self.set_role(var, VarRole::Instance);
        self.module.decls.push(Decl { var, kind: DeclKind::Def(body), comment });
        self.surface.instances.insert(key, var);
        Ok(var)
    }
}
