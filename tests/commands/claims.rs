//! Tests that `equiv` and `leaks` check what a calculus file claims, and do not trust it.

use sealc_tests::{Output, Sandbox, root};

const DIAMOND: &str = "levels L < A < H, L < B < H";

/// Returns a sandbox with the example calculi, the test calculi, and a program `p` in `calculus`.
fn sandbox(calculus: &str, definitions: &str) -> Sandbox {
    let sandbox = Sandbox::with("p", format!("calculus {calculus} {DIAMOND}\n{definitions}"));
    for folder in ["examples/calculi", "tests/commands/calculi"] {
        for entry in std::fs::read_dir(root().join(folder)).unwrap().flatten() {
            if entry.path().extension().is_some_and(|it| it == "calculus") {
                std::fs::copy(entry.path(), sandbox.path(entry.file_name().to_str().unwrap()))
                    .unwrap();
            }
        }
    }
    sandbox
}

/// Writes a copy of the built-in calculus `name`, called `my{name}`.
fn copy_built_in(sandbox: &Sandbox, name: &str) {
    let path = root().join(format!("crates/calculi/rules/{name}.calculus"));
    let text = std::fs::read_to_string(path).unwrap();
    let text = text.replace(&format!("\ncalculus {name}\n"), &format!("\ncalculus my{name}\n"));
    sandbox.write(&format!("my{name}.calculus"), text);
}

/// Runs `line` and returns its verdict. Asserts that any witness is written in the program's own
/// calculus, and that its two runs differ.
#[track_caller]
fn verdict(sandbox: &Sandbox, line: &str) -> String {
    let Output { code, stdout, stderr } = sandbox.sealc(&format!("{line} --witness w"));
    if code == Some(1) {
        assert!(!stdout.contains("the evidence is in"), "{stdout}");
        if line.starts_with("equiv") {
            sandbox.sealc("check -q w").exits(0);
        }
        let run = |name| sandbox.sealc(&format!("eval w {name} --ignore-levels")).succeeds();
        assert_ne!(run("left").contains("true"), run("right").contains("true"), "{stdout}");
    }
    stdout.lines().next().unwrap_or(&stderr).to_owned()
}

/// Returns the verdict of `leaks` on the last definition, `f`, and asserts that `--all` agrees.
#[track_caller]
fn leaks(sandbox: &Sandbox) -> String {
    let (alone, all) =
        (verdict(sandbox, "leaks p f"), sandbox.sealc("leaks p --all --json").json());
    let among_all = all["answers"].as_array().unwrap().last().unwrap();
    assert_eq!(among_all["verdict"], *alone, "{}", sandbox.read("p"));
    alone
}

#[track_caller]
fn assert_leaks(cases: &[(&str, &str, &str)]) {
    for (calculus, definitions, expected) in cases {
        assert_eq!(leaks(&sandbox(calculus, definitions)), *expected, "{calculus}: {definitions}");
    }
}

#[track_caller]
fn assert_equiv(cases: &[(&str, &str, &str)]) {
    for (calculus, definitions, expected) in cases {
        let found = verdict(&sandbox(calculus, definitions), "equiv p a b");
        assert_eq!(found, *expected, "{calculus}: {definitions}");
    }
}

#[test]
fn a_false_claim_clears_nothing() {
    let open = r"\s : T[H] bool. bind x = s in x";
    assert_leaks(&[
        ("sums", &format!("def f = {open}"), "leak"),
        ("sums", &format!("def g = {open}  def f (s : T[H] bool) = (g s, ())"), "leak"),
        ("sums", &format!("def g = {open}  def f (s : T[H] bool) = eta[H] (g s)"), "no-leak"),
        ("sums", &format!("def f (k : (T[H] bool -> bool) -> bool) = k ({open})"), "leak"),
        ("sums", "def f [l] (s : T[l] bool) = bind x = s in x", "leak"),
        ("sums", "def f [a] (x : a) = x", "unknown"),
        (
            "sums",
            "observer A  def f (k : T[A] bool -> bool) (s : T[H] bool) = k (eta[A] (bind x = s in x))",
            "leak",
        ),
        ("spill", "def f (s : bool@H) : bool = declassify s", "leak"),
        ("spill", "def f (s : bool@H) : bool@H = declassify s", "no-leak"),
    ]);
    assert_equiv(&[
        ("sums", "def a = eta[H] true  def b = eta[H] false", "different"),
        ("spill", "def a = true@H  def b = false@H", "different"),
    ]);
}

#[test]
fn the_warning_names_a_well_typed_definition_that_leaks() {
    let program =
        "def tag (s : T[H] bool) = bind x = s in x  def keep (s : T[H] bool) = s  def f = ()";
    let answer = sandbox("sums", program).sealc("leaks p --json").exits(0).json();
    assert_eq!(answer["uncleared"], serde_json::json!(["tag"]));
}

#[test]
fn a_long_chain_is_cleared_one_link_at_a_time() {
    let link = |i| {
        format!(
            "def d{} (k : T[H] bool -> T[H] bool) (s : T[H] bool) = d{i} k (k (d{i} k s))\n",
            i + 1
        )
    };
    let first =
        "def d0 (k : T[H] bool -> T[H] bool) (s : T[H] bool) = bind x = s in eta[H] (not x)";
    let sandbox = sandbox("sdc", &format!("{first}\n{}", String::from_iter((0..200).map(link))));
    // This limit is far too low to run the last definition.
    for line in ["leaks p --all", "leaks p d200"] {
        sandbox.sealc(&format!("{line} --max-search 20000")).exits(0);
    }
}

#[test]
fn an_observer_who_is_one_level_sees_joins() {
    let fork = "def f (s : T[H] bool) : T[A] (T[B] bool) = bind x = s in eta[A] (eta[B] x)";
    let secrets = "def a = eta[H] true  def b = eta[H] false";
    let hidden =
        "assume g : T[H] bool -> T[B] bool  def a = g (eta[H] true)  def b = g (eta[H] false)";
    assert_leaks(&[
        ("sdc", fork, "no-leak"),
        ("dcc", fork, "leak"),
        ("sdc", "def f (s : T[L] bool) : bool = bind x = s in x", "no-leak"),
        ("sdc", "def f (s : T[H] bool) = bind x = s in eta[A] x", "leak"),
        ("sdc", "observer B  def f (s : T[H] bool) = bind x = s in eta[A] x", "no-leak"),
    ]);
    assert_equiv(&[
        ("sdc", &format!("observer A, B  {secrets}"), "different"),
        ("sdc", &format!("observer A  {secrets}"), "equivalent"),
        ("sdc", "def a = eta[L] true  def b = eta[L] false", "different"),
        ("sdc", &format!("observer B  {hidden}"), "equivalent"),
        ("sdc", &format!("observer A, B  {hidden}"), "different"),
    ]);
}

#[test]
fn evidence_is_written_with_subtyping() {
    let reader = "assume g : Labeled[A] bool -> CG[H, A] bool  def a = g (label[A] true)  def b = g (label[A] false)";
    assert_leaks(&[
        ("cg", "def f (s : Labeled[H] bool) : CG[H, L] bool = bind x = unlabel s in ret x", "leak"),
        (
            "cg",
            "def f (s : CG[L, A] bool) : CG[L, B] (unit * bool) = bind x = s in ret ((), x)",
            "leak",
        ),
        ("cg", "def f (s : Labeled[H] bool) : Labeled[A] bool = s", "leak"),
        (
            "cg",
            "def f (s : Labeled[H] bool) : CG[H, L] bool = bind x = unlabel s in ret true",
            "no-leak",
        ),
    ]);
    assert_equiv(&[
        (
            "cg",
            "observer A  def a = label[A] (true, ())  def b = label[A] (false, ())",
            "different",
        ),
        (
            "cg",
            "observer B  def a = label[A] (true, ())  def b = label[A] (false, ())",
            "equivalent",
        ),
        (
            "cg",
            "observer H  def a (s : Labeled[A] bool) = toLabeled (unlabel s)  def b (s : Labeled[A] bool) = toLabeled (bind x = unlabel s in ret (not x))",
            "different",
        ),
        ("cg", &format!("observer A  {reader}"), "different"),
        ("cg", &format!("observer B  {reader}"), "equivalent"),
    ]);
}

#[test]
fn evidence_is_written_without_a_stated_opening() {
    assert_leaks(&[
        ("comonad", "def f (s : D[H] (bool * bool)) = up[A] s", "leak"),
        ("comonad", "def f (s : D[H] bool) = extract s", "leak"),
        (
            "comonad",
            r"def f (s : D[A] bool) (t : D[B] bool) = merge (map (\x : bool. map (\y : bool. x && y) t) s)",
            "no-leak",
        ),
        ("option", "def f (s : T[H] bool) = bind x = s in if x then some () else none", "leak"),
        (
            "option",
            "def f (s : T[H] (Option bool)) = bind o = s in maybe o of x => x otherwise true",
            "leak",
        ),
        ("option", "def f (s : T[H] bool) = some (bind x = s in eta[H] x)", "no-leak"),
    ]);
    assert_equiv(&[
        (
            "comonad",
            "observer A  def a = box[A] ((), true)  def b = box[A] ((), false)",
            "different",
        ),
        ("comonad", "def a = box[A] ((), true)  def b = box[A] ((), false)", "equivalent"),
        (
            "comonad",
            "observer A  assume g : D[A] bool -> D[A] bool  def a = g (box[A] true)  def b = g (box[A] false)",
            "different",
        ),
        ("option", "def a = some true  def b = some false", "different"),
        (
            "option",
            "assume g : Option bool -> bool  def a = g none  def b = g (some true)",
            "different",
        ),
        (
            "option",
            "def a (o : Option bool) = o  def b (o : Option bool) = maybe o of x => some x otherwise none",
            "equivalent",
        ),
    ]);
}

#[test]
fn polymorphic_code_runs_at_any_type() {
    let library = r"def id = /\a. \x : a. x
        def pick = /\a. \c : bool. \x : a. \y : a. if c then x else y
        def apply = /\a b. \g : a -> b. \x : a. g x
        def either = /\a. \s : a + a. case s of inl x => x | inr y => y
        def run = /\a. \m : T[H] a. bind x = m in x";
    let with = |definitions: &str| format!("{library}\n{definitions}");
    assert_leaks(&[
        ("pdcc", &with("def f (s : T[H] bool) = run [bool] s"), "leak"),
        ("pdcc", &with("def f (s : T[H] unit) = run [unit] s"), "no-leak"),
        ("pdcc", &with("def f (s : T[H] (T[H] bool)) = run [T[H] bool] s"), "no-leak"),
        (
            "pdcc",
            &with(
                "def f (s : T[H] (unit -> bool)) = apply [unit] [bool] (run [unit -> bool] s) ()",
            ),
            "leak",
        ),
        (
            "pdcc",
            &with("assume p : forall a. a -> a  def f (s : T[H] bool) = run [bool] s"),
            "leak",
        ),
        ("pdcc", &with("assume p : forall a. a -> a  def f = p [bool] true"), "unknown"),
        ("pdcc", &with("def f = id"), "unknown"),
    ]);
    let with = |definitions: &str| {
        format!("observer L {}", with(definitions))
            .replace(r"def run = /\a. \m : T[H] a. bind x = m in x", "")
    };
    assert_equiv(&[
        (
            "pdcc",
            &with(r"def a = apply [unit] [bool] (\u : unit. true) (id [unit] ())  def b = true"),
            "equivalent",
        ),
        (
            "pdcc",
            &with(
                "def a (g : unit -> bool) = apply [unit] [bool] g ()  def b (g : unit -> bool) = not (g ())",
            ),
            "different",
        ),
        (
            "pdcc",
            &with(
                "def a (c : bool) = pick [bool -> bool] c not (id [bool])  def b (c : bool) (x : bool) = c != x",
            ),
            "equivalent",
        ),
        (
            "pdcc",
            &with("def a = either [T[L] bool]  def b (s : T[L] bool + T[L] bool) = eta[L] true"),
            "different",
        ),
        (
            "pdcc",
            &with("def a = either [T[H] bool]  def b (s : T[H] bool + T[H] bool) = eta[H] true"),
            "equivalent",
        ),
    ]);
    sandbox("pdcc", library).sealc("leaks p id").exits(3).says("has a quantifier");
}

#[test]
fn a_mismatch_of_levels_is_a_question_for_the_search() {
    for calculus in ["lsec", "graded"] {
        assert_leaks(&[
            (calculus, "def f (s : S[H] bool) : S[L] bool = bind x = s in ret[L] x", "leak"),
            (
                calculus,
                "def g (s : S[H] bool) : S[L] bool = s  def f (s : S[H] bool) = g s",
                "leak",
            ),
            (calculus, "def f (s : S[H] bool) : S[L] bool = bind x = s in ret[L] true", "no-leak"),
            (calculus, "def f [l] (s : S[l] bool) : S[L] bool = s", "leak"),
        ]);
    }
}

#[test]
fn a_copy_of_a_built_in_answers_as_the_original() {
    for (calculus, definitions) in [
        (
            "seal",
            r"def f (g : ([bool]_H -> [bool]_H) -> bool) = g (\s. [not s^H]_H)  def g (s : [bool]_H) = s^H",
        ),
        ("seal", r"def f (g : ([bool]_H -> bool) -> bool) = g (\s. if s^H then true else true)"),
        ("dcc", "def f (g : T[A] bool -> bool) (s : T[H] bool) = g (bind x = s in eta[A] x)"),
        ("dccpc", "def f (g : T[A] bool -> bool) (s : T[H] bool) = g (bind x = s in eta[A] x)"),
        ("sdcc", "def f (s : T[A] (T[B] bool)) = com s  def g (s : T[H] bool) = up[L] s"),
        ("stlc", "def f (s : alpha[H] -> bool) (k : alpha[H]) = not (s k)"),
        (
            "slam",
            "def f (s : bool@H) : bool@A = if s then true else false  def g (s : (bool * bool)@A) : bool@H = fst s",
        ),
        (
            "slam",
            "def f (k : bool@A -> bool@B) (s : bool@L) = k s  def g (s : bool@H) : bool = if s then true else true",
        ),
    ] {
        let [original, copy] = ["", "my"].map(|prefix| {
            let sandbox = sandbox(&format!("{prefix}{calculus}"), definitions);
            copy_built_in(&sandbox, calculus);
            let answers = sandbox.sealc("leaks p --all --json").json()["answers"].take();
            Vec::from_iter(answers.as_array().unwrap().iter().map(|it| it["verdict"].clone()))
        });
        assert_eq!(original, copy, "{calculus}: {definitions}");
    }
    let sandbox = Sandbox::with("p.mysysf", "def a = true");
    copy_built_in(&sandbox, "sysf");
    sandbox.sealc("leaks p.mysysf").exits(2).says("no equivalence");
}

#[test]
fn qualifiers_need_no_pass() {
    for (definitions, expected) in [
        ("def a = (true, ())@H  def b = (false, ())@H", "equivalent"),
        ("observer H  def a = (true, ())@H  def b = (false, ())@H", "different"),
        (
            "observer A  def a (s : bool@A) = s  def b (s : bool@A) = if s then true else false",
            "equivalent",
        ),
        (
            "observer A  assume g : bool@A -> bool@A  def a = g true@A  def b = g false@A",
            "different",
        ),
    ] {
        let sandbox = sandbox("myslam", definitions);
        copy_built_in(&sandbox, "slam");
        assert_eq!(verdict(&sandbox, "equiv p a b"), expected, "{definitions}");
    }
}

#[test]
fn an_opening_that_opens_again_gives_no_crash() {
    let calculus = "calculus circular\nabout \"an opening that calls itself\"\n\
        type Box t  means  t\n\
        rule Box\n  e : t\n  -------------\n  box e : Box t\n\
        mean  box e  =>  e\n\
        opening\n  a : Box s    x : s |- b : t\n  ---------------------------\n  open x = a in b\n";
    let sandbox =
        sandbox("circular", "observer H  def a = box (true, ())  def b = box (false, ())");
    sandbox.write("circular.calculus", calculus);
    sandbox.sealc("equiv p a b").exits(3).says("no well-typed context");
}

#[test]
fn evidence_lies_under_labels_that_its_observer_sees() {
    let program =
        "def f (s : S[H] bool) : S[A] (S[B] (bool * unit)) = bind x = s in ret[A] (ret[B] (x, ()))";
    let evidence = sandbox("graded", program).sealc("leaks p").exits(1).stdout;
    assert!(evidence.contains("def left : S[A] (S[B] bool)"), "{evidence}");
}

#[test]
fn a_polymorphic_program_is_compared_with_another_at_its_own_observer() {
    let sandbox = sandbox(
        "pdcc",
        r"def id = /\a. \x : a. x  def f = eta[L] (id [unit -> bool] (\u : unit. true) ())",
    );
    sandbox.write("other.dcc", format!("{DIAMOND}  def f = eta[L] false"));
    sandbox.sealc("equiv p f f --with other.dcc").exits(0);
    sandbox.sealc("equiv p f f --with other.dcc --observer L").exits(1);
}

#[test]
fn a_leak_through_forms_with_no_meaning_is_found_by_reduction() {
    let is_empty = |list| format!("fold {list} with nil => true | x y => false");
    let length = is_empty("(bind x = s in if x then cons () nil else nil)");
    let content = is_empty("(bind x = s in cons (eta[H] x) nil)");
    assert_leaks(&[
        ("lists", &format!("def f (s : T[H] bool) = {length}"), "leak"),
        ("lists", &format!("def f (s : T[H] bool) = {content}"), "unknown"),
    ]);
}

#[test]
fn an_equivalence_that_rests_on_a_claim_says_so() {
    let sandbox = sandbox("sdc", "def a = eta[H] true  def b = eta[H] false  def c = eta[H] true");
    let note = "assumes the noninterference that sdc claims";
    assert!(sandbox.sealc("equiv p a b").succeeds().contains(note));
    assert!(!sandbox.sealc("equiv p a c --observer H").succeeds().contains(note));
}
