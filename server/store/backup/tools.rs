//! Runs PostgreSQL's client programs against an address.

use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use crate::store::{Address, Error, Result};

/// Where Debian, Red Hat and most others keep the authorities that the system trusts.
const AUTHORITIES: [&str; 3] =
    ["/etc/ssl/certs/ca-certificates.crt", "/etc/pki/tls/certs/ca-bundle.crt", "/etc/ssl/cert.pem"];

/// The name under which the tools know a parameter of the server's URL, if they do.
fn known_to_tools(name: &str) -> Option<&str> {
    match name {
        "ssl-mode" => Some("sslmode"),
        "ssl-root-cert" | "ssl-ca" => Some("sslrootcert"),
        "ssl-cert" => Some("sslcert"),
        "ssl-key" => Some("sslkey"),
        "password" | "sslpassword" | "statement-cache-capacity" => None,
        other => Some(other),
    }
}

impl Address {
    pub(super) fn tool(&self, program: PathBuf) -> Command {
        let (mut command, mut url) = (Command::new(program), self.url.clone());
        let stated = |wanted: &str| {
            let mut pairs = self.url.query_pairs();
            pairs.find(|(name, _)| name == wanted || known_to_tools(name) == Some(wanted)).map(|(_, value)| value)
        };
        // Other users can read a command's arguments, but not its environment.
        let in_front = self.url.password().map(|text| percent_encoding::percent_decode_str(text).decode_utf8_lossy());
        command.envs(stated("password").or(in_front).map(|password| ("PGPASSWORD", password.into_owned())));
        _ = url.set_password(None);
        let encode =
            |text: &str| percent_encoding::utf8_percent_encode(text, percent_encoding::NON_ALPHANUMERIC).to_string();
        let pairs = self
            .url
            .query_pairs()
            .filter_map(|(name, value)| Some(format!("{}={}", known_to_tools(&name)?, encode(&value))));
        url.set_query(Some(&*pairs.collect::<Vec<_>>().join("&")).filter(|query| !query.is_empty()));

        // The server trusts the system's authorities, and the tools only a file that is named.
        let mode = stated("sslmode").map(String::from).or(std::env::var("PGSSLMODE").ok());
        if mode.is_some_and(|mode| mode.starts_with("verify")) && std::env::var_os("PGSSLROOTCERT").is_none() {
            let usual = || AUTHORITIES.into_iter().find(|path| Path::new(path).exists()).map(Into::into);
            command.envs(std::env::var_os("SSL_CERT_FILE").or_else(usual).map(|path| ("PGSSLROOTCERT", path)));
        }
        command.args(["--no-password", "--dbname", url.as_str()]).stdin(Stdio::null());
        command
    }
}

pub fn spawn(command: &mut Command) -> Result<Child> {
    let name = command.get_program().to_string_lossy().into_owned();
    let child = command.stderr(Stdio::piped()).spawn();
    child.map_err(|error| Error::Unusable(format!("cannot run {name}: {error}. Install PostgreSQL's client tools")))
}

/// What it printed, if that was piped.
pub fn outcome(child: Child) -> Result<String> {
    let output = child.wait_with_output()?;
    match output.status.success() {
        true => Ok(String::from_utf8_lossy(&output.stdout).into_owned()),
        false => Err(Error::Unusable(String::from_utf8_lossy(&output.stderr).trim().to_owned())),
    }
}

pub fn run(command: &mut Command) -> Result<String> {
    outcome(spawn(command)?)
}
