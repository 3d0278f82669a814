//! The poset, which is read ahead of everything else because aliases may stand between its lines.

use rustc_hash::FxHashMap;
use sealc_ir::{Code, Diagnostic, EntityRef, Level, Levels, Limit, Names, Span};

use super::Reader;
use crate::ast::{Item, Name};
use crate::lexer::Token;
use crate::parse::Parser;

pub(super) struct Header {
    pub levels: Levels,
    /// The first mention of each level.
    pub declarations: Vec<Name>,
    pub names: Names,
}

pub(super) fn read(mut parser: Parser<'_>, reader: &Reader<'_>) -> Result<Header, Box<Diagnostic>> {
    let mut known = FxHashMap::default();
    let (mut declarations, mut chains) = (Vec::new(), Vec::new());
    while !matches!(parser.peek(), Token::Assume | Token::Def)
        && let Some(parsed) = parser.next_item()
    {
        let mut declare = |name: Name| {
            *known.entry(name.symbol).or_insert_with(|| {
                declarations.push(name);
                Level::new(declarations.len() - 1)
            })
        };
        match parsed.item {
            Ok(Item::Levels(lines)) => {
                chains.extend(
                    lines.into_iter().map(|chain| chain.into_iter().map(&mut declare).collect()),
                );
            }
            Err(broken) if parsed.keyword.0 == Token::Levels => return Err(broken.error),
            _ => {}
        }
    }
    let most = reader.limits.levels;
    if let Some(excess) = usize::try_from(most).ok().and_then(|most| declarations.get(most)) {
        let error = Diagnostic::from(Limit::Levels(most));
        return Err(Box::new(error.with_label(excess.span, "the first level past the limit")));
    }

    let spell = |name: &Name| parser.names[name.symbol].to_owned();
    let levels =
        Levels::new(declarations.iter().map(spell).collect(), chains).map_err(|cycle| {
            let members: Vec<_> = cycle
                .iter()
                .chain(cycle.first())
                .map(|level| declarations[level.index()])
                .collect();
            let path = members.iter().map(spell).collect::<Vec<_>>().join(" < ");
            Diagnostic::error(Code::LevelCycle, format!("the order of levels has a cycle: {path}"))
                .with_label(members[0].span, "this level would lie above itself")
                .with_help("remove one step of the cycle, or give its levels one name")
        })?;
    reader.dialect.check_levels(&levels).map_err(|lack| {
        let span = declarations.first().map_or(Span::default(), |name| name.span);
        Diagnostic::error(Code::LevelOrder, lack)
            .with_label(span, "in this order of levels")
            .with_help("declare the missing level in a `levels` line")
    })?;
    Ok(Header { levels, declarations, names: parser.names })
}
