//! What an operator can set. docs/operation.md explains each.

use super::access::{Access, Provider, is_protected};
use crate::exchange::UnpackLimits;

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
    /// Let pages of this origin, such as https://plm.example.com, call the API; repeatable
    #[arg(long, env = "TENON_CORS_ORIGINS", value_name = "ORIGIN", value_delimiter = ',', value_parser = origin)]
    pub cors_origin: Vec<String>,
}

impl AccessSettings {
    pub(super) fn access(&self, max_rate: u32) -> Access {
        let provider = self.oidc_issuer.clone().zip(self.oidc_audience.clone());
        let provider = provider.map(|(issuer, audience)| Provider::new(issuer, audience, self.oidc_role_claim.clone()));
        Access::new(provider, self.cors_origin.clone(), max_rate)
    }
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
