//! Stored text, made harmless for where it is printed.

use std::borrow::Cow;

/// A spreadsheet takes a cell that starts with one of these for a formula.
pub const FORMULA_STARTS: [char; 7] = ['=', '+', '-', '@', '\t', '\r', '\n'];

/// Whether a character acts on a terminal, reorders the text around it or is illegal in XML.
pub fn is_active(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}')
}

/// Spells out control characters.
pub fn terminal(text: &str) -> Cow<'_, str> {
    if !text.contains(is_active) {
        return text.into();
    }
    let mut escaped = String::new();
    for character in text.chars() {
        if is_active(character) {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    escaped.into()
}

/// One CSV cell, which a spreadsheet keeps as text.
pub fn csv(text: &str) -> Cow<'_, str> {
    let mut cell = Cow::from(text);
    if text.trim_start_matches(' ').starts_with(FORMULA_STARTS) {
        cell = format!("'{text}").into();
    }
    // Some locales split at semicolons or tabs, which would start a new cell.
    if cell.contains([',', ';', '\t', '"', '\r', '\n']) {
        cell = format!("\"{}\"", cell.replace('"', "\"\"")).into();
    }
    cell
}

/// A JSON string with its quotes.
pub fn json(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// A measurement name or a field key of InfluxDB's line protocol.
pub fn influx_key(text: &str) -> String {
    backslashed(&terminal(text), &[',', '=', ' ', '\\'])
}

/// A string field of InfluxDB's line protocol with its quotes. The protocol has no line ends.
pub fn influx_string(text: &str) -> String {
    format!("\"{}\"", backslashed(&terminal(text), &['"', '\\']))
}

fn backslashed(text: &str, special: &[char]) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        if special.contains(&character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_stay_text() {
        assert_eq!(csv("=1+1"), "'=1+1");
        assert_eq!(csv("a;=1"), "\"a;=1\"");
        assert_eq!(csv("@a,\"b\""), "\"'@a,\"\"b\"\"\"");
        assert_eq!(csv("t (°C)"), "t (°C)");
    }

    #[test]
    fn controls_are_spelled_out() {
        assert_eq!(terminal("a\x1b[2J\n"), "a\\u{1b}[2J\\n");
        assert_eq!(influx_key("a b,c=d\\"), "a\\ b\\,c\\=d\\\\");
        assert_eq!(influx_string("\"a\"\n"), "\"\\\"a\\\"\\\\n\"");
    }
}
