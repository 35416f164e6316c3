//! Gives each line its parent, and the table its root.

use foldhash::HashMap;

use super::columns::Columns;
use super::fields::Field;
use super::grid::Row;
use super::lines::Line;
use super::remarks::{Remarks, quoted, refusal, violation};
use super::settings::{Settings, invalid};
use super::{Rejection, unreadable};
use crate::model::{Measure, Quantity};

/// For a part that has no row of its own.
static NO_ROW: Row = Row { number: 0, entries: Vec::new() };
const ONE: Quantity = Quantity::Measured(Measure::ONE_EACH);

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Layout {
    Flat,
    Level,
    Dotted,
    ParentChild,
    Indented,
}

impl Layout {
    pub const ALL: [Self; 5] = [Self::Flat, Self::Level, Self::Dotted, Self::ParentChild, Self::Indented];

    pub fn name(self) -> &'static str {
        ["flat", "level", "dotted", "parent_child", "indented"][self as usize]
    }
}

/// The steps of an item number such as 1.2.3. `2.0` is item 2, and `1,2` is 1.2 in another locale.
fn steps(text: &str) -> Option<Vec<&str>> {
    let mut steps: Vec<_> = text.trim_end_matches('.').split(['.', ',', '-']).take(200).collect();
    while steps.len() > 1 && steps.last().is_some_and(|last| last.bytes().all(|byte| byte == b'0')) {
        steps.pop();
    }
    let is_step = |step: &&str| {
        step.starts_with(|each: char| each.is_ascii_digit())
            && step.len() < 10
            && step.chars().all(char::is_alphanumeric)
    };
    steps.iter().all(is_step).then_some(steps)
}

fn is_date(text: &str) -> bool {
    let months = "jan feb mar mrz apr may mai jun jul aug sep oct okt nov dec dez";
    let parts: Vec<_> = text.split(['-', '/', '.', ' ']).filter(|part| !part.is_empty()).take(4).collect();
    let is_figure = |part: &&str| part.parse::<u16>().is_ok();
    let is_month = |part: &&str| months.split(' ').any(|month| part.eq_ignore_ascii_case(month));
    (parts.len() == 3
        && text.contains(['-', '/'])
        && parts.iter().all(is_figure)
        && parts.iter().any(|part| part.len() == 4))
        || (parts.iter().any(is_month) && parts.iter().any(is_figure))
}

fn indent(line: &Line<'_>, columns: &Columns) -> u8 {
    let mut naming =
        columns.stairs.first().copied().into_iter().chain(Field::NAMING.iter().filter_map(|field| columns.at(*field)));
    let column = naming.find(|at| !line.row.text(*at).is_empty());
    column.map_or(0, |column| line.row.entries[column].indent)
}

/// The column of item numbers with dots, which some programs head "Level".
fn dotted_column(lines: &[Line<'_>], columns: &Columns) -> Option<usize> {
    let column = columns.at(Field::Level).or(columns.at(Field::Item))?;
    let items: foldhash::HashSet<&str> = lines.iter().map(|line| line.row.text(column)).collect();
    let is_dotted = |text: &&str| match steps(text) {
        // With hyphens it may as well be a code, unless its parent is there too.
        Some(steps) => steps.len() > 1 && (!text.contains('-') || items.contains(steps[0])),
        // Such as 1.1E+00: as a flat list, the table would give wrong totals.
        None => text.starts_with(char::is_numeric) && text.contains(['.', ',']) && !is_date(text),
    };
    items.iter().any(is_dotted).then_some(column)
}

fn detect(lines: &[Line<'_>], columns: &Columns) -> Result<Layout, Rejection> {
    let is_filled = |field| lines.iter().any(|line| !columns.text(line.row, field).is_empty());
    if dotted_column(lines, columns).is_some() && (columns.has(Field::Level) || !is_filled(Field::Parent)) {
        return Ok(Layout::Dotted);
    } else if is_filled(Field::Level) {
        return Ok(Layout::Level);
    } else if is_filled(Field::Parent) {
        return Ok(Layout::ParentChild);
    }
    if !columns.stairs.is_empty() {
        return Ok(Layout::Indented);
    }
    if let Some(line) = lines.iter().find(|line| is_date(columns.text(line.row, Field::Item))) {
        let message = "the item number is a date, which a spreadsheet makes of 1.2; save the column as text";
        return Err(refusal(line.row.number, columns.at(Field::Item), message));
    }
    let margin = indent(&lines[0], columns).saturating_add(1);
    let mut indented = lines.iter().filter(|line| indent(line, columns) > margin);
    match indented.clone().next() {
        None => Ok(Layout::Flat),
        Some(_) if is_filled(Field::Item) && indented.all(|line| columns.text(line.row, Field::Item).is_empty()) => {
            Ok(Layout::Indented)
        }
        Some(line) => {
            let message =
                "the part is indented; give `layout=indented` if it belongs to the row above, else `layout=flat`";
            Err(refusal(line.row.number, None, message))
        }
    }
}

pub fn link(
    lines: &mut Vec<Line<'_>>,
    columns: &Columns,
    settings: &Settings,
    file_stem: Option<&str>,
    remarks: &mut Remarks,
) -> Result<Layout, Rejection> {
    let mut layout = settings.layout.map_or_else(|| detect(lines, columns), Ok)?;
    let needed = |column: Option<usize>| column.ok_or_else(|| invalid("layout", "needs a column that the table lacks"));
    match layout {
        Layout::Flat => {}
        Layout::Level => by_level(lines, needed(columns.at(Field::Level))?)?,
        Layout::Dotted => {
            let column = dotted_column(lines, columns).or(columns.at(Field::Item));
            by_item(lines, needed(column)?)?;
        }
        Layout::ParentChild => by_parent(lines, columns, needed(columns.at(Field::Parent))?)?,
        Layout::Indented => by_indent(lines, columns),
    }
    if let Some(column) =
        columns.at(Field::Parent).filter(|_| settings.layout.is_none() && layout != Layout::ParentChild)
        && let Some(row) = first_with_another_parent(lines, columns, column)
    {
        let message = || {
            format!(
                "the parent column contradicts the order of the rows, and decides; else give `layout={}`",
                layout.name()
            )
        };
        remarks.warn("parent_decides", row, message);
        lines.iter_mut().for_each(|line| line.parent = None);
        layout = Layout::ParentChild;
        by_parent(lines, columns, column)?;
    }
    warn_of_top_quantity(lines, columns, layout, remarks);
    add_root(lines, columns, layout, settings.product.as_deref(), file_stem)?;
    for line in lines.iter_mut().filter(|line| !line.is_skipped && line.parent.is_some() && line.quantity.is_none()) {
        let message = format!("the quantity of {} is blank", quoted(&line.number));
        remarks.fault(violation(line.row.number, columns.at(Field::Quantity), message));
        line.is_skipped = true;
    }
    // With a parent column, a part's rows stand apart from its uses, and another use may need them.
    if layout != Layout::ParentChild {
        for at in 0..lines.len() {
            if let Some(parent) = lines[at].parent.filter(|parent| lines[*parent].is_skipped) {
                remarks.skip(lines[at].row.number, format!("below row {}, which is skipped", lines[parent].row.number));
                lines[at].is_skipped = true;
            }
        }
    }
    Ok(layout)
}

/// Levels place a row only if the rows are in the order of the tree. Sorted otherwise, a row names a parent that is
/// in the table and is not the one above it.
fn first_with_another_parent(lines: &[Line<'_>], columns: &Columns, column: usize) -> Option<u64> {
    let names_of = |line: &Line<'_>| {
        [Field::Number, Field::Name, Field::Child].map(|field| columns.text(line.row, field).to_owned())
    };
    let known: foldhash::HashSet<String> = lines.iter().flat_map(names_of).filter(|name| !name.is_empty()).collect();
    let is_misplaced = |line: &&Line<'_>| {
        let named = line.row.text(column);
        let is_named = |above: usize| lines[above].row.filled().any(|(at, text)| at != column && text == named);
        known.contains(named) && line.parent.is_some_and(|above| !is_named(above))
    };
    lines.iter().find(is_misplaced).map(|line| line.row.number)
}

/// One top row with a quantity may be the size of a batch, which the rows below may or may not be multiplied by.
fn warn_of_top_quantity(lines: &[Line<'_>], columns: &Columns, layout: Layout, remarks: &mut Remarks) {
    let mut tops = lines.iter().filter(|line| line.parent.is_none());
    let (Some(top), None, true) = (tops.next(), tops.next(), lines.len() > 1) else { return };
    let is_level_zero = [Field::Level, Field::Item].iter().any(|field| columns.text(top.row, *field) == "0");
    if let Some(quantity) =
        top.quantity.as_ref().filter(|quantity| **quantity != ONE && (is_level_zero || layout == Layout::ParentChild))
    {
        remarks.warn("top_quantity", top.row.number, || {
            format!(
                "the top row has {quantity}, and the quantities below it are taken to be for one {}, so they are multiplied by that. \
                 If they are for all, divide them and make this 1",
                top.number
            )
        });
    }
}

fn by_level(lines: &mut [Line<'_>], column: usize) -> Result<(), Rejection> {
    let (mut path, mut top) = (Vec::new(), None);
    for (at, line) in lines.iter_mut().enumerate() {
        let text = line.row.text(column);
        let refuse = |why: String| refusal(line.row.number, Some(column), format!("the level {} {why}", quoted(text)));
        // ERP systems write level 3 as `...3`.
        let digits =
            steps(text.trim_start_matches(['.', ' ', '_', '+', '*', '>', 'L'])).filter(|steps| steps.len() == 1);
        let level: usize =
            digits.and_then(|steps| steps[0].parse().ok()).ok_or_else(|| refuse("is not a whole number".to_owned()))?;
        let top = *top.get_or_insert(level);
        let depth = level.checked_sub(top).ok_or_else(|| refuse(format!("is above that of the first row, {top}")))?;
        if depth > path.len() {
            return Err(refuse(format!("follows level {}, so the row has no parent", top + path.len() - 1)));
        }
        path.truncate(depth);
        line.parent = path.last().copied();
        path.push(at);
    }
    Ok(())
}

fn by_item(lines: &mut [Line<'_>], column: usize) -> Result<(), Rejection> {
    let mut latest: HashMap<String, usize> = HashMap::default();
    for at in 0..lines.len() {
        let (row, text) = (lines[at].row.number, lines[at].row.text(column));
        let refuse = |why: &str| refusal(row, Some(column), format!("the item number {} {why}", quoted(text)));
        let steps = match steps(text) {
            Some(steps) => steps,
            None if lines[at].is_skipped => continue,
            None => return Err(refuse("is not of the form 1.2.3, so the row has no place")),
        };
        let (above, mut item) = (steps[..steps.len() - 1].join("."), steps.join("."));
        if !above.is_empty() {
            let parent = latest.get(&above).ok_or_else(|| refuse(&format!("has no item {above} above it")))?;
            lines[at].parent = Some(*parent);
        }
        // A spreadsheet turns 1.10 into 1.1, which this parent has had already.
        let is_taken = |item: &str| latest.get(item).is_some_and(|other| lines[*other].parent == lines[at].parent);
        while steps.len() == 2 && item.len() < text.len() + 3 && is_taken(&item) {
            item.push('0');
        }
        latest.insert(item, at);
    }
    Ok(())
}

fn by_indent(lines: &mut [Line<'_>], columns: &Columns) {
    let mut path: Vec<(u8, usize)> = Vec::new();
    for (at, line) in lines.iter_mut().enumerate() {
        let indent = indent(line, columns);
        path.retain(|(outer, _)| *outer < indent);
        line.parent = path.last().map(|(_, parent)| *parent);
        path.push((indent, at));
    }
}

/// A row's parent is the nearest row above that lists that part, else the first below, else a part with no row.
fn by_parent(lines: &mut Vec<Line<'_>>, columns: &Columns, column: usize) -> Result<(), Rejection> {
    let listed = lines.len();
    let label = |line: &Line<'_>, field: Field| match field {
        Field::Number => line.number.clone(),
        _ => columns.text(line.row, field).to_owned(),
    };
    let parents: foldhash::HashSet<&str> =
        lines.iter().map(|line| line.row.text(column)).filter(|it| !it.is_empty()).collect();
    let hits = |field: &Field| lines.iter().filter(|line| parents.contains(&*label(line, *field))).count();
    // Positions 1, 2, 3 can equal a parent's key by chance, so they are the last resort.
    let best = [Field::Name, Field::Number, Field::Child].into_iter().max_by_key(hits).unwrap_or(Field::Number);
    let is_keyed = columns.has(Field::Child) && columns.at(Field::Child) != columns.at(Field::Number);
    let has_top_row = lines.iter().any(|line| line.row.text(column).is_empty());
    let field = if hits(&best) == 0 && has_top_row && hits(&Field::Item) > 0 { Field::Item } else { best };
    let mut nearest: HashMap<String, usize> = (0..listed).rev().map(|at| (label(&lines[at], field), at)).collect();
    for at in 0..listed {
        let parent = lines[at].row.text(column);
        if !parent.is_empty() {
            let found = *nearest.entry(parent.to_owned()).or_insert(lines.len());
            if found == lines.len() {
                lines.push(Line::new(&NO_ROW, parent.to_owned()));
            }
            lines[at].parent = Some(found);
        }
        nearest.insert(label(&lines[at], field), at);
    }
    let is_stray =
        |line: &&Line<'_>| line.parent.is_none() && !line.is_skipped && !parents.contains(&*label(line, field));
    if let Some(line) = lines[..listed].iter().find(is_stray).filter(|_| lines.len() > listed) {
        return Err(refusal(line.row.number, Some(column), "the parent is blank, so the row has no place"));
    }
    // The key of a database is no number for the root.
    if is_keyed && field == Field::Child && lines.len() == listed + 1 && lines[listed].number.parse::<u64>().is_ok() {
        lines.pop();
        lines.iter_mut().for_each(|line| line.parent = line.parent.filter(|parent| *parent < listed));
    }
    Ok(())
}

/// Puts the top lines below a root, unless the table has its own.
fn add_root(
    lines: &mut Vec<Line<'_>>,
    columns: &Columns,
    layout: Layout,
    product: Option<&str>,
    file_stem: Option<&str>,
) -> Result<(), Rejection> {
    let tops: Vec<usize> = (0..lines.len()).filter(|at| lines[*at].parent.is_none()).collect();
    let is_root = |at: &usize| {
        let line = &lines[*at];
        let is_level_zero = [Field::Level, Field::Item].iter().any(|field| columns.text(line.row, *field) == "0");
        let is_said_to_be = is_level_zero
            || line.quantity.is_none()
            || Some(&*line.number) == product.or(file_stem)
            || (layout == Layout::ParentChild && columns.text(line.row, Field::Parent).is_empty());
        let is_single = line.quantity.as_ref().is_none_or(|quantity| *quantity == ONE);
        line.row.number == 0 || (tops.len() == 1 && lines.len() > 1 && is_single && is_said_to_be)
    };
    let roots: Vec<usize> = tops.iter().copied().filter(is_root).collect();
    let is_asked_for = |at: &usize| product.is_none_or(|product| lines[*at].number == product);
    if roots.len() == tops.len() && (tops.is_empty() || roots.iter().any(is_asked_for)) {
        return Ok(());
    }
    if roots.len() > 1 {
        let numbers: Vec<_> = roots.iter().take(5).map(|at| quoted(&lines[*at].number)).collect();
        return Err(invalid("product", &format!("is none of the table's roots, such as {}", numbers.join(", "))));
    }
    let Some(number) = product.or(file_stem) else {
        return Err(unreadable("root_unnamed", "The table does not say what it is of. Give `product` or `filename`."));
    };
    let root = lines.len();
    roots.iter().for_each(|at| lines[*at].quantity = Some(ONE));
    tops.iter().for_each(|at| lines[*at].parent = Some(root));
    lines.push(Line::new(&NO_ROW, number.to_owned()));
    Ok(())
}
