//! Which annotations a phrase needs to read back as itself. They follow from its typing rule.

use sealc_ir::schema::{Meta, TypeSchema, TypingRule};

#[derive(Default)]
pub(crate) struct Needs {
    /// For each variable, whether no earlier operand gives its type.
    pub is_annotated: Vec<bool>,
    /// For each operand, whether inference will know its type.
    pub is_checked: Vec<bool>,
    /// Whether only an ascription of the whole gives some of its type.
    pub is_ascribed: bool,
}

impl Needs {
    /// The needs where the type of the whole `is_known`, or is not.
    pub fn of(rule: Option<&TypingRule>, is_known: bool) -> Needs {
        let Some(rule) = rule else { return Needs::default() };
        let from_outside = if is_known { rule.conclusion.determined() } else { Vec::new() };
        let (mut needs, mut known) = (Needs::default(), rule.metas[..rule.written].to_vec());
        let lacks = |known: &[Meta], ty: &TypeSchema| {
            ty.metas().into_iter().filter(|it| !known.contains(it)).collect::<Vec<_>>()
        };
        for premise in &rule.premises {
            for (_, ty) in &premise.assumptions {
                needs.is_annotated.push(!lacks(&known, ty).is_empty());
                known.extend(ty.determined());
            }
            needs
                .is_checked
                .push(lacks(&known, &premise.ty).iter().all(|it| from_outside.contains(it)));
            known.extend(premise.ty.determined());
        }
        needs.is_ascribed = !is_known && !lacks(&known, &rule.conclusion).is_empty();
        needs
    }
}
