//! The types that are known at one place of a document, even in a definition that has errors.

use rustc_hash::FxHashMap;
use sealc_driver::{declarations, declared_types, inspect};
use sealc_grammar::Spelling;
use sealc_ir::{Flows, Level, Module, Node, Span, Term, TermId, TypeId, Var, sugar};
use sealc_print::{GenericScope, TypePrinter};
use sealc_syntax::ast::encloses;

use super::document::Document;

/// The types of the top-level names, and of all that is in the definition around one place.
pub(super) struct TypesAt<'d> {
    /// The module that has the types of the top-level names.
    pub whole: &'d Module,
    /// The top-level variables, by the place of their names.
    globals: FxHashMap<Span, Var>,
    definition: Option<Definition>,
}

/// One definition, in a program that ends with it.
struct Definition {
    module: Module,
    body: TermId,
    /// The definition and the variables that it binds, by the place of their names.
    locals: FxHashMap<Span, Var>,
}

/// A subterm of a definition.
pub(super) struct Subterm<'a> {
    pub module: &'a Module,
    pub id: TermId,
    /// The maximal levels that the subterm may open. They are not known inside a form that could not
    /// be elaborated, such as a seal that still lacks its level.
    pub observer: Option<Vec<Level>>,
}

impl<'d> TypesAt<'d> {
    /// Finds the types around the byte `offset` of `document`.
    pub fn new(document: &'d Document, offset: u32) -> Option<TypesAt<'d>> {
        let checked = document.program()?.checked;
        let all = declarations(checked);
        let globals = all.iter().filter_map(|it| it.name).map(|(name, var)| (name.span, var));
        let around =
            all.iter().rfind(|it| it.span.start <= offset && document.is_own_span(it.span));
        let definition = around.and_then(|around| {
            let inspection = inspect(checked, around)?;
            let (module, defined) = (inspection.module, inspection.definition);
            let (_, body) = module.definitions().rfind(|&(var, _)| var == defined)?;
            let own = module.vars().filter(|(_, it)| encloses(around.span, it.span));
            let mut locals = FxHashMap::from_iter([(module[defined].span, defined)]);
            for (var, binder) in own.filter(|(_, it)| it.ty != TypeId::UNKNOWN) {
                locals.entry(binder.span).or_insert(var);
            }
            Some(Definition { module, body, locals })
        });
        Some(TypesAt { whole: declared_types(checked), globals: globals.collect(), definition })
    }

    /// Returns the variable whose name is declared at `place`, with the module that has it, unless an
    /// error hides its type.
    pub fn variable(&self, place: Span) -> Option<(&Module, Var)> {
        let local =
            self.definition.as_ref().and_then(|it| Some((&it.module, it.locals.get(&place)?)));
        let (module, &var) = local.or_else(|| Some((self.whole, self.globals.get(&place)?)))?;
        (module[var].ty != TypeId::UNKNOWN).then_some((module, var))
    }

    /// Returns what follows the name in the signature of the term that is declared at `place`, such
    /// as `: bool` or `[a] : a -> a`.
    pub fn signature(&self, place: Span) -> Option<String> {
        let mut generics = sugar(self.whole).generics.values();
        if let Some(generic) = generics.find(|it| self.whole[it.var].span == place) {
            let [brackets, ty] = GenericScope::of(self.whole).signature(generic, Spelling::Ascii);
            return Some(format!("[{brackets}] : {ty}"));
        }
        let (module, var) = self.variable(place)?;
        Some(format!(": {}", TypePrinter::new(module).show_var(module, var)))
    }

    /// Returns the smallest term around `token`.
    pub fn innermost(&self, token: Span) -> Option<Subterm<'_>> {
        let Definition { module, body, .. } = self.definition.as_ref()?;
        let (mut flows, mut found) = (Flows::of(module), None::<(TermId, _)>);
        let length = |id: TermId| module[id].span.range().len();
        let mut is_in_error_term = false;
        flows.for_each_observer(*body, |_, id, visible| {
            let Node { term, ty, span } = module[id];
            let is_error_term = ty == TypeId::UNKNOWN && matches!(term, Term::Pair(..));
            is_in_error_term |= is_error_term && encloses(span, token);
            // Of two terms in one place, as `true` and the `()` in it, the outer is the one written.
            if encloses(span, token) && found.is_none_or(|(outer, _)| length(id) < length(outer)) {
                found = Some((id, visible));
            }
        });
        let (id, visible) = found?;
        let observer = (!is_in_error_term).then(|| flows.sets.maximal(visible).collect());
        Some(Subterm { module, id, observer })
    }
}
