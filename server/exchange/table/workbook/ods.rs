//! The sheets of an OpenDocument spreadsheet. calamine tells neither its merged cells nor the text that a number shows.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::{Sheet, Workbook, damaged, number_entry};
use crate::exchange::Rejection;
use crate::exchange::table::grid::{Budget, Entry, Grid, Holds};

/// Its `content.xml`.
pub struct Ods(pub String);

fn attribute(element: &BytesStart<'_>, name: &str) -> Option<String> {
    let found = element.attributes().flatten().find(|each| each.key.local_name().as_ref() == name)?;
    Some(quick_xml::escape::unescape(&found.value).ok()?.into_owned())
}

fn count(element: &BytesStart<'_>, name: &str) -> usize {
    attribute(element, name).and_then(|digits| digits.parse::<u32>().ok()).unwrap_or(1) as usize
}

impl Ods {
    fn reader(&self) -> Reader<&[u8]> {
        let mut reader = Reader::from_str(&self.0);
        reader.config_mut().expand_empty_elements = true;
        reader
    }
}

/// The text of the element that has just begun, without its comments.
fn text_of(reader: &mut Reader<&[u8]>) -> Result<String, Rejection> {
    let (mut text, mut depth) = (String::new(), 0);
    loop {
        match reader.read_event().map_err(damaged)? {
            Event::Start(inner) if inner.local_name().as_ref() == "annotation" => {
                _ = reader.read_to_end(inner.name()).map_err(damaged)?
            }
            Event::Start(inner) => {
                depth += 1;
                match inner.local_name().as_ref() {
                    "s" => text.push_str(&" ".repeat(count(&inner, "c").min(40))),
                    "p" | "line-break" if !text.is_empty() => text.push('\n'),
                    _ => {}
                }
            }
            Event::Text(words) if depth > 0 => text.push_str(&words),
            Event::GeneralRef(name) => {
                text.push_str(&quick_xml::escape::unescape(&format!("&{};", &*name)).map_err(damaged)?)
            }
            Event::End(_) if depth > 0 => depth -= 1,
            Event::End(_) | Event::Eof => return Ok(text),
            _ => {}
        }
    }
}

/// A cell that is not empty.
struct Cell {
    columns: std::ops::Range<usize>,
    rows_spanned: usize,
    entry: Entry,
    shown: String,
}

fn entry_in(element: &BytesStart<'_>, shown: &str) -> Entry {
    let is_formula = attribute(element, "formula").is_some();
    match attribute(element, "value").and_then(|digits| digits.parse().ok()) {
        _ if is_formula
            && shown.starts_with(['#', 'E'])
            && (shown.starts_with("Err:") || shown.ends_with(['!', '?', 'A'])) =>
        {
            Entry { holds: Holds::Error, ..Entry::of(shown) }
        }
        Some(value) => number_entry(value),
        None if is_formula && attribute(element, "value-type").is_none() && shown.is_empty() => Entry::uncomputed(),
        None => Entry::of(
            &attribute(element, "date-value").or(attribute(element, "boolean-value")).unwrap_or(shown.to_owned()),
        ),
    }
}

fn cells_of_row(reader: &mut Reader<&[u8]>) -> Result<Vec<Cell>, Rejection> {
    let (mut cells, mut column) = (Vec::new(), 0usize);
    loop {
        match reader.read_event().map_err(damaged)? {
            Event::Start(element) => {
                let (shown, end) =
                    (text_of(reader)?, column.saturating_add(count(&element, "number-columns-repeated")));
                let entry = entry_in(&element, &shown);
                if element.local_name().as_ref() == "table-cell" && !entry.is_blank() {
                    cells.push(Cell {
                        columns: column..end,
                        rows_spanned: count(&element, "number-rows-spanned"),
                        entry,
                        shown,
                    });
                }
                column = end;
            }
            Event::End(_) | Event::Eof => return Ok(cells),
            _ => {}
        }
    }
}

impl Workbook for Ods {
    fn sheets(&self) -> Vec<Sheet> {
        let (mut reader, mut sheets, mut hiding, mut style) = (self.reader(), Vec::new(), Vec::new(), None);
        while let Some(event) = reader.read_event().ok().filter(|event| *event != Event::Eof) {
            let Event::Start(element) = event else { continue };
            match element.local_name().as_ref() {
                "style" => style = attribute(&element, "name"),
                "table-properties" if attribute(&element, "display").as_deref() == Some("false") => {
                    hiding.push(style.clone())
                }
                "table" => {
                    let is_visible = !hiding.contains(&attribute(&element, "style-name"));
                    sheets.push(Sheet { name: attribute(&element, "name").unwrap_or_default(), is_visible });
                }
                _ => {}
            }
        }
        sheets
    }

    fn fill(&mut self, sheet: &str, grid: &mut Grid, budget: &mut Budget) -> Result<(), Rejection> {
        let (mut reader, mut top, mut is_inside) = (self.reader(), 0usize, false);
        loop {
            match reader.read_event().map_err(damaged)? {
                Event::Start(element) if element.local_name().as_ref() == "table" => {
                    is_inside = attribute(&element, "name").unwrap_or_default() == sheet
                }
                Event::Start(element) if is_inside && element.local_name().as_ref() == "table-row" => {
                    let rows = top..top.saturating_add(count(&element, "number-rows-repeated"));
                    for Cell { columns, rows_spanned, entry, shown } in cells_of_row(&mut reader)? {
                        for (row, column) in
                            rows.clone().flat_map(|row| columns.clone().map(move |column| (row, column)))
                        {
                            grid.put(row, column, entry.clone(), budget)?;
                            // Only zeros that it shows besides, and not a locale's marks.
                            if entry.holds == Holds::Number
                                && shown != *entry.text
                                && shown.len() < 40
                                && shown.contains(&*entry.text)
                            {
                                grid.shown.insert((row, column), shown.as_str().into());
                            }
                            grid.copy_down(row..row.saturating_add(rows_spanned), column, budget)?;
                        }
                    }
                    top = rows.end;
                }
                Event::End(element) if is_inside && element.local_name().as_ref() == "table" => return Ok(()),
                Event::Eof => return Err(damaged("a sheet does not end")),
                _ => {}
            }
        }
    }
}
