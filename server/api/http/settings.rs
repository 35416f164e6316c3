//! What an operator can set. docs/operation.md explains each.

use std::sync::OnceLock;
use std::time::Duration;

use super::access::{Access, Provider, Roles, is_protected};
use crate::budget::{self, Budgets};
use crate::exchange::UnpackLimits;
use crate::store::Role;

/// How long a client may send nothing of its body, or take nothing of an answer.
static CLIENT_PATIENCE: OnceLock<Duration> = OnceLock::new();

pub fn client_patience() -> Duration {
    *CLIENT_PATIENCE.get().expect("it is set before a server listens")
}

#[derive(Debug, Clone, clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct Limits {
    /// Of one upload. Sizes take KiB, MiB or GiB
    #[arg(long, env = "TENON_MAX_UPLOAD", value_name = "SIZE", default_value = "2GiB", value_parser = size)]
    pub max_upload: u64,
    /// Of one attached file; below 2GiB
    #[arg(long, env = "TENON_MAX_ATTACHMENT", value_name = "SIZE", default_value = "256MiB", value_parser = attachment_size)]
    pub max_attachment: u64,
    /// Of all files of an upload, unpacked
    #[arg(long, env = "TENON_MAX_UNPACKED", value_name = "SIZE", default_value = "4GiB", value_parser = size)]
    pub max_unpacked: u64,
    /// Files in an upload or an archive
    #[arg(long, env = "TENON_MAX_FILES", value_name = "N", default_value_t = UnpackLimits::default().files)]
    pub max_files: usize,
    /// Levels of lists in a Part 21 instance
    #[arg(long, env = "TENON_MAX_NESTING", value_name = "N", default_value_t = crate::part21::DEFAULT_NESTING as u8, value_parser = clap::value_parser!(u8).range(4..))]
    pub max_nesting: u8,
    /// Characters in a name, a description or a property
    #[arg(long, env = "TENON_MAX_TEXT", value_name = "N", default_value_t = crate::model::DEFAULT_TEXT_LENGTH)]
    pub max_text: usize,
    /// Of a JSON body
    #[arg(long, env = "TENON_MAX_JSON", value_name = "SIZE", default_value = "16MiB", value_parser = size)]
    pub max_json: u64,
    /// Operations in a batch
    #[arg(long, env = "TENON_MAX_BATCH", value_name = "N", default_value_t = 10_000)]
    pub max_batch: usize,
    /// Imports that this server runs at once
    #[arg(long, env = "TENON_MAX_IMPORTS", value_name = "N", default_value_t = 8, value_parser = clap::value_parser!(u32).range(1..=1000))]
    pub max_imports: u32,
    /// STEP exports that this server runs at once; others wait
    #[arg(long, env = "TENON_MAX_EXPORTS", value_name = "N", default_value_t = 4, value_parser = clap::value_parser!(u32).range(1..=1000))]
    pub max_exports: u32,
    /// For all requests together [default: half of what the process may use]
    #[arg(long, env = "TENON_MAX_MEMORY", value_name = "SIZE", value_parser = size)]
    max_memory: Option<u64>,
    /// For one request [default: two thirds of --max-memory]
    #[arg(long, env = "TENON_REQUEST_MEMORY", value_name = "SIZE", value_parser = size)]
    request_memory: Option<u64>,
    /// In which a client sends nothing of its body, or takes nothing of its answer
    #[arg(long, env = "TENON_CLIENT_TIMEOUT", value_name = "SECONDS", default_value_t = 120, value_parser = clap::value_parser!(u32).range(1..=86_400))]
    client_timeout: u32,
    /// For which another server may be silent while it holds the commit lock
    #[arg(long, env = "TENON_STALL_TIMEOUT", value_name = "SECONDS", default_value_t = 40, value_parser = clap::value_parser!(u32).range(1..))]
    pub stall_timeout: u32,
    /// Requests a second for one token, on this server
    #[arg(long, env = "TENON_MAX_RATE", value_name = "N", default_value_t = 10_000, value_parser = clap::value_parser!(u32).range(1..))]
    pub max_rate: u32,
    /// For a read, until its answer begins
    #[arg(long, env = "TENON_QUERY_TIMEOUT", value_name = "SECONDS", default_value_t = 300)]
    pub query_timeout: u32,
    /// For the graph that is kept in memory; 0 keeps none
    #[arg(long, env = "TENON_GRAPH_MEMORY", value_name = "SIZE", default_value = "1GiB", value_parser = size)]
    pub graph_memory: u64,
}

impl Limits {
    /// Those that hold where no request is at hand. Once, when a server starts.
    pub fn apply_to_process(&self) {
        let together = self.max_memory.unwrap_or_else(|| budget::usable_memory() / 2);
        _ = budget::BUDGETS.set(Budgets { each: self.request_memory.unwrap_or(together / 3 * 2), together });
        _ = CLIENT_PATIENCE.set(Duration::from_secs(self.client_timeout.into()));
        _ = crate::model::MAX_TEXT_LENGTH.set(self.max_text);
        _ = crate::part21::MAX_NESTING.set(self.max_nesting.into());
    }

    pub fn unpacking(&self) -> UnpackLimits {
        UnpackLimits { bytes: self.max_unpacked, files: self.max_files }
    }
}

fn size(text: &str) -> Result<u64, &'static str> {
    let units = [("KiB", 10), ("MiB", 20), ("GiB", 30), ("", 0)];
    let bytes = units
        .iter()
        .find_map(|(unit, shift)| Some(u64::from(text.strip_suffix(unit)?.trim().parse::<u32>().ok()?) << shift));
    bytes.ok_or("it must be a whole number with KiB, MiB or GiB, such as 500MiB")
}

fn attachment_size(text: &str) -> Result<u64, &'static str> {
    Some(size(text)?).filter(|bytes| i32::try_from(*bytes).is_ok()).ok_or("it must be below 2GiB")
}

#[derive(Debug, Clone, clap::Args)]
#[command(next_help_heading = "Access")]
pub struct AccessSettings {
    /// Accept the JWTs of this OpenID Connect provider
    #[arg(long, env = "TENON_OIDC_ISSUER", value_name = "URL", requires = "oidc_audience", value_parser = issuer)]
    pub oidc_issuer: Option<String>,
    /// The audience that a JWT must name
    #[arg(long, env = "TENON_OIDC_AUDIENCE", value_name = "NAME", requires = "oidc_issuer")]
    pub oidc_audience: Option<String>,
    /// The claim that holds the role or roles; dots lead into objects
    #[arg(long, env = "TENON_OIDC_ROLE_CLAIM", value_name = "CLAIM", default_value = "roles")]
    pub oidc_role_claim: String,
    /// Give a role for a name in that claim, such as plm-admins=admin; repeatable
    #[arg(long, env = "TENON_OIDC_ROLES", value_name = "NAME=ROLE", value_delimiter = ';', value_parser = mapped_role)]
    oidc_role: Vec<(String, Role)>,
    /// The role of a caller for whom the claim names none
    #[arg(long, env = "TENON_OIDC_DEFAULT_ROLE", value_name = "ROLE")]
    oidc_default_role: Option<Role>,
    /// While there is no token, serve requests that came through a proxy. Everyone who reaches it is an admin
    #[arg(long, env = "TENON_ALLOW_FORWARDED")]
    allow_forwarded: bool,
    /// Let pages of this origin, such as https://plm.example.com, call the API; repeatable
    #[arg(long, env = "TENON_CORS_ORIGINS", value_name = "ORIGIN", value_delimiter = ',', value_parser = origin)]
    pub cors_origin: Vec<String>,
}

impl AccessSettings {
    pub(super) fn access(&self, max_rate: u32) -> Access {
        let provider = self.oidc_issuer.clone().zip(self.oidc_audience.clone());
        let roles = Roles {
            claim: self.oidc_role_claim.clone(),
            mapped: self.oidc_role.clone(),
            otherwise: self.oidc_default_role,
        };
        let provider = provider.map(|(issuer, audience)| Provider::new(issuer, audience, roles));
        Access::new(provider, self.cors_origin.clone(), self.allow_forwarded, max_rate)
    }
}

fn mapped_role(text: &str) -> Result<(String, Role), &'static str> {
    let mapped =
        text.rsplit_once('=').and_then(|(name, role)| Some((name.trim().to_owned(), Role::named(role.trim())?)));
    mapped.ok_or("it must be a name, `=`, and viewer, editor, releaser or admin")
}

fn issuer(text: &str) -> Result<String, &'static str> {
    is_protected(text).then(|| text.to_owned()).ok_or("it must be an https URL, or http on loopback")
}

fn origin(text: &str) -> Result<String, &'static str> {
    let origin = url::Url::parse(text).map(|url| url.origin()).ok().filter(url::Origin::is_tuple);
    origin
        .map(|origin| origin.ascii_serialization())
        .ok_or("it must be a scheme and a host, such as https://plm.example.com")
}
