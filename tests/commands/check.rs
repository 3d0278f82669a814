//! `sealc check`

use sealc_tests::Sandbox;

#[test]
fn lists_types_and_the_least_observer() {
    let sandbox = Sandbox::with("a.seal", "levels L < H\nobserver H\ndef f (s : [bool]_L) = s^L");
    assert_eq!(
        sandbox.sealc("check a.seal").succeeds(),
        "f : [bool]_L -> bool\nleast observer: {L}\n"
    );
    assert_eq!(sandbox.sealc("check -q a.seal").succeeds(), "");
}
