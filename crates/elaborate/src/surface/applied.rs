//! Data types applied to type arguments, such as `Option u8`.

use std::rc::Rc;

use sealc_ir::sugar::{AliasId, TypeSugar};
use sealc_ir::{Span, TypeId};
use sealc_print::Spelled;
use sealc_surface::data::{self, Qualifiers};

use crate::Elaborator;

/// A data type at some arguments.
#[derive(Clone)]
pub(super) struct Applied {
    pub whole: Spelled,
    /// The type of each constructor's payload, or of each field.
    pub members: Rc<[Spelled]>,
}

impl Elaborator<'_> {
    /// Applies `alias` to `arguments`, or else to new inference variables. The spellings of the
    /// arguments are left to be inferred.
    pub(super) fn applied(
        &mut self,
        alias: AliasId,
        arguments: Option<&[TypeId]>,
        span: Span,
    ) -> Applied {
        if let Some(known) = self.surface.applied_cache.get(&alias) {
            return known.clone();
        }
        self.spend_on_member(self.speller.sugars.data(alias).shape().1, span);
        let declared = self.surface.aliases[&alias].clone();
        let types = arguments.map_or_else(
            || declared.params.iter().map(|_| self.fresh_type().0).collect(),
            <[_]>::to_vec,
        );
        let spellings = types.iter().map(|_| self.speller.unknown()).collect();
        let ty = self.substitute((self.module[declared.var].ty, &declared.params), &types, span);
        let (spelling, shape) = (
            self.speller.sugars.intern(TypeSugar::Alias(alias, spellings)),
            self.speller.sugars.data(alias).shape(),
        );
        // Past the work limit, a substitution gives the error type.
        let types = data::members(&self.module.types, shape, ty)
            .unwrap_or_else(|| vec![TypeId::UNKNOWN; shape.1]);
        let members = types
            .into_iter()
            .zip(self.speller.members(spelling, shape))
            .map(|(ty, it)| Spelled(ty, it));
        let applied = Applied { whole: Spelled(ty, spelling), members: members.collect() };
        if declared.params.is_empty() {
            self.surface.applied_cache.insert(alias, applied.clone());
        }
        applied
    }

    /// Requires that the value at `span`, of the type `ty`, belongs to the data type `alias`,
    /// whatever its qualifiers. The `Err` holds the type that it should have had.
    pub(super) fn as_data(
        &mut self,
        alias: AliasId,
        ty: Spelled,
        span: Span,
    ) -> Result<Applied, Applied> {
        let applied = self.applied(alias, None, span);
        let fits = match self.has_subtyping() {
            true => self.surface.aliases[&alias]
                .arguments(&self.module, ty.0, Qualifiers::Ignored)
                .is_some(),
            false => self.module.types.unify(applied.whole.0, ty.0),
        };
        if !fits {
            return Err(applied);
        }
        self.compare_spellings(span, ty, applied.whole.1);
        Ok(applied)
    }
}
