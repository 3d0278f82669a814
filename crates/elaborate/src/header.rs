//! The poset, which is read ahead of everything else because aliases may stand between its lines.

use rustc_hash::FxHashMap;
use sealc_grammar::Token;
use sealc_ir::{Code, Diagnostic, Level, Levels, Limit, Names, PrimaryMap, Rules, Span};
use sealc_syntax::Parser;
use sealc_syntax::ast::{Item, Name};

use super::Reader;

pub(super) struct Header {
    pub levels: Levels,
    /// The first mention of each level.
    pub declarations: PrimaryMap<Level, Name>,
    pub names: Names,
}

pub(super) fn read(mut parser: Parser<'_>, reader: &Reader<'_>) -> Result<Header, Box<Diagnostic>> {
    let mut known = FxHashMap::default();
    let (mut declarations, mut chains) = (PrimaryMap::<Level, _>::new(), Vec::new());
    while !matches!(parser.peek(), Token::Assume | Token::Def)
        && let Some(parsed) = parser.next_item()
    {
        let mut declare =
            |name: Name| *known.entry(name.symbol).or_insert_with(|| declarations.push(name));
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
    if let Some(excess) =
        usize::try_from(most).ok().and_then(|most| declarations.values().nth(most))
    {
        let error = Diagnostic::from(Limit::Levels(most));
        return Err(Box::new(error.with_label(excess.span, "the first level past the limit")));
    }

    let spell = |name: &Name| parser.names[name.symbol].to_owned();
    let levels =
        Levels::new(declarations.values().map(spell).collect(), chains).map_err(|cycle| {
            let members: Vec<_> =
                cycle.iter().chain(cycle.first()).map(|&level| declarations[level]).collect();
            let path = members.iter().map(spell).collect::<Vec<_>>().join(" < ");
            Diagnostic::error(Code::LevelCycle, format!("the order of levels has a cycle: {path}"))
                .with_label(members[0].span, "this level would lie above itself")
                .with_help("remove one step of the cycle, or give its levels one name")
        })?;
    Rules(reader.dialect).check_levels(&levels).map_err(|lack| {
        let span = declarations.values().next().map_or(Span::default(), |name| name.span);
        Diagnostic::error(Code::LevelOrder, lack)
            .with_label(span, "in this order of levels")
            .with_help("declare the missing level in a `levels` line")
    })?;
    Ok(Header { levels, declarations, names: parser.names })
}
