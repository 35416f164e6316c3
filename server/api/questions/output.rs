//! Writes a question's answer: a page of its lines, as JSON or as a table.

use std::io::{self, Write};
use std::ops::Range;

use axum::http::{HeaderName, header};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::api::Problem;
use crate::api::query::{Parameter, Query};
use crate::api::route::{JSON, Route};
use crate::api::stream::Sink;
use crate::exchange::table::{Cell, CsvWriter, MAX_XLSX_ROWS, XLSX, XlsxError, XlsxWriter};
use crate::store::Change;

const MAX_LINES: u128 = 5_000_000;

#[derive(Debug, Clone, Copy, Default, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Format {
    #[default]
    Json,
    Csv,
    Xlsx,
}

pub fn parameters() -> [Parameter; 3] {
    [
        Parameter::one_of("format", &["json", "csv", "xlsx"], "`json` unless stated."),
        Parameter::integer("limit", "Lines in a page. Without it the answer is whole, up to 5 million lines."),
        Parameter::text("cursor", "The `next` of the page before (in a table, its `Tenon-Next` header)."),
    ]
}

impl Route {
    pub fn answers_tables(self) -> Self {
        self.answers_file("", "text/csv").answers_file("", XLSX)
    }
}

/// A cursor is a change number and the number of a line.
#[derive(Default)]
pub struct Page {
    pub change: Option<Change>,
    first: u128,
    limit: Option<u128>,
}

impl Page {
    pub fn of(query: &Query) -> Result<Self, Problem> {
        let parse = |cursor: &str| {
            cursor.split_once('.').and_then(|(change, line)| change.parse::<u32>().ok().zip(line.parse().ok()))
        };
        let cursor = query
            .text("cursor")
            .map(|cursor| parse(cursor).ok_or_else(|| Problem::parameter("cursor", "is not the `next` of a page")));
        let (change, first) = cursor.transpose()?.unzip();
        Ok(Self {
            change: change.map(Change::from),
            first: first.unwrap_or(0),
            limit: query.integer("limit", 1..=MAX_LINES)?,
        })
    }
}

/// A line that can also be a row of a table.
pub trait Row: Serialize {
    const COLUMNS: &'static [&'static str];

    /// One for each column.
    fn cells(&self) -> Vec<Cell<'_>>;

    fn write_json(&self, sink: &mut Sink) -> io::Result<()> {
        Ok(serde_json::to_writer(sink, self)?)
    }
}

pub struct Output<'s> {
    pub sink: &'s mut Sink,
    pub format: Format,
    pub page: Page,
    pub change: Change,
}

pub struct Lines<'s> {
    sink: &'s mut Sink,
    /// The numbers of the lines that are wanted.
    pub wanted: Range<u128>,
    writer: Writer,
}

enum Writer {
    Json {
        is_first: bool,
    },
    Csv(CsvWriter),
    /// Nothing is sent before the last row, so a row that fails can still refuse the whole.
    Xlsx(Result<Box<XlsxWriter>, XlsxError>),
}

fn xlsx_problem(error: XlsxError) -> Problem {
    match error {
        XlsxError::MaxStringLengthExceeded => Problem::invalid(
            "cell_too_long",
            "A cell of the answer has more than the 32,767 characters that XLSX holds. Ask for `format=csv`.",
        ),
        XlsxError::IoError(error) => error.into(),
        other => Problem::internal(other),
    }
}

impl<'s> Output<'s> {
    /// Writes all that comes before the `count` lines. `head` is the rest of a JSON answer, and `key` names the lines.
    pub fn begin<R: Row>(
        self,
        name: &str,
        head: &impl Serialize,
        key: &str,
        count: u128,
    ) -> Result<Lines<'s>, Problem> {
        let Self { sink, format, page, change } = self;
        let first = page.first.min(count);
        let end = page.limit.map_or(count, |limit| first.saturating_add(limit).min(count));
        if end - first > MAX_LINES {
            let detail = format!(
                "The answer has {count} lines, and the most is {MAX_LINES}. Ask for pages with `limit`, or for fewer levels with `depth`."
            );
            return Err(Problem::invalid("too_many_lines", detail));
        }
        if format == Format::Xlsx && end - first >= MAX_XLSX_ROWS {
            let detail = format!(
                "The answer has {count} lines, and XLSX holds {MAX_XLSX_ROWS} rows with the header. Ask for pages with `limit`, for fewer levels with `depth`, or for `format=csv`."
            );
            return Err(Problem::invalid("too_many_lines", detail));
        }
        let next = (end < count).then(|| format!("{change}.{end}"));
        if let Some(next) = &next {
            sink.set_header(HeaderName::from_static("tenon-next"), next);
        }
        let writer = match format {
            Format::Json => {
                sink.set_header(header::CONTENT_TYPE, JSON);
                let mut head = json!(head);
                head["next"] = next.into();
                head[key] = Value::Array(Vec::new());
                let head = head.to_string();
                sink.write_all(head.strip_suffix("]}").unwrap_or(&head).as_bytes())?;
                Writer::Json { is_first: true }
            }
            Format::Csv => {
                sink.set_file("text/csv; charset=utf-8", &format!("{name}.csv"));
                let header: Vec<_> = R::COLUMNS.iter().map(|name| Cell::from(*name)).collect();
                let mut csv = CsvWriter::default();
                csv.write_row(&header, sink)?;
                Writer::Csv(csv)
            }
            Format::Xlsx => {
                sink.set_file(XLSX, &format!("{name}.xlsx"));
                Writer::Xlsx(XlsxWriter::new(R::COLUMNS).map(Box::new))
            }
        };
        Ok(Lines { sink, wanted: first..end, writer })
    }

    /// Writes an answer whose lines are all at hand.
    pub fn all<R: Row>(
        self,
        name: &str,
        head: &impl Serialize,
        key: &str,
        count: usize,
        rows: impl Iterator<Item = R>,
    ) -> Result<(), Problem> {
        let mut lines = self.begin::<R>(name, head, key, count as u128)?;
        let Range { start, end } = lines.wanted;
        rows.take(end as usize).skip(start as usize).try_for_each(|row| lines.push(&row))?;
        lines.finish()
    }
}

impl Lines<'_> {
    pub fn push(&mut self, row: &impl Row) -> io::Result<()> {
        match &mut self.writer {
            Writer::Json { is_first } => {
                self.sink.write_all(if std::mem::take(is_first) { b"\n" } else { b",\n" })?;
                row.write_json(self.sink)
            }
            Writer::Csv(csv) => csv.write_row(&row.cells(), self.sink),
            Writer::Xlsx(state) => {
                if let Ok(Err(error)) = state.as_mut().map(|xlsx| xlsx.write_row(&row.cells())) {
                    *state = Err(error);
                }
                Ok(())
            }
        }
    }

    pub fn finish(self) -> Result<(), Problem> {
        match self.writer {
            Writer::Json { .. } => Ok(self.sink.write_all(b"]}\n")?),
            Writer::Csv(_) => Ok(()),
            Writer::Xlsx(state) => state.and_then(|xlsx| xlsx.finish(self.sink)).map_err(xlsx_problem),
        }
    }
}

/// The schema of an answer: its head, its lines under `key`, and the cursor of the next page.
pub fn answer_schema(mut head: Value, key: &str, line: Value) -> Value {
    head["properties"][key] = json!({"type": "array", "items": line});
    head["properties"]["next"] = json!({"type": ["string", "null"], "description": "The `cursor` of the next page."});
    let required = head["required"].as_array().cloned().unwrap_or_default();
    head["required"] = required.into_iter().chain([key.into(), "next".into()]).collect();
    head
}
