//! The characters of a DXF file: UTF-8 from 2007 on, and before that the code page in its header.

use std::borrow::Cow;

use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS};

use crate::text;

/// The version of AutoCAD 2007.
const FIRST_IN_UTF_8: &str = "AC1021";

/// The upper halves of the DOS code pages that `encoding_rs` lacks.
const DOS_PAGES: [(&str, &str); 3] = [
    (
        "437",
        "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
        └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}",
    ),
    (
        "850",
        "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
        └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}",
    ),
    (
        "852",
        "ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐\
        └┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\u{ad}˝˛ˇ˘§÷¸°¨˙űŘř■\u{a0}",
    ),
];

/// Many programs write UTF-8 whatever the header says. Where the bytes make sense both ways, the
/// reading is taken in which `has_names` finds the layers that are asked for.
pub(super) fn decode(bytes: &[u8], has_names: impl Fn(&str) -> bool) -> Cow<'_, str> {
    let guess = text::decode(bytes);
    let is_utf_8 = matches!(guess, Cow::Borrowed(_));
    let is_recent = variable(&guess, "$ACADVER").is_some_and(|version| version >= FIRST_IN_UTF_8);
    if bytes.is_ascii() || (is_utf_8 && is_recent) {
        return guess;
    }
    let Some(page) = variable(&guess, "$DWGCODEPAGE").and_then(|name| in_code_page(bytes, name))
    else {
        return guess;
    };
    let takes_page = !is_utf_8
        || match (has_names(&page.text), has_names(&guess)) {
            (true, false) => true,
            (false, true) => false,
            _ => page.may_pass_for_utf_8,
        };
    if takes_page {
        Cow::Owned(page.text)
    } else {
        guess
    }
}

fn variable<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    let lines = text::lines(text).map(|line| line.text.trim());
    lines
        .take_while(|&line| line != "ENDSEC")
        .skip_while(|&line| line != name)
        .nth(2)
}

struct Reading {
    text: String,
    /// Two-byte characters are often valid UTF-8 by chance. Words in an alphabet hardly ever are.
    may_pass_for_utf_8: bool,
}

fn in_code_page(bytes: &[u8], name: &str) -> Option<Reading> {
    let name = name.to_ascii_lowercase();
    let number = ["ansi_", "ansi", "dos", "cp"]
        .iter()
        .find_map(|prefix| name.strip_prefix(prefix));
    if let Some((_, upper)) = DOS_PAGES.iter().find(|(page, _)| Some(*page) == number) {
        let characters: Vec<_> = ('\0'..='\x7f').chain(upper.chars()).collect();
        let text = bytes
            .iter()
            .map(|&byte| characters[usize::from(byte)])
            .collect();
        return Some(Reading {
            text,
            may_pass_for_utf_8: false,
        });
    }
    let encoding = match number {
        Some("932") => SHIFT_JIS,
        Some("936") => GBK,
        Some("949") => EUC_KR,
        Some("950") => BIG5,
        Some("866") => encoding_rs::IBM866,
        Some(number) => Encoding::for_label(format!("windows-{number}").as_bytes())?,
        None => Encoding::for_label(name.as_bytes()).filter(|it| it.is_ascii_compatible())?,
    };
    let (text, had_errors) = encoding.decode_without_bom_handling(bytes);
    Some(Reading {
        text: text.into_owned(),
        may_pass_for_utf_8: !encoding.is_single_byte() && !had_errors,
    })
}

/// Undoes the escapes, such as `\U+00E4` and `\M+5C9B0`, of characters outside the code page.
pub(super) fn unescape(name: &str) -> String {
    let mut parts = name.split('\\');
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (character, rest) = escaped(part).unwrap_or(('\\', part));
        plain.push(character);
        plain += rest;
    }
    plain
}

/// The character that the text after a backslash starts with, and the rest.
fn escaped(part: &str) -> Option<(char, &str)> {
    let (page, digits) = match part.strip_prefix("U+") {
        Some(digits) => (None, digits),
        None => {
            let (page, digits) = part.strip_prefix("M+")?.split_at_checked(1)?;
            let pages = [("1", SHIFT_JIS), ("2", BIG5), ("3", EUC_KR), ("5", GBK)];
            (
                Some(pages.into_iter().find(|(digit, _)| *digit == page)?.1),
                digits,
            )
        }
    };
    let (digits, rest) = digits.split_at_checked(4)?;
    let code = u16::from_str_radix(digits, 16).ok()?;
    let character = match page {
        None => char::from_u32(code.into()),
        Some(page) => page
            .decode_without_bom_handling(&code.to_be_bytes())
            .0
            .chars()
            .next(),
    };
    Some((character?, rest))
}
