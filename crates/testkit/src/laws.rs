//! The laws that every calculus and pass must keep.

use sealc_elaborate::Reader;
use sealc_grammar::Spelling;
use sealc_ir::{Code, Dialect, Module, Type, TypeId};
use sealc_pipeline::{Manager, PassInfo, Registry};
use sealc_print::print;

use crate::canonical::{is_authority, numbered};
use crate::{Generator, observe};

/// The standard laws for one calculus of a registry, and for every pass that takes it.
///
/// - Printing and then reading gives the same program, in ASCII and in Unicode.
/// - Each pass gives a well-typed program, with the types that it promises, which round-trips too.
/// - Each pass keeps the result of every definition that is closed data.
#[derive(Clone, Debug)]
pub struct Laws<'a> {
    registry: &'a Registry,
    calculus: &'a str,
    programs: u64,
    examples: Vec<&'a str>,
}

impl<'a> Laws<'a> {
    /// The laws for the calculus of that name, over 200 generated programs.
    pub fn new(registry: &'a Registry, calculus: &'a str) -> Self {
        Laws { registry, calculus, programs: 200, examples: Vec::new() }
    }

    /// Changes how many programs are generated. Their seeds count from 0.
    pub fn programs(self, programs: u64) -> Self {
        Laws { programs, ..self }
    }

    /// Adds the text of a well-typed program of your own.
    pub fn example(mut self, text: &'a str) -> Self {
        self.examples.push(text);
        self
    }

    /// Checks the laws.
    ///
    /// # Panics
    /// With the law and the program that breaks it; also if some pass never had a result to compare.
    #[track_caller]
    pub fn check(&self) {
        let dialect =
            self.registry.calculus(self.calculus).unwrap_or_else(|error| panic!("{error}"));
        let generated = (0..self.programs).map(|seed| {
            let assumptions = if seed % 2 == 0 { 0 } else { 2 };
            Generator { assumptions, ..Generator::new(dialect) }.program(seed)
        });
        let examples = self
            .examples
            .iter()
            .map(|text| read(dialect, text).unwrap_or_else(|why| panic!("{why}")));
        let mut compared: Vec<_> = self.passes(dialect).map(|pass| (pass.name, 0)).collect();
        for module in generated.chain(examples) {
            let counts = self
                .check_program(&module)
                .unwrap_or_else(|why| panic!("{why}\n\nin\n\n{}", print(&module, Spelling::Ascii)));
            compared.iter_mut().zip(counts).for_each(|((_, total), count)| *total += count);
        }
        for (pass, total) in compared {
            assert!(
                total > 0,
                "`{pass}` gave no result that could be compared; add an example that it accepts"
            );
        }
    }

    fn passes(&self, dialect: &'static Dialect) -> impl Iterator<Item = &PassInfo> {
        self.registry.passes().filter(move |pass| pass.target(dialect).is_some())
    }

    /// Checks the laws on one program. Gives how many results were compared for each pass.
    ///
    /// # Errors
    /// The law that it breaks.
    pub fn check_program(&self, module: &Module) -> Result<Vec<usize>, String> {
        sealc_pipeline::verify(module)
            .map_err(|fault| format!("the program is ill typed: {}", fault.diagnostic))?;
        let module = round_trip(module)?;
        let check = |pass: &PassInfo| {
            check_pass(pass, &module).map_err(|why| format!("after `{}`, {why}", pass.name))
        };
        self.passes(module.dialect()).map(check).collect()
    }
}

fn read(dialect: &'static Dialect, text: &str) -> Result<Module, String> {
    let reading = Reader::new(dialect).read(text);
    let fault = || sealc_pipeline::verify(&reading.module).err().map(|fault| *fault.diagnostic);
    match reading.errors.first().cloned().or_else(fault) {
        Some(error) => {
            Err(format!("this text is rejected, at {:?}: {error}\n\n{text}", error.span()))
        }
        None => Ok(reading.module),
    }
}

/// The program as it reads back from its text.
fn round_trip(module: &Module) -> Result<Module, String> {
    let text = print(module, Spelling::Ascii);
    let [ascii, unicode] =
        [&text, &print(module, Spelling::Unicode)].map(|text| read(module.dialect(), text));
    let (ascii, unicode) = (ascii?, unicode?);
    for reread in [&ascii, &unicode] {
        if numbered(reread) != numbered(module) || reread.observer != module.observer {
            return Err(format!(
                "this text reads back as another program:\n\n{text}\nnamely\n\n{}",
                print(reread, Spelling::Ascii)
            ));
        }
    }
    Ok(ascii)
}

fn check_pass(pass: &PassInfo, input: &Module) -> Result<usize, String> {
    let output = match Manager::default().run(input.clone(), &[*pass], &mut []) {
        Ok(output) => output,
        Err(failure) if !failure.is_internal && failure.fault.diagnostic.code != Code::Usage => {
            return Ok(0);
        }
        Err(failure) => {
            let output =
                failure.output.map_or(String::new(), |output| print(&output, Spelling::Ascii));
            return Err(format!("the verifier objects: {}\n\n{output}", failure.fault.diagnostic));
        }
    };
    round_trip(&output)?;
    let is_closed = input.assumptions().all(|var| is_authority(input, input[var].ty));
    let mut compared = 0;
    for (var, body) in
        input.definitions().filter(|&(var, _)| is_closed && is_data(input, input[var].ty))
    {
        let name = input.name(var);
        let (Some(before), Some((_, image))) = (observe(input, body), output.definition(name))
        else {
            continue;
        };
        let after = observe(&output, image).unwrap_or_else(|| "a stuck term".to_owned());
        if after != before {
            return Err(format!(
                "`{name}` is {after}, but it was {before}:\n\n{}",
                print(&output, Spelling::Ascii)
            ));
        }
        compared += 1;
    }
    Ok(compared)
}

/// Whether `ty` holds no function but of a key.
fn is_data(module: &Module, ty: TypeId) -> bool {
    match module.types.view(ty) {
        Type::Fun(from, to) => is_authority(module, from) && is_data(module, to),
        view => view.parts().all(|part| is_data(module, part)),
    }
}
