//! A text file: its encoding, its kind, and for CSV and TSV the separator and the cells.
//!
//! The `csv` crate is not used here, since it reads past a quote that never closes, and so swallows rows in silence.

use std::borrow::Cow;

use super::grid::{Budget, Entry, Grid, MAX_BYTES, Row, too_large};
use super::header::{HEADER_SEARCH_ROWS, find_header};
use super::remarks::{Remarks, refusal};
use super::settings::Settings;
use super::write::needs_guard;
use super::{Rejection, fixed_width, markdown, unreadable};
use crate::part21::Encoding;

const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];
/// How many cells outside ASCII are asked for their code page.
const ENCODING_SAMPLES: usize = 5_000;

pub fn read(
    bytes: &[u8],
    settings: &Settings,
    encoding: Option<Encoding>,
    remarks: &mut Remarks,
) -> Result<Grid, Rejection> {
    if bytes.len() > MAX_BYTES {
        return Err(too_large(MAX_BYTES, "bytes"));
    }
    let (text, encoding) = decode(bytes, encoding, remarks)?;
    if let Some(grid) = markdown::read(&text, settings)? {
        return Ok(Grid { encoding, ..grid });
    }
    let declared = text.trim_start_matches('"').strip_prefix("sep=").and_then(|rest| rest.chars().next());
    let merit = |separator: &char| {
        // A fault below the header is for the full reading to report.
        let mut head = Grid::default();
        let rows = settings.header_row.map_or(HEADER_SEARCH_ROWS, |row| row as usize);
        _ = split(&text, *separator, rows, &mut head);
        let width = head.rows.iter().map(|row| row.filled().count()).max();
        (find_header(&head, settings).map(|(_, score)| score), width)
    };
    let separator = declared.filter(|each| SEPARATORS.contains(each));
    let separator = separator.or_else(|| SEPARATORS.into_iter().rev().max_by_key(merit)).unwrap_or(',');
    let (likeness, width) = merit(&separator);
    if (likeness.is_none_or(|likeness| !likeness.is_named) || width <= Some(1))
        && let Some(grid) = fixed_width::read(&text, settings)?
    {
        return Ok(Grid { encoding, ..grid });
    }
    let format = if separator == '\t' { "TSV" } else { "CSV" };
    let mut grid = Grid { format, encoding, separator: Some(separator), ..Grid::default() };
    match split(&text, separator, usize::MAX, &mut grid) {
        // In what is no table at all, a stray quote is not the cause to name.
        Err(Rejection::Rules(_)) if find_header(&grid, settings).is_none() => Ok(grid),
        outcome => outcome.map(|()| if separator == '\t' { without_padding(grid) } else { grid }),
    }
}

/// Tabs that only line the columns up on a screen leave each row with as many cells, and in other places.
fn without_padding(mut grid: Grid) -> Grid {
    let mut rows = grid.rows.iter().filter(|row| row.filled().nth(1).is_some());
    let Some(first) = rows.next() else { return grid };
    let is_padded = |row: &Row| row.filled().last().is_some_and(|(last, _)| last >= row.filled().count());
    let is_shifted = |row: &Row| row.filled().any(|(column, _)| first.text(column).is_empty());
    let is_even = rows.clone().all(|row| row.filled().count() == first.filled().count() && !row.text(0).is_empty());
    if is_even && rows.any(|row| is_shifted(row) && (is_padded(row) || is_padded(first))) {
        grid.rows.iter_mut().for_each(|row| row.entries.retain(|entry| !entry.is_blank()));
    }
    grid
}

fn decode<'b>(
    bytes: &'b [u8],
    stated: Option<Encoding>,
    remarks: &mut Remarks,
) -> Result<(Cow<'b, str>, String), Rejection> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        return Err(unreadable("wrong_encoding", "The file's encoding is UTF-32. Save it as UTF-8 or UTF-16."));
    }
    let marked = Encoding::marked(bytes);
    let bytes = &bytes[marked.map_or(0, |(_, length)| length)..];
    let is_utf8 = std::str::from_utf8(bytes).is_ok();
    let known = marked.map(|(encoding, _)| encoding).or(stated).or(is_mostly_utf8(bytes).then_some(Encoding::UTF_8));
    let encoding = known.unwrap_or_else(|| {
        let cells = bytes.split(|byte| b",;\t\r\n\"".contains(byte)).filter(|cell| !cell.is_ascii());
        Encoding::detect_with_dos(&cells.take(ENCODING_SAMPLES).collect::<Vec<_>>())
    });
    let (text, name) = (encoding.decode(bytes), encoding.name());
    let line_of = |at: usize| text[..at].matches('\n').count() + 1;
    if let Some(line) = text.trim_end_matches('\0').find('\0').map(line_of) {
        let message =
            format!("This is neither a STEP Part 21 file nor a table: line {line} holds binary data (a NUL byte).");
        return Err(unreadable("unknown_format", message));
    }
    let is_sound =
        if encoding.is_utf16() { bytes.len().is_multiple_of(2) } else { is_utf8 && encoding == Encoding::UTF_8 };
    if let Some(at) = text.find('\u{fffd}').filter(|_| !is_sound) {
        let line = line_of(at);
        let message = format!("Line {line} is not text in the encoding {name}. Name the right one with `encoding`.");
        return Err(unreadable("wrong_encoding", message));
    }
    if known.is_none() {
        let message = || format!("The file is not UTF-8 and was read as {name}. If names look wrong, give `encoding`.");
        remarks.warnings.add("encoding_guessed", None, message);
    }
    let name = if bytes.is_ascii() && !encoding.is_utf16() { "ascii".to_owned() } else { name };
    Ok((text, name))
}

/// One stray byte must not turn every other letter of a UTF-8 file into those of a code page.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let balance = |chunk: std::str::Utf8Chunk<'_>| {
        chunk.valid().chars().filter(|each| !each.is_ascii()).count() as i64 - i64::from(!chunk.invalid().is_empty())
    };
    bytes.utf8_chunks().map(balance).sum::<i64>() >= 0
}

fn split(text: &str, separator: char, max_rows: usize, grid: &mut Grid) -> Result<(), Rejection> {
    let mut rest = text.trim_end_matches(['\0', '\u{1a}', '\r', '\n']);
    let (mut row, mut column, mut budget) = (0, 0, Budget::default());
    while row < max_rows {
        let Some((cell, after)) = next_cell(rest, separator) else {
            return Err(refusal(row as u64 + 1, Some(column), "a quote opens this cell and is not closed"));
        };
        grid.put(row, column, Entry::of(unguarded(&cell)), &mut budget)?;
        (row, column) = if after.starts_with(separator) { (row, column + 1) } else { (row + 1, 0) };
        match after.strip_prefix("\r\n").or_else(|| after.get(1..)) {
            Some(next) => rest = next,
            None => break,
        }
    }
    Ok(())
}

/// A cell, and the text from the separator or line end after it.
fn next_cell(text: &str, separator: char) -> Option<(Cow<'_, str>, &str)> {
    let cell_end = |text: &str| text.find([separator, '\r', '\n']).unwrap_or(text.len());
    let Some(mut rest) = text.trim_start_matches(' ').strip_prefix('"') else {
        let (cell, after) = text.split_at(cell_end(text));
        return Some((cell.into(), after));
    };
    let mut cell = String::new();
    loop {
        let (inside, after) = rest.split_once('"')?;
        cell.push_str(inside);
        if let Some(after) = after.strip_prefix('"') {
            cell.push('"');
            rest = after;
            continue;
        }
        let (tail, after) = after.split_at(cell_end(after));
        if !tail.trim().is_empty() {
            // An inch sign that its writer did not double. After a line end, it is rather the quote of a later row.
            if cell.contains(['\r', '\n']) {
                return None;
            }
            cell.extend(["\"", tail.strip_suffix('"').unwrap_or(tail)]);
        }
        return Some((cell.into(), after));
    }
}

/// Takes off what keeps a spreadsheet from changing a text: our apostrophe, or the `="007"` of other writers.
fn unguarded(cell: &str) -> &str {
    let literal = || cell.strip_prefix("=\"")?.strip_suffix('"').filter(|inside| !inside.contains('"'));
    cell.strip_prefix('\'').filter(|rest| needs_guard(rest)).or_else(literal).unwrap_or(cell)
}
