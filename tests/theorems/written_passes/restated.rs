//! Tests passes that need functions, nested patterns, quantifiers or cases for the shared forms.

use sealc::Module;
use sealc::ir::{Origin, Term, TermId};
use sealc::pipeline::{Manager, Route, Verify};
use sealc::testkit::{Keys, canonical};
use sealc_tests::{at_least, quick_or_full};

use super::{assert_has, example, image, load};
use crate::{programs, text};

pub(super) const DCC_TO_SDCC: &str = r"calculus joins
pass dcc -> sdcc named by-rules
  on request
  bind x = (a : T[l] s) in b : t  =>  J[l](t) (map (\x. b) a)
  J[l](unit)    =  \x : T[l] unit. ()
  J[l](s * t)   =  \x : T[l] (s * t). (J[l](s) (map (\p. fst p) x), J[l](t) (map (\p. snd p) x))
  J[l](s -> t)  =  \x : T[l] (s -> t). \y : s. J[l](t) (map (\f. f y) x)
  J[l](T[m] t)  =  \x : T[l] (T[m] t). mu (up[m] x)  if l <= m
  J[l](T[m] t)  =  \x : T[l] (T[m] t). map J[l](t) (com x)
";

const SLAM_TO_DCC: &str = r"calculus monadic
pass slam -> dcc named by-rules
  unit@k      =>  T[k] unit
  (s -> t)@k  =>  T[k] (s -> t)
  (s * t)@k   =>  T[k] (s * t)
  (s + t)@k   =>  T[k] (s + t)
  ()@k        =>  eta[k] ()
  (\x. b)@k   =>  eta[k] (\x. b)
  (a, b)@k    =>  eta[k] (a, b)
  (inl e)@k   =>  eta[k] (inl e)
  (inr e)@k   =>  eta[k] (inr e)
  protect[k] (e : s) : t     =>  C(s, t) e
  (f : (s -> t)@k) a : u     =>  bind v = f in C(t, u) (v a)
  fst (e : (s * t)@k) : u    =>  bind v = e in C(s, u) (fst v)
  snd (e : (s * t)@k) : u    =>  bind v = e in C(t, u) (snd v)
  case e of inl x => a | inr y => b  =>  bind v = e in case v of inl x => a | inr y => b
  e : s <: t  =>  C(s, t) e
  C(t, t)            =  \x : t. x
  C(unit@k, unit@m)  =  \x : T[k] unit. eta[m] ()
  C((s * t)@k, (u * w)@m)    =  \x : T[k] (s * t). bind v = x in eta[m] (C(s, u) (fst v), C(t, w) (snd v))
  C((s -> t)@k, (u -> w)@m)  =  \x : T[k] (s -> t). bind v = x in eta[m] (\y : u. C(t, w) (v (C(u, s) y)))
  C((s + t)@k, (u + w)@m)    =  \x : T[k] (s + t). bind v = x in
    (eta[m] (case v of inl y => inl (C(s, u) y) | inr y => inr (C(t, w) y)) : T[m] (u + w))
";

/// Returns each declaration's name and body, with the generated definitions numbered in order.
fn up_to_private_names(module: &Module) -> Vec<String> {
    let generated = module.definitions().filter(|&(var, _)| module[var].origin != Origin::User);
    let names = Vec::from_iter(generated.map(|(var, _)| format!("({})", module.name(var))));
    let numbered = |text: String| {
        names
            .iter()
            .enumerate()
            .fold(text, |text, (it, name)| text.replace(name, &format!("(${it})")))
    };
    let line =
        |(var, body)| format!("({}) {}", module.name(var), canonical(module, body, Keys::Exact));
    module.definitions().map(line).map(numbered).collect()
}

#[test]
fn dcc_to_sdcc_as_rules_gives_what_the_rust_pass_gives() {
    let (compiler, count, mut joins) = (load(&[DCC_TO_SDCC]), quick_or_full(150, 3000), 0);
    for module in programs("dcc", count, |_| {}) {
        let [rust, rules] = ["dcc-to-sdcc", "by-rules"]
            .map(|it| compiler.run_passes(module.clone(), &[it]).unwrap());
        assert_eq!(up_to_private_names(&rules), up_to_private_names(&rust), "{}", text(&module));
        joins += rules.decls.len() - module.decls.len();
    }
    at_least(count as usize, joins);
    assert_eq!(compiler.registry().pass("by-rules").unwrap().route, Route::OnRequest);
}

#[test]
fn names_comments_and_spellings_carry_over_as_in_the_rust_pass() {
    let compiler = load(&[DCC_TO_SDCC]);
    let dcc =
        sealc_tests::well_typed_fixtures().into_iter().filter(|it| it.dialect().name == "dcc");
    let spelled = (0..quick_or_full(20, 300)).map(|seed| {
        super::program(&compiler, "dcc", &sealc_tests::surface::program("dcc", seed).text)
    });
    for module in dcc.chain(spelled) {
        let [rust, rules] = ["dcc-to-sdcc", "by-rules"].map(|pass| {
            let printed = text(&compiler.run_passes(module.clone(), &[pass]).unwrap());
            let words =
                printed.split(|c: char| !sealc_grammar::is_in_word(c)).filter(|it| !it.is_empty());
            Vec::from_iter(words.map(|word| if word.starts_with("_J") { "_J" } else { word }))
                .join(" ")
        });
        assert_eq!(rules, rust);
    }
}

#[test]
fn slam_to_dcc_as_rules_gives_the_types_and_results_of_the_rust_pass() {
    let (compiler, mut compared) = (load(&[SLAM_TO_DCC]), 0);
    for module in programs("slam", quick_or_full(60, 1000), |it| it.assumptions = 0) {
        let [rust, rules] = ["slam-to-dcc", "by-rules"].map(|pass| {
            let output = compiler.run_passes(module.clone(), &[pass]);
            output.unwrap_or_else(|error| panic!("{error}\n{}", text(&module)))
        });
        assert_eq!(rules.observer, rust.observer);
        for (var, _) in module.definitions() {
            let facts = |output: &Module| {
                let (var, body) = output.definition(module.name(var)).unwrap();
                let ty = sealc_print::TypePrinter::new(output).show(output, output[var].ty);
                (ty, sealc::testkit::observe(output, body))
            };
            assert_eq!(facts(&rules), facts(&rust), "{}", text(&module));
            compared += 1;
        }
    }
    at_least(60, compared);
}

#[test]
fn cases_are_tried_in_order_with_their_guards_and_nested_patterns() {
    let rules = "calculus tidy
pass lsec -> lsec named tidy
  up[m] (ret[l] e)     =>  ret[m] e
  up[m] (e : S[l] t)   =>  e  if l = m
  if true then a else b  =>  a
";
    let text = "levels L < H
        def a = up[H] (ret[L] (if true then false else true))
        def b (s : S[H] bool) = up[H] s
        def c (s : S[L] bool) = up[H] s";
    let output = image(&load(&[rules]), "tidy", text);
    for part in ["= ret[H] false def b", "s def c", "up[H] s"] {
        assert_has(&output, part);
    }
    assert_eq!(output.matches("up[").count(), 1, "{output}");
}

#[test]
fn a_type_and_a_term_that_are_written_alike_are_told_apart() {
    let rules =
        "calculus bare\npass seal -> stlc named bare\n  [e]_l => e\n  [t]_l => t\n  e^l => e";
    let output = image(&load(&[rules]), "bare", "levels H  def f (s : [bool]_H) = [s^H]_H");
    assert_has(&output, "def f (s : bool) : bool = s");
}

/// Counts the references in the term `id` to a defined instance of `wrap`.
fn defined_calls(module: &Module, id: TermId) -> usize {
    let mut count = usize::from(
        matches!(module[id].term, Term::Var(var) if module.name(var).starts_with("_wrap")),
    );
    module[id].term.for_each_child(|_, child| count += defined_calls(module, child));
    count
}

#[test]
fn an_instance_at_a_type_variable_is_inlined() {
    let rules = r"calculus church
pass pdcc -> sysf
  T[l] t  =>  forall r. (t -> r) -> r
  eta[l] (e : t)  =>  wrap(t) e
  bind x = a in b : t  =>  a [t] (\x. b)
  wrap(t)  =  \x : t. /\r. \k : t -> r. k x
";
    let compiler = load(&[rules, &example("pdcc")]);
    let text = r"levels L < H
        def map = /\a b. \f : a -> b. \m : T[H] a. bind x = m in eta[H] (f x)
        def under (s : T[H] bool) : forall a. a -> T[L] (T[H] a) = bind x = s in /\a. \t : a. eta[L] (eta[H] t)
        def main = map [bool] [bool] not (eta[H] true)";
    assert_has(
        &image(&compiler, "pdcc-to-sysf", text),
        "def map : forall a b. (a -> b) -> (forall r.",
    );
    let output = super::run(&compiler, "pdcc-to-sysf", text).unwrap();
    let calls = |name| defined_calls(&output, output.definition(name).unwrap().1);
    assert_eq!(["map", "under", "main"].map(calls), [0, 0, 1]);
}

#[test]
fn a_pass_may_translate_the_quantifier() {
    let rules = r"calculus delayed
pass sysf -> sysf named delay
  forall a. t  =>  forall a. unit -> t
  /\a. e       =>  /\a. \u. e
  e [s]        =>  e [s] ()
";
    let compiler = load(&[rules]);
    let output =
        image(&compiler, "delay", r"def id = /\a. \x : a. x  def main = id [forall b. b -> b] id");
    assert_has(&output, "id [forall a. unit -> a -> a] () id");
    let manager = Manager::new(Verify::Types, *compiler.limits());
    for module in programs("sysf", quick_or_full(40, 1000), |_| {}) {
        let pass = compiler.registry().pass("delay").unwrap();
        manager
            .run(module, &[pass], &mut [])
            .unwrap_or_else(|it| panic!("{}", it.fault.diagnostic));
    }
}
