//! `tenon export`.

use std::process::ExitCode;

use super::format::Format;
use super::output::Destination;
use super::{Selection, Server};
use crate::cli::Failure;

/// Fetch a product from a server as STEP or CycloneDX
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tenon export GEARBOX -o gearbox.stp
  tenon export CAR --configuration SALOON --serial SN9 --schema ap214 > car.stp")]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// [default: ap242]
    #[arg(long, value_parser = ["ap242", "ap214", "ap203", "ap210", "full"])]
    schema: Option<String>,
    /// Unless stated, cyclonedx for an output that ends in .json [default: step]
    #[arg(long, value_parser = ["step", "cyclonedx"])]
    format: Option<String>,
    /// Leave shapes and placements out
    #[arg(long)]
    no_geometry: bool,
    /// Refuse if anything would be omitted
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    server: Server,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let stated = arguments.format.as_deref().and_then(Format::named);
    let format = arguments.destination.format(stated, &[Format::Step, Format::CycloneDx])?;
    let mut named = arguments.selection.named();
    named.extend([
        ("schema", arguments.schema.as_deref()),
        ("format", format.map(Format::name)),
        ("geometry", arguments.no_geometry.then_some("false")),
        ("strict", arguments.strict.then_some("true")),
    ]);
    let response = arguments.server.get("/api/v1/export", &arguments.server.parameters(&named))?;
    if let Some(count) =
        response.headers().get("tenon-omitted").and_then(|count| count.to_str().ok()).filter(|count| *count != "0")
    {
        eprintln!("warning: the file omits {count} things, which a comment at its top lists");
    }
    arguments.destination.download(response)
}
