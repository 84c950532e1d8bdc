//! The DCI's driver and screen: a stream is written, and then requests are served.

#![no_main]

use libfuzzer_sys::fuzz_target;
use oldiron_dci::{Buffers, Configuration, Driver, Machine};
use oldiron_dcichain::message::{Codes, Kind, Request};

// The first byte is the length of a request, and the stream follows that.
fuzz_target!(|input: &[u8]| {
    let [length, rest @ ..] = input else { return };
    let Some((request, stream)) = rest.split_at_checked(usize::from(length % 64)) else { return };
    let configuration = Configuration::default();
    let mut machine = Machine::new(&configuration);
    let mut driver = Driver::start(&configuration, &mut machine);
    let mut buffers = Buffers::default();
    let mut write = Request::new(Kind::Write, 0);
    let Ok(chain) = buffers.allocate(stream) else { return };
    write.chain = chain;
    driver.serve(&write, &mut machine, &mut buffers);
    if let Ok(mut request) = Request::decode(request, Codes::default()) {
        request.crt = 0;
        request.chain = buffers.allocate(stream).unwrap();
        driver.serve(&request, &mut machine, &mut buffers);
    }
    let screen = machine.screen(0).unwrap();
    _ = (screen.text(), screen.entry_fields());
});
