//! The spellings of one definition's types, and the warning where two of them disagree.

use rustc_hash::FxHashMap;
use sealc_ir::sugar::{SugarId, TermSugar, VarSugar};
use sealc_ir::{Code, Diagnostic, Span, TermId, TypeId, sugar_mut};
use sealc_print::Spelled;
use sealc_surface::Unnamed;

use super::{DefinitionState, Placeholder};
use crate::Elaborator;

/// A message looks for the spellings of its types among at most this many variables.
const MAX_VARIABLES: usize = 64;

impl Elaborator<'_> {
    /// Unifies the spelling of the type of `term` with the `wanted` one.
    pub(crate) fn expect_spelling(&mut self, term: TermId, wanted: SugarId) {
        let found = self.of_term(term);
        self.compare_spellings(self.module[term].span, found, wanted);
    }

    /// Unifies the `found` and the `wanted` spelling for the value at `span`. If they turn out to
    /// clash, there is a warning when the definition is expanded.
    pub(crate) fn compare_spellings(&mut self, span: Span, found: Spelled, wanted: SugarId) {
        if found.1 == wanted {
            return;
        }
        self.speller.unify(found.1, wanted);
        if found.1 != SugarId::PLAIN && wanted != SugarId::PLAIN {
            // Putting the type on a node gets it solved with the rest of the definition.
            self.placeholder(Placeholder::Comparison([found.1, wanted]), found.0, span);
        }
    }

    /// Gives the type of `term` another spelling, as an ascription does.
    pub(crate) fn respell(&mut self, term: TermId, spelling: SugarId) {
        if self.of_term(term).1 != spelling {
            self.mark(term, TermSugar::Typed, Some(spelling));
        }
    }

    /// Returns the spellings that a message may use, as far as they are known: those of `types`,
    /// and then those of the current definition's latest variables.
    pub(crate) fn spellings_for_message(&mut self, types: &[Spelled]) -> Vec<Spelled> {
        let variables = Vec::from_iter(
            self.start.vars(&self.module).rev().take(MAX_VARIABLES).map(|var| self.of_var(var)),
        );
        let mut done = FxHashMap::default();
        types
            .iter()
            .chain(&variables)
            .map(|it| Spelled(it.0, self.speller.resolve(it.1, &mut done)))
            .collect()
    }

    /// Resolves every unknown in the spellings of a solved definition. Returns the resolved `ty`,
    /// which spells the definition's own type.
    pub(crate) fn resolve_spellings(&mut self, mut ty: SugarId) -> SugarId {
        let (speller, mut done) = (&mut self.speller, FxHashMap::default());
        let mut resolve =
            |spelling: &mut SugarId| *spelling = speller.resolve(*spelling, &mut done);
        let (vars, sugar) = (self.start.vars(&self.module), sugar_mut(&mut self.module));
        for var in vars {
            let VarSugar { mut ty, role } = sugar.var(var);
            ty.iter_mut().for_each(&mut resolve);
            sugar.set_var(var, VarSugar { ty, role });
        }
        let DefinitionState { first_form, placeholders, .. } = &mut self.surface.current;
        sugar
            .shared_mut()
            .forms
            .since(*first_form)
            .flat_map(|it| &mut it.ty)
            .for_each(&mut resolve);
        for (_, placeholder) in placeholders {
            match placeholder {
                Placeholder::Instance(usage) => usage.spellings.iter_mut().for_each(&mut resolve),
                Placeholder::Comparison(both) => both.iter_mut().for_each(&mut resolve),
                Placeholder::Case(case) => resolve(&mut case.spelling),
                Placeholder::Number(_) | Placeholder::Primitive(..) | Placeholder::Argument => {}
            }
        }
        resolve(&mut ty);
        ty
    }

    /// Warns if `both` spellings of `ty` name different data or number types.
    pub(super) fn warn_of_clash(&mut self, span: Span, ty: TypeId, both: [SugarId; 2]) {
        let Some((ty, both)) = self.speller.clash(&self.module, ty, both, Unnamed::AnyName) else {
            return;
        };
        sugar_mut(&mut self.module).shared_mut().has_clash = true;
        let [found, wanted] = self.with_whole_module(|module, type_printer| {
            both.map(|it| type_printer.show(module, Spelled(ty, it)))
        });
        let warning =
            Diagnostic::warning(Code::SameShape, format!("`{found}` is used as `{wanted}`"))
                .with_label(span, format!("found `{found}` where `{wanted}` is expected"))
                .with_help(
                    "both stand for the same type, so this is accepted, but it is seldom meant",
                );
        let warnings = &mut self.surface.current.warnings;
        // A clash in a branch of a `case` is found again for the whole `case`, so skip the repeat.
        let repeats = |last: &Diagnostic| {
            last.message == warning.message
                && last.span().is_some_and(|it| span.start <= it.start && it.end <= span.end)
        };
        if !warnings.last().is_some_and(repeats) {
            warnings.push(warning);
        }
    }
}
