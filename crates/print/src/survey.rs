//! The survey, which reads all that is to be printed before any of it is written.

use sealc_ir::{DeclKind, Module, TermId, TypeId, Visit, read_ahead};

use crate::aliases::{Mentions, annotation};
use crate::naming::Naming;
use crate::spellings::Spellings;
use crate::sugar::{Audience, Sugar};

/// What a printer must know in advance. A copy of it can start a printer on another thread.
#[derive(Clone)]
pub(crate) struct Survey<'m> {
    pub module: &'m Module,
    /// The abbreviations that the terms are shown with.
    pub sugar: Sugar<'m>,
    /// The variables that must be renamed, so that none is captured.
    pub naming: Naming<'m>,
    /// How often each type is written, which decides whether it gets an alias.
    pub mentions: Mentions,
    /// The names for the types that nobody wrote.
    pub spellings: Spellings,
}

impl<'m> Survey<'m> {
    /// Surveys every declaration of `module`.
    pub fn of_program(module: &'m Module) -> Self {
        let bodies = Vec::from_iter(module.definitions().map(|(_, body)| body));
        let mut survey = Survey::start(module, &bodies, Audience::Program);
        for decl in read_ahead(module) {
            if survey.sugar.is_operator(decl.var) {
                continue;
            }
            survey.mentions.add(module[decl.var].ty);
            match decl.kind {
                DeclKind::Alias(_) => continue,
                DeclKind::Assume => {}
                DeclKind::Def(body) => survey.add_term(body),
            }
            survey.naming.survey_global(decl.var);
        }
        survey
    }

    /// Surveys `types` and `term`, as if they stood after every declaration of `module`.
    pub fn in_scope(
        module: &'m Module,
        types: impl IntoIterator<Item = TypeId>,
        term: Option<TermId>,
        audience: Audience,
    ) -> Self {
        let mut survey = Survey::start(module, term.as_slice(), audience);
        types.into_iter().for_each(|ty| survey.mentions.add(ty));
        if let Some(term) = term {
            let globals = module.decls.iter().filter(|it| !matches!(it.kind, DeclKind::Alias(_)));
            globals.for_each(|decl| survey.naming.survey_global(decl.var));
            survey.add_term(term);
        }
        survey
    }

    /// Finds the abbreviations in the terms `roots`, and the names for their types.
    fn start(module: &'m Module, roots: &[TermId], audience: Audience) -> Self {
        let (mut naming, mut spellings) = (Naming::new(module), Spellings::new(module));
        let sugar = Sugar::of(module, roots, audience, &mut naming);
        if audience == Audience::Program {
            sugar.forms.agree_with_calls(&mut spellings.guesses);
        }
        Survey { module, sugar, naming, mentions: Mentions::default(), spellings }
    }

    /// Finds the names in `root` that would be captured, and counts the types that it mentions.
    fn add_term(&mut self, root: TermId) {
        let Survey { module, naming, mentions, .. } = self;
        module.walk(root, |visit| match visit {
            Visit::Term(id) => {
                naming.survey_term(module[id].term);
                annotation(module, module[id].term).into_iter().for_each(|ty| mentions.add(ty));
            }
            Visit::Enter(var) => naming.survey_enter(var),
            Visit::Leave(var) => naming.survey_leave(var),
        });
    }
}
