//! A real editor, set up as the manual says.

use std::io::Write;

use sealc_tests::{Sandbox, root, tool};

/// Opens `a.seal` with this text, runs the function `drive` of `script`, and gives what it shows
/// and what the file then holds.
fn edit(text: &[u8], script: &str) -> Option<(String, Vec<u8>)> {
    let version = Sandbox::default().run(tool("nvim")?, ["--version"], "").succeeds();
    if (0..8).any(|minor| version.starts_with(&format!("NVIM v0.{minor}."))) {
        assert!(std::env::var_os("CI").is_none(), "CI must have Neovim 0.8 or later");
        _ = writeln!(std::io::stderr(), "skipped: `nvim` is older than 0.8");
        return None;
    }
    let manual = std::fs::read_to_string(root().join("docs/editing.md")).unwrap();
    let set_up = manual.split("```lua\n").nth(1).and_then(|rest| rest.split("```").next());
    let sandbox = Sandbox::with("init.lua", set_up.expect("a Lua block"));
    sandbox.write("a.seal", text);
    sandbox.write("drive.lua", include_str!("neovim/frame.lua").replace("-- DRIVE", script));
    let command = "ln -s \"$SEALC\" sealc && PATH=$PWD:$PATH HOME=$PWD nvim --headless -n -i NONE \
                   -u init.lua --cmd 'set fileencodings=' -b a.seal -c 'luafile drive.lua'";
    let shown = sandbox.shell(command).succeeds();
    Some((shown, std::fs::read(sandbox.path("a.seal")).unwrap()))
}

#[test]
fn neovim_works_with_the_documented_set_up() {
    let text = "levels 𝔸\ndef 𝕗 (𝕤:[bool]_𝔸)=𝕤^𝔸\n";
    let Some((shown, saved)) = edit(text.as_bytes(), include_str!("neovim/tour.lua")) else {
        return;
    };
    assert_eq!(shown, "not-visible 𝕤\n𝕤 : [bool]_𝔸\nobserver: `{𝔸}`\n𝕤:[bool]_𝔸)=[𝕤^𝔸]_𝔸\n");
    assert_eq!(saved, "levels 𝔸\ndef 𝕗 (𝕤 : [bool]_𝔸) = [𝕤^𝔸]_𝔸\n".as_bytes());
}

#[test]
fn formatting_leaves_bytes_that_are_no_text_as_they_are() {
    let script = include_str!("neovim/bad_bytes.lua");
    // Neovim counts the later ones as one character each.
    for bad in [&b"\xE9"[..], b"\xED\xA0\x80", b"\xC0\x80", b"\xF5\x80\x80\x80"] {
        let text = [b"-- ", bad, b" note\ndef a=nope\n"].concat();
        let Some((_, saved)) = edit(&text, script) else { return };
        assert_eq!(saved, [b"-- ", bad, b" note\ndef b = () -- \xE9\xE9!\ndef a = b\n"].concat());
    }
}
