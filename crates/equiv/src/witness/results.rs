//! The two results that a witness tells apart, as values, and the part in which they differ.
//!
//! A run of a witness applies a definition to its inputs, and then takes the result apart down to
//! one tag. This module replays the first half to get the result,
//! and puts the second half into words.

use rustc_hash::FxHashMap;
use sealc_eval::{Operators, normal_form_with};
use sealc_grammar::Spelling;
use sealc_ir::sugar::{Data, SugarId};
use sealc_ir::{
    Connective, Limits, Module, Names, Own, Role, Rules, Side, Span, Term, TermId, TypeId,
    rule_set, sizes, sugar_mut,
};
use sealc_print::indented;
use sealc_surface::Speller;

use crate::semantics::{self, Eliminator};

/// The most work that computing a value may take. A part of it that no run needs may loop.
const MAX_WORK: u64 = 2_000_000;

/// A value with more nodes than this is not shown.
const MAX_NODES: u32 = 10_000;

/// One elimination of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Elimination {
    /// An application to this input.
    Apply(TermId),
    /// An application to this key or unit, which opens a function that encodes a label.
    Unlock(TermId),
    /// The opening of a label.
    Open,
    Project(Side),
    /// The branch of a `case` that both runs take.
    Enter(Side),
}

/// The eliminations that lead from the term `start` to the tag that a run tests.
#[derive(Clone, Debug)]
pub(crate) struct Path {
    pub start: TermId,
    pub eliminations: Vec<Elimination>,
    /// The type of the result, which is what the last application to an input gives.
    pub result: TypeId,
}

impl Path {
    /// Returns how many eliminations lead to the result:
    /// all up to the last application to an input.
    pub fn inputs_given(&self) -> usize {
        let is_input = |it: &Elimination| matches!(it, Elimination::Apply(_));
        self.eliminations.iter().rposition(is_input).map_or(0, |last| last + 1)
    }
}

/// The results that the two runs of a witness inspect, as text. A value is `None` if it is too
/// large or too costly to show, or if it holds a function of another program.
#[derive(Clone, Debug)]
pub struct Results {
    /// The result of each run, once all its inputs are given.
    pub values: [Option<String>; 2],
    /// The part in which the results differ, such as ``the field `price` ``,
    /// unless it is the whole.
    pub part: Option<String>,
    /// The value of the differing part in each run.
    pub part_values: [Option<String>; 2],
}

impl Results {
    /// Computes the results by following the paths `left` and `right` in the witness `module`.
    pub(crate) fn of(
        module: &Module,
        (left, right): (&Path, Option<&Path>),
        spelling: Spelling,
        mut limits: Limits,
    ) -> Results {
        limits.work = limits.work.min(MAX_WORK);
        let given = left.inputs_given();
        let mut speller = Speller::of(module);
        let start = speller.term(module, left.start);
        let start = speller.resolve(start, &mut FxHashMap::default());
        let whole = left.eliminations[..given]
            .iter()
            .fold(start, |it, &by| spelling_after(&mut speller, it, by));
        let mut part =
            DifferingPart { speller, spelling: whole, rest: &left.eliminations[given..] };
        let mut names = Vec::from_iter(std::iter::from_fn(|| part.descend(&module.names)));
        let depth = left.eliminations.len() - given - part.rest.len();

        let mut replay =
            Replay { module: module.clone(), operators: Operators::of(module), limits };
        sugar_mut(&mut replay.module).shared_mut().types = part.speller.sugars.clone();
        let mut show = |depth: usize, ty: SugarId| {
            [Some(left), right].map(|path| {
                let (result, value) = replay.value(path?, path?.inputs_given() + depth)?;
                let text = sealc_print::print_value(&result, (value, ty), spelling);
                Some(text.trim_end().to_owned())
            })
        };
        let values = show(0, whole);
        let part_values = if depth == 0 { values.clone() } else { show(depth, part.spelling) };
        let is_bit = part.is_number() || part_values.iter().flatten().all(|it| is_boolean(it));
        names.extend((!is_bit).then(|| "the constructor".to_owned()));
        names.reverse();
        Results { values, part: (!names.is_empty()).then(|| names.join(" of ")), part_values }
    }

    /// Describes the results for the user. The text is empty for booleans,
    /// which the runs already show.
    pub(super) fn explain(&self) -> String {
        if self.part.is_none() && self.part_values.iter().flatten().all(|it| is_boolean(it)) {
            return String::new();
        }
        let values = match &self.values {
            [Some(a), Some(b)] => {
                let gap = if a.contains('\n') || b.contains('\n') { "\n" } else { "" };
                format!("They look at these two results:\n\n{}{gap}{}", indented(a), indented(b))
            }
            [Some(a), None] => format!("The first looks at this result:\n\n{}", indented(a)),
            [None, _] => String::new(),
        };
        let fits = |text: &&String| !text.contains('\n');
        let sides = match self.part_values.each_ref().map(|it| it.as_ref().filter(fits)) {
            [Some(a), Some(b)] => format!(": {a} against {b}"),
            _ => String::new(),
        };
        let gap = if values.is_empty() { "" } else { "\n" };
        let part = self.part.iter().map(|it| format!("{gap}The results differ in {it}{sides}.\n"));
        values + &String::from_iter(part)
    }
}

fn is_boolean(text: &str) -> bool {
    // In a calculus with qualifiers, a level follows the constant.
    matches!(text.split(|c: char| !c.is_alphanumeric()).next(), Some("true" | "false"))
}

/// Returns the spelling of the type that `elimination` gives, from a type that is spelled `whole`.
fn spelling_after(speller: &mut Speller, whole: SugarId, elimination: Elimination) -> SugarId {
    match elimination {
        Elimination::Apply(_) | Elimination::Unlock(_) | Elimination::Open => {
            speller.content(whole)
        }
        Elimination::Project(side) => side.pick(speller.split(whole, Connective::Pair)),
        Elimination::Enter(side) => side.pick(speller.split(whole, Connective::Sum)),
    }
}

/// A cursor that moves from the whole result down to the part that holds the difference.
struct DifferingPart<'p> {
    speller: Speller,
    spelling: SugarId,
    /// The eliminations that remain between this part and the tag.
    rest: &'p [Elimination],
}

impl DifferingPart<'_> {
    fn is_number(&mut self) -> bool {
        self.speller.nominal(self.spelling) == SugarId::NUMBER
    }

    /// Returns the constructors or fields of this part, if its type is a data type.
    fn data(&mut self) -> Option<Data> {
        let nominal = self.speller.nominal(self.spelling);
        Some(self.speller.sugars.data(self.speller.data_type(nominal)?).clone())
    }

    fn take(&mut self) -> Option<Elimination> {
        let &next = self.rest.split_off_first()?;
        self.spelling = spelling_after(&mut self.speller, self.spelling, next);
        Some(next)
    }

    /// Moves into the next part that the user would name, and returns that name. It stops at a
    /// number, and does not name its bits.
    fn descend(&mut self, names: &Names) -> Option<String> {
        loop {
            if let Some(data) = self.data() {
                return self.member(&data, names);
            }
            match (!self.is_number()).then(|| self.take())?? {
                Elimination::Project(side) => return Some(self.component(side)),
                Elimination::Enter(side) => {
                    return Some(format!("the content of `{}`", side.pick(["inl", "inr"])));
                }
                Elimination::Apply(_) | Elimination::Unlock(_) | Elimination::Open => {}
            }
        }
    }

    /// Moves into a field, or into the payload of a constructor that both results have,
    /// and names it.
    fn member(&mut self, data: &Data, names: &Names) -> Option<String> {
        let (step, kind): (fn(Side) -> Elimination, _) = match data {
            Data::Record(_) => (Elimination::Project, "the field"),
            Data::Variant(_) => (Elimination::Enter, "the payload of"),
        };
        let shape @ (_, count) = data.shape();
        let index =
            self.rest.iter().take(count - 1).take_while(|&&it| it == step(Side::Right)).count();
        let steps = Vec::from_iter(sealc_surface::data::path(index, count).map(step));
        self.rest = self.rest.strip_prefix(&steps[..])?;
        let nominal = self.speller.nominal(self.spelling);
        self.spelling = self.speller.members(nominal, shape)[index];
        Some(format!("{kind} `{}`", &names[data.name(index)]))
    }

    /// Moves into a component of a tuple, whose first projection, to `side`, was just taken, and
    /// names it.
    fn component(&mut self, mut side: Side) -> String {
        let mut number = 1;
        while side == Side::Right {
            number += 1;
            match self.rest.first() {
                Some(&Elimination::Project(next)) if !self.is_number() && self.data().is_none() => {
                    self.take();
                    side = next;
                }
                _ => break,
            }
        }
        format!("component {number}")
    }
}

/// A copy of the witness, which grows by the terms and values that replaying its runs builds.
struct Replay {
    module: Module,
    operators: Operators,
    limits: Limits,
}

impl Replay {
    /// Returns the normal form of what the first `count` eliminations of `path` give, and the
    /// module that it is in.
    fn value(&mut self, path: &Path, count: usize) -> Option<(Module, TermId)> {
        let mut eliminations = path.eliminations[..count].iter();
        let term = eliminations.try_fold(path.start, |term, &it| self.eliminate(term, it))?;
        let normal = self.normal_form(term)?;
        Some(normal).filter(|(result, value)| sizes(result)[*value] <= MAX_NODES)
    }

    /// Returns the normal form of `term`, and the module that it is in.
    fn normal_form(&self, term: TermId) -> Option<(Module, TermId)> {
        normal_form_with(self.operators.clone(), &self.module, term, &self.limits).ok()
    }

    fn normalize(&mut self, term: TermId) -> Option<TermId> {
        let (mut result, normal) = self.normal_form(term)?;
        result.decls = std::mem::take(&mut self.module.decls);
        self.module = result;
        Some(normal)
    }

    /// Builds a term that applies `elimination` to `term`. It need not keep the level rules.
    fn eliminate(&mut self, term: TermId, elimination: Elimination) -> Option<TermId> {
        let (ty, span) = (self.module[term].ty, Span::default());
        let opener =
            semantics::eliminator(&self.module, ty).zip(semantics::wrapped(&self.module, ty));
        let next = match (elimination, opener) {
            (Elimination::Apply(argument) | Elimination::Unlock(argument), _) => {
                Term::App(term, argument)
            }
            (Elimination::Project(side), _) => Term::Project(side, term),
            (Elimination::Open, Some((Eliminator::Unary(op), (Some(level), _)))) => {
                Term::Unary(op, level, term)
            }
            (Elimination::Open, Some((Eliminator::Binding(op), (_, content)))) => {
                let var = self.module.generate("v", content, span);
                Term::Binding(op, var, term, self.module.add(Term::Var(var), span))
            }
            (Elimination::Open | Elimination::Enter(_), _) => {
                let value = self.normalize(term)?;
                return self.content(value);
            }
        };
        Some(self.module.add(next, span)).filter(|&it| self.module[it].ty != TypeId::UNKNOWN)
    }

    /// Returns the operand of the constructor `value`, looking through any qualifiers.
    fn content(&self, mut value: TermId) -> Option<TermId> {
        let dialect = self.module.dialect();
        loop {
            match self.module[value].term {
                Term::Unary(op, _, inner) if Rules(dialect).is_of_qualifier(op) => value = inner,
                Term::Unary(op, _, inner) if matches!(dialect.role(op), Role::Constructor(_)) => {
                    return Some(inner);
                }
                Term::Ascribe(inner, _) => value = inner,
                Term::Inject(_, _, inner) => return Some(inner),
                term => {
                    let own = Own::phrase(term)?;
                    let is_value = rule_set(&self.module).of(own.op).reductions.is_empty();
                    return own
                        .operands(&self.module)
                        .next()
                        .filter(|_| is_value)
                        .map(|it| it.body);
                }
            }
        }
    }
}
