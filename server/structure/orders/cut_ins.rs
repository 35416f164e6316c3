//! From when on the versions that an order releases are built.

use super::{Planner, Top};
use crate::model::{CutIn, Id, State, natural_key};

/// How many tops a fault names.
const MAX_NAMED: usize = 10;

impl Planner<'_> {
    pub(super) fn set_cut_ins(&mut self) {
        let Some(cut_in) = &self.situation.order.in_force_from else { return };
        if cut_in.serial.is_some()
            && self.plan.tops.len() != 1
            && (self.plan.faults.is_empty() || !self.plan.tops.is_empty())
        {
            let named: Vec<_> = self.plan.tops.iter().take(MAX_NAMED).map(|top| self.name(top.to)).collect();
            self.fault(format!(
                "a serial is of one product, and the order has {} tops ({}); name one in `root_ids`, or cut in by date",
                self.plan.tops.len(),
                named.join(", ")
            ));
        }
        // A day means the same for every product, so it dates the assemblies on the way too.
        let revised = self.plan.revised.keys().map(|id| (*id, *id));
        let successors: Vec<_> =
            revised.chain(self.plan.released.iter().filter_map(|(id, old)| Some((*id, (*old)?)))).collect();
        for (id, old) in successors.into_iter().filter(|_| cut_in.date.is_some()) {
            if self.hands_no_date_on(old) && self.siblings(old).cut_in_of(old).date <= cut_in.date {
                self.plan.cut_ins.insert(id, CutIn { date: cut_in.date, serial: None });
            }
        }
        for Top { from, to } in self.plan.tops.clone() {
            from.into_iter().for_each(|from| self.refuse_earlier(from, cut_in));
            self.plan.cut_ins.insert(to, cut_in.clone());
        }
    }

    /// Whether a revision that is made from a version can be dated without dating the next released one with it.
    fn hands_no_date_on(&self, version_id: Id) -> bool {
        let built = self.siblings(version_id).only(|each| each.state != State::Draft);
        let next = built.iter().skip_while(|each| each.version_id != version_id).nth(1);
        self.is_current_release(version_id) || next.is_none_or(|next| next.cut_in.is_some_and(|own| own.date.is_some()))
    }

    /// The new revision has all changes of the old one, so it cannot be built before that is.
    fn refuse_earlier(&mut self, from: Id, cut_in: &CutIn) {
        let before = self.siblings(from).cut_in_of(from);
        let serial = |cut_in: &CutIn| cut_in.serial.as_deref().map(natural_key);
        if !self.is_current_release(from) {
            self.fault(format!("{} is superseded, so a revision of it can have no cut-in; leave that out, or take the current one as the root", self.name(from)));
        } else if (cut_in.date.is_some() && cut_in.date < before.date)
            || (cut_in.serial.is_some() && serial(cut_in) < serial(&before))
        {
            self.fault(format!("its cut-in, {cut_in}, is before that of {}, which is {before}", self.name(from)));
        }
    }
}
