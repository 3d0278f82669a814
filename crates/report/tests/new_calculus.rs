//! Tests the report on a calculus that sealc does not know, and on faulty passes.

use std::slice;
use std::time::Duration;

use sealc_elaborate::Frontend;
use sealc_grammar::Spelling;
use sealc_ir::{
    Calculus, Dialect, EntityRef, FlowRule, Form, Limit, Limits, Node, Notation, Operator, Role,
    Term, TermId, Var, Word,
};
use sealc_pipeline::{Manager, Outcome, Pass, PassInfo, Registry, Rewriter, Translate, Verify};
use sealc_report::Report;
use sealc_syntax::Source;

struct Vault;

#[derive(Clone, Copy, PartialEq, Eq)]
enum VaultOp {
    Locked,
    Lock,
    Open,
}

const fn prefix(name: &'static str, role: Role<VaultOp>) -> Form<VaultOp> {
    Form::new(name, role, Notation::Prefix(Word::new(name)))
}

impl Operator for VaultOp {
    const FORMS: &[(Self, Form<Self>)] = &[
        (Self::Locked, prefix("Locked", Role::Type)),
        (Self::Lock, prefix("lock", Role::Constructor(Self::Locked))),
        (Self::Open, prefix("open", Role::Eliminator(Self::Locked))),
    ];
}

impl Calculus for Vault {
    type Op = VaultOp;

    const NAME: &str = "vault";
    const ABOUT: &str = "locks & <keys>";
    const FLOW: FlowRule = FlowRule::Visible;
}

const NOTHING: u8 = 0;
const ILL_TYPED: u8 = 1;
const UNBOUND: u8 = 2;
const PANIC: u8 = 3;

/// This pass copies a program, but makes the given mistake at each `open`.
struct FaultyPass<const MISTAKE: u8>;

impl<const MISTAKE: u8> Pass for FaultyPass<MISTAKE> {
    type From = Vault;
    type To = Vault;

    const NAME: &str = "spoil";
    const ABOUT: &str = "may make a mistake";

    fn run(cx: &mut Rewriter<'_, Vault, Vault>) -> Outcome<()> {
        cx.program(&mut Self)
    }
}

impl<const MISTAKE: u8> Translate<Vault, Vault> for FaultyPass<MISTAKE> {
    fn term(&mut self, cx: &mut Rewriter<'_, Vault, Vault>, id: TermId) -> Outcome<TermId> {
        let term = match (cx.input.term(id), MISTAKE) {
            (Term::Unary(VaultOp::Open, ..), ILL_TYPED) => Term::Unit,
            (Term::Unary(VaultOp::Open, ..), UNBOUND) => Term::Var(Var::new(1000)),
            (Term::Unary(VaultOp::Open, ..), PANIC) => panic!("<oops>"),
            _ => return cx.copy(self, id),
        };
        let ty = cx.ty(cx.input[id].ty);
        Ok(cx.out.push(Node { term, ty, span: cx.span }))
    }
}

/// Runs the pass `P` twice, and returns the HTML of the report.
fn page<P: Pass>(verify: Verify) -> String {
    let source =
        Source::new("a.vault", "levels H\ndef f (s : Locked[H] bool) = lock[H] (open[H] s)");
    let module = Frontend::new(Dialect::of::<Vault>()).elaborate(&source).module;
    let (mut report, plan) = (Report::new(source), [PassInfo::of::<P>(); 2]);
    report.plan(&plan, verify);
    report.input(&module, None, Duration::ZERO);
    let manager = Manager::new(verify, Limits::default());
    if let Err(failure) = manager.run(module, &plan, &mut [&mut report]) {
        report.fail(slice::from_ref(&failure.fault.diagnostic));
    }
    report.html(&Registry::default().with_pass::<P>(), Spelling::Ascii)
}

fn verdicts(page: &str) -> Vec<&str> {
    page.split("<p class=\"verdict\">").skip(1).filter_map(|rest| rest.split('<').next()).collect()
}

#[test]
fn a_new_calculus_needs_nothing_but_its_forms() {
    let page = page::<FaultyPass<NOTHING>>(Verify::Types);
    assert_eq!(verdicts(&page), ["well typed", "types verified", "types verified"]);
    assert!(page.contains("<title>locks &amp; &lt;keys&gt;</title>"));
    assert_eq!(page.matches("<span class=\"own\" style=\"--hue:255\">open</span>").count(), 3);
    assert!(page.contains("<span>{<span class=\"level\" style=\"--hue:255\">H</span>}</span>"));
}

#[test]
fn the_verifiers_fault_is_marked_in_the_output_of_the_pass() {
    let page = page::<FaultyPass<ILL_TYPED>>(Verify::Types);
    assert_eq!(verdicts(&page), ["well typed", "verifier fault"]);
    assert_eq!(page.matches("<article class=\"error\">").count(), 1);
    assert!(page.contains("<span class=\"wrong\">()</span>"));
    assert!(page.contains("spoil did not run"));
}

#[test]
fn a_check_of_meaning_has_its_own_verdicts() {
    let kept = page::<FaultyPass<NOTHING>>(Verify::Meaning(|_, _, _| Ok(())));
    assert_eq!(verdicts(&kept), ["well typed", "meaning verified", "meaning verified"]);
    let open = page::<FaultyPass<NOTHING>>(Verify::Meaning(|_, _, _| Err(Limit::Search(1).into())));
    assert_eq!(verdicts(&open), ["well typed", "meaning unknown"]);
}

#[test]
fn an_output_that_cannot_be_printed_still_has_its_column() {
    let page = page::<FaultyPass<UNBOUND>>(Verify::Types);
    assert_eq!(verdicts(&page), ["well typed", "verifier fault"]);
    assert!(page.contains("too broken to print"));
}

#[test]
fn a_panic_is_the_fault_of_its_pass() {
    let page = page::<FaultyPass<PANIC>>(Verify::Types);
    assert_eq!(verdicts(&page), ["well typed", "faulty pass"]);
    assert!(page.contains("it panicked: &lt;oops&gt;"));
}
