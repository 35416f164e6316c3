//! The two plants: twenty usages an assembly, distinct sub-assemblies, and shared parts of which a few are very common.

use std::fmt::Write as _;

use crate::support::*;

pub const FAN_OUT: usize = 20;
/// The one that questions about the detailed plant are for.
pub const SERIAL: usize = 500;

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// Nothing but numbers, names and usages.
    Plain,
    /// As real data is: quantities, designators, placements, properties, effectivities and older revisions.
    Detailed,
}

pub struct Item {
    pub number: String,
    pub revision: &'static str,
    /// For an older revision, the position of the newest.
    pub successor: Option<usize>,
    pub grams: Option<String>,
    /// Whether it is counted in metres.
    pub is_cable: bool,
}

#[derive(Clone, Default)]
pub struct Link {
    /// Positions among the items.
    pub parent: usize,
    pub child: usize,
    pub quantity: Option<String>,
    pub designator: Option<String>,
    pub location: Option<[String; 3]>,
    /// The first and the last.
    pub serials: Option<[usize; 2]>,
}

pub struct Plant {
    pub style: Style,
    pub items: Vec<Item>,
    pub links: Vec<Link>,
}

impl Item {
    fn new(number: String) -> Self {
        Self { number, revision: "A", successor: None, grams: None, is_cable: false }
    }

    /// Those of a part, beside its mass.
    pub fn texts(&self) -> [(&'static str, String); 4] {
        let pick = |words: [&str; 3]| words[self.number.bytes().map(usize::from).sum::<usize>() % 3].to_owned();
        [
            ("material", pick(["S235JR", "EN AW-6061", "PA66 GF30"])),
            ("finish", pick(["zinc plated", "anodised", "none"])),
            ("tolerance", pick(["ISO 2768-m", "ISO 2768-f", "ISO 2768-c"])),
            ("drawing", format!("D-{}", self.number)),
        ]
    }
}

impl Plant {
    pub fn new(usages: usize, style: Style) -> Self {
        let (assemblies, mut random) = (usages / FAN_OUT, Random(44));
        let mut items: Vec<_> = (0..assemblies).map(|number| Item::new(format!("A{number}"))).collect();
        let mut positions = vec![None; usages / 5];
        let mut link = |slot: usize| {
            let part = (positions.len() as f64 * random.fraction().powi(3)) as usize;
            let add = || (items.len(), items.push(Item::new(format!("P{part}")))).0;
            let child = if slot < assemblies { slot } else { *positions[part].get_or_insert_with(add) };
            Link { parent: (slot - 1) / FAN_OUT, child, ..Link::default() }
        };
        let links = (1..=usages).map(&mut link).collect();
        let mut plant = Self { style, items, links };
        if style == Style::Detailed {
            plant.add_details(assemblies, &mut random);
            plant.add_revisions(assemblies);
        }
        plant
    }

    fn add_details(&mut self, assemblies: usize, random: &mut Random) {
        for part in &mut self.items[assemblies..] {
            part.grams = Some(format!("{}.{}", random.below(900), 1 + random.below(9)));
            part.is_cable = part.number != "P0" && random.below(20) == 0;
        }
        for (position, link) in self.links.iter_mut().enumerate() {
            link.designator = Some(format!("X{}", position % FAN_OUT + 1));
            if self.items[link.child].is_cable {
                link.quantity = Some(format!("{}.{}5", random.below(4), random.below(10)));
            } else if link.child < assemblies || random.below(3) == 0 {
                link.location = Some([(); 3].map(|()| format!("{}.5", random.below(2000))));
            } else {
                link.quantity = Some((1 + random.below(8)).to_string());
            }
            if link.child >= assemblies && random.below(19) < 2 {
                let cut_in = 10 + 5 * random.below(200);
                link.serials = Some(if random.below(2) == 0 { [1, cut_in - 1] } else { [cut_in, 99_999] });
            }
        }
    }

    /// Each older revision has a usage less than the one after it.
    fn add_revisions(&mut self, assemblies: usize) {
        for newest in (9..assemblies).step_by(10) {
            self.items[newest].revision = "C";
            for (revision, lacking) in [("A", 2), ("B", 1)] {
                let (parent, own) = (self.items.len(), &self.links[newest * FAN_OUT..][..FAN_OUT - lacking]);
                let copies: Vec<_> = own.iter().map(|link| Link { parent, ..link.clone() }).collect();
                self.links.extend(copies);
                self.items.push(Item { revision, successor: Some(newest), ..Item::new(format!("A{newest}")) });
            }
        }
    }

    /// The filters of a question about it.
    pub fn filters(&self) -> String {
        if self.style == Style::Plain { String::new() } else { format!("&serial={SERIAL}") }
    }

    /// How many of a part that is counted in pieces the top needs. Every sub-assembly is used once.
    pub fn pieces_of(&self, number: &str) -> usize {
        let counts = |link: &&Link| {
            self.items[link.child].number == number
                && self.items[link.parent].successor.is_none()
                && link.serials.is_none_or(|[first, last]| (first..=last).contains(&SERIAL))
        };
        self.links
            .iter()
            .filter(counts)
            .map(|link| link.quantity.as_ref().map_or(1, |count| count.parse().unwrap()))
            .sum()
    }

    pub fn price_list(&self) -> String {
        let mut list = "Part number,Supplier,SKU,Price\n".to_owned();
        for (part, position) in self.items.iter().filter(|item| item.grams.is_some()).zip(0..) {
            writeln!(
                list,
                "{},Supplier {},S{position},{}.{:02}",
                part.number,
                position % 40,
                position % 9,
                1 + position % 99
            )
            .unwrap();
        }
        list
    }
}
