//! The translation of a program's types: one loop, parts first, so each is translated once.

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
            // A level among the arguments of a phrase is no type, and is read with the phrase.
            let translated = if held_level(&input.types, id).is_some() {
                TypeId::UNKNOWN
            } else {
                case(ty, &mut map)
            };
            map.done.push(translated);
        }
        map.done
    }

    /// The same form over the translated parts. It has no translation if a part has none, or if it
    /// is one of the input calculus's own forms and the output calculus lacks it.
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
