//! Lowers side conditions, and the judgement indices that they may compare.

use sealc_ir::schema::{
    Condition, Index, IndexKind, IndexSchema, LevelSchema, Meta, PlaceCondition, TypeSchema,
};

use super::scope::{Call, DefinitionHandle, Scope};
use super::spec::DefinitionCases;
use crate::Result;
use crate::ast::{self, ConditionNode, Level, LevelNode, Name, Type, TypeNode};
use crate::parse::{Help, error};

/// The built-in condition `x is closed`, which the rule for variables may use.
const CLOSED: PlaceCondition = PlaceCondition {
    text: "it is a definition that uses no assumption",
    holds: |place| place.is_closed_definition(),
};

impl Scope<'_> {
    /// Returns the kind of the judgement's index, or an error at `index` if the judgement has none.
    pub fn index_kind(&self, index: &Level) -> Result<IndexKind> {
        self.context.index.ok_or_else(|| {
            error(index.span, "the judgement of this calculus has no index").help(
                "declare one: `judgement e :[k] t where k is a level`, or `a count`, or `a set`",
            )
        })
    }

    fn named_index(&self, name: &str) -> Option<IndexSchema> {
        self.indices.iter().find(|it| it.0 == name).map(|it| it.1.clone())
    }

    /// Returns whether `level` contains a number or the name of an index, and so is no plain level.
    fn is_index(&self, level: &Level) -> bool {
        match &level.node {
            LevelNode::Name(name) => self.named_index(name).is_some(),
            LevelNode::Number(_) => true,
            LevelNode::Least | LevelNode::Greatest => false,
            LevelNode::Join(both) | LevelNode::Meet(both) => {
                both.iter().any(|it| self.is_index(it))
            }
        }
    }

    /// Lowers `index` as an index of the judgement.
    pub fn index(&mut self, index: &Level) -> Result<IndexSchema> {
        use IndexKind::{Count, Set};
        Ok(match (self.index_kind(index)?, &index.node) {
            (_, LevelNode::Name(name)) if let Some(known) = self.named_index(name) => known,
            (Count, LevelNode::Number(count)) => IndexSchema::Constant(Index::Count(*count)),
            (Count, LevelNode::Least) => IndexSchema::Constant(Index::Count(0)),
            (Count, LevelNode::Greatest) => IndexSchema::Constant(Index::INFINITY),
            (Count, LevelNode::Join(both)) if let LevelNode::Number(step) = both[1].node => {
                IndexSchema::Shifted(self.index(&both[0])?.into(), step.into())
            }
            (Count, _) => {
                return Err(error(index.span, "this is no count that the rule knows")
                    .help("a count is a number, `top`, the index of the conclusion, or such a count `+ 1`"));
            }
            (Set, LevelNode::Least) => IndexSchema::Constant(Index::Set([].into())),
            (Set, LevelNode::Meet(_)) if self.is_index(index) => {
                return Err(error(index.span, "sets of levels have a union, and no meet"));
            }
            (_, LevelNode::Join(both)) if self.is_index(index) => {
                IndexSchema::Join([self.index(&both[0])?, self.index(&both[1])?].into())
            }
            (_, LevelNode::Meet(both)) if self.is_index(index) => {
                IndexSchema::Meet([self.index(&both[0])?, self.index(&both[1])?].into())
            }
            _ => IndexSchema::Level(self.level(index)?),
        })
    }

    pub fn conditions(&mut self, conditions: &[ast::Condition]) -> Result<Vec<Condition>> {
        conditions.iter().map(|condition| self.condition(condition)).collect()
    }

    pub fn condition(&mut self, condition: &ast::Condition) -> Result<Condition> {
        Ok(match &condition.node {
            ConditionNode::Below([a, b]) if self.is_index(a) || self.is_index(b) => {
                Condition::AtMost(self.index(a)?, self.index(b)?)
            }
            ConditionNode::Same([a, b]) if self.is_index(a) || self.is_index(b) => {
                Condition::Same(self.index(a)?, self.index(b)?)
            }
            ConditionNode::Below([a, b]) => Condition::Below(self.level(a)?, self.level(b)?),
            ConditionNode::Same([a, b]) => Condition::Same(
                IndexSchema::Level(self.level(a)?),
                IndexSchema::Level(self.level(b)?),
            ),
            ConditionNode::Is(subject, name, level) => {
                self.predicate(subject, name, level.as_ref())?
            }
            ConditionNode::Not(inner) => match self.condition(inner)? {
                Condition::Below(low, high) => Condition::NotBelow(low, high),
                inner => Condition::Not(inner.into()),
            },
            ConditionNode::Any(choices) => Condition::Any(self.conditions(choices)?),
            ConditionNode::Throughout(inner) if self.is_about_a_variable => {
                Condition::Throughout(self.condition(inner)?.into())
            }
            ConditionNode::Throughout(_) => {
                return Err(error(
                    condition.span,
                    "only the rule for a variable can say `throughout`",
                )
                .help("it speaks of the way from a variable's binder to its use"));
            }
        })
    }

    fn predicate(
        &mut self,
        subject: &Type,
        name: &Name,
        level: Option<&Level>,
    ) -> Result<Condition> {
        let is_term = |written| {
            self.uses.iter().any(|it| matches!(it.0, Meta::Term(_)) && it.1.node == written)
        };
        if matches!(subject.node, TypeNode::Name(written) if is_term(written)) {
            return match (name.node, level) {
                ("closed", None) if self.is_about_a_variable => Ok(Condition::Placed(CLOSED)),
                _ => Err(error(subject.span, "a predicate is about a type, and this is a term").help(
                    "the rule for a variable can ask `x is closed`, and that of a qualifier `e is a constructor`",
                )),
            };
        }
        let callee = self.context.find(name, "predicate")?;
        let (DefinitionHandle::Predicate(property), DefinitionCases::Predicate(cases)) =
            (self.context.defined[callee], &self.context.spec.definitions[callee].cases)
        else {
            return Err(error(
                name.span,
                format!("`{}` is a function, and no predicate", name.node),
            ));
        };
        if cases.first().is_some_and(|case| case.node.level.is_some() != level.is_some()) {
            let form = if level.is_some() { "" } else { " at l" };
            return Err(error(
                name.span,
                format!("this predicate is written `t is {}{form}`", name.node),
            ));
        }
        let argument @ TypeSchema::Meta(meta) = self.ty(subject)? else {
            return Err(error(subject.span, "a condition is about a metavariable")
                .help("state it of each part of this type that matters"));
        };
        self.calls.push(Call { callee, argument, span: subject.span });
        let index = level.map(|level| match self.is_index(level) {
            true if self.context.index == Some(IndexKind::Count) => {
                Err(error(level.span, "a count is no level"))
            }
            true => self.index(level),
            false => self.level(level).map(IndexSchema::Level),
        });
        Ok(Condition::Has(property, index.transpose()?, meta))
    }

    /// Returns a condition `l = k` for each index `k` that the rule also uses in a type. In the
    /// type, the name is inferred as an ordinary level `l`, which must then equal the index.
    pub fn index_equations(&self) -> Result<Vec<Condition>> {
        let equation = |(name, index): &(&str, IndexSchema)| {
            let (meta, used) = self.uses.iter().find(|it| it.1.node == *name)?;
            Some(match (self.context.index, meta) {
                (Some(IndexKind::Level), Meta::Level(_)) => {
                    Ok(Condition::Same(IndexSchema::Level(LevelSchema::Meta(*meta)), index.clone()))
                }
                _ => Err(error(
                    used.span,
                    format!("`{name}` is an index of the judgement, and cannot stand here"),
                )),
            })
        };
        self.indices.iter().filter_map(equation).collect()
    }
}
