//! Collects the comment above a declaration, so that a translated program can keep it.

use sealc_ir::Span;

/// Returns the whole-line comments in `gap`, the text between two declarations. Each keeps its line
/// end, and one blank line after it if it has any.
pub(super) fn above(text: &str, gap: Span, is_first: bool) -> Option<String> {
    let between = &text[gap.range()];
    if !between.contains('-') {
        return None;
    }
    // The rest of the previous declaration's last line belongs to that declaration.
    let lines = between.split_inclusive('\n').skip(usize::from(!is_first));
    let mut comment = String::new();
    for line in lines.filter(|line| line.ends_with('\n')) {
        match line.find("--") {
            Some(dashes) => comment.extend([line[dashes..].trim_end(), "\n"]),
            None if comment.is_empty() || comment.ends_with("\n\n") => {}
            None => comment.push('\n'),
        }
    }
    (!comment.is_empty()).then_some(comment)
}
