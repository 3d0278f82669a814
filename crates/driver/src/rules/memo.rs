//! What each text of a calculus file has given so far.
//!
//! A calculus lives as long as the process. Loading one text again therefore gives the first result,
//! so that a server does not grow at each check, and a program of the first load fits the second.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use sealc_ir::{Diagnostic, Dialect};
use sealc_pipeline::PassInfo;

/// A calculus by its address, since two different calculi can have one name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Identity(usize);

impl Identity {
    fn of(dialect: &'static Dialect) -> Identity {
        Identity(std::ptr::from_ref(dialect).addr())
    }
}

type Memo<K, V> = Mutex<BTreeMap<K, Result<V, Diagnostic>>>;

/// The calculus that `text` states, where `parent` is the one that it extends.
pub(super) fn calculus(
    text: &str,
    parent: Option<&'static Dialect>,
) -> Result<&'static Dialect, Diagnostic> {
    static MEMO: Memo<(String, Option<Identity>), &Dialect> = Mutex::new(BTreeMap::new());
    let key = (text.to_owned(), parent.map(Identity::of));
    recall(&MEMO, key, || sealc_rules::calculus(text, parent))
}

/// The passes in the file of `dialect`, where `ends` are the other calculi that they name.
pub(super) fn passes(
    dialect: &'static Dialect,
    ends: &[&'static Dialect],
) -> Result<Vec<PassInfo>, Diagnostic> {
    static MEMO: Memo<Vec<Identity>, Vec<PassInfo>> = Mutex::new(BTreeMap::new());
    let calculi = || [dialect].into_iter().chain(ends.iter().copied());
    let find = |name: &str| calculi().find(|it| it.name == name);
    recall(&MEMO, calculi().map(Identity::of).collect(), || sealc_rules::passes(dialect, &find))
}

fn recall<K: Ord, V: Clone>(
    memo: &Memo<K, V>,
    key: K,
    make: impl FnOnce() -> Result<V, Box<Diagnostic>>,
) -> Result<V, Diagnostic> {
    let mut results = memo.lock().unwrap_or_else(PoisonError::into_inner);
    results.entry(key).or_insert_with(|| make().map_err(|error| *error)).clone()
}
