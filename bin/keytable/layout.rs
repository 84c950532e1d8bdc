//! Where the keys sit. The rows follow from the key numbers; widths and gaps are approximate.

/// A row is a list of key numbers, ranges such as `5-18`, and gaps (`_`). `:N` is a width in
/// quarters of a key, and the default is 4.
type Rows = &'static [&'static str];

const MICRO_SWITCH: Rows = &[
    "1-3 _:2 5-19 _:3 21-23",
    "25-27 _:2 29-42 43:5 _:2 45-47",
    "49-51 _:2 53:6 54-66 _:5 68-70",
    "72-74 _:2 76:7 77-88 89:6 _:2 91-93",
    "95-97 _:2 100:9 101-110 111:7 112 _:3 114-116",
    "_:18 122:6 _:2 123:34 _:2 124:6 113:5",
];
const SUN_2: Rows = &[
    "1-3 _:2 5-19 _:2 21-23",
    "25-27 _:2 29-43 _:2 45-47",
    "49-51 _:2 53:6 54-65 66:6 _:2 68-70",
    "72-74 _:2 76:7 77-88 89:5 _:2 91-93",
    "95-97 _:2 99:9 100-109 110:7 111 _:2 112-114",
    "_:22 120:6 121:32 122:6",
];
const VT100: Rows = &[
    "1:6 _:42 10-13 _:2 15-18",
    "19-34 _:2 35-38",
    "39:6 40-51 _:4 52:6 _:2 53-56",
    "57-69 70:8 71 _:2 72-75",
    "76 77:7 78-87 88:7 89:6 _:2 90:8 92-93",
    "_:15 98:36",
];
/// For a keyboard that is none of those.
const BY_NUMBER: Rows = &["0-15", "16-31", "32-47", "48-63", "64-79", "80-95", "96-111", "112-127"];

/// A key's place, in quarters of a key across and in rows down.
pub struct Cap {
    pub key: u8,
    pub left: u32,
    pub width: u32,
    pub row: u32,
}

/// The places of `keys`, in the smallest layout that has them all.
pub fn arrange(keys: &[u8]) -> Vec<Cap> {
    let layouts = [VT100, MICRO_SWITCH, SUN_2].into_iter().map(caps);
    let mut fitting =
        layouts.filter(|caps| keys.iter().all(|&key| caps.iter().any(|c| c.key == key)));
    let mut caps = fitting.next().unwrap_or_else(|| caps(BY_NUMBER));
    caps.retain(|cap| keys.contains(&cap.key));
    caps
}

fn caps(rows: Rows) -> Vec<Cap> {
    let mut caps = Vec::new();
    for (row, text) in (0..).zip(rows) {
        let mut left = 0;
        for item in text.split(' ') {
            let (keys, width) = item.split_once(':').unwrap_or((item, "4"));
            let (first, last) = keys.split_once('-').unwrap_or((keys, keys));
            let width = width.parse().unwrap_or(4);
            let (Ok(first), Ok(last)) = (first.parse(), last.parse()) else {
                left += width;
                continue;
            };
            for key in first..=last {
                caps.push(Cap { key, left, width, row });
                left += width;
            }
        }
    }
    caps
}
