//! Types and levels as written, to their ids.

use rustc_hash::FxHashMap;
use sealc_ir::{Code, Diagnostic, Label, Level, Rules, Span, Type, TypeId, Var, descend};
use sealc_syntax::Space;
use sealc_syntax::ast::{Name, TypeExpr, TypeExprId};

use super::declarations::binder;
use super::{Elaborate, Elaborator, Failure};

impl Elaborator<'_> {
    pub(super) fn level(&mut self, name: Name) -> Elaborate<Level> {
        match self.levels.get(name.symbol) {
            Some((level, declared)) if declared.start <= name.span.start => Ok(level),
            _ => Err(self.unknown(Space::Level, name)),
        }
    }

    pub(super) fn enter_type_variable(&mut self, name: Name) -> Var {
        let var = self.module.bind_type(binder(name, TypeId::UNKNOWN));
        self.types.enter(name.symbol, var);
        var
    }

    pub(super) fn ty(&mut self, id: TypeExprId) -> Elaborate<TypeId> {
        let (ty, span) = self.parser.ast.types[id];
        descend(|| {
            Ok(match ty {
                TypeExpr::Unit => TypeId::UNIT,
                TypeExpr::Bool => TypeId::BOOL,
                TypeExpr::Name(_) | TypeExpr::Apply(..) => self.named(id, span)?,
                TypeExpr::Group(inner) => self.ty(inner)?,
                TypeExpr::Binary(connective, left, right) => {
                    let ty = connective.join(self.ty(left)?, self.ty(right)?);
                    self.module.types.intern(ty)
                }
                TypeExpr::Labelled(op, level, inner) => {
                    let (label, inner) = (Label { op, level: self.level(level)? }, self.ty(inner)?);
                    Rules(self.reader.dialect).label(
                        &mut self.module.types,
                        &self.module.levels,
                        label,
                        inner,
                    )
                }
                TypeExpr::Base(op, level) => {
                    let base = Type::Base(op, self.level(level)?);
                    self.module.types.intern(base)
                }
                TypeExpr::Binder(..) => self.quantified(id)?,
                TypeExpr::Phrase(op, phrase) => self.type_phrase(op, phrase)?,
            })
        })
    }

    /// A run of quantifiers, whose variables are closed over in one traversal of the body.
    fn quantified(&mut self, mut id: TypeExprId) -> Elaborate<TypeId> {
        let (mut binders, mut vars) = (Vec::new(), Vec::new());
        let (whole, outer) = (id, self.quantifiers.written.len());
        while let TypeExpr::Binder(_, op, name, body) = self.parser.ast.types[id].0 {
            binders.push((op, name.symbol));
            vars.push(self.enter_type_variable(name));
            id = body;
        }
        let open = self.ty(id)?;
        vars.iter().for_each(|_| self.types.leave());
        let types = &mut self.module.types;
        let body = types.close(open, &vars);
        let ty =
            binders.into_iter().rfold(body, |body, (op, name)| types.binder(op, Some(name), body));
        self.quantifiers.written.truncate(outer);
        self.quantifiers.written.push((whole, ty));
        Ok(ty)
    }

    /// A type variable, or an alias with its arguments.
    fn named(&mut self, mut id: TypeExprId, span: Span) -> Elaborate<TypeId> {
        let mut arguments = Vec::new();
        while let TypeExpr::Apply(alias, argument) = self.parser.ast.types[id].0 {
            arguments.push(self.ty(argument)?);
            id = alias;
        }
        let TypeExpr::Name(name) = self.parser.ast.types[id].0 else {
            return Err(Diagnostic::error(Code::Syntax, "only an alias takes arguments")
                .with_label(span, "here")
                .into());
        };
        let Some(var) = self.types.get(name.symbol) else {
            return Err(self.unknown(Space::Type, name));
        };
        let (ty, params) =
            (self.module[var].ty, self.alias_params.get(&var).map_or(&[][..], Vec::as_slice));
        if ty == TypeId::UNKNOWN {
            return Err(Failure(None));
        }
        if params.len() != arguments.len() {
            let (name, given) = (&self.parser.names[name.symbol], arguments.len());
            let message =
                format!("`{name}` takes {} type argument(s), but has {given}", params.len());
            return Err(Diagnostic::error(Code::TypeMismatch, message)
                .with_label(span, "here")
                .into());
        }
        if params.is_empty() {
            return Ok(ty);
        }
        let given: FxHashMap<_, _> =
            params.iter().copied().zip(arguments.into_iter().rev()).collect();
        Ok(self.module.types.substitute(ty, |param| given.get(&param).copied()))
    }
}
