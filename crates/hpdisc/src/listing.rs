//! The octal listing: a dump as text, the way it is printed and typed in again (hp-octal(5)).

use std::io::{self, Write};

use crate::words::{SECTOR_WORDS, is_printable};
use crate::{LineError, Model, Sector, characters};

const ROW: usize = 8;

/// Writes `words` as sector `sector` of `model`: a heading, then rows of octal and text.
pub fn write_sector(
    output: &mut impl Write,
    model: Model,
    sector: Sector,
    words: &[u16],
) -> io::Result<()> {
    writeln!(output, "# {}", model.logical(sector))?;
    let mut line = Vec::new();
    for (address, row) in (model.word_offset(sector)..).step_by(ROW).zip(words.chunks(ROW)) {
        line.clear();
        write!(line, "{address:08o}:")?;
        for word in row {
            line.push(b' ');
            line.extend([15, 12, 9, 6, 3, 0].map(|shift| b'0' + (word >> shift & 7) as u8));
        }
        line.extend(b"  |");
        line.extend(characters(row).iter().map(|&c| if is_printable(c) { c } else { b'.' }));
        line.extend(b"|\n");
        output.write_all(&line)?;
    }
    Ok(())
}

/// Writes all of `words`, less the sectors of zeros that are neither first nor last.
pub fn write(output: &mut impl Write, model: Model, words: &[u16]) -> io::Result<()> {
    let last = model.sector_of(words.len().saturating_sub(1));
    for (sector, words) in (0..).map(Sector).zip(words.chunks(model.sector_words())) {
        if sector == Sector(0) || sector == last || words.iter().any(|&word| word != 0) {
            write_sector(output, model, sector, words)?;
        }
    }
    Ok(())
}

/// Whether `bytes` are text in which most lines open with an octal number.
pub fn is_listing(bytes: &[u8]) -> bool {
    let text = oldiron_text::decode(&bytes[..bytes.len().min(4096)]);
    let rows = || text.lines().filter_map(|line| fields(line).next());
    let is_octal = |field: &&str| field.trim_end_matches(':').bytes().all(|c| c.is_ascii_digit());
    !text.lines().flat_map(fields).any(|field| field.contains(char::is_control))
        && rows().filter(is_octal).count() * 2 >= rows().count().max(1)
}

fn fields(line: &str) -> impl Iterator<Item = &str> {
    let data = line.split(['#', ';', '|', '*']).next().unwrap_or_default();
    data.split(|c: char| c.is_whitespace() || matches!(c, ',' | '\x1a' | '\u{feff}'))
        .flat_map(|field| field.split_inclusive(':'))
}

/// The words of a listing. Those that it skips are zero.
pub fn read(text: &str) -> Result<Vec<u16>, LineError> {
    Reader::read(text).map(|reader| reader.words)
}

/// The same, from the first sector that it has words for: a part of a dump, wherever that lay.
pub fn read_part(text: &str) -> Result<Vec<u16>, LineError> {
    let Reader { mut words, given, .. } = Reader::read(text)?;
    let first = given.iter().position(|&is_given| is_given).unwrap_or(0);
    words.drain(..first / SECTOR_WORDS * SECTOR_WORDS);
    Ok(words)
}

#[derive(Default)]
struct Reader {
    words: Vec<u16>,
    given: Vec<bool>,
    next: usize,
}

impl Reader {
    fn read(text: &str) -> Result<Self, LineError> {
        let mut reader = Self::default();
        for (line, text) in (1..).zip(text.lines()) {
            reader.line(text).map_err(|message| LineError { line, message })?;
        }
        Ok(reader)
    }

    fn line(&mut self, line: &str) -> Result<(), String> {
        let mut fields = fields(line);
        let opening: Vec<_> = fields.by_ref().take(ROW + 2).collect();
        // A printout's rows are eight words, so a ninth number in front is the address.
        let addressed =
            opening.len() == ROW + 1 || opening.first().is_some_and(|f| f.ends_with(':'));
        if addressed {
            self.next = octal(opening[0].trim_end_matches(':'), usize::MAX, "an octal address")?;
        }
        for field in opening.into_iter().skip(addressed.into()).chain(fields) {
            self.store(octal(field, 0o177777, "an octal word from 0 to 177777")? as u16)?;
        }
        Ok(())
    }

    fn store(&mut self, word: u16) -> Result<(), String> {
        let at = self.next;
        if at >= Model::HP2883.words() {
            return Err(format!("address {at:o} is past the end of the largest disc"));
        }
        if at >= self.words.len() {
            let more = at + 1 - self.words.len();
            self.words
                .try_reserve(more)
                .and(self.given.try_reserve(more))
                .map_err(|_| "out of memory")?;
            self.words.resize(at + 1, 0);
            self.given.resize(at + 1, false);
        }
        if self.given[at] && self.words[at] != word {
            let old = self.words[at];
            return Err(format!(
                "found {word:06o} for address {at:o}, which already has {old:06o}"
            ));
        }
        (self.words[at], self.given[at], self.next) = (word, true, at + 1);
        Ok(())
    }
}

fn octal(field: &str, most: usize, expected: &str) -> Result<usize, String> {
    let number = usize::from_str_radix(field, 8).ok().filter(|&number| number <= most);
    number.ok_or_else(|| {
        let shown: String = field.chars().take(20).collect();
        format!("found `{}`, expected {expected}", oldiron_text::escape(shown.as_bytes()))
    })
}
