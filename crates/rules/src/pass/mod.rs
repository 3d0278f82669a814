//! Passes that are written in a calculus file.
//!
//! `read` parses and checks a pass when its file is loaded. `types` and `terms` then interpret its
//! syntax tree directly. A pass turns each term of type `t` into a term whose type is the
//! translation of `t`. The translation of a type, term or variable is called its *image*.

mod bindings;
mod body;
mod endpoint;
mod failure;
mod matching;
mod read;
mod terms;
mod types;
mod work;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::{
    CalculusSource, DeclKind, Dialect, Limits, Meaning, Meter, Module, ObserverUse, Op, PrimaryMap,
    Rules, Span, TypeId, Var, empty_like, translated,
};
use sealc_pipeline::{Outcome, PassInfo, Route, RuntimePass, rewriter_into, runtime_pass};

use crate::ast::{self, Declaration, FormId, Name, TermNode, TypeNode};
use crate::parse::{Help, error, suggest};
use crate::{Result, syntax_of};
use body::{PassBody, without_ascriptions};
use endpoint::Endpoint;
use terms::{Cx, Translator, with_default_span};
use types::TypeTranslator;

/// Finds a calculus by its name.
type Find<'f> = &'f dyn Fn(&str) -> Option<&'static Dialect>;

/// Reads the passes in the file of `dialect`. `find` looks up the other calculi that they name.
///
/// If the file has a `mean by` line, this also installs the named pass as the meaning of `dialect`.
pub fn passes(dialect: &'static Dialect, find: Find) -> Result<Vec<PassInfo>> {
    let Some((CalculusSource { text, .. }, file)) =
        Rules(dialect).written().zip(syntax_of(dialect).pop())
    else {
        return Ok(Vec::new());
    };
    let mut passes = Vec::<&'static FilePass>::new();
    let mut names = FxHashSet::default();
    for declaration in &file.declarations {
        if let Declaration::Pass(syntax) = &declaration.node {
            let head = Span { end: syntax.body.start, ..declaration.span };
            let pass = FilePass::read(dialect, text, syntax, head, find)?;
            if !names.insert(pass.name) {
                return Err(error(head, format!("an earlier pass is named `{}` too", pass.name))
                    .help("name this one, as in `pass to dcc named other`"));
            }
            passes.push(Box::leak(Box::new(pass)));
        }
    }
    let mut meanings = file.declarations.iter().filter_map(|it| match &it.node {
        Declaration::MeanBy(name) => Some(name),
        _ => None,
    });
    match (meanings.next(), meanings.next()) {
        (_, Some(second)) => return Err(error(second.span, "this is the second `mean by` line")),
        (Some(name), None) => Rules(dialect).set_meaning(meaning(dialect, name, &passes)?),
        (None, None) => {}
    }
    Ok(passes.into_iter().map(FilePass::info).collect())
}

/// Returns the meaning that the line `mean by name` gives `dialect`, whose file has these `passes`.
fn meaning(dialect: &Dialect, name: &Name, passes: &[&'static FilePass]) -> Result<Meaning> {
    let mut outward =
        passes.iter().filter(|it| it.source.dialect == dialect && it.target.dialect != dialect);
    let names = outward.clone().map(|pass| pass.name);
    let Some(&pass) = outward.find(|pass| pass.name == name.node) else {
        let message = format!(
            "this file has no pass `{}` from {} to another calculus",
            name.node, dialect.name
        );
        return Err(suggest(error(name.span, message), name.node, names).help(format!(
            "`pass to stlc` declares one that is named `{}-to-stlc`",
            dialect.name
        )));
    };
    let run = move |input: &Module, limits: &Limits| Ok(pass.run(input, limits)?.out);
    Ok(translated(pass.name, Box::leak(Box::new(run))))
}

/// A parsed and checked pass of a calculus file.
#[derive(Debug)]
struct FilePass {
    name: &'static str,
    /// The name of the calculus whose file states the pass.
    owner: &'static str,
    /// The text of the file that states the pass.
    text: &'static str,
    source: Endpoint,
    target: Endpoint,
    cases: PassBody,
    /// Maps each form of the source to the target's form with the same notation, if it has one.
    counterparts: FxHashMap<Op, Op>,
    /// Whether a case for types has a quantifier on either side.
    moves_quantifiers: bool,
    /// Whether no case matches a lambda, and no case changes a shared type.
    keeps_functions: bool,
}

impl FilePass {
    fn read(
        owner: &'static Dialect,
        text: &'static str,
        syntax: &ast::Pass,
        head: Span,
        find: Find,
    ) -> Result<FilePass> {
        let end = |name: &Option<Name>| match name {
            Some(name) if name.node != owner.name => {
                find(name.node).map(Endpoint::new).ok_or_else(|| {
                    let mut unknown = error(name.span, format!("unknown calculus `{}`", name.node));
                    unknown.code = sealc_ir::Code::UnknownCalculus;
                    unknown
                })
            }
            _ => Ok(Endpoint::new(owner)),
        };
        let (source, target) = (end(&syntax.from)?, end(&syntax.to)?);
        let cases = PassBody::read(text, syntax.body, [&source, &target])?;
        if !cases.is_partial {
            read::coverage(&cases, [&source, &target], head)?;
        }
        let name = match &syntax.name {
            Some(name) => name.node,
            None => format!("{}-to-{}", source.dialect.name, target.dialect.name).leak(),
        };
        let forms = source.forms.iter().enumerate();
        let counterparts = forms
            .filter_map(|(place, form)| Some((source.op(FormId(place)), target.counterpart(form)?)))
            .collect();
        let moves_quantifiers = cases
            .types
            .iter()
            .any(|case| has_quantifier(&case.pattern) || has_quantifier(&case.result));
        let has_function_case = cases
            .terms
            .iter()
            .any(|case| matches!(without_ascriptions(&case.pattern).node, TermNode::Lambda(..)));
        let keeps_functions = !has_function_case && !changes_shared_types(&cases, &source);
        Ok(FilePass {
            keeps_functions,
            name,
            owner: owner.name,
            text,
            source,
            target,
            cases,
            counterparts,
            moves_quantifiers,
        })
    }

    fn info(&'static self) -> PassInfo {
        let about = self
            .cases
            .about
            .unwrap_or_else(|| format!("follows the cases in {}.calculus", self.owner).leak());
        let route = if self.cases.is_on_request { Route::OnRequest } else { Route::Cost(1) };
        runtime_pass(self.name, about, [self.source.dialect, self.target.dialect], route, self)
    }
}

/// Returns whether some case changes a shared type. Numbers, records and variants are encoded in
/// shared types, so their spellings are then wrong for the output.
fn changes_shared_types(cases: &PassBody, source: &Endpoint) -> bool {
    let is_qualifier = |form| source.dialect.role(source.op(form)) == sealc_ir::Role::Qualifier;
    cases.types.iter().any(|case| match case.pattern.node {
        TypeNode::Own(form, ..) => is_qualifier(form),
        TypeNode::Quantified(..) => false,
        _ => true,
    })
}

fn has_quantifier(ty: &ast::Type) -> bool {
    match &ty.node {
        TypeNode::Quantified(..) => true,
        TypeNode::Binary(_, parts) | TypeNode::Substituted(_, parts) => {
            parts.iter().any(has_quantifier)
        }
        TypeNode::Own(_, _, parts) => parts.iter().any(has_quantifier),
        _ => false,
    }
}

/// Translates the type of each declaration. An alias that has no translation maps to
/// [`TypeId::UNKNOWN`], and is later left out of the output.
fn declared_types(
    types: &mut TypeTranslator,
    input: &Module,
    out: &mut Module,
) -> Outcome<PrimaryMap<TypeId, TypeId>> {
    let mut images = PrimaryMap::from(vec![TypeId::UNKNOWN; input.types.iter().len()]);
    for decl in &input.decls {
        let parameters = if let DeclKind::Alias(params) = &decl.kind { &params[..] } else { &[] };
        for declared in parameters.iter().chain([&decl.var]).map(|&var| input[var]) {
            match types.image(out, declared.ty) {
                Ok(image) => images[declared.ty] = image,
                Err(_) if matches!(decl.kind, DeclKind::Alias(_)) => {}
                Err(error) => return Err(with_default_span(error, declared.span)),
            }
        }
    }
    Ok(images)
}

impl FilePass {
    /// Runs the pass. Returns the rewriter that holds the output, and the span of the right side of
    /// each case that was used.
    fn translate<'m>(
        &self,
        input: &'m Module,
        limits: &Limits,
    ) -> Outcome<(Cx<'m>, FxHashSet<Span>)> {
        let target = self.target.dialect;
        Rules(target).check_levels(&input.levels).map_err(|lack| self.refusal(lack))?;
        let (mut out, mut types) =
            (empty_like(input, target), TypeTranslator::new(self, input, limits));
        let rule_set = Rules(input.dialect()).rule_set();
        let is_least_public = rule_set.is_least_public || rule_set.qualifier.is_some();
        if is_least_public && out.observer.is_empty() && target.observer == ObserverUse::Declared {
            out.observer.extend(input.levels.least());
        }
        Meter::start(&mut out.types, limits);
        let declared = declared_types(&mut types, input, &mut out)?;
        let mut cx = rewriter_into(input, out, declared, *limits);
        let mut translator = Translator::new(types, input, limits);
        cx.program(&mut translator)?;
        if changes_shared_types(&self.cases, &self.source) {
            sealc_surface::forget_spellings(&mut cx.out);
        }
        if self.cases.is_partial {
            sealc_pipeline::verify(&cx.out).map_err(|fault| self.rejected(&cx.out, fault))?;
        }
        Ok((cx, translator.types.used))
    }
}

impl RuntimePass for FilePass {
    fn run<'m>(&self, input: &'m Module, limits: &Limits) -> Outcome<Cx<'m>> {
        self.translate(input, limits).map(|(cx, _)| cx)
    }

    fn cases(&self, input: &Module, limits: &Limits) -> Vec<(String, bool)> {
        let used = self.translate(input, limits).map(|(_, used)| used).unwrap_or_default();
        let PassBody { types, terms, subsumptions, functions, .. } = &self.cases;
        let mut places = Vec::from_iter(types.iter().map(|case| case.result.span));
        places.extend(terms.iter().map(|case| case.result.span));
        places.extend(subsumptions.iter().map(|case| case.result.span));
        places.extend(functions.iter().map(|case| case.result.span));
        places.sort();
        let words = |span| {
            format!(
                "the case of `{}` that gives {}",
                self.name,
                self.quote(span).trim_end_matches(',')
            )
        };
        places.into_iter().map(|span| (words(span), used.contains(&span))).collect()
    }

    fn promise(&self, input: &Module, out: &mut Module) -> Vec<(Var, TypeId)> {
        // No limit is needed, since the run has already translated these types within its own.
        let mut limits = Limits::default();
        limits.work = u64::MAX;
        let mut types = TypeTranslator::new(self, input, &limits);
        let promised = |(var, _): (Var, _)| Some((var, types.image(out, input[var].ty).ok()?));
        input.definitions().filter_map(promised).collect()
    }
}
