//! The exact text of small programs, which are built by hand in a tiny calculus.

use std::sync::Arc;

use sealc_grammar::Spelling;
use sealc_ir::{
    Binder, Calculus, Decl, DeclKind, Dialect, FlowRule, Form, Module, Notation, Operator, Origin,
    Role, Side, Span, Term, TermId, Type, TypeId, Var,
};

use crate::{Fragments, TypePrinter, clean, halves, listing, print, print_term};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Tiny {
    Sealed,
}

impl Operator for Tiny {
    const FORMS: &[(Self, Form<Self>)] =
        &[(Self::Sealed, Form::new("Sealed", Role::Type, Notation::Brackets))];
}

impl Calculus for Tiny {
    type Op = Tiny;

    const NAME: &str = "tiny";
    const ABOUT: &str = "the shared forms";
    const FLOW: FlowRule = FlowRule::Visible;
}

const UNIT: TypeId = TypeId::UNIT;
const BOOL: TypeId = TypeId::BOOL;

/// A program under construction. Terms and types are given in prefix notation.
struct Builder {
    module: Module,
    /// The variables in scope, outermost first.
    scope: Vec<Var>,
}

impl Builder {
    fn new() -> Builder {
        Builder { module: Module::new(Dialect::of::<Tiny>(), Arc::default()), scope: Vec::new() }
    }

    /// Makes a variable that the user named, or that a pass did if `name` starts with `%`.
    fn var(&mut self, name: &str, ty: TypeId) -> Var {
        let origin = if name.starts_with('%') { Origin::Generated } else { Origin::User };
        let name = self.module.names.intern(name.trim_start_matches('%'));
        self.module.bind(Binder { name, ty, span: Span::default(), origin })
    }

    /// Builds a term. `\x` binds a boolean, and a number is a de Bruijn level.
    fn term<'w>(&mut self, words: &mut impl Iterator<Item = &'w str>) -> TermId {
        let term = match words.next().unwrap() {
            "()" => Term::Unit,
            "@" => Term::App(self.term(words), self.term(words)),
            "," => Term::Pair(self.term(words), self.term(words)),
            "fst" => Term::Project(Side::Left, self.term(words)),
            "inl" => Term::Inject(Side::Left, self.ty("+bu"), self.term(words)),
            "true" => Term::Inject(Side::Left, BOOL, self.module.add(Term::Unit, Span::default())),
            word if let Some(name) = word.strip_prefix('\\') => {
                let var = self.var(name, BOOL);
                self.scope.push(var);
                let body = self.term(words);
                self.scope.pop();
                Term::Lam(var, body)
            }
            level => Term::Var(self.scope[level.parse::<usize>().unwrap()]),
        };
        self.module.add(term, Span::default())
    }

    /// Builds a type from `>`, `+` and `*`, with `b` for `bool` and `u` for `unit`.
    fn ty(&mut self, prefix: &str) -> TypeId {
        let mut stack = Vec::new();
        for symbol in prefix.chars().rev() {
            let mut pop = || stack.pop().unwrap();
            let ty = match symbol {
                '>' => Type::Fun(pop(), pop()),
                '+' => Type::Sum(pop(), pop()),
                '*' => Type::Pair(pop(), pop()),
                'b' => Type::Sum(UNIT, UNIT),
                _ => Type::Unit,
            };
            stack.push(self.module.types.intern(ty));
        }
        stack[0]
    }

    fn declare(&mut self, name: &str, ty: TypeId, kind: DeclKind) {
        let var = self.var(name, ty);
        self.module.decls.push(Decl::new(var, kind));
    }

    fn define(&mut self, name: &str, prefix: &str) -> TermId {
        let body = self.term(&mut prefix.split(' '));
        self.declare(name, self.module[body].ty, DeclKind::Def(body));
        body
    }
}

fn printed(prefix: &str) -> String {
    let mut it = Builder::new();
    let term = it.term(&mut prefix.split(' '));
    print_term(&it.module, term, Spelling::Ascii).trim_end().to_owned()
}

#[test]
fn a_term_has_only_the_parentheses_and_ascriptions_that_it_needs() {
    for (prefix, expected) in [
        (r"@ @ \x \y 0 true true", r"(\x : bool. \y : bool. x) true true"),
        (r"@ \x 0 @ \y 0 true", r"(\x : bool. x) ((\y : bool. y) true)"),
        (r"@ fst , \x 0 () true", r"(fst (\x : bool. x, ())) true"),
        (", () , () ()", "((), (), ())"),
        (", , () () ()", "(((), ()), ())"),
        ("fst fst , , () () ()", "fst (fst (((), ()), ()))"),
        (", inl true ()", "((inl true : bool + unit), ())"),
    ] {
        assert_eq!(printed(prefix), expected);
    }
}

#[test]
fn a_variable_is_renamed_only_to_avoid_capture_or_a_keyword() {
    for (prefix, expected) in [
        (r"\x \x 1", r"\x. \x. x"),
        (r"\y \y 0", r"\y. \y'. y"),
        (r"\x \x \x , 0 1", r"\x. \x'. \x2. (x, x')"),
        // A fresh name is not one that the program has.
        (r"\x \x \x' 0", r"\x. \x2. \x'. x"),
        // A name that a pass chose gives way to the user's.
        (r"\%x \x 0", r"\x'. \x. x'"),
        (r"\let 0", r"\let'. let'"),
        (r"\_ \_ 0", r"\x. \_. x"),
    ] {
        assert_eq!(printed(prefix).replace(" : bool", ""), expected);
    }
}

#[test]
fn a_type_has_only_the_parentheses_that_it_needs() {
    for (prefix, expected) in [
        (">b>bb", "bool -> bool -> bool"),
        (">>bbb", "(bool -> bool) -> bool"),
        (">+*bubu", "bool * unit + bool -> unit"),
        ("*+bu>bb", "(bool + unit) * (bool -> bool)"),
        ("**bbb", "(bool * bool) * bool"),
    ] {
        let mut it = Builder::new();
        let ty = it.ty(prefix);
        assert_eq!(TypePrinter::new(&it.module).show(&it.module, ty), expected);
    }
}

#[test]
fn a_type_gets_an_alias_if_it_is_large_and_recurs() {
    // A tuple of 12 units has 23 nodes, and one of 13 has 25.
    for (units, declarations, expected) in [
        (12, "a b", "assume a : …|assume b : …"),
        (13, "a", "assume a : …"),
        (13, "a b", "type _T1 = …|assume a : _T1|assume b : _T1"),
        // The user's alias stands for a small type only once it is declared. For a large type,
        // it moves up to its first use.
        (2, "a Name b", "assume a : …|type Name = …|assume b : Name"),
        (13, "a Name b", "type Name = …|assume a : Name|assume b : Name"),
    ] {
        let mut it = Builder::new();
        let ty = it.ty(&("*u".repeat(units - 1) + "u"));
        for name in declarations.split(' ') {
            let kind = if name == "Name" { DeclKind::Alias(Vec::new()) } else { DeclKind::Assume };
            it.declare(name, ty, kind);
        }
        let text = print(&it.module, Spelling::Ascii);
        assert_eq!(halves::print(&it.module, Spelling::Ascii), text);
        let text = text.replace("\n  ", " ").replace(&vec!["unit"; units].join(" * "), "…");
        let lines = text.lines().skip(1).filter(|line| !line.is_empty());
        assert_eq!(Vec::from_iter(lines).join("|"), expected);
    }
}

#[test]
fn different_types_in_one_message_look_different() {
    let mut it = Builder::new();
    let long = ["b", "u"].map(|last| it.ty(&(">u".repeat(50) + last)));
    let variables = ["a", "a"].map(|name| {
        let binder = it.var(name, UNIT);
        let var = it.module.bind_type(it.module[binder]);
        it.module[var].ty
    });
    let (module, printer) = (&it.module, TypePrinter::new(&it.module));
    assert_eq!(printer.show(module, long[0]), printer.show(module, long[1]));
    let ends = ["bool", "unit"].map(|last| format!("… {}{last} …", "unit -> ".repeat(4)));
    assert_eq!(printer.show_together(module, &long), ends);
    assert_eq!(printer.show_together(module, &variables), ["a", "a'"]);
}

#[test]
fn a_listing_and_fragments_find_each_subterm() {
    let mut it = Builder::new();
    let body = it.define("main", r", @ \x 0 true ()");
    let listing = listing(&it.module, Spelling::Unicode);
    assert_eq!(
        listing.text,
        "calculus tiny\n\ndef main : bool × unit = ((λx : bool. x) true, ())\n"
    );
    let terms = Vec::from_iter(listing.terms.iter().map(|(range, _)| &listing.text[range.clone()]));
    assert_eq!(terms[1..], ["(λx : bool. x) true", "λx : bool. x", "x", "true", "()"]);
    let fragments = Fragments::new(&it.module, body, [], Spelling::Ascii);
    let cut = [25, 18, 7].map(|width| fragments.term(body, width));
    assert_eq!(cut, [r"((\x : bool. x) true, ())", "((…) true, ())", "(…, ())"]);
}

#[test]
fn a_message_cannot_control_the_terminal_or_fill_it() {
    assert_eq!(clean("a\x1B[2J\tb\u{202E}\n"), "a␛[2J\tb\u{FFFD}\n");
    assert_eq!(clean(&"λ".repeat(301)), format!("{0}…{0}", "λ".repeat(150)));
}
