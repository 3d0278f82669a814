//! The standard layout of a program or a calculus file.

use sealc_ir::Dialect;
use sealc_pipeline::check_registry;
use sealc_syntax::Source;

use crate::{Driver, Error, FigureOptions, ReadOptions, Typesetter, error_of, is_rules, usage};

/// How a text is read for formatting, and whether its symbols change.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FormatOptions {
    /// The calculus, in place of the `calculus` line and the extension. The name `calculus` says
    /// that the text is a calculus file.
    pub calculus: Option<String>,
    /// The spelling of the symbols in the result.
    pub symbols: Symbols,
    /// Whether a program is set in LaTeX, and how wide. Plain text has the same layout whatever the
    /// width.
    pub figure: FigureOptions,
}

/// What formatting does to symbols that have two spellings, such as `->` and `→`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Symbols {
    /// Each symbol keeps its spelling.
    #[default]
    AsWritten,
    /// Each symbol takes its Unicode spelling. A calculus file cannot be respelled.
    Unicode,
}

impl Driver {
    /// Lays out `source`, which is a program or a calculus file. It need only parse.
    pub fn format(&self, source: &Source, options: &FormatOptions) -> Result<String, Error> {
        check_registry(&self.registry)?;
        let typesetter = Typesetter::new(options.figure);
        if is_rules(source, options.calculus.as_deref()) {
            return match options.symbols {
                _ if typesetter.is_some() => {
                    Err(usage("`--latex` does not apply to a calculus file")
                        .with_help("`sealc rules --latex` typesets its rules")
                        .into())
                }
                Symbols::AsWritten => self.format_rules(source),
                Symbols::Unicode => {
                    Err(usage("`--unicode` does not apply to a calculus file").into())
                }
            };
        }
        let read = ReadOptions { calculus: options.calculus.clone(), ..ReadOptions::default() };
        let dialect = self.calculus_of(source, &read)?;
        // The text is laid out before it is respelled, so that an error points into `source`.
        let text = self.format_program(source.text(), dialect)?;
        if let Some(typesetter) = typesetter {
            return Ok(typesetter.declarations(&text, dialect).finish());
        }
        match options.symbols {
            Symbols::AsWritten => Ok(text),
            Symbols::Unicode => {
                self.format_program(&sealc_editor::to_unicode(&text, dialect), dialect)
            }
        }
    }

    /// Lays out `text`, which is a program of `dialect`.
    pub fn format_program(&self, text: &str, dialect: &'static Dialect) -> Result<String, Error> {
        sealc_editor::format(text, dialect, &self.calculi()).map_err(error_of)
    }
}
