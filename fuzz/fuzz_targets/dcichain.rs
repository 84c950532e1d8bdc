//! Display streams in each form, layouts, buffer chains and messages.

#![no_main]

use libfuzzer_sys::fuzz_target;
use oldiron_dcichain::chain::{self, Chain, Origin};
use oldiron_dcichain::message::{Codes, Message, Request, Response};
use oldiron_dcichain::stream::{self, Commands};
use oldiron_dcichain::{Field, Layout};
use oldiron_fuzz::{choose, show};
use oldiron_loadfile::Image;
use oldiron_text::decode;

fuzz_target!(|input: &[u8]| choose(input, &[bytes, text, layout, chains, message, message_json]));

fn bytes(input: &[u8]) {
    if Commands::new(input).finish().is_err() {
        return;
    }
    let (mut text, mut json) = (Vec::new(), Vec::new());
    stream::write_text(&mut Commands::new(input), &mut text).unwrap();
    stream::write_json(&mut Commands::new(input), &mut json).unwrap();
    assert_eq!(stream::from_text(&decode(&text)).unwrap(), input);
    assert_eq!(stream::from_json(&decode(&json)).unwrap(), input);
}

fn text(input: &[u8]) {
    let text = decode(input);
    _ = stream::from_text(&text).map_err(show);
    _ = stream::from_json(&text).map_err(show);
    _ = text.parse::<Codes>();
}

fn layout(input: &[u8]) {
    let text = decode(input);
    _ = Layout::recognise(&text);
    _ = Layout::parse(&text).map(|layout| (layout.skeleton(), Field::pack(layout.fields())));
}

fn chains(input: &[u8]) {
    for base in [0, 0u32.wrapping_sub(input.len() as u32)] {
        let memory = Image::from_bytes(base, input.to_vec()).unwrap();
        for origin in [Origin::Data, Origin::Block] {
            for found in chain::find(&memory, origin).unwrap() {
                let chain = Chain::follow(&memory, found.address, origin);
                assert_eq!((chain.buffers().len(), chain.length()), (found.buffers, found.length));
            }
            let chain = Chain::follow(&memory, base.wrapping_add(4), origin);
            chain.faults().iter().for_each(show);
            _ = chain.data();
        }
    }
}

fn message(input: &[u8]) {
    let codes = Codes::default();
    _ = Field::unpack(input);
    let memory = Image::from_bytes(0, input.to_vec()).unwrap();
    let messages = [
        Request::decode(input, codes).map(Message::Request),
        Request::read(&memory, 0, codes).map(Message::Request),
        Response::decode(input, codes).map(Message::Response),
        Message::decode_function_key(input, codes),
        Message::decode_fields(input),
    ];
    for message in messages.into_iter().flatten() {
        _ = Message::from_json(message.to_json()).map(|back| back.encode(codes));
    }
}

fn message_json(input: &[u8]) {
    if let Ok(value) = serde_json::from_slice(input) {
        _ = Message::from_json(value).map(|message| message.encode(Codes::default()));
    }
}
