//! `dccpc-to-dcc`, which is partial: the paper shows that no total translation exists.
//!
//! Every bind floats outward, `C[bind x = a in b] ↦ bind x = a in C[b]`. A *float* is a bind that
//! has been taken out of the term. It *lands*, that is, it is put back, around the nearest
//! enclosing term whose type is protected at its level. While a float that uses `x` has not landed,
//! `x` is *pinned*, and the bind of `x` must keep rising too. So a bind that DCC accepts lands
//! where it stood, unless another float carries it along.
//!
//! If a float finds no place, its definition is multi-executed instead. That keeps the meaning of a
//! definition which DCCpc accepts at the empty observer, since no such definition leaks.

use std::collections::BinaryHeap;

use fixedbitset::FixedBitSet;
use sealc_calculi::{Dcc, DccOp, Dccpc};
use sealc_ir::{
    Code, Decl, DeclKind, Diagnostic, Effect, EntityRef, Flows, LabelForms, Level, LevelSet,
    Module, SecondaryMap, Span, Term, TermId, Var,
};
use sealc_multiexec::{MultiExecution, Refusal, Target};
use sealc_pipeline::{Outcome, Pass, Rewriter, Translate, output_and_images};
use sealc_print::TypePrinter;

type Cx<'m> = Rewriter<'m, Dccpc, Dcc>;

/// Floats each bind that DCC rejects outward, to a term whose type protects its level.
pub struct DccpcToDcc;

impl Pass for DccpcToDcc {
    type From = Dccpc;
    type To = Dcc;

    const NAME: &str = "dccpc-to-dcc";
    const ABOUT: &str = "floats binds out to protected types (partial)";

    fn run(cx: &mut Cx<'_>) -> Outcome<()> {
        let levels = cx.input.levels.iter().len();
        cx.program(&mut Floater {
            source: cx.input.module(),
            flows: Flows::of(cx.input.module()),
            multi_execution: None,
            floats: Vec::new(),
            rising: 0,
            free: SecondaryMap::new(),
            free_levels: FixedBitSet::with_capacity(levels),
            vars: SecondaryMap::new(),
            uses: Vec::new(),
            open_sources: 0,
        })
    }
}

/// An index into [`Floater::floats`]. A float comes after every float that it depends on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct FloatId(usize);

struct Float {
    /// The bind in the input.
    origin: TermId,
    level: Level,
    var: Var,
    source: TermId,
    /// The variables that are free in the source.
    uses: Vec<Var>,
    has_landed: bool,
}

/// The state of a variable of the output.
#[derive(Clone, Copy, Default)]
struct VarState {
    /// How many floats use the variable and have not landed yet.
    pins: u32,
    /// The float that binds the variable, set once the body of that bind is translated.
    float: Option<FloatId>,
    /// Whether the variable's binder has its final place, so that no float can leave its scope.
    is_settled: bool,
}

struct Floater<'m> {
    source: &'m Module,
    flows: Flows<'m>,
    /// The rewriter of the definitions in which a float finds no place. It is made on first use.
    multi_execution: Option<MultiExecution<'m>>,
    floats: Vec<Float>,
    /// How many floats have not landed yet.
    rising: usize,
    /// For each level, the floats that were not pinned when they were last looked at.
    free: SecondaryMap<Level, BinaryHeap<FloatId>>,
    /// The levels that have a float in `free`.
    free_levels: FixedBitSet,
    vars: SecondaryMap<Var, VarState>,
    /// The variables used in the sources that are being translated.
    uses: Vec<Var>,
    /// How many sources of binds enclose the current term.
    open_sources: usize,
}

impl Translate<Dccpc, Dcc> for Floater<'_> {
    fn declaration(&mut self, cx: &mut Cx<'_>, decl: &Decl) -> Outcome<()> {
        if let DeclKind::Def(body) = decl.kind {
            let body =
                self.float_binds(cx, body).or_else(|why| self.multi_execute(cx, body, why))?;
            cx.declare(decl, DeclKind::Def(body));
        } else {
            cx.copy_declaration(self, decl)?;
        }
        self.vars[cx.var(decl.var)].is_settled = true;
        Ok(())
    }

    fn term(&mut self, cx: &mut Cx<'_>, id: TermId) -> Outcome<TermId> {
        let (first_inside, rising_outside) = (FloatId(self.floats.len()), self.rising);
        let term = match (cx.input.term(id), cx.input.effect(id)) {
            (Term::Binding(_, var, source, body), Effect::Demands(level)) => {
                let float = self.lift(cx, id, level, var, source)?;
                let body = cx.term(self, body)?;
                self.vars[self.floats[float.0].var].float = Some(float);
                self.release(float);
                body
            }
            _ => {
                let copy = cx.copy(self, id)?;
                self.pass_through(cx, copy)?;
                copy
            }
        };
        Ok(if self.rising > rising_outside { self.land(cx, id, term, first_inside) } else { term })
    }
}

impl Floater<'_> {
    /// Translates the `body` of a definition, and fails unless every float in it lands.
    fn float_binds(&mut self, cx: &mut Cx<'_>, body: TermId) -> Outcome<TermId> {
        self.floats.clear();
        self.uses.clear();
        (self.rising, self.open_sources) = (0, 0);
        self.free_levels.ones().map(Level::new).for_each(|level| self.free[level].clear());
        self.free_levels.clear();
        let body = cx.term(self, body)?;
        let Some(float) = self.floats.iter().rfind(|float| !float.has_landed) else {
            return Ok(body);
        };
        let level = cx.input.levels.name(float.level);
        let reason = format!("no enclosing term has a type that is protected at {level}");
        Err(refusal(cx, float, reason).into())
    }

    /// Translates the `body` of a definition by multi-execution. If that cannot be done either, the
    /// error is `refusal`, which says why a float found no place.
    fn multi_execute(
        &mut self,
        cx: &mut Cx<'_>,
        body: TermId,
        refusal: Box<Diagnostic>,
    ) -> Outcome<TermId> {
        if self.flows.needs(body) != LevelSet::EMPTY {
            return Err(refusal);
        }
        let (source, limits) = (self.source, cx.limits);
        let execution = self.multi_execution.get_or_insert_with(|| {
            let forms = LabelForms::of(cx.out.dialect()).expect("DCC has the forms of a label");
            MultiExecution::new(source, forms, &limits)
        });
        let (module, images) = output_and_images(cx);
        let declared = &|var| Some(images[var]);
        match execution.rewrite(body, Target { module, observer: &[], declared }) {
            Ok(term) => {
                cx.count("definitions multi-executed", 1);
                Ok(term)
            }
            Err(Refusal::Limit(limit)) => Err(limit.into()),
            Err(why) => {
                let reason = why.explain(&|ty| TypePrinter::new(source).show(source, ty));
                Err(refusal.with_help(format!("multi-execution does not apply: {reason}")).into())
            }
        }
    }

    /// Makes a float of `bind var = source`, which pins the variables that the source uses.
    fn lift(
        &mut self,
        cx: &mut Cx<'_>,
        origin: TermId,
        level: Level,
        var: Var,
        source: TermId,
    ) -> Outcome<FloatId> {
        let outer_uses = self.uses.len();
        self.open_sources += 1;
        let source = cx.term(self, source)?;
        self.open_sources -= 1;
        let mut uses = self.uses.split_off(outer_uses);
        uses.retain(|&used| !self.vars[used].is_settled);
        uses.sort_unstable();
        uses.dedup();
        uses.iter().for_each(|&used| self.vars[used].pins += 1);
        self.floats.push(Float {
            origin,
            level,
            var: cx.bind(var),
            source,
            uses,
            has_landed: false,
        });
        self.rising += 1;
        Ok(FloatId(self.floats.len() - 1))
    }

    /// Makes `float` a candidate for landing.
    fn release(&mut self, float: FloatId) {
        let level = self.floats[float.0].level;
        self.free[level].push(float);
        self.free_levels.insert(level.index());
    }

    /// Lets the rising floats out of `term`. Fails if a float uses a variable that `term` binds.
    fn pass_through(&mut self, cx: &Cx<'_>, term: TermId) -> Outcome<()> {
        let term = cx.out[term].term;
        if let (Term::Var(var), 1..) = (term, self.open_sources) {
            self.uses.push(var);
        }
        let mut pinned = None;
        term.for_each_child(|bound, _| {
            if let Some(var) = bound {
                self.vars[var].is_settled = true;
                pinned = pinned.or((self.vars[var].pins > 0).then_some(var));
            }
        });
        let Some(var) = pinned else { return Ok(()) };
        let is_held = |float: &&Float| !float.has_landed && float.uses.contains(&var);
        let float = self.floats.iter().find(is_held).expect("a pin belongs to a rising float");
        let (name, level) = (cx.out.name(var), cx.input.levels.name(float.level));
        let reason = format!(
            "on the way to a type protected at {level}, its source would leave the scope of `{name}`"
        );
        Err(refusal(cx, float, reason)
            .with_label(cx.out[var].span, format!("`{name}` is bound here"))
            .into())
    }

    /// Wraps `term`, the translation of `id`, in each unpinned float from inside it whose level its
    /// type protects. Those floats start at `first_inside`, and the latest goes innermost.
    fn land(
        &mut self,
        cx: &mut Cx<'_>,
        id: TermId,
        mut term: TermId,
        first_inside: FloatId,
    ) -> TermId {
        let protected = self.flows.protected(cx.input[id].ty);
        let mut landing = BinaryHeap::new();
        let levels: Vec<_> = self
            .flows
            .sets
            .bits(protected)
            .intersection(&self.free_levels)
            .map(Level::new)
            .collect();
        for level in levels {
            while self.free[level].peek().is_some_and(|&float| float >= first_inside) {
                landing.extend(self.free[level].pop());
            }
            self.free_levels.set(level.index(), !self.free[level].is_empty());
        }
        while let Some(index) = landing.pop() {
            let Float { origin, var, source, has_landed, .. } = self.floats[index.0];
            if has_landed || self.vars[var].pins > 0 {
                continue;
            }
            cx.count("binds floated", u64::from(origin != id));
            term = cx
                .out
                .add(Term::Binding(DccOp::Bind, var, source, term).erase(), cx.input[origin].span);
            (self.floats[index.0].has_landed, self.vars[var].is_settled) = (true, true);
            self.rising -= 1;
            for used in std::mem::take(&mut self.floats[index.0].uses) {
                self.uses.extend((self.open_sources > 0).then_some(used));
                let state = &mut self.vars[used];
                state.pins -= 1;
                let Some(freed) = state.float.filter(|_| state.pins == 0) else { continue };
                let may_land = freed >= first_inside
                    && self.flows.sets.contains(protected, self.floats[freed.0].level);
                if may_land { landing.push(freed) } else { self.release(freed) }
            }
        }
        term
    }
}

fn refusal(cx: &Cx<'_>, float: &Float, reason: String) -> Diagnostic {
    let (bind, var) = (cx.input[float.origin].span, cx.out[float.var].span);
    let level = cx.input.levels.name(float.level);
    Diagnostic::error(Code::Untranslatable, format!("this bind has no place in DCC: {reason}"))
        .with_label(
            Span { end: var.end.max(bind.start), ..bind },
            format!("this opens a value at level {level}"),
        )
        .with_help("DCC has fewer programs than DCCpc, so some have no translation")
}
