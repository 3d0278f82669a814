//! The elaboration of types and levels, and what the rest of the elaborator asks about a type.

use sealc_ir::sugar::SugarId;
use sealc_ir::{
    Code, Connective, Diagnostic, Inference, Label, Level, Role, Rules, Span, Symbol, TermId, Type,
    TypeId, Unifier, Var, descend, sugar, sugar_mut,
};
use sealc_print::Spelled;
use sealc_surface::of_var;
use sealc_syntax::Namespace;
use sealc_syntax::ast::{Name, TypeExpr, TypeExprId};

use crate::declarations::binder;
use crate::recovery::ERROR;
use crate::{Elaborator, Labels};

/// Returns `ty` with the spelling that names no alias, data type or number type.
pub(crate) fn plain(ty: TypeId) -> Spelled {
    Spelled(ty, SugarId::PLAIN)
}

/// Returns a type error with no more detail at `span` than the label "here".
pub(crate) fn type_error(message: String, span: Span) -> Diagnostic {
    Diagnostic::error(Code::TypeMismatch, message).with_label(span, "here")
}

impl Elaborator<'_> {
    /// Elaborates a type. A part of it that has an error becomes the error type.
    pub(crate) fn ty(&mut self, id: TypeExprId) -> Spelled {
        let (ty, span) = self.parser.ast.types[id];
        descend(|| match ty {
            TypeExpr::Unit => plain(TypeId::UNIT),
            TypeExpr::Bool => plain(TypeId::BOOL),
            TypeExpr::Name(_) | TypeExpr::Apply(..) => {
                let named = self.named_type(id, span);
                self.reported(named).unwrap_or(ERROR)
            }
            TypeExpr::Group(inner) => self.ty(inner),
            TypeExpr::Binary(connective, left, right) => {
                let both = [self.ty(left), self.ty(right)];
                self.connect(connective, both)
            }
            TypeExpr::Labelled(op, level, content) => {
                let (level, content) = (self.level(level), self.ty(content));
                level.map_or(ERROR, |level| match self.labels {
                    Labels::Kept => self.labelled(Label { op, level }, content),
                    Labels::Erased => content,
                })
            }
            TypeExpr::Base(op, level) => {
                let level = self.level(level);
                level.map_or(ERROR, |level| plain(self.module.types.intern(Type::Base(op, level))))
            }
            TypeExpr::Binder(..) => self.quantified(id),
            TypeExpr::Phrase(op, phrase) => self.type_phrase(op, phrase),
        })
    }

    fn labelled(&mut self, label: Label, Spelled(content, spelling): Spelled) -> Spelled {
        let dialect = self.frontend.dialect;
        let ty = Rules(dialect).label(&mut self.module.types, &self.module.levels, label, content);
        let is_transparent =
            spelling == SugarId::PLAIN || dialect.role(label.op) == Role::Qualifier;
        Spelled(ty, if is_transparent { spelling } else { self.speller.label(spelling) })
    }

    /// Elaborates consecutive quantifiers. One traversal of the body binds all their variables.
    fn quantified(&mut self, mut id: TypeExprId) -> Spelled {
        let (mut binders, mut vars) = (Vec::new(), Vec::new());
        let (whole, outer) = (id, self.quantifiers.written.len());
        while let TypeExpr::Binder(_, op, name, body) = self.parser.ast.types[id].0 {
            binders.push((op, name.symbol));
            vars.push(self.enter_type_variable(name));
            id = body;
        }
        let Spelled(open, spelling) = self.ty(id);
        vars.iter().for_each(|_| self.types.leave());
        let types = &mut self.module.types;
        let body = types.close(open, &vars);
        let ty =
            binders.into_iter().rfold(body, |body, (op, name)| types.binder(op, Some(name), body));
        self.check_work_limit(self.parser.ast.types[whole].1);
        self.quantifiers.written.truncate(outer);
        self.quantifiers.written.push((whole, ty));
        Spelled(ty, spelling)
    }

    pub(crate) fn enter_type_variable(&mut self, name: Name) -> Var {
        let var = self.module.bind_type(binder(name, TypeId::UNKNOWN));
        self.types.enter(name.symbol, var);
        var
    }

    /// Returns the level that a type or a term writes as `name`, or reports why there is none.
    pub(crate) fn level(&mut self, name: Name) -> Option<Level> {
        let level = self.resolve_level(name)?;
        // A level whose name is written anywhere is printed by that name, and not as a join.
        if name.symbol != Symbol::WILDCARD && !sugar(&self.module).shared.joins.is_named(level) {
            sugar_mut(&mut self.module).shared_mut().joins.note_name(level);
        }
        Some(level)
    }

    /// Returns the level that `name` stands for, or reports why there is none. The parser gives a
    /// join, such as `A + B`, the name `_`.
    pub(crate) fn resolve_level(&mut self, name: Name) -> Option<Level> {
        let file = |offset| self.files.at(offset).0;
        match self.levels.get(name.symbol) {
            Some((level, declared))
                if declared.start <= name.span.start
                    || file(declared.start) != file(name.span.start) =>
            {
                if file(declared.start) != self.view.file() {
                    self.note_use_of_level(level, name.span);
                }
                Some(level)
            }
            None if name.symbol == Symbol::WILDCARD
                && let Some(operands) = self.parser.ast.joins.get(&name.span) =>
            {
                self.join(&operands.clone(), name.span)
            }
            _ => self.reported(Err(self.unknown(Namespace::Level, name))),
        }
    }

    /// Returns the type of `var`, with its spelling.
    pub(crate) fn of_var(&self, var: Var) -> Spelled {
        Spelled(self.module[var].ty, of_var(&self.module, var))
    }

    /// Returns the type of `term`, with its spelling.
    #[inline]
    pub(crate) fn of_term(&mut self, term: TermId) -> Spelled {
        Spelled(self.module[term].ty, self.speller.term(&self.module, term))
    }

    /// Returns a new inference variable, whose spelling is yet to be found too.
    pub(crate) fn fresh_type(&mut self) -> Spelled {
        Spelled(Unifier(&mut self.module.types).fresh_type(), self.speller.unknown())
    }

    /// Returns the function, pair or sum of two types.
    pub(crate) fn connect(
        &mut self,
        connective: Connective,
        [left, right]: [Spelled; 2],
    ) -> Spelled {
        Spelled(
            self.module.types.intern(connective.join(left.0, right.0)),
            self.speller.binary(connective, left.1, right.1),
        )
    }

    /// Pairs the two `parts` of a function, pair or sum with their spellings within `whole`.
    pub(crate) fn spell_parts(
        &mut self,
        parts: [TypeId; 2],
        whole: SugarId,
        connective: Connective,
    ) -> [Spelled; 2] {
        let spellings = self.speller.split(whole, connective);
        [0, 1].map(|side| Spelled(parts[side], spellings[side]))
    }

    /// Returns what is known of `ty` so far, without its qualifier.
    pub(crate) fn shape(&mut self, ty: TypeId) -> TypeId {
        let ty = Unifier(&mut self.module.types).resolve(ty);
        self.frontend.dialect.shape(&self.module.types, ty)
    }

    pub(crate) fn has_subtyping(&self) -> bool {
        self.frontend.dialect.inference == Inference::Subtyping
    }
}
