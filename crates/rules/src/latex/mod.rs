//! Typesets a calculus in LaTeX: its syntax, typing rules, predicates, functions and reductions.

mod conditions;
mod layout;
mod math;
mod typing;

use sealc_derivation::typeset::{name, words};
use sealc_derivation::{Width, Wrapping};
use sealc_ir::schema::{IndexKind, PosetRequirement};
use sealc_ir::{Dialect, Notation, Piece, Rules};

use crate::ast::{Declaration, FormId, FunctionCase, PredicateCase, Sort};
use crate::lower::spec::{Definition, DefinitionCases, FormEntry, Spec, Stated};
use crate::parse::vocabulary::pieces;
use crate::syntax_of;
use conditions::property;
use layout::{Inference, Layout, Row, fill_rows};
use math::{Formula, Math, Precedence, call};
use typing::Typing;

/// The width that is reserved for the left side of a grammar production, in characters.
const PRODUCTION_MARGIN: usize = 18;

/// Returns the LaTeX figure of `dialect`, including all that it inherits. Without a `width`, the
/// figure is laid out for an A4 page.
pub fn latex(dialect: &'static Dialect, wrapping: Wrapping, width: Option<Width>) -> String {
    let files = syntax_of(dialect);
    let spec = &Spec::gather(&files).expect("the files were merged when its calculus was made");
    let index = spec.settings.iter().rev().find_map(|setting| match *setting.node {
        Declaration::Judgement(kind) => Some(kind),
        _ => None,
    });
    let plus = if index == Some(IndexKind::Count) { "+" } else { r"\sqcup " };
    let math = Math { forms: spec.forms, plus };
    let (typing, figure) = (Typing { spec, index, math }, Figure { spec, math });

    let mut layout = Layout::new(wrapping, width);
    if wrapping == Wrapping::Document {
        let about =
            if dialect.about.is_empty() { String::new() } else { format!(": {}", dialect.about) };
        layout.remark(&format!(
            r"{{\bfseries {}}}{}",
            words(Rules(dialect).title()),
            words(&about)
        ));
    }
    figure.syntax(&Rules(dialect).rule_set().needs, &mut layout);
    typing.rules(Rules(dialect).rule_prefix(), &mut layout);
    typing.subtyping(&mut layout);
    for Definition { name, cases } in &spec.definitions {
        match cases {
            DefinitionCases::Predicate(cases) => figure.predicate(name, cases, &mut layout),
            DefinitionCases::Function(cases) => figure.function(name, cases, &mut layout),
        }
    }
    figure.reductions(&mut layout);
    layout.finish()
}

/// Typesets the sections of a figure that do not mention the typing judgement.
#[derive(Clone, Copy)]
struct Figure<'f> {
    spec: &'f Spec<'f>,
    math: Math<'f>,
}

impl Figure<'_> {
    /// Adds the grammar, and a remark on the structure that the calculus `needs` of its levels.
    fn syntax(self, needs: &[PosetRequirement], layout: &mut Layout) {
        let mut rows = Vec::new();
        for (sort, title, letter) in [(Sort::Type, "Types", "t"), (Sort::Term, "Terms", "e")] {
            let own = self.forms(sort).map(|form| self.production(form, letter));
            let choices = Vec::from_iter([r"\cdots".to_owned()].into_iter().chain(own));
            let lines = fill_rows(&choices, layout.columns.saturating_sub(PRODUCTION_MARGIN));
            for (number, line) in lines.into_iter().enumerate().filter(|_| choices.len() > 1) {
                let (left, relation) = match number {
                    0 => (format!(r"\mbox{{{title}}}\quad {}", name(letter)), "::="),
                    _ => (String::new(), r"\mid"),
                };
                rows.push(Row {
                    left,
                    relation,
                    right: line.join(r"\;\mid\;"),
                    conditions: Vec::new(),
                });
            }
        }
        layout.heading("Syntax", "");
        layout.table(&rows);
        let need = |need: &PosetRequirement| match need {
            PosetRequirement::Least => r"a least element $\bot$",
            PosetRequirement::Greatest => r"a greatest element $\top$",
            PosetRequirement::Joins => r"joins $\sqcup$",
            PosetRequirement::Meets => r"meets $\sqcap$",
        };
        if let Some(needs) = listed(needs.iter().map(|it| need(it).to_owned()), "and") {
            layout.remark(&format!("The order of levels has {needs}."));
        }
        if let Some(qualifier) = self.qualifier() {
            let [t, k, m] = ["t", "k", "m"].map(name);
            let at = |ty: &str, level: &str| self.unary(qualifier, level, ty).0;
            let (twice, joined) = (at(&at(&t, &k), &m), at(&t, &format!(r"({k}\sqcup {m})")));
            layout.remark(&format!(
                "Every type has a level: ${t}={}$ and ${twice}={joined}$.",
                at(&t, r"\bot ")
            ));
        }
    }

    fn forms(self, sort: Sort) -> impl Iterator<Item = FormId> {
        let forms = self.spec.forms.iter().enumerate();
        forms.filter(move |(_, form)| form.sort == sort).map(|(number, _)| FormId(number))
    }

    /// Typesets `form` as an alternative of the grammar, with `letter` for each operand.
    fn production(self, form: FormId, letter: &str) -> String {
        let part = |variables: Vec<String>| (variables, Formula::named(letter));
        let notation = self.spec.forms[form.0].notation;
        let (levels, parts) = match (notation, pieces(notation)) {
            (_, Some(pieces)) => {
                let count = |wanted: &[Piece]| {
                    pieces.rest().iter().filter(|it| wanted.contains(it)).count()
                };
                let letters = ["x", "y", "z"].into_iter().cycle();
                let variables = Vec::from_iter(letters.take(count(&[Piece::Variable])).map(name));
                let operands = count(&[Piece::Operand, Piece::Term, Piece::Body]);
                (pieces.levels(), (0..operands).map(|_| part(variables.clone())).collect())
            }
            (Notation::Binder(_), _) => (0, vec![part(vec![name("a")])]),
            (Notation::Argument, _) => {
                (0, vec![part(Vec::new()), (Vec::new(), Formula::named("t"))])
            }
            _ => (1, vec![part(Vec::new())]),
        };
        let level = |number| match levels {
            1 => Formula::named("l"),
            _ => Formula(format!("{}_{{{number}}}", name("l")), Precedence::Atom),
        };
        self.math.own(form, &Vec::from_iter((1..=levels).map(level)), parts).0
    }

    /// Returns the qualifier type, such as SLam's `t@k`, if the calculus has one.
    fn qualifier(self) -> Option<FormId> {
        self.spec.qualifier().map(|ty| ty.node.form)
    }

    /// Typesets `form` on one `level` and one `operand`, which are treated as atoms.
    fn unary(self, form: FormId, level: &str, operand: &str) -> Formula {
        let [level, operand] = [level, operand].map(|it| Formula(it.to_owned(), Precedence::Atom));
        self.math.own(form, &[level], vec![(Vec::new(), operand)])
    }

    fn predicate(self, predicate: &str, cases: &[Stated<'_, PredicateCase>], layout: &mut Layout) {
        let claim = |ty: &str, level: Option<&str>| property(ty, predicate, level.map(name), false);
        let rule = |&Stated { node: case, .. }: &Stated<'_, PredicateCase>| Inference {
            name: String::new(),
            premises: case.conditions.iter().map(|it| self.math.condition(it)).collect(),
            conclusion: claim(
                &self.math.ty(&case.pattern).0,
                case.level.as_ref().map(|it| it.node),
            ),
        };
        let level = cases.iter().find_map(|case| case.node.level.as_ref()).map(|it| it.node);
        layout.heading(&format!("The predicate {predicate}"), &claim(&name("t"), level));
        layout.rules(&Vec::from_iter(cases.iter().map(rule)));
    }

    fn function(self, function: &str, cases: &[Stated<'_, FunctionCase>], layout: &mut Layout) {
        let row = |&Stated { node: case, .. }: &Stated<'_, FunctionCase>| {
            let levels = Vec::from_iter(case.levels.iter().map(|it| Formula::named(it.node)));
            Row {
                left: call(function, &levels, &self.math.ty(&case.pattern).0).0,
                relation: "=",
                right: self.math.ty(&case.result).0,
                conditions: case.conditions.iter().map(|it| self.math.condition(it)).collect(),
            }
        };
        layout.heading(&format!("The function {function}"), "");
        layout.table(&Vec::from_iter(cases.iter().map(row)));
    }

    fn reductions(self, layout: &mut Layout) {
        let mut rows = self.reductions_of_qualifier().unwrap_or_default();
        let stated = self.spec.entries.iter().flat_map(|entry| &entry.reductions);
        rows.extend(stated.map(|&(_, Stated { node: it, .. })| {
            let [pattern, result] = [&it.pattern, &it.result].map(|term| self.math.term(term).0);
            let conditions = it.conditions.iter().map(|it| self.math.condition(it)).collect();
            Row { conditions, ..reduction(pattern, result) }
        }));
        if rows.is_empty() {
            return;
        }
        layout.heading("Reduction", &format!(r"{0}\longrightarrow {0}'", name("e")));
        layout.table(&rows);
        let shown = |form: &FormId| format!("${}$", self.production(*form, "e"));
        let forms_where = |is_wanted: fn(&FormEntry<'_>) -> bool| {
            let forms = self.forms(Sort::Term).filter(|form| is_wanted(&self.spec.entries[form.0]));
            listed(forms.map(|form| shown(&form)), "or")
        };
        if let Some(frozen) = forms_where(|entry| entry.is_frozen) {
            let escapes = forms_where(|entry| entry.is_escape);
            let exception = escapes.map_or(String::new(), |it| format!(", except within {it}"));
            layout.remark(&format!("Nothing reduces within {frozen}{exception}."));
        }
        for setting in &self.spec.settings {
            let Declaration::Lazy(form, predicate) = setting.node else { continue };
            let (form, predicate) = (shown(form), words(predicate.node));
            layout.remark(&format!(
                "Where its type is {predicate}, {form} does not wait for its source."
            ));
        }
    }

    /// Returns the built-in reductions of the qualifier, if the calculus has one. They move a level
    /// out of the way of a redex, as in `(v@k) a ~> protect[k] (v a)`.
    fn reductions_of_qualifier(self) -> Option<Vec<Row>> {
        self.qualifier()?;
        let find = |is_wanted: fn(Notation) -> bool| {
            self.forms(Sort::Term).find(|form| is_wanted(self.spec.forms[form.0].notation))
        };
        let label = find(|it| matches!(it, Notation::Postfix(_)))?;
        let protect =
            find(|it| pieces(it).is_some_and(|it| it.0 == [Piece::Level, Piece::Operand]))?;
        let [v, k, m, a] = ["v", "k", "m", "a"].map(name);
        let labelled = |level: &str| self.unary(label, level, &v).0;
        let protected = |term: &str| self.unary(protect, &k, &format!("({term})")).0;
        let mut rows =
            vec![reduction(protected(&labelled(&m)), labelled(&format!(r"({k}\sqcup {m})")))];
        for [before, after] in [
            ["", &*format!(r"\;{a}")],
            [r"\mathsf{fst}\;", ""],
            [r"\mathsf{snd}\;", ""],
            [r"\mathsf{case}\;", r"\;\mathsf{of}\;\cdots"],
        ] {
            let redex = format!("{before}({}){after}", labelled(&k));
            rows.push(reduction(redex, protected(&format!("{before}{v}{after}"))));
        }
        Some(rows)
    }
}

fn reduction(left: String, right: String) -> Row {
    Row { left, relation: r"\longrightarrow", right, conditions: Vec::new() }
}

/// Joins `items` as in "a, b or c", where "or" is the `conjunction`. No items give `None`.
fn listed(items: impl Iterator<Item = String>, conjunction: &str) -> Option<String> {
    let mut items = Vec::from_iter(items);
    let last = items.pop()?;
    Some(if items.is_empty() { last } else { format!("{} {conjunction} {last}", items.join(", ")) })
}
