//! Undoing what typesetters and web pages do to C.

fn is_single_quote(c: char) -> bool {
    matches!(c, '\'' | '‘' | '’' | '′' | '´')
}

/// `text` with its typographic quotes, signs and spaces made ASCII again.
pub(super) fn plain(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        let before_quote = chars.peek().copied().is_some_and(is_single_quote);
        match c {
            // troff sets a grave accent as an opening quote, and two apostrophes as one mark.
            '‘' if before_quote && plain.ends_with('\'') => plain.push('`'),
            '”' if !before_quote && plain.ends_with("'\\") => plain.push_str("''"),
            _ if is_single_quote(c) => plain.push('\''),
            '“' | '”' | '″' => plain.push('"'),
            '∗' | '⁎' => plain.push('*'),
            '−' | '‐' | '‑' | '–' => plain.push('-'),
            '˜' | '∼' => plain.push('~'),
            'ˆ' => plain.push('^'),
            '∣' | '│' => plain.push('|'),
            // Invisible marks, and the end-of-file mark of CP/M and DOS.
            '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}' | '\x1A' => {}
            _ if c.is_whitespace() && !c.is_ascii() => plain.push(' '),
            _ => plain.push(c),
        }
    }
    plain
}

#[cfg(test)]
mod tests {
    #[test]
    fn quotes_from_troff_and_from_word_processors() {
        assert_eq!(super::plain("’‘’,’\\”,’∗’,\u{a0}’−’"), r"'`','\'','*', '-'");
        assert_eq!(super::plain("‘a’,‘”’,‘\\”’,“x”"), r#"'a','"','\"',"x""#);
    }
}
