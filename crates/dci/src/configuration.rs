//! Which cards and CRTs there are: the `DCI_INFO` table of 4.4.2.

use std::str::FromStr;

use oldiron_text::number;

use crate::registers::{ICB_SIZE, Register};

const SLOTS: u8 = 16;
const CRTS_PER_CARD: u8 = 16;

/// One card and its CRTs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CardSetting {
    /// Its slot on the Internal System Bus, 0 to 15.
    pub slot: u8,
    /// How many CRTs it has, 1 to 16.
    pub crts: u8,
    /// The CYBER equipment number of its first CRT. The rest follow.
    pub first: u16,
}

impl CardSetting {
    fn unit(self, crt: u16) -> Option<u8> {
        u8::try_from(crt.checked_sub(self.first)?).ok().filter(|&unit| unit < self.crts)
    }
}

impl FromStr for CardSetting {
    type Err = ConfigurationError;

    /// Reads `SLOT,CRTS,FIRST`. [`Configuration::with_cards`] checks the ranges.
    fn from_str(text: &str) -> Result<Self, ConfigurationError> {
        let parse = || {
            let (slot, rest) = text.split_once(',')?;
            let (crts, first) = rest.split_once(',')?;
            Some(Self {
                slot: number(slot).ok()?,
                crts: number(crts).ok()?,
                first: number(first).ok()?,
            })
        };
        parse().ok_or(ConfigurationError("a slot, a count and a first number, such as 4,16,0"))
    }
}

/// Hardware that cannot be.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected {0}")]
pub struct ConfigurationError(&'static str);

/// One or two cards, and where their registers are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Configuration {
    pub(crate) cards: Vec<CardSetting>,
    pub(crate) icb_base: u32,
}

impl Default for Configuration {
    /// CRTs 0 to 15 in slot 4, and 16 to 31 in slot 5.
    fn default() -> Self {
        let card = |slot, first| CardSetting { slot, crts: CRTS_PER_CARD, first };
        Self { cards: vec![card(4, 0), card(5, 16)], icb_base: 0xFF_0000 }
    }
}

impl Configuration {
    /// The same with other cards.
    pub fn with_cards(self, cards: &[CardSetting]) -> Result<Self, ConfigurationError> {
        let require = |is_so: bool, what| is_so.then_some(()).ok_or(ConfigurationError(what));
        require(matches!(cards.len(), 1 | 2), "one or two cards")?;
        for card in cards {
            require(card.slot < SLOTS, "a slot from 0 to 15")?;
            require((1..=CRTS_PER_CARD).contains(&card.crts), "1 to 16 CRTs on a card")?;
            let last = card.first.checked_add(u16::from(card.crts) - 1);
            require(last.is_some(), "equipment numbers up to 65535")?;
        }
        if let [one, two] = cards {
            require(one.slot != two.slot, "cards in different slots")?;
            let are_apart = one.unit(two.first).or(two.unit(one.first)).is_none();
            require(are_apart, "cards with different equipment numbers")?;
        }
        Ok(Self { cards: cards.to_vec(), ..self })
    }

    /// The same with the Internal Control Bus registers at `icb_base`, which D980 does not give.
    pub fn with_icb_base(self, icb_base: u32) -> Result<Self, ConfigurationError> {
        let is_taken = Register::at(icb_base, u32::MAX).is_some();
        if !icb_base.is_multiple_of(ICB_SIZE) || icb_base >= 1 << 24 || is_taken {
            return Err(ConfigurationError(
                "a 24-bit multiple of 0x80, clear of the CRT registers",
            ));
        }
        Ok(Self { icb_base, ..self })
    }

    /// The equipment number of the first card's first CRT.
    pub fn first_crt(&self) -> u16 {
        self.cards[0].first
    }

    /// Whether a CRT has this equipment number.
    pub fn has_crt(&self, crt: u16) -> bool {
        self.locate(crt).is_some()
    }

    /// The index of a CRT's card, and its unit number there (4.4.5).
    pub(crate) fn locate(&self, crt: u16) -> Option<(usize, u8)> {
        self.cards.iter().enumerate().find_map(|(index, card)| Some((index, card.unit(crt)?)))
    }
}
