//! The words by which people mark rows.

/// Longer texts are neither headers nor markers.
const MAX_WORD_BYTES: usize = 200;

const NOT_MOUNTED: &str = "dnp dnf dni dnm nopop nofit nostuff notmounted notfitted notpopulated notplaced \
    notinstalled notassembled unpopulated unmounted donotpopulate donotplace donotfit donotmount donotinstall \
    donotstuff donotload notloaded donotassemble dontpopulate dontplace nopopulate noplace nomontado немонтировать неустанавливать 未実装 nichtbestückt nichtbestücken unbestückt nonmontati nonmontato nonmonté 不贴 不装";

/// A text without its case, spaces and punctuation.
pub fn key(text: &str) -> String {
    crate::budget::checkpoint();
    if text.len() > MAX_WORD_BYTES {
        return String::new();
    }
    text.chars().filter(|each| each.is_alphanumeric() || *each == '#').flat_map(char::to_lowercase).collect()
}

pub fn is_among(key: &str, words: &str) -> bool {
    words.split(' ').any(|word| word == key)
}

/// Whether it stands where there is nothing to say.
pub fn is_placeholder(text: &str) -> bool {
    let marks = ["n/a", "n.a.", "#n/a", "#ref!", "#value!", "none", "null", "tbd", "-- mixed values --"];
    text.chars().all(|each| "~-–—?*".contains(each)) || marks.iter().any(|mark| text.eq_ignore_ascii_case(mark))
}

/// Whether it says just that, or ends by saying it in brackets.
pub fn is_not_mounted(text: &str) -> bool {
    let remark = text.strip_suffix(')').and_then(|rest| rest.rsplit_once('('));
    is_among(&key(text), NOT_MOUNTED) || remark.is_some_and(|(_, remark)| is_among(&key(remark), NOT_MOUNTED))
}

/// Also among other words, as in "Parts not fitted (rev B)" or "10k DNP".
pub fn mentions_not_mounted(text: &str) -> bool {
    let whole = key(text);
    let is_word = |word| text.split(|each: char| !each.is_alphanumeric()).any(|each| each.eq_ignore_ascii_case(word));
    !whole.is_empty() && NOT_MOUNTED.split(' ').any(|word| whole.contains(word) && (word.len() > 5 || is_word(word)))
}

/// Abbreviations that mean "not used" in some houses and something else in others.
pub fn may_be_not_mounted(text: &str) -> bool {
    let words = || text.split(['(', ')', '/', '_', ' ']).filter(|word| !word.is_empty());
    let is_mark = |word: &str| word.len() < text.len() && ["NA", "NU", "NC", "NP", "NM", "NF"].contains(&word);
    is_among(&key(text), "nu nc np nm nf")
        || words().next().is_some_and(is_mark)
        || words().next_back().is_some_and(|last| last != "NF" && is_mark(last))
}

pub fn flag(text: &str) -> Option<bool> {
    match key(text).as_str() {
        key if is_among(key, "yes y true 1 x ja wahr oui vrai si sì да 是") || ["✓", "✔"].contains(&text) => {
            Some(true)
        }
        key if is_among(key, "no n false 0 nein falsch non faux нет 否") => Some(false),
        _ => None,
    }
}

/// Whether a cell says that the part is mounted, in a column whose yes `means_mounted` or the opposite.
pub fn mounting(text: &str, means_mounted: bool) -> Option<bool> {
    match flag(text) {
        Some(flag) => Some(flag == means_mounted),
        None if mentions_not_mounted(text) => Some(false),
        None => (text.is_empty() || is_among(&key(text), "fitted fit populate populated mounted assembled installed"))
            .then_some(true),
    }
}

/// East Asian keyboards type full-width letters and digits.
pub fn narrowed(text: &str) -> String {
    let narrow =
        |each: char| if ('！'..='～').contains(&each) { char::from((u32::from(each) - 0xFEE0) as u8) } else { each };
    text.chars().map(narrow).collect()
}

/// Whether it begins a line of a footer that people sign.
pub fn is_sign_off(text: &str) -> bool {
    let words = "approved approvedby checked checkedby prepared preparedby drawn drawnby reviewedby releasedby signature date notes note \
        geprüft erstellt freigegeben datum approuvé vérifié aprobado approvato разработал проверил утвердил 审核 批准 编制 承認 作成";
    is_among(&key(text.split(':').next().unwrap_or(text)), words)
}

pub fn is_total(text: &str) -> bool {
    let key = key(text);
    let words = "total totals subtotal grandtotal sum summe gesamt gesamtsumme zwischensumme totale soustotal subtotale totalgénéral итого всего 合计 总计 小计 合計 小計";
    let of_what = "qty quantity parts components items count cost price pcs weight mass";
    words.split(' ').filter_map(|word| key.strip_prefix(word)).any(|rest| rest.is_empty() || is_among(rest, of_what))
}

pub fn is_descriptive_quantity(text: &str) -> bool {
    is_among(&key(text), "asrequired asreq asreqd asneeded ar asnecessary ref bulk tbd nachbedarf nb qb qs")
}
