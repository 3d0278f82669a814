//! The dependency core calculus of Abadi, Banerjee, Heintze and Riecke (1999).

use sealc_ir::{
    Calculus, Diagnostic, Dialect, FlowRule, Flows, Form, LevelSet, LevelSets, Meaning, Module,
    Notation, Operator, Role, Rules, Security, ShowType, Type, TypeId, Violation, Word, is_partial,
};

use crate::file::from_file;

/// DCC: a `bind` at level `l` must return a type that is protected at `l`.
pub struct Dcc;

/// The forms of DCC and DCCpc.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DccOp {
    /// `T[l] t`
    T,
    /// `eta[l] e`
    Eta,
    /// `bind x = a in b`
    Bind,
}

impl Operator for DccOp {
    const FORMS: &[(Self, Form<Self>)] = &[
        (Self::T, Form::new("T", Role::Type, Notation::Prefix(Word::new("T")))),
        (
            Self::Eta,
            Form::new(
                "Eta",
                Role::Constructor(Self::T),
                Notation::Prefix(Word::new("eta").or("η")),
            ),
        ),
        (
            Self::Bind,
            Form::new("Bind", Role::Eliminator(Self::T), Notation::Binding(Word::new("bind"))),
        ),
    ];
}

impl Calculus for Dcc {
    type Op = DccOp;

    from_file!("dcc", explained by Dcc::explain);
    const ABOUT: &str = "the dependency core calculus";
    const MEANING: Meaning = Meaning::Stated;
    const SECURITY: Security = Security::Protection;
    const FLOW: FlowRule = FlowRule::Protected;

    fn protection(
        sets: &mut LevelSets<'_>,
        ty: Type,
        part: &dyn Fn(TypeId) -> LevelSet,
    ) -> LevelSet {
        // Another calculus may call this on its own labelled type, which is treated as `T[l] t`.
        let ty = match ty {
            Type::Labelled(_, level, content) => Type::Labelled(DccOp::T.erase(), level, content),
            _ => ty,
        };
        Rules(Dialect::of::<Dcc>()).protection(sets, ty, part)
    }

    fn explain(module: &Module, violations: &[Violation], show: ShowType<'_>) -> Vec<Diagnostic> {
        let messages = violations.iter().map(|violation| violation.diagnose(module, show));
        let advice = (!violations.is_empty()).then(|| dccpc_advice(module)).flatten();
        messages.map(|message| advice.iter().fold(message, Diagnostic::with_help)).collect()
    }
}

/// Returns advice on the flags with which DCCpc accepts the whole program, if it does.
fn dccpc_advice(module: &Module) -> Option<String> {
    let mut flows = Flows::by_rule(module, FlowRule::VisibleOrProtected);
    if is_partial(module) || !flows.violations().is_empty() {
        return None;
    }
    // The program's observer may have come from a flag, so the advice always names the one it
    // needs.
    let names: Vec<_> = flows.least_observer()?.iter().map(|&it| module.levels.name(it)).collect();
    let flag = match names.join(",") {
        list if list.is_empty() => list,
        list if list.contains('\'') => format!(" --observer \"{list}\""),
        list => format!(" --observer {list}"),
    };
    Some(format!("DCCpc accepts this program: check it with `--from dccpc{flag}`"))
}
