//! Tests that the built-in calculi obey the laws of the test kit.

use sealc::Compiler;
use sealc::testkit::Laws;

macro_rules! laws {
    ($($calculus:ident)*) => {$(
        #[test]
        fn $calculus() {
            Laws::new(Compiler::new().registry(), stringify!($calculus)).check();
        }
    )*};
}

laws!(dcc dccpc seal stlc sysf slam sdcc lsec dccfix);

#[test]
fn further_calculi() {
    for name in sealc_tests::further::NAMES {
        Laws::new(sealc_tests::further::compiler().registry(), name).programs(100).check();
    }
}
