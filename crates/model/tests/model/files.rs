//! Files as people save them.

use std::fs;

use phreatic_model::{Document, Error, Model, decode};

use crate::BOX;

fn open(bytes: &[u8]) -> Result<Model, Error> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.json");
    fs::write(&path, bytes).unwrap();
    Document::open(path)?.model()
}

fn with_title(title: &[u8]) -> Vec<u8> {
    [
        b"{ // A comment\n\"title\": \"",
        title,
        b"\",",
        &BOX.as_bytes()[1..],
    ]
    .concat()
}

#[test]
fn every_encoding_and_line_end_gives_the_same_model() {
    let text = String::from_utf8(with_title("Wehr – Süd".as_bytes())).unwrap();
    let marked = format!("\u{feff}{text}");
    let utf16 =
        |text: &str, bytes_of: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes_of).collect();
    let saved: [Vec<u8>; 9] = [
        marked.clone().into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
        utf16(&text, u16::to_be_bytes),
        with_title(b"Wehr \x96 S\xfcd"),
        with_title(b"Wehr \x96 S\xc3\xbcd"),
    ];
    let clean = open(text.as_bytes()).unwrap();
    assert_eq!(clean.title.as_deref(), Some("Wehr – Süd"));
    for bytes in saved {
        assert_eq!(open(&bytes).unwrap(), clean);
    }
}

#[test]
fn another_code_page_is_pointed_out() {
    let cyrillic = b"\xcf\xeb\xee\xf2\xe8\xed\xe0";
    assert!(open(&with_title(cyrillic)).unwrap().warnings[0].contains("UTF-8"));
    assert_eq!(
        open(&with_title("Плотина".as_bytes())).unwrap().warnings,
        [""; 0]
    );
}

#[test]
fn what_is_not_text_is_refused() {
    assert!(
        decode(b"PK\x03\x04\0\0")
            .unwrap_err()
            .to_string()
            .contains("binary")
    );
    assert!(
        decode(b"\xff\xfe\0\0{\0\0\0")
            .unwrap_err()
            .to_string()
            .contains("UTF-32")
    );
    assert!(
        decode(b"\xff\xfe{\0}")
            .unwrap_err()
            .to_string()
            .contains("damaged")
    );
}

#[test]
fn paths_are_relative_to_the_model() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.json");
    assert!(
        Document::open(&path)
            .unwrap_err()
            .to_string()
            .contains("model.json: cannot be read")
    );
    fs::write(&path, BOX).unwrap();
    let mut document = Document::open(&path).unwrap();
    document.set("mesh.file", "dam.msh").unwrap();
    assert_eq!(
        document.model().unwrap().mesh.file,
        Some(folder.path().join("dam.msh"))
    );
}
