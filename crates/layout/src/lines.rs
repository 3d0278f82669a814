//! Line breaking in linear time.
//!
//! Text is first written on one line, with marks for groups and for the places where it may break.
//! Rendering copies a group that fits as it stands, and never looks inside it.

use std::ops::Range;

/// The width that programs are laid out for.
const WIDTH: usize = 80;
/// Deeper indentation would make output quadratic in the depth of a term.
const MAX_INDENT: usize = 40;
/// A group that opens at most this far past the line's indentation lines up under its own start.
const ALIGN_WITHIN: usize = 3;

/// What a break usually indents by.
const STEP: usize = 2;

/// When a space turns into a new line, in a group that does not fit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Break {
    /// Always.
    Line,
    /// If what follows, up to the group's next break, does not fit.
    Fill,
    /// If not even the text up to the very next break fits.
    Hug,
    /// Like [`Break::Hug`], where there is no space.
    Tight,
    /// Always, but indented as for [`Break::Fill`].
    Forced,
}

#[derive(Clone, Copy)]
enum Kind {
    /// It holds the index of the matching [`Kind::Close`].
    Open(u32),
    /// The start of a group that holds a line end, and so never fits.
    Broken,
    Close,
    Break(Break, u8),
    /// Text that ends its line, is this much longer than it stands here, and cannot be wrapped.
    Overhang(u8),
}

#[derive(Clone, Copy)]
struct Mark {
    /// In bytes, until rendering starts.
    at: usize,
    kind: Kind,
}

/// The indentation of a group that does not fit.
#[derive(Clone, Copy, Default)]
struct Margins {
    /// What [`Break::Line`] indents from.
    base: usize,
    /// What the other breaks indent from: that of the group's latest line.
    latest: usize,
}

/// What text is measured against. Positions are those of the one-line text.
#[derive(Clone, Copy)]
struct Room {
    /// Where the current line must end, and where the text does.
    limit: usize,
    length: usize,
    /// The columns that a break would give.
    on_new_line: usize,
}

/// Text that is still to be broken into lines.
#[derive(Default)]
pub struct Lines {
    text: String,
    marks: Vec<Mark>,
    /// The open groups that may still fit. They lie inside all the others.
    open: Vec<u32>,
    margins: Vec<Margins>,
    /// Places in the one-line text, with how far rendering moved everything from there on.
    shifts: Option<Vec<(usize, usize)>>,
    /// The columns to fill, if not the usual number.
    pub width: Option<usize>,
}

impl Lines {
    /// Lines that can [`locate`](Lines::locate) their text after rendering.
    pub fn tracing() -> Lines {
        Lines { shifts: Some(Vec::new()), ..Lines::default() }
    }

    /// Lines with room for a term of this many nodes, so that a huge one is not copied as it grows.
    pub fn for_nodes(nodes: usize) -> Lines {
        let (text, marks) =
            (String::with_capacity(5 * nodes), Vec::with_capacity(nodes + nodes / 8));
        Lines { text, marks, ..Lines::default() }
    }

    /// Writes text that holds no line end.
    pub fn text(&mut self, text: &str) {
        self.text.push_str(text);
    }

    /// How much has been written since the last rendering.
    pub fn position(&self) -> usize {
        self.text.len()
    }

    /// Starts a group, which stays on one line if it fits.
    pub fn open(&mut self) {
        self.open.push(self.marks.len() as u32);
        self.mark(Kind::Open(0));
    }

    /// Ends the innermost group.
    pub fn close(&mut self) {
        if let Some(open) = self.open.pop() {
            self.marks[open as usize].kind = Kind::Open(self.marks.len() as u32);
        }
        self.mark(Kind::Close);
    }

    /// A space that may become a new line, indented by `indent` more than its group.
    pub fn space(&mut self, style: Break, indent: u8) {
        self.mark(Kind::Break(style, indent));
        if style != Break::Tight {
            self.text.push(' ');
        }
    }

    /// A new line, indented as [`space`](Lines::space) would. No group around it fits.
    pub fn end_line(&mut self, style: Break, indent: u8) {
        for open in self.open.drain(..) {
            self.marks[open as usize].kind = Kind::Broken;
        }
        self.space(if style == Break::Line { style } else { Break::Forced }, indent);
    }

    /// Says that the line ends after this many more `columns` than were written. Groups break to make
    /// room for them, unless no line could have enough.
    pub fn overhang(&mut self, columns: usize) {
        self.mark(Kind::Overhang(columns.try_into().unwrap_or(u8::MAX)));
    }

    fn mark(&mut self, kind: Kind) {
        self.marks.push(Mark { at: self.text.len(), kind });
    }

    /// Takes what was written, on one line.
    pub fn take_line(&mut self) -> String {
        self.marks.clear();
        std::mem::take(&mut self.text)
    }

    /// Moves what was written to the end of `out`, which is at the start of a line.
    pub fn render(&mut self, out: &mut String) {
        // Deep in a term, indentation takes more of each line than the text does.
        out.reserve(3 * self.text.len());
        if let Some(shifts) = &mut self.shifts {
            *shifts = vec![(0, out.len())];
        }
        let length = self.count_characters();
        // The current line starts at the character `copied` of the one-line text, which is where
        // `rest` does, and is indented by `indent`.
        let (mut copied, mut rest, mut indent) = (0, &self.text[..], 0);
        let mut margins = Margins::default();
        let (width, mut index) = (self.width.unwrap_or(WIDTH), 0);
        while let Some(&Mark { at, kind }) = self.marks.get(index) {
            let limit = copied + width - indent;
            let room = Room { limit, length, on_new_line: width.saturating_sub(indent + STEP) };
            index += 1;
            match kind {
                Kind::Open(close) if self.fits(close as usize, room, Break::Hug) => {
                    index = close as usize + 1
                }
                Kind::Open(_) | Kind::Broken => {
                    let base = indent + if at - copied <= ALIGN_WITHIN { at - copied } else { 0 };
                    self.margins
                        .push(std::mem::replace(&mut margins, Margins { base, latest: base }));
                }
                Kind::Overhang(_) => {}
                Kind::Close => margins = self.margins.pop().unwrap_or_default(),
                Kind::Break(style, extra) => {
                    let from = if style == Break::Line { margins.base } else { margins.latest };
                    let target = MAX_INDENT.min(width / 2).min(from + usize::from(extra));
                    let gains_room = target < indent + (at - copied);
                    if style == Break::Line {
                        margins.latest = target;
                    } else if style != Break::Forced
                        && (!gains_room || self.fits(index, room, style))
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

    /// Makes each mark count characters, as columns do, and gives the number of all.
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

    /// Whether the text from the mark at `index` to the next break has `room`.
    fn fits(&self, mut index: usize, room: Room, style: Break) -> bool {
        while let Some(mark) = self.marks.get(index) {
            match mark.kind {
                _ if mark.at > room.limit => return false,
                Kind::Break(..) => return true,
                Kind::Open(close) if style == Break::Fill => index = close as usize,
                Kind::Broken if style == Break::Fill => return false,
                Kind::Overhang(columns) => {
                    let end = mark.at + usize::from(columns);
                    return end <= room.limit || end - self.run_start(index) > room.on_new_line;
                }
                _ => index += 1,
            }
        }
        room.length <= room.limit
    }

    /// Where the text starts that no break can part from the mark at `index`.
    fn run_start(&self, index: usize) -> usize {
        let last = self.marks[..index].iter().rfind(|mark| matches!(mark.kind, Kind::Break(..)));
        last.map_or(0, |mark| mark.at + 1)
    }

    /// Where the last rendering put the text between two [positions](Lines::position).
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
