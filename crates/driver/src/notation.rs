//! Checks that the notation of a calculus round-trips: its name is an identifier, and each of its
//! forms parses back as it was printed.

use std::sync::Arc;

use sealc_grammar::{
    Lexer, Spelling, Token, canonical_name, is_name, is_reserved, reserved_words, reserves,
    token_of,
};
use sealc_ir::schema::Meta;
use sealc_ir::{
    Binder, Decl, DeclKind, Dialect, EntityRef, Form, Level, Levels, Module, Names, Node, Notation,
    Op, Origin, Pieces, RuleApplication, Span, Term, TypeId, Word, abstraction,
};
use sealc_print::print;
use sealc_syntax::Parser;
use sealc_syntax::ast::{Expr, TypeExpr};

/// A reason why printed programs of a calculus would not parse back.
pub(crate) struct NotationError {
    /// The form that is at fault, or `None` if only the name of the calculus is.
    pub form: Option<Form>,
    pub reason: String,
}

/// Checks that printed programs of `dialect` parse back, and returns the first reason why not.
pub fn check_notation(dialect: &'static Dialect) -> Result<(), String> {
    notation_errors(dialect).into_iter().next().map_or(Ok(()), |fault| Err(fault.reason))
}

/// Checks the keywords of `dialect`, then its name, then its whole forms. Returns the errors of the
/// first of these steps that has any.
pub(crate) fn notation_errors(dialect: &'static Dialect) -> Vec<NotationError> {
    let faults_by = |check: &dyn Fn(Op, &Form) -> Result<(), String>| {
        let fault =
            |(op, form)| Some(NotationError { reason: check(op, &form).err()?, form: Some(form) });
        Vec::from_iter(dialect.forms().filter_map(fault))
    };
    let mut faults = faults_by(&|_, form| check_words(form));
    if faults.is_empty() && (!is_name(dialect.name) || reserves(dialect, dialect.name)) {
        let has_it = |form: &Form| {
            reserved_words(form).any(|it| [it.ascii, it.unicode].contains(&dialect.name))
        };
        let form = dialect.forms().map(|(_, form)| form).find(has_it);
        let what = form.map_or("a reserved word or no name".to_owned(), |form| {
            format!("a reserved word, of its form `{}`", form.name)
        });
        let reason = format!("its name is {what}, so no `calculus` line can say it");
        faults.push(NotationError { form, reason });
    }
    if faults.is_empty() { faults_by(&|op, form| check_form(dialect, op, form)) } else { faults }
}

fn check_words(form: &Form) -> Result<(), String> {
    let blame = |word: &str, why| format!("the word `{word}` of its form `{}` {why}", form.name);
    for word in form.notation.word().into_iter().flat_map(|it| [it.ascii, it.unicode]) {
        check_word(word, form).map_err(|why| blame(word, why))?;
    }
    for word in Pieces::of(form.notation).words() {
        for text in [word.ascii, word.unicode] {
            check_inner_word(word, text, form).map_err(|why| blame(text, why))?;
        }
    }
    Ok(())
}

fn check_form(dialect: &'static Dialect, op: Op, form: &Form) -> Result<(), String> {
    let example = example(dialect, op, form);
    for spelling in [Spelling::Ascii, Spelling::Unicode] {
        if forms_in(&print(&example, spelling), dialect) != Some(vec![op]) {
            let (name, sketch) = (form.name, form.sketch("l"));
            return Err(format!(
                "its form `{name}`, written `{sketch}`, does not read back: another form takes its \
                 word or its brackets"
            ));
        }
    }
    Ok(())
}

fn check_word(word: &str, form: &Form) -> Result<(), &'static str> {
    let mut lexer = Lexer::new(word);
    let token = lexer.read();
    match token {
        _ if lexer.span() != (0..word.len()) || word.is_empty() => Err("is not one token"),
        Token::Name if word == "_" => Err("binds nothing"),
        Token::Name if canonical_name(word) != word => Err("is not in Unicode's normal form C"),
        Token::Name => Ok(()),
        Token::Sigil if !is_reserved(form) => Err("is a symbol, where a type needs a name"),
        Token::Sigil => Ok(()),
        Token::Invalid => Err("is neither a name nor a symbol that sealc reads"),
        _ => Err("belongs to the shared grammar"),
    }
}

/// Checks a keyword inside a phrase. Unlike the first keyword, it may be a token of the shared
/// grammar that starts no term, such as `in` or `=>`.
fn check_inner_word(word: Word, spelling: &str, form: &Form) -> Result<(), &'static str> {
    use Token::*;
    let mut lexer = Lexer::new(spelling);
    match token_of(word) {
        shared @ (In | Of | Then | Else | Arrow | FatArrow | Comma | Dot | Equals | Bar | Less
        | Star | Plus) => (lexer.read() == shared && lexer.remainder().is_empty())
            .then_some(())
            .ok_or("is not one token"),
        _ => check_word(spelling, form),
    }
}

/// Builds a program that uses `op` once. It need not be well typed, since only its text matters.
fn example(dialect: &'static Dialect, op: Op, form: &Form) -> Module {
    let level = Level::new(0);
    let levels = Levels::new(vec!["l".to_owned()], vec![vec![level]]).unwrap_or_default();
    let (mut module, span) = (Module::new(dialect, Arc::new(levels)), Span::default());
    let pieces = Pieces::of(form.notation);
    let levels = vec![level; pieces.levels()];
    let decl = if form.is_type() {
        let ty = match form.notation {
            Notation::Phrase(..) => {
                module.types.own_type(op, &levels, &vec![TypeId::UNIT; pieces.rest().len()])
            }
            Notation::Atom(_) => module.types.base(op, level),
            Notation::Binder(_) => module.types.binder(op, None, TypeId::UNIT),
            _ => module.types.labelled(op, level, TypeId::UNIT),
        };
        Decl::new(module.generate("x", ty, span), DeclKind::Assume)
    } else {
        let (var, name) = (module.generate("x", TypeId::UNIT, span), module.names.intern("a"));
        let param = Binder { name, ty: TypeId::UNIT, span, origin: Origin::Generated };
        let param = module.bind_type(param);
        let unit = module.add(Term::Unit, span);
        let phrase = RuleApplication::new(&mut module, op, &[]).and_then(|mut rule| {
            rule.unknowns()
                .into_iter()
                .filter(|it| matches!(it, Meta::Level(_)))
                .for_each(|it| rule.assignment.set_level(it, level));
            let operands: Vec<_> = pieces
                .arities()
                .map(|arity| abstraction(&mut module, &vec![var; arity], unit, span))
                .collect();
            rule.finish(&mut module, &operands, span)
        });
        let mut add = |term| module.push(Node { term, ty: TypeId::UNIT, span });
        let own = add(match form.notation {
            _ if let Some(phrase) = phrase => phrase,
            Notation::Binding(_) => Term::Binding(op, var, unit, unit),
            Notation::Binder(_) => Term::Generic(op, param, unit),
            Notation::Argument => Term::Instance(op, unit, TypeId::UNIT),
            _ => Term::Unary(op, level, unit),
        });
        // As an argument, a form in brackets could be taken for a type.
        let body = add(Term::App(unit, own));
        Decl::new(module.generate("f", TypeId::UNIT, span), DeclKind::Def(body))
    };
    module.decls.push(decl);
    module
}

/// Returns the calculus's own forms that `text` uses, or `None` if it does not parse.
fn forms_in(text: &str, dialect: &'static Dialect) -> Option<Vec<Op>> {
    let (mut parser, mut forms) = (Parser::new(text, Names::default(), dialect, &[]), Vec::new());
    while let Some(parsed) = parser.next_item() {
        parsed.item.ok()?;
        forms.extend(parser.ast.exprs.values().filter_map(|&(expr, _)| match expr {
            Expr::Unary(op, ..) | Expr::Generic(_, op, ..) | Expr::Instance(op, ..) => Some(op),
            Expr::Phrase(op, _) => Some(op),
            Expr::Let(op, ..) => op,
            _ => None,
        }));
        forms.extend(parser.ast.types.values().filter_map(|&(ty, _)| match ty {
            TypeExpr::Labelled(op, ..)
            | TypeExpr::Base(op, _)
            | TypeExpr::Phrase(op, _)
            | TypeExpr::Binder(_, op, ..) => Some(op),
            _ => None,
        }));
    }
    Some(forms)
}
