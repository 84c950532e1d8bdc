//! Saving what is on the screen.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use image::codecs::png::PngEncoder;
use image::{GrayImage, Luma};
use oldiron_host::files::{self, Content, Output};
use oldiron_sun1::Screen;

#[derive(Args)]
#[command(next_help_heading = "Screen")]
#[group(id = "picture")]
pub struct Options {
    /// Save the screen at the end, as a PNG of 1024 by 800
    #[arg(long, value_name = "FILE")]
    screenshot: Option<PathBuf>,

    /// Save the terminal's 34 rows at the end; - is standard output
    #[arg(long, value_name = "FILE")]
    screen_text: Option<PathBuf>,
}

impl Options {
    pub fn is_wanted(&self) -> bool {
        self.screenshot.is_some() || self.wants_text()
    }

    pub fn wants_text(&self) -> bool {
        self.screen_text.is_some()
    }

    /// Finds out now, not after a long run, if the files cannot be written.
    pub fn check(&self) -> Result<()> {
        for (path, content) in
            [(&self.screenshot, Content::Binary), (&self.screen_text, Content::Text)]
        {
            // Opening a named pipe twice would end its reader's input early.
            if let Some(path) =
                path.as_deref().filter(|path| path.is_file() || path.is_dir() || !path.exists())
            {
                Output::create(Some(path), content)?;
            }
        }
        Ok(())
    }

    pub fn save(&self, screen: Option<Screen>, text: Option<String>) -> Result<()> {
        if let Some((path, screen)) = self.screenshot.as_ref().zip(screen) {
            screenshot(path, screen)?;
        }
        let wanted = self.screen_text.as_deref().zip(text);
        wanted
            .map_or(Ok(()), |(path, text)| files::write(Some(path), Content::Text, text.as_bytes()))
    }
}

pub fn screenshot(path: &Path, screen: Screen) -> Result<()> {
    let pixel = |x, y| Luma([if screen.is_white(x as usize, y as usize) { 255_u8 } else { 0 }]);
    let mut output = Output::create(Some(path), Content::Binary)?;
    GrayImage::from_fn(Screen::WIDTH as u32, Screen::HEIGHT as u32, pixel)
        .write_with_encoder(PngEncoder::new(&mut output))?;
    output.finish()
}
