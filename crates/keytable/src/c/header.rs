//! The names of kbd.h and of the PROM's keyboard.h, for sources that come without them.

use std::sync::LazyLock;

use super::lex::{self, Class};
use crate::entry::{
    BUCKY_NAMES, BUCKYBITS, FUNCTION_GROUPS, FUNNY, FUNNY_NAMES, LEFTFUNC, SHIFT_NAMES, SHIFTKEYS,
    STRING, STRING_NAMES,
};
use crate::keyboard::{CAPSMASK, CTLSMASK, CTRLMASK, KTAB_STRLEN, METAMASK, RELEASED, SHIFTMASK};

const GROUP_BASES: [&str; 4] = ["LEFTFUNC", "RIGHTFUNC", "TOPFUNC", "BOTTOMFUNC"];
const PLAIN_VALUES: [(&str, u32); 18] = [
    ("SHIFTKEYS", SHIFTKEYS as u32),
    ("BUCKYBITS", BUCKYBITS as u32),
    ("FUNNY", FUNNY as u32),
    ("STRING", STRING as u32),
    ("CAPSMASK", CAPSMASK),
    ("SHIFTMASK", SHIFTMASK),
    ("CTRLMASK", CTRLMASK),
    ("UPMASK", RELEASED as u32),
    ("CTLSMASK", CTLSMASK),
    ("METAMASK", METAMASK),
    ("SYSTEMMASK", METAMASK << 1),
    ("KTAB_STRLEN", KTAB_STRLEN as u32),
    ("IDLEKEY", 0x7F),
    ("ERRORKEY", 0x7E),
    ("RESETKEY", 0xFF),
    ("NOTPRESENT", 0xFF),
    ("ALT", 6),
    ("NULL", 0),
];

/// Each macro's name, with its parameters, and its value.
pub(super) static MACROS: LazyLock<Vec<(String, String)>> = LazyLock::new(|| {
    let mut values: Vec<(&str, u32)> = PLAIN_VALUES.to_vec();
    values.extend(SHIFT_NAMES.into_iter().zip(0..));
    values.extend(BUCKY_NAMES.into_iter().zip(0..));
    values.extend(FUNNY_NAMES.into_iter().zip(FUNNY.into()..));
    values.extend(STRING_NAMES.into_iter().zip(0..));
    values.extend(STRING_NAMES.map(prom_name).into_iter().zip(0..));
    values.extend(["PF1", "PF2", "PF3", "PF4"].into_iter().zip(5..));
    values.extend(GROUP_BASES.into_iter().zip((LEFTFUNC.into()..).step_by(16)));
    values.extend([("ABORTKEY1", 1), ("ABORTKEY2", 77)]);
    let constants = values.iter().map(|&(name, value)| {
        (name.to_owned(), if value < 16 { value.to_string() } else { format!("0x{value:X}") })
    });
    let functions = (FUNCTION_GROUPS.iter().zip((LEFTFUNC..=u8::MAX).step_by(16)))
        .map(|(group, base)| (format!("{group}(n)"), format!("(0x{base:X}+(n)-1)")));
    constants.chain(functions).collect()
});

/// The PROM's name for a string number: `UP` for `UPARROW`.
pub(super) fn prom_name(name: &str) -> &str {
    name.trim_end_matches("ARROW")
}

/// Whether an `#include` of `path` asks for the names built in here.
pub(super) fn is_built_in(path: &str) -> bool {
    matches!(path.rsplit('/').next(), Some("kbd.h" | "keyboard.h"))
}

/// The longest name of a table. Reports repeat it on each line.
pub(crate) const NAME_LIMIT: usize = 255;

/// Whether generated C can call a table `name`.
pub(crate) fn is_table_name(name: &str) -> bool {
    const TAKEN: &str = "auto break case char const continue default do double else enum extern \
        float for goto if int long register return short signed sizeof static struct switch \
        typedef union unsigned void volatile while \
        keymap keyboard keytables nkeytables keystringtab KStrTab";
    lex::classify(name) == Some(Class::Name)
        && !TAKEN.split(' ').any(|word| word == name)
        && !MACROS.iter().any(|(taken, _)| taken == name)
}
