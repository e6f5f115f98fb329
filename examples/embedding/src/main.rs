//! A shop whose pricing rules are in Whitespace. It reloads them when their file changes.
//!
//! ```text
//! cargo run -p embedding
//! ```
//!
//! Type an order, such as `1 1 2 HALF`. Edit `src/rules.wsa`, and type another.

#![forbid(unsafe_code)]

use std::error::Error;
use std::path::PathBuf;
use std::{fs, io};

use ws_runtime::{HostError, Limits, bridge};

#[bridge(include_str!("rules.wsa"), deny_warnings = true)]
mod rules {
    extern "Whitespace" {
        /// How many articles an order can have.
        static MOST_LINES: usize;
        /// The price of an order, in cents.
        fn quote(#[at(CART)] articles: &[u32], #[at(COUPON)] coupon: &str) -> u64;
        /// How many orders there have been.
        fn orders() -> u64;
    }
    extern "Rust" {
        fn price_of(article: u32) -> u32;
        /// The rules do not know this coupon.
        fn refuse(coupon: &str);
    }
}

struct Catalogue;

impl rules::Host for Catalogue {
    fn price_of(&mut self, article: u32) -> Result<u32, HostError> {
        match article {
            1 => Ok(250),
            2 => Ok(1000),
            _ => Err(format!("there is no article {article}").into()),
        }
    }

    fn refuse(&mut self, coupon: &str) -> Result<(), HostError> {
        println!("{coupon:?} is not a coupon");
        Ok(())
    }
}

struct Shop {
    rules: rules::Instance<Catalogue>,
    file: PathBuf,
    /// What the file held when it was last looked at.
    seen: Vec<u8>,
}

fn limits() -> Limits {
    Limits::default().fuel_per_call(100_000).memory(1 << 20)
}

impl Shop {
    /// It starts on the rules that were compiled in.
    fn open(file: PathBuf) -> Self {
        let rules = rules::Instance::new(Catalogue).limits(limits());
        Self { rules, file, seen: include_bytes!("rules.wsa").into() }
    }

    /// Follows the file, and keeps the heap. After an error, the old rules stay.
    fn reload(&mut self) -> Result<(), Box<dyn Error>> {
        let text = fs::read(&self.file)?;
        if text == self.seen {
            return Ok(());
        }
        self.seen = text;
        let mut loaded = rules::Instance::load(&self.file, Catalogue)?.limits(limits());
        for (address, value) in self.rules.heap().cells() {
            loaded.heap().write(address, [value])?;
        }
        self.rules = loaded;
        Ok(())
    }

    /// An order is the numbers of its articles, and perhaps a coupon.
    fn sell(&mut self, order: &str) -> Result<String, ws_runtime::Error> {
        let articles: Vec<u32> = order.split_whitespace().flat_map(str::parse).collect();
        let coupon = order.split_whitespace().find(|word| word.parse::<u32>().is_err());
        let cents = self.rules.quote(&articles, coupon.unwrap_or_default())?;
        Ok(format!("order {} costs {cents} cents", self.rules.orders()?))
    }
}

fn main() -> io::Result<()> {
    let mut shop = Shop::open(concat!(env!("CARGO_MANIFEST_DIR"), "/src/rules.wsa").into());
    println!("Type up to {} articles, each 1 or 2, and perhaps a coupon.", rules::MOST_LINES);
    for order in io::stdin().lines() {
        let order = order?;
        if let Err(error) = shop.reload() {
            eprintln!("{error}\nThe old rules stay.");
        }
        println!("{}", shop.sell(&order).unwrap_or_else(|error| error.to_string()));
    }
    Ok(())
}

#[test]
fn an_edit_changes_the_prices_and_a_broken_one_does_not() {
    let (folder, rules) = (tempfile::tempdir().unwrap(), include_str!("rules.wsa"));
    let mut shop = Shop::open(folder.path().join("rules.wsa"));
    assert_eq!(shop.sell("1 1 2 HALF").unwrap(), "order 1 costs 750 cents");

    fs::write(&shop.file, rules.replace("push 50", "push 90")).unwrap();
    shop.reload().unwrap();
    assert_eq!(shop.sell("2 HALF").unwrap(), "order 2 costs 100 cents");

    fs::write(&shop.file, rules.replace("call total", "call totl")).unwrap();
    assert!(shop.reload().unwrap_err().to_string().contains("undefined label `totl`"));
    assert_eq!(shop.sell("2 HALF").unwrap(), "order 3 costs 100 cents");
    assert_eq!(shop.sell("2 FREE").unwrap(), "order 4 costs 950 cents");
    assert!(shop.sell("3").unwrap_err().to_string().contains("there is no article 3"));
}
