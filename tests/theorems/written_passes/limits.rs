//! Tests passes from calculus files on deep programs, looping functions and output that blows up.

use sealc::ir::Code;
use sealc::{Compiler, Limits};

use super::restated::DCC_TO_SDCC;
use super::{example, load, run};

fn with_work(compiler: Compiler, work: u64) -> Compiler {
    let mut limits = Limits::default();
    limits.work = work;
    compiler.with_limits(limits)
}

/// The work limit is far below the size of these programs, so only a linear pass stays within it.
#[test]
fn deep_programs_take_linear_work_and_little_stack() {
    let n = 2_000;
    let binds = "bind x = s in ".repeat(n);
    let (wide, raised) = (|part: &str| vec![part; n].join(" * "), "Labeled[H] unit");
    let cases = [
        (DCC_TO_SDCC.to_owned(), "by-rules", format!("(s : T[H] bool) = {binds} s")),
        (
            DCC_TO_SDCC.to_owned(),
            "by-rules",
            format!("(s : T[H] ({0})) = bind x = s in x", wide("unit")),
        ),
        (example("sdc"), "sdc-to-seal", format!("(s : T[H] bool) = {binds} eta[H] x")),
        (example("cg"), "cg-to-dcc", format!("(s : CG[H, L] bool) = {binds} s")),
        (
            example("cg"),
            "cg-to-dcc",
            format!("(s : {}) : {} = s", wide("Labeled[L] unit"), wide(raised)),
        ),
    ];
    for (rules, pass, definition) in cases {
        let compiler = with_work(load(&[&rules]), 100);
        let job = || {
            run(&compiler, pass, &format!("levels L < H  def main {definition}"))
                .map(|it| it.size())
        };
        let thread = std::thread::Builder::new().stack_size(320 << 10);
        let size =
            std::thread::scope(|scope| thread.spawn_scoped(scope, job).unwrap().join().unwrap());
        assert!((n..40 * n).contains(&(size.unwrap() as usize)), "{pass}");
    }
}

#[test]
fn a_loop_or_a_blow_up_stops_at_the_work_limit() {
    let etas = format!("levels H  def main = {}()", "eta[H] ".repeat(60));
    let binds =
        format!("levels H  def main (x : T[H] unit) = {}x", "let x = fst (x, x) in ".repeat(60));
    for (lines, text) in [
        ("eta[l] (e : t) => f(t) e\n  f(t) = f(t)", &etas),
        ("eta[l] (e : t) => f(t) e\n  f(t) = f(t * t)", &etas),
        ("eta[l] e => fst (eta[l] e, e)", &etas),
        ("let x = a in b => b[x := a]", &binds),
    ] {
        let rules = format!("calculus endless\npass dcc -> dcc named p\n  {lines}\n");
        let stop = run(&with_work(load(&[&rules]), 100_000), "p", text).unwrap_err();
        assert_eq!(stop.code, Code::Limit, "{lines}: {stop}");
    }
}
