//! Line breaking in linear time.
//!
//! Text is first written on one line, with marks for groups and for the spaces where it may break.
//! The width of a group is then the distance between two marks. Rendering copies a group that fits
//! as it stands, and never looks inside it.

use std::ops::Range;

/// The default line width, in columns.
const WIDTH: usize = 80;
/// The deepest indentation. Without a limit, the output would be quadratic in the depth of a term.
const MAX_INDENT: usize = 40;
/// A group that opens within this many columns of its line's indentation, such as after `(`, is
/// indented from its own first column. Any other group is indented from the line's indentation.
const ALIGN_WITHIN: usize = 3;

/// The usual indentation of a break, in columns.
const STEP: usize = 2;

/// The rule by which a space becomes a new line. It applies only in a group that does not fit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Break {
    /// Always breaks, and indents from the start of the group.
    Line,
    /// Breaks if the text up to this group's next break does not fit. Nested groups count whole.
    Fill,
    /// Breaks only if the text up to the very next break, even one in a nested group, does not fit.
    /// This keeps `f (\x.` together when the body of the lambda needs lines of its own.
    Hug,
    /// Breaks like [`Break::Hug`], but leaves no space if it does not break.
    Tight,
    /// Always breaks, but indents like [`Break::Fill`]: from the group's latest [`Break::Line`].
    Forced,
}

#[derive(Clone, Copy)]
enum MarkKind {
    /// The start of a group, with the index of its [`MarkKind::Close`].
    Open(u32),
    /// The start of a group that holds a line end, and so never fits.
    Broken,
    Close,
    /// A possible break, with the indentation that it adds.
    Break(Break, u8),
    /// The end of a line whose last text, such as a comment, will be this many columns longer than
    /// its placeholder.
    Overhang(u8),
}

#[derive(Clone, Copy)]
struct Mark {
    /// The position in the one-line text: in bytes at first, and in characters during rendering.
    at: usize,
    kind: MarkKind,
}

/// The indentation of a group that does not fit.
#[derive(Clone, Copy, Default)]
struct Margins {
    /// The column that [`Break::Line`] indents from.
    base: usize,
    /// The column that the other breaks indent from: the indentation of the latest [`Break::Line`].
    latest: usize,
}

/// The limits that text is measured against. Positions count characters of the one-line text.
#[derive(Clone, Copy)]
struct Bounds {
    /// The last position that still fits on the current line.
    limit: usize,
    /// The length of the whole text.
    length: usize,
    /// The columns that would be free on a new line.
    on_new_line: usize,
}

/// Text that is still to be broken into lines.
#[derive(Default)]
pub struct Lines {
    text: String,
    marks: Vec<Mark>,
    /// The indices in `marks` of the open groups that may still fit, innermost last.
    open: Vec<u32>,
    /// During rendering, the margins of the enclosing groups.
    margins: Vec<Margins>,
    /// If tracing, the offset in the one-line text at which each rendered line starts, and how many
    /// bytes rendering moved that line by.
    shifts: Option<Vec<(usize, usize)>>,
    /// The line width in columns, if it is not the default of 80.
    pub width: Option<usize>,
}

impl Lines {
    /// Creates a buffer that can [`locate`](Lines::locate) its text after rendering.
    pub fn tracing() -> Lines {
        Lines { shifts: Some(Vec::new()), ..Lines::default() }
    }

    /// Creates a buffer with capacity for a term of `nodes` nodes, to avoid copying as it grows.
    pub fn for_nodes(nodes: usize) -> Lines {
        let (text, marks) =
            (String::with_capacity(5 * nodes), Vec::with_capacity(nodes + nodes / 8));
        Lines { text, marks, ..Lines::default() }
    }

    /// Writes text that holds no line end.
    pub fn text(&mut self, text: &str) {
        self.text.push_str(text);
    }

    /// Returns the number of bytes written since the last rendering.
    pub fn position(&self) -> usize {
        self.text.len()
    }

    /// Starts a group, which stays on one line if it fits.
    pub fn open(&mut self) {
        self.open.push(self.marks.len() as u32);
        self.mark(MarkKind::Open(0));
    }

    /// Ends the innermost group.
    pub fn close(&mut self) {
        if let Some(open) = self.open.pop() {
            self.marks[open as usize].kind = MarkKind::Open(self.marks.len() as u32);
        }
        self.mark(MarkKind::Close);
    }

    /// Writes a space that may become a new line, indented `indent` columns more than its group.
    pub fn space(&mut self, style: Break, indent: u8) {
        self.mark(MarkKind::Break(style, indent));
        if style != Break::Tight {
            self.text.push(' ');
        }
    }

    /// Starts a new line, indented as [`space`](Lines::space) would, and so breaks every open
    /// group.
    pub fn end_line(&mut self, style: Break, indent: u8) {
        for open in self.open.drain(..) {
            self.marks[open as usize].kind = MarkKind::Broken;
        }
        self.space(if style == Break::Line { style } else { Break::Forced }, indent);
    }

    /// Notes that the line ends here, and will be `columns` longer than what was written. Groups
    /// break to make it fit, unless it would not fit on a new line either.
    pub fn overhang(&mut self, columns: usize) {
        self.mark(MarkKind::Overhang(columns.try_into().unwrap_or(u8::MAX)));
    }

    fn mark(&mut self, kind: MarkKind) {
        self.marks.push(Mark { at: self.text.len(), kind });
    }

    /// Takes the text written so far as one line, ignoring all breaks.
    pub fn take_line(&mut self) -> String {
        self.marks.clear();
        std::mem::take(&mut self.text)
    }

    /// Breaks the text written so far into lines, and moves it to the end of `out`. `out` must be
    /// empty or end in a newline.
    pub fn render(&mut self, out: &mut String) {
        // Deep in a term, indentation takes more of each line than the text does.
        out.reserve(3 * self.text.len());
        if let Some(shifts) = &mut self.shifts {
            *shifts = vec![(0, out.len())];
        }
        let length = self.count_characters();
        // The current line starts at character `copied` of the one-line text, and is indented by
        // `indent`. `rest` is the one-line text from there on.
        let (mut copied, mut rest, mut indent) = (0, &self.text[..], 0);
        let mut margins = Margins::default();
        let (width, mut index) = (self.width.unwrap_or(WIDTH), 0);
        while let Some(&Mark { at, kind }) = self.marks.get(index) {
            let limit = copied + width - indent;
            let bounds = Bounds { limit, length, on_new_line: width.saturating_sub(indent + STEP) };
            index += 1;
            match kind {
                MarkKind::Open(close) if self.fits(close as usize, bounds, Break::Hug) => {
                    index = close as usize + 1
                }
                MarkKind::Open(_) | MarkKind::Broken => {
                    let base = indent + if at - copied <= ALIGN_WITHIN { at - copied } else { 0 };
                    self.margins
                        .push(std::mem::replace(&mut margins, Margins { base, latest: base }));
                }
                MarkKind::Overhang(_) => {}
                MarkKind::Close => margins = self.margins.pop().unwrap_or_default(),
                MarkKind::Break(style, extra) => {
                    let from = if style == Break::Line { margins.base } else { margins.latest };
                    let target = MAX_INDENT.min(width / 2).min(from + usize::from(extra));
                    let gains_room = target < indent + (at - copied);
                    if style == Break::Line {
                        margins.latest = target;
                    } else if style != Break::Forced
                        && (!gains_room || self.fits(index, bounds, style))
                    {
                        continue;
                    }
                    let bytes = match length == self.text.len() {
                        true => at - copied,
                        false => rest.chars().take(at - copied).map(char::len_utf8).sum(),
                    };
                    out.push_str(&rest[..bytes]);
                    out.push_str(&NEW_LINE[..=target]);
                    let space = usize::from(style != Break::Tight);
                    (copied, rest, indent) = (at + space, &rest[bytes + space..], target);
                    if let Some(shifts) = &mut self.shifts {
                        let start = self.text.len() - rest.len();
                        shifts.push((start, out.len() - start));
                    }
                }
            }
        }
        out.push_str(rest);
        self.text.clear();
        self.marks.clear();
    }

    /// Converts the position of each mark from bytes to characters, and returns the text's length
    /// in characters.
    fn count_characters(&mut self) -> usize {
        if self.text.is_ascii() {
            return self.text.len();
        }
        let (mut bytes, mut characters) = (0, 0);
        for mark in &mut self.marks {
            characters += self.text[bytes..mark.at].chars().count();
            bytes = std::mem::replace(&mut mark.at, characters);
        }
        characters + self.text[bytes..].chars().count()
    }

    /// Checks that the text from the mark at `index` to the next break fits on the current line.
    /// For [`Break::Fill`], the breaks in nested groups do not count.
    fn fits(&self, mut index: usize, bounds: Bounds, style: Break) -> bool {
        while let Some(mark) = self.marks.get(index) {
            match mark.kind {
                _ if mark.at > bounds.limit => return false,
                MarkKind::Break(..) => return true,
                MarkKind::Open(close) if style == Break::Fill => index = close as usize,
                MarkKind::Broken if style == Break::Fill => return false,
                MarkKind::Overhang(columns) => {
                    let end = mark.at + usize::from(columns);
                    return end <= bounds.limit || end - self.run_start(index) > bounds.on_new_line;
                }
                _ => index += 1,
            }
        }
        bounds.length <= bounds.limit
    }

    /// Returns the position just after the last break before the mark at `index`.
    fn run_start(&self, index: usize) -> usize {
        let last =
            self.marks[..index].iter().rfind(|mark| matches!(mark.kind, MarkKind::Break(..)));
        last.map_or(0, |mark| mark.at + 1)
    }

    /// Maps a range of [positions](Lines::position) to its byte range in the last rendering's
    /// output.
    pub fn locate(&self, range: Range<usize>) -> Range<usize> {
        let shifts = self.shifts.as_deref().unwrap_or_default();
        let shift = |count: usize| count.checked_sub(1).map_or(0, |last| shifts[last].1);
        let start = shifts.partition_point(|&(from, _)| from <= range.start);
        let end = shifts.partition_point(|&(from, _)| from < range.end);
        range.start + shift(start)..range.end + shift(end)
    }
}

const NEW_LINE: &str = "\n                                        ";
const _: () = assert!(NEW_LINE.len() == MAX_INDENT + 1);
