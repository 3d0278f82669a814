//! Writes the type that inference has found into the head of each rewritten definition.

use rustc_hash::FxHashMap;
use sealc_grammar::{Lexer, Token};
use sealc_print::result_types;
use sealc_syntax::Parser;
use sealc_syntax::ast::Item;

use super::revision::{Original, Revision, Texts};
use crate::declarations;

impl Original<'_> {
    /// Declares the result of each of `texts` that does not, as the type that it has in `revision`.
    pub fn with_result_types(&self, revision: &Revision, mut texts: Texts) -> Texts {
        let (all, positions) = (declarations(&revision.checked), self.positions_in(revision));
        let (mut arities, mut places) = (FxHashMap::default(), FxHashMap::default());
        for (&position, text) in &texts {
            let declaration = positions[position].map(|it| &all[it]).filter(|it| !it.is_faulty);
            if let Some(((_, var), (arity, place))) =
                declaration.and_then(|it| it.name).zip(self.head(text))
            {
                arities.insert(var, arity);
                places.insert(var, (position, place));
            }
        }
        for (var, ty) in result_types(&revision.checked.module, &arities) {
            let (position, place) = places[&var];
            texts.entry(position).and_modify(|text| text.insert_str(place, &format!(" : {ty} ")));
        }
        texts
    }

    /// Returns the number of parameters of the definition `text`, and the offset of the `=` after
    /// them, unless it declares its result.
    fn head(&self, text: &str) -> Option<(usize, usize)> {
        let mut parser = Parser::new(text, Default::default(), self.frontend.dialect, &[]);
        let Ok(Item::Def(definition)) = parser.next_item()?.item else { return None };
        let (mut lexer, mut equals) =
            (Lexer::new(&text[..parser.ast.exprs[definition.body].1.start as usize]), None);
        while let Some(token) = lexer.next() {
            equals = (token == Token::Equals).then(|| lexer.span().start).or(equals);
        }
        equals.filter(|_| definition.result.is_none()).map(|it| (definition.params.len(), it))
    }
}
