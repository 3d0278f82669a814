//! Tests that the test kit finds each kind of mistake in a calculus, with a short example.

use std::panic::{AssertUnwindSafe, catch_unwind};

use sealc::Compiler;
use sealc::ir::Piece::{Level, Operand};
use sealc::ir::{Calculus, Figure, Meaning, Operator, Security, TermId};
use sealc::pipeline::{Outcome, Pass, Rewriter, Translate};
use sealc::testkit::Laws;
use sealc_release_2_published::{Natural, NaturalOp};
use sealc_tests::phrases;

/// Runs the test kit on `calculus`, and returns the message with which it fails.
#[track_caller]
fn complaint(compiler: Compiler, calculus: &str) -> String {
    let outcome =
        catch_unwind(AssertUnwindSafe(|| Laws::new(compiler.registry(), calculus).check()));
    sealc_pipeline::panic_message(&*outcome.expect_err("the kit finds the mistake")).to_owned()
}

/// Asserts that `complaint` gives `reason`, and a program whose body has at most `lines` lines.
#[track_caller]
fn assert_shown(complaint: &str, reason: &str, lines: usize) {
    let (why, program) = complaint.rsplit_once("\n\nin\n\n").expect(complaint);
    let is_header =
        |line: &&str| ["calculus", "levels", "observer"].iter().any(|it| line.starts_with(it));
    let body = program.lines().filter(|line| !line.is_empty() && !is_header(line));
    assert!(why.contains(reason) && body.count() <= lines, "{complaint}");
}

/// Lists the mistakes that can be planted in a small monadic calculus.
#[derive(PartialEq)]
enum Mistake {
    None,
    /// `map` is said to give the type of its operand.
    Typing,
    /// `up` leaves the level as it was.
    ReductType,
    /// `flip` does not flip.
    ReductValue,
    /// The meaning of `map` forgets its function.
    MeaningType,
    /// `up` may go down.
    Claim,
    /// `up` asks for `l ⊑ m` and for its opposite.
    Unsatisfiable,
    /// A reduction of `flip` is shadowed by an earlier one.
    Shadowed,
    /// `up` may go down, and has no meaning.
    UnstatedClaim,
    /// The meaning of `T[l] t` hides nothing.
    EmptyClaim,
    /// `up` reduces only where it changes nothing.
    Stuck,
    /// `flip false` reduces to itself.
    Loop,
}

macro_rules! planted {
    ($mistake:ident) => {{
        phrases! {
            Planted "planted" [
                T: ty("T", &[Level, Operand]);
                Eta: term("eta", &[Level, Operand]);
                Map: term("map", &[Operand, Operand]);
                Up: term("up", &[Level, Operand]);
                Flip: term("flip", &[Operand]);
            ]
            const MEANING: Meaning = Meaning::Stated;
            const SECURITY: Security = Security::Noninterference;
            fn figure(rules: &Figure<Self>) {
                figure(rules, [Self::T, Self::Eta, Self::Map, Self::Up, Self::Flip], Mistake::$mistake);
            }
        }
        Compiler::new().with_calculus::<Planted>()
    }};
}

fn figure<O: Operator>(rules: &Figure<O>, [ty, eta, map, up, flip]: [O; 5], mistake: Mistake) {
    let ([l, m], [s, t], [e, f]) = (rules.levels(), rules.types(), rules.terms());
    let (bool, [yes, no]) = (rules.bool_type(), [true, false].map(|it| rules.boolean(it)));
    let monad = |l, t| rules.ty(ty, [l], [t]);
    let eta = |l, e| rules.term(eta, [l], [e]);
    let map = |e| rules.term(map, [], [f, e]);
    let up = |e| rules.term(up, [m], [e]);
    let flip = |e| rules.term(flip, [], [e]);
    let is = |it| mistake == it;

    rules.typing([e.has(t)], eta(l, e), monad(l, t));
    rules.typing(
        [f.has(s.to(t)), e.has(monad(l, s))],
        map(e),
        monad(l, if is(Mistake::Typing) { s } else { t }),
    );
    let order =
        if is(Mistake::Claim) || is(Mistake::UnstatedClaim) { l.below(l) } else { l.below(m) };
    let more = if is(Mistake::Unsatisfiable) { l.not_below(m) } else { order };
    rules.typing([e.has(monad(l, t)), order, more], up(e), monad(m, t));
    rules.typing([e.has(bool)], flip(e), bool);

    rules.reduction(map(eta(l, e)), eta(l, f.apply(e)));
    rules.reduction(
        up(eta(if is(Mistake::Stuck) { m } else { l }, e)),
        eta(if is(Mistake::ReductType) { l } else { m }, e),
    );
    rules.reduction(flip(yes), if is(Mistake::ReductValue) { yes } else { no });
    rules.reduction(flip(no), if is(Mistake::Loop) { flip(no) } else { yes });
    if is(Mistake::Shadowed) {
        rules.reduction(flip(no), no);
    }

    rules.type_meaning(monad(l, t), if is(Mistake::EmptyClaim) { t } else { t.labelled(l) });
    rules.meaning(map(e), if is(Mistake::MeaningType) { e } else { f.apply(e) });
    rules.meaning(flip(e), e.case(no, yes));
    rules.meaning(eta(l, e), e);
    if !is(Mistake::UnstatedClaim) {
        rules.meaning(up(e), e);
    }
}

#[test]
fn the_calculus_without_a_mistake_passes() {
    Laws::new(planted!(None).registry(), "planted").check();
}

#[test]
fn a_wrong_typing_rule() {
    assert_shown(&complaint(planted!(Typing), "planted"), "`map … …`", 3);
}

#[test]
fn a_reduction_that_changes_the_type() {
    assert_shown(
        &complaint(planted!(ReductType), "planted"),
        "a reduction of `up[l] …` gives a term of the wrong type",
        2,
    );
}

#[test]
fn a_reduction_that_keeps_the_type_and_is_wrong() {
    assert_shown(&complaint(planted!(ReductValue), "planted"), "by the stated meanings", 2);
}

#[test]
fn an_ill_typed_meaning() {
    assert_shown(
        &complaint(planted!(MeaningType), "planted"),
        "the meaning of `map … …` is ill typed",
        3,
    );
}

#[test]
fn a_false_claim_of_noninterference() {
    assert_shown(
        &complaint(planted!(Claim), "planted"),
        "claims noninterference, but there is a leak",
        3,
    );
}

#[test]
fn a_leak_through_a_form_with_no_meaning() {
    assert_shown(&complaint(planted!(UnstatedClaim), "planted"), "on a secret `true`", 3);
}

#[test]
fn a_claim_that_says_nothing() {
    assert!(complaint(planted!(EmptyClaim), "planted").contains("has no `labelled`"));
}

#[test]
fn a_pattern_that_leaves_a_closed_term_stuck() {
    assert_shown(&complaint(planted!(Stuck), "planted"), "is closed, but no reduction takes", 3);
}

#[test]
fn a_reduction_that_loops() {
    assert_shown(&complaint(planted!(Loop), "planted"), "seems to loop", 2);
}

#[test]
fn a_form_that_cannot_be_generated() {
    assert!(
        complaint(planted!(Unsatisfiable), "planted")
            .starts_with("no generated program has `up[l] …`")
    );
}

#[test]
fn a_reduction_that_never_fires() {
    assert!(
        complaint(planted!(Shadowed), "planted").starts_with("reduction 3 of `flip …` never fired")
    );
}

#[test]
fn a_claim_that_nothing_can_decide() {
    phrases! {
        Silent "silent" [Id: term("id", &[Operand]);]
        const SECURITY: Security = Security::Noninterference;
        fn figure(rules: &Figure<Self>) {
            let ([t], [e]) = (rules.types(), rules.terms());
            rules.typing([e.has(t)], rules.term(Self::Id, [], [e]), t);
            rules.reduction(rules.term(Self::Id, [], [e]), e);
        }
    }
    assert!(
        complaint(Compiler::new().with_calculus::<Silent>(), Silent::NAME)
            .contains("never decided")
    );
}

/// This faulty pass keeps every type, but makes every number zero.
struct DropSucc;

impl Pass for DropSucc {
    type From = Natural;
    type To = Natural;

    const NAME: &str = "drop-succ";
    const ABOUT: &str = "is broken on purpose";

    fn run(cx: &mut Rewriter<'_, Natural, Natural>) -> Outcome<()> {
        cx.program(&mut DropSucc)
    }
}

impl Translate<Natural, Natural> for DropSucc {
    fn term(&mut self, cx: &mut Rewriter<'_, Natural, Natural>, id: TermId) -> Outcome<TermId> {
        match cx.input.own(id) {
            Some(own) if own.op == NaturalOp::Succ => cx.term(self, own.operands[0]),
            _ => cx.copy(self, id),
        }
    }
}

#[test]
fn a_pass_that_drops_a_form() {
    assert_shown(
        &complaint(Compiler::new().with_pass::<DropSucc>(), Natural::NAME),
        "after `drop-succ`",
        2,
    );
}
