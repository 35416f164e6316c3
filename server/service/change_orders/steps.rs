//! Approving, rejecting, cancelling and applying an order.

use serde::Serialize;
use utoipa::ToSchema;

use super::impact::Assessment;
use crate::model::{ChangeOrder, Id, Kind, OrderState};
use crate::service::problem::{Problem, Result, Status};
use crate::service::records::{self, ShownRecord};
use crate::service::writing::UseCase;
use crate::store::{self, Write};

#[derive(Serialize, ToSchema)]
pub struct ShownOrder {
    #[serde(flatten)]
    #[schema(value_type = ChangeOrder)]
    pub order: ShownRecord,
}

/// Keeps others from changing it, and refuses it unless it is in one of `states`.
async fn take(write: &mut Write, id: Id, states: &[OrderState], step: &str) -> Result<ChangeOrder> {
    let mut stored = write.get_for_update(Kind::ChangeOrder, id).await?;
    let order: ChangeOrder = stored.record.downcast().map(std::mem::take).unwrap_or_default();
    if states.contains(&order.state) {
        return Ok(order);
    }
    let wanted: Vec<_> = states.iter().map(|state| state.name()).collect();
    let detail = format!(
        "The change order {} is {}. To be {step} it must be {}.",
        order.number,
        order.state.name(),
        wanted.join(" or ")
    );
    Err(Problem::new(Status::Conflict, "wrong_state", detail))
}

async fn keep(write: &mut Write, id: Id, order: ChangeOrder) -> Result<ShownOrder> {
    write.update(Kind::ChangeOrder, id, Box::new(order)).await?;
    Ok(ShownOrder { order: records::read(write, Kind::ChangeOrder, id).await? })
}

async fn take_for_review(write: &mut Write, id: Id, step: &str) -> Result<ChangeOrder> {
    let order = take(write, id, &[OrderState::Open, OrderState::Approved], step).await?;
    if write.author.is_identified && write.author.name == order.author {
        let detail = format!("The change order {} must be {step} by someone other than its author.", order.number);
        return Err(Problem::new(Status::Forbidden, "own_order", detail));
    }
    Ok(order)
}

pub struct Approve {
    pub id: Id,
    /// Of the order as it was just now. If it changes after that, the approval is of no use, and does no harm.
    pub assessment: Assessment,
    /// That of the impact which the approver has read.
    pub seen_digest: Option<String>,
}

impl UseCase for Approve {
    type Outcome = ShownOrder;

    async fn run(&self, write: &mut Write) -> Result<ShownOrder> {
        let (mut order, assessment) = (take_for_review(write, self.id, "approved").await?, &self.assessment);
        if self.seen_digest.as_ref().is_some_and(|seen| *seen != assessment.digest) {
            let detail = format!("The impact of {} has changed since it had that digest. Read it again.", order.number);
            return Err(Problem::new(Status::Conflict, "impact_changed", detail));
        }
        if !assessment.violations.is_empty() {
            return Err(store::Error::Rules(assessment.violations.clone()).into());
        }
        (order.state, order.approved_by) = (OrderState::Approved, Some(write.author.name.clone()));
        (order.approved_digest, order.approved_impact) =
            (Some(assessment.digest.clone()), Some(assessment.to_stored()));
        keep(write, self.id, order).await
    }
}

pub struct Reject(pub Id);

impl UseCase for Reject {
    type Outcome = ShownOrder;

    async fn run(&self, write: &mut Write) -> Result<ShownOrder> {
        let mut order = take_for_review(write, self.0, "rejected").await?;
        order.withdraw_to(OrderState::Rejected);
        keep(write, self.0, order).await
    }
}

pub struct Cancel(pub Id);

impl UseCase for Cancel {
    type Outcome = ShownOrder;

    async fn run(&self, write: &mut Write) -> Result<ShownOrder> {
        let states = [OrderState::Open, OrderState::Approved, OrderState::Rejected];
        let mut order = take(write, self.0, &states, "cancelled").await?;
        order.withdraw_to(OrderState::Cancelled);
        keep(write, self.0, order).await
    }
}

pub struct Apply(pub Id);

#[derive(Serialize, ToSchema)]
pub struct AppliedOrder {
    #[serde(flatten)]
    #[schema(value_type = ChangeOrder)]
    pub order: ShownRecord,
    /// The ids of all versions that were released.
    released: Vec<Id>,
}

impl UseCase for Apply {
    type Outcome = AppliedOrder;

    async fn run(&self, write: &mut Write) -> Result<AppliedOrder> {
        let mut order = take(write, self.0, &[OrderState::Approved], "applied").await?;
        // What is planned from here on is what is committed: no other order can revise the same assembly meanwhile.
        write.exclude_other_commits().await?;
        let planned = write.plan_order(self.0).await?;
        if order.approved_digest.as_ref() != Some(&planned.digest) {
            let detail = format!(
                "The drafts of {}, or the structure above them, have changed since it was approved. \
                 Read its impact, and approve it again.",
                order.number
            );
            return Err(Problem::new(Status::Conflict, "impact_changed", detail));
        }
        let released = write.apply_order(&planned).await?;
        write.message.get_or_insert_with(|| format!("Change order {}", order.number));
        order.state = OrderState::Applied;
        Ok(AppliedOrder { order: keep(write, self.0, order).await?.order, released })
    }
}
