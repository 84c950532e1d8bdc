//! The blocks that an editor has written.
//!
//! They may come to gigabytes, so memory is taken in large pieces, and its lack is an error.

use std::io;

use crate::Block;

/// The block numbers in one table of places, and the blocks in one piece of memory.
const PIECE: usize = 2048;

#[derive(Default)]
pub(crate) struct Overlay {
    /// Each block's place among the pieces. A table is empty until it is needed.
    tables: Vec<Vec<Option<u32>>>,
    pieces: Vec<Vec<Block>>,
    count: usize,
}

fn split(number: usize) -> (usize, usize) {
    (number / PIECE, number % PIECE)
}

impl Overlay {
    fn place(&self, number: u32) -> Option<(usize, usize)> {
        let (table, entry) = split(number as usize);
        Some(split((*self.tables.get(table)?.get(entry)?)? as usize))
    }

    pub(crate) fn get(&self, number: u32) -> Option<&Block> {
        self.place(number).map(|(piece, index)| &self.pieces[piece][index])
    }

    pub(crate) fn insert(&mut self, number: u32, block: &Block) -> io::Result<()> {
        if let Some((piece, index)) = self.place(number) {
            self.pieces[piece][index] = *block;
            return Ok(());
        }
        let ((table, entry), (piece, _)) = (split(number as usize), split(self.count));
        let (table, piece) = (room(&mut self.tables, table)?, room(&mut self.pieces, piece)?);
        table.resize(PIECE, None);
        table[entry] = Some(self.count as u32);
        piece.push(*block);
        self.count += 1;
        Ok(())
    }

    /// Each block after its number, in order.
    pub(crate) fn blocks(&self) -> impl Iterator<Item = (u32, &Block)> {
        let used = self.tables.iter().enumerate().filter(|(_, table)| !table.is_empty());
        used.flat_map(|(table, _)| (table * PIECE) as u32..((table + 1) * PIECE) as u32)
            .filter_map(|number| Some((number, self.get(number)?)))
    }
}

/// The list at `index`, with room for a whole piece.
fn room<T>(lists: &mut Vec<Vec<T>>, index: usize) -> io::Result<&mut Vec<T>> {
    if lists.len() <= index {
        lists.try_reserve(index + 1 - lists.len())?;
        lists.resize_with(index + 1, Vec::new);
    }
    let list = &mut lists[index];
    list.try_reserve_exact(PIECE - list.len())?;
    Ok(list)
}
