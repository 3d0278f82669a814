//! Joins of levels. Powersets and products are read with the rest of the poset, in `header`.

use sealc_ir::{Code, Diagnostic, EntityRef, Level, Levels, Span, sugar_mut};
pub(super) use sealc_surface::lattices::least_upper_bounds;
use sealc_syntax::ast::Name;

use crate::{Elaborate, Elaborator};

/// A message names this many competing upper bounds.
const MOST_BOUNDS: usize = 8;

impl Elaborator<'_> {
    /// The least upper bound of `operands`, which is written at `span`.
    pub(crate) fn join(&mut self, operands: &[Name], span: Span) -> Elaborate<Level> {
        let operands = operands.iter().map(|&it| self.level(it)).collect::<Elaborate<Vec<_>>>()?;
        let template = self.surface.current.template.as_ref();
        let declared = template.map_or(&self.module.levels, |it| &it.declared);
        let has_parameter = operands.iter().any(|it| it.index() >= declared.iter().len());
        let levels = if has_parameter { &self.module.levels } else { declared };
        let bounds = least_upper_bounds(levels, &operands);
        // Such a bound is the least only until the parameters have their arguments.
        let is_accidental = has_parameter
            && template.is_some_and(|it| !it.has_joins)
            && !bounds.iter().any(|it| operands.contains(it));
        match bounds[..] {
            [join] if has_parameter && !is_accidental => Ok(join),
            [join] if !has_parameter => {
                self.note_use_of_level(join, span);
                sugar_mut(&mut self.module).glossary_mut().joins.note_join(join, &operands);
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
}

pub(super) fn no_join(
    levels: &Levels,
    operands: &[Level],
    bounds: &[Level],
    span: Span,
) -> Diagnostic {
    let list = |list: &[Level]| {
        let names = Vec::from_iter(
            list.iter().take(MOST_BOUNDS).map(|&it| format!("`{}`", levels.name(it))),
        );
        match &names[..] {
            [earlier @ .., last] if list.len() <= MOST_BOUNDS => {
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
