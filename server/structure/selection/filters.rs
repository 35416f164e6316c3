//! The filters as a user gives them.

use crate::model::Day;
use crate::structure::Warning;

/// By the number of an item. A plain one has none.
type ByItem = Vec<(Option<String>, String)>;

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Filters {
    /// Numbers of configuration items.
    pub configurations: Vec<String>,
    pub date: Option<Day>,
    pub serials: ByItem,
    pub lots: ByItem,
    /// The features that are on; all others are then off.
    pub features: Option<Vec<String>>,
}

pub fn values_of<'f>(values: &'f ByItem, item: Option<&'f String>) -> impl Iterator<Item = &'f String> {
    values.iter().filter(move |(key, _)| key.as_ref() == item).map(|(_, value)| value)
}

impl Filters {
    /// The same with a plain serial or lot given to an item, so that order means nothing more. It goes to the first
    /// that has none. `is_subjects` tells the items that the subject is a design of. The warning is for where
    /// another item may have been meant.
    pub fn settled(&self, is_subjects: impl Fn(&str) -> bool) -> (Self, Option<Warning>) {
        let (mut settled, mut warning) = (self.clone(), None);
        settled.configurations.sort();
        settled.configurations.dedup();
        for (noun, values) in [("serial", &mut settled.serials), ("lot", &mut settled.lots)] {
            let Some((plain, first)) = values_of(values, None).next().cloned().zip(self.configurations.first()) else {
                continue;
            };
            let mut lacking = self.configurations.iter().filter(|item| values_of(values, Some(item)).next().is_none());
            let owner = lacking.next().unwrap_or(first);
            if lacking.any(|other| other != owner && (!is_subjects(owner) || is_subjects(other))) {
                let message =
                    format!("The {noun} {plain} is taken as that of {owner}. Write `{noun}[ITEM]` to say whose it is.");
                warning = Some(Warning { code: "serial_assumed", message });
            }
            values.retain(|(key, _)| key.is_some());
            values.push((Some(owner.clone()), plain));
        }
        (settled, warning)
    }

    pub fn serial_of<'f>(&'f self, item: Option<&'f String>) -> Option<&'f String> {
        values_of(&self.serials, item).next()
    }
}
