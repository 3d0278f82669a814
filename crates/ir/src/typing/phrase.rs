//! Types a phrase by interpreting the rule that its calculus states. Its side conditions are
//! checked later, like the level conditions, when every type is known.

use crate::schema::{Assignment, Pending, TypeSchema, Unknown, Waiting};
use crate::{Op, Own, Term, TermId, TypeError, TypeId, Types, Typing};

impl Typing<'_> {
    /// Returns the type of the phrase `op`. `tuple` holds its operands, and `instantiation` lists
    /// the values of its rule's metavariables.
    pub(super) fn phrase(
        &mut self,
        op: Op,
        tuple: TermId,
        instantiation: TypeId,
    ) -> Result<TypeId, TypeError> {
        let malformed = TypeError::Rule { at: tuple, reason: "the operands do not fit the form" };
        let rule = self.rule_set.typing(op).ok_or(malformed)?;
        let own = Own::phrase(Term::Instance(op, tuple, instantiation));
        let own =
            own.filter(|own| own.is_well_formed(self.dialect, self.nodes)).ok_or(malformed)?;
        let assignment = rule.assignment(self.types, instantiation).ok_or(malformed)?;
        for (operand, premise) in own.operands_in(self.dialect, self.nodes).zip(&rule.premises) {
            for (&var, (_, schema)) in operand.variables.iter().zip(&premise.assumptions) {
                let assumed = self.instance(schema, &assignment, tuple)?;
                self.expect_var(var, operand.body, assumed)?;
            }
            let wanted = self.instance(&premise.ty, &assignment, tuple)?;
            self.expect(operand.body, wanted)?;
        }
        self.instance(&rule.conclusion, &assignment, tuple)
    }

    /// Instantiates `schema` under `assignment`. If a join, a meet or a type function has operands
    /// that are not inferred yet, it is postponed and an inference variable stands for its result.
    fn instance(
        &mut self,
        schema: &TypeSchema,
        assignment: &Assignment,
        at: TermId,
    ) -> Result<TypeId, TypeError> {
        let mut failure = TypeError::NoBound { at };
        let mut wait = |types: &mut Types, unknown: Unknown<'_>| {
            let (pending, result) = match unknown {
                Unknown::Level(level) => {
                    level.first_unknown(types, assignment)?;
                    (Pending::Level(level.clone()), types.fresh_level())
                }
                Unknown::Call(call) => (Pending::Call(call.clone()), types.fresh_type()),
                Unknown::Undefined(function) => {
                    failure = TypeError::Rule { at, reason: function.failure };
                    return None;
                }
            };
            let assignment = assignment.clone();
            self.waiting.as_mut()?.push(Waiting { pending, assignment, result, at });
            Some(result)
        };
        let instance = schema.instance_with(self.types, self.levels, assignment, &mut wait);
        instance.ok_or(failure)
    }
}
