//! Properties of types, such as being pointed.

use rustc_hash::FxHashMap;

use crate::{Level, Levels, Type, TypeId, Types, descend};

/// A property of types, with the adjective for it.
#[derive(Clone, Copy, Debug)]
pub struct Property {
    /// As in "`t` is pointed".
    pub name: &'static str,
    /// Decides it from a type's outermost node.
    pub holds: fn(&mut Query<'_>, Type) -> bool,
}

/// What is known of which types have which properties.
#[derive(Default)]
pub struct Verdicts(FxHashMap<(&'static str, Option<Level>, TypeId), bool>);

/// The question whether a type has a property.
#[non_exhaustive]
pub struct Query<'q> {
    /// The program's types.
    pub types: &'q Types,
    /// The program's poset.
    pub levels: &'q Levels,
    /// The level that the property is asked at, if it has one.
    pub level: Option<Level>,
    property: Property,
    verdicts: &'q mut Verdicts,
}

impl Verdicts {
    pub(crate) fn of(
        &mut self,
        types: &Types,
        levels: &Levels,
        property: Property,
        level: Option<Level>,
        ty: TypeId,
    ) -> bool {
        Query { types, levels, level, property, verdicts: self }.holds(ty)
    }
}

impl Query<'_> {
    /// Whether a part has the property. Each type is asked about once, however often it is shared.
    pub fn holds(&mut self, ty: TypeId) -> bool {
        let key = (self.property.name, self.level, ty);
        if let Some(&known) = self.verdicts.0.get(&key) {
            return known;
        }
        let verdict = descend(|| (self.property.holds)(self, self.types.view(ty)));
        self.verdicts.0.insert(key, verdict);
        verdict
    }
}
