//! Drives headless Chromium over the DevTools protocol, so that the page gets real input events.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::process::{Child, ChildStdout};

use sealc_tests::{Sandbox, tool};
use serde_json::{Value, json};

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run \
    --disable-background-networking --disable-component-update --disable-sync \
    --remote-debugging-pipe --window-size=1600,900";

/// Chromium takes commands on descriptor 3, and answers on 4.
const LAUNCHER: &str = r#"exec "$0" "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#;

/// These JavaScript functions are in scope in each expression that a test evaluates.
const HELPERS: &str = r#"
    const all = (selector) => [...document.querySelectorAll(selector)];
    const texts = (selector) => all(selector).map((element) => element.textContent);
"#;

pub struct Browser<'s> {
    sandbox: &'s Sandbox,
    process: Child,
    answers: BufReader<ChildStdout>,
    session: Option<Value>,
    sent: u64,
    /// Holds the DevTools events since the page was opened.
    events: Vec<Value>,
}

impl<'s> Browser<'s> {
    /// Starts Chromium, if it is installed, with a fresh profile in `sandbox`.
    pub fn start(sandbox: &'s Sandbox) -> Option<Self> {
        let is_root = sandbox.path("").metadata().unwrap().uid() == 0;
        let mut command = sandbox.command("sh");
        command.args(["-c", LAUNCHER]).arg(tool("chromium")?).args(FLAGS.split_whitespace());
        command.arg(format!("--user-data-dir={}", sandbox.path("profile").display()));
        let mut process =
            command.args(is_root.then_some("--no-sandbox")).arg("about:blank").spawn().unwrap();
        let answers = BufReader::new(process.stdout.take().unwrap());
        let mut browser =
            Browser { sandbox, process, answers, session: None, sent: 0, events: Vec::new() };
        let tab = browser.call("Target.createTarget", json!({ "url": "about:blank" }));
        let tab = json!({ "targetId": tab["targetId"], "flatten": true });
        browser.session = Some(browser.call("Target.attachToTarget", tab)["sessionId"].take());
        for domain in ["Page", "Runtime", "Network", "Log"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        Some(browser)
    }

    fn receive(&mut self) -> Value {
        let mut message = Vec::new();
        self.answers.read_until(0, &mut message).unwrap();
        assert_eq!(message.pop(), Some(0), "Chromium has ended");
        serde_json::from_slice(&message).unwrap()
    }

    pub fn call(&mut self, method: &str, params: Value) -> Value {
        self.sent += 1;
        let mut command = json!({ "id": self.sent, "method": method, "params": params });
        if let Some(session) = &self.session {
            command["sessionId"] = session.clone();
        }
        let command = format!("{command}\0");
        self.process.stdin.as_mut().unwrap().write_all(command.as_bytes()).unwrap();
        loop {
            let mut message = self.receive();
            if message["id"] == self.sent {
                assert_eq!(message["error"], Value::Null, "{command}");
                return message["result"].take();
            }
            self.events.push(message);
        }
    }

    /// Opens a file of the sandbox.
    pub fn open(&mut self, name: &str) {
        self.events.clear();
        let url = format!("file://{}", self.sandbox.path(name).display());
        self.call("Page.navigate", json!({ "url": url }));
        let is_loaded =
            format!("location.href.endsWith('{name}') && document.readyState == 'complete'");
        self.wait_until(&is_loaded);
    }

    /// Evaluates a JavaScript expression in the page.
    #[track_caller]
    pub fn eval(&mut self, expression: &str) -> Value {
        let expression = format!("(() => {{ {HELPERS} return {expression}; }})()");
        let params = json!({ "expression": expression, "returnByValue": true });
        let mut answer = self.call("Runtime.evaluate", params);
        assert_eq!(answer["exceptionDetails"], Value::Null);
        answer["result"]["value"].take()
    }

    #[track_caller]
    pub fn wait_until(&mut self, condition: &str) {
        let holds = |_| {
            std::thread::sleep(std::time::Duration::from_millis(20));
            self.eval(condition) == true
        };
        assert!((0..3000).any(holds), "never true: {condition}");
    }

    /// Returns the text of each element that `selector` matches.
    pub fn texts(&mut self, selector: &str) -> Vec<String> {
        serde_json::from_value(self.eval(&format!("texts({})", json!(selector)))).unwrap()
    }

    /// Moves the pointer to the last element that `selector` matches and that holds `text`.
    #[track_caller]
    pub fn point(&mut self, selector: &str, text: &str) -> Value {
        let (selector, text) = (json!(selector), json!(text));
        let element = format!("all({selector}).findLast((it) => it.textContent.includes({text}))");
        self.eval(&format!("{element}.scrollIntoView({{ block: 'nearest', inline: 'nearest' }})"));
        let centre = "(it) => ({ x: it.x + it.width / 2, y: it.y + it.height / 2 })";
        let mut event = self.eval(&format!("({centre})({element}.getClientRects()[0])"));
        event["type"] = json!("mouseMoved");
        self.call("Input.dispatchMouseEvent", event.clone());
        event
    }

    #[track_caller]
    pub fn click(&mut self, selector: &str, text: &str) {
        let Value::Object(place) = self.point(selector, text) else { unreachable!() };
        for kind in ["mousePressed", "mouseReleased"] {
            let (x, y) = (&place["x"], &place["y"]);
            let event = json!({ "type": kind, "x": x, "y": y, "button": "left", "clickCount": 1 });
            self.call("Input.dispatchMouseEvent", event);
        }
    }

    /// Presses each of `keys`, which are written as in `Tab Shift+ArrowUp t`.
    pub fn press(&mut self, keys: &str) {
        for key in keys.split(' ') {
            let (key, modifiers) = key.strip_prefix("Shift+").map_or((key, 0), |key| (key, 8));
            let (code, text) = match key {
                "Tab" => (9, ""),
                "Enter" => (13, "\r"),
                "Escape" => (27, ""),
                _ => (0, ""),
            };
            for kind in ["keyDown", "keyUp"] {
                let event = json!({
                    "type": kind, "key": key, "text": text,
                    "windowsVirtualKeyCode": code, "modifiers": modifiers,
                });
                self.call("Input.dispatchKeyEvent", event);
            }
        }
    }

    /// Asserts that the page has requested no other resource, and has raised and logged no error.
    #[track_caller]
    pub fn assert_quiet(&mut self) {
        let page = self.eval("location.href");
        let of = |method| self.events.iter().filter(move |event| event["method"] == method);
        let requests = of("Network.requestWillBeSent").map(|it| &it["params"]["request"]["url"]);
        assert_eq!(requests.collect::<Vec<_>>(), [&page]);
        assert_eq!(of("Runtime.exceptionThrown").chain(of("Log.entryAdded")).next(), None);
    }
}

impl Drop for Browser<'_> {
    /// Waits for Chromium to exit. `wait` closes its pipe, which tells it to.
    fn drop(&mut self) {
        _ = self.process.wait();
    }
}
