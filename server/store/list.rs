//! One page of a collection, by filters that follow from the record's fields.

use super::reader::Stored;
use super::{Reader, Result};
use crate::model::{Field, Id, Kind};

/// The fields beside its name by which a record is searched for.
const NAMING: [&str; 7] = ["number", "revision", "view", "manufacturer", "mpn", "supplier", "sku"];

#[derive(Clone)]
pub struct Filter {
    pub parameter: String,
    pub field: &'static str,
    pub takes_id: bool,
    is_list: bool,
}

/// One for each reference, identifier and enumeration. One on a list has the singular name.
pub fn filters(kind: Kind) -> Vec<Filter> {
    let mut filters = Vec::new();
    kind.blank().fields(&mut |name, field| {
        let (takes_id, is_list) = match field {
            Field::Identifier(_) | Field::OptionalIdentifier(_) | Field::Choice(_) => (false, false),
            Field::Identifiers(_) => (false, true),
            Field::Reference(..) | Field::OptionalReference(..) => (true, false),
            Field::References(..) => (true, true),
            _ => return,
        };
        let singular = || {
            name.strip_suffix("ies").map_or_else(|| name.trim_end_matches('s').to_owned(), |stem| format!("{stem}y"))
        };
        let parameter = if is_list { singular() } else { name.to_owned() };
        filters.push(Filter { parameter, field: name, takes_id, is_list });
    });
    filters
}

/// Which records of a collection are wanted.
pub struct Listing {
    /// Each with its value.
    pub filters: Vec<(Filter, String)>,
    /// Looked for in numbers and names, in any case.
    pub search: Option<String>,
    /// Only products that nothing uses.
    pub only_tops: bool,
    /// Only these.
    pub among: Option<Vec<Id>>,
    /// Only those with a higher id.
    pub after: Id,
    pub limit: i64,
}

impl Reader {
    pub async fn list(&mut self, kind: Kind, listing: &Listing) -> Result<Vec<Stored>> {
        let Listing { filters: chosen, search, only_tops, among, after, limit } = listing;
        let mut conditions = vec!["id > $1".to_owned()];
        let mut values: Vec<String> = Vec::new();
        for (filter, value) in chosen {
            values.push(value.clone());
            let (field, parameter) = (filter.field, format!("${}", values.len() + 2));
            conditions.push(match (filter.takes_id, filter.is_list) {
                (true, true) => self.refers_to(kind, field, &format!("ARRAY[{parameter}::bigint]")),
                (true, false) => format!("{field} = {parameter}::bigint"),
                (false, true) => format!("{parameter} = ANY({field})"),
                (false, false) => format!("{field} = {parameter}"),
            });
        }
        if *only_tops {
            let [versions, definitions, usages] =
                [Kind::Version, Kind::Definition, Kind::Usage].map(|kind| self.relation(kind));
            conditions.push(format!(
                "NOT EXISTS (SELECT FROM {versions} v JOIN {definitions} d ON d.version_id = v.id JOIN {usages} u ON u.child_id = d.id WHERE v.product_id = r.id)"
            ));
        }
        // Every word must be there, in any order.
        for word in search.iter().flat_map(|words| words.split_whitespace()).take(16) {
            values.push(format!("%{}%", word.replace('\\', "\\\\").replace('%', "\\%").replace('_', "\\_")));
            let numbers = filters(kind).into_iter().filter(|filter| NAMING.contains(&filter.field));
            let searched = numbers.map(|filter| filter.field).chain(["name"]);
            let tests: Vec<_> =
                searched.map(|field| format!("{field} COLLATE \"default\" ILIKE ${}", values.len() + 2)).collect();
            conditions.push(format!("({})", tests.join(" OR ")));
        }
        conditions.extend(among.is_some().then(|| format!("id = ANY(${})", values.len() + 3)));
        // The best index depends on the values, so the statement is planned for them each time.
        let query = self.select(kind, &format!("{} ORDER BY id LIMIT $2", conditions.join(" AND "))).persistent(false);
        let query = values.into_iter().fold(query.bind(*after).bind(*limit), |query, value| query.bind(value));
        let query = among.iter().fold(query, |query, ids| query.bind(ids));
        query.fetch_all(self.connection()).await?.iter().map(|row| Stored::from_row(kind, row)).collect()
    }
}
