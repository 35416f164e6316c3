//! The revisions and views that a file leaves unsaid.

use foldhash::{HashMap, HashSet};

use super::content::Content;
use super::stated::Stated;
use crate::exchange::Clues;
use crate::model::{DEFAULT_VIEW, Id, Product, Records, Version};
use crate::structure::Revisions;

/// What CAD systems write where the view belongs.
const NO_VIEWS: [&str; 6] = ["none", "unknown", "undefined", "any", "part definition", "default"];

fn names_no_view(view: &str, product: &Product) -> bool {
    view == product.number || view == product.name || NO_VIEWS.iter().any(|word| view.eq_ignore_ascii_case(word))
}

/// From each product of the file to the stored one of its number.
pub fn stored_products(file: &Records, stored: &Records) -> HashMap<Id, Id> {
    let by_number: HashMap<_, _> =
        stored.products.iter().map(|(id, each)| ((&each.namespace, &each.number), id)).collect();
    let stored_id = |product: &Product| by_number.get(&(&product.namespace, &product.number)).copied();
    file.products.iter().filter_map(|(id, product)| Some((id, stored_id(product)?))).collect()
}

/// A product's one definition, whose file names no view, is of the view that a question would take.
pub fn adopt_views(file: &mut Records, stored: &Records, clues: &Clues) {
    let views: HashSet<&str> =
        file.definitions.iter().chain(stored.definitions.iter()).map(|(_, each)| &*each.view).collect();
    if views.len() == 1 {
        return;
    }
    let stated = Stated::by(file, clues);
    let (new, old, products) =
        (Content::new(file, stated), Content::new(stored, stated), stored_products(file, stored));
    let current = Revisions::current_by_product(stored);
    let adopted = |(version_id, version): (Id, &Version)| {
        let mut own = new.definitions_of(version_id);
        let (id, definition) = own.next().filter(|_| own.next().is_none())?;
        let product_id = *products.get(&version.product_id)?;
        let mut namesakes = old.versions_called(product_id, &version.revision).into_iter();
        let named = namesakes.find(|(_, each)| !version.is_unstated() && each.revision == version.revision);
        let meant = named.map(|(id, _)| id).or(current.get(&product_id).copied())?;
        let views: HashSet<&str> = old.definitions_of(meant).map(|(_, each)| &*each.view).collect();
        let only = views.iter().next().filter(|_| views.len() == 1);
        let usual = *views.get(DEFAULT_VIEW).or(only).filter(|_| !views.contains(&*definition.view))?;
        let is_unsaid = match &*definition.view {
            DEFAULT_VIEW => {
                new.is_mention(id)
                    || clues.made_up.contains(&version.product_id)
                    || names_no_view(usual, &stored.products[product_id])
            }
            view => {
                clues.made_up.contains(&version.product_id) || names_no_view(view, &file.products[version.product_id])
            }
        };
        is_unsaid.then(|| (id, usual.to_owned()))
    };
    for (id, view) in file.versions.iter().filter_map(adopted).collect::<Vec<_>>() {
        file.definitions.get_mut(id).into_iter().for_each(|definition| definition.view.clone_from(&view));
    }
}
