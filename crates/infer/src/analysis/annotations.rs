//! The skeletons and levels that a definition writes in its annotations.

use sealc_ir::sugar::Sort;
use sealc_ir::{Level, descend};
use sealc_surface::generics::Extender;
use sealc_syntax::ast::{Definition, Name, TypeExpr, TypeExprId};

use super::Analysis;
use crate::schemes::Arguments;
use crate::skeleton::{Origin, PLAIN, SkeletonId, UNIT};

impl Analysis<'_, '_> {
    /// Brings the parameters in the brackets of `definition` into scope, and their levels into the
    /// order. Its type parameters count as plain types.
    pub(super) fn declare_generic_parameters(&mut self, definition: &Definition) {
        let program = self.declarations.program;
        self.tree.types.levels = program.labelled.levels.clone();
        let Some(generic) = self.declarations.generics.get(&definition.name.span) else { return };
        let names = &program.generics.names;
        self.tree.types.levels = Extender::default().levels_of(generic, names);
        for parameter in &generic.parameters {
            let level = if let Sort::Level(level) = parameter.sort { Some(level) } else { None };
            let symbol = self.parser.names.find(&names[parameter.name]);
            self.parameters.extend(symbol.map(|it| (it, level)));
        }
    }

    /// Returns the level that `name` stands for, which may be a join.
    pub(super) fn level(&self, name: Name) -> Level {
        self.join_of(self.ast.operands(&name))
    }

    /// Returns the join of the levels `names`, which the checker has found to exist.
    pub(super) fn join_of(&self, names: &[Name]) -> Level {
        let (declared, levels) =
            (&self.declarations.program.labelled.levels, &self.tree.types.levels);
        let level = |name: &Name| {
            let parameter = self.parameters.get(&name.symbol).copied().flatten();
            parameter.or_else(|| declared.find(&self.parser.names[name.symbol]))
        };
        let join = names.iter().filter_map(level).reduce(|a, b| levels.join(a, b).unwrap_or(a));
        join.expect("the checker has resolved each level")
    }

    /// Returns the skeleton of the type `id`.
    pub(super) fn annotation(&mut self, id: TypeExprId) -> SkeletonId {
        descend(|| match self.ast.types[id].0 {
            TypeExpr::Unit => UNIT,
            TypeExpr::Group(inner) => self.annotation(inner),
            TypeExpr::Binary(connective, a, b) => {
                let parts = [self.annotation(a), self.annotation(b)];
                self.tree.types.binary(connective, parts)
            }
            TypeExpr::Labelled(_, level, content) => {
                let (level, content) = (self.level(level), self.annotation(content));
                self.tree.types.labelled(&[level], Origin::Written, content)
            }
            TypeExpr::Name(_) | TypeExpr::Apply(..) => self.alias(id),
            _ => PLAIN,
        })
    }

    /// Returns the skeleton of the type `id`, which is a name with any number of arguments.
    fn alias(&mut self, mut id: TypeExprId) -> SkeletonId {
        let mut given = Vec::new();
        while let TypeExpr::Apply(head, argument) = self.ast.types[id].0 {
            given.push(self.annotation(argument));
            id = head;
        }
        let TypeExpr::Name(name) = self.ast.types[id].0 else { return PLAIN };
        let scheme = match self.parameters.get(&name.symbol) {
            Some(None) => None,
            _ => self.declarations.aliases.get(&name.symbol),
        };
        let types = given.into_iter().rev().enumerate().collect();
        scheme.map_or(PLAIN, |&it| {
            self.tree.types.instance(it, &Arguments { types, ..Arguments::default() })
        })
    }
}
