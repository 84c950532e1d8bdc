//! Naming addresses.

use oldiron_loadfile::Symbol;

/// Further than this from the symbol below it, an address is taken to have nothing to do with it.
const REACH: u32 = 0x8000;

/// Symbols in the order of their addresses.
#[derive(Default)]
pub struct Symbols(Vec<Symbol>);

impl Symbols {
    pub fn new(symbols: Vec<Symbol>) -> Self {
        Self(symbols)
    }

    /// The names of exactly this address.
    pub fn at(&self, address: u32) -> impl Iterator<Item = &str> {
        let first = self.0.partition_point(|symbol| symbol.address < address);
        self.0[first..]
            .iter()
            .take_while(move |symbol| symbol.address == address)
            .map(|symbol| symbol.name.as_str())
    }

    /// `name` or `name+0x12`.
    pub fn describe(&self, address: u32) -> Option<String> {
        let symbol = self.0[..self.0.partition_point(|symbol| symbol.address <= address)].last()?;
        match address - symbol.address {
            0 => Some(symbol.name.clone()),
            offset @ ..REACH => Some(format!("{}+{offset:#x}", symbol.name)),
            _ => None,
        }
    }
}
