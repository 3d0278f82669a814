//! Which program `leaks` asks about: the user's, or its image where the calculus has qualifiers.

use sealc_equiv::{Answer, has_equivalence, has_qualifiers, with_own_evidence};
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
        let name = self.module.name(definition(self.module, name)?.0);
        let (target, _) = definition(self.asked(), Some(name))?;
        Ok(self.reworded(sealc_equiv::leaks(self.asked(), target, &self.driver.limits)?, name))
    }

    /// Lets `hear` know the same of each definition that the user wrote, by its name.
    pub fn ask_all(&self, mut hear: impl FnMut(&str, Answer)) -> Result<(), Error> {
        definition(self.module, None)?;
        let asked = self.asked();
        Ok(sealc_equiv::all_leaks(asked, &self.driver.limits, &mut |var, answer| {
            hear(asked.name(var), self.reworded(answer, asked.name(var)))
        })?)
    }

    /// The names of the definitions, other than the last, that the level rules do not clear.
    pub fn other_suspects(&self) -> Vec<&str> {
        let (asked, suspects) = (self.asked(), sealc_equiv::suspects(self.asked()));
        let last = asked.definitions().next_back().map(|(var, _)| var);
        let others = suspects.into_iter().filter(|&it| Some(it) != last && is_written(asked, it));
        others.map(|var| asked.name(var)).collect()
    }

    fn reworded(&self, answer: Answer, name: &str) -> Answer {
        let needs_it = self.image.is_some() && answer.witness().is_some();
        match needs_it.then(|| self.module.definition(name)).flatten() {
            Some((target, _)) => {
                with_own_evidence(answer, self.module, target, &self.driver.limits)
            }
            None => answer,
        }
    }
}
