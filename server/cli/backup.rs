//! `tenon backup` and `tenon restore`.

use std::fs::File;
use std::path::PathBuf;
use std::process::ExitCode;

use super::Failure;
use super::database::Database;
use crate::store::Store;

#[derive(clap::Args)]
pub struct Arguments {
    /// The backup, in pg_dump's custom format
    file: PathBuf,
    #[command(flatten)]
    database: Database,
}

pub fn back_up(Arguments { file, database }: &Arguments) -> Result<ExitCode, Failure> {
    database.require_existing()?;
    database.with(async |address| {
        address.back_up(file).await.map_err(|error| format!("cannot back up to {}: {error}", file.display()))?;
        Ok(ExitCode::SUCCESS)
    })
}

pub fn restore(Arguments { file, database }: &Arguments) -> Result<ExitCode, Failure> {
    let backup = File::open(file).map_err(|error| format!("cannot read {}: {error}", file.display()))?;
    database.with(async |address| {
        address.restore(backup).await.map_err(|error| format!("cannot restore {}: {error}", file.display()))?;
        Store::open(address, None, 1).await?;
        Ok(ExitCode::SUCCESS)
    })
}
