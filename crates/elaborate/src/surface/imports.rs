//! The checks on imports. The `Source` holds the imported files already, and the elaborator reads
//! their declarations like those of the main file.

use sealc_ir::{Code, Diagnostic, Level, Span};
use sealc_syntax::ast::Name;
use sealc_syntax::{Namespace, View};

use crate::Elaborator;
use crate::declarations::misplaced;

impl Elaborator<'_> {
    /// Switches to another file, which sees the top-level names in `view`.
    pub(crate) fn set_view(&mut self, view: View) {
        self.terms.set_view(&view);
        self.types.set_view(&view);
        self.surface.constructors.set_view(&view);
        self.surface.fields.set_view(&view);
        self.surface.own_order = None;
        self.view = view;
    }

    /// Returns the error for `name`, if it is declared in a file that this one does not import.
    pub(crate) fn not_imported(&self, space: Namespace, name: Name) -> Option<Diagnostic> {
        let declaration = match space {
            Namespace::Term => self.declared_term(name.symbol)?,
            Namespace::Type => self.module[self.types.get_anywhere(name.symbol)?].span,
            Namespace::Field => self.surface.fields.get_anywhere(name.symbol)?.span,
            Namespace::Level => return None,
        };
        let (file, source) = self.files.at(declaration.start);
        let (text, file_name) = (&self.parser.names[name.symbol], source.name());
        (!self.view.sees(file)).then(|| {
            let message =
                format!("`{text}` is declared in {file_name}, which this file does not import");
            Diagnostic::error(Code::UnknownName, message)
                .with_label(name.span, "not in scope here")
                .with_help(
                    "a file sees only its own names and those of its imports: add an `import` line",
                )
        })
    }

    /// Whether the current file declares `level`, or imports a file that does.
    pub(crate) fn sees_level(&self, level: Level) -> bool {
        let declares = |file| self.surface.declared_levels.contains(&(file, level));
        self.view.visible_files().is_none_or(|mut files| files.any(declares))
    }

    /// Warns if an imported file uses a level that it neither declares nor imports, once for each
    /// file and level. It is no error, because all files share one order of levels.
    pub(crate) fn note_use_of_level(&mut self, level: Level, span: Span) {
        let file = self.view.file();
        if !self.view.is_main()
            && self.surface.used_levels.insert((file, level))
            && !self.sees_level(level)
        {
            let name = self.module.levels.name(level);
            let message =
                format!("this file uses the level `{name}`, but does not declare or import it");
            let warning = Diagnostic::warning(Code::Import, message)
                .with_label(span, "the level comes from another file of the program")
                .with_help("declare it in a `levels` line here too, so that the file stands alone");
            self.surface.warnings.push(warning);
        }
    }

    /// Checks that the file at the quoted `path` has been loaded.
    pub(crate) fn import(&mut self, keyword: Span, path: Span) {
        let failure = match self.files.outcome(path) {
            Some(Ok(_)) => return,
            Some(Err(error)) => error.clone().into(),
            // The module has no variable only before the first `type`, `assume` or `def`.
            None if self.files.imported().is_empty() && self.module.vars().len() == 0 => {
                let message =
                    format!("the file {} is not supplied", &self.files.text()[path.range()]);
                let help = "the library reads no file itself: give it the imports by \
                            `Source::with_imports`";
                let error = Diagnostic::error(Code::Import, message);
                error.with_label(path, "imported here").with_help(help).into()
            }
            None => misplaced(keyword, "`import` comes before the first `type`, `assume` or `def`"),
        };
        self.lacks_import = true;
        self.report(failure);
    }

    /// Checks that the `calculus` line of an imported file names the importer's calculus.
    pub(crate) fn check_imported_calculus(&mut self, name: Name) {
        let (ours, theirs) = (self.frontend.dialect.name, &self.parser.names[name.symbol]);
        if ours == theirs || self.view.is_main() {
            return;
        }
        let error = Diagnostic::error(
            Code::Import,
            format!("this file is {theirs}, but a program of {ours} imports it"),
        );
        self.report(
            error
                .with_label(name.span, "its calculus")
                .with_help("a file without a `calculus` line is read in its importer's"),
        )
    }
}
