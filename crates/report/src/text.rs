//! Numbers and names as text.

/// `value` rounded to `digits` significant digits, without trailing zeros.
///
/// Values from 0.001 up to ten million are written out, and the rest with an exponent.
/// A value that is not finite gives `n/a`.
///
/// ```
/// use phreatic_report::significant;
/// assert_eq!(significant(1234.567, 5), "1234.6");
/// assert_eq!(significant(0.000030002, 3), "3e-5");
/// ```
pub fn significant(value: f64, digits: usize) -> String {
    if !value.is_finite() {
        return "n/a".into();
    }
    let scientific = format!("{value:.*e}", digits.clamp(1, 17) - 1);
    let rounded = scientific
        .parse()
        .ok()
        .filter(|v: &f64| v.is_finite())
        .unwrap_or(value);
    if rounded == 0.0 {
        "0".into()
    } else if (1e-3..1e7).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

/// `text` made safe for XML and HTML, between tags or in a quoted attribute.
///
/// Control characters, which XML cannot hold at all, become U+FFFD. Tabs and line ends are kept.
pub fn escape_xml(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            '\t' => escaped.push_str("&#9;"),
            '\n' => escaped.push_str("&#10;"),
            '\r' => escaped.push_str("&#13;"),
            '\u{fffe}' | '\u{ffff}' => escaped.push('\u{fffd}'),
            control if control.is_control() => escaped.push('\u{fffd}'),
            other => escaped.push(other),
        }
    }
    escaped
}
