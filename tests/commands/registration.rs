//! Tests that a calculus is refused at registration if its printed programs would not parse again.

use sealc::ir::Role::{Constructor, Eliminator, Type};
use sealc::ir::{Calculus, Code, Figure, FlowRule, Piece};
use sealc::{Compiler, Source, Spelling};
use sealc_tests::{calculus, phrases};

/// Registers `C`, and returns the reason that it is refused. Checking any program reports it.
#[track_caller]
fn refusal<C: Calculus>() -> String {
    let error = Compiler::new().with_calculus::<C>().check(&Source::new("a.dcc", "")).unwrap_err();
    let [diagnostic] = error.diagnostics() else { panic!("{error}") };
    assert_eq!(diagnostic.code, Code::Internal);
    let opening = format!("the calculus `{}` cannot be registered: ", C::NAME);
    diagnostic.message.strip_prefix(&opening).expect("the calculus's name").to_owned()
}

macro_rules! assert_refused {
    ($($name:literal $forms:tt => $reason:literal,)*) => {$({
        calculus!(Refused $name $forms);
        let found = refusal::<Refused>();
        assert!(found.contains($reason), "{found}");
    })*};
}

#[test]
fn a_name_must_be_its_own() {
    assert_refused! {
        "dcc" [T: Type, Prefix("T");] => "another calculus has that name",
        "any" [T: Type, Prefix("T");] => "every calculus",
        "box" [T: Type, Prefix("T"); In: Constructor(Self::T), Prefix("box");] => "reserved word",
        "levels" [T: Type, Prefix("T");] => "reserved word",
        "two words" [T: Type, Prefix("T");] => "no name",
    }
    Compiler::new()
        .with_calculus::<sealc::calculi::Dcc>()
        .check(&Source::new("a.dcc", ""))
        .unwrap();
}

#[test]
fn a_word_must_be_readable() {
    assert_refused! {
        "c" [T: Type, Prefix("Box" or "□");] => "`□` of its form `T` is a symbol, where a type needs a name",
        "c" [T: Type, Prefix("<>");] => "not one token",
        "c" [T: Type, Prefix("two words");] => "not one token",
        "c" [T: Type, Prefix("");] => "not one token",
        "c" [T: Type, Prefix("e\u{301}");] => "normal form",
        "c" [T: Type, Postfix("*");] => "shared grammar",
        "c" [T: Type, Prefix("T"); In: Constructor(Self::T), Prefix("let");] => "shared grammar",
        "c" [T: Type, Prefix("T"); U: Type, Prefix("T");] => "does not read back",
        "c" [T: Type, Brackets; U: Type, Brackets;] => "does not read back",
    }
}

#[test]
fn a_role_must_go_with_its_notation() {
    assert_refused! {
        "c" [T: Type, Binding("with");] => "is a type, in a notation for terms",
        "c" [T: Type, Prefix("T"); Nil: Constructor(Self::T), Atom("nil");] => "is a term, in a notation for types",
        "c" [Loop: Eliminator(Self::Loop), Prefix("loop");] => "belongs to a form that is no type",
    }
}

#[test]
fn evidence_keeps_clear_of_the_words_of_its_calculus() {
    calculus!(Handed "Handed" [
        T: Type, Prefix("T");
        Left: Constructor(Self::T), Prefix("left");
        Right: Eliminator(Self::T), Prefix("right");
    ] const FLOW: FlowRule = FlowRule::Visible;);
    let compiler = Compiler::new().with_calculus::<Handed>();
    let program = compiler.check(&Source::new("p.Handed", "def a = true  def b = false")).unwrap();
    let answer = sealc::equiv::compare(&compiler, &program, "a", "b").unwrap();
    assert_eq!(answer.witness().unwrap().names(), ["left'", "right'"]);
}

#[test]
fn names_serve_as_words_in_every_notation() {
    calculus!(Wordy "wordy" [
        At: Type, Postfix("at");
        Keep: Constructor(Self::At), Postfix("kept");
        Every: Type, Binder("every");
        Given: Constructor(Self::Every), Binder("given");
    ]);
    let compiler = Compiler::new().with_calculus::<Wordy>();
    let text =
        "calculus wordy\nlevels l\n\ndef f : every a. a -> a at l = given a. \\x : a. x kept l\n";
    let program = compiler.check(&Source::new("p", text)).unwrap();
    assert_eq!(sealc::print(&program, Spelling::Ascii), text);
}

#[test]
fn a_calculus_of_a_user_takes_the_place_of_a_later_built_in_one() {
    calculus!(Ours "sdcc" [T: Type, Prefix("T"); Wrap: Constructor(Self::T), Prefix("wrap");]);
    let compiler = Compiler::new().with_calculus::<Ours>();
    let program =
        compiler.check(&Source::new("a.sdcc", "levels H  def map = wrap[H] true")).unwrap();
    assert!(compiler.convert(program, "dcc").unwrap_err().to_string().contains("no route"));
    compiler.convert(compiler.check(&Source::new("a.lsec", "")).unwrap(), "sysf").unwrap();
}

/// Asserts that each figure of a calculus with `T[l] t`, `id e` and `let2 x = a in b` is refused
/// for its `reason`.
macro_rules! assert_flawed {
    ($(|$rules:ident, $l:pat, $t:pat, $terms:pat_param| $figure:expr => $reason:literal,)*) => {$({
        phrases! {
            Flawed "flawed" [
                T: ty("T", &[Piece::Level, Piece::Operand]);
                Id: term("id", &[Piece::Operand]);
                With: term("with", Piece::BINDING);
            ]
            fn figure($rules: &Figure<Self>) {
                let ([$l], [$t, s], terms @ [a, b, x]) = ($rules.levels(), $rules.types(), $rules.terms());
                let with = $rules.term(Self::With, [], [a, b.under(x)]);
                $rules.typing([a.has(s), b.has(s).assuming(x, s)], with, s);
                let $terms = (terms, with, |e| $rules.term(Self::Id, [], [e]));
                $figure
            }
        }
        let found = refusal::<Flawed>();
        assert!(found.contains($reason), "{found}");
    })*};
}

#[test]
fn a_figure_must_be_well_formed() {
    assert_flawed! {
        |rules, _, _, _| {} => "its form `Id` has no typing rule",
        |rules, _, t, ([a, ..], _, id)| rules.typing([], id(a), t) => "has an operand with no premise",
        |rules, _, t, ([a, b, _], _, id)| rules.typing([a.has(t), b.has(t)], id(a), t) => "a premise on no operand",
        |rules, _, t, ([a, _, x], _, id)| rules.typing([a.has(t).assuming(x, t)], id(a), t) => "assumes other variables",
        |rules, _, t, ([a, ..], _, id)| rules.typing([a.has(t)], id(id(a)), t) => "a metavariable of its own",
        |rules, l, t, ([a, ..], _, id)| rules.typing([a.has(t), l.below(l)], id(a), t) => "no type or written level determines",
        |rules, l, t, ([a, ..], _, id)| rules.typing([a.has(t)], id(a), t.labelled(l)) => "`labelled`",
        |rules, _, t, _| _ = rules.ty(Self::T, [], [t]) => "other levels or parts",
        |rules, l, _, ([a, ..], ..)| _ = rules.term(Self::Id, [l], [a]) => "other levels, operands or variables",
        |rules, _, _, ([a, b, _], ..)| _ = rules.term(Self::With, [], [a, b]) => "other levels, operands or variables",
        |rules, _, _, ([a, ..], _, id)| rules.reduction(id(a), a) => "needs its typing rule before",
        |rules, _, _, ([_, b, _], with, _)| rules.reduction(with, b) => "substitute for that variable",
        |rules, _, _, ([.., x], with, _)| rules.reduction(with, x) => "nothing binds",
        |rules, _, _, ([a, b, x], ..)| rules.reduction(rules.term(Self::With, [], [a.apply(a), b.under(x)]), a) => "no own form, pair",
        |rules, _, _, ([a, b, x], ..)| rules.reduction(rules.term(Self::With, [], [a.pair(a), b.under(x)]), a) => "names a term twice",
        |rules, _, _, ([a, ..], with, id)| rules.meaning(with, id(a)) => "a meaning with an own form",
        |rules, _, _, ([a, ..], ..)| rules.reduction(a, a) => "has no own form",
        |rules, _, t, ([a, ..], ..)| rules.opening([a.has(t)], a) => "an opening needs a premise",
    }
}

#[test]
fn the_pieces_of_a_phrase_must_be_readable() {
    use Piece::{Body, Level, Operand, Term, Variable};
    macro_rules! refused {
        ($($sort:ident $pieces:tt => $reason:literal,)*) => {$({
            phrases!(Unreadable "c" [Form: $sort("w", &$pieces);]);
            let found = refusal::<Unreadable>();
            assert!(found.contains($reason), "{found}");
        })*};
    }
    refused! {
        term [Operand, Level] => "a level that does not follow its word",
        term [Term, Operand] => "a term that no word ends",
        term [Body] => "a body with no variable",
        term [Variable, Operand] => "a variable with no body",
        ty [Term] => "takes only levels and operands",
    }
}
