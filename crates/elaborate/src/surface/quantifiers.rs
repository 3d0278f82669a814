//! Type applications, `e [t]`. The spelling of `t` is substituted along with the type, so that
//! `id [u8]` is shown with the type `u8 -> u8`.

use rustc_hash::FxHashMap;
use sealc_ir::sugar::{SugarId, TermSugar, TypeSugar};
use sealc_ir::{Connective, Op, Span, Term, TermId, Type, descend, is_quantifier};
use sealc_print::Spelled;
use sealc_surface::data::Qualifiers;
use sealc_surface::parts_of;
use sealc_syntax::ast::{ExprId, TypeExprId};

use crate::Elaborator;

/// The substitution of the spelling `argument` for the variable of a quantifier.
struct Substitution {
    argument: SugarId,
    /// The cached results, by the part of the body and the number of quantifiers around it.
    done: FxHashMap<(Spelled, u32), SugarId>,
}

impl Elaborator<'_> {
    /// Elaborates `generic [argument]`.
    pub(crate) fn type_application(
        &mut self,
        op: Op,
        generic: ExprId,
        argument: TypeExprId,
        span: Span,
    ) -> TermId {
        let (generic, Spelled(ty, argument)) = (self.infer(generic), self.ty(argument));
        let term = self.add(Term::Instance(op, generic, ty), span);
        let Spelled(whole, spelling) = self.of_term(generic);
        match self.module.types.view(whole) {
            Type::Binder(_, body) if argument != SugarId::PLAIN => {
                let subst = &mut Substitution { argument, done: FxHashMap::default() };
                let result = self.substitute_spelling(Spelled(body, spelling), 0, subst);
                self.mark(term, TermSugar::TypeArgument, Some(argument));
                self.mark(term, TermSugar::Typed, Some(result))
            }
            _ => term,
        }
    }

    /// Returns the spelling of `part` after the substitution. `part` lies under `depth`
    /// quantifiers.
    fn substitute_spelling(
        &mut self,
        part: Spelled,
        depth: u32,
        subst: &mut Substitution,
    ) -> SugarId {
        let Spelled(ty, spelling) = part;
        if !self.module.types.is_loose(ty) {
            return spelling;
        }
        if let Some(&known) = subst.done.get(&(part, depth)) {
            return known;
        }
        let result = descend(|| {
            match (self.module.types.view(ty), self.speller.sugars.view(spelling).clone()) {
                (Type::Bound(index), _) if index == depth => subst.argument,
                (_, TypeSugar::Alias(alias, written))
                    if let Some(found) = self.surface.aliases[&alias].arguments(
                        &self.module,
                        ty,
                        Qualifiers::Compared,
                    ) =>
                {
                    let arguments = found.into_iter().zip(&*written).map(|(ty, &it)| {
                        ty.map_or(it, |ty| self.substitute_spelling(Spelled(ty, it), depth, subst))
                    });
                    let arguments = arguments.collect();
                    self.speller.sugars.intern(TypeSugar::Alias(alias, arguments))
                }
                (view @ Type::Binder(_, body), _) if is_quantifier(view) => {
                    self.substitute_spelling(Spelled(body, spelling), depth + 1, subst)
                }
                _ => {
                    let split = |it| Some((it, parts_of(&self.module, ty, it)?));
                    let connectives = [Connective::Fun, Connective::Pair, Connective::Sum];
                    connectives.into_iter().find_map(split).map_or(
                        spelling,
                        |(connective, parts)| {
                            let parts = self.spell_parts(parts, spelling, connective);
                            let [left, right] =
                                parts.map(|part| self.substitute_spelling(part, depth, subst));
                            self.speller.binary(connective, left, right)
                        },
                    )
                }
            }
        });
        subst.done.insert((part, depth), result);
        result
    }
}
