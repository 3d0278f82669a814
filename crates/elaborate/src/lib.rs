//! Tree to IR: names are resolved and simple types inferred, one declaration at a time.
//!
//! The [`Reader`] drives the parser, so that each syntax tree is used while it is in the cache. The
//! forms that abbreviate others have their own layer, `surface`.

mod advice;
mod aliases;
mod comments;
mod declarations;
mod definitions;
mod header;
mod phrases;
mod quantifiers;
mod substitution;
mod surface;
mod terms;
mod types;
mod unknown;

use std::mem::{swap, take};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use sealc_ir::sugar::Order;
use sealc_ir::{
    DeclKind, Diagnostic, Dialect, Level, Limit, Limits, Meter, Module, Names, Rules, ShowType,
    Span, Threads, TypeId, Var, sugar, sugar_mut,
};
use sealc_print::{Brief, Spelled, with_spelled_types};
use sealc_surface::{Speller, is_implicit};
use sealc_syntax::{Files, Parser, Scope, Source, View, hidden_text};

use definitions::Defining;
use quantifiers::Quantifiers;
pub use surface::{Mismatch, NoTerm, Salvaged};
use surface::{Salvage, Surface};

/// Reads programs of one calculus.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    /// The calculus to read, whatever a `calculus` line says.
    pub dialect: &'static Dialect,
    /// Every known calculus, so that an error can say whose form it has met.
    pub others: &'a [&'static Dialect],
    /// The limits on a program.
    pub limits: Limits,
    /// The threads that it may use.
    pub threads: Threads,
}

/// What reading a program gives, with errors or without.
#[derive(Clone, Debug)]
pub struct Reading {
    /// The declarations that are simply typed. If there are errors, it is fit only for inspection.
    pub module: Module,
    /// The first error in each of the other declarations.
    pub errors: Vec<Diagnostic>,
    /// What is allowed, but seldom meant.
    pub warnings: Vec<Diagnostic>,
    /// For each use of a generic definition whose levels do not meet its conditions, the error;
    /// once with the definition that has the use, and once with each instance that it needs.
    pub unmet: Vec<(Var, Diagnostic)>,
    /// How many declarations were left out with no error, because one that they use has one.
    pub passed_over: usize,
}

impl<'a> Reader<'a> {
    /// A reader that knows one calculus and has the default limits.
    pub fn new(dialect: &'static Dialect) -> Self {
        Reader { dialect, others: &[], limits: Limits::default(), threads: Threads::ONE }
    }

    /// Parses `source` and its imports, and infers their simple types. Level conditions are not
    /// checked.
    pub fn read(self, source: &Source) -> Reading {
        self.read_for(source, &mut None)
    }

    fn read_for(self, source: &Source, salvage: &mut Option<Salvage>) -> Reading {
        let files = Files(source);
        if u32::try_from(files.text().len()).is_err() {
            return self.refusal(Limit::FileSize(u32::MAX.into()).into());
        }
        let header = match header::read(self.parser("", Names::default()), files, &self) {
            Ok(header) => header,
            Err(error) => return self.refusal(*error),
        };
        let mut module = Module::new(self.dialect, Arc::new(header.levels));
        module.names = header.names;
        if let Some(chains) = header.written {
            sugar_mut(&mut module).shared_mut().joins =
                sealc_surface::lattices::subsets(&chains, &module.names, &module.levels);
            sugar_mut(&mut module).shared_mut().order =
                Some(Order { chains, levels: module.levels.clone() });
        }
        // Dense programs have about one node for every five bytes.
        sealc_ir::reserve(&mut module, files.text().len() / 5);
        let mut elaborator = Elaborator::new(self, files, module);
        for (level, name) in header.declarations {
            elaborator.levels.declare(name.symbol, (level, name.span));
        }
        elaborator.surface.declared_levels = header.by_file;
        elaborator.surface.chain_files = header.chain_files;
        elaborator.surface.salvage = salvage.take();
        elaborator.program();
        *salvage = elaborator.surface.salvage.take();
        elaborator.finish()
    }

    /// Reads `term` in the scope of `module`, and adds it as a last, nameless definition.
    pub fn read_term(self, module: Module, term: &Source) -> Reading {
        let mut elaborator = Elaborator::new(self, Files(term), module);
        elaborator.resume();
        elaborator.lone_term();
        elaborator.finish()
    }

    /// What a program gives of which nothing can be read.
    fn refusal(self, error: Diagnostic) -> Reading {
        let module = Module::new(self.dialect, Arc::default());
        let (warnings, unmet) = Default::default();
        Reading { module, errors: vec![error], warnings, unmet, passed_over: 0 }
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

/// The type that the context needs, if it knows.
type Expected = Option<Spelled>;

struct Elaborator<'t> {
    reader: Reader<'t>,
    files: Files<'t>,
    /// The file that is being read, and the files whose names it sees.
    view: View,
    /// It holds the names until the end.
    parser: Parser<'t>,
    /// And this the spellings.
    speller: Speller,
    module: Module,
    terms: Scope<Var>,
    types: Scope<Var>,
    levels: Scope<(Level, Span)>,
    alias_params: FxHashMap<Var, Vec<Var>>,
    /// By the type of an alias and its arguments.
    alias_instances: FxHashMap<(TypeId, Vec<TypeId>), TypeId>,
    /// Where substitution in types first passed the work limit.
    limit_passed_at: Option<Span>,
    quantifiers: Quantifiers,
    surface: Surface,
    /// Whether the current definition uses one whose type is not known, or an import has failed.
    uses_broken: bool,
    lacks_import: bool,
    defining: Option<Defining>,
    brief: Brief,
    errors: Vec<Diagnostic>,
    passed_over: usize,
}

impl<'t> Elaborator<'t> {
    fn new(reader: Reader<'t>, files: Files<'t>, mut module: Module) -> Self {
        Meter::start(&mut module.types, &reader.limits);
        Elaborator {
            reader,
            files,
            view: View::default(),
            brief: Brief::new(&module),
            parser: reader.parser(files.0.text(), take(&mut module.names)),
            speller: Speller::new(take(&mut sugar_mut(&mut module).shared_mut().types)),
            module,
            terms: Scope::default(),
            types: Scope::default(),
            levels: Scope::default(),
            alias_params: FxHashMap::default(),
            alias_instances: FxHashMap::default(),
            limit_passed_at: None,
            quantifiers: Quantifiers::default(),
            surface: Surface::default(),
            uses_broken: false,
            lacks_import: false,
            defining: None,
            errors: Vec::new(),
            passed_over: 0,
        }
    }

    /// Brings all that the module already declares into scope.
    fn resume(&mut self) {
        for level in self.module.levels.iter() {
            let name = self.parser.names.intern(self.module.levels.name(level));
            self.levels.declare(name, (level, Span::default()));
        }
        for decl in self.module.decls.iter().filter(|decl| !is_implicit(&self.module, decl.var)) {
            let name = self.module[decl.var].name;
            if let DeclKind::Alias(params) = &decl.kind {
                self.alias_params.insert(decl.var, params.clone());
                self.types.declare(name, decl.var);
            } else {
                self.terms.declare(name, decl.var);
            }
        }
        self.resume_surface();
    }

    fn has_sugar(&self) -> bool {
        sugar(&self.module).is_used
    }

    /// Builds an error from the module. It spells each of `types` so, and others as the current
    /// definition's variables do.
    fn diagnose(
        &mut self,
        types: &[Spelled],
        build: impl Fn(&Module, ShowType<'_>) -> Diagnostic,
    ) -> Failure {
        let types = self.legible(types);
        self.lending(|module, brief| {
            brief.forget_spellings();
            brief.prefer(module, &sugar(module).shared.types, &types);
            brief.message(module, |show| build(module, show)).into()
        })
    }

    /// Runs `write` on the module, which is lent its names and spellings for that.
    fn lending<T>(&mut self, write: impl FnOnce(&Module, &mut Brief) -> T) -> T {
        self.exchange();
        let written = write(&self.module, &mut self.brief);
        self.exchange();
        written
    }

    fn exchange(&mut self) {
        swap(&mut self.module.names, &mut self.parser.names);
        swap(&mut sugar_mut(&mut self.module).shared_mut().types, &mut self.speller.sugars);
    }

    /// Reports the characters that can make the program look like another.
    fn report_hidden_text(&mut self) {
        let is_name = |word: &str| self.parser.names.find(word).is_some();
        for part in self.files.parts() {
            for found in hidden_text(self.files.text(), part, is_name) {
                if found.is_error() { &mut self.errors } else { &mut self.surface.warnings }
                    .push(found);
            }
        }
    }

    fn finish(mut self) -> Reading {
        if let Some(error) = self.excess() {
            return self.reader.refusal(error);
        }
        self.report_hidden_text();
        self.exchange();
        let Elaborator { reader, mut module, mut errors, surface, passed_over, .. } = self;
        // Unification knows no scopes, so it can carry a type variable out of its binder's.
        if Rules(module.dialect()).has_type_variables() && errors.is_empty() {
            Meter::start(&mut module.types, &reader.limits);
            let fault = with_spelled_types(&module, sealc_ir::verify_simple_types);
            errors.extend(fault.err().map(|fault| *fault.diagnostic));
        }
        Meter::stop(&mut module.types);
        if !errors.is_empty() {
            sealc_ir::mark_partial(&mut module);
        }
        Reading { module, errors, warnings: surface.warnings, unmet: surface.unmet, passed_over }
    }
}
