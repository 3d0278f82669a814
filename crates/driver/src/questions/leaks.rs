//! Chooses the definitions that `leaks` analyses, and the program in which it does so.
//!
//! That is usually the user's program. If the solver does not know what the qualifiers of its
//! calculus mean, it analyses the program's *image*: its translation into a *host* calculus.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_elaborate::Frontend;
use sealc_equiv::{
    Answer, Excerpts, Inquiry, Trust, Verdict, can_host_comparison, has_qualifiers, is_decidable,
    leak_answer, match_declarations, measured_by_verdict, observer, with_foreign_evidence,
    with_note, with_own_evidence,
};
use sealc_grammar::canonical_name;
use sealc_ir::sugar::GenericId;
use sealc_ir::{Code, Diagnostic, Level, Module, Var, sugar, verify_simple_types};
use sealc_pipeline::{Manager, Verify};
use sealc_print::TypePrinter;
use sealc_surface::{is_implicit, is_written};

use super::{generics, nearest, require_equivalence};
use crate::lookup::usage;
use crate::{Driver, Error, definition, list_names};

/// Decides whether the definition called `name` leaks, in a simply typed program. Without a name it
/// analyses the last definition, and a note lists any others that may leak.
pub fn leaks(driver: &Driver, module: &Module, name: Option<&str>) -> Result<Answer, Error> {
    leaks_with(driver, module, name, &LeakOptions::default())
}

/// What to ask about a definition, besides whether it leaks.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LeakOptions {
    /// The names of the policies: definitions with the same parameters, whose values may be
    /// released.
    pub release: Vec<String>,
    /// Whether to count the results that an observer can tell apart.
    pub measure: bool,
}

/// Does what [`leaks`] does, under `options`.
pub fn leaks_with(
    driver: &Driver,
    module: &Module,
    name: Option<&str>,
    options: &LeakOptions,
) -> Result<Answer, Error> {
    let subject = LeakSubject::of(driver, module)?;
    let answer = subject.ask_with(name, options)?;
    let is_partial = name.is_none() && matches!(answer.verdict, Verdict::Alike);
    let note = is_partial.then(|| subject.caveat(subject.other_suspects(options))).flatten();
    Ok(with_note(answer, note))
}

/// A definition that can be analysed for leaks.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    Plain(Var),
    Generic(GenericId),
}

/// The translation of the user's program that is analysed in its place.
struct Image {
    module: Module,
    /// The declaration in the translation for each declaration of the user's program.
    vars: FxHashMap<Var, Var>,
}

/// A simply typed program, prepared for questions about leaks.
pub struct LeakSubject<'a> {
    driver: &'a Driver,
    module: &'a Module,
    image: Option<Image>,
    /// The least observer that an answer is about.
    observer: Vec<Level>,
}

impl<'a> LeakSubject<'a> {
    /// Returns the calculus that `module` must be translated into for analysis, if any. Only
    /// qualifiers whose meaning the solver does not know need a translation.
    pub fn host(driver: &Driver, module: &Module) -> Option<&'static str> {
        let needs_one = has_qualifiers(module.dialect()) && !is_decidable(module);
        needs_one.then(|| nearest(driver, module, can_host_comparison))?
    }

    /// Prepares `module` for analysis. It fails if the calculus has neither an equivalence of its
    /// own nor a [host](Self::host).
    pub fn of(driver: &'a Driver, module: &'a Module) -> Result<Self, Error> {
        let Some(host) = LeakSubject::host(driver, module) else {
            require_equivalence(driver, module)?;
            return Ok(LeakSubject { driver, module, image: None, observer: observer(module) });
        };
        // An insecure flow stays insecure when translated, so only simple types can be verified.
        let plan = driver.registry.route(module.dialect(), driver.registry.calculus(host)?)?;
        let image =
            Manager::new(Verify::None, driver.limits).run(module.clone(), &plan, &mut [])?;
        verify_simple_types(&image, &|ty| TypePrinter::new(&image).show(&image, ty))
            .map_err(|fault| *fault.diagnostic)?;
        let observer = observer(&image);
        let image = Image { vars: match_declarations(module, &image), module: image };
        Ok(LeakSubject { driver, module, image: Some(image), observer })
    }

    fn trust(&self) -> Trust {
        Trust::of(self.module.dialect())
    }

    /// Returns the program that the solver sees: the image if there is one, or else the user's.
    fn analysed(&self) -> &Module {
        self.image.as_ref().map_or(self.module, |image| &image.module)
    }

    /// Returns the declaration of the analysed program that corresponds to the user's `var`.
    fn counterpart(&self, var: Var) -> Option<Var> {
        self.image.as_ref().map_or(Some(var), |image| image.vars.get(&var).copied())
    }

    /// Returns the variable that carries the name and the span of `target`.
    fn var(&self, target: Target) -> Var {
        match target {
            Target::Plain(var) => var,
            Target::Generic(id) => sugar(self.module).generics[id].var,
        }
    }

    fn name(&self, target: Target) -> &'a str {
        self.module.name(self.var(target))
    }

    /// Returns the `wanted` plain definitions and all the generic ones, in source order.
    fn targets(&self, wanted: impl Fn(Var) -> bool) -> Vec<Target> {
        let plain = self.module.definitions().map(|(var, _)| var).filter(|&var| wanted(var));
        let generic = sugar(self.module).generics.keys().map(Target::Generic);
        let mut targets = Vec::from_iter(plain.map(Target::Plain).chain(generic));
        if !sugar(self.module).generics.is_empty() {
            targets.sort_by_key(|&target| self.var(target));
        }
        targets
    }

    /// Looks up the definition called `name`, by default the last.
    fn target(&self, name: Option<&str>) -> Result<Target, Diagnostic> {
        let wanted = name.map(canonical_name);
        let mut targets = self.targets(|var| !is_implicit(self.module, var)).into_iter();
        match targets.rfind(|&it| wanted.as_ref().is_none_or(|name| self.name(it) == name)) {
            Some(target) => Ok(target),
            None => definition(self.module, name).map(|(var, _)| Target::Plain(var)),
        }
    }

    /// Builds the answer `unknown` for the definition called `name`.
    pub fn unknown(&self, name: &str, reason: Diagnostic) -> Answer {
        leak_answer(self.analysed(), &self.observer, name, Verdict::Unknown(reason))
    }

    /// Decides whether the definition called `name`, by default the last, leaks.
    pub fn ask(&self, name: Option<&str>) -> Result<Answer, Error> {
        self.ask_with(name, &LeakOptions::default())
    }

    /// Decides whether the definition called `name`, by default the last, leaks more than `options`
    /// release, and measures the leak if they ask for that.
    pub fn ask_with(&self, name: Option<&str>, options: &LeakOptions) -> Result<Answer, Error> {
        let (target, mut policies) = (self.target(name)?, Vec::new());
        for name in &options.release {
            let (policy, _) = definition(self.module, Some(name)).map_err(|mut error| {
                error.message.insert_str(0, "the policy cannot be used: ");
                error
            })?;
            if !policies.contains(&policy) {
                policies.push(policy);
            }
        }
        let inquiry = Inquiry { policies: &policies, is_measured: options.measure };
        let answer = match target {
            Target::Plain(var) => self.ask_plain(var, inquiry)?,
            Target::Generic(id) if policies.is_empty() => {
                let answer = self.ask_generics(&[id]).remove(0);
                let note = "the count is not exact: only an instance can be measured".to_owned();
                let is_inexact = options.measure && answer.witness().is_some();
                with_note(answer, is_inexact.then_some(note))
            }
            Target::Generic(_) => {
                let name = self.name(target);
                let error = usage(format!("`{name}` is generic, so no policy has its parameters"));
                return Err(error.with_help(advise_instance(name)).into());
            }
        };
        Ok(if options.measure { measured_by_verdict(answer) } else { answer })
    }

    fn ask_plain(&self, own: Var, inquiry: Inquiry<'_>) -> Result<Answer, Error> {
        let (mut images, limits) = (Vec::new(), &self.driver.limits);
        for &var in [own].iter().chain(inquiry.policies) {
            let Some(image) = self.counterpart(var) else {
                return Ok(self.missing_from_image(var));
            };
            images.push(image);
        }
        let in_image = Inquiry { policies: &images[1..], ..inquiry };
        let answer =
            sealc_equiv::inquire(self.analysed(), images[0], in_image, self.trust(), limits)?;
        Ok(match self.image {
            Some(_) => with_own_evidence(answer, self.module, own, inquiry.policies, limits),
            None => answer,
        })
    }

    /// Builds the answer `unknown` for a definition that the translation dropped.
    fn missing_from_image(&self, var: Var) -> Answer {
        let (name, host) = (self.module.name(var), self.analysed().dialect().name);
        let reason = format!("the translation into {host} has no `{name}`");
        self.unknown(name, Diagnostic::error(Code::Limit, reason))
    }

    /// Whether there is any definition to ask about.
    pub fn has_definitions(&self) -> bool {
        self.target(None).is_ok()
    }

    /// Decides whether each definition that the user wrote leaks. Calls `report` with each name and
    /// answer, in source order.
    pub fn ask_all(&self, mut report: impl FnMut(&str, Answer)) -> Result<(), Error> {
        self.target(None)?;
        let (module, limits) = (self.module, &self.driver.limits);
        let all = self.targets(|var| is_written(module, var));
        let found = |&target: &Target| match target {
            Target::Plain(var) => self.counterpart(var),
            Target::Generic(_) => None,
        };
        let mut generic =
            self.ask_generics(&Vec::from_iter(sugar(module).generics.keys())).into_iter();
        let mut waiting = all.iter().copied();
        // This reports the definitions that the solver does not see, and stops at the next one that
        // it does.
        let mut advance = |report: &mut dyn FnMut(&str, Answer)| {
            waiting.by_ref().find(|&target| {
                let answer = match target {
                    Target::Generic(_) => generic.next(),
                    Target::Plain(var) => {
                        found(&target).is_none().then(|| self.missing_from_image(var))
                    }
                };
                answer.map(|answer| report(self.name(target), answer)).is_none()
            })
        };
        // The first leak is explained in the whole program, and each later one in an excerpt of it.
        let mut excerpts = None::<Excerpts<'_>>;
        let plain = Vec::from_iter(all.iter().filter_map(found));
        sealc_equiv::all_leaks(
            self.analysed(),
            &plain,
            self.trust(),
            limits,
            &mut |_, mut answer| {
                let var = self.var(advance(&mut report).expect("each answer is about a target"));
                if self.image.is_some() && answer.witness().is_some() {
                    answer = match excerpts.as_mut().map(|it| it.of(var)) {
                        None => {
                            excerpts = Some(Excerpts::new(module, limits));
                            with_own_evidence(answer, module, var, &[], limits)
                        }
                        Some(Ok((excerpt, its))) => {
                            with_own_evidence(answer, &excerpt, its, &[], limits)
                        }
                        Some(Err(_)) => with_foreign_evidence(answer, module.dialect()),
                    };
                }
                report(module.name(var), answer)
            },
        )?;
        advance(&mut report);
        Ok(())
    }

    /// Returns a test for whether a definition is a *suspect*: one that typing does not prove
    /// secure, so that it must be searched for a leak.
    fn suspects(&self) -> impl Fn(Target) -> bool {
        let in_asked = sealc_equiv::suspects(self.analysed(), self.trust(), &self.driver.limits);
        let in_asked = FxHashSet::from_iter(in_asked);
        let is_suspect = move |var| self.counterpart(var).is_none_or(|it| in_asked.contains(&it));
        let generics =
            (self.trust() == Trust::Theorem).then(|| generics::suspects(self.module, &is_suspect));
        move |target| match target {
            Target::Plain(var) => is_suspect(var),
            Target::Generic(id) => generics.as_ref().is_none_or(|it| it.contains(&id)),
        }
    }

    /// Decides whether each of the generic definitions `ids` leaks.
    fn ask_generics(&self, ids: &[GenericId]) -> Vec<Answer> {
        if ids.is_empty() {
            return Vec::new();
        }
        let (module, is_suspect) = (self.module, self.suspects());
        let suspects = ids.iter().copied().filter(|&id| is_suspect(Target::Generic(id)));
        let samples = Vec::from_iter(suspects.flat_map(|id| {
            let all = generics::samples(&sugar(module).generics[id], &module.levels);
            all.into_iter().map(move |arguments| (id, arguments))
        }));
        let mut leaks = FxHashMap::default();
        if !samples.is_empty() {
            let frontend =
                Frontend { limits: self.driver.limits, ..Frontend::new(module.dialect()) };
            let (sampled, instances) = frontend.instantiate(module.clone(), &samples);
            let mut excerpts = Excerpts::new(&sampled, &self.driver.limits);
            for ((id, arguments), instance) in samples.iter().zip(instances) {
                let generic = &sugar(module).generics[*id];
                let name = module.name(generic.var);
                if !leaks.contains_key(id)
                    && let Some(leak) =
                        instance.and_then(|it| self.leak_of(&mut excerpts, it, name))
                {
                    let instance = generics::show_instance(module, generic, arguments);
                    let note = format!("`{name}` stands here for its instance `{instance}`");
                    leaks.insert(*id, with_note(leak, Some(note)));
                }
            }
        }
        let answer = |&id: &GenericId| match Target::Generic(id) {
            target if !is_suspect(target) => {
                leak_answer(self.analysed(), &self.observer, self.name(target), Verdict::Alike)
            }
            target => leaks.remove(&id).unwrap_or_else(|| self.undecided(target)),
        };
        ids.iter().map(answer).collect()
    }

    /// Searches `instance` for a leak. The witness refers to the instance as `name`.
    fn leak_of(&self, excerpts: &mut Excerpts<'_>, instance: Var, name: &str) -> Option<Answer> {
        let (excerpt, target) = excerpts.renaming(instance, name).ok()?;
        let subject = LeakSubject::of(self.driver, &excerpt).ok()?;
        let answer = subject.ask_plain(target, Inquiry::default()).ok()?;
        answer.witness().is_some().then_some(answer)
    }

    /// Builds the answer for a generic definition that is neither proved secure nor shown to leak.
    fn undecided(&self, generic: Target) -> Answer {
        let name = self.name(generic);
        let doubt = match self.trust() {
            Trust::Theorem => "the level rules do not clear it",
            Trust::Search => "typing clears nothing in a calculus that is not built in",
        };
        let reason = format!("`{name}` is generic: {doubt}, and no instance was found that leaks");
        let reason = Diagnostic::error(Code::Limit, reason)
            .with_label(self.module[self.var(generic)].span, "defined here")
            .with_help(advise_instance(name));
        self.unknown(name, reason)
    }

    /// Returns the names of the definitions, other than the last and the policies of `options`,
    /// that typing does not prove secure.
    pub fn other_suspects(&self, options: &LeakOptions) -> Vec<&'a str> {
        let (last, is_suspect) = (self.target(None).ok(), self.suspects());
        let all = self.targets(|var| is_written(self.module, var)).into_iter();
        let names = all.filter(|&it| Some(it) != last && is_suspect(it)).map(|it| self.name(it));
        names.filter(|&name| options.release.iter().all(|it| canonical_name(it) != name)).collect()
    }

    /// Returns the note that an answer about the last definition needs if there are other
    /// `suspects`.
    pub fn caveat<'n>(&self, suspects: impl IntoIterator<Item = &'n str>) -> Option<String> {
        let (list, last) = (list_names(suspects)?, self.name(self.target(None).ok()?));
        Some(format!("only `{last}` was asked about, and the level rules do not clear {list}"))
    }
}

fn advise_instance(generic: &str) -> String {
    format!("ask about an instance, such as `def it = {generic}[…]`")
}
