//! `repair` succeeds on exactly the harmless definitions over data, and every definition over data
//! that DCCpc accepts converts to DCC.

use sealc::ir::{Code, Type, TypeId};
use sealc::{Compiler, Module, Repair, Source, equiv};
use sealc_tests::{at_least, quick_or_full};

use super::plain::{Generator, Inputs, Secrets, Shape, Term, Value};
use super::{CALCULI, assert_computes, labelled, preamble};
use crate::{programs, text};

/// The secrets that may reach each of the four parts of a generated result.
const PARTS: [Secrets; 4] = [0, 1, 2, 3];

/// Returns a definition that opens all its inputs first, and then labels the `parts` of its result.
fn opening_everything(calculus: &str, parts: &[Term; 4]) -> Source {
    let open = |name: &str, level: &str| match calculus {
        "seal" => format!("{name}^{level}"),
        _ => format!("(bind v = {name} in v)"),
    };
    let bind = |name: &str, level| match calculus {
        "seal" => format!("let {name} = {} in", open(name, level)),
        _ => format!("bind {name} = {name} in"),
    };
    let eta = |level, text: &str| labelled(calculus, "eta", level, text);
    let [public, a, b, both] = parts.each_ref().map(|it| &it.text);
    let body = format!(
        "{} {} let o = case o of None => None | Some x => Some {} in ({public}, {}, {})",
        bind("a", "A"),
        bind("b", "B"),
        open("x", "B"),
        eta("A", a),
        eta("B", &format!("{b}, {}", eta("A", both))),
    );
    Source::new("rejected", preamble(calculus, "A, B") + &body)
}

/// Whether `part` differs on two inputs that agree on all but the secrets outside `allowed`.
fn leaks(part: &Term, allowed: Secrets) -> bool {
    Inputs::all().any(|inputs| {
        let mut other = inputs;
        if allowed & 1 == 0 {
            other.a = 0;
        }
        if allowed & 2 == 0 {
            (other.b, other.o) = (0, inputs.o.map(|_| false));
        }
        (part.value)(inputs) != (part.value)(other)
    })
}

#[test]
fn a_definition_over_data_is_repaired_unless_it_leaks() {
    let (compiler, mut leaking, mut moved, mut executed) = (Compiler::new(), 0, 0, 0);
    for seed in 0..quick_or_full(150, 3000) {
        let mut generator = Generator::new(seed, seed % 5 > 1);
        let parts = PARTS.map(|allowed| {
            let (shape, is_careless) =
                (Shape::random(&mut generator.rng, 1), generator.rng.u32(..8) == 0);
            generator.term(&shape, if is_careless { 3 } else { allowed }, 2)
        });
        let source = opening_everything(CALCULI[seed as usize % 3], &parts);
        let repair = compiler.repair(&source, &Default::default(), None);
        let repair =
            repair.unwrap_or_else(|it| panic!("{}\n{}", it.render(&source), source.text()));
        let does_leak = parts.iter().zip(PARTS).any(|(part, allowed)| leaks(part, allowed));
        assert_eq!(matches!(repair, Repair::Leak(_)), does_leak, "{}", source.text());
        let Repair::Done(repaired) = repair else {
            leaking += 1;
            continue;
        };
        let module = compiler.check(&Source::new("repaired", &repaired.text)).unwrap();
        let pair = |rest, first| Value::Pair([first, rest].into());
        assert_computes(&module, |it| {
            parts.iter().map(|part| (part.value)(it)).rev().reduce(pair).unwrap()
        });
        // Only a multi-executed definition is printed anew, and so declares its result.
        let head = repaired.text.split("(o : Option").nth(1).and_then(|it| it.split('=').next());
        *(if head.unwrap().contains(':') { &mut executed } else { &mut moved }) += 1;
    }
    at_least(20, leaking);
    at_least(20, moved);
    at_least(20, executed);
}

/// Whether each assumption of `module`, and each parameter and result of its definitions, is data.
fn is_over_data(module: &Module) -> bool {
    fn is_data(module: &Module, ty: TypeId) -> bool {
        let view = module.types.view(ty);
        !matches!(view, Type::Fun(..)) && view.parts().all(|it| is_data(module, it))
    }
    let is_first_order = |mut ty| {
        while let Type::Fun(from, to) = module.types.view(ty)
            && is_data(module, from)
        {
            ty = to;
        }
        is_data(module, ty)
    };
    module.assumptions().all(|it| is_data(module, module[it].ty))
        && module.definitions().all(|it| is_first_order(module[it.0].ty))
}

/// The programs have local functions of any order, and most have inputs that are functions.
#[test]
fn repair_gives_up_only_on_a_definition_with_a_function_in_its_type() {
    let (compiler, mut repaired) = (Compiler::new(), 0);
    for calculus in CALCULI {
        let setup =
            |it: &mut sealc::testkit::Generator| (it.definitions, it.obeys_levels) = (1, false);
        for module in programs(calculus, quick_or_full(150, 3000), setup) {
            let source = Source::new("rejected", text(&module));
            match compiler.repair(&source, &Default::default(), None) {
                Ok(Repair::Done(it)) => repaired += it.changed.len(),
                Ok(other) => assert!(matches!(other, Repair::Leak(_)), "{other:?}"),
                Err(error) => {
                    let is_allowed =
                        error.diagnostics()[0].code == Code::Limit && !is_over_data(&module);
                    assert!(is_allowed, "{}\n{}", error.render(&source), source.text());
                }
            }
        }
    }
    at_least(40, repaired);
}

#[test]
fn every_definition_over_data_goes_back_to_dcc() {
    let (compiler, mut over_data, mut others) = (Compiler::new(), 0, 0);
    for calculus in ["dccpc", "seal"] {
        let setup = |it: &mut sealc::testkit::Generator| (it.definitions, it.assumptions) = (1, 1);
        for mut module in programs(calculus, quick_or_full(600, 10_000), setup) {
            module.observer.clear();
            let Ok(module) = compiler.check(&Source::new("printed", text(&module))) else {
                continue;
            };
            match compiler.convert(module.clone(), "dcc") {
                Ok(image) => {
                    let kept = equiv::keeps_meaning(&module, &image, compiler.limits());
                    kept.unwrap_or_else(|it| panic!("{it}\n{}\n{}", text(&module), text(&image)));
                    *(if is_over_data(&module) { &mut over_data } else { &mut others }) += 1;
                }
                Err(error) => {
                    let is_allowed = error.diagnostics()[0].code == Code::Untranslatable
                        && !is_over_data(&module);
                    assert!(is_allowed, "{error}\n{}", text(&module));
                }
            }
        }
    }
    at_least(200, over_data);
    at_least(200, others);
}

#[test]
fn a_sealed_definition_over_data_computes_the_same_in_dcc() {
    let (compiler, mut executed) = (Compiler::new(), 0);
    for seed in 0..quick_or_full(80, 1500) {
        let mut generator = Generator::new(seed, false);
        let shape = Shape::random(&mut generator.rng, 2);
        let term = generator.term(&shape, 3, 3);
        let source = Source::new("plain", preamble("seal", "A, B") + &term.text);
        let sealed = compiler.infer(&source, &Default::default()).unwrap();
        let image = compiler
            .convert(sealed.checked.module, "dcc")
            .unwrap_or_else(|it| panic!("{it}\n{}", sealed.text));
        assert_computes(&image, |it| (term.value)(it));
        // A run opens an input under its own name, which a float never has.
        executed +=
            usize::from(["bind a = a", "bind b = b"].iter().any(|it| text(&image).contains(it)));
    }
    at_least(8, executed);
}
