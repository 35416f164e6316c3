//! Where an answer goes: the output flags that the commands share, and the writing itself.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use ureq::Body;
use ureq::http::Response;

use super::format::{self, Format};
use super::progress_bar;
use crate::cli::Failure;

#[derive(clap::Args)]
pub struct Output {
    /// [default: text on a terminal, else by the output's ending, else csv]
    #[arg(long, value_parser = ["text", "csv", "json", "xlsx"])]
    format: Option<String>,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    #[command(flatten)]
    pub destination: Destination,
}

impl Output {
    /// The one of `offered` that the flags ask for, if they ask for any.
    pub fn asked_format(&self, offered: &[Format]) -> Result<Option<Format>, Failure> {
        let stated = self.format.as_deref().and_then(Format::named).or(self.json.then_some(Format::Json));
        self.destination.format(stated, offered)
    }

    /// For an answer that the API also gives as a table.
    pub fn table_format(&self) -> Result<Format, Failure> {
        let is_terminal = self.destination.file().is_none() && io::stdout().is_terminal();
        match self.asked_format(&[Format::Text, Format::Csv, Format::Json, Format::Xlsx])? {
            Some(Format::Xlsx) if is_terminal => {
                Err("a workbook cannot be shown on a terminal; name a file with --output".into())
            }
            Some(format) => Ok(format),
            None if is_terminal => Ok(Format::Text),
            None => Ok(Format::Csv),
        }
    }
}

#[derive(clap::Args)]
pub struct Destination {
    /// Its ending chooses the format [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Destination {
    fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| *path != Path::new("-"))
    }

    pub fn format(&self, stated: Option<Format>, offered: &[Format]) -> Result<Option<Format>, Failure> {
        Ok(format::choose(stated, self.file(), offered)?)
    }

    pub fn show(&self, text: &str) -> Result<ExitCode, Failure> {
        self.write(&mut text.as_bytes())
    }

    /// The server's answer as it is. A table has no place for warnings, so their codes go to standard error.
    pub fn download(&self, response: Response<Body>) -> Result<ExitCode, Failure> {
        if let Some(codes) = response.headers().get("tenon-warnings").and_then(|codes| codes.to_str().ok()) {
            eprintln!("warning: check this answer; --json says why [{codes}]");
        }
        let mut body = response.into_body().into_reader();
        match self.file() {
            Some(_) => self.write(&mut progress_bar("downloading {bytes}").wrap_read(body)),
            None => self.write(&mut body),
        }
    }

    fn write(&self, content: &mut dyn Read) -> Result<ExitCode, Failure> {
        match self.file() {
            Some(path) => write_file(content, path)?,
            None => copy(content, &mut io::stdout().lock())?,
        }
        Ok(ExitCode::SUCCESS)
    }
}

/// The file appears only once it is whole. A device or a named pipe cannot be replaced, and is written directly.
fn write_file(content: &mut dyn Read, path: &Path) -> Result<(), String> {
    let cannot_write = |error: io::Error| format!("cannot write {}: {error}", path.display());
    if path.exists() && !path.is_file() {
        return copy(content, &mut File::create(path).map_err(cannot_write)?);
    }
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let permissions = std::os::unix::fs::PermissionsExt::from_mode(0o666);
    let mut unfinished = tempfile::Builder::new().permissions(permissions).tempfile_in(folder).map_err(cannot_write)?;
    copy(content, &mut unfinished)?;
    unfinished.persist(path).map(drop).map_err(|failure| cannot_write(failure.error))
}

/// A reader that has seen enough, as `head` does, is no failure.
fn copy(content: &mut dyn Read, out: &mut dyn io::Write) -> Result<(), String> {
    match io::copy(content, out) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(format!("the answer is not whole: {error}")),
        _ => Ok(()),
    }
}
