//! The command on a pseudo-terminal, which `script` from util-linux provides.

use std::io::{Read, Write};
use std::process::{Child, Stdio};

use crate::bridging::shop;
use crate::engines::{ECHO, ECHO_ERROR};
use crate::sandbox::Sandbox;

struct Terminal(Child);

impl Terminal {
    fn open(sandbox: &Sandbox, command: &str) -> Self {
        let mut script = sandbox.script("exec timeout 300 script -qec \"$0\" /dev/null");
        script.arg(command).envs([("TERM", "xterm"), ("SHELL", "/bin/sh")]);
        Self(script.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap())
    }

    fn press(&mut self, keys: &str) -> &mut Self {
        self.0.stdin.as_mut().unwrap().write_all(keys.as_bytes()).unwrap();
        self
    }

    /// What appears, up to and with `last`.
    #[track_caller]
    fn read_to(&mut self, last: &str) -> String {
        let (mut shown, mut byte) = (Vec::new(), [0]);
        while !shown.ends_with(last.as_bytes()) {
            let read = self.0.stdout.as_mut().unwrap().read(&mut byte).unwrap();
            assert_eq!(read, 1, "no {last:?} in {:?}", String::from_utf8_lossy(&shown));
            shown.extend(byte.iter().filter(|&&byte| byte != b'\r'));
        }
        String::from_utf8(shown).unwrap()
    }

    /// Types at the debugger's prompt, and waits for the answer and the next prompt.
    #[track_caller]
    fn ask(&mut self, keys: &str, answer: &str) {
        self.press(keys).read_to(answer);
        self.read_to("(ws2rs) ");
    }
}

#[test]
fn the_engine_changes_unseen_between_and_inside_lines() {
    let sandbox = Sandbox::warm(&[("echo.wsa", ECHO)]);
    for pause in (0..80).step_by(3) {
        let command = format!("stty -echo; __WS2RS_CHANGE_AT={pause} exec \"$WS2RS\" run echo.wsa");
        let mut terminal = Terminal::open(&sandbox, &command);
        // A build says that it is at work on a terminal, but only the first run builds.
        let start = terminal.read_to(">");
        assert!(pause == 0 || start == ">", "{start:?}");
        assert_eq!(terminal.press("4\né€\n").read_to("\n"), "é€\n");
        assert_eq!(terminal.press("😀\n").read_to("`div`\n"), format!("😀{ECHO_ERROR}"));
        assert_eq!(terminal.0.wait().unwrap().code(), Some(1));
    }
}

#[test]
fn the_debugger_completes_remembers_asks_for_input_and_can_be_interrupted() {
    let program = "push 0\ninum\npush '!'\npchr\nforever: jmp forever";
    let sandbox = Sandbox::new(&[("a.wsa", program)]);
    let mut terminal = Terminal::open(&sandbox, "exec \"$WS2RS\" debug a.wsa");
    terminal.read_to("(ws2rs) ");
    terminal.ask("lis\t fore\t\r", "jmp forever");
    terminal.ask("s\r", "inum");
    terminal.press("\r").read_to("(input) ");
    terminal.ask("42\r", "a.wsa:3:1");
    terminal.ask("p cell[0]\r", "= 42");
    terminal.press("c\r").read_to("!");
    terminal.ask("\x03", "Interrupted at step");
    terminal.ask("\x1b[A\x1b[A\r", "= 42");
    terminal.press("q\r");
    assert!(terminal.0.wait().unwrap().success());
}

#[test]
fn a_resize_after_an_interrupt_keeps_the_line_that_is_being_typed() {
    let sandbox = Sandbox::new(&[("a.wsa", "push '!' pchr forever: jmp forever")]);
    let mut terminal = Terminal::open(&sandbox, "tty > name; exec \"$WS2RS\" debug a.wsa");
    terminal.read_to("(ws2rs) ");
    terminal.press("c\r").read_to("!");
    terminal.ask("\x03", "Interrupted at step");
    terminal.press("p 40+").read_to("40+");
    // So narrow a window has the line drawn again. Only a resize during a read is noticed.
    let resize = "while :; do for n in 8 9; do stty -F $(cat name) cols $n; sleep 0.05; done; done";
    let mut resizer = sandbox.script(resize).spawn().unwrap();
    terminal.read_to("(ws2rs) ");
    resizer.kill().and_then(|()| resizer.wait()).unwrap();
    let rest = std::io::read_to_string(terminal.press("2\rq\r").0.stdout.take().unwrap()).unwrap();
    assert!(rest.contains("= 42"), "{rest:?}");
    assert!(terminal.0.wait().unwrap().success());
}

#[test]
fn lines_that_are_typed_ahead_or_pasted_all_count() {
    let sandbox = Sandbox::new(&[("a.wsa", "inum 0 inum 1 get 0 get 1 mul pnum exit")]);
    let mut terminal = Terminal::open(&sandbox, "exec \"$WS2RS\" debug a.wsa");
    terminal.read_to("(ws2rs) ");
    terminal.press("p 1+1\rp 2+2\rp 3+3\r");
    for answer in ["= 2", "= 4", "= 6", "(ws2rs) "] {
        terminal.read_to(answer);
    }
    terminal.press("\x1b[200~run\r111\r9\x1b[201~\r").read_to("999\n");
    terminal.read_to("(ws2rs) ");
    terminal.press("q\r");
    assert!(terminal.0.wait().unwrap().success());
}

#[test]
fn a_call_of_the_host_is_asked_until_the_answer_fits() {
    let sandbox = shop();
    let command = r#"exec "$WS2RS" run shop.wsa --bridge shop.rs --call 'quote([1, 2], "hi")'"#;
    let mut terminal = Terminal::open(&sandbox, command);
    assert_eq!(terminal.read_to("? "), "log(\"hi\")\nweigh([1, 2]) -> u32? ");
    assert!(terminal.press("-1\r").read_to("u32? ").contains("-1 does not fit `u32`"));
    terminal.press("0x10\r").read_to("\n16\n");
    assert!(terminal.0.wait().unwrap().success());
}

#[test]
fn the_debugger_goes_back_across_a_call_of_the_host_without_asking_again() {
    let sandbox = shop();
    let command = "exec \"$WS2RS\" debug shop.wsa --bridge shop.rs --call 'roll_twice(6)'";
    let mut terminal = Terminal::open(&sandbox, command);
    terminal.read_to("(ws2rs) ");
    terminal.press("step 2\r").read_to("roll(6) -> u8? ");
    terminal.ask("41\r", "[6, 41]");
    terminal.ask("reverse-continue\r", "start of the run");
    // A question would take the second line for its answer.
    let shown = terminal.press("step 3\rp 20+3\r").read_to("20+3");
    assert!(shown.contains("[41, 6]") && !shown.contains("u8?"), "{shown}");
    terminal.read_to("= 23");
    terminal.read_to("(ws2rs) ");
    terminal.press("run\r").read_to("roll(6) -> u8? ");
    terminal.ask("\x03", "Interrupted at step 1");
    terminal.press("q\r");
    assert!(terminal.0.wait().unwrap().success());
}
