//! `--window`, on a real X server with real key and pointer events.

use std::process::Stdio;
use std::time::{Duration, Instant};

use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConnectionExt, ImageFormat};

use crate::{Folder, Running, read_until};

struct Desktop {
    _server: Running,
    display: String,
    folder: Folder,
}

impl Desktop {
    fn new(size: &str) -> Self {
        let folder = Folder::new();
        let mut command = folder
            .process(&format!("Xvfb -displayfd 1 -nolisten tcp -noreset -screen 0 {size}x24"));
        let mut server = Running::start(command.stderr(Stdio::null()));
        let display = format!(":{}", read_until(server.0.stdout.as_mut().unwrap(), "\n").trim());
        Self { _server: server, display, folder }
    }

    fn start(&self, line: &str) -> Running {
        Running::start(self.folder.process(line).env("DISPLAY", &self.display))
    }

    fn xdotool(&self, arguments: &str) {
        self.start(&format!("xdotool {arguments}")).finish();
    }

    /// Waits until the X server shows white at a point.
    fn await_white(&self, x: i16, y: i16) {
        let (connection, screen) = x11rb::connect(Some(&self.display)).unwrap();
        let (root, start) = (connection.setup().roots[screen].root, Instant::now());
        while connection
            .get_image(ImageFormat::Z_PIXMAP, root, x, y, 1, 1, !0)
            .unwrap()
            .reply()
            .unwrap()
            .data[..3]
            != [255; 3]
        {
            assert!(start.elapsed() < Duration::from_mins(1), "{x},{y} stays black");
            std::thread::sleep(Duration::from_millis(20));
        }
    }
}

#[test]
#[ignore = "needs Xvfb, xdotool and xclip"]
fn typing_pasting_aborting_and_a_screenshot_at_twice_the_size() {
    let desktop = Desktop::new("2048x1600");
    desktop.folder.write("pasted", "e 4000\n");
    let mut xclip = desktop.folder.process("xclip -quiet -selection clipboard pasted");
    let mut clipboard =
        Running::start(xclip.env("DISPLAY", &desktop.display).stderr(Stdio::piped()));
    read_until(clipboard.0.stderr.as_mut().unwrap(), "request number 1");
    let sun =
        desktop.start("sun1 boot --window --scale 2 --until 1982? --screen-text - --timeout 100");
    desktop.await_white(2047, 1599);
    desktop.xdotool("mousemove 500 500 type E4009");
    desktop.xdotool("key BackSpace 0 Return 1 9 8 2 Return q Return F11 F12 F9");
    let text = sun.finish();
    assert!(text.contains(">E4000\n004000: FFFF? 1982\n") && text.contains("\nAbort at"), "{text}");
    assert!(text.contains(">e 4000\n004000: 1982?") && desktop.folder.path("sun1-1.png").exists());
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn the_captured_mouse_reaches_the_guest() {
    let desktop = Desktop::new("1024x800");
    let sun = desktop.start("sun1 run keys.srec mouse --window --timeout 100");
    desktop.await_white(0, 0);
    desktop.xdotool("mousemove 9 9 key F10");
    desktop.xdotool("search --sync --name releases");
    desktop.xdotool("mousemove_relative -- 40 -25 click 1");
    assert_eq!(sun.finish(), "click at 40,25\n");
}
