//! XLSX, XLS and ODS: the sheet that holds the bill of materials, as a person sees it.

mod ods;
mod xls;
mod xlsx;

use std::io::{self, Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, Dimensions, Reader, SheetType, SheetVisible, Xls, Xlsx};

use self::ods::Ods;
use super::grid::{Budget, Entry, Grid, Holds, MAX_BYTES, too_large};
use super::header::find_header;
use super::remarks::quoted;
use super::settings::{Settings, invalid};
use super::{Rejection, unreadable};
use crate::exchange::UnpackLimits;
use crate::model::Number;

const MAX_SHEETS: usize = 100;
const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xD0\xCF\x11\xE0";

struct Sheet {
    name: String,
    is_visible: bool,
}

trait Workbook {
    fn sheets(&self) -> Vec<Sheet>;
    fn fill(&mut self, sheet: &str, grid: &mut Grid, budget: &mut Budget) -> Result<(), Rejection>;
}

fn damaged(error: impl std::fmt::Display) -> Rejection {
    unreadable("damaged_workbook", format!("The workbook cannot be read: {error}."))
}

pub fn is_one(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

pub fn read(bytes: &[u8], settings: &Settings, limits: UnpackLimits) -> Result<Grid, Rejection> {
    let read = || {
        let (mut workbook, format) = open(bytes, limits)?;
        choose_sheet(&mut *workbook, format, settings)
    };
    // Should calamine panic on a malformed file, that is the file's fault and not the server's.
    catch_unwind(AssertUnwindSafe(read)).map_err(|_| damaged("it is malformed"))?
}

fn open(bytes: &[u8], limits: UnpackLimits) -> Result<(Box<dyn Workbook + '_>, &'static str), Rejection> {
    let other =
        |what: &str| unreadable("unknown_format", format!("This document is {what}. Save the table as XLSX or CSV."));
    if bytes.len() > MAX_BYTES {
        return Err(too_large(MAX_BYTES, "bytes"));
    }
    if bytes.starts_with(COMPOUND_FILE) {
        let workbook =
            Xls::new(Cursor::new(bytes)).map_err(|_| other("no XLS workbook that can be read, or has a password"))?;
        return Ok((Box::new(workbook), "XLS"));
    }
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    check_archive(&mut archive, limits)?;
    if archive.index_for_name("xl/workbook.xml").is_some() {
        return Ok((Box::new(Xlsx::new(Cursor::new(bytes)).map_err(damaged)?), "XLSX"));
    }
    let mut text_of = |name: &str| io::read_to_string(archive.by_name(name).ok()?).ok();
    let content = text_of("mimetype").filter(|kind| kind.contains("spreadsheet")).and_then(|_| text_of("content.xml"));
    Ok((Box::new(Ods(content.ok_or_else(|| other("no XLSX or ODS workbook"))?)), "ODS"))
}

/// Unpacks everything once, since the sizes that an archive declares may be false.
fn check_archive(archive: &mut zip::ZipArchive<Cursor<&[u8]>>, limits: UnpackLimits) -> Result<(), Rejection> {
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

fn choose_sheet(workbook: &mut dyn Workbook, format: &'static str, settings: &Settings) -> Result<Grid, Rejection> {
    let (sheets, mut budget) = (workbook.sheets(), Budget::default());
    if sheets.len() > MAX_SHEETS {
        return Err(too_large(MAX_SHEETS, "sheets"));
    }
    let mut cells = |sheet: &Sheet| {
        let mut grid = Grid {
            format,
            encoding: "utf-8".to_owned(),
            sheet: Some(sheet.name.replace('\0', " ")),
            ..Grid::default()
        };
        workbook.fill(&sheet.name, &mut grid, &mut budget).map(|()| grid)
    };
    if let Some(wanted) = &settings.sheet {
        let Some(sheet) = sheets.iter().find(|sheet| sheet.name.trim().eq_ignore_ascii_case(wanted)) else {
            let names: Vec<_> = sheets.iter().map(|sheet| quoted(&sheet.name)).collect();
            return Err(invalid("sheet", &format!("names none of the sheets {}", names.join(", "))));
        };
        return cells(sheet);
    }
    let grids: Vec<Grid> = sheets.iter().filter(|sheet| sheet.is_visible).map(cells).collect::<Result<_, _>>()?;
    // A sheet that counts parts goes before one that only names some, as a list of changes does.
    let standing = |grid: &Grid| {
        find_header(grid, settings).map(|(_, likeness)| (likeness.is_counted, likeness.is_named, likeness.usual > 1))
    };
    let best = grids.iter().map(standing).max().flatten();
    let (tables, others): (Vec<_>, Vec<_>) =
        grids.into_iter().partition(|grid| best.is_some() && standing(grid) == best);
    if tables.len() > 1 {
        let names: Vec<_> = tables.iter().filter_map(|grid| grid.sheet.as_deref()).collect();
        let listed: Vec<_> = names.iter().map(|name| quoted(name)).collect();
        let message = format!(
            "The sheets {} each hold a parts list. Choose one, as with `sheet={}`.",
            listed.join(", "),
            names[0]
        );
        return Err(unreadable("ambiguous_table", message));
    }
    tables.into_iter().chain(others).next().ok_or_else(|| damaged("it has no visible sheet"))
}

fn sheets_of(all: &[calamine::Sheet]) -> Vec<Sheet> {
    let worksheets = all.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    worksheets
        .map(|sheet| Sheet { name: sheet.name.clone(), is_visible: sheet.visible == SheetVisible::Visible })
        .collect()
}

/// A spreadsheet shows 15 digits; the rest is binary noise, as in 0.1 + 0.2.
fn number_entry(value: f64) -> Entry {
    let shown = format!("{value:.14e}");
    Entry { holds: Holds::Number, ..Entry::of(&shown.parse::<Number>().map_or(shown, |exact| exact.to_string())) }
}

fn entry_of(value: &Data) -> Entry {
    let error = |text: &str| Entry { holds: Holds::Error, ..Entry::of(text) };
    match value {
        Data::Empty => Entry::default(),
        Data::Int(value) => Entry { holds: Holds::Number, ..Entry::of(&value.to_string()) },
        Data::Float(value) => number_entry(*value),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => Entry::of(text),
        Data::Bool(flag) => Entry::of(&flag.to_string()),
        Data::DateTime(moment) if (0.0..3e6).contains(&moment.as_f64()) => {
            let (year, month, day, ..) = moment.to_ymd_hms_milli();
            Entry::of(&format!("{year}-{month:02}-{day:02}"))
        }
        Data::DateTime(_) => error("#VALUE!"),
        Data::Error(cause) => error(&cause.to_string()),
    }
}

/// A merged cell holds for all its rows. Across columns it is a title, and stays in the first.
fn merge(ranges: &[Dimensions], grid: &mut Grid, budget: &mut Budget) -> Result<(), Rejection> {
    let last_row = grid.rows.len();
    ranges.iter().try_for_each(|range| {
        grid.copy_down(range.start.0 as usize..(range.end.0 as usize + 1).min(last_row), range.start.1 as usize, budget)
    })
}
