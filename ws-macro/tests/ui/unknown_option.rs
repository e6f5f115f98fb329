use ws_macro::whitespace;

fn main() {
    whitespace!("\n\n\n", optimise = false);
}
