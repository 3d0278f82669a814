//! The words that completion offers beside a program's own names.

use sealc_ir::Dialect;

const SHARED: &str = "assume bool calculus case def else false fst if import in inl inr let \
                      levels not observer of powerset resize snd then true type unit";

/// Returns the words of the shared grammar, the predeclared names, and the first word of each own
/// form of `dialect`.
pub fn keywords(dialect: &Dialect) -> impl Iterator<Item = &'static str> {
    let own = dialect.forms().filter_map(|(_, form)| Some(form.notation.word()?.ascii));
    own.chain(SHARED.split(' '))
}
