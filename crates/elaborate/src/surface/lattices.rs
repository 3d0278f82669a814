//! Joins of levels, such as `A + B`. Powersets and products are expanded in `header.rs`.

use sealc_ir::{Code, Diagnostic, EntityRef, Level, Levels, Span, sugar_mut};
use sealc_surface::lattices::least_upper_bounds;
use sealc_syntax::ast::Name;

use crate::{Elaborator, Fallible};

/// A message lists at most this many levels.
const MAX_BOUNDS: usize = 8;

impl Elaborator<'_> {
    /// Returns the join of `operands`, which is written at `span`, or reports why there is none.
    pub(crate) fn join(&mut self, operands: &[Name], span: Span) -> Option<Level> {
        let operands = Vec::from_iter(operands.iter().map(|&it| self.level(it)));
        let join = self.join_of_levels(operands.into_iter().collect::<Option<_>>()?, span);
        self.reported(join)
    }

    fn join_of_levels(&mut self, operands: Vec<Level>, span: Span) -> Fallible<Level> {
        let template = self.surface.current.template.as_ref();
        let declared = template.map_or(&self.module.levels, |it| &it.declared).clone();
        let has_parameter = operands.iter().any(|it| it.index() >= declared.iter().len());
        let levels = &if has_parameter { self.module.levels.clone() } else { declared.clone() };
        let bounds = least_upper_bounds(levels, &operands);
        // If the poset lacks the joins of the parameters, a bound that is least here may not be the
        // least for the actual arguments. One that is itself an operand always is.
        let is_accidental = has_parameter
            && template.is_some_and(|it| !it.has_joins)
            && !bounds.iter().any(|it| operands.contains(it));
        if !has_parameter
            && let Some(join) = self.join_in_imported_file(&declared, &operands)
            && bounds != [join]
        {
            return Ok(join);
        }
        match bounds[..] {
            [join] if has_parameter && !is_accidental => Ok(join),
            [join] if !has_parameter => {
                self.note_use_of_level(join, span);
                sugar_mut(&mut self.module).shared_mut().joins.note_join(join, &operands);
                Ok(join)
            }
            _ if is_accidental => Err(no_join(levels, &operands, &[], span)
                .with_help(
                    "a parameter has only the bounds that the brackets ask for; give the bound a \
                     name, as in `[l < n, m < n]`",
                )
                .into()),
            _ => Err(no_join(levels, &operands, &bounds, span)
                .with_help("declare their join in a `levels` line")
                .into()),
        }
    }

    /// Returns the join of `operands` in the order that the current imported file and its imports
    /// declare. The rest of the `declared` order must not change what that file means.
    fn join_in_imported_file(&mut self, declared: &Levels, operands: &[Level]) -> Option<Level> {
        if self.view.is_main() {
            return None;
        }
        if self.surface.own_order.is_none() {
            let names = declared.iter().map(|level| declared.name(level).to_owned());
            let chains = declared.chains().iter().zip(&self.surface.chain_files);
            let own = chains.filter(|&(_, &file)| self.view.sees(file)).map(|it| it.0.clone());
            self.surface.own_order = Levels::new(names.collect(), own.collect()).ok();
        }
        match least_upper_bounds(self.surface.own_order.as_ref()?, operands)[..] {
            [join] => Some(join),
            _ => None,
        }
    }
}

/// Returns the error for `operands` that have no join. `bounds` are their minimal upper bounds.
fn no_join(levels: &Levels, operands: &[Level], bounds: &[Level], span: Span) -> Diagnostic {
    let list = |list: &[Level]| {
        let names = Vec::from_iter(
            list.iter().take(MAX_BOUNDS).map(|&it| format!("`{}`", levels.name(it))),
        );
        match &names[..] {
            [earlier @ .., last] if list.len() <= MAX_BOUNDS => {
                format!("{} and {last}", earlier.join(", "))
            }
            _ => format!("{} and more", names.join(", ")),
        }
    };
    let why = match bounds {
        [] => "no level is known to be the least above them".to_owned(),
        _ => format!("{} lie above them, and none of those is the least", list(bounds)),
    };
    Diagnostic::error(Code::LevelOrder, format!("{} have no join: {why}", list(operands)))
        .with_label(span, "here")
}
