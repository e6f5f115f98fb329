use ws_macro::whitespace;

fn main() {
    whitespace!("   \t\n\t\n\n");
    whitespace!("push 1\nprnit", syntax = "asm");
}
