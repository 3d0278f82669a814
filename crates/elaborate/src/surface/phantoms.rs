//! Phantom parameters, such as `a` in `type Tag a = bool`. The type `Tag u8` does not contain `u8`,
//! so its spelling must carry the whole structure of that argument.

use sealc_ir::Var;
use sealc_ir::sugar::{SugarId, TypeSugar};
use sealc_print::Spelled;
use sealc_surface::StructureBuilder;
use sealc_surface::data::params_in;

use crate::Elaborator;

impl Elaborator<'_> {
    /// Whether one of `params` is missing from `body`, or may be passed on as a phantom argument.
    pub(crate) fn has_phantom(&self, params: &[Var], body: Spelled) -> bool {
        !params.is_empty()
            && (self.speller.sugars.mentions_structure(body.1)
                || params_in(&self.module.types, body.0).len() < params.len())
    }

    /// Returns the spelling for an `argument` of a generic definition. It has the argument's
    /// structure if the definition could pass it on as a phantom argument.
    pub(super) fn generic_argument(&mut self, argument: Spelled) -> SugarId {
        let sugars = &self.speller.sugars;
        match sugars.view(argument.1) {
            TypeSugar::Unknown(_) | TypeSugar::Unwritten => argument.1,
            _ if sugars.has_structures() => self.spelling_with_structure(argument),
            _ => argument.1,
        }
    }

    /// Returns a spelling from which the given type can be printed without the type itself.
    pub(crate) fn spelling_with_structure(&mut self, Spelled(ty, spelling): Spelled) -> SugarId {
        let mut builder = StructureBuilder {
            module: &self.module,
            speller: &mut self.speller,
            aliases: &self.surface.aliases,
            classic_alias: &|ty| self.parser.names.find(self.type_printer.classic_alias(ty)?),
            done: Default::default(),
        };
        builder.describe(ty, spelling)
    }
}
