//! The loop over a program's declarations. One that has errors still declares its names, so that
//! their uses raise no further errors.

use std::mem::take;

use sealc_grammar::Token;
use sealc_ir::sugar::{SugarId, VarSugar};
use sealc_ir::{
    Binder, Checkpoint, Code, Decl, DeclKind, Diagnostic, ObserverUse, Origin, Span, Symbol,
    TypeId, Var, name_quantifiers, sugar_mut,
};
use sealc_print::Spelled;
use sealc_syntax::ast::{Definition, Item, Name};
use sealc_syntax::{BrokenItem, Declarations, Parsed};

use crate::recovery::ERROR;
use crate::{Elaborator, Failure, comments};

impl Elaborator<'_> {
    /// Elaborates every declaration of every file, in the order of the imports.
    pub(crate) fn program(&mut self) {
        let mut opening = String::new();
        for (part, view) in self.files.views() {
            self.parser.jump(self.files.text(), part, &view);
            self.set_view(view);
            std::thread::scope(|scope| {
                let declarations = Declarations::of(&self.parser, self.frontend.threads, scope);
                self.declarations(declarations, &mut opening)
            });
        }
        self.module.comment = (!opening.is_empty()).then(|| self.parser.names.intern(&opening));
    }

    /// Elaborates `declarations`, which reach up to the next import or to the end of a file. The
    /// comments above the program's header lines are added to `opening`.
    fn declarations(&mut self, mut declarations: Declarations, opening: &mut String) {
        let mut is_in_header = true;
        while let Some(Parsed { item, keyword: (keyword, span), gap, end }) =
            declarations.next(&mut self.parser).filter(|_| !self.has_passed_a_limit())
        {
            let (file, _) = self.files.at(span.start);
            let (is_first, is_imported) = (gap.start == file, file > 0);
            let comment = comments::above(self.files.text(), gap, is_first);
            self.begin_declaration(keyword, Span { end, ..span });
            let misplacement = match item {
                Ok(Item::Calculus(_)) if !is_first => {
                    Some("the `calculus` line comes first, and once")
                }
                Ok(Item::Observer(_)) if is_imported => {
                    Some("an imported file has no `observer` line: the observer is the importer's")
                }
                Ok(Item::Levels(_) | Item::Observer(_)) if !is_in_header => {
                    Some("`levels` and `observer` come before the first `assume` or `def`")
                }
                _ => None,
            };
            match (misplacement, item) {
                (Some(rule), _) => self.report(misplaced(span, rule)),
                (None, Ok(item)) => self.item(item, span),
                (None, Err(broken)) => self.unparsed(keyword, broken, Span { end, ..span }),
            }
            is_in_header &= !matches!(keyword, Token::Assume | Token::Def);
            match (comment, self.end_declaration()) {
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

    /// Elaborates the whole text as one term, which becomes a nameless definition.
    pub(crate) fn lone_term(&mut self) {
        self.begin_declaration(Token::Def, (0..self.files.text().len()).into());
        match self.parser.lone_term() {
            Ok(body) => {
                let name = Name { symbol: Symbol::WILDCARD, span: self.parser.ast.exprs[body].1 };
                let (brackets, params) = Default::default();
                self.definition(&Definition { name, brackets, params, result: None, body });
            }
            Err(error) => self.report(*error),
        }
        self.end_declaration();
    }

    fn begin_declaration(&mut self, keyword: Token, span: Span) {
        self.start = Checkpoint::new(&self.module);
        self.outline.begin(keyword, span);
    }

    /// Ends a declaration, and returns the variable that it declared, unless it is faulty.
    fn end_declaration(&mut self) -> Option<Var> {
        let names = self.quantifiers.take_names(&self.parser.ast, &self.module.types);
        let mut faults = take(&mut self.faults);
        faults.errors.sort_by_key(Diagnostic::span);
        self.defining = None;
        let var = self.outline.end(&faults);
        self.errors.append(&mut faults.errors);
        if let Some(var) = var.filter(|_| !names.is_empty()) {
            name_quantifiers(&mut self.module, var, names);
        }
        var
    }

    fn item(&mut self, item: Item, keyword: Span) {
        match item {
            Item::Calculus(name) => self.check_imported_calculus(name),
            Item::Levels(_) => {}
            Item::Import(path) => self.import(keyword, path),
            Item::Observer(names) => self.observer(&names, keyword),
            Item::Alias { name, params, body } => self.alias(name, &params, &body),
            Item::Assume { name, ty } => {
                let ty = self.ty(ty);
                let ty = if self.faults.is_faulty { ERROR } else { ty };
                let var = self.declare(Token::Assume, name, ty);
                self.assumptions.push(var);
                if !self.faults.is_faulty {
                    self.module.decls.push(Decl::new(var, DeclKind::Assume));
                }
            }
            Item::Def(definition) if definition.brackets.is_empty() => self.definition(&definition),
            Item::Def(definition) => self.generic_definition(&definition),
        }
    }

    /// Reports the syntax error of the declaration at `span`, and declares what it seems to.
    fn unparsed(&mut self, keyword: Token, broken: BrokenItem, span: Span) {
        let BrokenItem { name, error, unfinished } = broken;
        self.report(*error);
        // What was read may not be what was meant, so nothing more is reported about it.
        self.faults.is_muted = true;
        if let Some(definition) = unfinished {
            self.faults.has_error_term = true;
            return self.item(Item::Def(*definition), span);
        }
        if let Some(name) = name {
            self.declare(keyword, name, ERROR);
        }
        if keyword == Token::Type {
            self.declare_unparsed_members(span);
        }
    }

    fn observer(&mut self, names: &[Name], keyword: Span) {
        let dialect = self.frontend.dialect;
        if dialect.observer == ObserverUse::Absent {
            let rule = format!("a program of {} has no observer", dialect.name);
            return self.report(misplaced(keyword, &rule));
        }
        for &name in names {
            match self.resolve_level(name) {
                Some(level) if !self.module.observer.contains(&level) => {
                    self.module.observer.push(level)
                }
                _ => {}
            }
        }
    }

    /// Ends every local scope, and declares `name` in the name space that `keyword` stands for. If
    /// the name is taken, that is an error, and it keeps its first meaning.
    pub(crate) fn declare(&mut self, keyword: Token, name: Name, ty: Spelled) -> Var {
        self.terms.leave_all();
        self.types.leave_all();
        let first = match keyword {
            Token::Type => self.types.get_anywhere(name.symbol).map(|it| self.module[it].span),
            _ => self.declared_term(name.symbol),
        };
        let var = self.bind(name, ty);
        self.outline.name(name, var);
        match first {
            Some(first) => self.report(self.duplicate(name, first)),
            None if keyword == Token::Type => self.types.declare(name.symbol, var),
            None => self.terms.declare(name.symbol, var),
        }
        var
    }

    /// Adds a variable to the module, without bringing it into scope.
    pub(crate) fn bind(&mut self, name: Name, Spelled(ty, spelling): Spelled) -> Var {
        let var = self.module.bind(binder(name, ty));
        if spelling != SugarId::PLAIN {
            sugar_mut(&mut self.module).set_var(var, VarSugar { ty: Some(spelling), role: None });
        }
        var
    }

    /// Adds a local variable, and brings it into scope.
    pub(crate) fn enter(&mut self, name: Name, ty: Spelled) -> Var {
        let var = self.bind(name, ty);
        self.terms.enter(name.symbol, var);
        var
    }

    /// Records that the current declaration depends on that of `var`, if `var` is not local.
    #[inline]
    pub(crate) fn note_use(&mut self, var: Var) {
        if var < self.start.first_var() {
            self.outline.note_use(self.module[var].span);
        }
    }

    /// Returns the error for `name`, which was declared before at `first`.
    pub(crate) fn duplicate(&self, name: Name, first: Span) -> Diagnostic {
        let message = format!("`{}` is declared twice", &self.parser.names[name.symbol]);
        Diagnostic::error(Code::Duplicate, message)
            .with_label(name.span, "declared again here")
            .with_label(first, "first declared here")
    }
}

pub(crate) fn binder(name: Name, ty: TypeId) -> Binder {
    Binder { name: name.symbol, ty, span: name.span, origin: Origin::User }
}

/// Returns the error for a declaration at `span` that stands where this `rule` forbids it.
pub(crate) fn misplaced(span: Span, rule: &str) -> Failure {
    Diagnostic::error(Code::Misplaced, rule).with_label(span, "not allowed here").into()
}
