use oldiron_hpdisc::{ByteOrder, pack};
use predicates::str::contains;

use crate::{image, output, run};

#[test]
fn the_system_processor_in_core_and_in_a_dump() {
    let mut core = vec![0; 0o40000];
    (0..32).for_each(|port| core[0o33104 + 16 * port] = (port as u16) << 8);
    let equipment =
        [(0o106, 0o400), (0o136, 0o1000), (0o137, 0o177776), (0o141, 6), (0o160, 0o100014)];
    let queue =
        [(0o263, 0o36106), (0o337, 0o33200), (0o340, 0o77777), (0o33200, 0o337), (0o33177, 5)];
    for (address, word) in equipment.into_iter().chain(queue) {
        core[address] = word;
    }
    for dump in [ByteOrder::HighFirst.bytes(&core), image(30000, &[(777, &core)])] {
        let text = output("tables", &dump);
        for meaning in
            ["tracks: 17-18", "select code 14", "program: SLEEP", "queue: port 3\n", "000005  RUN"]
        {
            assert!(text.contains(meaning), "{meaning} in {text}");
        }
    }
    core[0o33200] = 0o33200;
    run("tables", &ByteOrder::LowFirst.bytes(&core))
        .code(1)
        .stderr(contains("the queue leads to 33200"));
}

#[test]
fn a_communications_buffer_is_spelled_out() {
    let mut core = vec![0; 0o20000];
    for port in 0..32 {
        let (entry, buffer) = (&mut core[0o504 + 17 * port..], 0o12330 + 300 * port as u16);
        entry[3] = 1 << (port % 16);
        entry[5..10].fill(buffer);
        entry[10] = buffer + 300;
    }
    core[0o13004 / 2..][..2].copy_from_slice(&pack(b"RUN"));
    (core[0o532], core[0o543]) = (0o13007, 0o401);
    let text = output("tables", &ByteOrder::LowFirst.bytes(&core));
    assert!(
        text.contains("input \"RUN\"") && text.contains("TPBT tape mode, RNBT running"),
        "{text}"
    );
    assert_eq!(text.matches("\n  port").count(), 1);
}
