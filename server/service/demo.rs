//! The demo product, loaded through the same use cases as anything else.

use std::sync::Arc;

use super::change_orders::{Apply, Approve, assess};
use super::problem::{Problem, Result};
use super::records::Batch;
use super::writing::{UseCase, Writer};
use crate::model::{Kind, Records};
use crate::store::{Caller, GraphCache, Role};

/// The number of the order that is applied. The other stays open.
const APPLIED_ORDER: &str = "DEMO-1";

/// Loads it unless this database has had it before. Gives whether it did.
pub async fn load(graphs: &Arc<GraphCache>) -> Result<bool> {
    let (store, caller) = (graphs.store(), Caller { name: "demo".to_owned(), role: Role::Admin, is_identified: false });
    let mut write = store.write(&caller).await?;
    if !write.reach_milestone("demo").await? {
        return Ok(false);
    }
    let batch: Batch = serde_json::from_str(include_str!("demo.json")).map_err(Problem::internal)?;
    batch.run(&mut write).await?;
    let orders = write.load_numbered(Kind::ChangeOrder, &[APPLIED_ORDER], None, &mut Records::default()).await?;
    write.commit().await?;

    let writer = Writer::new(store.clone(), caller.clone(), None);
    for id in orders {
        let assessment = assess(graphs, id, &caller, store.admit(None).await?.newest).await?;
        writer.run(&Approve { id, assessment, seen_digest: None }, drop).await?;
        writer.run(&Apply(id), drop).await?;
    }
    Ok(true)
}
