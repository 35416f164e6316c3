//! The demo product, loaded through the same operations as any batch.

use super::collections::run_batch;
use super::route::parse_body;
use super::{App, Problem};
use crate::store::{Caller, Role};

/// Loads it unless this database has had it before. Gives whether it did.
pub async fn load_demo(app: &App) -> Result<bool, Problem> {
    let mut write = app.store.write(&Caller { name: "demo".to_owned(), role: Role::Admin }).await?;
    if !write.reach_milestone("demo").await? {
        return Ok(false);
    }
    let operations = serde_json::from_str(include_str!("demo.json")).map_err(Problem::internal)?;
    run_batch(&mut write, &parse_body(operations)?).await?;
    write.commit().await?;
    Ok(true)
}
