//! Part lists whose columns are lined up with spaces.

use std::ops::Range;

use super::Rejection;
use super::grid::{Budget, Entry, Grid, Row};
use super::header::{HEADER_SEARCH_ROWS, likeness, meaning};
use super::settings::Settings;

/// A longer line was not laid out for people to read.
const MAX_LINE_BYTES: usize = 4_000;

/// The stretches of a line that two spaces set apart. One space does too, before a word that begins at one of `starts`.
fn stretches(line: &[char], starts: &[usize]) -> Vec<Range<usize>> {
    let mut all: Vec<Range<usize>> = Vec::new();
    for at in (0..line.len()).filter(|at| !line[*at].is_whitespace()) {
        match all.last_mut() {
            Some(last) if last.end == at || (last.end + 1 == at && starts.binary_search(&at).is_err()) => {
                last.end = at + 1
            }
            _ => all.push(at..at + 1),
        }
    }
    all
}

/// A stretch belongs to the header that it overlaps most, or else to the last that begins before it.
fn entries(line: &str, headers: &[Range<usize>]) -> Vec<Entry> {
    let (line, starts): (Vec<char>, Vec<usize>) =
        (line.chars().collect(), headers.iter().map(|header| header.start).collect());
    let mut cells = vec![String::new(); headers.len()];
    for stretch in stretches(&line, &starts) {
        let before = starts.partition_point(|start| *start <= stretch.start).saturating_sub(1);
        let overlap = |column: &usize| {
            stretch.end.min(headers[*column].end).saturating_sub(stretch.start.max(headers[*column].start))
        };
        let column = (before..headers.len().min(before + 2)).rev().max_by_key(overlap).unwrap_or(before);
        let column = if starts[before] == stretch.start { before } else { column };
        cells[column].push(' ');
        cells[column].extend(&line[stretch]);
    }
    cells.iter().map(|cell| Entry::of(cell.trim_start())).collect()
}

/// One space sets two headers apart where every line below has one there too, unless they are a usual header together.
fn headers_of(line: &str, below: &[Vec<char>]) -> Vec<Range<usize>> {
    let line: Vec<char> = line.chars().collect();
    let is_gap = |at: usize| below.iter().all(|other| other.get(at).is_none_or(|each| each.is_whitespace()));
    let begins_a_cell = |at: usize| below.iter().any(|other| other.get(at).is_some_and(|each| !each.is_whitespace()));
    let is_usual = |stretch: &Range<usize>| {
        meaning(&line[stretch.clone()].iter().collect::<String>())
            .is_some_and(|(_, rank)| rank.is_some_and(|rank| rank < usize::MAX))
    };
    let unusual = stretches(&line, &[]).into_iter().filter(|stretch| !is_usual(stretch));
    let starts: Vec<usize> = unusual
        .flatten()
        .filter(|at| line[*at] == ' ' && is_gap(*at) && begins_a_cell(at + 1))
        .map(|at| at + 1)
        .collect();
    stretches(&line, &starts)
}

/// None if no line is the header of such a list.
pub fn read(text: &str, settings: &Settings) -> Result<Option<Grid>, Rejection> {
    let header_in = |(at, line): (usize, &str)| {
        let rows = text
            .lines()
            .skip(at + 1)
            .take(HEADER_SEARCH_ROWS)
            .filter(|row| row.trim().contains("  ") && row.len() <= MAX_LINE_BYTES);
        let below = || rows.map(|row| row.chars().collect()).collect::<Vec<_>>();
        let is_wanted = line.len() <= MAX_LINE_BYTES && settings.header_row.is_none_or(|row| row == at as u64 + 1);
        let headers = (is_wanted && line.trim().contains("  "))
            .then(|| headers_of(line, &below()))
            .filter(|all| all.len() > 1)?;
        Some((
            likeness(&Row { number: at as u64 + 1, entries: entries(line, &headers) }, settings)
                .filter(|it| it.is_named)?,
            std::cmp::Reverse(at),
            headers,
        ))
    };
    let searched = settings.header_row.map_or(HEADER_SEARCH_ROWS, |row| row as usize);
    let best =
        text.lines().take(searched).enumerate().filter_map(header_in).max_by_key(|(likeness, at, _)| (*likeness, *at));
    let Some((_, _, headers)) = best else { return Ok(None) };
    let (mut grid, mut budget) = (Grid { format: "fixed-width text", ..Grid::default() }, Budget::default());
    for (row, line) in text.lines().enumerate() {
        entries(line, &headers)
            .into_iter()
            .enumerate()
            .try_for_each(|(column, entry)| grid.put_unless_blank(row, column, entry, &mut budget))?;
    }
    Ok(Some(grid))
}
