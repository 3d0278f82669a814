//! Each calculus keeps the standard laws.

use sealc::testkit::Laws;

#[test]
fn graded() {
    Laws::new(sealc_release_2_published::compiler().registry(), "graded").check();
}

#[test]
fn modal() {
    Laws::new(sealc_release_2_published::compiler().registry(), "modal").check();
}

#[test]
fn release() {
    Laws::new(sealc_release_2_published::compiler().registry(), "release").check();
}

#[test]
fn natural() {
    Laws::new(sealc_release_2_published::compiler().registry(), "natural").check();
}
