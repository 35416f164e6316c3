//! The lineage of a package.

use crate::api::http::{Call, Json, PastParameters, PathId, Query, Route};
use crate::service::lineage::{self, Lineage};
use crate::service::problem::Result;

pub fn routes() -> Vec<Route> {
    vec![
        Route::get("/packages/{id}/lineage", "get_package_lineage", get_lineage)
            .about("questions", "A package's way back to its original, and all that was made from it")
            .answers(200, "The answer."),
    ]
}

async fn get_lineage(call: Call, PathId(id): PathId, Query(past): Query<PastParameters>) -> Result<Json<Lineage>> {
    let mut reader = call.read_at(past.moment()?).await?;
    lineage::trace(&mut reader, id).await.map(Json)
}
