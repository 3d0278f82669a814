//! Numbers the terms and types for a JSON dump, and leaves out those that only encode a phrase.

use sealc_ir::{EntitySet, Module, Op, Own, PrimaryMap, TermId, TypeId, is_phrase};

pub(super) struct Numbering {
    terms: PrimaryMap<TermId, Option<u32>>,
    types: PrimaryMap<TypeId, Option<u32>>,
}

impl Numbering {
    pub fn new(module: &Module) -> Numbering {
        let mut hidden = EntitySet::new();
        let own_terms = module.nodes().filter_map(|(_, node)| Own::of(node.term));
        hidden.extend(own_terms.flat_map(|own| own.encoding_nodes(module)));
        let mut mentioned = EntitySet::new();
        mentioned.extend([TypeId::UNKNOWN, TypeId::UNIT, TypeId::BOOL]);
        mentioned.extend(module.vars().map(|(_, binder)| binder.ty));
        for (_, node) in module.nodes().filter(|&(id, _)| !hidden.contains(id)) {
            mentioned.insert(node.ty);
            mentioned.extend(Own::of(node.term).and_then(Own::type_argument));
        }
        for (id, _) in module.types.iter().rev() {
            if mentioned.contains(id) {
                mentioned.extend(parts(module, id));
            }
        }
        let has_phrases = module.dialect().forms().any(|(op, _)| is_phrase(op));
        Numbering {
            terms: count(module.nodes().map(|(id, _)| !hidden.contains(id))).collect(),
            types: count(module.types.iter().map(|(id, _)| !has_phrases || mentioned.contains(id)))
                .collect(),
        }
    }

    pub fn term(&self, id: TermId) -> Option<u32> {
        self.terms.get(id).copied().flatten()
    }

    pub fn ty(&self, id: TypeId) -> Option<u32> {
        self.types.get(id).copied().flatten()
    }
}

/// The parts of a type, as it is written.
pub(super) fn parts(module: &Module, ty: TypeId) -> Vec<TypeId> {
    let view = module.types.view(ty);
    module.types.own::<Op>(view).map_or_else(|| view.parts().collect(), |own| own.parts)
}

/// Numbers the items that are shown from 0, and yields `None` for the others.
fn count(are_shown: impl Iterator<Item = bool>) -> impl Iterator<Item = Option<u32>> {
    let mut numbers = 0..;
    are_shown.map(move |is_shown| if is_shown { numbers.next() } else { None })
}
