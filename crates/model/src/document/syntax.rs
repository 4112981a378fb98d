//! Parses JSON with comments, and explains the mistakes that people make in it.

use std::ops::Range;

use jsonc_parser::{
    CollectOptions, ParseOptions, Scanner, ScannerOptions,
    errors::{ParseError, ParseErrorKind},
    tokens::Token,
};

use super::tree::{MOST_NESTING, Node, Origin};
use crate::{
    number::{Fault, not_finite_fault, separator_fault},
    text::quoted,
};

/// The bytes at fault, and what is wrong with them.
pub(super) type Mistake = (Range<usize>, Fault);

/// Forms such as `+5` and `.5` have one meaning. NaN is left for the reader, which names its item.
const OPTIONS: ParseOptions = ParseOptions {
    allow_comments: true,
    allow_trailing_commas: true,
    allow_unary_plus_numbers: true,
    allow_bare_decimal_point_numbers: true,
    allow_non_finite_numbers: true,
    allow_loose_object_property_names: false,
    allow_missing_commas: false,
    allow_single_quoted_strings: false,
    allow_hexadecimal_numbers: false,
    allow_extended_string_escapes: false,
};

const SMART_QUOTES: [char; 8] = ['“', '”', '„', '‘', '’', '«', '»', '″'];

pub(super) fn parse(text: &str, origin_of: fn(Range<usize>) -> Origin) -> Result<Node, Mistake> {
    let parsed = jsonc_parser::parse_to_ast(text, &CollectOptions::default(), &OPTIONS)
        .map_err(|error| explain(text, &error))?;
    let empty = || {
        (
            0..0,
            fault(
                "the file is empty",
                "`phreatic new` prints a model to start from",
            ),
        )
    };
    Node::from_ast(parsed.value.ok_or_else(empty)?, origin_of, MOST_NESTING)
        .ok_or_else(|| (0..0, too_deep()))
}

pub(super) fn too_deep() -> Fault {
    let message = format!("lists and objects nest more than {MOST_NESTING} deep");
    (message, "check the brackets".into())
}

fn fault(message: &str, mend: &str) -> Fault {
    (message.into(), mend.into())
}

fn explain(text: &str, error: &ParseError) -> Mistake {
    let start = text.floor_char_boundary(error.range().start);
    let (span, kind) = (start..error.range().end, error.kind());
    if text
        .trim_start()
        .starts_with(|first: char| first.is_ascii_alphanumeric() || "$<".contains(first))
    {
        let mend = "name a mesh or drawing in a model's `mesh.file` or `drawing`";
        return (
            span,
            fault("this is not a model file, which starts with {", mend),
        );
    }
    if let Some(mistake) = unclosed_quote(text, start) {
        return mistake;
    }
    let is_structural = matches!(
        kind,
        ParseErrorKind::NestingDepthExceeded
            | ParseErrorKind::UnterminatedArray
            | ParseErrorKind::UnterminatedObject
            | ParseErrorKind::String(_)
    );
    let specific = if is_structural {
        None
    } else {
        bad_number(text, start, kind).or_else(|| bad_word(text, start))
    };
    specific.unwrap_or_else(|| (span, general(kind)))
}

/// A missing quote swallows the line end, and the parser stumbles only later.
fn unclosed_quote(text: &str, before: usize) -> Option<Mistake> {
    let mut scanner = Scanner::new(text, &ScannerOptions::default());
    while let Some(token) = scanner.scan().ok()? {
        let span = scanner.token_start()..scanner.token_end();
        if span.start > before {
            break;
        }
        if let (Token::String(_), Some((line, _))) = (token, text[span.clone()].split_once('\n')) {
            let unclosed = || {
                fault(
                    "this text has no closing quote",
                    "end it with \" on the same line",
                )
            };
            return Some((
                span,
                if line.contains(SMART_QUOTES) {
                    smart_quote()
                } else {
                    unclosed()
                },
            ));
        }
    }
    None
}

fn smart_quote() -> Fault {
    fault(
        "this is a curly (smart) quote, as word processors make them",
        "use straight double quotes (\"), and edit the model in a plain text editor",
    )
}

/// Looks at the whole run of digits and separators around the error.
fn bad_number(text: &str, at: usize, kind: &ParseErrorKind) -> Option<Mistake> {
    // In a list, a comma between digits is usually just a comma.
    let comma_is_suspect = matches!(kind, ParseErrorKind::ExpectedStringObjectProperty)
        || text[..at]
            .trim_end_matches(|c: char| c.is_ascii_digit() && c != '0')
            .ends_with(",0");
    let is_numeric = |letter: char| {
        letter.is_ascii_digit()
            || ".'’_ \u{a0}\u{202f}".contains(letter)
            || (letter == ',' && comma_is_suspect)
    };
    let start = text[..at].trim_end_matches(is_numeric).len();
    let end = text.len() - text[at..].trim_start_matches(is_numeric).len();
    Some((
        start..end,
        separator_fault(text[start..end].trim_end_matches([',', ' ']))?,
    ))
}

fn bad_word(text: &str, at: usize) -> Option<Mistake> {
    let rest = text[at..].trim_start_matches([' ', '\t']);
    let start = text.len() - rest.len();
    let word = rest
        .split(|letter: char| letter.is_whitespace() || ",:[]{}\"".contains(letter))
        .next()?;
    let follows_number = text[..start]
        .trim_end_matches(' ')
        .ends_with(|letter: char| letter.is_ascii_digit());
    let fault = match word.chars().next()? {
        _ if word.contains(SMART_QUOTES) => smart_quote(),
        '#' => fault("`#` does not start a comment here", "use //"),
        '`' => fault(
            "this is a Markdown code fence",
            "delete the lines of backticks",
        ),
        '\'' => fault("single quotes are not JSON", "use double quotes (\")"),
        ';' => fault(
            "a semicolon does not separate values",
            "use a comma, and a decimal point in numbers",
        ),
        '(' => fault("round brackets are not JSON", "write a point as [x, y]"),
        '\u{2212}' | '\u{2013}' => {
            fault("this is a typographic minus sign", "use a plain hyphen (-)")
        }
        first if first.is_alphabetic() && follows_number => fault(
            &format!("{} follows a number", quoted(word)),
            "put a number and its unit in quotes together, like \"5 ft/day\"",
        ),
        first if first.is_alphabetic() => not_finite_fault(word).unwrap_or_else(|| {
            let mend = "put keys and text in double quotes, and write true and false in lower case";
            fault(&format!("{} has no quotes", quoted(word)), mend)
        }),
        first if !first.is_ascii() || first.is_control() => fault(
            &format!(
                "the character U+{:04X} does not belong here",
                u32::from(first)
            ),
            "delete it, though it may be invisible",
        ),
        _ => return None,
    };
    Some((start..start + word.len(), fault))
}

fn general(kind: &ParseErrorKind) -> Fault {
    let mend = match kind {
        ParseErrorKind::NestingDepthExceeded => return too_deep(),
        ParseErrorKind::ExpectedComma => {
            "put a comma between values, and check the brackets and numbers here"
        }
        ParseErrorKind::UnterminatedArray => {
            "close this [ with ], and check that the file is whole"
        }
        ParseErrorKind::UnterminatedObject => {
            "close this { with }, and check that the file is whole"
        }
        ParseErrorKind::UnterminatedCommentBlock => "close it with */",
        ParseErrorKind::MultipleRootJsonValues => "keep the whole model inside one pair of { }",
        ParseErrorKind::String(_) => {
            "close text with \", and write a backslash as \\\\ or, in a path, as /"
        }
        _ => "check the commas, colons, quotes and brackets here",
    };
    (
        format!(
            "this is not valid JSON: {}",
            kind.to_string().to_lowercase()
        ),
        mend.into(),
    )
}
