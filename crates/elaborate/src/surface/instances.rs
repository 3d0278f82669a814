//! Instances of generic definitions, each of which is copied from its template on first use.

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
use crate::types::type_error;
use crate::{Elaborator, Failure, Fallible, Frontend};

/// The work that is counted for each instance, which also stands for the memory that it takes.
const INSTANCE_COST: u64 = 1000;
/// The work that is counted for each node and type of an instance.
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
    /// Adds to `module` an instance for each generic definition and arguments in `wanted`. Returns
    /// the variable of each, or `None` if it cannot be made, as beyond the work limit.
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

/// A use is compared with at most this many instances that differ from it only in spelling.
const MAX_COMPARISONS: usize = 32;

/// The instances that have been declared, by their arguments and the spellings of those.
#[derive(Default)]
pub(super) struct Instances {
    by_spellings: FxHashMap<(Instance, Vec<SugarId>), Var>,
    /// The first [`MAX_COMPARISONS`] spellings of each instance's arguments. A use shares the first
    /// instance whose spellings do not clash with its own.
    first_spellings: FxHashMap<Instance, Vec<Vec<SugarId>>>,
}

impl Instances {
    fn insert(&mut self, instance: Instance, spellings: Vec<SugarId>, var: Var) {
        let first = self.first_spellings.entry(instance.clone()).or_default();
        if first.len() < MAX_COMPARISONS {
            first.push(spellings.clone());
        }
        self.by_spellings.insert((instance, spellings), var);
    }
}

impl Elaborator<'_> {
    /// Returns the variable that replaces the placeholder `node` of `usage`. `types` are the solved
    /// type arguments.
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
        let name = self.name_of(&generic).to_owned();
        let Some(arguments) = arguments.collect::<Option<Vec<_>>>() else {
            // An error has kept a level from being inferred.
            return Ok(self.generated_var(&name, node.ty.into(), node.span));
        };
        self.require_closed(&generic, &arguments, node.span)?;
        let unmet = self.unmet_condition(&generic, &arguments, node.span);
        let var = if self.defers_dependencies() {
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

    /// Attaches `error` to each declaration from the index `first` on.
    fn blame_since(&mut self, first: usize, error: &Diagnostic) {
        let culprits = self.module.decls[first..].iter().map(|decl| (decl.var, error.clone()));
        self.surface.unmet.extend(culprits);
    }

    /// Requires that no argument mentions a variable that a type abstraction binds. Such a variable
    /// is recognised by having no spelling, whereas a generic definition's parameter has one.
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
            .instance_error(generic, "has a type variable among its arguments", span)
            .with_help(help)
            .into())
    }

    fn instance_error(&self, generic: &Generic<Module>, what: &str, span: Span) -> Diagnostic {
        let name = self.name_of(generic);
        type_error(format!("this instance of `{name}` {what}"), span)
    }

    /// Attaches the error for the first unmet condition in the current definition to its `var`.
    pub(crate) fn blame_unmet_conditions(&mut self, var: Var) {
        let Some(error) = self.surface.current.unmet.take() else { return };
        if self.is_generic(var) {
            self.surface.unmet_in_generics.insert(var, error.clone());
        }
        self.surface.unmet.push((var, error));
    }

    /// Returns the error for the first condition of `generic` that `arguments` do not meet.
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
        let name = self.name_of(generic);
        let error = Diagnostic::error(
            Code::NotBelow,
            format!("`{name}` needs {l} < {m}, but {low} is not below {high}"),
        );
        let given = [(l, low), (m, high)]
            .into_iter()
            .zip(condition)
            .filter(|&(_, it)| copier.levels.contains_key(it));
        let given = Vec::from_iter(given.map(|((l, it), _)| format!("{l} is {it}")));
        Some(error.with_label(span, format!("here {}", given.join(" and "))))
    }

    /// Returns a copier for the template of `generic` that replaces its parameters by `arguments`.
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

    /// Returns the instance of the generic definition `id` at `arguments`, declaring it if new.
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
        self.spend_on_generics(INSTANCE_COST + NODE_COST * size as u64, span)?;
        let mut copier = self.copier(&generic, arguments);
        if copier.levels.len() < generic.levels.len() {
            return Err(self
                .instance_error(&generic, "needs a join that the levels lack", span)
                .into());
        }
        let spelling = |argument: &Argument| match *argument {
            Argument::Type(ty, it) => self.generic_argument(Spelled(ty, it)),
            Argument::Level(_) => SugarId::PLAIN,
        };
        let spellings = Vec::from_iter(arguments.iter().map(spelling));
        let first = self.module.decls.len();
        self.supply_dependencies(&generic, &mut copier, &spellings, span)?;
        // If the generic definition has an unmet condition, the instances that it needs share the
        // error.
        if let Some(error) = self.surface.unmet_in_generics.get(&generic.var).cloned() {
            self.blame_since(first, &error);
        }
        let mut copier = copier.spelled(&mut self.speller, &spellings);
        let body = copier.term(&mut self.module, body);
        let ty = Spelled(
            copier.ty(&mut self.module, template[definition].ty),
            copier.spelling(of_var(template, definition)),
        );
        let body = body.map_err(|_| self.instance_error(&generic, "is not well typed", span))?;

        let name = &self.parser.names[self.module[generic.var].name];
        let count = self.surface.instance_counts.entry(id).or_default();
        *count += 1;
        let (hint, comment) = if *count == 1 {
            (format!("_{name}"), generic.comment)
        } else {
            (format!("_{name}_{count}"), None)
        };
        let var = self.generated_var(&hint, ty, self.module[generic.var].span);
        self.set_role(var, VarRole::Instance(id));
        self.module.decls.push(Decl { var, kind: DeclKind::Def(body), comment });
        self.surface.instances.insert(key, written, var);
        Ok(var)
    }

    /// Returns the instance for `key`, if it is declared already. One at another data type of the
    /// same shape does not count, since it would be printed with the wrong names.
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

    /// Declares the operators and instances that one instance of `generic` uses, and tells `copier`
    /// the variable for each dependency.
    fn supply_dependencies(
        &mut self,
        generic: &Generic<Module>,
        copier: &mut ModuleCopier<'_>,
        spellings: &[SugarId],
        span: Span,
    ) -> Fallible<()> {
        for (var, dependency) in &generic.dependencies {
            let image = match dependency {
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
