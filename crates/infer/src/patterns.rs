//! Patterns, and the labels that must be opened before one can match.

use cranelift_entity::{PrimaryMap, entity_impl};
use sealc_ir::{Connective, Side, descend};

use crate::skeleton::{PLAIN, SkeletonId, Skeletons};
use crate::template::VariableId;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct PatternId(u32);
entity_impl!(PatternId);

#[derive(Clone)]
pub(crate) enum Pattern {
    Wildcard,
    Variable(VariableId),
    /// A number, a boolean or `()`, with its text.
    Constant(String),
    Pair(PatternId, PatternId),
    Inject(Side, PatternId),
    /// A constructor or a record pattern: the scheme of its data type, and what it stands for.
    Data(SkeletonId, PatternId),
}

#[derive(Default)]
pub(crate) struct Patterns(pub PrimaryMap<PatternId, Pattern>);

impl Patterns {
    /// Returns `ty` without the labels that `pattern` would have to look under. A label around a
    /// tuple moves onto its components, so that what does not use them needs no label.
    pub fn exposed(&self, types: &mut Skeletons, pattern: PatternId, ty: SkeletonId) -> SkeletonId {
        if types.is_done_at(ty) {
            return ty;
        }
        let (labels, content) = types.labels(ty);
        descend(|| match self.0[pattern] {
            Pattern::Wildcard | Pattern::Variable(_) => ty,
            Pattern::Constant(_) => PLAIN,
            Pattern::Pair(first, second) => {
                let [a, b] =
                    types.split(content, Connective::Pair).map(|it| types.raised(it, &labels));
                let parts = [self.exposed(types, first, a), self.exposed(types, second, b)];
                let pair = types.binary(Connective::Pair, parts);
                types.named_like(pair, content)
            }
            Pattern::Inject(side, inner) => {
                let mut parts = types.split(content, Connective::Sum);
                *side.pick(parts.each_mut()) = self.exposed(types, inner, side.pick(parts));
                let sum = types.binary(Connective::Sum, parts);
                types.named_like(sum, content)
            }
            Pattern::Data(scheme, inner) => {
                self.exposed(types, inner, types.labels_around(ty, scheme).1)
            }
        })
    }

    /// Calls `visit` on `pattern` and each pattern in it, with the part of `ty` that it matches.
    fn walk(
        &self,
        types: &Skeletons,
        (pattern, ty): (PatternId, SkeletonId),
        mut visit: impl FnMut(&Pattern, SkeletonId),
    ) {
        let mut later = vec![(pattern, ty)];
        while let Some((pattern, ty)) = later.pop() {
            visit(&self.0[pattern], ty);
            match self.0[pattern] {
                Pattern::Wildcard | Pattern::Variable(_) | Pattern::Constant(_) => {}
                Pattern::Pair(first, second) => {
                    later.extend([first, second].into_iter().zip(types.split(ty, Connective::Pair)))
                }
                Pattern::Inject(side, inner) => {
                    later.push((inner, side.pick(types.split(ty, Connective::Sum))))
                }
                Pattern::Data(_, inner) => later.push((inner, ty)),
            }
        }
    }

    /// Returns the variables of `pattern`, with the types that they get from a value of `ty`.
    pub fn bindings(
        &self,
        types: &Skeletons,
        pattern: PatternId,
        ty: SkeletonId,
    ) -> Vec<(VariableId, SkeletonId)> {
        let mut bindings = Vec::new();
        self.walk(types, (pattern, ty), |pattern, ty| {
            if let &Pattern::Variable(variable) = pattern {
                bindings.push((variable, ty));
            }
        });
        bindings
    }

    /// Whether each constructor and record in `pattern` meets its own data type in `ty`. One does
    /// not if a label that its type declares has been opened.
    pub fn fits(&self, types: &mut Skeletons, pattern: PatternId, ty: SkeletonId) -> bool {
        let mut data = Vec::new();
        self.walk(types, (pattern, ty), |pattern, ty| {
            if let &Pattern::Data(scheme, _) = pattern {
                data.push((ty, scheme));
            }
        });
        data.into_iter().all(|(ty, scheme)| types.is_instance(ty, scheme))
    }

    /// Writes `pattern` with tuples and injections in place of its records and constructors.
    pub fn write<'n>(
        &self,
        pattern: PatternId,
        name: &impl Fn(VariableId) -> &'n str,
        out: &mut String,
    ) {
        descend(|| match self.0[pattern] {
            Pattern::Wildcard => out.push('_'),
            Pattern::Variable(variable) => out.push_str(name(variable)),
            Pattern::Constant(ref text) => out.push_str(text),
            Pattern::Pair(first, second) => {
                out.push('(');
                self.write(first, name, out);
                out.push_str(", ");
                self.write(second, name, out);
                out.push(')');
            }
            Pattern::Inject(side, inner) => {
                out.push_str(side.pick(["inl ", "inr "]));
                self.write(inner, name, out);
            }
            Pattern::Data(_, inner) => self.write(inner, name, out),
        })
    }
}
