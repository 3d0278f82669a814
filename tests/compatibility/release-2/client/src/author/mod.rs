//! Calculi that a figure states. With the example crates, they use every kind of rule.

mod circle;
mod coarse;
mod fitch;
mod lists;
mod looping;
mod subsumed;

use sealc::ir::Code;
use sealc::{Compiler, Error, Module, Source, Spelling, equiv};

/// Defines an enum that is both a calculus and its operator.
macro_rules! phrases {
    (
        $calculus:ident $name:literal
        [$($op:ident: $sort:ident($word:literal, $pieces:expr);)*]
        $($rules:item)*
    ) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub(crate) enum $calculus {
            $($op,)*
        }

        impl sealc::ir::Operator for $calculus {
            const FORMS: &[(Self, sealc::ir::Form<Self>)] = &[$((
                Self::$op,
                sealc::ir::Form::$sort(stringify!($op), sealc::ir::Word::new($word), $pieces),
            ),)*];
        }

        impl sealc::ir::Calculus for $calculus {
            type Op = Self;

            const NAME: &str = $name;
            const ABOUT: &str = "a calculus of a client";

            $($rules)*
        }
    };
}
use phrases;

fn compiler() -> Compiler {
    Compiler::new()
        .with_pass::<circle::CircleToStlc>()
        .with_pass::<looping::Delay>()
        .with_calculus::<coarse::Coarse>()
        .with_calculus::<fitch::Fitch>()
        .with_calculus::<lists::Lists>()
        .with_calculus::<subsumed::Subsumed>()
}

fn check(calculus: &str, definitions: &str) -> Result<Module, Error> {
    compiler().check(&Source::new("p", format!("calculus {calculus} levels L < H {definitions}")))
}

#[test]
fn reductions_give_their_results() {
    for (calculus, term, value) in [
        ("circle", "next (prev (fst (next true, ())))", "next true"),
        (
            "coarse",
            "toLabeled (bind x = unlabel (label[H] true) in ret x)",
            "done[H, L] (label[H] true)",
        ),
        ("fitch", "extract (pure[L] false)", "false"),
        ("lists", "fold cons true (cons false nil) of empty => true | x r => and (x, r)", "false"),
        ("lists", "(flows[L, H], flows[H, L])", "(true, false)"),
        ("looping", r"(loop f. \b : bool. if b then f false else now b) true", "now false"),
        ("looping", r"twice (\n : u4. n + 3) 1", "7"),
        ("looping", "audit[L] (guard[H] (apart[H, L]))", "guard[H] ()"),
        ("looping", "case nothing of inl _ => true | inr _ => false", "true"),
        ("subsumed", "bind x = taint[H] true in ret x", "ret true"),
    ] {
        let program = check(calculus, &format!("def main = {term}")).unwrap();
        assert_eq!(compiler().eval(&program, None, Spelling::Ascii).unwrap().trim_end(), value);
    }
}

#[test]
fn side_conditions_reject() {
    for (calculus, definition, code) in [
        ("circle", "def f (x : bool) = next x", Code::SideCondition),
        ("circle", "def f = prev (next true)", Code::SideCondition),
        ("coarse", "def f = bind x = done[H, H] () in done[L, L] ()", Code::NotBelow),
        ("fitch", r"def f = shut (\y : bool. open (shut y))", Code::SideCondition),
        ("lists", "def f (s : Locked[H] bool) = lock[L] (unlock s)", Code::NotVisible),
        ("looping", "def f = loop b : bool. b", Code::SideCondition),
        ("looping", "def f = audit[H] (guard[L] ())", Code::SideCondition),
    ] {
        let error = check(calculus, definition).unwrap_err();
        assert_eq!(error.diagnostics()[0].code, code, "{definition}");
    }
    assert!(check("looping", "def f = apart[L, H]").is_err());
}

#[test]
fn meanings_decide_equivalence() {
    for (calculus, definitions, verdict) in [
        ("circle", "def a = next (not false)  def b = next true", "equivalent"),
        ("coarse", "def a = label[H] true  def b = label[H] false", "equivalent"),
        ("lists", "def a (x : bool) = and (x, x)  def b (x : bool) = x", "equivalent"),
        ("lists", "def a (x : bool) = and (x, false)  def b (x : bool) = x", "different"),
    ] {
        let program = check(calculus, definitions).unwrap();
        let answer = equiv::compare(&compiler(), &program, "a", "b").unwrap();
        assert_eq!(answer.word(), verdict, "{definitions}");
    }
}

#[test]
fn a_pass_builds_the_forms_of_a_figure() {
    let delayed = compiler().convert(check("stlc", "def main = ((), ())").unwrap(), "looping");
    let value = compiler().eval(&delayed.unwrap(), None, Spelling::Ascii).unwrap();
    assert_eq!(value, "(now (), now ())\n");
}
