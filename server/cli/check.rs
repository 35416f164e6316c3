//! `tenon check`.

use std::path::PathBuf;
use std::process::ExitCode;

use serde_json::to_value;

use super::{Failure, REFUSED, open_input, print, report};
use crate::exchange::{self, Blob, Outline, ReadOptions, Rejection, Report, Roots};
use crate::model::default_namespace;
use crate::part21::Encoding;
use crate::service::importing::Import;
use crate::service::problem::Problem;

/// Read a file and apply the rules, with no database
///
/// Prints the import report. The exit status is 1 if the file breaks a rule, and 2 if it cannot be opened.
#[derive(clap::Args)]
pub struct Arguments {
    /// A STEP Part 21 file or a spreadsheet, also in gzip or zip; - for standard input
    file: PathBuf,
    /// Print the report, or the problem, as JSON
    #[arg(long)]
    json: bool,
    /// Refuse a file in which a broken rule would have to be repaired
    #[arg(long)]
    strict: bool,
    /// The encoding of the file's text, such as cp1251 [default: detected]
    #[arg(long, value_parser = |label: &str| Encoding::from_label(label).ok_or("no known encoding has this name"))]
    encoding: Option<Encoding>,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let blob = open_input(&arguments.file)?;
    let (namespace, encoding, strict) = (default_namespace(), arguments.encoding, arguments.strict);
    let (answer, status) = match check(blob, &ReadOptions { namespace, encoding, strict, ..ReadOptions::default() }) {
        Ok(report) => (to_value(Import::checked(report))?, ExitCode::SUCCESS),
        Err(Rejection::Io(error)) => return Err(error.into()),
        Err(rejection) => (to_value(Problem::from(rejection).0)?, ExitCode::from(REFUSED)),
    };
    print(&match (arguments.json, answer.get("code")) {
        (true, _) => format!("{answer:#}\n"),
        (false, None) => report::import_text(&answer),
        (false, Some(_)) => report::problem_text(&answer),
    })?;
    Ok(status)
}

fn check(blob: Blob, options: &ReadOptions) -> Result<Report, Rejection> {
    let (mut report, mut roots) = (Report::default(), Roots::default());
    for (file, position) in exchange::unpack(&[blob], options.limits)?.iter().zip(0usize..) {
        let mut upload = exchange::read(file, options)?;
        roots.add(Outline::of(&upload.records), |id| (position, id));
        report.add_file(file.name.as_deref(), &mut upload);
    }
    report.roots = roots.largest_first().into_iter().map(|(_, root)| root).collect();
    Ok(report)
}
