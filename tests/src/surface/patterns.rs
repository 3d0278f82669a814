//! Generates random patterns, and matches them with a simple reference interpreter.

use fastrand::Rng;

use super::values::{Type, Value};

/// A binding is a variable's name, type and value.
pub type Binding = (String, Type, Value);

/// A pattern matches values of one [`Type`].
#[derive(Clone, Debug)]
pub enum Pattern {
    /// Matches anything, as `_` does.
    Any,
    /// Binds a variable.
    Name(String),
    /// Matches one number.
    Number(u128),
    /// Matches the constructor with this index, and its payload.
    Choice(usize, Option<Box<Pattern>>),
    /// Matches a pair or a record.
    Parts(Vec<Pattern>),
}

impl Pattern {
    /// Generates a pattern of type `ty` that matches `value`. It is irrefutable unless `may_fail`.
    /// Its variables are numbered on from `count`.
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
                // The first few names are those that expansions use, to test for capture.
                Pattern::Name(
                    ["v", "x", "p", "y"]
                        .get(*count)
                        .map_or(format!("v{count}"), |it| it.to_string()),
                )
            }
        }
    }

    /// Returns the text of the pattern, which can stand as an operand.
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

    /// Returns the bindings of the pattern's variables, or `None` if it does not match `value`.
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
