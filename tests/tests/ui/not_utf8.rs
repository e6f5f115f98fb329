use ws_macro::whitespace;

fn main() {
    whitespace!(include_str!("../macro/latin1.ws"));
}
