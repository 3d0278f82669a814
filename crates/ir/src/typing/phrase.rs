//! The typing of a phrase, by the rule in the calculus's figure. Its side conditions are checked
//! later, as the level conditions are, when every type is known.

use crate::schema::{Assignment, LevelSchema, TypeSchema, Waiting};
use crate::{Op, Phrase, TermId, TypeError, TypeId, Types, Typing};

impl Typing<'_> {
    pub(super) fn phrase(
        &mut self,
        op: Op,
        tuple: TermId,
        index: TypeId,
    ) -> Result<TypeId, TypeError> {
        let malformed = TypeError::Rule { at: tuple, reason: "the operands do not fit the form" };
        let rule = self.book.typing(op).ok_or(malformed)?;
        let phrase = Phrase::read(self.dialect, self.nodes, (op, tuple, index)).ok_or(malformed)?;
        let assignment = rule.assignment(self.types, index).ok_or(malformed)?;
        for (operand, premise) in phrase.operands.iter().zip(&rule.premises) {
            for (&var, (_, schema)) in operand.variables.iter().zip(&premise.assumptions) {
                let assumed = self.instance(schema, &assignment, tuple)?;
                self.expect_var(var, operand.body, assumed)?;
            }
            let wanted = self.instance(&premise.ty, &assignment, tuple)?;
            self.expect(operand.body, wanted)?;
        }
        self.instance(&rule.conclusion, &assignment, tuple)
    }

    /// The type that `schema` stands for. A join or meet of levels that inference has yet to find
    /// becomes a hole, and waits for them.
    fn instance(
        &mut self,
        schema: &TypeSchema,
        assignment: &Assignment,
        at: TermId,
    ) -> Result<TypeId, TypeError> {
        let mut wait = |types: &mut Types, level: &LevelSchema| {
            level.first_unknown(types, assignment)?;
            let (level, assignment, result) =
                (level.clone(), assignment.clone(), types.level_hole());
            self.waiting.as_mut()?.push(Waiting { level, assignment, result, at });
            Some(result)
        };
        let instance = schema.instance_with(self.types, self.levels, assignment, &mut wait);
        instance.ok_or(TypeError::NoBound { at })
    }
}
