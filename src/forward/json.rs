//! Finds a top-level field of a JSON object while streaming over it.
//!
//! It is no validator: it stops at the field, and follows only strings and nesting before it.
//! Every loop ends at a zero byte, which is what the text gives once it has run out.

use super::number::{Text, take_number};

/// The first top-level field called `name`, if it is a number. `true` is 1 and `false` is 0.
///
/// Names are compared as they are written, without resolving escapes.
pub(super) fn number_field(text: &mut dyn Text, name: &[u8]) -> Option<f32> {
    expect(text, b'{')?;
    loop {
        expect(text, b'"')?;
        let wanted = string_equals(text, name);
        expect(text, b':')?;
        if wanted {
            return take_value(text);
        }
        skip_to_next_field(text)?;
    }
}

fn take(text: &mut dyn Text) -> u8 {
    let byte = text.peek();
    text.skip();
    byte
}

fn skip_space(text: &mut dyn Text) {
    while text.peek().is_ascii_whitespace() {
        text.skip();
    }
}

fn expect(text: &mut dyn Text, byte: u8) -> Option<()> {
    skip_space(text);
    text.skip_if(byte).then_some(())
}

/// Takes the rest of a string, with its closing quote.
fn string_equals(text: &mut dyn Text, mut name: &[u8]) -> bool {
    let (mut equal, mut escaped) = (true, false);
    loop {
        let byte = take(text);
        if byte == 0 || (byte == b'"' && !escaped) {
            return equal && name.is_empty();
        }
        escaped = byte == b'\\' && !escaped;
        equal &= name.skip_if(byte);
    }
}

fn skip_to_next_field(text: &mut dyn Text) -> Option<()> {
    let mut depth = 0u32;
    loop {
        match take(text) {
            0 => return None,
            b',' if depth == 0 => return Some(()),
            b'"' => _ = string_equals(text, &[]),
            b'{' | b'[' => depth += 1,
            b'}' | b']' => depth = depth.checked_sub(1)?,
            _ => {}
        }
    }
}

fn take_value(text: &mut dyn Text) -> Option<f32> {
    skip_space(text);
    let first = text.peek();
    let mut word = |word: &[u8]| word.iter().all(|&byte| text.skip_if(byte));
    let value = match first {
        b't' => word(b"true").then_some(1.0),
        b'f' => word(b"false").then_some(0.0),
        _ => take_number(text),
    };
    skip_space(text);
    value.filter(|_| matches!(text.peek(), b',' | b'}'))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn field_t(json: &str) -> Option<f32> {
        number_field(&mut json.as_bytes(), b"t")
    }

    #[test]
    fn finds_the_top_level_field() {
        for json in [
            r#"{"t":21.5}"#,
            " {\n\t\"t\" : 2.15e1 , \"u\":1}\n",
            r#"{"tt":1,"":2,"t":21.5,"t":3}"#,
            r#"{"in":{"t":1,"a":[{"t":2},3]},"t":21.5}"#,
            r#"{"s":"\",\"t\":1}","b":"\\","t":21.5}"#,
        ] {
            assert_eq!(field_t(json), Some(21.5), "{json}");
        }
        assert_eq!(field_t(r#"{"t":true}"#), Some(1.0));
        assert_eq!(field_t(r#"{"t":false}"#), Some(0.0));
    }

    #[test]
    fn anything_else_has_no_value() {
        for json in [
            "",
            "{}",
            r#"[{"t":1}]"#,
            r#"{"in":{"t":1}}"#,
            r#"{"a":1},"t":1}"#,
            r#"{"t":"21.5"}"#,
            r#"{"t":null}"#,
            r#"{"t":truth}"#,
            r#"{"t":21.5x}"#,
            r#"{"t":21"#,
            r#"{"a":"unclosed"#,
        ] {
            assert_eq!(field_t(json), None, "{json}");
        }
    }
}
