//! A sub-assembly that is spelled out at each use has its children once.

use std::collections::hash_map::Entry;

use foldhash::HashMap;

use crate::exchange::Rejection;
use crate::exchange::table::columns::Columns;
use crate::exchange::table::hierarchy::Layout;
use crate::exchange::table::lines::Line;
use crate::exchange::table::remarks::{Remarks, quoted, refusal};
use crate::model::Id;

/// For each child: its quantities and kinds of use, sorted.
type Content = HashMap<Option<Id>, Vec<String>>;

/// The positions of the lines that become usages.
pub fn first_spellings(
    lines: &[Line<'_>],
    parts: &[Option<Id>],
    layout: Layout,
    columns: &Columns,
    remarks: &mut Remarks,
) -> Result<Vec<usize>, Rejection> {
    let mut children = vec![Vec::new(); lines.len()];
    for (at, line) in lines.iter().enumerate().filter(|(_, line)| !line.is_skipped) {
        line.parent.into_iter().for_each(|parent| children[parent].push(at));
    }
    let mut first: HashMap<Option<Id>, (u64, Content)> = HashMap::default();
    let mut wanted = Vec::new();
    for (parent, children) in children.iter().enumerate().filter(|(_, children)| !children.is_empty()) {
        let mut content = Content::default();
        for line in children.iter().map(|at| (parts[*at], &lines[*at])) {
            let (part, line) = line;
            content.entry(part).or_default().push(format!("{:?} {}", line.quantity, columns.own(line.row, "use")));
        }
        content.values_mut().for_each(|quantities| quantities.sort_unstable());
        let (row, number) = (lines[parent].row.number, quoted(&lines[parent].number));
        match first.entry(parts[parent]) {
            Entry::Vacant(vacant) => _ = vacant.insert((row, content)),
            Entry::Occupied(mut earlier) => {
                let (first_row, known) = earlier.get_mut();
                if *known == content {
                    let reason = format!("repeats the content of {number}, which is read below row {first_row}");
                    children.iter().for_each(|at| remarks.skip(lines[*at].row.number, reason.clone()));
                    continue;
                }
                // Rows with a parent column may come in any order.
                if layout != Layout::ParentChild || content.keys().any(|part| known.contains_key(part)) {
                    let message = format!("{number} has other parts or quantities here than below row {first_row}");
                    return Err(refusal(row, None, message));
                }
                known.extend(content);
            }
        }
        wanted.extend(children);
    }
    wanted.sort_unstable();
    Ok(wanted)
}
