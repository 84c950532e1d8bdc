//! `callan`, on an archive of our own that has the real one's shape.

use crate::Scratch;

const SYSTEM: &str = "root/unix root/bin/sh root/bin/login root/bin/ex root/bin/vi root/etc/init \
    root/etc/getty root/etc/rc root/etc/ttys usr/include/stdio.h";
const PRIVATE: &str = "root/etc/passwd root/etc/group root/.login root/unix.das root/tmp/Ex001 \
    usr/someone/letter usr/guest/letter usr/spool/mail/someone usr/adm/wtmp usr/lib/uucp/L.sys";

fn archive() -> Scratch {
    let scratch = Scratch::new();
    for (paths, text) in [(SYSTEM, "system"), (PRIVATE, "PRIVATE")] {
        paths.split(' ').for_each(|path| scratch.write(&format!("site/{path}"), text));
    }
    scratch.output("create disk.img --blocks 300 --from site --owner 1004:1004");
    scratch.output("tar disk.img /root -o root.tar");
    scratch.output("tar disk.img /usr -o usr.tar");
    scratch
}

#[test]
fn the_disk_has_the_system_and_nothing_of_the_site() {
    let scratch = archive();
    scratch.output("callan --root root.tar --usr usr.tar -o unix.img");
    let image = scratch.read("unix.img");
    assert_eq!(image.len(), 320 * 8 * 17 * 512);
    assert!(!image.windows(7).any(|bytes| bytes == b"PRIVATE"));
    let info = scratch.output("info unix.img");
    assert!(
        info.contains("\n     136    12376 ") && info.contains("\n   17408    26112 "),
        "{info}"
    );
    scratch.output("check unix.img --offset 136");
    scratch.output("check unix.img --offset 17408");
    assert_eq!(
        scratch.output("cat unix.img --offset 136 /etc/passwd"),
        "root::0:0::/:/bin/sh\nguest::10:10::/usr/guest:/bin/sh\n"
    );
    assert_eq!(
        scratch.output("ls unix.img --offset 136 -ld /bin/login /dev/swap /dev/w0b /tmp"),
        "-rwsr-xr-x  1   0   0        6 1987-02-26 12:00 /bin/login\n\
         cr--r--r--  2   0   0   6,  12 1987-02-26 12:00 /dev/swap\n\
         brw-r--r--  1   0   0   2,  13 1987-02-26 12:00 /dev/w0b\n\
         drwxrwxrwx  2   0   0       32 1987-02-26 12:00 /tmp\n"
    );
    assert!(scratch.output("ls unix.img --offset 17408 -ld /guest").contains(" 10  10 "));
}

#[test]
fn archives_the_wrong_way_round_are_refused() {
    let arguments = "callan --root usr.tar --usr root.tar -o disk.img";
    archive().refuses(arguments, "usr.tar: has no root/unix; expected the archive's root.tar.gz");
}
