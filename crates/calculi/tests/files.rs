//! Checks that the Rust type of each built-in calculus agrees with its calculus file.

use sealc_calculi::{Dcc, Dccfix, Dccpc, Lsec, Sdcc, Seal, Slam, Stlc, Sysf};
use sealc_ir::{Calculus, Dialect, Operator, Rules, resolve_dialect};

fn agrees_with_its_file<C: Calculus>() {
    let read = resolve_dialect(Dialect::of::<C>());
    assert_eq!((read.name, read.about), (C::NAME, C::ABOUT));
    assert_eq!(
        (read.flow, read.observer, read.inference, read.reduction),
        (C::FLOW, C::OBSERVER, C::INFERENCE, C::REDUCTION),
        "{}",
        C::NAME
    );
    let rules = Rules(read);
    assert_eq!(
        (rules.security(), rules.rule_prefix(), rules.key()),
        (C::SECURITY, C::RULE_PREFIX, C::KEY.map(Operator::erase)),
        "{}",
        C::NAME
    );
    let listed = C::Op::FORMS.iter().map(|&(op, it)| {
        (op.erase(), it.name, it.notation, it.role.connective().map(Operator::erase))
    });
    let found = read.forms().map(|(op, it)| (op, it.name, it.notation, it.role.connective()));
    assert_eq!(Vec::from_iter(found), Vec::from_iter(listed), "{}", C::NAME);
}

#[test]
fn each_type_has_the_constants_and_the_forms_of_its_file() {
    agrees_with_its_file::<Dcc>();
    agrees_with_its_file::<Dccfix>();
    agrees_with_its_file::<Dccpc>();
    agrees_with_its_file::<Lsec>();
    agrees_with_its_file::<Sdcc>();
    agrees_with_its_file::<Seal>();
    agrees_with_its_file::<Slam>();
    agrees_with_its_file::<Stlc>();
    agrees_with_its_file::<Sysf>();
}
