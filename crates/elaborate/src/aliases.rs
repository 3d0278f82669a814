//! `type` declarations, and their uses.
//!
//! A *classic* alias is printed wherever its type occurs, so its uses need no spelling. After
//! `type P = bool * bool`, every `bool * bool` is printed as `P`. Any other alias, such as a data
//! type or a second name for one type, is printed only where it was written.

use rustc_hash::FxHashMap;
use sealc_grammar::{Body, Token};
use sealc_ir::sugar::{Alias, SugarId, TypeSugar, VarRole, VarSugar};
use sealc_ir::{
    Code, Decl, DeclKind, Diagnostic, Rules, Span, Symbol, Type, TypeId, Var, sugar, sugar_mut,
};
use sealc_print::Spelled;
use sealc_surface::data::Declared;
use sealc_surface::of_var;
use sealc_syntax::ast::{self, Name, TypeExpr, TypeExprId};

use super::recovery::ERROR;
use super::types::type_error;
use super::{Elaborator, Failure, Fallible};

impl Elaborator<'_> {
    /// Elaborates `type name params = body`.
    pub(super) fn alias(&mut self, name: Name, params: &[Name], body: &ast::Body) {
        let vars = Vec::from_iter(
            params.iter().enumerate().map(|(place, &it)| self.enter_parameter(it, place)),
        );
        self.check_distinct(params.iter().copied());
        let (ty, data) = match body {
            &Body::Type(ty) => (self.ty(ty), None),
            Body::Variant(_, constructors) => self.variant(constructors),
            Body::Record(fields) => self.record_type(fields),
        };
        let var = self.declare(Token::Type, name, if self.faults.is_faulty { ERROR } else { ty });
        if self.faults.is_faulty {
            return self.declare_members(body, None);
        }
        self.alias_params.insert(var, vars.clone());
        self.module.decls.push(Decl::new(var, DeclKind::Alias(vars.clone())));
        let is_classic = data.is_none() && self.is_classic(name, &vars, ty);
        if !(is_classic && vars.is_empty()) {
            // In `type B = A`, where `A` is classic, the body is printed as `A` and not expanded.
            let is_synonym = matches!(*body, Body::Type(it) if self.lone_name(it).is_some());
            let spelling =
                if is_synonym && ty.1 == SugarId::PLAIN { SugarId::UNWRITTEN } else { ty.1 };
            let (arity, has_phantom) = (vars.len(), self.has_phantom(&vars, ty));
            self.register_alias(
                var,
                Alias { name: name.symbol, arity, body: spelling, data, is_classic, has_phantom },
                body,
            );
        }
    }

    /// Checks that no two of the `params` of one declaration have the same name.
    pub(super) fn check_distinct(&mut self, params: impl Iterator<Item = Name>) {
        let mut seen = FxHashMap::default();
        for name in params.filter(|name| name.symbol != Symbol::WILDCARD) {
            if let Some(first) = seen.insert(name.symbol, name.span) {
                self.report(self.duplicate(name, first));
            }
        }
    }

    /// Whether the alias `name` for `ty` is classic. If it is, messages use it from here on.
    fn is_classic(&mut self, name: Name, params: &[Var], Spelled(ty, spelling): Spelled) -> bool {
        match params {
            [] => {
                spelling == SugarId::PLAIN
                    && self.type_printer.learn(&self.parser.names[name.symbol], ty)
            }
            _ => {
                Rules(self.frontend.dialect).has_type_variables()
                    && self.speller.sugars.is_nameless(spelling)
            }
        }
    }

    /// Adds `alias` to the table that spellings refer to, and declares its constructors or fields.
    fn register_alias(&mut self, var: Var, alias: Alias, body: &ast::Body) {
        let declared =
            Declared::new(&self.module, alias.data.as_ref(), var, self.alias_params[&var].clone());
        let (ty, name) = (Some(alias.body), &self.parser.names[alias.name]);
        let id = self.speller.sugars.aliases.push(alias);
        sugar_mut(&mut self.module).set_var(var, VarSugar { ty, role: Some(VarRole::Alias(id)) });
        self.type_printer.learn_sugared_alias(name, id, declared.clone());
        self.surface.aliases.insert(id, declared);
        self.declare_members(body, Some(id))
    }

    /// Brings a type parameter into scope. `number` is its position among the parameters.
    pub(super) fn enter_parameter(&mut self, name: Name, number: usize) -> Var {
        let (var, ty) = (
            self.enter_type_variable(name),
            Some(self.speller.sugars.intern(TypeSugar::Parameter(number))),
        );
        sugar_mut(&mut self.module).set_var(var, VarSugar { ty, role: None });
        var
    }

    fn lone_name(&self, ty: TypeExprId) -> Option<Name> {
        if let TypeExpr::Name(name) = self.parser.ast.types[ty].0 { Some(name) } else { None }
    }

    /// Elaborates a type variable, a number type, or an alias with its arguments.
    pub(super) fn named_type(&mut self, mut id: TypeExprId, span: Span) -> Fallible<Spelled> {
        let mut written = Vec::new();
        while let TypeExpr::Apply(alias, argument) = self.parser.ast.types[id].0 {
            written.push(argument);
            id = alias;
        }
        written.reverse();
        let Some(name) = self.lone_name(id) else {
            return Err(Diagnostic::error(Code::Syntax, "only an alias takes arguments")
                .with_label(span, "here")
                .into());
        };
        let var = self.types.get(name.symbol);
        var.inspect(|&var| self.note_use(var));
        let ty = match var {
            Some(var) => Spelled(self.module[var].ty, of_var(&self.module, var)),
            None => self.number_type(name).ok_or_else(|| self.unknown_type(name, span))?,
        };
        if ty.0 == TypeId::UNKNOWN {
            return Err(Failure::Echo);
        }
        let params = var.and_then(|var| self.alias_params.get(&var)).cloned().unwrap_or_default();
        if params.len() != written.len() {
            let (name, given) = (&self.parser.names[name.symbol], written.len());
            let message =
                format!("`{name}` takes {} type argument(s), but has {given}", params.len());
            return Err(type_error(message, span).into());
        }
        let Some(VarRole::Alias(alias)) = var.and_then(|var| sugar(&self.module).var(var).role)
        else {
            return Ok(ty);
        };
        let arguments = Vec::from_iter(written.iter().map(|&it| self.ty(it)));
        if arguments.iter().any(|it| self.has_error(it.0)) {
            return Err(Failure::Echo);
        }
        let types = Vec::from_iter(arguments.iter().map(|it| it.0));
        let instance = self.alias_instance((ty.0, &params), types, span);
        let spellings = Vec::from_iter(arguments.iter().map(|it| it.1));
        // The printer finds a classic alias by itself where the arguments are variables with the
        // names of its parameters, as in `Pair a b`. Such a use needs no spelling of its own.
        let is_own_name = |(&argument, &param): (&TypeExprId, &Var)| {
            self.lone_name(argument).is_some_and(|it| it.symbol == self.module[param].name)
        };
        let is_variable = |it: &Spelled| matches!(self.module.types.view(it.0), Type::Param(_));
        if self.speller.sugars.aliases[alias].is_classic
            && written.iter().zip(&params).all(is_own_name)
            && arguments.iter().all(is_variable)
        {
            return Ok(Spelled(instance, self.speller.substitute(ty.1, &spellings)));
        }
        let spellings = match self.speller.sugars.aliases[alias].has_phantom {
            true => arguments
                .into_iter()
                .map(|argument| self.spelling_with_structure(argument))
                .collect(),
            false => spellings.into(),
        };
        Ok(Spelled(instance, self.speller.sugars.intern(TypeSugar::Alias(alias, spellings))))
    }
}
