//! Recovers the names of quantified variables, such as `a` in `forall a. a -> a`, for the printer.
//! Types are interned up to renaming, so they do not keep these names.

use sealc_ir::{Symbol, Type, TypeId, Types};
use sealc_syntax::ast::{Ast, TypeExpr, TypeExprId};

#[derive(Default)]
pub(super) struct Quantifiers {
    /// The outermost quantified types of the current declaration, as written and as elaborated.
    pub written: Vec<(TypeExprId, TypeId)>,
}

impl Quantifiers {
    /// Returns each quantified type of the current declaration with the name of its variable, in
    /// the order of the text.
    pub fn take_names(&mut self, ast: &Ast, types: &Types) -> Vec<(TypeId, Symbol)> {
        let mut found = Vec::new();
        while let Some((id, ty)) = self.written.pop() {
            match (ast.types[id].0, types.view(ty)) {
                (TypeExpr::Group(inner), _) => self.written.push((inner, ty)),
                (TypeExpr::Binary(_, a, b), view) => {
                    self.written.extend([a, b].into_iter().zip(view.parts()))
                }
                (TypeExpr::Labelled(_, _, inner), Type::Labelled(_, _, content)) => {
                    self.written.push((inner, content))
                }
                (TypeExpr::Binder(_, _, name, body), Type::Binder(_, scheme)) => {
                    found.push((name.span, ty, name.symbol));
                    self.written.push((body, scheme));
                }
                _ => {}
            }
        }
        found.sort_unstable();
        found.into_iter().map(|(_, ty, name)| (ty, name)).collect()
    }
}
