//! Tree to IR: names are resolved and simple types inferred, one declaration at a time.
//!
//! The [`Reader`] drives the parser, so that each syntax tree is used while it is in the cache.

mod comments;
mod declarations;
mod header;
mod phrases;
mod quantifiers;
mod terms;
mod types;
mod unknown;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use sealc_ir::{
    DeclKind, Diagnostic, Dialect, Level, Limit, Limits, Module, Names, ShowType, Span, Var,
};
use sealc_print::{Brief, with_spelled_types};
use sealc_syntax::{Parser, Scope};

use quantifiers::Quantifiers;

/// Reads programs of one calculus.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    /// The calculus to read, whatever a `calculus` line says.
    pub dialect: &'static Dialect,
    /// Every known calculus, so that an error can say whose form it has met.
    pub others: &'a [&'static Dialect],
    /// The limits on a program.
    pub limits: Limits,
}

/// What reading a program gives, with errors or without.
#[derive(Clone, Debug)]
pub struct Reading {
    /// The declarations that are simply typed. If there are errors, it is fit only for inspection.
    pub module: Module,
    /// The first error in each of the other declarations.
    pub errors: Vec<Diagnostic>,
}

impl<'a> Reader<'a> {
    /// A reader that knows one calculus and has the default limits.
    pub fn new(dialect: &'static Dialect) -> Self {
        Reader { dialect, others: &[], limits: Limits::default() }
    }

    /// Parses `text` and infers its simple types. Level conditions are not checked.
    pub fn read(self, text: &str) -> Reading {
        let empty = |error| Reading {
            module: Module::new(self.dialect, Arc::default()),
            errors: vec![error],
        };
        if u32::try_from(text.len()).is_err() {
            return empty(Limit::FileSize(u32::MAX.into()).into());
        }
        let header = match header::read(self.parser(text, Names::default()), &self) {
            Ok(header) => header,
            Err(error) => return empty(*error),
        };
        let mut module = Module::new(self.dialect, Arc::new(header.levels));
        module.names = header.names;
        // Dense programs have about one node for every five bytes.
        sealc_ir::reserve(&mut module, text.len() / 5);
        let mut elaborator = Elaborator::new(self, text, module);
        for (level, name) in header.declarations {
            elaborator.levels.declare(name.symbol, (level, name.span));
        }
        elaborator.program();
        elaborator.finish()
    }

    /// Reads `text` as one term in the scope of `module`, and adds it as a last, nameless definition.
    pub fn read_term(self, module: Module, text: &str) -> Reading {
        let mut elaborator = Elaborator::new(self, text, module);
        elaborator.resume();
        elaborator.lone_term();
        elaborator.finish()
    }

    fn parser<'t>(&self, text: &'t str, names: Names) -> Parser<'t>
    where
        'a: 't,
    {
        Parser::new(text, names, self.dialect, self.others)
    }
}

/// Why a declaration is given up: an error, or `None` if one in an earlier declaration is the cause.
struct Failure(Option<Box<Diagnostic>>);

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Failure {
        Failure(Some(Box::new(error)))
    }
}

type Elaborate<T> = Result<T, Failure>;

struct Elaborator<'t> {
    reader: Reader<'t>,
    text: &'t str,
    /// It holds the names until the end.
    parser: Parser<'t>,
    module: Module,
    terms: Scope<Var>,
    types: Scope<Var>,
    levels: Scope<(Level, Span)>,
    alias_params: FxHashMap<Var, Vec<Var>>,
    quantifiers: Quantifiers,
    /// Whether the current definition uses one whose type is not known.
    uses_broken: bool,
    brief: Brief,
    errors: Vec<Diagnostic>,
}

impl<'t> Elaborator<'t> {
    fn new(reader: Reader<'t>, text: &'t str, mut module: Module) -> Self {
        Elaborator {
            reader,
            text,
            brief: Brief::new(&module),
            parser: reader.parser(text, std::mem::take(&mut module.names)),
            module,
            terms: Scope::default(),
            types: Scope::default(),
            levels: Scope::default(),
            alias_params: FxHashMap::default(),
            quantifiers: Quantifiers::default(),
            uses_broken: false,
            errors: Vec::new(),
        }
    }

    /// Brings all that the module already declares into scope.
    fn resume(&mut self) {
        for level in self.module.levels.iter() {
            let name = self.parser.names.intern(self.module.levels.name(level));
            self.levels.declare(name, (level, Span::default()));
        }
        for decl in &self.module.decls {
            let name = self.module[decl.var].name;
            if let DeclKind::Alias(params) = &decl.kind {
                self.alias_params.insert(decl.var, params.clone());
                self.types.declare(name, decl.var);
            } else {
                self.terms.declare(name, decl.var);
            }
        }
    }

    /// Builds an error from the module, which is lent its names for that.
    fn diagnose(&mut self, build: impl Fn(&Module, ShowType<'_>) -> Diagnostic) -> Failure {
        std::mem::swap(&mut self.module.names, &mut self.parser.names);
        let error = self.brief.message(&self.module, |show| build(&self.module, show));
        std::mem::swap(&mut self.module.names, &mut self.parser.names);
        error.into()
    }

    fn finish(self) -> Reading {
        let Elaborator { mut module, mut errors, parser, .. } = self;
        let may_escape = parser.has_type_variables();
        module.names = parser.names;
        // Unification knows no scopes, so it can carry a type variable out of its binder's.
        if may_escape && errors.is_empty() {
            let fault = with_spelled_types(&module, sealc_ir::verify_simple_types);
            errors.extend(fault.err().map(|fault| *fault.diagnostic));
        }
        module.is_partial |= !errors.is_empty();
        Reading { module, errors }
    }
}
