use ws_macro::whitespace;

fn main() {
    whitespace!(include_str!("latin1.ws"));
}
