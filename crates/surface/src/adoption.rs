//! Carries the sugar of variables over when they are copied from one program into another.

use rustc_hash::FxHashMap;
use sealc_ir::sugar::{SugarId, TypeSugar, TypeSugars, VarRole, VarSugar};
use sealc_ir::{Module, Var, descend, sugar, sugar_mut};

use crate::of_var;

/// Copies the sugar of each variable of `from` to its image in `to`. Operators and number types are
/// kept. Aliases become unwritten, so that `to` prints its own.
pub fn adopt_sugar(to: &mut Module, from: &Module, images: impl Iterator<Item = [Var; 2]>) {
    let (ours, mut done) = (sugar_mut(to), FxHashMap::default());
    for [var, image] in images {
        let spelling = of_var(from, var);
        let ty = copy(spelling, &sugar(from).shared.types, &mut ours.shared_mut().types, &mut done);
        let role = sugar(from).var(var).role.filter(|it| matches!(it, VarRole::Primitive(_)));
        ours.set_var(image, VarSugar { ty: Some(ty), role });
    }
}

fn copy(
    spelling: SugarId,
    from: &TypeSugars,
    to: &mut TypeSugars,
    done: &mut FxHashMap<SugarId, SugarId>,
) -> SugarId {
    if let Some(&known) = done.get(&spelling) {
        return known;
    }
    let image = match *from.view(spelling) {
        TypeSugar::Plain | TypeSugar::Number => spelling,
        TypeSugar::Binary(connective, left, right) => {
            let [left, right] = [left, right].map(|part| descend(|| copy(part, from, to, done)));
            to.binary(connective, left, right)
        }
        _ => SugarId::UNWRITTEN,
    };
    *done.entry(spelling).or_insert(image)
}
