//! The grammar of scripts.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use nom::branch::alt;
use nom::bytes::complete::take_till1;
use nom::character::complete::{anychar, char, none_of, one_of};
use nom::combinator::{all_consuming, opt, recognize, rest};
use nom::multi::{many0, many0_count};
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Parser};

use crate::files;

const LIMIT: u64 = 16 << 20;

/// A line of a script that the machine is to carry out.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verb {
    /// The first word, in lower case.
    pub name: String,
    /// The other words. Those in quotes have had their C escapes replaced.
    pub arguments: Vec<Vec<u8>>,
}

/// What a line of a script asks for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action {
    /// Run until the console prints this.
    Expect(Vec<u8>),
    /// Type this.
    Send(Vec<u8>),
    /// Run for this long.
    Wait(Duration),
    /// Anything else.
    Verb(Verb),
}

impl Action {
    /// Reads one line, which may be blank or a `#` comment. `verbs` are the machine's own.
    pub fn parse(line: &str, verbs: &[&str]) -> Result<Option<Self>> {
        let (_, words) = words(line).map_err(|_| anyhow!("a quotation is not closed"))?;
        let mut words = words.into_iter().map(|(text, is_quoted)| {
            if is_quoted { oldiron_text::unescape(text) } else { Ok(text.into()) }
        });
        let Some(name) = words.next().transpose()? else { return Ok(None) };
        let name = oldiron_text::escape(&name).to_lowercase();
        let arguments = words.collect::<Result<Vec<_>, _>>()?;
        Ok(Some(match (name.as_str(), &arguments[..]) {
            ("expect", [text]) if !text.is_empty() => Self::Expect(text.clone()),
            ("send", [text]) => Self::Send(text.clone()),
            ("wait", [time]) => Self::Wait(
                super::options::seconds(&String::from_utf8_lossy(time)).map_err(|e| anyhow!(e))?,
            ),
            ("expect" | "send", _) => bail!("expected {name} \"TEXT\""),
            ("wait", _) => bail!("expected wait SECONDS"),
            _ if verbs.contains(&name.as_str()) => Self::Verb(Verb { name, arguments }),
            _ => bail!(
                "found `{name}`, expected one of {}",
                [&["expect", "send", "wait"], verbs].concat().join(", ")
            ),
        }))
    }
}

/// Each word, and whether it was in quotes. Word processors curl them.
fn words(line: &str) -> IResult<&str, Vec<(&str, bool)>> {
    let blanks = || nom::bytes::complete::take_while(char::is_whitespace);
    let inside =
        |closers| recognize(many0_count(alt((preceded(char('\\'), anychar), none_of(closers)))));
    let quoted = alt((
        delimited(char('"'), inside("\"\\"), char('"')),
        delimited(char('\u{201c}'), inside("\u{201d}\"\\"), one_of("\u{201d}\"")),
    ));
    let bare = take_till1(|c: char| c.is_whitespace() || matches!(c, '"' | '#' | '\u{201c}'));
    let word = alt((quoted.map(|text| (text, true)), bare.map(|text| (text, false))));
    let comment = opt(preceded(char('#'), rest));
    all_consuming(delimited(blanks(), many0(terminated(word, blanks())), comment)).parse(line)
}

/// Reads a whole script. Each action comes with its place, as `FILE:LINE`.
pub fn read_script(path: &Path, verbs: &[&str]) -> Result<Vec<(String, Action)>> {
    let text = files::read_text(path, LIMIT)?;
    let mut actions = Vec::new();
    // Ctrl-Z ends a file from CP/M or MS-DOS.
    for (index, line) in text.trim_end_matches('\x1a').lines().enumerate() {
        let place = format!("{}:{}", files::name(path), index + 1);
        let action = Action::parse(line, verbs).with_context(|| place.clone())?;
        actions.extend(action.map(|action| (place, action)));
    }
    Ok(actions)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines() {
        let parse = |line| Action::parse(line, &["power"]).unwrap();
        assert_eq!(parse("  # nothing"), None);
        assert_eq!(parse(r##"EXPECT "# \"" # prompt"##), Some(Action::Expect(b"# \"".to_vec())));
        assert_eq!(parse("send \u{201c}ls\\r\u{201d}"), Some(Action::Send(b"ls\r".to_vec())));
        assert_eq!(parse("wait\t0.5"), Some(Action::Wait(Duration::from_millis(500))));
        let verb = Verb { name: "power".to_owned(), arguments: vec![b"off".to_vec()] };
        assert_eq!(parse("power off"), Some(Action::Verb(verb)));
    }

    #[test]
    fn refusals() {
        for line in [
            "send \"open",
            "send a b",
            "expect \"\"",
            "wait -1",
            "wait nan",
            "jump",
            r#"send "\q""#,
        ] {
            assert!(Action::parse(line, &[]).is_err(), "{line}");
        }
    }
}
