//! `tenon token`.

use std::process::ExitCode;

use jiff::{SignedDuration, Timestamp};

use super::database::Database;
use super::{Failure, print};
use crate::store::{Role, Store};

/// Manage tokens in the database
///
/// Once a token has been created, every request below /api needs one.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  export TENON_TOKEN=$(tenon token create alice --role editor --expires 90d)")]
pub struct Arguments {
    #[command(subcommand)]
    action: Action,
    #[command(flatten)]
    database: Database,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Create a token, and print its secret
    Create {
        /// Recorded as the author of its changes
        name: String,
        #[arg(long)]
        role: Role,
        /// After a time such as 90d or 12h, or at one such as 2030-01-01T00:00:00Z [default: never]
        #[arg(long, value_name = "WHEN", value_parser = expiry)]
        expires: Option<Timestamp>,
    },
    /// List all tokens, without their secrets
    List,
    /// End a token at once, on every server
    Revoke { name: String },
}

fn expiry(text: &str) -> Result<Timestamp, &'static str> {
    let days = text.strip_suffix('d').and_then(|days| days.parse::<u16>().ok());
    let life = days.map(|days| SignedDuration::from_hours(i64::from(days) * 24)).or_else(|| text.parse().ok());
    let end = life.and_then(|life| Timestamp::now().checked_add(life).ok()).or_else(|| text.parse().ok());
    end.ok_or("it must be like 90d, 12h or 2030-01-01T00:00:00Z")
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let text = arguments.database.with(async |address| {
        let store = Store::open(address, None, 1).await?;
        let mut tokens = store.tokens(0, i64::MAX).await?.into_iter();
        Ok(match &arguments.action {
            Action::Create { name, role, expires } => {
                store.create_token(name, *role, *expires).await?.token.unwrap_or_default() + "\n"
            }
            Action::List => tokens
                .map(|token| {
                    let expiry = token.expires_at.map(|time| format!("  until {time}")).unwrap_or_default();
                    format!("{:<24} {:<9} {}{expiry}\n", token.name, token.role.name(), token.status)
                })
                .collect(),
            Action::Revoke { name } => {
                let token = tokens.rfind(|token| token.name == *name);
                store.revoke_token(token.ok_or_else(|| format!("no token is named '{name}'"))?.id).await?;
                String::new()
            }
        })
    })?;
    print(&text).map(|()| ExitCode::SUCCESS)
}
