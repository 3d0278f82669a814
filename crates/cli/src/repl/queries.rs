//! The entries that ask about the program and do not change it.

use rustc_hash::FxHashSet;
use sealc_driver::{DeriveOptions, Error, Require, StepOptions, definition, questions, usage};
use sealc_equiv::{Answer, Verdict, with_evidence};
use sealc_ir::{DeclKind, Diagnostic, Module, Symbol, Term, TermId, Var, relaxed, sugar};
use sealc_pipeline::{Manager, Stage, Verify};
use sealc_print::{escape_controls, signatures};
use sealc_surface::is_implicit;
use sealc_syntax::Source;

use super::program::SourceDecl;
use super::session::{ENTRY, Session};
use crate::{Run, eval};

impl Session<'_> {
    /// Adds `term` to `module` as a last, nameless definition, and returns its variable and body.
    /// It fails if the term, or a definition that it uses, breaks the rules of `require`.
    fn with_term(
        &mut self,
        module: Module,
        term: &str,
        require: Require,
    ) -> Run<(Module, Var, TermId)> {
        self.program.report(&self.program.checked.type_errors, self.console)?;
        let source = Source::new(ENTRY, term);
        let checked = self.program.driver.read_term(module, &source);
        self.console
            .report(Some(&source), &[&checked.type_errors[..], &checked.warnings].concat())?;
        let (var, body) = definition(&checked.module, None).map_err(|it| self.console.fail(it))?;

        if require == Require::SimplyTyped {
            return Ok((checked.module, var, body));
        }
        let used = dependencies(&checked.module, [var]);
        let (mut own, mut inherited) = (Vec::new(), Vec::new());
        for (culprit, error) in checked.flow_errors.into_iter().filter(|it| used.contains(&it.0)) {
            if culprit == var { own.push(error) } else { inherited.push(error) }
        }
        // An instance repeats the error of the use that needs it, which is shown only once.
        inherited.retain(|error| !own.contains(error));
        inherited.dedup();
        self.program.report(&inherited, self.console)?;
        self.console.report(Some(&source), &own)?;
        Ok((checked.module, var, body))
    }

    /// Returns the definition that `term` names, if it is only a name. Otherwise this adds a
    /// nameless definition for it.
    fn definition_for(
        &mut self,
        module: Module,
        term: &str,
        require: Require,
    ) -> Run<(Module, Var, TermId)> {
        let (mut module, var, body) = self.with_term(module, term, require)?;
        let named = module
            .definitions()
            .find(|&(var, _)| module[body].term == Term::Var(var) && !is_implicit(&module, var));
        if named.is_some() {
            module.decls.pop();
        }
        let (var, body) = named.unwrap_or((var, body));
        Ok((module, var, body))
    }

    fn module(&self) -> Module {
        self.program.module().clone()
    }

    /// Prints the name and type of each definition among `decls`.
    pub fn show_definitions(&mut self, decls: &[SourceDecl]) -> Run {
        let names: FxHashSet<_> = decls.iter().filter_map(SourceDecl::key).collect();
        let is_new = |module: &Module, var| names.contains(&(module.name(var), false));
        self.show_types(self.module(), is_new, None)
    }

    /// Runs `:type`, which prints the type of a term or of a generic definition.
    pub fn show_type(&mut self, term: &str) -> Run {
        let module = self.module();
        let generic =
            sugar(&module).generics.values().map(|it| it.var).find(|&it| module.name(it) == term);
        let (module, var) = match generic {
            Some(var) => (module, var),
            None => self
                .with_term(module, term, Require::WellTyped)
                .map(|(module, var, _)| (module, var))?,
        };
        self.show_types(module, |_, other| other == var, Some(&escape_controls(term)))
    }

    /// Prints the types of some definitions as `check` does, with only the aliases that they need.
    fn show_types(
        &mut self,
        module: Module,
        is_wanted: impl Fn(&Module, Var) -> bool,
        label: Option<&str>,
    ) -> Run {
        let types = signatures(&self.spelling.shown_copy(&module), self.spelling.get(), |var| {
            is_wanted(&module, var)
        });
        let name = |var| label.unwrap_or(module.name(var));
        self.console.print(&types.lines(name))
    }

    /// Prints the normal form of `term`.
    pub fn evaluate(&mut self, term: &str) -> Run {
        let (module, ..) = self.with_term(self.module(), term, Require::WellTyped)?;
        let module = self.spelling.shown(module);
        let result = self.program.driver.eval(&module, None, self.spelling.get());
        let text = result.map_err(|error| self.console.fail(error))?;
        self.console.print(&text)
    }

    /// Runs `:steps`, which prints each step in the reduction of `term`.
    pub fn steps(&mut self, term: &str) -> Run {
        let (module, var, body) = self.definition_for(self.module(), term, Require::WellTyped)?;
        let module = self.spelling.shown(module);
        let mut options = StepOptions::default();
        options.spelling = self.spelling.get();
        let steps = self.program.driver.steps(&module, (var, body), &options);
        eval::stream(steps.map_err(|error| self.console.fail(error))?, self.console)
    }

    /// Runs `:derive`, which prints the typing derivation of `term`.
    pub fn derive(&mut self, term: &str) -> Run {
        let (module, var, _) = self.definition_for(self.module(), term, Require::WellTyped)?;
        let module = self.spelling.shown(module);
        let mut options = DeriveOptions::default();
        options.spelling = self.spelling.get();
        let derivation = self.program.driver.derive(&module, var, &options);
        let text = derivation.map_err(|error| self.console.fail(error))?;
        self.console.print(&text)
    }

    /// Runs `:equiv`, which says whether the observer can tell two `terms` apart.
    pub fn compare(&mut self, terms: &str) -> Run {
        let [a, b] = operands(terms)[..] else {
            let error = usage("`:equiv` takes two terms");
            return Err(self
                .console
                .fail(error.with_help("put each in parentheses, unless it is a name")));
        };
        let (mut module, a, _) = self.definition_for(self.module(), a, Require::WellTyped)?;
        let a = with_name(&mut module, a, "first");
        let (mut module, b, _) = self.definition_for(module, b, Require::WellTyped)?;
        let b = with_name(&mut module, b, "second");
        // A witness must be well typed, so unused definitions, which may be rejected, are dropped.
        let used = dependencies(&module, [a, b]);
        module.decls.retain(|it| !matches!(it.kind, DeclKind::Def(_)) || used.contains(&it.var));
        let module = self.spelling.shown(module);

        self.show_answer(questions::compare(
            &self.program.driver,
            &module,
            module.name(a),
            module.name(b),
        ))
    }

    /// Runs `:leaks`, which says whether `term` leaks.
    pub fn leaks(&mut self, term: &str) -> Run {
        let module = self.program.module();
        if sugar(module).generics.values().any(|it| module.name(it.var) == term) {
            self.program.report(&self.program.checked.type_errors, self.console)?;
            let answer =
                questions::leaks(&self.program.driver, &relaxed(self.module()), Some(term));
            let reword = |it| with_evidence(it, |program| self.spelling.shown(program));
            return self.show_answer(answer.map(reword));
        }
        let (mut module, var, _) =
            self.definition_for(relaxed(self.module()), term, Require::SimplyTyped)?;
        let var = with_name(&mut module, var, "it");
        let module = self.spelling.shown(module);
        self.show_answer(questions::leaks(&self.program.driver, &module, Some(module.name(var))))
    }

    fn show_answer(&mut self, answer: Result<Answer, Error>) -> Run {
        let answer = answer.map_err(|error| self.console.fail(error))?;
        if let Verdict::Unknown(reason) = &answer.verdict {
            self.console.print(&format!("{}\n", answer.word()))?;
            return Err(self.console.fail(reason.clone()));
        }
        self.console.print(&answer.explain(self.spelling.get()))
    }

    /// Runs `:browse`, which lists every declaration, and names the rejected definitions.
    pub fn browse(&mut self) -> Run {
        let mut preamble = self.module();
        preamble.decls.retain(|decl| !matches!(decl.kind, DeclKind::Def(_)));
        preamble.decls.iter_mut().for_each(|decl| decl.comment = None);
        preamble.comment = None;
        self.console
            .print(&sealc_print::print(&self.spelling.shown(preamble), self.spelling.get()))?;
        let module = self.module();
        if module.definitions().next().is_some() || !sugar(&module).generics.is_empty() {
            self.console.print("\n")?;
        }
        let rejected = self.program.checked.flow_errors.iter().map(|&(var, _)| var);
        let rejected =
            rejected.filter(|&var| !is_implicit(&module, var)).map(|var| module.name(var));
        let rejected = Vec::from_iter(rejected).join(", ");
        self.show_types(module, |_, _| true, None)?;
        if rejected.is_empty() {
            Ok(())
        } else {
            self.console.print(&format!("rejected: {rejected}\n"))
        }
    }

    /// Runs `:to`, which prints the whole program converted to `calculus`.
    pub fn convert(&mut self, calculus: &str) -> Run {
        let program = self.program_knowing(calculus)?;
        let (driver, module) = (&program.driver, program.module().clone());
        let plan =
            driver.calculus(calculus).and_then(|to| driver.registry.route(module.dialect(), to));
        let plan = plan.map_err(|error| self.console.fail(error))?;
        program.report(&program.checked.errors(), self.console)?;
        let mut warnings: Vec<Diagnostic> = Vec::new();
        let mut gather = |stage: &Stage<'_>| warnings.extend_from_slice(stage.warnings);
        let manager = Manager::new(Verify::Types, self.program.driver.limits);
        let outcome = manager.run(module, &plan, &mut [&mut gather]);
        program.report(&warnings, self.console)?;
        match outcome {
            Ok(module) => self
                .console
                .print(&sealc_print::print(&self.spelling.shown(module), self.spelling.get())),
            Err(failure) => program.report(Error::from(failure).diagnostics(), self.console),
        }
    }
}

/// Returns `roots` and every variable that they use, directly or not.
fn dependencies<const N: usize>(module: &Module, roots: [Var; N]) -> FxHashSet<Var> {
    let mut used = FxHashSet::from_iter(roots);
    for (definition, body) in module.definitions().rev() {
        if used.contains(&definition) {
            module.for_each_use(body, |var| _ = used.insert(var));
        }
    }
    used
}

/// Returns `var` if it has a name. Otherwise `var` must be the last definition, and it is replaced
/// by a variable with an unused name like `hint`.
fn with_name(module: &mut Module, var: Var, hint: &str) -> Var {
    if module[var].name != Symbol::WILDCARD {
        return var;
    }
    let mut name = hint.to_owned();
    while module.names.find(&name).is_some() {
        name.push('\'');
    }
    let named = module.generate(&name, module[var].ty, module[var].span);
    module.decls.last_mut().into_iter().for_each(|decl| decl.var = named);
    named
}

/// Splits `text` at the white space outside all brackets.
fn operands(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let is_between = |c: char| {
        depth += i64::from("([{⟨".contains(c)) - i64::from(")]}⟩".contains(c));
        depth == 0 && c.is_whitespace()
    };
    text.split(is_between).filter(|operand| !operand.is_empty()).collect()
}
