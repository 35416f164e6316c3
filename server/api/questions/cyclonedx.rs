//! The export in CycloneDX, which is a flat bill of materials in another form.

use super::Question;
use crate::api::route::{Answer, Call};
use crate::exchange::cyclonedx;
use crate::store::Reach;
use crate::structure::Explosion;

pub const MEDIA_TYPE: &str = "application/vnd.cyclonedx+json";

pub async fn export(call: Call) -> Answer {
    let question = Question::of_file(&call).await?;
    let reach = Reach::Below(question.root()?, None);
    let answer = question.answer(reach, |asked, output| {
        let explosion = Explosion::new(&asked.counter, asked.root()?, &asked.build, None)?;
        let totals = explosion.totals()?;
        asked.counter.selection.conclude()?;
        output.sink.set_file(MEDIA_TYPE, &format!("{}.cdx.json", explosion.members[0].node.number));
        Ok(cyclonedx::write(&explosion, &totals.needed, &crate::api::export::time_stamp(), output.sink)?)
    });
    answer.await
}
