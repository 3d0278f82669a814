//! A process-wide cache of the calculi and passes that were built from calculus files.
//!
//! A calculus is never freed, so loading the same text again returns the first result. This keeps a
//! server from growing at each check, and lets a program from one load be used with the next.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use sealc_ir::{Diagnostic, Dialect};
use sealc_pipeline::PassInfo;

/// The address of a calculus. It serves as a key because two different calculi can have one name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Identity(usize);

impl Identity {
    fn of(dialect: &'static Dialect) -> Identity {
        Identity(std::ptr::from_ref(dialect).addr())
    }
}

type Memo<K, V> = Mutex<BTreeMap<K, Result<V, Diagnostic>>>;

/// Returns the calculus that `text` defines. `parent` is the calculus that it extends.
pub(super) fn calculus(
    text: &str,
    parent: Option<&'static Dialect>,
) -> Result<&'static Dialect, Diagnostic> {
    static MEMO: Memo<(String, Option<Identity>), &Dialect> = Mutex::new(BTreeMap::new());
    let key = (text.to_owned(), parent.map(Identity::of));
    cached(&MEMO, key, || sealc_rules::calculus(text, parent))
}

/// Returns the passes in the file of `dialect`. `ends` are the other calculi that they mention.
pub(super) fn passes(
    dialect: &'static Dialect,
    ends: &[&'static Dialect],
) -> Result<Vec<PassInfo>, Diagnostic> {
    static MEMO: Memo<Vec<Identity>, Vec<PassInfo>> = Mutex::new(BTreeMap::new());
    let calculi = || [dialect].into_iter().chain(ends.iter().copied());
    let find = |name: &str| calculi().find(|it| it.name == name);
    cached(&MEMO, calculi().map(Identity::of).collect(), || sealc_rules::passes(dialect, &find))
}

fn cached<K: Ord, V: Clone>(
    memo: &Memo<K, V>,
    key: K,
    make: impl FnOnce() -> Result<V, Box<Diagnostic>>,
) -> Result<V, Diagnostic> {
    let mut results = memo.lock().unwrap_or_else(PoisonError::into_inner);
    results.entry(key).or_insert_with(|| make().map_err(|error| *error)).clone()
}
