//! Which definitions `leaks` asks about, and in which program: the user's, or its image where the
//! calculus has qualifiers.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_elaborate::Frontend;
use sealc_equiv::{
    Answer, Excerpts, Trust, Verdict, can_host_comparison, has_qualifiers, is_decidable,
    leak_answer, match_declarations, observer, with_foreign_evidence, with_note, with_own_evidence,
};
use sealc_grammar::canonical_name;
use sealc_ir::sugar::GenericId;
use sealc_ir::{Code, Diagnostic, Level, Module, Var, sugar, verify_simple_types};
use sealc_pipeline::{Manager, Verify};
use sealc_print::TypePrinter;
use sealc_surface::{is_implicit, is_written};

use super::{generics, nearest, require_equivalence};
use crate::{Driver, Error, definition, list_names};

/// Decides whether a definition of a simply typed program leaks. The default is the last, and then a
/// note names any other that may leak.
pub fn leaks(driver: &Driver, module: &Module, name: Option<&str>) -> Result<Answer, Error> {
    let subject = LeakSubject::of(driver, module)?;
    let answer = subject.ask(name)?;
    let is_partial = name.is_none() && matches!(answer.verdict, Verdict::Alike);
    let note = is_partial.then(|| subject.caveat(subject.other_suspects())).flatten();
    Ok(with_note(answer, note))
}

/// A definition that can be asked about.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    Plain(Var),
    Generic(GenericId),
}

/// The program that is asked about in place of the user's.
struct Image {
    module: Module,
    /// What each declaration of the user's program has become.
    vars: FxHashMap<Var, Var>,
}

/// A simply typed program, ready to be asked about.
pub struct LeakSubject<'a> {
    driver: &'a Driver,
    module: &'a Module,
    image: Option<Image>,
    /// The least observer that an answer is about.
    observer: Vec<Level>,
}

impl<'a> LeakSubject<'a> {
    /// The calculus that `module` is asked about in, if that is not its own. Qualifiers whose
    /// meaning is not known are left to a translation; quantifiers have no levels to leave.
    pub fn host(driver: &Driver, module: &Module) -> Option<&'static str> {
        let needs_one = has_qualifiers(module.dialect()) && !is_decidable(module);
        needs_one.then(|| nearest(driver, module, can_host_comparison))?
    }

    /// Fails if the calculus has neither an equivalence nor a host.
    pub fn of(driver: &'a Driver, module: &'a Module) -> Result<Self, Error> {
        let Some(host) = LeakSubject::host(driver, module) else {
            require_equivalence(driver, module)?;
            return Ok(LeakSubject { driver, module, image: None, observer: observer(module) });
        };
        // The image of a wrong flow is a wrong flow, so only its simple types can be verified.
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

    fn asked(&self) -> &Module {
        self.image.as_ref().map_or(self.module, |image| &image.module)
    }

    /// The declaration of the program that is asked about that stands for `var`.
    fn counterpart(&self, var: Var) -> Option<Var> {
        self.image.as_ref().map_or(Some(var), |image| image.vars.get(&var).copied())
    }

    /// The variable that has the name and the place of `target`.
    fn var(&self, target: Target) -> Var {
        match target {
            Target::Plain(var) => var,
            Target::Generic(id) => sugar(self.module).generics[id].var,
        }
    }

    fn name(&self, target: Target) -> &'a str {
        self.module.name(self.var(target))
    }

    /// The plain definitions that are `wanted` and all the generic ones, in the order of the text.
    fn targets(&self, wanted: impl Fn(Var) -> bool) -> Vec<Target> {
        let plain = self.module.definitions().map(|(var, _)| var).filter(|&var| wanted(var));
        let generic = sugar(self.module).generics.keys().map(Target::Generic);
        let mut targets = Vec::from_iter(plain.map(Target::Plain).chain(generic));
        if !sugar(self.module).generics.is_empty() {
            targets.sort_by_key(|&target| self.var(target));
        }
        targets
    }

    /// The definition called `name`, by default the last.
    fn target(&self, name: Option<&str>) -> Result<Target, Diagnostic> {
        let wanted = name.map(canonical_name);
        let mut targets = self.targets(|var| !is_implicit(self.module, var)).into_iter();
        match targets.rfind(|&it| wanted.as_ref().is_none_or(|name| self.name(it) == name)) {
            Some(target) => Ok(target),
            None => definition(self.module, name).map(|(var, _)| Target::Plain(var)),
        }
    }

    /// The answer `unknown` about the definition called `name`.
    pub fn unknown(&self, name: &str, reason: Diagnostic) -> Answer {
        leak_answer(self.asked(), &self.observer, name, Verdict::Unknown(reason))
    }

    /// Whether the definition called `name`, by default the last, leaks.
    pub fn ask(&self, name: Option<&str>) -> Result<Answer, Error> {
        match self.target(name)? {
            Target::Plain(var) => self.ask_plain(var),
            Target::Generic(id) => Ok(self.ask_generics(&[id]).remove(0)),
        }
    }

    fn ask_plain(&self, own: Var) -> Result<Answer, Error> {
        let (Some(target), limits) = (self.counterpart(own), &self.driver.limits) else {
            return Ok(self.lost(own));
        };
        let answer = sealc_equiv::leaks(self.asked(), target, self.trust(), limits)?;
        Ok(match self.image {
            Some(_) => with_own_evidence(answer, self.module, own, limits),
            None => answer,
        })
    }

    /// The answer about a definition that the image lacks.
    fn lost(&self, var: Var) -> Answer {
        let (name, host) = (self.module.name(var), self.asked().dialect().name);
        let reason = format!("the translation into {host} has no `{name}`");
        self.unknown(name, Diagnostic::error(Code::Limit, reason))
    }

    /// Whether there is any definition to ask about.
    pub fn has_definitions(&self) -> bool {
        self.target(None).is_ok()
    }

    /// Asks whether each definition that the user wrote leaks, and lets `hear` know its name and the
    /// answer, in the order of the text.
    pub fn ask_all(&self, mut hear: impl FnMut(&str, Answer)) -> Result<(), Error> {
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
        // Answers for the definitions that the solver does not see, and gives the next that it does.
        let mut advance = |hear: &mut dyn FnMut(&str, Answer)| {
            waiting.by_ref().find(|&target| {
                let answer = match target {
                    Target::Generic(_) => generic.next(),
                    Target::Plain(var) => found(&target).is_none().then(|| self.lost(var)),
                };
                answer.map(|answer| hear(self.name(target), answer)).is_none()
            })
        };
        // The first leak is explained in the whole program, and each later one in an excerpt of it.
        let mut excerpts = None::<Excerpts<'_>>;
        let plain = Vec::from_iter(all.iter().filter_map(found));
        sealc_equiv::all_leaks(
            self.asked(),
            &plain,
            self.trust(),
            limits,
            &mut |_, mut answer| {
                let var = self.var(advance(&mut hear).expect("each answer is about a target"));
                if self.image.is_some() && answer.witness().is_some() {
                    answer = match excerpts.as_mut().map(|it| it.of(var)) {
                        None => {
                            excerpts = Some(Excerpts::new(module, limits));
                            with_own_evidence(answer, module, var, limits)
                        }
                        Some(Ok((excerpt, its))) => {
                            with_own_evidence(answer, &excerpt, its, limits)
                        }
                        Some(Err(_)) => with_foreign_evidence(answer, module.dialect()),
                    };
                }
                hear(module.name(var), answer)
            },
        )?;
        advance(&mut hear);
        Ok(())
    }

    /// The declarations and the generic definitions that only a search could clear.
    fn suspects(&self) -> impl Fn(Target) -> bool {
        let in_asked = sealc_equiv::suspects(self.asked(), self.trust(), &self.driver.limits);
        let in_asked = FxHashSet::from_iter(in_asked);
        let is_suspect = move |var| self.counterpart(var).is_none_or(|it| in_asked.contains(&it));
        let generics =
            (self.trust() == Trust::Theorem).then(|| generics::suspects(self.module, &is_suspect));
        move |target| match target {
            Target::Plain(var) => is_suspect(var),
            Target::Generic(id) => generics.as_ref().is_none_or(|it| it.contains(&id)),
        }
    }

    /// The answer about each of the generic definitions `ids`.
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
                    let instance = generics::spell(module, generic, arguments);
                    let note = format!("`{name}` stands here for its instance `{instance}`");
                    leaks.insert(*id, with_note(leak, Some(note)));
                }
            }
        }
        let answer = |&id: &GenericId| match Target::Generic(id) {
            target if !is_suspect(target) => {
                leak_answer(self.asked(), &self.observer, self.name(target), Verdict::Alike)
            }
            target => leaks.remove(&id).unwrap_or_else(|| self.undecided(target)),
        };
        ids.iter().map(answer).collect()
    }

    /// The leak of `instance`, if one is found. Its evidence calls the instance `name`.
    fn leak_of(&self, excerpts: &mut Excerpts<'_>, instance: Var, name: &str) -> Option<Answer> {
        let (excerpt, target) = excerpts.renaming(instance, name).ok()?;
        let answer = LeakSubject::of(self.driver, &excerpt).ok()?.ask_plain(target).ok()?;
        answer.witness().is_some().then_some(answer)
    }

    /// The answer about a generic definition that is neither cleared nor shown to leak.
    fn undecided(&self, generic: Target) -> Answer {
        let name = self.name(generic);
        let doubt = match self.trust() {
            Trust::Theorem => "the level rules do not clear it",
            Trust::Search => "typing clears nothing in a calculus that is not built in",
        };
        let reason = format!("`{name}` is generic: {doubt}, and no instance was found that leaks");
        let reason = Diagnostic::error(Code::Limit, reason)
            .with_label(self.module[self.var(generic)].span, "defined here")
            .with_help(format!("ask about an instance, such as `def it = {name}[…]`"));
        self.unknown(name, reason)
    }

    /// The names of the definitions, other than the last, that the level rules do not clear.
    pub fn other_suspects(&self) -> Vec<&'a str> {
        let (last, is_suspect) = (self.target(None).ok(), self.suspects());
        let all = self.targets(|var| is_written(self.module, var)).into_iter();
        all.filter(|&it| Some(it) != last && is_suspect(it)).map(|it| self.name(it)).collect()
    }

    /// What an answer about the last definition must add, if there are other `suspects`.
    pub fn caveat<'n>(&self, suspects: impl IntoIterator<Item = &'n str>) -> Option<String> {
        let (list, last) = (list_names(suspects)?, self.name(self.target(None).ok()?));
        Some(format!("only `{last}` was asked about, and the level rules do not clear {list}"))
    }
}
