//! Random patterns, and a plain interpreter of them.

use fastrand::Rng;

use super::values::{Type, Value};

/// A variable, with its type and its value.
pub type Binding = (String, Type, Value);

/// A pattern of a [`Type`].
#[derive(Clone, Debug)]
pub enum Pattern {
    /// `_`
    Any,
    /// A variable.
    Name(String),
    /// A number.
    Number(u128),
    /// The constructor with this number.
    Choice(usize, Option<Box<Pattern>>),
    /// A pair or a record.
    Parts(Vec<Pattern>),
}

impl Pattern {
    /// A pattern of `ty` that takes `value`. It `may_fail` for others. Its variables are numbered
    /// on from `count`.
    pub fn taking(
        ty: &Type,
        value: &Value,
        may_fail: bool,
        count: &mut usize,
        rng: &mut Rng,
    ) -> Pattern {
        let choice = rng.u8(..10);
        let mut part = |ty, value| Pattern::taking(ty, value, may_fail, count, rng);
        match (ty, value) {
            (Type::Number(_), &Value::Number(number)) if choice > 2 && may_fail => {
                Pattern::Number(number)
            }
            (Type::Variant(_, all), Value::Choice(index, payload))
                if choice > 2 && (may_fail || all.len() == 1) =>
            {
                let payload = all[*index].1.as_ref().zip(payload.as_deref());
                Pattern::Choice(*index, payload.map(|(ty, value)| part(ty, value).into()))
            }
            (_, Value::Parts(parts)) if choice > 0 => Pattern::Parts(
                ty.parts().into_iter().zip(parts).map(|(ty, it)| part(ty, it)).collect(),
            ),
            _ if rng.bool() => Pattern::Any,
            _ => {
                *count += 1;
                // A few are named as the variables of an expansion are.
                Pattern::Name(
                    ["v", "x", "p", "y"]
                        .get(*count)
                        .map_or(format!("v{count}"), |it| it.to_string()),
                )
            }
        }
    }

    /// How it is written, as an operand.
    pub fn text(&self, ty: &Type) -> String {
        match (self, ty) {
            (Pattern::Name(name), _) => name.clone(),
            (Pattern::Number(number), _) => number.to_string(),
            (Pattern::Choice(index, payload), Type::Variant(_, all)) => {
                match (&all[*index], payload) {
                    ((name, Some(ty)), Some(payload)) => format!("({name} {})", payload.text(ty)),
                    ((name, _), _) => (*name).to_owned(),
                }
            }
            (Pattern::Parts(parts), _) => {
                ty.joined(parts.iter().zip(ty.parts()).map(|(part, ty)| part.text(ty)))
            }
            _ => "_".to_owned(),
        }
    }

    /// Its variables, if it takes `value`.
    pub fn take(&self, ty: &Type, value: &Value) -> Option<Vec<Binding>> {
        match (self, ty, value) {
            (Pattern::Any, ..) => Some(Vec::new()),
            (Pattern::Name(name), ..) => Some(vec![(name.clone(), ty.clone(), value.clone())]),
            (Pattern::Number(ours), _, Value::Number(its)) if ours == its => Some(Vec::new()),
            (Pattern::Choice(ours, inner), Type::Variant(_, all), Value::Choice(its, payload))
                if ours == its =>
            {
                match (inner, &all[*its].1, payload) {
                    (Some(inner), Some(ty), Some(payload)) => inner.take(ty, payload),
                    _ => Some(Vec::new()),
                }
            }
            (Pattern::Parts(inner), _, Value::Parts(parts)) => {
                let each = inner
                    .iter()
                    .zip(ty.parts())
                    .zip(parts)
                    .map(|((it, ty), part)| it.take(ty, part));
                Some(each.collect::<Option<Vec<_>>>()?.concat())
            }
            _ => None,
        }
    }
}
