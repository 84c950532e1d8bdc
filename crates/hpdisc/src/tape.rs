//! SIMH's .tap container: each record lies between two copies of its length.

use crate::Fault;

const MARK: u32 = 0;
const GAP: u32 = 0xFFFF_FFFE;
const END_OF_MEDIUM: u32 = 0xFFFF_FFFF;
const BAD: u32 = 1 << 31;
/// From a label to a full block. Any repeating pattern has the shape of longer records.
const FIRST_RECORD: std::ops::RangeInclusive<usize> = 20..=2050;

/// The records between two tape marks.
#[derive(Default)]
pub(crate) struct TapeFile<'a> {
    /// The byte at which the first record starts.
    pub offset: usize,
    pub records: Vec<&'a [u8]>,
}

fn length_at(bytes: &[u8], at: usize) -> Option<u32> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

/// The record at `at` and the offset after it, if its two lengths agree.
fn record(bytes: &[u8], at: usize) -> Option<(&[u8], usize)> {
    let head = length_at(bytes, at).filter(|head| head & !BAD != 0)?;
    let data = bytes.get(at + 4..)?.get(..(head & !BAD) as usize)?;
    let end = at + 4 + data.len();
    let tail =
        [end + data.len() % 2, end].into_iter().find(|&t| length_at(bytes, t) == Some(head))?;
    Some((data, tail + 4))
}

/// Whether `bytes` open, after a few marks at most, with a record such as dump tapes have.
pub fn is_tape(bytes: &[u8]) -> bool {
    let first = (0..16).step_by(4).find(|&at| !matches!(length_at(bytes, at), Some(MARK | GAP)));
    first.and_then(|at| record(bytes, at)).is_some_and(|(data, next)| {
        FIRST_RECORD.contains(&data.len())
            && (matches!(length_at(bytes, next), None | Some(MARK | GAP | END_OF_MEDIUM))
                || record(bytes, next).is_some()
                || &data[2..6] == b"LBTS")
            && data.iter().any(|&byte| byte != 0)
    })
}

/// The files on a tape. After a broken record, reading takes up again at the next whole one.
pub(crate) fn files<'a>(bytes: &'a [u8], faults: &mut Vec<Fault>) -> Vec<TapeFile<'a>> {
    let mut files = Vec::new();
    let (mut file, mut at) = (TapeFile::default(), 0);
    let mut close = |file: TapeFile<'a>| files.extend((!file.records.is_empty()).then_some(file));
    while let Some(head) = length_at(bytes, at).filter(|&head| head != END_OF_MEDIUM) {
        if head == MARK || head == GAP {
            if head == MARK {
                close(std::mem::take(&mut file));
            }
            at += 4;
        } else if let Some((data, next)) = record(bytes, at) {
            if head & BAD != 0 {
                faults.push(Fault::new(at / 2, "this record was read from tape with an error"));
            }
            if file.records.is_empty() {
                file.offset = at;
            }
            file.records.push(data);
            at = next;
        } else {
            let message =
                format!("found a record length of {head}, expected it again after the data");
            faults.push(Fault::new(at / 2, message));
            close(std::mem::take(&mut file));
            at = (at + 1..bytes.len())
                .find(|&at| record(bytes, at).is_some())
                .unwrap_or(bytes.len());
        }
    }
    close(file);
    files
}
