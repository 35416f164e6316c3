//! A product with several revisions: which one answers, and that the released ones stay as they are.

mod choice;
mod control;
mod frozen;
mod users;

use crate::support::records::{Ids, Set};
use crate::support::*;

/// Releases a part's revision A with all below it.
pub fn release(client: &Client, ids: &Ids, name: &str) {
    ids.act(client, name, "release", json!({"cascade": true})).ok();
}

/// A version that `/revise` made.
pub struct Draft {
    pub version: i64,
    pub definition: i64,
}

impl Draft {
    pub fn of(client: &Client, version: i64, revision: &str) -> Self {
        let new = client.post(&format!("/versions/{version}/revise"), json!({"revision": revision})).expect(201);
        Self { version: new["id"].as_i64().unwrap(), definition: new["definition_id"].as_i64().unwrap() }
    }

    /// Revision B of a part.
    pub fn b(client: &Client, ids: &Ids, name: &str) -> Self {
        Self::of(client, ids.of(&format!("{name}.version")), "B")
    }

    /// The id of its first usage of a definition.
    pub fn usage(&self, client: &Client, child: i64) -> i64 {
        client.items(&format!("/usages?parent_id={}&child_id={child}", self.definition))[0]["id"].as_i64().unwrap()
    }

    pub fn change(&self, client: &Client, child: i64, change: Value) {
        client.patch(&format!("/usages/{}", self.usage(client, child)), change).ok();
    }

    pub fn release(&self, client: &Client, in_force_from: Value) {
        let body = json!({"cascade": true, "in_force_from": in_force_from});
        client.post(&format!("/versions/{}/release", self.version), body).ok();
    }
}

/// TOP A has eight OLD, and TOP B eight NEW. Both are released.
fn two_revisions(client: &Client, in_force_from: Value) -> (Ids, Draft) {
    let ids = Set::of_parts("TOP OLD NEW").tree("TOP>OLD 8").store(client);
    release(client, &ids, "TOP");
    let new = Draft::b(client, &ids, "TOP");
    new.change(client, ids.of("OLD"), json!({"child_id": ids.of("NEW")}));
    new.release(client, in_force_from);
    (ids, new)
}
