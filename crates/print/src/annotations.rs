//! Works out from a phrase's typing rule which annotations it needs to read back as the same term.

use sealc_ir::schema::{Assignment, LevelSchema, Meta, TypeSchema, TypingRule};
use sealc_ir::{Module, Own, TermId, rule_of};

/// The type annotations that one occurrence of a phrase needs.
#[derive(Default)]
pub(crate) struct Annotations {
    /// For each variable, whether it needs an annotation because no earlier operand gives its type.
    pub is_annotated: Vec<bool>,
    /// For each operand, whether inference will know its expected type.
    pub is_checked: Vec<bool>,
    /// Whether the whole phrase needs an ascription, because its parts leave its type open.
    pub is_ascribed: bool,
}

impl Annotations {
    /// Follows `rule` from left to right, as inference will. `is_known` says whether the context
    /// gives the type of the whole phrase.
    pub fn of(rule: Option<&TypingRule>, is_known: bool) -> Annotations {
        let Some(rule) = rule else { return Annotations::default() };
        let from_outside = if is_known { rule.conclusion.determined() } else { Vec::new() };
        let (mut annotations, mut known) =
            (Annotations::default(), rule.metas[..rule.written].to_vec());
        let lacks = |known: &[Meta], ty: &TypeSchema| {
            ty.metas().into_iter().filter(|it| !known.contains(it)).collect::<Vec<_>>()
        };
        for premise in &rule.premises {
            for (_, ty) in &premise.assumptions {
                annotations.is_annotated.push(!lacks(&known, ty).is_empty());
                known.extend(ty.determined());
            }
            annotations
                .is_checked
                .push(lacks(&known, &premise.ty).iter().all(|it| from_outside.contains(it)));
            known.extend(premise.ty.determined());
        }
        annotations.is_ascribed = !is_known && !lacks(&known, &rule.conclusion).is_empty();
        annotations
    }
}

/// Checks whether a variable of the phrase `id` may have a different type than the elaborator would
/// infer from the earlier operands. Under subtyping it may have a supertype, which needs an
/// annotation.
pub(crate) fn widens_a_variable(module: &Module, id: TermId) -> bool {
    let (Module { types, levels, .. }, term) = (module, module[id].term);
    let Some((own, rule)) = Own::of(term).zip(rule_of(module, term)) else { return false };
    let mut known = Assignment::default();
    rule.metas.iter().zip(own.levels(module)).for_each(|(&meta, it)| known.set_level(meta, it));
    own.operands(module).zip(&rule.premises).any(|(operand, premise)| {
        let mut variables = operand.variables.iter().zip(&premise.assumptions);
        let widens = variables.any(|(&var, (_, assumed))| {
            let is_plain = assumed.levels().iter().all(|it| matches!(it, LevelSchema::Meta(_)))
                && !assumed
                    .any(|it| matches!(it, TypeSchema::Call(..) | TypeSchema::Qualified(..)));
            !(is_plain && assumed.bind(types, levels, module[var].ty, &mut known))
        });
        premise.ty.bind(types, levels, module[operand.body].ty, &mut known);
        widens
    })
}
