//! Declarations. One that fails is still declared, so that its uses raise no further errors.

use sealc_grammar::Token;
use sealc_ir::{
    Binder, Checkpoint, Code, Decl, DeclKind, Diagnostic, ObserverUse, Origin, Span, Symbol, Term,
    TermId, TypeId, Unifier, Unsolved, Var, book,
};
use sealc_syntax::ast::{ExprId, Item, Name, Param, TypeExprId};
use sealc_syntax::{Broken, Parsed};

use super::{Elaborate, Elaborator, Failure, comments};

impl Elaborator<'_> {
    pub(super) fn program(&mut self) {
        let (mut opening, mut is_in_header) = (String::new(), true);
        while let Some(Parsed { item, keyword: (keyword, span), gap }) = self.parser.next_item() {
            let comment = comments::above(self.text, gap);
            let count = self.module.decls.len();
            let outcome = match item {
                Ok(Item::Calculus(_)) if gap.start > 0 => {
                    Err(misplaced(span, "the `calculus` line comes first, and once"))
                }
                Ok(Item::Levels(_) | Item::Observer(_)) if !is_in_header => Err(misplaced(
                    span,
                    "`levels` and `observer` come before the first `assume` or `def`",
                )),
                Ok(item) => self.item(item, span),
                Err(Broken { name, error }) => {
                    name.map(|name| self.declare(keyword, name, TypeId::UNKNOWN));
                    Err(Failure(Some(error)))
                }
            };
            self.conclude(outcome);
            is_in_header &= !matches!(keyword, Token::Assume | Token::Def);
            match (comment, self.module.decls.get_mut(count)) {
                (Some(comment), Some(decl)) => {
                    decl.comment = Some(self.parser.names.intern(&comment))
                }
                (Some(comment), None) if is_in_header => opening.push_str(&comment),
                _ => {}
            }
        }
        self.module.comment = (!opening.is_empty()).then(|| self.parser.names.intern(&opening));
    }

    pub(super) fn lone_term(&mut self) {
        let outcome =
            self.parser.lone_term().map_err(|error| Failure(Some(error))).and_then(|body| {
                let name = Name { symbol: Symbol::WILDCARD, span: self.parser.ast.exprs[body].1 };
                self.definition(name, &[], None, body)
            });
        self.conclude(outcome);
    }

    fn conclude(&mut self, outcome: Elaborate<()>) {
        let names = self.quantifiers.take_names(&self.parser.ast, &self.module.types);
        if let (Ok(()), Some(decl), false) = (&outcome, self.module.decls.last(), names.is_empty())
        {
            self.module.quantifier_names.insert(decl.var, names);
        }
        if let Err(Failure(error)) = outcome {
            self.errors.extend(error.map(|error| *error));
        }
    }

    fn item(&mut self, item: Item, keyword: Span) -> Elaborate<()> {
        match item {
            Item::Calculus(_) | Item::Levels(_) => Ok(()),
            Item::Observer(names) => self.observer(&names, keyword),
            Item::Alias { name, params, ty } => self.alias(name, &params, ty),
            Item::Assume { name, ty } => {
                let ty = self.ty(ty);
                let var =
                    self.declare(Token::Assume, name, *ty.as_ref().unwrap_or(&TypeId::UNKNOWN))?;
                ty.map(|_| self.module.decls.push(Decl::new(var, DeclKind::Assume)))
            }
            Item::Def { name, params, result, body } => {
                self.definition(name, &params, result, body)
            }
        }
    }

    fn observer(&mut self, names: &[Name], keyword: Span) -> Elaborate<()> {
        let dialect = self.reader.dialect;
        if dialect.observer == ObserverUse::Absent {
            return Err(misplaced(
                keyword,
                &format!("a program of {} has no observer", dialect.name),
            ));
        }
        for &name in names {
            let level = self.level(name)?;
            if !self.module.observer.contains(&level) {
                self.module.observer.push(level);
            }
        }
        Ok(())
    }

    /// Puts `name` into the name space that `keyword` declares in.
    fn declare(&mut self, keyword: Token, name: Name, ty: TypeId) -> Elaborate<Var> {
        self.terms.leave_all();
        self.types.leave_all();
        let scope = if keyword == Token::Type { &mut self.types } else { &mut self.terms };
        if let Some(first) = scope.get(name.symbol) {
            let message = format!("`{}` is declared twice", &self.parser.names[name.symbol]);
            let error = Diagnostic::error(Code::Duplicate, message)
                .with_label(name.span, "declared again here");
            return Err(error.with_label(self.module[first].span, "first declared here").into());
        }
        let var = self.module.bind(binder(name, ty));
        scope.declare(name.symbol, var);
        Ok(var)
    }

    fn alias(&mut self, name: Name, params: &[Name], ty: TypeExprId) -> Elaborate<()> {
        let params: Vec<_> = params.iter().map(|&param| self.enter_type_variable(param)).collect();
        let ty = self.ty(ty);
        let var = self.declare(Token::Type, name, *ty.as_ref().unwrap_or(&TypeId::UNKNOWN))?;
        let ty = ty?;
        if params.is_empty() {
            self.brief.learn(&self.parser.names[name.symbol], ty);
        }
        self.alias_params.insert(var, params.clone());
        self.module.decls.push(Decl::new(var, DeclKind::Alias(params)));
        Ok(())
    }

    fn definition(
        &mut self,
        name: Name,
        params: &[Param],
        result: Option<TypeExprId>,
        body: ExprId,
    ) -> Elaborate<()> {
        let start = Checkpoint::new(&self.module);
        self.uses_broken = false;
        let mut signature = TypeId::UNKNOWN;
        let outcome = self.function(params, result, body, &mut signature).and_then(|(term, ty)| {
            start.settle(&mut self.module).map_err(|error| self.ill_typed(error))?;
            let ty = Unifier(&mut self.module.types)
                .solve(ty)
                .map_err(|why| self.unsolved(name.span, why, Some(ty)))?;
            start.solve(&mut self.module).map_err(|(span, why)| self.unsolved(span, why, None))?;
            Ok((term, ty))
        });
        if outcome.is_err() {
            start.abandon(&mut self.module);
        }
        let var =
            self.declare(Token::Def, name, outcome.as_ref().map_or(signature, |&(_, ty)| ty))?;
        outcome.map(|(term, _)| self.module.decls.push(Decl::new(var, DeclKind::Def(term))))
    }

    /// `\params. body` and its type. `signature` becomes that type if the annotations give all of it.
    fn function(
        &mut self,
        params: &[Param],
        result: Option<TypeExprId>,
        body: ExprId,
        signature: &mut TypeId,
    ) -> Elaborate<(TermId, TypeId)> {
        let vars = params
            .iter()
            .map(|&param| self.enter_param(param, None))
            .collect::<Elaborate<Vec<_>>>()?;
        let result = result.map(|result| self.ty(result)).transpose()?;
        let arrows = |this: &mut Self, result| {
            vars.iter().rfold(result, |to, &var| this.module.types.fun(this.module[var].ty, to))
        };
        if let Some(result) = result.filter(|_| params.iter().all(|param| param.ty.is_some())) {
            *signature = arrows(self, result);
        }
        let mut term = self.term(body, result)?;
        let ty = arrows(self, result.unwrap_or(self.module[term].ty));
        for &var in vars.iter().rev() {
            term =
                self.add(Term::Lam(var, term), self.module[var].span.to(self.module[term].span))?;
        }
        Ok((term, ty))
    }

    fn unsolved(&mut self, span: Span, why: Unsolved, of_definition: Option<TypeId>) -> Failure {
        if self.uses_broken && why != Unsolved::Cycle {
            return Failure(None);
        }
        let subject = match why {
            Unsolved::Type => "all of this definition's type",
            Unsolved::Level if book(&self.module).is_empty() => {
                "the level that a value is bound at"
            }
            Unsolved::Level => "a level",
            Unsolved::Cycle => {
                let message = "this needs a type that contains itself";
                let help = "no simple type describes a value that is applied to, or holds, itself";
                let error = Diagnostic::error(Code::InfiniteType, message);
                return error.with_label(span, "here").with_help(help).into();
            }
        };
        let message = format!("cannot infer {subject}: it needs an annotation");
        let help =
            "annotate a binder, as in `\\x : bool. …`, or the definition, as in `def f : t = …`";
        self.diagnose(|_, show| {
            let known = of_definition.map(|ty| format!("its type is `{}`", show(ty)));
            Diagnostic::error(Code::NeedsAnnotation, &message)
                .with_label(span, known.as_deref().unwrap_or("here"))
                .with_help(help)
        })
    }
}

pub(super) fn binder(name: Name, ty: TypeId) -> Binder {
    Binder { name: name.symbol, ty, span: name.span, origin: Origin::User }
}

fn misplaced(span: Span, rule: &str) -> Failure {
    Diagnostic::error(Code::Misplaced, rule).with_label(span, "not allowed here").into()
}
