//! The control characters of appendix B.

macro_rules! controls {
    ($($code:literal $variant:ident $name:literal $doc:literal)*) => {
        /// A byte from 80 to AF, which the controller obeys.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[repr(u8)]
        pub enum Control {
            $(#[doc = $doc] $variant = $code,)*
        }

        const ALL: [(Control, &str); 48] = [$((Control::$variant, $name),)*];
    };
}

controls! {
    0x80 NoOperation "no-operation" "Does nothing."
    0x81 ClearScreen "clear-screen" "Clears characters, fields, tabs and colours, and homes the cursor."
    0x82 ClearUnprotected "clear-unprotected" "Clears what is not protected, and homes the cursor."
    0x83 ClearLine "clear-line" "Clears to the end of the field or line."
    0x84 ClearPage "clear-page" "Clears to the end of the field or page."
    0x85 DeleteInLine "delete-in-line" "Deletes a character, closing up the field or line."
    0x86 DeleteInPage "delete-in-page" "Deletes a character, closing up the field or page."
    0x87 DeleteLine "delete-line" "Deletes the cursor's line."
    0x88 InsertLine "insert-line" "Inserts a clear line at the cursor's."
    0x89 Home "home" "Moves to the first position."
    0x8A UpRight "up-right" "Moves up and right."
    0x8B Right "right" "Moves right."
    0x8C Left "left" "Moves left: the driver's backspace."
    0x8D Up "up" "Moves up."
    0x8E Down "down" "Moves down."
    0x8F LineSkip "line-skip" "Moves to the start of the next line."
    0x90 UpLeft "up-left" "Moves up and left."
    0x91 Tab "tab" "Moves to the next tab mark or field."
    0x92 BackTab "back-tab" "Moves to the previous tab mark or field."
    0x93 TabSet "tab-set" "Sets a tab mark."
    0x94 TabClear "tab-clear" "Clears a tab mark."
    0x95 DownLeft "down-left" "Moves down and left."
    0x96 DownRight "down-right" "Moves down and right."
    0x97 StartProtect "start-protect" "Writes the symbol that starts a protected field."
    0x98 EndProtect "end-protect" "Writes the symbol that ends a protected field."
    0x99 ProtectMode "protect-mode" "Enables protect mode."
    0x9A ReadMemory "read-memory" "Named but not described."
    0x9B WriteMemory "write-memory" "Named but not described."
    0x9C ScrollUp "scroll-up" "Moves every line up."
    0x9D ScrollDown "scroll-down" "Moves every line down."
    0x9E InsertInLine "insert-in-line" "Opens a space in the field or line."
    0x9F InsertInPage "insert-in-page" "Opens a space in the field or page."
    0xA0 InverseOff "inverse-off" "Selects normal video."
    0xA1 Green "green" "Selects green."
    0xA2 Blue "blue" "Selects blue."
    0xA3 Cyan "cyan" "Selects cyan."
    0xA4 Red "red" "Selects red."
    0xA5 Yellow "yellow" "Selects yellow."
    0xA6 Magenta "magenta" "Selects magenta."
    0xA7 White "white" "Selects white."
    0xA8 InverseOn "inverse-on" "Selects inverse video."
    0xA9 BlinkOff "blink-off" "Selects steady characters."
    0xAA InsertLineMode "insert-line-mode" "Turns inserting in the field or line on or off."
    0xAB InsertPageMode "insert-page-mode" "Turns inserting in the field or page on or off."
    0xAC BlinkOn "blink-on" "Selects blinking characters."
    0xAD ScrollUpMode "scroll-up-mode" "Enables scroll-up mode."
    0xAE ScrollDownMode "scroll-down-mode" "Enables scroll-down mode."
    0xAF ClearModes "clear-modes" "Ends protect, scroll and insert modes."
}

impl Control {
    /// The control character with this code.
    pub fn from_byte(byte: u8) -> Option<Self> {
        ALL.get(usize::from(byte.wrapping_sub(Self::NoOperation as u8))).map(|entry| entry.0)
    }

    /// The control character with this name, in either case.
    pub fn named(name: &str) -> Option<Self> {
        ALL.iter().find(|entry| entry.1.eq_ignore_ascii_case(name)).map(|entry| entry.0)
    }

    /// Whether the controller may have to pass over the whole screen for it, which is slow.
    pub fn edits_page(self) -> bool {
        matches!(
            self,
            Self::ClearScreen
                | Self::ClearUnprotected
                | Self::ClearPage
                | Self::DeleteInPage
                | Self::InsertInPage
                | Self::DeleteLine
                | Self::InsertLine
                | Self::ScrollUp
                | Self::ScrollDown
                | Self::ProtectMode
        )
    }

    /// Its name in the text form of a stream.
    pub fn name(self) -> &'static str {
        ALL[self as usize - Self::NoOperation as usize].1
    }
}
