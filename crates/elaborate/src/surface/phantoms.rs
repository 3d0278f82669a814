//! Arguments that may stand for a phantom parameter, whose spellings must carry their structure.

use sealc_ir::Var;
use sealc_ir::sugar::{SugarId, TypeSugar};
use sealc_print::Spelled;
use sealc_surface::StructureBuilder;
use sealc_surface::data::params_in;

use crate::Elaborator;

impl Elaborator<'_> {
    /// Whether an alias for `body` leaves one of its `params` out of its type, or may pass one to
    /// another alias that does.
    pub(crate) fn has_phantom(&self, params: &[Var], body: Spelled) -> bool {
        !params.is_empty()
            && (self.speller.sugars.mentions_structure(body.1)
                || params_in(&self.module.types, body.0).len() < params.len())
    }

    /// The spelling of the `argument` of a generic definition, which may pass it on to an alias with
    /// a phantom parameter.
    pub(super) fn generic_argument(&mut self, argument: Spelled) -> SugarId {
        let sugars = &self.speller.sugars;
        match sugars.view(argument.1) {
            TypeSugar::Unknown(_) | TypeSugar::Unwritten => argument.1,
            _ if sugars.has_structures() => self.described(argument),
            _ => argument.1,
        }
    }

    /// The spelling of `argument`, with enough in it to print the argument without its type.
    pub(crate) fn described(&mut self, Spelled(ty, spelling): Spelled) -> SugarId {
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
