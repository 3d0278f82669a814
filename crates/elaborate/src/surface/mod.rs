//! The layer of abbreviations, with a module for each kind. `sealc_surface` says what each stands
//! for.
//!
//! What a form stands for may depend on a type that inference finds later, as the width of `1` does
//! in `1 + x`. Until then a placeholder has the form's type. Once the definition is solved, its
//! nodes are written again, with each placeholder expanded.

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
mod salvage;
mod spellings;
mod uses;
mod width;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::sugar::{
    AliasId, FormId, GenericId, Need, Primitive, SugarId, TermSugar, VarRole, VarSugar, Written,
};
use sealc_ir::{
    Checkpoint, Diagnostic, EntityRef, Level, Levels, Node, SecondaryMap, Span, Term, TermId,
    TypeId, Var, renumber, sugar, sugar_mut,
};
use sealc_print::Spelled;
use sealc_surface::data::Declared;
use sealc_surface::generics::Extender;
use sealc_syntax::Scope;
use sealc_syntax::ast::ExprId;

use crate::{Elaborate, Elaborator};
use applied::Applied;
use cases::Case;
use data::Member;
use generics::Template;
use instances::Instances;
pub(super) use patterns::Scoped;
pub(super) use salvage::Salvage;
pub use salvage::{Mismatch, NoTerm, Salvaged};
use uses::Use;

/// What the reader knows of the abbreviations so far.
#[derive(Default)]
pub(super) struct Surface {
    pub aliases: FxHashMap<AliasId, Declared>,
    /// The offset of each file, with each level that it declares.
    pub declared_levels: FxHashSet<(u32, Level)>,
    /// For each chain of the declared levels, the offset of the file that declares it.
    pub chain_files: Vec<u32>,
    /// The order that the current imported file declares with its imports, once a join has needed it.
    own_order: Option<Levels>,
    /// Each level that an imported file has used, with the offset of that file.
    used_levels: FxHashSet<(u32, Level)>,
    pub warnings: Vec<Diagnostic>,
    pub unmet: Vec<(Var, Diagnostic)>,
    /// Present if the text is read for the sake of one rejected definition.
    pub salvage: Option<Salvage>,
    constructors: Scope<Member>,
    fields: Scope<Member>,
    /// The members of such a data type are found once, since a wide one may have many uses.
    without_parameters: FxHashMap<AliasId, Applied>,
    operators: FxHashMap<(Primitive, TypeId), Var>,
    /// The types that are known to have equality, so that a wide one is gone through once.
    comparable: FxHashSet<TypeId>,
    generics: FxHashMap<Var, GenericId>,
    extender: Extender,
    instances: Instances,
    /// The error of each generic definition that uses another without meeting its conditions.
    unmet_in_generics: FxHashMap<Var, Diagnostic>,
    /// How many instances each has.
    counts: FxHashMap<GenericId, usize>,
    /// The work that copying generic definitions has taken.
    work: u64,
    /// The work that wide data types and their patterns have taken.
    width_work: u64,
    /// The place where that work passed the limit.
    too_wide_at: Option<Span>,
    current: Current,
}

/// The same, within one definition.
#[derive(Default)]
struct Current {
    start: Option<(Checkpoint, FormId)>,
    /// In the order of the nodes.
    placeholders: Vec<(TermId, Placeholder)>,
    /// Whether each term takes its type from its place, as far as that was asked.
    needy: SecondaryMap<ExprId, Option<bool>>,
    warnings: Vec<Diagnostic>,
    /// The first use of a generic definition whose conditions are not met.
    unmet: Option<Diagnostic>,
    /// Present in a generic definition.
    template: Option<Template>,
}

/// What a node stands for until its definition is solved.
enum Placeholder {
    Number(u128),
    /// An operator, with its first operand if it has one.
    Primitive(Primitive, Option<TermId>),
    Instance(Use),
    /// Nothing. The node only has its type solved, which is an argument of the next instance.
    Argument,
    /// Nothing either. Its type is found in the first spelling, and wanted in the second.
    Comparison([SugarId; 2]),
    Case(Box<Case>),
}

impl Elaborator<'_> {
    /// Brings the data types, operators and generic definitions of the module into scope.
    pub(crate) fn resume_surface(&mut self) {
        let (aliases, intact) = self
            .lending(|module, _| (Declared::all(module), sealc_surface::operators::intact(module)));
        self.surface.operators =
            intact.into_iter().map(|(var, it)| ((it, self.module[var].ty), var)).collect();
        self.surface.aliases = aliases;
        self.resume_data();
        for (id, generic) in &sugar(&self.module).generics {
            self.terms.declare(self.module[generic.var].name, generic.var);
            self.surface.generics.insert(generic.var, id);
        }
    }

    /// Starts a definition.
    pub(crate) fn start_surface(&mut self, start: Checkpoint) {
        let is_used = self.has_sugar() || self.parser.ast.has_sugar || self.mentions_number_type();
        let sugar = sugar_mut(&mut self.module);
        sugar.is_used = is_used;
        let current = &mut self.surface.current;
        (current.start, current.unmet) = (Some((start, sugar.shared.forms.next())), None);
        current.placeholders.clear();
        current.needy.clear();
        current.warnings.clear();
        if is_used {
            self.speller.forget_unknowns();
            self.speller.skip_to(start.first_node());
        }
    }

    /// Forgets the operators and instances that were declared for a definition that failed.
    pub(crate) fn abandon_surface(&mut self, start: Checkpoint) {
        let declared = |var| sealc_surface::is_implicit(&self.module, var);
        if let Some(first) = start.vars(&self.module).find(|&var| declared(var)) {
            self.surface.operators.retain(|_, &mut var| var < first);
            self.surface.instances.forget_from(first);
            while self.surface.unmet.pop_if(|&mut (var, _)| var >= first).is_some() {}
        }
        self.surface.current.unmet = None;
        self.speller.forget_terms(start.first_node());
    }

    /// Adds a node that has the type `ty`, and will be what `placeholder` stands for.
    fn placeholder(&mut self, placeholder: Placeholder, ty: TypeId, span: Span) -> TermId {
        sugar_mut(&mut self.module).is_used = true;
        let id = self.module.push(Node { term: Term::Unit, ty, span });
        self.surface.current.placeholders.push((id, placeholder));
        id
    }

    /// Notes that `term` is written in `form`, around any that it has, and that its type is spelled
    /// so.
    fn mark(&mut self, term: TermId, form: TermSugar, ty: Option<SugarId>) -> TermId {
        let sugar = sugar_mut(&mut self.module);
        let inner = sugar.form(term);
        let form = sugar.shared_mut().forms.push(Written { form, ty, inner });
        sugar.set_form(term, form);
        self.speller.forget_terms(term);
        term
    }

    /// Requires that inference has found what each placeholder needs, before holes become `unit`.
    pub(crate) fn require_known(&mut self) -> Elaborate<()> {
        let mut placeholders = std::mem::take(&mut self.surface.current.placeholders);
        for (id, placeholder) in &mut placeholders {
            match placeholder {
                Placeholder::Number(value) => {
                    _ = self.width_for(*value, self.module[*id].ty.into(), self.module[*id].span)?
                }
                Placeholder::Primitive(primitive, operand) => {
                    self.require_widths(*primitive, *id, *operand)?
                }
                Placeholder::Instance(usage) => {
                    self.require_levels(usage, self.module[*id].span)?
                }
                Placeholder::Case(case) => self.require_pattern_widths(case)?,
                Placeholder::Argument | Placeholder::Comparison(_) => {}
            }
        }
        self.surface.current.placeholders = placeholders;
        Ok(())
    }

    /// The solved definition `body`, whose type is `ty`, without unknown spellings and
    /// placeholders.
    pub(crate) fn expand(
        &mut self,
        start: Checkpoint,
        body: TermId,
        ty: Spelled,
    ) -> Elaborate<(TermId, Spelled)> {
        if !self.has_sugar() {
            return Ok((body, ty));
        }
        let mut placeholders = std::mem::take(&mut self.surface.current.placeholders);
        for (_, placeholder) in &placeholders {
            if let Placeholder::Primitive(primitive, operand) = *placeholder {
                self.require_comparable(primitive, operand)?;
            }
        }
        let ty = Spelled(ty.0, self.resolve_spellings(start, &mut placeholders, ty.1));
        let body =
            if placeholders.is_empty() { body } else { self.rewrite(start, placeholders, body)? };
        let Surface { warnings, current, .. } = &mut self.surface;
        warnings.append(&mut current.warnings);
        Ok((body, ty))
    }

    fn rewrite(
        &mut self,
        start: Checkpoint,
        placeholders: Vec<(TermId, Placeholder)>,
        body: TermId,
    ) -> Elaborate<TermId> {
        let (first, nodes) = (start.first_node().index(), start.take_nodes(&mut self.module));
        self.speller.forget_terms(start.first_node());
        let (mut placeholders, mut images) =
            (placeholders.into_iter().peekable(), Vec::with_capacity(nodes.len()));
        let mut arguments = Vec::new();
        for (index, (node, form)) in nodes.into_iter().enumerate() {
            let image = |id: TermId| images[id.index() - first];
            let use_of =
                |this: &mut Self, var| this.module.push(Node { term: Term::Var(var), ..node });
            let id = match placeholders.next_if(|(id, _)| id.index() == first + index) {
                None => self
                    .module
                    .push(Node { term: renumber(node.term, |var| var, image, |ty| ty), ..node }),
                Some((_, Placeholder::Number(value))) => {
                    self.literal(value, node.ty.into(), node.span)?
                }
                Some((_, Placeholder::Primitive(primitive, _))) => {
                    let var = self.operator(primitive, node.ty, node.span)?;
                    use_of(self, var)
                }
                Some((_, Placeholder::Instance(usage))) => {
                    let var = self.instance_for(&usage, arguments.drain(..), node)?;
                    use_of(self, var)
                }
                Some((_, Placeholder::Case(case))) => self.expand_case(&case.renumbered(image))?,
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
            if form != FormId::NONE {
                sugar_mut(&mut self.module).set_form(id, form);
            }
            images.push(id);
        }
        Ok(images[body.index() - first])
    }

    /// In a generic definition, a variable of type `ty` that stands for what `need` makes of it.
    fn defer(&mut self, need: impl FnOnce() -> Need, ty: TypeId, span: Span) -> Option<Var> {
        let needs = &mut self.surface.current.template.as_mut()?.needs;
        Some(needs.push_mut((self.module.generate("_", ty, span), need())).0)
    }

    fn set_role(&mut self, var: Var, role: VarRole) {
        let sugar = sugar_mut(&mut self.module);
        sugar.set_var(var, VarSugar { role: Some(role), ..sugar.var(var) });
    }
}
