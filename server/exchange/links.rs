//! An assembly in several files: which definition of one file is defined in another of the same upload.

use foldhash::{HashMap, HashSet};

use super::{Upload, base_name, file_stem};
use crate::model::{Digraph, Id, Records};

#[derive(Clone, Copy)]
pub struct FileLink {
    /// A definition that is only mentioned.
    pub mention: Id,
    /// The position of the file that has its content.
    pub file: usize,
    /// Its id in that file.
    pub definition: Id,
}

fn identity(records: &Records, id: Id) -> Option<(&str, &str, &str)> {
    let definition = records.definitions.get(id)?;
    Some((&records.product_of(id)?.number, &records.versions.get(definition.version_id)?.revision, &definition.view))
}

/// The positions of the files, each after those that it rests on, with its links to them.
pub fn link_files(files: &[(Option<String>, Upload)]) -> Vec<(usize, Vec<FileLink>)> {
    if files.len() == 1 {
        return vec![(0, Vec::new())];
    }
    let (mut by_identity, mut by_name, mut mentions) = (HashMap::default(), HashMap::default(), Vec::new());
    for (position, (name, Upload { records, .. })) in files.iter().enumerate() {
        let (parents, children): (HashSet<Id>, HashSet<Id>) =
            records.usages.iter().map(|(_, usage)| (usage.parent_id, usage.child_id)).unzip();
        let (full, empty): (Vec<_>, Vec<_>) =
            records.definitions.iter().partition(|(id, each)| parents.contains(id) || each.geometry.is_some());
        mentions.extend(
            empty
                .into_iter()
                .filter(|(id, _)| children.contains(id))
                .map(|(id, definition)| (position, id, definition)),
        );
        for (id, _) in &full {
            by_identity.entry(identity(records, *id)).or_insert((position, *id));
        }
        // A file that was compressed has another ending than the reference to it.
        let roots: Vec<Id> = full.iter().map(|(id, _)| *id).filter(|id| !children.contains(id)).collect();
        by_name.extend(name.as_deref().map(|name| (file_stem(base_name(name)).to_lowercase(), (position, roots))));
    }
    let mut links = Vec::new();
    for (position, id, definition) in mentions {
        let wanted = identity(&files[position].1.records, id);
        let named = definition.external_file.as_deref().and_then(|name| by_name.get(&file_stem(name).to_lowercase()));
        let in_named = named.and_then(|(other, roots)| {
            let number_of = |id: &Id| identity(&files[*other].1.records, *id).map(|(number, ..)| number);
            let root = roots
                .iter()
                .find(|root| number_of(root) == wanted.map(|(number, ..)| number))
                .or(roots.first().filter(|_| roots.len() == 1))?;
            Some((*other, *root))
        });
        links.extend(
            in_named
                .or(by_identity.get(&wanted).copied())
                .filter(|(other, _)| *other != position)
                .map(|(file, definition)| (position, FileLink { mention: id, file, definition })),
        );
    }
    let graph = Digraph::new(files.len(), links.iter().map(|(position, link)| (*position, link.file)));
    graph
        .walk()
        .bottom_up
        .into_iter()
        .map(|position| (position, graph.edges_of(position).map(|(link, _)| links[link].1).collect()))
        .collect()
}
