//! Writes a question's answer: a page of its lines, as JSON or as a table.

use std::io::{self, Write};
use std::marker::PhantomData;
use std::ops::Range;
use std::sync::Arc;

use axum::http::{HeaderMap, HeaderName, header};
use axum::response::Response;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::answer::Answer;
use super::description::{Content, JSON};
use super::json;
use super::kept_answers::{Asked, KeptAnswers, Window};
use super::schemas::Schemas;
use super::stream::Sink;
use super::values::NO_CURSOR;
use crate::budget;
use crate::exchange::table::{Cell, CsvWriter, MAX_XLSX_ROWS, XLSX, XlsxError, XlsxWriter};
use crate::service::problem::{Problem, Result};
use crate::store::{Change, Stamp};
use crate::structure::{FETCHED_AHEAD, Fetch, Node, fetch};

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

    pub(super) fn window(&self) -> Window {
        Window {
            first: self.cursor.as_ref().map_or(0, |LineCursor((_, line))| *line),
            limit: self.limit.map(u128::from),
        }
    }

    pub(super) fn output(self, sink: &mut Sink, pages: Pages) -> Output<'_> {
        Output { sink, format: self.format.unwrap_or_default(), more_columns: Vec::new(), window: self.window(), pages }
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
}

pub struct Output<'s> {
    pub sink: &'s mut Sink,
    pub format: Format,
    /// The headers of the cells that each row has beyond those of its type.
    pub more_columns: Vec<String>,
    window: Window,
    pages: Pages,
}

/// What an answer needs to wait for the request for its next page.
pub(super) struct Pages {
    pub kept: Arc<KeptAnswers>,
    pub asked: Asked,
    pub newest: Stamp,
}

pub struct LineWriter<'s> {
    sink: &'s mut Sink,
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

/// The JSON of an answer before its lines, on either side of the value of `next`.
struct Opening(String, String);

impl Opening {
    fn of(answer: &impl Serialize) -> Result<Self> {
        const NO_NEXT: &str = r#""next":null"#;
        let mut before = serde_json::to_string(answer).map_err(Problem::internal)?;
        let at = before.rfind(NO_NEXT).ok_or_else(|| Problem::internal("an answer has no `next`"))? + NO_NEXT.len();
        let after = before[at..].strip_suffix("]}").ok_or_else(lines_are_not_last)?.to_owned();
        before.truncate(at - "null".len());
        Ok(Self(before, after))
    }
}

fn lines_are_not_last() -> Problem {
    Problem::internal("an answer's lines are not last")
}

impl Output<'_> {
    /// Writes the wanted page of `count` lines, and further ones as they are asked for. The last two fields of `answer`
    /// are `next` and the list of lines, both left empty. `write_lines` gets the numbers of those of a page.
    pub fn pages<R: Row>(
        mut self,
        file_name: &str,
        count: u128,
        answer: &impl Serialize,
        mut write_lines: impl FnMut(Range<u128>, &mut LineWriter<'_>) -> Result<()>,
    ) -> Result<()> {
        let is_paged = self.wanted(count)?.end < count;
        let opening = (is_paged && self.format == Format::Json).then(|| Opening::of(answer)).transpose()?;
        let headers = if is_paged { self.sink.headers().clone() } else { HeaderMap::new() };
        loop {
            let wanted = self.wanted(count)?;
            let next = (wanted.end < count).then(|| format!("{}.{}", self.pages.asked.present, wanted.end));
            next.iter().for_each(|next| self.sink.set_header(HeaderName::from_static("tenon-next"), next));
            let encoder = match self.format {
                Format::Json => self.begin_json(answer, opening.as_ref(), next.as_deref())?,
                table => self.begin_table::<R>(table, file_name)?,
            };
            let mut lines = LineWriter { sink: self.sink, encoder };
            write_lines(wanted, &mut lines)?;
            lines.finish()?;
            let Pages { kept, asked, newest } = &self.pages;
            let Some(request) = next.and_then(|_| kept.await_next(asked.clone(), *newest, self.sink)) else {
                // Before all that was worked out is freed, which takes a while.
                self.sink.conclude(Ok(()));
                return Ok(());
            };
            budget::take_over();
            (*self.sink, self.window) = request;
            self.sink.headers().clone_from(&headers);
        }
    }

    /// The same, for an answer whose lines can be had by their numbers. Each shows the `node` of that number.
    pub fn all<'g, R: Row>(
        self,
        file_name: &str,
        count: usize,
        node: impl Fn(usize) -> &'g Node,
        row: impl Fn(usize) -> R,
        answer: &impl Serialize,
    ) -> Result<()> {
        self.pages::<R>(file_name, count as u128, answer, |Range { start, end }, lines| {
            for first in (start as usize..end as usize).step_by(FETCHED_AHEAD) {
                let mut numbers = first..(first + FETCHED_AHEAD).min(end as usize);
                fetch(Fetch::Texts, numbers.clone().map(&node));
                numbers.try_for_each(|number| lines.push(&row(number)))?;
            }
            Ok(())
        })
    }

    /// The same, for one whose lines are at hand.
    pub fn listed<R: Row>(self, file_name: &str, rows: &[R], answer: &impl Serialize) -> Result<()> {
        self.pages::<R>(file_name, rows.len() as u128, answer, |Range { start, end }, lines| {
            Ok(rows[start as usize..end as usize].iter().try_for_each(|row| lines.push(row))?)
        })
    }

    fn begin_json(
        &mut self,
        answer: &impl Serialize,
        opening: Option<&Opening>,
        next: Option<&str>,
    ) -> Result<Encoder> {
        self.sink.set_header(header::CONTENT_TYPE, JSON);
        if let Some(Opening(before, after)) = opening {
            write!(self.sink, "{before}{}{after}", serde_json::Value::from(next))?;
        } else {
            json::write(self.sink, answer).map_err(io::Error::from)?;
            let written = self.sink.buffer();
            written.truncate(written.strip_suffix(b"]}").ok_or_else(lines_are_not_last)?.len());
        }
        Ok(Encoder::Json { is_first: true })
    }

    fn begin_table<R: Row>(&mut self, format: Format, file_name: &str) -> Result<Encoder> {
        let columns: Vec<&str> =
            R::COLUMNS.iter().copied().chain(self.more_columns.iter().map(String::as_str)).collect();
        if format == Format::Xlsx {
            self.sink.set_file(XLSX, &format!("{file_name}.xlsx"));
            return Ok(Encoder::Xlsx(XlsxWriter::new(&columns).map(Box::new)));
        }
        self.sink.set_file("text/csv; charset=utf-8", &format!("{file_name}.csv"));
        let (mut csv, header): (_, Vec<_>) = (CsvWriter::default(), columns.into_iter().map(Cell::from).collect());
        csv.write_row(&header, self.sink)?;
        Ok(Encoder::Csv(csv))
    }

    fn wanted(&self, count: u128) -> Result<Range<u128>> {
        let first = self.window.first.min(count);
        let end = self.window.limit.map_or(count, |limit| first.saturating_add(limit).min(count));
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
                self.sink.buffer().extend((!std::mem::take(is_first)).then_some(b','));
                self.sink.buffer().push(b'\n');
                json::write(self.sink, row)?;
                self.sink.send_if_full()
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

    fn finish(self) -> Result<()> {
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
