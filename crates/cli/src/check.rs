//! `sealc check`

use std::borrow::Cow;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use sealc_driver::{Checked, Driver};
use sealc_ir::{Diagnostic, Dialect, Module, sugar};
use sealc_print::{Signatures, clean, signatures};
use sealc_surface::{forget_joins, is_implicit};
use sealc_syntax::{Files, Source};
use serde_json::{Map, Value, json};

use super::files::{Input, Ledger, Role};
use super::options::{InputOptions, OutputOptions, SpellingOptions};
use super::{Console, Exit, Run, batch, files};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The programs; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print only errors
    #[arg(short, long)]
    quiet: bool,
    /// Print one line of JSON for each file
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    output: OutputOptions,
    #[command(flatten)]
    spelling: SpellingOptions,
}

/// What was found out about one file, as far as checking got.
#[derive(Default)]
struct Findings {
    source: Option<Source>,
    dialect: Option<&'static Dialect>,
    checked: Option<Checked>,
    diagnostics: Vec<Diagnostic>,
}

pub(super) fn run(arguments: &Arguments, driver: &Driver, console: &mut Console) -> Run {
    let paths = arguments.files.iter().map(PathBuf::as_path);
    let (ledger, inputs) = Ledger::open(paths, &driver.limits, console)?;
    let output =
        ledger.claim(Role::Result, arguments.output.path()).map_err(|error| console.fail(error))?;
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
        if let Some(checked) = findings.checked.filter(|_| !arguments.quiet) {
            if arguments.files.len() > 1 {
                text = format!("-- {}\n", clean(&files::name(path)).replace('\n', " "));
            }
            list(&checked, arguments.spelling, &mut text);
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
    // JSON is the result even when it says no. A listing of a rejected program is not.
    if !output.is_standard() && (outcome.is_ok() || arguments.json) {
        output.write(console, &for_file)?;
    }
    outcome
}

fn list(
    Checked { module, least_observer, .. }: &Checked,
    spelling: SpellingOptions,
    text: &mut String,
) {
    text.push_str(&listed(module, spelling).lines(|var| module.name(var)));
    if let Some(least) = least_observer {
        _ = writeln!(
            text,
            "least observer: {}",
            sugar(module).glossary.joins.show_set(&module.levels, least)
        );
    }
}

/// The type of each definition that the user wrote.
fn listed(module: &Module, spelling: SpellingOptions) -> Signatures {
    signatures(&spelling.shown_copy(module), spelling.get(), |var| !is_implicit(module, var))
}

impl Findings {
    fn of(file: Input, input: &InputOptions, driver: &Driver) -> Findings {
        let source = match file.with_imports(&driver.limits) {
            Ok(source) => source,
            Err(error) => return Findings { diagnostics: vec![error], ..Findings::default() },
        };
        let options = input.read_options();
        let mut diagnostics = Vec::from_iter(source.warning().cloned());
        let checked = driver
            .read(&source, &options)
            .map_err(|error| diagnostics.extend_from_slice(error.diagnostics()))
            .ok();
        diagnostics
            .extend(checked.iter().flat_map(|it| input.reading(&source, driver).messages(it)));
        Findings {
            dialect: driver.calculus_of(&source, &options).ok(),
            source: Some(source),
            checked,
            diagnostics,
        }
    }

    fn json(&self, path: &Path, spelling: SpellingOptions) -> Value {
        let (mut definitions, mut aliases, mut least_observer) = (Vec::new(), Map::new(), None);
        if let Some(Checked { module, least_observer: least, .. }) = &self.checked {
            // A script knows each level by its name, within a type as everywhere else in JSON.
            let mut named = Cow::Borrowed(module);
            if sugar(module).glossary.joins.exist(&module.levels) {
                forget_joins(named.to_mut());
            }
            let signatures = listed(&named, spelling);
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
                && let (1.., file) = Files(source).at(span.start)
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
        line["diagnostics"] = self.diagnostics.iter().map(diagnostic).collect();
        line
    }
}
