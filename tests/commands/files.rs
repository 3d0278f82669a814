//! Tests the encodings and line ends of input files, and failures to write an output.

use sealc_tests::Sandbox;

const PROGRAM: &str = "-- café\nlevels L < H\ndef main =\n  eta[H] true\n";

/// Returns `text` as various editors and systems would save it.
fn variants(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{FEFF}{text}");
    let mut variants = vec![marked.clone().into_bytes(), text.trim_end().into()];
    variants.extend(["\r\n", "\r"].map(|end| text.replace('\n', end).into_bytes()));
    variants.extend(["\t\t", "\u{A0}\u{A0}"].map(|space| text.replace("  ", space).into_bytes()));
    for text in [text, &marked, &text.replace('\n', "\r\n")] {
        variants.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        variants.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
    }
    variants.push(text.chars().map(|c| c as u8).collect());
    variants
}

#[test]
fn every_encoding_gives_the_same_result_and_positions() {
    let clean = Sandbox::with("a.dcc", PROGRAM).sealc("convert a.dcc --to seal").succeeds();
    for bytes in variants(PROGRAM) {
        assert_eq!(
            Sandbox::with("a.dcc", bytes).sealc("convert a.dcc --to seal").succeeds(),
            clean
        );
    }
    for bytes in variants(&PROGRAM.replace("true", "é")) {
        Sandbox::with("a.dcc", bytes).sealc("check a.dcc").exits(1).says("a.dcc:4:10");
    }
}

#[test]
fn windows_1252_gets_a_warning_with_its_line() {
    Sandbox::with("a.dcc", b"def main = ()\r\r-- caf\xE9")
        .sealc("check a.dcc")
        .exits(0)
        .says("line 3")
        .says("Windows-1252");
}

#[test]
fn what_is_no_program_gets_a_clear_message() {
    let sandbox = Sandbox::with("binary.dcc", b"\x7FELF\x02\x01\0\0\0\0\0\0");
    sandbox.write("empty.dcc", "");
    sandbox.sealc("check binary.dcc").exits(1).says("binary.dcc: this is a binary file");
    sandbox.sealc("check . --from dcc").exits(2).says("directory");
    sandbox.sealc("check missing.dcc").exits(2).says("cannot read missing.dcc");
    sandbox.sealc("eval empty.dcc").exits(2).says("no definition");
    assert_eq!(sandbox.sealc("convert empty.dcc --to seal").succeeds(), "calculus seal\n");
}

#[test]
fn a_failure_leaves_the_output_as_it_was_even_if_it_is_the_input() {
    let program = "levels l def main = eta[l] (\\y : T[l] bool. bind x = y in x)";
    let sandbox = Sandbox::with("a.dccpc", program);
    sandbox.sealc("convert a.dccpc --to dcc -o a.dccpc").exits(1);
    sandbox.sealc("convert a.dccpc --to seal -o missing/a.seal").exits(2).says("cannot write");
    assert_eq!(sandbox.read("a.dccpc"), program);
    sandbox.sealc("convert a.dccpc --to seal -o a.dccpc").exits(0);
    assert!(sandbox.read("a.dccpc").starts_with("calculus seal"));
}

fn long_program() -> Sandbox {
    Sandbox::with("a.dcc", (0..20_000).map(|i| format!("def d{i} = true\n")).collect::<String>())
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_loses_nothing() {
    let sandbox = long_program();
    sandbox.write("out.seal", "precious");
    sandbox
        .shell("ulimit -f 8; \"$SEALC\" convert a.dcc --to seal -o out.seal")
        .exits(2)
        .says("cannot write out.seal");
    assert_eq!((sandbox.read("out.seal"), sandbox.list("").len()), ("precious".to_owned(), 2));
    sandbox.shell("\"$SEALC\" convert a.dcc --to seal > /dev/full").exits(2).says("No space left");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let output =
        long_program().shell("{ \"$SEALC\" convert a.dcc --to seal; echo $? >&2; } | head -n 1");
    assert_eq!((&output.stdout[..], &output.stderr[..]), ("calculus seal\n", "0\n"));
}

#[test]
#[cfg(target_os = "linux")]
fn an_output_keeps_its_link_and_its_permissions() {
    let script = "touch real; chmod 640 real; ln -s real link; \"$SEALC\" eval a.dcc -o link; stat -c %a real; readlink link; cat real";
    assert_eq!(
        Sandbox::with("a.dcc", PROGRAM).shell(script).succeeds(),
        "640\nreal\neta[H] true\n"
    );
}
