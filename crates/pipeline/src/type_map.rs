//! Translates all the types of a program in one loop, parts first, so that each is done once.

use std::any;

use sealc_ir::{Calculus, Module, Op, PrimaryMap, Type, TypeId, held_level};

/// Translates one type, whose parts are already in the map.
pub(crate) type TypeCase = fn(Type, &mut TypeMap<'_>) -> TypeId;

/// The types translated so far. Index it with a type of the input to get that of the output.
pub struct TypeMap<'m> {
    /// The program that is being translated.
    pub input: &'m Module,
    /// The program that is being built.
    pub out: &'m mut Module,
    done: PrimaryMap<TypeId, TypeId>,
    has_same_forms: bool,
}

pub(crate) fn has_same_forms<From: Calculus, To: Calculus>() -> bool {
    any::TypeId::of::<From::Op>() == any::TypeId::of::<To::Op>()
}

impl TypeMap<'_> {
    pub(crate) fn translate<From: Calculus, To: Calculus>(
        input: &Module,
        out: &mut Module,
        case: TypeCase,
    ) -> PrimaryMap<TypeId, TypeId> {
        let has_same_forms = has_same_forms::<From, To>();
        let mut map = TypeMap { input, out, done: vec![TypeId::UNKNOWN].into(), has_same_forms };
        for (id, ty) in input.types.iter().skip(1) {
            // A level among a phrase's arguments is stored as a type, but is translated with the
            // phrase.
            let translated = if held_level(&input.types, id).is_some() {
                TypeId::UNKNOWN
            } else {
                case(ty, &mut map)
            };
            map.done.push(translated);
        }
        map.done
    }

    /// Copies the outermost form of `ty` over its translated parts. Returns [`TypeId::UNKNOWN`] if
    /// a part has no translation, or if `ty` is an own type that the output calculus lacks.
    pub fn copy(&mut self, ty: Type) -> TypeId {
        let is_own = matches!(ty, Type::Labelled(..) | Type::Base(..) | Type::Binder(..));
        match ty.map(|part| self[part]) {
            _ if is_own && !self.has_same_forms => TypeId::UNKNOWN,
            Type::Binder(..) if let Some(own) = self.input.types.own::<Op>(ty) => {
                let parts: Vec<_> = own.parts.iter().map(|&part| self[part]).collect();
                if parts.contains(&TypeId::UNKNOWN) {
                    return TypeId::UNKNOWN;
                }
                self.out.types.own_type(own.op, &own.levels, &parts)
            }
            copy if copy.parts().any(|part| part == TypeId::UNKNOWN) => TypeId::UNKNOWN,
            Type::Param(var) => {
                let var = self.out.bind_type(self.input[var]);
                self.out[var].ty
            }
            Type::Binder(op, body) => {
                let hint = self.input.types.hint(self.done.next_key());
                self.out.types.binder(op, hint, body)
            }
            copy => self.out.types.intern(copy),
        }
    }
}

impl std::ops::Index<TypeId> for TypeMap<'_> {
    type Output = TypeId;

    fn index(&self, ty: TypeId) -> &TypeId {
        &self.done[ty]
    }
}
