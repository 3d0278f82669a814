//! Tests `convert --simplify`, and each of its rewriting laws for labels.

use sealc_tests::{Sandbox, sealc};

const HEADER: &str = "levels L < H, M  assume k : bool -> bool";

/// Converts `text` with `flags`, and returns the body of the last definition.
#[track_caller]
fn body(calculus: &str, text: &str, flags: &str) -> String {
    let sandbox = Sandbox::with("p", format!("{HEADER} {text}"));
    let result =
        sandbox.sealc(&format!("convert p --from {calculus} {flags} --verify meaning")).succeeds();
    let (_, last) = result.rsplit_once("def ").unwrap();
    let words = Vec::from_iter(last.split_whitespace().skip_while(|&word| word != "=").skip(1));
    words.join(" ")
}

#[test]
fn each_law_applies() {
    for (calculus, text, simpler) in [
        ("dcc", "def f (s : T[H] bool) = bind x = s in eta[H] x", "s"),
        ("dcc", "def f b = bind x = eta[H] (k b) in eta[H] (k x)", "eta[H] (k (k b))"),
        ("dcc", "def f b = bind x = eta[H] (k b) in eta[H] (x, x)", "let x = k b in eta[H] (x, x)"),
        (
            "dcc",
            "def f (s : T[L] bool) (g : bool -> T[L] bool) = \
             bind y = (bind x = s in g x) in eta[H] y",
            "bind x = s in bind y = g x in eta[H] y",
        ),
        (
            "dcc",
            "def f (s : T[H] (T[M] bool)) = bind x = s in eta[H] (bind y = x in eta[M] y)",
            "s",
        ),
        (
            "dcc",
            "def f (g : bool -> T[L] bool) = bind y = (let x = k true in g x) in eta[H] y",
            "let x = k true in bind y = g x in eta[H] y",
        ),
        ("dccpc", "def f (s : T[H] bool) = eta[H] (bind x = s in x)", "s"),
        (
            "dccpc",
            "def f (s : T[H] unit) = eta[H] (let y = (bind x = s in x) in true)",
            "eta[H] (bind y = s in true)",
        ),
        ("dccfix", "def f (s : T[H] bool) = bind x = s in eta[H] x", "s"),
        ("seal", "def f (s : [bool]_H) = [s^H]_H", "s"),
        ("seal", "def f (s : [[bool]_M]_H) = [[s^H^M]_M]_H", "s"),
        ("seal", "def f b = [(let x = k b in [(x, x)]_L)^L]_H", "[let x = k b in (x, x)]_H"),
        ("sdcc", r"def f (s : T[H] bool) = map (\x. x) (up[H] s)", "s"),
        ("sdcc", r"def f (s : T[H] bool) = mu (map (\x. eta[H] x) s)", "s"),
        ("sdcc", "def f (s : T[H] (T[M] bool)) = com (com s)", "s"),
        ("lsec", "def f (s : S[H] bool) = bind x = s in ret[H] x", "s"),
        (
            "lsec",
            "def f (s : S[H] bool) (g : bool -> S[H] bool) = bind y = (bind x = s in g x) in g y",
            "bind x = s in bind y = g x in g y",
        ),
        (
            "stlc",
            r"def f b = (\x. \y. (x, x, y, y)) (k b) (k true)",
            "let x = k b in let y = k true in (x, x, y, y)",
        ),
    ] {
        assert_eq!(body(calculus, text, "--simplify"), simpler, "{text}");
    }
}

#[test]
fn a_law_waits_where_its_result_would_be_rejected() {
    for (calculus, parameters, term) in [
        // The seal is what lets `t` be opened.
        ("seal", "(t : [[bool]_H]_H)", "[t^H^H]_H"),
        // `T[M] bool` is not protected at `H`.
        (
            "dcc",
            "(s : T[H] bool) (g : bool -> T[M] (T[H] bool))",
            "bind y = (bind x = s in g x) in eta[M] true",
        ),
        ("dcc", "(s : T[L] bool)", "bind x = s in eta[H] x"),
        // `lift (seq x = e in x)` differs from `e` when `e` loops.
        ("dccfix", "", "lift (seq x = (fix g : Lift (Lift bool). g) in x)"),
    ] {
        let text = format!("calculus {calculus} {HEADER} def f {parameters} = {term}");
        let result = Sandbox::default().run(sealc(), ["convert", "-", "--simplify"], &text);
        let result = Vec::from_iter(result.succeeds().split_whitespace()).join(" ");
        assert!(result.ends_with(term), "{result}");
    }
}

#[test]
fn a_combinator_is_known_by_what_it_does() {
    let program = |definition: &str| {
        format!(
            "type P = T[H] bool * T[H] bool  def _u (x : T[H] P) : P = {definition} \
             def f (p : P) = (_u (eta[H] p), _u (eta[H] p))"
        )
    };
    let undoes = program("(bind a = x in fst a, bind b = x in snd b)");
    assert_eq!(body("dcc", &undoes, "--simplify"), "(p, p)");
    let swaps = program("(bind a = x in snd a, bind b = x in fst b)");
    assert_eq!(body("dcc", &swaps, "--simplify"), "(_u (eta[H] p), _u (eta[H] p))");
}

#[test]
fn the_flag_simplifies_last_and_alone_writes_lets() {
    let text = "def f (s : T[L] bool) = bind secret = s in eta[H] (secret, secret)";
    assert_eq!(
        body("dcc", text, "--to seal --simplify"),
        "[let secret = s^L in (secret, secret)]_H"
    );
    assert_eq!(
        body("dcc", text, "--passes dcc-to-dccpc,dccpc-to-seal,simplify"),
        r"[(\secret : bool. (secret, secret)) s^L]_H"
    );
    assert!(body("dcc", text, "--passes simplify --to seal").starts_with("_U1_L"));
}

#[test]
fn a_combinator_on_keys_goes_where_its_calls_are_no_shorter() {
    let text = "def g (s : T[L] bool) = bind x = s in eta[H] x \
                def f (s : T[L] bool) = bind x = s in eta[H] (k x)";
    assert_eq!(body("dcc", text, "--to stlc --simplify"), "k (s (c_H_L k_H))");
}

#[test]
fn the_users_names_and_lets_stay() {
    for (term, simpler) in [
        (r"bind secret = s in (\x. eta[H] (k x)) secret", "bind x = s in eta[H] (k x)"),
        ("bind v = s in let w = v in eta[H] (w, w)", "bind v = s in let w = v in eta[H] (w, w)"),
        (
            r"(case (let (x, y) = (s, s) in A) of A => \z. z | B b => \z : bool. b) true",
            "let (x, y) = (s, s) in true",
        ),
    ] {
        let text = format!("type D = A | B of bool  def f (s : T[H] bool) = {term}");
        assert_eq!(body("dcc", &text, "--simplify"), simpler);
    }
}

#[test]
fn an_operator_stays_one() {
    let text = "type Light = Red | Amber | Green  def f (a : unit * Light) = a == ((), Red)";
    assert_eq!(body("dcc", text, "--simplify"), "a == ((), Red)");
}

#[test]
fn coercions_of_keys_cancel_and_compose_unless_one_goes_up() {
    let header =
        "levels L < M < H  assume hh : alpha[H] -> alpha[H]  assume hm : alpha[H] -> alpha[M]
        assume ml : alpha[M] -> alpha[L]  assume up : alpha[L] -> alpha[H]";
    for (more, key, shorter) in [
        ("", "hh (hh k)", "k"),
        ("", "hm (hh k)", "hm k"),
        ("", "ml (hm (hh k))", "c_H_L k"),
        ("assume hl : alpha[H] -> alpha[L]", "ml (hm k)", "hl k"),
        ("", "hm (up (ml (hm k)))", "hm (up (c_H_L k))"),
    ] {
        let sandbox =
            Sandbox::with("a.stlc", format!("{header} {more} def f (k : alpha[H]) = {key}"));
        let result = sandbox.sealc("convert a.stlc --simplify --verify meaning").succeeds();
        assert!(result.ends_with(&format!(" = {shorter}\n")), "{result}");
        assert_eq!(result.contains("assume c_H_L"), shorter.contains("c_H_L"), "{result}");
    }
}

#[test]
fn a_let_that_may_loop_does_not_become_a_bind() {
    let term = "let x = (bind z = s in z) in if k true then x else eta[H] (lift true)";
    let text = format!("calculus dccfix {HEADER} def f (s : T[H] (T[H] (Lift bool))) = {term}");
    let result = Sandbox::with("p", text).sealc("convert p --simplify").succeeds();
    assert!(Vec::from_iter(result.split_whitespace()).join(" ").ends_with(term), "{result}");
}

#[test]
fn a_call_is_inlined_only_if_what_it_lets_contract_pays_for_the_copy() {
    for (definition, argument, simpler) in [
        ("(x : bool) = k (k true)", "k (k b)", "k (k true)"),
        ("(x : bool) = k (k true)", "b", "_d b"),
        ("(x : bool -> bool) = k (x true)", r"\y. k y", "k (k true)"),
        ("(x : bool -> bool) = k (x true)", "k", "_d k"),
    ] {
        let text =
            format!("def _d {definition} def others = (_d, _d) def f (b : bool) = _d ({argument})");
        assert_eq!(body("dcc", &text, "--simplify"), simpler, "{text}");
    }
}

/// In each program, every rewrite is possible only after the one before it.
#[test]
fn a_long_cascade_is_finished() {
    let n = 300;
    let each = |piece: &dyn Fn(usize) -> String| String::from_iter((0..n).map(piece));
    // Each function drops its argument, which is the second use of the next function.
    let dying = |function: &str| {
        let binders = each(&|i| format!(r"(\x{} : bool -> bool. ", n - 1 - i));
        let uses = each(&|i| {
            format!("x{i} ({}) && ", if i + 1 < n { format!("x{} b", i + 1) } else { "b".into() })
        });
        format!("def f (b : bool) = {binders}{uses}b{}", format!(") ({function})").repeat(n))
    };
    let definitions = each(&|i| format!("def _d{} = fst (k _d{i}, _d{i}) ", i + 1));
    let (projections, pairs) = ("fst (".repeat(n), "(bind v = s in (".repeat(n));
    for (text, simpler) in [
        (dying(r"\y : bool. b"), "b && ".repeat(n) + "b"),
        (dying(r"let z = b in \y : bool. b"), "(let z = b in b) && ".repeat(n) + "b"),
        (
            format!("def _d0 = true {definitions} def f = _d{n}"),
            format!("{}k true{}", "k (".repeat(n - 1), ")".repeat(n - 1)),
        ),
        (
            format!(
                "def f (s : T[H] bool) = {projections}{pairs}s{}{}",
                ", s))".repeat(n),
                ")".repeat(n)
            ),
            "bind v = s in ".repeat(n) + "s",
        ),
    ] {
        // A long line may be broken between parentheses.
        assert_eq!(body("dcc", &text, "--simplify").replace(' ', ""), simpler.replace(' ', ""));
    }
}

#[test]
fn a_reduction_that_could_apply_for_ever_is_left_alone() {
    let calculus = "calculus swapping\nextends dcc\n\
        rule Both\n  a : bool    b : bool\n  ---\n  both a b : bool\n\
        reduce  both true b  ~>  b\n\
        reduce  both a b  ~>  both b a\n";
    let sandbox = Sandbox::with("swapping.calculus", calculus);
    sandbox.write("p.swapping", "def f (a : bool) = both true (both false a)");
    let result = sandbox.sealc("convert p.swapping --simplify").succeeds();
    assert!(result.ends_with(" = both false a\n"), "{result}");
}

#[test]
fn a_normal_form_that_shares_its_binders_stays_as_it_is() {
    let text = r"def f = let id = /\a. \x : a. x in (id, /\b. \y : b. (id, y), id)";
    let sandbox = Sandbox::with("p.sysf", text);
    let [normal, simplified] = ["normalize", "normalize,simplify"]
        .map(|passes| sandbox.sealc(&format!("convert p.sysf --passes {passes}")).succeeds());
    assert_eq!(simplified, normal);
}

#[test]
fn the_counters_name_each_kind_of_law() {
    let text = r"levels H  def _unused = ()  def _once = \x : bool. x
        def f (s : T[H] bool) = bind x = s in eta[H] x
        def g (b : bool) = fst (let y = _once b in (y, y))";
    let stats = Sandbox::with("p.dcc", text).sealc("convert p.dcc --simplify --stats").exits(0);
    let counters = stats.stderr.lines().map(str::trim).filter(|line| line.contains(": "));
    let expected = [
        "redexes contracted: 2",
        "uses inlined: 1",
        "definitions dropped: 2",
        "labels cancelled: 1",
        "binders floated: 1",
    ];
    assert_eq!(Vec::from_iter(counters), expected);
}

#[test]
fn the_wrapper_of_an_operator_is_simplified_like_any_definition() {
    let sandbox = Sandbox::with("p.slam", "levels L < H  def f (s : u2@H) = s + 1");
    sandbox.sealc("convert p.slam --to dcc -o p.dcc").exits(0);
    let [at_once, later] = ["p.slam --to dcc", "p.dcc"].map(|input| {
        sandbox.sealc(&format!("convert {input} --simplify")).succeeds().split_whitespace().count()
    });
    assert!(at_once <= later, "{at_once} words against {later}");
}
