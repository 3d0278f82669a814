//! A calculus whose programs would not read back is refused when it is registered.

use sealc::ir::Role::{Constructor, Eliminator, Type};
use sealc::ir::{Calculus, Code, FlowRule};
use sealc::{Compiler, Source, Spelling};
use sealc_tests::calculus;

/// Why even a built-in program cannot be checked, once `C` is registered.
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
