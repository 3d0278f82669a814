//! The certificate of a well-typed program, and of its translation if it has one.

use rustc_hash::FxHashMap;
use sealc_ir::{Code, Diagnostic, Level, Limits, Module, Var};
use sealc_print::TypePrinter;
use sealc_surface::operators;

use crate::coq::{Declarations, Expression, Numbered, ORDER_FACTS, Writer};
use crate::equality::{self, Equalities, Unproved};
use crate::interface::{self, sealing_type};
use crate::program::Program;
use crate::types::TypeTable;

/// The text of a Coq file, with what its user should know about it.
#[derive(Clone, Debug)]
pub struct Certificate {
    /// The self-contained file.
    pub text: String,
    /// One warning for each definition that the file does not compare with a translation.
    pub warnings: Vec<Diagnostic>,
}

/// Why there is no certificate.
#[derive(Clone, Debug)]
pub enum Refusal {
    /// A program is ill typed or beyond the theory, or the target cannot be a translation of the source.
    Unfit(Diagnostic),
    /// No proof was found for these definitions. They may or may not differ from their translations.
    Unproved(Vec<Unproved>),
}

impl From<Diagnostic> for Refusal {
    fn from(error: Diagnostic) -> Refusal {
        Refusal::Unfit(error)
    }
}

/// Writes the proof that each definition of `source` is well typed and noninterfering. Given a
/// `target`, it also proves that each definition there has the translated type, and the same meaning
/// once levels are erased.
pub fn certify(
    source: &Module,
    target: Option<&Module>,
    limits: &Limits,
) -> Result<Certificate, Refusal> {
    for module in [source].into_iter().chain(target) {
        sealc_print::with_spelled_types(module, sealc_ir::verify).map_err(|it| *it.diagnostic)?;
    }
    let mut types = TypeTable::new();
    let observer = sealc_equiv::observer(source);
    let target = target.map(|it| Program::target(it, source, &mut types)).transpose()?;
    let source = Program::source(source, &source.decls, &mut types)?;
    interface::check_keys(&source, &types)?;
    [&source].into_iter().chain(&target).try_for_each(|it| it.check_size(&types, limits))?;
    let translation = target.as_ref().map(|target| -> Result<_, Refusal> {
        let counterparts = interface::counterparts([&source, target], &observer, &types)?;
        let equalities = equality::prove([&source, target], &counterparts, &types, limits);
        Ok(Translation { target, counterparts, equalities: equalities.map_err(Refusal::Unproved)? })
    });
    let translation = translation.transpose()?;
    let mut warnings: Vec<_> =
        translation.iter().flat_map(|it| it.omissions(source.module)).collect();

    if source.definitions.is_empty() {
        let message = "the program has no definition, so the certificate has no theorem about one";
        warnings.push(Diagnostic::warning(Code::Usage, message));
    }

    let mut writer = Writer::new(&types, &source.module.levels);
    let stems =
        source.definitions.iter().map(|&(var, _)| (var, writer.stem(source.module.name(var))));
    let stems = stems.collect();
    let part = ProgramPart {
        writer,
        source: Numbered::new(&source),
        types: &types,
        printer: TypePrinter::new(source.module),
        observer,
        stems,
    };
    Ok(Certificate { text: part.write(translation.as_ref()), warnings })
}

/// A target, with the proof that it means the same as the source.
struct Translation<'a> {
    target: &'a Program<'a>,
    counterparts: FxHashMap<Var, Var>,
    equalities: Equalities,
}

impl Translation<'_> {
    /// Warns of each definition of `source` that the proof does not cover, other than an operator.
    fn omissions(&self, source: &Module) -> Vec<Diagnostic> {
        let definitions = source.definitions().map(|it| it.0);
        let omitted = definitions.filter(|&var| {
            !self.equalities.proved.contains(&var) && operators::declared_as(source, var).is_none()
        });
        let warn = |var| {
            let name = source.name(var);
            let message = match self.counterparts.contains_key(&var) {
                true => {
                    format!("the private `{name}` is not proved equal to that of the translation")
                }
                false => format!("the translation has no `{name}` of the translated type"),
            };
            Diagnostic::warning(Code::LeftOut, message)
                .with_label(source[var].span, "defined here")
                .with_help("the certificate says only that it is well typed and noninterfering")
        };
        omitted.map(warn).collect()
    }
}

/// One of the two programs. It is displayed as the name that the program has in the file.
#[derive(Clone, Copy)]
enum Role {
    Source,
    Target,
}

impl std::fmt::Display for Role {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Role::Source => "source",
            Role::Target => "target",
        })
    }
}

/// Writes Part 3.
struct ProgramPart<'a> {
    writer: Writer<'a>,
    source: Numbered<'a>,
    types: &'a TypeTable,
    printer: TypePrinter,
    observer: Vec<Level>,
    /// The start of the names of the theorems about each definition of the source.
    stems: FxHashMap<Var, String>,
}

impl ProgramPart<'_> {
    fn write(mut self, translation: Option<&Translation<'_>>) -> String {
        let source = self.source.program;
        let operators = operators::intact(source.module);
        let all = source.definitions.iter().map(|it| it.0);
        let stated = Vec::from_iter(all.filter(|var| !operators.contains_key(var)));
        let is_translated =
            |var: &Var| translation.is_some_and(|it| it.equalities.proved.contains(var));
        let translated = Vec::from_iter(stated.iter().copied().filter(is_translated));

        self.source();
        if let Some(translation) = translation {
            self.target(translation);
        }
        self.writer.file.comment("The larger types in the statements of the theorems");
        for &var in &stated {
            self.writer.ty(sealing_type(source, var, self.types));
        }
        self.writer.file.comment("The checks that Coq runs. A reader may skip to the theorems.");
        self.check_typing(Role::Source, source, &stated);
        if let Some(translation) = translation {
            self.check_typing(Role::Target, translation.target, &translated);
            self.check_meaning(translation, &translated);
        }
        self.writer.file.comment("Some inputs look alike, so noninterference is not vacuous.");
        self.inputs_exist(Role::Source);
        if translation.is_some() {
            self.inputs_exist(Role::Target);
        }
        for var in stated {
            self.theorems(var, translation.filter(|_| is_translated(&var)).map(|it| it.target));
        }
        self.writer.finish()
    }

    fn source(&mut self) {
        let source = self.source.program;
        self.writer.file.comment("The source");
        let keys = self.writer.context(&mut self.source, &source.keys);
        let assumptions = self.typed_names(source, &source.assumptions);
        let identifier = |_: &mut Writer<'_>, var| format!("{}_source", self.stems[&var]);
        let definitions = self.writer.bodies(&mut self.source, source.module, identifier);
        let parts = Declarations { keys, assumptions, definitions };
        self.writer.program("source", &self.source, &self.observer, parts);
    }

    /// Writes the target. It gets the observer and the assumptions of the source, since the claim is
    /// that it needs no more than those. Each definition that equals one of the source gets its name.
    fn target(&mut self, Translation { target, counterparts, equalities }: &Translation<'_>) {
        let (source, mut numbered) = (self.source.program, Numbered::new(target));
        let mut stems = FxHashMap::default();
        for (&var, &image) in counterparts {
            let stem = self.stems.get(&var);
            let is_assumption = stem.is_none();
            if is_assumption || equalities.proved.contains(&var) {
                numbered.number_like(image, &self.source, var);
                stems.extend(stem.map(|stem| (image, stem.clone())));
            }
        }
        self.writer.file.comment("The target");
        let keys = self.writer.context(&mut numbered, &target.keys);
        let assumptions = self.typed_names(target, &source.assumptions);
        let definitions = self.writer.bodies(&mut numbered, target.module, |writer, var| {
            stems.remove(&var).unwrap_or_else(|| writer.stem(target.module.name(var))) + "_target"
        });
        let parts = Declarations { keys, assumptions, definitions };
        self.writer.program("target", &numbered, &self.observer, parts);
    }

    /// Returns the name of the source's `var`, and its type translated into the calculus of `program`.
    fn name_and_type(&mut self, program: &Program<'_>, var: Var) -> [Expression; 2] {
        let ty = sealing_type(self.source.program, var, self.types);
        [self.writer.name(&mut self.source, var), self.writer.translated(ty, program.calculus)]
    }

    fn typed_names(&mut self, program: &Program<'_>, vars: &[Var]) -> Vec<Expression> {
        let entries = vars.iter().map(|&var| {
            let [name, ty] = self.name_and_type(program, var);
            self.writer.file.pair(name, ty)
        });
        entries.collect()
    }

    /// Has Coq check the types and the keys of `program`.
    fn check_typing(&mut self, role: Role, program: &Program<'_>, vars: &[Var]) {
        let types = self.typed_names(program, vars);
        self.writer.define_list(&format!("{role}_types"), "(name * type)", types);
        self.writer.file.prove(
            "Lemma",
            &format!("{role}_checked"),
            &format!("forall x t, lookup x {role}_types = Some t -> well_typed order {role} x t"),
            &format!("refine (check_types {ORDER_FACTS} {role} {role}_types _); run_check"),
        );
        self.writer.file.prove(
            "Lemma",
            &format!("{role}_secure"),
            &format!("forall x t, well_typed order {role} x t -> noninterfering order {role} x"),
            &format!("refine (check_keys {ORDER_FACTS} {role} _); run_check"),
        );
    }

    /// Writes the theorem that the noninterference of a program is not vacuous.
    fn inputs_exist(&mut self, role: Role) {
        self.writer.theorem(
            format!("{role}_has_inputs"),
            &format!("forall Q, exists g, alike_on order Q (assumptions {role}) g g"),
            "apply check_inputs; run_check",
        );
    }

    fn check_meaning(&mut self, translation: &Translation<'_>, vars: &[Var]) {
        let proof = &translation.equalities.proof;
        let steps = self.writer.steps(proof, &proof.steps);
        self.writer.file.define("steps", steps);
        let names = vars.iter().map(|&var| self.writer.name(&mut self.source, var)).collect();
        self.writer.define_list("translated", "name", names);
        self.writer.file.prove(
            "Lemma",
            "steps_checked",
            "forall x, existsb (Pos.eqb x) translated = true -> same_meaning order source target x",
            "refine (check_proof order source target steps translated _); run_check",
        );
    }

    /// Writes the theorems about the definition `var`, and about its translation if `target` has one.
    fn theorems(&mut self, var: Var, target: Option<&Program<'_>>) {
        let (source, stem) = (self.source.program, self.stems[&var].clone());
        let ty = self.printer.show_var(source.module, var);
        self.writer.file.comment(&format!("The theorems about {} : {ty}", source.module.name(var)));
        let name = self.writer.name(&mut self.source, var);
        let programs =
            [(Role::Source, source)].into_iter().chain(target.map(|it| (Role::Target, it)));
        let (mut claims, mut proofs) = (Vec::new(), Vec::new());
        for (role, program) in programs {
            let [_, ty] = self.name_and_type(program, var);
            self.writer.theorem(
                format!("{stem}_{role}_typed"),
                &format!("well_typed order {role} {name} {ty}"),
                &format!("apply {role}_checked; run_check"),
            );
            claims.push(format!("noninterfering order {role} {name}"));
            proofs.push(format!("({role}_secure _ _ {stem}_{role}_typed)"));
        }
        if target.is_some() {
            let statement = format!("same_meaning order source target {name}");
            self.writer.theorem(
                format!("{stem}_same_meaning"),
                &statement,
                "apply steps_checked; run_check",
            );
        }
        let proof =
            if target.is_some() { format!("(conj {})", proofs.join(" ")) } else { proofs.concat() };
        self.writer.theorem(
            format!("{stem}_noninterfering"),
            &claims.join(" /\\ "),
            &format!("exact {proof}"),
        );
    }
}
