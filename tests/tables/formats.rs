//! Workbooks as a person sees them, and the kinds of text that are no CSV.

use std::io::{Cursor, Read, Write};

use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};

use super::*;

fn xlsx(fill: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    fill(workbook.add_worksheet());
    workbook.save_to_buffer().unwrap()
}

fn zipped(files: &[(String, Vec<u8>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// The workbook with one text of its XML in place of another.
fn rewritten(workbook: Vec<u8>, from: &str, to: &str) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(Cursor::new(workbook)).unwrap();
    let count = archive.len();
    let file = |at| {
        let (mut entry, mut xml) = (archive.by_index(at).unwrap(), String::new());
        entry.read_to_string(&mut xml).unwrap();
        (String::from_utf8_lossy(entry.name_raw()).into_owned(), xml.replace(from, to).into_bytes())
    };
    zipped(&(0..count).map(file).collect::<Vec<_>>())
}

fn ods(rows: &[&str]) -> Vec<u8> {
    let rows: String = rows.iter().map(|cells| format!("<table:table-row>{cells}</table:table-row>")).collect();
    let content = format!(
        r#"<office:document-content><office:body><office:spreadsheet><table:table table:name="Parts">{rows}</table:table></office:spreadsheet></office:body></office:document-content>"#
    );
    let kind = b"application/vnd.oasis.opendocument.spreadsheet".to_vec();
    zipped(&[("mimetype".to_owned(), kind), ("content.xml".to_owned(), content.into_bytes())])
}

fn cell(attributes: &str, shown: &str) -> String {
    format!("<table:table-cell {attributes}><text:p>{shown}</text:p></table:table-cell>")
}

#[test]
fn a_merged_cell_holds_for_all_its_rows() {
    let file = xlsx(|sheet| {
        sheet.write_row(0, 0, ["Part Number", "Qty", "Unit", "DNP"]).unwrap();
        sheet.write_column(1, 0, ["HOSE", "WIRE", "R1K", "R2K"]).unwrap().write_column(1, 1, [2, 5, 1, 1]).unwrap();
        sheet.merge_range(1, 2, 2, 2, "m", &Format::new()).unwrap();
        sheet.merge_range(3, 3, 4, 3, "DNP", &Format::new()).unwrap();
    });
    assert_eq!(imported(&start(), "T", "", file).1, "HOSE 2 m, WIRE 5 m");
}

#[test]
fn an_identifier_is_what_its_format_shows_and_a_quantity_is_not() {
    let file = xlsx(|sheet| {
        let shown = |format| Format::new().set_num_format(format);
        sheet.write_row(0, 0, ["Part Number", "Qty"]).unwrap();
        sheet.write_with_format(1, 0, 77, &shown("00000")).unwrap().write(1, 1, 1).unwrap();
        sheet.write_with_format(2, 0, 3.2, &shown("0.00")).unwrap();
        sheet.write_with_format(2, 1, 2, &shown("0.000")).unwrap();
    });
    assert_eq!(imported(&start(), "T", "", file).1, "00077 1, 3.20 2");
}

#[test]
fn an_error_or_an_uncomputed_formula_is_refused_where_it_matters() {
    let server = start();
    let with_formula = |column, result: &str| {
        xlsx(|sheet| {
            sheet.write_row(0, 0, ["Part Number", "Qty", "Price"]).unwrap().write_row(1, 0, ["HUB", "2"]).unwrap();
            sheet.write_formula(1, column, Formula::new("=Z9").set_result(result)).unwrap();
        })
    };
    let uncomputed = rewritten(with_formula(1, "4321"), "<v>4321</v>", "");
    for (file, words, column) in [(with_formula(0, "#REF!"), "#REF!", 1), (uncomputed, "never computed", 2)] {
        let violation = server.import("product=X", file).breaks("tenon.value");
        assert!(text(&violation["message"]).contains(words), "{violation}");
        assert_eq!([&violation["line"], &violation["column"]], [2, column]);
    }
    assert_eq!(imported(&server, "T", "", with_formula(2, "#REF!")).1, "HUB 2");
}

#[test]
fn an_open_document_sheet_is_read_as_it_is_shown() {
    let words = |shown: &str| cell(r#"office:value-type="string""#, shown);
    let figure = |value, shown| cell(&format!(r#"office:value-type="float" office:value="{value}""#), shown);
    let merged = cell(r#"office:value-type="string" table:number-rows-spanned="2""#, "kg");
    let rows = [
        ["Part Number", "Qty", "Unit"].map(words).concat(),
        [figure("12", "0012"), figure("1.25", "1,3"), merged].concat(),
        [words("SAND"), figure("3", "3"), "<table:covered-table-cell/>".to_owned()].concat(),
    ];
    let server = start();
    assert_eq!(imported(&server, "T", "", ods(&rows.each_ref().map(String::as_str))).1, "0012 1.25 kg, SAND 3 kg");
    let endless = cell(r#"office:value-type="string" table:number-columns-repeated="900000000""#, "x");
    server.import("product=X", ods(&[&endless])).expect(413);
    server.import("product=X", b"\xD0\xCF\x11\xE0 and no more").problem(422, "unknown_format", "XLS");
}

#[test]
fn markdown_and_fixed_width_lists_are_tables() {
    let page = "# Kit\n\n| Tool | Use |\n|--|--|\n| Saw | cutting |\n\n| Qty | Part |\n|--:|:--|\n\
        | 2 | [Belt](belt.html) |\n| 6 | **Pulley** |\n\n## Spares\n\n| Qty | Part |\n|--|--|\n| 1 | Belt |\n";
    let list = "Parts of a lamp\n\nPart   Value     Package  Sheet\n\nD1     warm red  0603     1\n\
        D2     warm red  0603     1\nR1     220       0402     1\n";
    assert_read(&[(page, "Belt 3, Pulley 6"), (list, "220 0402 1, warm red 0603 2")]);
}

#[test]
fn dos_code_pages_and_full_width_digits_are_read() {
    let server = start();
    let dos = b"Teilenummer;St\x81ckzahl\nGeh\x84use;2\nT\x81r;1\n";
    assert_eq!(imported(&server, "A", "", dos).1, "Gehäuse 2, Tür 1");
    assert_eq!(imported(&server, "B", "", "Part Number,Qty\nNUT,２４\n").1, "NUT 24");
}
