//! The round-trip law: a printed program reads back as itself.

use sealc_elaborate::Frontend;
use sealc_grammar::Spelling;
use sealc_ir::{Dialect, Module, Span};
use sealc_print::print;
use sealc_surface::without_sugar;
use sealc_syntax::Source;

use crate::canonical::numbered;

pub(super) fn read(dialect: &'static Dialect, text: &str) -> Result<Module, String> {
    let reading = Frontend::new(dialect).elaborate(&Source::new("", text));
    let fault = || sealc_pipeline::verify(&reading.module).err().map(|fault| *fault.diagnostic);
    match reading.errors.first().cloned().or_else(fault) {
        Some(error) => {
            let line = |span: Span| text[..span.start as usize].matches('\n').count() + 1;
            let place = error.span().map(|span| format!(", in line {}", line(span)));
            Err(format!("this text is rejected{}: {error}\n\n{text}", place.unwrap_or_default()))
        }
        None => Ok(reading.module),
    }
}

/// Prints `module` in ASCII and in Unicode, and checks that both texts read back as the same
/// program. Returns the program that was read from the ASCII text.
pub(super) fn round_trip(module: &Module) -> Result<Module, String> {
    let text = print(module, Spelling::Ascii);
    let [ascii, unicode] =
        [&text, &print(module, Spelling::Unicode)].map(|text| read(module.dialect(), text));
    let (ascii, unicode) = (ascii?, unicode?);
    let core = |module: &Module| numbered(&without_sugar(module.clone()));
    for reread in [&ascii, &unicode] {
        if core(reread) != core(module) || reread.observer != module.observer {
            return Err(format!(
                "this text reads back as another program:\n\n{text}\nnamely\n\n{}",
                print(reread, Spelling::Ascii)
            ));
        }
    }
    Ok(ascii)
}
