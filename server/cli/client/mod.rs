//! The commands that are clients of a running server. They use only the public API.

pub mod bom;
pub mod diff;
pub mod export;
mod format;
pub mod import;
pub mod order;
mod output;
mod question;
pub mod revert;
pub mod search;
mod text;
pub mod where_used;

use std::io;
use std::process::ExitCode;

use indicatif::{ProgressBar, ProgressStyle};
use serde_json::Value;
use ureq::http::{Method, Request, Response};
use ureq::{AsSendBody, Body};

use super::{Failure, REFUSED, print, report};

type Parameters = Vec<(String, String)>;
/// Query parameters, each with the value of its flag if that was given.
type Named<'a> = Vec<(&'a str, Option<&'a str>)>;

#[derive(clap::Args)]
#[command(next_help_heading = "Server")]
pub struct Server {
    #[arg(long, env = "TENON_URL", default_value = "http://127.0.0.1:8044")]
    url: String,
    /// Better set in the environment, where other users cannot read it
    #[arg(long, env = "TENON_TOKEN", hide_env_values = true)]
    token: Option<String>,
    /// Any other query parameter of the API; repeatable
    #[arg(short, long, value_name = "NAME=VALUE", value_parser = pair)]
    param: Vec<(String, String)>,
}

fn pair(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=').map(|(name, value)| (name.to_owned(), value.to_owned())).ok_or("it must be NAME=VALUE")
}

/// A problem document, as the reason why a command ends.
#[derive(Debug, thiserror::Error)]
#[error("{}", report::problem_text(.0).trim_end())]
pub struct Refused(pub Value);

impl Refused {
    pub fn status(&self) -> ExitCode {
        ExitCode::from(if self.0["status"].as_u64().is_some_and(|status| status < 500) {
            REFUSED
        } else {
            super::FAILED
        })
    }
}

impl Server {
    fn request(&self, method: Method, path: &str, parameters: &Parameters) -> ureq::http::request::Builder {
        let query = form_urlencoded::Serializer::new(String::new()).extend_pairs(parameters).finish();
        let scheme = if self.url.contains("://") { "" } else { "http://" };
        let request =
            Request::builder().method(method).uri(format!("{scheme}{}{path}?{query}", self.url.trim_end_matches('/')));
        let token = self.token.iter().filter(|token| !token.is_empty());
        token.fold(request, |request, token| request.header("authorization", format!("Bearer {}", token.trim())))
    }

    /// Those of `named` that are given, and those of `--param`.
    fn parameters(&self, named: &[(&str, Option<&str>)]) -> Parameters {
        let given = named.iter().filter_map(|(name, value)| Some(((*name).to_owned(), (*value)?.to_owned())));
        given.chain(self.param.iter().cloned()).collect()
    }

    fn send(&self, request: Request<impl AsSendBody>) -> Result<Response<Body>, Failure> {
        let agent =
            crate::web_client::config(&request.uri().to_string()).http_status_as_error(false).build().new_agent();
        let response = agent
            .run(request)
            .map_err(|error| format!("cannot reach {}: {error}. Is `tenon serve` running? See --url", self.url))?;
        let status = response.status();
        if status.is_success() {
            return Ok(response);
        }
        let problem = json(response).ok().filter(|problem| problem["code"].is_string());
        Err(Refused(problem.ok_or_else(|| format!("{} answers {status}, and not as Tenon does", self.url))?).into())
    }

    fn get(&self, path: &str, parameters: &Parameters) -> Result<Response<Body>, Failure> {
        self.send(self.request(Method::GET, path, parameters).body(())?)
    }
}

fn json(response: Response<Body>) -> Result<Value, Failure> {
    Ok(serde_json::from_reader(io::BufReader::new(response.into_body().into_reader()))?)
}

/// The subject and the filters, which the questions and `export` share.
#[derive(clap::Args)]
pub struct Selection {
    /// The product's number
    number: String,
    #[arg(short, long)]
    namespace: Option<String>,
    /// A configuration, date or serial can choose it too [default: the newest released one, else the newest]
    #[arg(short, long)]
    revision: Option<String>,
    #[arg(long)]
    view: Option<String>,
    /// A configuration item's number; repeatable
    #[arg(long)]
    configuration: Vec<String>,
    /// The chosen features, with commas; all others are off
    #[arg(long)]
    features: Option<String>,
    /// Only what is effective on this day, such as 2026-03-01
    #[arg(long)]
    date: Option<String>,
    /// Only what is effective for this serial number
    #[arg(long)]
    serial: Option<String>,
    /// Only what is effective for this lot
    #[arg(long)]
    lot: Option<String>,
    /// Take each child in this version of its product
    #[arg(long, value_parser = ["stored", "released", "newest"])]
    children: Option<String>,
    /// As it was after this change number, or at this time
    #[arg(long)]
    as_of: Option<String>,
    /// As it was at this baseline
    #[arg(long)]
    baseline: Option<String>,
}

impl Selection {
    fn named(&self) -> Named<'_> {
        let single = [
            ("namespace", &self.namespace),
            ("revision", &self.revision),
            ("view", &self.view),
            ("features", &self.features),
            ("date", &self.date),
            ("serial", &self.serial),
            ("lot", &self.lot),
            ("children", &self.children),
            ("as_of", &self.as_of),
            ("baseline", &self.baseline),
        ];
        let mut named = vec![("product", Some(self.number.as_str()))];
        named.extend(single.map(|(name, value)| (name, value.as_deref())));
        named.extend(self.configuration.iter().map(|item| ("configuration", Some(item.as_str()))));
        named
    }
}

/// On standard error, and only if that is a terminal.
fn progress_bar(template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(0).with_style(style.progress_chars("=> ")).with_finish(indicatif::ProgressFinish::AndClear)
}

/// The report of a write. As JSON a refusal goes to standard output too, so that a script reads one place.
fn print_outcome(
    outcome: Result<Value, Failure>,
    is_json: bool,
    as_text: impl FnOnce(&Value) -> String,
) -> Result<ExitCode, Failure> {
    match outcome.map_err(|failure| failure.downcast::<Refused>()) {
        Ok(report) if is_json => print(&format!("{report:#}\n")).map(|()| ExitCode::SUCCESS),
        Ok(report) => print(&as_text(&report)).map(|()| ExitCode::SUCCESS),
        Err(Ok(refused)) if is_json => print(&format!("{:#}\n", refused.0)).map(|()| refused.status()),
        Err(Ok(refused)) => Err(refused),
        Err(Err(other)) => Err(other),
    }
}
