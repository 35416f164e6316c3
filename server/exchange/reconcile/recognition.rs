//! Which stored product a part with a made-up number is: the one of the same content, else the one of the same name
//! under the same parent, else none. Its order in the file never counts.

use std::collections::{BTreeMap, VecDeque};
use std::hash::Hash;

use foldhash::{HashMap, HashSet};

use super::content::{Content, digest};
use super::places::Places;
use super::stated::{Stated, own_changes};
use crate::exchange::made_up::{family, is_exporters, label, without_ordinal};
use crate::exchange::table::traits_of;
use crate::exchange::{Clues, Warnings, Writer};
use crate::model::{Digraph, Id, Records, Usage};
use crate::structure::Revisions;

/// A definition whose product's number is made up.
struct Nameless<'r> {
    definition: Id,
    product: Id,
    number: &'r str,
    /// Equal for those of equal content.
    content: u128,
    /// Its name, if that says more than its number, and its description. Empty where it has none.
    words: [&'r str; 2],
}

/// A nameless one where a parent uses it.
#[derive(Clone, Copy)]
struct Child<'s, 'r> {
    part: &'s Nameless<'r>,
    usage: &'r Usage,
    place: Option<usize>,
}

struct Side<'r> {
    content: Content<'r>,
    nameless: HashMap<Id, Nameless<'r>>,
    /// Parents before their children.
    top_down: Vec<Id>,
}

impl<'r> Side<'r> {
    fn new(content: Content<'r>, is_nameless: impl Fn(Id) -> bool, writer: Writer, places: &mut Places) -> Self {
        let records = content.records;
        let position = |id| records.definitions.position(id).unwrap_or_default();
        let edges = records.usages.iter().map(|(_, usage)| (position(usage.parent_id), position(usage.child_id)));
        let order = Digraph::new(records.definitions.len(), edges).walk().bottom_up;
        let mut side = Self { content, nameless: HashMap::default(), top_down: Vec::new() };
        for (id, definition) in order.into_iter().map(|position| records.definitions.at(position)) {
            let product_id = records.versions[definition.version_id].product_id;
            if is_nameless(product_id) {
                let product = &records.products[product_id];
                let is_telling = label(&product.name) != label(&product.number) && !is_exporters(&product.name);
                let words =
                    [if is_telling { &*product.name } else { "" }, product.description.as_deref().unwrap_or("")];
                let content = match writer {
                    Writer::Spreadsheet => digest((label(&product.number), traits_of(&definition.properties))),
                    Writer::Cad | Writer::Tenon => side.cad_content(id, &product.number, places),
                };
                side.nameless.insert(
                    id,
                    Nameless { definition: id, product: product_id, number: &product.number, content, words },
                );
            }
            side.top_down.push(id);
        }
        side.top_down.reverse();
        side
    }

    fn cad_content(&self, id: Id, number: &str, places: &mut Places) -> u128 {
        let records = self.content.records;
        let child = |(_, usage): (Id, &Usage)| {
            let stated = || digest(records.product_of(usage.child_id).map(|product| &product.number));
            let child = self.nameless.get(&usage.child_id).map_or_else(stated, |child| child.content);
            digest((child, &usage.quantity, places.number_of(usage.placement.as_deref())))
        };
        let mut children: Vec<_> =
            self.content.usages_of(id).filter(|(_, usage)| usage.is_counted()).map(child).collect();
        children.sort_unstable();
        let geometry = &records.definitions[id].geometry;
        // With no content, only its name is left to go by.
        let name = if geometry.is_none() && children.is_empty() { label(number) } else { family(number) };
        digest((name, geometry, children))
    }

    fn children<'s>(&'s self, parents: &[Id], places: &mut Places) -> Vec<Child<'s, 'r>> {
        let usages = parents.iter().flat_map(|parent| self.content.usages_of(*parent));
        let child = |(_, usage): (Id, &'r Usage)| {
            Some(Child {
                part: self.nameless.get(&usage.child_id)?,
                usage,
                place: places.number_of(usage.placement.as_deref()),
            })
        };
        usages.filter_map(child).collect()
    }
}

struct Recogniser<'s, 'r> {
    file: &'s Side<'r>,
    stored: &'s Side<'r>,
    writer: Writer,
    places: Places,
    /// The stored ones of each content, oldest first.
    by_content: HashMap<u128, VecDeque<&'s Nameless<'r>>>,
    by_number: HashMap<(u128, &'r str), &'s Nameless<'r>>,
    /// From a product of the file to the stored one.
    found: HashMap<Id, Id>,
    taken: HashSet<Id>,
    /// Definitions of the file whose children are still to be looked at, each with its stored ones, the likeliest first.
    parents: Vec<(Id, Vec<Id>)>,
}

impl<'s, 'r> Recogniser<'s, 'r> {
    fn is_free(&self, new: &Nameless<'_>, old: &Nameless<'_>) -> bool {
        !self.found.contains_key(&new.product) && !self.taken.contains(&old.product)
    }

    fn join(&mut self, new: &Nameless<'_>, old: &Nameless<'_>) {
        self.found.insert(new.product, old.product);
        self.taken.insert(old.product);
        self.parents.push((new.definition, vec![old.definition]));
    }

    /// Joins those of one key. Unless it does not matter which is which, there must be just one part on each side.
    fn join_by<K: Hash + Eq>(
        &mut self,
        [new, old]: [&[Child<'s, 'r>]; 2],
        are_alike: bool,
        key: impl Fn(&Child<'s, 'r>) -> K,
    ) {
        let (mut positions, mut groups) = (HashMap::default(), Vec::<[Vec<&Nameless<'_>>; 2]>::new());
        for (side, child) in new.iter().map(|child| (0, child)).chain(old.iter().map(|child| (1, child))) {
            if [!self.found.contains_key(&child.part.product), !self.taken.contains(&child.part.product)][side] {
                let position = *positions.entry(key(child)).or_insert(groups.len());
                groups.resize_with(groups.len().max(position + 1), Default::default);
                groups[position][side].push(child.part);
            }
        }
        for mut sides in groups {
            for side in &mut sides {
                let mut seen = HashSet::default();
                side.retain(|part| seen.insert(part.product));
            }
            if are_alike || sides.iter().all(|side| side.len() == 1) {
                for (new, old) in sides[0].iter().zip(&sides[1]) {
                    if self.is_free(new, old) && (are_alike || self.may_succeed(new, old)) {
                        self.join(new, old);
                    }
                }
            }
        }
    }

    /// A capacitor of another voltage is another part, and no revision of the one that stood there.
    fn may_succeed(&self, new: &Nameless<'_>, old: &Nameless<'_>) -> bool {
        let traits = |side: &Side<'_>, part: &Nameless<'_>| {
            traits_of(&side.content.records.definitions[part.definition].properties)
        };
        self.writer != Writer::Spreadsheet || traits(self.file, new).is_subset(&traits(self.stored, old))
    }

    /// A stored one, wherever it is used, that nothing of the file's contradicts.
    fn same_content(&mut self, new: &Nameless<'_>) -> Option<&'s Nameless<'r>> {
        let rivals = self.by_content.get_mut(&new.content)?;
        while rivals.front().is_some_and(|old| self.taken.contains(&old.product)) {
            rivals.pop_front();
        }
        let definition = |side: &'s Side<'r>, part: &Nameless<'_>| &side.content.records.definitions[part.definition];
        let namesake = self.by_number.get(&(new.content, new.number));
        namesake.into_iter().chain(&*rivals).copied().find(|old| {
            let words_fit =
                new.words.iter().zip(old.words).all(|(new, old)| new.is_empty() || old.is_empty() || *new == old);
            let properties_fit =
                || own_changes(definition(self.file, new), definition(self.stored, old), &[]).is_empty();
            !self.taken.contains(&old.product) && words_fit && (self.writer == Writer::Spreadsheet || properties_fit())
        })
    }

    fn look_at_children(&mut self) {
        while let Some((parent, stored_parents)) = self.parents.pop() {
            let mut new = self.file.children(&[parent], &mut self.places);
            if new.is_empty() {
                continue;
            }
            let old = self.stored.children(&stored_parents, &mut self.places);
            if self.writer == Writer::Tenon {
                self.join_by([&new, &old], false, |each| each.part.number);
            }
            let same = |each: &Child<'s, 'r>| (each.part.content, each.part.words);
            let placed = |each: &Child<'s, 'r>| (same(each), each.place, &each.usage.quantity);
            let labelled = |each: &Child<'s, 'r>| (placed(each), &each.usage.reference_designator);
            // Only between those that nothing else tells apart does the number that each was given count.
            self.join_by([&new, &old], true, |each| (labelled(each), each.part.number));
            self.join_by([&new, &old], true, labelled);
            self.join_by([&new, &old], true, placed);
            self.join_by([&new, &old], true, same);

            // What has changed succeeds only what stood there last.
            let old = self.stored.children(&stored_parents[..1], &mut self.places);
            new.retain(|each| {
                self.file.content.is_mention(each.part.definition) || self.same_content(each.part).is_none()
            });
            let name = |each: &Child<'s, 'r>| label(each.part.number);
            self.join_by([&new, &old], false, |each| (name(each), each.part.words));
            self.join_by([&new, &old], false, |each| (name(each), each.part.words, each.place));
            self.join_by([&new, &old], false, |each| (name(each), each.part.words, &each.usage.reference_designator));
            self.join_by([&new, &old], false, |each| (name(each), each.part.content));
            self.join_by([&new, &old], false, |each| (name(each), each.part.words[0]));
        }
    }

    fn run(mut self, stated: &HashMap<Id, Id>) -> HashMap<Id, Id> {
        let (file, stored) = (self.file, &self.stored.content);
        for &id in &file.top_down {
            let product = file.content.records.versions[file.content.records.definitions[id].version_id].product_id;
            let Some(stored_product) = stated.get(&product).filter(|_| file.content.has_children(id)) else { continue };
            let oldest_first: Vec<_> = Revisions::of(stored.versions_of(*stored_product)).iter().collect();
            let definitions = oldest_first.iter().rev().flat_map(|version| stored.definitions_of(version.version_id));
            let parents: Vec<Id> = definitions.map(|(id, _)| id).filter(|id| stored.has_children(*id)).collect();
            self.parents.extend((!parents.is_empty()).then_some((id, parents)));
        }
        self.look_at_children();
        for new in file.top_down.iter().filter_map(|id| file.nameless.get(id)) {
            if let Some(old) = self.same_content(new).filter(|old| self.is_free(new, old)) {
                self.join(new, old);
                self.look_at_children();
            }
        }
        self.found
    }
}

/// Gives each product of `file` whose number is made up that of the stored one that it is, or else a free one.
pub fn recognise(file: &mut Records, stored: &Records, clues: &Clues, warnings: &mut Warnings) {
    if clues.made_up.is_empty() || stored.products.is_empty() {
        return;
    }
    let namespace = file.products.at(0).1.namespace.clone();
    let ours = || stored.products.iter().filter(|(_, product)| product.namespace == namespace);
    let by_number: HashMap<&str, Id> = ours().map(|(id, product)| (&*product.number, id)).collect();
    let with_own_number = file.products.iter().filter(|(id, _)| !clues.made_up.contains(id));
    let stated: HashMap<Id, Id> =
        with_own_number.filter_map(|(id, each)| Some((id, *by_number.get(&*each.number)?))).collect();

    let families: HashSet<&str> = clues.made_up.iter().map(|id| family(&file.products[*id].number)).collect();
    let mut namesakes: HashSet<Id> =
        ours().filter(|(_, each)| families.contains(family(&each.number))).map(|(id, _)| id).collect();
    stated.values().for_each(|id| _ = namesakes.remove(id));
    let (mut places, says) = (Places::default(), Stated::by(file, clues));
    let old = Side::new(Content::new(stored, says), |id| namesakes.contains(&id), clues.writer, &mut places);
    let new = Side::new(Content::new(file, says), |id| clues.made_up.contains(&id), clues.writer, &mut places);
    let mut by_content: HashMap<_, VecDeque<_>> = HashMap::default();
    for part in old.nameless.iter().collect::<BTreeMap<_, _>>().into_values() {
        by_content.entry(part.content).or_default().push_back(part);
    }
    let (found, taken, parents) = Default::default();
    let numbered = by_content.values().flatten().map(|part| ((part.content, part.number), *part)).collect();
    let found = Recogniser {
        file: &new,
        stored: &old,
        writer: clues.writer,
        places,
        by_content,
        by_number: numbered,
        found,
        taken,
        parents,
    }
    .run(&stated);
    renumber(file, clues, &found, stored, &by_number, warnings);
}

fn renumber(
    file: &mut Records,
    clues: &Clues,
    found: &HashMap<Id, Id>,
    stored: &Records,
    stored_numbers: &HashMap<&str, Id>,
    warnings: &mut Warnings,
) {
    let in_file: HashSet<String> = file.products.iter().map(|(_, product)| product.number.clone()).collect();
    let mut last_ordinals: HashMap<String, u64> = HashMap::default();
    for (id, product) in file.products.iter_mut().filter(|(id, _)| clues.made_up.contains(id)) {
        if let Some(stored_id) = found.get(&id) {
            product.number.clone_from(&stored.products[*stored_id].number);
        } else if stored_numbers.contains_key(&*product.number) {
            let name = without_ordinal(&product.number).to_owned();
            let ordinal = last_ordinals.entry(name.clone()).or_insert(1);
            while stored_numbers.contains_key(&*product.number) || in_file.contains(&product.number) {
                *ordinal += 1;
                product.number = format!("{name} ({ordinal})");
            }
            warnings.add("renumbered", None, || {
                format!(
                    "{name} is a made-up number, and this part is none of those stored under it. It is {}.",
                    product.number
                )
            });
        }
    }
}

/// An id that once repeated is no identity, though the file has it only once. Gives whether there was such a one.
pub fn doubt_former_repeats(file: &Records, stored: &Records, clues: &mut Clues) -> bool {
    let numbered = stored.products.iter().map(|(_, product)| &*product.number);
    let mut repeats: HashSet<&str> =
        numbered.filter(|number| without_ordinal(number) != *number && !number.ends_with(" (1)")).collect();
    if clues.writer != Writer::Cad || repeats.is_empty() {
        return false;
    }
    file.products.iter().for_each(|(_, product)| _ = repeats.remove(&*product.number));
    let (stems, known): (HashSet<&str>, _) = (repeats.into_iter().map(without_ordinal).collect(), clues.made_up.len());
    let shaped = file.definitions.iter().filter(|(_, definition)| definition.geometry.is_some());
    let shaped = shaped.map(|(_, definition)| file.versions[definition.version_id].product_id);
    clues.made_up.extend(shaped.filter(|id| stems.contains(&*file.products[*id].number)));
    clues.made_up.len() > known
}
