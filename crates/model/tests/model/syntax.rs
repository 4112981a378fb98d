//! Text that is not JSON, or whose numbers are ambiguous.

use proptest::{prelude::*, sample::select};

use crate::{BOX, PLAN, SECTION, assert_refused, read, seeded};

#[test]
fn mistakes_in_a_value_are_named() {
    for (head, cause) in [
        ("5,5", "`5,5` has a decimal comma"),
        ("0,05", "`0,05` has a decimal comma"),
        ("\"5,5 m\"", "decimal comma"),
        ("\"1,250\"", "a decimal comma or a thousands separator"),
        ("1,250.5", "thousands separator"),
        ("1 250", "thousands separator"),
        ("1'250", "thousands separator"),
        ("1_250", "thousands separator"),
        ("\"1.250.000\"", "thousands separator"),
        ("NaN", "NaN"),
        ("nan", "NaN"),
        ("-Infinity", "Infinity"),
        ("\"inf\"", "Infinity"),
        ("1e999", "Infinity"),
        ("“5”", "smart"),
        ("\"5”", "smart"),
        ("5 ft", "in quotes together"),
        ("'5'", "single quotes"),
        ("True", "lower case"),
        ("\u{2212}5", "minus sign"),
        ("\u{200b}5", "U+200B"),
        ("5 # metres\n", "use //"),
        ("null", "leave the key out"),
    ] {
        assert_refused(
            &BOX.replace("\"head\": 5,", &format!("\"head\": {head},\n")),
            "",
            cause,
        );
    }
}

#[test]
fn a_decimal_comma_in_a_point_is_named() {
    for point in ["[9,5, 3]", "[9,05, 3]", "[9, 0,003]"] {
        assert_refused(&BOX.replace("[9, 3]", point), "", "decimal comma");
    }
    let error = read(&BOX.replace("[9, 3]", "[9, 5, 3]"), "").unwrap_err();
    assert_eq!(error.message(), "the list needs 2 values and has 3");
}

#[test]
fn a_missing_comma_or_quote_is_found_on_its_line() {
    for (whole, broken) in [("[9, 0], ", "[9,0] "), ("\"polygon\"", "\"polygon")] {
        assert_eq!(
            read(&BOX.replace(whole, broken), "").unwrap_err().line(),
            Some(3)
        );
    }
}

#[test]
fn other_files_are_named() {
    assert_refused(" // nothing\n", "", "empty");
    assert_refused("$MeshFormat\n4.1 0 8\n", "", "not a model file");
    assert_refused("  0\nSECTION\n", "", "not a model file");
    assert_refused("```json\n{}\n```", "", "Markdown");
    assert_refused("[]", "", "one object");
}

#[test]
fn size_and_nesting_are_limited() {
    assert_refused(&" ".repeat(33 << 20), "", "limit of 32 MiB");
    for depth in [40, 100_000] {
        assert_refused(
            &("[".repeat(depth) + &"]".repeat(depth)),
            "",
            "more than 32 deep",
        );
    }
}

#[test]
fn every_cut_short_model_is_refused() {
    let whole = PLAN.trim_end();
    assert!((0..whole.len()).all(|end| read(&whole[..end], "").is_err()));
}

const SCRAPS: &[&str] = &[
    "", ",", "\"", "[", "]", "{", "}", ":", ".", "-", "0", "e99", "e-99", "\\", "\\u", "/*", "\n",
    "é", "“", "\u{a0}", "null", "NaN", " 000", "[]", "{}",
];

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn a_damaged_model_gives_a_placed_error_or_finite_numbers(
        sample in select(&[SECTION, PLAN][..]),
        edits in prop::collection::vec((0.0..1.0, 0..4_usize, select(SCRAPS)), 1..3),
    ) {
        let mut text = sample.to_owned();
        for (fraction, removed, scrap) in edits {
            let start = text.floor_char_boundary((fraction * text.len() as f64) as usize);
            text.replace_range(start..text.ceil_char_boundary(start + removed), scrap);
        }
        match read(&text, "") {
            Ok(model) => prop_assert!(!format!("{model:?}").contains(": NaN"), "{model:?}"),
            Err(error) => prop_assert!(error.line().is_some() || error.item().is_some(), "{error}"),
        }
    }
}
