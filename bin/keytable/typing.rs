//! `keytable type`.

use std::borrow::Cow;
use std::io::Write;

use anyhow::{Context, Result};
use clap::Args;
use oldiron_host::command::Status;
use oldiron_host::files::{self, Content, Output};
use oldiron_host::keytables::Reading;
use oldiron_keytable::{Action, Entry, Keyboard, ShiftState, Typist};
use oldiron_text::escape;

use crate::stream::{Stream, TEXT_LIMIT};

/// Turn text into up/down key codes
///
/// Each character is typed with the fewest keys, and followed by the idle code, 7f. The escape
/// sequence of an arrow or function key is typed as that key.
#[derive(Args)]
#[command(after_help = "Examples:
  keytable type --keyboard vt --return commands.txt -o codes.bin
  printf 'Hi' | keytable type --hex")]
pub struct Type {
    #[command(flatten)]
    stream: Stream,
    /// Type each line end as Return
    #[arg(long = "return")]
    returns: bool,
    #[command(flatten)]
    reading: Reading,
}

impl Type {
    pub fn run(self) -> Result<Status> {
        let Stream { file, hex, output, .. } = &self.stream;
        let keyboard = self.stream.keyboard(&self.reading)?;
        let mut output =
            Output::create(output.as_deref(), if *hex { Content::Text } else { Content::Binary })?;
        let bytes = files::read(file, TEXT_LIMIT)?;
        let text = unmarked(&bytes);
        let typist = Typist::new(&keyboard);
        let sequences = sequences(&keyboard, &typist);
        let mut rest = &text[..];
        while let [first, ..] = *rest {
            let (length, codes) = match sequences
                .iter()
                .find(|(sent, _)| sent[0] == first && rest.starts_with(sent))
            {
                Some((sent, codes)) => (sent.len(), Some(*codes)),
                None if self.returns && rest.starts_with(b"\r\n") => (2, typist.character(b'\r')),
                None if self.returns && first == b'\n' => (1, typist.character(b'\r')),
                None => (1, typist.character(first)),
            };
            let codes = codes.with_context(|| {
                let before = &text[..text.len() - rest.len()];
                let (line, found) = (before.split(|&byte| byte == b'\n').count(), escape(&[first]));
                let (file, keyboard) = (files::name(file), keyboard.name());
                format!("{file}: line {line}: `{found}` cannot be typed on {keyboard}")
            })?;
            if *hex {
                for (left, code) in (0..codes.len()).rev().zip(codes) {
                    write!(output, "{code:02x}{}", if left == 0 { '\n' } else { ' ' })?;
                }
            } else {
                output.write_all(codes)?;
            }
            rest = &rest[length..];
        }
        output.finish().map(|()| Status::DONE)
    }
}

/// `bytes` without a byte-order mark. Line ends stay, since CR and LF are different keys.
fn unmarked(bytes: &[u8]) -> Cow<'_, [u8]> {
    match bytes {
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => {
            oldiron_text::from_utf16(bytes).unwrap_or_default().into_bytes().into()
        }
        _ => bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes).into(),
    }
}

/// What each string and function key sends, longest first, with the codes that strike it.
fn sequences<'a>(keyboard: &Keyboard, typist: &'a Typist) -> Vec<(Vec<u8>, &'a [u8])> {
    let sequence = |entry| match ShiftState::default().apply(keyboard, 0, entry) {
        Action::Send(sent) if sent.len() > 1 => {
            Some((sent.iter().map(|&value| value as u8).collect::<Vec<_>>(), typist.entry(entry)?))
        }
        _ => None,
    };
    let mut sequences: Vec<_> = (0..=u8::MAX).map(Entry).filter_map(sequence).collect();
    sequences.sort_by_key(|(sent, _)| std::cmp::Reverse(sent.len()));
    sequences
}
