//! Parts 1 and 2 of every certificate, which are the files in `theory`.

/// The files, each after those that it needs.
const FILES: [&str; 9] = [
    include_str!("../../theory/Definitions.v"),
    include_str!("../../theory/Noninterference.v"),
    include_str!("../../theory/Levels.v"),
    include_str!("../../theory/Checker.v"),
    include_str!("../../theory/Erasure.v"),
    include_str!("../../theory/Graph.v"),
    include_str!("../../theory/Equality.v"),
    include_str!("../../theory/Programs.v"),
    include_str!("../../theory/Leaks.v"),
];

/// Returns the theory as one text, without the lines by which its files import each other.
pub(super) fn text() -> String {
    let lines = FILES.iter().flat_map(|file| file.lines().chain([""]));
    lines.filter(|line| !line.starts_with("From Sealc")).flat_map(|line| [line, "\n"]).collect()
}
