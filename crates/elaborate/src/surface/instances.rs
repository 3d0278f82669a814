//! Instances of generic definitions: each that is used is declared once.

use rustc_hash::FxHashMap;
use sealc_ir::sugar::{Argument, Dependency, Generic, GenericId, Sort, SugarId, VarRole};
use sealc_ir::{
    Code, Decl, DeclKind, Diagnostic, Level, Module, Node, Span, TypeId, Var, descend, sugar,
};
use sealc_print::Spelled;
use sealc_surface::data::params_in;
use sealc_surface::generics::{LevelImage, ModuleCopier, level_at, level_name};
use sealc_surface::{Unnamed, of_var};
use sealc_syntax::{Files, Source};

use super::uses::Use;
use crate::{Elaborator, Failure, Fallible, Frontend};

/// The work that an instance takes, and each node of it. Work stands for memory too.
const INSTANCE_COST: u64 = 1000;
const NODE_COST: u64 = 10;

/// A generic definition with its level arguments and its type arguments.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Instance(GenericId, Vec<Level>, Vec<TypeId>);

impl Instance {
    fn of(generic: GenericId, arguments: &[Argument]) -> Instance {
        let (mut levels, mut types) = (Vec::new(), Vec::new());
        for &argument in arguments {
            match argument {
                Argument::Level(level) => levels.push(level),
                Argument::Type(ty, _) => types.push(ty),
            }
        }
        Instance(generic, levels, types)
    }
}

impl Frontend<'_> {
    /// Adds to `module` an instance of each generic definition in `wanted`, at the arguments beside it.
    /// Gives the variable of each instance, unless it cannot be made, as beyond the work limit.
    pub fn instantiate(
        self,
        module: Module,
        wanted: &[(GenericId, Vec<Argument>)],
    ) -> (Module, Vec<Option<Var>>) {
        let no_text = Source::new("", "");
        let mut elaborator = Elaborator::new(self, Files(&no_text), module);
        elaborator.resume();
        let instances = wanted.iter().map(|(generic, arguments)| {
            elaborator.instance(*generic, arguments, Span::default()).ok()
        });
        let instances = instances.collect();
        (elaborator.finish().module, instances)
    }
}

/// A use is compared with this many instances whose arguments are its own under other names.
const MOST_COMPARISONS: usize = 32;

/// The instances that are declared, by their arguments and the spellings of those.
#[derive(Default)]
pub(super) struct Instances {
    by_spellings: FxHashMap<(Instance, Vec<SugarId>), Var>,
    /// The first few spellings of each, among which one that agrees with another is looked for.
    first_spellings: FxHashMap<Instance, Vec<Vec<SugarId>>>,
}

impl Instances {
    fn insert(&mut self, instance: Instance, spellings: Vec<SugarId>, var: Var) {
        let first = self.first_spellings.entry(instance.clone()).or_default();
        if first.len() < MOST_COMPARISONS {
            first.push(spellings.clone());
        }
        self.by_spellings.insert((instance, spellings), var);
    }
}

impl Elaborator<'_> {
    /// The variable for the placeholder `node` of `usage`, whose type arguments are `types`.
    pub(super) fn instance_for(
        &mut self,
        usage: &Use,
        mut types: impl Iterator<Item = TypeId>,
        node: Node,
    ) -> Fallible<Var> {
        let (generic, first) =
            (sugar(&self.module).generics[usage.generic].clone(), self.module.decls.len());
        let argument = |(level, &spelling): (&Option<LevelImage>, _)| match *level {
            Some(LevelImage::Known(level)) => Some(Argument::Level(level)),
            Some(LevelImage::Unsolved(_)) => None,
            None => Some(Argument::Type(types.next()?, spelling)),
        };
        let arguments = usage.levels.iter().zip(&usage.spellings).map(argument);
        let name = self.parser.names[self.module[generic.var].name].to_owned();
        let Some(arguments) = arguments.collect::<Option<Vec<_>>>() else {
            // An error has kept a level from being inferred.
            return Ok(self.generated(&name, node.ty.into(), node.span));
        };
        self.require_closed(&generic, &arguments, node.span)?;
        let unmet = self.unmet_condition(&generic, &arguments, node.span);
        let var = if self.defers_needs() {
            self.defer(&name, Dependency::Instance(usage.generic, arguments), node.ty, node.span)
        } else {
            self.instance(usage.generic, &arguments, node.span)
                .map_err(|failure| unmet.clone().map_or(failure, Failure::from))?
        };
        if let Some(error) = unmet {
            self.blame_since(first, &error);
            self.surface.current.unmet.get_or_insert(error);
        }
        Ok(var)
    }

    /// Gives `error` to each declaration from the one with the number `first` on.
    fn blame_since(&mut self, first: usize, error: &Diagnostic) {
        let culprits = self.module.decls[first..].iter().map(|decl| (decl.var, error.clone()));
        self.surface.unmet.extend(culprits);
    }

    /// Requires that no argument mentions the variable of a type abstraction. That has no spelling,
    /// as a parameter has.
    fn require_closed(
        &self,
        generic: &Generic<Module>,
        arguments: &[Argument],
        span: Span,
    ) -> Fallible<()> {
        let is_local = |var| sugar(&self.module).var(var).ty.is_none();
        let is_open = |argument: &Argument| match *argument {
            Argument::Type(ty, _) => params_in(&self.module.types, ty).into_iter().any(is_local),
            Argument::Level(_) => false,
        };
        if !arguments.iter().any(is_open) {
            return Ok(());
        }
        let help = "an instance is a definition of its own; use a type abstraction instead";
        Err(self
            .flaw(generic, "has a type variable among its arguments", span)
            .with_help(help)
            .into())
    }

    fn flaw(&self, generic: &Generic<Module>, what: &str, span: Span) -> Diagnostic {
        let name = &self.parser.names[self.module[generic.var].name];
        Diagnostic::error(Code::TypeMismatch, format!("this instance of `{name}` {what}"))
            .with_label(span, "here")
    }

    /// Gives the definition `var` the error for the first condition in it that is not met.
    pub(crate) fn blame_unmet_conditions(&mut self, var: Var) {
        let Some(error) = self.surface.current.unmet.take() else { return };
        if self.is_generic(var) {
            self.surface.unmet_in_generics.insert(var, error.clone());
        }
        self.surface.unmet.push((var, error));
    }

    fn unmet_condition(
        &self,
        generic: &Generic<Module>,
        arguments: &[Argument],
        span: Span,
    ) -> Option<Diagnostic> {
        let (levels, copier) = (&self.module.levels, self.copier(generic, arguments));
        let condition = generic
            .conditions
            .iter()
            .find(|&&[low, high]| !levels.is_below(copier.level(low), copier.level(high)))?;
        let [low, high] = condition.map(|it| levels.name(copier.level(it)));
        // A parameter gets a prime if the other side's argument has its name.
        let [l, m] = [(condition[0], high), (condition[1], low)].map(|(level, other)| {
            let name = level_name(generic, &self.parser.names, level);
            if name == other && copier.levels.contains_key(&level) { name + "'" } else { name }
        });
        let name = &self.parser.names[self.module[generic.var].name];
        let error = Diagnostic::error(
            Code::NotBelow,
            format!("`{name}` needs {l} < {m}, but {low} is not below {high}"),
        );
        let given = [(l, low), (m, high)]
            .into_iter()
            .zip(condition)
            .filter(|&(_, it)| copier.levels.contains_key(it));
        Some(error.with_label(
            span,
            format!(
                "here {}",
                Vec::from_iter(given.map(|((l, it), _)| format!("{l} is {it}"))).join(" and ")
            ),
        ))
    }

    /// The copy out of the template of `generic` that puts `arguments` for its parameters.
    fn copier<'g>(&self, generic: &'g Generic<Module>, arguments: &[Argument]) -> ModuleCopier<'g> {
        let mut copier = ModuleCopier::verbatim(&generic.template);
        for (parameter, &argument) in generic.parameters.iter().zip(arguments) {
            if let (Sort::Type(param), Argument::Type(ty, _)) = (parameter.sort, argument) {
                copier.params.insert(param, ty);
            }
        }
        let of =
            |it: usize| if let Argument::Level(level) = arguments[it] { Some(level) } else { None };
        let images = generic.levels.iter().filter_map(|(level, it)| {
            Some((*level, LevelImage::Known(level_at(&self.module.levels, it, of)?)))
        });
        copier.levels.extend(images);
        copier
    }

    /// The instance of the generic definition `id` at `arguments`, which is declared now if it is
    /// new.
    fn instance(&mut self, id: GenericId, arguments: &[Argument], span: Span) -> Fallible<Var> {
        let spelling = |argument: &Argument| match *argument {
            Argument::Type(_, it) => it,
            Argument::Level(_) => SugarId::PLAIN,
        };
        let (key, written) =
            (Instance::of(id, arguments), Vec::from_iter(arguments.iter().map(spelling)));
        if let Some(known) = self.known_instance(&key, arguments, &written) {
            return Ok(known);
        }
        let generic = sugar(&self.module).generics[id].clone();
        let (template, (definition, body)) = (&generic.template, generic.definition);
        let size = template.nodes().len() + template.types.iter().len();
        self.spend(INSTANCE_COST + NODE_COST * size as u64, span)?;
        let mut copier = self.copier(&generic, arguments);
        if copier.levels.len() < generic.levels.len() {
            return Err(self.flaw(&generic, "needs a join that the levels lack", span).into());
        }
        let spelling = |argument: &Argument| match *argument {
            Argument::Type(ty, it) => self.generic_argument(Spelled(ty, it)),
            Argument::Level(_) => SugarId::PLAIN,
        };
        let spellings = Vec::from_iter(arguments.iter().map(spelling));
        let first = self.module.decls.len();
        self.supply_needs(&generic, &mut copier, &spellings, span)?;
        // A use within the generic definition may be at fault for what it needs.
        if let Some(error) = self.surface.unmet_in_generics.get(&generic.var).cloned() {
            self.blame_since(first, &error);
        }
        let mut copier = copier.spelled(&mut self.speller, &spellings);
        let body = copier.term(&mut self.module, body);
        let ty = Spelled(
            copier.ty(&mut self.module, template[definition].ty),
            copier.spelling(of_var(template, definition)),
        );
        let body = body.map_err(|_| self.flaw(&generic, "is not well typed", span))?;

        let (name, count) = (
            &self.parser.names[self.module[generic.var].name],
            self.surface.counts.entry(id).or_default(),
        );
        *count += 1;
        let (hint, comment) = if *count == 1 {
            (format!("_{name}"), generic.comment)
        } else {
            (format!("_{name}_{count}"), None)
        };
        let var = self.generated(&hint, ty, self.module[generic.var].span);
        self.set_role(var, VarRole::Instance(id));
        self.module.decls.push(Decl { var, kind: DeclKind::Def(body), comment });
        self.surface.instances.insert(key, written, var);
        Ok(var)
    }

    /// The instance for `key` that is declared already. One at another data type of the same shape
    /// will not do, since it would be printed with that.
    fn known_instance(
        &mut self,
        key: &Instance,
        arguments: &[Argument],
        spellings: &[SugarId],
    ) -> Option<Var> {
        let mut agree = |(argument, &theirs): (&Argument, &SugarId)| match *argument {
            Argument::Type(ty, ours) => {
                self.speller.clash(&self.module, ty, [ours, theirs], Unnamed::NoData).is_none()
            }
            Argument::Level(_) => true,
        };
        let Instances { by_spellings, first_spellings, .. } = &self.surface.instances;
        let spelled =
            |spellings: &[SugarId]| by_spellings.get(&(key.clone(), spellings.to_vec())).copied();
        let mut first = first_spellings.get(key)?.iter();
        let agreeing = first.find(|theirs| arguments.iter().zip(*theirs).all(&mut agree));
        spelled(agreeing.map_or(spellings, Vec::as_slice))
    }

    /// Tells `copier` the definitions, operators and instances that one instance of `generic`
    /// uses.
    fn supply_needs(
        &mut self,
        generic: &Generic<Module>,
        copier: &mut ModuleCopier<'_>,
        spellings: &[SugarId],
        span: Span,
    ) -> Fallible<()> {
        for (var, need) in &generic.needs {
            let image = match need {
                &Dependency::Declared(var) => var,
                &Dependency::Primitive(primitive) => {
                    let binder = generic.template[*var];
                    let ty = copier.ty(&mut self.module, binder.ty);
                    self.operator(primitive, ty, binder.span)?
                }
                Dependency::Instance(inner, arguments) => {
                    let argument = |&argument| match argument {
                        Argument::Level(level) => Argument::Level(copier.level(level)),
                        Argument::Type(ty, it) => Argument::Type(
                            copier.ty(&mut self.module, ty),
                            self.speller.substitute(it, spellings),
                        ),
                    };
                    let arguments = Vec::from_iter(arguments.iter().map(argument));
                    descend(|| self.instance(*inner, &arguments, span))?
                }
            };
            copier.vars.insert(*var, image);
        }
        Ok(())
    }
}
