//! XLSX: the sheet that holds the bill of materials.

use std::io::{self, Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::columns::find_header;
use super::grid::{Budget, Entry, Grid, MAX_BYTES, too_large};
use super::remarks::quoted;
use super::settings::{Settings, invalid};
use super::{Rejection, unreadable};
use crate::exchange::UnpackLimits;
use crate::model::Number;

const MAX_SHEETS: usize = 100;

type Workbook<'b> = Xlsx<Cursor<&'b [u8]>>;

fn damaged(error: impl std::fmt::Display) -> Rejection {
    unreadable("damaged_workbook", format!("The workbook cannot be read: {error}."))
}

pub fn read(bytes: &[u8], settings: &Settings, limits: UnpackLimits) -> Result<Grid, Rejection> {
    check_archive(bytes, limits)?;
    // Should calamine panic on a malformed file, that is the file's fault and not the server's.
    catch_unwind(AssertUnwindSafe(|| choose_sheet(bytes, settings))).map_err(|_| damaged("its XML is malformed"))?
}

/// Unpacks everything once, since the sizes that an archive declares may be false.
fn check_archive(bytes: &[u8], limits: UnpackLimits) -> Result<(), Rejection> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive.index_for_name("xl/workbook.xml").is_none() {
        let message = "This document is not an XLSX workbook. Save the table as XLSX or CSV.";
        return Err(unreadable("unknown_format", message));
    }
    if archive.len() > limits.files {
        return Err(Rejection::TooLarge(format!("The workbook holds more than {} files.", limits.files)));
    }
    let (limit, mut unpacked) = (limits.bytes.min(MAX_BYTES as u64), 0);
    for position in 0..archive.len() {
        let mut entry = archive.by_index(position).map_err(damaged)?.take(limit - unpacked + 1);
        unpacked += io::copy(&mut entry, &mut io::sink()).map_err(damaged)?;
        if unpacked > limit {
            return Err(Rejection::TooLarge(format!("The workbook unpacks to more than {limit} bytes.")));
        }
    }
    Ok(())
}

fn choose_sheet(bytes: &[u8], settings: &Settings) -> Result<Grid, Rejection> {
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    if sheets.len() > MAX_SHEETS {
        return Err(too_large(MAX_SHEETS, "sheets"));
    }
    let mut budget = Budget::default();
    if let Some(wanted) = &settings.sheet {
        let Some(sheet) = sheets.iter().find(|sheet| sheet.name.trim().eq_ignore_ascii_case(wanted)) else {
            let names: Vec<_> = sheets.iter().map(|sheet| quoted(&sheet.name)).collect();
            return Err(invalid("sheet", &format!("names none of the sheets {}", names.join(", "))));
        };
        return cells(&mut workbook, &sheet.name, &mut budget);
    }
    let visible = sheets.iter().filter(|sheet| sheet.visible == SheetVisible::Visible);
    let grids: Vec<Grid> =
        visible.map(|sheet| cells(&mut workbook, &sheet.name, &mut budget)).collect::<Result<_, _>>()?;
    let (tables, others): (Vec<_>, Vec<_>) = grids.into_iter().partition(|grid| find_header(grid, settings).is_some());
    if tables.len() > 1 {
        let names: Vec<_> = tables.iter().filter_map(|grid| grid.sheet.as_deref()).map(quoted).collect();
        let message = format!("The sheets {} each hold a parts list. Choose one with `sheet`.", names.join(", "));
        return Err(unreadable("ambiguous_table", message));
    }
    tables.into_iter().chain(others).next().ok_or_else(|| damaged("it has no visible sheet"))
}

/// Cell by cell: calamine's own range would take memory for the whole rectangle up to the farthest cell.
fn cells(workbook: &mut Workbook<'_>, sheet: &str, budget: &mut Budget) -> Result<Grid, Rejection> {
    let sheet_name = Some(sheet.replace('\0', " "));
    let mut grid = Grid { format: "XLSX", encoding: "utf-8".to_owned(), sheet: sheet_name, ..Grid::default() };
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    while let Some(cell) = reader.next_cell().map_err(damaged)? {
        let number = |digits: String| Entry { text: digits.into(), is_number: true, indent: 0 };
        let entry = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::Int(value) => number(value.to_string()),
            DataRef::Float(value) => {
                // A spreadsheet shows 15 digits; the rest is binary noise, as in 0.1 + 0.2.
                let shown = format!("{value:.14e}");
                number(shown.parse::<Number>().map_or(shown, |exact| exact.to_string()))
            }
            DataRef::SharedString(text) => Entry::of(text),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => Entry::of(text),
            DataRef::Bool(flag) => Entry::of(&flag.to_string()),
            DataRef::DateTime(moment) if (0.0..3e6).contains(&moment.as_f64()) => {
                let (year, month, day, ..) = moment.to_ymd_hms_milli();
                Entry::of(&format!("{year}-{month:02}-{day:02}"))
            }
            DataRef::DateTime(_) => Entry::of("#VALUE!"),
            DataRef::Error(error) => Entry::of(&error.to_string()),
        };
        let (row, column) = cell.get_position();
        if !entry.text.is_empty() {
            grid.put(row as usize, column as usize, entry, budget)?;
        }
    }
    Ok(grid)
}
