//! How the elaborator starts on a program, and how it hands over the result.

use std::mem::{swap, take};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{Checkpoint, DeclKind, Meter, Module, Rules, Span, mark_partial, pruned, sugar_mut};
use sealc_print::{TypePrinter, with_spelled_types};
use sealc_surface::{Speller, is_implicit};
use sealc_syntax::{Files, Scope, View, hidden_text};

use crate::quantifiers::Quantifiers;
use crate::recovery::Faults;
use crate::surface::Surface;
use crate::{Elaborated, Elaborator, Frontend, Labels, Outline};

impl<'t> Elaborator<'t> {
    pub fn new(frontend: Frontend<'t>, files: Files<'t>, mut module: Module) -> Self {
        Meter::start(&mut module.types, &frontend.limits);
        Elaborator {
            frontend,
            labels: Labels::Kept,
            files,
            view: View::default(),
            type_printer: TypePrinter::new(&module),
            parser: frontend.parser(files.0.text(), take(&mut module.names)),
            speller: Speller::new(take(&mut sugar_mut(&mut module).shared_mut().types)),
            start: Checkpoint::new(&module),
            assumptions: module.assumptions().collect(),
            module,
            terms: Scope::default(),
            types: Scope::default(),
            levels: Scope::default(),
            alias_params: FxHashMap::default(),
            alias_instances: FxHashMap::default(),
            limit_passed_at: None,
            quantifiers: Quantifiers::default(),
            surface: Surface::default(),
            lacks_import: false,
            defining: None,
            faults: Faults::default(),
            errors: Vec::new(),
            pending_holes: Vec::new(),
            holes: Vec::new(),
            outline: Outline::default(),
        }
    }

    /// Brings all that the module already declares into scope.
    pub fn resume(&mut self) {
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

    /// Runs `job` on the module while that has its names and spellings, as the printer needs.
    pub fn with_whole_module<T>(
        &mut self,
        job: impl FnOnce(&mut Module, &mut TypePrinter) -> T,
    ) -> T {
        self.swap_tables();
        let result = job(&mut self.module, &mut self.type_printer);
        self.swap_tables();
        result
    }

    fn swap_tables(&mut self) {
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

    /// Ends the program. The faulty definitions leave its module, and stay in its outline.
    pub fn finish(mut self) -> Elaborated {
        if let Some(error) = self.limit_error() {
            return self.frontend.refusal(error);
        }
        self.report_hidden_text();
        self.swap_tables();
        let Elaborator { frontend, mut module, mut errors, surface, holes, mut outline, .. } = self;
        // Unification knows no scopes, so it can carry a type variable out of its binder's.
        if Rules(module.dialect()).has_type_variables() && errors.is_empty() {
            Meter::start(&mut module.types, &frontend.limits);
            let fault = with_spelled_types(&module, sealc_ir::verify_simple_types);
            errors.extend(fault.err().map(|fault| *fault.diagnostic));
        }
        Meter::stop(&mut module.types);
        let faulty = FxHashSet::from_iter(outline.faulty_definitions());
        debug_assert!(faulty.is_empty() || !errors.is_empty(), "a fault has no error");
        if !faulty.is_empty() {
            let rest = pruned(&module, |var| !faulty.contains(&var) && !is_implicit(&module, var));
            outline.whole = Some(Arc::new(std::mem::replace(&mut module, rest)));
        }
        if !errors.is_empty() {
            mark_partial(&mut module);
        }
        let Surface { warnings, unmet, .. } = surface;
        Elaborated { module, errors, warnings, unmet, holes, outline }
    }
}
