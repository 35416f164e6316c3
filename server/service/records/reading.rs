//! Records as a client sees them: one, a page, or the history of one.

use serde::Serialize;
use utoipa::ToSchema;

use super::fields::{Fields, into_object};
use super::{conditions, software};
use crate::model::{Id, Kind, ProductKind, Words};
use crate::service::etag;
use crate::service::problem::Result;
use crate::store::{Action, Authorship, Change, Listing, Moment, Reader, SearchIndex, Stored};

/// A record of any collection.
#[derive(Serialize, ToSchema)]
pub struct ShownRecord {
    pub id: Id,
    #[serde(flatten)]
    #[schema(ignore)]
    fields: Fields,
    /// Of a version or a definition.
    #[serde(rename = "kind", skip_serializing_if = "Option::is_none")]
    #[schema(ignore)]
    product_kind: Option<ProductKind>,
    #[serde(flatten)]
    #[schema(ignore)]
    pub(super) first_version: Option<FirstVersion>,
    #[serde(skip)]
    txn: i64,
}

/// What was made together with a product.
#[derive(Serialize, ToSchema)]
pub struct FirstVersion {
    /// With `revision`.
    pub version_id: Id,
    /// With `revision`.
    pub definition_id: Id,
}

/// One step in the life of a record.
#[derive(Serialize, ToSchema)]
pub struct Event {
    pub change: Change,
    #[schema(inline)]
    action: Action,
    #[serde(flatten)]
    authorship: Authorship,
    /// As it was after the change; for a deletion, before it.
    #[schema(value_type = Object)]
    record: ShownRecord,
}

/// A record that a change wrote.
#[derive(Serialize, ToSchema)]
pub struct WrittenRecord {
    collection: &'static str,
    id: Id,
    #[schema(inline)]
    action: Action,
    /// As it was after the change; for a deletion, before it.
    #[schema(value_type = Object)]
    record: ShownRecord,
    /// Its place among those of the change: by kind, then by id.
    #[serde(skip)]
    pub position: i64,
}

/// Above every id.
const POSITIONS_OF_A_KIND: i64 = 1 << 48;

impl ShownRecord {
    pub fn etag(&self) -> String {
        etag::of_record(self.txn)
    }
}

pub async fn read(reader: &mut Reader, kind: Kind, id: Id) -> Result<ShownRecord> {
    let stored = reader.get(kind, id).await?;
    show(reader, kind, stored).await
}

pub async fn list(
    reader: &mut Reader,
    index: &SearchIndex,
    kind: Kind,
    mut listing: Listing,
) -> Result<Vec<ShownRecord>> {
    let records = match listing.search.take_if(|words| kind == Kind::Product && !words.trim().is_empty()) {
        Some(words) => index.list(reader, &Words::new(&words), listing).await?,
        None => reader.list(kind, &listing).await?,
    };
    show_all(reader, kind, records).await
}

/// Up to `limit` events after the change `after`, oldest first.
pub async fn history(reader: &mut Reader, kind: Kind, id: Id, after: Change, limit: i64) -> Result<Vec<Event>> {
    let mut events = Vec::new();
    for event in reader.history(kind, id, after, limit).await? {
        // The features in a condition, and a product's kind, are shown as they then were.
        reader.go_to(Some(&Moment::Change(event.change - i64::from(event.action == Action::Deleted)))).await?;
        let record = show(reader, kind, event.state).await?;
        events.push(Event { change: event.change, action: event.action, authorship: event.authorship, record });
    }
    Ok(events)
}

/// Up to `limit` of them, after the position `after`.
pub async fn of_change(reader: &mut Reader, change: Change, after: i64, limit: i64) -> Result<Vec<WrittenRecord>> {
    let mut all = Vec::new();
    for (&kind, first) in Kind::ALL.iter().zip((0..).map(|position| position * POSITIONS_OF_A_KIND)) {
        let room = limit - all.len() as i64;
        if room == 0 || after >= first + POSITIONS_OF_A_KIND {
            continue;
        }
        let records = reader.records_of_change(change, kind, after - first, room).await?;
        let (gone, staying): (Vec<_>, Vec<_>) = records.into_iter().partition(|(action, _)| *action == Action::Deleted);
        for (records, moment) in
            [(gone, change - 1), (staying, change)].into_iter().filter(|(records, _)| !records.is_empty())
        {
            reader.go_to(Some(&Moment::Change(moment))).await?;
            let (actions, records): (Vec<_>, Vec<_>) = records.into_iter().unzip();
            all.extend(show_all(reader, kind, records).await?.into_iter().zip(actions).map(|(record, action)| {
                WrittenRecord {
                    collection: kind.collection(),
                    id: record.id,
                    action,
                    position: first + record.id,
                    record,
                }
            }));
        }
    }
    all.sort_by_key(|record| record.position);
    Ok(all)
}

pub async fn show(reader: &mut Reader, kind: Kind, stored: Stored) -> Result<ShownRecord> {
    Ok(show_all(reader, kind, vec![stored]).await?.swap_remove(0))
}

async fn show_all(reader: &mut Reader, kind: Kind, mut records: Vec<Stored>) -> Result<Vec<ShownRecord>> {
    conditions::spell(reader, records.iter_mut().map(|stored| &mut *stored.record).collect()).await?;
    let ids: Vec<Id> = records.iter().map(|stored| stored.id).collect();
    let products = software::with_products(reader, kind, &ids).await?;
    let show = |Stored { id, txn, record }| {
        let (fields, product_kind) = (into_object(record.encode())?, software::kind_of(&products, kind, id));
        Ok(ShownRecord { id, fields, product_kind, first_version: None, txn })
    };
    records.into_iter().map(show).collect()
}
