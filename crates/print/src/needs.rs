//! Which annotations a phrase needs to read back as itself. They follow from its typing rule.

use sealc_ir::schema::{Assignment, LevelSchema, Meta, TypeSchema, TypingRule};
use sealc_ir::{Module, Own, TermId, rule_of};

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

/// Whether a variable of the phrase `id` may have another type than the reader would find for it from
/// the earlier operands. Under subtyping it may have a larger one, which only an annotation tells.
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
