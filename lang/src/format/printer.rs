//! Choosing where lines break, in linear time. After Oppen, *Prettyprinting* (1980).

pub const WIDTH: usize = 100;

/// Deeper nesting is not indented further, so that the output stays in proportion to the input.
const DEEPEST: usize = 60;

/// Columns that need more padding than this are harder to read than none.
const MOST_PADDING: usize = 32;

#[derive(Clone, Copy)]
pub enum Piece<'a> {
    Text(&'a str),
    /// A comment that ends its line. It takes no room, so it never breaks the code before it.
    Comment(&'a str),
    /// A place for a line break, with the indentation of the new line within its group.
    Break {
        when: When,
        spaced: bool,
        indent: usize,
    },
    BlankLine,
    /// Starts a group, which is put on one line if it fits. It is indented as its parent's latest line is.
    Open,
    /// Starts a group whose lines are indented to where it starts.
    OpenHere,
    /// Starts a group that stays on one line, however long.
    OpenFlat,
    Close,
    /// Spaces up to this indentation, if the group is broken.
    Padding(usize),
    /// One of two places that line up with those of the neighbouring lines, if the group is on one line.
    Column,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum When {
    /// If what follows, up to the group's next break, does not fit.
    Needed,
    GroupBreaks,
    Always,
}

#[derive(Clone, Copy, Default)]
struct Group {
    is_flat: bool,
    base: usize,
    latest: usize,
}

#[derive(Default)]
struct Printer {
    text: String,
    column: usize,
    line: usize,
    /// Indentation is written with the first text of its line, so that blank lines stay empty.
    is_line_empty: bool,
    rows: Vec<Row>,
}

/// A line with columns.
struct Row {
    line: usize,
    /// The offset in the text and the column of each.
    columns: Vec<(usize, usize)>,
    width: usize,
}

pub fn print(pieces: &[Piece]) -> String {
    let mut printer = Printer { is_line_empty: true, ..Printer::default() };
    let (mut group, mut outer) = (Group::default(), vec![]);
    for (&piece, size) in pieces.iter().zip(sizes(pieces)) {
        let fits = group.is_flat || printer.column + size <= WIDTH;
        match piece {
            Piece::Text(text) => printer.write(text),
            Piece::Comment(text) => printer.comment(text),
            Piece::Break { when, spaced, indent } => {
                if when == When::Always || !(group.is_flat || when == When::Needed && fits) {
                    group.latest = (group.base + indent).min(DEEPEST);
                    printer.start_line(group.latest);
                } else if spaced {
                    printer.write(" ");
                }
            }
            Piece::BlankLine if printer.text.is_empty() => {}
            Piece::BlankLine => printer.end_line(),
            Piece::Open | Piece::OpenHere | Piece::OpenFlat => {
                let base = if matches!(piece, Piece::OpenHere) { printer.column } else { group.latest };
                let is_flat = fits || matches!(piece, Piece::OpenFlat);
                outer.push(std::mem::replace(&mut group, Group { is_flat, base, latest: base }));
            }
            Piece::Close => group = outer.pop().unwrap_or_default(),
            Piece::Padding(indent) if !group.is_flat => {
                printer.write(&" ".repeat((group.base + indent).min(DEEPEST).saturating_sub(printer.column)));
            }
            Piece::Column if group.is_flat => printer.mark_column(),
            Piece::Padding(_) | Piece::Column => {}
        }
    }
    printer.start_line(0);
    printer.aligned()
}

/// For each group and each break, the room that it needs to stay on its line. That includes the text which follows it
/// up to the next break.
fn sizes(pieces: &[Piece]) -> Vec<usize> {
    let (mut sizes, mut total) = (vec![0; pieces.len()], 0);
    // Each open group has its start and its latest break. Until a piece is settled, its size holds its position.
    let (mut open, mut latest, mut ended) = (vec![], None, vec![]);
    for (index, piece) in pieces.iter().enumerate() {
        sizes[index] = total;
        match *piece {
            Piece::Text(text) => total += text.chars().count(),
            Piece::Break { when, spaced, .. } => {
                for settled in ended.drain(..).chain(latest.replace(index)) {
                    sizes[settled] = total - sizes[settled];
                }
                total += if when == When::Always { WIDTH + 1 } else { usize::from(spaced) };
            }
            Piece::Open | Piece::OpenHere | Piece::OpenFlat => open.push((index, latest.take())),
            Piece::Close => {
                let (start, outer) = open.pop().unwrap_or_default();
                ended.extend(std::mem::replace(&mut latest, outer).into_iter().chain([start]));
            }
            _ => {}
        }
    }
    for settled in ended.into_iter().chain(latest) {
        sizes[settled] = total - sizes[settled];
    }
    sizes
}

impl Printer {
    fn write(&mut self, text: &str) {
        self.append(text);
        if let Some(row) = self.rows.last_mut().filter(|row| row.line == self.line) {
            row.width = self.column;
        }
    }

    fn append(&mut self, text: &str) {
        if std::mem::take(&mut self.is_line_empty) {
            self.text.extend(std::iter::repeat_n(' ', self.column));
        }
        self.text += text;
        self.column += text.chars().count();
    }

    /// A margin of stars moves with the start of its comment. Any other comment may hold a drawing, and is not touched.
    fn comment(&mut self, text: &str) {
        let mut lines = text.split('\n').map(|line| line.trim_start_matches([' ', '\t']));
        if !self.is_line_empty || !lines.clone().skip(1).all(|line| line.starts_with('*')) {
            return self.append(text);
        }
        let margin = self.column + 1;
        self.append(lines.next().unwrap_or_default());
        for line in lines {
            self.start_line(margin);
            self.append(line);
        }
    }

    fn start_line(&mut self, indent: usize) {
        if !self.is_line_empty {
            self.end_line();
        }
        self.column = indent;
    }

    fn end_line(&mut self) {
        self.text.push('\n');
        self.line += 1;
        self.is_line_empty = true;
    }

    fn mark_column(&mut self) {
        let column = (self.text.len(), self.column);
        match self.rows.last_mut().filter(|row| row.line == self.line) {
            Some(row) => row.columns.push(column),
            None => self.rows.push(Row { line: self.line, columns: vec![column], width: self.column }),
        }
    }

    fn aligned(self) -> String {
        let (mut text, mut copied) = (String::with_capacity(self.text.len()), 0);
        let cells = |row: &Row| match row.columns[..] {
            [(_, first), (_, second)] => [first, second - first],
            _ => [0, 0],
        };
        for table in self.rows.chunk_by(|above, below| above.line + 1 == below.line) {
            let widest = [0, 1].map(|cell| table.iter().map(|row| cells(row)[cell]).max().unwrap_or(0));
            let padding = |row: &Row| [0, 1].map(|cell| widest[cell] - cells(row)[cell]);
            let suits = |row: &Row| {
                let [first, second] = padding(row);
                first.max(second) <= MOST_PADDING && row.width + first + second <= WIDTH
            };
            if table.iter().all(suits) {
                for (&(offset, _), count) in table.iter().flat_map(|row| row.columns.iter().zip(padding(row))) {
                    text += &self.text[copied..offset];
                    text.extend(std::iter::repeat_n(' ', count));
                    copied = offset;
                }
            }
        }
        text + &self.text[copied..]
    }
}
