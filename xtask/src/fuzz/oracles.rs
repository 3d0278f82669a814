//! The properties that must hold for any input of the fuzzer.

use sealc::export::{Language, export};
use sealc::ir::Code;
use sealc::testkit::Laws;
use sealc::{Compiler, Module, ReadOptions, Repair, Source, Spelling, print};
use sealc_derivation::{Derivation, Wrapping};
use sealc_editor::{Index, format};
use sealc_grammar::highlight;
use sealc_print::signatures;

use super::inputs::Case;
use super::rules;

/// Returns whether sealc accepts the input, as a program or a calculus. An error describes a bug.
pub fn check(case: &Case) -> Result<bool, String> {
    let compiler = Compiler::new();
    let Ok(source) =
        Source::decode(format!("fuzz.{}", case.calculus), case.bytes.clone(), compiler.limits())
    else {
        return Ok(false);
    };
    if case.calculus == rules::EXTENSION {
        return rules::check(&source);
    }
    let Ok(checked) = compiler.read(&source, &ReadOptions::default()) else { return Ok(false) };
    let dialect = checked.module.dialect();
    _ = (
        highlight(source.text(), dialect),
        Index::new(source.text(), dialect),
        signatures(&checked.module, Spelling::Ascii, |_| true),
    );
    let formatted = format(source.text(), dialect, &[]);
    if formatted.as_ref().is_ok_and(|once| format(once, dialect, &[]).as_ref() != Ok(once)) {
        return Err("formatting twice differs from formatting once".to_owned());
    }

    match compiler.check(&source) {
        Ok(module) => {
            let formatted = Source::new(
                source.name(),
                formatted.map_err(|errors| format!("it does not format: {errors:?}"))?,
            );
            let reread = compiler
                .check(&formatted)
                .map_err(|error| format!("once formatted, it is rejected: {error}"))?;
            if reread.size() != module.size() {
                return Err("formatting changes the program".to_owned());
            }
            well_typed(&compiler, module).map(|()| true)
        }
        Err(error) => {
            let rendered = error.render(&source);
            let is_located = error
                .diagnostics()
                .iter()
                .all(|it| it.span().is_some_and(|span| source.text().get(span.range()).is_some()));
            let is_clean = !rendered.contains(|c: char| c.is_control() && c != '\n' && c != '\t')
                && !rendered.contains("Failed to read");
            if is_located && is_clean && !case.is_well_typed {
                rewritten(&compiler, &source).map(|()| false)
            } else {
                Err(format!("a wrong or garbled rejection:\n{rendered}"))
            }
        }
    }
}

/// Checks that `infer` and `repair` each give an accepted program, or an error that blames no bug.
fn rewritten(compiler: &Compiler, source: &Source) -> Result<(), String> {
    let options = ReadOptions::default();
    let repaired = compiler.repair(source, &options, None).map(|it| match it {
        Repair::Done(rewritten) => Some(*rewritten),
        _ => None,
    });
    for outcome in [compiler.infer(source, &options).map(Some), repaired] {
        match outcome {
            Ok(Some(it)) if !it.checked.is_ok() => {
                return Err(format!("a rewritten program is rejected:\n{}", it.text));
            }
            Err(error) if error.diagnostics().iter().any(|it| it.code == Code::Internal) => {
                return Err(format!("rewriting fails: {error}"));
            }
            _ => {}
        }
    }
    Ok(())
}

/// Checks the laws on `module`, and on its translation into each calculus that it can reach.
fn well_typed(compiler: &Compiler, module: Module) -> Result<(), String> {
    if let Some((last, _)) = module.definitions().next_back() {
        let derivation =
            Derivation::new(&module, last, compiler.limits()).map_err(|error| error.message)?;
        _ = (derivation.text(Spelling::Ascii), derivation.latex(Wrapping::Fragment));
    }
    for target in compiler.registry().calculi() {
        let Ok(converted) = compiler.convert(module.clone(), target.name) else { continue };
        let laws = Laws::new(compiler.registry(), target.name);
        laws.check_program(&converted)
            .map_err(|why| format!("{why}\nin\n{}", print(&converted, Spelling::Ascii)))?;
        if target.name == "stlc" {
            for language in [Language::Ocaml, Language::Haskell, Language::Coq] {
                export(&converted, language, "fuzz").map_err(|error| error.message)?;
            }
        }
    }
    Ok(())
}
