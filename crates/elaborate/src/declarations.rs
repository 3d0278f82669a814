//! Declarations. One that fails is still declared, so that its uses raise no further errors.

use sealc_grammar::Token;
use sealc_ir::sugar::{SugarId, VarSugar};
use sealc_ir::{
    Binder, Code, Decl, DeclKind, Diagnostic, ObserverUse, Origin, Span, Symbol, TypeId, Var,
    name_quantifiers, sugar_mut,
};
use sealc_print::Spelled;
use sealc_syntax::ast::{Definition, Item, Name};
use sealc_syntax::{Broken, Declarations, Parsed};

use super::{Elaborate, Elaborator, Failure, comments};

/// The type of a declaration that failed.
pub(super) const BROKEN: Spelled = Spelled(TypeId::UNKNOWN, SugarId::PLAIN);

impl Elaborator<'_> {
    /// Reads each part of the text.
    pub(super) fn program(&mut self) {
        let mut opening = String::new();
        for (part, view) in self.files.views() {
            self.parser.jump(self.files.text(), part, &view);
            self.set_view(view);
            std::thread::scope(|scope| {
                let declarations = Declarations::of(&self.parser, self.reader.threads, scope);
                self.part(declarations, &mut opening)
            });
        }
        self.module.comment = (!opening.is_empty()).then(|| self.parser.names.intern(&opening));
    }

    /// Reads up to the next import, or to the end of a file. Comments in the program's own header
    /// go to `opening`.
    fn part(&mut self, mut declarations: Declarations, opening: &mut String) {
        let mut is_in_header = true;
        while let Some(Parsed { item, keyword: (keyword, span), gap }) =
            declarations.next(&mut self.parser)
        {
            let (file, _) = self.files.at(span.start);
            let (is_first, is_imported) = (gap.start == file, file > 0);
            let comment = comments::above(self.files.text(), gap, is_first);
            let outcome = match item {
                Ok(Item::Calculus(_)) if !is_first => {
                    Err(misplaced(span, "the `calculus` line comes first, and once"))
                }
                Ok(Item::Calculus(name)) if is_imported => {
                    self.imported_calculus(name).map(|()| None)
                }
                Ok(Item::Observer(_)) if is_imported => Err(misplaced(
                    span,
                    "an imported file has no `observer` line: the observer is the importer's",
                )),
                Ok(Item::Levels(_) | Item::Observer(_)) if !is_in_header => Err(misplaced(
                    span,
                    "`levels` and `observer` come before the first `assume` or `def`",
                )),
                Ok(item) => self.item(item, span),
                Err(Broken { name, error }) => {
                    name.map(|name| self.declare(keyword, name, BROKEN));
                    Err(Failure(Some(error)))
                }
            };
            is_in_header &= !matches!(keyword, Token::Assume | Token::Def);
            match (comment, self.conclude(outcome)) {
                (Some(comment), Some(var)) => self.comment(var, &comment),
                (Some(comment), None) if is_in_header && !is_imported => opening.push_str(&comment),
                _ => {}
            }
        }
    }

    /// Puts `text` above the latest declaration, which is that of `var`.
    fn comment(&mut self, var: Var, text: &str) {
        let comment = Some(self.parser.names.intern(text));
        match self.module.decls.last_mut().filter(|decl| decl.var == var) {
            Some(decl) => decl.comment = comment,
            None => self.comment_on_generic(comment),
        }
    }

    pub(super) fn lone_term(&mut self) {
        let outcome =
            self.parser.lone_term().map_err(|error| Failure(Some(error))).and_then(|body| {
                let name = Name { symbol: Symbol::WILDCARD, span: self.parser.ast.exprs[body].1 };
                self.definition(&Definition {
                    name,
                    brackets: Vec::new(),
                    params: Vec::new(),
                    result: None,
                    body,
                })
            });
        self.conclude(outcome.map(Some));
    }

    /// Ends a declaration, and gives the variable that it declared.
    fn conclude(&mut self, outcome: Elaborate<Option<Var>>) -> Option<Var> {
        let names = self.quantifiers.take_names(&self.parser.ast, &self.module.types);
        self.defining = None;
        let var = outcome.unwrap_or_else(|Failure(error)| {
            self.passed_over += usize::from(error.is_none());
            self.errors.extend(error.map(|error| *error));
            None
        })?;
        if !names.is_empty() {
            name_quantifiers(&mut self.module, var, names);
        }
        Some(var)
    }

    fn item(&mut self, item: Item, keyword: Span) -> Elaborate<Option<Var>> {
        match item {
            Item::Calculus(_) | Item::Levels(_) => Ok(None),
            Item::Import(path) => self.import(keyword, path).map(|()| None),
            Item::Observer(names) => self.observer(&names, keyword).map(|()| None),
            Item::Alias { name, params, body } => self.alias(name, &params, &body).map(Some),
            Item::Assume { name, ty } => {
                let ty = self.ty(ty);
                let var = self.declare(Token::Assume, name, *ty.as_ref().unwrap_or(&BROKEN))?;
                ty.map(|_| Some(self.module.decls.push_mut(Decl::new(var, DeclKind::Assume)).var))
            }
            Item::Def(definition) if definition.brackets.is_empty() => {
                self.definition(&definition).map(Some)
            }
            Item::Def(definition) => self.generic_definition(&definition).map(Some),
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
            let level = self.resolve_level(name)?;
            if !self.module.observer.contains(&level) {
                self.module.observer.push(level);
            }
        }
        Ok(())
    }

    /// Puts `name` into the name space that `keyword` declares in.
    pub(super) fn declare(&mut self, keyword: Token, name: Name, ty: Spelled) -> Elaborate<Var> {
        self.terms.leave_all();
        self.types.leave_all();
        let first = match keyword {
            Token::Type => {
                self.types.get_anywhere(name.symbol).map(|first| self.module[first].span)
            }
            _ => self.declared_term(name.symbol),
        };
        if let Some(first) = first {
            return Err(self.duplicate(name, first).into());
        }
        let var = self.bind(name, ty);
        let scope = if keyword == Token::Type { &mut self.types } else { &mut self.terms };
        scope.declare(name.symbol, var);
        Ok(var)
    }

    /// A new variable.
    pub(super) fn bind(&mut self, name: Name, Spelled(ty, spelling): Spelled) -> Var {
        let var = self.module.bind(binder(name, ty));
        if spelling != SugarId::PLAIN {
            sugar_mut(&mut self.module).set_var(var, VarSugar { ty: Some(spelling), role: None });
        }
        var
    }

    pub(super) fn duplicate(&self, name: Name, first: Span) -> Diagnostic {
        Diagnostic::error(
            Code::Duplicate,
            format!("`{}` is declared twice", &self.parser.names[name.symbol]),
        )
        .with_label(name.span, "declared again here")
        .with_label(first, "first declared here")
    }
}

pub(super) fn binder(name: Name, ty: TypeId) -> Binder {
    Binder { name: name.symbol, ty, span: name.span, origin: Origin::User }
}

pub(super) fn misplaced(span: Span, rule: &str) -> Failure {
    Diagnostic::error(Code::Misplaced, rule).with_label(span, "not allowed here").into()
}
