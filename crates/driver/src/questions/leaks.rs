//! Which program `leaks` asks about: the user's, or its image where the calculus has qualifiers.

use rustc_hash::FxHashMap;
use sealc_equiv::{
    Answer, Excerpts, has_equivalence, has_qualifiers, with_foreign_evidence, with_own_evidence,
};
use sealc_ir::{Module, verify_simple_types};
use sealc_pipeline::{Manager, Verify};
use sealc_print::Brief;
use sealc_surface::is_written;

use super::{nearest, require_equivalence};
use crate::{Driver, Error, definition};

/// Decides whether a definition of a simply typed program leaks. The default is the last.
pub fn leaks(driver: &Driver, module: &Module, name: Option<&str>) -> Result<Answer, Error> {
    LeakSubject::of(driver, module)?.ask(name)
}

/// A simply typed program, ready to be asked about.
pub struct LeakSubject<'a> {
    driver: &'a Driver,
    module: &'a Module,
    image: Option<Module>,
}

impl<'a> LeakSubject<'a> {
    /// The calculus that `module` is asked about in, if that is not its own. Qualifiers leave their
    /// contexts to a translation; quantifiers have no levels to leave.
    pub fn host(driver: &Driver, module: &Module) -> Option<&'static str> {
        let needs_one = !has_equivalence(module.dialect()) && has_qualifiers(module.dialect());
        needs_one.then(|| nearest(driver, module, has_equivalence))?
    }

    /// Fails if the calculus has neither an equivalence nor a host.
    pub fn of(driver: &'a Driver, module: &'a Module) -> Result<Self, Error> {
        let Some(host) = LeakSubject::host(driver, module) else {
            require_equivalence(driver, module)?;
            return Ok(LeakSubject { driver, module, image: None });
        };
        // The image of a wrong flow is a wrong flow, so only its simple types can be verified.
        let plan = driver.registry.route(module.dialect(), driver.registry.calculus(host)?)?;
        let image =
            Manager::new(Verify::None, driver.limits).run(module.clone(), &plan, &mut [])?;
        verify_simple_types(&image, &|ty| Brief::new(&image).show(&image, ty))
            .map_err(|fault| *fault.diagnostic)?;
        Ok(LeakSubject { driver, module, image: Some(image) })
    }

    fn asked(&self) -> &Module {
        self.image.as_ref().unwrap_or(self.module)
    }

    /// Whether the definition called `name`, by default the last, leaks.
    pub fn ask(&self, name: Option<&str>) -> Result<Answer, Error> {
        let ((own, _), limits) = (definition(self.module, name)?, &self.driver.limits);
        let (target, _) = definition(self.asked(), Some(self.module.name(own)))?;
        let answer = sealc_equiv::leaks(self.asked(), target, limits)?;
        Ok(match self.image {
            Some(_) => with_own_evidence(answer, self.module, own, limits),
            None => answer,
        })
    }

    /// Lets `hear` know the same of each definition that the user wrote, by its name.
    pub fn ask_all(&self, mut hear: impl FnMut(&str, Answer)) -> Result<(), Error> {
        definition(self.module, None)?;
        let (module, limits) = (self.module, &self.driver.limits);
        let Some(image) = &self.image else {
            let mut hear = |var, answer| hear(module.name(var), answer);
            return Ok(sealc_equiv::all_leaks(module, limits, &mut hear)?);
        };
        let own =
            FxHashMap::from_iter(module.definitions().map(|(var, _)| (module.name(var), var)));
        // As in the image, they are made from the first leak on.
        let mut excerpts = None::<Excerpts<'_>>;
        Ok(sealc_equiv::all_leaks(image, limits, &mut |var, mut answer| {
            if answer.witness().is_some()
                && let Some(&target) = own.get(image.name(var))
            {
                match excerpts.as_mut().map(|it| it.of(target)) {
                    None => {
                        excerpts = Some(Excerpts::new(module, limits));
                        answer = with_own_evidence(answer, module, target, limits);
                    }
                    Some(Ok((excerpt, its))) => {
                        answer = with_own_evidence(answer, &excerpt, its, limits)
                    }
                    Some(Err(_)) => answer = with_foreign_evidence(answer, module.dialect()),
                }
            }
            hear(image.name(var), answer)
        })?)
    }

    /// The names of the definitions, other than the last, that the level rules do not clear.
    pub fn other_suspects(&self) -> Vec<&str> {
        let (asked, suspects) = (self.asked(), sealc_equiv::suspects(self.asked()));
        let last = asked.definitions().next_back().map(|(var, _)| var);
        let others = suspects.into_iter().filter(|&it| Some(it) != last && is_written(asked, it));
        others.map(|var| asked.name(var)).collect()
    }
}
