//! The tables of a Markdown page.

use std::ops::Range;

use super::grid::{Budget, Entry, Grid, Row};
use super::header::{Likeness, likeness};
use super::settings::Settings;
use super::{Rejection, unreadable};

/// The line below a header, such as `|:--|--:|`.
fn is_rule(line: &str) -> bool {
    line.contains('|') && line.contains('-') && line.chars().all(|each| "|-: \t".contains(each))
}

/// Without emphasis, and a link as its text.
fn plain(cell: &str) -> String {
    let mut text = cell
        .replace("<br>", " ")
        .replace("<br/>", " ")
        .replace("<br />", " ")
        .replace("**", "")
        .replace('`', "")
        .replace("\\_", "_");
    let mut from = 0;
    while let Some(middle) = text[from..].find("](").map(|at| from + at) {
        let Some((start, end)) =
            text[from..middle].rfind('[').map(|at| from + at).zip(text[middle..].find(')').map(|at| middle + at))
        else {
            break;
        };
        let is_image = text[..start].ends_with('!');
        let label = if is_image { String::new() } else { text[start + 1..middle].to_owned() };
        let start = start - usize::from(is_image);
        text.replace_range(start..=end, &label);
        from = start + label.len();
    }
    text.trim().to_owned()
}

fn entries(line: &str) -> impl Iterator<Item = Entry> {
    let line = line.trim().replace("\\|", "\u{1}");
    let line = line.strip_prefix('|').unwrap_or(&line);
    let cells = line.strip_suffix('|').unwrap_or(line).split('|').take(MAX_CELLS_IN_A_LINE);
    cells.map(|cell| Entry::of(&plain(cell).replace('\u{1}', "|"))).collect::<Vec<_>>().into_iter()
}

/// Above the limit of columns, so that the grid refuses it.
const MAX_CELLS_IN_A_LINE: usize = 2_000;

/// None if the text has no such table that lists parts. Tables with one header are one list.
pub fn read(text: &str, settings: &Settings) -> Result<Option<Grid>, Rejection> {
    if !text.contains('|') || !text.lines().any(is_rule) {
        return Ok(None);
    }
    let lines: Vec<&str> = text.lines().collect();
    let mut lists: Vec<(Likeness, Vec<Box<str>>, Range<usize>)> = Vec::new();
    let mut after = 0;
    for rule in (1..lines.len()).filter(|at| is_rule(lines[*at]) && lines[*at - 1].contains('|')) {
        if rule <= after {
            continue;
        }
        let header = Row { number: rule as u64, entries: entries(lines[rule - 1]).collect() };
        after = rule + lines[rule..].iter().take_while(|line| line.contains('|')).count();
        let words = || header.entries.iter().map(|entry| entry.text.to_lowercase().into()).collect();
        lists.extend(likeness(&header, settings).map(|likeness| (likeness, words(), rule - 1..after)));
    }
    let counts = lists.iter().any(|(likeness, ..)| likeness.is_counted);
    lists.retain(|(likeness, _, rows)| match settings.header_row {
        Some(row) => rows.start as u64 + 1 >= row,
        None => likeness.is_counted == counts,
    });
    let Some((_, header, first)) = lists.first().cloned() else { return Ok(None) };
    if let Some((.., other)) =
        lists.iter().find(|(_, words, _)| *words != header).filter(|_| settings.header_row.is_none())
    {
        let (first, second) = (first.start + 1, other.start + 1);
        let message = format!(
            "The tables in rows {first} and {second} each list parts, in other columns. Choose one with `header_row={first}`."
        );
        return Err(unreadable("ambiguous_table", message));
    }
    let (mut grid, mut budget) = (Grid { format: "Markdown", ..Grid::default() }, Budget::default());
    let mut last = 0;
    for (_, _, rows) in lists.into_iter().filter(|(_, words, _)| *words == header) {
        // A heading may say that the parts below it are not mounted.
        if let Some(heading) = (last..rows.start).rfind(|at| lines[*at].starts_with('#')) {
            grid.put(
                heading,
                0,
                Entry::of(&format!("# {}", lines[heading].trim_start_matches(['#', ' ']))),
                &mut budget,
            )?;
        }
        last = rows.end;
        for row in rows {
            entries(lines[row])
                .enumerate()
                .try_for_each(|(column, entry)| grid.put(row, column, entry, &mut budget))?;
        }
    }
    Ok(Some(grid))
}
