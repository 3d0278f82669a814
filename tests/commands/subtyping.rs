//! Tests how a calculus's own forms are typed under subtyping, before and after reduction.

use sealc_tests::Sandbox;

/// Returns a sandbox with a program `p` in `calculus`, whose only definition is `f`.
fn sandbox(calculus: &str, definition: &str) -> Sandbox {
    let sandbox = Sandbox::with("p", format!("calculus {calculus} levels L < H  {definition}"));
    sandbox.write("shared.calculus", include_str!("../theorems/calculi/shared.calculus"));
    sandbox.write("pinned.calculus", include_str!("../theorems/calculi/pinned.calculus"));
    sandbox
}

#[test]
fn a_metavariable_is_the_bound_of_what_the_operands_have() {
    for (term, ty) in [
        ("bind x = ret[L] true in ret[H] x", "M[H] bool"),
        ("bind x = ret[H] true in ret[L] x", "M[H] bool"),
        ("bind x = ret[L] true in if x then ret[L] x else ret[H] x", "M[H] bool"),
        ("pick true (ret[L] (), ret[H] ()) (ret[H] (), ret[L] ())", "M[H] unit * M[H] unit"),
        (r"pick true (\s : M[H] unit. ()) (\s : M[L] unit. ())", "M[L] unit -> unit"),
        ("pick true (1 : u8) 2", "u8"),
    ] {
        let output = sandbox("shared", &format!("def f = {term}")).sealc("check p");
        assert_eq!(output.succeeds(), format!("f : {ty}\n"));
    }
    let unrelated = sandbox("shared", "def f = pick true (ret[L] ()) true");
    unrelated.sealc("check p").exits(1).says("expected `M[L] unit`, found `bool`");
}

#[test]
fn reduction_keeps_an_ascription_only_where_a_rule_needs_it() {
    for (body, normal) in [
        ("pin (s : T[H] bool)", "pin (s : T[H] bool)"),
        (r"(\h : T[H] bool. pin h) s", "pin (s : T[H] bool)"),
        ("bind x = h in (s : T[H] bool)", "bind x = h in (s : T[H] bool)"),
        ("eta[L] (s : T[H] bool)", "eta[L] s"),
        ("unpin (pin (s : T[H] bool))", "s"),
        ("bind x = (eta[L] true : T[H] bool) in eta[H] x", "eta[H] true"),
    ] {
        let sandbox = sandbox(
            "pinned",
            &format!("assume s : T[L] bool  assume h : T[H] bool  def f = {body}"),
        );
        assert_eq!(sandbox.sealc("eval p").succeeds(), format!("{normal}\n"));
        for flags in ["", "--order value"] {
            let steps = sandbox.sealc(&format!("eval p --steps {flags}")).succeeds();
            assert!(steps.trim_end().ends_with(normal), "{steps}");
        }
        for pass in ["normalize", "simplify"] {
            sandbox.sealc(&format!("convert p --passes {pass} --verify meaning -o q")).succeeds();
            sandbox.sealc("check q").succeeds();
        }
    }
}

#[test]
fn a_skipped_call_may_end_in_an_ascription_that_is_not_needed() {
    let program = "def up (s : M[L] bool) = (s : M[H] bool)  \
                   def f (s : M[L] bool) (h : M[H] bool) = bind x = up s in h";
    let steps = sandbox("shared", program).sealc("eval p f --steps --skip up").succeeds();
    assert!(
        steps.contains("evaluate up") && steps.trim_end().ends_with("bind x = s in h"),
        "{steps}"
    );
}

#[test]
fn a_reduct_gets_a_qualifier_only_where_the_rule_passes_it_on() {
    let rules = Sandbox::default().sealc("rules slam").succeeds();
    let rules = rules.replace("calculus slam", "calculus mine").replace("fst e : s@k", "fst e : s");
    let sandbox = Sandbox::with("mine.calculus", rules);
    sandbox.write("p.mine", "levels L < H  def f = (fst (true, ())@H, snd ((), true)@H)");
    for command in ["eval p.mine", "eval p.mine --steps", "convert p.mine --passes simplify"] {
        let output = sandbox.sealc(command).succeeds();
        assert!(output.trim_end().ends_with("(true, true@H)"), "{output}");
    }
}

#[test]
fn a_number_or_an_injection_takes_its_type_from_what_is_expected_of_the_form() {
    for (ty, term) in [
        ("M[H] u4", "ret[L] 7"),
        ("M[H] (M[H] u4)", "ret[L] (ret[H] 7)"),
        ("M[H] (unit + bool)", "bind x = ret[L] true in ret[H] (inr x)"),
    ] {
        let sandbox = sandbox("shared", &format!("def f : {ty} = {term}"));
        let value = sandbox.sealc("eval p").succeeds();
        sandbox.write("q", format!("calculus shared levels L < H  def f : {ty} = {value}"));
        assert_eq!(sandbox.sealc("check q").succeeds(), format!("f : {ty}\n"));
    }
}

#[test]
fn what_subtyping_would_break_is_refused() {
    for (parent, ty, reason) in [
        ("dccpc", "W[+l] +t", "cannot be combined with subtyping"),
        ("dccfix", "W[+l] +t", "can be lazy"),
        ("slam", "forall a. t", "both a qualifier and a quantifier"),
    ] {
        let rules = format!("calculus mine\nextends {parent}\ntype {ty}\n");
        let output = Sandbox::with("mine.calculus", rules).sealc("check mine.calculus --json");
        assert!(output.exits(1).stdout.contains(reason), "{parent}");
    }
}
