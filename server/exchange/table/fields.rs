//! What a column can mean, and the headers that say so.

use super::words::is_among;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Field {
    Number,
    Mpn,
    SupplierNumber,
    Name,
    Value,
    Footprint,
    Description,
    Revision,
    Quantity,
    Unit,
    Designators,
    Level,
    Item,
    Parent,
    Child,
    NotMounted,
    Mounted,
    Substitutes,
}

/// Each field, its name in `column[FIELD]`, and its headers in the form of [`super::words::key`], the surest first.
const FIELDS: [(Field, &str, &str); 18] = [
    (
        Field::Number,
        "number",
        "componentipn subpartipn partipn ipn internalpartnumber childpartnumber childnumber componentnumber \
         componentpartnumber partnumber partno partnum partnr part# pn itemcode partcode materialnumber \
         articlenumber artikelnummer artikelnr teilenummer sachnummer bauteilnummer benennungsnummer numérodepièce \
         codice número númerodepieza обозначение артикул 零件号 零件代号 料号 物料编码 品番 部品番号 number sku",
    ),
    (
        Field::Mpn,
        "mpn",
        "mpn manufacturerpartnumber manufacturerpart manufacturerpartno manufacturerpart# manufacturerpn \
         mfrpartnumber mfrpartno mfrpart# mfrpart mfrpn mfrno mfr# mfgpartnumber mfgpartno mfgpart# mfgpart mfgpn \
         manfpn manf# mpn1 manufacturerpartnumber1 manufacturer1mpn herstellerteilenummer 制造商编号",
    ),
    (
        Field::SupplierNumber,
        "supplier_number",
        "supplierpartnumber supplierpart supplierpartno supplierpartnumber1 supplier1sku ordercode lcscpart# \
         lcscpartnumber lcscpart lcsc jlcpcbpart# digikeypartnumber digikeypn mouserpartnumber vendorno stocknumber",
    ),
    (
        Field::Name,
        "name",
        "componentname subpartname partname childname itemname name title benennung bezeichnung nom nombre nome \
         наименование 名称 品名 part swfilenamefilename filename",
    ),
    (Field::Value, "value", "value val wert valeur valore valor номинал designation comment"),
    (Field::Footprint, "footprint", "footprint pcbfootprint package pattern gehäuse корпус 封装"),
    (
        Field::Description,
        "description",
        "componentdescription subpartdescription partdescription description desc beschreibung descrizione \
         descripción désignation описание 描述 说明",
    ),
    (Field::Revision, "revision", "componentrevision partrevision revision rev revisionnumber version"),
    (
        Field::Quantity,
        "quantity",
        "quantity qty qnty quantityperpcb quantityper qtyper quantityperassembly qtyperassembly qtyperassy \
         qtyperboard qtyperunit quantityperunit menge anzahl stückzahl quantité qté qte quantità qtà cantidad cant \
         quantidade qtd aantal antal ilość количество колво кол 数量 用量 員数 수량 itemqty count pcs stück stk amount",
    ),
    (
        Field::Unit,
        "unit",
        "unit units uom unitofmeasure um componentunits einheit me unité unità unidad едизм 单位 単位",
    ),
    (
        Field::Designators,
        "designators",
        "referencedesignators referencedesignator designators designator refdes partreference references reference \
         refs ref parts bauteile позобозначение 位号",
    ),
    (Field::Level, "level", "level bomlevel lvl indentlevel depth ebene stufe niveau livello nivel уровень 层级"),
    (
        Field::Item,
        "item",
        "itemno item itemnumber item# itemnr pos posnr position objekt findno findnumber no nr # line line# lineno \
         поз 序号 项目号 id",
    ),
    (
        Field::Parent,
        "parent",
        "parentpartnumber parentnumber parentpartno parentpn parentpartid parentpartipn parentid parent parentpart \
         parentitem parentassembly assembly assemblynumber assemblypartnumber baugruppe",
    ),
    (Field::Child, "child", "child childpart childitem childid component subpart partid komponente"),
    (Field::NotMounted, "not_mounted", "dnp dnf dni donotpopulate donotplace donotfit notmounted notfitted nopop"),
    (Field::Mounted, "mounted", "fitted populate populated mounted addintobom bestückt"),
    (Field::Substitutes, "substitutes", "substitutes"),
];

/// About one use of a part, not about the part.
const OF_A_USAGE: &str = "note notes comment comments remark remarks bemerkung optional consumable allowvariants \
    getsinherited inherited setupquantity setupqty attrition overage roundingmultiple bomstructure unitqty baseqty baseunit \
    itemqty excludefrombom excludefromboard findno findnumber";

/// Worked out by the program that wrote the file, or true only inside it.
const COMPUTED: &str = "id pk bomid validated checksum thumbnail availablestock availablesubstitutestock \
    availablevariantstock externalstock onorder inproduction building canbuild pricingupdated buildquantity \
    parentpartid parentpartipn parentpartname assemblyipn assemblyname assemblydescription extendedprice extprice \
    extendedcost extqty extendedquantity orderqty";

impl Field {
    /// Those that can tell which part a row is about.
    pub const NAMING: [Self; 7] =
        [Self::Number, Self::Mpn, Self::Name, Self::Value, Self::Child, Self::SupplierNumber, Self::Description];

    pub fn all() -> impl Iterator<Item = Self> {
        FIELDS.iter().map(|(field, ..)| *field)
    }

    pub fn name(self) -> &'static str {
        FIELDS[self as usize].1
    }

    /// The field that a header stands for, and how surely: the lower the surer.
    pub fn of_header(key: &str) -> Option<(Self, usize)> {
        static RANKS: std::sync::LazyLock<foldhash::HashMap<&str, (Field, usize)>> = std::sync::LazyLock::new(|| {
            let ranked = |&(field, _, headers): &(Field, &str, &'static str)| {
                headers.split(' ').enumerate().map(move |(rank, header)| (header, (field, rank)))
            };
            FIELDS.iter().flat_map(ranked).collect()
        });
        // Such as "Default/QTY." for a configuration in SolidWorks.
        let is_quantity = || {
            ["qty", "quantity"].iter().any(|word| key.contains(word))
                && !is_of_a_usage(key)
                && !is_computed(key)
                && ![
                    "stock", "order", "min", "max", "pack", "avail", "hand", "reel", "spare", "scrap", "setup", "price",
                ]
                .iter()
                .any(|word| key.contains(word))
        };
        RANKS.get(key).copied().or_else(|| is_quantity().then_some((Self::Quantity, usize::MAX)))
    }
}

pub fn is_of_a_usage(key: &str) -> bool {
    is_among(key, OF_A_USAGE)
}

pub fn is_computed(key: &str) -> bool {
    is_among(key, COMPUTED) || key.starts_with("total") || key.ends_with("total") || key.contains("subtotal")
}

/// Such as "MPN 2", "Alternate Part Number" or "Substitute 1".
pub fn names_a_substitute(key: &str) -> bool {
    let stem = key.trim_end_matches(|each: char| each.is_ascii_digit());
    let is_part = |stem| matches!(Field::of_header(stem), Some((Field::Mpn | Field::Number, _)));
    let is_later = key[stem.len()..].parse::<u32>().is_ok_and(|ordinal| ordinal > 1);
    let is_offered = ["alternate", "alternative", "alt", "substitute", "secondsource"].iter().any(|word| {
        stem.strip_prefix(word).is_some_and(|rest| ["", "s", "part", "parts"].contains(&rest) || is_part(rest))
    });
    is_offered || (is_later && is_part(stem))
}
