use ws_macro::whitespace;

fn main() {
    whitespace!("jz dnoe\ncall nowhere\ndone: exit", syntax = "asm");
    whitespace!("exit\ngcd: ret", syntax = "asm", exports = ["lcm"]);
}
