//! `sealc check`: checks programs and calculus files, and lists what they define.

use std::borrow::Cow;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use sealc_driver::{
    Checked, Driver, Error, FigureOptions, Require, is_rules, typeset_program, usage,
};
use sealc_ir::{Diagnostic, Dialect, Module, sugar};
use sealc_print::{Signatures, clean, signatures};
use sealc_surface::{forget_joins, is_implicit};
use sealc_syntax::{Files, Source};
use serde_json::{Map, Value, json};

use super::figure::{FigureFlags, LATEX_FLAGS};
use super::files::{FileUse, Input, Ledger};
use super::options::{InputOptions, OutputOptions, SpellingOptions};
use super::{Console, Exit, Run, batch, files};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The programs and calculus files; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print only errors: no types and no warnings
    #[arg(short, long, conflicts_with_all = LATEX_FLAGS)]
    quiet: bool,
    /// Print one line of JSON for each file
    #[arg(long, conflicts_with_all = LATEX_FLAGS)]
    json: bool,
    #[command(flatten)]
    figure: FigureFlags,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    spelling: SpellingOptions,
}

/// What checking one file found. A field is empty if checking stopped before it was known.
#[derive(Default)]
struct Findings {
    /// The text that the spans of the diagnostics point into.
    source: Option<Source>,
    /// Whether `source` is a calculus file that the input needs, and not the input itself.
    is_in_calculus_file: bool,
    dialect: Option<&'static Dialect>,
    checked: Option<Checked>,
    /// The passes to or from the calculus, if the input is a calculus file without errors.
    passes: Option<Vec<&'static str>>,
    diagnostics: Vec<Diagnostic>,
}

pub(super) fn run(arguments: &Arguments, driver: &Driver, console: &mut Console) -> Run {
    let figure = arguments.figure.for_fixed_text().map_err(|error| console.fail(error))?;
    if arguments.figure.is_latex() {
        return typeset(arguments, figure, driver, console);
    }
    let (paths, request) =
        (arguments.files.iter().map(PathBuf::as_path), arguments.input.request());
    let (ledger, inputs) = Ledger::open(paths, &request, driver, console)?;
    let output = ledger
        .claim(FileUse::Result, arguments.output.path())
        .map_err(|error| console.fail(error))?;
    let check = |file: Input, driver: &Driver, console: &mut Console| {
        let path = &file.path.clone();
        let mut findings = Findings::of(file, &arguments.input, driver);
        let exit = Exit::of(&findings.diagnostics);
        if arguments.json {
            return (format!("{}\n", findings.json(path, arguments.spelling)), exit);
        }
        findings.diagnostics.retain(|diagnostic| diagnostic.is_error() || !arguments.quiet);
        _ = console.report(findings.source.as_ref(), &findings.diagnostics);
        let mut text = String::new();
        if !arguments.quiet && (findings.checked.is_some() || findings.passes.is_some()) {
            if arguments.files.len() > 1 {
                text = format!("-- {}\n", clean(&files::name(path)).replace('\n', " "));
            }
            findings.checked.iter().for_each(|it| list(it, arguments.spelling, &mut text));
            if let Some((dialect, passes)) = findings.dialect.zip(findings.passes) {
                describe(dialect, &passes, &mut text);
            }
        }
        (text, exit)
    };

    let mut for_file = String::new();
    let outcome = batch::run(inputs, driver, console, check, |(text, exit), console| {
        match output.is_standard() {
            true => console.print(&text)?,
            false => for_file.push_str(&text),
        }
        exit.map_or(Ok(()), Err)
    });
    // If a file is rejected, `-o` still gets the JSON, but it gets no listing.
    if !output.is_standard() && (outcome.is_ok() || arguments.json) {
        output.write(console, &for_file)?;
    }
    outcome
}

/// Checks one program, and prints it in LaTeX with the type of each definition.
fn typeset(
    Arguments { files, input, output, spelling, .. }: &Arguments,
    figure: FigureOptions,
    driver: &Driver,
    console: &mut Console,
) -> Run {
    let [file] = &files[..] else { return Err(console.fail(usage("`--latex` takes one file"))) };
    let (program, output) = output.open((file, input), driver, console)?;
    let driver = &program.driver(driver, console)?;
    let (_, module) = input.load(program, Require::WellTyped, driver, console)?;
    output.write(console, &typeset_program(&spelling.shown(module), figure, spelling.get()))
}

/// Adds to `text` the type of each definition, and the least observer.
fn list(
    Checked { module, least_observer, .. }: &Checked,
    spelling: SpellingOptions,
    text: &mut String,
) {
    text.push_str(&written_signatures(module, spelling).lines(|var| module.name(var)));
    if let Some(least) = least_observer {
        _ = writeln!(
            text,
            "least observer: {}",
            sugar(module).shared.joins.show_set(&module.levels, least)
        );
    }
}

/// Adds to `text` the name of a calculus, how each of its own forms is written, and its `passes`.
fn describe(dialect: &Dialect, passes: &[&str], text: &mut String) {
    let forms = |is_type: bool| {
        let forms = dialect.forms().filter(|(_, form)| form.is_type() == is_type);
        Vec::from_iter(forms.map(|(_, form)| format!("`{}`", form.sketch("l")))).join(", ")
    };
    _ = writeln!(text, "calculus {}", dialect.name);
    for (title, items) in
        [("types", forms(true)), ("terms", forms(false)), ("passes", passes.join(", "))]
    {
        if !items.is_empty() {
            _ = writeln!(text, "{title}: {}", clean(&items));
        }
    }
}

/// Returns the type of each definition that the user wrote.
fn written_signatures(module: &Module, spelling: SpellingOptions) -> Signatures {
    signatures(&spelling.shown_copy(module), spelling.get(), |var| !is_implicit(module, var))
}

impl Findings {
    fn of(file: Input, input: &InputOptions, base: &Driver) -> Findings {
        let (driver, warnings) = (file.try_driver(base), file.calculi.warnings.clone());
        let mut findings = match (file.with_imports(&base.limits), driver) {
            (Err(error), _) => Findings { diagnostics: vec![error], ..Findings::default() },
            (Ok(source), Err(error)) => Findings::of_fault(&error, &source),
            (Ok(source), Ok(driver)) if is_rules(&source, input.from.as_deref()) => {
                Findings::of_calculus(source, &driver)
            }
            (Ok(source), Ok(driver)) => Findings::of_program(source, input, &driver),
        };
        findings.diagnostics.splice(..0, warnings);
        findings
    }

    /// Returns the findings for `input` when a calculus file has `error`. That file is either the
    /// input itself or one that the input needs.
    fn of_fault(error: &Error, input: &Source) -> Findings {
        Findings {
            source: error.calculus_file().cloned(),
            is_in_calculus_file: error
                .calculus_file()
                .is_some_and(|file| file.name() != input.name()),
            diagnostics: error.diagnostics().to_vec(),
            ..Findings::default()
        }
    }

    /// Returns the findings for a calculus file that `driver` has loaded.
    fn of_calculus(file: Source, driver: &Driver) -> Findings {
        let dialect = match driver.defined_by(&file) {
            Ok(dialect) => dialect,
            Err(error) => return Findings::of_fault(&error, &file),
        };
        let passes = driver.registry.passes().filter(|it| it.from == dialect || it.to == dialect);
        Findings {
            dialect: Some(dialect),
            passes: Some(passes.map(|pass| pass.name).collect()),
            diagnostics: Vec::from_iter(file.warning().cloned()),
            source: Some(file),
            ..Findings::default()
        }
    }

    fn of_program(source: Source, input: &InputOptions, driver: &Driver) -> Findings {
        let options = input.read_options();
        let mut diagnostics = Vec::from_iter(source.warning().cloned());
        let checked = driver
            .read(&source, &options)
            .map_err(|error| diagnostics.extend_from_slice(error.diagnostics()))
            .ok();
        diagnostics
            .extend(checked.iter().flat_map(|it| input.invocation(&source, driver).messages(it)));
        Findings {
            dialect: driver.calculus_of(&source, &options).ok(),
            source: Some(source),
            checked,
            diagnostics,
            ..Findings::default()
        }
    }

    fn json(&self, path: &Path, spelling: SpellingOptions) -> Value {
        let (mut definitions, mut aliases, mut least_observer) = (Vec::new(), Map::new(), None);
        if let Some(Checked { module, least_observer: least, .. }) = &self.checked {
            // JSON gives each level by its name, even within a type, and never as a join.
            let mut named = Cow::Borrowed(module);
            if sugar(module).shared.joins.exist(&module.levels) {
                forget_joins(named.to_mut());
            }
            let signatures = written_signatures(&named, spelling);
            definitions.extend(signatures.types.into_iter().map(|(var, ty)| {
                match signatures.brackets.get(&var) {
                    Some(brackets) => {
                        json!({"name": module.name(var), "parameters": brackets, "type": ty})
                    }
                    None => json!({"name": module.name(var), "type": ty}),
                }
            }));
            aliases.extend(signatures.aliases.into_iter().map(|it| (it.head, it.body.into())));
            least_observer = least
                .as_ref()
                .map(|least| Vec::from_iter(least.iter().map(|&level| module.levels.name(level))));
        }
        let diagnostic = |diagnostic: &Diagnostic| {
            let position = self
                .source
                .as_ref()
                .zip(diagnostic.span())
                .map(|(source, span)| source.position(span.start));
            let mut object = json!({
                "code": diagnostic.code.name(),
                "severity": if diagnostic.is_error() { "error" } else { "warning" },
                "message": diagnostic.message,
                "line": position.map(|position| position.line),
                "column": position.map(|position| position.column),
                "help": diagnostic.help,
            });
            if let Some((source, span)) = self.source.as_ref().zip(diagnostic.span())
                && let (start, file) = Files(source).at(span.start)
                && (start > 0 || self.is_in_calculus_file)
            {
                object["file"] = file.name().into();
            }
            object
        };
        let mut line = json!({
            "file": path.to_string_lossy(),
            "calculus": self.dialect.map(|dialect| dialect.name),
            "ok": Exit::of(&self.diagnostics).is_none(),
            "least_observer": least_observer,
        });
        (line["definitions"], line["types"]) = (definitions.into(), aliases.into());
        if let Some(passes) = &self.passes {
            line["passes"] = json!(passes);
        }
        line["diagnostics"] = self.diagnostics.iter().map(diagnostic).collect();
        line
    }
}
