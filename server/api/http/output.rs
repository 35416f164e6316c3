//! Writes a question's answer: a page of its lines, as JSON or as a table.

use std::io::{self, Write};
use std::marker::PhantomData;
use std::ops::Range;

use axum::http::{HeaderName, header};
use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::answer::Answer;
use super::description::{Content, JSON};
use super::schemas::Schemas;
use super::stream::Sink;
use super::values::NO_CURSOR;
use crate::exchange::table::{Cell, CsvWriter, MAX_XLSX_ROWS, XLSX, XlsxError, XlsxWriter};
use crate::service::problem::{Problem, Result};
use crate::store::Change;

const MAX_LINES: u128 = 5_000_000;

#[derive(Debug, Clone, Copy, Default, PartialEq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Format {
    #[default]
    Json,
    Csv,
    Xlsx,
}

#[derive(Default, Deserialize, ToSchema)]
pub struct OutputParameters {
    /// `json` unless stated.
    format: Option<Format>,
    /// Lines in a page. Without it the answer is whole, up to 5 million lines.
    #[schema(minimum = 1, maximum = 5_000_000)]
    limit: Option<u32>,
    /// The `next` of the page before (in a table, its `Tenon-Next` header).
    cursor: Option<LineCursor>,
}

#[derive(Deserialize, ToSchema)]
#[serde(try_from = "String")]
#[schema(value_type = String)]
struct LineCursor((Change, u128));

impl TryFrom<String> for LineCursor {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let (change, line) = text.split_once('.').ok_or(NO_CURSOR)?;
        change.parse::<u32>().ok().map(Change::from).zip(line.parse().ok()).map(Self).ok_or(NO_CURSOR)
    }
}

impl OutputParameters {
    /// The change that was the newest when the first page was asked for, if this is a later one.
    pub fn first_page_change(&self) -> Option<Change> {
        self.cursor.as_ref().map(|LineCursor((change, _))| *change)
    }

    /// `present` goes into the cursor of the next page.
    pub fn output(self, sink: &mut Sink, present: Change) -> Output<'_> {
        let first = self.cursor.map_or(0, |LineCursor((_, line))| line);
        Output {
            sink,
            format: self.format.unwrap_or_default(),
            more_columns: Vec::new(),
            first,
            limit: self.limit.map(u128::from),
            present,
        }
    }
}

/// A streamed answer that is a `T` in JSON, or the lines of one as a table.
pub struct Lines<T>(Response, PhantomData<fn() -> T>);

impl<T> Lines<T> {
    pub fn new(response: Response) -> Self {
        Self(response, PhantomData)
    }
}

impl<T: ToSchema> Answer for Lines<T> {
    fn contents(schemas: &mut Schemas) -> Vec<Content> {
        vec![Content::new(JSON, schemas.of::<T>()), Content::file("text/csv"), Content::file(XLSX)]
    }

    fn respond(self) -> Result<Response> {
        Ok(self.0)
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
    /// The headers of the cells that each row has beyond those of its type.
    pub more_columns: Vec<String>,
    first: u128,
    limit: Option<u128>,
    present: Change,
}

pub struct LineWriter<'s> {
    sink: &'s mut Sink,
    /// The numbers of the lines that are wanted.
    pub wanted: Range<u128>,
    encoder: Encoder,
}

enum Encoder {
    Json {
        is_first: bool,
    },
    Csv(CsvWriter),
    /// Nothing is sent before the last row, so a row that fails can still refuse the whole.
    Xlsx(Result<Box<XlsxWriter>, XlsxError>),
}

impl<'s> Output<'s> {
    /// Writes all that comes before the `count` lines. `answer` gets the cursor of the next page. The last field of
    /// what it gives is the list of lines, left empty: they are written into it one at a time.
    pub fn begin<R: Row, A: Serialize>(
        self,
        file_name: &str,
        count: u128,
        answer: impl FnOnce(Option<String>) -> A,
    ) -> Result<LineWriter<'s>> {
        let wanted = self.wanted(count)?;
        let (sink, next) = (self.sink, (wanted.end < count).then(|| format!("{}.{}", self.present, wanted.end)));
        if let Some(next) = &next {
            sink.set_header(HeaderName::from_static("tenon-next"), next);
        }
        let columns: Vec<&str> =
            R::COLUMNS.iter().copied().chain(self.more_columns.iter().map(String::as_str)).collect();
        let encoder = match self.format {
            Format::Json => {
                sink.set_header(header::CONTENT_TYPE, JSON);
                let whole = serde_json::to_string(&answer(next)).map_err(Problem::internal)?;
                let head = whole.strip_suffix("]}").filter(|head| head.ends_with('['));
                sink.write_all(head.ok_or_else(|| Problem::internal("an answer's lines are not last"))?.as_bytes())?;
                Encoder::Json { is_first: true }
            }
            Format::Csv => {
                sink.set_file("text/csv; charset=utf-8", &format!("{file_name}.csv"));
                let header: Vec<_> = columns.iter().map(|name| Cell::from(*name)).collect();
                let mut csv = CsvWriter::default();
                csv.write_row(&header, sink)?;
                Encoder::Csv(csv)
            }
            Format::Xlsx => {
                sink.set_file(XLSX, &format!("{file_name}.xlsx"));
                Encoder::Xlsx(XlsxWriter::new(&columns).map(Box::new))
            }
        };
        Ok(LineWriter { sink, wanted, encoder })
    }

    /// Writes an answer whose lines are all at hand.
    pub fn all<R: Row, A: Serialize>(
        self,
        file_name: &str,
        count: usize,
        rows: impl IntoIterator<Item = R>,
        answer: impl FnOnce(Option<String>) -> A,
    ) -> Result<()> {
        let mut lines = self.begin::<R, A>(file_name, count as u128, answer)?;
        let Range { start, end } = lines.wanted;
        rows.into_iter().take(end as usize).skip(start as usize).try_for_each(|row| lines.push(&row))?;
        lines.finish()
    }

    fn wanted(&self, count: u128) -> Result<Range<u128>> {
        let first = self.first.min(count);
        let end = self.limit.map_or(count, |limit| first.saturating_add(limit).min(count));
        let detail = if end - first > MAX_LINES {
            format!(
                "The answer has {count} lines, and the most is {MAX_LINES}. \
                 Ask for pages with `limit`, or for fewer levels with `depth`."
            )
        } else if self.format == Format::Xlsx && end - first >= MAX_XLSX_ROWS {
            format!(
                "The answer has {count} lines, and XLSX holds {MAX_XLSX_ROWS} rows with the header. \
                 Ask for pages with `limit`, for fewer levels with `depth`, or for `format=csv`."
            )
        } else {
            return Ok(first..end);
        };
        Err(Problem::invalid("too_many_lines", detail))
    }
}

impl LineWriter<'_> {
    pub fn push(&mut self, row: &impl Row) -> io::Result<()> {
        match &mut self.encoder {
            Encoder::Json { is_first } => {
                self.sink.write_all(if std::mem::take(is_first) { b"\n" } else { b",\n" })?;
                row.write_json(self.sink)
            }
            Encoder::Csv(csv) => csv.write_row(&row.cells(), self.sink),
            Encoder::Xlsx(state) => {
                if let Ok(Err(error)) = state.as_mut().map(|xlsx| xlsx.write_row(&row.cells())) {
                    *state = Err(error);
                }
                Ok(())
            }
        }
    }

    pub fn finish(self) -> Result<()> {
        match self.encoder {
            Encoder::Json { .. } => Ok(self.sink.write_all(b"]}\n")?),
            Encoder::Csv(_) => Ok(()),
            Encoder::Xlsx(state) => state.and_then(|xlsx| xlsx.finish(self.sink)).map_err(xlsx_problem),
        }
    }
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
