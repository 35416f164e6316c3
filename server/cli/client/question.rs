//! Asking the server something that it answers as JSON or as a table, and writing what the output flags ask for.

use std::process::ExitCode;

use serde_json::Value;

use super::format::Format;
use super::output::Output;
use super::{Named, Server, json};
use crate::cli::Failure;

/// Nobody reads more on a terminal, and columns are aligned over all lines.
const MAX_TEXT_LINES: &str = "20000";

pub struct Question<'a> {
    pub path: &'static str,
    pub named: Named<'a>,
    /// Whether the route takes `limit`.
    pub is_paged: bool,
}

impl Question<'_> {
    pub fn answer(
        mut self,
        server: &Server,
        output: &Output,
        as_text: impl FnOnce(&Value) -> String,
    ) -> Result<ExitCode, Failure> {
        let format = output.table_format()?;
        self.named.push(match format {
            Format::Text => ("limit", self.is_paged.then_some(MAX_TEXT_LINES)),
            _ => ("format", Some(format.name())),
        });
        let response = server.get(self.path, &server.parameters(&self.named))?;
        if format != Format::Text {
            return output.destination.download(response);
        }
        let answer = json(response)?;
        if !answer["next"].is_null() {
            return Err(format!("text shows at most {MAX_TEXT_LINES} lines; ask for less, or use --format csv").into());
        }
        output.destination.show(&as_text(&answer))
    }
}
