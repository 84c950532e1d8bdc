//! From characters and named keys back to up/down codes.

use crate::entry::{Entry, Kind};
use crate::keyboard::{CAPSMASK, CTRLMASK, IDLE_KEY, Keyboard, METAMASK, Map, RELEASED, SHIFTMASK};
use crate::shift::{Action, ShiftState};
use crate::translate::AbortDetector;

/// The bit of `SHIFTKEYS+SHIFTLOCK`.
pub(crate) const SHIFT_LOCK: u32 = 0x0002;

/// Knows which keys to strike for each character.
///
/// Each stroke starts and ends with no key down and no lock on, and closes with [`IDLE_KEY`].
/// It is found by trying it on the tables, so it translates back to what was asked for.
#[derive(Clone, Debug)]
pub struct Typist {
    by_character: Vec<Option<Vec<u8>>>,
    by_entry: Vec<Option<Vec<u8>>>,
    abort: [u8; 5],
}

impl Typist {
    /// Works out the simplest stroke for everything that `keyboard` can send.
    pub fn new(keyboard: &Keyboard) -> Self {
        let [first, second] = keyboard.abort_keys();
        let mut typist = Self {
            by_character: vec![None; 256],
            by_entry: vec![None; 256],
            abort: [first, second, second | RELEASED, first | RELEASED, IDLE_KEY],
        };
        // Keys that change with shift or control are the main block; prefer them to a keypad.
        let mut keys: Vec<u8> = (0..IDLE_KEY).collect();
        let same_in = |map, key| keyboard.entry(map, key) == keyboard.entry(Map::Normal, key);
        keys.sort_by_key(|&key| (same_in(Map::Shifted, key), same_in(Map::Control, key)));
        for held in chords(keyboard) {
            for &key in keys.iter().filter(|key| !held.contains(key)) {
                typist.learn(keyboard, &held, key);
            }
        }
        typist
    }

    /// The codes that type `character`. From 0x80 up, that takes a Meta key.
    pub fn character(&self, character: u8) -> Option<&[u8]> {
        self.by_character[usize::from(character)].as_deref()
    }

    /// The codes that strike a key with this entry, such as [`Entry::UP`] or a function key.
    pub fn entry(&self, entry: Entry) -> Option<&[u8]> {
        self.by_entry[usize::from(entry.0)].as_deref()
    }

    /// The codes of the abort sequence.
    pub fn abort(&self) -> &[u8] {
        &self.abort
    }

    fn learn(&mut self, keyboard: &Keyboard, held: &[u8], key: u8) {
        let Some((codes, entry, sent)) = stroke(keyboard, held, key) else { return };
        // What NOSCROLL sends depends on what went before.
        if let ([character @ ..=0xFF], false) = (&sent[..], entry == Entry::NOSCROLL) {
            self.by_character[*character as usize].get_or_insert_with(|| codes.clone());
        }
        self.by_entry[usize::from(entry.0)].get_or_insert(codes);
    }
}

/// The sets of modifier keys worth holding, simplest first.
fn chords(keyboard: &Keyboard) -> Vec<Vec<u8>> {
    let key_for = |wanted: &dyn Fn(Kind) -> bool| {
        (0..IDLE_KEY).find(|&key| wanted(keyboard.entry(Map::Normal, key).kind()))
    };
    let shifts = [SHIFTMASK & !SHIFT_LOCK, CTRLMASK, SHIFT_LOCK, CAPSMASK]
        .map(|mask| key_for(&|kind| matches!(kind, Kind::Shift(bit) if bit & mask != 0)));
    let mut chords = vec![vec![]];
    chords.extend(shifts.into_iter().flatten().map(|key| vec![key]));
    if let Some(meta) = key_for(&|kind| kind == Kind::Bucky(METAMASK)) {
        let with_meta: Vec<_> = chords.iter().map(|held| [&[meta], &held[..]].concat()).collect();
        chords.extend(with_meta);
    }
    chords
}

/// The codes for striking `key` with `held` down, with the key's entry and what is sent;
/// `None` if that sends nothing, aborts, or leaves a shift on.
fn stroke(keyboard: &Keyboard, held: &[u8], key: u8) -> Option<(Vec<u8>, Entry, Vec<u32>)> {
    let mut codes = [held, &[key, key | RELEASED]].concat();
    for &modifier in held.iter().rev() {
        codes.push(modifier | RELEASED);
        // A press-on, press-off lock needs a second stroke.
        if keyboard.entry(Map::Up, modifier) != keyboard.entry(Map::Normal, modifier) {
            codes.extend([modifier, modifier | RELEASED]);
        }
    }
    codes.push(IDLE_KEY);

    let (mut state, mut abort) = (ShiftState::default(), AbortDetector::default());
    let abort_keys = keyboard.abort_keys();
    let (mut struck, mut sent) = (None, Vec::new());
    for &code in &codes {
        if abort.detect(abort_keys, code) {
            return None;
        }
        let entry = keyboard.entry(Map::for_mask(state.mask_for(code)), code);
        if let Action::Send(characters) = state.apply(keyboard, code, entry) {
            struck = Some((code == key).then_some(entry)?);
            sent.extend_from_slice(&characters);
        }
    }
    let at_rest = Map::for_mask(state.shiftmask) == Map::Normal && state.buckybits == 0;
    Some((codes, struck.filter(|_| at_rest)?, sent))
}
