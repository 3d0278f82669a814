//! One run: a copy of the body without labels, which computes one part of the result.
//!
//! The copy leaves out what a stand-in decides, and what the part does not use. `simplify` would not,
//! since it keeps each `let` and each operator that a person wrote.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_ir::sugar::{SugarId, TermSugar};
use sealc_ir::{
    Arm, Binds, Copier, Level, Module, Origin, Side, Term, TermId, TypeId, Var, as_boolean,
    descend, sugar,
};
use sealc_surface::of_var;

use crate::Refusal;
use crate::inputs::Input;
use crate::writer::{Enclosure, Labels, Writer, Written};

/// One step from a value to a part of it.
#[derive(Clone, Copy)]
pub(crate) enum Step {
    Project(Side),
    /// From a sum to the boolean that says whether it is an `inl`.
    IsLeft,
    /// From a sum to its content on this side, which has this type. If the sum has the other side,
    /// the step leads to a constant.
    Content(Side, TypeId),
    /// From a function to its result for this term, which has this type.
    Apply(TermId, TypeId),
}

struct Run<'w, 'a, 't> {
    writer: &'w mut Writer<'a, 't>,
    enclosure: Enclosure,
    /// The term that stands for each variable of the source.
    images: FxHashMap<Var, TermId>,
    /// The variables of the source that the copy has used so far.
    used: FxHashSet<Var>,
    /// The pairs that stand for an input. They are cheap to repeat, and to take apart.
    views: FxHashSet<TermId>,
}

impl Writer<'_, '_> {
    /// Computes the part at `path` of the source term `body`, under `labels`.
    pub fn run(&mut self, body: TermId, path: &[Step], labels: &[Level]) -> Written {
        let (images, used, views) = Default::default();
        let mut run =
            Run { writer: self, enclosure: Enclosure::under(labels), images, used, views };
        let part = run.select(body, path)?;
        let (enclosure, stand_ins) = (run.enclosure, std::mem::take(&mut self.stand_ins));
        if let Some(function) = self.revealing.take().filter(|_| !stand_ins.is_empty()) {
            return Err(Refusal::RevealingInput(function));
        }
        self.close(enclosure, part)
    }
}

impl Run<'_, '_, '_> {
    fn form_of(&self, copy: TermId) -> Term {
        self.writer.target.module[copy].term
    }

    /// Whether `copy` is a stand-in or the view of an input.
    fn is_known(&self, copy: TermId) -> bool {
        self.writer.stand_ins.contains(&copy) || self.views.contains(&copy)
    }

    /// Copies the part at `path` of the source term `id`. Where the term builds that part in plain
    /// sight, the code for the other parts is left out.
    fn select(&mut self, id: TermId, path: &[Step]) -> Written {
        let (source, term) = (self.writer.source, self.writer.source[id].term);
        let mut forms = sugar(source).shared.forms.from(sugar(source).form(id));
        let has_patterns = forms.any(|it| matches!(it.form, TermSugar::Match(_)));
        if has_patterns && !path.is_empty() && !shares_code(source, id) {
            return descend(|| self.select_in_arms(id, path));
        }
        // The expansion of a pattern is copied as it is, so that it is printed as the pattern again.
        descend(|| match (term, path) {
            (Term::Unary(_, _, operand), _) => self.select(operand, path),
            (Term::Pair(first, second), [Step::Project(side), rest @ ..]) => {
                self.select(side.pick([first, second]), rest)
            }
            (Term::Let(var, value, body) | Term::Binding(_, var, value, body), _)
                if !has_patterns =>
            {
                self.binding(var, value, body, path)
            }
            (Term::Case(scrutinee, arms), _) if !has_patterns => {
                self.case(id, (scrutinee, arms), path)
            }
            (_, [_, ..]) => self.select_from_copy(id, path),
            (Term::Var(var), []) => self.variable(var, var),
            (_, []) => match self.form(term, None)? {
                Term::Project(side, pair) if self.is_known(pair) => {
                    self.step(pair, Step::Project(side))
                }
                term => {
                    let copy = self.writer.copy_of(id, term)?;
                    self.writer.folded(copy)
                }
            },
        })
    }

    /// Copies `id`, the expansion of some patterns, and selects the part at `path` of each arm.
    fn select_in_arms(&mut self, id: TermId, path: &[Step]) -> Written {
        let copy = match self.writer.source[id].term {
            Term::Case(scrutinee, arms) => self.case(id, (scrutinee, arms), path)?,
            Term::Let(var, value, body) => self.binding(var, value, body, path)?,
            _ => return self.select_from_copy(id, path),
        };
        match self.form_of(copy) {
            term @ (Term::Case(..) | Term::Let(..))
                if !has_form(self.writer.target.module, copy) =>
            {
                self.writer.copy_of(id, term)
            }
            _ => Ok(copy),
        }
    }

    /// Copies the whole source term `id`, and then takes the part at `path` out of the copy.
    fn select_from_copy(&mut self, id: TermId, path: &[Step]) -> Written {
        let whole = self.select(id, &[])?;
        path.iter().try_fold(whole, |whole, &step| self.step(whole, step))
    }

    /// Copies `let var = value in body`, or a `bind`, and selects the part at `path` of the body.
    fn binding(&mut self, var: Var, value: TermId, body: TermId, path: &[Step]) -> Written {
        let source = self.writer.source;
        if source[body].term == Term::Var(var) {
            return self.select(value, path);
        }
        let (opened, is_opening) = match source[value].term {
            Term::Unary(op, _, sealed) if op != self.writer.forms.wrap => (sealed, true),
            _ => (value, source[value].ty != source[var].ty),
        };
        let value = match source[opened].term {
            Term::Var(input) if is_opening => self.variable(input, var)?,
            _ => self.select(value, &[])?,
        };
        // A variable that a pattern binds, or takes apart, must stay for the pattern to be printed.
        let is_in_pattern = self.is_in_pattern(var, opened);
        let is_renaming = is_opening && matches!(self.form_of(value), Term::Var(_));
        if !is_in_pattern && (is_renaming || self.is_known(value)) {
            self.images.insert(var, value);
            return self.select(body, path);
        }
        let arm = self.arm(Arm { var, body }, path)?;
        if !is_in_pattern && self.form_of(arm.body) == Term::Var(arm.var) {
            return Ok(value);
        }
        match is_in_pattern || self.used.contains(&var) {
            true => self.writer.add(Term::Let(arm.var, value, arm.body)),
            false => Ok(arm.body),
        }
    }

    /// Whether the source's `let var = value` belongs to the expansion of a pattern. The elaborator
    /// generates the variable that a pattern takes apart, and those for its larger parts.
    fn is_in_pattern(&self, var: Var, mut value: TermId) -> bool {
        let source = self.writer.source;
        while let Term::Project(_, pair) = source[value].term {
            value = pair;
        }
        let is_generated =
            |var: Var| source[var].origin == Origin::Generated && !source.is_private(var);
        sugar(source).var(var).role.is_some()
            || matches!(source[value].term, Term::Var(it) if is_generated(it))
    }

    /// Copies the `case` `id`, and selects the part at `path` of each arm. If a stand-in decides an
    /// `if`, only the branch that is taken is copied. If the arms are the same, one replaces the whole.
    fn case(
        &mut self,
        id: TermId,
        (scrutinee, arms): (TermId, [Arm; 2]),
        path: &[Step],
    ) -> Written {
        let scrutinee = self.select(scrutinee, &[])?;
        if let Some(side) = as_boolean(self.writer.target.module, self.form_of(scrutinee))
            && self.is_known(scrutinee)
        {
            let Arm { var, body } = side.pick(arms);
            self.images.insert(var, self.writer.add(Term::Unit)?);
            return self.select(body, path);
        }
        let arms = [self.arm(arms[0], path)?, self.arm(arms[1], path)?];
        if self.are_same(arms[0].body, arms[1].body)? {
            return Ok(arms[0].body);
        }
        let case = Term::Case(scrutinee, arms);
        if path.is_empty() { self.writer.copy_of(id, case) } else { self.writer.add(case) }
    }

    /// Whether the copies `a` and `b` are the same term. Terms that bind variables count as different.
    fn are_same(&mut self, a: TermId, b: TermId) -> Written<bool> {
        let mut pending = vec![(a, b)];
        while let Some((a, b)) = pending.pop() {
            self.writer.budget.spend(1)?;
            match (self.form_of(a), self.form_of(b)) {
                (ours, theirs) if ours == theirs => {}
                (Term::App(f, x), Term::App(g, y)) | (Term::Pair(f, x), Term::Pair(g, y)) => {
                    pending.extend([(f, g), (x, y)]);
                }
                (Term::Project(i, x), Term::Project(j, y)) if i == j => pending.push((x, y)),
                (Term::Inject(i, s, x), Term::Inject(j, t, y)) if (i, s) == (j, t) => {
                    pending.push((x, y))
                }
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    /// Copies a binder of the source, and selects the part at `path` of its scope.
    fn arm(&mut self, Arm { var, body }: Arm, path: &[Step]) -> Written<Arm> {
        let copy = self.writer.copy_variable(var, Labels::Erased);
        self.images.insert(var, self.writer.add(Term::Var(copy))?);
        Ok(Arm { var: copy, body: self.select(body, path)? })
    }

    fn step(&mut self, whole: TermId, step: Step) -> Written {
        match (step, self.form_of(whole)) {
            (Step::Project(side), Term::Pair(first, second)) if self.is_known(whole) => {
                Ok(self.as_view(side.pick([first, second])))
            }
            (Step::Project(side), _) => self.writer.add(Term::Project(side, whole)),
            (Step::IsLeft, _) => self.writer.case(whole, |writer, side, _| writer.boolean(side)),
            (Step::Content(wanted, ty), _) => self.writer.case(whole, |writer, side, content| {
                if side == wanted { Ok(content) } else { writer.stand_in(ty, SugarId::UNWRITTEN) }
            }),
            (Step::Apply(term, ty), _) => {
                let argument = Input { term, ty, spelling: SugarId::UNWRITTEN, name: "x" };
                let argument = self.writer.erase_input(argument, &mut self.enclosure)?;
                self.writer.add(Term::App(whole, argument))
            }
        }
    }

    /// Records that `part` stands for an input or a part of one, and returns it.
    fn as_view(&mut self, part: TermId) -> TermId {
        if let Term::Pair(..) = self.form_of(part) {
            self.views.insert(part);
        }
        part
    }

    /// Returns the term that stands for `var` in this run. An input is opened on its first use,
    /// under the name of `namesake`, and a definition that cannot be called is copied.
    fn variable(&mut self, var: Var, namesake: Var) -> Written {
        self.used.insert(var);
        if let Some(&image) = self.images.get(&var) {
            return Ok(image);
        }
        let (source, ty) = (self.writer.source, self.writer.source[var].ty);
        let copy = self.writer.inputs.get(&var).copied().or((self.writer.target.declared)(var));
        let image = match (copy, self.writer.bodies.get(&var)) {
            (Some(copy), _) if !self.writer.has_label(ty) => self.writer.add(Term::Var(copy))?,
            (_, Some(&body)) => {
                let (value, name) =
                    (self.select(body, &[])?, source.name(var).trim_start_matches('_'));
                self.writer.named(value, name, &mut self.enclosure)?
            }
            (input, None) => {
                let term = self.writer.add(Term::Var(input.expect("each input has a copy")))?;
                let is_pattern = sugar(source).var(namesake).role.is_some();
                let name = source.name(if is_pattern { var } else { namesake });
                let input = Input { term, ty, spelling: of_var(source, var), name };
                let view = self.writer.erase_input(input, &mut self.enclosure)?;
                self.as_view(view)
            }
        };
        self.images.insert(var, image);
        Ok(image)
    }
}

/// Whether the term `id` of `module` was written as an abbreviation.
fn has_form(module: &Module, id: TermId) -> bool {
    sugar(module).shared.forms.from(sugar(module).form(id)).next().is_some()
}

/// Whether `id`, the expansion of some patterns, has a local function for code that it needs twice.
fn shares_code(source: &Module, id: TermId) -> bool {
    let mut pending = vec![id];
    while let Some(next) = pending.pop() {
        match source[next].term {
            _ if next != id && has_form(source, next) => {}
            Term::Let(var, value, _)
                if source[var].origin == Origin::Generated
                    && matches!(source[value].term, Term::Lam(..)) =>
            {
                return true;
            }
            Term::Let(_, _, body) => pending.push(body),
            Term::Case(_, arms) => pending.extend(arms.map(|it| it.body)),
            _ => {}
        }
    }
    false
}

impl Copier for Run<'_, '_, '_> {
    type Error = Refusal;

    fn var(&mut self, _: Var) -> Var {
        unreachable!("`select` copies each use of a variable")
    }

    fn ty(&mut self, ty: TypeId) -> TypeId {
        self.writer.ty(ty, Labels::Erased)
    }

    fn term(&mut self, id: TermId) -> Written {
        self.select(id, &[])
    }

    fn scope(&mut self, _: Binds, var: Var, body: TermId) -> Written<Arm> {
        self.arm(Arm { var, body }, &[])
    }
}
