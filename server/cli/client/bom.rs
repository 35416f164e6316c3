//! `tenon bom`.

use std::path::PathBuf;
use std::process::ExitCode;

use serde_json::Value;

use super::{Selection, Server, chosen_format, download, json, show};
use crate::cli::Failure;
use crate::cli::report::{items, plain};

/// Nobody reads more on a terminal, and columns are aligned over all lines.
const MAX_TREE_LINES: &str = "20000";

/// Show a product's bill of materials from a server
#[derive(clap::Args)]
#[command(after_help = "Examples:
  tenon bom BIKE -n demo --depth 2
  tenon bom BIKE -n demo --shape flat --columns mpn,price > parts.csv
  tenon bom BIKE -n demo -o bike.xlsx")]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// [default: indented]
    #[arg(long, value_parser = ["indented", "flat", "occurrences"])]
    shape: Option<String>,
    /// How many levels
    #[arg(long, value_name = "N")]
    depth: Option<String>,
    /// How many to make
    #[arg(long, value_name = "N")]
    build: Option<String>,
    /// Go on down to the stock from which parts are made
    #[arg(long)]
    stock: bool,
    /// More of each line, comma-separated, such as mpn,price,property.mass; not in a tree
    #[arg(long, value_name = "NAMES")]
    columns: Option<String>,
    /// [default: tree on a terminal, else by the output's ending, else csv]
    #[arg(long, value_parser = ["tree", "csv", "json", "xlsx"])]
    format: Option<String>,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
    /// [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    server: Server,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let output = arguments.output.as_deref();
    let format = chosen_format(arguments.format.as_deref().or(arguments.json.then_some("json")), output, "tree")?;
    let is_tree = format == "tree";
    let mut named = arguments.selection.named();
    named.extend([
        ("shape", arguments.shape.as_deref()),
        ("depth", arguments.depth.as_deref()),
        ("build", arguments.build.as_deref()),
        ("stock", arguments.stock.then_some("true")),
        ("columns", arguments.columns.as_deref()),
        if is_tree { ("limit", Some(MAX_TREE_LINES)) } else { ("format", Some(format)) },
    ]);
    let response = arguments.server.get("/api/v1/bom", &arguments.server.parameters(&named))?;
    if !is_tree {
        return download(response, output).map(|()| ExitCode::SUCCESS);
    }
    let bom = json(response)?;
    if !bom["next"].is_null() {
        return Err(format!("a tree shows at most {MAX_TREE_LINES} lines; use --depth, or --format csv").into());
    }
    show(&tree(&bom), output)
}

pub(super) fn amount(quantity: &Value) -> String {
    match (quantity["value"].is_string(), quantity["text"].is_string()) {
        (true, _) if quantity["unit"] == "ea" => plain(&quantity["value"]),
        (true, _) => format!("{} {}", plain(&quantity["value"]), plain(&quantity["unit"])),
        (false, true) => plain(&quantity["text"]),
        (false, false) if quantity.is_null() => String::new(),
        (false, false) => "unknown".to_owned(),
    }
}

fn notes(line: &Value) -> String {
    let others = items(&line["substitutes"]).iter().chain(items(&line["alternates"]));
    let marks = ["stock", "promissory", "undecided"].into_iter().filter(|mark| line[mark] == true).map(str::to_owned);
    let notes: Vec<_> = marks.chain(others.map(|other| format!("or {}", plain(&other["number"])))).collect();
    if notes.is_empty() { String::new() } else { format!("  ({})", notes.join(", ")) }
}

/// The branch before each line. They are drawn from the last line up, which shows where a level goes on.
fn branches(lines: &[Value]) -> Vec<String> {
    let mut goes_on: Vec<bool> = Vec::new();
    let branch = |line: &Value| {
        let Some(level) = line["level"].as_u64().filter(|level| *level > 0) else { return String::new() };
        goes_on.resize(level as usize, false);
        let own = if goes_on.pop() == Some(true) { "├─ " } else { "└─ " };
        let branch = goes_on.iter().map(|more| if *more { "│  " } else { "   " }).chain([own]).collect();
        goes_on.push(true);
        branch
    };
    let mut branches: Vec<_> = lines.iter().rev().map(branch).collect();
    branches.reverse();
    branches
}

fn tree(bom: &Value) -> String {
    let row = |branch: String, line: &Value| {
        let (number, name) = (branch + &plain(&line["number"]), plain(&line["name"]) + &notes(line));
        [number, plain(&line["revision"]), amount(&line["quantity"]), amount(&line["total_quantity"]), name]
    };
    let lines = items(&bom["lines"]);
    let total = if lines.iter().any(|line| line.get("total_quantity").is_some()) { "TOTAL" } else { "" };
    let mut rows =
        vec![["NUMBER", "REV", "QUANTITY", total, "NAME"].map(str::to_owned), row(String::new(), &bom["root"])];
    rows.extend(branches(lines).into_iter().zip(lines).map(|(branch, line)| row(branch, line)));
    let [a, b, c, d] =
        [0, 1, 2, 3].map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(200));
    let rows = rows.iter().map(|[number, revision, quantity, total, name]| {
        format!("{number:<a$}  {revision:<b$}  {quantity:>c$}  {total:>d$}  {name}").trim_end().to_owned() + "\n"
    });
    let warnings =
        items(&bom["summary"]["warnings"]).iter().map(|each| format!("Warning: {}\n", plain(&each["message"])));
    let undecided = "Warning: undecided lines count, though not every build has them. Choose with --configuration, --features, --serial, --lot or --date.\n";
    rows.chain(warnings).chain((bom["summary"]["undecided"] == true).then(|| undecided.to_owned())).collect()
}
