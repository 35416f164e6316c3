//! The demo product, loaded through the same operations as any batch.

use super::problem::{Problem, Result};
use super::records::Batch;
use super::writing::UseCase;
use crate::store::{Caller, Role, Store};

/// Loads it unless this database has had it before. Gives whether it did.
pub async fn load(store: &Store) -> Result<bool> {
    let mut write = store.write(&Caller { name: "demo".to_owned(), role: Role::Admin }).await?;
    if !write.reach_milestone("demo").await? {
        return Ok(false);
    }
    let batch: Batch = serde_json::from_str(include_str!("demo.json")).map_err(Problem::internal)?;
    batch.run(&mut write).await?;
    write.commit().await?;
    Ok(true)
}
