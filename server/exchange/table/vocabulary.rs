//! What a header suggests by its words, where it is none of the usual ones as a whole.

use super::fields::{Field, is_computed, names_a_substitute};
use super::words::{is_among, key, mentions_not_mounted};

/// Headers, as keys, that are less sure than the usual ones.
const WHOLE: &[(Field, &str)] = &[
    (
        Field::Number,
        "code código codigo référence réf referencia riferimento artikel article articolo artículo productid productidid \
        productcode itemid material materialnr matnr identnr zeichnungsnummer stockcode drawingnumber drawingno dwgno код номер 図番 图号 编码 代号",
    ),
    (Field::Mpn, "model modelnumber modelno 型号 规格型号 型番 型式"),
    (
        Field::SupplierNumber,
        "bestellnummer bestellnr bestnr ordernumber orderno digikey mouser farnell mcmaster mcmastercarr asin spn",
    ),
    (
        Field::Name,
        "product products items components bauteil teil pièce pièces piece composant componente componenti pieza articulo \
        producto produit produkt prodotto libellé denominación denominazione device hardware partnames деталь компонент название \
        部品 部品名 物料 零件 元件 器件",
    ),
    (Field::Value, "значение 参数 规格 値 定数"),
    (Field::Footprint, "case size bauform boîtier empreinte encapsulado パッケージ フットプリント"),
    (Field::Description, "details detail descrição specification spec specs"),
    (
        Field::Quantity,
        "q qt qtys quant quan anz stck nb nbr num numberof numberrequired numberneeded needed required pieces unidades uds \
        pezzi шт 個数 个数 件数",
    ),
    (Field::Designators, "repère repères referenz referenzen posiciones 参照 指定子 部品記号 リファレンス"),
    (Field::Level, "уровеньвложенности 级别 層級 階層 レベル"),
    (Field::Item, "n index idx sno slno srno itemnum find lfdnr п пп 番号 項番"),
    (Field::Parent, "bomidid übergeordnet padre родитель 父件 親品番"),
    (
        Field::Mounted,
        "assembled assemble installed install fit mount place placed stuff stuffed load loaded bestücken monté 实装 実装",
    ),
    (Field::NotMounted, "dnl noload"),
];

/// A header that ends in one of these is that field, whatever comes before.
const ENDINGS: &[(Field, &str)] = &[
    (
        Field::Number,
        "partnumber partno partnum partnr part# pn itemcode partcode productcode productid articlenumber articleno artikelnummer \
        artikelnr teilenummer sachnummer materialnumber materialnummer codearticle codicearticolo numérodepièce númerodeparte артикул",
    ),
    (Field::Mpn, "mpn"),
    (Field::SupplierNumber, "sku ordercode"),
    (Field::Footprint, "footprint package"),
    (Field::Revision, "revision"),
    (Field::Unit, "uom uomid unitofmeasure unitofmeasurement"),
    (Field::Designators, "designator designators refdes"),
    (Field::Level, "level lvl"),
];

/// These count only beside a word for a part, or a manufacturer's name would be the part's.
const OF_A_PART: &[(Field, &str)] = &[
    (Field::Name, "name names title nom nombre nome bezeichnung"),
    (Field::Description, "description desc descripción descrizione beschreibung désignation"),
    (Field::Value, "value wert"),
    (Field::Number, "number no num nr nummer code código codice référence"),
    (Field::Quantity, "amount count"),
];
const PARTS: &str = "part parts product item component material article artikel bauteil pièce composant produit pieza componente producto \
    articolo child line lines bom de du del della la of teil teile produkt komponenten";
/// German joins these to the word that follows, as in "Bauteilname".
const STEMS: &str = "bauteil artikel teile teil material produkt komponenten";
/// What ERPNext calls the lines of a BOM, in brackets behind a header.
const LINES: &str = "items bomitem artikel stücklistenartikel articles articoli artículos productos продукты 物料";

const QUANTITIES: &str =
    "qty qnty quantity menge anzahl stückzahl quantité qté qte quantità qtà cantidad cant quantidade количество";
/// A quantity with one of these is of something else than one parent.
const OTHER_AMOUNTS: &str = "stock order ordered min minimum max pack package available avail hand reel spare spares scrap setup price cost moq \
    extended ext total gesamt totale buy purchase purchased received lager";

/// For scripts with no spaces: a header that holds one of these is that field. The first that fits counts.
const WITHIN: &[(Field, &str)] = &[
    (Field::Parent, "父项 父件 親品"),
    (Field::Quantity, "数量 用量 個数 員数"),
    (Field::Designators, "位号"),
    (Field::Number, "料号 物料编号 物料编码 物料代码 零件编号 品番 部品番号"),
    (Field::Mpn, "型号 型番"),
    (Field::Name, "物料名称 零件名称 元件名称 器件名称 部品名 品名"),
];

const MANUFACTURERS: &str =
    "manufacturer manufacturers mfr mfg manf mf mfgr hersteller fabricant fabricante produttore производителя";
const SUPPLIERS: &str = "supplier vendor distributor dist digikey digi mouser lcsc jlc jlcpcb farnell newark rs tme arrow reichelt mcmaster \
    lieferant fournisseur proveedor fornitore поставщика";
/// Of another part than the row's own.
const OTHERS: &str = "alt alternate alternative substitute old legacy previous customer second";

/// In lower case. `bom_line_ids/ProductQty` has five.
pub fn words(header: &str) -> Vec<String> {
    let (mut spaced, mut last) = (String::new(), ' ');
    for each in header.chars().take(200) {
        spaced.extend((each.is_uppercase() && last.is_lowercase()).then_some(' '));
        spaced.push(each);
        last = each;
    }
    spaced.split(|each: char| !each.is_alphanumeric() && each != '#').map(key).filter(|word| !word.is_empty()).collect()
}

fn first_with(table: &[(Field, &str)], fits: impl Fn(&str) -> bool) -> Option<Field> {
    table.iter().find(|(_, known)| known.split(' ').any(&fits)).map(|(field, _)| *field)
}

/// ERP systems put the fields of a BOM and those of its lines in one row, and mark the latter. Gives the rest of such a header.
pub fn of_a_line(header: &str) -> Option<&str> {
    let marked = header.split_once('/').filter(|(owner, _)| is_among(&key(owner), "bomlineids bomlines components"));
    let bracketed = || header.strip_suffix(')')?.rsplit_once('(').filter(|(_, owner)| is_among(&key(owner), LINES));
    marked.map(|(_, rest)| rest).or_else(|| Some(bracketed()?.0)).map(str::trim)
}

fn split_compound(word: &str) -> Option<Vec<String>> {
    let (stem, rest) = STEMS.split(' ').find_map(|stem| Some((stem, word.strip_prefix(stem)?)))?;
    first_with(OF_A_PART, |known| known == rest).map(|_| vec![stem.to_owned(), rest.to_owned()])
}

/// Whether it says from when or until when a row holds.
pub fn names_a_period(header: &str) -> bool {
    let words = words(header);
    let has = |known: &str| words.iter().any(|word| is_among(word, known));
    has("effectivity")
        || (has("valid effective eff gültig valide válido valido") && has("from to until start end date in out ab bis"))
}

/// Whether it names the quantity for more than one parent, or of something else.
pub fn is_another_amount(header: &str) -> bool {
    let words = words(header);
    let is_for_one = words.windows(2).any(|pair| pair[0] == "per" && !is_among(&pair[1], OTHER_AMOUNTS));
    (!is_for_one && words.iter().any(|word| is_among(word, OTHER_AMOUNTS)))
        || header.contains(['总', '總', '総'])
        || header.contains("库存")
}

pub fn names_a_quantity(header: &str) -> bool {
    words(header).iter().any(|word| is_among(word, QUANTITIES))
}

pub fn suggested_by(header: &str) -> Option<Field> {
    let whole = key(header);
    if whole.is_empty() || is_computed(&whole) || names_a_substitute(&whole) {
        return None;
    }
    let outside = header.split(['(', '[', '（']).next().filter(|outside| !key(outside).is_empty()).unwrap_or(header);
    let mut words = words(outside);
    if words.len() > 1 && words.last().is_some_and(|last| is_among(last, "1 s")) {
        words.pop();
    }
    if let [word] = &words[..] {
        words = split_compound(word).unwrap_or(words);
    }
    let (joined, has) = (words.concat(), |known: &str| words.iter().any(|word| is_among(word, known)));
    let ending = |known: &str| (0..words.len()).any(|first| words[first..].concat() == known);
    let beside_a_part = || {
        let meant: Vec<_> = words.iter().filter(|word| !is_among(word, PARTS)).collect();
        first_with(OF_A_PART, |known| meant == [known] && words.len() > 1)
    };
    let field = if mentions_not_mounted(header) {
        Field::NotMounted
    } else if names_a_quantity(header) || has("кол") {
        Field::Quantity
    } else {
        let usual = Field::of_header(&joined).map(|(field, _)| field);
        let found = usual
            .or_else(|| first_with(WHOLE, |known| known == joined))
            .or_else(beside_a_part)
            .or_else(|| first_with(ENDINGS, ending));
        let of_a_house =
            || (has(MANUFACTURERS) || has(SUPPLIERS)) && has("number no nr code ref reference référence # part");
        let of_a_parent = || has("parent") && has("number no code id name part item");
        found
            .or_else(|| first_with(WITHIN, |known| whole.contains(known)))
            .or((of_a_house() || of_a_parent()).then_some(Field::Number))?
    };
    match field {
        Field::Quantity if is_another_amount(header) => None,
        Field::Number | Field::Mpn if has(OTHERS) => None,
        Field::Number if has("parent assembly") => Some(Field::Parent),
        Field::Number if has(MANUFACTURERS) => Some(Field::Mpn),
        Field::Number if has(SUPPLIERS) => Some(Field::SupplierNumber),
        _ if has("parent") && field != Field::Parent => None,
        _ => Some(field),
    }
}

/// Whether a column may tell two parts apart, as a colour does and a price or a place on the board does not.
pub fn may_identify(header: &str) -> bool {
    let others = "price cost preis kosten prix coût precio prezzo цена стоимость 单价 价格 金额 単価 金額 usd eur amount datasheet url link links \
        image photo picture stock x y posx posy rot rotation angle layer side sheet page date uuid timestamp library lib status qty quantity";
    !words(header).iter().any(|word| is_among(word, others))
}

#[test]
fn a_header_is_known_by_its_words() {
    for (header, field) in [
        ("ACME Part Number", Some(Field::Number)),
        ("Mfg. P/N", Some(Field::Mpn)),
        ("Digi-Key Part No.", Some(Field::SupplierNumber)),
        ("Qty (Items)", Some(Field::Quantity)),
        ("Cantidad necesaria", Some(Field::Quantity)),
        ("Кол-во, шт", Some(Field::Quantity)),
        ("单机用量", Some(Field::Quantity)),
        ("Nom de la pièce", Some(Field::Name)),
        ("Bauteilname", Some(Field::Name)),
        ("Produktnummer", Some(Field::Number)),
        ("do_not_load", Some(Field::NotMounted)),
        ("Supplier Name", None),
        ("Extended Qty", None),
        ("Unit Price", None),
        ("Serial Number", None),
    ] {
        assert_eq!(suggested_by(header), field, "{header}");
    }
}
