//! Against GNU tar.

use assert_cmd::Command;

use crate::{Scratch, numbered, trees};

fn tar(scratch: &Scratch, arguments: &str) -> String {
    let mut command = Command::new("tar");
    command.current_dir(scratch.path("")).env("TZ", "UTC").args(arguments.split(' '));
    let text = String::from_utf8(command.assert().success().get_output().stdout.clone()).unwrap();
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
#[ignore = "needs GNU tar"]
fn tar_reads_what_we_export() {
    let scratch = trees::sample();
    scratch.output("mknod disk.img /w0b b 2 13 --owner 3:4");
    scratch.output("tar disk.img /bin /w0b -o out.tar");
    assert_eq!(
        tar(&scratch, "tvf out.tar"),
        "drwxr-x--- 0/0 0 1979-01-10 00:00 bin/ \
         -rwsr-xr-x 0/0 70000 1980-06-15 00:00 bin/ex \
         hrwsr-xr-x 0/0 0 1980-06-15 00:00 bin/vi link to bin/ex \
         brw-r--r-- 3/4 2,13 1982-03-01 00:00 w0b"
    );
    tar(&scratch, "xf out.tar bin");
    assert_eq!(scratch.read("bin/vi"), numbered(70_000));
}

#[test]
#[ignore = "needs GNU tar"]
fn each_of_tar_s_formats_gives_the_same_file_system() {
    let scratch = trees::sample();
    for format in ["v7", "oldgnu", "gnu", "ustar", "posix"] {
        tar(&scratch, &format!("czf in.tgz --format={format} --owner=0 --group=0 -C tree ."));
        scratch.output("create copy.img --blocks 400 --from in.tgz");
        assert_eq!(
            scratch.output("ls copy.img -lR"),
            scratch.output("ls disk.img -lR"),
            "{format}"
        );
        assert_eq!(scratch.bytes("cat copy.img /bin/vi"), numbered(70_000));
    }
}
