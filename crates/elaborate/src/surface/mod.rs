//! The elaboration of abbreviations, with a module for each kind. `sealc_surface` defines what each
//! one expands to.
//!
//! An expansion may depend on a type that inference finds later, as the width of `1` does in
//! `1 + x`. Until then, a *placeholder* node with the right type stands in for it. Once the types
//! of the definition are solved, its nodes are added again with each placeholder expanded.

mod applied;
mod cases;
mod data;
mod generics;
mod imports;
mod instances;
mod lattices;
mod local;
mod names;
mod numbers;
mod operators;
mod patterns;
mod phantoms;
mod quantifiers;
mod spellings;
mod uses;
mod values;
mod width;

use std::mem::take;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::sugar::{
    AliasId, Dependency, FormId, GenericId, Primitive, SugarId, SugarLayer, TermSugar, VarRole,
    VarSugar,
};
use sealc_ir::{
    Diagnostic, EntityRef, Level, Levels, Node, SecondaryMap, Span, Term, TermId, TypeId, Var,
    renumber, sugar, sugar_mut,
};
use sealc_surface::data::Declared;
use sealc_surface::generics::Extender;
use sealc_syntax::Scope;
use sealc_syntax::ast::ExprId;

use crate::{Elaborator, Fallible};
use applied::Applied;
use cases::Case;
use data::Member;
use generics::Template;
use instances::Instances;
pub(super) use patterns::Scoped;
use uses::Use;

/// The elaborator's state for the abbreviations of the whole program.
#[derive(Default)]
pub(super) struct Surface {
    pub aliases: FxHashMap<AliasId, Declared>,
    /// The pairs of a file's offset and a level which that file declares.
    pub declared_levels: FxHashSet<(u32, Level)>,
    /// For each chain of the declared levels, the offset of the file that declares it.
    pub chain_files: Vec<u32>,
    /// The order that the current imported file and its imports declare. It is built on demand.
    own_order: Option<Levels>,
    /// The pairs of an imported file's offset and a level which that file has used.
    used_levels: FxHashSet<(u32, Level)>,
    pub warnings: Vec<Diagnostic>,
    /// The errors for unmet level conditions, which become [`crate::Elaborated::unmet`].
    pub unmet: Vec<(Var, Diagnostic)>,
    constructors: Scope<Member>,
    fields: Scope<Member>,
    /// The member types of each data type without parameters, since a wide one may have many uses.
    applied_cache: FxHashMap<AliasId, Applied>,
    /// The definition that has been generated for each operator at each type.
    operators: FxHashMap<(Primitive, TypeId), Var>,
    /// The types that `==` is known to accept, so that a wide one is traversed only once.
    comparable: FxHashSet<TypeId>,
    generics: FxHashMap<Var, GenericId>,
    extender: Extender,
    instances: Instances,
    /// The error of each generic definition that uses another without meeting its conditions.
    unmet_in_generics: FxHashMap<Var, Diagnostic>,
    /// The number of instances of each generic definition, from which their names are made.
    instance_counts: FxHashMap<GenericId, usize>,
    /// The work that copying generic definitions has taken.
    generic_work: u64,
    /// The work that wide data types and their patterns have taken.
    width_work: u64,
    /// The place where `width_work` passed the work limit.
    pub too_wide_at: Option<Span>,
    current: DefinitionState,
}

/// The elaborator's state for the abbreviations of the current definition.
#[derive(Default)]
struct DefinitionState {
    /// The first entry that the definition adds to the table of written forms.
    first_form: FormId,
    /// The placeholder nodes, in the order of their ids.
    placeholders: Vec<(TermId, Placeholder)>,
    /// The cached results of [`Elaborator::needs_expected_type`].
    needs_expected_type: SecondaryMap<ExprId, Option<bool>>,
    warnings: Vec<Diagnostic>,
    /// The error for the first use of a generic definition whose conditions are not met.
    unmet: Option<Diagnostic>,
    /// The variables that stand for the operators and instances in a generic or faulty definition.
    dependencies: Vec<(Var, Dependency)>,
    /// The state of a generic definition, or `None` if the definition is not generic.
    template: Option<Template>,
}

/// What a placeholder node is to become, once the types of its definition are solved.
enum Placeholder {
    Number(u128),
    /// The node is an operator. The term is its first operand, if it is applied to one.
    Primitive(Primitive, Option<TermId>),
    Instance(Use),
    /// The node is dropped. Its solved type is a type argument of the next `Instance`.
    Argument,
    /// The node is dropped, with a warning if the found and the expected spelling of its type
    /// clash.
    Comparison([SugarId; 2]),
    Case(Box<Case>),
}

impl Elaborator<'_> {
    /// Brings the data types, operators and generic definitions of the module into scope.
    pub(crate) fn resume_surface(&mut self) {
        let (aliases, intact) = self.with_whole_module(|module, _| {
            (Declared::all(module), sealc_surface::operators::intact(module))
        });
        self.surface.operators =
            intact.into_iter().map(|(var, it)| ((it, self.module[var].ty), var)).collect();
        self.surface.aliases = aliases;
        self.resume_data();
        for (id, generic) in &sugar(&self.module).generics {
            self.terms.declare(self.module[generic.var].name, generic.var);
            self.surface.generics.insert(generic.var, id);
        }
    }

    /// Resets the state of the abbreviations for a new definition.
    pub(crate) fn start_surface(&mut self) {
        let current = &mut self.surface.current;
        (current.first_form, current.unmet) = (sugar(&self.module).shared.forms.next(), None);
        current.needs_expected_type.clear();
        current.warnings.clear();
        self.speller.forget_unknowns();
        self.speller.skip_to(self.start.first_node());
    }

    /// Adds a placeholder node of the type `ty`.
    fn placeholder(&mut self, placeholder: Placeholder, ty: TypeId, span: Span) -> TermId {
        let id = self.module.push(Node { term: Term::Unit, ty, span });
        self.surface.current.placeholders.push((id, placeholder));
        id
    }

    /// Records that `term` was written as `form`, around any form that is recorded already, and
    /// that its type has the spelling `ty`. Returns `term`.
    pub(crate) fn mark(&mut self, term: TermId, form: TermSugar, ty: Option<SugarId>) -> TermId {
        let sugar = sugar_mut(&mut self.module);
        let inner = sugar.form(term);
        let form = sugar.shared_mut().forms.push(SugarLayer { form, ty, inner });
        sugar.set_form(term, form);
        self.speller.forget_terms(term);
        term
    }

    /// Checks that inference has found the widths and levels that the placeholders need. This must
    /// run before the remaining inference variables default to `unit`.
    pub(crate) fn check_placeholders(&mut self) {
        let mut placeholders = take(&mut self.surface.current.placeholders);
        for (id, placeholder) in &mut placeholders {
            let Node { ty, span, .. } = self.module[*id];
            let outcome = match placeholder {
                Placeholder::Number(value) => self.width_for(*value, ty.into(), span).map(drop),
                Placeholder::Primitive(primitive, operand) => {
                    self.require_widths(*primitive, *id, *operand)
                }
                Placeholder::Instance(usage) => self.require_levels(usage, span),
                Placeholder::Case(case) => {
                    for &(value, ty, span) in &case.numbers {
                        let width = self.width_for(value, ty, span);
                        case.has_errors |= self.reported(width).is_none();
                    }
                    Ok(())
                }
                Placeholder::Argument | Placeholder::Comparison(_) => Ok(()),
            };
            self.reported(outcome);
            // One annotation may give many numbers their width, so only the first is reported.
            self.faults.excuses_inference |= self.faults.is_faulty;
        }
        self.surface.current.placeholders = placeholders;
    }

    /// Returns `body`, the term of a solved definition, with each placeholder expanded.
    pub(crate) fn expand(&mut self, body: TermId) -> TermId {
        let placeholders = take(&mut self.surface.current.placeholders);
        for (_, placeholder) in &placeholders {
            if let Placeholder::Primitive(primitive, Some(operand)) = *placeholder {
                self.check_comparable(primitive, operand);
            }
        }
        let body = if placeholders.is_empty() { body } else { self.rewrite(placeholders, body) };
        // A warning in a faulty definition may be an echo, as when a misspelt constructor is taken
        // for a variable and hides the arms below it.
        let Surface { warnings, current, .. } = &mut self.surface;
        warnings.extend(current.warnings.drain(..).filter(|_| !self.faults.is_faulty));
        body
    }

    /// Adds the nodes of the current definition again with the placeholders expanded, and returns
    /// the new id of `body`.
    fn rewrite(&mut self, placeholders: Vec<(TermId, Placeholder)>, body: TermId) -> TermId {
        let start = self.start;
        let (first, nodes) = (start.first_node().index(), start.take_nodes(&mut self.module));
        self.faults.forget_casts();
        self.speller.forget_terms(start.first_node());
        let (mut placeholders, mut images) =
            (placeholders.into_iter().peekable(), Vec::with_capacity(nodes.len()));
        let mut arguments = Vec::new();
        for (index, (node, form)) in nodes.into_iter().enumerate() {
            let image = |id: TermId| images[id.index() - first];
            let use_of = |this: &mut Self, var: Fallible<Var>| match var {
                Ok(var) => this.module.push(Node { term: Term::Var(var), ..node }),
                Err(failure) => this.error_term(failure, &[], node.span),
            };
            let id = match placeholders.next_if(|(id, _)| id.index() == first + index) {
                None => self
                    .module
                    .push(Node { term: renumber(node.term, |var| var, image, |ty| ty), ..node }),
                Some((_, Placeholder::Number(value))) => {
                    self.literal(value, node.ty.into(), node.span)
                }
                Some((_, Placeholder::Primitive(primitive, _))) => {
                    let var = self.operator(primitive, node.ty, node.span);
                    use_of(self, var)
                }
                Some((_, Placeholder::Instance(usage))) => {
                    let var = self.instance_for(&usage, arguments.drain(..), node);
                    use_of(self, var)
                }
                Some((_, Placeholder::Case(case))) => self.expand_case(&case.renumbered(image)),
                Some((id, Placeholder::Comparison(both))) => {
                    self.warn_of_clash(node.span, node.ty, both);
                    images.push(id);
                    continue;
                }
                Some((id, Placeholder::Argument)) => {
                    arguments.push(node.ty);
                    images.push(id);
                    continue;
                }
            };
            // A cast keeps the spelling that it was given.
            if form != FormId::NONE && !self.faults.is_cast(id) {
                sugar_mut(&mut self.module).set_form(id, form);
            }
            images.push(id);
        }
        images[body.index() - first]
    }

    /// Whether operators and instances are only recorded, and not declared. In a generic definition
    /// they depend on its parameters, and in a faulty one their types may have errors.
    fn defers_dependencies(&self) -> bool {
        self.faults.is_faulty || self.surface.current.template.is_some()
    }

    /// Returns a new variable called `name`, of the type `ty`, that stands for `dependency`.
    fn defer(&mut self, name: &str, dependency: Dependency, ty: TypeId, span: Span) -> Var {
        let var = self.generated_var(name, ty.into(), span);
        self.surface.current.dependencies.push((var, dependency));
        var
    }

    /// Returns the variables that [`Elaborator::defer`] has made for the current definition.
    pub(crate) fn take_dependencies(&mut self) -> Vec<(Var, Dependency)> {
        take(&mut self.surface.current.dependencies)
    }

    fn set_role(&mut self, var: Var, role: VarRole) {
        let sugar = sugar_mut(&mut self.module);
        sugar.set_var(var, VarSugar { role: Some(role), ..sugar.var(var) });
    }
}
